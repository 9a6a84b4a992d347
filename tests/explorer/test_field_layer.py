"""The field and zones of any set of links, against the oracle."""

import math

import numpy as np

from scenes import drawn, key, marks, named, range_at, scattered
from sinrlab import Instance, check
from sinrlab_explorer.figures.scene import Lines

LINKS, ORACLE = scattered(6, 40)
RESULT = check(LINKS, [named([0, 1, 2]), named([3, 4]), ["5"]])
CHOSEN = [1, 3, 5]  # one from each slot


def heard(v, point):
    return ORACLE.powers()[v] * ORACLE.gain(math.dist(ORACLE.links[v][0], point))


def best_over_beta_db(point):
    *others, loudest = sorted(heard(v, point) for v in CHOSEN)
    return 10 * math.log10(loudest / sum(others) / 2)


def assert_shaded_by(scene, panel, value_at):
    seen = set()
    for point in np.random.default_rng(1).uniform(0, 40, (60, 2)):
        low, high = range_at(scene, panel, point)
        assert low - 0.3 < value_at(point) < high + 0.3  # the contours are traced on a grid
        seen.add(low)
    assert len(seen) >= 4


def test_the_field_of_a_selection_is_that_of_its_links_sending_together():
    scene, panel = drawn(RESULT, layers=["field"], selection=named(CHOSEN))
    assert scene.bars[0].title == "best SINR of the selection over β (dB)"
    assert_shaded_by(scene, panel, best_over_beta_db)


def test_the_zones_of_a_selection_end_where_the_sinr_is_beta():
    scene, panel = drawn(RESULT, layers=["zones"], selection=named(CHOSEN), window=[-150, 200, -150, 200])
    (zones,) = marks(panel, Lines, colour=key(scene, "reception zone in the selection").colour)
    assert len(zones.paths) == 3
    assert max(abs(best_over_beta_db(point)) for ring in zones.paths for point in ring[::10]) < 0.3


def test_a_lone_link_without_noise_shows_its_signal_and_says_why():
    scene, panel = drawn(RESULT, layers=["field", "zones"], slot=2)
    assert "With one sender in slot 3 and no noise, the SINR is infinite everywhere." in scene.notes
    assert scene.bars[0].title == "signal over that at its receiver (dB)"
    assert_shaded_by(scene, panel, lambda at: 10 * math.log10(heard(5, at) / heard(5, ORACLE.links[5][1])))


def test_a_lone_link_with_noise_shows_its_sinr():
    result = check(LINKS, [["5"]], power="uniform", noise=1e-4, max_power=1)
    scene, panel = drawn(result, layers=["field"])
    sender = ORACLE.links[5][0]
    assert_shaded_by(scene, panel, lambda at: 10 * math.log10(math.dist(sender, at) ** -3 / 1e-4 / 2))


def test_the_zones_of_a_large_slot_end_where_the_sinr_is_beta():
    senders = np.array([(10 * x, 10 * y) for x in range(6) for y in range(6)])
    result = check(Instance(senders, senders + 1), [named(range(36))], beta=2, power="uniform")
    scene, panel = drawn(result, layers=["zones"])
    (zones,) = marks(panel, Lines, colour=key(scene, "reception zone in slot 1").colour)
    assert len(zones.paths) == 36
    for ring in zones.paths:
        *others, loudest = sorted(math.dist(sender, ring[0]) ** -3 for sender in senders)
        assert abs(10 * math.log10(loudest / sum(others) / 2)) < 0.3
