"""Files in the shapes that people bring. The expected values were worked out apart from sinrlab."""

import io
import math
import re
from pathlib import Path

import numpy as np
import pytest

import sinrlab
from sinrlab import InputError, Instance
from sinrlab.files.formats.delimited import to_csv
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import load, load_any, load_paths

FIELD = Path(__file__).parent / "field"


def files(*names):
    """Each name is a file of the folder, or else the text of a file."""
    return [
        ("text", name.encode()) if "\n" in name else (name, (FIELD / name).read_bytes()) for name in names
    ]


def opened(*names, **options):
    return load_any(files(*names), ReadOptions(**options))


def question(*names, **options):
    with pytest.raises(Ambiguous) as raised:
        opened(*names, **options)
    return raised.value


def lengths(loaded):
    return list(map(math.dist, loaded.instance.senders, loaded.instance.receivers))


def together_db(links):
    """Each link's SINR with all on at equal powers."""
    return sinrlab.check(links, [links.ids], power="uniform").slots[0].sinr_db.tolist()


def slots_needed(links):
    return sinrlab.solve(links, power="uniform", beta=27, algorithm="exact").value


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("xy_labels_degrees.csv", {"coordinates": "lonlat"}),
        ("site01_degrees.csv", {}),
        ("site01_degrees.csv", {"columns": "sx=2,sy=3,rx=4,ry=5"}),
        ("site01_degrees.csv", {"columns": "sx=3,sy=2,rx=5,ry=4"}),
        ("two_sheets.xlsx", {}),
        ("two_sheets.xlsx", {"sheet": "places, hops"}),
        ("nested_ends.json", {}),
    ],
)
def test_the_two_hops(name, options):
    loaded = opened(name, **options)
    assert loaded.instance.ids == ("k1", "k2")
    assert lengths(loaded) == pytest.approx([1114.16] * 2, abs=0.01)
    assert math.dist(*loaded.instance.senders) == pytest.approx(1940.9, abs=1)
    assert together_db(loaded.instance) == pytest.approx([9.09] * 2, abs=0.01)
    assert slots_needed(loaded.instance) == 2


@pytest.mark.parametrize(
    ("names", "choices"),
    [
        (["xy_labels_degrees.csv"], ("lonlat", "latlon", "plane")),
        (["sx,sy,rx,ry\n-122.41,37.77,-122.43,37.78\n"], ("lonlat", "plane")),
        (["-33.87 151.21 -33.88 151.23\n"], ("latlon", "plane")),
        (["id,x,y\np,4.91,52.37\nq,4.93,52.38\n", "from,to\np,q\n"], ("lonlat", "latlon", "plane")),
    ],
)
def test_likely_degrees_are_asked_about_and_every_choice_opens(names, choices):
    asked = question(*names)
    assert (asked.option, asked.choices) == ("coordinates", choices)
    for choice in choices:
        assert (opened(*names, coordinates=choice).instance.origin is None) == (choice == "plane")


def test_likely_degrees_in_an_array_are_asked_about():
    with pytest.raises(Ambiguous, match="degrees"):
        sinrlab.read(np.array([[24.9, 60.2, 24.9, 60.21]]))


def test_ordinary_drawings_and_our_own_tables_open_with_no_question():
    rng = np.random.default_rng(0)
    for side in [1, 10, 50, 90] * 20:
        senders = rng.uniform(0, side, (6, 2)).round(2)
        rows = np.hstack([senders, senders + rng.normal(0, side / 20, (6, 2)).round(2)])
        text = "sx,sy,rx,ry\n" + "".join(",".join(map(str, row)) + "\n" for row in rows)
        assert opened(text).instance.origin is None
    assert lengths(opened("sx,sy,rx,ry\n50,50,50.5,50\n")) == [0.5]
    assert opened("sx (m),sy (m),rx (m),ry (m)\n24.9,60.2,24.9,60.21\n").unit == "m"
    like_degrees = Instance([(24.9, 60.2)], [(24.9, 60.21)])
    assert opened(to_csv(like_degrees)).instance == like_degrees


@pytest.mark.parametrize(
    "name",
    [
        "web_mercator.geojson",
        "state_plane_feet.geojson",
        'geom\n"SRID=3857;LINESTRING(-2437896.848 9375203.622, -2437668.533 9375203.618)"\n',
    ],
)
def test_a_projected_system_gives_true_metres(name):
    assert lengths(opened(name)) == pytest.approx([100], abs=0.05)


def test_a_projected_system_can_keep_its_numbers():
    assert lengths(opened("state_plane_feet.geojson", coordinates="plane")) == pytest.approx(
        [328.1], abs=0.05
    )


def test_a_table_between_nodes():
    name = "node_rssi_matrix.csv"
    assert together_db(opened(name, "node_matrix_links.csv").instance) == pytest.approx([19, 27])
    assert question(name, gains="tx-rx", gain_unit="db").option == "between"
    default = opened(name, between="nodes").instance
    assert (len(default.gains.nodes), slots_needed(default)) == (5, 3)
    assert len(opened(name, connect="tree").instance) == 4
    as_links = opened(name, between="links", gains="tx-rx", gain_unit="db").instance
    assert as_links.gains.db.diagonal().tolist() == [0] * 5


def test_an_asymmetric_table_between_nodes_asks_for_its_order():
    table, links = ",p,q,r\np,,-60,-80\nq,-70,,-75\nr,-80,-75,\n", "source,target\np,q\n"
    assert question(table, links).option == "gains"
    for order, expected in (("tx-rx", -50), ("rx-tx", -60)):
        gains = opened(table, links, gains=order, tx_power=-10).instance.gains
        assert gains.db[gains.senders[0], gains.receivers[0]] == expected


def test_a_sparse_matrix_is_read_and_a_lone_scalar_is_not():
    from scipy.io import savemat

    links = opened("sparse_beside_scalar.mat", gains="tx-rx").instance
    assert together_db(links) == pytest.approx([20, 10 * math.log10(2), 20])
    savemat(file := io.BytesIO(), {"net": {"G": np.eye(3)}, "N": 0.001})
    with pytest.raises(InputError, match="outside any struct"):
        load([("f", file.getvalue())], ReadOptions(gains="tx-rx"))


def test_four_layouts_of_gains_are_not_taken_for_coordinates():
    assert question("four_layouts.mat").option == "gains"
    assert question("four_layouts.mat", gains="tx-rx").choices == ("0", "1", "2", "3")
    first = opened("four_layouts.mat", gains="tx-rx", layout=0).instance
    assert 10 ** (min(together_db(first)) / 10) == pytest.approx(156.68, abs=0.01)


@pytest.mark.parametrize(("where", "loss"), [(None, 60), ("time=59", 60), ("time=60", 200), ("time=99", 200)])
def test_a_later_event_replaces_an_earlier_one(where, loss):
    loaded = opened("later_event.eel", where=where)
    db = loaded.instance.gains.db
    assert [db[0, 1], db[1, 0], db[2, 0], db[2, 1]] == [-loss, -loss, -100, -70]
    assert ("time=60." in loaded.report()) == (where is None)


def test_a_pair_that_no_event_lists_delivers_nothing():
    gains = opened("0 nem:1 pathloss nem:2,60,65\n0 nem:3 pathloss nem:2,70\n").instance.gains
    assert [gains.db[0, 1], gains.db[1, 0], gains.db[0, 2]] == [-60, -65, -math.inf]


def test_two_spellings_of_a_node_are_pointed_out():
    assert "'BARN' and 'barn' differ only in letter case" in opened("pairs_case.csv").report()


def test_averaged_and_dropped_channels_are_pointed_out():
    readings = "src,dst,channel,rssi\np,q,11,-60\np,q,26,-70\n"
    assert "readings from 2 channels were averaged" in opened(readings).report()
    assert "averaged" not in opened(readings, where="channel=11").report()
    links = "sx,sy,rx,ry,channel\n0,0,1,0,1\n0,2,1,2,6\n"
    assert "channels are not modelled" in opened(links).report()
    assert "not modelled" not in opened(links, where="channel=1").report()


def test_a_schedule_with_channels_says_how_to_check_one():
    schedule = opened("plan_with_channels.csv")
    assert (schedule.slots, schedule.slot_names) == ([["a", "b"]], ("5",))
    assert re.search("channels are not modelled.*where to channel=1", schedule.notes[0])
    assert opened("plan_with_channels.csv", where="channel=1").slots == [["a"]]


def test_a_schedule_with_surplus_entries_can_be_mended():
    links, schedule = opened("eight_links.csv").instance, opened("plan_repeats.csv")
    surplus = schedule.surplus(links)
    assert surplus == [("c", 1, 3, "repeated"), ("zz", 2, 1, "unknown")]
    mended = schedule.without(surplus)
    assert mended.slots == [["a", "b", "c"], ["d", "e", "f"], ["g"]]
    assert sinrlab.check(links, mended).faults == ("Missing links: h.",)


def test_mending_respects_demands_and_keeps_powers_and_slot_names():
    links = Instance([(0, 0)], [(1, 0)], ids=["a"], demands=[2])
    schedule = opened("link,slot,power_db\nz,4,1\na,4,2\na,4,3\na,7,4\na,9,5\n")
    mended = schedule.without(schedule.surplus(links))
    assert (mended.slots, mended.power_db) == ([["a"], ["a"], []], [[2], [4], []])
    assert mended.slot_names == ("4", "7", "9")


def test_a_schedule_is_checked_under_its_own_powers():
    result = sinrlab.check(opened("eight_links.csv").instance, opened("plan_with_powers.csv"))
    interference = 10**0.3 / math.hypot(4, 2) ** 3 + 1 / 50**3
    assert result.slots[0].sinr_db[0] == pytest.approx(10 * math.log10(1e-3 / 10**3 / interference))


def test_lists_of_small_numbers_may_be_a_schedule():
    assert question("plan_as_lists.json").option == "content"
    assert opened("plan_as_lists.json", content="schedule").slots == [list("0246"), list("1357")]
    assert len(opened("plan_as_lists.json", content="links").instance) == 2
    assert opened("[[0,2,4],[1,3]]\n").slots == [["0", "2", "4"], ["1", "3"]]
    assert len(opened("[[0,0,3,4],[5,0,5,2]]\n").instance) == 2


def test_a_schedule_may_name_links_by_their_nodes():
    loaded = load_paths([FIELD / "chain_nodes.csv", FIELD / "chain_links.csv"])
    schedule = sinrlab.read_schedule(FIELD / "plan_by_ends.txt", links=loaded)
    assert (schedule.slots, schedule.slot_names) == ([["0", "2"], ["1"]], ("5", "6"))
    slot = sinrlab.check(loaded.instance, schedule, beta=2, power="uniform").slots[0]
    assert not slot.feasible and slot.sinr_db[0] == pytest.approx(0)
    backwards = opened("slot,from,to\n1,q,p\n").with_ids(loaded.instance)
    assert backwards.slots == [["q → p"]]
    with pytest.raises(InputError, match="have no names"):
        opened("plan_by_ends.txt").with_ids(loaded.instance.replace(end_names=None))


def test_a_schedule_may_name_measured_nodes():
    links = opened("node_rssi_matrix.csv", "node_matrix_links.csv").instance
    assert opened("slot,from,to\n1,oak,yew\n2,elm,fir\n").with_ids(links).slots == [["1"], ["0"]]


def advised(*names):
    """What the files open as under the option columns that their refusal gives as an example."""
    return opened(*names, columns=re.search(r"as in (\S+)\.$", str(question(*names)))[1])


def test_the_advised_columns_open_the_file():
    assert lengths(advised("two_lists.json")) == [5, 13]
    assert lengths(advised("who,p,q,r,s,note\na,0,0,3,4,fine\n")) == [5]
    assert len(advised("bare_triples.txt").instance.gains.nodes) == 4
    assert "as in" not in str(question("who,what\na,b\n"))


def test_bare_triples_are_readings():
    loaded = opened("bare_triples.txt", "source,target\n1,2\n3,4\n", columns="source=1,target=2,rssi=3")
    assert together_db(loaded.instance) == pytest.approx([19, 27])


def test_other_shapes_open():
    keyed = opened("keyed_sites.json")
    assert (keyed.instance.ids, lengths(keyed)) == (("k1",), pytest.approx([1114.16], abs=0.01))
    assert together_db(opened("matrix_header_case.csv", gains="tx-rx").instance)[0] == pytest.approx(10)
    assert together_db(opened("singleton_axes.npy", gains="rx-tx").instance) == pytest.approx([40, 40])
    assert lengths(opened("short_names.tcl", connect="pairs")) == [50]


@pytest.mark.parametrize(
    "name", ["loss_map.txt", "sections.txt", "planner_report.txt", "bare_networklink.kml"]
)
def test_an_unknown_format_is_refused_with_a_table_that_opens(name):
    with pytest.raises(InputError, match="not a format that sinrlab reads") as raised:
        opened(name)
    assert len(opened(str(raised.value).partition("would open:\n")[2]).instance) == 2


def test_a_matrix_that_is_not_square_is_refused():
    with pytest.raises(InputError, match="must be square"):
        opened("rect_loss.npy")


def test_a_matrix_whose_rows_were_sorted_is_matched_by_name():
    table = ",b,a\na,-60,-30\nb,-35,-70\n"
    links = opened(table, gains="tx-rx", gain_unit="db").instance
    assert (links.ids, links.gains.db.tolist()) == (("a", "b"), [[-30, -60], [-70, -35]])
