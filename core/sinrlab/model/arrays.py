"""Names for the array types, a sort that ignores rounding, and the way hot loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from sinrlab.compiling.loops import Loop

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])


def falling_order(lg_values: Floats) -> Ints:
    """Return the indices by falling value. Values that differ only by rounding stay in input order.

    The values are given by their logarithms, and a ratio within about a billionth of 1 is a tie.

    >>> falling_order(np.array([0.3, 0.1 + 0.2, 5.0])).tolist()
    [2, 0, 1]
    """
    order = np.argsort(-lg_values, kind="stable")
    falls = lg_values[order[1:]] < lg_values[order[:-1]] - 1e-9
    tie_number = np.cumsum(np.append(0, falls))[: len(order)]
    return order[np.lexsort((order, tie_number))]


def compiled(function: Function, **options: Any) -> Function:
    """Compile with Numba on first use: cached on disk, GIL released, sums vectorised, infinities kept."""
    usual = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "nsz"}}
    return cast(Function, Loop(function, usual | options))
