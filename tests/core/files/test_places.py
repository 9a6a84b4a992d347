"""Networks from maps, graph tools and simulators. The lengths in metres are geodesics on WGS 84."""

import gzip
import io
import random
import zipfile
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from pyproj import Geod

import sinrlab
from sinrlab import InputError, limits
from sinrlab.files import share
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import load, load_paths

PLACES = Path(__file__).parent / "places"
HOPS = [778.26, 997.36, 951.12]
MASTS = [(-21.9412, 64.1466), (-21.9275, 64.1502), (-21.9188, 64.1421), (-21.953, 64.1398)]
TABLE = b"sx,sy,rx,ry\n0,0,3,4\n"
GEXF = """<?xml version="1.0"?><gexf xmlns="http://gexf.net/1.3"
xmlns:viz="http://gexf.net/1.3/viz" version="1.3">
<graph defaultedgetype="undirected"><nodes>
<node id="a" label="A"><viz:color hex="#ff0000"/><viz:position x="0" y="0" z="0.0"/></node>
<node id="b" label="B"><viz:position x="3" y="4"/></node><node id="c"><viz:position x="8" y="16"/></node>
</nodes><edges><edge id="late" source="c" target="b" weight="2"/><edge id="early" source="b" target="a"/>
</edges></graph></gexf>"""
WKT = 'WKT,name\n"LINESTRING (1000 0,1003 4)",a\n"MULTILINESTRING Z ((0 0 1, 9 9 1, 5 12 1))",b\n'


def opened(content, **options):
    return load([("f", content.encode() if isinstance(content, str) else content)], ReadOptions(**options))


def lengths(loaded):
    return np.linalg.norm(loaded.instance.senders - loaded.instance.receivers, axis=1).tolist()


def sender_degrees(loaded):
    (x, y), origin = loaded.instance.senders[0], loaded.instance.origin
    return Geod(ellps="WGS84").fwd(*origin, np.degrees(np.arctan2(x, y)), np.hypot(x, y))[:2]


def zipped(files):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(zipfile.ZipInfo(name), data, zipfile.ZIP_DEFLATED)
    return packed.getvalue()


@pytest.mark.parametrize("name", ["mesh.kml", "mesh.kmz", "net.gml", "zone.cnml", "sites_nodes_links.json"])
def test_one_mesh_in_five_formats(name):
    loaded = load_paths([PLACES / name])
    if name == "zone.cnml":  # listed node by node
        assert lengths(loaded) == pytest.approx([778.26, 951.12, 997.36], abs=0.01)
    else:
        assert lengths(loaded) == pytest.approx(HOPS, abs=0.01)
        assert loaded.instance.receivers[2].tolist() == loaded.instance.senders[0].tolist()
    assert sender_degrees(loaded) == pytest.approx(MASTS[0], abs=1e-9)


@pytest.mark.parametrize("name", ["five.tsp", "scene.ns2", "motes.csc"])
def test_five_points_in_three_formats(name):
    loaded = load_paths([PLACES / name], ReadOptions(connect="tree"))
    assert loaded.instance.senders.tolist() == [[40, 60], [100, 60], [100, 85], [160, 5]]
    assert sum(lengths(loaded)) == pytest.approx(216.3941, abs=1e-4)


@pytest.mark.parametrize("name", ["dms_split.csv", "dms_text.csv"])
def test_degrees_minutes_and_seconds(name):
    loaded = load_paths([PLACES / name], ReadOptions(connect="nearest"))
    assert lengths(loaded) == pytest.approx([1521.96, 1521.96, 1416.79, 1416.79], abs=0.01)
    assert sender_degrees(loaded) == pytest.approx((-93.994444, 44.969583), abs=1e-6)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("lat,lon", "33°30′36″S,0°45′W"),
        ("lat,lon", "S 33 30.6,W000:45:00"),
        ("lat,lon", "-33d30m36s,-0d45m"),
        ("lat,lon", "33.51 S,0.75°W"),
        ("lat;lon", "33°30,6'S;-0,75"),
        ("lat_d,lat_m,lat_s,lon_d,lon_m,lon_s", "-33,30,36,-0,45,0"),
        ("LatDeg,LatMin,NS,LonDeg,LonMin,EW", "33,30.6,S,0,45,W"),
        ("lat,lat min,lon,lon min", "-33,3.06E+01,-0.0E+00,45"),
        ("lat,mins,secs,NS,lon,mins,secs,EW", "33,30,36,S,0,45,0,W"),
        ("lat,min,sec,lon,min,sec", "-33,30,36,-0,45,0"),
        ("lat (deg),lat (min),lon (deg),lon (min)", "-33,30.6,-0,45"),
        ("lat,lat_ref,lon,lon_ref", "33.51,South,0.75,West"),
        ("lat,lon,lat_min,lat_max", "-33.51,-0.75,3,4"),
    ],
)
def test_spellings_of_one_position(header, row):
    loaded = opened(f"{header}\n{row}\n{row.replace('33', '34')}\n", connect="pairs")
    assert sender_degrees(loaded) == pytest.approx((-0.75, -33.51), abs=1e-9)


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("lat,,,lon,,,name\n44,58,10,93,59,40,a\n45,59,1,93,58,2,b\n", "'2'"),
        ("lat,lon,Bogenminute\n44,93,58\n45,93,1\n", "Bogenminute"),
        ("lat,lon,side\n44.5,93.5,W\n44.6,93.5,W\n", "side"),
        ("x,y,x_offset\n0,0,0.5\n3,4,0\n", "x_offset"),
        ("easting,northing,zone\n500000,10,32\n500000,20,33\n", "zone"),
    ],
)
def test_a_column_that_looks_like_part_of_a_position_is_asked_about(text, column):
    with pytest.raises(Ambiguous, match=f"{column}.* looks like") as asked:
        opened(text, connect="pairs")
    advice = str(asked.value).rpartition(" ")[2].rstrip(".")
    assert len(opened(text, connect="pairs", columns=advice).instance) == 1


def test_a_far_node_that_no_link_uses_and_a_link_of_fibre():
    paths, options = [PLACES / "far_nodes.json", PLACES / "far_links.json"], ReadOptions(coordinates="lonlat")
    loaded = load_paths(paths, options)
    assert lengths(loaded) == pytest.approx(HOPS, abs=0.01)
    assert "stretches" not in loaded.report()
    active = load_paths(paths, options.updated(where="status=active"))
    assert lengths(active) == pytest.approx(HOPS[:2], abs=0.01)
    assert "kept 2 rows with status=active, and dropped 1" in active.report()
    far = [("nodes", paths[0].read_bytes()), ("links", b"from,to\n501,502\n503,999\n")]
    assert "stretches" in load(far, options).report()


@pytest.mark.parametrize(
    ("where", "ids"),
    [("kind=Radio", "ac"), ("kind=radio,band=5", "c"), (["band=2", "band=60"], "ab"), ({"6": "fibre"}, "b")],
)
def test_where(where, ids):
    text = "id,sx,sy,rx,ry,kind,band\na,0,0,1,1,radio,2\nb,0,0,1,2,fibre,60\nc,0,0,1,3,radio,5.0\n"
    assert opened(text, where=where).instance.ids == tuple(ids)


def test_graph_files_keep_the_order_and_direction_of_edges():
    links = opened(GEXF).instance
    assert (links.ids, links.weights.tolist()) == (("late", "early"), [2, 1])
    assert (links.senders.tolist(), links.receivers.tolist()) == ([[8, 16], [3, 4]], [[3, 4], [0, 0]])
    graph = nx.Graph([("é [", "b")])
    nx.set_node_attributes(graph, {"é [": {"x": 0.0, "y": 0.0}, "b": {"x": 3.0, "y": 4.0}})
    for lines in (nx.generate_gml(graph), nx.generate_gexf(graph)):
        assert lengths(opened("\n".join(lines))) == [5]


def test_wkt():
    loaded = opened(WKT)
    assert (loaded.instance.ids, lengths(loaded)) == (("a", "b"), [5, 13])
    assert lengths(opened("tx_geom;rx_geom;weight\nPOINT(0 0);POINT(300.125 400);1,5\n"))[0] == pytest.approx(
        np.hypot(300.125, 400)
    )
    line = "LINESTRING(-21.9412 64.1466, -21.9275 64.1502)\n"
    assert lengths(opened("SRID=4326;" + line)) == pytest.approx(HOPS[:1], abs=0.01)
    with pytest.raises(Ambiguous, match="may be degrees"):
        opened(line)


def test_tsplib_degrees_and_metrics():
    text = "DIMENSION : 2\nEDGE_WEIGHT_TYPE : {}\nNODE_COORD_SECTION\n 1 38.24 -20.42\n 2 39.57 -26.15\n"
    assert sender_degrees(opened(text.format("GEO"), connect="pairs")) == pytest.approx((-20.7, 38.4))
    assert opened(text.format("MAN_2D"), connect="pairs").instance.metric.name == "l1"


@pytest.mark.parametrize(
    ("page", "ids"),
    [
        ("cp1251", ["Москва", "Тверь"]),
        ("cp1251", ["узел1", "мост"]),
        ("cp1251", ["СЕВЕР", "ЮГ"]),
        ("gbk", ["北京", "上海"]),
        ("gbk", ["链路1", "链路2"]),
        ("gbk", ["中关村基站", "海淀"]),
        ("cp932", ["東京", "大阪"]),
        ("cp932", ["リンク1", "さくら"]),
        ("cp1252", ["Þórshöfn", "Ærø"]),
        ("cp1252", ["äöüß", "ÄÖÜ"]),
        ("cp1252", ["São João", "«été»"]),
        ("cp1252", ["é", "Ø"]),
        ("cp1252", ["ÀÉÎÕÜ", "ñ"]),
    ],
)
def test_code_pages(page, ids):
    loaded = opened(f"id,sx,sy,rx,ry\n{ids[0]},0,0,3,4\n{ids[1]},9,0,9,1\n".encode(page))
    assert list(loaded.instance.ids) == ids
    assert "is not UTF-8" in loaded.report()


def test_a_share_link_in_place_of_a_file():
    links = sinrlab.generate("uniform", 60)
    token = share.encode(links)
    link = f"http://localhost:8501/#scene={token}"
    for text in (link, token, f"<{link[:90]}\n{link[90:]}>\n", f"[InternetShortcut]\r\nURL={link}\r\n"):
        assert opened(text).instance == links
    assert sinrlab.read(link) == sinrlab.read(Path(link)) == links
    with pytest.raises(InputError, match=r"^The link: it is cut off"):
        sinrlab.read(link[:-20])
    assert lengths(opened(f"#scene=1 of the survey\n{TABLE.decode()}")) == [5]


def test_archives(monkeypatch):
    for data in (gzip.compress(TABLE), zipped({"d/a.csv": TABLE, "__MACOSX/._a": "x", "README.md": "x"})):
        assert lengths(opened(data)) == [5]
    monkeypatch.setattr(limits, "DECOMPRESSED_BYTES", 1000)
    for data in (gzip.compress(TABLE * 100), zipped({"a.csv": TABLE * 100})):
        with pytest.raises(InputError, match="unpacks to more than the limit"):
            opened(data)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ((PLACES / "blocks.txt").read_bytes(), "several blocks of numbers"),
        ((PLACES / "net.gml").read_bytes()[:200], "cut off"),
        ((PLACES / "mesh.kml").read_bytes()[:600], "cut off"),
        ((PLACES / "mesh.kmz").read_bytes()[:300], "cut off"),
        ((PLACES / "five.tsp").read_bytes()[:-16], "cut off"),
        (gzip.compress(TABLE)[:-5], "cut off"),
        (zipped({"a.csv": TABLE, "b.csv": TABLE}), "holds 'a.csv'.*'b.csv'"),
        (zipped({"a.shp": "x", "a.dbf": "x"}), "shapefile"),
        ("<kml><NetworkLink><Link><href>other.kml</href></Link></NetworkLink></kml>", "never fetched"),
        ('<!DOCTYPE kml [<!ENTITY a "b">]><kml>&a;</kml>', "entities"),
        ('<!DOCTYPE gexf [<!ENTITY a "b">]><gexf>&a;</gexf>', "entities"),
        ("<kml>" + "<Folder>" * 40, "nested deeper"),
        ("graph [" + "a [ " * 40, "nested deeper"),
        ('graph [ node [ id 0 label "a" ] node [ id 1 ] edge [ source 0 target 1 ] ]', "no positions"),
        ("DIMENSION: 2\nEDGE_WEIGHT_SECTION\n0 1\n1 0\n", "TSPLIB file has no positions"),
        ("digraph g {\n a -> b\n}", "Graphviz"),
        ("<gpx></gpx>", "GPS track"),
        ("http://localhost/links.csv", "fetches nothing"),
        ("lat,lon\n44°61'N,3°E\n", "line 2, column lat: .* over 60"),
        ("lat,lon\n44°1'E,3°N\n", "not a longitude"),
        ("lat,lat min,lon,lon min\n44,1,3,2\n44,,3,2\n", "line 3, column lat min: .* missing"),
        ("lat,lat min,lon,lon min\n44,1,3,2\n44,#N/A,3,2\n", "line 3, column lat min: '#N/A'"),
        (WKT + '"LINESTRING (1 1, 2",c\n', "line 4, column WKT: .* not one whole"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 30 else "",
)
def test_refusals_name_the_cause(content, cause):
    with pytest.raises(InputError, match=cause):
        opened(content)


def test_where_is_refused_if_it_cannot_apply():
    with pytest.raises(InputError, match="the columns are 'sx'"):
        opened(TABLE, where="kind=radio")
    with pytest.raises(InputError, match=r"no row has sx=7\. In column sx there is '0'"):
        opened(TABLE, where="sx=7")
    with pytest.raises(InputError, match="not of a saved scene"):
        opened(SAMPLES["link"], where="id=0")
    with pytest.raises(InputError, match="COLUMN=VALUE"):
        opened(TABLE, where="radio")


SAMPLES = {path.name: path.read_bytes() for path in sorted(PLACES.iterdir())} | {
    "gexf": GEXF.encode(),
    "wkt": WKT.encode(),
    "gzip": gzip.compress(TABLE, mtime=0),
    "link": b"http://localhost/#scene=" + share.encode(sinrlab.Instance([(0, 0)], [(3, 4)])).encode(),
}
PIECES = [
    b"",
    b"nan",
    b"1e999",
    b"-",
    b'"',
    b"[",
    b"]",
    b"\n",
    b",",
    b" ",
    b"\xff\xe0\xe1",
    b"9" * 400,
    b"null",
]


@pytest.mark.parametrize("name", SAMPLES)
def test_a_damaged_file_opens_or_is_refused(name, rounds=100):
    chance, refused = random.Random(name), 0
    for _ in range(rounds):
        data = bytearray(SAMPLES[name])
        for _ in range(chance.randint(1, 3)):
            at, other = chance.randrange(len(data)), chance.randrange(len(data))
            piece = chance.choice([*PIECES, data[other : other + 30], chance.randbytes(1)])
            data[at : at + chance.choice([0, 1, len(piece), 8])] = piece
        try:
            links = opened(bytes(data), connect="nearest").instance
        except InputError:
            refused += 1
        else:
            assert np.isfinite(links.senders).all() and np.isfinite(links.receivers).all()
    assert refused
