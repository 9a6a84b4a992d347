"""Small pieces of HTML. Text is escaped on the way in, so users' text stays text."""

import json
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from sinrlab_explorer.engine.jobs import Job
from sinrlab_explorer.figures.colouring import slot_ink
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.renderers.to_html import text_html
from sinrlab_explorer.figures.style import text_on


class Html(str):
    """Markup that is safe as it stands."""


def tag(name: str, *children: object, **attributes: object) -> Html:
    """An element round the `joined` children. Empty attributes are dropped."""
    written = "".join(
        f' {key.rstrip("_").replace("_", "-")}="{text_html(str(value))}"'
        for key, value in attributes.items()
        if value
    )
    return Html(f"<{name}{written}>{joined(*children)}</{name}>")


def joined(*children: object) -> Html:
    """One after the other. Those that are not `Html` are escaped, and those that are not text are dropped."""
    texts = (child for child in children if isinstance(child, str))
    return Html("".join(text if isinstance(text, Html) else text_html(text) for text in texts))


def separated(separator: str, children: Iterable[object]) -> Html:
    """Return the children with the separator between them, escaped as in `joined`."""
    return Html(joined(separator).join(map(joined, children)))


def button(edit: dict[str, Any], *children: object, style: str = "sl-button", **attributes: object) -> Html:
    """A button that sends an edit to the engine when it is pressed."""
    attributes = {"type": "button", "class_": style, "data_edit": json.dumps(edit)} | attributes
    return tag("button", *children, **attributes)


def viewing(**changes: Any) -> dict[str, Any]:
    """The edit that changes options of the view."""
    return {"op": "view", "to": changes}


def setting(**changes: Any) -> dict[str, Any]:
    """The edit that changes settings."""
    return {"op": "settings", "to": changes}


Entry = tuple[str, dict[str, Any], bool]
"""One of several choices: its text, its edit, and whether it is the current one."""


def menu(title: str, *children: object, style: str = "", label: str = "") -> Html:
    """A button that drops down a list. The browser closes it once something is chosen."""
    summary = tag("summary", title, aria_label=label)
    return tag("details", summary, tag("div", *children), class_=f"sl-menu {style}".strip())


def tabs(label: str, entries: list[Entry], more: Sequence[Entry] = ()) -> Html:
    """A row of tabs. Those in `more` are in a menu, which shows the name of the current one."""

    def tab(entry: Entry, style: str) -> Html:
        text, edit, current = entry
        return button(edit, text, style=style, aria_pressed=str(current).lower())

    buttons = [tab(entry, "sl-tab") for entry in entries]
    if more:
        chosen = next((text for text, _, current in more if current), None)
        items = (tab(entry, "sl-item") for entry in more)
        style = "sl-current" if chosen else ""
        buttons.append(menu(chosen or "More", *items, style=style, label=f"More {label.lower()}"))
    return tag("nav", *buttons, class_="sl-tabs", aria_label=label)


def link_button(name: str, text: str | None = None) -> Html:
    return button(
        {"op": "select", "links": [name]}, text or name, style="sl-link", title=f"Select link {name}"
    )


def link_list(names: list[str] | tuple[str, ...], most: int = 30, label: Callable[[str], str] = str) -> Html:
    buttons = separated(", ", (link_button(name, label(name)) for name in names[:most]))
    return tag("span", buttons, f" and {len(names) - most:,} more" if len(names) > most else "")


def slot_badge(context: PlotContext, slot: int) -> Html:
    colour = slot_ink(context, slot).colour
    style = f"background:{colour};color:{text_on(colour)}"
    return tag("span", context.result.slot_name(slot), class_="sl-badge", style=style)


def facts(rows: Iterable[tuple[str, str]]) -> Html:
    entries = [joined(tag("dt", name), tag("dd", value)) for name, value in rows]
    return tag("dl", *entries, class_="sl-facts")


def muted(*children: object) -> Html:
    return tag("p", *children, class_="sl-muted")


def progress(purpose: str, job: Job, text: str, can_stop: bool = True) -> Html:
    """A spinner, how far the job is, and a button that stops it. The browser keeps the clock going."""
    phases = {"waiting": "waiting for a free solver", "compiling": "compiling the solvers (only once)"}
    if job.phase in phases:
        state = tag("span", phases[job.phase], class_="sl-delayed")
    else:
        state = tag("span", data_clock=f"{purpose} {job.id}")
    stop = "stopping" if job.stopping else button({"op": "stop", "purpose": purpose}, "Stop")
    return tag(
        "span", tag("i", class_="sl-spinner"), text, state, stop if can_stop else None, class_="sl-progress"
    )


def button_row(*children: object) -> Html:
    return tag("p", *children, class_="sl-buttons")


def copyable(text: str, label: str) -> Html:
    """A link or some code, with a button that copies it."""
    copy = tag(
        "button", "Copy", type="button", class_="sl-button", data_copy=True, aria_label=f"Copy {label}"
    )
    return tag("div", tag("code", text, tabindex="0"), copy, class_="sl-copyable")


def table(header: Iterable[str], rows: Iterable[Html]) -> Html:
    return tag("table", tag("tr", *(tag("th", text) for text in header)), *rows, class_="sl-table")


def remark(text: str) -> Html:
    return tag("div", tag("p", text), class_="sl-notice")


def alert(text: str) -> Html:
    return tag("div", tag("p", text), class_="sl-notice sl-error", role="alert")
