"""Call a user's function on the links, and put its answer through the check."""

import dataclasses
import inspect
import time
from collections.abc import Mapping
from typing import Any

import numpy as np

from sinrlab.errors import InputError
from sinrlab.formatting import listed
from sinrlab.model.network import Network
from sinrlab.model.slot import Slot
from sinrlab.solving.checking import check
from sinrlab.solving.job import Job
from sinrlab.solving.own.calling import call_own
from sinrlab.solving.own.steps import StepRecorder
from sinrlab.solving.registry import usual_settings
from sinrlab.solving.result import Result
from sinrlab.solving.supplied import supplied
from sinrlab.user_code import Function, OwnAlgorithm

_SHAPE = "It must return the slots as lists of ids, such as [['a', 'b'], ['c']]."


class AlgorithmError(InputError):
    """A user's algorithm raised an exception, ran too long, or returned something that is not slots."""


def run_own(own: OwnAlgorithm, network: Network, job: Job) -> Result:
    """Call the user's function within the time limit, and return its checked answer.

    The function gets the links that are in range. Their settings name a built-in algorithm, so that it
    can call `solve` on them without calling itself.
    """
    whole = network.instance
    links = whole.take(np.unique(network.row)) if len(network.out_of_range) else whole
    links = links.replace(settings=network.settings.updated(algorithm=usual_settings(whole).algorithm))

    def call(function: Function) -> tuple[Any, StepRecorder]:
        recorder = StepRecorder(whole, function, job.traced)
        answer = function(links, step=recorder) if _takes_steps(function) else function(links)
        return list(answer) if inspect.isgenerator(answer) else answer, recorder

    began = time.perf_counter()
    answer, recorder = call_own(own, call, job.time_limit, job.stop, AlgorithmError)
    taken = time.perf_counter() - began
    result = dataclasses.replace(_checked(own, network, answer), supplied=False, seconds=taken)
    return dataclasses.replace(result, trace=recorder.trace(result)) if job.traced else result


def _takes_steps(function: Any) -> bool:
    try:
        return "step" in inspect.signature(function).parameters
    except (TypeError, ValueError):
        return False


def _checked(own: OwnAlgorithm, network: Network, answer: Any) -> Result:
    instance = network.instance.replace(settings=network.settings)
    try:
        slots, power_db = _slots_and_powers(answer, network)
        # An algorithm that picks its own powers is measured against the best of any powers.
        if power_db is None:
            power_db = supplied(instance, slots, None, {}).power_db  # those that `Slot` objects bring
        overrides: dict[str, Any] = {} if power_db is None else {"power": "control"}
        result = check(instance, slots, power_db, **overrides)
    except InputError as error:
        raise AlgorithmError(f"{own} returned {repr(answer)[:80]}. {error}") from None
    named = (str(link) for slot in slots for link in (slot.links if isinstance(slot, Slot) else slot))
    if unknown := [repr(link[:40]) for link in dict.fromkeys(named) if link not in instance.rows]:
        raise AlgorithmError(
            f"{own} returned ids that no link has: {listed(unknown)}. The ids are {listed(instance.ids)}."
        )
    return result


def _slots_and_powers(answer: Any, network: Network) -> tuple[list[Any], Any]:
    """Return the slots of an answer without the empty ones, and their powers in dB or None.

    The answer may be slots, a `Result`, a pair (slots, powers), or slots that map each id to its power.
    """
    if isinstance(answer, Result):
        return list(answer.slots), None
    if not _is_list(answer):
        raise InputError(_SHAPE)
    slots: list[Any] = [list(slot) if _is_list(slot) else slot for slot in answer]
    if len(slots) == 2 and all(_is_list(part) and len(part) and all(map(_is_list, part)) for part in slots):
        pairs = [(list(links), list(powers)) for links, powers in zip(*slots, strict=False)]
        if len(slots[0]) != len(slots[1]):
            raise InputError("The powers must line up with the slots: one list for each.")
        return [links for links, _ in pairs if links], [powers for links, powers in pairs if links]
    if slots and all(isinstance(slot, Mapping) for slot in slots):
        return [list(slot) for slot in slots if slot], [list(slot.values()) for slot in slots if slot]
    if not network.objective.serves_all and not any(_is_list(one) or isinstance(one, Slot) for one in slots):
        return [slots], None  # the one slot itself
    if not all(_is_list(slot) or isinstance(slot, Slot) for slot in slots):
        raise InputError(_SHAPE)
    return [slot for slot in slots if isinstance(slot, Slot) or slot], None


def _is_list(value: object) -> bool:
    return np.iterable(value) and not isinstance(value, str | bytes | Mapping)
