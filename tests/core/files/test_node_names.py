"""The names of nodes: reading them, keeping them through edits, and writing them so that they read back."""

import csv
import io
import json

import pytest

import sinrlab
from sinrlab import InputError, Instance
from sinrlab.analysis.embedding import with_metric
from sinrlab.files import maps, share
from sinrlab.files.formats.native import to_json
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import load, load_any
from sinrlab.files.schedules import schedule_csv, schedule_json

POINTS = "node,x,y\np,0,0\nq,10,0\nr,25,0\ns,10,400\n"
HOSTILE = (("=1+1", "<b>&"), ("007", "<b>&"), ("", 'a, "b"'))


def loaded(*texts, **options):
    return load([(f"file{at}", text.encode()) for at, text in enumerate(texts)], ReadOptions(**options))


def star(names=(("p", "hub"), ("q", "hub"), ("r", "s")), **more):
    return Instance([(0, 0), (20, 0), (0, 50)], [(10, 0), (10, 0), (5, 50)], end_names=names, **more)


def test_a_table_of_links_names_the_ends_and_the_links_left_out():
    read = loaded(POINTS, "from,to\nP,q\nr,nowhere\nr,q\n")
    assert read.instance.end_names == (("p", "q"), ("r", "q"))
    assert "(unplaced end): 1 (r → nowhere)." in read.report()
    assert list(read.instance.to_frame().columns)[-3:] == ["demand", "from", "to"]


def test_columns_that_only_look_like_names_are_ignored():
    assert loaded("sx,sy,rx,ry,start,end\n0,0,1,0,8,9\n5,5,6,5,8,9\n").instance.end_names is None
    assert loaded("sx,sy,rx,ry,start,end\n0,0,1,0,a,b\n5,5,1,0,c,b\n").instance.node_names == ("a", "b", "c")


@pytest.mark.parametrize(
    ("root", "expected"), [(None, {"qp", "rq", "sq"}), ("r", {"pq", "qr", "sq"}), ("s", {"pq", "qs", "rq"})]
)
def test_a_tree_points_to_its_root(root, expected):
    links = loaded(POINTS, connect="tree", root=root).instance
    assert ({a + b for a, b in links.end_names}, links.root) == (expected, root or "p")
    x = {"p": 0, "q": 10, "r": 25, "s": 10}
    assert links.receivers[:, 0].tolist() == [x[name] for _, name in links.end_names]


def test_measured_nodes_and_numbered_points_take_a_root():
    readings = "source,target,rssi\na,b,-50\nb,a,-50\nb,c,-60\nc,b,-60\na,c,-90\nc,a,-90\n"
    links = loaded(readings, connect="tree", root="c").instance
    assert (links.named_ends, links.root) == ((("a", "b"), ("b", "c")), "c")
    assert loaded("x,y\n0,0\n500,0\n900,0\n", connect="tree", root=3).instance.end_names == (
        ("1", "2"),
        ("2", "3"),
    )


def test_a_bad_root_is_refused_with_the_cause():
    with pytest.raises(InputError, match=r"the root .z. is not one of its nodes, which are .p."):
        loaded(POINTS, connect="tree", root="z")
    with pytest.raises(InputError, match=r"the root .t. has no position"):
        loaded(POINTS + "t,,\n", connect="tree", root="t")
    with pytest.raises(InputError, match="have no names"):
        loaded("sx,sy,rx,ry\n0,0,300,400\n", root="p")


def test_names_stay_with_their_nodes_when_links_are_edited():
    links = star(root="hub")

    def names(**ends):
        return [" ".join(pair) for pair in links.replace(**ends).end_names]

    assert names(senders=[(1, 1), (20, 0), (0, 50)]) == ["p hub", "q hub", "r s"]
    assert names(receivers=[(9, 9), (9, 9), (5, 50)]) == ["p hub", "q hub", "r s"]
    assert names(receivers=[(9, 9), (10, 0), (5, 50)]) == ["p hub_2", "q hub", "r s"]
    assert names(receivers=[(10, 0), (10, 0), (20, 0)]) == ["p hub", "q hub", "r q"]
    assert names(senders=[(10, 0), (20, 0), (0, 50)], receivers=[(0, 0), (10, 0), (5, 50)])[0] == "hub p"
    assert names(senders=links.senders + 10, receivers=links.receivers + 10) == ["p hub", "q hub", "r s"]
    assert (links.take([1]).root, links.take([2]).root) == ("hub", None)
    assert with_metric(links, "table").end_names == links.end_names


@pytest.mark.parametrize("suffix", ["json", "csv"])
@pytest.mark.parametrize("metric", ["euclidean", "l1", "space"])
def test_names_read_back_from_a_file(tmp_path, suffix, metric):
    links = with_metric(star(HOSTILE), metric)
    sinrlab.write(links, tmp_path / f"links.{suffix}")
    assert sinrlab.read(tmp_path / f"links.{suffix}") == links


def test_only_names_make_a_scene_version_3():
    links = star(HOSTILE, root="007")
    assert share.decode(share.encode(links)).instance == loaded(to_json(links)).instance == links
    assert (share.encode(links)[0], share.encode(star(None))[0]) == ("3", "1")


@pytest.mark.parametrize("write", [maps.to_geojson, maps.to_kml])
def test_names_read_back_from_a_map(write):
    result = sinrlab.solve(star(HOSTILE, origin=(10, 50)), algorithm="first-fit")
    back = loaded(write(result)).instance
    assert [back.end_names[back.row(link)] for link in "012"] == list(HOSTILE)


def test_a_schedule_is_written_with_names_and_reads_back_by_id_or_by_ends():
    links = star()
    result = sinrlab.check(links, [["0", "2"], ["1"]])
    text = schedule_csv(result)
    rows = list(csv.reader(io.StringIO(text)))
    assert rows[0] == ["link", "slot", "power_db", "sinr_db", "feasible", "from", "to"]
    assert [row[-2:] for row in rows[1:]] == [["p", "hub"], ["r", "s"], ["q", "hub"]]
    assert result.to_frame()["from"].tolist() == ["p", "r", "q"]
    assert json.loads(schedule_json(result))["slots"][0]["to"] == ["hub", "s"]
    for schedule in (text, schedule_json(result), "slot source destination\n1 p hub\n2 q hub\n1 r s\n"):
        assert load_any([("plan", schedule.encode())]).with_ids(links).slots == [["0", "2"], ["1"]]


def test_a_schedule_by_ends_needs_no_header_but_known_nodes(tmp_path):
    (path := tmp_path / "plan.txt").write_text("1 p hub\n2 q hub\n")
    with pytest.warns(UserWarning, match="slot, source, destination"):
        assert sinrlab.read_schedule(path, star()).slots == [["0"], ["1"]]
    path.write_text("slot source destination\n1 p hbu\n")
    with pytest.raises(InputError, match=r"1 node that no link has: .hbu"):
        sinrlab.read_schedule(path, star())


def test_the_conflict_graph_names_the_ends_of_each_link():
    graph = sinrlab.graph(star(), "gq")
    assert (graph.nodes["1"]["from"], graph.nodes["1"]["to"]) == ("q", "hub")
