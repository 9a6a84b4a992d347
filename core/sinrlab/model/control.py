"""Power control: the best powers for one slot, or the reason that none work."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from sinrlab.model.affectances import affectance_matrix
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.feasibility import lg_sinr, passes
from sinrlab.model.geometry import exp2, lg
from sinrlab.model.network import Network
from sinrlab.model.perron import MAX_PLUS_SIZE, arnoldi, balanced, perron
from sinrlab.model.reducible import combined_powers, components

MATRIX_LINKS = 2_000
"""Larger slots are balanced by iteration: the powers are checked, but may not be the very best."""

_SWEEPS = 10
_MANY_LINKS = 250  # in a slot: past this, the shortcuts below save time
_NEIGHBOURS = 48
_STRIP_ROWS = 256  # of a matrix, made at once to keep the temporary arrays small


class Clash(NamedTuple):
    """Two instance rows with an infinite gain between them. They are equal if a link is in a slot twice."""

    victim: int
    source: int


@dataclass(frozen=True)
class Control:
    """Powers for a slot.

    feasible: these powers pass the check.
    lg_common: lg of the best SINR that all the links can have at once. With zero gains it may be
        a limit that powers only approach.
    is_best: that SINR is known to be the best. Otherwise it is only the best that was found.
    undecided: no powers were found that pass, and it was not proved that there are none.
    clash: a pair that no powers can serve, if that is why the slot fails.
    """

    feasible: bool
    lg_power: Floats
    lg_common: float
    is_best: bool = True
    undecided: bool = False
    clash: Clash | None = None


class _Powers(NamedTuple):
    """What a method found. `is_best`: no powers give a higher common SINR than 2^lg_common."""

    lg_power: Floats
    lg_common: float
    is_best: bool


def control(network: Network, rows: Ints, common: bool = True) -> Control:
    """Find the best powers for the links of these instance rows. `feasible` comes from the check itself.

    Without noise these are the Perron vector of F[v, w] = G_wv / G_vv, and the common SINR is
    1/ρ(F). With noise they are the least powers that reach β, where those fit under P_max.
    `common=False` then skips the search for the best common SINR and reports the one attained.
    """
    found = _find_powers(network, rows, common)
    if isinstance(found, Clash):
        return Control(False, network.row_lg_power[rows], -math.inf, clash=found)
    sinr = lg_sinr(network, rows, found.lg_power)
    feasible = bool(passes(network, sinr).all())
    decided = feasible or found.is_best or _proved_infeasible(network, rows, found.lg_power, sinr)
    return Control(feasible, found.lg_power, found.lg_common, found.is_best, not decided)


def _find_powers(network: Network, rows: Ints, common: bool) -> _Powers | Clash:
    """Return the powers by the method that suits the slot, or a pair of links that rules out any."""
    if len(rows) <= 1:
        return _turned_down(network, rows, np.full(len(rows), network.lg_max_power), is_best=True)
    large = len(rows) > MATRIX_LINKS
    if large and not (network.has_zero_gains and len(np.unique(rows)) == len(rows)):
        return _iterated(network, rows)
    lg_mean_power = -network.propagation.lg_own_gain[rows] / 2
    quick = _quick_perron(network, rows, lg_mean_power)
    if quick is not None and not network.noisy:
        return _attained(network, rows, quick[1], is_best=True)

    lg_gain = _lg_gain_matrix(network, rows)
    if np.isposinf(lg_gain).any():
        return Clash(*rows[np.argwhere(np.isposinf(lg_gain))[0]].tolist())
    if large and network.noisy:
        return _piece_by_piece(network, rows, components(lg_gain, "weak"), common)
    if network.has_zero_gains:
        noiseless = _component_by_component(network, rows, lg_gain, lg_mean_power)
    else:
        lg_root, lg_power = quick or perron(lg_gain, lg_mean_power)
        noiseless = _Powers(lg_power, -lg_root, True)
    return _with_noise(network, rows, lg_gain, noiseless, common) if network.noisy else noiseless


def _lg_gain_matrix(network: Network, rows: Ints) -> Floats:
    """Return lg F, which is +∞ between two copies of one link."""
    lg_gain = np.empty((len(rows), len(rows)))
    for low in range(0, len(rows), _STRIP_ROWS):
        victims = rows[low : low + _STRIP_ROWS, None]
        strip = network.propagation.lg_relative_gain(rows, victims)
        lg_gain[low : low + _STRIP_ROWS] = np.where(rows == victims, np.inf, strip)
    np.fill_diagonal(lg_gain, -np.inf)
    return lg_gain


def _quick_perron(network: Network, rows: Ints, lg_start: Floats) -> tuple[float, Floats] | None:
    """Return what `perron` would give for a slot of many links, if plain floats can find it."""
    matrix = affectance_matrix(network, rows, lg_start) if len(rows) > _MANY_LINKS else None
    if matrix is None or (found := arnoldi(matrix)) is None:
        return None
    lg_power = lg_start + found[1]
    return found[0], lg_power - lg_power.max()


def _component_by_component(network: Network, rows: Ints, lg_gain: Floats, lg_start: Floats) -> _Powers:
    """Find powers as if there were no noise, where some gains may be zero. See `reducible`."""
    parts = components(lg_gain, "strong")
    lg_power, lg_common, is_best = np.zeros(len(rows)), math.inf, True
    for part in parts:
        if len(part) > MATRIX_LINKS:  # so there is no noise
            lg_power[part], lg_reached, _ = _iterated(network, rows[part])
            lg_common, is_best = min(lg_common, lg_reached), False
        elif len(part) > 1:
            lg_root, lg_power[part] = perron(lg_gain[np.ix_(part, part)], lg_start[part])
            lg_common, is_best = min(lg_common, -lg_root), is_best and len(part) <= MAX_PLUS_SIZE
    if len(parts) > 1:
        lg_power = combined_powers(lg_gain, parts, lg_power, network.beta)
    return _Powers(lg_power, lg_common, is_best)


def _piece_by_piece(network: Network, rows: Ints, pieces: list[Ints], common: bool) -> _Powers | Clash:
    """Find the powers of a large slot that may fall into pieces which do not hear each other at all."""
    if len(pieces) == 1:
        return _iterated(network, rows)
    lg_power, lg_common, is_best = np.empty(len(rows)), math.inf, True
    for piece in pieces:
        found = _find_powers(network, rows[piece], common)
        if isinstance(found, Clash):
            return found
        lg_power[piece] = found.lg_power
        lg_common, is_best = min(lg_common, found.lg_common), is_best and found.is_best
    return _Powers(lg_power, lg_common, is_best)


def _with_noise(network: Network, rows: Ints, lg_gain: Floats, noiseless: _Powers, common: bool) -> _Powers:
    """Return the least powers that reach β, or if there are none, those of the best common SINR."""
    least = _least_powers(network, rows, lg_gain, -noiseless.lg_common)
    at_beta = least(math.log2(network.beta))
    if at_beta is not None and not passes(network, lg_sinr(network, rows, at_beta)).all():
        at_beta = None
    if at_beta is not None and not common:
        return _attained(network, rows, at_beta, noiseless.is_best)

    # Bisect for the best common SINR: the highest target whose least powers still fit under P_max.
    best = noiseless.lg_power + network.lg_max_power
    low = float(lg_sinr(network, rows, best).min())
    high = min(noiseless.lg_common, network.lg_max_power - float(network.row_lg_noise[rows].max()))
    for _ in range(80):
        if high - low < 1e-12:
            break
        middle = (low + high) / 2
        powers = least(middle)
        low, high, best = (low, middle, best) if powers is None else (middle, high, powers)
    found = _attained(network, rows, best, noiseless.is_best)
    return found if at_beta is None else found._replace(lg_power=at_beta)


def _least_powers(
    network: Network, rows: Ints, lg_gain: Floats, lg_root: float
) -> Callable[[float], Floats | None]:
    """A function from lg t to lg (I − tF)⁻¹ tN/G_vv, the least powers for an SINR of t, if they fit P_max."""
    # A linear solver is accurate only relative to the largest unknown. So each power is measured in
    # a unit near its own answer, found by raising it to meet its strongest interferer.
    lg_unit = network.row_lg_noise[rows]
    for _ in rows:
        raised = np.maximum(lg_unit, (lg_gain + lg_unit).max(axis=1) + min(-lg_root, math.log2(network.beta)))
        settled, lg_unit = (raised - lg_unit).max() < 1, raised
        if settled:
            break
    lg_matrix = balanced(lg_gain, lg_unit)
    lg_noise = network.row_lg_noise[rows] - lg_unit

    def least(lg_target: float) -> Floats | None:
        if lg_target + lg_root > -1e-12:
            return None
        system = np.eye(len(rows)) - exp2(lg_matrix + lg_target)
        try:
            scaled = np.linalg.solve(system, exp2(np.maximum(lg_noise - lg_noise.max(), -900)))
        except np.linalg.LinAlgError:  # the powers along a chain of one-way gains are past any float
            return None
        if not (scaled > 0).all():
            return None
        powers = np.log2(scaled) + lg_noise.max() + lg_target + lg_unit
        return powers if powers.max() <= network.lg_max_power else None

    return least


def scaled_down_powers(network: Network, rows: Ints, lg_power: Floats) -> Floats:
    """These powers, turned down by one common factor until the weakest link just reaches β.

    Without noise, or if a link fails already, they stay. A lone link gets its least power, βN/G_vv.
    """
    if not network.noisy or not len(rows):
        return lg_power
    spare = 1 / network.beta - exp2(-lg_sinr(network, rows, lg_power))
    if not (spare > 0).all():
        return lg_power
    # Interference keeps its ratio to the signal, and only the noise's share grows.
    lg_noise = network.row_lg_noise[rows] - lg_power
    return lg_power + (lg_noise - np.logaddexp2(lg_noise, np.log2(spare))).max()


def _attained(network: Network, rows: Ints, lg_power: Floats, is_best: bool) -> _Powers:
    """Return these powers with the worst SINR that they give."""
    return _Powers(lg_power, float(lg_sinr(network, rows, lg_power).min(initial=math.inf)), is_best)


def _turned_down(network: Network, rows: Ints, lg_power: Floats, is_best: bool) -> _Powers:
    """Return the common SINR of these loud powers, with the quietest multiple of them that reaches β."""
    return _attained(network, rows, lg_power, is_best)._replace(
        lg_power=scaled_down_powers(network, rows, lg_power)
    )


def _iterated(network: Network, rows: Ints) -> _Powers:
    """Even out the SINRs step by step. Each step takes quadratic time, and the best powers may be missed."""
    lg_start = network.row_lg_power[rows] + (network.lg_max_power - network.row_lg_power[rows].max())
    lg_power, matrix = lg_start, affectance_matrix(network, rows, lg_start)
    for _ in range(3 * _SWEEPS):
        if matrix is None:
            sinr = lg_sinr(network, rows, lg_power)
        else:
            factor = exp2(lg_power - lg_start)
            sinr = -np.logaddexp2(lg(matrix @ factor / factor), network.row_lg_noise[rows] - lg_power)
        if not np.isfinite(sinr).all() or np.ptp(sinr) < 1e-6:
            break
        lg_power = _equalised(network, lg_power, sinr)
    return _turned_down(network, rows, lg_power, is_best=False)


def _equalised(network: Network, lg_power: Floats, sinr: Floats) -> Floats:
    """Move each power halfway to what would even out the SINRs."""
    moved = lg_power - sinr / 2
    return moved + (network.lg_max_power - moved.max())


def _proved_infeasible(network: Network, rows: Ints, lg_power: Floats, sinr: Floats) -> bool:
    """Look for a proof that no powers serve these links, given powers that fail and their SINRs.

    If every link of a subset fails when the subset sends alone, with its strongest sender at P_max,
    then no powers serve the subset (Collatz–Wielandt).
    """
    if _fails_nearby(network, rows, rows[np.argmin(sinr)]):
        return True
    for _ in range(_SWEEPS):
        failing = ~passes(network, sinr)
        if not failing.any():
            return False
        rows, lg_power = rows[failing], lg_power[failing]
        sinr = lg_sinr(network, rows, lg_power + (network.lg_max_power - lg_power.max()))
        if not passes(network, sinr).any():
            return True
    return False


def slot_control(network: Network, rows: Ints) -> Control:
    """Find powers for one slot that keep the margin, or if none are found, that come as near as they can."""
    found = control(network.target, rows, common=False)
    if found.feasible or network.target is network:
        return found
    if passes(network, lg_sinr(network, rows, found.lg_power)).all():
        return found
    return control(network, rows, common=False)  # a proof for β times the margin says nothing about β


def is_feasible(network: Network, copies: Ints) -> bool:
    """Return whether these copies can share a slot under the network's power. Undecided counts as no."""
    rows = network.row[copies]
    # A slot that is far too crowded fails round any link, which spares the sum over every pair.
    if network.control and len(rows) > MATRIX_LINKS and _fails_nearby(network, rows, rows[0]):
        return False
    lg_power = network.row_lg_power[rows]
    for _ in range(_SWEEPS if network.control else 1):
        sinr = lg_sinr(network, rows, lg_power)
        passing = passes(network, sinr)
        if passing.all():
            return True
        if np.isneginf(sinr).any() or not (network.control and (passing.any() or network.noisy)):
            return False  # without noise, if some powers fail at every link, all do (Collatz–Wielandt)
        if len(rows) > _MANY_LINKS and _fails_nearby(network, rows, rows[np.argmin(sinr)]):
            return False
        if np.isposinf(sinr).any():
            break  # evening would turn off a link that hears nothing
        lg_power = _equalised(network, lg_power, sinr)
    return control(network, rows, common=False).feasible


def _fails_nearby(network: Network, rows: Ints, row: int) -> bool:
    """Return whether no powers serve even this link and its strongest interferers, when they send alone."""
    others = rows[rows != row]
    if len(others) < len(rows) - 1:
        return True  # the link is in the slot twice
    loudest_first = np.argsort(-network.propagation.lg_relative_gain(others, np.array(row)))
    near = np.append(others[loudest_first[:_NEIGHBOURS]], row)
    found = _find_powers(network, near, common=False)
    return isinstance(found, Clash) or (found.is_best and found.lg_common < math.log2(network.beta) - 1e-6)
