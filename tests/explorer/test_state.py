"""Documents, edits, history and background work, without a browser."""

import dataclasses
import gc
import time

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from sinrlab import InputError, Instance, generate
from sinrlab.files import share
from sinrlab.files.loaded import Loaded
from sinrlab_explorer.document.document import FIRST_SETTINGS, opened
from sinrlab_explorer.document.link_table import edited
from sinrlab_explorer.document.samples import opening_document
from sinrlab_explorer.figures.view import View
from sinrlab_explorer.state.messages import apply, receive
from sinrlab_explorer.state.session import SESSIONS, Session

VIEW_OF_VERSION_1 = {
    "page": "matrix",
    "layers": ["udg", "h", "gq", "discs", "field", "zones", "witness", "numbers", "ids"],
    "colour_by": "power",
    "matrix_order": "length",
    "slot": 1,
    "selection": ["a"],
    "edge": ["h", "a", "b"],
    "window": [-1.5, 2, 3, 4],
    "step": 2,
    "colours": [1, 0],
    "schedule": [["a"], ["b"]],
    "power_db": [[0], [-3]],
    "panel": "order",
    "lesson": "mine",
    "lesson_text": 'title = "Mine"\n[[steps]]\ntext = "{{n}}"\nlinks = { a = [0, 0, 1, 0] }',
    "lesson_step": 1,
    "presenting": True,
    "snap": True,
}
"""Frozen: what users have saved must keep opening."""


def session_of(instance):
    return Session(opened(Loaded(instance), FIRST_SETTINGS))


def message(session, nonce, *edits, **more):
    return {
        "session": session.id,
        "nonce": nonce,
        "edits": edits,
        "dark": False,
        "sizes": {},
        "framing": None,
        "preview": None,
    } | more


def stroke(n, y):
    return {"op": "add", "id": "1", "tail": [0, y], "head": [9, y], "n": n}


def test_a_version_1_view_opens_whole():
    session, links = Session(opening_document()), Instance([(0, 0), (5, 5)], [(1, 0), (6, 6)], ids="ab")
    apply(session, {"op": "link", "token": share.encode(links, VIEW_OF_VERSION_1)})
    saved = session.document.view.to_data()
    assert share.decode(share.encode(links, saved)).view == VIEW_OF_VERSION_1


@given(
    st.sampled_from([one.name for one in dataclasses.fields(View)]),
    st.recursive(
        st.none() | st.booleans() | st.floats() | st.integers() | st.text(max_size=3), st.lists, max_leaves=6
    ),
)
@settings(max_examples=300)
def test_a_damaged_view_is_refused_or_usable(name, value):
    try:
        view = View().updated(**{name: value})
    except InputError as error:
        assert name in str(error)
    else:
        assert View().updated(**share.decode(share.encode(Instance(), view.to_data())).view) == view


def test_repeated_messages_apply_each_edit_once_and_a_bad_edit_blocks_none():
    session = session_of(Instance())
    receive(session, message(session, 1, stroke(1, 10)))
    receive(
        session, message(session, 2, stroke(1, 10), {"op": "value", "column": "demand", "value": "0", "n": 2})
    )
    assert "whole-number demand" in session.notice.text
    receive(session, message(session, 3, {"op": "move", "links": [{"id": "ghost"}], "n": 3}, stroke(4, 20)))
    receive(session, message(session, 4, stroke(5, 30)) | {"session": "another"})
    assert (session.document.instance.ids, session.browser.acknowledged) == (("1", "2"), 4)


def test_a_preview_is_solved_but_is_no_step():
    session = session_of(Instance())
    receive(session, message(session, 1, preview=stroke(0, 10)))
    assert (session.solve().result.value, len(session.document.instance), session.history.past) == (
        1,
        0,
        [],
    )


def test_colours_stay_put_when_a_new_link_renumbers_the_slots():
    session = Session(opening_document().with_settings(algorithm="udg"))

    def colours():
        outcome, study = session.solve(), session.study()
        palette = study.view.colours or range(outcome.result.value)
        return {
            link: (palette[number], number)
            for number, slot in enumerate(outcome.result.slots)
            for link in slot.links
        }

    before = colours()
    apply(session, {"op": "add", "id": "far", "tail": [1e5, 0], "head": [1e5 + 400, 0]})
    after = colours()
    assert all(after[link][0] == before[link][0] and after[link][1] != before[link][1] for link in before)


def test_a_study_leaves_the_session_as_it_was():
    session = Session(opening_document().with_settings(algorithm="udg"))
    shown = session.solve().result
    apply(session, {"op": "add", "id": "far", "tail": [1e5, 0], "head": [1e5 + 400, 0]})
    session.configure(algorithm="search")
    before, document = dict(vars(session)), session.document
    assert session.study().result is shown
    assert vars(session) == before and session.document is document and not session.solver.tasks


def test_a_problem_that_the_algorithm_cannot_solve_brings_one_with_the_same_graph():
    document = opening_document().with_settings(algorithm="online").with_settings(problem="weighted")
    assert document.settings.algorithm == "udg"


def test_moving_one_copy_by_hand_keeps_the_demand_and_deleting_tidies_the_schedule():
    session = session_of(Instance([(0, 0), (900, 0)], [(9, 0), (909, 0)], ids="ab", demands=[2, 1]))
    for edit in ({"op": "select", "links": ["a"]}, {"op": "assign", "slot": 9}):
        apply(session, edit)
    assert session.document.view.schedule == (("b",), ("a",), ("a",))
    apply(session, {"op": "delete"})
    assert session.document.view.schedule == (("b",),)


def test_edits_keep_exact_coordinates_exact():
    links = generate("barrier", 7)
    session = session_of(links)
    apply(session, {"op": "move", "links": [{"id": "1", "head": [7.5, 0]}]})
    apply(session, {"op": "add", "id": "8", "tail": [0.5, 9], "head": [13, 9]})
    after = session.document.instance
    assert after.senders[:7].tolist() == links.senders.tolist()
    assert (after.receivers[0, 0], after.receivers[7, 0]) == ((2 + 18) // 2, links.receivers[6, 0])
    changes = {"edited_rows": {0: {"rx": "2^2000+1"}}, "deleted_rows": [1], "added_rows": [{"sx": "5"}]}
    assert edited(links, changes).receivers[:, 0].tolist() == [2**2000 + 1, *links.receivers[2:, 0]]


def test_history_and_documents_are_bounded():
    session = session_of(generate("uniform", 20_000))
    for beta in range(2, 40):
        session.configure(beta=beta)
    assert len(session.history.past) == 15
    with pytest.raises(InputError, match="50,000"):
        session.open(Loaded(generate("uniform", 6).replace(demands=[9_000] * 6)))
    with pytest.raises(InputError, match="600 s"):
        session.configure(time_limit=601)


def wait(condition):
    deadline = time.monotonic() + 200
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_undo_brings_a_stopped_search_back_without_running_it_again():
    links = generate("equal", 300, side=150)
    session = session_of(links.replace(settings=links.settings.updated(algorithm="search", time_limit=600)))
    task = session.solve().task
    wait(lambda: task.value is not None)
    task.stop()
    wait(lambda: task.done)
    session.configure(algorithm="first-fit")
    assert session.solve().result is not task.value
    apply(session, {"op": "undo"})
    assert session.solve().result is task.value and task.value.stopped


def test_stale_work_is_stopped_and_a_closed_session_is_freed():
    links = generate("equal", 300, side=150)
    session = session_of(links.replace(settings=links.settings.updated(algorithm="search", time_limit=600)))
    first = session.solve().task
    wait(lambda: first.value is not None)
    apply(session, stroke(1, 10))
    second = session.solve().task
    wait(lambda: first.done)
    assert first.value.stopped and not second.done
    name = session.id
    del session
    gc.collect()
    assert name not in SESSIONS and second.stopping
