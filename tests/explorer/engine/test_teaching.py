"""Lessons through frames, homework, writing a lesson, and what the browser is given to keep."""

import json
import re

import pytest

from page import Page, words
from sinrlab.files.reader import load_any
from sinrlab_explorer.engine.jobs import Priority
from sinrlab_explorer.lessons.reading import catalogue, read_lesson

PAIR = {"a": (0, 0, 10, 0), "b": (30, 0, 35, 0)}
NAME = "s100"


def goal_is_met(page):
    return next(
        (one.get("data-met") for one in page.element("lesson").iter() if "data-met" in one.attrib), None
    )


def entries(page):
    return page.frame["autosave"]["entries"]


def signed(page, name, kept=()):
    return page.sets("Your name or number", name).does("sign", homework=kept)


def homework():
    return signed(Page.of(PAIR).does("lesson", name="homework"), NAME)


def links_in(page):
    return [one.text for one in page.element("dialog").iter("code")]


@pytest.mark.parametrize("name", [name for name, lesson in catalogue().items() if not lesson.homework])
def test_every_step_reads_well_and_is_done_by_its_solution(name):
    def check_words():
        said = page.work(Priority.URGENT).text("lesson")
        assert not re.search(r"\$|\{\{|\[\[|\*\*|\\|Checking…|(^| )…", said), said
        assert not page.error and "could not draw" not in page.text("side")

    page = Page.of(PAIR).presses(f"· {catalogue()[name].title}", "top")
    for number, step in enumerate(catalogue()[name].steps):
        if number:
            page.presses("Next ›", "lesson")
        check_words()
        assert f"{number + 1} of" in page.text("lesson") and goal_is_met(page) == (
            "false" if step.goal else None
        )
        if step.answer:
            page.presses("Answer", "lesson")
        page.presses("Show me", "lesson")
        check_words()
        assert goal_is_met(page) == ("true" if step.goal else None), number
    assert page.presses("Leave", "lesson").document.instance.ids == ("a", "b")


def test_only_edited_work_is_listed_and_each_piece_has_its_own_entry():
    page = Page.of(PAIR).does("select", links=["a"]).does("view", to={"page": "graph"})
    assert entries(page.does("lesson", name="sinr").does("leave_lesson")) == {}
    page.does("add", id="c", tail=[0, 9], head=[5, 9]).does("clear").does(
        "add", id="z", tail=[0, 0], head=[1, 0]
    )
    page.does("lesson", name="sinr").presses("Next ›", "lesson")
    assert [(one["kind"], one["detail"].split(" of")[0]) for one in entries(page).values()] == [
        ("drawing", "3 links, first-fit, uniform power"),
        ("drawing", "1 link, first-fit, uniform power"),
        ("lesson", "step 2"),
    ]
    first = next(iter(entries(page).values()))["scene"]
    assert Page.of({}).does("resume", scene=first).document.instance.ids == ("a", "b", "c")


def test_a_reload_brings_back_the_lesson_the_drawing_and_the_history():
    page = Page.of(PAIR).does("add", id="c", tail=[0, 9], head=[5, 9]).does("lesson", name="sinr", step=1)
    saved = page.frame["autosave"]["tab"]
    restarted = Page().does("restore", **saved)
    assert (restarted.view, restarted.frame["canUndo"], entries(restarted)) == (page.view, False, {})
    assert restarted.presses("Leave").document.instance.ids == ("a", "b", "c")
    reloaded = Page(find_session={page.session.id: page.session}.get).does("restore", **saved)
    assert reloaded.does("undo").does("undo").document.instance.ids == ("a", "b")
    assert len(page.session.history.past) == 2


def test_homework_goes_on_under_the_same_name_in_this_tab_or_another():
    page = homework().presses("Next ›").does("select", links=["a"]).does("delete")
    left, kept = page.document.instance, [one["scene"] for one in entries(page).values()]
    page.does("lesson", name="sinr").does("lesson", name="homework")
    assert signed(page, " S100 ").document.instance == left and "as it was left" in page.text("notices")
    assert signed(Page().does("lesson", name="homework"), NAME, kept).document.instance == left
    assert signed(Page().does("lesson", name="homework"), "s101", kept).view.lesson_step == 0


def test_a_name_can_be_corrected_and_the_old_work_stays():
    page = homework().presses("Next ›").presses("Correct the name")
    assert page.control("Your name").get("value") == NAME and "Type your name" in signed(page, " ").error
    assert signed(page, "s101").view.student == "s101"
    assert [one["detail"].split(" of")[0] for one in entries(page).values()] == [
        "s100, step 2",
        "s101, step 1",
    ]


def test_homework_is_handed_in():
    page = homework().presses("Next ›").presses("Hand in").work(Priority.URGENT)
    assert "s100: 0 of 3 goals met." in page.text("dialog")
    content = json.loads(page.downloads("Download the hand-in"))
    assert (content["student"], list(content["scenes"])) == (NAME, ["1", "2"])


def test_shared_homework_and_a_carried_figure_have_no_name():
    page = homework().presses("Next ›").presses("Save and share")
    assert links_in(page) == ["http://room.example/#lesson=homework"]
    page.presses("Export", "top").sets("Carry the instance", True)
    carried = load_any([("figure.svg", page.downloads("SVG"))])
    assert (
        carried.instance.ids == page.document.instance.ids and not {"student", "work"} & carried.view.keys()
    )

    own = b'version = 2\ntitle = "t"\nhomework = true\n[[steps]]\n'
    own += b'generate = { kind = "uniform", n = 3 }\ngoal = ["n > 3"]'
    (link,) = links_in(signed(Page.of(PAIR).drops("own.toml", own), NAME).presses("Save and share"))
    assert "Your name or number" in Page().does("link", token=link.split("#scene=")[1]).text("lesson")


def writing():
    return Page.of(PAIR).presses("Write a lesson").presses("Add the scene on screen as step 1")


def test_a_lesson_is_written_from_the_scene_and_its_draft_is_kept():
    page = writing().sets("Text", "It is {{sinner a}}", "dialog")
    assert (
        "Not saved yet" in page.text("dialog")
        and words(page.control("Text", "dialog")) == "It is {{sinner a}}"
    )
    said = page.sets("Text", "It is {{sinr a}}.", "dialog").work(Priority.URGENT).text("dialog")
    assert "It is 8." in said and "Not saved" not in said  # (20/10)³
    assert "Did you mean" in page.sets("Goal", "slots <= 4").text("dialog")
    (entry,) = entries(page).values()
    reloaded = Page().does("restore", **page.frame["autosave"]["tab"]).presses("Write a lesson", "top")
    for again in (reloaded, Page().does("resume", draft=entry["draft"])):
        (step,) = read_lesson("x.toml", again.downloads("Lesson (TOML)")).steps
        assert (step.text.source, step.instance.ids) == ("It is {{sinr a}}.", ("a", "b"))
    (link,) = links_in(page)
    assert "It is 8." in Page().does("link", token=link.split("#scene=")[1]).text("lesson")
    assert "It is 8." in page.presses("Try it", "dialog").text("lesson")


@pytest.mark.parametrize("damaged", ["current", "aside", "draft"])
def test_a_damaged_part_of_the_saved_state_does_not_cost_the_others(damaged):
    page = writing().presses("Close", "dialog").does("lesson", name="sinr")
    saved = page.frame["autosave"]["tab"]
    saved[damaged] |= {"token": "cut off", "text": "cut off"}
    again = Page().does("restore", **saved)
    assert (
        again.error
        and again.document.instance == (Page.of(PAIR) if damaged == "current" else page).document.instance
    )
    assert again.session.draft.text == ("" if damaged == "draft" else page.session.draft.text)


def test_removed_steps_can_be_put_back():
    page = writing().sets("Title", "Mine").sets("Text", "one").presses("as step 2").sets("Text", "two")
    whole = page.session.draft.text
    page.sets("Step", "0", "dialog").presses("Remove this step").presses("Remove this step")
    assert page.session.draft.text == "" and len(entries(page)) == 1
    assert page.presses("Put the removed").presses("Put the removed").session.draft.text == whole


def test_the_writer_is_warned_of_a_goal_that_cannot_be_met():
    page = writing().sets("Goal", "beta >= 8").work(Priority.URGENT)
    assert "Allow beta." in page.text("dialog")
    page.does("draft_set", key="may_change", item="beta", value=True).work(Priority.URGENT)
    assert "Allow beta." not in page.text("dialog")
    assert goal_is_met(page.presses("Try it", "dialog").sets("SINR needed", "8")) == "true"
    page.presses("Write a lesson", "top").sets("Goal", "sinr x > 1").work(Priority.URGENT)
    assert "no link 'x'" in page.text("dialog")
