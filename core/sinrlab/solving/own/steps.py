"""The steps that a user's algorithm reports, as a trace for the player."""

import dataclasses
import inspect
import textwrap
from collections.abc import Iterable
from typing import Any

from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.solving.result import Result
from sinrlab.solving.trace import Step, Trace

MAX_STEPS = 5_000
_MAX_SOURCE_LINES = 24


class StepRecorder:
    """Passed as `step` to a function that has such a parameter. Its own source serves as the pseudocode."""

    def __init__(self, instance: Instance, function: Any, recording: bool) -> None:
        self._instance, self._recording = instance, recording
        self._steps: list[Step] = []
        self._code = getattr(function, "__code__", None)
        try:
            lines, self._first_line = inspect.getsourcelines(function) if recording else ([], 0)
        except (OSError, TypeError):
            lines, self._first_line = [], 0
        self._lines = (
            tuple(textwrap.dedent("".join(lines)).splitlines()) if len(lines) <= _MAX_SOURCE_LINES else ()
        )

    def __call__(
        self, reason: object, link: object = None, slot: int | None = None, blockers: Iterable[object] = ()
    ) -> None:
        """Report a decision on a link. With a `slot`, counted from 0, the link is put there."""
        if not self._recording or len(self._steps) == MAX_STEPS:
            return
        if slot is not None and (link is None or not 0 <= int(slot) < MAX_STEPS):
            raise InputError(f"step needs a link, and a slot that counts from 0; got {link!r} and {slot!r}.")
        links = () if link is None else (self._instance.row(str(link)),)
        put = () if slot is None else tuple((row, int(slot)) for row in links)
        in_the_way = tuple(self._instance.row(str(other)) for other in blockers)
        self._steps.append(Step(self._running_line(), str(reason)[:300], links, in_the_way, put))

    def _running_line(self) -> int:
        frame = inspect.currentframe()
        while frame is not None and frame.f_code is not self._code:
            frame = frame.f_back
        return -1 if frame is None else frame.f_lineno - self._first_line

    def trace(self, result: Result) -> Trace:
        """Return the steps, with a last one that shows the returned slots, whatever was reported before."""
        placed = tuple(pair for step in self._steps for pair in step.put)
        final = tuple((row, at) for at, slot in enumerate(result.slots) for row in slot.rows.tolist())
        text = f"It returns {result.headline()}."
        if len(self._steps) == MAX_STEPS:
            text += f" Only its first {MAX_STEPS:,} steps are shown."
        count = len(result.slots)
        # The pictures have a colour for each slot of the result, and for no other.
        steps = [
            dataclasses.replace(step, put=tuple(pair for pair in step.put if pair[1] < count))
            for step in self._steps
        ]
        opening = Step(-1, f"{result.settings.algorithm} starts with no link in a slot.")
        return Trace(self._lines, [opening, *steps, Step(-1, text, put=final, drop=placed)])
