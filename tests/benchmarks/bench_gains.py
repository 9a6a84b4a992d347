"""Reading a dense matrix of 5,000 links' gains and first fit on it, against plain NumPy."""

import json
import sys
import tempfile
from pathlib import Path

import numpy as np

import sinrlab
from benchmarks.measure import VIEIRA, fastest, in_child, peak_bytes, vieira_like

LINKS = 5_000


def power_gains(n):
    """``[receiver, sender]``, under a power law with Rayleigh fading."""
    links, rng = vieira_like(n), np.random.default_rng(0)
    rows = (np.hypot(*(links.senders - receiver).T) ** -3 for receiver in links.receivers)
    return np.array([row * rng.exponential(size=n) for row in rows])


def numpy_first_fit(path):
    """The baseline, for uniform power: weakest link first, and one vectorised test a slot."""
    affectance = np.load(path)
    own = affectance.diagonal().copy()
    affectance /= own[:, None]
    most, load, slots = 1 / VIEIRA["beta"], np.zeros(len(own)), []
    for v in np.argsort(own, kind="stable"):
        for number, slot in enumerate(slots):
            given = load[slot] + affectance[slot, v]
            if given.max() <= most and (taken := affectance[v, slot].sum()) <= most:
                load[slot], load[v], slots[number] = given, taken, np.append(slot, v)
                break
        else:
            slots.append(np.array([v]))
    return slots


def _read_and_fit(given):
    links = sinrlab.read(given, gains="rx-tx", gain_unit="power")
    return sinrlab.solve(links, algorithm="first-fit", **VIEIRA)


def run(real: Path | None) -> list[tuple[str, str, str, bool]]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "gains.npy")
        np.save(path, power_gains(LINKS))
        seconds, peak, value, feasible = in_child(__name__, str(path))
        plain, slots = fastest(lambda: numpy_first_fit(path), 2)
    return [
        (
            f"read and first-fit, a matrix of {LINKS:,} links' gains",
            "2 s and 1 GB",
            f"{seconds:.2f} s with the check, and {peak / 1e6:.0f} MB: {seconds / plain:.1f} times "
            f"plain NumPy's {plain:.2f} s; {value} and {len(slots)} slots",
            seconds <= 2 and peak <= 1e9 and feasible,
        )
    ]


if __name__ == "__main__":
    _read_and_fit(power_gains(50))  # loads the compiled loops
    seconds, result = fastest(lambda: _read_and_fit(sys.argv[1]), 1)
    print(json.dumps([seconds, peak_bytes(), result.value, result.is_feasible()]))
