"""Pictures of an edit that is still under the hand. They go over a direct line, as a rerun is too slow."""

import copy
import dataclasses
from typing import Any

from sinrlab.checkpoints import TooCostly, within
from sinrlab.compiling.loops import interpreted
from sinrlab_explorer.canvas.pictures import pictures
from sinrlab_explorer.figures.colouring import selected_colour
from sinrlab_explorer.figures.gallery import picture
from sinrlab_explorer.figures.renderers.to_html import legend_html
from sinrlab_explorer.figures.renderers.to_painter import strokes
from sinrlab_explorer.figures.sheet import compose
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.state import starting
from sinrlab_explorer.state.messages import previewed
from sinrlab_explorer.state.session import Session, Shown
from sinrlab_explorer.state.solver import Solver
from sinrlab_explorer.state.turns import PREVIEW, TURNS
from sinrlab_explorer.views.verdict import verdict

_MOST_SECONDS = 1.0


class Previews:
    """One line's previews. They are drawn from a copy of the session, which stays as it is."""

    def __init__(self) -> None:
        self._solver = Solver()
        self._shown: Shown | None = None
        self._sent: dict[str, Any] = {}

    def answer(self, session: Session, request: Any) -> dict[str, Any]:
        """The parts that differ from the last answer, by name. A part that is gone is None.

        A request has the `edit`, the plane's `camera`, and whether it is the `first` of its gesture.
        """
        try:
            if request["first"]:
                self._shown, self._sent = session.shown, {}
            if TURNS.behind:
                return {"refused": True}
            camera = View().updated(window=request["camera"])
            with TURNS.take(session.id, PREVIEW), interpreted(starting.interprets(session.document.instance)):
                parts = within(_MOST_SECONDS, lambda: self._parts(session, request["edit"], camera))
        except (ValueError, LookupError, TypeError):  # such as an end passing over the other end
            return {"refused": True}
        if isinstance(parts, TooCostly):
            return {"refused": True}
        changes = {name: part for name, part in parts.items() if self._sent.get(name) != part}
        changes |= dict.fromkeys(self._sent.keys() - parts.keys())
        self._sent = parts
        return {"changes": changes}

    def _parts(self, session: Session, edit: Any, camera: View) -> dict[str, Any]:
        twin = copy.copy(session)
        twin.solver, twin.shown, twin.camera = self._solver, self._shown, camera.window or session.camera
        twin.browser = dataclasses.replace(session.browser, preview=previewed(session, edit))
        outcome, study = twin.solve(), twin.study()
        self._shown, study.preview_only = twin.shown, True
        parts: dict[str, Any] = {"verdict": verdict(twin, study, outcome), "colour": selected_colour(study)}
        for place, (name, seen_as) in pictures(twin, study).items():
            scene = picture(seen_as, name, twin.screen(place))
            drawn = strokes(compose(scene, twin.screen(place), study.palette))
            parts |= {place: len(drawn)} | {f"{place} {at}": stroke for at, stroke in enumerate(drawn)}
            if place == "main":
                parts["legend"] = legend_html(scene)
        return parts
