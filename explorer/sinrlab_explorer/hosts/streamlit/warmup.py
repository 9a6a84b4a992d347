"""Compile the hot loops, or load them from Numba's cache, before anyone waits for them."""

from sinrlab import generate, inductiveness, solve
from sinrlab.solving.registry import IMPROVER, PROVER


def compile_for_edits() -> None:
    """Compile what an edit and a click on a link need."""
    solve(generate("uniform", 12), separation="fitted", beta=2)
    inductiveness(generate("equal", 6, side=40))


def compile_solvers() -> None:
    """Compile that, and also first fit and the search for the best answer and bound."""
    compile_for_edits()
    links = generate("uniform", 14, side=40)
    for algorithm in (IMPROVER.name, PROVER.name):
        solve(links, algorithm=algorithm, beta=2, time_limit=0.05)
