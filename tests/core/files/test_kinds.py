"""The table of formats drives reading and writing, and the reader says what kind of file it has."""

import dataclasses
import gzip

import pytest

from sinrlab import InputError, Instance, solve
from sinrlab.files import reader, writer
from sinrlab.files.formats.registry import FORMATS, Format
from sinrlab.files.loaded import Ambiguous, LessonFile, Loaded
from sinrlab.files.schedules import schedule_csv, schedule_json
from sinrlab.files.supplied import Supplied

LINKS = Instance([(0, 0)], [(3, 4)], ids=["a"])


def test_one_row_adds_a_format(monkeypatch, tmp_path):
    packed = Format(
        "gzip",
        lambda source: source.data.startswith(b"\x1f\x8b"),
        lambda source: dataclasses.replace(source, data=gzip.decompress(source.data)),
    )
    ids = Format("ids", lambda _: False, write=lambda links: " ".join(links.ids), suffixes=(".ids",))
    for module in (reader, writer):
        monkeypatch.setattr(module, "FORMATS", (packed, ids, *FORMATS))
    loaded = reader.load([("f", gzip.compress(b"sx,sy,rx,ry\n0,0,3,4\n"))])
    assert loaded.instance.receivers.tolist() == [[3, 4]]
    writer.write(LINKS, tmp_path / "f.ids")
    assert (tmp_path / "f.ids").read_text() == "a"


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("id,sx,sy,rx,ry,slot\na,0,0,3,4,1\n", Loaded),
        ("link,slot\na,1\n", Supplied),
        ("id,colour\na,1\n", Supplied),
        ("a,slot 1\nb,slot 2\n", Supplied),
        ('[{"link": "a", "slot": 1}]', Supplied),
        ('[{"links": ["a"]}]', Supplied),
        ('{"slot 1": ["a"]}', Supplied),
        ('title = "t"\n[[steps]]\ntext = "A slot"\n', LessonFile),
    ],
)
def test_the_kind_comes_from_the_content(text, kind):
    assert type(reader.load_any([("f", text.encode())])) is kind


@pytest.mark.parametrize("text", [schedule_csv, schedule_json])
def test_our_own_results_are_schedules(text):
    assert reader.load_any([("f", text(solve(LINKS)).encode("utf-16"))]).slots == [["a"]]


@pytest.mark.parametrize(
    ("text", "error", "cause"),
    [
        ("id,sx,sy,rx,ry,slot\na,0,0,3,oops,1\n", InputError, "oops"),
        ("id,x,y,slot\na,0,0,1\nb,1,1,2\n", Ambiguous, "connect"),
        ("id,e,f,g,h,time\na,0,0,3,4,1\n", Ambiguous, "sx=2,sy=3,rx=4,ry=5"),
        ("link,slot,power\na,1,-3\n", InputError, "not positive"),
    ],
)
def test_a_faulty_file_gets_the_message_of_its_own_kind(text, error, cause):
    with pytest.raises(error, match=cause):
        reader.load_any([("f", text.encode())])
