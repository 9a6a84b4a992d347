import asyncio
from concurrent.futures import ThreadPoolExecutor

from classroom import lesson


def test_thirty_students_keep_their_own_edits_while_one_runs_an_exact_solve(server):
    with ThreadPoolExecutor(1) as pool:  # Playwright keeps an event loop on the main thread
        latencies = pool.submit(asyncio.run, lesson(server, 30, 2, 0, with_exact=True)).result()
    assert len(latencies) == 60
    assert "Traceback" not in server.log
