"""What the lessons from `sinr` to `h` say, before and after each task, against the oracle."""

import dataclasses
import math
import re
from itertools import combinations

import pytest

from scenes import number, share
from sinrlab import solve
from student import Student

ZETA_2 = math.pi**2 / 6


def stages(name):
    """(step, whether its task is done, the student), through the whole lesson in order."""
    student = Student(name)
    for step in range(1, len(student.lesson.steps) + 1):
        yield step, False, student
        yield step, True, student.does_the_task()
        student.goes_on()


def says(student, sentence, *numbers, part="text"):
    """Each # in the sentence stands for one of the numbers, to the three digits that are shown."""
    text = student.reads(part)
    found = re.search(re.escape(sentence).replace(r"\#", r"(\d[\d,]*(?:\.\d+)?(?:e-\d+)?)"), text)
    assert found, (sentence, text)
    assert list(map(number, found.groups())) == pytest.approx(numbers, rel=0.006), text


def rows(student, names):
    return [student.document.instance.rows[name] for name in names]


def everyone(oracle):
    return range(len(oracle.links))


def affectance(oracle, w, v):
    return share(oracle, w, v) / oracle.beta


def victims(student, oracle):
    sinrs = oracle.sinrs(everyone(oracle))
    return [
        name for name, sinr in zip(student.document.instance.ids, sinrs, strict=True) if sinr < oracle.beta
    ]


def pairs(oracle, joined):
    return {frozenset(pair) for pair in combinations(everyone(oracle), 2) if joined(*pair)}


def g_q(oracle):
    q = oracle.beta ** (1 / oracle.alpha)
    return pairs(
        oracle, lambda v, w: oracle.d(v, w) * oracle.d(w, v) < q * q * oracle.length(v) * oracle.length(w)
    )


def group(oracle, v):
    return math.ceil(math.log2(oracle.length(v)))


def u_z(oracle, z):
    groups, senders = [group(oracle, v) for v in everyone(oracle)], [link[0] for link in oracle.links]
    d = {one: min(oracle.length(v) for v in everyone(oracle) if groups[v] == one) for one in set(groups)}
    return pairs(
        oracle, lambda v, w: groups[v] == groups[w] and math.dist(senders[v], senders[w]) < z * d[groups[v]]
    )


def inductive_order(oracle):
    return sorted(everyone(oracle), key=lambda v: round(oracle.length(v), 9))


def first_fit(oracle, fits):
    slots = []
    for v in reversed(inductive_order(oracle)):
        slot = next((slot for slot in slots if fits(slot, v)), None)
        slots.append([v]) if slot is None else slot.append(v)
    return slots


def coloured(oracle, edges):
    return first_fit(oracle, lambda slot, v: not any(frozenset((v, w)) in edges for w in slot))


def test_sinr():
    for step, done, student in stages("sinr"):
        oracle = student.oracle()
        sinrs = oracle.sinrs(everyone(oracle))
        if step == 1:
            says(
                student,
                "= #, $d_{ba}$ = # and equal powers, a has an SINR of #.",
                20,
                oracle.d(1, 0),
                sinrs[0],
            )
            says(student, "it is heard")
            assert (4 <= sinrs[0] <= 6) == done and 4 < (32 / 20) ** 3 < (36 / 20) ** 3 < 6
        elif step == 2:
            says(student, "b on a is #, and that of a on b is #.", 1 / sinrs[0], 1 / sinrs[1])
            says(student, "Link b is drowned" if done else "Link b is heard")
            assert victims(student, oracle) == ["b"] * done
        else:
            says(student, "outside its zone (a)" if done else "so they are feasible")
            says(student, "The least SINR is #, at link a", min(sinrs))
            says(student, "Link a fails first, once β passes #.", min(sinrs), part="answer")
            assert victims(student, oracle) == ["a"] * done


def test_sums():
    for step, done, student in stages("sums"):
        oracle = student.oracle()
        sinr = oracle.sinrs(everyone(oracle))[0]
        assert not pairs(oracle, lambda v, w, oracle=oracle: not oracle.feasible([v, w]))
        if step == 1:
            says(
                student, "It gets # from a, and # from b", affectance(oracle, 1, 0), affectance(oracle, 2, 0)
            )
            says(student, "a and v do not conflict; b and v do not conflict")
            says(student, "v is drowned" if done else "v is heard")
            assert (sinr < 2) == done
        elif step == 2:
            for w in everyone(oracle)[1:]:
                says(student, "puts about # on v", affectance(oracle, w, 0))
            says(student, f"v is #, and it needs 2: it is {'heard' if done else 'drowned'}", sinr)
            assert (sinr >= 2) == done
        else:
            for size in (3, 4):
                assert {oracle.feasible([0, *some]) for some in combinations(range(1, 7), size)} == {
                    size == 3
                }
            first, second = first_fit(oracle, lambda slot, v, oracle=oracle: oracle.feasible([*slot, v]))
            says(student, "ends with 2 slots")
            says(student, f"refuses {student.document.instance.ids[second[0]]}, the fourth", part="answer")
            assert [sinr < 2 for sinr in oracle.sinrs([*first, second[0]])] == [True] + 4 * [False]


def test_power():
    for step, done, student in stages("power"):
        oracle = student.oracle()
        if step == 1:
            says(student, "a by #, and a affects b by #.", affectance(oracle, 1, 0), affectance(oracle, 0, 1))
            (circle,) = student.document.view.annotations  # a sender on it gives a an SINR of β
            assert (circle.radius / oracle.length(0)) ** 3 == pytest.approx(2, rel=1e-3)
            says(student, "Now every link is heard" if done else "Drowned now: a.")
            assert victims(student, oracle) == ([] if done else ["a"])
        elif step == 2:
            says(student, "a affects b by #,", affectance(student.oracle(power="linear"), 0, 1))
            says(student, "= 0.5, every link is heard" if done else "= 1, the drowned links are: b, c.")
            assert victims(student, oracle) == ([] if done else ["b", "c"])
        else:
            powers = ("uniform", "linear", "mean", "control")
            best = [student.oracle(power=power).fewest_slots() for power in powers]
            says(student, "is # under uniform power, # under linear, and # under mean", *best[:3])
            says(student, "the optimum is #.", best[3])
            assert best[2] == 2 + done


def test_sandwich():
    z_1 = 4 * (27 * 3 * math.pi * 3**0.5 / 6 * 16 * ZETA_2) ** (1 / 3)
    for step, done, student in stages("sandwich"):
        oracle = student.oracle()
        assert set() < u_z(oracle, 8) - g_q(oracle) and u_z(oracle, 2) <= g_q(oracle) <= u_z(oracle, 8)
        assert g_q(oracle)
        if step == 1:
            says(student, "has # edges", len(g_q(oracle)))
            assert (frozenset(rows(student, "ah")) in g_q(oracle)) == done
            continue
        z = {2: (2, 6), 3: (8, z_1)}[step][done]
        slots = coloured(oracle, u_z(oracle, z))
        assert all(map(oracle.feasible, slots)) == done
        if step == 2:
            ending = "all feasible" if done else "but the crossed"
            says(student, f"With $z$ = #, colouring gives # slots, {ending}", z, len(slots))
        else:
            says(student, "$z_1$ = #.", z_1)
            circle, _ = student.document.view.annotations
            assert circle.radius == 8 * min(map(oracle.length, everyone(oracle)))
            assert g_q(oracle) == {frozenset(rows(student, "ag"))}
            says(
                student, f"= #, there are # slots, {'all feasible' if done else 'and not all'}", z, len(slots)
            )
            says(student, "where # would do", oracle.fewest_slots(), part="answer")
            assert len(slots[0]) == (1 if done else 7) and (oracle.sinrs(slots[0])[0] >= 27) == done


def test_far_away():
    for step, done, student in stages("far-away"):
        oracle = student.oracle()
        if step == 3:
            slots = coloured(oracle, u_z(oracle, 6)) if done else [everyone(oracle)]
            assert all(map(oracle.feasible, slots)) == done and len(slots) == (4 if done else 1)
            says(student, "for this grid, with 4 slots", part="answer")
            continue
        totals = [1 / sinr for sinr in oracle.sinrs(everyone(oracle))]
        if step == 4:
            says(student, "has an SINR of #, and needs 2", 1 / totals[220])
            assert (totals[220] <= 0.5) == done
            continue
        (ringed,) = rows(student, student.document.view.selection)
        assert totals[ringed] == pytest.approx(max(totals))
        if step == 1:
            says(student, "= #, the largest total affectance is #.", 3 + done, max(totals))
            assert (max(totals) < 0.05) == done
        else:
            says(student, "= #, the largest total is #, where 0.25", 3 - done / 2, max(totals))
            says(student, "One slot is not enough" if done else "One slot is enough")
            assert (max(totals) > 0.25) == done


def test_groups():
    for step, done, student in stages("groups"):
        oracle = student.oracle()
        groups = [group(oracle, v) for v in everyone(oracle)]
        if step == 1:
            parts = groups
            says(student, "= # times the shortest", 112 / 3.5)
            says(
                student,
                "# groups take # slots, though the optimum is #",
                6 - done,
                6 - done,
                oracle.fewest_slots(),
            )
        else:
            gap = 2 * (2 * oracle.beta * 6) ** (2 / oracle.alpha)
            modulus = math.ceil(math.log2(2 * gap))
            parts = [one % modulus for one in groups]
            says(student, "a factor of #. Groups that are # apart", gap, modulus)
            says(student, "6 groups form # classes, and take # slots", 4 + done, 4 + done)
            assert (parts[0] == parts[5]) == done
        assert len(set(parts)) == (6 - done if step == 1 else 4 + done)
        assert all(oracle.feasible([v for v in everyone(oracle) if parts[v] == part]) for part in parts)


def dashed_edges(oracle):
    def joined(v, w):
        tau = 2 * oracle.beta * len(oracle.links)
        loud = max(affectance(oracle, v, w), affectance(oracle, w, v)) >= 1 / tau
        return loud and group(oracle, v) != group(oracle, w)

    return pairs(oracle, joined)


def test_h():
    for step, done, student in stages("h"):
        oracle = student.oracle()
        assert len({group(oracle, v) % 4 for v in everyone(oracle)}) == 1  # τ is 20 or 28, so M = 4
        solid, dashed = u_z(oracle, 3), dashed_edges(oracle)
        if step == 1:
            says(student, "Solid (#)", len(solid))
            says(student, "Dashed (#)", len(dashed))
            says(student, "a small threshold, here 1/#.", 20)
            f, g = rows(student, "fg")
            assert any(f in edge for edge in dashed) != done
            # At this distance, the affectance is 1/τ.
            reach = (oracle.length(f) * oracle.length(g)) ** 0.5 * 20 ** (1 / 6)
            radii = [one.radius for one in student.document.view.annotations if one.kind == "circle"]
            assert radii == pytest.approx([reach, reach, 3 * oracle.length(f)], abs=0.05)
            continue
        order, controlled = inductive_order(oracle), dataclasses.replace(oracle, power="control")
        crowds = {
            v: [v, *(w for w in order[at + 1 :] if frozenset((v, w)) in solid | dashed)]
            for at, v in enumerate(order)
        }
        k = max(controlled.capacity(among=crowd) for crowd in crowds.values())
        if step == 2:
            says(student, "Here $k$ = #.", k)
            (largest,) = (crowd for crowd in crowds.values() if len(crowd) >= 4)
            assert largest == rows(student, "degh") and controlled.capacity(among=largest) == 3
            assert not controlled.feasible(rows(student, "gh"))
        else:
            slots = coloured(oracle, solid | dashed)
            says(student, "reaches #, $k$ = #, and that optimum is 2.", len(slots), k)
            witness = solve(student.document.instance, algorithm="exact", power="control").slots
            assert sorted(v for slot in witness for v in slot.rows) == sorted(order) and len(witness) == 2
            assert all(controlled.feasible(slot.rows) for slot in witness) and not controlled.feasible(order)
