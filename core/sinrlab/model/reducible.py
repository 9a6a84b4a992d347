"""Power control where some gains are exactly zero, so that the matrix F may be reducible.

Draw an arrow from link w to link v if v hears w. Each strongly connected component of that graph has best
powers of its own, up to a factor. Between components interference flows one way only, so without noise it
can always be made harmless by turning down the component that causes it.
"""

import numpy as np

from sinrlab.checkpoints import checkpoint
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.geometry import exp2, lg
from sinrlab.numerics import strong_components

_MIN_ROOM = 1e-10  # of a link's own load; well under the tolerance of the check


def components(lg_gain: Floats, connection: str) -> list[Ints]:
    """Return the "strong" or "weak" components of the matrix ``[victim, source]``, as arrays of indices."""
    heard = lg_gain > -np.inf
    return strong_components(heard if connection == "strong" else heard | heard.T)[::-1]


def combined_powers(lg_gain: Floats, parts: list[Ints], lg_power: Floats, beta: float) -> Floats:
    """Scale the powers of each strong component, turning it down only as far as its victims need.

    `lg_power` has each component's best powers, the strongest being 1. A link gets an SINR of β or more if
    its component alone can reach that, and otherwise very nearly what it gets within its component.
    """
    label = np.empty(len(lg_power), np.int64)
    lg_sent = np.empty((len(parts), len(lg_power)))  # [component, link]: the affectance before scaling
    for number, part in enumerate(parts):
        label[part] = number
        lg_sent[number] = np.logaddexp2.reduce(lg_gain[:, part] + lg_power[part], axis=1) - lg_power
    links = np.arange(len(label))
    own_load = exp2(np.minimum(lg_sent[label, links], 1000))
    lg_room = lg(np.maximum(1 / beta - own_load, _MIN_ROOM * own_load))  # left for other components
    lg_sent[label, links] = -np.inf
    lg_sent -= lg_room  # it is now the share of the victim's room
    victims = [np.flatnonzero(line > -np.inf) for line in lg_sent]
    order = _victims_first([np.unique(label[some]) for some in victims])

    # First, the components that a link hears each get an equal part of its room.
    lg_scale, heard = np.zeros(len(parts)), np.count_nonzero(lg_sent > -np.inf, axis=0)
    for number in order:
        some = victims[number]
        lg_scale[number] = (lg_scale[label[some]] - lg(heard[some]) - lg_sent[number, some]).min(initial=0)

    # Few of them use all of their part, so each in turn then takes up the room that is left.
    used = np.zeros(len(label))
    for number, some in enumerate(victims):
        used[some] += exp2(lg_sent[number, some] + lg_scale[number] - lg_scale[label[some]])
    for number in order:
        checkpoint()
        some = victims[number]
        lg_taken = lg_sent[number, some] + lg_scale[number] - lg_scale[label[some]]
        lg_allowed = np.logaddexp2(lg_taken, lg(np.maximum(1 - used[some], 0)))
        lg_rise = (lg_allowed - lg_taken).min(initial=-lg_scale[number])
        lg_scale[number] += lg_rise
        used[some] += exp2(lg_taken + lg_rise) - exp2(lg_taken)
        used[parts[number]] *= exp2(-lg_rise)
    return lg_power + lg_scale[label]


def _victims_first(disturbed: list[Ints]) -> list[int]:
    """Return a topological order in which each component follows all those that it disturbs."""
    waiting = np.bincount(np.concatenate(disturbed), minlength=len(disturbed))
    order = np.flatnonzero(waiting == 0).tolist()
    for number in order:  # Kahn's algorithm; the list grows while it is read
        waiting[disturbed[number]] -= 1
        order += disturbed[number][waiting[disturbed[number]] == 0].tolist()
    return order[::-1]
