"""Small seeded instances over every variant of the model, each with its oracle."""

import math

import numpy as np

from oracle import Oracle, links_of
from sinrlab import Instance, Settings, distance_table

METRICS = {"euclidean": (2, 2), "l1": (2, 1), "linf": (2, math.inf), "line": (1, 2), "space": (3, 2)}
POWERS = ("control", "uniform", "mean", "control", "linear", "psi", "control", "log", 0.3)


def variant(seed, most=9):
    """(instance, oracle). The instance's settings hold the model."""
    rng = np.random.default_rng(seed)
    n = int(rng.integers(3, most + 1))
    metric = str(rng.choice(list(METRICS)))
    axes, norm = METRICS[metric]
    senders = rng.uniform(0, rng.choice([8, 20, 50]) * (3 if axes == 1 else 1), (n, axes))
    receivers = senders + rng.uniform(1.5, 6, (n, axes)) * rng.choice([-1, 1], (n, axes))
    if rng.random() < 0.25:  # a relay
        senders[1], receivers[1] = receivers[0], receivers[0] + 2
    model = {
        "alpha": float(rng.choice([2, 3, 4.5])),
        "beta": float(rng.choice([0.3, 1.1, 2, 8])),
        "power": POWERS[seed % len(POWERS)],
        "bidirectional": bool(rng.random() < 0.3),
    }
    if rng.random() < 0.15:  # one link so far off that its gains are too small to multiply in floats
        senders[-1], receivers[-1] = senders[-1] + 1e9, receivers[-1] + 1e9
        model["alpha"] = 20.0
    if rng.random() < 0.4:
        model |= {"noise": 5 * rng.uniform(5, 11) ** -model["alpha"] / model["beta"], "max_power": 5.0}
    weights = [rng.integers(0, 9, n), rng.random(n), 10 ** rng.uniform(-30, 30, n), 1e-200 * rng.random(n)]
    instance = Instance(
        senders,
        receivers,
        metric=metric,
        weights=weights[rng.integers(4)],
        demands=rng.integers(1, 4, n) if n <= 7 and rng.random() < 0.6 else None,
        settings=Settings(**model),
    )
    oracle = Oracle(links_of(instance), norm=norm, **model)
    if rng.random() < 0.2:
        points = np.vstack([senders, receivers]).tolist()
        table = distance_table([[oracle.dist(a, b) for b in points] for a in points], dimension=2, packing=1)
        instance = instance.replace(senders=np.arange(n), receivers=n + np.arange(n), metric=table)
    return instance, oracle


def optimum(instance, oracle, problem):
    if problem == "schedule":
        return oracle.fewest_slots(instance.demands)
    return oracle.capacity(instance.weights if problem == "weighted" else None)
