"""Output, progress and Ctrl-C. Results go to stdout, and all else to stderr."""

import json
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.table import Table
from rich.text import Text

from sinrlab_explorer.figures.text.lettering import printable


def _plain(text: str) -> str:
    """Escape control characters, so that an id cannot move the cursor or set a colour."""
    return "\n".join(map(printable, text.split("\n")))


def say(text: str) -> None:
    print(_plain(text))


def remark(text: str) -> None:
    print(_plain(text), file=sys.stderr, flush=True)


def say_json(data: Any) -> None:
    print(json.dumps(data, allow_nan=False))


def say_table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    table = Table(box=None, pad_edge=False)
    for at, title in enumerate(header):
        table.add_column(title, justify="right" if at else "left")
    for row in rows:
        table.add_row(*(Text(_plain(cell)) for cell in row))
    Console().print(table)


@dataclass
class Work:
    """`stopped` turns true at the first Ctrl-C; a second one ends the program."""

    bar: Progress
    interrupted: bool = False

    def stopped(self) -> bool:
        return self.interrupted

    def tell(self, news: str) -> None:
        """On a terminal this replaces the status line; in a log it is a line of its own."""
        if self.bar.disable:
            remark(news)
        else:
            self.bar.update(self.bar.task_ids[0], description=_plain(news))


@contextmanager
def working(what: str, stoppable: bool = True) -> Iterator[Work]:
    console = Console(stderr=True)
    columns = SpinnerColumn(), TextColumn("{task.description}", markup=False), TimeElapsedColumn()
    work = Work(Progress(*columns, console=console, transient=True, disable=not console.is_terminal))
    work.bar.add_task(what + (" (Ctrl-C keeps the best so far)" if stoppable else ""))

    def interrupt(*_: object) -> None:
        work.interrupted = True
        signal.signal(signal.SIGINT, before)

    catching = stoppable and threading.current_thread() is threading.main_thread()
    before = signal.signal(signal.SIGINT, interrupt) if catching else None
    try:
        with work.bar:
            yield work
    finally:
        if catching:
            signal.signal(signal.SIGINT, before)
