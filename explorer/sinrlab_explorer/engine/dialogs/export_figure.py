"""The Figure part of the Export dialog: its options, its preview and its files."""

import dataclasses
import warnings
from functools import partial
from typing import Any

from sinrlab.errors import InputError
from sinrlab.solving.result import Result
from sinrlab_explorer.document.results import can_play
from sinrlab_explorer.engine import experiments, work
from sinrlab_explorer.engine.dialogs.files import File, download_buttons
from sinrlab_explorer.engine.jobs import as_work
from sinrlab_explorer.engine.panels import inputs
from sinrlab_explorer.engine.panels.html import Html, alert, muted, progress, tag
from sinrlab_explorer.engine.session import Session, needs_full_program
from sinrlab_explorer.figures.export import CARRIERS, MAX_FRAMES, Figure, plain_svg, preview_address
from sinrlab_explorer.figures.export import figure as make_figure
from sinrlab_explorer.figures.gallery import Subject
from sinrlab_explorer.figures.page import FACES
from sinrlab_explorer.figures.pictures.registry import VIEWS
from sinrlab_explorer.figures.snippet import python_for
from sinrlab_explorer.figures.view import View

_FORMAT_LABELS = {"pdf": "PDF", "svg": "SVG", "png": "PNG", "tex": "TikZ", "html": "HTML"}
_SIZES = {"column": "one column", "wide": "two columns", "slide": "slide"}
_SWITCHES = {
    "legend": "Legend",
    "caption": "Parameters",
    "greyscale": "Greyscale",
    "transparent": "Transparent",
}
_USUAL_STYLE = {"size": "wide", "width": "", "font": "sans", "legend": True, "caption": True}


def _style(session: Session) -> inputs.Form:
    """These choices outlive the dialog, since the figures of one paper share their size and style."""
    defaults = dict.fromkeys(_SWITCHES, False) | _USUAL_STYLE | {"scale_bar": session.document.view.scale_bar}
    return inputs.Form(session, "figure style", defaults)


def _choices(session: Session) -> inputs.Form:
    """These choices start from what is on screen each time that the dialog opens."""
    view = session.document.view
    on_screen = "player" if view.step is not None and view.page == "plane" else view.page
    defaults = {
        "view": on_screen,
        "title": "",
        "unit": view.unit,
        "math": False,
        "axes": view.axes,
        "inset": False,
        "carry": False,
    }
    return inputs.Form(session, "export", defaults)


def _views(session: Session) -> dict[str, str]:
    document = session.document
    pictures = {
        name: picture.label_for(document.settings)
        for name, picture in VIEWS.items()
        if not picture.why_not(document.instance, document.settings)
        and (name != "player" or can_play(document))
    }
    return pictures | {
        name: name.capitalize() for name in experiments.PAGES if experiments.chart(session, name)
    }


def _subject_and_view(session: Session, name: str) -> tuple[Subject, View]:
    """Return what the screen shows, or would show, under this name.

    Unless the user has zoomed, the plane's window holds the bulk of the links. By slot shows all of them.
    """
    document = session.document
    if chart := experiments.chart(session, name):
        return chart, document.view
    window = None if name == "slots" else document.view.window or session.projection.bulk(document.instance)
    result = session.solve().result
    if name == "player" and result.trace is None:
        question = work.Question(document.instance, traced=True)
        job = session.jobs.inline("traced", question, partial(work.solving, question))
        if job is None or job.value is None:
            raise InputError("The steps are not at hand. Press Steps above the canvas first.")
        result = job.value
    return result, document.view.updated(window=window)


def _figure(session: Session) -> Figure:
    style, choices = _style(session), _choices(session)
    name = choices.choice("view", _views(session))
    subject, view = _subject_and_view(session, name)
    view = view.updated(unit=choices["unit"], student="", work=())  # a figure may carry its view to others
    view = view.updated(axes=bool(choices["axes"]), scale_bar=bool(style["scale_bar"]))
    if choices["inset"] and name == "plane" and view.window is not None:
        view = view.updated(inset=view.window, window=None)
    figure = Figure(
        subject,
        name,
        view,
        preset=style.choice("size", _SIZES),
        title=choices["title"][:200],
        carry=False,
        width=style["width"].strip() or None,
        font=style.choice("font", FACES),
        math=bool(choices["math"]),
        **{switch: style[switch] for switch in _SWITCHES},
    )
    if (steps := _step_count(figure)) and view.step is None:
        return dataclasses.replace(figure, view=view.updated(step=steps - 1))
    return figure


def script(session: Session) -> tuple[Subject, str, bool]:
    """Return what the figure shows, a script that draws it as chosen here, and whether that reads a file."""
    figure = _figure(session)
    usual: dict[str, Any] = make_figure.__kwdefaults__ or {}
    style = {name: getattr(figure, name) for name, value in usual.items() if getattr(figure, name) != value}
    if _carries(session, figure):
        style["carry"] = True
    return figure.subject, *python_for(figure.subject, figure.view, figure.name, style)


def _carries(session: Session, figure: Figure) -> bool:
    return bool(_choices(session)["carry"]) and isinstance(figure.subject, Result)


def _step_count(figure: Figure) -> int:
    subject = figure.subject
    if figure.name == "player" and isinstance(subject, Result) and subject.trace:
        return len(subject.trace.steps)
    return 0


def files(session: Session) -> list[File]:
    figure = _figure(session)
    carry = _carries(session, figure)
    if not session.host.is_full_program:
        return [
            File("SVG", f"{figure.name}.svg", partial(plain_svg, dataclasses.replace(figure, carry=carry))),
            File("TikZ", f"{figure.name}.tex", partial(figure.to_bytes, "tex")),
        ]
    offered = []
    for form, label in _FORMAT_LABELS.items():
        chosen = dataclasses.replace(figure, carry=carry and form in CARRIERS)
        offered.append(File(label, f"{figure.name}.{form}", partial(chosen.to_bytes, form)))
    if 0 < _step_count(figure) <= MAX_FRAMES:
        whole = dataclasses.replace(figure, view=figure.view.updated(step=None))
        offered += [
            File(f"All steps ({form.upper()})", f"steps.{form}", partial(whole.to_bytes, form))
            for form in ("pdf", "gif")
        ]
    return offered


def _drawn(figure: Figure, plain: bool) -> tuple[str, list[str]]:
    """Return a picture for the screen as a data address, and the warnings that drawing it gave."""
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always", UserWarning)
        address = preview_address(figure, 72 * 1300 / max(figure.page.width, 500), plain)
    notes = [str(one.message) for one in warned if one.category is UserWarning]
    return address, notes


def _preview(session: Session, figure: Figure) -> Html:
    """A drawing that is under way is finished first, and the last picture stays, dimmed, until the next."""
    inches = figure.page.width / 72
    drawn, job = session.jobs.latest("dialog figure")
    if job is None or job.done:
        drawing = as_work(partial(_drawn, figure, not session.host.is_full_program))
        last = job and job.value
        job = session.jobs.run("dialog figure", figure, drawing, needs_compiler=False, value=last)
        drawn = figure
    current = job.done and drawn == figure
    if current and job.error:
        return alert(str(job.error))
    address, notes = job.value or ("", [])
    style = "" if current else "sl-stale"
    picture = tag("img", src=address, alt="The figure", class_=style) if address else None
    size = muted(f"{inches:.3g} in ({25.4 * inches:.0f} mm) wide, with {figure.page.font:.2g} pt type.")
    waiting = tag("p", progress("dialog figure", job, "Drawing the figure", can_stop=False))
    return tag("div", picture, size if current else waiting, *map(muted, notes), class_="sl-preview")


def _options(session: Session) -> list[Html | None]:
    style, choices, views = _style(session), _choices(session), _views(session)
    name, document = choices.choice("view", views), session.document
    has_dollars = "$" in choices["title"] or any("$" in link for link in document.instance.ids)
    zoomed = name == "plane" and (document.view.window or session.projection.bulk(document.instance))
    reopens = "The SVG, PDF or PNG then holds all links and settings, and reopens here when dropped."
    shows_plane, can_carry = name in ("plane", "field", "player"), name not in experiments.PAGES
    scale_bar = None if choices["axes"] else style.checkbox("Scale bar", "scale_bar")
    unit = choices.text_box("Unit of length", "unit", placeholder="such as m", maxlength=20)
    chart = experiments.chart(session, name)
    shows_results = isinstance(chart, list) and isinstance(chart[0], Result)  # each in a plane of its own
    return [
        choices.select("View", "view", views),
        style.segments("Size", "size", _SIZES),
        inputs.row(
            style.text_box("Width", "width", placeholder="or 84mm, 3.3in", maxlength=12),
            style.segments("Font", "font", inputs.as_options(FACES)),
        ),
        inputs.row(
            choices.text_box("Title", "title", placeholder="none", maxlength=200),
            unit if shows_plane or shows_results or name == "around" else None,
        ),
        inputs.group("", *(style.checkbox(label, switch) for switch, label in _SWITCHES.items())),
        inputs.group("", choices.checkbox("Axes", "axes"), scale_bar) if shows_plane else None,
        choices.checkbox("Set $…$ as mathematics", "math") if has_dollars else None,
        choices.checkbox("All links, with this zoom as an inset", "inset") if zoomed else None,
        choices.checkbox("Carry the instance inside", "carry", reopens) if can_carry else None,
    ]


def figure_part(session: Session) -> Html:
    """Return the options and the download buttons, with the preview beside them."""
    options = _options(session)
    try:
        figure = _figure(session)
        preview = _preview(session, figure)
        options.append(download_buttons(files(session)))
        if not session.host.is_full_program:
            options.append(muted(needs_full_program("A PDF, a PNG, or mathematics in an SVG")))
        elif _step_count(figure) > MAX_FRAMES:
            options.append(muted(f"All steps can be exported together for runs of up to {MAX_FRAMES}."))
    except InputError as refusal:
        preview = alert(str(refusal))
    return tag("div", tag("div", *options), tag("div", preview), class_="sl-columns")
