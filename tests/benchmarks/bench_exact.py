"""`exact` against its time targets, and the strength and cost of the quick bound."""

import csv
import itertools
import json
import time
from pathlib import Path

import numpy as np

import sinrlab
from sinrlab import Instance
from sinrlab.model.network import Network
from sinrlab.model.objectives import THRESHOLDED
from sinrlab.model.settings import POWERS
from sinrlab.solving.bounds import quick_bound

DATA = Path(__file__).parents[1] / "data"
KINDS = {"uniform": 1, "equal": 1, "clusters": 3, "scales": 3}  # how much room each needs
CROWDING = ((30, 2), (30, 27), (17, 1), (8, 4), (4, 0.5))  # side / √n, and β

Row = tuple[str, str, str, bool]


def run(real: Path | None) -> list[Row]:
    for problem in THRESHOLDED:  # compile everything first
        sinrlab.solve(
            sinrlab.generate("equal", 40, side=30), algorithm="exact", beta=1, problem=problem, time_limit=60
        )
    d2d = [
        (_read(DATA / "benchmark" / "d2d_50.csv"), {"beta": 2, "power": power})
        for power in ("uniform", "mean", "linear", "control")
    ]
    grid = [(sinrlab.generate("grid", 49), {"power": power}) for power in ("uniform", "control")]
    return [
        _reference(),
        _proofs("20 links, every power", _generated(20, [one for one in POWERS if one != "given"]), 2),
        _proofs("d2d_50.csv", d2d, 30),
        _proofs("50 links", _generated(50, ("uniform", "mean", "control")), 30),
        _proofs("a grid of 49 links", grid, 30),
        _known_bounds(real),
        _growth(),
    ]


def _read(path: Path) -> Instance:
    table = np.genfromtxt(path, delimiter=",", names=True)
    return Instance(np.column_stack([table["sx"], table["sy"]]), np.column_stack([table["rx"], table["ry"]]))


def _generated(n: int, powers: tuple[str, ...]) -> list[tuple[Instance, dict]]:
    cases = []
    for seed, (kind, (spacing, beta), power) in enumerate(itertools.product(KINDS, CROWDING, powers)):
        instance = sinrlab.generate(kind, n, seed=seed, side=KINDS[kind] * spacing * n**0.5)
        weighted = instance.replace(weights=np.random.default_rng(seed).uniform(1, 10, n))
        cases.append((weighted, {"beta": beta, "power": power, "bidirectional": seed % 7 == 0}))
    return cases


def _reference() -> Row:
    equal = []
    for case in json.loads((DATA / "small_cases.json").read_text()):
        ends = np.array(case["links"])
        instance = Instance(ends[:, :2], ends[:, 2:], weights=case["weights"])
        for known in case["optimum"]:
            model = {key: (case | known)[key] for key in ("alpha", "beta", "power", "bidirectional")}
            for problem, key in zip(THRESHOLDED, ("slots", "capacity", "weighted_capacity"), strict=True):
                result = sinrlab.solve(instance, algorithm="exact", problem=problem, **model)
                equal.append(result.is_optimal() and result.value == known[key])
    return "exact, small_cases.json", "every optimum", f"{sum(equal)} of {len(equal)}", all(equal)


def _proofs(work: str, cases: list[tuple[Instance, dict]], limit: float) -> Row:
    seconds, proven = [], 0
    for (instance, model), problem in itertools.product(cases, THRESHOLDED):
        start = time.perf_counter()
        result = sinrlab.solve(instance, algorithm="exact", problem=problem, time_limit=limit, **model)
        seconds.append(time.perf_counter() - start)
        proven += result.is_optimal() and seconds[-1] <= limit
    measured = f"{proven} of {len(seconds)}; median {np.median(seconds):.3f} s, slowest {max(seconds):.2f} s"
    return f"exact, {work}, three problems", f"each proven in {limit} s", measured, proven == len(seconds)


def _known_bounds(real: Path | None) -> Row:
    found, wanted = [], []
    for row in csv.DictReader((DATA / "benchmark" / "known.csv").read_text().splitlines()):
        paths = [folder / row["file"] for folder in (DATA / "benchmark", real) if folder]
        if path := next(filter(Path.exists, paths), None):
            settings = sinrlab.Settings(**{key: row[key] for key in ("alpha", "beta", "power")})
            found.append(quick_bound(Network(_read(path), settings)).value)
            wanted.append(int(row["lower_bound"]))
    met = all(value >= known for value, known in zip(found, wanted, strict=True))
    return (
        "quick bound, known.csv",
        f"at least {', '.join(map(str, wanted))}",
        ", ".join(map(str, found)),
        met,
    )


def _growth() -> Row:
    seconds = []
    for n in (1_000, 100_000):
        network = Network(sinrlab.generate("uniform", n), sinrlab.Settings())
        start = time.perf_counter()
        quick_bound(network)
        seconds.append(time.perf_counter() - start)
    ratio = seconds[1] / seconds[0]
    measured = f"{ratio:.0f} times ({seconds[1]:.2f} s against {seconds[0]:.2f} s)"
    return "quick bound, 100,000 links", "at most 30 times the cost of 1,000", measured, ratio <= 30
