"""All renderers draw one sheet alike."""

import dataclasses
import io
import re
import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image

from scenes import SCREEN
from sinrlab_explorer.figures.page import PRESETS
from sinrlab_explorer.figures.renderers.to_matplotlib import draw, file_bytes
from sinrlab_explorer.figures.renderers.to_painter import strokes
from sinrlab_explorer.figures.renderers.to_plotly import figure_json
from sinrlab_explorer.figures.renderers.to_svg import svg_pieces
from sinrlab_explorer.figures.renderers.to_tikz import tikz
from sinrlab_explorer.figures.scene import Areas, Axis, Dots, Labels, Lines, Panel, Scene
from sinrlab_explorer.figures.shapes import OUTLINES, boxes, flattened
from sinrlab_explorer.figures.sheet import compose
from sinrlab_explorer.figures.style import GREY, LIGHT
from sinrlab_explorer.figures.text.lettering import wrapped


def sheet_of(*marks, page=PRESETS["column"]):
    return compose(Scene([[Panel((0, 100, 0, 100), list(marks), framed=False)]]), page, LIGHT)


@pytest.mark.parametrize(("side", "right", "up"), [("n", 0, 11.68), ("e", 10, -4.32), ("sw", -7, -17.32)])
def test_a_label_has_the_same_baseline_in_every_renderer(side, right, up):
    """By hand: the type is 12 high, its baseline is 0.36 of that below its middle, and the gap is 10."""
    sheet = sheet_of(Labels(np.array([[50.0, 50]]), ["word"], "#000000", (side,), gap=10), page=SCREEN)
    found = {"tikz": re.search(r"at \(([\d.]+),([\d.]+)\) \{word", tikz(sheet, False)).groups()}
    x, y = re.search(r'<text x="(\d+)" y="(\d+)"', "".join(svg_pieces(sheet, [], ""))).groups()
    found["svg"] = int(x) / 10, 500 - int(y) / 10
    ((x, y, _, _),) = strokes(sheet)[0]["words"]
    found["painter"] = x, 500 - y
    (trace,) = figure_json(sheet)["data"]
    assert trace["textposition"][0].startswith("middle")  # whose baseline Plotly puts 0.25 em lower
    found["plotly"] = sheet.panels[0].on_page(np.array([trace["x"][0], trace["y"][0]])) - [0, 3]
    drawn = draw(sheet)
    (text,) = drawn.axes[0].texts
    found["matplotlib"] = text.get_transform().transform(text.get_position()) * 72 / drawn.dpi
    for name, place in found.items():
        assert list(map(float, place)) == pytest.approx([400 + right, 250 + up], abs=0.06), name


@pytest.mark.skipif(
    not (shutil.which("pdflatex") and shutil.which("pdftoppm")), reason="needs TeX and Poppler"
)
def test_tikz_has_the_tones_of_matplotlib_where_many_paths_overlap_or_have_holes(tmp_path):
    overlapping = Lines(np.tile([[10.0, 80], [90, 80]], (200, 1, 1)), "#000000", 20, opacity=0.2)
    outline, hole = boxes(10, 90, 10, 50)[0], boxes(40, 60, 20, 40)[0][::-1]
    specks = list(np.tile(boxes(1, 2, 1, 2), (439, 1, 1)))
    sheet = sheet_of(overlapping, Areas([*specks, outline, hole], "#000000"))
    (tmp_path / "a.tex").write_text(tikz(sheet, False))
    for command in ("pdflatex -interaction=batchmode a.tex", "pdftoppm -r 72 -png -singlefile a.pdf a"):
        subprocess.run(command.split(), cwd=tmp_path, check=True, capture_output=True)
    for source in (tmp_path / "a.png", io.BytesIO(file_bytes(sheet, "png", False, 72))):
        picture = Image.open(source).convert("L")
        places = sheet.panels[0].on_page(np.array([[50, 80], [20, 30], [50, 30]]))
        tones = [picture.getpixel((int(x), int(sheet.height - y))) for x, y in places]
        assert tones == pytest.approx([0.8 * 255, 0, 255], abs=3)


def test_tikz_makes_one_transparency_group_of_a_long_translucent_mark():
    lines = Lines(np.tile([[10.0, 80], [90, 80]], (200, 1, 1)), "#000000", opacity=0.2)
    assert re.findall(r"[^[]*opacity[^]]*", tikz(sheet_of(lines), False)) == [
        "transparency group,opacity=0.20"
    ]
    assert "opacity" not in tikz(sheet_of(dataclasses.replace(lines, opacity=1)), False)


@pytest.mark.parametrize("size", [1, 2.5, 4, 20])
def test_a_round_dot_is_round_on_paper_at_any_size(size):
    (area,) = flattened(Dots(np.zeros((1, 2)), "#000000", size), np.ones(2))
    corners = area.paths[0]
    assert np.hypot(*((corners + np.roll(corners, 1, axis=0)) / 2).T).min() > 0.97 * size / 2


def test_in_grey_each_of_seven_slots_has_a_shape_of_its_own():
    shapes = {GREY.ink(slot).shape for slot in range(7)}
    assert len(shapes) == 7 and shapes <= OUTLINES.keys()


def test_lines_break_between_words_and_inside_only_a_word_that_is_too_long():
    """A digit is 0.63 em wide and a space 0.32, so two pairs of digits take 2.84 ems."""
    assert wrapped("11 22 33", 2.85) == ["11 22", "33"]
    assert wrapped("11 22 33", 2.83) == ["11", "22", "33"]
    assert wrapped("1 2345678901 2", 2.85) == ["1", "2345", "6789", "01 2"]


def test_large_ticks_on_screen_have_their_own_exponents_and_enough_digits():
    def tick_format(low, high):
        sheet = compose(Scene([[Panel((low, high, 0, 1), aspect=0.5, x=Axis())]]), SCREEN, LIGHT)
        return figure_json(sheet)["layout"]["xaxis"].get("tickformat")

    assert tick_format(0, 100) is None and tick_format(-1e11, 1e11) == ".6~g"
    assert tick_format(2e11, 2e11 + 10) == ".14~g"  # 200000000002 has 12 digits
