"""Controls as HTML. When one changes, the browser sends its edit with the new `value` added."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from sinrlab.errors import InputError
from sinrlab.model.units import quantity
from sinrlab_explorer.engine.panels.html import Entry, Html, button, tag
from sinrlab_explorer.engine.session import Session

Edit = dict[str, Any]


def _labelled(label: str, control: Html, help: str) -> Html:
    return tag("label", tag("span", label), control, class_="sl-field", title=help)


def text_box(label: str, edit: Edit, value: str, help: str = "", **attributes: object) -> Html:
    box = tag("input", data_edit=json.dumps(edit), value=value, autocomplete="off", **attributes)
    return _labelled(label, box, help)


def text_area(label: str, edit: Edit, value: str, help: str = "", rows: int = 3) -> Html:
    # HTML drops one newline at the start of a text area, so one is given to it.
    return _labelled(label, tag("textarea", "\n" + value, data_edit=json.dumps(edit), rows=rows), help)


def slider(
    label: str, edit: Edit, value: float, low: float, high: float, step: float, help: str = ""
) -> Html:
    """The page previews the edit while the slider is being dragged."""
    numbers = {"min": str(low), "max": str(high), "step": str(step), "value": str(value)}
    return _labelled(label, tag("input", type="range", data_edit=json.dumps(edit), **numbers), help)


def checkbox(label: str, edit: Edit, checked: bool, help: str = "") -> Html:
    box = tag("input", type="checkbox", data_edit=json.dumps(edit), checked=checked)
    return tag("label", box, tag("span", label), class_="sl-check", title=help)


def select(label: str, edit: Edit, options: Mapping[str, str], value: str, help: str = "") -> Html:
    """`options` maps each value to its text."""
    entries = (tag("option", text, value=name, selected=name == value) for name, text in options.items())
    return _labelled(label, tag("select", *entries, data_edit=json.dumps(edit), aria_label=label), help)


def segments(label: str, entries: Iterable[Entry], help: str = "", show_label: bool = True) -> Html:
    """A row of buttons, of which the current one is pressed."""
    buttons = (
        button(edit, text, style="sl-segment", aria_pressed=str(current).lower())
        for text, edit, current in entries
    )
    row = tag("span", *buttons, class_="sl-segments", role="group", aria_label=label)
    return tag("div", tag("span", label) if show_label else None, row, class_="sl-field", title=help)


def group(label: str, *controls: object) -> Html:
    """Several checkboxes under one title."""
    boxes = tag("div", *controls, class_="sl-checks", role="group", aria_label=label)
    return tag("div", tag("span", label), boxes, class_="sl-field")


def row(*controls: object) -> Html:
    """Controls side by side."""
    return tag("div", *controls, class_="sl-fields")


def fold(title: str, *children: object, open: bool = False) -> Html:
    """A section that the user opens and closes. `open` counts at first, and whenever it changes."""
    return tag("details", tag("summary", title), tag("div", *children), class_="sl-fold", open=open)


class Form:
    """Controls whose values the session keeps, for use when a button is pressed.

    `defaults` has the value of each field that the user has not touched.
    """

    def __init__(self, session: Session, name: str, defaults: Mapping[str, Any]) -> None:
        self._name = name
        self._values = dict(defaults) | session.forms.get(name, {})
        self._defaults = defaults

    def __getitem__(self, field: str) -> Any:
        return self._values[field]

    def _edit(self, field: str) -> Edit:
        return {"op": "field", "form": self._name, "name": field}

    def number(self, field: str, what: str, low: float, high: float) -> float:
        """Return the number in a field, or raise an InputError that names the field as `what`."""
        value = quantity(self[field], what)
        if not low <= value <= high:
            raise InputError(f"{what} must lie between {low:,.10g} and {high:,.10g}; got {value:,.10g}.")
        return value

    def whole_number(self, field: str, what: str, low: int, high: int) -> int:
        """As `number`, for a count."""
        value = self.number(field, what, low, high)
        if value != int(value):
            raise InputError(f"{what} must be a whole number; got {value:g}.")
        return int(value)

    def choice(self, field: str, options: Iterable[str]) -> str:
        """Return the chosen option. If that is no longer on offer, return the default or else the first."""
        names = list(options)
        return next(name for name in (self[field], self._defaults[field], names[0]) if name in names)

    def ticked(self, field: str, options: Iterable[Any]) -> list[Any]:
        """Return the options of `checkboxes` that are ticked."""
        return [one for one in options if self._values.get(f"{field} {one}", one in self._defaults[field])]

    def text_box(self, label: str, field: str, help: str = "", **attributes: object) -> Html:
        return text_box(label, self._edit(field), str(self[field]), help, **attributes)

    def checkbox(self, label: str, field: str, help: str = "") -> Html:
        return checkbox(label, self._edit(field), bool(self[field]), help)

    def checkboxes(self, label: str, field: str, options: list[Any]) -> Html:
        """One checkbox for each option. The default of the field lists those that are ticked at first."""
        ticked = self.ticked(field, options)
        return group(
            label, *(checkbox(str(one), self._edit(f"{field} {one}"), one in ticked) for one in options)
        )

    def select(self, label: str, field: str, options: Mapping[str, str], help: str = "") -> Html:
        return select(label, self._edit(field), options, self.choice(field, options), help)

    def segments(self, label: str, field: str, options: Mapping[str, str], show_label: bool = True) -> Html:
        chosen = self.choice(field, options)
        entries = [
            (text, self._edit(field) | {"value": name}, name == chosen) for name, text in options.items()
        ]
        return segments(label, entries, show_label=show_label)


def as_options(names: Iterable[str]) -> dict[str, str]:
    """Return options whose text is their value."""
    return {name: name for name in names}
