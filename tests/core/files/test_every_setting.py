"""Every field of Settings survives a scene, a share link and a schedule."""

import dataclasses
import json

import pytest

import sinrlab
from sinrlab import Instance, Settings
from sinrlab.files import reader, share
from sinrlab.files.formats import native
from sinrlab.files.schedules import schedule_json
from sinrlab.files.supplied import read_schedule
from sinrlab.model.settings import DECLARATIONS

LINKS = Instance([(0, 0), (0, 9)], [(2, 0), (2, 9)], ids=["a", "b"])
FIELDS = [field.name for field in dataclasses.fields(Settings)]
BASE = Settings(algorithm="first-fit", noise=1e-12, max_power=100)
# The settings of the first release, and those that say how to solve rather than what is feasible.
FIRST_RELEASE = {"alpha", "beta", "power", "bidirectional", "noise", "max_power", "problem", "algorithm"}
FIRST_RELEASE |= {"separation", "time_limit", "seed", "delta", "epsilon"}
METHOD = {"power", "algorithm", "separation", "graph_exponent", "time_limit", "seed", "delta", "epsilon"}


def with_changed(name):
    """The links with one setting changed. Values are tried in turn, so that a new setting needs no entry."""
    candidates = [*DECLARATIONS[name].options, "search", True, 0.001, 2, 0.5, 2.4e9]
    for value in candidates:
        try:
            settings = BASE.updated(**{name: value})
        except sinrlab.InputError:
            continue
        if getattr(settings, name) not in (getattr(BASE, name), getattr(Settings(), name)):
            if name == "path_loss":
                settings = settings.updated(frequency=2.4e9)
            return LINKS.replace(settings=settings)
    raise AssertionError(f"Add a value that {name} accepts to the candidates.")


@pytest.mark.parametrize("name", FIELDS)
def test_a_scene_and_a_share_link_keep_it_in_the_lowest_version(name):
    links = with_changed(name)
    text, token = native.to_json(links), share.encode(links)
    assert reader.load([("scene", text.encode())]).instance.settings == links.settings
    assert share.decode(token).instance.settings == links.settings
    assert (json.loads(text)["version"] == 1) == token.startswith("1.") == (name in FIRST_RELEASE)


@pytest.mark.parametrize("name", sorted(set(FIELDS) - METHOD))
def test_a_schedule_keeps_it(name):
    links = with_changed(name)
    result = sinrlab.solve(links)
    schedule = read_schedule("plan", schedule_json(result).encode())
    checked = sinrlab.check(LINKS, schedule)
    assert getattr(checked.settings, name) == getattr(links.settings, name)
    assert checked.is_feasible() == result.is_feasible()


def test_a_schedule_made_without_a_radio_is_not_checked_with_the_scenes_radio():
    schedule = read_schedule("plan", schedule_json(sinrlab.solve(LINKS)).encode())
    assert sinrlab.check(LINKS.replace(settings=Settings(shadowing=8)), schedule).settings.shadowing == 0
