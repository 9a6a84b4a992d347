"""Random links, and random changes to them. Hard instances span many scales, so every move does too."""

from string import ascii_lowercase

import numpy as np
from numpy.random import Generator

from sinrlab.model.arrays import Floats
from sinrlab.model.instance import Instance

WOBBLE = 1e-3
"""A steady find survives moves of each end by this share of its distance from the nearest other end."""

_MAX_WEIGHT = 1_000


def ends_of(links: Instance) -> Floats:
    """A copy of the coordinates, as ``[sender or receiver, row, axis]``."""
    return np.array([links.senders, links.receivers])


def with_ends(links: Instance, ends: Floats) -> Instance:
    kept = {"ids": links.ids, "weights": links.weights, "demands": links.demands}
    return Instance(ends[0], ends[1], metric=links.metric, settings=links.settings, **kept)  # type: ignore[arg-type]


def lengths(links: Instance) -> Floats:
    return links.metric.distance(links.senders, links.receivers)


def span(links: Instance) -> float:
    """The width of the drawing over its shortest length. The smaller, the easier it is to read."""
    return float(np.ptp(ends_of(links), axis=(0, 1)).max() / lengths(links).min())


def directions(rng: Generator, *shape: int) -> Floats:
    vectors = rng.normal(size=shape)
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def filled(links: Instance, n: int, unit: float, spread: float, rng: Generator) -> Instance:
    """The links, with random ones added up to n. Their lengths lie between `unit` and `spread` times that."""
    count, axes = n - len(links), links.metric.axes
    along = directions(rng, count, axes)
    along /= links.metric.distance(along, 0 * along)[:, None]
    length = unit * spread ** rng.random((count, 1))
    centre = links.senders.mean(axis=0) if len(links) else 0
    # A schedule starts with room to spare. Where one slot is filled, that would leave nothing to choose.
    room = 2 ** rng.uniform(1, 4) if links.settings.objective.serves_all else rng.uniform(0.5, 2)
    senders = centre + length * room * rng.normal(size=(count, axes))
    free = [name for name in ascii_lowercase if name not in links.rows]
    return links.replace(
        senders=np.vstack([links.senders, senders]),
        receivers=np.vstack([links.receivers, senders + length * along]),
        ids=[*links.ids, *free[:count]],
        weights=[*links.weights, *[1] * count],
        demands=[*links.demands, *[1] * count],
        power_db=None,
    )


def alternatives(links: Instance, v: int, count: int, leaps: float, rng: Generator) -> Floats:
    """Other places for link v, all of one kind of move, as ``[sender or receiver, alternative, axis]``."""
    ends, length = ends_of(links), lengths(links)[:, None]
    new = np.repeat(ends[:, v : v + 1], count, axis=1)
    end, w, other = rng.integers(2), rng.integers(len(links), size=count), rng.integers(2, size=count)
    first, second = directions(rng, 2, count, links.metric.axes)
    normal, uniform = rng.normal(size=(2, count, 1)), rng.random((count, 1))
    kind = rng.random()
    if kind < 0.1:  # nudge both ends
        new += np.array([first, second]) * length[v] * 2 ** (normal - 3)
    elif kind < 0.17:  # shift it
        new += first * length[v] * 2 ** (5 * uniform - 4)
    elif kind < 0.3:  # turn and stretch it about one end
        new[end] = new[1 - end] + first * length[v] * 2 ** normal[0]
    else:  # put it beside an end of any link, at a distance between their lengths
        new_length = length[w] * 2 ** (3 * normal[0])
        if kind > 1 - leaps:  # all of one length, or the choice among them would favour like lengths
            w[:] = w[0]
            new_length = length[w] * 2 ** rng.uniform(-6.5, 6.5)
        away = new_length**uniform * length[w] ** (1 - uniform) * 2 ** (0.5 + normal[1])
        new[end] = ends[other, w] + first * away
        new[1 - end] = new[end] + second * new_length
    return new


def rescaled(links: Instance, rng: Generator) -> Instance:
    """Open or close a gap between scales: scale all that lies past some distance from one end."""
    ends = ends_of(links)
    centre, border = ends[rng.integers(2, size=2), rng.integers(len(links), size=2)]
    distance = np.linalg.norm(ends - centre, axis=2)
    far = distance >= np.linalg.norm(border - centre)
    ends[far] = centre + (ends[far] - centre) * 2 ** rng.normal(0, 0.7)
    return with_ends(links, ends)


def reweighted(links: Instance, rng: Generator) -> Instance:
    weights, v = links.weights.copy(), rng.integers(len(links))
    weights[v] = np.clip(np.round(weights[v] * 2 ** rng.normal() + rng.normal()), 1, _MAX_WEIGHT)
    return links.replace(weights=weights)


def wobbled(links: Instance, share: float, rng: Generator) -> Floats:
    """The ends, each moved at random by this share of its distance from the nearest other."""
    ends = ends_of(links)
    apart = np.linalg.norm(ends[:, :, None, None] - ends, axis=-1)
    nearest = np.where(apart > 0, apart, np.inf).min(axis=(2, 3))
    return ends + share * nearest[..., None] * directions(rng, *ends.shape)
