"""The local search against the best schedules known, at 20 s a file."""

import csv
from pathlib import Path

import sinrlab

DATA = Path(__file__).parents[1] / "data" / "benchmark"
SECONDS = 20


def _row(path, known):
    """The table's row for one file, and whether the search beat the best known."""
    times = {}
    result = sinrlab.solve(
        sinrlab.read(path),
        algorithm="search",
        time_limit=SECONDS,
        progress=lambda found: times.setdefault(found.value, found.seconds),
        **{name: known[name] for name in ("alpha", "beta", "power")},
    )
    best = int(known["best_known_slots"])
    standing = "optimal" if result.is_optimal() else f"at least {result.bound}"
    measured = f"{result.headline()}, by {times.get(result.value, result.seconds):.1f} s; {standing}"
    met = result.is_feasible() and result.value <= best
    return (
        f"search, {path.name}",
        f"{best} slots in {SECONDS} s",
        measured,
        met,
    ), met and result.value < best


def run(real: Path | None) -> list[tuple[str, str, str, bool]]:
    rows, beaten = [], []
    for known in csv.DictReader((DATA / "known.csv").read_text().splitlines()):
        file = Path(known["file"])
        folder = DATA if (DATA / file).exists() else real
        if folder is not None:
            row, better = _row(folder / file.name, known)
            rows.append(row)
            beaten += [file.name] * better
    if real is not None or beaten:
        rows.append(("search, any file", "fewer slots than known", ", ".join(beaten) or "none", bool(beaten)))
    return rows
