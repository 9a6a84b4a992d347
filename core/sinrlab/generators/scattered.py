"""Seeded random instances in the plane. The square grows with n, so that density stays the same."""

import math

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings


def _square(rng: np.random.Generator, n: int, side: float | None, spacing: float) -> Floats:
    return rng.uniform(0, side or spacing * math.sqrt(n), (n, 2))


def _links(rng: np.random.Generator, senders: Floats, lengths: Floats) -> Instance:
    """Links in random directions, rounded to a thousandth of the shortest so that files stay short."""
    angles = rng.uniform(0, 2 * math.pi, len(lengths))
    receivers = senders + lengths[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    return Instance(senders.round(4), receivers.round(4))


def uniform(n: int, rng: np.random.Generator, side: float | None = None, delta: float = 4) -> Instance:
    """Senders spread evenly, with lengths uniform from 4 to 4Δ."""
    return _links(rng, _square(rng, n, side, 30), rng.uniform(4, 4 * delta, n))


def clusters(
    n: int,
    rng: np.random.Generator,
    side: float | None = None,
    delta: float = 4,
    clusters: float | None = None,
    radius: float | None = None,
) -> Instance:
    """Senders gathered round a few centres, with lengths uniform from 4 to 4Δ.

    A cluster has no rim: its `radius` is the standard deviation of each coordinate of its senders.
    """
    count = max(2, round(math.sqrt(n) / 2)) if clusters is None else int(clusters)
    if clusters is not None and (count != clusters or count > limits.LINKS):
        raise InputError(
            f"The number of clusters must be a whole number from 1 to {limits.LINKS:,}; got {clusters:g}."
        )
    width = side or 50 * math.sqrt(n)
    centres = _square(rng, count, width, 0)[rng.integers(count, size=n)]
    return _links(rng, rng.normal(centres, radius or width / (5 * count)), rng.uniform(4, 4 * delta, n))


def equal(n: int, rng: np.random.Generator, side: float | None = None) -> Instance:
    """Nearly equal lengths: one length group."""
    return _links(rng, _square(rng, n, side, 30), rng.uniform(8.5, 15.5, n))


def scales(n: int, rng: np.random.Generator, side: float | None = None, delta: float = 256) -> Instance:
    """Many scales: lengths log-uniform from 2 to 2Δ."""
    if delta > 1e9:
        raise InputError(f"Δ can be at most 1e9 here; got {delta:g}. The barrier instances go further.")
    return _links(rng, _square(rng, n, side, 30 + delta / 3), 2 * delta ** rng.random(n))


def d2d(n: int, rng: np.random.Generator, side: float = 500) -> Instance:
    """The usual layouts for the sum rate: links of 2 to 65 m in a square, under ITU-R P.1411 at 40 dBm."""
    if side < 130:
        raise InputError(f"The side must be at least 130 m, to hold links of up to 65 m; got {side:g}.")
    senders = _square(rng, n, side, 0)
    receivers, outside = senders.copy(), np.ones(n, bool)
    while outside.any():  # a receiver that falls outside the square is drawn again
        receivers[outside] = _links(rng, senders[outside], rng.uniform(2, 65, outside.sum())).receivers
        outside[:] = ((receivers < 0) | (receivers > side)).any(axis=1)
    radio = Settings(path_loss="itu-1411", power="uniform").updated(noise="-102.01dBm", max_power="40dBm")
    return Instance(senders.round(4), receivers, settings=radio.updated(problem="rate", algorithm="fplinq"))
