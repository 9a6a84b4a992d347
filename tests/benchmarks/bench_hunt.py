"""How soon a hunt on 10 links at β = 2 reaches some known ratios."""

import statistics
import time

import sinrlab

SEEDS, PATIENCE = 5, 20


def by_pairs(instance):
    a, slots = sinrlab.affectance(instance), []
    for v in range(len(instance)):
        fits = (slot for slot in slots if all(max(a[w, v], a[v, w]) <= 1 / 2 for w in slot))
        slots.append([v]) if (slot := next(fits, None)) is None else slot.append(v)
    return [[instance.ids[v] for v in slot] for slot in slots]


CASES = (
    ("first fit, 4 slots against 2", 2, 5, {"algorithm": "first-fit"}),
    ("`h` fitted, 10 against 1", 10, 5, {"algorithm": "h", "separation": "fitted"}),
    (
        "uniform power 10 against control 1",
        10,
        5,
        {"algorithm": "exact", "power": "uniform", "against_power": "control"},
    ),
    ("a function that tests only pairs", float("inf"), 2, {"algorithm": by_pairs}),
)


def seconds_to(ratio, seed, options):
    """Processor time in one process, with the shrinking and the check; infinite if it is not reached."""
    best, began = [0], time.process_time()
    find = sinrlab.hunt(
        beta=2,
        seed=seed,
        workers=1,
        time_limit=600,
        progress=lambda find: best.append(find.ratio),
        stop=lambda: best[-1] >= ratio or time.process_time() > began + PATIENCE,
        **options,
    )
    return time.process_time() - began if find.ratio >= ratio else float("inf")


def baseline():
    """Processor time to generate 1,000 random instances of the same size and solve each exactly."""
    sinrlab.solve(sinrlab.generate("uniform", 10), algorithm="exact", beta=2)
    began = time.process_time()
    for seed in range(1_000):
        sinrlab.solve(sinrlab.generate("uniform", 10, seed=seed), algorithm="exact", beta=2)
    return time.process_time() - began


def run(real):
    plain = baseline()
    for name, ratio, target, options in CASES:
        sinrlab.hunt(beta=2, n=3, time_limit=0.1, workers=1, **options)  # loads the compiled loops
        times = [seconds_to(ratio, seed, options) for seed in range(SEEDS)]
        median = statistics.median(times)
        measured = f"{median:.1f} s in the median of {SEEDS} seeds, {max(times):.1f} s at most"
        measured += f"; {median / plain:.2f} × 1,000 exact solves ({plain:.1f} s)"
        yield f"Hunt: {name}", f"{target} s", measured, max(times) <= target
