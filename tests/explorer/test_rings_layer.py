"""The rings round a receiver, read as their labels say."""

import math
import re

import numpy as np
import pytest

from oracle import Oracle, links_of
from scenes import drawn, marks, named, number, scattered, share, texts
from sinrlab import check, generate
from sinrlab_explorer.figures.scene import Lines


def counts_and_totals(sentences):
    found = (re.search(r"(\d+) senders?: (\S*\d)", sentence) for sentence in sentences)
    return [(int(one[1]), number(one[2])) for one in found if one]


@pytest.mark.parametrize("power", ["uniform", "mean"])
def test_a_label_gives_the_senders_between_the_drawn_circles(power):
    links, oracle = scattered(80, 200, power=power)
    v, slot = 4, range(60)
    scene, panel = drawn(check(links, [named(slot), named(range(60, 80))]), layers=["rings"], selection=["4"])
    (circles,) = (mark.paths for mark in marks(panel, Lines) if np.shape(mark.paths)[1:] == (97, 2))
    radii = np.linalg.norm(circles - oracle.links[v][1], axis=2)
    assert np.ptp(radii, axis=1).max() < 1e-9
    borders = [0, *radii[:, 0], math.inf]
    said = counts_and_totals([*texts(panel), *scene.notes])
    assert sum(count for count, _ in said) == len(slot) - 1
    for (count, total), inner, outer in zip(said, borders, borders[1:], strict=False):
        inside = [w for w in slot if w != v and inner <= oracle.d(w, v) < outer]
        assert count == len(inside)
        assert total == pytest.approx(sum(share(oracle, w, v) for w in inside) / oracle.beta, rel=0.05)


def test_on_a_grid_a_ring_is_one_spacing_wide():
    links = generate("grid", 81)
    _, panel = drawn(check(links, [links.ids]), layers=["rings"], selection=["40"])
    oracle = Oracle(links_of(links))
    first = [w for w in range(81) if w != 40 and oracle.d(w, 40) < 6]
    assert counts_and_totals(texts(panel))[0] == (len(first), 0.09)  # 3⁻³ + 2 · 17^−1.5 + 3 · 5⁻³


@pytest.mark.parametrize(
    ("kind", "selection", "note"), [("grid", [], "Select a link"), ("nested", ["1"], "Euclidean plane")]
)
def test_a_note_says_why_there_are_no_rings(kind, selection, note):
    links = generate(kind, 4)
    scene, panel = drawn(check(links, [links.ids]), layers=["rings"], selection=selection)
    assert any(note in one for one in scene.notes) and not counts_and_totals(texts(panel))
