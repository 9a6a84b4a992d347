"""What the benchmarks share: large instances, a stopwatch and a memory gauge."""

import json
import math
import subprocess
import sys
import time
from pathlib import Path

import numpy as np

import sinrlab

VIEIRA = {"alpha": 3, "beta": 1.2, "power": "uniform"}


def vieira_like(n: int, seed: int = 0) -> sinrlab.Instance:
    """6,400 receivers to a square of side 1,000, each with its sender uniform in a disc of radius 20."""
    rng = np.random.default_rng(seed)
    receivers = rng.uniform(0, 1000 * math.sqrt(n / 6400), (n, 2))
    length, angle = 20 * np.sqrt(1 - rng.random(n)), rng.uniform(0, 2 * math.pi, n)
    senders = receivers + length[:, None] * np.column_stack([np.cos(angle), np.sin(angle)])
    return sinrlab.Instance(senders, receivers, settings=sinrlab.Settings(**VIEIRA))


def fastest(work, repeats):
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        outcome = work()
        seconds.append(time.perf_counter() - began)
    return min(seconds), outcome


def peak_bytes():
    """This process's peak RSS. On Linux `ru_maxrss` would include that of its parent."""
    status = Path("/proc/self/status")
    if status.exists():
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def in_child(module, *arguments):
    """Run a benchmark module in a process of its own, so that its peak memory is its own. It prints JSON."""
    command = [sys.executable, "-m", module, *arguments]
    return json.loads(
        subprocess.run(command, cwd=Path(__file__).parents[1], capture_output=True, check=True).stdout
    )
