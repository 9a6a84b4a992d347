"""Readings between nodes. The right values were worked out by hand."""

import itertools
from pathlib import Path

import numpy as np
import pytest

import sinrlab
from sinrlab import InputError
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import load

HERE = Path(__file__).parent / "gains"
READINGS = "from,to,rssi\na,b,-50\nb,c,-60\nc,d,-55\na,c,-80\n"


def opened(*files, **options):
    contents = [one.encode() if "\n" in one else (HERE / one).read_bytes() for one in files]
    return load([(f"f{at}", data) for at, data in enumerate(contents)], ReadOptions(**options))


def gain(loaded, sender, receiver):
    gains = loaded.instance.gains
    return gains.db[gains.nodes.index(sender), gains.nodes.index(receiver)]


def ends(loaded):
    gains = loaded.instance.gains
    return [(gains.nodes[a], gains.nodes[b]) for a, b in zip(gains.senders, gains.receivers, strict=True)]


@pytest.mark.parametrize(
    ("name", "options", "nodes", "heard", "together"),
    [
        ("trace.k7", {"where": "channel=11"}, "0 1 2 3", 5, [24.5, 24.0]),
        ("trace.k7.gz", {"where": "channel=11"}, "0 1 2 3", 5, [24.5, 24.0]),
        ("tossim_gain.txt", {}, "0 1 2 3", 6, [23.5, 25.5]),
        ("packets.csv", {"where": "crc=1"}, "aa-01 aa-02 aa-03 aa-04", 4, [24.0, 23.0]),
        ("packets.csv", {}, "aa-01 aa-02 aa-03 aa-04", 4, [24.0, 23.0]),
        ("pathloss.eel", {}, "11 12 13 14", 10, [27.0, 27.0]),
    ],
)
def test_two_links_together(name, options, nodes, heard, together):
    a, b, c, d = nodes.split()
    links = f"source,target\n{a},{b}\n{c},{d}\n"
    loaded = opened(name, links, **options)
    assert loaded.instance == opened(links, name, **options).instance
    assert ends(loaded) == [(a, b), (c, d)]
    assert f"{heard} ordered pairs among 4 nodes" in loaded.report()
    assert [gain(loaded, a, b) - gain(loaded, c, b), gain(loaded, c, d) - gain(loaded, a, d)] == together
    betas = [f"{min(together) + step}dB" for step in (-0.01, 0.01)]
    assert [sinrlab.solve(loaded.instance, beta=beta, power="uniform").value for beta in betas] == [1, 2]


def test_repeated_readings_are_averaged_in_decibels():
    assert gain(opened("trace.k7"), "0", "1") == -60.0
    assert gain(opened("trace.k7", where="channel=11"), "0", "1") == -58.5
    assert gain(opened("packets.csv", where="crc=1"), "aa-01", "aa-02") == -61.0
    assert "1 packet whose crc failed" in opened("packets.csv").report()


def test_each_assumption_is_a_note_and_can_be_changed():
    loaded = opened("trace.k7")
    assert [gain(loaded, *pair) for pair in ("10", "32", "02")] == [-59, -64, -88]
    for words in ("0 dBm", "mean in dB", "3 pairs heard one way", "2 pairs never heard got −88.0 dB", "best"):
        assert words in loaded.report()
    other = opened("trace.k7", tx_power="-17dBm", unheard="-110dB")
    assert (gain(other, "1", "0"), gain(other, "0", "2")) == (-42, -110)
    assert gain(opened("trace.k7", unheard="none"), "0", "2") == -np.inf
    assert gain(opened("src,dst,rssi,txpower\na,b,-50,10\na,b,-62,0\n"), "a", "b") == -61
    assert gain(opened("0 nem:1 pathloss nem:2,70,75\n"), "2", "1") == -75


def test_connect_goes_by_gain():
    assert ends(opened(READINGS)) == [("a", "b"), ("b", "a"), ("c", "d"), ("d", "c")]
    assert ends(opened(READINGS, connect="tree")) == [("b", "a"), ("c", "b"), ("d", "c")]
    assert ends(opened("from,to,db\na,b,-50\nc,d,-55\n", connect="tree")) == [("b", "a"), ("d", "c")]


def test_the_tree_is_the_strongest_of_all():
    import networkx as nx

    rng = np.random.default_rng(0)
    pairs = [(a, b, -rng.uniform(40, 90)) for a, b in itertools.combinations(range(12), 2)]
    graph = nx.Graph()
    graph.add_weighted_edges_from(pairs)
    loaded = opened("tx,rx,gain_db\n" + "".join(f"{a},{b},{db}\n" for a, b, db in pairs), connect="tree")
    assert loaded.instance.gains.own_db.sum() == pytest.approx(nx.maximum_spanning_tree(graph).size("weight"))


def test_other_columns_and_units():
    assert gain(opened("p,q,level\na,b,70\n", columns="source=p,target=q,loss=level"), "a", "b") == -70
    with pytest.raises(Ambiguous, match="may be in dB or not"):
        opened("tx,rx,gain\na,b,0.001\n")
    assert gain(opened("tx,rx,gain\na,b,0.001\n", gain_unit="power"), "a", "b") == pytest.approx(-30)


def test_a_table_of_nodes_places_links_and_connect_makes_them_readings():
    nodes = "id,x,y\na,0,0\nb,1,0\nc,5,0\nd,7,0\n"
    assert opened(nodes, READINGS).instance.gains is None
    assert opened("id,x\na,0\nb,1\nc,5\nd,7\n", READINGS).instance.gains is None
    loaded = opened(nodes, READINGS, connect="tree")
    assert loaded.instance.senders[:, 0].tolist() == [1, 5, 7]
    assert loaded.instance.gains.own_db.tolist() == [-50, -60, -55]


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ((READINGS, "source,target\na,z\n"), "f1, line 2: 'z' is not a node of f0"),
        ((READINGS + "a,d,97\n",), "line 6, column rssi: 97 dBm is more than was sent"),
        ((READINGS + "a,d,weak\n",), "line 6, column rssi: 'weak' is not a number"),
        (("from,to,rssi\na,a,-3\n",), "no row has a reading"),
        (("gain 0 1 -60\ngain 1 0\n",), "line 2: TOSSIM"),
        (("0 nem:1 pathloss nem:2\n",), "line 1: 'nem:2' is not of the form"),
        (("0 nem:1 location gps 40,-74,3\n",), "no pathloss event"),
    ],
)
def test_refusals(files, message):
    with pytest.raises(InputError, match=message):
        opened(*files)
