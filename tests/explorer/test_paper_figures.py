"""Figures for a paper, measured on what Matplotlib draws and on the files themselves."""

import io
import re
import shutil
import subprocess
from itertools import combinations

import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image

import sinrlab
from sinrlab.analysis.comparison import Entry
from sinrlab.errors import InputError
from sinrlab_explorer import figure

COLUMN = {"width": "84mm", "font": "serif"}
REGION = (124, 181, 266, 318)  # round one of the clusters
PICTURES = {
    **{
        view: {"view": view} for view in ("plane", "ordering", "graph", "matrix", "slots", "margins", "field")
    },
    "interference": {"layers": ["interference", "ids"]},
    "power": {"layers": ["power", "ids"]},
    "inset": {"inset": REGION, "unit": "m"},
}


@pytest.fixture(scope="module")
def clusters():
    return sinrlab.solve(sinrlab.generate("clusters", 40, seed=1), beta=2, separation="fitted")


def pair(*ids):
    return sinrlab.solve(sinrlab.Instance([[0, 0], [60, 30]], [[30, 10], [90, 20]], ids=ids or None))


def texts(drawn):
    return [text for text in drawn.findobj(Text) if text.get_visible() and text.get_text()]


def words(picture):
    return [text.get_text() for text in texts(picture.matplotlib())]


def assert_legible(picture):
    drawn = picture.matplotlib()
    drawn.set_dpi(288)
    renderer = FigureCanvasAgg(drawn).get_renderer()
    drawn.draw(renderer)
    assert min(text.get_fontsize() for text in texts(drawn)) >= 7
    # An extent has room for accents and descenders, which a digit leaves empty: 2 pixels are half a point.
    extents = [(text.get_text(), text.get_window_extent(renderer).padded(-2)) for text in texts(drawn)]
    assert [(a, b) for (a, one), (b, other) in combinations(extents, 2) if one.overlaps(other)] == []
    assert [a for a, box in extents if not all(drawn.bbox.contains(*p) for p in box.get_points())] == []


@pytest.mark.parametrize(("width", "inches"), [("84mm", 84 / 25.4), ("5.5in", 5.5), ("252pt", 252 / 72.27)])
def test_each_format_has_the_width_asked_for(width, inches):
    picture = figure(pair(), width=width)
    pdf = re.search(rb"/MediaBox \[ 0 0 ([\d.]+)", picture.to_bytes("pdf"))[1]
    svg = re.search(rb'<svg[^>]* width="([\d.]+)pt"', picture.to_bytes("svg"))[1]
    assert [float(pdf), float(svg)] == pytest.approx([72 * inches] * 2, abs=0.001)
    assert Image.open(io.BytesIO(picture.to_bytes("png"))).width == pytest.approx(400 * inches, abs=1)


@pytest.mark.parametrize("width", ["84", "wide", "-3in", "5mm", "3m"])
def test_a_wrong_width_is_refused(width):
    with pytest.raises(InputError, match="mm"):
        figure(pair(), width=width)


def test_the_height_follows_the_content():
    def height(end):
        result = sinrlab.solve(sinrlab.Instance([[0, 0]], [end]))
        return figure(result, **COLUMN).matplotlib().get_figheight()

    assert height([10, 10]) > height([10, 3]) + 1


@pytest.mark.parametrize("look", [{}, {"greyscale": True, "font": "sans"}], ids=["serif", "grey sans"])
@pytest.mark.parametrize("name", PICTURES)
def test_forty_links_in_a_column_have_no_small_type_and_no_colliding_labels(clusters, name, look):
    assert_legible(figure(clusters, **COLUMN | PICTURES[name] | look))


def test_short_links_in_many_slots_get_bold_numbers_in_place_of_discs(clusters):
    result = sinrlab.check(clusters.instance, [[link] for link in clusters.instance.ids])
    picture = figure(result, **COLUMN)
    bold = [text for text in texts(picture.matplotlib().axes[0]) if text.get_fontweight() == "bold"]
    assert len(bold) > 30 and all(1 <= int(text.get_text()) <= 40 for text in bold)
    assert "Bold numbers are slots." in " ".join(words(picture))
    assert_legible(picture)


@pytest.mark.parametrize(("font", "family"), [("serif", b"STIX"), ("sans", b"DejaVuSans")])
def test_one_family_sets_text_and_symbols(font, family):
    names = re.findall(rb"/BaseFont /(\S+)", figure(pair(), font=font).to_bytes("pdf"))
    assert names and all(family in name for name in names)


def test_our_symbols_are_mathematics():
    assert any(r"$\alpha $ = 3" in text for text in words(figure(pair(), **COLUMN)))


@pytest.mark.parametrize("math", [False, True])
def test_users_text_is_mathematics_only_if_they_ask(math):
    picture = figure(pair("$a_1$", "b_2"), title="$n^2$ links", math=math)
    parsed = {text.get_text(): text.get_parse_math() for text in texts(picture.matplotlib())}
    assert (parsed["$a_1$"], parsed["$n^2$ links"], parsed["b_2"]) == (math, math, False)
    assert (b"{$a_1$}" if math else rb"{\$a\_1\$}") in picture.to_bytes("tex")


def test_broken_mathematics_is_named():
    with pytest.raises(InputError, match="nosuch"):
        figure(pair(), title=r"$\nosuch$", math=True).to_bytes("pdf")


def test_a_warning_names_the_letters_that_no_font_has(monkeypatch):
    monkeypatch.setattr("sinrlab_explorer.figures.text.fonts._installed", lambda face: ["DejaVu Sans"])
    with pytest.warns(UserWarning, match=r"these letters: 東 \(U\+6771\)\.$"):
        figure(pair("é東", "Жა"), font="serif").to_bytes("pdf")


@pytest.mark.filterwarnings("error")
def test_another_font_gives_the_letters_that_the_face_lacks():
    data = figure(pair("ა", "b"), font="serif").to_bytes("pdf")  # STIX has no Georgian
    assert b"STIX" in data and b"DejaVuSans" in data


def test_the_axes_have_the_unit():
    found = [text.replace("$", "") for text in words(figure(pair(), unit="km", **COLUMN))]
    assert {"x (km)", "y (km)"} <= set(found)


@pytest.mark.parametrize("region", [REGION, (95, 110, 130, 145)], ids=["large", "small"])
def test_an_inset_magnifies_its_region_and_hides_no_link(clusters, region):
    whole, inset = figure(clusters, inset=region, **COLUMN).matplotlib().axes
    (left, right), (bottom, top) = inset.get_xlim(), inset.get_ylim()
    assert (left, right, bottom, top) == pytest.approx(region)
    assert inset.bbox.width / (right - left) > 1.8 * whole.bbox.width / np.ptp(whole.get_xlim())
    senders, receivers = clusters.instance.senders, clusters.instance.receivers
    along = whole.transData.transform(np.linspace(senders, receivers, 9).reshape(-1, 2))
    assert inset.bbox.count_contains(along) == 0
    assert whole.bbox.count_contains(along) == len(along)


def test_panels_are_lettered_share_one_legend_and_fit_on_a_page(clusters):
    results = [clusters, *(sinrlab.solve(clusters.instance, algorithm="first-fit", beta=b) for b in (2, 5))]
    picture = figure(results, **COLUMN)
    found = words(picture)
    assert [text[:3] for text in found if "power" in text] == ["(a)", "(b)", "(c)"]
    assert [text for text in found if text.startswith("slot ")] == [
        f"slot {number + 1}" for number in range(max(len(result.slots) for result in results))
    ]
    assert re.findall(r"beta \$ = (\d+)", " ".join(found)) == ["2", "2", "5"]
    assert picture.matplotlib().get_figheight() < 7
    assert_legible(picture)


@pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftotext")), reason="needs TeX and Poppler"
)
def test_latex_keeps_a_serif_caption_inside_the_figure(clusters, tmp_path):
    figure(clusters, "margins", **COLUMN).save(tmp_path / "f.tex")
    subprocess.run(["pdflatex", "-interaction=batchmode", "f.tex"], cwd=tmp_path, check=True)
    boxes = subprocess.check_output(["pdftotext", "-bbox", "f.pdf", "-"], cwd=tmp_path, text=True)
    assert ">feasible.<" in boxes
    assert max(map(float, re.findall(r'xMax="([\d.]+)"', boxes))) <= 84 / 25.4 * 72


@pytest.mark.parametrize("view", ["plane", "ordering", "margins"])
def test_a_selected_link_keeps_its_label_in_a_crowd(clusters, view):
    for link in ("9", "21", "22", "33", "37"):  # each lies where others leave no room
        drawn = figure(clusters, view, selection=[link], preset="column").matplotlib()
        assert link in [text.get_text() for text in texts(drawn) if text.get_style() == "italic"]


@pytest.mark.parametrize("preset", ["column", "slide"])
def test_no_marker_of_a_comparison_touches_another_runs(preset):
    links = sinrlab.Instance([[0, 0], [0, 1]], [[9, 0], [9, 1]])
    runs = {"uniform": sinrlab.check(links, [["0", "1"]]), "mean": sinrlab.solve(links.take([0]))}
    runs |= dict.fromkeys(("linear", "control"), runs["mean"])  # all have 1 slot, and only one fails
    entries = [Entry(f"run {at}", power, result, 1) for at in range(10) for power, result in runs.items()]
    (axes,) = figure(entries, preset=preset).matplotlib().axes
    markers = [
        shapely.Polygon(ring) for patch in axes.patches[1:] for ring in patch.get_path().to_polygons()
    ]  # the first patch holds the stripes
    assert len(markers) == 4 * 11 + 10
    assert not any(one.intersects(other) for one, other in combinations(markers, 2))
