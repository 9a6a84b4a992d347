"""Every picture in every format, on ordinary and on awkward instances."""

import io
import os
import shutil
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from defusedxml import ElementTree
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.text import Text
from PIL import Image
from pypdf import PdfReader

import sinrlab
from sinrlab import Instance, generate, solve
from sinrlab.analysis.embedding import with_metric
from sinrlab.files.reader import load
from sinrlab_explorer import figure
from sinrlab_explorer.document.samples import samples
from sinrlab_explorer.figures import tables
from sinrlab_explorer.figures.layers.registry import LAYERS
from sinrlab_explorer.figures.pictures.registry import VIEWS
from sinrlab_explorer.figures.style import GREY

ODD = ["<b>a</b>", "$x_1$", "50% & up", "=1+1", "Þórshöfn"]
OPENING = next(iter(samples().values())).instance
FEW = generate("equal", 6, seed=3, side=60).replace(settings=sinrlab.Settings(beta=2, separation=2))
AWKWARD = {
    "empty": Instance(),
    "one link": Instance([(0, 0)], [(1, 0)]),
    "relay, duplicate and demand": Instance(
        [(0, 0), (5, 0), (5, 0)], [(5, 0), (9, 0), (9, 0)], demands=[1, 2, 1]
    ),
    "all out of range": FEW.replace(settings=FEW.settings.updated(noise=1, max_power=1)),
    "weighted, control": FEW.replace(
        weights=range(6), settings=FEW.settings.updated(problem="weighted", power="control")
    ),
    "far from the origin": FEW.replace(senders=FEW.senders + 1e12, receivers=FEW.receivers + 1e12),
    "huge": FEW.replace(senders=FEW.senders * 1e250, receivers=FEW.receivers * 1e250),
    "tiny": FEW.replace(senders=FEW.senders * 1e-200, receivers=FEW.receivers * 1e-200),
    "past float64": generate("barrier-combined", 8),
    "nested": generate("nested", 6),
    **{metric: with_metric(FEW, metric) for metric in ("l1", "line", "space", "table")},
}


@pytest.fixture(scope="module")
def odd():
    links = Instance(
        [(20 * at, 9 * at) for at in range(5)], [(20 * at + 12, 9 * at) for at in range(5)], ids=ODD
    )
    return solve(links, algorithm="udg", beta=2, separation=2, trace=True)


@pytest.fixture(scope="module")
def charts():
    from concurrent.futures import ThreadPoolExecutor

    entries = sinrlab.compare(OPENING, ["h", "greedy-physical", "kesselheim"])
    return (
        entries,
        sinrlab.sweep("n", [5, 10, 50], seeds=3, executor=ThreadPoolExecutor(1)),
        [e.result for e in entries[:2]],
    )


@pytest.mark.parametrize("name", AWKWARD)
def test_every_view_draws_awkward_instances_with_finite_coordinates(name):
    result = solve(AWKWARD[name], trace=True)
    for view in VIEWS if len(result.network.row) else list(VIEWS)[:-1]:
        if VIEWS[view].why_not(result.instance, result.settings) or view == "iteration":  # it needs noise
            continue
        for colour_by, layers in (("slot", list(LAYERS)), ("power", ("ids",)), ("class", ("h",))):
            options = {"layers": layers, "colour_by": colour_by, "selection": result.instance.ids[:1]}
            text = figure(result, view, **options).to_bytes("tex").decode()
            assert "nan" not in text and "inf," not in text and "inf)" not in text


def text_boxes(drawn):
    renderer = FigureCanvasAgg(drawn).get_renderer()
    drawn.draw(renderer)
    return [
        (text.get_text(), text.get_window_extent(renderer))
        for text in drawn.findobj(Text)
        if text.get_text() and text.get_visible()
    ]


@pytest.mark.parametrize("preset", ["column", "slide"])
def test_no_label_is_clipped_or_collides(preset, odd, charts):
    result = solve(OPENING, trace=True)
    noisy = solve(OPENING, noise="-90dBm", max_power="20dBm")
    pictures = [figure(noisy if view == "iteration" else result, view, preset=preset) for view in VIEWS]
    pictures += [figure(subject, preset=preset, title="A long title " * 9) for subject in (odd, *charts)]
    for picture in pictures:
        drawn = picture.matplotlib()
        boxes = text_boxes(drawn)
        assert [
            text
            for text, box in boxes
            if not all(drawn.bbox.padded(0.5).contains(*corner) for corner in box.corners())
        ] == []
        inner = [
            (text, box.shrunk(1, 0.62).translated(0, 0.19 * box.height)) for text, box in boxes
        ]  # less the leading
        assert [
            (picture.name, a, b) for (a, one), (b, other) in combinations(inner, 2) if one.overlaps(other)
        ] == []


def test_pdf_has_true_size_embedded_fonts_and_literal_text(odd):
    (page,) = PdfReader(io.BytesIO(figure(odd, preset="column", title=" ".join(ODD)).to_bytes("pdf"))).pages
    assert float(page.mediabox.width) == pytest.approx(3.375 * 72)
    fonts = [font.get_object() for font in page["/Resources"]["/Font"].values()]
    assert fonts and all(
        "/FontFile2" in font["/DescendantFonts"][0].get_object()["/FontDescriptor"] for font in fonts
    )
    assert all(name in page.extract_text() for name in ODD)


def test_svg_text_is_text_and_control_characters_do_not_break_it(odd):
    texts = {node.text for node in ElementTree.fromstring(figure(odd, title="a\x00b").to_bytes("svg")).iter()}
    assert {*ODD, "a�b"} <= texts


def test_plotly_escapes_ids_in_labels_and_hovers(odd):
    text = str(figure(odd).plotly().to_dict()["data"])
    assert "link &lt;b&gt;a&lt;/b&gt;" in text and "<b>" not in text and "$x_1$" not in text


def test_the_same_input_gives_the_same_bytes_in_another_process(tmp_path):
    script = (
        "import sinrlab, sinrlab_explorer\n"
        "result = sinrlab.solve(sinrlab.generate('uniform', 9), separation=9)\n"
        "for form in ('svg', 'pdf', 'png', 'tex', 'html'):\n"
        "    sinrlab_explorer.figure(result, 'graph', carry=form in 'svg pdf png').save(f'{to}/a.{form}')"
    )
    for name in ("here", "there"):
        (tmp_path / name).mkdir()
    exec(script, {"to": str(tmp_path / "here")})
    subprocess.run([sys.executable, "-c", f"to = {str(tmp_path / 'there')!r}\n{script}"], check=True)
    here, there = (
        {path.name: path.read_bytes() for path in (tmp_path / name).iterdir()} for name in ("here", "there")
    )
    assert len(here) == 5 and here == there


def test_ten_thousand_links_stay_vector():
    picture = figure(solve(generate("uniform", 10_000), beta=2, separation=4))
    svg = picture.to_bytes("svg")
    assert b"<image" not in svg and b"links in a cell" in svg and svg.count(b"M ") >= 500
    assert not PdfReader(io.BytesIO(picture.to_bytes("pdf"))).pages[0].images


def test_grounds_and_greyscale(odd):
    def pixels(**options):
        return np.array(
            Image.open(io.BytesIO(figure(odd, **options).to_bytes("png", dpi=40))).convert("RGBA")
        )

    assert pixels()[0, 0].tolist() == [255] * 4 and pixels(transparent=True)[0, 0, 3] == 0
    assert (
        np.ptp(pixels(greyscale=True)[..., :3], axis=2).max() == 0 < np.ptp(pixels()[..., :3], axis=2).max()
    )
    assert len({(GREY.ink(slot).dash, GREY.ink(slot).shape) for slot in range(20)}) == 20


@pytest.mark.parametrize("form", ["svg", "pdf", "png"])
def test_a_figure_carries_its_scene_only_when_asked(form, odd):
    loaded = load([("figure", figure(odd, carry=True, window=[0, 50, 0, 20]).to_bytes(form, dpi=30))])
    assert (loaded.instance.ids, loaded.instance.settings, loaded.view["window"]) == (
        tuple(ODD),
        odd.settings,
        [0, 50, 0, 20],
    )
    with pytest.raises(sinrlab.InputError):
        load([("figure", figure(odd).to_bytes(form, dpi=30))])


@pytest.mark.skipif(not shutil.which("pdflatex") and not os.environ.get("CI"), reason="needs pdflatex")
def test_tikz_and_tables_compile_alone_and_inside_a_paper(odd, charts, tmp_path):
    def compiled(name):
        run = subprocess.run(
            ["pdflatex", "-halt-on-error", name], cwd=tmp_path, capture_output=True, stdin=subprocess.DEVNULL
        )
        assert run.returncode == 0, run.stdout.decode(errors="replace")[-1500:]
        return PdfReader(tmp_path / f"{name}.pdf").pages

    title = 'a\\b {c} ^~#_ "d" -- Łódź Ωmega λ Жук 北京 🙂 ¤¦«»'
    figure(odd, preset="column", title=title, layers=["udg", "discs", "field", "zones", "ids"]).save(
        tmp_path / "plane.tex"
    )
    figure(odd, window=[11.99, 12.01, -0.01, 0.01], layers=["discs"]).save(tmp_path / "zoomed.tex")
    for view in ("graph", "ordering"):
        figure(odd, view).save(tmp_path / f"{view}.tex")
    (tmp_path / "table.tex").write_text(tables.comparison_latex(charts[0]), encoding="utf-8")
    (page,) = compiled("plane")
    assert float(page.mediabox.width) == pytest.approx(243, abs=0.01) and "50% & up" in page.extract_text()
    body = "".join(rf"\input{{{name}}}\par " for name in ("plane", "zoomed", "graph", "ordering", "table"))
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{tikz}}\begin{{document}}{body}END\end{{document}}"
    )
    assert "END" in compiled("paper")[-1].extract_text()
