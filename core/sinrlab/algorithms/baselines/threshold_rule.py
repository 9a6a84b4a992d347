"""What the baselines share: keep each link whose loads with those kept so far are under a threshold."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sinrlab.algorithms.kernels.compiling import inlined, nonallocating
from sinrlab.algorithms.kernels.fill import slot_by_slot
from sinrlab.algorithms.kernels.loads import Loads, load_on, renumbered, z_order
from sinrlab.model.arrays import Bools, Ints
from sinrlab.model.network import Network
from sinrlab.model.powers import power_name

_REGION_SIZE = 32  # copies


class ThresholdRule(NamedTuple):
    """A rule that keeps a link v by what it exchanges with the links w kept so far, all no longer than v.

    It refuses v if a load on some w in `outward` reaches `guard`, or if the loads on v in
    `inward`, plus `share` times those on the w, add up to more than `limit`.
    """

    outward: Loads
    inward: Loads
    guard: float
    share: float
    limit: float


def apply_rule(network: Network, rule: ThresholdRule) -> list[Ints]:
    """The slots that answer the network's problem, each in inductive order."""
    order = network.order  # the loop numbers the copies in this order, and so reads its memory in sequence
    number, z_place = np.argsort(order), np.argsort(z_order(rule.outward))[order]
    local = rule._replace(outward=renumbered(rule.outward, order), inward=renumbered(rule.inward, order))

    def fill(offered: Ints, kept: Bools) -> Iterator[None]:
        likely_blockers = np.full(network.n // _REGION_SIZE + 1, -1, np.int64)
        _select(local, z_place, number[offered], kept, np.empty_like(offered), likely_blockers)
        yield None

    whole = network.objective.serves_all or network.objective.weighted
    stream = slot_by_slot(network, order, fill, whole)
    return for_objective(network, [slot for slot in stream if slot is not None])


def for_objective(network: Network, slots: list[Ints]) -> list[Ints]:
    """The baselines know no weights, so weighted capacity takes the heaviest slot of their schedule."""
    if network.objective.weighted:
        return [max(slots, key=lambda slot: network.value([slot]))]
    return slots


def outside_model(network: Network, *powers: str) -> tuple[str, ...]:
    """A note, if the network is not one that the rule was made for. `powers` are those it allows."""
    departures = []
    if network.power not in powers:
        departures.append(power_name(network.power))
    if network.noisy:
        departures.append("noise")
    if network.bidirectional:
        departures.append("bidirectional links")
    if not network.propagation.power_law:
        departures.append(network.propagation.title)
    if not departures:
        return ()
    name = network.settings.algorithm
    model = f"{power_name(powers[0])}, one-directional links and no noise"
    model = model if network.propagation.power_law else f"the power law, {model}"
    return (f"The rule of {name} assumes {model}. With {' and '.join(departures)} its slots may fail.",)


@nonallocating
def _select(
    rule: ThresholdRule, z_place: Ints, offered: Ints, kept: Bools, members: Ints, likely_blockers: Ints
) -> None:
    """Mark the copies that the rule keeps. `members` stays sorted by `z_place`, the place in Z order.

    Most refusals take a few terms. Each region, a run of copies in Z order, has a likely blocker: the member
    that weighed most in the last sum made there, or −1. The sum starts with it, and then runs outwards
    from the newcomer, one member from each side in turn. A link is kept only after all of them.
    """
    size = 0
    for at in range(len(offered)):
        v = offered[at]
        region = z_place[v] // _REGION_SIZE
        blocker = likely_blockers[region]
        total = heaviest = _term(rule, v, blocker) if blocker >= 0 else 0.0
        if not total <= rule.limit:
            continue
        place, span = 0, size  # binary search for v's place among the members
        while span:
            half = span // 2
            place += (span - half) * (z_place[members[place + half]] < z_place[v])
            span = half
        for step in range(size):
            # The places place, place − 1, place + 1, place − 2, …, wrapping round at both ends.
            i = place + step // 2 if step % 2 == 0 else place - 1 - step // 2
            w = members[i - size if i >= size else i + size if i < 0 else i]
            term = _term(rule, v, w) if w != blocker else 0.0
            if term > heaviest:
                heaviest, likely_blockers[region] = term, w
            total += term
            if not total <= rule.limit:
                break
        else:  # the whole sum is within the limit, so v is inserted
            for i in range(size, place, -1):
                members[i] = members[i - 1]
            members[place], kept[at], likely_blockers[region] = v, True, v
            size += 1


@inlined
def _term(rule: ThresholdRule, v: int, w: int) -> float:
    """What the member w adds to the sum of the newcomer v. It is infinite if the guard refuses v."""
    outward = load_on(rule.outward, v, w)
    return load_on(rule.inward, w, v) + rule.share * outward if outward < rule.guard else np.inf
