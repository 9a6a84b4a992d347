"""Names for the array types, and the way hot loops are compiled."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from sinrlab.compiling.loops import Loop

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function, **options: Any) -> Function:
    """Compile with Numba on first use: cached on disk, GIL released, sums vectorised, infinities kept."""
    usual = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "nsz"}}
    return cast(Function, Loop(function, usual | options))
