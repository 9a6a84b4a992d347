"""Students without browsers, on a real server."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from websockets.exceptions import ConnectionClosed

import costly
from classroom import Student, lesson
from driver import Server
from oracle import Oracle


def run(work):
    # The thread is there because Playwright keeps an event loop of its own on this one.
    with ThreadPoolExecutor(1) as pool:
        return pool.submit(asyncio.run, work).result()


def as_student(server, work):
    async def visit():
        student = await Student.join(server.port)
        try:
            await work(student)
        finally:
            await student.leave()

    run(visit())


def test_thirty_students_lose_no_edit_beside_long_solves_and_drags():
    with Server() as server:
        latencies, _ = run(lesson(server.port, 30, 2, 0, [costly.long_exact(), costly.many_optima()], 2))
        assert len(latencies) == 60
        assert "Traceback" not in server.log


def test_an_edit_and_its_verdict_need_no_rerun(server):
    ends = [((0, 0), (30, 0)), ((32, 4), (60, 4)), ((500, 0), (530, 0))]

    async def draw(student):
        await student.edit(op="clear")
        await student.edit(op="settings", to={"algorithm": "first-fit", "power": "uniform", "beta": 2})
        assert student.reruns == 1  # the sidebar shows the settings
        for count, (tail, head) in enumerate(ends, start=1):
            await student.edit(op="add", id="new", tail=tail, head=head)
            slots = Oracle(ends[:count], beta=2, power="uniform").fewest_slots()
            assert f"{slots} slot" in student.data["blocks"]["verdict"]
        assert (student.reruns, len(student.instance)) == (1, 3)

    as_student(server, draw)


def test_what_streamlit_shows_is_never_left_behind(server):
    async def work(student):
        async def reruns(**edit):
            before = student.reruns
            await student.edit(**edit)
            return student.reruns - before

        add = {"op": "add", "id": "new", "tail": [0, -50], "head": [9, -50]}
        assert await reruns(op="view", to={"page": "table"}) == await reruns(**add) == 1
        assert await reruns(op="view", to={"page": "plane"}) == 1
        assert await reruns(op="view", to={"page": "matrix"}) == 0
        assert await reruns(op="lesson", name="power") == 1
        assert (
            await reruns(op="move", links=[{"id": "b", "tail": [21, 25]}]) == 1
        )  # the text has its affectance
        assert await reruns(op="select", links=["a"]) == 0

    as_student(server, work)


@pytest.mark.parametrize("change", [{"nonce": "1"}, {"edits": [None]}, {"sizes": []}])
def test_a_malformed_message_closes_the_line_and_leaves_no_traceback(server, change):
    async def work(student):
        await student.line.send(json.dumps(student.message([]) | change))
        with pytest.raises(ConnectionClosed, match="1008"):
            await student.line.recv()

    before = len(server.log)
    as_student(server, work)
    assert "Traceback" not in server.log[before:]
