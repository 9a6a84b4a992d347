"""Comparisons and sweeps as tables, for the page, the terminal, CSV and LaTeX."""

import math
from collections.abc import Sequence
from typing import Any

from sinrlab.analysis.comparison import Entry
from sinrlab.analysis.sweeps import PARAMETERS, Sweep
from sinrlab.files.spelling import csv_text
from sinrlab.model.units import shown
from sinrlab_explorer.figures.latex import tabular

Record = dict[str, Any]

COMPARISON_HEADER = ("algorithm", "power", "value", "bound", "ratio", "feasible", "time (s)")


def comparison_records(entries: Sequence[Entry]) -> list[Record]:
    """Plain values, with None for what is unknown or infinite."""
    return [
        {
            "algorithm": entry.algorithm,
            "power": entry.power,
            "value": entry.result.value if entry.result else None,
            "bound": entry.bound,
            "ratio": None if entry.ratio == math.inf else entry.ratio,
            "feasible": entry.result.is_feasible() if entry.result else None,
            "seconds": round(entry.result.seconds, 4) if entry.result else None,
            "refusal": entry.refusal or None,
        }
        for entry in entries
    ]


def comparison_rows(entries: Sequence[Entry]) -> list[tuple[str, ...]]:
    """The runs that gave a result, as text under COMPARISON_HEADER."""
    return [
        (
            entry.algorithm,
            entry.power if isinstance(entry.power, str) else f"γ = {entry.power:g}",
            entry.result.settings.objective.shown(entry.result.value),
            entry.result.settings.objective.shown(entry.bound or 0),
            _ratio(entry.ratio),
            "yes" if entry.result.is_feasible() else "NO",
            f"{entry.result.seconds:.3f}",
        )
        for entry in entries
        if entry.result is not None
    ]


def _ratio(ratio: float | None) -> str:
    """Only an optimal answer gets 1.00."""
    if ratio is None or ratio == math.inf:
        return "–" if ratio is None else "∞"
    return "<1.01" if 1 < ratio < 1.005 else f"{ratio:.2f}"


def refusals(entries: Sequence[Entry]) -> list[str]:
    return list(dict.fromkeys(f"{entry.algorithm}: {entry.refusal}" for entry in entries if entry.refusal))


def comparison_latex(entries: Sequence[Entry]) -> str:
    return tabular(COMPARISON_HEADER, comparison_rows(entries), "llrrrlr")


def sweep_records(sweep: Sweep) -> list[Record]:
    return [
        {
            sweep.vary: point.x,
            "algorithm": point.algorithm,
            "mean": point.mean,
            "low_95": None if math.isnan(point.low) else point.low,
            "high_95": None if math.isnan(point.high) else point.high,
            "runs": point.runs,
            "infeasible": point.infeasible,
        }
        for point in sweep.table()
    ]


def sweep_rows(sweep: Sweep) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """The header and the rows, as text."""
    rows: list[tuple[str, ...]] = []
    for point in sweep.table():
        interval = f"{shown(point.low)} to {shown(point.high)}" if point.runs > 1 else "–"
        rows.append(
            (
                point.algorithm,
                shown(point.x),
                shown(point.mean),
                interval,
                str(point.runs),
                str(point.infeasible),
            )
        )
    return ("algorithm", PARAMETERS[sweep.vary], "mean", "95% interval", "runs", "infeasible"), rows


def records_csv(records: list[Record]) -> str:
    return csv_text(list(records[0]) if records else [], (record.values() for record in records))
