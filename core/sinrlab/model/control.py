"""Power control: the best powers for one slot, or the reason that none work."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from sinrlab.model.affectances import affectance_matrix
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.feasibility import lg_sinr, passes
from sinrlab.model.geometry import exp2, lg
from sinrlab.model.network import Network
from sinrlab.model.perron import arnoldi, balanced, perron
from sinrlab.model.units import shown_apart

MATRIX_LINKS = 2_000
"""Larger slots are balanced by iteration: the powers are checked, but may not be the very best."""

_SWEEPS = 10
_MANY_LINKS = 250  # in a slot: past this, the shortcuts below save time
_NEIGHBOURS = 48


@dataclass(frozen=True)
class Control:
    """Powers for a slot. `lg_common` is lg of the best SINR that all its links can have at once."""

    feasible: bool
    lg_power: Floats
    lg_common: float
    reason: str


def control(network: Network, rows: Ints, common: bool = True) -> Control:
    """The best powers for the links of these instance rows. `feasible` comes from the check itself.

    Without noise these are the Perron vector of F[v, w] = G_wv / G_vv, and the common SINR is
    1/ρ(F). With noise they are the least powers that reach β, where those fit under P_max.
    `common=False` then skips the search for the best common SINR and reports the one attained.
    """
    oblivious = network.row_lg_power[rows]
    if len(rows) <= 1:
        return _turned_down(network, rows, np.full(len(rows), network.lg_max_power))
    if len(rows) > MATRIX_LINKS:
        return _turned_down(network, rows, _iterated(network, rows, oblivious), proven=False)
    mean_power = -network.propagation.lg_own_gain[rows] / 2
    quick = _quick_perron(network, rows, mean_power)
    if quick is not None and not network.noisy:
        return _verdict(network, rows, quick[1])
    lg_gain = network.lg_row_gain(rows, rows[:, None])
    lg_gain[rows == rows[:, None]] = np.inf
    np.fill_diagonal(lg_gain, -np.inf)
    if np.isposinf(lg_gain).any():
        v, w = (network.instance.ids[rows[at]] for at in np.argwhere(np.isposinf(lg_gain))[0])
        cause = f"link {w} sends from the very point where link {v} receives"
        if network.settings.one_radio:
            cause = f"links {w} and {v} share a node, which has one radio"
        cause = f"link {v} is in the slot twice" if v == w else cause
        return Control(False, oblivious, -math.inf, f"No powers work: {cause}.")
    lg_root, lg_power = quick or perron(lg_gain, mean_power)
    if not network.noisy:
        return _verdict(network, rows, lg_power)

    least = _least_powers(network, rows, lg_gain, lg_root)
    at_beta = least(math.log2(network.beta))
    if at_beta is not None and not passes(network, lg_sinr(network, rows, at_beta)).all():
        at_beta = None
    if at_beta is not None and not common:
        return _verdict(network, rows, at_beta)

    # Bisect for the best common SINR: the highest target whose least powers still fit under P_max.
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


def _quick_perron(network: Network, rows: Ints, lg_start: Floats) -> tuple[float, Floats] | None:
    """What `perron` would give for a slot of many links, if plain floats can find it."""
    matrix = affectance_matrix(network, rows, lg_start) if len(rows) > _MANY_LINKS else None
    if matrix is None or (found := arnoldi(matrix)) is None:
        return None
    lg_power = lg_start + found[1]
    return found[0], lg_power - lg_power.max()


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
        scaled = np.linalg.solve(system, exp2(np.maximum(lg_noise - lg_noise.max(), -900)))
        if not (scaled > 0).all():
            return None
        powers = np.log2(scaled) + lg_noise.max() + lg_target + lg_unit
        return powers if powers.max() <= network.lg_max_power else None

    return least


def lowered(network: Network, rows: Ints, lg_power: Floats) -> Floats:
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


def _turned_down(network: Network, rows: Ints, lg_power: Floats, proven: bool = True) -> Control:
    """The verdict on the loudest powers, handed back with the quietest of the same shape."""
    return replace(_verdict(network, rows, lg_power, proven), lg_power=lowered(network, rows, lg_power))


def _iterated(network: Network, rows: Ints, lg_power: Floats) -> Floats:
    lg_start, matrix = lg_power, affectance_matrix(network, rows, lg_power)
    for _ in range(3 * _SWEEPS):
        if matrix is None:
            sinr = lg_sinr(network, rows, lg_power)
        else:
            factor = exp2(lg_power - lg_start)
            sinr = -np.logaddexp2(lg(matrix @ factor / factor), network.row_lg_noise[rows] - lg_power)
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
    if not network.control:
        return network.row_lg_power[rows]
    return control(network.target, rows, common=False).lg_power


def is_feasible(network: Network, copies: Ints) -> bool:
    """Whether these copies can share a slot under the network's power."""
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
        lg_power = _evened(network, lg_power, sinr)
    return control(network, rows, common=False).feasible


def _fails_nearby(network: Network, rows: Ints, row: int) -> bool:
    """Whether no powers serve even this link and its strongest interferers, alone and without noise."""
    others = rows[rows != row]
    near = np.append(others[np.argsort(-network.lg_row_gain(others, np.array(row)))[:_NEIGHBOURS]], row)
    lg_gain = network.lg_row_gain(near, near[:, None])
    np.fill_diagonal(lg_gain, -np.inf)
    if len(others) < len(rows) - 1 or np.isposinf(lg_gain).any():
        return True  # the link is in the slot twice, or two of these can never share one
    lg_power = perron(lg_gain, -network.propagation.lg_own_gain[near] / 2)[1]
    lg_least_root = np.logaddexp2.reduce(balanced(lg_gain, lg_power), axis=1).min()  # Collatz–Wielandt
    return bool(lg_least_root + math.log2(network.beta) > 1e-6)
