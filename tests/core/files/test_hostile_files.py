"""Limits refuse before memory is spent, and damaged input raises nothing but InputError."""

import base64
import io
import json
import os
import random
import re
import struct
import tracemalloc
import zipfile
import zlib
from pathlib import Path

import numpy as np
import openpyxl
import pytest

from sinrlab import InputError, limits
from sinrlab.files import share
from sinrlab.files.formats import native
from sinrlab.files.loaded import Loaded
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import load, read
from sinrlab.files.supplied import read_schedule

HERE = Path(__file__).parent
ROUNDS = int(os.environ.get("SINRLAB_FUZZ_ROUNDS", "100"))
NATIVE = b'{"format": "sinrlab", "version": 1, "links": ['
SHEET = "xl/worksheets/sheet1.xml"
ROW = b'<row><c t="n"><v>1</v></c></row>'


def token(payload):
    return "1." + base64.urlsafe_b64encode(zlib.compress(payload, 1)).decode()


def workbook(change=lambda part, content: content):
    book = openpyxl.Workbook()
    for row in (["id", "sx", "sy", "rx", "ry"], ["a", 0, 0, 3, 4.5], ["b", 1, 1, 2, 2]):
        book.active.append(row)
    book.save(saved := io.BytesIO())
    with zipfile.ZipFile(saved) as old, zipfile.ZipFile(out := io.BytesIO(), "w") as new:
        for part in old.namelist():
            content = re.sub(rb"\d{4}-\d\d-\d\dT[\d:]{8}", b"2020-01-01T00:00:00", old.read(part))
            new.writestr(zipfile.ZipInfo(part), change(part, content), zipfile.ZIP_DEFLATED, 1)
    return out.getvalue()


def sheet_with(extra):
    return workbook(lambda _, content: content.replace(b"</sheetData>", extra + b"</sheetData>"))


def understated_bomb():
    data = bytearray(sheet_with(b" " * limits.DECOMPRESSED_BYTES))
    struct.pack_into("<I", data, data.rindex(SHEET.encode()) - 22, 1000)
    return bytes(data)


def npy_header(shape):
    np.lib.format.write_array_header_1_0(
        out := io.BytesIO(), {"descr": "<f8", "fortran_order": False, "shape": shape}
    )
    return out.getvalue()


PAST_A_LIMIT = {
    "file size": lambda: bytes(limits.FILE_BYTES + 1),
    "rows": lambda: b"sx,sy,rx,ry\n" + b"0,0,1,1\n" * (limits.LINKS + 1),
    "lines": lambda: b"\n" * (limits.LINES + 1),
    "line length": lambda: b"," * 5_000_000,
    "open quote": lambda: b'sx,sy,rx,ry\n"' + b"0,0,1,1\n" * 200_000,
    "columns": lambda: b"1," * (limits.COLUMNS + 1),
    "cells": lambda: b"sx,sy,rx,ry\n" + (b"0,0,1,1" + b"," * 500 + b"\n") * 10_001,
    "demand": lambda: b"sx,sy,rx,ry,demand\n0,0,1,1,1e9\n",
    "total demand": lambda: b"sx,sy,rx,ry,demand\n" + b"0,0,1,1,10000\n" * 26,
    "exponent": lambda: b"sx,rx\n0,2^999999999\n",
    "exact links": lambda: b"sx,rx\n" + b"0,2^500000\n" * 5_000,
    "json links": lambda: NATIVE + b'{"sender": [0, 0], "receiver": [1, 1]},' * (limits.LINKS + 1),
    "json nesting": lambda: b"[" * 1_000_000,
    "json containers": lambda: b"[[[" + b"[]," * limits.CONTAINERS,
    "json values": lambda: b"[" + b"0," * (limits.CELLS + 1),
    "json records": lambda: b'{"links": [' + b'{"from": 1, "to": 2},' * (limits.LINKS + 1),
    "table nodes": lambda: b'{"metric": {"distances": [' + (b"[" + b"1," * 2000 + b"1],") * 2001,
    "xml nesting": lambda: b"<graphml>" + b"<a>" * 1_000_000,
    "xml edges": lambda: b"<graphml>" + b'<edge source="a" target="b"/>' * (limits.LINKS + 1),
    "npy rows": lambda: npy_header((10**12, 4)),
    "npy header": lambda: b"\x93NUMPY\2\0\xff\xff\xff\x7f",
    "xlsx size": lambda: sheet_with(b" " * limits.DECOMPRESSED_BYTES),
    "xlsx size understated": understated_bomb,
    "xlsx rows": lambda: sheet_with(ROW * (limits.LINKS - 1)),
    "xlsx cells in a row": lambda: sheet_with(b"<row>" + b"<c/>" * 1_000_000 + b"</row>"),
    "xlsx nesting": lambda: sheet_with(b"<a>" * 1_000_000),
    "token size": lambda: token(b"{}" + bytes(limits.DECOMPRESSED_BYTES)),
    "token links": lambda: token(b'{"count": 1000000000}\0'),
    "token nesting": lambda: token(b'{"view":' + b"[" * 1_000_000),
    "token values": lambda: token(b"[" + b"0," * 45_000_000),
}


@pytest.mark.parametrize("limit", PAST_A_LIMIT)
def test_past_a_limit_is_refused_in_little_memory(limit):
    data = PAST_A_LIMIT[limit]()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit"):
            share.decode(data) if isinstance(data, str) else load([("f", data)])
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < 3 * min(len(data), 10_000_000) + 15_000_000


def test_a_sheet_is_not_followed_to_a_far_row(monkeypatch):
    monkeypatch.setattr(limits, "LINES", 1000)
    with pytest.raises(InputError, match="more rows than the limit"):
        load([("f", sheet_with(ROW.replace(b"<row", b'<row r="2000000000"')))])


def test_a_large_file_on_disk_is_not_read(tmp_path):
    with (tmp_path / "f").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    with pytest.raises(InputError, match="larger than the limit"):
        read(tmp_path / "f")


def test_brackets_in_text_are_not_nesting():
    link = {"id": '\\"' + "[" * 100 + "\\", "sender": [0, 0], "receiver": [1, 1]}
    data = NATIVE + json.dumps(link).encode() + b"]}"
    assert load([("f", data)]).instance.ids == (link["id"],)


def test_no_file_makes_the_reader_open_another(tmp_path):
    (other := tmp_path / "other.csv").write_text("sx,sy,rx,ry\n0,0,1,1\n")
    entity = f'<!DOCTYPE graphml [<!ENTITY e SYSTEM "{other.as_uri()}">]>'.encode()
    for data, cause in (
        (entity + b"<graphml>&e;</graphml>", "entities"),
        (workbook(lambda part, content: entity + content if part == SHEET else content), "entities"),
        (str(other).encode(), "no table"),
    ):
        with pytest.raises(InputError, match=cause):
            load([(str(other), data)])


PIECES = [
    *(bytes([byte]) for byte in b",;\t\n\r \"'#.-0[]{}<>\0\xff"),
    *(
        b"NaN",
        b"1e999",
        b"1e308",
        b"-1e300",
        b"null",
        b"9" * 400,
        b"2^99",
        b"\\ud800",
        b"\xc2\xb2",
        b"x",
        b"1,000",
    ),
]
VALUES = [
    None,
    True,
    -1,
    0,
    0.5,
    1e308,
    10**400,
    float("nan"),
    "",
    "x",
    "\ud800",
    "2^2000",
    "line",
    [],
    {},
    [[]],
    [1, 2],
]


def mutated(data, rng):
    for _ in range(rng.choice((1, 1, 2, 4))):
        at, start = rng.randrange(len(data) + 1), rng.randrange(len(data) + 1)
        piece = rng.choice(
            [b"", rng.choice(PIECES), rng.choice(PIECES), data[start : start + 20], rng.randbytes(1)]
        )
        data = (
            data[:at]
            if rng.random() < 0.05
            else data[:at] + piece + data[at + rng.choice((0, 1, 1, 3, 12)) :]
        )
    return data


def reshaped(value, rng):
    """The JSON value with one part replaced or removed."""
    if not isinstance(value, dict | list) or not value or rng.random() < 0.1:
        return rng.choice(VALUES)
    value = value.copy()
    key = rng.choice(list(value) if isinstance(value, dict) else range(len(value)))
    value[key] = reshaped(value[key], rng)
    if rng.random() < 0.1:
        del value[key]
    return value


def damaged(data, rng):
    if data.startswith(b"PK") and rng.random() < 0.7:
        return workbook(lambda part, content: mutated(content, rng) if part == SHEET else content)
    if data.startswith(b"{") and rng.random() < 0.6:
        return json.dumps(reshaped(json.loads(data), rng)).encode()
    return mutated(data, rng)


def survives(attempt):
    """Whether the input was accepted. What is accepted must save and reopen; a message must be printable."""
    try:
        loaded = attempt()
    except InputError as error:
        assert 0 < len(str(error).encode()) < 2000
        return False
    if isinstance(loaded, Loaded):
        loaded.report().encode()
        assert (
            load([("f", native.to_json(loaded.instance, loaded.view).encode())]).instance == loaded.instance
        )
    return True


SAMPLES = {
    path.name: path.read_bytes()
    for folder in ("good", "version_1")
    for path in sorted((HERE / folder).iterdir())
}
TOKENS = [SAMPLES.pop(name).decode() for name in list(SAMPLES) if name.endswith(".token")]
SAMPLES |= {"xlsx": workbook(), "npy": npy_header((2, 4)) + np.arange(8.0).tobytes()}
PARTNERS = {"nodes.csv": "edges.csv", "edges.csv": "nodes.csv"}


@pytest.mark.parametrize("name", SAMPLES)
def test_damaged_files(name):
    rng = random.Random(name)
    partner = [("g", SAMPLES[PARTNERS[name]])] if name in PARTNERS else []

    def attempt():
        options = rng.choice(
            [{}, {}, {}, {"decimal": ","}, {"header": 2}, {"coordinates": "latlon"}, {"columns": "sx=2,x=3"}]
        )
        connect = rng.choice(["nearest", "tree", "pairs"])
        return load([("f", damaged(SAMPLES[name], rng)), *partner], ReadOptions(connect=connect, **options))

    assert {survives(attempt) for _ in range(ROUNDS)} == {True, False}


@pytest.mark.parametrize("good", TOKENS, ids=range(len(TOKENS)))
def test_damaged_links(good):
    rng = random.Random(good)
    head, _, body = zlib.decompress(base64.urlsafe_b64decode(good.strip()[2:] + "==")).partition(b"\0")

    def attempt():
        at = rng.randrange(len(body))
        choices = [
            mutated(good.encode(), rng).decode("latin-1"),
            token(damaged(head, rng) + b"\0" + body),
            token(head + b"\0" + body[:at] + rng.randbytes(1) + body[at + 1 :]),
        ]
        return share.decode(rng.choice(choices))

    assert {survives(attempt) for _ in range(3 * ROUNDS)} == {True, False}


@pytest.mark.parametrize(
    "good",
    [
        b"link,slot,power\na,1,2.5\nb,2,1\n",
        b'{"slots": [{"links": ["a", 1], "power_db": [0, -3]}]}',
        b'{"a": 1, "b": [2, 3]}',
    ],
)
def test_damaged_schedules(good):
    rng = random.Random(good)
    outcomes = {survives(lambda: read_schedule("f", damaged(good, rng))) for _ in range(3 * ROUNDS)}
    assert outcomes == {True, False}
