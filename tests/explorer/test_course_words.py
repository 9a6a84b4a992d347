"""Every step's words stay true under seeded random edits that the step allows.

After each edit three things are checked. Each fact that the oracle can work out has the oracle's value. Each
phrase of CLAIMS that is on screen is true of the scene, in whichever step it stands. And no text is absurd.
A new sentence about the scene, rather than about the theory, needs a row in CLAIMS.
"""

import dataclasses
import math
import random
import re
from functools import cached_property

import pytest

from sinrlab import InputError, check, solve
from sinrlab_explorer.lessons.reading import catalogue
from student import Student

PARTS = ("text", "task", "hint", "answer")
SETTINGS = {
    "alpha": (2, 2.5, 3, 4, 6),
    "beta": (0.5, 1, 2, 8, 27, 200),
    "separation": (0.5, 2, 3, 6, 12, "fitted", "proven"),
    "algorithm": ("first-fit", "h", "udg"),
    "graph_exponent": (0, 0.2, 0.4, 1),
    "seed": range(20),
    "bidirectional": (False, True),
    "shadowing": (0, 2, 8),
    "channel_seed": range(5),
    "margin": ("0dB", "3dB", "12dB"),
}


def allowed_edits(student, rng):
    """A random change that the step allows and has a control for, as the edits that the page would send."""
    step, links = student.step, student.document.instance
    x0, x1, y0, y1 = student.camera

    def spot():
        """Anywhere in view, or often near a receiver, where words are most likely to turn."""
        if student.document.view.page == "around":
            return [rng.uniform(-0.7, 0.7), rng.uniform(-0.7, 0.7)]
        if not len(links) or rng.random() < 0.4:
            return [rng.uniform(x0, x1), rng.uniform(y0, y1)]
        return [rng.gauss(x, (x1 - x0) / 10) for x in [*rng.choice(links.receivers.tolist()), 0][:2]]

    choices = []
    for edit, _, name in (entry.partition(" ") for entry in sorted(step.may_change)):
        name = name or rng.choice(links.ids or ["a"])
        select = {"op": "select", "links": [name]}
        if edit == "power":
            powers = (
                (0, 0.3, 0.5, 0.8, 1) if "gamma" in step.show else ("uniform", "mean", "linear", "control")
            )
            choices.append([{"op": "settings", "to": {"power": rng.choice(powers)}}])
        elif edit in SETTINGS:
            choices.append([{"op": "settings", "to": {edit: rng.choice(SETTINGS[edit])}}])
        elif edit == "add":
            choices.append([{"op": "add", "id": f"new{rng.random()}", "tail": spot(), "head": spot()}])
        elif name not in links.rows:
            continue
        elif edit == "move":
            ends = {end: spot() for end in rng.choice([["tail"], ["head"], ["tail", "head"]])}
            choices.append([{"op": "move", "links": [{"id": name, **ends}]}])
        elif edit == "power_db":
            choices.append([{"op": "turn", "link": name, "value": rng.choice([0, rng.uniform(-10, 10)])}])
        elif edit == "delete":
            choices.append([select, {"op": "delete"}])
        else:
            choices.append([select, {"op": "value", "column": edit, "value": rng.randint(1, 20)}])
    if "why" in step.show and len(links):
        slot = rng.choice([0, 1, 50] if step.settings.objective.serves_all else [0, None])
        choices.append([{"op": "select", "links": [rng.choice(links.ids)]}, {"op": "assign", "slot": slot}])
    if "steps" in step.show:
        choices.append([{"op": "view", "to": {"step": rng.choice([0, 3, 999])}}])
    return rng.choice(choices) if choices else []


class Scene:
    """What is so, by the oracle. Only the slots on screen are taken from sinrlab."""

    def __init__(self, student, **changes):
        self.student, self.links, self.view = student, student.document.instance, student.document.view
        self.oracle, self.ids = student.oracle(**changes), self.links.ids

    def rows(self, ids):
        return [self.links.rows[name] for name in ids or self.ids]

    def length(self, name):
        return self.oracle.length(self.links.rows[name])

    def sinr(self, name, *others):
        rows = self.rows([name, *others] if others else ())
        return self.oracle.sinrs(rows)[rows.index(self.links.rows[name])]

    def feasible(self, *ids):
        return self.oracle.feasible(self.rows(ids))

    @cached_property
    def sinrs(self):
        return dict(zip(self.ids, self.oracle.sinrs(self.rows(())), strict=True))

    @property
    def victims(self):
        return ", ".join(name for name, sinr in self.sinrs.items() if sinr < self.oracle.beta)

    @cached_property
    def result(self):
        return solve(self.links) if self.view.schedule is None else check(self.links, self.view.schedule)

    @property
    def slots(self):
        return [slot.links for slot in self.result.slots if slot.links]

    @property
    def all_heard(self):
        if self.links.settings.shadowing:
            return self.result.feasible
        return all(self.feasible(*slot) for slot in self.slots)

    @property
    def first_fit(self):
        oracle, slots = (
            dataclasses.replace(self.oracle, beta=self.oracle.beta * self.links.settings.margin),
            [],
        )
        for v in sorted(self.rows(()), key=lambda v: round(oracle.length(v), 9))[::-1]:
            home = next((slot for slot in slots if oracle.feasible([*slot, v])), None)
            slots.append([v]) if home is None else home.append(v)
        return len(slots)

    def affectance(self, w, v):
        return 1 / self.sinr(v, w)

    def product(self, v, w):
        return self.affectance(v, w) * self.affectance(w, v)

    def load(self, v, own_group):
        group = {name: math.ceil(math.log2(self.length(name))) for name in self.ids}
        return sum(self.affectance(w, v) for w in self.ids if w != v and (group[w] == group[v]) == own_group)

    def disturbers(self, v):
        tau = 2 * self.oracle.beta * len(self.ids)
        long = [w for w in self.ids if self.length(w) >= 2 * tau ** (2 / self.oracle.alpha) * self.length(v)]
        return [w for w in long if self.affectance(w, v) >= 1 / tau]

    def crowd(self, v):
        some = self.disturbers(v)
        return [w for w in some if all(self.product(u, w) <= self.oracle.beta**-2 for u in some if u != w)]

    @property
    def groups(self):
        return {math.ceil(math.log2(self.length(name))) for name in self.ids}

    @property
    def classes(self):
        tau = 2 * self.oracle.beta * len(self.ids)
        return {group % math.ceil(math.log2(4 * tau ** (2 / self.oracle.alpha))) for group in self.groups}


FACTS = {
    "n": lambda s: len(s.ids),
    "length": Scene.length,
    "shortest": lambda s: min(map(s.length, s.ids)),
    "distance": lambda s, w, v: s.oracle.d(*s.rows([w, v])),
    "sinr": Scene.sinr,
    "affectance": Scene.affectance,
    "product": Scene.product,
    "group_load": lambda s, v: s.load(v, own_group=True),
    "other_load": lambda s, v: s.load(v, own_group=False),
    "disturbers": lambda s, v: len(s.disturbers(v)),
    "crowd": lambda s, v: len(s.crowd(v)),
    "binary_length": Scene.length,
    "binary_longest": lambda s: max(map(s.length, s.ids)),
    "lg_longest": lambda s: round(math.log2(max(map(s.length, s.ids))), 1),
    "worst_affectance": lambda s: 1 / min(s.sinrs.values()),
    "verdict": lambda s, *ids: "feasible" if s.feasible(*ids) else "infeasible",
    "victims": lambda s: s.victims or "none",
    "weakest": lambda s: min(s.sinrs, key=s.sinrs.get),
    "outcome": lambda s: "feasible" if s.all_heard else "infeasible",
    "groups": lambda s: len(s.groups),
    "classes": lambda s: len(s.classes),
}

CLAIMS = {
    r"(some|no) ratio lets both": lambda s, word: (
        (s.product("v", "w") <= s.oracle.beta**-2) == (word == "some")
    ),
    r"and (disturbs|does not disturb) v": lambda s, word: ("a" in s.disturbers("v")) == (word == "disturbs"),
    r"a and b are a crowd|joins the crowd|long links are in the crowd": lambda s: (
        len(s.crowd("v")) == len(s.ids) - 1
    ),
    r"Now b is too near a": lambda s: s.product("a", "b") > s.oracle.beta**-2,
    r"b is too short, or too far away|b has dropped out": lambda s: "b" not in s.crowd("v"),
    r"too short for where it starts": lambda s: s.disturbers("v") == ["a", "b"],
    r"the powers (do not )?settle(?:,|\.| on)": lambda s, negation: s.feasible() != bool(negation),
    r"more faintly also the sender of b": lambda s: s.sinr("a") > 1,
    r"These three send together|With all three sending|Sending together": (lambda s: len(s.slots) == 1),
    r"gets some too, from the sender": lambda s: s.oracle.beta / s.sinr("b") >= 0.02,  # so its path is drawn
    r"links in one slot|Both links send in the same turn": lambda s: len(s.slots) == 1,
    r"can send at the same time|Every arrowhead is inside|One slot is enough|the pair is feasible[.:]": (
        Scene.feasible
    ),
    r"would drown the other|They are infeasible|One slot is not enough|the pair is infeasible": (
        lambda s: not s.feasible()
    ),
    r"every link is heard\.|all feasible\.": lambda s: s.all_heard,
    r"crossed links are drowned|and not all are feasible|cross are drowned|cannot be heard: each": (
        lambda s: not s.all_heard
    ),
    r"(?:Link|sending,|powers,|SINR of) ([abv]) (?:has an SINR .*?, it |is .*?: it )?is (heard|drowned)": (
        lambda s, name, word: (s.sinr(name) >= s.oracle.beta) == (word == "heard")
    ),
    r"(?:Drowned now:|drowned links are:|it drowns|and drowns) ([a-z](?:, [a-z])*)\.": (
        lambda s, names: names == s.victims
    ),
    r"([ab]) and v (do not )?conflict": lambda s, name, negation: s.feasible(name, "v") == bool(negation),
    r"No two of these links conflict": lambda s: all(s.feasible(v, w) for v in s.ids for w in s.ids if v < w),
    r"Link a fails first": lambda s: min(s.sinrs, key=s.sinrs.get) == "a",
    r"The short(?:er)? link b": lambda s: s.length("b") < s.length("a"),
    r"These links form one class": lambda s: len(s.classes) == 1,
    r"though the optimum is (\d+)": lambda s, best: int(best) == s.oracle.fewest_slots() < len(s.slots),
    r"Link c, of weight \d+, is (chosen|left out)": lambda s, word: ("c" in s.slots[0]) == (word == "chosen"),
    r"ends with a alone, of weight 4": lambda s: [one.links for one in solve(s.links).slots] == [("a",)],
    r"and serves nothing": lambda s: not s.slots,
    r"(?:colouring gives|links take|You have|You now have|the plan has) (\d+) slot": (
        lambda s, count: int(count) == len(s.slots)
    ),
    r"(?:You have chosen|This draw serves) (\d+) link": lambda s, count: int(count) == sum(map(len, s.slots)),
    r"(?:(?:irst fit|Here it|Here that|dB it) takes|fit puts the.{,12} in|first, and needs) (\d+) slot": (
        lambda s, count: int(count) == s.first_fit
    ),
    r"You have a counterexample": lambda s: s.first_fit > s.oracle.fewest_slots(),
    r"a and b are not joined, so they share a slot": lambda s: len(s.slots) == 1,
    r"joined, so each gets a slot of its own": lambda s: len(s.slots) == 2,
    r"each of the (\d+) groups is a class of its own": lambda s, count: (
        int(count) == len(s.groups) == len(Scene(s.student, beta=27).classes)
    ),
    r"so large that every two overlap": lambda s: len(s.slots) == len(s.ids),
}

ABSURD = re.compile(
    r"(?:^|[ (])[–…]"  # a fact that is undefined
    r"|from (\d\S*) to \1[,. ]"
    r"|(?<![\d.,])1 (?:slots|links|groups|classes|edges)\b"
    r"|are (?:now )?1 slot"
)


def untruths(student):
    words = " ".join(student.reads(part) for part in PARTS)
    yield from (found[0] for found in ABSURD.finditer(words))
    if student.document.instance.is_exact:  # the barrier's lengths are too large for the oracle's floats
        return
    scene = Scene(student)
    for pattern, claim in CLAIMS.items():
        yield from (found[0] for found in re.finditer(pattern, words) if not claim(scene, *found.groups()))
    for fact, value in student.values.items():
        changes = dict(fact.settings)
        if fact.name in FACTS and not fact.pinned and changes.keys() <= {"power"}:
            right = FACTS[fact.name](Scene(student, **changes) if changes else scene, *fact.words)
            if right != (value if isinstance(right, str) else pytest.approx(value.number)):
                yield f"{fact} is {value}, and should be {right}"


@pytest.mark.parametrize(
    ("name", "number"),
    [(name, number + 1) for name, lesson in catalogue().items() for number in range(len(lesson.steps))],
)
def test_a_steps_words_stay_true(name, number):
    student, rng = Student(name, number), random.Random(f"{name} {number}")
    assert list(untruths(student)) == []
    size = len(student.document.instance)
    for attempt in range(24 if size < 20 else 5 if size < 100 else 2):
        if attempt % 6 == 0:
            student.does("reset_step")
        if not (edits := allowed_edits(student, rng)):
            break
        try:
            for edit in edits:
                student.does(**edit)
            solve(student.document.instance)
        except InputError:  # such as the proven separation at α = 2; the page shows the refusal
            student.does("reset_step")
        assert not student.judgement.changed_too_much or student.step.by_hand
        assert list(untruths(student)) == [], (edits, student.reads())


def test_every_claim_is_about_words_of_the_course():
    """A sentence that is reworded must not drop out of the check unnoticed."""
    texts = []
    for name, lesson in catalogue().items():
        for number, step in enumerate(lesson.steps, 1):
            if len(step.instance) <= 100 and name != "shadowing":
                student = Student(name, number)
                texts += [student.reads(), student.reads("answer")]
                texts += [student.does_the_task().reads()] if step.solution else []
            texts.append(step.text.source.replace("**", ""))
    assert [pattern for pattern in CLAIMS if not re.search(pattern, " ".join(texts))] == []
