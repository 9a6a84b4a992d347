import csv
import itertools
from pathlib import Path
from threading import Event

import numpy as np
import pytest

import sinrlab
from oracle import Oracle, links_of
from sinrlab import Instance, Settings, generate, solve
from sinrlab.algorithms.kernels import fill
from sinrlab.algorithms.search import neighbours, walks
from sinrlab.algorithms.search.coarse import coarse_improvements
from sinrlab.algorithms.search.run import _Search
from sinrlab.model.network import Network

DATA = Path(__file__).parents[1] / "data"
KNOWN = csv.DictReader((DATA / "benchmark" / "known.csv").read_text().splitlines())
PROBLEMS = ["schedule", "capacity", "weighted"]


def after(polls):
    """A stop that counts polls, so that no test depends on the clock."""
    count = itertools.count()
    return lambda: next(count) >= polls


def search(instance, polls, **settings):
    return sinrlab.solve(instance, algorithm="search", time_limit=600, stop=after(polls), **settings)


def improved(instance, target, polls, **settings):
    """Search until the target is reached, or the polls run out."""
    reached, out_of_polls = [], after(polls)
    sign = 1 if settings.get("problem", "schedule") == "schedule" else -1
    result = sinrlab.solve(
        instance,
        algorithm="search",
        time_limit=600,
        progress=lambda best: reached.append(sign * (best.value - target) <= 1e-9),
        stop=lambda: any(reached) or out_of_polls(),
        **settings,
    )
    return result.value, rows(result)


def rows(result):
    return [slot.rows.tolist() for slot in result.slots]


@pytest.mark.parametrize(
    "known",
    [row for row in KNOWN if (DATA / "benchmark" / row["file"]).exists()],
    ids=lambda row: row["file"],
)
def test_it_reaches_the_best_known_schedules(known):
    instance, best = sinrlab.read(DATA / "benchmark" / known["file"]), int(known["best_known_slots"])
    model = {"alpha": float(known["alpha"]), "beta": float(known["beta"]), "power": known["power"]}
    value, slots = improved(instance, best, 3000, **model)
    assert value <= best
    assert sorted(itertools.chain(*slots)) == list(range(len(instance)))
    assert all(map(Oracle(links_of(instance), **model).feasible, slots))


@pytest.mark.parametrize("power", ["uniform", "mean", "control"])
@pytest.mark.parametrize("problem", PROBLEMS)
def test_it_finds_the_optimum_of_small_instances(problem, power):
    for seed in range(6):
        rng = np.random.default_rng(seed)
        instance = sinrlab.generate("uniform", 9, seed=seed, side=45)
        instance = instance.replace(weights=rng.uniform(0, 9, 9), demands=rng.choice([1, 1, 2], 9))
        model = {"beta": [0.5, 2, 4][seed % 3], "power": power, "bidirectional": seed == 4}
        if seed % 2:
            model |= {"noise": 1 / model["beta"] / 15**3, "max_power": 1}
        oracle = Oracle(links_of(instance), **model)
        if problem == "schedule":
            optimum = oracle.fewest_slots(instance.demands)
        else:
            optimum = oracle.capacity(instance.weights if problem == "weighted" else None)
        value, slots = improved(instance, optimum, 3000, problem=problem, **model)
        assert value == pytest.approx(optimum)
        assert all(map(oracle.feasible, slots))


@pytest.mark.parametrize("power", ["linear", "control"])
@pytest.mark.parametrize("problem", PROBLEMS)
@pytest.mark.parametrize("large", [False, True])
def test_every_report_is_feasible_and_better(problem, power, large, monkeypatch):
    if large:  # the paths of a large instance, with lists of neighbours that miss a great deal
        monkeypatch.setattr(fill, "CONTROL_LINKS", 10)
        monkeypatch.setattr(walks, "_REFIT_COPIES", 10)
        monkeypatch.setattr(walks, "_TABLE_LINKS", 10)
        monkeypatch.setattr(neighbours, "_ENTRIES", 4000)
    rng = np.random.default_rng(1)
    instance = sinrlab.generate(
        "equal",
        120,
        seed=1,
        side=200,
    ).replace(weights=rng.integers(0, 9, 120), demands=rng.choice([1, 1, 2], 120), metric="l1")
    model = {"beta": 2, "power": power, "noise": 1e-5, "max_power": 1}
    reports = []
    result = search(instance, 80, problem=problem, progress=reports.append, **model)
    oracle, sign = Oracle(links_of(instance), norm=1, **model), -1 if problem == "schedule" else 1
    first = sinrlab.solve(instance, algorithm="first-fit", problem=problem, **model)
    assert reports[0].value == first.value
    assert all(sign * a.value < sign * b.value for a, b in itertools.pairwise(reports))
    assert sign * result.value >= sign * reports[-1].value
    assert sign * result.value > sign * first.value
    assert all(found.is_feasible() for found in [*reports, result])
    assert all(map(oracle.feasible, rows(result)))


@pytest.mark.parametrize(("power", "seed"), [("mean", 4), ("control", 0)])
def test_large_demands_cost_no_more_than_repeating_the_best_schedule(power, seed):
    instance = sinrlab.generate("uniform", 9, seed=seed, side=45)
    oracle = Oracle(links_of(instance), beta=2, power=power)
    demands, enough = 300 - np.arange(9), 300 * oracle.fewest_slots()
    value, slots = improved(instance.replace(demands=demands), enough, 50_000, beta=2, power=power)
    assert value <= enough
    assert np.bincount(np.concatenate(slots)).tolist() == demands.tolist()
    assert all(map(oracle.feasible, set(map(tuple, slots))))


def test_the_seed_fixes_the_moves():
    instance = sinrlab.generate("equal", 150, side=200)
    first, again, other = (rows(search(instance, 30, beta=4, seed=seed)) for seed in (1, 1, 2))
    assert first == again != other


def test_it_stops_at_the_bound():
    result = sinrlab.solve(
        sinrlab.read(DATA / "benchmark" / "d2d_50.csv"), algorithm="search", beta=2, time_limit=60
    )
    assert (result.value, result.bound, result.stopped) == (6, 6, False)


def test_with_no_time_it_gives_first_fit():
    instance = sinrlab.read(DATA / "benchmark" / "clusters_300.csv")
    result = sinrlab.solve(instance, algorithm="search", beta=2, time_limit=0)
    assert (result.value, result.stopped, result.is_feasible()) == (15, True, True)


@pytest.mark.parametrize("problem", PROBLEMS)
def test_control_starts_no_worse_than_mean_power(problem):
    sign = -1 if problem == "schedule" else 1
    for seed in range(12):
        instance = sinrlab.generate("equal", 20, seed=seed, side=70)
        instance = instance.replace(weights=np.random.default_rng(seed).integers(1, 9, 20))
        mean, control = (
            search(instance, 0, beta=2, problem=problem, power=power) for power in ("mean", "control")
        )
        assert control.is_feasible()
        assert sign * control.value >= sign * mean.value


def test_control_makes_slots_that_mean_power_cannot_serve():
    instance = sinrlab.read(DATA / "benchmark" / "d2d_50.csv")
    value, slots = improved(instance, 5, 3000, beta=2, power="control")
    assert value == 5  # mean power needs 6, by the clique in known.csv
    assert all(map(Oracle(links_of(instance), beta=2, power="control").feasible, slots))


@pytest.mark.parametrize("problem", ["schedule", "capacity"])
def test_lengths_past_float64(problem):
    instance = sinrlab.generate("barrier-combined", 8)
    values = {}
    for power in ("mean", "psi", "control"):
        result = search(instance, 20, problem=problem, power=power)
        assert result.is_feasible()
        values[power] = result.value
    assert (values["mean"], values["control"]) == ((8, 1) if problem == "schedule" else (2, 16))


def test_an_error_in_a_report_ends_the_run():
    def interrupt(found):
        if found.own_bound is not None:
            raise KeyboardInterrupt

    instance = sinrlab.read(DATA / "benchmark" / "clusters_300.csv")
    with pytest.raises(KeyboardInterrupt):
        sinrlab.solve(
            instance, algorithm="search", beta=2, power="control", time_limit=60, progress=interrupt
        )


def answer_after_a_few_steps(links, **settings):
    polls = itertools.count()
    return solve(links, algorithm="search", stop=lambda: next(polls) > 150, time_limit=600, **settings)


@pytest.mark.parametrize("seed", range(4))
def test_under_control_the_search_with_mean_power_keeps_the_margin_too(seed):
    # On the first pair the best common SINR is 5^1.5 = 11.2, which is over β = 2 and under 10β.
    pair = Instance([(0, 0), (0, 2)], [(1, 0), (1, 2)])
    links = generate("uniform", 7, seed=seed, side=60) if seed else pair
    network = Network(links, Settings(power="control", beta=2, margin=10)).target
    search, done = _Search(network), Event()
    done.set()
    search.with_mean_power(done)  # in a run, a thread does this, and may or may not be in time
    oracle = Oracle(links_of(links), power="control", beta=20)
    assert all(oracle.feasible(slot) for slot in search.overall.slots)
    result = answer_after_a_few_steps(links, power="control", beta=2, margin=10)
    assert result.keeps_margin and result.value >= oracle.fewest_slots() >= result.bound


@pytest.mark.parametrize(("power", "n", "seed"), [("mean", 30, 2), ("control", 40, 0)])
def test_the_margin_is_kept_with_large_demands(power, n, seed):
    links = generate("uniform", n, seed=seed, side=400).replace(demands=[2400 // n] * n)
    oracle = Oracle(links_of(links), power=power, beta=20)
    network = Network(links, Settings(power=power, beta=2, margin=10)).target
    found = next(filter(None, itertools.islice(coarse_improvements(network), 2_000)))
    assert all(map(oracle.feasible, {tuple(network.row[slot]) for slot in found.slots}))
