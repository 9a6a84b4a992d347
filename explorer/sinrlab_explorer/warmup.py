"""Compile the hot loops, or load them from Numba's cache, before anyone waits for them."""

from functools import cache

from sinrlab import generate, inductiveness, solve
from sinrlab.solving.registry import IMPROVER, PROVER


@cache
def compile_gestures() -> None:
    """What an edit needs."""
    solve(generate("uniform", 12), separation="fitted", beta=2)


def gestures_compiled() -> bool:
    return compile_gestures.cache_info().currsize > 0


def compile_selection() -> None:
    """What the first click on a link would otherwise wait for."""
    inductiveness(generate("equal", 6, side=40))


def compile_solvers() -> None:
    """The above, and what first fit and the verdict's best found and bound need."""
    compile_gestures()
    links = generate("uniform", 14, side=40)
    for algorithm in (IMPROVER.name, PROVER.name):
        solve(links, algorithm=algorithm, beta=2, time_limit=0.05)
    compile_selection()


def draw_sample() -> None:
    """All that solving and drawing after an edit needs."""
    from sinrlab_explorer.canvas.pictures import kept_plot, pictures
    from sinrlab_explorer.document.samples import opening_document
    from sinrlab_explorer.state.session import Session

    compile_selection()
    session = Session(opening_document())
    session.solve()
    for place, (name, study) in pictures(session, session.study()).items():
        kept_plot(place, name, study, session.screen(place))
