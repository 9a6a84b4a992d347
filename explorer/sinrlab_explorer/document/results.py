"""Whether a document's result can be played step by step, and what stands in where there is no result."""

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.model.network import Network
from sinrlab.model.settings import PAPERS_RADIO
from sinrlab.solving.registry import algorithm
from sinrlab.solving.result import Result
from sinrlab_explorer.document.document import Document


def can_play(document: Document) -> bool:
    return (
        document.view.schedule is None
        and algorithm(document.settings.algorithm, document.settings.problem).traced
        and 0 < int(document.instance.demands.sum()) <= limits.TRACED_COPIES
    )


def unsolved(instance: Instance) -> Result:
    """No slots, under a power that every instance allows, so that the links can still be drawn."""
    power = instance.settings.power
    may_fail = power in ("psi", "log") or (power == "given" and instance.power_db is None)
    plain = instance.settings.updated(power="mean" if may_fail else power)
    try:
        return Result(Network(instance, plain), (), 0)
    except InputError:  # the radio does not suit these links
        return Result(Network(instance, plain.updated(**PAPERS_RADIO, bidirectional=False)), (), 0)
