"""A lesson's text as HTML."""

import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest

from sinrlab_explorer.lessons.html import to_html
from sinrlab_explorer.lessons.reading import catalogue


def tree(markdown):
    return ElementTree.fromstring(f"<div>{to_html(markdown)}</div>")


def test_a_formula_keeps_its_structure():
    fraction = tree(r"$\tfrac12 < \beta$").find(".//mfrac")
    assert ["".join(part.itertext()) for part in fraction] == ["1", "2"]
    assert "".join(tree(r"$\tfrac12 < \beta$").itertext()).strip() == "12<β"


def test_punctuation_stays_with_the_formula_before_it():
    text = tree("If $a$, (or $b$). $c$ is $d$.")
    assert ["".join(one.itertext()) for one in text.findall(".//*[@class='unbroken']")] == ["a,", "b).", "d."]
    assert "".join(text.itertext()).strip() == "If a, (or b). c is d."


def test_every_formula_of_the_course_is_set():
    for lesson in catalogue().values():
        for step in lesson.steps:
            text = to_html("\n\n".join(one.source for one in (step.text, step.task, step.hint, step.answer)))
            assert not re.search(r"\$|\\|<code", text), text


@pytest.mark.parametrize(
    "markdown",
    [
        '<script>a</script> <img src="a.png"> ![a](a.png) [a](javascript:a)',
        r"$\text{<script>a</script> &lt;img&gt;}$",
        r"$\href{a.html}{a} \style{position:fixed}{b} \class{sl-main}{c} \color{black} d$",
        r'$\hspace{1em" onclick="a}$',
    ],
)
def test_an_authors_text_stays_text(markdown):
    for element in tree(markdown).iter():
        assert element.tag not in ("script", "img")
        assert not {"style", "onclick", "mathcolor", "src"} & set(element.keys())
        assert element.get("class") in (None, "formula")
        assert element.get("href") is None or (element.tag, element.get("href")) == ("a", "a.png")


@pytest.mark.parametrize("source", [r"\nosuch{<b>}", r"\left( a", "a^", r"\def\a{\a\a}\a", "{" * 999])
def test_a_formula_that_cannot_be_read_stays_as_its_source(source):
    assert tree(f"${source}$").find(".//code").text == source


def test_matplotlib_is_not_imported():
    code = "import sys, sinrlab_explorer.lessons.html; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
