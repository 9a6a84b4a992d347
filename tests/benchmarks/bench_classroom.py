"""From an edit to its picture at the socket, for a class on one server and for one student alone."""

import asyncio

import numpy as np

from classroom import lesson
from driver import Server


def run(real):
    rows = []
    with Server() as server:
        asyncio.run(lesson(server, 1, 3, 3))  # the solvers and a worker are now loaded
        alone = np.median(asyncio.run(lesson(server, 1, 12, 0.5)))
        rows.append(
            (
                "one student",
                "none",
                f"median {1000 * alone:.0f} ms; server {server.memory()[0] / 1e6:.0f} MB",
                None,
            )
        )
        for work, edits, pause, exact in (
            ("30 students, an edit every 3 s each", 12, 3, False),
            ("the same, while another runs `exact`", 12, 3, True),
            ("30 students editing without a pause", 12, 0, False),
        ):
            median, slow = np.percentile(asyncio.run(lesson(server, 30, edits, pause, exact)), [50, 95])
            own, workers = (size / 1e6 for size in server.memory())
            latency = f"median {1000 * median:.0f} ms ({median / alone:.1f} × one student), "
            latency += f"95% within {1000 * slow:.0f} ms"
            rows.append(
                (
                    work,
                    "no edit lost or mixed",
                    f"{latency}; server {own:.0f} MB, workers {workers:.0f} MB",
                    None,  # `lesson` raises on a lost or mixed edit
                )
            )
    return rows
