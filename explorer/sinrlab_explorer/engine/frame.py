"""A frame: the whole page as plain data, which client/stage.js shows."""

from typing import Any

import numpy as np

from sinrlab_explorer.document.editing import fresh_ids
from sinrlab_explorer.document.results import can_play, unsolved
from sinrlab_explorer.engine import dialogs, experiments
from sinrlab_explorer.engine.panels import blocks
from sinrlab_explorer.engine.panels.controls import sidebar
from sinrlab_explorer.engine.panels.html import alert, button, joined, viewing
from sinrlab_explorer.engine.panels.lesson import lesson_panel
from sinrlab_explorer.engine.panels.links import chips
from sinrlab_explorer.engine.panels.powers import iteration_notice, iteration_player, power_slider
from sinrlab_explorer.engine.panels.top_bar import introduction, top_bar
from sinrlab_explorer.engine.panels.verdict import verdict
from sinrlab_explorer.engine.plots import Plot, cached_plot, pictures, plot_of
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.engine.visibility import shows, shows_whole_page
from sinrlab_explorer.figures.colouring import selected_colour
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.gallery import scene_of
from sinrlab_explorer.figures.pictures.below import has_charts
from sinrlab_explorer.figures.scene import Panel, Scene
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.lessons.reading import lesson_of

Frame = dict[str, Any]

_FRESH_IDS = 40  # for links that are drawn before the next frame comes
_MAX_LIVE_COPIES = 2_500  # up to here, the graph and the colours follow a drag


def draw_frame(session: Session) -> Frame:
    """Solve the document as far as that is quick, and draw the page."""
    outcome = session.solve()
    context = session.snapshot().context(session.preview)
    view, screen = context.view, session.screen
    chart = experiments.chart(session, view.page)
    if chart is None:
        plots = {
            place: cached_plot(place, name, seen_as, screen.page(view, place))
            for place, (name, seen_as) in pictures(context).items()
        }
    else:
        scene = scene_of(chart, "plane", session.document.view, context.palette, screen.page(view), {})
        plots = {"main": plot_of(scene, context, screen.page(view))}
    html = {
        "verdict": verdict(session, context, outcome),
        "notices": joined(blocks.notices(session, outcome.trouble), iteration_notice(context)),
        "views": blocks.view_tabs(session, context),
        "side": experiments.panel(session, view.page) or blocks.side_panel(session, context, outcome),
        "lesson": lesson_panel(session),
        "legend": plots["main"].legend,
        "power": power_slider(context),
        "chips": chips(session, context) if chart is None else joined(),
        "dialog": dialogs.dialog(session),
    }
    is_plane = chart is None and (view.page in ("plane", "around") or not view.shows_picture)
    is_plane = is_plane and plots["main"].window is not None  # panels side by side cannot be edited
    frame = _frame(session, context, plots, html, is_plane)
    if chart is not None:  # it has no links to point at, so their hints and tools do not apply
        frame |= {"selected": None, "canAsk": False, "canLasso": False}
    return frame


def frame_without_picture(session: Session, cause: str) -> Frame:
    """Return the page for a document that could not be drawn. Undo, the switches and saving still work."""
    plain = viewing(page="plane", panel="slots", layers=[], selection=[], step=None)
    text = f"sinrlab could not draw this because {cause}. Your work is safe: undo, or save it."
    context = PlotContext(unsolved(session.document.instance), View(), LIGHT, session.projection)
    empty = plot_of(Scene([[Panel((0, 1, 0, 1))]]), context, session.screen.page(View()))
    html = {
        "side": joined(alert(text), button(plain, "Show the links alone")),
        "notices": blocks.notices(session, ""),
        "dialog": dialogs.dialog(session),
    }
    return _frame(session, context, {"main": empty}, html, is_plane=False)


def _frame(
    session: Session, context: PlotContext, plots: dict[str, Plot], html: dict[str, Any], is_plane: bool
) -> Frame:
    document, view = session.document, session.document.view
    session.clickable_edges = {place: plot.edges for place, plot in plots.items()}
    html = html | {
        "top": top_bar(session),
        "introduction": introduction(session),
        "sidebar": sidebar(session),
    }
    plane = {"equal": context.projection.equal, "editable": context.projection.editable}
    annotating = {"count": len(view.annotations), "axes": view.axes, "layers": list(view.layers)}
    return {
        "dark": session.screen.dark,
        "blocks": html,
        "plots": {place: plot.data for place, plot in plots.items()},
        "layout": {
            "presenting": view.presenting,
            "plain": not shows_whole_page(view),
            "charting": has_charts(context),
            "by-gain": not context.result.network.propagation.power_law,
            "wide": not view.shows_picture,
        },
        "camera": _camera(session, context, plots["main"], is_plane),
        "plane": plane if is_plane else None,
        **_canvas(session, context, is_plane),
        "annotating": annotating if is_plane and shows_whole_page(view) else None,
        "host": {
            "dialog": session.dialog if session.dialog in dialogs.HOST_DIALOGS else None,
            "table": f"{document.instance.fingerprint} {hash(view.only)}" if view.page == "table" else None,
        },
        "downloads": dialogs.finished_downloads(session),
        "autosave": _autosave(session),
        "busy": session.jobs.busy,  # last, since drawing the parts above may have started jobs
    }


def _camera(session: Session, context: PlotContext, main: Plot, is_plane: bool) -> dict[str, Any] | None:
    """Return where the main plot looks, or None if it has several panels and so cannot be zoomed."""
    if main.window is None:
        return None
    page = "plane" if is_plane and context.view.page != "around" else context.view.page
    window = context.view.window if page == "plane" else main.window
    if page == "around":  # the browser widens it to the canvas, whose size the first frame does not know
        window = context.view.window_of(page) or context.projection.fit(context.instance)
    return {
        "page": page,
        "framing": session.framing,
        "window": window,
        "zoomed": session.document.view.window_of(page) is not None,
        "equal": main.equal,
    }


def _canvas(session: Session, context: PlotContext, is_plane: bool) -> dict[str, Any]:
    """Return what the canvas's tools and gestures need to know."""
    document, view, trace = session.document, session.document.view, context.result.trace
    player = None
    if view.page == "iteration":
        player = iteration_player(context)
    elif trace and context.step:
        player = {"step": context.step_number, "steps": len(trace.steps), "text": context.step.text}
    copies = int(document.instance.demands.sum())
    offers_steps = view.shows_picture and view.page != "iteration" and shows(view, "steps")
    return {
        "links": len(document.instance),
        "freshIds": fresh_ids(document.instance.ids, _FRESH_IDS),
        "maxFileBytes": session.host.max_file_bytes,
        "live": copies <= _MAX_LIVE_COPIES and (view.shows_picture or is_plane),
        "selection": list(view.selection),
        "selected": _selected_values(context) if len(context.selected) else None,
        "snap": view.snap and view.page != "around",  # its grid would mean nothing there
        "canUndo": bool(session.history.past),
        "canRedo": bool(session.history.future),
        "canPlay": offers_steps and can_play(document),
        "canAsk": shows(view, "why"),
        "canLasso": _needs_lasso(view),
        "allowed": _allowed_edits(session),
        "player": player,
    }


def _allowed_edits(session: Session) -> list[str] | None:
    """Return the edits that the canvas offers, written as in a step's `may_change`. None stands for all."""
    view, links = session.document.view, session.document.instance
    lesson = lesson_of(view)
    if links.gains is not None:
        return ["delete", "weight", "demand", "power_db", "clear"]
    if lesson is None or shows_whole_page(view) or (allowed := lesson.step(view).may_change) is None:
        return None
    given = lesson.start_of(view).instance.rows
    own = [f"{edit} {name}" for name in links.ids if name not in given for edit in ("move", "delete")]
    return [*sorted(allowed), *own]


def _needs_lasso(view: View) -> bool:
    """Return whether a set of links is of any use: to Why, or to the text of a lesson's step."""
    lesson = lesson_of(view)
    if lesson is None or shows(view, "why"):
        return True
    step = lesson.step(view)
    return step.may_change is None or any(fact.name in ("selection", "selected") for fact in step.facts)


def _selected_values(context: PlotContext) -> dict[str, Any]:
    """Return the selected links' weight and demand where they agree, and the first one's colour."""
    columns = {
        "weight": context.instance.weights[context.selected],
        "demand": context.instance.demands[context.selected],
    }
    values = {name: column[0].item() if np.ptp(column) == 0 else "" for name, column in columns.items()}
    return {**values, "colour": selected_colour(context)}


def _autosave(session: Session) -> dict[str, Any]:
    """Return the tab's own state, which the edit "restore" reads, and its entries of recent work."""
    autosave, draft = session.autosave, session.draft
    return {
        "tab": {
            "current": autosave.packed(session.document),
            "aside": autosave.packed(session.set_aside),
            "draft": {"id": draft.id, "text": draft.text} if draft.text else None,
            "session": session.id,
        },
        "entries": autosave.entries(),
    }
