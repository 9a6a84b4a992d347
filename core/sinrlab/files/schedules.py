"""Results as JSON and CSV. `supplied` reads them back."""

import math
from collections.abc import Iterable
from typing import Any

from sinrlab.files import spelling
from sinrlab.files.strict_json import dumps
from sinrlab.solving.result import RECORD_COLUMNS, Result


def result_data(result: Result) -> dict[str, Any]:
    """Return the result as strict JSON values, with None for an infinite one."""
    proof = result.proof
    return {
        "slots": [
            {
                "links": list(slot.links),
                "power_db": _all_finite(slot.power_db.tolist()),
                "sinr_db": _all_finite(slot.sinr_db.tolist()),
                "feasible": None if slot.undecided else slot.feasible,
                **result.instance.name_columns(slot.links),
            }
            for slot in result.slots
        ],
        "feasible": None if result.verdict == "not decided" else bool(result.is_feasible()),
        "value": _finite(result.value),
        "bound": _finite(proof.value),
        "optimal": bool(result.is_optimal()),
        "proof": {"kind": proof.kind, "reason": proof.reason, "witness": list(proof.witness)},
        "settings": result.settings.to_data(),
        "separation": _finite(result.separation),
        "rounds": _finite(result.rounds),
        "stopped": bool(result.stopped),
        "out_of_range": list(result.out_of_range),
        "faults": list(result.faults),
        "notes": list(result.notes),
    }


def schedule_json(result: Result) -> str:
    """Return `result_data` as text, with one slot a line."""
    data = result_data(result)
    slots = ",".join(f"\n    {dumps(slot)}" for slot in data.pop("slots"))
    rest = "".join(f',\n  "{key}": {dumps(value)}' for key, value in data.items())
    return f'{{\n  "slots": [{slots}\n  ]{rest}\n}}\n'


def schedule_csv(result: Result) -> str:
    """Return CSV with a row for each link in each slot. `feasible` is the link's own verdict."""
    header: list[str] = list(RECORD_COLUMNS)
    records: list[tuple[Any, ...]] = list(result.records())
    if not result.network.objective.can_fail:  # under the sum rate nothing fails, so the rate takes its place
        header[-1], rates = "rate", result.rates()
        records = [(*record[:-1], rates[record[0]]) for record in records]
    names = result.instance.name_columns(record[0] for record in records)
    rows = ((*record, *ends) for record, *ends in zip(records, *names.values(), strict=True))
    return spelling.csv_text([*header, *names], rows, ("false", "true"))


def _finite(value: float | None) -> float | None:
    return spelling.number(float(value)) if value is not None and math.isfinite(value) else None


def _all_finite(values: Iterable[float]) -> list[float | None]:
    return [value + 0.0 if math.isfinite(value) else None for value in values]
