"""Large files are read and written by a worker, so that they hold up no other page."""

import base64
import gzip
import io

import numpy as np
import pytest

import sinrlab
from page import Page
from sinrlab import InputError, Instance
from sinrlab.files import share
from sinrlab.files.reader import may_hold_more_than
from sinrlab_explorer.engine.edits import opening
from sinrlab_explorer.engine.jobs import Priority
from sinrlab_explorer.lessons import lesson
from sinrlab_explorer.lessons.reading import parse_lesson

HEAD = b"sx,sy,rx,ry\n"


def alike(count):
    return Instance(np.zeros((count, 2)), np.ones((count, 2)))


def npz():
    file = io.BytesIO()
    np.savez_compressed(file, gains=np.ones((200, 200)))
    return file.getvalue()


def xlsx():
    import openpyxl

    book, file = openpyxl.Workbook(), io.BytesIO()
    for row in [("sx", "sy", "rx", "ry"), *[(0, 0, 1, 1)] * 100]:
        book.active.append(row)
    book.save(file)
    return file.getvalue()


SMALL_BUT_COSTLY = {
    "gzip": lambda: gzip.compress(HEAD + b"0,0,1,1\n" * 2_000),
    "workbook": xlsx,
    "array": npz,
    "numbers of a link": lambda: share.encode(alike(5_000)).encode(),
    "view of a link": lambda: share.encode(alike(1), {"selection": ["0"] * 5_000}).encode(),
}


@pytest.mark.parametrize("kind", SMALL_BUT_COSTLY)
def test_a_small_file_that_is_compressed_counts_as_large(kind):
    data = SMALL_BUT_COSTLY[kind]()
    assert len(data) < 9_000
    assert may_hold_more_than([("file", data)], 10_000)


@pytest.mark.parametrize(("count", "by_worker"), [(3, False), (400, True)])
@pytest.mark.parametrize("way", ["file", "link", "restore"])
def test_only_what_is_large_is_read_by_a_worker(monkeypatch, way, count, by_worker):
    monkeypatch.setattr(opening, "MAX_INLINE_BYTES", 1_000)
    page, token = Page.of({}), share.encode(alike(count))
    if way == "file":
        page.drops("links.csv", HEAD + b"0,0,1,1\n" * count)
    else:
        page.does(way, token=token, current={"token": token, "view": {}})
    assert len(page.document.instance) == (0 if by_worker else count)
    assert len(page.work(Priority.URGENT).document.instance) == count


def test_a_scene_past_the_limits_is_refused_by_the_worker():
    page = Page.of({}).does("link", token=share.encode(alike(50_001)))
    with pytest.raises(InputError, match="holds up to 50,000"):
        page.jobs[0].work(None, None)
    assert "holds up to 50,000" in page.work().error and page.frame["acknowledged"] == 1


def test_a_question_from_a_worker_opens_the_dialog(monkeypatch):
    monkeypatch.setattr(opening, "MAX_INLINE_BYTES", 0)
    page = Page.of({}).drops("points.csv", b"x,y\n0,0\n3,4\n").work()
    assert page.frame["host"]["dialog"] == "open"
    assert page.session.question == [("points.csv", b"x,y\n0,0\n3,4\n")]


@pytest.mark.parametrize(("count", "at_once"), [(3, True), (2_001, False)])
def test_a_worker_writes_the_large_files(count, at_once):
    page = Page.on(sinrlab.generate("grid", count)).presses("Save and share").presses("Links alone")
    assert bool(page.frame["downloads"]) == at_once
    (file,) = page.work(Priority.URGENT).frame["downloads"].values()
    assert len(base64.b64decode(file["data"]).splitlines()) == 1 + count


def test_a_lesson_refuses_a_scene_that_unpacks_to_much(monkeypatch):
    token = share.encode(alike(1), {"selection": ["0"] * 3_000})
    monkeypatch.setattr(lesson, "_MAX_SCENE_BYTES", 10_000)
    with pytest.raises(InputError, match="its scene is too large for a lesson"):
        parse_lesson("large", f'title = "a"\n[[steps]]\nscene = "{token}"')


@pytest.mark.parametrize("part", ["a.", '"a.\\"" . ', "'a b'."])
def test_a_lesson_refuses_a_key_of_very_many_parts(part):
    with pytest.raises(InputError, match="nested deeper"):
        parse_lesson("deep", part * 40 + "z = 1")
