"""Wireless link scheduling with power control in the SINR model.

The names in `__all__` are the public interface; the modules behind them may change.
"""

from sinrlab.algorithms.result import Result, Slot
from sinrlab.algorithms.solve import solve
from sinrlab.errors import InputError
from sinrlab.generators import generate
from sinrlab.model.instance import Instance
from sinrlab.model.metrics import distance_table
from sinrlab.model.settings import Settings

__all__ = ["InputError", "Instance", "Result", "Settings", "Slot", "distance_table", "generate", "solve"]
