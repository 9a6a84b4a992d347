"""What the engine offers on the site, and what building the site says when it cannot."""

import sys
from xml.etree import ElementTree

import pytest

import sinrlab
from page import Page
from sinrlab.errors import InputError
from sinrlab_explorer.hosts.browser import runtime
from sinrlab_explorer.hosts.browser.build import build_site
from sinrlab_explorer.lessons.reading import parse_lesson

LESSON = """version = 2
title = "Ours"
[[steps]]
text = "Two links."
links = {a = [0, 0, 1, 0], b = [5, 0, 6, 0]}
"""


def site(**host):
    return Page(is_full_program=False, **host)


def test_what_needs_the_full_program_is_left_out_or_says_so():
    assert {"Table", "Sweep", "Hunt"} <= set(Page().buttons("views"))
    page = site()
    assert {"Table", "Sweep", "Hunt", "Compare"} & set(page.buttons("views")) == {"Compare"}
    for name in ("table", "sweep"):  # as a share link may ask
        assert f"The {name} needs the full program" in page.does("view", to={"page": name}).text("side")
    assert "needs the full program" in page.does("dialog", name="graph").text("notices")
    assert "Hunt" in page.does("lesson", name="hunt", step=99).buttons("side")


def test_a_link_too_many_is_refused_and_the_drawing_stays():
    count = len(Page().document.instance)
    page = site(max_links=count)
    page.does("add", id="new", tail=[0, 0], head=[1, 1])
    assert f"holds up to {count} links" in page.text("notices") and len(page.document.instance) == count


def test_the_svg_has_its_true_width_and_reopens(tmp_path):
    page = site().presses("Export", "top").sets("Width", "2in").sets("Title", "<a> & b")
    svg = page.sets("Carry the instance", True).downloads("SVG")
    root = ElementTree.fromstring(svg)
    assert root.get("width") == "144.0pt" and "<a> & b" in [one.text for one in root.iter()]
    (tmp_path / "figure.svg").write_bytes(svg)
    assert sinrlab.read(tmp_path / "figure.svg").fingerprint == page.document.instance.fingerprint


def test_a_named_lesson_comes_first_and_replaces_its_namesake():
    page = site(first_lessons=(parse_lesson("power", LESSON),))
    assert "1 · Ours" in page.text("top")
    assert "Two links." in page.presses("Start the first lesson").text("lesson")
    assert "http://room.example/#lesson=power" in page.presses("Save and share").text("dialog")
    # A link to the scene holds the lesson's text, so that it opens in the full program too.
    token = page.text("dialog").partition("#scene=")[2].split("Copy")[0].strip()
    assert "Two links." in Page().does("link", token=token).text("lesson")


@pytest.mark.skipif(sys.platform == "win32", reason="the stand-in for npm is a shell script")
@pytest.mark.parametrize(
    ("npm", "message"),
    [
        (None, "needs npm, which was not found. Install Node.js"),
        ("echo 'npm error code ENOTFOUND' >&2; exit 1", r"could not get pyodide \(npm error code ENOTFOUND"),
        (f"echo other > {runtime.PYODIDE.file}", "has the wrong SHA-256 hash"),
    ],
)
def test_a_failed_download_says_what_to_do_and_leaves_nothing(tmp_path, monkeypatch, npm, message):
    if npm:
        (tmp_path / "npm").write_text(f"#!/bin/sh\n{npm}\n")
        (tmp_path / "npm").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    with pytest.raises(InputError, match=message):
        build_site(tmp_path / "site", [])
    assert not (tmp_path / "site").exists() and not any(runtime.cache_folder().iterdir())


def test_a_given_runtime_is_checked_and_a_foreign_index_is_kept(tmp_path):
    with pytest.raises(InputError, match=r"is missing\. Get it with: npm pack pyodide@"):
        build_site(tmp_path / "site", [], tmp_path)
    (tmp_path / runtime.PYODIDE.file).write_text("other")
    with pytest.raises(InputError, match="wrong SHA-256"):
        build_site(tmp_path / "site", [], tmp_path)
    (tmp_path / "index.html").write_text("My course")
    with pytest.raises(InputError, match="would be overwritten"):
        build_site(tmp_path, [])
