"""Many climbs at once: in this process from the start, and in others once they are worth starting."""

import time
from collections.abc import Generator
from concurrent.futures import BrokenExecutor, Executor, Future, wait
from contextlib import ExitStack

from sinrlab.analysis.hunting.climb import Climb
from sinrlab.analysis.hunting.question import Question, Record
from sinrlab.analysis.processes import local_processes
from sinrlab.errors import InputError

_SINGLE_PROCESS_SECONDS = 1.0  # a hunt that ends sooner starts no process
_LOCAL_SLICE_SECONDS, _WORKER_SLICE_SECONDS = 0.05, 0.4  # seconds


class Climbs:
    """Climbs 0, 1, 2, …, up to `most` if that is given. Each goes on in turns, wherever there is room."""

    def __init__(self, question: Question, most: int | None) -> None:
        self.question, self.most = question, most
        self.started: list[Climb] = []

    @property
    def _counted(self) -> list[Climb]:
        """Up to the first that settles the question. Whether later ones began is a matter of timing."""
        for climb in self.started:
            if climb.settled:
                return self.started[: climb.number + 1]
        return self.started

    @property
    def best(self) -> Record | None:
        records = (climb.best for climb in self._counted if climb.best is not None)
        return max(records, key=lambda record: record.rank, default=None)

    @property
    def tried(self) -> int:
        return sum(climb.tried for climb in self._counted)

    @property
    def done(self) -> bool:
        counted = self._counted
        settled = bool(counted) and counted[-1].settled
        if self.most is None:
            return settled
        return (settled or len(counted) == self.most) and all(climb.done for climb in counted)

    def _next(self, busy: list[int]) -> Climb | None:
        counted = self._counted
        if waiting := [climb for climb in counted if not climb.done and climb.number not in busy]:
            return waiting[0]
        if len(counted) == self.most or (counted and counted[-1].settled):
            return None
        self.started.append(Climb(self.question, len(self.started)))
        return self.started[-1]

    def turns(self, executor: Executor | None, workers: int) -> Generator[None, None, None]:
        """Yields after each turn, until all is done. `workers` climbs run at once, one of them here."""
        running: dict[Future[Climb], int] = {}
        began, here = time.perf_counter(), None
        with ExitStack() as stack:
            stack.callback(lambda: [future.cancel() for future in running])
            while not self.done:
                if here is None or here.done:
                    here = self._next([*running.values()])
                if here is not None:
                    here.advance(_LOCAL_SLICE_SECONDS)
                else:
                    wait(running, timeout=_LOCAL_SLICE_SECONDS)
                if executor is None and workers > 1 and time.perf_counter() > began + _SINGLE_PROCESS_SECONDS:
                    executor = local_processes(workers - 1)
                    stack.callback(executor.shutdown, wait=False, cancel_futures=True)
                if executor is not None:
                    self._exchange(executor, running, workers - 1, [] if here is None else [here.number])
                yield

    def _exchange(
        self, executor: Executor, running: dict[Future[Climb], int], room: int, here: list[int]
    ) -> None:
        """Take in the climbs whose turn is over, and send others out."""
        try:
            for future in [future for future in running if future.done()]:
                self.started[running.pop(future)] = future.result()
            while len(running) < room and (climb := self._next([*here, *running.values()])):
                running[executor.submit(climb.advance, _WORKER_SLICE_SECONDS)] = climb.number
        except BrokenExecutor:
            guard = 'In a script, call hunt under `if __name__ == "__main__":`.'
            raise InputError(f"A worker process ended unexpectedly. {guard}") from None
