"""The Export dialog: figures, the data behind them, a script that makes them, and the open lesson."""

import re
from collections.abc import Callable, Iterator
from functools import partial

from sinrlab.analysis.networks import KINDS, edge_list
from sinrlab.errors import InputError
from sinrlab.files import maps, schedules
from sinrlab.files.formats import dimacs, graphml, native
from sinrlab.solving.result import Result
from sinrlab_explorer.engine.dialogs import export_figure
from sinrlab_explorer.engine.dialogs.files import File, download_buttons, is_small
from sinrlab_explorer.engine.experiments import compare, sweep
from sinrlab_explorer.engine.jobs import Job, Priority, as_work
from sinrlab_explorer.engine.panels import inputs
from sinrlab_explorer.engine.panels.html import Html, copyable, muted, progress, tag
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.figures import tables
from sinrlab_explorer.figures.gallery import Subject
from sinrlab_explorer.figures.scene import Formula
from sinrlab_explorer.lessons.reading import lesson_of

_PUBLISHED = {"page": "Web page", "handout": "Handout", "slides": "Slides"}
_MAX_EDGES = 500_000  # about 35 MB of GraphML


def _form(session: Session) -> inputs.Form:
    return inputs.Form(session, "export", {"part": "Figure", "graph": "h", "publish as": "page"})


def _parts(session: Session) -> list[str]:
    can_publish = session.document.view.lesson is not None and session.host.publish is not None
    return ["Figure", "Data", "Python", *(["Lesson"] if can_publish else [])]


def body(session: Session) -> Iterator[Html | None]:
    form, outcome = _form(session), session.solve()
    part = form.choice("part", _parts(session))
    yield form.segments("What to export", "part", inputs.as_options(_parts(session)), show_label=False)
    if part == "Lesson":
        yield from _lesson(session)
        return
    if outcome.job is not None and not outcome.job.done:
        if not outcome.solved:
            yield tag("p", progress("solve", outcome.job, "Waiting for the answer"))
            return
        yield muted("The solver is still at work. This is the best answer so far.")
    if part == "Data" or session.document.view.page == "sweep":
        yield sweep.warning_if_old(session)
    if part == "Figure":
        yield export_figure.figure_part(session)
    elif part == "Data":
        yield from _data(session)
    else:
        yield copyable(_script(session)[0], "the script")
        yield download_buttons(files(session))


def files(session: Session) -> list[File]:
    part = _form(session).choice("part", _parts(session))
    if part == "Figure":
        return export_figure.files(session)
    if part == "Data":
        return [file for group in _data_files(session).values() for file in group]
    return _script(session)[1] if part == "Python" else _lesson_files(session)


def _script(session: Session) -> tuple[str, list[File]]:
    """Return the script for the figure, and the files that make it run."""
    subject, code, reads_scene = export_figure.script(session)
    offered = [File("script.py", "script.py", partial(str, code), quick=True)]
    if reads_scene:
        links = _first_result(subject).instance
        offered.append(
            File("scene.json, which it reads", "scene.json", partial(native.to_json, links), is_small(links))
        )
    return code, offered


def _first_result(subject: Subject) -> Result:
    items = subject if isinstance(subject, list) else [subject]
    return next(result for one in items if isinstance(result := getattr(one, "result", one), Result))


def _graph_file(result: Result, kind: str, write: Callable[..., str]) -> str:
    built = edge_list(result.instance, kind, result.settings, _MAX_EDGES)
    return write(built.graph, built.edges())


def _data_files(session: Session) -> dict[str, list[File]]:
    """Return the files of data, in groups under their titles."""
    outcome = session.solve()
    result, quick = outcome.result, is_small(session.document.instance)
    if not outcome.solved:
        raise InputError(f"There is no schedule to export. {outcome.trouble}")
    schedule = [
        File("Schedule (CSV)", "schedule.csv", partial(schedules.schedule_csv, result), quick),
        File("Schedule (JSON)", "schedule.json", partial(schedules.schedule_json, result), quick),
    ]
    if result.instance.origin:
        schedule.append(File("Map (GeoJSON)", "schedule.geojson", partial(maps.to_geojson, result), quick))
        schedule.append(File("Map (KML)", "schedule.kml", partial(maps.to_kml, result), quick))
    groups = {"The schedule, with each link’s power and SINR": schedule}
    if found := compare.entries(session):
        records = tables.comparison_records(found)
        groups["The comparison"] = [
            File("Comparison (LaTeX)", "comparison.tex", partial(tables.comparison_latex, found), True),
            File("Comparison (CSV)", "comparison.csv", partial(tables.records_csv, records), True),
        ]
    if (done := sweep.chart(session)) is not None:
        records = tables.sweep_records(done)
        groups["The sweep"] = [File("Sweep (CSV)", "sweep.csv", partial(tables.records_csv, records), True)]
    if not session.host.is_full_program:  # graphs are written through NetworkX
        return groups
    kind = _form(session).choice("graph", KINDS)
    groups["graph"] = [
        File("GraphML", f"{kind}.graphml", partial(_graph_file, result, kind, graphml.write_graph)),
        File("DIMACS", f"{kind}.col", partial(_graph_file, result, kind, dimacs.write_graph)),
    ]
    return groups


def _data(session: Session) -> Iterator[Html]:
    graphs = {kind: Formula(name) for kind, name in KINDS.items()}
    for title, group in _data_files(session).items():
        if title == "graph":
            yield _form(session).segments("A conflict graph", "graph", graphs)
        else:
            yield muted(title)
        yield download_buttons(group)
    if not compare.entries(session):
        yield muted("Run a comparison in the Compare view to get it as a LaTeX table.")


def _publishing(session: Session) -> Job:
    view, publish = session.document.view, session.host.publish
    lesson, form = lesson_of(view), _form(session).choice("publish as", _PUBLISHED)
    if lesson is None or publish is None:
        raise InputError("No lesson is open.")
    key = (view.lesson, view.lesson_text, form, view.student)
    return session.jobs.run(
        "dialog lesson", key, as_work(partial(publish, lesson, form, view.student)), priority=Priority.LONG
    )


def _lesson_files(session: Session) -> list[File]:
    published, form = _publishing(session).value, _form(session).choice("publish as", _PUBLISHED)
    if published is None:
        return []
    stem = re.sub(r"[^\w-]+", "_", session.document.view.lesson or "")[:80]
    name = f"{stem}.html" if form == "page" else f"{stem}-{form}.pdf"
    return [File("Download", name, partial(bytes, published.data), quick=True)]


def _lesson(session: Session) -> Iterator[Html]:
    yield muted("The whole lesson as it was written, in one file that needs no server.")
    yield _form(session).segments("Publish as", "publish as", _PUBLISHED)
    job = _publishing(session)
    if not job.done:
        yield tag("p", progress("dialog lesson", job, "Working out every step"))
    elif job.value is None:
        raise job.error or InputError("The work was stopped.")
    else:
        yield from map(muted, job.value.warnings)
        yield download_buttons(_lesson_files(session))
