"""Edits of the annotations. client/annotations.js sends them."""

import dataclasses
from collections.abc import Callable
from typing import Any

from sinrlab.errors import InputError
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.figures.annotations import Anchor, Annotation, check_anchors, read_annotation
from sinrlab_explorer.figures.layers.annotations import measured, usual_text


def _anchor(session: Session, given: Any) -> Anchor:
    """The browser gives a fixed point as it is drawn. On the line, its height is kept as its lane."""
    if isinstance(given, str):
        return given
    drawn = float(given[0]), float(given[1])
    if not session.projection.editable and session.document.view.page != "around":
        return drawn
    x, y, *_ = *session.canvas_projection.point(drawn), drawn[1]
    if abs(x) > 1e300:
        raise InputError("That point is too far out. Anchor the annotation to the end of a link.")
    return float(x), float(y)


def _with_anchors(session: Session, old: Annotation, given: list[Any]) -> Annotation:
    """Return the annotation with these anchors, of which None stands for one that stays as it is."""
    anchors = tuple(old.anchors[at] if one is None else _anchor(session, one) for at, one in enumerate(given))
    new = dataclasses.replace(old, anchors=anchors)
    check_anchors([new], session.document.instance.rows)
    if len(anchors) == 2:
        size = measured(session.document.instance, dataclasses.replace(new, radius=None))
        if not size:
            raise InputError(f"A {new.kind} needs two different points.")
        if new.kind == "circle" and not isinstance(anchors[1], str):
            # It keeps its size when its centre moves.
            return dataclasses.replace(new, anchors=anchors[:1], radius=float(f"{float(size):.3g}"))
        new = dataclasses.replace(new, radius=None)
    untouched = not old.anchors or old.text == usual_text(old)
    return dataclasses.replace(new, text=usual_text(new)) if untouched else new


def _annotate(session: Session, edit: Edit) -> None:
    """Add an annotation of this "kind", or change the "anchors", "text" or "offset" of one by "number"."""
    annotations = list(session.document.view.annotations)
    number = edit.get("number", len(annotations))
    if "kind" in edit:
        annotations.append(Annotation(edit["kind"], ()))
    if not 0 <= number < len(annotations):
        return  # it has been deleted in the meantime
    annotation = annotations[number]
    if "anchors" in edit:
        annotation = _with_anchors(session, annotation, edit["anchors"])
    changes = {key: edit[key] for key in ("text", "offset") if key in edit}
    annotations[number] = read_annotation(annotation.to_data() | changes)
    session.change(session.document.viewed(annotations=annotations), merge=bool(edit.get("merge")))
    session.notice = None


def _remove(session: Session, edit: Edit) -> None:
    annotations = session.document.view.annotations
    session.view(annotations=[one for number, one in enumerate(annotations) if number != edit["number"]])


EDITS: dict[str, Callable[[Session, Edit], object]] = {"annotate": _annotate, "remove_annotation": _remove}
