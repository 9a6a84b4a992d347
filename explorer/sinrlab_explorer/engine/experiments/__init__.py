"""The pages that run many solves: Compare, Sweep and Hunt.

Each module has a `panel`, the `chart` that takes the plane's place once it has results, and its `EDITS`.
"""

from sinrlab_explorer.engine.experiments import compare, hunt, sweep
from sinrlab_explorer.engine.panels.html import Html, muted, tag
from sinrlab_explorer.engine.session import Session, needs_full_program
from sinrlab_explorer.figures.gallery import Subject

PAGES = {"compare": compare, "sweep": sweep, "hunt": hunt}

EDITS = compare.EDITS | sweep.EDITS | hunt.EDITS


def chart(session: Session, page: str) -> Subject | None:
    """Return what this page has to draw. The screen and the export both take it from here."""
    return PAGES[page].chart(session) if page in PAGES else None


def panel(session: Session, page: str) -> Html | None:
    """Return the side panel of this page, if it is an experiment."""
    if page in ("sweep", "table") and not session.host.is_full_program:
        return tag("div", muted(needs_full_program(f"The {page}")), class_="sl-block")
    if page not in PAGES:
        return None
    return tag("div", *PAGES[page].panel(session), class_="sl-block", data_key=page)
