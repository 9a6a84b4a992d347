"""Write a lesson: add the scene on screen as a step, give it a text, and take the file or its link."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab.solving.checking import check
from sinrlab.solving.solve import solve
from sinrlab_explorer.engine import work
from sinrlab_explorer.engine.dialogs.files import File, download_buttons
from sinrlab_explorer.engine.dialogs.share import MAX_LINK_CHARS, page_address
from sinrlab_explorer.engine.jobs import Report, Stop
from sinrlab_explorer.engine.messages import Edit
from sinrlab_explorer.engine.panels import inputs
from sinrlab_explorer.engine.panels.html import Html, alert, button, button_row, copyable, muted, remark, tag
from sinrlab_explorer.engine.panels.lesson import prose
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.figures.export import figure, preview_address
from sinrlab_explorer.lessons import drafting
from sinrlab_explorer.lessons.facts import Values
from sinrlab_explorer.lessons.lesson import Lesson
from sinrlab_explorer.lessons.parts import PARTS
from sinrlab_explorer.lessons.proofreading import lesson_warnings
from sinrlab_explorer.lessons.reading import parse_lesson

Content = dict[str, Any]

_TEXT_HELP = "Markdown, with $formulas$, [[a]] for a link’s name, and numbers such as {{sinr a}}."
_GOAL_HELP = "One condition a line, such as answer <= 3 or outcome == 'feasible'."
_FREEDOMS = (
    "move",
    "add",
    "delete",
    "weight",
    "demand",
    "power_db",
    "power",
    "algorithm",
    "separation",
    "alpha",
    "beta",
)


def _save(session: Session, content: Content) -> None:
    """Make these tables the draft. A change that would break the lesson is refused."""
    draft = session.draft
    try:
        draft.text, draft.error = drafting.written(content), ""
    except InputError as refusal:
        draft.error = "Not saved yet" + str(refusal).removeprefix(f"The lesson {drafting.NAME}")
    session.autosave.keep_draft(draft.id, draft.text)


def _go_to(session: Session, number: int) -> None:
    draft = session.draft
    draft.step = max(0, min(number, len(drafting.tables(draft.text)["steps"]) - 1))
    draft.refused = {}


def _add_scene(session: Session, edit: Edit) -> None:
    document, content = session.document, drafting.tables(session.draft.text)
    if document.view.page == "plane":
        document = document.viewed(window=session.camera)
    content["steps"].append({"text": "", **drafting.scene_table(document)})
    _save(session, content)
    _go_to(session, len(content["steps"]) - 1)


def _set_key(session: Session, edit: Edit) -> None:
    """Set a key of the step, or the title. With an `item`, add that to the key's list or remove it."""
    draft, key, typed = session.draft, edit["key"], edit["value"]
    content = drafting.tables(draft.text)
    table = content if key == "title" else content["steps"][draft.step]
    if "item" in edit:
        others = [item for item in table.get(key, []) if item != edit["item"]]
        table[key] = [*others, edit["item"]] if typed else others
    elif key == "goal":
        table[key] = [line for line in typed.splitlines() if line.strip()]
    else:
        table[key] = typed
    if not table[key] and key not in ("title", "text"):
        del table[key]
    _save(session, content)
    draft.refused.pop(key, None)
    if draft.error and "item" not in edit:
        draft.refused[key] = typed, draft.error  # what was typed stays in its box
        draft.error = ""


def _move_earlier(session: Session, edit: Edit) -> None:
    content, number = drafting.tables(session.draft.text), session.draft.step
    if number:
        content["steps"].insert(number - 1, content["steps"].pop(number))
        _save(session, content)
        _go_to(session, number - 1)


def _remove(session: Session, edit: Edit) -> None:
    draft, content = session.draft, drafting.tables(session.draft.text)
    if content["steps"]:
        removed = content["steps"].pop(draft.step)
        _save(session, content)
        if not draft.error:
            draft.removed.append((draft.step, removed, content["title"]))
        _go_to(session, draft.step)


def _put_back(session: Session, edit: Edit) -> None:
    draft, content = session.draft, drafting.tables(session.draft.text)
    if draft.removed:
        number, step, title = draft.removed.pop()
        if not draft.text:  # the title went with the last step
            content["title"] = title
        content["steps"].insert(number, step)
        _save(session, content)
        _go_to(session, number)


def _try(session: Session, edit: Edit) -> None:
    session.show(parse_lesson(drafting.NAME, session.draft.text).document(session.draft.step))
    session.dialog = None


def files(session: Session) -> list[File]:
    return [File("Lesson (TOML)", f"{drafting.NAME}.toml", partial(str, session.draft.text), quick=True)]


def body(session: Session) -> Iterator[Html | None]:
    draft, content = session.draft, drafting.tables(session.draft.text)
    count = len(content["steps"])
    add = button(
        {"op": "draft_add"},
        f"Add the scene on screen as step {count + 1}",
        style="sl-button" if count else "sl-button sl-primary",
    )
    yield button_row(
        add, button({"op": "draft_put_back"}, "Put the removed step back") if draft.removed else None
    )
    errors = [draft.error, *(error for _, error in draft.refused.values())]
    yield tag("div", *(alert(error) for error in errors if error))
    if not count:
        yield muted("Close this to set up each next scene. The draft is kept in this browser.")
        return
    lesson = parse_lesson(drafting.NAME, draft.text)
    form = tag("div", *_form(session, content), data_key=f"step {draft.step}")
    yield tag("div", form, tag("div", *_preview(session, lesson)), class_="sl-columns sl-halves")
    yield button_row(
        button({"op": "draft_try"}, "Try it"),
        button({"op": "draft_earlier"}, "Move earlier", disabled=not draft.step),
        button({"op": "draft_remove"}, "Remove this step"),
    )
    yield download_buttons(files(session))
    first = lesson.document(0)
    link = f"{page_address(session)}#scene={share.encode(first.instance, first.view.to_data())}"
    if len(link) <= MAX_LINK_CHARS:
        yield muted("A link that holds the whole lesson:")
        yield copyable(link, "the link to the lesson")
    else:
        yield muted("The lesson is too large for a link. Pass the file on.")


def _form(session: Session, content: Content) -> Iterator[Html]:
    draft = session.draft
    step = content["steps"][draft.step]
    saved = step | {"title": content["title"], "goal": "\n".join(step.get("goal", []))}

    def bound(key: str) -> tuple[dict[str, Any], str]:
        """The edit of a key's box, and the text in it."""
        text = draft.refused[key][0] if key in draft.refused else saved.get(key, "")
        return {"op": "draft_set", "key": key}, text

    def ticks(label: str, key: str, items: tuple[str, ...]) -> Html:
        edit = {"op": "draft_set", "key": key}
        return inputs.group(
            label, *(inputs.checkbox(one, edit | {"item": one}, one in step.get(key, [])) for one in items)
        )

    numbers = {str(number): str(number + 1) for number in range(len(content["steps"]))}
    yield inputs.row(
        inputs.text_box("Title", *bound("title")),
        inputs.select("Step", {"op": "draft_step"}, numbers, str(draft.step)),
    )
    yield inputs.text_area("Text", *bound("text"), _TEXT_HELP, rows=6)
    yield muted(_TEXT_HELP)
    yield inputs.text_box("Task", *bound("task"))
    yield inputs.fold(
        "Parts of the page", ticks("Show only these; with none ticked, everything", "show", PARTS)
    )
    yield inputs.fold(
        "Goal, hint and answer",
        inputs.text_area("Goal", *bound("goal"), _GOAL_HELP, rows=2),
        muted(_GOAL_HELP),
        ticks("Besides slots and the controls shown, the student may change", "may_change", _FREEDOMS),
        inputs.text_box("Hint", *bound("hint")),
        inputs.text_box("Answer", *bound("answer")),
    )


def _previewing(
    lesson: Lesson, number: int, plain: bool, report: Report, stop: Stop
) -> tuple[Values, str, list[str]]:
    """Return a step's facts, a small picture of its scene as a data address, and its likely mistakes."""
    start = lesson.document(number)
    view, links = start.view, start.instance
    values = work.evaluating(lesson.steps[number].facts, links, view, lambda _: None, stop)
    if view.schedule is None:
        result = solve(links, time_limit=1)
    else:
        result = check(links, view.schedule, view.power_db)
    options: dict[str, Any] = view.to_data() | {"step": None}
    picture = figure(result, view.page if view.shows_picture else "plane", caption=False, **options)
    address = preview_address(picture, 90, plain)
    return values, address, lesson_warnings(lesson, number)


def _preview(session: Session, lesson: Lesson) -> Iterator[Html | None]:
    number, last = session.draft.step, session.jobs.latest("dialog draft")[1]
    previewing = partial(_previewing, lesson, number, not session.host.is_full_program)
    job = session.jobs.run(
        "dialog draft", (session.draft.text, number), previewing, value=last and last.value
    )
    values, address, warnings = job.value or ({}, "", [])
    step = lesson.steps[number]
    yield prose(step.text.markdown(values) or "The text will show here.")
    yield prose("**Try it.** " + step.task.markdown(values)) if step.task else None
    if job.done:
        yield from map(remark, [str(job.error)] if job.error else warnings)
    if address:
        picture = tag("img", src=address, alt="The scene", class_="" if job.done else "sl-stale")
        yield tag("div", picture, class_="sl-preview")


EDITS: dict[str, Callable[[Session, Edit], object]] = {
    "draft_add": _add_scene,
    "draft_set": _set_key,
    "draft_step": lambda session, edit: _go_to(session, int(edit["value"])),
    "draft_earlier": _move_earlier,
    "draft_remove": _remove,
    "draft_put_back": _put_back,
    "draft_try": _try,
}
