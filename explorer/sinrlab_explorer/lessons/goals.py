"""Whether a scene meets a step's goal, without changing more than the step allows."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from sinrlab.errors import InputError
from sinrlab.formatting import listed, quoted
from sinrlab.model.settings import DECLARATIONS
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.lessons.conditions import Condition
from sinrlab_explorer.lessons.facts import Values

LINK_EDITS = ("move", "add", "delete", "weight", "demand", "power_db")


@dataclass(frozen=True)
class Judgement:
    """Whether a goal is met. If not, `reason` says why, and `changed_too_much` that an edit was forbidden."""

    met: bool
    reason: str = ""
    changed_too_much: bool = False


def checked_freedom(entry: str) -> str:
    """Check an entry of `may_change`: a setting, or an edit of links with or without one link's id."""
    if entry not in DECLARATIONS and entry.partition(" ")[0] not in LINK_EDITS:
        raise InputError(
            f"may_change cannot hold {quoted(entry)}. Name a setting, or one of: {', '.join(LINK_EDITS)}."
        )
    return entry


def forbidden_changes(start: Document, now: Document, allowed: frozenset[str]) -> Iterator[str]:
    """Yield a phrase for each change that is not allowed. Slots and the selection may always change."""
    given, links = start.instance, now.instance
    for name, value in vars(given.settings).items():
        if name not in allowed and getattr(links.settings, name) != value:
            yield f"the setting {name} was changed"
    if now.view.power_db is not None and now.view.power_db != start.view.power_db:
        yield "it brings powers of its own"
    if given.power_db is None and links.settings.power == "given" and "power_db" not in allowed:
        yield "it brings powers of its own"
    if given.fingerprint == links.fingerprint:
        return
    if len({one.take([]).replace(power_db=None).fingerprint for one in (given, links)}) > 1:
        yield "the metric was changed"
        return
    kept = [name for name in given.ids if name in links.rows]
    if kept != [name for name in links.ids if name in given.rows]:
        yield "the links were put in another order"
    before, after = (one.take([one.rows[name] for name in kept]) for one in (given, links))
    if before.gains is not None and after.gains is not None and before.gains.digest != after.gains.digest:
        yield "the gains were changed"
    moved = ((before.senders != after.senders) | (before.receivers != after.receivers)).any(axis=1)
    added = [name for name in links.ids if name not in given.rows]

    def among_kept(changed: np.ndarray) -> list[str]:
        return [kept[row] for row in np.flatnonzero(changed)]

    turned = []
    if given.power_db is not None and links.power_db is not None and len(given):
        # An added link may have any power in the range of those that the step gave.
        outside = (links.power_db < given.power_db.min() - 0.1) | (
            links.power_db > given.power_db.max() + 0.1
        )
        turned = among_kept(np.asarray(before.power_db != after.power_db))
        turned += [name for name in added if outside[links.rows[name]]]

    for edit, names, words in (
        ("move", among_kept(moved), "moved"),
        ("add", added, "added"),
        ("delete", [name for name in given.ids if name not in links.rows], "deleted"),
        ("weight", among_kept(before.weights != after.weights), "given another weight"),
        ("demand", among_kept(before.demands != after.demands), "given another demand"),
        ("power_db", turned, "given another power"),
        ("weight", [name for name in added if links.weights[links.rows[name]] != 1], "given a weight"),
        ("demand", [name for name in added if links.demands[links.rows[name]] != 1], "given a demand"),
    ):
        wrong = [name for name in names if edit not in allowed and f"{edit} {name}" not in allowed]
        if wrong:
            yield f"link {wrong[0]} was {words}" if len(wrong) == 1 else f"links {listed(wrong)} were {words}"


def judged(goal: tuple[Condition, ...], changes: list[str], values: Values) -> Judgement:
    """Judge a goal from the values of its facts. Any of the forbidden `changes` fails it."""
    if changes:
        return Judgement(False, "; ".join(changes), changed_too_much=True)
    for condition in goal:
        if not (holds := condition.holds(values)):
            found = " against ".join(values.get(fact, "…") for fact in condition.facts)
            state = "is false" if holds is False else "could not be decided"
            return Judgement(False, f"{condition.text} {state} ({found})")
    return Judgement(True)
