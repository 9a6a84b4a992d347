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
ONE_LINK = 'title = "t"\n[[steps]]\nlinks.a = [0, 0, 20, 0]\nsettings.max_power = 1\n'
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


def test_a_setting_is_labelled_in_its_own_unit():
    source = f"{ONE_LINK}frames.margin = ['3dB', '6dB']\n[[steps]]\nframes.noise = [0, '-90dBm']"
    margins, noises = published_steps(parse_lesson("mine", source), "")
    assert [frame.label for frame in margins.turned] == ["Margin: 0 dB", "Margin: 3 dB", "Margin: 6 dB"]
    assert "90 dBm" in noises.turned[1].label


def test_homework_on_paper_gives_the_model_and_the_coordinates():
    lesson = parse_lesson("week", HOMEWORK + "settings = { alpha = 4, beta = 2 }")
    text, links = (
        " ".join(pages_of(publish(lesson, "handout", "Ada").data)[1]),
        lesson.document(0, "Ada").instance,
    )
    assert "α = 4, β = 2, mean power" in text
    points = [[float(x), float(y)] for x, y in re.findall(r"\((-?[\d.]+), (-?[\d.]+)\)", text)]
    assert (points[::2], points[1::2]) == (links.senders.tolist(), links.receivers.tolist())


def test_a_steps_text_stays_with_its_picture_and_a_table_with_its_header():
    steps = [
        f"[[steps]]\ntext = '''Start{at} {'word ' * 110 * at}'''\nlinks.link{at} = [0, 0, 20, 9]\n"
        for at in range(1, 5)
    ]
    rows = "".join(f"| row{at} | 1 |\n" for at in range(60))
    source = f"title = 't'\n{''.join(steps)}[[steps]]\ntext = '''| header | x |\n|---|---|\n{rows}'''"
    texts = pages_of(publish(parse_lesson("mine", source), "handout").data)[1]
    for at in range(1, 5):
        assert f"link{at}" in next(text for text in texts if f"Start{at}" in text)
    assert sum("row" in text for text in texts) >= 2
    assert all(("row" in text) == ("header" in text) for text in texts)


def test_a_letter_that_no_font_has_is_named_and_one_that_another_has_is_not():
    lesson = parse_lesson("mine", ONE_LINK + 'text = "**ა** \\U00016A40"')  # Georgian, and Mro
    (warning,) = publish(lesson, "handout").warnings
    assert "U+16A40" in warning and "U+10D0" not in warning


def test_a_sign_that_the_italic_font_lacks_is_set_upright():
    page = pages_of(publish(parse_lesson("mine", ONE_LINK + 'text = "*to → there*"'), "handout").data)[0][0]
    fonts = {}
    page.extract_text(visitor_text=lambda text, cm, tm, font, size: fonts.update({text.strip(): font}))
    assert "Italic" in fonts["there"]["/BaseFont"]
    assert fonts["→"]["/BaseFont"].endswith("STIXGeneral-Regular")


def test_publishing_a_file_warns_of_its_goals(tmp_path, capsys):
    (tmp_path / "mine.toml").write_text(ONE_LINK + 'goal = ["beta >= 80"]')
    assert run(tmp_path / "mine.toml", "-o", tmp_path / "out.html") == 0
    assert "Step 1: The goal 'beta >= 80' can never be met" in " ".join(capsys.readouterr().err.split())
