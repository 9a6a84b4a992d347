"""A feasible set that grows one link at a time, and the links that can still join it.

A state is a pair (gain, need) in the sense of `Pairs`. Under an oblivious power a newcomer adds to
everyone's need. Under control it is eliminated from the linear system of the least powers (a Schur
complement), so that the candidates face the same kind of system again. Only positive terms are added,
which keeps every entry accurate.
"""

from typing import NamedTuple

import numpy as np

from sinrlab.graphs.pairs import Pairs
from sinrlab.model.arrays import Bools, Floats, Ints, compiled
from sinrlab.model.geometry import exp2
from sinrlab.model.network import Network

# If no gain is under 2^-400, one over 2^400 is a conflict whatever its size, and no product overflows.
_NARROW_LG = 400


class Rules(NamedTuple):
    """The state of the empty set. `wide`: it is kept in logarithms, as floats cannot hold it."""

    gain: Floats
    need: Floats
    control: bool
    noisy: bool
    wide: bool


class States(NamedTuple):
    """Numbered states, as ``gains[state]`` and ``needs[state]``. Without control all share gains[0]."""

    gains: Floats
    needs: Floats
    control: bool
    noisy: bool
    wide: bool


def max_links(network: Network) -> int:
    """The size of the largest Rules that are searched. Control keeps a matrix for each level."""
    return 256 if network.control else 512


def rules_of(pairs: Pairs, copies: Ints) -> Rules:
    """Return the state of the empty set among these copies, in plain floats if those are safe."""
    network = pairs.network
    lg_gain, lg_need = pairs.lg_gain(copies, copies), pairs.lg_need[copies]
    if network.control and _needs_logarithms(network, lg_gain, lg_need):
        # These stand for 0 and ∞. No sum of true gains comes near them, and ∞ − ∞ is avoided.
        return Rules(lg_gain.clip(-1e18, 1e15), lg_need.clip(-1e18, 0), True, network.noisy, True)
    gain = exp2(np.minimum(lg_gain, _NARROW_LG + 1))
    return Rules(gain, exp2(np.minimum(lg_need, 0)), network.control, network.noisy, False)


def _needs_logarithms(network: Network, lg_gain: Floats, lg_need: Floats) -> bool:
    """Return whether the products of gains that power control forms could overflow or underflow."""
    if min(lg[np.isfinite(lg)].min(initial=0) for lg in (lg_gain, lg_need)) < -_NARROW_LG:
        return True
    if not network.has_zero_gains:
        return False
    # With no gain back, a chain of links stays feasible however large the product of its gains becomes.
    lg_largest_chain = lg_gain.max(axis=1, where=np.isfinite(lg_gain), initial=0).sum()
    return bool(lg_largest_chain > _NARROW_LG)


def states_of(rules: Rules, count: int) -> States:
    """Room for the gains and needs of `count` states, the first being the empty set's."""
    n = len(rules.need)
    gains, needs = np.empty((count if rules.control else 1, n, n)), np.empty((count, n))
    gains[0], needs[0] = rules.gain, rules.need
    return States(gains, needs, rules.control, rules.noisy, rules.wide)


@compiled
def _plus_product(a: float, b: float, c: float, wide: bool) -> float:
    """a + b·c."""
    if wide:
        return max(a, b + c) + np.log2(1 + 2.0 ** -abs(a - (b + c)))
    return a + b * c


@compiled
def join(states: States, old: int, new: int, members: Ints, candidates: Ints, kept: Ints) -> int:
    """Make state `new` from state `old`, whose set gains the last of `members`. They may be the same state.

    The candidates that still fit go to `kept` in order. Returns their number.
    """
    gains, needs, control, noisy, wide = states
    v, count = members[len(members) - 1], 0
    needs[new, v] = needs[old, v]
    if not control:
        # Powers are fixed, so a need is a link's total load. Add the newcomer's share to each. A candidate
        # stays if its own load is at most 1, and it would push no member's load past 1.
        for u in members[: len(members) - 1]:
            needs[new, u] = needs[old, u] + gains[0, u, v]
        for c in candidates:
            needs[new, c] = needs[old, c] + gains[0, c, v]
            fits, at = needs[new, c] <= 1, len(members) - 1
            while fits and at >= 0:
                fits = needs[new, members[at]] + gains[0, members[at], c] <= 1
                at -= 1
            kept[count] = c
            count += fits
        return count

    # Under control, substitute p_v = need_v + Σ gain[v, c] · p_c into every other link's inequality.
    one = 0.0 if wide else 1.0
    if noisy:  # the members' powers matter only through their limit
        for u in members[: len(members) - 1]:
            via = gains[old, u, v]
            needs[new, u] = _plus_product(needs[old, u], via, needs[old, v], wide)
            for c in candidates:
                gains[new, u, c] = _plus_product(gains[old, u, c], via, gains[old, v, c], wide)
        for c in candidates:
            gains[new, v, c] = gains[old, v, c]
    for c in candidates:
        via = gains[old, c, v]
        # c disturbs v, which must then send louder and so disturbs c. That loop must have a gain under 1.
        rest = 1 - (2.0 ** (via + gains[old, v, c]) if wide else via * gains[old, v, c])
        if rest <= 0:
            continue
        need = _plus_product(needs[old, c], via, needs[old, v], wide)
        need = need - np.log2(rest) if wide else need / rest
        # `need` is now c's least power. Neither it, nor the power that it forces on a member, may pass P_max.
        fits, at = need <= one, len(members) - 1 if noisy else -1
        while fits and at >= 0:
            fits = _plus_product(needs[new, members[at]], gains[new, members[at], c], need, wide) <= one
            at -= 1
        needs[new, c], kept[count] = need, c
        count += fits
    # Between the candidates that are left, add the interference that passes by way of v.
    for c in kept[:count]:
        via = gains[old, c, v]
        if wide:
            lg_rest = np.log2(1 - 2.0 ** (via + gains[old, v, c]))
            for d in kept[:count]:
                gains[new, c, d] = _plus_product(gains[old, c, d], via, gains[old, v, d], wide) - lg_rest
        else:
            scale = 1 / (1 - via * gains[old, v, c])
            for d in kept[:count]:
                gains[new, c, d] = (gains[old, c, d] + via * gains[old, v, d]) * scale
    return count


@compiled
def clashes(
    states: States, state: int, members: Ints, candidates: Ints, weight: Floats, out: tuple[Bools, Floats]
) -> None:
    """Write which pairs of candidates cannot both join, and an estimate of the weight that each excludes."""
    gains, needs, control, _, wide = states
    clash, excluded = out
    for i in range(len(candidates)):
        c = candidates[i]
        excluded[c] = 0.0
        mine = needs[state, c]
        for d in candidates[:i]:
            theirs = needs[state, d]
            # `coupling` is over 1 exactly when c and d cannot both join.
            if not control:
                coupling = max(gains[0, c, d] / max(1 - mine, 1e-30), gains[0, d, c] / max(1 - theirs, 1e-30))
            elif wide:
                coupling = 2.0 ** (gains[state, c, d] + gains[state, d, c])
            else:
                there, back = gains[state, c, d], gains[state, d, c]
                coupling = there * back + max(mine + there * theirs, theirs + back * mine)
            clash[c, d] = clash[d, c] = coupling > 1
            if control:
                coupling = np.sqrt(coupling)
            excluded[c] += min(coupling, 1.0) * weight[d]
            excluded[d] += min(coupling, 1.0) * weight[c]
    if control:
        return
    # With fixed powers, two candidates also clash if together they would overload a member.
    for u in members:
        room = 1 - needs[state, u]
        for c in candidates:
            excluded[c] += gains[0, u, c] / max(room, 1e-30) * weight[u]
            if 2 * gains[0, u, c] > room:
                for d in candidates:
                    if gains[0, u, c] + gains[0, u, d] > room:
                        clash[c, d] = clash[d, c] = True


def greedy_sets(rules: Rules, orders: Ints) -> Bools:
    """For each row of `orders`, the set that takes every link that fits when its turn comes."""
    chosen = np.zeros((len(orders), len(rules.need)), np.bool_)
    _greedy(states_of(rules, 2), np.array(orders, order="C"), np.empty(len(rules.need), np.int64), chosen)
    return chosen


@compiled
def _greedy(states: States, orders: Ints, members: Ints, chosen: Bools) -> None:
    """For each order, take its first link, drop the links that no longer fit, and repeat."""
    for row in range(len(orders)):
        order, size = orders[row], 0
        count = len(order)
        while count:
            members[size] = order[0]
            chosen[row, order[0]] = True
            size += 1
            count = join(states, min(size - 1, 1), min(size, 1), members[:size], order[1:count], order)
