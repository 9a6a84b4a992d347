"""First fit: against a dense NumPy matrix on 6,400 links, and alone on 100,000."""

import json
from pathlib import Path

import numpy as np

import sinrlab
from benchmarks.measure import VIEIRA, fastest, in_child, peak_bytes, vieira_like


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


def _against_dense(real):
    links = sinrlab.read(real / "vieira_6400.csv") if real else vieira_like(6400)
    ends = links.senders, links.receivers
    fresh = [sinrlab.Instance(*ends) for _ in range(5)]  # so that no run finds the geometry cached
    ours, result = fastest(lambda: sinrlab.solve(fresh.pop(), algorithm="first-fit", **VIEIRA), 5)
    dense, slots = fastest(lambda: dense_first_fit(*ends, VIEIRA["alpha"], VIEIRA["beta"]), 2)
    return (
        f"first-fit, {'vieira_6400.csv' if real else '6,400 generated links in place of vieira_6400.csv'}",
        "20 times faster than on a dense NumPy matrix",
        f"{dense / ours:.0f} times: {ours * 1000:.0f} ms with the check against {dense:.2f} s, "
        f"{result.value} and {len(slots)} slots",
        dense >= 20 * ours and result.is_feasible() and result.value == len(slots),
    )


def _at_scale():
    seconds, peak, headline, feasible = in_child(__name__)
    return (
        "first-fit, 100,000 links",
        "30 s and 1 GB",
        f"{seconds:.1f} s and {peak / 1e6:.0f} MB, {headline}",
        seconds <= 30 and peak <= 1e9 and feasible,
    )


def run(real: Path | None) -> list[tuple[str, str, str, bool]]:
    return [_against_dense(real), _at_scale()]


if __name__ == "__main__":
    links = vieira_like(100_000)
    seconds, result = fastest(lambda: sinrlab.solve(links, algorithm="first-fit"), 1)
    print(json.dumps([seconds, peak_bytes(), result.headline(), result.is_feasible()]))
