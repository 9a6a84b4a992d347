"""Comparisons and sweeps as tables, for the page, the terminal, CSV and LaTeX."""

import math
from collections.abc import Sequence
from typing import Any

from sinrlab.analysis.comparison import Entry
from sinrlab.analysis.stacks import Contender
from sinrlab.analysis.sweeps import PARAMETERS, Sweep
from sinrlab.files.spelling import csv_text
from sinrlab.model.units import shown
from sinrlab_explorer.figures.text.latex import tabular

Record = dict[str, Any]

STACK_HEADER = ("algorithm", "power", "mean (bit/s/Hz)", "of fplinq", "of the bound", "time (s)")


def _judged(entries: Sequence[Entry]) -> bool:
    """Whether answers can be infeasible. Under the sum rate that column is left out."""
    return all(entry.result.settings.objective.thresholded for entry in entries if entry.result)


def comparison_header(entries: Sequence[Entry]) -> tuple[str, ...]:
    return ("algorithm", "power", "value", "bound", "ratio", *["feasible"] * _judged(entries), "time (s)")


def _power(power: str | float) -> str:
    return power if isinstance(power, str) else f"γ = {power:g}"


def comparison_records(entries: Sequence[Entry]) -> list[Record]:
    """Plain values, with None for what is unknown or infinite."""
    return [
        {
            "algorithm": entry.algorithm,
            "power": entry.power,
            "value": entry.result.value if entry.result else None,
            "bound": entry.bound,
            "ratio": None if entry.ratio == math.inf else entry.ratio,
            **(
                {"feasible": entry.result.is_feasible() if entry.result else None} if _judged(entries) else {}
            ),
            "seconds": round(entry.result.seconds, 4) if entry.result else None,
            "refusal": entry.refusal or None,
        }
        for entry in entries
    ]


def comparison_rows(entries: Sequence[Entry]) -> list[tuple[str, ...]]:
    """The runs that gave a result, as text under `comparison_header`."""
    return [
        (
            entry.algorithm,
            _power(entry.power),
            entry.result.settings.objective.shown(entry.result.value),
            entry.result.settings.objective.shown(entry.bound or 0),
            _ratio(entry.ratio),
            *[{"feasible": "yes", "infeasible": "NO"}.get(entry.result.verdict, "not decided")]
            * _judged(entries),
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
    return tabular(
        comparison_header(entries), comparison_rows(entries), "llrrrlr" if _judged(entries) else "llrrrr"
    )


def stack_records(contenders: Sequence[Contender]) -> list[Record]:
    return [
        {
            "algorithm": one.algorithm,
            "power": one.power,
            "layouts": len(one.values),
            "mean": one.mean,
            "share_of_fplinq": one.share_of_fplinq,
            "share_of_bound": one.share_of_bound,
            "seconds": one.seconds and round(one.seconds, 4),
        }
        for one in contenders
    ]


def stack_rows(contenders: Sequence[Contender]) -> list[tuple[str, ...]]:
    """As text under STACK_HEADER."""
    return [
        (
            one.algorithm,
            _power(one.power),
            one.settings.objective.shown(one.mean),
            *(
                "–" if share is None else f"{share:.1%}"
                for share in (one.share_of_fplinq, one.share_of_bound)
            ),
            "–" if one.seconds is None else f"{one.seconds:.3f}",
        )
        for one in contenders
    ]


def stack_latex(contenders: Sequence[Contender]) -> str:
    return tabular(STACK_HEADER, stack_rows(contenders), "llrrrr")


def sweep_records(sweep: Sweep) -> list[Record]:
    return [
        {
            sweep.vary: point.x,
            "algorithm": point.algorithm,
            "mean": point.mean,
            "low_95": None if math.isnan(point.low) else point.low,
            "high_95": None if math.isnan(point.high) else point.high,
            "runs": point.runs,
            **({"infeasible": point.infeasible} if sweep.settings.objective.thresholded else {}),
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
    header = ("algorithm", PARAMETERS[sweep.vary], "mean", "95% interval", "runs", "infeasible")
    return (
        (header, rows) if sweep.settings.objective.thresholded else (header[:-1], [row[:-1] for row in rows])
    )


def records_csv(records: list[Record]) -> str:
    return csv_text(list(records[0]) if records else [], (record.values() for record in records))
