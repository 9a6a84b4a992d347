"""Small pieces of HTML. Text is escaped on the way in, so users' text stays text."""

import json
from collections.abc import Iterable
from typing import Any

import streamlit as st

from sinrlab_explorer.figures.colouring import slot_ink
from sinrlab_explorer.figures.context import PlotContext
from sinrlab_explorer.figures.renderers.to_html import text_html
from sinrlab_explorer.figures.style import text_on
from sinrlab_explorer.state.pools import Task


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


def button(edit: dict[str, Any], *children: object, style: str = "sl-button", **attributes: object) -> Html:
    """A button that sends an edit through the canvas's edit queue (see state/messages.py)."""
    return tag("button", *children, type="button", class_=style, data_edit=json.dumps(edit), **attributes)


def viewing(**changes: Any) -> dict[str, Any]:
    return {"op": "view", "to": changes}


def setting(**changes: Any) -> dict[str, Any]:
    return {"op": "settings", "to": changes}


def tabs(label: str, entries: list[tuple[str, dict[str, Any], bool]]) -> Html:
    """(text, edit, whether it is the current one) for each tab."""
    buttons = (
        button(edit, text, style="sl-tab", aria_pressed=str(current).lower())
        for text, edit, current in entries
    )
    return tag("nav", *buttons, class_="sl-tabs", aria_label=label)


def link_button(name: str) -> Html:
    return button({"op": "select", "links": [name]}, name, style="sl-link", title=f"Select link {name}")


def link_list(names: list[str] | tuple[str, ...], most: int = 30) -> Html:
    pieces = [piece for name in names[:most] for piece in (link_button(name), ", ")][:-1]
    return tag("span", *pieces, f" and {len(names) - most:,} more" if len(names) > most else "")


def slot_badge(study: PlotContext, slot: int) -> Html:
    colour = slot_ink(study, slot).colour
    return tag("span", str(slot + 1), class_="sl-badge", style=f"background:{colour};color:{text_on(colour)}")


def facts(rows: list[tuple[str, str]]) -> Html:
    return tag(
        "dl",
        *(part for name, value in rows for part in (tag("dt", name), tag("dd", value))),
        class_="sl-facts",
    )


def muted(*children: object) -> Html:
    return tag("p", *children, class_="sl-muted")


def progress(purpose: str, task: Task, text: str) -> Html:
    """A spinner, a clock that the page keeps going, and a stop button."""
    stop = "stopping" if task.stopping else button({"op": "stop", "purpose": purpose}, "Stop")
    return tag(
        "span",
        tag("i", class_="sl-spinner"),
        text,
        tag("span", data_clock=purpose),
        stop,
        class_="sl-progress",
    )


def show(*children: object, style: str = "sl-block") -> None:
    st.html(tag("div", *children, class_=style))


def place(block: str, style: str = "sl-block") -> None:
    """An empty element, which the browser keeps filled with this one of the `blocks`."""
    st.html(tag("div", class_=style, data_block=block))


def table(header: Iterable[str], rows: Iterable[Html]) -> Html:
    return tag("table", tag("tr", *(tag("th", text) for text in header)), *rows, class_="sl-table")


def remark(text: str) -> Html:
    return tag("div", tag("p", text), class_="sl-notice")


def alert(text: str) -> Html:
    return tag("div", tag("p", text), class_="sl-notice sl-error", role="alert")


def error(cause: object) -> None:
    """Unlike st.error, this does not read the message as Markdown."""
    show(alert(str(cause)))
