"""How an instance is being looked at. Files and share links store this as their `view`."""

import dataclasses
import math
import reprlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.formatting import shown, shown_lg
from sinrlab.graphs.registry import GRAPHS
from sinrlab.model.instance import Instance
from sinrlab.solving.registry import ALGORITHMS
from sinrlab_explorer.figures.annotations import Annotation, read_annotations
from sinrlab_explorer.figures.layers.node_labels import known_by_nodes
from sinrlab_explorer.figures.layers.registry import LAYERS
from sinrlab_explorer.figures.pictures.registry import VIEWS
from sinrlab_explorer.figures.projection import SCALES
from sinrlab_explorer.figures.scene import Window

PICTURES = tuple(name for name, picture in VIEWS.items() if picture.group == "tabs")
PAGES = (*PICTURES, "table", "compare", "sweep", "hunt")
COLOURINGS = ("slot", "group", "class", "power")
FILTERS = ("slot", "group", "class", "margin", "links")
SLOT_ORDERS = ("number", "size", "margin")
PANELS = ("slots", "why", "order", "links", "lesson")

_MAX_FAULTS = 1_000
_MAX_PANELS = 4

Reader = Callable[[Any], Any]


@dataclass(frozen=True)
class View:
    """Slots and steps count from 0.

    slot: the slot picked out. edge: a selected edge, as (graph, id, id). window: None to fit.
    windows: the same for each other page that has been zoomed, as (page, window).
    only: the filter, as one of FILTERS with its value: a slot, group or class, the margin in dB that
        links must not exceed, or ids. slot_order: how slots are listed and laid out.
    baseline: the slots of another answer, from which changes are shown; baseline_name says which.
    inset: a part of the plane to magnify. unit: of length, for axes and the scale bar.
    alone: the links are a selection that is being solved alone, and the whole is set aside.
    step: the player's step, or None when it is closed. colours: the palette entry of each slot.
    round: the round of power control that the view "iteration" has reached, or None for its last.
    schedule, power_db: slots set by hand or loaded, which take the algorithm's place.
    slot_names: a supplied schedule's own names for its slots, or None if they are numbered from 1.
    schedule_by: the name of the user's algorithm that made them, if one did.
    lesson: the name of the open lesson; lesson_text: its file, if it is not one of ours.
    all_controls: the whole page is shown, whatever the lesson's step needs. help: "hint" or "answer".
    student, work: in homework, their name, and (step, share token) of their scene in each other step.
    annotations: labels, distances and circles. axes: whether the plane has its axes and its frame.
    scale_bar: whether a plane without axes has a scale bar.
    scale: of links on the line, one of SCALES, or None for the truest that shows every link.
    centre: the link at whose receiver the page "around" is centred, or None for the selected one.
    octaves: there, the rings span the distances from 2^first to 2^second. With None, they span all links.
    side_by_side: algorithms whose answers for these links take the place of the plane, in a panel each.
    homework_edition: how the student's links were drawn from their name.
    """

    page: str = "plane"
    layers: tuple[str, ...] = ("h", "numbers", "ids")
    colour_by: str = "slot"
    matrix_order: str = "slot"
    slot: int | None = None
    selection: tuple[str, ...] = ()
    edge: tuple[str, str, str] | None = None
    window: Window | None = None
    step: int | None = None
    colours: tuple[int, ...] = ()
    schedule: tuple[tuple[str, ...], ...] | None = None
    power_db: tuple[tuple[float, ...], ...] | None = None
    panel: str = "slots"
    lesson: str | None = None
    lesson_text: str | None = None
    lesson_step: int = 0
    presenting: bool = False
    snap: bool = False
    windows: tuple[tuple[str, Window], ...] = ()
    only: tuple[str, Any] | None = None
    slot_order: str = "number"
    baseline: tuple[tuple[str, ...], ...] | None = None
    baseline_name: str = ""
    inset: Window | None = None
    unit: str = ""
    alone: bool = False
    all_controls: bool = False
    help: str = ""
    schedule_by: str = ""
    student: str = ""
    work: tuple[tuple[int, str], ...] = ()
    homework_edition: int = 1
    slot_names: tuple[str, ...] | None = None
    annotations: tuple[Annotation, ...] = ()
    axes: bool = True
    scale_bar: bool = True
    scale: str | None = None
    centre: str | None = None
    octaves: tuple[int, int] | None = None
    round: int | None = None
    side_by_side: tuple[str, ...] = ()

    @property
    def compares_algorithms(self) -> bool:
        """Whether the plane gives way to the panels of `side_by_side`. The player needs the plane itself."""
        return bool(self.side_by_side) and self.step is None

    @property
    def shows_picture(self) -> bool:
        """Whether the page is a picture of one result, and not a table or a chart of many."""
        return self.page in PICTURES

    def window_of(self, page: str) -> Window | None:
        return self.window if page == "plane" else dict(self.windows).get(page)

    def zoomed(self, page: str, window: Any) -> "View":
        """A copy with this window on this page, or with None, the page fitted."""
        if page == "plane":
            return self.updated(window=window)
        others = [one for one in self.windows if one[0] != page]
        return self.updated(windows=others if window is None else [*others, (page, window)])

    def updated(self, /, **changes: Any) -> "View":
        """A copy with changes that come from outside, each one checked."""
        clean = {}
        for name, value in changes.items():
            if name not in _READERS:
                raise InputError(f"Unknown view option {name!r}. The options are: {', '.join(_READERS)}.")
            try:
                clean[name] = _READERS[name](value)
            except InputError:
                raise
            except (TypeError, ValueError, OverflowError) as error:
                raise InputError(
                    f"The view option {name} cannot be {reprlib.repr(value)[:60]}: {error}."
                ) from None
        return dataclasses.replace(self, **clean)

    def to_data(self) -> dict[str, Any]:
        """The layers, and the other options that differ from their defaults. `updated` reads them."""
        changed = (one.name for one in dataclasses.fields(self) if getattr(self, one.name) != one.default)
        data = {name: getattr(self, name) for name in ("layers", *changed)}
        if self.annotations:
            data["annotations"] = [annotation.to_data() for annotation in self.annotations]
        return data


def filter_name(only: tuple[str, Any], slot_names: Sequence[str] | None = None) -> str:
    """Return the phrase that names a filter, such as 'slot 3' or 'margins up to 1 dB'."""
    kind, wanted = only
    if kind == "links":
        return "the chosen links"
    if kind == "margin":
        return f"margins up to {shown(wanted)} dB"
    if kind == "group":
        return f"lengths from {shown_lg(wanted - 1)} to {shown_lg(wanted)}"
    if kind == "class":
        return f"class {wanted}"
    return f"slot {slot_names[wanted] if slot_names and wanted < len(slot_names) else wanted + 1}"


def usual_layers(graph: str | None, instance: Instance | None = None) -> tuple[str, ...]:
    """What is shown at first for an algorithm that works on this graph, or on none."""
    names = "nodes" if instance is not None and known_by_nodes(instance) else "ids"
    return (*([graph] if graph else []), "numbers", names)


def _one_of(*options: object) -> Reader:
    def read(value: Any) -> Any:
        if value not in options:
            raise ValueError(f"choose from {', '.join(map(str, options))}")
        return options[options.index(value)]

    return read


def _optional(read: Reader) -> Reader:
    return lambda value: None if value is None else read(value)


def _many(read: Reader, count: int | None = None) -> Reader:
    def read_all(values: Any) -> tuple[Any, ...]:
        if not isinstance(values, list | tuple) or count not in (None, len(values)):
            raise ValueError(f"it must be a list{f' of {count}' if count else ''}")
        if len(values) > limits.COPIES:
            raise ValueError(f"it can have up to {limits.COPIES:,} entries")
        return tuple(map(read, values))

    return read_all


def _text(value: Any) -> str:
    if not isinstance(value, str):
        raise ValueError("text is needed")
    return value


def _index(value: Any) -> int:
    if isinstance(value, str) or value != int(value) or not 0 <= value < 2**31:
        raise ValueError("a whole number from 0 is needed")
    return int(value)


def _number(value: Any) -> float:
    if not math.isfinite(value):
        raise ValueError("finite numbers are needed")
    return float(value)


def _window(value: Any) -> Window:
    x0, x1, y0, y1 = _many(_number, 4)(value)
    for low, high in ((x0, x1), (y0, y1)):
        if not max(abs(low) * 1e-13, 1e-300) < high - low < 1e303:
            raise ValueError("x0 < x1 and y0 < y1 are needed")
    return x0, x1, y0, y1


def _edge(value: Any) -> tuple[str, str, str]:
    kind, first, second = _many(_text, 3)(value)
    return _one_of(*GRAPHS)(kind), first, second


def _windows(value: Any) -> tuple[tuple[str, Window], ...]:
    pairs = _many(_many(lambda part: part, 2))(list(value.items()) if isinstance(value, dict) else value)
    return tuple({_one_of(*PAGES[1:])(page): _window(window) for page, window in pairs}.items())


def _algorithms(value: Any) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(_many(_one_of(*ALGORITHMS))(value)))
    if len(names) > _MAX_PANELS:
        raise ValueError(f"it can name up to {_MAX_PANELS} algorithms")
    return names


def _ids(value: Any) -> tuple[str, ...]:
    return tuple(dict.fromkeys(_many(_text)(value)))


def _slots(value: Any) -> tuple[tuple[str, ...], ...]:
    """Repeated ids and empty slots are faults that the check names, but only so many are of any use."""
    slots = _many(_many(_text))(value)
    if sum(map(len, slots)) > limits.COPIES:
        raise ValueError(f"it can have up to {limits.COPIES:,} entries")
    if sum(not slot for slot in slots) > _MAX_FAULTS:
        raise ValueError(f"it can have up to {_MAX_FAULTS:,} empty slots")
    if sum(len(slot) - len(set(slot)) for slot in slots) > _MAX_FAULTS:
        raise ValueError(f"ids can be repeated within their slots up to {_MAX_FAULTS:,} times")
    return slots


def _scene_of_step(value: Any) -> tuple[int, str]:
    step, token = _many(lambda part: part, 2)(value)
    return _index(step), _text(token)


def _modest(value: Any) -> float:
    if abs(_number(value)) > 1e6:
        raise ValueError("it is too large")
    return float(value)


def _octaves(value: Any) -> tuple[int, int]:
    inner, outer = _many(_number, 2)(value)
    if not (-(2**30) < inner < outer < 2**30 and inner.is_integer() and outer.is_integer()):
        raise ValueError("two whole numbers are needed, the smaller first")
    return int(inner), int(outer)


def _filter(value: Any) -> tuple[str, Any]:
    kind, wanted = _many(lambda part: part, 2)(value)
    readers = {"slot": _index, "class": _index, "links": _ids}
    return _one_of(*FILTERS)(kind), readers.get(kind, _modest)(wanted)


_READERS: dict[str, Reader] = {
    "page": _one_of(*PAGES),
    "layers": lambda value: tuple(sorted(set(_many(_one_of(*LAYERS))(value)), key=list(LAYERS).index)),
    "colour_by": _one_of(*COLOURINGS),
    "matrix_order": _one_of("slot", "length"),
    "slot": _optional(_index),
    "selection": _ids,
    "edge": _optional(_edge),
    "window": _optional(_window),
    "step": _optional(_index),
    "round": _optional(_index),
    "colours": _many(_index),
    "schedule": _optional(_slots),
    "power_db": _optional(_many(_many(_number))),
    "slot_names": _optional(_many(_text)),
    "panel": _one_of(*PANELS),
    "lesson": _optional(_text),
    "lesson_text": _optional(_text),
    "lesson_step": _index,
    "presenting": _one_of(False, True),
    "snap": _one_of(False, True),
    "windows": _windows,
    "only": _optional(_filter),
    "slot_order": _one_of(*SLOT_ORDERS),
    "baseline": _optional(_slots),
    "baseline_name": lambda value: _text(value)[:200],
    "inset": _optional(_window),
    "side_by_side": _algorithms,
    "alone": _one_of(False, True),
    "all_controls": _one_of(False, True),
    "help": _one_of("", "hint", "answer"),
    "schedule_by": lambda value: _text(value)[:100],
    "student": lambda value: _text(value).strip()[:200],
    "homework_edition": _one_of(1, 2),
    "work": _many(_scene_of_step),
    "annotations": read_annotations,
    "axes": _one_of(False, True),
    "scale_bar": _one_of(False, True),
    "scale": _optional(_one_of(*SCALES)),
    "centre": _optional(_text),
    "octaves": _optional(_octaves),
    "unit": lambda value: _text(value)[:20],
}
