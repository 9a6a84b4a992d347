"""Students without browsers, on a real server."""

import asyncio
import json
from concurrent.futures import ThreadPoolExecutor

import pytest

import costly
from classroom import Student, lesson
from driver import Server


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


@pytest.mark.parametrize("change", [{"nonce": "one"}, {"edits": [None]}, {"sizes": []}])
def test_a_malformed_message_closes_the_socket_and_leaves_no_traceback(server, change):
    async def work(student):
        await student.socket.send(json.dumps(student.update([]) | change))
        await asyncio.wait_for(student.socket.wait_closed(), 60)
        assert student.socket.close_code == 1008

    before = len(server.log)
    as_student(server, work)
    assert "Traceback" not in server.log[before:]
