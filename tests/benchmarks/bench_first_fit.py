"""First fit: against a dense NumPy matrix on 6,400 links, and alone on 100,000."""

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


def dense_first_fit(senders, receivers, alpha, beta):
    """The baseline, for uniform power: the whole affectance matrix, then one vectorised test a slot."""
    length = np.hypot(*(senders - receivers).T)
    affectance = np.empty((len(length), len(length)))
    for at in range(0, len(length), 16):  # in blocks, which spares it the large temporaries
        x, y = senders[at : at + 16, :, None].transpose(1, 0, 2)
        affectance[at : at + 16] = (length / np.hypot(x - receivers[:, 0], y - receivers[:, 1])) ** alpha
    load, slots = np.zeros(len(length)), []
    for v in np.argsort(length, kind="stable")[::-1]:
        for number, slot in enumerate(slots):
            given = load[slot] + affectance[v, slot]
            if given.max() <= 1 / beta and (taken := affectance[slot, v].sum()) <= 1 / beta:
                load[slot], load[v], slots[number] = given, taken, np.append(slot, v)
                break
        else:
            slots.append(np.array([v]))
    return slots


def _fastest(work, repeats):
    seconds = []
    for _ in range(repeats):
        began = time.perf_counter()
        outcome = work()
        seconds.append(time.perf_counter() - began)
    return min(seconds), outcome


def _against_dense(real):
    links = sinrlab.read(real / "vieira_6400.csv") if real else vieira_like(6400)
    ends = links.senders, links.receivers
    fresh = [sinrlab.Instance(*ends) for _ in range(5)]  # so that no run finds the geometry cached
    ours, result = _fastest(lambda: sinrlab.solve(fresh.pop(), algorithm="first-fit", **VIEIRA), 5)
    dense, slots = _fastest(lambda: dense_first_fit(*ends, VIEIRA["alpha"], VIEIRA["beta"]), 2)
    return (
        f"first-fit, {'vieira_6400.csv' if real else '6,400 generated links in place of vieira_6400.csv'}",
        "20 times faster than on a dense NumPy matrix",
        f"{dense / ours:.0f} times: {ours * 1000:.0f} ms with the check against {dense:.2f} s, "
        f"{result.value} and {len(slots)} slots",
        dense >= 20 * ours and result.is_feasible() and result.value == len(slots),
    )


def _at_scale():
    child = subprocess.run([sys.executable, __file__], capture_output=True, text=True, check=True)
    seconds, peak, headline, feasible = json.loads(child.stdout)
    return (
        "first-fit, 100,000 links",
        "30 s and 1 GB",
        f"{seconds:.1f} s and {peak / 1e6:.0f} MB, {headline}",
        seconds <= 30 and peak <= 1e9 and feasible,
    )


def _peak_bytes():
    """This process's peak RSS. On Linux `ru_maxrss` would include that of its parent."""
    status = Path("/proc/self/status")
    if status.exists():
        return 1024 * int(status.read_text().split("VmHWM:")[1].split()[0])
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def run(real: Path | None) -> list[tuple[str, str, str, bool]]:
    return [_against_dense(real), _at_scale()]


if __name__ == "__main__":
    links = vieira_like(100_000)
    seconds, result = _fastest(lambda: sinrlab.solve(links, algorithm="first-fit"), 1)
    print(json.dumps([seconds, _peak_bytes(), result.headline(), result.is_feasible()]))
