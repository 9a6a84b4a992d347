"""No work is lost between tabs, reloads, restarts and releases."""

import json
from pathlib import Path

import pytest
from playwright.sync_api import expect

from driver import Explorer, Server, profile, scene_address

RELEASED = Path(__file__).parents[1] / "data" / "released_autosaves"
PAIR = {"a": (20, 20, 50, 20), "b": (150, 70, 180, 70)}
STORED = "Object.fromEntries(Object.entries(localStorage).filter(([key]) => key.startsWith('sinrlab')))"


@pytest.fixture
def tab(browser, server):
    """Opens tabs of one fresh profile."""
    context, tabs = profile(browser), []

    def open_tab(address="", at=server, prepare=None):
        tabs.append(Explorer(context, at.url + address, prepare))
        return tabs[-1]

    yield open_tab
    context.close()
    assert [error for one in tabs for error in one.errors] == []


def draw(explorer, count):
    for number in range(count):
        explorer.drag((80, 30 + 15 * number), (110, 30 + 15 * number))


def reload(explorer):
    explorer.page.reload()
    explorer.settle()


def recent_work(explorer):
    """Show the Open dialog, and return the rows of its list."""
    explorer.command("Open")
    expect(explorer.dialog).to_contain_text("Recent work")
    return explorer.dialog.locator(".sl-recent .sl-row")


def write_a_draft(explorer, text):
    explorer.menu("Lessons", "Write a lesson")
    explorer.button("Add the scene on screen as step 1")
    explorer.dialog.locator("textarea").first.fill(text)
    explorer.button("Close", explorer.dialog)


def expect_draft(explorer, text):
    explorer.command("Write a lesson")
    expect(explorer.dialog.locator("textarea").first).to_have_value(text)
    explorer.button("Close", explorer.dialog)


def sign(explorer, name):
    explorer.menu("Lessons", "Homework")
    explorer.box("Your name or number").fill(name)
    explorer.button("Start", explorer.lesson)


def test_a_closed_tabs_drawing_and_draft_outlive_another_tabs_reload_and_a_restart(tab):
    with Server() as own:
        a = tab(scene_address(PAIR), own)
        a.click((35, 20))
        a.tab("Graph")
        assert a.page.evaluate(STORED) == {}  # looking is not editing
        b = tab(scene_address({}), own)
        draw(b, 3)
        write_a_draft(b, "Three links.")
        drawn, stored = b.instance, b.page.evaluate(STORED)
        b.page.close()

        reload(a)
        own.stop()
        expect(a.page.locator(".sl-status")).to_contain_text("Waiting for the connection")
        own.start()
        expect(a.page.locator(".sl-status")).to_be_empty()
        assert (a.instance.ids, a.view["page"], a.page.evaluate(STORED)) == (("a", "b"), "graph", stored)
        new = tab(at=own)
        assert new.instance == drawn
        expect_draft(new, "Three links.")


def test_a_duplicated_tab_keeps_its_own_work_and_open_resumes_either(tab):
    first = tab(scene_address(PAIR))
    draw(first, 1)
    copied = first.page.evaluate("JSON.stringify(sessionStorage)")  # as a browser does for a duplicate
    script = f"if (location.host && !sessionStorage.length) Object.assign(sessionStorage, {copied})"
    second = tab(prepare=lambda page: page.add_init_script(script))
    assert second.instance == first.instance
    second.drag((20, 80), (50, 80))
    first.press("Control+a", "Delete")
    draw(first, 1)
    reload(second)
    second.expect_links(4)

    rows = recent_work(second)
    expect(rows).to_contain_text(["1 link", "4 links"])
    rows.first.click()
    second.expect_links(1)
    expect(second.dialog).to_have_count(0)
    assert second.instance == first.instance
    recent_work(second).filter(has_text="4 links").click()
    second.expect_links(4)


def test_homework_comes_back_under_the_same_name(tab):
    explorer = tab()
    sign(explorer, "s100")
    explorer.button("Next ›")
    explorer.page.locator(".sl-main").focus()
    explorer.press("n", "Delete")
    explorer.expect_links(11)
    left = explorer.instance
    explorer.menu("Lessons", "1 ·")
    explorer.button("Next ›")
    sign(explorer, "s100")
    assert explorer.instance == left
    explorer.page.close()

    other = tab("#lesson=radio")  # whose session on the server has never seen the homework
    sign(other, "s200")
    other.expect_links(9)
    sign(other, "s100")
    assert other.instance == left


def test_a_full_store_says_so_and_clears_nothing(tab):
    earlier = tab(scene_address(PAIR))
    draw(earlier, 1)
    earlier.page.close()
    explorer = tab(scene_address({}))
    explorer.page.evaluate(
        """() => {
            for (let size = 2 ** 22, number = 0; size >= 1; size /= 2) {
                try { for (;;) localStorage.setItem(`other ${number++}`, "x".repeat(size)); } catch {}
            }
        }"""
    )
    stored = explorer.page.evaluate(STORED)
    draw(explorer, 1)
    status = explorer.page.locator(".sl-status")
    expect(status).to_contain_text("storage is full")
    assert len(stored) == 1 and explorer.page.evaluate(STORED) == stored

    recent_work(explorer)
    for _ in range(2):  # the first press only asks
        explorer.button("Remove", explorer.dialog)
    expect(status).to_be_empty()
    (entry,) = explorer.page.evaluate(STORED).values()
    assert json.loads(entry)["detail"].startswith("1 link, ")


@pytest.mark.parametrize("store", ["localStorage", "sessionStorage"])
@pytest.mark.parametrize("release", ["47f3294", "5723dc1"])
def test_the_autosave_of_a_release_opens_whole(tab, release, store):
    """Both were frozen from real runs: three links were drawn, and then a lesson was opened.

    With 5723dc1, a draft was written too, and s100 deleted one link in step 2 of the homework.
    """
    frozen = json.dumps(json.loads((RELEASED / f"{release}.json").read_text())[store])
    script = f"if (location.host && !name) {{ name = 'seeded'; Object.assign({store}, {frozen}); }}"
    explorer = tab(prepare=lambda page: page.add_init_script(script))
    reload(explorer)
    expect(explorer.lesson).to_contain_text("2 of")
    if release == "5723dc1":
        explorer.expect_links(11)
        expect(explorer.lesson).to_contain_text("s100")
        expect_draft(explorer, "A draft of {{n}} links.")
    explorer.button("Leave")
    assert explorer.instance.ids == ("mine", "ours", "1")
    explorer.page.close()

    later = tab("#lesson=power")  # the work is in the list, although no tab has edited it
    expect(recent_work(later)).to_have_count(3 if release == "5723dc1" else 2)
    if release == "5723dc1":
        later.button("Close", later.dialog)
        sign(later, "s100")
        later.expect_links(11)
