"""Wireless link scheduling with power control in the SINR model.

The names in `__all__` are the public interface; the modules behind them may change.
"""

from sinrlab.analysis.affectances import affectance
from sinrlab.analysis.comparison import compare
from sinrlab.analysis.hunting.run import hunt
from sinrlab.analysis.inductiveness import inductiveness
from sinrlab.analysis.iteration import iterate_powers
from sinrlab.analysis.networks import graph
from sinrlab.analysis.proposition import solve_inductive
from sinrlab.analysis.shrinking import shrink
from sinrlab.analysis.sweeps import sweep
from sinrlab.errors import InputError
from sinrlab.files.reader import read
from sinrlab.files.schedule_reader import read_schedule
from sinrlab.files.writer import write
from sinrlab.generators import generate
from sinrlab.model.instance import Instance
from sinrlab.model.metrics import distance_table
from sinrlab.model.settings import Settings
from sinrlab.model.slot import Slot
from sinrlab.solving.checking import check, examine
from sinrlab.solving.result import Result
from sinrlab.solving.solve import solve

__all__ = [
    "InputError",
    "Instance",
    "Result",
    "Settings",
    "Slot",
    "affectance",
    "check",
    "compare",
    "distance_table",
    "examine",
    "generate",
    "graph",
    "hunt",
    "inductiveness",
    "iterate_powers",
    "read",
    "read_schedule",
    "shrink",
    "solve",
    "solve_inductive",
    "sweep",
    "write",
]
