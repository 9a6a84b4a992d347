"""Files, links and schedules that release 5723dc1 wrote. They are frozen, and must always open whole."""

import json
import math
from pathlib import Path

import pytest

import sinrlab
from sinrlab import Instance, Settings
from sinrlab.files import reader, share
from sinrlab.files.formats import native

FROZEN = Path(__file__).parent / "version_2"

RADIO = Instance(
    [(0, 0), (0, 30), (400, 0)],
    [(20, 0), (20, 30), (420, 5)],
    ids=["a", "b", "c"],
    origin=(24.9, 60.2),
    title="Radio",
    settings=Settings(
        beta=4, power="uniform", algorithm="first-fit", noise=1e-10, max_power=100, path_loss="itu-1411",
        frequency=2.4e9, height=3, shadowing=4, channel_seed=7, beamwidth=60, side_lobe=0.05, one_radio=True,
        margin=2,
    ),
)  # fmt: skip
RATE = Instance(
    [(0, 0), (0, 3)],
    [(1, 0), (1, 3)],
    settings=Settings(problem="rate", algorithm="first-fit", noise=0.01, max_power=100, gap=2),
)
VIEW = {"layers": ["h", "power"], "unit": "m", "only": ["a"], "selection": ["b"], "panel": "table"}


def frozen(name):
    return reader.load_paths([FROZEN / name])


@pytest.mark.parametrize("ending", ["json", "token"])
def test_radio_settings_and_the_view_come_back(ending):
    radio = frozen(f"radio.{ending}")
    assert (radio.instance, radio.view, radio.report()) == (RADIO, VIEW, "")
    assert frozen(f"rate.{ending}").instance == RATE


@pytest.mark.parametrize("ending", ["json", "token", "npz"])
def test_a_matrix_of_gains_comes_back(ending):
    gains = frozen(f"matrix.{ending}").instance.gains
    assert gains.db.tolist() == [[-30, -60, -math.inf], [-55.5, -35, -70], [-80, -65, -40]]


@pytest.mark.parametrize("ending", ["json", "token"])
def test_measured_nodes_come_back(ending):
    links = frozen(f"nodes.{ending}").instance
    gains = links.gains
    assert (links.ids, gains.nodes) == (("u", "v"), ("p", "q", "r", "s"))
    assert gains.db[gains.senders][:, gains.receivers].tolist() == [[-60, -85], [-90, -62]]


@pytest.mark.parametrize("scene", ["radio", "rate", "matrix", "nodes"])
def test_scenes_are_still_saved_as_version_2(scene):
    loaded = frozen(f"{scene}.json")
    saved = json.loads(native.to_json(loaded.instance, loaded.view))
    assert saved == json.loads((FROZEN / f"{scene}.json").read_text())
    assert share.encode(loaded.instance).startswith("2.")


@pytest.mark.parametrize(("name", "links"), [("radio", RADIO), ("rate", RATE)])
def test_a_saved_schedule_checks_as_it_did(name, links):
    saved = json.loads((FROZEN / f"{name}_schedule.json").read_text())
    # The JSON brings its own model, and the CSV is checked under that of the links.
    for ending, scene in (("json", links.replace(settings=Settings())), ("csv", links)):
        result = sinrlab.check(scene, sinrlab.read_schedule(FROZEN / f"{name}_schedule.{ending}"))
        assert [list(slot.links) for slot in result.slots] == [slot["links"] for slot in saved["slots"]]
        for slot, expected in zip(result.slots, saved["slots"], strict=True):
            assert slot.sinr_db.tolist() == pytest.approx(expected["sinr_db"])
