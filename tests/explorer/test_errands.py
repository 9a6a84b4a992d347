"""Large files are read, and figures drawn, by a worker, while other pages have their turns."""

import gzip
import io
import pickle
import threading
from functools import partial

import numpy as np
import pytest
from sinrlab_explorer.state import errands, exports, turns
from sinrlab_explorer.state.messages import apply
from sinrlab_explorer.state.pools import Pool
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.dialogs import downloads

import sinrlab
from sinrlab import InputError, Instance
from sinrlab.files import share
from sinrlab.files.formats import dimacs
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import may_hold_more_than
from sinrlab_explorer import figure
from sinrlab_explorer.document.samples import opening_document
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


@pytest.fixture
def sent(monkeypatch):
    """The tasks that were given to a worker. They are done at once, and travel as they would."""
    tasks = []

    def submit(pool, task):
        tasks.append(task)
        task.value = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(task.work))(None, None)))
        task.finish()
        return task

    monkeypatch.setattr(Pool, "submit", submit)
    return tasks


def test_only_what_is_large_is_read_by_a_worker(sent, monkeypatch):
    monkeypatch.setattr(errands, "_READ_AT_ONCE", 1_000)
    session = Session(opening_document())
    for count, tasks in ((3, 0), (400, 4)):
        token = share.encode(alike(count))
        session.open_files([("links.csv", HEAD + b"0,0,1,1\n" * count)])
        apply(session, {"op": "link", "token": token})
        apply(session, {"op": "restore", "current": {"token": token, "view": {}}, "camera": None})
        session.check_schedule([("plan.csv", b"link,slot\n" + b"0,1\n" * count)])
        assert (len(session.document.instance), len(sent)) == (count, tasks)


def test_a_scene_past_the_limits_is_not_sent_back(sent):
    with pytest.raises(InputError, match="holds up to 50,000"):
        apply(Session(opening_document()), {"op": "link", "token": share.encode(alike(50_001))})
    assert sent[0].value[0] is None


@pytest.mark.xdist_group("pool")
def test_a_worker_gives_back_a_question_and_then_the_links(monkeypatch):
    monkeypatch.setattr(errands, "_READ_AT_ONCE", 0)
    session, files = Session(opening_document()), [("points.csv", b"x,y\n0,0\n3,4\n")]
    session.open_files(files)
    assert (session.question[2].option, "pairs" in session.question[2].choices) == ("connect", True)
    session.open_files(files, ReadOptions(connect="pairs"))
    receivers = session.document.instance.receivers
    assert (receivers.tolist(), receivers.flags.writeable) == ([[3, 4]], False)


def test_a_page_that_waits_for_an_errand_has_no_turn(monkeypatch):
    monkeypatch.setattr(turns, "_SILENT", 3_600)
    monkeypatch.setattr(errands, "TURNS", turns.Turns())
    drawn = threading.Event()

    def other_page():
        with errands.TURNS.take("other"):
            drawn.set()

    def submit(pool, task):
        threading.Thread(target=other_page, daemon=True).start()
        task.value = drawn.wait(60), None
        task.finish()
        return task

    monkeypatch.setattr(Pool, "submit", submit)
    with errands.TURNS.take("waiting"):
        assert errands.Errands().run(int)


@pytest.mark.parametrize(("count", "slow", "tasks"), [(3, False, 0), (3, True, 1), (2_001, False, 1)])
def test_a_worker_makes_the_downloads_that_are_slow_or_large(sent, monkeypatch, count, slow, tasks):
    session, made = Session(opening_document()), []
    apply(session, {"op": "link", "token": share.encode(alike(count))})
    monkeypatch.setattr(downloads.st, "download_button", lambda _, make, *rest, **more: made.append(make()))
    downloads.download(session, "Save", partial(str, "text"), "file.txt", slow=slow)
    assert (made, len(sent)) == (["text"], tasks)


def test_figures_and_graphs_travel_to_a_worker(sent):
    links, run = alike(2), errands.Errands().run
    picture, _ = run(partial(exports.preview, figure(sinrlab.solve(links))))
    assert picture.startswith(b"\x89PNG")
    assert "p edge 2 1" in run(partial(exports.graph_file, links, "gq", links.settings, dimacs.write_graph))


def test_a_lesson_refuses_a_scene_that_unpacks_to_much(monkeypatch):
    token = share.encode(alike(1), {"selection": ["0"] * 3_000})
    monkeypatch.setattr(lesson, "_MAX_SCENE_BYTES", 10_000)
    with pytest.raises(InputError, match="its scene is too large for a lesson"):
        parse_lesson("large", f'title = "a"\n[[steps]]\nscene = "{token}"')


@pytest.mark.parametrize("part", ["a.", '"a.\\"" . ', "'a b'."])
def test_a_lesson_refuses_a_key_of_very_many_parts(part):
    with pytest.raises(InputError, match="nested deeper"):
        parse_lesson("deep", part * 40 + "z = 1")
