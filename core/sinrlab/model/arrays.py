"""Names for the array types, and the way hot loops are compiled."""

from collections.abc import Callable
from functools import cache, wraps
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function) -> Function:
    """Compile with Numba: cached on disk, GIL released, sums vectorised, infinities kept."""
    import numba

    options = {"cache": True, "nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "nsz"}}
    return cast(Function, cast(Any, numba).njit(**options)(function))


def compiled_on_use(function: Function) -> Function:
    """As `compiled`, for a loop that only Python calls. Importing Numba then waits until it is needed."""
    loop = cache(lambda: compiled(function))
    return cast(Function, wraps(function)(lambda *arguments: loop()(*arguments)))
