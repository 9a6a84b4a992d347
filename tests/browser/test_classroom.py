import asyncio
from concurrent.futures import ThreadPoolExecutor

import pytest

import costly
from classroom import lesson
from driver import Server


@pytest.mark.slow
def test_thirty_students_lose_no_edit_beside_long_solves_and_drags():
    burdens = [costly.long_exact(), costly.many_optima()]
    # The thread is there because Playwright keeps an event loop of its own on this one.
    with Server() as server, ThreadPoolExecutor(1) as pool:
        latencies, _ = pool.submit(asyncio.run, lesson(server.port, 30, 2, 0, burdens, 2)).result()
        assert len(latencies) == 60
        assert "Traceback" not in server.log
