"""Each number that a lesson can quote, against the oracle or a hand calculation, in each kind of model."""

import math
from itertools import combinations, permutations

import pytest

from oracle import Oracle, links_of
from sinrlab import Instance, Settings
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.facts import parse_fact

IDS, DEMANDS, WEIGHTS = "abcd", [2, 1, 3, 1], [5, 1, 2, 4]
LINKS = Instance(
    [(0, 0), (14, 3), (30, 0), (5, 40)],
    [(10, 0), (17, 3), (36, 0), (25, 40)],
    ids=list(IDS),
    demands=DEMANDS,
    weights=WEIGHTS,
)
NOISE = {"noise": 1e-5, "max_power": 1}
OUT_OF_RANGE = {"noise": 2e-4, "max_power": 1}  # link d, of length 20, has an SINR of 0.625 alone
MODELS = {
    f"{power}, {name}": {"beta": 2, "power": power, **extra}
    for power in ("uniform", "mean", "control")
    for name, extra in {
        "plain": {},
        "noise": NOISE,
        "out of range": OUT_OF_RANGE,
        "bidirectional": {"bidirectional": True, **NOISE},
    }.items()
}


def text(inside, links=LINKS, **settings):
    return parse_fact(inside).value(links.replace(settings=Settings(**settings)), View())


def value(inside, **settings):
    return pytest.approx(float(text(inside, **settings).replace(",", "").replace("−", "-")), rel=0.006)


def affectance(oracle, w, v, powers):
    return powers[w] / powers[v] * (oracle.length(v) / oracle.d(w, v)) ** oracle.alpha


@pytest.mark.parametrize("name", [name for name in MODELS if "control" not in name])
def test_noise_counts_in_the_sinr_and_not_in_the_affectance(name):
    model = MODELS[name]
    oracle = Oracle(links_of(LINKS), **model)
    powers = oracle.powers()
    for w, v in permutations(range(4), 2):
        assert affectance(oracle, w, v, powers) == value(f"affectance {IDS[w]} {IDS[v]}", **model)
        assert oracle.sinrs([v, w])[0] == value(f"sinr {IDS[v]} {IDS[w]}", **model)
    assert oracle.sinrs(range(4)) == [value(f"sinr {link}", **model) for link in IDS]
    for words, slot in (("", range(4)), (" b c d", (1, 2, 3))):
        worst = max(sum(affectance(oracle, w, v, powers) for w in slot if w != v) for v in slot)
        assert worst == value(f"worst_affectance{words}", **model)


def test_under_control_a_pair_has_its_own_powers():
    oracle = Oracle(links_of(LINKS))
    (_, on_a), (on_c, _) = oracle.gain_matrix([0, 2])
    assert math.sqrt(on_a * on_c) == value("affectance a c", beta=2, power="control")
    # The least powers solve P_v = β(F P + Nℓ³)_v, and give an SINR of β.
    noise_a, noise_c = 1e-5 * 10**3, 1e-5 * 6**3
    a_over_c = (noise_a + 2 * on_a * noise_c) / (noise_c + 2 * on_c * noise_a)
    assert a_over_c * on_c == value("affectance a c", beta=2, power="control", **NOISE)
    assert text("sinr a c", beta=2, power="control", **NOISE) == "2"


@pytest.mark.parametrize("name", MODELS)
def test_radius_verdicts_distances_and_optima(name):
    model = MODELS[name]
    oracle = Oracle(links_of(LINKS), **model)
    assert oracle.radius(range(4)) == value("radius", **model)
    assert text("verdict", **model) == ("feasible" if oracle.feasible(range(4)) else "infeasible")
    for w, v in permutations(range(4), 2):
        assert oracle.d(w, v) == value(f"distance {IDS[w]} {IDS[v]}", **model)
        assert (text(f"verdict {IDS[w]} {IDS[v]}", **model) == "feasible") == oracle.feasible([w, v])
    assert oracle.fewest_slots(DEMANDS) == value("optimum", **model)
    assert oracle.capacity() == value("optimum problem=capacity", **model)
    assert oracle.capacity(WEIGHTS) == value("optimum problem=weighted", **model)
    assert oracle.capacity(WEIGHTS) == value("value problem=weighted algorithm=exact", **model)
    joined = [
        oracle.d(v, w) * oracle.d(w, v) < 2 ** (2 / 3) * oracle.length(v) * oracle.length(w)
        for v, w in combinations([v for v in range(4) if oracle.feasible([v])], 2)
    ]
    assert sum(joined) == value("edges gq", **model)


@pytest.mark.parametrize(
    ("settings", "copies"), [({}, 7), ({"problem": "capacity"}, 4), (OUT_OF_RANGE, 6)], ids=str
)
def test_tau_counts_the_copies_in_range_and_the_lengths_are_those_of_all_links(settings, copies):
    settings = {"beta": 2, **settings}
    gap = 2 * (4 * copies) ** (2 / 3)
    expected = {"tau": 4 * copies, "gap": gap, "modulus": math.ceil(math.log2(2 * gap))}
    expected |= {"n": 4, "groups": 4, "classes": 4, "length d": 20, "delta": 20 / 3}
    expected["lglg_delta"] = math.log2(math.log2(20 / 3))
    assert expected == {inside: value(inside, **settings) for inside in expected}


def test_the_papers_constants():
    expected = {"alpha": 3, "beta": 27, "tolerated": 1 / 27, "q": 3, "q 1 2": 8, "z1": 49.83, "z2": 2}
    expected["z separation=proven"] = 88.79
    expected["k_bound algorithm=udg separation=proven"] = math.pi * math.sqrt(3) / 6 * (1 + 49.83) ** 2
    assert expected == {inside: value(inside) for inside in expected}
    assert text("k_bound", noise=1e-9, max_power=1) == text("ratio", noise=1e-9, max_power=1) == "–"


def test_edges_of_one_kind_and_inductiveness():
    # M = 5, so the three are of one class. The long link is joined to both short ones, which are joined.
    links = Instance([(0, 0), (0, 2), (-33, 0)], [(1, 0), (1, 2), (-1, 0)])
    found = [
        text(inside, links, beta=2, separation=3) for inside in ("edges h near", "edges h close", "edges h")
    ]
    assert found == ["1", "2", "3"]
    assert text("k", links, beta=2, separation=3) == str(
        Oracle(links_of(links), beta=2, power="control").capacity()
    )


def test_with_no_power_named_the_algorithms_own_applies():
    uniform = Oracle(links_of(LINKS), power="uniform")
    assert uniform.sinrs(range(4))[0] == value("sinr a", algorithm="udg")


def test_a_heavy_optimum_keeps_its_last_digit():
    links = Instance([(0, 0), (0, 30)], [(1, 0), (1, 30)], weights=[1e9, 1])
    assert text("optimum", links, problem="weighted") == "1,000,000,001"


@pytest.mark.parametrize("inside", ["verdict a x", "sinr a x", "affectance x a", "worst_affectance a x"])
def test_a_number_about_a_deleted_link_is_a_dash(inside):
    assert text(inside) == "–"
