"""Compilation for small kernels that are called millions of times."""

from sinrlab.model.arrays import Function, compiled


def lean(function: Function) -> Function:
    """`compiled` without Numba's reference counting, for a function that makes no arrays, nor do its callees.

    Counting each array of a named tuple in and out costs more than the work of a short call.
    """
    kernel = compiled(function)
    getattr(kernel, "targetoptions", {})["_nrt"] = False
    return kernel


def inlined(function: Function) -> Function:
    """`lean`, and copied into each caller."""
    kernel = lean(function)
    getattr(kernel, "targetoptions", {})["forceinline"] = True
    return kernel
