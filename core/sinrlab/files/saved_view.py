"""The explorer's view in a saved scene, in two parts, so that a reader of version 1 can still open it.

That reader refuses a view option that it does not know, but passes over an unknown key beside the view.
"""

from typing import Any

from sinrlab.files.strict_json import checked_object

LATER = "view_2"

_LATER_OPTIONS = (
    *("windows", "only", "slot_order", "baseline", "baseline_name", "inset", "unit", "alone"),
    *("all_controls", "help", "student", "work", "homework_edition", "schedule_by", "slot_names"),
)
_FIRST_LAYERS = ("udg", "h", "gq", "discs", "field", "zones", "witness", "numbers", "ids")
_FIRST_PANELS = ("slots", "why", "order", "lesson")

# What a reader of version 2 would refuse. A scene with any of these is saved as version 3.
_VERSION_3_OPTIONS = (
    "annotations",
    "axes",
    "scale_bar",
    "scale",
    "centre",
    "octaves",
    "round",
    "side_by_side",
)
_VERSION_3_PAGES = ("around", "iteration", "timeline")
_VERSION_3_LAYERS = (
    "ends",
    "nodes",
    "gf",
    "room",
    "loads",
    "product",
    "halves",
    "exponents",
    "ring-sums",
    "gamma",
)


def view_version(view: dict[str, Any] | None) -> int:
    """Return the oldest version of the formats whose reader can open a scene with this view."""
    view = checked_object(view or {}, "The view")
    layers, windows = view.get("layers"), view.get("windows")
    pages = [view.get("page")]
    if isinstance(windows, dict | list | tuple):
        pages += [entry[0] if isinstance(entry, list | tuple) and entry else entry for entry in windows]
    if any(page in _VERSION_3_PAGES for page in pages):
        return 3
    if isinstance(layers, list | tuple) and any(layer in _VERSION_3_LAYERS for layer in layers):
        return 3
    return 3 if any(option in view for option in _VERSION_3_OPTIONS) else 1


def view_entries(view: dict[str, Any] | None) -> dict[str, dict[str, Any]]:
    """Return the key "view", and LATER if it is needed."""
    view = checked_object(view or {}, "The view")
    first = {key: value for key, value in view.items() if key not in _LATER_OPTIONS}
    if isinstance(layers := view.get("layers"), list | tuple):
        first["layers"] = type(layers)(layer for layer in layers if layer in _FIRST_LAYERS)
    if first.get("panel", _FIRST_PANELS[0]) not in _FIRST_PANELS:
        del first["panel"]
    later = {key: value for key, value in view.items() if key not in first or first[key] != value}
    return {"view": first, LATER: later} if later else {"view": first}


def whole_view(entries: dict[str, Any]) -> dict[str, Any]:
    return checked_object(entries.get("view", {}), '"view"') | checked_object(
        entries.get(LATER, {}), f'"{LATER}"'
    )
