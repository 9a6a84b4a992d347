"""The preview that the Open dialog shows, and the options that the user's choices become."""

import json
import pickle
from pathlib import Path

import pytest

from sinrlab import InputError
from sinrlab.files.options import ReadOptions
from sinrlab.files.preview import columns_option, inspect, try_reading

FIELD = Path(__file__).parent / "field"
PLAIN = ReadOptions()


def field(name):
    return [(name, (FIELD / name).read_bytes())]


def test_the_users_roles_replace_the_guessed_ones():
    files = field("two_lists.json")
    contents = inspect(files, PLAIN)
    (table,) = contents.tables
    assert (contents.sheets, table.row_count) == (("masts", "rx"), 2)
    assert try_reading(files, PLAIN).refusal.option == "columns"
    wanted = {"id": "id", "x": "rx", "y": "ry", "masts.x": "sx", "masts.y": "sy"}
    mapping = columns_option([table], [[wanted.get(label) for label in table.header]])
    assert try_reading(files, ReadOptions(columns=mapping)).summary == "2 links, 5 to 13 units long."
    with pytest.raises(InputError, match="Only one column can be the sender x"):
        columns_option([table], [["sx"] * len(table.header)])


def test_two_lists_with_any_names_can_be_nodes_and_links():
    data = {"masts": [{"k": "p", "e": 0, "n": 0}, {"k": "q", "e": 3, "n": 4}], "hops": [{"i": "p", "j": "q"}]}
    files = [("f", json.dumps(data).encode())]
    assert try_reading(files, PLAIN).refusal.choices == inspect(files, PLAIN).sheets == ("masts", "hops")
    options = ReadOptions(sheet="masts,hops")
    mapping = columns_option(inspect(files, options).tables, [["node", "x", "y"], ["source", "target"]])
    assert try_reading(files, options.updated(columns=mapping)).summary == "1 link, 5 units long."


def test_the_sketch_follows_the_kind_of_coordinates_with_north_up():
    files = field("xy_labels_degrees.csv")
    west, east = try_reading(files, ReadOptions(coordinates="lonlat")).sketch
    assert west[1] - west[3] == 150  # northwards, and as tall as the picture allows
    assert (east[0] - west[0]) / 150 == pytest.approx(1940.9 / 1114.16, abs=0.01)
    west, east = try_reading(files, ReadOptions(coordinates="plane")).sketch
    assert (east[0] - west[0]) / (west[1] - west[3]) == pytest.approx(3.5, abs=0.05)


def test_a_schedule_offers_its_own_roles_and_the_values_to_keep():
    files = field("plan_with_channels.csv")
    contents = inspect(files, PLAIN)
    assert contents.is_schedule and contents.tables[0].guessed == ("link", "slot", None)
    assert contents.tables[0].values == {"link": ["a", "b"], "channel": ["1", "6"]}
    assert try_reading(files, ReadOptions(where="channel=6")).summary == "A schedule of 1 entry in 1 slot."


@pytest.mark.parametrize("name", sorted(path.name for path in FIELD.iterdir()))
def test_any_file_has_a_preview_that_can_come_from_a_worker(name):
    files = field(name)
    contents, outcome = pickle.loads(pickle.dumps((inspect(files, PLAIN), try_reading(files, PLAIN))))
    assert (outcome.refusal is None) == bool(outcome.summary)
    if outcome.summary and contents.tables:  # confirming the guess changes nothing
        mapping = columns_option(contents.tables, [table.guessed for table in contents.tables])
        assert try_reading(files, ReadOptions(columns=mapping)).summary == outcome.summary
