"""Node tables, degrees, GeoJSON, GraphML, node-link JSON, arrays and bare points."""

import io
import itertools
import json
import math
from pathlib import Path

import networkx as nx
import numpy as np
import openpyxl
import pytest

from oracle import Oracle, links_of
from sinrlab import InputError
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import load, load_paths

GOOD = Path(__file__).parent / "good"


def opened(*contents, **options):
    files = [(f"f{at}", data.encode() if isinstance(data, str) else data) for at, data in enumerate(contents)]
    return load(files, ReadOptions(**options))


def npy(array):
    out = io.BytesIO()
    np.save(out, array)
    return out.getvalue()


def metres_a_degree(latitude):
    """North and east, from the radii of curvature of WGS 84."""
    squared = 0.00669437999
    w = math.sqrt(1 - squared * math.sin(math.radians(latitude)) ** 2)
    return math.radians(6378137 * (1 - squared) / w**3), math.radians(6378137 / w) * math.cos(
        math.radians(latitude)
    )


@pytest.mark.parametrize(
    "names",
    [
        ["nodes.csv", "edges.csv"],
        ["edges.csv", "nodes.csv"],
        ["mesh.json"],
        ["mesh.graphml"],
        ["lines.geojson"],
    ],
    ids="+".join,
)
def test_one_mesh_in_every_format(names):
    loaded = load_paths([GOOD / name for name in names])
    north, east = metres_a_degree(64.15)
    steps = loaded.instance.receivers - loaded.instance.senders
    assert steps == pytest.approx(np.array([[0, 0.01 * north], [-0.02 * east, 0]]), abs=0.2)
    assert loaded.instance.weights.tolist() == [2.5, 1]
    reasons = [(entry.link, entry.reason) for entry in loaded.left_out]
    assert reasons == [("2", "unplaced end"), ("3", "unplaced end"), ("4", "zero length")]
    assert "projected to metres" in loaded.report()


def test_a_left_out_link_names_its_node():
    places = [entry.place for entry in load_paths([GOOD / "nodes.csv", GOOD / "edges.csv"]).left_out]
    assert places[0].endswith("line 4 ('shed' has no position)")
    assert places[1].endswith("line 5 ('gone' is not among the nodes)")


def test_degrees_across_the_date_line():
    links = opened("lat1,lon1,lat2,lon2\n0,179.99,0,-179.99\n").instance
    assert links.receivers[0] - links.senders[0] == pytest.approx([0.02 * metres_a_degree(0)[1], 0], abs=0.01)


def test_a_wide_area_states_its_distortion():
    assert "stretches" in opened("lat1,lon1,lat2,lon2\n0,0,0,1\n40,60,40,61\n").report()


TWO_LINKS = [((0, 0), (3, 4)), ((10, 1.5), (3, 4))]


@pytest.mark.parametrize(
    ("nodes", "links"),
    [
        ("a 0 0\nb 3 4\nc 10 1.5\n", "a b\nc b\n"),
        ("1,0,0\n2,3,4\n3,10,1.5\n", "1,2\n3,2\n"),
        ("id,x,y\n1,0,0\n2,3,4\n3,10,1.5\n", "source,target\n1.0,2.0\n3.0,2.0\n"),
        ("Y;Name;X\n0;Höfn;0\n4;b;3\n1,5;c;10\n", "tx\trx\nHO\u0308FN\tb\nc\tb\n"),
        (
            '{"nodes": {"a": [0, 0], "b": [3, 4], "c": [10, 1.5]}}',
            '[{"from": "a", "to": "b"}, {"from": "c", "to": "b"}]',
        ),
    ],
)
def test_two_tables_in_either_order(nodes, links):
    assert links_of(opened(nodes, links).instance) == links_of(opened(links, nodes).instance) == TWO_LINKS


def test_two_tables_are_mapped_one_question_at_a_time():
    files = [("l", b"von,nach,km\na,b,5\nc,b,7\n"), ("n", b"ort,ost,nord\na,0,0\nb,3,4\nc,10,1.5\n")]
    options = ReadOptions()
    for answer in ({"node": 1, "x": "ost", "y": "nord"}, {"source": "von", "target": "nach"}):
        with pytest.raises(Ambiguous) as asked:
            load(files, options)
        assert set(answer) <= set(asked.value.choices)
        options = options.updated(columns=answer)
    assert links_of(load(files, options).instance) == TWO_LINKS


def test_nodes_and_links_as_two_sheets():
    book = openpyxl.Workbook()
    sheets = {
        book.active: ["from to", "a b", "c b"],
        book.create_sheet(): ["id x y", "a 0 0", "b 3 4", "c 10 1.5"],
    }
    for sheet, lines in sheets.items():
        for line in lines:
            sheet.append(line.split())
    book.save(out := io.BytesIO())
    assert links_of(opened(out.getvalue()).instance) == TWO_LINKS


@pytest.mark.parametrize(
    ("contents", "cause"),
    [
        (["id,x,y\na,0,0\na,1,1\n", "from,to\na,a\n"], "line 3: the id 'a' is repeated"),
        (["id,x,y\na,0,0\n", "id,x,y\nb,1,1\n"], "both hold nodes"),
        (["id,x,y\na,0,0\n", "from,to\np,q\n"], "names one of its nodes"),
        (["id,x,y\na,0,0\n", "sx,sy,rx,ry\n0,0,1,1\n"], "Open it alone"),
        (["id,x,y\nu,0,0\nv,1,1\n", "u,v\nv,u\n"], "a header or a link"),
        (["a", "b", "c"], "got 3 files"),
    ],
)
def test_tables_that_do_not_go_together(contents, cause):
    with pytest.raises(InputError, match=cause):
        opened(*contents)


def graph_of(**placed):
    graph = nx.DiGraph([("a", "b"), ("c", "b")])
    for node, (x, y) in {"a": (0.0, 0.0), "b": (3.0, 4.0), "c": (10.0, 1.5)}.items():
        graph.nodes[node].update({key: make(x, y) for key, make in placed.items()})
    return graph


APART = graph_of(x=lambda x, y: x, y=lambda x, y: y)
PAIRED = graph_of(pos=lambda x, y: (x, y))
BOX = '<data key="g"><y:ShapeNode><y:Geometry x="{}" y="{}" width="10" height="2"/></y:ShapeNode></data>'
YED = f"""<graphml xmlns:y="urn:y"><graph>
<node id="a">{BOX.format(-5, -1)}</node>
<node id="b">{BOX.format(-2, 3)}</node>
<node id="c">{BOX.format(5, 0.5)}</node>
<edge source="a" target="b"/><edge source="c" target="b"/></graph></graphml>"""
GRAPHS = {
    "graphml": "\n".join(nx.generate_graphml(APART)),
    "graphml in utf-16": "\n".join(nx.generate_graphml(APART)).encode("utf-16"),
    "graphml of a multigraph": "\n".join(nx.generate_graphml(nx.MultiDiGraph(APART))),
    "graphml with pos": "\n".join(nx.generate_graphml(graph_of(pos=lambda x, y: f"{x},{y}"))),
    "yed": YED,
    "node-link": json.dumps(nx.node_link_data(APART, edges="links")),
    "node-link with pos": json.dumps(nx.node_link_data(PAIRED, edges="edges")),
    "tuples as nodes": json.dumps(
        nx.node_link_data(nx.relabel_nodes(PAIRED, lambda n: (n, 0)), edges="edges")
    ),
    "d3": json.dumps(
        {
            "nodes": [{"name": name} | data for name, data in APART.nodes(data=True)],
            "links": [{"source": 0, "target": 1}, {"source": 2, "target": 1}],
        }
    ),
    "records": json.dumps([{"sender": s, "receiver": r} for s, r in TWO_LINKS]),
    "rows": json.dumps([[*s, *r] for s, r in TWO_LINKS]),
    "npy": npy(np.array(TWO_LINKS).reshape(2, 4)),
    "npy in other orders": npy(np.asfortranarray(np.array(TWO_LINKS, ">f4").reshape(1, 2, 4))),
}


@pytest.mark.parametrize("form", GRAPHS)
def test_what_other_programs_write(form):
    assert links_of(opened(GRAPHS[form]).instance) == TWO_LINKS


def test_a_bare_pair_that_may_be_degrees_is_a_question():
    text = json.dumps(nx.node_link_data(graph_of(location=lambda x, y: [x / 100, y / 100]), edges="links"))
    with pytest.raises(Ambiguous, match="coordinates"):
        opened(text)
    north, east = metres_a_degree(0)
    for order, step in {"lonlat": [0.03 * east, 0.04 * north], "latlon": [0.04 * east, 0.03 * north]}.items():
        links = opened(text, coordinates=order).instance
        assert links.receivers[0] - links.senders[0] == pytest.approx(step, abs=0.1)


def test_geojson_parts_bends_and_projected_systems():
    lines = {"type": "MultiLineString", "coordinates": [[[0, 0], [9, 9], [3, 4]], [[1000, 1.5], [3, 4]]]}
    features = [
        {"type": "Feature", "id": "k", "properties": {"demand": 2, "from": "p"}, "geometry": lines},
        {"type": "Feature", "properties": {}, "geometry": {"type": "Point", "coordinates": [1, 1]}},
    ]
    crs = {"type": "name", "properties": {"name": "urn:ogc:def:crs:ESRI::102718"}}
    loaded = opened(json.dumps({"type": "FeatureCollection", "crs": crs, "features": features}))
    assert links_of(loaded.instance) == [((0, 0), (3, 4)), ((1000, 1.5), (3, 4))]
    assert (loaded.instance.ids, loaded.instance.demands.tolist()) == (("k.1", "k.2"), [2, 2])
    assert all(said in loaded.report() for said in ("1 line with bends", "ignored 1 point", "102718"))


WEST, EAST = [[179.9, 0], [180, 0]], [[-180, 0], [-179.8, 0]]


@pytest.mark.parametrize(
    ("geometry", "direction"),
    [
        ({"type": "MultiLineString", "coordinates": [WEST, EAST]}, 1),
        ({"type": "MultiLineString", "coordinates": [EAST, WEST]}, 1),
        ({"type": "MultiLineString", "coordinates": [EAST[::-1], WEST[::-1]]}, -1),
        ({"type": "LineString", "coordinates": [WEST[0], EAST[1]]}, 1),
        (
            {
                "type": "GeometryCollection",
                "geometries": [{"type": "LineString", "coordinates": part} for part in (WEST, EAST)],
            },
            1,
        ),
    ],
)
def test_a_line_cut_at_the_antimeridian_is_one_link(geometry, direction):
    loaded = opened(json.dumps({"type": "Feature", "id": "k", "properties": None, "geometry": geometry}))
    ((sender, receiver),) = links_of(loaded.instance)
    along_the_equator = 6_378_137 * math.radians(0.3)
    assert np.subtract(receiver, sender) == pytest.approx([direction * along_the_equator, 0], abs=0.01)
    assert loaded.instance.ids == ("k",)
    assert "bends" not in loaded.report()


@pytest.mark.parametrize(
    ("second", "options"),
    [([[-180, 1], [-179, 1]], {}), ([[180, 0], [179, 1]], {}), (EAST, {"coordinates": "plane"})],
)
def test_other_lines_that_end_at_180_stay_apart(second, options):
    text = json.dumps({"type": "MultiLineString", "coordinates": [WEST, second]})
    assert len(opened(text, **options).instance) == 2


def test_a_layout_is_chosen():
    data = npy(np.arange(24).reshape(3, 2, 4))
    for wrong in (None, 3):
        with pytest.raises(Ambiguous) as asked:
            opened(data, layout=wrong)
        assert (asked.value.option, asked.value.choices) == ("layout", ("0", "1", "2"))
    assert links_of(opened(data, layout="1").instance) == [((8, 9), (10, 11)), ((12, 13), (14, 15))]


class Trap:
    def __reduce__(self):
        return pytest.fail, ("an array was unpickled",)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (npy(np.array([[Trap()] * 4])), "never unpickled"),
        (npy(np.ones((2, 4), complex)), "complex"),
        (npy(np.ones((4, 5))), r"shape \(4, 5\)"),
        (npy(np.ones((2, 4)))[:-1], "cut off"),
        (npy(np.ones((2, 4)))[:20], "cut off"),
        (npy(np.array([[0, 0, 1, 1], [0, np.nan, 1, 1]])), "row 1, column 1: NaN"),
    ],
    ids=range(6),
)
def test_bad_arrays(data, cause):
    with pytest.raises(InputError, match=cause):
        opened(data)


@pytest.mark.parametrize(("metric", "norm"), [("euclidean", 2), ("l1", 1), ("linf", math.inf)])
def test_nearest_and_tree_equal_brute_force(metric, norm):
    points = np.random.default_rng(1).uniform(0, 100, (40, 2))
    spots, distance = list(map(tuple, points.tolist())), Oracle([], norm=norm).dist
    nearest = [(a, min((b for b in spots if b != a), key=lambda b, a=a: distance(a, b))) for a in spots]
    assert links_of(opened(npy(points), connect="nearest", metric=metric).instance) == nearest

    complete = nx.Graph((a, b, {"weight": distance(a, b)}) for a, b in itertools.combinations(spots, 2))
    tree = links_of(opened(npy(points), connect="tree", metric=metric).instance)
    assert nx.is_tree(nx.Graph(tree)) and [sender for sender, _ in tree] == spots[1:]
    assert sum(distance(*link) for link in tree) == pytest.approx(
        nx.minimum_spanning_tree(complete).size("weight")
    )


def test_points_that_coincide_or_are_left_over():
    text = "x,y\n0,0\n0,0\n3,4\n"
    assert links_of(opened(text, connect="nearest").instance) == [((0, 0), (3, 4))] * 2 + [((3, 4), (0, 0))]
    assert [entry.reason for entry in opened(text, connect="tree").left_out] == ["zero length"]
    pairs = opened((GOOD / "points.txt").read_text() + "5 9 9\n", connect="pairs")
    assert links_of(pairs.instance) == [((0, 0), (1.5, 0)), ((4, 0), (4, 10.25))]
    assert [(entry.place, entry.reason) for entry in pairs.left_out] == [("f0, line 6", "unplaced end")]
