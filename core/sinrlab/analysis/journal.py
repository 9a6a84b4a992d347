"""Keeping results: the key of their inputs, and the journal from which a sweep resumes.

A journal has one line of JSON for each finished run.
"""

import hashlib
import json
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cache
from importlib import metadata
from pathlib import Path
from typing import TextIO

from sinrlab.errors import InputError
from sinrlab.model.settings import Settings
from sinrlab.user_code import OwnAlgorithm

_SOURCE = Path(__file__).parents[1]


@dataclass(frozen=True)
class Run:
    """One algorithm on one seeded instance, at the parameter's value `x`.

    `bound` is a proved bound on the optimum under this `power`, and `optimal` says whether the run meets it.
    They are worked out only for a sweep that shows ratios.
    """

    x: float
    algorithm: str
    seed: int
    value: float
    feasible: bool
    seconds: float
    power: str | float | None = None
    bound: float | None = None
    optimal: bool = False


def result_key(settings: Settings, algorithms: Iterable[str] | None = None) -> str:
    """Return a key that changes whenever a setting, an algorithm or a user's code does.

    A kept result is valid as long as this key and its links stay the same. `algorithms` takes the place of
    the settings' own. A user's file counts as it was when it was read: `user_code.latest` reads it again.
    """
    chosen = [settings.algorithm] if algorithms is None else algorithms
    return json.dumps(settings.to_data() | {"algorithm": list(map(code_key, chosen))}, sort_keys=True)


def code_key(name: str) -> str | list[str]:
    """Return the name of an algorithm or a generator, with the digest of its code if it is a user's."""
    return [name, name.code.digest] if isinstance(name, OwnAlgorithm) else name


@cache
def code_version() -> str:
    """Return the release and a digest of the library's source, so that no other code reuses its runs."""
    digest = hashlib.sha256()
    for name in sorted(path.relative_to(_SOURCE).as_posix() for path in _SOURCE.rglob("*.py")):
        digest.update(name.encode() + (_SOURCE / name).read_bytes().replace(b"\r\n", b"\n"))
    release = next((found.version for found in metadata.distributions(name="sinrlab")), "unreleased")
    return f"{release}+{digest.hexdigest()[:16]}"


def append_run(journal: TextIO, key: str, run: Run) -> None:
    print(json.dumps({"task": key, "run": asdict(run)}), file=journal, flush=True)


def open_journal(path: Path, done: dict[str, Run]) -> TextIO:
    """Add the finished runs to `done`, and open the file for more. A line cut by a crash is skipped."""
    try:
        text = path.read_text(encoding="utf-8", errors="replace") if path.exists() else ""
        if not '{"task": '.startswith(text[:9].rstrip("\n")):
            raise InputError(f"{path} is not the journal of a sweep, and was left as it is.")
        for line in text.splitlines():
            try:
                entry = json.loads(line)
                done[entry["task"]] = Run(**entry["run"])
            except (ValueError, KeyError, TypeError):
                continue
        log = path.open("a", encoding="utf-8")
        log.write("\n" if text and not text.endswith("\n") else "")
        return log
    except OSError as error:
        raise InputError(f"Cannot use {path} as the journal: {error.strerror}.") from None
