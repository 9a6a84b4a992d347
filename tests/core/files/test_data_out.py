"""Schedules out and in, and graphs out."""

import csv
import io
import json
import math
import re
from xml.etree import ElementTree

import networkx as nx
import numpy as np
import pytest

from oracle import Oracle, links_of
from sinrlab import InputError, Instance, generate, solve
from sinrlab.files.formats.dimacs import write_graph as dimacs
from sinrlab.files.formats.graphml import write_graph as graphml
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import read_graph
from sinrlab.files.schedules import result_data, schedule_csv, schedule_json
from sinrlab.files.spelling import csv_text
from sinrlab.files.supplied import read_schedule

IDS = ["=1+1", "<b>a</b>", "Þórshöfn", "#1", "007", "a\nb"]


def test_the_result_is_strict_json_with_true_numbers():
    links = Instance([(0, 0), (50, 0), (0, 1)], [(1, 0), (54, 0), (1, 1)], ids="abc")
    result = solve(links, algorithm="first-fit", power="uniform")
    data = json.loads(schedule_json(result), parse_constant=pytest.fail)
    assert data == result_data(result)
    assert [data[key] for key in ("value", "bound", "feasible", "optimal")] == [2, 2, True, True]
    assert sorted(data["proof"]["witness"]) == ["a", "c"]
    oracle = Oracle(links_of(links), power="uniform")
    for slot in data["slots"]:
        sinrs = oracle.sinrs(["abc".index(link) for link in slot["links"]])
        expected = [None if sinr == math.inf else pytest.approx(10 * math.log10(sinr)) for sinr in sinrs]
        assert slot["sinr_db"] == expected


@pytest.mark.parametrize("text", [schedule_csv, schedule_json])
def test_tight_slots_come_back_feasible(text):
    links = generate("uniform", 6, side=30).replace(ids=IDS)
    model = {"beta": 2, "power": "control", "noise": 1e-6, "max_power": 1e3}  # least powers: SINR = β
    result = solve(links, algorithm="first-fit", **model)
    back = read_schedule("f", text(result).encode())
    assert back.slots == [list(slot.links) for slot in result.slots]
    assert back.power_db == [slot.power_db.tolist() for slot in result.slots]
    oracle = Oracle(links_of(links), **model)
    for slot, decibels in zip(back.slots, back.power_db, strict=True):
        sinrs = oracle.sinrs([IDS.index(link) for link in slot], [10 ** (db / 10) for db in decibels])
        assert min(sinrs) * (1 + 1e-9) >= 2


def test_the_csv_counts_slots_from_one_and_marks_failing_links():
    links = Instance([(0, 0), (2, 0)], [(1, 0), (3, 0)])  # SINRs 1 and 27 in one slot
    text = schedule_csv(solve(links, algorithm="udg", beta=2, separation=0.1))
    rows = [(row["link"], row["slot"], row["feasible"]) for row in csv.DictReader(io.StringIO(text))]
    assert rows == [("0", "1", "false"), ("1", "1", "true")]


@pytest.mark.parametrize(
    "text",
    [
        "link,slot\nb,10\na,9\n7,9\n", "My plan\nTime slot;ID\nS9;a\nS10;b\nS9;7\n;unscheduled\n",
        "a 0\nb 1\n7 0\n",
        '[["a", 7], ["b"]]', '{"slots": [["a", "7"], ["b"]]}', '{"b": 2, "a": 1, "7": 1.0}',
        '{"b": [2], "a": 1, "7": 1}', '{"1": ["a", "7"], "2": ["b"]}',
        '[{"link": "a", "slot": 1}, {"link": "b", "slot": 2}, {"link": 7, "slot": 1}]',
    ],
)  # fmt: skip
def test_schedules_that_others_bring(text):
    supplied = read_schedule("f", text.encode("utf-16"))
    assert (supplied.slots, supplied.power_db) == ([["a", "7"], ["b"]], None)


@pytest.mark.parametrize(
    ("label", "decibels"),
    [("power", 20), ("Power (mW)", 20), ("power (W)", 50), ("power_db", 100), ("Tx power [dBm]", 100)],
)
def test_the_label_gives_the_unit_of_power(label, decibels):
    assert read_schedule("f", f"link,slot,{label}\na,1,100\n".encode()).power_db == [[decibels]]


def test_unknown_schedule_columns_are_a_question():
    with pytest.raises(Ambiguous, match="link=1,slot=2"):
        read_schedule("f", b"wann,was\n1,a\n2,b\n")
    options = ReadOptions(columns="link=was,slot=wann")
    assert read_schedule("f", b"wann,was\n1,a\n2,b\n", options).slots == [["a"], ["b"]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("link,slot,power\na,1,-3\n", "line 2, column power: .*power_db"),
        ("link,slot,power\na,1,2\nb,1,\n", "line 3.*missing"),
        ("link,slot\na,NaN\n", "line 2.*NaN"),
        ('[{"links": ["a", "b"], "power_db": [0]}]', "slot 1: .*one power for each"),
        ('[["a", null]]', "cannot name a link"),
        ('{"format": "sinrlab", "version": 1, "links": []}', "not a schedule"),
    ],
)
def test_bad_schedules(text, cause):
    with pytest.raises(InputError, match=cause):
        read_schedule("f", text.encode())


def conflict_graph():
    graph = nx.Graph(kind="h", z=np.float64(2.5), absent=None)
    graph.add_nodes_from((name, {"group": np.int64(row)}) for row, name in enumerate(IDS))
    graph.add_edges_from([(IDS[5], IDS[0]), (IDS[1], IDS[2])], kind="a & b")
    return graph


def test_graphml_reads_back():
    back = read_graph("f", graphml(conflict_graph()).encode())
    assert list(back.nodes(data="group")) == list(zip(IDS, range(6), strict=True))
    assert list(back.edges(data="kind")) == [(IDS[0], IDS[5], "a & b"), (IDS[1], IDS[2], "a & b")]
    assert back.graph["z"] == 2.5
    with pytest.raises(InputError, match="control character"):
        graphml(nx.Graph([("a\x01", "b")]))


def test_dimacs_keeps_each_id_on_its_comment_line():
    lines = dimacs(conflict_graph()).splitlines()
    assert [json.loads(line.split(" ", 3)[3]) for line in lines[:6]] == IDS
    assert lines[6:] == ["p edge 6 2", "e 1 6", "e 2 3"]


@pytest.mark.parametrize("ids", [[*IDS, "n0", " a b ", "a\rb", "'\"&"], ["a", "7", "x.1-2_:"]])
def test_graphml_ids_are_name_tokens_and_the_originals_come_back(ids):
    text = graphml(nx.path_graph(ids))
    elements = list(ElementTree.fromstring(text).iter())
    tokens = [e.get(key) for e in elements for key in ("id", "source", "target", "attr.name") if e.get(key)]
    assert len(tokens) >= 3 * len(ids) - 2
    assert all(re.fullmatch(r"[A-Za-z0-9._:-]+", token) for token in tokens)
    assert [data.get("sinrlab_id", node) for node, data in nx.parse_graphml(text).nodes(data=True)] == ids
    assert list(read_graph("f", text.encode()).edges) == list(nx.path_graph(ids).edges)


def test_graphs_carry_weights_and_mark_links_out_of_range():
    graph = nx.Graph([("a", "b")])
    graph.add_node("a", weight=3.0, out_of_range=np.False_)
    graph.add_node("b", weight=0.5, out_of_range=True)
    assert dimacs(graph).splitlines()[2:] == ["c out_of_range 2", "p edge 2 1", "n 1 3", "n 2 0.5", "e 1 2"]
    text = graphml(graph)
    assert ">true<" in text and ">false<" in text
    assert dict(nx.parse_graphml(text).nodes(data="out_of_range")) == {"a": False, "b": True}


def test_dimacs_n_lines_are_weights():
    text = "c---\np edge 3 2\nn 1 5\nn 3 2.5\nd 2 L2\nv 0 0\nx MINLENGTH 1\ne 1 2\ne 2 3\n"
    graph = read_graph("f", text.encode())
    assert dict(graph.nodes(data="weight", default=1)) == {"1": 5, "2": 1, "3": 2.5}
    assert list(graph.edges) == [("1", "2"), ("2", "3")]
    for line in ("n 4 1", "n 1", "n 1 heavy"):
        with pytest.raises(InputError, match=r"line 2: .*weight"):
            read_graph("f", f"p edge 3 0\n{line}\n".encode())


def test_a_graphml_default_is_the_weight_of_nodes_without_one():
    text = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
    <key id="w" for="node" attr.name="weight" attr.type="double"><default>4</default></key>
    <graph edgedefault="undirected"><node id="a"/><node id="b"><data key="w">2</data></node></graph>
    </graphml>"""
    assert dict(read_graph("f", text.encode("utf-16")).nodes(data="weight")) == {"a": 4, "b": 2}


def test_the_csv_writer_guards_text_but_not_numbers():
    text = csv_text(("=a", "b", "c", "d", "e"), [("@x,y", -1.5, None, True, "-1.5")])
    assert text == "'=a,b,c,d,e\n\"'@x,y\",-1.5,,True,'-1.5\n"
