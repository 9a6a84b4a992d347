"""The parts of the course and its short path: in the menu, under "Next lesson", and in the manual."""

import re
from pathlib import Path

from page import Page
from sinrlab_explorer.lessons.reading import catalogue
from sinrlab_explorer.lessons.syllabus import SHORT_PATH, SYLLABUS

LINKS = {"mine": (0, 0, 10, 0)}
# Written by release 5723dc1.
SAVED_IN_WEIGHTED_3 = (
    "1.eNqtjlFqwzAMhr2wgww9uyVN-pSL9CGE4tpaY3BsY7sLpeQGO0Tv0QvsBD3P5CV7GORxMkji1yfrv0HSySA0cEB97hOqNym8kD"
    "pdgUPElLQ9R2hu4N2IgbgBhaWRD-5kcCBhXBZ_eC-CSNpZaPbbcuLwoXHM20ZcMdA_LfTEaRWh4zBqqxyN282eaF7XlDa73FbVti"
    "Qgyh7VJdtrWzjRooSOZC8sGrpsMEaXzSzNHy-zdowJPTTVYuVYrZixCcM7BrQSf71NcyVCkLRcpuQuNkFTc1Ao9SBMRkpe8l03sa"
    "_ila1FURSr-oM9Pqncn-x5L9jMvND7r_gGyUBtuA"
)


def at_last_step(page):
    return page.does("lesson_step", step=99)


def test_next_lesson_keeps_to_the_short_path_once_it_is_chosen():
    page = Page.of(LINKS).presses("Follow the short path", "top")
    for name in SHORT_PATH[:-1]:
        assert page.document.view.lesson == name
        at_last_step(page).presses("Next lesson ›", "lesson")
    assert page.document.view.lesson == SHORT_PATH[-1]
    assert "The short path ends here" in at_last_step(page).text("lesson")


def test_back_from_a_first_step_returns_to_where_next_lesson_was_pressed():
    page = Page.of(LINKS).presses("Follow the short path", "top")
    for _ in range(2):  # the second time, the short path skips a lesson
        before = at_last_step(page).text("lesson")
        page.presses("Next lesson ›", "lesson").presses("‹ Back", "lesson")
        assert page.text("lesson") == before
        page.presses("Next lesson ›", "lesson")


def test_where_the_ways_part_a_student_can_take_either():
    def at_the_fork():
        return at_last_step(page.presses("· SINR and affectance", "top"))

    page = Page.of(LINKS)
    assert at_the_fork().presses("Next lesson ›", "lesson").document.view.lesson == "sums"
    assert at_the_fork().presses("Uniform, linear and mean power", "lesson").document.view.lesson == "power"
    assert at_the_fork().presses("Next lesson ›", "lesson").document.view.lesson == "power"
    assert at_the_fork().presses("Interference adds up", "lesson").document.view.lesson == "sums"
    assert at_the_fork().presses("Next lesson ›", "lesson").document.view.lesson == "sums"


def test_the_menu_and_the_manual_list_the_course_in_the_order_of_the_syllabus():
    menu = Page.of(LINKS).text("top")
    manual = (Path(__file__).parents[3] / "docs" / "lessons.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\|([^|]*)\| `(.*)`( ★)? \| (.*) \|$", manual, re.MULTILINE)
    assert [part.strip() for part, *_ in rows if part.strip()] == list(SYLLABUS)
    assert [(name, title) for _, name, _, title in rows] == [
        (name, lesson.title) for name, lesson in catalogue().items()
    ]
    assert [name for _, name, star, _ in rows if star] == list(SHORT_PATH)
    lines = (f"{part}{number} · {title}{star}" for number, (part, _, star, title) in enumerate(rows, 1))
    assert "".join("".join(lines).split()) in "".join(menu.split())


def test_a_scene_that_was_saved_in_a_step_with_other_links_opens_whole():
    page = Page.of(LINKS).does("link", token=SAVED_IN_WEIGHTED_3)
    assert page.document.instance.weights.tolist() == [100, 1, 2] and not page.error
    assert "press Reset" in page.text("lesson")
    assert page.presses("Reset", "lesson").document.instance.ids == ("a", "b", "c", "d")
