"""Tables as people save them give the same links as the clean file, or a question."""

import io
import pickle
from pathlib import Path

import openpyxl
import pytest

from sinrlab import InputError
from sinrlab.files.loaded import Ambiguous
from sinrlab.files.options import ReadOptions
from sinrlab.files.reader import load, load_paths, read

HERE = Path(__file__).parent
CLEAN = (HERE / "good/links.csv").read_text(encoding="utf-8")
BODY = CLEAN.partition("\n")[2]
LINKS = [
    ["a", 0, 0, 3, 4, 1, 1],
    ["Þórshöfn", -12.5, 1250.25, -10, 1240.5, 2.5, 3],
    ["c 3", 100.125, -7, 1000, 0.001, 10, 1],
    ["007", 2500, 40, 2530.75, 44, 0.5, 2],
]
HEADER = ["id", "sx", "sy", "rx", "ry", "weight", "demand"]


def opened(data, **options):
    return load([("f", data.encode() if isinstance(data, str) else data)], ReadOptions(**options))


def rows(loaded):
    links = loaded.instance
    return [
        [links.ids[i], *links.senders[i], *links.receivers[i], links.weights[i], links.demands[i]]
        for i in range(len(links))
    ]


def ends(loaded):
    return [row[1:-2] for row in rows(loaded)]


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, content in sheets.items():
        sheet = book.create_sheet(title)
        for row in content:
            sheet.append(row)
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def each_line(change):
    return "".join(change(line) + "\n" for line in CLEAN.splitlines())


EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
SAME = {
    "tabs": (HERE / "good/links.tsv").read_bytes(),
    "spaces": (HERE / "good/links.txt").read_bytes(),
    **{codec: CLEAN.encode(codec) for codec in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")},
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "doubled cr": CLEAN.replace("\n", "\r\r\n"),
    "no final newline": CLEAN.rstrip(),
    "dos end mark": CLEAN + "\x1a",
    "decimal commas": EUROPEAN,
    "decimal commas and tabs": EUROPEAN.replace(";", "\t"),
    "decimal commas and spaces": EUROPEAN.replace("c 3", '"c 3"').replace(";", " "),
    "quoted decimal commas": "".join(
        '"' + line.replace(";", '","') + '"\n' for line in EUROPEAN.splitlines()
    ),
    "thousands": CLEAN.replace("1250.25", '"1,250.25"'),
    "thousands with points": EUROPEAN.replace("1250,25", "1.250,25"),
    "thousands with spaces": EUROPEAN.replace("1250,25", "1\u202f250,25"),
    "typographic minus": CLEAN.replace("-", "−"),
    "excel hint": "sep=;\n" + EUROPEAN,
    "title rows": "Links from A to B\nyear,2024\n\n" + CLEAN,
    "bracketed title": "[Survey]\n" + CLEAN,
    "comments": '# say "hi, you\n% more\n' + CLEAN.replace("c 3", "# 9,0,0,1,1,1,1\n// x\nc 3"),
    "long preamble": "# note\n" * 500 + CLEAN,
    "quoted comment": CLEAN + '"# one, two",,,,,,\n',
    "remark": CLEAN.replace("2.5,3", "2.5,3 # busy"),
    "empty rows": each_line(lambda line: line + "\n,,,,,,\n  "),
    "trailing delimiter": each_line(lambda line: line + ","),
    "padded": CLEAN.replace(",", " , "),
    "joined files": CLEAN.replace("c 3", ",".join(HEADER) + "\nc 3"),
    "missing ones": CLEAN.replace("3,4,1,1", "3,4").replace("10,1\n", "10,\n"),
    "reversed columns": each_line(lambda line: ",".join(line.split(",")[::-1])),
    "markdown": "```\n"
    + each_line(lambda line: f"|{line}|".replace(",", " | ")).replace("\n", "\n|---|\n", 1)
    + "```",
    "header in a comment": "# id sx sy rx ry weight demand\n" + BODY,
    "upper case": "ID,SX,SY,RX,RY,Weight,DEMAND\n" + BODY,
    "numbered": "link,x1,y1,x2,y2,w,demand\n" + BODY,
    "numbered from zero": "name,x0,y0,x1,y1,w,demand\n" + BODY,
    "tx and rx": "link_id,tx_x,tx_y,rx_x,rx_y,weight,demand\n" + BODY,
    "t and r": "id,tx,ty,rx,ry,weight,demand\n" + BODY,
    "s and t": "id,sx,sy,tx,ty,weight,demand\n" + BODY,
    "words and units": "Link ID,Sender X (m),Sender Y (m),receiver_x_m,receiver_y_m,weight,demand\n" + BODY,
    "header on two rows": "id,Sender,,Receiver,,weight,demand\n,x,y,x,y,,\n" + BODY,
    "xlsx": workbook(links=[["Survey"], [], HEADER, *LINKS, ["# end"]]),
    "xlsx with text numbers": workbook(links=[line.split(";") for line in EUROPEAN.splitlines()]),
}


@pytest.mark.parametrize("form", SAME)
def test_the_same_links_and_nothing_to_report(form):
    loaded = opened(SAME[form])
    assert rows(loaded) == LINKS
    assert loaded.report() == ""


@pytest.mark.parametrize(
    ("data", "said"),
    [
        (CLEAN.encode("cp1252"), "Windows-1252"),
        (CLEAN.encode() + b"# \xff\n", "read as UTF-8"),
        (BODY, "read as id, sx, sy, rx, ry, weight, demand"),
        ("My links\n" + BODY, "as a title"),
        (each_line(lambda line: line + ",colour"), "ignored the column 'colour'"),
        (CLEAN + "Total,2587.625,1283.25,3523.75,1288.501,14,7\n", "row of totals"),
        (",".join(HEADER) + "\n,m,m,m,m,-,-\n" + BODY, "row of units"),
        (CLEAN.replace("2.5,3", "2.5,3,,check this"), "line 3: ignored cells to the right"),
        (EUROPEAN.replace("2500", "2.500"), "'2.500' was read as thousands"),
        (workbook(about=[["Made in spring"]], links=[HEADER, *LINKS]), "ignored sheets"),
    ],
)
def test_the_same_links_with_the_assumption_stated(data, said):
    loaded = opened(data)
    assert rows(loaded) == LINKS
    assert said in loaded.report()


def test_a_code_page_can_be_named():
    loaded = opened("id,sx,sy,rx,ry\nЛиния,0,0,3,4\n".encode("cp1251"), encoding="cp1251")
    assert (loaded.instance.ids, loaded.notes) == (("Линия",), ())


@pytest.mark.parametrize(
    "text",
    ["0 0 3 4", "0,0,3,4\n", "0\t\t0\t3 4\n",
     "x1 (m) y1 (m) x2 (m) y2 (m)\n0 0 3 4\n", "0e0 0. +3 .4e1 # one",
     "Sender X  Sender Y  Receiver X  Receiver Y\n0  0  3  4\n", "# sx,sy,rx,ry\n0,0,3,4\n#5,5,6,6\n"],
)  # fmt: skip
def test_ids_count_from_zero_and_amounts_default_to_one(text):
    assert rows(opened(text)) == [["0", 0, 0, 3, 4, 1, 1]]


def test_rows_without_a_header_may_have_spaced_ids_and_empty_last_cells():
    loaded = opened("a 1 2,0,0,3,4,\nb 3 4,1,1,2,2,5\nc 5 6,0,1,3,4,\nd 7 8,1,0,3,4,\n")
    assert rows(loaded)[:2] == [["a 1 2", 0, 0, 3, 4, 1, 1], ["b 3 4", 1, 1, 2, 2, 5, 1]]


def test_the_columns_choose_the_metric():
    assert opened("sx,rx\n0,5\n").instance.metric.name == "line"
    space = opened("sx,sy,rx,ry,sz,rz\n1,2,4,5,3,6\n")
    assert (space.instance.metric.name, ends(space)) == ("space", [[1, 2, 3, 4, 5, 6]])
    assert opened(CLEAN, metric="linf").instance.metric.name == "linf"
    with pytest.raises(InputError, match="needs 3 coordinates"):
        opened(CLEAN, metric="space")


QUESTIONS = [
    ("sx;sy;rx;ry\n1,250;0;3;4\n", "decimal", {",": [[1.25, 0, 3, 4]], ".": [[1250, 0, 3, 4]]}),
    ("sx;sy;rx;ry\n1.250;0;3;4\n", "decimal", {".": [[1.25, 0, 3, 4]], ",": [[1250, 0, 3, 4]]}),
    ("p,q,u,k\n1,2,3,4\n", "columns", {"sx=q,sy=P,rx=4,ry=u": [[2, 1, 4, 3]]}),
    ("sx,sy,rx,other\n1,2,3,4\n", "columns", {"ry=other": [[1, 2, 3, 4]], "sy=": [[1, 3]]}),
    ("sx,high,rx,low\n1,2,3,4\n", "columns", {"sx=sx,rx=rx": [[1, 3]]}),
    ("sx,sy,rx,ry,x1\n1,2,3,4,5\n", "columns", {"sx=x1": [[5, 2, 3, 4]]}),
    ("9,1,2,3,4\n7,5,6,7,8\n", "columns", {"sx=2,sy=3,rx=4,ry=5": [[1, 2, 3, 4], [5, 6, 7, 8]]}),
    ("0,1,2,3\n1.5,2.0,3.0,4.0\n", "header", {"none": [[0, 1, 2, 3], [1.5, 2, 3, 4]]}),
    (
        "id,sx,sy,rx,ry\n#1,0,0,3,4\nb,1,1,2,2\n",
        "comments",
        {"keep": [[0, 0, 3, 4], [1, 1, 2, 2]], "skip": [[1, 1, 2, 2]]},
    ),
    ("x,y\n0,0\n3,4\n", "connect", {"pairs": [[0, 0, 3, 4]]}),
    ("sx,sy,rx,ry,lat1,lon1,lat2,lon2\n0,0,3,4,1,1,2,2\n", "coordinates", {"plane": [[0, 0, 3, 4]]}),
    (
        workbook(one=[HEADER, LINKS[0]], two=[HEADER, LINKS[3]]),
        "sheet",
        {"ONE": [[0, 0, 3, 4]], "2": [[2500, 40, 2530.75, 44]]},
    ),
]


@pytest.mark.parametrize(("data", "option", "answers"), QUESTIONS, ids=[entry[1] for entry in QUESTIONS])
def test_a_doubt_is_a_question_that_its_option_settles(data, option, answers):
    with pytest.raises(Ambiguous, match=f"the option {option}") as asked:
        opened(data)
    assert asked.value.option == option
    for answer, expected in answers.items():
        assert option in ("columns", "sheet") or answer in asked.value.choices
        assert ends(opened(data, **{option: answer})) == expected


def test_numbered_labels_can_be_named_as_the_header():
    assert ends(opened("0,1,2,3\n1.5,2.0,3.0,4.0\n", header=1, columns="sx=0,sy=1,rx=2,ry=3")) == [
        [1.5, 2, 3, 4]
    ]


def test_a_question_carries_a_preview_and_survives_pickling():
    with pytest.raises(Ambiguous) as asked:
        opened("A survey\np;q;r;s\n1;2;3;4\n5;6;7;8\n")
    question = pickle.loads(pickle.dumps(asked.value))
    assert question.header == ("p", "q", "r", "s")
    assert question.preview == (("1", "2", "3", "4"), ("5", "6", "7", "8"))
    assert {"sx", "ry", "weight"} <= set(question.choices)


def test_unusable_links_are_left_out_counted_and_listed(tmp_path):
    path = tmp_path / "f.csv"
    path.write_text("sx,sy,rx,ry\n1,1,1,1\n0,0,3,4\n,,2,2\n5,5,5,5\n")
    assert [(entry.link, entry.place[-6:], entry.reason) for entry in load_paths([path]).left_out] == [
        ("0", "line 2", "zero length"),
        ("2", "line 4", "unplaced end"),
        ("3", "line 5", "zero length"),
    ]
    with pytest.warns(UserWarning, match=r"2 links \(zero length\): 0, 3"):
        assert read(path).ids == ("1",)


BAD = {
    "text_in_number_column.csv": "line 3, column sy: 'north' is not a number",
    "nan.csv": "line 3, column rx: NaN",
    "infinite.csv": "line 2, column ry: '1e999' is not a finite number",
    "repeated_id.csv": "line 4: the id 'a' is repeated from .*line 2",
    "cut_off.csv": "line 3: .*cut off",
    "open_quote.csv": "line 3: a quote is never closed",
    "short_row.csv": "line 2: the row has 4 cells, not 5",
    "unquoted_decimal_comma.csv": "line 3: there are 6 cells.*decimal comma",
    "mixed_decimal_marks.csv": "line 2.*decimal point.*line 3.*decimal comma",
    "negative_weight.csv": "line 2: the weight is -1",
    "fractional_demand.csv": "line 2: the demand is 1.5",
    "only_zero_length.csv": "no link can be used.*zero length",
    "mixed_units.csv": "mix units",
    "swapped_degrees.csv": "line 2: -122.4 is not a latitude",
    "links_without_nodes.csv": "together with the table of nodes",
    "empty.csv": "nothing in it",
    "newer_version.json": "version 99 is newer",
    "cut_off.json": "line 2.*cut off",
    "unknown_algorithm.json": "Unknown algorithm 'magic'",
    "unknown_setting.json": "Unknown setting 'alfa'",
    "nan.json": r"links\[0\]: the sender holds NaN",
    "repeated_key.json": "'links' appears twice",
    "missing_format.json": 'needs "format"',
    "one_position.geojson": "at least two positions",
    "cut_off.graphml": r"line \d+: .*cut off",
    "no_positions.graphml": "no positions",
    "entities.graphml": "entities",
    "no_scene.svg": "carries no scene",
}


@pytest.mark.parametrize("path", sorted((HERE / "bad").iterdir()), ids=lambda path: path.name)
def test_a_bad_file_gets_its_place_and_cause(path):
    with pytest.raises(InputError, match=f"{path.name}.*{BAD[path.name]}"):
        load_paths([path])


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        ("#DIV/0!,0,3,4\n1,1,2,2\n", "line 1, column 1: '#DIV/0!'"),
        ("sx,sy,rx,ry\n1_0,0,3,4\n", "not a number"),
        ("sx sy rx ry weight\n0 0 3 4\n1 1 2 2 5\n", "line 2: the row has 4 cells"),
        ("1,1,2,2\nsx,sy,rx,ry\n0,0,3,4\n", "numbers stand above the header"),
        (CLEAN.encode("utf-16")[:-1], "cut off"),
        (workbook(links=[HEADER, *LINKS])[:-40], "damaged or cut off"),
        (workbook(links=[HEADER, ["a", 0, True, 3, 4]]), "row 2, column sy: 'True'"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "old or password-protected Excel"),
        (bytes(range(256)), "not a format that sinrlab reads"),
        ("Dear all,\nsee you on Monday\n", "not a format that sinrlab reads"),
    ],
    ids=range(10),
)
def test_other_faults_name_their_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        opened(data)


@pytest.mark.parametrize(
    "options",
    [
        {"decimal": ";"},
        {"encoding": "rot13"},
        {"layout": -1},
        {"columns": "sx"},
        {"columns": "size=1"},
        {"shet": 1},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(InputError, match=r"option|encoding|role"):
        read(HERE / "good/links.csv", **options)


def test_a_missing_file_is_an_input_error(tmp_path):
    for path in (tmp_path / "absent.csv", tmp_path):
        with pytest.raises(InputError, match="Cannot read"):
            read(path)
