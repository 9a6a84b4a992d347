"""Power control: the best powers for one slot, or the reason that none work."""

import math
from dataclasses import dataclass

import numpy as np

from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.feasibility import lg_sinr, passes
from sinrlab.model.geometry import exp2
from sinrlab.model.network import Network
from sinrlab.model.perron import balanced, perron
from sinrlab.model.units import shown_apart

MATRIX_LINKS = 2_000
"""Larger slots are balanced by iteration: the powers are checked, but may not be the very best."""

_SWEEPS = 10


@dataclass(frozen=True)
class Control:
    """Powers for a slot. `lg_common` is lg of the best SINR that all its links can have at once."""

    feasible: bool
    lg_power: Floats
    lg_common: float
    reason: str


def control(network: Network, rows: Ints, common: bool = True) -> Control:
    """The best powers for the links of these instance rows. `feasible` comes from the check itself.

    Without noise these are the Perron vector of F[v, w] = (ℓ_v / d_wv)^α, and the common SINR is
    1/ρ(F). With noise they are the least powers that reach β, where those fit under P_max.
    `common=False` then skips the search for the best common SINR and reports the one attained.
    """
    stand_in = network.row_lg_power[rows]
    if len(rows) <= 1:
        lg_power = np.full(len(rows), network.lg_max_power)
        return _verdict(network, rows, lg_power)
    if len(rows) > MATRIX_LINKS:
        return _verdict(network, rows, _iterated(network, rows, stand_in), proven=False)
    geometry = network.geometry
    lg_distance = geometry.lg_distance(rows, rows[:, None], network.bidirectional)
    lg_gain = network.alpha * (geometry.lg_length[rows, None] - lg_distance)
    lg_gain[rows == rows[:, None]] = np.inf
    np.fill_diagonal(lg_gain, -np.inf)
    if np.isposinf(lg_gain).any():
        v, w = (network.instance.ids[rows[at]] for at in np.argwhere(np.isposinf(lg_gain))[0])
        cause = f"link {w} sends from the very point where link {v} receives"
        cause = f"link {v} is in the slot twice" if v == w else cause
        return Control(False, stand_in, -math.inf, f"No powers work: {cause}.")
    lg_root, lg_power = perron(lg_gain, network.alpha / 2 * geometry.lg_length[rows])
    if not network.noisy:
        return _verdict(network, rows, lg_power)

    # Solve in units near the answer. The Perron vector can be hundreds of octaves off for a remote link.
    lg_unit = network.row_lg_noise[rows]
    for _ in rows:
        raised = np.maximum(lg_unit, (lg_gain + lg_unit).max(axis=1) + min(-lg_root, math.log2(network.beta)))
        settled, lg_unit = (raised - lg_unit).max() < 1, raised
        if settled:
            break
    lg_matrix = balanced(lg_gain, lg_unit)
    lg_noise = network.row_lg_noise[rows] - lg_unit

    def least(lg_target: float) -> Floats | None:
        """(I − tF)⁻¹ tNℓ^α, if it exists and fits under P_max."""
        if lg_target + lg_root > -1e-12:
            return None
        system = np.eye(len(rows)) - exp2(lg_matrix + lg_target)
        scaled = np.linalg.solve(system, exp2(np.maximum(lg_noise - lg_noise.max(), -900)))
        if not (scaled > 0).all():
            return None
        powers = np.log2(scaled) + lg_noise.max() + lg_target + lg_unit
        return powers if powers.max() <= network.lg_max_power else None

    at_beta = least(math.log2(network.beta))
    if at_beta is not None and not passes(network, lg_sinr(network, rows, at_beta)).all():
        at_beta = None
    if at_beta is not None and not common:
        return _verdict(network, rows, at_beta)
    best = lg_power + network.lg_max_power
    low = float(lg_sinr(network, rows, best).min())
    high = min(-lg_root, network.lg_max_power - float(network.row_lg_noise[rows].max()))
    for _ in range(80):
        if high - low < 1e-12:
            break
        middle = (low + high) / 2
        powers = least(middle)
        low, high, best = (low, middle, best) if powers is None else (middle, high, powers)
    found = _verdict(network, rows, best)
    return found if at_beta is None else Control(True, at_beta, found.lg_common, found.reason)


def _iterated(network: Network, rows: Ints, lg_power: Floats) -> Floats:
    for _ in range(3 * _SWEEPS):
        sinr = lg_sinr(network, rows, lg_power)
        if not np.isfinite(sinr).all() or np.ptp(sinr) < 1e-6:
            break
        lg_power = _evened(network, lg_power, sinr)
    return lg_power


def _evened(network: Network, lg_power: Floats, sinr: Floats) -> Floats:
    """Move each power halfway to what would even out the SINRs."""
    moved = lg_power - sinr / 2
    return moved + (network.lg_max_power - moved.max())


def _verdict(network: Network, rows: Ints, lg_power: Floats, proven: bool = True) -> Control:
    sinr = lg_sinr(network, rows, lg_power)
    worst = float(sinr.min(initial=math.inf))
    feasible = bool(passes(network, sinr).all())
    reached, beta = shown_apart(worst, math.log2(network.beta))
    best = "best common SINR" if proven else "best common SINR found"
    best += " within the largest power" if network.noisy else ""
    if feasible:
        reason = f"Some powers work: the {best} is {reached}, and β = {beta}."
    else:
        reason = f"No powers {'work' if proven else 'were found'}: the {best} is {reached}, under β = {beta}."
    return Control(feasible, lg_power, worst, reason)


def slot_powers(network: Network, rows: Ints) -> Floats:
    """lg of the powers that the network's setting gives these rows as one slot."""
    return control(network, rows, common=False).lg_power if network.control else network.row_lg_power[rows]


def is_feasible(network: Network, copies: Ints) -> bool:
    """Whether these copies can share a slot under the network's power."""
    rows = network.row[copies]
    lg_power = network.row_lg_power[rows]
    for _ in range(_SWEEPS if network.control else 1):
        sinr = lg_sinr(network, rows, lg_power)
        passing = passes(network, sinr)
        if passing.all():
            return True
        if np.isneginf(sinr).any() or not (network.control and (passing.any() or network.noisy)):
            return False  # without noise, if some powers fail at every link, all do (Collatz–Wielandt)
        lg_power = _evened(network, lg_power, sinr)
    return control(network, rows, common=False).feasible
