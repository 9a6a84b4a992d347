"""Comparisons and sweeps as tables, for the page, the terminal, CSV and LaTeX."""

import math
from collections.abc import Sequence
from typing import Any

from sinrlab.analysis.comparison import Entry
from sinrlab.analysis.stacks import Contender
from sinrlab.analysis.sweeps import PARAMETERS, Sweep
from sinrlab.files.spelling import csv_text
from sinrlab.formatting import counted, listed, shown, spelled_out
from sinrlab.model.powers import power_name
from sinrlab_explorer.figures.captions import comparison_caption, stack_caption
from sinrlab_explorer.figures.text.latex import tabular

Record = dict[str, Any]

STACK_HEADER = ("algorithm", "power", "mean (bit/s/Hz)", "of fplinq", "of the bound", "time (s)")


def _can_fail(entries: Sequence[Entry]) -> bool:
    """Return whether answers can be infeasible. Under the sum rate that column is left out."""
    return all(entry.result.settings.objective.can_fail for entry in entries if entry.result)


def comparison_header(entries: Sequence[Entry]) -> tuple[str, ...]:
    verdict = ["feasible"] if _can_fail(entries) else []
    return ("algorithm", "power", "value", "bound", "ratio", *verdict, "time (s)")


def _power(power: str | float) -> str:
    return power if isinstance(power, str) else f"γ = {power:g}"


def comparison_records(entries: Sequence[Entry]) -> list[Record]:
    """Return the runs as plain values, with None for what is unknown or infinite."""
    records, can_fail = [], _can_fail(entries)
    for entry in entries:
        result = entry.result
        record: Record = {
            "algorithm": entry.algorithm,
            "power": entry.power,
            "value": result.value if result else None,
            "bound": entry.bound,
            "ratio": None if entry.ratio == math.inf else entry.ratio,
        }
        if can_fail:
            record["feasible"] = (
                {"feasible": True, "infeasible": False}.get(result.verdict) if result else None
            )
        record["seconds"] = round(result.seconds, 4) if result else None
        record["refusal"] = entry.refusal or None
        records.append(record)
    return records


def comparison_rows(entries: Sequence[Entry]) -> list[tuple[str, ...]]:
    """Return the runs that gave a result, as text under `comparison_header`."""
    rows = []
    for entry in entries:
        if (result := entry.result) is not None:
            objective = result.settings.objective
            row = [entry.algorithm, _power(entry.power), objective.shown(result.value)]
            row += [objective.shown(entry.bound or 0), _ratio(entry.ratio)]
            if objective.can_fail:
                row.append({"feasible": "yes", "infeasible": "NO"}.get(result.verdict, "not decided"))
            rows.append((*row, f"{result.seconds:.3f}"))
    return rows


def _ratio(ratio: float | None) -> str:
    """Format a ratio to the bound, so that only an optimal answer gets 1.00."""
    if ratio is None or ratio == math.inf:
        return "–" if ratio is None else "∞"
    return "<1.01" if 1 < ratio < 1.005 else f"{ratio:.2f}"


def refusals(entries: Sequence[Entry]) -> list[str]:
    return list(dict.fromkeys(f"{entry.algorithm}: {entry.refusal}" for entry in entries if entry.refusal))


def comparison_latex(entries: Sequence[Entry]) -> str:
    alignment = "llrrrlr" if _can_fail(entries) else "llrrrr"
    table = tabular(comparison_header(entries), comparison_rows(entries), alignment)
    return table + _latex_comment(comparison_caption(entries))


def _latex_comment(caption: str) -> str:
    """Return the caption as a comment, so that the table's file says which model its numbers are for."""
    return f"% {' '.join(spelled_out(caption).split())}\n"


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
    """Return the contenders as text under STACK_HEADER."""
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
    return tabular(STACK_HEADER, stack_rows(contenders), "llrrrr") + _latex_comment(stack_caption(contenders))


def sweep_records(sweep: Sweep) -> list[Record]:
    """Return the points as plain values, with None for what is unknown."""
    powers, ratio_to, records = sweep.powers(), sweep.ratio_to, []
    for point in sweep.table():
        record: Record = {
            sweep.vary: point.x,
            "algorithm": point.algorithm,
            "mean": point.mean,
            "low_95": None if math.isnan(point.low) else point.low,
            "high_95": None if math.isnan(point.high) else point.high,
            "runs": point.runs,
        }
        if sweep.settings.objective.can_fail:
            record["infeasible"] = point.infeasible
        if sweep.vary != "gamma":
            record["power"] = powers.get(point.algorithm, point.power)
        if sweep.labels:
            record["label"] = sweep.label(point.algorithm, point.power)
        if ratio_to:
            record["ratio_to"] = ratio_to
        records.append(record)
    return records


def sweep_rows(sweep: Sweep) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    """Return the header and the rows as text. The rows line up with the points of `sweep.table()`."""
    mean = f"mean ratio to the {sweep.ratio_to}" if sweep.ratio else "mean"
    header = ["algorithm", PARAMETERS[sweep.vary], mean, "95% interval", "runs"]
    can_fail = sweep.settings.objective.can_fail
    if sweep.compared_powers:
        header.insert(1, "power")
    if can_fail:
        header.append("infeasible")
    rows = []
    for point in sweep.table():
        interval = f"{shown(point.low)} to {shown(point.high)}" if point.runs > 1 else "–"
        name = sweep.label(point.algorithm, point.power)
        row = [name, shown(point.x), shown(point.mean), interval, str(point.runs)]
        if sweep.compared_powers:
            row.insert(1, _power(point.power or ""))
        if can_fail:
            row.append(str(point.infeasible))
        rows.append(tuple(row))
    return tuple(header), rows


def sweep_refusals(sweep: Sweep, with_reasons: bool = True) -> list[str]:
    """Return a sentence for each algorithm that gave no answer in some runs, with the first reason."""
    sentences = []
    for name in dict.fromkeys(refusal.algorithm for refusal in sweep.refusals):
        refused = [refusal for refusal in sweep.refusals if refusal.algorithm == name]
        values = listed(list(dict.fromkeys(shown(refusal.x) for refusal in refused)))
        runs = f"{counted(len(refused), 'run')} of {name}"
        if len(powers := dict.fromkeys(refusal.power for refusal in refused)) < len(sweep.compared_powers):
            runs += f" under {' and '.join(map(power_name, powers))}"
        sentence = f"Left out: {runs}, at {PARAMETERS[sweep.vary]} = {values}."
        sentences.append(f"{sentence} {refused[0].reason}" if with_reasons else sentence)
    return sentences


def records_csv(records: list[Record]) -> str:
    return csv_text(list(records[0]) if records else [], (record.values() for record in records))
