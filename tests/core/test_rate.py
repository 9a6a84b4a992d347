"""The sum rate, against plain re-implementations and enumeration."""

import itertools
import math
import re

import numpy as np
import pytest

from oracle import Oracle, links_of, radio_gains
from sinrlab import InputError, Instance, Settings, check, compare, generate, shrink, solve
from sinrlab.model.gains import Gains
from sinrlab.solving.registry import solvers_of

NOISE, POWER = 10**-10.201, 1e4


def layout(n, seed, side=200, weighted=False, placed=True):
    """Links, and ``g[w][v]``, the power that v receives from w."""
    links = generate("d2d", n, seed=seed, side=side)
    gains = np.array(radio_gains(links_of(links), itu=True))
    if not placed:
        given = Gains.between_links(10 * np.log10(gains))
        links = Instance(gains=given, settings=links.settings.updated(path_loss="power-law"))
    if weighted:
        links = links.replace(weights=np.random.default_rng(seed).uniform(0.1, 2, n))
    return links, (POWER * gains).tolist()


def sinr(g, x, v):
    return g[v][v] * x[v] / (NOISE + sum(g[w][v] * x[w] for w in range(len(g)) if w != v))


def total(g, x, weights, gap=1):
    return sum(weights[v] * math.log2(1 + sinr(g, x, v) / gap) for v in range(len(g)) if x[v])


def shares(result):
    x = np.zeros(len(result.instance))
    x[result.slots[0].rows] = 10 ** (result.slots[0].power_db / 10) / POWER
    return x


def marks(on, n):
    return [float(v in on) for v in range(n)]


CASES = [(seed, seed % 2 == 1, seed % 3 > 0) for seed in range(6)]
cases = pytest.mark.parametrize(("seed", "weighted", "placed"), CASES)


@cases
def test_fplinq_follows_its_rule(seed, weighted, placed):
    links, g = layout(14, seed, 300, weighted, placed)
    w, every, x = links.weights, range(14), [1.0] * 14
    for _ in range(100):
        top = [w[v] * (1 + sinr(g, x, v)) * g[v][v] for v in every]
        y = [math.sqrt(top[v] * x[v]) / (sum(g[u][v] * x[u] for u in every) + NOISE) for v in every]
        x = [min(1, (y[v] * math.sqrt(top[v]) / sum(g[v][u] * y[u] ** 2 for u in every)) ** 2) for v in every]
    assert solve(links, gap=4).slots[0].rows.tolist() == [v for v in every if math.sqrt(x[v]) > 0.5]
    controlled = solve(links, power="control")
    assert shares(controlled) == pytest.approx(x, abs=1e-6)
    assert controlled.value == pytest.approx(total(g, x, w))


@pytest.mark.parametrize("seed", range(3))
def test_first_fit_follows_its_rule_in_a_crowd(seed):
    """Here many links are turned away early, for the harm that they would do to one neighbour."""
    links, g = layout(90, seed, 900, weighted=True)
    w, kept = links.weights, []
    for v in sorted(range(90), key=lambda v: -total(g, marks([v], 90), w)):
        if total(g, marks([*kept, v], 90), w) > total(g, marks(kept, 90), w):
            kept.append(v)
    assert solve(links, algorithm="first-fit").slots[0].rows.tolist() == sorted(kept)


@cases
def test_itlinq_and_first_fit_follow_their_rules(seed, weighted, placed):
    links, g = layout(30, seed, 400, weighted, placed)
    w, kept = links.weights, []
    for v in sorted(range(30), key=lambda v: -w[v]):
        if all(max(g[u][v], g[v][u]) / NOISE <= 10**2.5 * (g[v][v] / NOISE) ** 0.7 for u in kept):
            kept.append(v)
    assert solve(links, algorithm="itlinq").slots[0].rows.tolist() == sorted(kept)
    kept = []
    for v in sorted(range(30), key=lambda v: -total(g, marks([v], 30), w, 4)):
        if total(g, marks([*kept, v], 30), w, 4) > total(g, marks(kept, 30), w, 4):
            kept.append(v)
    assert solve(links, algorithm="first-fit", gap=4).slots[0].rows.tolist() == sorted(kept)


@cases
def test_every_value_and_bound_against_enumeration(seed, weighted, placed):
    links, g = layout(9, seed, 150 + 100 * seed, weighted, placed)
    best = max(total(g, x, links.weights, 2) for x in itertools.product((0, 1), repeat=9))
    exact = solve(links, algorithm="exact", gap=2)
    assert exact.is_optimal() and (exact.value, exact.bound) == pytest.approx((best, best))
    for name, power in itertools.product(solvers_of("rate", links), ("uniform", "control")):
        result = solve(links, algorithm=name, power=power, gap=2, time_limit=0.02, margin=2)
        assert result.value == pytest.approx(total(g, shares(result), links.weights, 2))
        assert result.bound * (1 + 1e-9) >= max(best, result.value) and shares(result).max() <= 1 + 1e-9
        assert result.feasible and not re.search("beta|margin|feasib", result.summary(), re.IGNORECASE)


def test_exact_has_a_true_bound_wherever_it_is_stopped():
    links, g = layout(18, 3, 400)
    g, sets = np.array(g), (np.arange(2**18)[:, None] >> np.arange(18)) & 1
    heard = sets @ (g - np.diag(g.diagonal())) + NOISE
    best = np.log2(1 + sets * g.diagonal() / heard).sum(axis=1).max()
    reports = []
    assert solve(links, algorithm="exact", progress=reports.append).value == pytest.approx(best)
    assert "blocks" in {report.proof.kind for report in reports}
    stopped = solve(links, algorithm="exact", time_limit=0)
    assert stopped.stopped and not stopped.is_optimal()
    assert all(one.value <= best * (1 + 1e-9) <= one.bound * (1 + 2e-9) for one in (*reports, stopped))
    polls = itertools.count()
    assert solve(links, algorithm="search", stop=lambda: next(polls) > 160).value == pytest.approx(best)


def test_under_control_exact_claims_only_the_sets_at_full_power():
    links, _ = layout(8, 1, weighted=True)
    free, fixed = (solve(links, algorithm="exact", power=power) for power in ("control", "uniform"))
    assert free.value >= fixed.value and not free.is_optimal() and not free.stopped
    assert "not proved best" in free.notes[0]


@pytest.mark.parametrize("name", solvers_of("rate"))
@pytest.mark.parametrize("power", ["uniform", "control"])
def test_odd_instances(name, power):
    model = Settings(problem="rate", noise=1, max_power=3, algorithm=name, power=power, time_limit=0.02)
    assert solve(Instance(settings=model)).value == 0
    relay = Instance([(0, 0), (1, 0), (0, 0)], [(1, 0), (2, 0), (1, 0)], weights=[1, 1, 0], settings=model)
    result = solve(relay)
    assert 0 <= result.value <= 2 + 1e-9 and result.bound >= 2 - 1e-9 and not result.out_of_range
    if name in ("first-fit", "search", "exact"):
        assert result.value == pytest.approx(2)  # one link alone: lg(1 + 3)


def test_a_capacity_set_is_the_same_set_when_it_is_scored():
    links, _ = layout(20, 2, 500)
    scored, plain = (
        solve(links, algorithm="h", separation="fitted", problem=p) for p in ("rate", "capacity")
    )
    assert scored.slots[0].links == plain.slots[0].links and scored.separation == plain.separation


def test_check_scores_any_set_whatever_beta():
    links, g = layout(6, 0)
    result = check(links, [links.ids], beta=1e20)
    assert result.feasible and result.value == pytest.approx(total(g, [1] * 6, [1] * 6))
    assert result.rates()["2"] == pytest.approx(math.log2(1 + sinr(g, [1] * 6, 2)))
    assert check(links, [["0"]], [[50]]).faults == ("Some powers exceed the largest power.",)


def test_a_stack_gives_shares_of_fplinq_and_of_the_bound():
    stack, gains = zip(*(layout(7, seed) for seed in range(3)), strict=True)
    on, ones = np.random.default_rng(0).integers(0, 2, (3, 7)), [1] * 7
    fplinq, exact, mine = compare(list(stack), "exact", on=on)
    values = [total(g, x, ones) for g, x in zip(gains, on, strict=True)]
    best = sum(max(total(g, x, ones) for x in itertools.product((0, 1), repeat=7)) for g in gains)
    assert mine.values == pytest.approx(values) and mine.share_of_bound == pytest.approx(sum(values) / best)
    assert mine.share_of_fplinq == pytest.approx(sum(values) / sum(solve(one).value for one in stack))
    assert (fplinq.share_of_fplinq, exact.share_of_bound) == pytest.approx((1, 1))


def test_d2d_keeps_to_its_square_and_its_lengths():
    links = generate("d2d", 400, side=200)
    lengths = np.hypot(*(links.senders - links.receivers).T)
    assert 1.999 < lengths.min() < 3 and 62 < lengths.max() < 65.001
    assert links.receivers.min() >= 0 and links.receivers.max() <= 200


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda links: solve(links, noise=0), "needs noise"),
        (lambda links: solve(links, noise=1e-200), "too faint"),
        (lambda links: solve(links, algorithm="first-fit", trace=True), "no steps to play for the rate"),
        (lambda links: shrink(links), "no slot fails"),
        (lambda links: compare([links], problem="capacity"), "set the problem to rate"),
        (lambda links: compare([links], on=[[1, 0]]), r"shape \(1, 2\)"),
        (lambda links: compare([links], on=[[1, 0.5, 0]]), "0.5 for layout 0, link 1"),
        (lambda links: compare([]), "empty"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(InputError, match=message):
        call(generate("d2d", 3))


def test_a_given_matrix_with_every_link_on():
    """Gains in dB with a row for each receiver, 1 W and noise of 5·10⁻¹² W. The values were found apart."""
    received = [
        [-84.8, -110.6, -108.9, -101.2, -102.2],
        [-110.2, -76.1, -109.5, -109.2, -104.6],
        [-102.2, -101.9, -79.6, -104.2, -105.1],
        [-105.7, -111.9, -109.1, -84.7, -111.8],
        [-101.0, -100.2, -106.6, -98.6, -76.5],
    ]
    links = Instance(gains=Gains.between_links(np.array(received).T))
    result = check(links, [links.ids], problem="rate", power="uniform", noise="5e-12 W", max_power="1 W")
    assert result.value == pytest.approx(30.610256, abs=1e-6)
    assert result.slots[0].sinr_db[0] == pytest.approx(13.0860, abs=1e-4)


def test_a_function_of_ones_own_is_a_contender():
    def first_two(instance):
        return [instance.ids[:2]]

    links, g = layout(5, 0)
    _, own = compare([links], first_two)
    assert own.mean == pytest.approx(total(g, marks([0, 1], 5), [1] * 5))


@pytest.mark.parametrize("seed", range(8))
def test_first_fit_takes_equal_rates_in_input_order_whatever_the_unit(seed):
    ends = np.array([[(6, 3), (5, 4), (1, 5)], [(7, 4), (14, 4), (2, 7)]], dtype=float)
    ends = np.random.default_rng(seed).uniform(0, 15, (2, 6, 2)) if seed else ends
    oracle = Oracle(links_of(Instance(*ends)), power="linear", beta=1e-9, noise=0.01, max_power=100)

    def value(on):
        return sum(math.log2(1 + sinr) for sinr in oracle.sinrs(on))

    kept = []
    for v in range(ends.shape[1]):  # under linear power, every link alone has the same rate
        kept += [v] if value([*kept, v]) > value(kept) else []
    for unit in (1, 0.1, 3, 1000):
        model = {"problem": "rate", "power": "linear", "noise": 0.01, "max_power": 100 * unit**3}
        result = solve(Instance(*ends * unit), algorithm="first-fit", **model)
        assert (result.slots[0].rows.tolist(), result.value) == (kept, pytest.approx(value(kept)))


@pytest.mark.parametrize("placed", [True, False])
def test_given_powers_against_enumeration(placed):
    links, g = layout(8, 4, 250, weighted=True, placed=placed)
    power_db = np.random.default_rng(4).uniform(0, 38, 8)
    power_db[0] = 46  # above the largest power, which is 40 dBm
    links, levels = links.replace(power_db=power_db), np.minimum(10 ** (power_db / 10) / POWER, 1)
    best = max(total(g, levels * on, links.weights) for on in itertools.product((0, 1), repeat=8))
    for name in solvers_of("rate", links):
        result = solve(links, algorithm=name, power="given", time_limit=20 if name == "exact" else 0.02)
        sending = levels * marks(result.slots[0].rows, 8)
        assert shares(result) == pytest.approx(sending), name
        assert result.value == pytest.approx(total(g, sending, links.weights)), name
        assert result.bound * (1 + 1e-9) >= best, name
        assert name != "exact" or result.value == pytest.approx(best)
