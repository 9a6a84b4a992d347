"""Annotations as data: labels, measured distances and circles. layers/annotations.py draws them."""

import dataclasses
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.formatting import quoted
from sinrlab_explorer.figures.scene import MathText
from sinrlab_explorer.figures.text.lettering import printable
from sinrlab_explorer.figures.text.mathematics import tex_pieces

MAX_ANNOTATIONS = 100
MAX_TEXT_CHARS = 120
MAX_OFFSET_EMS = 100
VALUE = "{value}"

Anchor = str | tuple[float, float]
"""A link's sender "s:ID", its receiver "r:ID", its middle "link:ID", or a fixed point (x, y)."""

_ANCHOR_KEYS = {"label": ("at",), "distance": ("from", "to"), "circle": ("at", "through")}


@dataclass(frozen=True)
class Annotation:
    """A label, a distance or a circle.

    anchors: a label's place; the two ends of a distance; or a circle's centre, and a point on the circle
        unless it has a `radius`.
    offset: where the user put the middle of the text, in ems to the right of and above the point that it
        labels. Without one, the text goes where there is room.
    """

    kind: str
    anchors: tuple[Anchor, ...]
    text: str = ""
    radius: float | None = None
    offset: tuple[float, float] | None = None

    @property
    def links(self) -> list[str]:
        """The ids of the links that it is anchored to."""
        return [anchor.partition(":")[2] for anchor in self.anchors if isinstance(anchor, str)]

    def renamed(self, names: Mapping[str, str]) -> "Annotation":
        """Return a copy for links with new ids, which `names` maps their old ones to."""

        def rename(anchor: str) -> str:
            part, _, link = anchor.partition(":")
            return f"{part}:{names.get(link, link)}"

        anchors = tuple(rename(one) if isinstance(one, str) else one for one in self.anchors)
        return dataclasses.replace(self, anchors=anchors)

    def to_data(self) -> dict[str, Any]:
        """Return the form that users write and that files hold."""
        data = {"kind": self.kind, **dict(zip(_ANCHOR_KEYS[self.kind], self.anchors, strict=False))}
        data |= {"radius": self.radius, "text": self.text, "offset": self.offset}  # type: ignore[dict-item]
        return {k: list(v) if isinstance(v, tuple) else v for k, v in data.items() if v is not None}


def read_annotations(entries: object) -> tuple[Annotation, ...]:
    """Check a list of annotations that comes from outside. An InputError names the one at fault."""
    if not isinstance(entries, list | tuple):
        raise InputError('Annotations are a list, such as [{"kind": "label", "at": "s:v", "text": "here"}].')
    if len(entries) > MAX_ANNOTATIONS:
        raise InputError(f"A scene can have up to {MAX_ANNOTATIONS} annotations; this has {len(entries):,}.")
    annotations = []
    for number, entry in enumerate(entries, start=1):
        try:
            annotations.append(entry if isinstance(entry, Annotation) else read_annotation(entry))
        except InputError as error:
            raise InputError(f"Annotation {number}: {error}") from None
    return tuple(annotations)


def read_annotation(entry: object) -> Annotation:
    kind = entry.get("kind") if isinstance(entry, Mapping) else None
    if not isinstance(entry, Mapping) or not isinstance(kind, str) or kind not in _ANCHOR_KEYS:
        raise InputError('It needs a "kind", which is "label", "distance" or "circle".')
    keys = _ANCHOR_KEYS[kind]
    known = ["kind", *keys, *(["radius"] if kind == "circle" else []), "text", "offset"]
    for key in entry.keys() - known:
        raise InputError(f"A {kind} has no key {quoted(key)}. Its keys are: {', '.join(known)}.")
    radius = entry.get("radius")
    if kind == "circle" and (radius is None) == ("through" not in entry):
        raise InputError('A circle needs either a "radius" or a point to go "through".')
    if radius is not None:
        if not _is_number(radius, limits.COORDINATE) or radius <= 0:
            raise InputError(f"The radius must be a number above 0; got {quoted(radius)}.")
        keys, radius = keys[:1], float(radius)
    anchors = tuple(_anchor(key, entry.get(key)) for key in keys)
    text = _text(entry.get("text", VALUE if kind == "distance" else ""))
    if kind == "label" and not text:
        raise InputError('A label needs a "text".')
    if kind == "label" and VALUE in text and not str(anchors[0]).startswith("link:"):
        raise InputError(f"In a label, {VALUE} is a link’s length, so the label must be at a link’s middle.")
    offset = _pair(entry.get("offset"), MAX_OFFSET_EMS)
    if offset is None and entry.get("offset") is not None:
        raise InputError(f'"offset" must be [right, up], in ems of at most {MAX_OFFSET_EMS}.')
    return Annotation(kind, anchors, text, radius, offset)


def _is_number(value: Any, largest: float) -> bool:
    return isinstance(value, Real) and not isinstance(value, bool) and -largest <= value <= largest  # type: ignore[operator]


def _pair(value: Any, largest: float) -> tuple[float, float] | None:
    value = value.tolist() if hasattr(value, "tolist") else value  # such as a row of instance.senders
    if isinstance(value, list | tuple) and len(value) == 2 and all(_is_number(x, largest) for x in value):
        return float(value[0]), float(value[1])
    return None


def _anchor(key: str, value: object) -> Anchor:
    if isinstance(value, str) and value.startswith(("s:", "r:", "link:")):
        return value
    if (point := _pair(value, limits.COORDINATE)) is not None:
        return point
    got = "it is missing" if value is None else f"got {quoted(value)}"
    raise InputError(f'"{key}" must be "s:ID", "r:ID", "link:ID" or [x, y]; {got}.')


def _text(value: object) -> str:
    if not isinstance(value, str) or len(value) > MAX_TEXT_CHARS:
        raise InputError(f"The text must be a string of up to {MAX_TEXT_CHARS} characters.")
    text = printable(value).strip()
    try:
        tex_pieces(MathText(text.replace(VALUE, "{1}")))
    except InputError as error:
        raise InputError(f"The mathematics in {quoted(text)} cannot be set: {error}.") from None
    return text


def check_anchors(annotations: Sequence[Annotation], ids: Collection[str]) -> None:
    """Raise InputError if an annotation is anchored to a link that is not among these."""
    for number, annotation in enumerate(annotations, start=1):
        for link in annotation.links:
            if link not in ids:
                raise InputError(f"Annotation {number}: There is no link {quoted(link)} to anchor it to.")
