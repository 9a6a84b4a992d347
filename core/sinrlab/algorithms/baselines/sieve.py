"""What the baselines from the literature share."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sinrlab.algorithms.kernels.fill import peel
from sinrlab.algorithms.kernels.lean import lean
from sinrlab.algorithms.kernels.loads import Field, load_on
from sinrlab.model.arrays import Bools, Ints
from sinrlab.model.network import Network
from sinrlab.model.powers import power_name


class Sieve(NamedTuple):
    """A rule that keeps a link v by what it exchanges with the links w kept so far, all no longer than v.

    It refuses v if a load on some w in the field `outward` reaches `guard`, or if the loads on v in
    the field `inward`, plus `share` times those on the w, add up to more than `limit`.
    """

    outward: Field
    inward: Field
    guard: float
    share: float
    limit: float


def sieved(network: Network, sieve: Sieve) -> list[Ints]:
    """The slots that answer the network's problem, each in inductive order."""

    def fill(offered: Ints, kept: Bools) -> Iterator[None]:
        _sift(sieve, offered, kept, np.empty_like(offered))
        yield None

    stream = peel(network, network.order, fill, whole=network.problem != "capacity")
    return answering(network, [slot for slot in stream if slot is not None])


def answering(network: Network, slots: list[Ints]) -> list[Ints]:
    """The baselines know no weights, so weighted capacity takes the heaviest slot of their schedule."""
    if network.problem == "weighted":
        return [max(slots, key=lambda slot: network.value([slot]))]
    return slots


def outside_model(network: Network, name: str, *powers: str) -> tuple[str, ...]:
    """A note, if the network is not one that the rule was made for. `powers` are those it allows."""
    departures = [power_name(network.power)] * (network.power not in powers)
    departures += ["noise"] * network.noisy + ["bidirectional links"] * network.bidirectional
    if not departures:
        return ()
    model = f"{power_name(powers[0])}, one-directional links and no noise"
    return (f"The rule of {name} assumes {model}. With {' and '.join(departures)} its slots may fail.",)


@lean
def _sift(sieve: Sieve, offered: Ints, kept: Bools, members: Ints) -> None:
    size = 0
    for at in range(len(offered)):
        v, total, fits = offered[at], 0.0, True
        for i in range(size - 1, -1, -1):  # the longest weigh most, so they come first
            outward = load_on(sieve.outward, v, members[i])
            total += load_on(sieve.inward, members[i], v) + sieve.share * outward
            fits = outward < sieve.guard and total <= sieve.limit
            if not fits:
                break
        if fits:
            members[size], kept[at] = v, True
            size += 1
