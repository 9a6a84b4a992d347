"""What we write comes back exactly: JSON, CSV, share links and figures."""

import csv
import io
import json
import os
import re
from xml.etree import ElementTree

import pypdf
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from matplotlib.figure import Figure
from PIL import Image

from sinrlab import InputError, Instance, Settings, distance_table, generate
from sinrlab.files import share
from sinrlab.files.formats import embedded, native
from sinrlab.files.formats.delimited import to_csv
from sinrlab.files.reader import load, read
from sinrlab.files.writer import write, write_atomically
from sinrlab.model.metrics import METRICS

AWKWARD = [
    "=1+1", "<b>a</b>", "$x_1$", "50% & up", "Þórshöfn", "-3", "007", "NA", "#1", "@a", "+1", "1e5", "1/2",
    "TRUE", "Mar-1", "'=1", "'s", " a", "a ", "' a '", 'a,"b";c', "a\r\nb", "%x", "//y", "---", "id", "Total",
]  # fmt: skip
NAMES = st.sampled_from(AWKWARD) | st.text(
    st.characters(codec="utf-8", min_codepoint=9), min_size=1, max_size=8
)
NUMBERS = st.floats(-1e299, 1e299) | st.integers(-(10**6), 10**6).map(lambda whole: whole / 1000)
VIEWS = st.dictionaries(
    st.text(max_size=3), st.none() | st.booleans() | NUMBERS | st.lists(NAMES, max_size=2)
)


@st.composite
def instances(draw):
    metric = METRICS[draw(st.sampled_from(list(METRICS)))]
    point = st.tuples(*[NUMBERS] * metric.axes)
    ids = draw(st.lists(NAMES, min_size=1, max_size=5, unique=True))
    ends = [draw(st.tuples(point, point).filter(lambda link: link[0] != link[1])) for _ in ids]
    return Instance(
        *zip(*ends, strict=True),
        ids=ids,
        weights=[draw(st.floats(0, 1e100)) for _ in ids],
        demands=[draw(st.integers(1, 9)) for _ in ids],
        metric=metric,
        title=draw(NAMES),
        settings=Settings(beta=draw(st.floats(0.1, 99)), power=draw(st.sampled_from([None, 0.3, "control"]))),
    )


def named(ids):
    return Instance([(row, 0) for row in range(len(ids))], [(row, 1) for row in range(len(ids))], ids=ids)


@given(instances(), VIEWS)
@example(generate("barrier-combined", 8), {})
@example(named(AWKWARD), {})
@example(Instance(), {})
def test_every_form_round_trips(instance, view):
    for loaded in (
        load([("f", native.to_json(instance, view).encode())]),
        native.from_object(json.loads(native.to_json(instance, view))),
        share.decode(share.encode(instance, view)),
    ):
        assert (loaded.instance, loaded.view, loaded.report()) == (instance, view, "")
    table = load([("f", to_csv(instance).encode())])
    assert (table.instance.fingerprint, table.report()) == (instance.fingerprint, "")


@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_id_round_trips_alone(name):
    assert load([("f", to_csv(named([name])).encode())]).instance.ids == (name,)


def test_no_id_becomes_a_formula_or_a_number():
    cells = [row["id"] for row in csv.DictReader(io.StringIO(to_csv(named([*AWKWARD, "12"])), newline=""))]
    assert not any(cell.startswith(("=", "+", "-", "@", "\t", "\r")) for cell in cells)
    assert [cell for cell in cells if re.fullmatch(r"[\d.e/]+", cell)] == ["12"]
    assert {"Þórshöfn", "NA", "<b>a</b>", "50% & up"} <= set(cells)


def test_csv_refuses_a_table_of_distances():
    with pytest.raises(InputError, match="JSON"):
        to_csv(Instance([0], [1], metric=distance_table([[0, 1], [1, 0]], dimension=1, packing=1)))


def test_a_hand_written_file_reports_typing_slips_and_unusable_links():
    links = [{"sender": [0, 0], "receiver": [3, 4], "wieght": 2}, {"sender": [1, 1], "receiver": [1, 1]}]
    loaded = native.from_object(
        {"format": "sinrlab", "version": 1, "settings": {"beta": "10 dB"}, "links": links}
    )
    assert (loaded.instance.ids, loaded.instance.settings.beta) == (("0",), 10)
    assert "'wieght'" in loaded.report() and "1 link (zero length)" in loaded.report()


def test_a_link_is_url_safe_repeatable_and_short():
    drawn = generate("uniform", 50)
    drawn = drawn.replace(senders=drawn.senders.round(2), receivers=drawn.receivers.round(2))
    token = share.encode(drawn, {"zoom": 2})
    assert re.fullmatch(r"1\.[A-Za-z0-9_-]{1,1100}", token)
    assert token == share.encode(drawn.take(range(50)), {"zoom": 2})


def test_a_cut_off_damaged_or_newer_link_says_so():
    token = share.encode(generate("uniform", 3))
    for size in range(len(token)):
        with pytest.raises(InputError, match="cut off"):
            share.decode(token[:size])
    with pytest.raises(InputError, match="damaged"):
        share.decode(token[:-3] + ("A" if token[-3] != "A" else "B") + token[-2:])
    with pytest.raises(InputError, match="version 99 is newer"):
        share.decode("99" + token[1:])


@pytest.mark.parametrize("view", [{"zoom": float("nan")}, {"set": {1}}, [1]])
def test_a_view_that_is_not_json_is_refused(view):
    for save in (share.encode, native.to_json):
        with pytest.raises(InputError, match="The view"):
            save(Instance(), view)


@pytest.mark.parametrize("kind", ["svg", "pdf", "png"])
def test_a_figure_carries_its_scene_and_stays_valid(kind):
    figure = Figure(figsize=(1, 1))
    figure.text(0, 0.5, "<sinrlab-scene>x")
    figure.savefig(out := io.BytesIO(), format=kind)
    plain, scene = out.getvalue(), generate("uniform", 40)
    with pytest.raises(InputError, match="carries no scene"):
        load([("figure", plain)])
    data = embedded.embed(embedded.embed(plain, share.encode(Instance())), share.encode(scene, {"zoom": 2}))
    loaded = load([("figure", data)])
    assert (loaded.instance, loaded.view) == (scene, {"zoom": 2})
    if kind == "svg":
        assert ElementTree.fromstring(data).tag.endswith("svg")
    elif kind == "pdf":
        assert "sinrlab" in pypdf.PdfReader(io.BytesIO(data), strict=True).pages[0].extract_text()
        assert data[int(data.split()[-2]) :].startswith(b"xref")
    else:
        Image.open(io.BytesIO(data)).verify()
        assert Image.open(io.BytesIO(data)).tobytes() == Image.open(io.BytesIO(plain)).tobytes()


def test_write_goes_by_the_extension(tmp_path):
    instance = generate("clusters", 5)
    for name in ("a.JSON", "a.csv"):
        write(instance, tmp_path / name)
    assert read(tmp_path / "a.JSON") == instance
    assert read(tmp_path / "a.csv").fingerprint == instance.fingerprint
    with pytest.raises(InputError, match=r"\.json or \.csv"):
        write(instance, tmp_path / "a.txt")


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    path = tmp_path / "a"
    path.write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match="No space left"):
        write_atomically(path, b"new")
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], b"old")
    for impossible in (tmp_path, tmp_path / "absent/a"):
        with pytest.raises(InputError, match="Cannot write"):
            write_atomically(impossible, b"")


def test_writing_keeps_permissions_and_symbolic_links(tmp_path):
    usual, new, link = (tmp_path / name for name in ("usual", "new", "link"))
    usual.write_bytes(b"")
    write_atomically(new, b"1")
    assert new.stat().st_mode == usual.stat().st_mode
    new.chmod(0o600)
    link.symlink_to(new)
    write_atomically(link, b"2")
    assert (link.is_symlink(), new.read_bytes(), new.stat().st_mode & 0o777) == (True, b"2", 0o600)
