"""The check, power control, and the validation of instances and settings."""

import math
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import sinrlab
from oracle import Oracle, links_of
from sinrlab import InputError, Instance, Settings, check, examine, generate, solve
from sinrlab.analysis.embedding import with_metric
from sinrlab.generators import GENERATORS
from sinrlab.model import control, dyadic

seeds = st.integers(0, 10**6)


@given(
    seeds,
    st.sampled_from(["euclidean", "l1", "linf", "line", "space"]),
    st.sampled_from([2, 3, 4, 3.7]),
    st.sampled_from(["uniform", "mean", "linear", 0.2]),
    st.booleans(),
    st.sampled_from([0, 1e-6]),
)
def test_the_check_is_the_sinr_formula(seed, metric, alpha, power, bidirectional, noise):
    ends = np.random.default_rng(seed).uniform(0, 99, (2, 7, {"line": 1, "space": 3}.get(metric, 2)))
    links = Instance(*ends, metric=metric)
    model = {"alpha": alpha, "power": power, "bidirectional": bidirectional, "noise": noise, "max_power": 5}
    expected = 10 * np.log10(Oracle(links_of(links), norm=links.metric.norm, **model).sinrs(range(7)))
    for form in (links, with_metric(links, "table")):
        assert check(form, [form.ids], **model).slots[0].sinr_db == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(
    ("beta", "feasible"), [(27, True), (27 * (1 + 5e-10), True), (27 * (1 + 2e-9), False)]
)
def test_the_tolerance(beta, feasible):
    links = Instance([0, 4], [1, 3], metric="line")  # each hears the other from 3 lengths away
    assert check(links, [links.ids], beta=beta).is_feasible() == feasible


def test_copies_never_share_a_slot_though_duplicates_may():
    twice, twins = Instance([(0, 0)], [(1, 0)], demands=[2]), Instance([(0, 0)] * 2, [(1, 0)] * 2)
    assert not check(twice, [["0", "0"]], beta=0.5).is_feasible()
    assert check(twins, [["0", "1"]], beta=0.5).is_feasible()


@given(seeds, st.booleans(), st.floats(0.2, 5))
def test_power_control_attains_the_spectral_radius(seed, bidirectional, beta):
    links = generate("scales", 6, seed=seed, delta=40)
    oracle = Oracle(links_of(links), beta=beta, power="control", bidirectional=bidirectional)
    best = examine(links, links.ids, beta=beta, bidirectional=bidirectional).best
    assert oracle.sinrs(range(6), 10 ** (best.power_db / 10)) == pytest.approx(
        [1 / oracle.radius(range(6))] * 6, rel=1e-7
    )
    assert best.feasible == oracle.feasible(range(6))


@given(seeds, st.floats(1e-6, 1e-4))
def test_under_noise_control_gives_the_least_powers(seed, noise):
    links, model = generate("uniform", 5, seed=seed, side=150), {"beta": 2, "noise": noise, "max_power": 0.3}
    oracle = Oracle(links_of(links), power="control", **model)
    best = examine(links, links.ids, **model).best
    assert best.feasible == oracle.feasible(range(5))
    assert best.power_db.max() <= 10 * math.log10(0.3) + 1e-8
    if best.feasible:
        assert oracle.sinrs(range(5), 10 ** (best.power_db / 10)) == pytest.approx([2] * 5)


def test_a_slot_too_large_for_a_matrix_still_gets_better_powers(monkeypatch):
    links = generate("uniform", 30, side=400)
    oracle = Oracle(links_of(links))
    monkeypatch.setattr(control, "MATRIX_LINKS", 10)
    verdict = examine(links, links.ids, beta=1e6)
    assert verdict.reason.startswith("No powers work: the best common SINR found is")
    assert (
        min(oracle.sinrs(range(30)))
        < 10 ** (verdict.best.worst_sinr_db / 10)
        <= 1 / oracle.radius(range(30)) * (1 + 1e-9)
    )


def test_a_relay_and_an_out_of_range_link_are_named():
    relay = Instance([(0, 0), (5, 0)], [(5, 0), (9, 0)], ids="ab")
    assert "link b sends from the very point where link a receives" in examine(relay, ["a", "b"]).reason
    result = solve(relay, beta=2, noise="-30 dBm", max_power=0.2, power="uniform")  # a needs 0.25 mW
    assert (result.out_of_range, result.is_feasible(), result.slots[0].links) == (("a",), False, ("b",))


@pytest.mark.parametrize(
    ("text", "milliwatts"), [("-90 dBm", 1e-9), ("0dBW", 1000), ("2 W", 2000), ("3mW", 3), ("0.5", 0.5)]
)
def test_units(text, milliwatts):
    assert Settings(noise=text, max_power=1).noise == pytest.approx(milliwatts)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"alpha": "nan"}, "α must be a finite"),
        ({"beta": 0}, "β must lie"),
        ({"beta": "3 W"}, "plain or in dB"),
        ({"power": 1.5}, "Unknown power"),
        ({"power": "psi"}, "link 0 has length 1"),
        ({"noise": 1}, "needs a largest power"),
        ({"separation": -1}, "positive number"),
        ({"algorithm": "magic"}, "Unknown algorithm"),
        ({"algorithm": "online", "problem": "weighted"}, "does not solve"),
        ({"colour": 1}, "Unknown setting"),
    ],
)
def test_bad_settings_name_the_cause(settings, cause):
    with pytest.raises(InputError, match=cause):
        solve(generate("grid", 2), **settings)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"receivers": [(0, 0), (1, 1)]}, "Link 0 has zero length"),
        ({"receivers": [(1, 0), (math.nan, 1)]}, "Link 1 has a coordinate"),
        ({"receivers": [(1, 0)]}, "equally long"),
        ({"ids": ["a", "a"]}, "more than once"),
        ({"weights": [1, -1]}, "Link 1 needs a weight"),
        ({"demands": [1.5, 1]}, "whole-number demand"),
        ({"metric": "space"}, "3 coordinates"),
    ],
)
def test_bad_instances_name_the_cause(changes, cause):
    with pytest.raises(InputError, match=cause):
        generate("grid", 2).replace(**changes)


def test_nothing_is_proved_for_a_table_that_is_no_metric():
    table = sinrlab.distance_table([[0, 1, 9], [1, 0, 1], [9, 1, 0]], dimension=1, packing=1)
    assert "triangle inequality" in solve(Instance([0, 1], [1, 2], metric=table)).guarantee.text
    with pytest.raises(InputError, match="differs from the distance back"):
        sinrlab.distance_table([[0, 1], [2, 0]], dimension=1, packing=1)


@given(st.lists(st.tuples(st.integers(-(2**70), 2**70), st.integers(-900, 9000)), max_size=5))
def test_exact_numbers_are_written_and_read_back(terms):
    value = sum(factor * Fraction(2) ** exponent for factor, exponent in terms)
    assert dyadic.exact(dyadic.written(value)) == value


@pytest.mark.parametrize("kind", [name for name, generator in GENERATORS.items() if generator.seeded])
def test_generators_follow_their_seed(kind):
    first, again, other = (generate(kind, 20, seed=seed) for seed in (1, 1, 2))
    assert first == again and len(first) == 20 and first.fingerprint != other.fingerprint
