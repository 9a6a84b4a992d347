"""A lesson as one web page, and the index of several."""

import html
import re
from collections.abc import Sequence
from urllib.parse import quote

from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.web_page import PAGE, WebPage, figure_pieces
from sinrlab_explorer.lessons.html import to_html
from sinrlab_explorer.lessons.lesson import Lesson
from sinrlab_explorer.lessons.syllabus import SHORT_PATH, in_parts
from sinrlab_explorer.publishing.content import Frame, PublishedStep
from sinrlab_explorer.publishing.formulas import warn_of_formula

INDEX = "index.html"

_FOOTER = "Made with sinrlab. To move the links yourself, open this lesson in its explorer."


def lesson_page(title: str, steps: list[PublishedStep], indexed: bool) -> str:
    """Return the HTML of a lesson. If it is `indexed`, it links to the index beside it."""
    page = WebPage()
    sections = [
        f'<section class="step" id="step-{number}" tabindex="-1">'
        f"{_navigation(number, len(steps), indexed)}{_step(page, step)}</section>\n"
        for number, step in enumerate(steps, 1)
    ]
    home = f'<a href="{INDEX}">All lessons</a>. ' if indexed else ""
    body = f"<h1>{html.escape(title)}</h1>\n{''.join(sections)}<footer>{home}{_FOOTER}</footer>"
    return page.html(title, f"<main>{body}</main>")


def index_page(lessons: Sequence[Lesson]) -> str:
    """Return the HTML of the links to the lessons' pages, in the parts of the course."""
    titles = {lesson.name: html.escape(lesson.title) for lesson in lessons}

    def item(name: str) -> str:
        star = " ★" if name in SHORT_PATH else ""
        return f'<li><a href="{quote(name)}.html">{titles[name]}</a>{star}</li>'

    body, number = "<p>The lessons with a ★ are a short path, for one lecture of 90 minutes.</p>", 1
    for part, names in in_parts(titles).items():
        body += f'<h2>{part}</h2><ol start="{number}">{"".join(map(item, names))}</ol>'
        number += len(names)
    title = "Link scheduling in the SINR model"
    return WebPage().html(title, f'<main class="narrow"><h1>{title}</h1>{body}</main>')


def _navigation(number: int, count: int, indexed: bool) -> str:
    back = f'<a rel="prev" href="#step-{number - 1}">‹ Back</a>' if number > 1 else ""
    onward = f'<a rel="next" href="#step-{number + 1}">Next ›</a>'
    if number == count:
        onward = f'<a href="{INDEX}">All lessons</a>' if indexed else ""
    return f"<nav><h2>Step {number} of {count}</h2>{back}{onward}</nav>"


def _step(page: WebPage, step: PublishedStep) -> str:
    def slider(frames: list[Frame], with_text: bool) -> str:
        playable = frames is step.played
        start = next(at for at, frame in enumerate(frames) if frame is step.opening)
        pieces = [_figure(frame) + (_text(frame) if with_text else []) for frame in frames]
        return page.slider(pieces, [frame.label or "the result" for frame in frames], start, playable)

    frames = step.turned or step.played
    main = slider(frames, with_text=True) if frames else "".join(_figure(step.opening) + _text(step.opening))
    folded = {
        "The run, step by step": slider(step.played, with_text=False) if step.turned and step.played else "",
        "Hint": _prose(step.hint),
        "Answer": _prose(step.answer) + (_solution(step.solved) if step.solved else ""),
    }
    more = "".join(
        f"<details><summary>{name}</summary>{part}</details>" for name, part in folded.items() if part
    )
    note = '<p class="unscripted">With JavaScript, this picture has a slider.</p>' if frames else ""
    return f'<div class="columns">{main}<div class="help">{note}{_prose(step.given)}{more}</div></div>'


def _solution(frame: Frame) -> str:
    label = f"<p><b>{html.escape(frame.label)}</b></p>" if frame.label else ""
    return label + "".join(_figure(frame))


def _figure(frame: Frame) -> list[str]:
    verdict = frame.verdict
    line = (
        f'<p class="verdict"><b class="{verdict.tone}">{html.escape(verdict.headline)}</b>'
        f"{html.escape(verdict.details)}</p>"
    )
    picture = figure_pieces(frame.scene(PAGE), LIGHT, frame.study.instance.ids)
    return ["<figure>", line if verdict.headline else "", *picture, "</figure>"]


def _text(frame: Frame) -> list[str]:
    """Return a frame's text in pieces. Each formula is one, so that the frames of a slider can share it."""
    task = f'<div class="task">{_prose(frame.task)}</div>' if frame.task else ""
    return re.split(r"(<math.*?</math>)", f'<div class="text">{_prose(frame.text)}{task}</div>')


def _prose(markdown: str) -> str:
    text = to_html(markdown)
    for source in re.findall(r'<code class="formula">(.*?)</code>', text):
        warn_of_formula(html.unescape(source))
    return text
