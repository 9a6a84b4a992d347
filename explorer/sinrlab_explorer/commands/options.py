"""Flags that several commands share, and the instance that they describe."""

import functools
import inspect
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from sinrlab.analysis.embedding import with_metric
from sinrlab.errors import InputError
from sinrlab.files.loaded import Loaded
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import load_paths
from sinrlab.solving.registry import ALGORITHMS
from sinrlab_explorer.commands.terminal import remark

Flags = dict[str, Any]
"""The flags of a group that were given, by the name of their setting."""

Files = Annotated[
    list[Path], typer.Argument(metavar="FILE", help="The links; or a node table and its link table.")
]
AsJson = Annotated[bool, typer.Option("--json", help="Print strict JSON alone.")]

_GROUPS: dict[str, tuple[str, dict[str, tuple[type, str, str]]]] = {
    "model": (
        "Model",
        {
            "alpha": (str, "A", "Path-loss exponent α; 3 unless given."),
            "beta": (str, "B", "SINR needed, plain or as 3dB; 27 unless given."),
            "power": (str, "POWER", "uniform, mean, linear, psi, log, control, or γ from 0 to 1."),
            "bidirectional": (bool, "", "Both ends of a link may send."),
            "separation": (str, "Z", "proven (unless given), fitted, or a number."),
            "noise": (str, "N", "Noise in mW, or as -90dBm. Needs --max-power."),
            "max_power": (str, "P", "The largest power in mW, or as 20dBm."),
        },
    ),
    "method": (
        "Method",
        {
            "problem": (str, "NAME", "schedule (unless given), capacity or weighted."),
            "algorithm": (str, "NAME", f"{', '.join(ALGORITHMS)}; h unless given."),
            "time_limit": (str, "S", "Seconds for exact and search; 10 unless given."),
            "seed": (int, "N", "Seed of the random choices."),
            "delta": (str, "D", "Online capacity: the Δ that is known in advance."),
            "epsilon": (str, "E", "Online capacity with Δ unknown: ε."),
        },
    ),
    "reading": (
        "Reading the file",
        {
            "metric": (str, "NAME", "euclidean, l1, linf, line, space or table."),
            "connect": (str, "HOW", "Make links from points: nearest, tree or pairs."),
            "columns": (str, "MAP", "Map the columns, as sx=A,sy=B,rx=3,ry=4."),
            "encoding": (str, "NAME", "The code page of the text."),
            "decimal": (str, "MARK", "The decimal mark: . or ,"),
            "delimiter": (str, "NAME", "tab, semicolon, bar, comma or space."),
            "header": (str, "LINE", "The line of the column labels, or none."),
            "comments": (str, "HOW", "skip or keep rows that start with #."),
            "coordinates": (str, "KIND", "plane, lonlat or latlon."),
            "sheet": (str, "NAME", "The sheet of a workbook."),
            "layout": (str, "N", "The layout of a .npy array, from 0."),
        },
    ),
    "sizing": (
        "Generator",
        {
            "side": (float, "S", "Side of the square; it grows with n unless given."),
            "spread": (float, "D", "Δ: the longest length over the shortest."),
            "spacing": (float, "S", "Spacing of the grid."),
            "growth": (int, "T", "t of the barrier instances."),
        },
    ),
}


def shared_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Expand the parameters named after a group into its flags, and pass each group as `Flags`."""
    own = inspect.signature(command).parameters
    groups = {name: _GROUPS[name] for name in own if name in _GROUPS}
    parameters = [one.replace(kind=one.KEYWORD_ONLY) for one in own.values() if one.name not in groups]
    for panel, flags in groups.values():
        for name, (kind, metavar, explanation) in flags.items():
            flag = f"--{name.replace('_', '-')}" + ("/--unidirectional" if kind is bool else "")
            option = typer.Option(flag, metavar=metavar or None, help=explanation, rich_help_panel=panel)
            annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
            parameters.append(
                inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=annotation)
            )

    @functools.wraps(command)
    def expanded(**values: Any) -> None:
        given = {
            group: {name: value for name in flags if (value := values.pop(name)) is not None}
            for group, (_, flags) in groups.items()
        }
        command(**values, **given)

    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {one.name: one.annotation for one in parameters}
    return expanded


def load(files: Sequence[Path], reading: Flags, settings: Flags) -> Loaded:
    """The file, with the flags overriding its settings. What was left out or assumed goes to stderr."""
    tabulate = reading.get("metric") == "table"
    loaded = load_paths(files, ReadOptions(**reading | ({"metric": None} if tabulate else {})))
    if report := loaded.report():
        remark(report)
    instance = with_metric(loaded.instance, "table") if tabulate else loaded.instance
    return Loaded(
        instance.replace(settings=instance.settings.updated(**settings)), loaded.view, loaded.left_out
    )


def generator_options(sizing: Flags) -> Flags:
    return {"delta" if name == "spread" else name: value for name, value in sizing.items()}


def words(text: str) -> list[str]:
    """The items of a list such as udg,h."""
    return [word.strip() for word in text.split(",") if word.strip()]


def suffix(path: Path, allowed: Sequence[str], inputs: Sequence[Path] = ()) -> str:
    """The extension of an output file, checked before any work is done."""
    form = path.suffix.lower().removeprefix(".")
    if form not in allowed:
        raise InputError(f"Cannot write {path.name}: the extension must be one of {', '.join(allowed)}.")
    if path.resolve() in [one.resolve() for one in inputs]:
        raise InputError(f"Cannot write {path}: that is the input. Choose another name.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
    return form
