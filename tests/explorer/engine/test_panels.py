"""What the verdict and the side panels say, against the oracle. No browser is needed."""

import dataclasses
import html
import math
import random
import re

import pytest

import sinrlab
from oracle import Oracle, links_of
from page import Page
from sinrlab import Instance, Settings
from sinrlab_explorer.engine.experiments.compare import comparison_table
from sinrlab_explorer.engine.panels.verdict import best_known

IDS = "abcdefghij"
NOISY = {"noise": 2e-5, "max_power": 1}
HEAVY_AND_LIGHT = Instance([(0, 0), (0, 30)], [(1, 0), (1, 30)], ids="ab", weights=[1e9, 1])


def scattered(seed=1, side=60, **model):
    """Ten links of lengths from 4 to 8, and their oracle."""
    rng = random.Random(seed)
    senders = [(rng.uniform(0, side), rng.uniform(0, side)) for _ in IDS]
    polar = [(rng.uniform(4.1, 7.9), rng.uniform(0, 7)) for _ in IDS]
    ends = [(x + r * math.cos(t), y + r * math.sin(t)) for (x, y), (r, t) in zip(senders, polar, strict=True)]
    model = {"beta": 2, "power": "mean"} | model
    links = Instance(senders, ends, ids=IDS, weights=range(1, 11), settings=Settings(**model))
    return links, Oracle(links_of(links), **model)


def block(name, links, view=None, **settings):
    """The HTML of the "verdict" once the search for a bound has ended, or that of a side panel."""
    page = Page.on(links.replace(settings=links.settings.updated(**settings)), **view or {})
    if name == "verdict":
        return page.work().frame["blocks"]["verdict"]
    page.does("view", to={"panel": name})
    return (page.work() if name == "order" else page).frame["blocks"]["side"]


def text(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).replace("−", "-").replace(",", "").split())


def number(pattern, said):
    return float(re.search(pattern.replace("#", r"([-+]?[\d.]+(?:e-?\d+)?)"), said)[1])


def rows(names):
    return [IDS.index(name) for name in names]


def db(ratio):
    return pytest.approx(10 * math.log10(ratio), abs=0.051)


@pytest.mark.parametrize("model", [{}, NOISY, {"bidirectional": True, "power": "linear"}])
def test_why_gives_each_link_its_sinr_margin_and_loudest_interferers(model):
    links, oracle = scattered(**model)
    sinrs, powers = oracle.sinrs(range(10)), oracle.powers()
    assert min(sinrs) < 2 < max(sinrs)
    for v, name in enumerate(IDS):
        markup = block("why", links, {"schedule": [list(IDS)], "selection": [name]})
        said = text(markup)
        assert number("SINR # against", said) == pytest.approx(sinrs[v], rel=0.01)
        assert number("margin . # dB", said) == db(sinrs[v] / 2)
        assert ("margin ✓" in said) == (sinrs[v] >= 2)
        assert number("power # dB", said) == db(powers[v])
        assert number("length #", said) == pytest.approx(oracle.length(v), rel=0.001)
        assert number("in the order # of", said) == sorted(range(10), key=oracle.length).index(v) + 1

        tolerated = powers[v] * oracle.gain(oracle.length(v)) / 2
        heard = {IDS[w]: powers[w] * oracle.gain(oracle.d(w, v)) for w in range(10) if w != v}
        ranked = sorted(heard, key=heard.get, reverse=True)
        expected = {w: heard[w] for w in ranked[:6]} | {"others": sum(heard[w] for w in ranked[6:])}
        expected |= {"noise": oracle.noise} if oracle.noise else {}
        listed = re.findall(r"(\w+) (<?)([\d.]+)([%×])", said.split("what it tolerates")[1])
        assert [line[0] for line in listed] == list(expected)
        bars = re.findall(r"width:(\d+)%", markup)
        for (who, below, amount, unit), bar in zip(listed, bars, strict=True):
            assert int(bar) == pytest.approx(100 * min(expected[who] / tolerated, 1), abs=0.51)
            share = expected[who] / tolerated * (100 if unit == "%" else 1)
            assert share < 0.1 if below else float(amount) == pytest.approx(share, rel=0.05)


def test_why_says_what_keeps_a_link_out_of_each_other_slot():
    links, oracle = scattered(side=35)
    slots, kinds = ["ab", "cd", "ef", "gh", "ij"], set()
    for v, name in enumerate(IDS):
        markup = block("why", links, {"schedule": list(map(list, slots)), "selection": [name]})
        lines = re.findall('class="sl-obstacle">(.*?)</div>', markup)
        others = [at for at, slot in enumerate(slots) if name not in slot]
        for at, line in zip(others, lines, strict=True):
            said, joined = text(line), rows(slots[at] + name)
            sinrs, powers = oracle.sinrs(joined), oracle.powers()
            victim = joined[sinrs.index(min(sinrs))]
            assert said.startswith(f"{at + 1} ") and f'"slot": {at}}}' in html.unescape(line)
            assert number("(?:SINR of|fall to|would be) #", said.replace(". Move", "")) == pytest.approx(
                min(sinrs), rel=0.01
            )
            kinds.add(kind := "fits" if min(sinrs) >= 2 else "suffers" if victim == v else "harms")
            loudest = max(joined[:-1], key=lambda w: powers[w] * oracle.gain(oracle.d(w, v)))
            wording = {
                "fits": "would fit",
                "suffers": f"{IDS[loudest]} is loudest",
                "harms": f"{IDS[victim]}’s",
            }
            assert wording[kind] in said
    assert len(kinds) == 3


def test_why_says_whether_a_set_can_share_a_slot():
    (links, oracle), (_, free), answers = scattered(), scattered(power="control"), set()
    rng = random.Random(0)
    for _ in range(40):
        chosen = sorted(rng.sample(IDS, 4))
        said, sinrs = text(block("why", links, {"selection": chosen})), oracle.sinrs(rows(chosen))
        answer = oracle.feasible(rows(chosen)), free.feasible(rows(chosen))
        answers.add(answer)
        assert ("Yes under mean" in said, "Yes under the best" in said) == answer
        assert number(r"worst SINR is #\.", said) == pytest.approx(min(sinrs), rel=0.01)
        if not answer[0]:
            victims = re.search("victims (.*?) minimal", said)[1].split()
            assert victims == [name for name, sinr in zip(chosen, sinrs, strict=True) if sinr < 2]
        if answer[1]:
            levels = [10 ** (number(f"link {name} # dB", said) / 10) for name in chosen]
            assert min(oracle.sinrs(rows(chosen), levels)) > 2 * 0.97
    assert {(True, True), (False, False)} <= answers


def test_slots_lists_the_members_and_the_worst_sinr():
    links, oracle = scattered(side=40)
    slots = ["abcde", "fg", "hi", "j"]
    said = text(block("slots", links, {"schedule": list(map(list, slots))}))
    assert number("needs # dB", said) == db(2)
    assert {oracle.feasible(rows(slot)) for slot in slots[:3]} == {True, False}
    for at, slot in enumerate(slots[:3], start=1):
        mark = "" if oracle.feasible(rows(slot)) else "✕ "
        assert number(f"{at} {' '.join(slot)} {mark}# dB", said) == db(min(oracle.sinrs(rows(slot))))
    assert "4 j alone" in said
    lengths = list(map(oracle.length, range(10)))
    assert number("the longest # times", said) == pytest.approx(max(lengths) / min(lengths), rel=0.01)


def test_slots_shows_the_notes_beside_the_guarantee():
    links = scattered()[0]
    said = block("slots", links, max_power=5)
    result = sinrlab.solve(links, max_power=5)
    assert "no effect without noise" in said and text(result.guarantee.text) in text(said)


@pytest.mark.parametrize("problem", ["schedule", "capacity", "weighted"])
def test_the_verdict_sets_the_optimum_beside_the_answer(problem):
    links, oracle = scattered(side=40)
    optimum = {
        "schedule": oracle.fewest_slots(),
        "capacity": oracle.capacity(),
        "weighted": oracle.capacity(range(1, 11)),
    }[problem]
    poor = [[name] for name in (IDS if problem == "schedule" else "a")]
    page = Page.on(links.replace(settings=links.settings.updated(problem=problem)), schedule=poor).work()
    assert page.text("verdict").startswith("✓")
    assert f"The best possible is {optimum}. Show it" in page.text("verdict")
    assert page.presses("Show it").work().text("verdict").endswith("That is the best possible.")
    assert page.session.shown.result.value == optimum


def test_the_tighter_of_two_bounds_is_kept():
    links, oracle = scattered(side=40)
    result = sinrlab.solve(links)
    loose = dataclasses.replace(result, own_bound=dataclasses.replace(result.proof, value=1))
    assert best_known(Page.on(links).work().session, loose).bound == oracle.fewest_slots() > 1


def test_the_verdict_gives_no_credit_to_an_infeasible_schedule():
    links, oracle = scattered(side=40)
    said = text(block("verdict", links, {"schedule": [list(IDS)]}))
    assert said.startswith("✕") and "That is" not in said
    assert number("best possible is #", said) == oracle.fewest_slots() > 1


def test_the_verdict_tells_a_billion_from_a_billion_and_one():
    said = text(block("verdict", HEAVY_AND_LIGHT, {"schedule": [["a"]]}, problem="weighted", power="mean"))
    assert "That is" not in said
    assert (number("[Ww]eight #", said), number("best possible is #", said)) == (10**9, 10**9 + 1)


def test_the_verdict_shows_the_value_with_the_proven_separation():
    said = text(block("verdict", scattered()[0], algorithm="udg", separation=1.5))
    assert number("constants give #", said) == 10  # the proven z is wider than the square, so no two share


def test_order_gives_the_later_neighbours_and_their_largest_feasible_set():
    (links, oracle), z, sizes, counts = scattered(side=40, power="control"), 4, {}, {}
    shortest = min(map(oracle.length, range(10)))
    settings = {"algorithm": "udg", "separation": z, "power": "uniform"}
    for v, name in enumerate(IDS):
        said = text(
            block("order", links, {"selection": [name], "panel": "order", "layers": ["udg"]}, **settings)
        )
        near = [w for w in range(10) if oracle.dist(oracle.links[v][0], oracle.links[w][0]) <= z * shortest]
        later = [w for w in near if oracle.length(w) > oracle.length(v)]
        pattern = r"later neighbours \((\d+)\) (.*?) largest feasible set (.*?) The most"
        count, listed, largest = re.search(pattern, said).groups()
        assert int(count) == len(later)
        counts[name] = len(later)
        assert sorted(rows(listed.replace("none", "").split())) == later
        sizes[name] = oracle.capacity(among=[v, *later])
        assert number("Π = #", said) == len(largest.split()) == sizes[name]
        assert oracle.feasible(rows(largest.split()))
    assert number("k = #", said) == sizes[re.search(r"largest at link (\w)", said)[1]] == max(sizes.values())
    crowded, most = re.search(r"most later neighbours: link (\w) with (\d+)", said).groups()
    assert counts[crowded] == int(most) == max(counts.values())
    assert min(sizes.values()) < max(sizes.values())


def compared(links, algorithms, **settings):
    """(style, cells) for each row of the comparison."""
    markup = comparison_table(sinrlab.compare(links, algorithms, ["mean"], **settings))
    return [(style, text(row).split()) for style, row in re.findall("<tr(.*?)>(.*?)</tr>", markup)[1:]]


@pytest.mark.parametrize("problem", ["schedule", "capacity"])
def test_compare_marks_the_optimum_and_gives_the_ratio_to_it(problem):
    links, oracle = scattered(side=40)
    optimum = oracle.fewest_slots() if problem == "schedule" else oracle.capacity()
    (plain, poor), (marked, best) = compared(links, ["udg", "exact"], problem=problem)
    alone = 10 if problem == "schedule" else 1  # the proven z lets no two links share
    assert poor[:4] == ["udg", "mean", str(alone), str(optimum)] and not plain
    assert float(poor[4]) == pytest.approx(max(alone / optimum, optimum / alone), abs=0.01)
    assert list(map(float, best[2:5])) == [optimum, optimum, 1] and "sl-best" in marked
    [(style, cells)] = compared(links, ["udg"], problem=problem, separation=0.01)
    assert "sl-bad" in style and cells[4:6] == ["–", "NO"]


def test_compare_tells_a_billion_from_a_billion_and_one():
    (style, cells), _ = compared(HEAVY_AND_LIGHT, ["h", "exact"], problem="weighted")
    assert cells[2:4] == ["1000000000", "1000000001"] and cells[4] != "1.00" and not style
