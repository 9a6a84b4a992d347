"""Flags that several commands share, and the instance that they describe."""

import dataclasses
import functools
import inspect
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, is_dataclass
from pathlib import Path
from typing import Annotated, Any

import typer

from sinrlab.analysis.embedding import with_metric
from sinrlab.errors import InputError
from sinrlab.files.loaded import Loaded
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import load_paths, load_stack
from sinrlab.graphs.registry import GRAPH_SETTINGS
from sinrlab.model.declaration import Declaration
from sinrlab.model.objectives import OBJECTIVES
from sinrlab.model.setting_types import Choice, Switch
from sinrlab.model.settings import DECLARATIONS, MODEL_SETTINGS, Settings
from sinrlab.solving.registry import ALGORITHMS, resolved
from sinrlab.user_code import OwnAlgorithm, from_file
from sinrlab_explorer.commands.terminal import remark

Flags = dict[str, Any]
"""The flags of a group that were given, by the name of their setting."""

AsJson = Annotated[bool, typer.Option("--json", help="Print strict JSON alone.")]
PROBLEM_HELP = f"{', '.join(OBJECTIVES)}; {Settings.problem} unless given."

_FLAG_TYPES = {"switch": bool, "whole number": int}


def _setting_flags(names: Iterable[str]) -> dict[str, tuple[type, str, str]]:
    """Return the type, the metavar and the help of each setting's flag."""
    flags = {}
    for name in names:
        declaration = DECLARATIONS[name]
        metavar = "" if declaration.kind == "switch" else declaration.metavar
        flags[name] = (_FLAG_TYPES.get(declaration.kind, str), metavar, _flag_help(declaration))
    return flags


def _flag_help(declaration: Declaration) -> str:
    choices = list(declaration.options)
    if declaration.name == "algorithm":
        choices = [*ALGORITHMS, "or FILE.py:FUNCTION"]
    elif isinstance(declaration.type, Choice) and declaration.type.number is not None:
        choices.append(f"or a number {declaration.type.number.what}")
    sentences = [declaration.help]
    if choices:
        sentences.append(f"One of: {', '.join(choices)}.")
    if declaration.kind != "switch" and not declaration.optional:
        sentences.append(f"Default: {declaration.text(declaration.default)}.")
    return " ".join(sentences)


def _flag_name(name: str) -> str:
    """Return the flag as Typer declares it. A switch has a second flag that turns it off."""
    dashed = name.replace("_", "-")
    if name in DECLARATIONS and isinstance(switch := DECLARATIONS[name].type, Switch):
        return f"--{dashed}/--{switch.off_flag or f'no-{dashed}'}"
    return f"--{dashed}"


# Commands that run no algorithm, such as `graph`, still need the power and the graphs' own settings.
_MODEL_FLAGS = [
    name for name in DECLARATIONS if name in (*MODEL_SETTINGS, "power", *GRAPH_SETTINGS) and name != "problem"
]
_GROUPS: dict[str, tuple[str, dict[str, tuple[type, str, str]]]] = {
    "model": ("Model", _setting_flags(_MODEL_FLAGS)),
    "method": ("Method", _setting_flags(name for name in DECLARATIONS if name not in _MODEL_FLAGS)),
    "reading": (
        "Reading the file",
        {
            "metric": (str, "NAME", "euclidean, l1, linf, line, space or table."),
            "connect": (str, "HOW", "Make links from points: nearest, tree or pairs."),
            "root": (str, "NODE", "The node that a tree points to; the first unless given."),
            "columns": (str, "MAP", "Map the columns, as sx=A,sy=B,rx=3,ry=4."),
            "where": (list[str], "COLUMN=VALUE", "Keep only such rows. May be repeated."),
            "encoding": (str, "NAME", "The code page of the text."),
            "decimal": (str, "MARK", "The decimal mark: . or ,"),
            "delimiter": (str, "NAME", "tab, semicolon, bar, comma or space."),
            "header": (str, "LINE", "The line of the column labels, or none."),
            "comments": (str, "HOW", "skip or keep rows that start with #."),
            "coordinates": (str, "KIND", "plane, lonlat or latlon."),
            "sheet": (str, "NAME", "A workbook's sheet or a JSON list; or two, as NODES,LINKS."),
            "layout": (str, "N", "The layout in a stack of arrays, from 0."),
            "variable": (str, "NAME", "The array in an .npz or .mat file."),
            "gains": (str, "ORDER", "tx-rx if a row of gains is a sender, rx-tx if a receiver; or no."),
            "gain_unit": (str, "UNIT", "power, amplitude, db or loss-db."),
            "between": (str, "WHAT", "links or nodes: what the rows of a matrix of gains are."),
            "tx_power": (str, "DBM", "The power sent in a measurement; 0dBm unless given."),
            "unheard": (str, "DB", "The gain of pairs never heard, or none; else the weakest heard."),
        },
    ),
    "sizing": (
        "Generator",
        {
            "side": (float, "S", "Side of the square; it grows with n unless given."),
            "spread": (float, "D", "Δ: the longest length over the shortest."),
            "clusters": (int, "K", "The number of clusters; it grows with n unless given."),
            "radius": (float, "R", "The standard deviation of a cluster's senders along each axis."),
            "spacing": (float, "S", "Spacing of the grid."),
            "growth": (int, "T", "t of the barrier instances."),
        },
    ),
}


def shared_flags(command: Callable[..., None]) -> Callable[..., None]:
    """Let a command take its flags in groups, though Typer needs one parameter for each flag.

    A parameter named after an entry of `_GROUPS` receives that group's `Flags`. A parameter whose
    type is a dataclass receives one, and the fields of that class are expanded in the same way.
    """
    parameters = [one.replace(kind=one.KEYWORD_ONLY) for one in _parameters(command)]

    @functools.wraps(command)
    def expanded(**values: Any) -> None:
        _call(command, values)

    expanded.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    expanded.__annotations__ = {one.name: one.annotation for one in parameters}
    return expanded


def _parameters(target: Callable[..., Any]) -> Iterator[inspect.Parameter]:
    for one in inspect.signature(target).parameters.values():
        if one.name in _GROUPS:
            panel, flags = _GROUPS[one.name]
            for name, (kind, metavar, explanation) in flags.items():
                flag = _flag_name(name)
                option = typer.Option(flag, metavar=metavar or None, help=explanation, rich_help_panel=panel)
                yield one.replace(name=name, default=None, annotation=Annotated[kind | None, option])
        elif is_dataclass(one.annotation):
            yield from _parameters(one.annotation)  # type: ignore[arg-type]
        else:
            yield one


def _call(target: Callable[..., Any], values: dict[str, Any]) -> Any:
    arguments = {}
    for name, one in inspect.signature(target).parameters.items():
        if name in _GROUPS:
            arguments[name] = {flag: values[flag] for flag in _GROUPS[name][1] if values[flag] is not None}
            if "algorithm" in arguments[name]:
                (arguments[name]["algorithm"],) = named_algorithms([values["algorithm"]])
        elif is_dataclass(one.annotation):
            arguments[name] = _call(one.annotation, values)  # type: ignore[arg-type]
        else:
            arguments[name] = values[name]
    return target(**arguments)


@dataclass
class Source:
    """The input files, how to read them, and the model's flags."""

    files: Annotated[
        list[Path], typer.Argument(metavar="FILE", help="The links; or a node table and its link table.")
    ]
    model: Flags
    reading: Flags

    def load(self, method: Flags | None = None, defaults: Flags | None = None) -> Loaded:
        """Read the files, and print what was assumed. Flags override `defaults`, which override the file."""
        loaded = load_paths(self.files, self.options)
        if report := loaded.report():
            remark(report)
        return self._configured(loaded, method, defaults)

    def load_stack(self, method: Flags, defaults: Flags) -> list[Loaded]:
        """Read every layout of a stack as `load` does. Layouts that are read alike are reported once."""
        stack = load_stack(self.files, self.options)
        for report in list(dict.fromkeys(filter(None, (loaded.report() for loaded in stack))))[:3]:
            remark(report)
        return [self._configured(loaded, method, defaults) for loaded in stack]

    @property
    def options(self) -> ReadOptions:
        return ReadOptions(
            **self.reading | ({"metric": None} if self.reading.get("metric") == "table" else {})
        )

    def _configured(self, loaded: Loaded, method: Flags | None, defaults: Flags | None) -> Loaded:
        tabulate = self.reading.get("metric") == "table"
        instance = with_metric(loaded.instance, "table") if tabulate else loaded.instance
        settings = instance.settings.updated(**(defaults or {}) | self.model | (method or {}))
        return dataclasses.replace(loaded, instance=instance.replace(settings=settings))


def named_algorithms(names: Sequence[str]) -> list[str]:
    """Return the algorithms that the texts name: built-in ones, installed ones, or FILE.py:FUNCTION."""
    return resolved(named_code(name, "schedule") for name in names)


def named_code(text: str, example: str = "generate") -> str:
    """Return the user's function if the text is FILE.py:FUNCTION, and otherwise the text itself."""
    file, _, function = text.rpartition(":")
    if text.lower().endswith((".py", ".py:")):
        raise InputError(f"Name the function too, as in {text.rstrip(':')}:{example}.")
    return from_file(Path(file), function) if file and not isinstance(text, OwnAlgorithm) else text


def listed_algorithms(text: str, method: Flags) -> list[str]:
    """Return the algorithms of --algorithms, or else that of --algorithm, if there is one."""
    one = method.get("algorithm")
    return named_algorithms([one] if isinstance(one, OwnAlgorithm) and not text else words(text or one or ""))


def words(text: str) -> list[str]:
    """Split a list such as udg,h into its items."""
    return [word.strip() for word in text.split(",") if word.strip()]


def suffix(path: Path, allowed: Sequence[str], inputs: Sequence[Path] = ()) -> str:
    """Return the extension of an output file. Call this first, to refuse a bad name before any work."""
    form = path.suffix.lower().removeprefix(".")
    if form not in allowed:
        raise InputError(f"Cannot write {path.name}: the extension must be one of {', '.join(allowed)}.")
    if path.resolve() in [one.resolve() for one in inputs]:
        raise InputError(f"Cannot write {path}: that is the input. Choose another name.")
    if not path.parent.is_dir():
        raise InputError(f"Cannot write {path}: there is no folder {path.parent}.")
    return form
