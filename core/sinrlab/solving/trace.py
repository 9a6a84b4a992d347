"""The steps of one run, for the player."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Step:
    """One decision. Links are instance rows, and slots count from 0 (the text counts from 1).

    line: the line of the pseudocode that is running, from 0.
    links: the links being decided. blockers: the links that stand in their way.
    put, drop: (row, slot) pairs that enter and leave the solution.
    stack, residual: the weighted algorithm's stack, bottom first, and the weights that this step changes.
    victim: the one of the links and blockers that would be drowned, where an SINR decides.
    """

    line: int
    text: str
    links: tuple[int, ...] = ()
    blockers: tuple[int, ...] = ()
    put: tuple[tuple[int, int], ...] = ()
    drop: tuple[tuple[int, int], ...] = ()
    stack: tuple[int, ...] | None = None
    residual: tuple[tuple[int, float], ...] = ()
    victim: int | None = None


@dataclass(frozen=True)
class Trace:
    """Pseudocode and steps. The first step places nothing; after the last, the slots are the result's."""

    pseudocode: tuple[str, ...]
    steps: list[Step] = field(default_factory=list)

    def placed(self, step: int) -> list[tuple[int, int]]:
        """The (row, slot) pairs in the solution once this step is done."""
        pairs: list[tuple[int, int]] = []
        for done in self.steps[: step + 1]:
            pairs = [pair for pair in pairs if pair not in done.drop] if done.drop else pairs
            pairs.extend(done.put)
        return pairs

    def residuals(self, step: int) -> dict[int, float]:
        """The residual weight of each row once this step is done; empty for most algorithms."""
        return {row: weight for done in self.steps[: step + 1] for row, weight in done.residual}


MAX_REFUSAL_STEPS = 3
"""A link's first refusals get a step each; the rest share one, so that a run stays watchable."""
