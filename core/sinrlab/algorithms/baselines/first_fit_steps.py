"""The steps of a run of first fit.

The order and the slots record every decision: a link was refused by each slot before its own,
as that slot then stood. Only the numbers in the sentences are computed here.
"""

import math

import numpy as np

from sinrlab.algorithms.kernels.fill import Packer
from sinrlab.formatting import counted, shown, shown_apart, shown_lg
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.control import control
from sinrlab.solving.trace import MAX_REFUSAL_STEPS, Step, Trace

_SCHEDULE = (
    "for each link, longest first:",
    "  for each slot, in turn:",
    "    if an SINR would fall under β: skip",
    "    else: put the link there; stop",
    "  if none took it: open a new slot",
)
_CAPACITY = (
    "for each link, {} first:",
    "  try it with the links chosen",
    "  if an SINR falls under β: drop it",
)
_START, _REFUSE, _PLACE, _OPEN = 0, 2, 3, 4
_BLOCKERS_SHOWN = 3


def narrate(packer: Packer, order: Ints, slots: list[Ints]) -> Trace:
    """The trace of the run that turned `order` into `slots`."""
    network = packer.network
    schedule = network.objective.serves_all
    first = "longest" if schedule else "heaviest" if network.objective.weighted else "shortest"
    pseudocode = (_CAPACITY[0].format(first), *_CAPACITY[1:], "  else: choose it")
    opening = f"First fit takes {counted(network.n, 'link')}, {first} first"
    steps = [Step(_START, f"{opening}, and keeps every SINR at β = {shown(network.beta)} or more.")]
    slot_of = {copy: number for number, slot in enumerate(slots) for copy in slot.tolist()}
    filled: list[list[int]] = [[] for _ in slots]
    for v in order.tolist():
        name, row, number = network.name(v), int(network.row[v]), slot_of.get(v, 1)
        for refusing in range(min(number, MAX_REFUSAL_STEPS)):
            cause, blockers, drowned = _refusal(packer, filled[refusing], v)
            action = f"take slot {refusing + 1}" if schedule else "be chosen"
            rows = tuple(network.row[blockers].tolist())
            victim = None if drowned is None else int(network.row[drowned])
            steps.append(Step(_REFUSE, f"Link {name} cannot {action}: {cause}.", (row,), rows, victim=victim))
        if number > MAX_REFUSAL_STEPS:
            rest = (
                f"slots {MAX_REFUSAL_STEPS + 1} to {number}"
                if number > MAX_REFUSAL_STEPS + 1
                else f"slot {number}"
            )
            steps.append(Step(_REFUSE, f"Link {name} cannot take {rest} either.", (row,)))
        if v in slot_of:
            filled[number].append(v)
            opens = schedule and len(filled[number]) == 1
            action = f"{'opens' if opens else 'takes'} slot {number + 1}" if schedule else "is chosen"
            text = f"Link {name} {action}: {_slot_state(packer, filled[number])}."
            steps.append(Step(_OPEN if opens else _PLACE, text, (row,), put=((row, number),)))
    return Trace(_SCHEDULE if schedule else pseudocode, steps)


def _sinrs(packer: Packer, slot: Ints) -> tuple[Floats, Floats]:
    """lg SINR of each copy under the oblivious power, and lg of the affectances ``[source, victim]``."""
    network, lg_power = packer.network, packer.loads.lg_power[slot]
    terms = network.lg_gain(slot[:, None], slot) + (lg_power[:, None] - lg_power)
    noise = network.row_lg_noise[network.row[slot]] - lg_power
    return -np.logaddexp2(np.logaddexp2.reduce(terms, axis=0), noise), terms


def _refusal(packer: Packer, members: list[int], v: int) -> tuple[str, Ints, int | None]:
    """Why v cannot join, the members that matter most, and the copy whose SINR decides, if one does."""
    network, slot = packer.network, np.array([*members, v])
    twins = slot[:-1][network.row[members] == network.row[v]]
    if len(twins):
        return "another copy of it is there", twins, None
    lg_sinr, terms = _sinrs(packer, slot)
    touching = slot[np.isposinf(terms[-1]) | np.isposinf(terms[:, -1])]
    if len(touching):
        cause = f"it shares a point with link {network.name(touching[0])}, so an SINR would be 0"
        return cause, touching, None
    if network.control and packer.exact:
        powers = control(network, network.row[slot])
        if powers.feasible:  # along a chain of one-way gains, the ratios of powers can pass 1e308
            return "the powers that it needs are too far apart for first fit to work out", slot[:0], None
        best, beta = shown_apart(powers.lg_common, math.log2(network.beta))
        blockers = slot[np.argsort(-(terms[-1, :-1] + terms[:-1, -1]))[:_BLOCKERS_SHOWN]]
        return f"the best powers would give a common SINR of {best}, under β = {beta}", blockers, None
    victim = int(np.argmin(lg_sinr))
    worst, beta = shown_apart(lg_sinr[victim], math.log2(network.beta))
    if victim == len(members):
        blockers = slot[np.argsort(-terms[:-1, -1])[:_BLOCKERS_SHOWN]]
        return f"its own SINR would be {worst}, under β = {beta}", blockers, v
    cause = f"the SINR of link {network.name(slot[victim])} would fall to {worst}, under β = {beta}"
    return cause, slot[victim : victim + 1], int(slot[victim])


def _slot_state(packer: Packer, members: list[int]) -> str:
    """The slot's worst SINR once its last member has joined."""
    network, slot = packer.network, np.array(members)
    beta = f"β = {shown(network.beta)}"
    if len(slot) == 1 and not network.noisy:
        return "it is alone, so nothing interferes"
    if network.control and packer.exact:
        best = shown_lg(control(network, network.row[slot]).lg_common)
        return f"the best powers give a common SINR of {best}, and {beta}"
    lg_sinr = _sinrs(packer, slot)[0]
    victim = int(np.argmin(lg_sinr))
    return f"the worst SINR is {shown_lg(lg_sinr[victim])}, at link {network.name(slot[victim])}, and {beta}"
