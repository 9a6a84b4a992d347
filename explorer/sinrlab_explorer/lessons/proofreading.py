"""Warnings for a lesson's author, above all about goals that no student can meet.

A goal that passes may still be impossible for reasons of geometry. Only a step's `solution` proves that it
can be met, and that is checked too.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

from sinrlab.errors import InputError
from sinrlab.formatting import quoted
from sinrlab.model.powers import power_name
from sinrlab.model.settings import DECLARATIONS, POWERS
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.lessons.conditions import Condition
from sinrlab_explorer.lessons.facts import SCREEN_FACTS, UNDEFINED, Fact, Value, Values, number_value
from sinrlab_explorer.lessons.goals import LINK_EDITS
from sinrlab_explorer.lessons.lesson import Lesson, Step
from sinrlab_explorer.lessons.parts import settings_of

# All that can change each of these facts. Any other fact is taken to depend on everything.
_CHANGED_BY = {
    **{name: (name,) for name in ("alpha", "beta", "margin", "power", "weight")},
    **dict.fromkeys(("q", "z1", "z2"), ("alpha", "beta")),
    **dict.fromkeys(("shortest", "longest", "delta", "lglg_delta", "groups"), ("move", "add", "delete")),
    **dict.fromkeys(("length", "group"), ("move",)),
    "distance": ("move", "bidirectional"),
    "gamma": ("power",),
    "tolerated": ("beta",),
    "n": ("add", "delete"),
}
_WORD_FACTS = ("verdict", "outcome", "power", "weakest", "victims", "selection", "headline", "iteration")


def lesson_warnings(lesson: Lesson, number: int | None = None) -> list[str]:
    """Return a sentence of plain text for each likely mistake in a lesson, or in one of its steps.

    This works out the goals' facts, which can take seconds if they ask for an optimum.

    Parameters
    ----------
    lesson : Lesson
    number : int, optional
        The step, from 0. Without it every step is checked, and each warning starts with its step.
    """
    if number is None:
        steps = range(len(lesson.steps))
        return [f"Step {at + 1}: {warning}" for at in steps for warning in lesson_warnings(lesson, at)]
    step, start = lesson.steps[number], lesson.document(number)
    # A misspelt name also makes the goal impossible, which would be the same warning again.
    found = [*_unknown_names(step), *_impossible_values(step, start)]
    if step.goal and not found:
        found = list(_goal_warnings(step, start, lesson.homework))
    return list(dict.fromkeys(found))


def _unknown_names(step: Step) -> Iterator[str]:
    allowed = sorted(step.may_change or ())
    names = [name for fact in step.facts for name in fact.link_ids]
    names += [entry.partition(" ")[2] for entry in allowed if " " in entry]
    for name in names:
        if name not in step.instance.rows and not {"add", f"add {name}"} & set(allowed):
            yield f"There is no link {quoted(name)}."
    for fact in step.facts:
        if fact.name == "setting" and fact.words[0] not in DECLARATIONS:
            yield f"There is no setting {quoted(fact.words[0])}."


def _impossible_values(step: Step, start: Document) -> Iterator[str]:
    """Warn of comparisons with a word that the fact never is, or of a word with a number."""
    for condition in step.conditions:
        fact, right = condition.left, condition.right
        if isinstance(right, str):
            if reason := _why_never(fact, right, step, start):
                yield f"In {quoted(condition.text)}, {fact.name} is never {quoted(right)}: {reason}"
            continue
        for one in condition.facts:
            if one.name in _WORD_FACTS:
                yield f"In {quoted(condition.text)}, {one.name} is a word: compare it with one in quotes."


def _why_never(fact: Fact, word: str, step: Step, start: Document) -> str:
    """Return why the fact cannot be this word, or "" if it can."""
    if fact.name in ("verdict", "outcome"):
        return "" if word in ("feasible", "infeasible") else "it is 'feasible' or 'infeasible'."
    if fact.name == "iteration":
        return "" if word in ("converges", "diverges") else "it is 'converges' or 'diverges'."
    if fact.name == "power":
        known = word in map(power_name, POWERS) or word.startswith("power γ = ")
        return "" if known else "it is a phrase, such as 'mean power' or 'power control'."
    if fact.name in ("weakest", "victims", "selection"):
        known = word in step.instance.rows or all(name in step.instance.rows for name in word.split(", "))
        return "" if known or word == "none" or "add" in (step.may_change or ()) else "there is no such link."
    if fact.name == "setting" and fact.words[0] in DECLARATIONS:
        try:
            changed = start.with_settings(**{fact.words[0]: word})
        except InputError as refusal:
            return str(refusal)
        spelled = Fact("setting", fact.words, ()).value(changed.instance, changed.view)
        return "" if spelled == word else f"that value is written {quoted(str(spelled))}."
    if fact.name in ("headline", "setting") or word[:1].isdigit():
        return ""
    return "it is a number."


def _goal_warnings(step: Step, start: Document, homework: bool) -> Iterator[str]:
    free = step.may_change or frozenset()
    if homework and step.show is not None:  # homework has no "All controls"
        free -= DECLARATIONS.keys() - settings_of(step.show)
    values = step.goal_values(start, start)
    if step.judged(start, start, values).met:
        yield "The goal is met before the student does anything."
    for condition in step.goal:
        never = f"The goal {quoted(condition.text)} can never be met"
        if not condition.holds(values) and not any(_can_change(fact, free) for fact in condition.facts):
            causes = [cause for fact in condition.facts for cause in _causes(fact)]
            wanted = f"Allow {' or '.join(causes)}" if causes else "Allow a change"
            yield f"{never}: the step lets the student change nothing that it depends on. {wanted}."
        elif _contradicts(condition, step.goal):
            yield f"{never}: no value of {condition.left.name} fits all of the goal."
        elif _beats_the_optimum(condition, step, start, free):
            yield f"{never}: no feasible answer is better than the optimum."
    if step.solution is not None:
        try:
            solved = step.solution.applied(start)
        except InputError as refusal:
            yield f"The solution cannot be applied: {refusal}"
            return
        if not (judgement := step.judged(start, solved, step.goal_values(start, solved))).met:
            yield f"The solution does not meet the goal: {judgement.reason}."


def _causes(fact: Fact) -> tuple[str, ...]:
    """Return all the settings and edits that can change a fact, if they are few enough to be listed."""
    if fact.pinned:
        return ()
    return fact.words if fact.name == "setting" else _CHANGED_BY.get(fact.name, ())


def _can_change(fact: Fact, free: frozenset[str]) -> bool:
    """Return whether a student with these freedoms might change the value of a fact."""
    if fact.pinned:
        return False
    if fact.name in SCREEN_FACTS:  # the slots, the selection and the player are always free
        return True
    free -= dict(fact.settings).keys()
    if not (causes := _causes(fact)):
        return bool(free)
    for entry in free:
        edit, _, link = entry.partition(" ")
        concerns_fact = edit not in LINK_EDITS or not link or not fact.link_ids or link in fact.link_ids
        if edit in causes and concerns_fact:
            return True
    return "add" in free and bool(fact.link_ids)


def _contradicts(condition: Condition, goal: tuple[Condition, ...]) -> bool:
    """Return whether this is the first of some conditions on one fact that no value meets together."""
    related = [one for one in goal if one.left == condition.left and not isinstance(one.right, Fact)]
    if len(related) < 2 or related[0] is not condition:
        return False
    # It is enough to try each constant, a number in each gap between them, and a word of neither kind.
    numbers = sorted(one.right for one in related if isinstance(one.right, float))
    numbers += [*((low + high) / 2 for low, high in pairwise(numbers)), -math.inf, math.inf]
    words = [Value(one.right) for one in related if isinstance(one.right, str)]
    candidates = [*(number_value(str(number), number) for number in numbers), *words]
    return not any(all(one.holds({one.left: value}) for one in related) for value in candidates)


def _beats_the_optimum(condition: Condition, step: Step, start: Document, free: frozenset[str]) -> bool:
    """Return whether the condition asks for feasible slots that are better than the best."""
    answer, optimum, outcome = (Fact(name, (), ()) for name in ("answer", "optimum", "outcome"))
    asks_for_better = condition.sign in (("<", "<=") if step.settings.objective.serves_all else (">", ">="))
    must_be_feasible = any(
        (one.left, one.sign, one.right) == (outcome, "==", "feasible") for one in step.goal
    )
    if condition.left != answer or not asks_for_better or not must_be_feasible:
        return False
    if free and condition.right != optimum:  # the student may change the optimum too
        return False
    best = optimum.value(start.instance, start.view)
    values: Values = step.goal_values(start, start) | {answer: best}
    return best != UNDEFINED and condition.holds(values) is False
