"""The row of menus at the top, and the line below it that says what this is."""

from functools import lru_cache
from itertools import count

from sinrlab_explorer.document.samples import samples
from sinrlab_explorer.engine.panels.html import Html, button, joined, menu, tag, viewing
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.engine.visibility import shows_whole_page
from sinrlab_explorer.lessons.lesson import Lesson
from sinrlab_explorer.lessons.reading import catalogue
from sinrlab_explorer.lessons.syllabus import SHORT_PATH, in_parts

_DIALOG_BUTTONS = {"generate": "Generate", "open": "Open", "export": "Export", "share": "Save and share"}


def top_bar(session: Session) -> Html:
    """Return the menus. A presentation keeps only what a room needs, such as the link to the scene."""
    view = session.document.view
    dialogs = {"share": _DIALOG_BUTTONS["share"]} if view.presenting else dict(_DIALOG_BUTTONS)
    if session.draft.text and not view.presenting:
        dialogs["write"] = "Write a lesson"
    buttons = [
        button({"op": "dialog", "name": name}, text, style="sl-command") for name, text in dialogs.items()
    ]
    if view.presenting and shows_whole_page(view):
        pressed = str(session.sidebar_while_presenting).lower()
        buttons.append(button({"op": "sidebar"}, "Switches", style="sl-command", aria_pressed=pressed))
    present = "Stop presenting" if view.presenting else "Present"
    return joined(
        _menus(session.host.first_lessons, session.host.max_links),
        *buttons,
        button(viewing(presenting=not view.presenting), present, style="sl-command"),
    )


@lru_cache(maxsize=4)
def _menus(first_lessons: tuple[Lesson, ...], max_links: int) -> Html:
    titles = [title for title, one in samples().items() if one.instance.demands.sum() <= max_links]
    sample_items = (button({"op": "sample", "title": title}, title, style="sl-item") for title in titles)
    logo = tag("span", "sinr", tag("b", "lab"), class_="sl-logo")
    return joined(logo, _lessons_menu(first_lessons), menu("Samples", *sample_items))


def _lessons_menu(first_lessons: tuple[Lesson, ...]) -> Html:
    """Return the lessons under the titles of their parts. Those that a site puts first have their own."""
    first = {lesson.name: lesson for lesson in first_lessons}
    lessons, numbers = catalogue() | first, count(1)
    parts = {"Start here": list(first)} | in_parts(name for name in catalogue() if name not in first)

    def item(name: str) -> Html:
        star = tag("span", "★", class_="sl-star", title="On the short path") if name in SHORT_PATH else None
        text = joined(f"{next(numbers)} · {lessons[name].title}", star)
        return button({"op": "lesson", "name": name}, text, style="sl-item")

    sections = [tag("section", tag("h4", title), *map(item, part)) for title, part in parts.items() if part]
    short_path = button(
        {"op": "lesson", "name": SHORT_PATH[0], "short_path": True},
        joined(tag("span", "★", class_="sl-star"), "Follow the short path: one lecture of 90 minutes"),
        style="sl-item",
    )
    write = button({"op": "dialog", "name": "write"}, "Write a lesson…", style="sl-item")
    return menu("Lessons", short_path, tag("div", *sections, class_="sl-course"), write)


def introduction(session: Session) -> Html | None:
    """Return the line for a newcomer. The browser remembers whether it was put away."""
    view = session.document.view
    if view.lesson is not None or view.presenting:
        return None
    text = tag(
        "p",
        tag("b", "Which radio links can send at the same time? "),
        "An arrow is a link from a sender to its receiver, and a slot is a turn shared by the links of one "
        "colour. After Halldórsson’s ",
        tag("i", "Wireless Scheduling with Power Control"),
        ".",
    )
    start = button(
        {"op": "lesson", "name": next(iter(session.host.lessons))},
        "Start the first lesson",
        style="sl-button sl-primary",
    )
    close = tag(
        "button",
        "×",
        type="button",
        class_="sl-dismiss",
        data_action="hideIntroduction",
        aria_label="Put this line away",
    )
    return joined(text, start, close)
