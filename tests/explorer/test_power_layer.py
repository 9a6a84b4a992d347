"""The rings of the power layer, read as their legend says."""

import math
import re

import numpy as np
import pytest

from scenes import drawn, marks, named, number, scattered
from sinrlab import check
from sinrlab_explorer.figures.scene import Glyphs


def rings(only=None, **model):
    """The radii of each sender's rings, the legend's text, and each sender's power in dB."""
    links, oracle = scattered(12, 200, lengths=(2, 30), **model)
    scene, panel = drawn(check(links, [named(range(12))]), layers=["power"], only=only)
    radii = {sender: [] for sender, _ in oracle.links}
    for mark in marks(panel, Glyphs):
        for point, outline in zip(mark.points, mark.outlines, strict=True):
            radii[tuple(point)].append(math.hypot(*outline[0]))
    (text,) = (one.text for one in scene.legend if one.text.startswith("power"))
    return list(radii.values()), text, 10 * np.log10(oracle.powers())


@pytest.mark.parametrize("power", ["uniform", "mean", "linear", "psi"])
def test_a_sender_has_one_ring_less_for_each_step_under_the_loudest(power):
    radii, text, power_db = rings(power=power)
    most, step = map(number, re.search(r"(\d) rings for the loudest, one less each (\S+) dB", text).groups())
    steps_down = (power_db.max() - power_db) / step
    assert list(map(len, radii)) == (most - np.floor(steps_down)).tolist()
    loudest = radii[np.argmax(power_db)]
    gap = loudest[0] - loudest[1]
    assert list(map(max, radii)) == pytest.approx(max(loudest) - gap * steps_down)


def test_uniform_mean_and_linear_power_differ_at_a_glance_in_the_same_slots():
    pictures = [rings(power=power) for power in ("uniform", "mean", "linear")]
    assert len({text for _, text, _ in pictures}) == 1  # one scale for all three
    uniform, mean, linear = (min(map(max, radii)) for radii, _, _ in pictures)
    assert uniform > 1.3 * mean > 1.3**2 * linear


def test_with_noise_the_legend_gives_the_loudest_power_in_dbm():
    assert re.search(r"for \+?20(\.0)? dBm", rings(noise=1e-6, max_power=100)[1])


def test_a_sender_keeps_its_number_of_rings_when_the_loudest_is_filtered_out():
    radii, text, power_db = rings(power="linear")
    quietest = int(np.argmin(power_db))
    alone, text_alone, _ = rings(only=["links", [str(quietest)]], power="linear")
    assert len(alone[quietest]) == len(radii[quietest]) < 5 and text_alone == text
