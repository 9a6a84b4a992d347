"""A lesson that is being written from the scenes on screen. A draft is the text of its file."""

import tomllib
from typing import Any

import tomli_w

from sinrlab.files import share
from sinrlab.files.saved_view import view_version
from sinrlab.files.spelling import number
from sinrlab.model.instance import Instance
from sinrlab.model.settings import DECLARATIONS
from sinrlab.solving.registry import portable
from sinrlab_explorer.document.document import FIRST_SETTINGS, Document
from sinrlab_explorer.lessons.reading import parse_lesson

NAME = "my_lesson"

# These belong to one sitting, and not to a scene.
PERSONAL_OPTIONS = (
    "lesson",
    "lesson_text",
    "lesson_step",
    "presenting",
    "all_controls",
    "help",
    "student",
    "work",
    "homework_edition",
)


def tables(draft: str) -> dict[str, Any]:
    """Return the TOML tables of a draft, or those of an empty lesson if there is no draft yet."""
    return tomllib.loads(draft) if draft else {"version": 2, "title": "My lesson", "steps": []}


def written(content: dict[str, Any]) -> str:
    """Return the draft that has these tables. Raises InputError if it would not open as a lesson."""
    if not content["steps"]:
        return ""
    needed = max(map(_version_needed, content["steps"]))
    if needed > content.get("version", needed):
        content = content | {"version": needed}
    lines = _pairs({key: value for key, value in content.items() if key != "steps"})
    for step in content["steps"]:
        links = step.get("links", {})
        lines += ["", "[[steps]]", *_pairs({key: value for key, value in step.items() if key != "links"})]
        if "links" in step:
            lines += ["[steps.links]", *_pairs(links)]
    draft = "\n".join(lines) + "\n"
    parse_lesson(NAME, draft)
    return draft


def _version_needed(step: dict[str, Any]) -> int:
    """Return the oldest version of the format that holds the step's view, settings and powers."""
    has_powers = any(isinstance(link, dict) and "power_db" in link for link in step.get("links", {}).values())
    if has_powers or step.get("scene", "").startswith("3."):
        return 3
    settings = [DECLARATIONS[name] for name in step.get("settings", {}) if name in DECLARATIONS]
    return max([view_version(step.get("view", {})), *(setting.format_version for setting in settings)])


def _pairs(table: dict[str, Any]) -> list[str]:
    """Write one line for each key, as in our own lessons. tomli_w would give every coordinate a line."""

    def spelled(value: Any) -> str:
        if isinstance(value, dict):
            return "{ " + ", ".join(_pairs(value)) + " }"
        if isinstance(value, list | tuple):
            return "[" + ", ".join(map(spelled, value)) + "]"
        return tomli_w.dumps({"x": value}, multiline_strings=True).removeprefix("x = ").removesuffix("\n")

    keys = (tomli_w.dumps({key: 0}).removesuffix(" = 0\n") for key in table)
    return [f"{key} = {spelled(value)}" for key, value in zip(keys, table.values(), strict=True)]


def scene_table(document: Document) -> dict[str, Any]:
    """Return the keys of a step that starts from this scene, wherever it stands in the lesson."""
    usual = vars(FIRST_SETTINGS)
    settings = {
        name: value for name, value in vars(portable(document.settings)).items() if value != usual[name]
    }
    view = {name: value for name, value in document.view.to_data().items() if name not in PERSONAL_OPTIONS}
    if view.get("panel") == "lesson":
        del view["panel"]
    return {"fresh": True, "settings": settings, "view": view, **_links(document.instance)}


def _links(instance: Instance) -> dict[str, Any]:
    """Return the links as a table that can be edited by hand, or else as a share token."""
    tabulated = instance.metric.table is not None or instance.gains is not None
    if instance.is_exact or tabulated or not 0 < len(instance) <= 100:
        return {"scene": share.encode(instance)}

    def link(row: int) -> Any:
        ends = [number(float(x)) for end in (instance.senders, instance.receivers) for x in end[row]]
        amounts = {"weight": number(float(instance.weights[row])), "demand": int(instance.demands[row])}
        unusual = {name: value for name, value in amounts.items() if value != 1}
        if instance.power_db is not None:
            unusual["power_db"] = number(float(instance.power_db[row]))
        return {"ends": ends, **unusual} if unusual else ends

    metric = {} if instance.metric.name == "euclidean" else {"metric": instance.metric.name}
    return metric | {"links": {name: link(row) for row, name in enumerate(instance.ids)}}
