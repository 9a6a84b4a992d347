"""Making a paper's figures in the explorer."""

import runpy
from pathlib import Path

import pytest

from page import Page
from sinrlab_explorer.document.editing import renamed

PAIR = {"v": (0, 0, 10, 0), "w": (40, 10, 30, 10)}


@pytest.mark.parametrize("view", ["plane", "field", "player"])
def test_the_script_draws_the_figure_that_was_chosen(view, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    page = Page.of(PAIR, {"axes": False}).presses("Export", "top").sets("Scale bar", False, "dialog")
    page.presses("one column").presses("serif").sets("Parameters", False, "dialog")
    page.sets("Title", "It's v", "dialog").sets("Unit of length", "m", "dialog").sets("View", view, "dialog")
    exported = page.downloads("TikZ")
    script = page.presses("Python", "dialog").downloads("script.py").decode()
    Path("script.py").write_text(script.replace("figure.pdf", "figure.tex"), encoding="utf-8")
    runpy.run_path("script.py")
    assert Path("figure.tex").read_bytes() == exported


def test_the_scale_bar_stays_off_for_the_next_export():
    page = Page.of(PAIR, {"axes": False}).presses("Export", "top").sets("Scale bar", False, "dialog")
    page.presses("Close", "dialog").presses("Export", "top")
    assert "checked" not in page.control("Scale bar", "dialog").attrib


def test_a_renamed_link_changes_the_usual_text_of_a_distance_but_not_a_typed_one():
    page = Page.of(PAIR).does("annotate", kind="distance", anchors=["s:w", "r:v"])
    page.does("annotate", kind="distance", anchors=["s:v", "r:w"], text="$w$")
    texts = [one.text for one in renamed(page.document, {"w": "u"}).view.annotations]
    assert texts == ["$d_{uv}$ = {value}", "$w$"]


def test_links_on_the_x_axis_do_not_have_to_move_to_the_line():
    assert "had to move" in Page.of(PAIR).sets("Metric", "line").text("notices")
    assert "had to move" not in Page.of({"v": PAIR["v"]}).sets("Metric", "line").text("notices")
