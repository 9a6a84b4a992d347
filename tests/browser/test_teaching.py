"""A lecturer writes a lesson, and a student hands in homework."""

import json

from playwright.sync_api import expect

from sinrlab_explorer.lessons.reading import read_lesson


def test_a_lesson_is_written_from_the_scene_and_its_draft_outlives_a_reload(scene):
    explorer = scene({"a": (0, 0, 10, 0), "b": (30, 0, 35, 0)})
    explorer.menu("Lessons", "Write a lesson")
    explorer.button("Add the scene on screen as step 1")
    text = explorer.dialog.get_by_role("textbox", name="Text").first
    for typed, shown in (("It is {{sinner a}}", "Not saved yet"), ("It is {{sinr a}}.", "It is 8.")):
        text.fill(typed)
        text.blur()
        expect(explorer.dialog).to_contain_text(shown)
        expect(text).to_have_value(typed)
    explorer.dialog.get_by_text("Goal, hint and answer").click()
    goal = explorer.dialog.get_by_role("textbox", name="Goal")
    goal.fill("slots <= 4")
    goal.blur()
    expect(explorer.dialog).to_contain_text("Did you mean")
    explorer.settle()
    expect(goal).to_be_visible()
    explorer.until(lambda: "{{sinr a}}" in explorer.page.evaluate("JSON.stringify(sessionStorage)"))
    explorer.page.reload()
    explorer.settle()
    explorer.command("Write a lesson")
    lesson = read_lesson("x.toml", explorer.download("Lesson (TOML)"))
    assert (lesson.steps[0].text.source, lesson.steps[0].instance.ids) == ("It is {{sinr a}}.", ("a", "b"))
    explorer.button("Try it", explorer.dialog)
    expect(explorer.page.locator(".sl-lesson-text")).to_have_text("It is 8.")


def test_homework_is_signed_and_handed_in(visit):
    explorer = visit("#lesson=homework")
    explorer.page.get_by_role("textbox", name="Your name or number").fill("s100")
    explorer.press("Enter")
    expect(explorer.verdict).to_have_text("✓ 9 slots, every link heard.")
    explorer.button("Next ›")
    explorer.button("Hand in")
    expect(explorer.dialog).to_contain_text("s100: 0 of 3 goals met.")
    content = json.loads(explorer.download("Download the hand-in"))
    assert (content["student"], list(content["scenes"])) == ("s100", ["1", "2"])
