"""Make a find fit to print: few links, near each other, at short coordinates that have some room."""

import math
import time

import numpy as np

from sinrlab.analysis.hunting import moves
from sinrlab.analysis.hunting.moves import WOBBLE
from sinrlab.analysis.hunting.question import ROOM, Question, Record
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats
from sinrlab.model.instance import Instance

_WOBBLES = 12
_ATTEMPTS = 8
_CONTRACTIONS = 60
_RATE_LOSS = 0.01  # a ratio of sum rates changes with every move, so it may lose this share


class Tidier:
    """Changes `links` only in ways that keep their trouble. Past the deadline it changes nothing."""

    def __init__(self, question: Question, record: Record, deadline: float) -> None:
        self.question, self.record, self.deadline = question, record, deadline
        self.links = record.links
        self.rng = np.random.default_rng(question.settings.seed)

    def tidy(self) -> bool:
        """Whether the links end up steady."""
        self._shrink()
        for _ in range(_CONTRACTIONS):
            self._contract()
        self._shrink()
        self._normalise()
        for attempt in range(_ATTEMPTS):
            unrounded = self.links
            for v in np.argsort(moves.lengths(self.links), kind="stable"):
                self._round(v, extra_digits=(attempt + 1) // 3)
            if all(self._holds(moves.wobbled(self.links, WOBBLE, self.rng), 1) for _ in range(_WOBBLES)):
                return True
            if attempt + 1 < _ATTEMPTS and time.perf_counter() < self.deadline:
                self.links = unrounded
                for _ in range(_WOBBLES):  # a short random walk, which mostly leads away from an edge
                    self._take(moves.wobbled(self.links, 5 * WOBBLE, self.rng))
        return False

    def _shows(self, links: Instance, limit: float = ROOM) -> Record | None:
        found = self.question.record(links, limit) if time.perf_counter() < self.deadline else None
        loss = _RATE_LOSS if self.question.settings.objective.uses_rates else 0
        same = (
            found and found.failure == self.record.failure and found.ratio >= self.record.ratio * (1 - loss)
        )
        return found if same else None

    def _holds(self, ends: Floats, limit: float = ROOM) -> bool:
        """A trial move, which is not kept, may use up the optimum's room: its `limit` is 1."""
        try:
            return self._shows(moves.with_ends(self.links, ends), limit) is not None
        except InputError:  # a link of no length
            return False

    def _take(self, ends: Floats) -> bool:
        if holds := self._holds(ends):
            self.links = moves.with_ends(self.links, ends)
        return holds

    def _shrink(self) -> None:
        """Until no single link can go."""
        row = 0
        while row < len(self.links) > 1:
            fewer = self.links.take(np.delete(np.arange(len(self.links)), row))
            row += 1
            if found := self._shows(fewer):
                self.links, row = fewer, 0
                self.record = max(found, self.record, key=lambda one: one.ratio)

    def _contract(self) -> None:
        """Draw one link towards the middle, or close a gap between scales."""
        ends, v = moves.ends_of(self.links), self.rng.integers(len(self.links))
        if self.rng.random() < 0.5:
            ends[:, v] += (np.median(ends, axis=(0, 1)) - ends[:, v].mean(axis=0)) * self.rng.random()
        else:
            centre = ends[1, moves.lengths(self.links).argmin()].copy()
            distance = np.linalg.norm(ends - centre, axis=2)
            far = distance >= distance[:, v].min()
            ends[far] = centre + (ends[far] - centre) * self.rng.uniform(0.3, 0.9)
        if (ends[0] != ends[1]).any(axis=1).all():
            closer = moves.with_ends(self.links, ends)
            if moves.span(closer) < moves.span(self.links):
                self._take(ends)

    def _normalise(self) -> None:
        """Start the shortest link at the origin, and give it a length from 8 to 16 if scale plays no part."""
        length = moves.lengths(self.links)
        ends = moves.ends_of(self.links) - self.links.senders[length.argmin()]
        if not self._take(ends * 2.0 ** (3 - math.floor(math.log2(length.min())))):
            self._take(ends)

    def _round(self, v: int, extra_digits: int) -> None:
        """To the fewest digits at which link v can still be moved a little either way."""
        coarsest = extra_digits - math.floor(math.log10(moves.lengths(self.links)[v] / 2))
        for decimals in range(coarsest, coarsest + 8):
            ends = moves.ends_of(self.links)
            ends[:, v] = np.round(ends[:, v], decimals) + 0.0
            if (ends[0, v] != ends[1, v]).any() and self._holds(ends):
                rounded, shift = moves.with_ends(self.links, ends), np.zeros_like(ends)
                shift[:, v] = (moves.wobbled(rounded, 8 * WOBBLE, self.rng) - ends)[:, v]
                if decimals > coarsest + 2 or (self._holds(ends + shift, 1) and self._holds(ends - shift, 1)):
                    self.links = rounded
                    return
