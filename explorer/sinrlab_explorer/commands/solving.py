"""solve, check, powers and shrink: one instance and one answer."""

import dataclasses
import math
import time
from pathlib import Path
from typing import Annotated

import typer

import sinrlab
from sinrlab.files import maps, preview
from sinrlab.files.formats.native import to_json
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import read_bytes
from sinrlab.files.schedules import schedule_csv, schedule_json
from sinrlab.files.supplied import Supplied, read_schedule
from sinrlab.files.writer import write_atomically
from sinrlab.formatting import listed, shown, shown_db
from sinrlab.model.instance import Instance
from sinrlab.model.powers import power_name
from sinrlab.model.slot import Slot
from sinrlab.solving.registry import algorithm
from sinrlab.solving.result import Result
from sinrlab_explorer.commands.options import PROBLEM_HELP, AsJson, Flags, Source, shared_flags, suffix, words
from sinrlab_explorer.commands.terminal import remark, say, say_json, say_table, working
from sinrlab_explorer.figures.export import pinned
from sinrlab_explorer.figures.view import View, usual_layers

_MAX_LISTED_SLOTS, _MAX_LISTED_RATES = 20, 50
_WRITERS = {"csv": schedule_csv, "json": schedule_json, "geojson": maps.to_geojson, "kml": maps.to_kml}


def solved(instance: Instance, trace: bool = False) -> Result:
    """Solve with a status line. Ctrl-C ends a slow algorithm with its best so far."""
    entry = algorithm(instance.settings.algorithm)
    told = -math.inf
    with working(f"Solving with {entry.name}", entry.slow) as work:

        def report(best: Result) -> None:
            nonlocal told
            if not work.bar.disable or time.perf_counter() > told + 1:
                told = time.perf_counter()
                bound = f"; bound {best.network.objective.shown(best.bound)}" if best.own_bound else ""
                work.tell(f"Best so far: {best.headline()}{bound} (Ctrl-C keeps it)")

        return sinrlab.solve(instance, trace=trace, progress=report, stop=work.stopped)


def scene_json(result: Result) -> bytes:
    """Return the result's links and settings as JSON, with its slots if a user's algorithm made them."""
    view = pinned(View(layers=usual_layers(None, result.instance)), result)
    return to_json(result.instance, view.to_data() if view.schedule_by else None).encode()


def supplied(path: Path, source: Source) -> tuple[Supplied, Source]:
    """Read a schedule. Return it, and the source without the conditions that were for the schedule alone."""
    spelling = {name: source.reading.get(name) for name in ("encoding", "decimal")}
    file, options = (str(path), read_bytes(path)), ReadOptions(**spelling, content="schedule")
    if conditions := ReadOptions(where=source.reading.get("where")).conditions:
        link_files = [(str(one), read_bytes(one)) for one in source.files]
        own, of_links = _labels([file], options), _labels(link_files, source.options.updated(content="links"))
        options = options.updated(where=[one for one in conditions if one[0].casefold() in own])
        left = [one for one in conditions if one[0].casefold() not in own - of_links]
        source = dataclasses.replace(source, reading=source.reading | {"where": left})
    schedule = read_schedule(*file, options)
    for note in schedule.notes:
        remark(note)
    return schedule, source


def _labels(files: preview.Files, options: ReadOptions) -> set[str]:
    tables = preview.inspect(files, options.updated(where=None)).tables
    return {label.casefold() for table in tables for label in table.header}


def _report(result: Result, as_json: bool) -> None:
    if as_json:
        print(schedule_json(result), end="")
        return
    say(result.summary())
    if result.separation is not None and result.network.objective.can_fail:
        say(f"guarantee:  {result.guarantee.text}")
    if result.stopped:
        say("Stopped early, with the best answer so far.")
    if result.network.objective.uses_rates:
        rates = [(link, shown(rate)) for link, rate in result.rates().items()]
        say_table(("link", "bit/s/Hz"), rates[:_MAX_LISTED_RATES])
        if len(rates) > _MAX_LISTED_RATES:
            say(f"… and {len(rates) - _MAX_LISTED_RATES:,} more; -o NAME.csv gives them all.")
        return
    for index, slot in enumerate(result.slots[:_MAX_LISTED_SLOTS]):
        say(f"slot {result.slot_name(index)}: {listed(slot.links, 12)}")
    if len(result.slots) > _MAX_LISTED_SLOTS:
        say(f"… and {len(result.slots) - _MAX_LISTED_SLOTS:,} more; --json gives them all.")


@shared_flags
def solve(
    source: Source,
    method: Flags,
    output: Annotated[
        list[Path] | None,
        typer.Option(
            "--output", "-o", metavar="OUT", help="Save the schedule as .csv, .json, .geojson or .kml."
        ),
    ] = None,
    steps: Annotated[bool, typer.Option("--steps", help="Print each decision with its reason.")] = False,
    as_json: AsJson = False,
) -> None:
    """Schedule the links, or find a large or heavy slot."""
    forms = {path: suffix(path, tuple(_WRITERS), source.files) for path in output or ()}
    loaded = source.load(method)
    instance, saved = loaded.instance, View().updated(**loaded.view)
    if {"geojson", "kml"} & set(forms.values()):
        maps.origin_of(instance)  # refuses before the work is done
    if saved.schedule_by and saved.schedule is not None and "algorithm" not in method:
        remark(
            f"Checking the slots that {saved.schedule_by} gave. To run it again, name it with --algorithm."
        )
        result = sinrlab.check(instance, saved.schedule, saved.power_db, slot_names=saved.slot_names)
    else:
        result = solved(instance, steps)
    for number, step in enumerate(result.trace.steps if result.trace else (), start=1):
        (remark if as_json else say)(f"{number:3}. {step.text}")
    for path, form in forms.items():
        write_atomically(path, _WRITERS[form](result).encode())
    _report(result, as_json)


@shared_flags
def check(
    source: Source,
    schedule: Annotated[
        Path, typer.Argument(help="A table of link and slot, with or without powers, or JSON.")
    ],
    problem: Annotated[str | None, typer.Option(help=PROBLEM_HELP)] = None,
    as_json: AsJson = False,
) -> None:
    """Check someone's schedule. The exit status is 1 if it fails."""
    given, source = supplied(schedule, source)
    loaded = source.load({"problem": problem} if problem else {}, given.model)
    instance, given = loaded.instance, given.with_ids(loaded.instance)
    if given.power_db and "power" in source.model:
        remark("--power is used, and not the schedule's own powers.")
    power_db = None if "power" in source.model else given.power_db
    result = sinrlab.check(instance, given.slots, power_db, slot_names=given.slot_names)
    _report(result, as_json)
    raise typer.Exit(0 if result.is_feasible() else 1)


@shared_flags
def powers(
    source: Source,
    links: Annotated[str, typer.Option(help="Ids with commas between; all links unless given.")] = "",
    as_json: AsJson = False,
) -> None:
    """Ask whether links can share one slot: the best powers, or why none work."""
    instance = source.load().instance
    verdict = sinrlab.examine(instance, words(links) or instance.ids)
    best = verdict.best

    def finite(slot: Slot) -> list[float | None]:
        return [value if math.isfinite(value) else None for value in slot.sinr_db.tolist()]

    if as_json:
        answers = {
            "feasible": None if best.undecided else best.feasible,
            "reason": verdict.reason,
            "failing_subset": verdict.hopeless,
        }
        say_json(
            {"links": best.links, "power_db": best.power_db.tolist(), "sinr_db": finite(best), **answers}
        )
        return
    if instance.settings.power != "control":
        answer = (
            "feasible"
            if verdict.slot.feasible
            else f"INFEASIBLE; {listed(verdict.culprits)} already fail together"
        )
        say(f"Under {power_name(instance.settings.power or 'mean')}: {answer}.")
    say(verdict.reason + (f" Already {listed(verdict.hopeless)} fail together." if verdict.hopeless else ""))
    if best.feasible:
        unit = "m" if instance.settings.noise else ""
        rows = zip(best.links, best.power_db, best.sinr_db, strict=True)
        say_table(("link", "power", "SINR"), [(link, shown_db(p) + unit, shown_db(s)) for link, p, s in rows])


@shared_flags
def shrink(
    source: Source,
    method: Flags,
    output: Annotated[
        list[Path],
        typer.Option("--output", "-o", metavar="OUT", help="The small instance, as .json or .csv."),
    ],
    trouble: Annotated[str, typer.Option(help="failing (a slot fails) or suboptimal.")] = "failing",
    schedule: Annotated[Path | None, typer.Option(help="Look in this schedule, not the algorithm's.")] = None,
) -> None:
    """Cut an instance down to a minimal one that still shows a trouble."""
    forms = {path: suffix(path, ("json", "csv"), source.files) for path in output}
    given, source = supplied(schedule, source) if schedule else (None, source)
    loaded = source.load(method, given.model if given else {})
    instance, given = loaded.instance, given and given.with_ids(loaded.instance)
    power_db = None if given is None or "power" in source.model else given.power_db
    slots = None if given is None else sinrlab.check(instance, given.slots, power_db)
    with working("Shrinking") as work:
        small = sinrlab.shrink(instance, trouble, slots=slots, stop=work.stopped)
    for path, form in forms.items():
        if form == "json" and small.slots is not None:
            view = {"schedule": small.slots} | ({"power_db": small.power_db} if small.power_db else {})
            write_atomically(path, to_json(small.instance, view).encode())
        elif form == "json":
            write_atomically(path, scene_json(sinrlab.solve(small.instance)))
        else:
            sinrlab.write(small.instance, path)
    say(small.instance.note)
