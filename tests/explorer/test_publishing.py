"""What published files say. tests/browser/test_published.py turns the page's controls."""

import io
import re
from pathlib import Path

import pytest
from pypdf import PdfReader

from oracle import Oracle
from sinrlab_explorer.cli import main
from sinrlab_explorer.lessons.reading import built_in, catalogue, parse_lesson
from sinrlab_explorer.publishing.content import published_steps
from sinrlab_explorer.publishing.publish import publish

LESSON = Path(__file__).parents[1] / "data" / "published_lesson.toml"
HOMEWORK = """version = 2
homework = true
title = "Week 3"
[[steps]]
text = "The longest is {{longest}}."
hint = "Public hint."
answer = "Secret answer."
solution = { settings = { beta = 1.5 } }
generate = { kind = "equal", n = 4, side = 70 }
show = []
"""


def run(*arguments):
    with pytest.raises(SystemExit) as ended:
        main(["publish", *map(str, arguments)])
    return ended.value.code


def sinr_of_a(alpha, b=50):
    links = [((0, 0), (20, 0)), ((b, 0), (b + 10, 0))]
    return Oracle(links, alpha=alpha, power="uniform").sinrs([0, 1])[0]


def number_after(words, text):
    return float(re.search(rf"{words} ?(\d+\.?\d*)", text)[1])


def pages_of(data):
    pages = PdfReader(io.BytesIO(data)).pages
    assert not any(page.images for page in pages)
    return pages, [" ".join(page.extract_text().split()) for page in pages]


def test_the_handout_is_a4_with_the_answers_last(tmp_path, capsys):
    assert run(LESSON, "-o", tmp_path / "out.pdf") == 0
    pages, texts = pages_of((tmp_path / "out.pdf").read_bytes())
    assert [round(side * 25.4 / 72) for side in pages[0].mediabox[2:]] == [210, 297]
    assert number_after("SINR of", texts[0]) == pytest.approx(sinr_of_a(3), rel=5e-3)
    assert number_after("the SINR is", texts[-1]) == pytest.approx(sinr_of_a(3, b=70), rel=5e-3)
    before = " ".join(texts[:-1])
    assert "Afterwards" not in before
    assert "Think of distance" in texts[-1]
    for words in ("α = 2", "α = 4", "inner point", "<script>window.ran = 2</script>", "flowchart LR"):
        assert words in before
    assert "frac" not in before and "**" not in before
    assert capsys.readouterr().err.count("cannot be set") == 1


def test_each_frame_has_a_slide_with_its_own_numbers(tmp_path):
    assert run(LESSON, "-o", tmp_path / "out.pdf", "--slides") == 0
    pages, texts = pages_of((tmp_path / "out.pdf").read_bytes())
    assert pages[0].mediabox.width / pages[0].mediabox.height == pytest.approx(16 / 9)
    for alpha, text in zip((3, 2, 4), texts, strict=False):
        assert number_after("SINR of", text) == pytest.approx(sinr_of_a(alpha), rel=5e-3)
        assert ("heard" in text) == (sinr_of_a(alpha) >= 4)


@pytest.mark.parametrize("form", ["page", "handout", "slides"])
def test_homework_is_the_students_own_and_has_no_answer(form):
    lesson = parse_lesson("week", HOMEWORK)
    data = publish(lesson, form, "Ada").data
    text = data.decode() if form == "page" else " ".join(pages_of(data)[1])
    assert "Secret" not in text and "Answer" not in text
    assert "Ada" in text
    if form == "page":
        pictures = [
            re.findall(r'<path data-link="[^"]*" d="[^"]*"', publish(lesson, form, name).data.decode())
            for name in ("Ada", "ada ", "Emmy")
        ]
        assert len(pictures[0]) == 4
        assert pictures[0] == pictures[1] != pictures[2]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["week.toml", "-o", "a.html"], "--student"),
        (["sinr", "-o", "a.docx"], "html, pdf"),
        (["sinr", "-o", "a.html", "--slides"], "ends in .pdf"),
        (["nothing", "-o", "a.html"], "There is no lesson"),
        (["all", "-o", "a.pdf"], "a folder"),
        (["all", "-o", "week.toml"], "Cannot make the folder"),
    ],
)
def test_refusals_name_the_cause(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("week.toml").write_text(HOMEWORK)
    assert run(*arguments) == 2
    assert message in " ".join(capsys.readouterr().err.split())
    assert [path.name for path in tmp_path.iterdir()] == ["week.toml"]


def test_all_lessons_are_small_whole_and_in_the_index(tmp_path, capsys):
    assert run("all", "-o", tmp_path) == 0
    names = [name for name, lesson in catalogue().items() if not lesson.homework]
    assert re.findall(r'href="(.*?)\.html"', (tmp_path / "index.html").read_text("utf-8")) == names
    for name in names:
        page = (tmp_path / f"{name}.html").read_bytes()
        assert len(page) < 1_500_000, name
        assert page.count(b'<section class="step"') == len(catalogue()[name].steps)
    said = capsys.readouterr().err
    assert "cannot be set" not in said and "no player" not in said


def test_a_task_that_the_page_cannot_do_says_so():
    dragging, _, turning = (step.opening.task for step in published_steps(built_in("sinr"), ""))
    assert dragging.startswith("**Work it out.**") and "cannot make that change" in dragging
    assert turning.startswith("**Try it.**") and "cannot" not in turning
