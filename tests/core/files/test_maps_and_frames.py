"""Results on the map and in DataFrames, and schedules read from Python."""

import json
import math
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pytest

import sinrlab
from sinrlab import InputError, Instance
from sinrlab.files import maps, share
from sinrlab.files.formats import native
from sinrlab.files.reader import load, load_paths
from sinrlab.files.schedules import schedule_json

MESH = load_paths([Path(__file__).parent / "places" / "mesh.kml"]).instance
ENDS = [
    [[-21.9412, 64.1466], [-21.9275, 64.1502]],
    [[-21.9275, 64.1502], [-21.9188, 64.1421]],
    [[-21.953, 64.1398], [-21.9412, 64.1466]],
]
PAIR = Instance([(0, 0), (11, 0)], [(1, 0), (10, 0)], ids=["a", "b"])


def checked_mesh(links=MESH):
    return sinrlab.check(links, [links.ids[:1], links.ids[1:]], [[0], [0, -3]])


def test_geojson_has_the_degrees_that_came_in_and_the_sinr():
    features = json.loads(maps.to_geojson(checked_mesh()))["features"]
    assert np.allclose([one["geometry"]["coordinates"] for one in features], ENDS, rtol=0, atol=1e-8)
    found = [one["properties"] for one in features]
    assert [(one["slot"], one["power_db"]) for one in found] == [(1, 0), (2, 0), (2, -3)]
    assert found[0]["sinr_db"] is None  # alone, with no noise
    apart = math.dist(MESH.senders[2], MESH.receivers[1])
    assert found[1]["sinr_db"] == pytest.approx(3 + 30 * math.log10(apart / 997.36), abs=1e-3)


def test_kml_has_a_folder_for_each_slot_and_keeps_ids_as_text():
    root = ElementTree.fromstring(maps.to_kml(checked_mesh(MESH.replace(ids=["<b>&", "y", "z"]))))
    folders = {
        folder.findtext("{*}name"): [name.text for name in folder.iterfind("{*}Placemark/{*}name")]
        for folder in root.iterfind(".//{*}Folder")
    }
    assert folders == {"Slot 1": ["<b>&"], "Slot 2": ["y", "z"]}
    powers = root.iterfind(".//{*}Data[@name='power_db']/{*}value")
    assert [float(power.text) for power in powers] == pytest.approx([0, 0, -3])


@pytest.mark.parametrize("writer", [maps.to_geojson, maps.to_kml])
def test_a_map_opens_again_also_across_the_antimeridian(writer):
    links = load([("f", b"lat1,lon1,lat2,lon2,demand\n-17,179.9,-17.1,-179.8,2\n")]).instance
    again = load([("f", writer(sinrlab.solve(links)).encode())]).instance
    assert np.allclose([again.senders, again.receivers], [links.senders, links.receivers], atol=1e-3)
    assert again.demands.tolist() == [2]
    with pytest.raises(InputError, match="did not come in degrees"):
        writer(sinrlab.solve(PAIR))


def test_the_origin_travels_in_version_1():
    edited = MESH.take([0, 2]).replace(weights=[2, 3])
    text, token = native.to_json(edited), share.encode(edited)
    assert (json.loads(text)["version"], token[0]) == (1, "1")
    for saved in (text, token):
        loaded = load([("f", saved.encode())])
        assert (loaded.instance.origin, loaded.notes) == (MESH.origin, ())
    with pytest.raises(InputError, match="origin is a longitude and a latitude"):
        native.from_object(json.loads(text) | {"origin": [0, 91]})


def test_check_takes_a_schedule_with_its_powers_and_model(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text(schedule_json(sinrlab.check(PAIR, [["a", "b"]], [[0, -5]], alpha=2, beta=3)))
    plan = sinrlab.read_schedule(path)
    assert sinrlab.check(PAIR, plan).settings.beta == 3
    assert sinrlab.check(PAIR, plan).slots[0].sinr_db == pytest.approx([25, 15])
    assert sinrlab.check(PAIR, plan, alpha=3, power="uniform").slots[0].sinr_db == pytest.approx([30, 30])


def test_frames():
    assert PAIR.to_frame().to_dict("records")[1] == {
        "id": "b", "sx": 11, "sy": 0, "rx": 10, "ry": 0, "weight": 1, "demand": 1
    }  # fmt: skip
    frame = sinrlab.check(PAIR, [["a", "b"]], [[0, -20]]).to_frame()
    assert list(frame) == ["link", "slot", "power_db", "sinr_db", "feasible"]
    assert frame.sinr_db.tolist() == pytest.approx([50, 10])
    assert (frame.slot.tolist(), frame.feasible.tolist()) == ([1, 1], [True, False])
    assert Instance([0], [2**2000], metric="line").to_frame().rx[0] == 2**2000


def test_a_link_with_several_slots_is_mapped_with_its_lowest_sinr():
    first, second, third = MESH.ids
    links = MESH.replace(demands=[1, 3, 1])
    slots = [[first], [second], [second, third], [second]]
    result = sinrlab.check(links, slots, [[0], [0], [-3, 0], [0]])
    shown = json.loads(maps.to_geojson(result))["features"][1]["properties"]
    apart = math.dist(MESH.senders[2], MESH.receivers[1])
    assert (shown["slot"], shown["slots"], shown["power_db"]) == (3, "2 3 4", -3)
    assert shown["sinr_db"] == pytest.approx(-3 + 30 * math.log10(apart / 997.36), abs=1e-3)
