"""Labels, distances and circles: what they say, where they stand, and how they are edited and saved."""

import json
import math
import re
import shutil
import subprocess
from itertools import combinations

import numpy as np
import pytest
import shapely
from typer.testing import CliRunner

import sinrlab
from page import Page
from scenes import SCREEN, drawn, marks
from sinrlab import InputError, Instance, solve
from sinrlab.files import share
from sinrlab_explorer import figure
from sinrlab_explorer.cli import app
from sinrlab_explorer.document import editing
from sinrlab_explorer.figures.page import PRESETS
from sinrlab_explorer.figures.renderers.to_plotly import markup
from sinrlab_explorer.figures.renderers.to_svg import svg_pieces
from sinrlab_explorer.figures.scene import Callouts, Lines, MathText
from sinrlab_explorer.figures.sheet import compose
from sinrlab_explorer.figures.snippet import python_for
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.text.mathematics import runs
from sinrlab_explorer.lessons import drafting
from sinrlab_explorer.lessons.reading import parse_lesson

# Both cross distances are √1000 = 31.6, and the senders are √1700 = 41.2 apart.
LINKS = {"v": (0, 0, 10, 0), "w": (40, 10, 30, 10)}
D_WV = {"kind": "distance", "from": "s:w", "to": "r:v", "text": "$d_{wv}$ = {value}"}


def solved(links=LINKS, metric="euclidean", **settings):
    ends, half = list(links.values()), len(next(iter(links.values()))) // 2
    instance = Instance([end[:half] for end in ends], [end[half:] for end in ends], ids=links, metric=metric)
    return solve(instance, **{"algorithm": "first-fit", "beta": 2} | settings)


def label(text, at="s:v", **more):
    return {"kind": "label", "at": at, "text": text, **more}


def said(panel):
    """The annotations' texts as they read, without spaces."""
    texts = [one.text for mark in marks(panel, Callouts) for one in mark.callouts]
    return ["".join("".join(run.text for run in runs(text)).split()) for text in texts]


def dashed(panel):
    paths = [path for mark in marks(panel, Lines, dash="dash", colour=LIGHT.text) for path in mark.paths]
    return {frozenset(map(tuple, path.tolist())) for path in paths}


@pytest.mark.parametrize(("metric", "value"), [("euclidean", "31.6"), ("l1", "40"), ("linf", "30")])
def test_distances_and_circles_are_measured_in_the_links_metric(metric, value):
    circle = {"kind": "circle", "at": "r:v", "through": "s:w", "text": "$r = {value}$"}
    annotations = [D_WV, circle, label("{value}", "link:w")]
    _, panel = drawn(solved(metric=metric), annotations=annotations, unit="m")
    assert said(panel) == [f"dwv={value}m", f"r={value}", "10m"]
    assert dashed(panel) == {frozenset([(40, 10), (10, 0)])}
    ring, norm = panel.annotations[1].outline, {"euclidean": 2, "l1": 1, "linf": math.inf}[metric]
    assert np.linalg.norm(ring - (10, 0), norm, axis=1) == pytest.approx(float(value), abs=0.03)
    assert (ring > panel.window[::2]).all() and (ring < panel.window[1::2]).all()


@pytest.mark.parametrize("name", ["plane", "around"])
def test_on_the_line_distances_are_exact_whatever_the_scale(name):
    result = solved({"v": (0, 1), "w": (2**2000, 2**2000 + 2**1999), "u": (2**2000 - 5, 8)}, "line")
    short = {"kind": "distance", "from": "s:u", "to": "s:w"}
    circle = {"kind": "circle", "at": "r:v", "through": "s:w", "text": "ball"}
    _, panel = drawn(result, name, annotations=[D_WV, short, circle])
    assert said(panel) == ["dwv=22000", "5", "ball"]  # 2 with the superscript 2000
    assert panel.annotations[2].outline[:, 0].max() == pytest.approx(panel.handles.tails[1, 0])


def test_in_the_view_around_annotations_meet_the_links_and_a_circle_is_a_ring():
    circle = {"kind": "circle", "at": "r:v", "radius": 10}
    annotations = [D_WV, circle, label("here", [40, 10])]
    _, panel = drawn(solved(), "around", annotations=annotations, selection=["v"])
    (distance, ring, fixed), (s_v, s_w) = panel.annotations, panel.handles.tails
    assert said(panel) == ["dwv=31.6", "here"]
    assert distance.outline[[0, -1]] == pytest.approx(np.array([s_w, (0, 0)]))
    assert np.hypot(*ring.outline.T) == pytest.approx(np.hypot(*s_v))
    assert fixed.anchors[0] == pytest.approx(s_w)


@pytest.mark.parametrize("page", [SCREEN, PRESETS["column"]], ids=["screen", "column"])
def test_texts_keep_off_each_other_and_off_the_lines(page):
    crossing = {"v": (0, 0, 30, 0), "w": (0, 20, 30, 20)}  # d_wv and d_vw cross in their middles
    others = [D_WV | {"from": "s:v", "to": "r:w"}, label("first", "r:v"), label("second", "r:v")]
    scene, _ = drawn(solved(crossing), page=page, annotations=[D_WV, *others])
    boxes = compose(scene, page, LIGHT).panels[0].text_boxes
    shapes = [shapely.box(x0, y0, x1, y1) for x0, x1, y0, y1 in boxes.values()]
    lines = shapely.LineString([(0, 0), (30, 0), (0, 20), (30, 20), (0, 0)])
    assert len(shapes) == 4 and not any(box.intersects(lines) for box in shapes)
    assert all(a.intersection(b).area < 0.05 * a.area for a, b in combinations(shapes, 2))


def test_a_text_with_an_offset_stands_that_many_ems_from_its_anchor():
    scene, _ = drawn(solved(), page=SCREEN, annotations=[label("x", "r:v", offset=[2, -3])])
    placed = compose(scene, SCREEN, LIGHT).panels[0]
    middle = np.reshape(placed.text_boxes[0], (2, 2)).mean(axis=1)
    assert (middle - (10, 0)) * placed.per_unit == pytest.approx([2 * SCREEN.font, -3 * SCREEN.font])


def test_the_ends_of_the_selected_links_are_named_or_else_those_of_a_few_links():
    assert said(drawn(solved(), layers=["ends"], selection=["w"])[1]) == ["sw", "rw", "ℓw"]
    _, panel = drawn(solved(), layers=["ends"], annotations=[label("mine", "r:w")])
    places = [one.places[0][0] for one in marks(panel, Callouts)[0].callouts]
    expected = {"mine": (30, 10), "sv": (0, 0), "rv": (10, 0), "ℓv": (5, 0), "sw": (40, 10), "ℓw": (35, 10)}
    assert dict(zip(said(panel), places, strict=True)) == expected


@pytest.mark.parametrize(
    ("kind", "links", "settings", "texts", "lines"),
    [
        ("udg", LINKS, {"separation": 9}, ["d(sv,sw)=41.2"], [[(0, 0), (40, 10)]]),
        (
            "gq",
            LINKS,
            {"beta": 40},
            ["dvw=31.6", "dwv=31.6", "ℓv=10", "ℓw=10"],
            [[(0, 0), (30, 10)], [(40, 10), (10, 0)]],
        ),
        (
            "gq",
            LINKS,
            {"beta": 40, "bidirectional": True},
            ["d(rw,rv)=22.4", "ℓv=10", "ℓw=10"],
            [[(10, 0), (30, 10)]],
        ),
        # τ = 8 and Λ = 8, so M = 4 and the lengths 1 and 2⁸ share a class. Only w affects v by 1/τ or more.
        ("h", {"v": (1, 0, 0, 0), "w": (0, 3, 0, 259)}, {"power": "mean"}, ["dwv=3"], [[(0, 3), (0, 0)]]),
    ],
)
def test_a_selected_edge_shows_the_distances_that_caused_it(kind, links, settings, texts, lines):
    _, panel = drawn(solved(links, alpha=3, **settings), layers=[kind], edge=[kind, "v", "w"])
    assert said(panel) == texts and dashed(panel) == set(map(frozenset, lines))
    assert not marks(panel, Lines, colour=LIGHT.text, dash="solid")


def test_an_edge_that_is_gone_shows_nothing():
    assert not said(drawn(solved(alpha=3, beta=30), layers=["gq"], edge=["gq", "v", "w"])[1])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"$\ell_v^2$", "<i>ℓ</i><sub><i>v</i></sub><sup>2</sup>"),
        (r"$2^{t^i}\Lambda$", "2<sup><i>t</i></sup><sup><sup><i>i</i></sup></sup>Λ"),
        (r"<b>a_b \$5 $\beta$", "&lt;b&gt;a_b &#36;5 <i>β</i>"),
        ("$5", "&#36;5"),
    ],
)
def test_on_screen_only_what_stands_between_dollars_is_mathematics(text, expected):
    assert markup(MathText(text)) == expected


@pytest.mark.parametrize(
    ("annotation", "cause"),
    [
        ({"kind": "arrow"}, 'It needs a "kind"'),
        (label("x", "v"), '"at" must be "s:ID"'),
        (label("x", [0, math.nan]), '"at" must be'),
        (label("x", "s:nobody"), "no link 'nobody'"),
        (label("x", colour="red"), "no key 'colour'"),
        (label(" "), 'needs a "text"'),
        (label("x" * 121), "up to 120 characters"),
        (label("{value}"), "a link’s middle"),
        (label(r"$\input{x}$"), r"\input is not known"),
        (label("$x_{1$"), "braces do not match"),
        (label("$x_1_2$"), "two _"),
        (label("$x^$"), "is missing"),
        ({"kind": "distance", "from": "s:v"}, '"to" must be'),
        ({"kind": "circle", "at": "s:v"}, 'either a "radius"'),
        ({"kind": "circle", "at": "s:v", "radius": -1}, "above 0"),
    ],
)
def test_a_bad_annotation_is_refused_with_its_number_and_the_cause(annotation, cause):
    with pytest.raises(InputError, match=f"^Annotation 2: .*{re.escape(cause)}"):
        figure(solved(), annotations=[D_WV, annotation])


def test_there_is_a_limit_on_their_number():
    with pytest.raises(InputError, match="up to 100 annotations; this has 101"):
        figure(solved(), annotations=[D_WV] * 101)


AWKWARD = [r"\input{x} % <b> & \$", r"$\sqrt{\ell_{i-1}} \le 2^{2^i}\lg n$", r"$a'_1' \{x\} \text{if on} 5%$"]


def test_every_format_has_the_annotations(tmp_path):
    annotations = [D_WV, *(label(text, [8 * at, 4 * at - 12]) for at, text in enumerate(AWKWARD))]
    picture = figure(solved(), annotations=annotations, axes=False, preset="column")
    (axes,) = picture.matplotlib().axes
    assert "$d_{wv}$ = 31.6" in [text.get_text() for text in axes.texts] and not len(axes.get_xticks())
    assert picture.to_bytes("pdf").startswith(b"%PDF")
    assert "<i>d</i><sub><i>wv</i></sub> = 31.6" in picture.plotly().data[-2].text
    published = "".join(
        svg_pieces(compose(drawn(solved(), annotations=annotations)[0], SCREEN, LIGHT), "vw", "")
    )
    assert "dwv = 31.6" in re.sub("<[^>]*>", "", published) and "<b>" not in published
    if shutil.which("pdflatex"):
        picture.save(tmp_path / "figure.tex")
        subprocess.run(["pdflatex", "-halt-on-error", "figure.tex"], cwd=tmp_path, check=True, input=b"")


def test_tikz_names_the_ends_of_the_links():
    result = solved({"v": LINKS["v"], "w.1": LINKS["w"]})
    source = figure(result, axes=False).to_bytes("tex").decode()
    found = re.findall(r"\\coordinate \((.*?)\) at \((.*?),(.*?)\);", source)
    points = {name: np.array([float(x), float(y)]) for name, x, y in found}
    scale = (points["r-v"] - points["s-v"])[0] / 10
    assert (points["s-w-1"] - points["s-v"]) / scale == pytest.approx([40, 10], abs=0.01)
    assert re.search(r" \({:.2f},{:.2f}\)--.*cycle".format(*points["r-w-1"]), source)  # the arrow's tip


def test_the_command_line_a_saved_scene_and_the_script_give_the_same_figure(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    instance = solved().instance.replace(settings=solved().settings)
    sinrlab.write(instance, "bare.json")
    (tmp_path / "notes.json").write_text(json.dumps([D_WV]))
    view = Page.of(LINKS, {"annotations": [D_WV], "axes": False}).view
    token = share.encode(instance, view.to_data())
    assert token.startswith("3.") and share.encode(instance, {"layers": ["ids"]}).startswith("1.")
    (tmp_path / "link.txt").write_text(token)
    for arguments in ("bare.json --annotations notes.json --no-axes -o a.tex", "link.txt -o b.tex"):
        assert CliRunner().invoke(app, ["figure", *arguments.split()]).exit_code == 0
    exec(python_for(solved(), view)[0].replace("figure.pdf", "c.tex"), {})
    first, *others = ((tmp_path / f"{name}.tex").read_text() for name in "abc")
    assert "= 31.6" in first and others == [first, first]


def test_a_lesson_keeps_annotations_until_its_links_change():
    step = drafting.scene_table(Page.of(LINKS, {"annotations": [D_WV]}).document) | {"text": "One."}
    steps = [step, {"text": "Two."}, {"text": "Three.", "links": {"a": [0, 0, 1, 0]}}]
    text = drafting.written(drafting.tables("") | {"steps": steps})
    lesson = parse_lesson("mine", text)
    assert "version = 3" in text and not lesson.keeps_edits
    assert [len(lesson.document(number, "").view.annotations) for number in range(3)] == [1, 1, 0]
    with pytest.raises(InputError, match="step 1: Annotation 1: There is no link 'x'"):
        parse_lesson("mine", text.replace("s:w", "s:x"))


def written(page):
    return page.view.to_data().get("annotations", [])


def test_edits_of_annotations_can_be_undone_and_are_kept_as_recent_work():
    page = Page.of(LINKS).does("annotate", kind="distance", anchors=["s:w", "r:v"])
    assert written(page) == [D_WV] and page.frame["autosave"]["entries"]
    page.does("annotate", number=0, anchors=[None, "s:v"])
    assert written(page) == [D_WV | {"to": "s:v", "text": "$d(s_{w}, s_{v})$ = {value}"}]
    page.does("annotate", number=0, text="far").does("annotate", number=0, anchors=[[1, 2], None])
    assert written(page) == [{"kind": "distance", "from": [1, 2], "to": "s:v", "text": "far"}]
    page.does("annotate", number=0, text=r"$\nosuch$")
    assert "nosuch is not known" in page.text("notices") and written(page)[0]["text"] == "far"
    assert written(page.does("remove_annotation", number=0)) == []
    assert written(page.does("undo").does("undo").does("undo").does("undo")) == [D_WV]


def test_a_circle_that_is_drawn_to_a_free_point_keeps_its_radius_and_fits_the_canvas():
    page = Page.of(LINKS).does("annotate", kind="circle", anchors=["r:v", [70, 80]])
    assert written(page) == [{"kind": "circle", "at": "r:v", "radius": 100, "text": ""}]
    x0, x1, y0, y1 = page.does("fit", page="plane").frame["camera"]["window"]
    assert x0 < -90 and x1 > 110 and y0 < -100 and y1 > 100


def test_annotations_follow_a_drag_and_a_new_id_and_are_deleted_with_their_link():
    page = Page.of(LINKS, {"annotations": [D_WV, label("stays", "r:v")]})
    strokes = page.previews("move", links=[{"id": "w", "tail": [13, 4]}])["plots"]["main"].values()
    words = ["".join(run[0] for run in word[3]) for stroke in strokes for word in stroke.get("words", ())]
    assert "dwv = 5" in words
    swapped = editing.with_table(page.document, page.document.instance.replace(ids=["w", "v"]))
    assert swapped.view.annotations[0].anchors == ("s:v", "r:w")
    assert written(page.does("select", links=["w"]).does("delete")) == [label("stays", "r:v")]
    assert len(written(page.does("undo"))) == 2


def test_export_can_leave_out_the_axes_and_the_scale_bar():
    page = Page.of(LINKS).presses("Export", "top")
    assert b"{$x$}" in page.downloads("TikZ")
    bare = page.sets("Axes", False).downloads("TikZ")
    assert b"{$x$}" not in bare
    assert page.sets("Scale bar", False).downloads("TikZ").count(rb"\node") == bare.count(rb"\node") - 1
