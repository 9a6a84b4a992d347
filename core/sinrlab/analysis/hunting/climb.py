"""One run of simulated annealing. Its course depends on the seed and its number alone."""

import itertools
import math
import time
from typing import TYPE_CHECKING

import numpy as np

from sinrlab.analysis.hunting import moves
from sinrlab.analysis.hunting.question import ROOM, Question, Record, Trial, loads_under, quick_optimum, ratio
from sinrlab.errors import InputError
from sinrlab.model.instance import Instance
from sinrlab.model.own_algorithm import OwnAlgorithm

if TYPE_CHECKING:
    from sinrlab.analysis.hunting.loads import Loads

import os
P = dict(pat=200, T=0.05, lam=3.0, push=0.5,close=0.0, floor=0.0, span=0.01, B=40,heat=0.3, aims=0)
P.update(eval(os.environ.get("HP", "{}")))
_PATIENCE = P["pat"]  # moves without a better score, after which a short climb ends
_TEMPERATURE = P["T"]


def luby(number: int) -> int:
    """1, 1, 2, 1, 1, 2, 4, …: the lengths for restarts when the right one is unknown (Luby et al. 1993)."""
    size = (number + 1).bit_length()
    return 2 ** (size - 1) if number + 2 == 2**size else luby(number + 1 - 2 ** (size - 1))


class Climb:
    """A ratio of slots moves in rare jumps, so the score adds terms that change with every move.

    `aim` is the number of slots that the optimum is to have. The score is then the algorithm's slots,
    less a penalty for the load that a schedule with `aim` slots would need. With an aim of 0, the
    score is how near the algorithm comes to failing.
    """

    def __init__(self, question: Question, number: int) -> None:
        self.question, self.number = question, number
        self.rng = np.random.default_rng([question.settings.seed, number])
        self.links = self._first_links()
        aims = self._aims()
        self.aim = aims[number % len(aims)]
        self.patience = _PATIENCE * luby(number // len(aims))
        self.best: Record | None = None
        self.score = self.top_level = -math.inf
        self.load = math.inf
        self.tried = self.improved_at = 0

    @property
    def settled(self) -> bool:
        return self.best is not None and self.question.settled_by(self.best)

    @property
    def done(self) -> bool:
        promising = not self.aim or self.best is None or self.best.ratio > 1
        return self.settled or self.tried > self.improved_at + self.patience * (1 if promising else 0.25)

    def advance(self, seconds: float) -> "Climb":
        """Go on for about this long. Where a climb is interrupted makes no difference to it."""
        end = time.monotonic() + seconds
        while not self.done and time.monotonic() < end:
            self.tried += 1
            try:
                links = self.links if self.best is None else self._proposal()
            except InputError:  # a link of no length
                continue
            if links is not None:
                self._try(links)
        return self

    def _first_links(self) -> Instance:
        question, rng = self.question, self.rng
        start = question.start
        for attempt in range(200):  # noise, or the powers psi and log, allow only some lengths
            unit = moves.lengths(start).min() if len(start) else 10 * 2 ** rng.normal(0, attempt / 10)
            spread = min(question.spread, 2 ** rng.uniform(1, 7))
            links = moves.filled(start, question.n, unit, spread, rng)
            if question.loads(links) is not None and question.trial(links) is not None:
                return links
        raise InputError("The hunt needs links that can all be heard alone, and found none to start from.")

    def _aims(self) -> list[int]:
        question = self.question
        if question.failing:
            return [0]
        aims = [1, 2, 2, 3, 2] if not P["aims"] else [P["aims"]]
        if not question.settings.objective.serves_all:
            aims = [1, 1]
        elif len(question.start) and (loads := question.loads(self.links)) is not None:
            aims = [loads.fewest_slots(), 1, 2]
        return [0, *aims] if isinstance(question.settings.algorithm, OwnAlgorithm) else aims

    def _proposal(self) -> Instance | None:
        """Mostly: of many places for one link, one that is close to the others and keeps to the aim.

        A single network holds all these places, so that they cost little more than one would.
        """
        question, links, rng = self.question, self.links, self.rng
        if (kind := rng.random()) < 0.1:
            return moves.rescaled(links, rng)
        if kind < 0.3 and question.settings.objective.weighted:
            return moves.reweighted(links, rng)
        n, v = len(links), int(rng.integers(len(links)))
        places, others = moves.alternatives(links, v, P["B"], rng), np.delete(moves.lengths(links), v)
        length = links.metric.distance(*places)
        allowed = np.maximum(length, others.max()) <= question.spread * np.minimum(length, others.min())
        ends = np.hstack([moves.ends_of(links), places[:, allowed]])
        crowd = Instance(ends[0], ends[1], metric=links.metric, settings=links.settings)
        loads = loads_under(crowd, question.against, ROOM)
        same = question.against == question.settings.power
        own = loads if same else loads_under(crowd, question.settings.power, ROOM)
        order = np.arange(n, len(crowd))
        if loads and own and loads.network.n == own.network.n == len(crowd) and self._has_aim:
            rest = np.delete(np.arange(n), v)
            closeness = own.closeness()[n:, rest].sum(axis=1)
            order = order[np.argsort(-closeness - rng.gumbel(size=len(order)) * P["heat"] * 4 ** rng.normal())]
            limit = max(self.load * 1.001, ROOM)
            fitting = (at for at in order if loads.of_schedule(self.aim, limit, np.append(at, rest)) < limit)
            order = np.fromiter(itertools.islice(fitting, 1), int)
        if not len(order):
            return None
        ends[:, v] = ends[:, order[0]]
        return moves.with_ends(links, ends[:, :n])

    @property
    def _has_aim(self) -> bool:
        return self.aim > 0 and self.question.settings.objective.serves_all

    def _try(self, links: Instance) -> None:
        """The Metropolis rule. The algorithm, which costs the most, is spared moves that stand no chance."""
        question = self.question
        allowance = _TEMPERATURE * self.rng.exponential()
        if (loads := question.loads(links)) is None:
            return
        load = loads.of_schedule(self.aim) if self._has_aim else 0.0
        if load > max(self.load * 1.001, ROOM):
            return
        penalty = P["span"] * math.log(moves.span(links)) + P["lam"] * math.log(max(load / ROOM, 1)) + P["floor"]*min(load,1)
        trial = question.trial(links)
        if trial is not None and trial.failure == "error":  # a first call may be slow for its imports alone
            trial = question.trial(links)
        if trial is None:
            return
        if trial.failure:
            self.best = Record(links, math.inf, trial.failure)
            return
        record = Record(links, ratio(question.settings.objective, trial.value, quick_optimum(loads)))
        if self.best is None or (record.ratio >= self.best.ratio and record.rank > self.best.rank):
            self.best = record
        score = self._reward(trial, loads, record) - penalty
        if score > self.score - allowance:
            self.links, self.score, self.load = links, score, load
        level = trial.value - math.log(max(load, 1)) if self._has_aim else score
        if level > self.top_level + 0.1:
            self.top_level, self.improved_at = level, self.tried

    def _reward(self, trial: Trial, loads: "Loads", record: Record) -> float:
        settings, result = self.question.settings, trial.result
        if not self.aim and result is not None:
            worst_db = min((slot.worst_sinr_db for slot in result.slots), default=math.inf)
            room_db = min(worst_db - 10 * math.log10(settings.beta), 1_000)
            crowd = max((len(slot.rows) for slot in result.slots), default=0)
            return 0.1 * crowd - math.log(max(room_db, 0) + 0.01)
        if not settings.objective.serves_all:
            nearness = max(loads.heaviest_slot()[1], ROOM) ** (-1 / settings.alpha)
            return 4 * math.log(min(record.ratio, 1e9)) + nearness
        if result is None:
            return trial.value + P["close"]*loads_under(trial.links,settings.power,1).closeness().sum()/10
        # A greedy rule comes nearer to another slot as its late slots fill up.
        lateness = sum(len(slot.rows) * 0.5**age for age, slot in enumerate(reversed(result.slots)))
        return trial.value + P["push"] * (1 - 2 / max(lateness, 2)) + P["close"]*loads.closeness().sum()/10
