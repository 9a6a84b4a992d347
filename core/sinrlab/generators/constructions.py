"""The paper's constructions, and other instances with a known optimum."""

import math
from itertools import accumulate

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings


def grid(n: int, spacing: float = 4) -> Instance:
    """Unit links on a square grid (Remark 3.2): for α ≤ 2 their interference grows without bound."""
    senders = spacing * np.column_stack(np.divmod(np.arange(n), math.isqrt(max(n, 1) - 1) + 1)[::-1])
    return Instance(senders, senders + np.array([1.0, 0.0]))


def nested(n: int) -> Instance:
    """Links from −4^i to +4^i on the line: n slots under uniform or linear power, few under mean."""
    if n > 400:
        raise InputError(f"Nested lengths grow fourfold, so the limit is 400 links; got {n:,}.")
    reach = 4.0 ** np.arange(n)
    return Instance(-reach, reach, metric="line", settings=Settings(beta=2))


def _barrier_ends(n: int, growth: float) -> tuple[list[int], list[int]]:
    if growth != int(growth) or growth < 2:
        raise InputError(f"The growth t must be a whole number from 2; got {growth:g}.")
    most = int(math.log(limits.EXACT_BITS * 0.75, growth))
    if n > most:
        raise InputError(f"With t = {growth:g}, a copy can have at most {most} links; got {n:,}.")
    lengths = [1 << int(growth) ** i for i in range(n + 1)]
    receivers = list(accumulate(lengths))[:n]
    return [end - length for end, length in zip(receivers, lengths[1:], strict=True)], receivers


def _on_line(senders: list[int], receivers: list[int], ids: list[str]) -> Instance:
    ends = np.array([senders, receivers], dtype=object)
    return Instance(
        ends[0], ends[1], ids=ids, metric="line", settings=Settings(beta=1, algorithm="first-fit")
    )


def barrier(n: int, growth: float = 4) -> Instance:
    """Theorem 4.13, ℓ_i = 2^(t^i): a slot each under uniform and mean power."""
    return _on_line(*_barrier_ends(n, growth), [str(i + 1) for i in range(n)])


def barrier_reversed(n: int, growth: float = 4) -> Instance:
    """Theorem 4.13 with the ends swapped: a slot each under mean and linear power."""
    senders, receivers = _barrier_ends(n, growth)
    return _on_line(receivers, senders, [str(i + 1) for i in range(n)])


def barrier_combined(n: int, growth: float = 4) -> Instance:
    """Both copies of Theorem 4.13, n links each: hard for uniform, mean and linear power."""
    senders, receivers = _barrier_ends(n, growth)
    # The copies can share a slot only if they lie far apart compared with the spread of their powers,
    # which is the longest link over the shortest. A wider gap would only lengthen the coordinates.
    offset = 1 << (int(growth) ** n + 16)
    return _on_line(
        senders + [end + offset for end in receivers],
        receivers + [end + offset for end in senders],
        [f"{copy}{i + 1}" for copy in "fr" for i in range(n)],
    )
