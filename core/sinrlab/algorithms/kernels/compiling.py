"""Compilation for small kernels that are called millions of times."""

from sinrlab.model.arrays import Function, compiled


def nonallocating(function: Function) -> Function:
    """`compiled` without reference counting. Neither the function nor its callees may make an array.

    Counting each array of a named tuple in and out costs more than the work of a short call.
    """
    return compiled(function, _nrt=False)


def inlined(function: Function) -> Function:
    """`nonallocating`, and copied into each caller."""
    return compiled(function, _nrt=False, forceinline=True)
