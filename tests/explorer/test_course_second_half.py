"""The lessons from `weighted` on, and the challenges: their words and numbers, before and after each task."""

import itertools
import math

import numpy as np
import pytest

from scenes import drawn, edges, marks
from sinrlab import solve
from sinrlab_explorer.figures.scene import Arrows
from student import Student


def says(student, *phrases, part="text"):
    text = student.reads(part)
    assert [phrase for phrase in phrases if phrase not in text] == [], text


def rows(student, ids):
    return [student.document.instance.rows[name] for name in ids]


def weight_of(student, ids):
    return student.document.instance.weights[rows(student, ids)].sum()


def heaviest(student):
    return student.oracle().capacity(student.document.instance.weights)


def slots_of(student):
    return [slot.rows.tolist() for slot in solve(student.document.instance).slots]


def first_fit(oracle):
    slots = []
    for v in sorted(range(len(oracle.links)), key=oracle.length)[::-1]:
        home = next((slot for slot in slots if oracle.feasible([*slot, v])), None)
        slots.append([v]) if home is None else home.append(v)
    return slots


def conflicts(oracle):
    pairs = itertools.combinations(range(len(oracle.links)), 2)
    return {pair for pair in pairs if not oracle.feasible(pair)}


def test_weighted():
    student = Student("weighted")
    # By hand: a, b, c and d are pushed with 4, 2, 2 and 5, and popping keeps d and b.
    says(student, f"weighs 13, and the optimum is {heaviest(student):g}", "of weight 4, is left out")
    student.does("select", links=["c"]).does("value", column="weight", value=6)
    says(student, "of weight 6, is left out")
    # With 7, c is pushed with 5, d with 2 and e with 1. Popping keeps e, c and a.
    says(student.does_the_task(), f"weighs 14, and the optimum is {heaviest(student):g}", "7, is chosen")

    trace = solve(student.goes_on().document.instance, trace=True).trace
    assert {row for step in trace.steps for row in step.stack or ()} == set(rows(student, "abcd"))
    says(student.does_the_task(), "e and f:", "d and b, which weigh 13", part="answer")

    oracle = student.goes_on().oracle()
    assert conflicts(oracle) == {(0, 1), (0, 2), (0, 3)}
    fixed = "a alone, of weight 4.", f"$k$ = {student.oracle(power='control').capacity()}."
    says(student, *fixed, "weigh 4, and are feasible")
    assert sorted(map(sorted, edges(drawn(solve(student.document.instance), layers=["h"])[1]))) == [
        [0, v] for v in (1, 2, 3)
    ]
    for name in "bcd":
        student.does("select", links=[name]).does("assign", slot=0)
    says(student, *fixed, "weigh 13, and are infeasible")
    assert not student.judgement.met
    student.does("select", links=["a"]).does("assign", slot=None)
    says(student, *fixed, "weigh 9, and are feasible")
    assert student.judgement.met and heaviest(student) == weight_of(student, "bcd")


def test_online():
    student = Student("online")
    result, opening = solve(student.document.instance, trace=True), student.document.view.step
    assert list(result.trace.steps[opening].links) == rows(student, "d")
    assert len(edges(drawn(result, step=opening, layers=["udg"])[1])) == 3  # among a, b and d
    student.does_the_task()
    # By hand, with a reach of 72 in group 4 and 144 in group 5: a c, b g, d; and e, f.
    says(
        student, "7 arrivals take 5 slots", f"future, {student.oracle().fewest_slots()} would", part="answer"
    )

    oracle = student.goes_on().oracle()
    assert all(oracle.sinrs([0, v])[0] < 2 for v in range(1, 7)) and oracle.capacity() == 6
    says(student, "serves 1 link.", "The optimum is 6")
    says(student.does("settings", to={"seed": 15}), "never comes, and serves nothing")
    says(student.does_the_task(), "serves 6 links.")

    says(student.goes_on(), "How many rounds will these 30 links need?")
    result = solve(student.document.instance, trace=True)
    rounds, slots = (len(result.trace.steps) - 1) // 2, slots_of(student)
    assert all(map(student.oracle().feasible, slots))
    says(student.does_the_task(), f"after {rounds} rounds, on {len(slots)} slots")


@pytest.mark.parametrize("number", [1, 2])
def test_the_player_of_an_online_algorithm_draws_only_the_links_that_have_arrived(number):
    links = Student("online", number).document.instance
    result, counts = solve(links, trace=True), []
    for at, step in enumerate(result.trace.steps):
        _, panel = drawn(result, step=at, layers=["udg"])
        tails = sorted(tuple(tail) for mark in marks(panel, Arrows) for tail in mark.tails)
        counts.append(len(tails))
        assert counts[-1] == (step.links[0] + 1 if at else 0)
        assert tails == sorted(map(tuple, links.senders[: counts[-1]]))
        assert all(max(edge) < counts[-1] for edge in edges(panel))
    assert set(counts) == set(range(8))
    offline = solve(links, algorithm="udg", trace=True)
    for _, panel in (drawn(result), drawn(offline, step=0)):
        assert sum(len(mark.tails) for mark in marks(panel, Arrows)) == 7


def test_bidirectional():
    student = Student("bidirectional")
    apart = f"each sender {math.hypot(36, 6):.3g} from"
    a, b = student.oracle().sinrs([0, 1])
    says(student, apart, f"SINR of {a:.3g} and b of {b:.3g}", "the pair is feasible")
    a, b = student.does("select", links=["b"]).does("reverse").oracle().sinrs([0, 1])
    says(student, apart, f"SINR of {a:.3g} and b of {b:.3g}", "infeasible: it drowns b.")
    assert student.judgement.met and a > 2 > b

    before = student.goes_on().reads()
    says(student, "= 12,", f"SINR is {min(student.oracle().sinrs([0, 1])):.3g}", "drowns a, b.")
    assert student.does("select", links=["b"]).does("reverse").reads() == before
    says(student.does_the_task(), "= 33,", f"is {min(student.oracle().sinrs([0, 1])):.3g}", "is feasible")

    one, both = (student.goes_on().oracle().fewest_slots(), student.oracle(bidirectional=True).fewest_slots())
    assert one == len(slots_of(student)) < both
    says(student, f"{one} slots in one direction, and {both} in both")
    says(student.does_the_task(), f"{one} slots in one direction, and {both} in both")
    assert len(slots_of(student)) == both


def barrier_affectance(t, n, lg_power, alpha=3):
    """[victim, source] on the barrier, from whole numbers. `lg_power` takes lg ℓ."""
    lengths = [2 ** (t**i) for i in range(n + 1)]
    found = np.zeros((n, n))
    for v, w in itertools.permutations(range(1, n + 1), 2):
        distance = abs(sum(lengths[:v]) - sum(lengths[:w]) + lengths[w])
        lg = lg_power(t**w) - lg_power(t**v) + alpha * (t**v - math.log2(distance))
        found[v - 1, w - 1] = 2 ** min(lg, 99)
    return found


def barrier_slots(t, n, gamma):
    found = barrier_affectance(t, n, lambda lg: 3 * gamma * lg)
    for count in range(1, n):
        for slots in map(np.array, itertools.product(range(count), repeat=n)):
            if (found * (slots[:, None] == slots)).sum(axis=1).max() <= 1:
                return count
    return n


def test_barrier():
    student = Student("barrier")
    assert (barrier_affectance(4, 6, lambda lg: 1.5 * lg)[np.tril_indices(6, -1)] > 1).all()
    says(student, "2^4096", "the optimum is 6 slots", "now set, it is 6 slots")
    says(
        student.does_the_task(), "the optimum is 6 slots", f"now set, it is {barrier_slots(4, 6, 0.8)} slots"
    )

    says(student.goes_on(), "affectance is 0.832,", "psi works", "reach 0.7184", "= 12, about")
    loads = barrier_affectance(4, 6, lambda lg: 2.5 * lg - math.log2(lg), 2.5).sum(axis=1)
    victims = ", ".join(str(v + 1) for v in np.flatnonzero(loads > 1))
    failing = "At α = 3, one slot", f"affectance is {loads.max():.4g},", "psi fails", f"({victims})"
    says(student.does("settings", to={"alpha": 2.5}), *failing)
    assert not student.judgement.met
    says(student.does_the_task(), *failing)

    table = "| uniform | 5 | | mean | 5 | | linear | 5 |"
    says(student.goes_on(), table, "it is 5 slots")
    says(student.does_the_task(), table, "it is 1 slot.")

    assert barrier_affectance(6, 4, lambda lg: 3 * lg - math.log2(lg)).sum(axis=1).max() <= 1
    fixed = f"needs {barrier_slots(6, 4, 0.8)} slots for these 4 links, where psi needs 1"
    says(student.goes_on(), fixed)
    says(student.does_the_task(), fixed)
    says(student, f"needs {barrier_slots(6, 4, 0.9)} slots", part="answer")


def test_constants():
    student = Student("constants")
    says(student, "= 88.8 times", "every two overlap", "take 30 slots")
    links, (circle, _) = student.oracle().links, student.document.view.annotations
    assert circle.anchors == ("s:5",)
    assert all(math.dist(links[5][0], end) < circle.radius for link in links for end in link)
    z, oracle = 88.7883 / 27 ** (1 / 3), student.does_the_task().oracle()
    reach = z * min(map(oracle.length, range(30)))
    assert all(math.dist(v[0], w[0]) < reach for v, w in itertools.combinations(oracle.links, 2))
    says(student, f"= {z:.3g} times", "take 30 slots", "= 27 the theorem")

    fitted = slots_of(student.goes_on())
    assert all(map(student.oracle().feasible, fitted))
    says(student, f"and gives {len(fitted)} slots", "every link is heard")
    chosen = slots_of(student.does_the_task())
    assert not all(map(student.oracle().feasible, chosen))
    says(student, f"and gives {len(fitted)} slots", f"= 6 gives {len(chosen)} slots", "are drowned")

    table = "| 30 |", f"$z$ | {len(fitted)} |", f"fit | {len(first_fit(student.goes_on().oracle()))} |"
    says(student, *table)
    best = slots_of(student.does_the_task())
    assert all(map(student.oracle().feasible, best)) and sorted(itertools.chain(*best)) == list(range(30))
    says(student, *table)
    says(student, f"needs {len(best)} slots", part="answer")


def whole(oracle):
    return oracle.feasible(range(len(oracle.links)))


def is_best_schedule(student):
    slots = [rows(student, slot) for slot in student.document.view.schedule or ()]
    return len(slots) == student.oracle().fewest_slots() and all(map(student.oracle().feasible, slots))


def is_best_choice(student):
    chosen = rows(student, (student.document.view.schedule or [[]])[0])
    return len(chosen) == student.oracle().capacity() and student.oracle().feasible(chosen)


def under_each(student, measure, *powers):
    return [measure(student.oracle(power=power)) for power in ("uniform", "linear", "mean", *powers)]


CHALLENGES = {
    1: lambda s: all(4 <= sinr <= 6 for sinr in s.oracle().sinrs([0, 1])),
    2: is_best_schedule,
    3: lambda s: not conflicts(s.oracle()) and not whole(s.oracle()),
    4: is_best_choice,
    5: lambda s: under_each(s, whole, "control") == [False, False, False, True],
    6: is_best_schedule,
    7: lambda s: (len(first_fit(s.oracle())), s.oracle().fewest_slots()) == (3, 2),
    8: lambda s: conflicts(s.oracle()) == {(0, 1), (1, 2), (2, 3), (3, 4), (0, 4)},
    9: lambda s: under_each(s, lambda oracle: oracle.fewest_slots()) == [4, 4, 2],
    10: is_best_schedule,
}


@pytest.mark.parametrize("number", CHALLENGES)
def test_the_oracle_agrees_that_a_challenge_starts_open_and_that_its_solution_meets_it(number):
    student = Student("challenges", number)
    assert not CHALLENGES[number](student) and not student.judgement.met
    assert CHALLENGES[number](student.does_the_task()) and student.judgement.met


@pytest.mark.parametrize("number", [2, 4, 6, 10])
def test_a_challenge_by_hand_cannot_be_dodged(number):
    student = Student("challenges", number)
    ids, solved = list(student.document.instance.ids), student.step.solution.view["schedule"]
    assert not student.step.show & {"optimum", "algorithm"}
    for schedule in ([ids], [solved[0][1:], *solved[1:]], None):
        assert not student.does("view", to={"schedule": schedule}).judgement.met
    assert not student.does_the_task().does("settings", to={"beta": 3}).judgement.met
    student = Student("challenges", number).does_the_task()
    assert not student.does("select", links=["a"]).does("delete").judgement.met


def test_the_hints_and_answers_of_the_challenges_by_hand():
    found = conflicts(Student("challenges", 2).oracle())
    assert any(found.issuperset(itertools.combinations(t, 2)) for t in itertools.combinations(range(6), 3))

    student = Student("challenges", 6)
    says(student, f"takes {len(first_fit(student.oracle()))} slots", "You have 4 slots")
    student.does("select", links=["g"]).does("assign", slot=2)
    student.does("select", links=["e"]).does("assign", slot=1)
    says(student, "takes 4 slots", "You have 3 slots, and the schedule is feasible")
    assert student.judgement.met

    student = Student("challenges", 10)
    assert len(first_fit(student.oracle())) == student.oracle().fewest_slots() + 2
