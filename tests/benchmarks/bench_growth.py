"""Processor time for 50,000 links against 5,000 at one density, the final check included."""

import time

from threadpoolctl import threadpool_limits

import sinrlab
from benchmarks.measure import vieira_like

INSTANCES = {"Vieira-like": vieira_like, "uniform": lambda n: sinrlab.generate("uniform", n, seed=0)}
WORK = {
    "`greedy-physical`": {"algorithm": "greedy-physical"},
    "`kesselheim`": {"algorithm": "kesselheim", "power": "control"},
    "`h`, fitted": {"algorithm": "h", "separation": "fitted", "power": "mean"},
    "`h`, fitted, `control`": {"algorithm": "h", "separation": "fitted", "power": "control"},
}


def _seconds(links, settings):
    began = time.process_time()
    sinrlab.solve(links, **settings)
    return time.process_time() - began


def run(real):
    for settings in WORK.values():  # compiles the loops, those for large slots too
        sinrlab.solve(sinrlab.generate("equal", 3_000, side=100_000), **settings)
    with threadpool_limits(1):  # a waiting BLAS thread would count as work
        for kind, make in INSTANCES.items():
            for name, settings in WORK.items():
                small = min(_seconds(make(5_000), settings) for _ in range(3))
                large = _seconds(make(50_000), settings)
                yield (
                    f"{name}, 50,000 {kind} links",
                    "10 s, and 20 × the time of 5,000",
                    f"{large:.1f} s, {large / small:.0f} × {small:.2f} s",
                    large <= 10 and large <= 20 * small,
                )
