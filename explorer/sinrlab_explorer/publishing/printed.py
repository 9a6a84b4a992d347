"""A lesson as a PDF: a handout or slides. Each page is a Sheet, which Matplotlib draws like any figure."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.renderers.to_matplotlib import pdf_pages
from sinrlab_explorer.figures.sheet import Sheet, compose
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.text.fonts import warn_of_missing_letters
from sinrlab_explorer.publishing.boxes import Box, kept_together, of_sheet, overlaid, paged, stacked
from sinrlab_explorer.publishing.content import Frame, PublishedStep
from sinrlab_explorer.publishing.typesetting import Run, Style, Typesetter

_A4 = Page(595.28, 841.89, 9, 0.7, face="serif")
_A4_MARGIN = 60
_A4_TEXT = _A4.width - 2 * _A4_MARGIN
_A4_BODY = (_A4.height or 0) - 2 * _A4_MARGIN
_A4_PICTURE = 360
_BODY = Style(11)
_MAX_SMALL_PICTURES = 4

_SLIDE = Page(960, 540, 13, 1.1)
_SLIDE_MARGIN = 36
_SLIDE_TEXT, _SLIDE_PICTURE, _SLIDE_BODY = 380, 490, 430  # two widths and a height
_SLIDE_FONT_SIZES = (19, 17, 15.5, 14, 13)
_MAX_SLIDES_OF_A_RUN = 8

_TONES = {"good": "#087f5b", "bad": LIGHT.failure, "": LIGHT.text}


def handout(title: str, steps: list[PublishedStep]) -> bytes:
    """Return an A4 handout. The steps flow from page to page, and hints and answers start a new page."""
    setter = Typesetter(_A4)
    boxes: list[Box] = []
    helps: list[Box] = []
    title_lines = setter.plain(title, _A4_TEXT, Style(20, bold=True))
    heading = "Hints and answers" if any(step.answer or step.solved for step in steps) else "Hints"
    heading_lines = setter.plain(heading, _A4_TEXT, Style(16, bold=True))
    for number, step in enumerate(steps, 1):
        name = [Box(12), *setter.plain(f"Step {number}", _A4_TEXT, Style(13, bold=True)), Box(3)]
        boxes += _handout_step(step, name if boxes else title_lines + name)
        if step.hint or step.answer or step.solved:
            helps += _handout_help(step, name if helps else heading_lines + name)
    pages = paged(boxes, _A4_BODY)
    if helps:
        pages += paged(helps, _A4_BODY)
    return _pdf(pages, _A4, _A4_MARGIN)


def _paragraphs(markdown: str) -> list[Box]:
    return Typesetter(_A4).markdown(markdown, _A4_TEXT, _BODY)


def _on_one_page(heading: list[Box], text: list[Box], picture: list[Box]) -> list[Box]:
    """Keep these on one page. If they are too long, the heading and the picture each keep some text."""
    if len(whole := kept_together(heading + text + picture, _A4_BODY)) == 1:
        return whole
    first, middle, last = text[:2], text[2:-3], text[2:][-3:]
    return [stacked(heading + first), *middle, *kept_together(last + picture, _A4_BODY)]


def _handout_step(step: PublishedStep, heading: list[Box]) -> Iterator[Box]:
    half = _A4_TEXT / 2 - 6
    shown = _on_one_page(heading, _paragraphs(step.opening.text), [_centred(step.opening)])
    yield from kept_together(shown + _paragraphs(step.opening.task), _A4_BODY)
    yield from kept_together(_paragraphs(step.given), _A4_BODY)
    for frames in (step.turned, step.played):
        chosen = _spread([frame for frame in frames if frame is not step.opening], _MAX_SMALL_PICTURES)
        small = [
            _picture(frame, dataclasses.replace(_A4, width=half, height=None), False) for frame in chosen
        ]
        for at in range(0, len(small), 2):
            yield overlaid(
                box.moved(column * (half + 12), 4) for column, box in enumerate(small[at : at + 2])
            )


def _handout_help(step: PublishedStep, heading: list[Box]) -> list[Box]:
    texts = [f"**{name}.** {text}" for name, text in (("Hint", step.hint), ("Answer", step.answer)) if text]
    return _on_one_page(
        heading, _paragraphs("\n\n".join(texts)), [_centred(step.solved)] if step.solved else []
    )


def _centred(frame: Frame) -> Box:
    width = _A4_TEXT if frame.study.step else _A4_PICTURE  # the pseudocode stands beside a run
    picture = _picture(frame, dataclasses.replace(_A4, width=width, height=None), True)
    return stacked([picture.moved((_A4_TEXT - width) / 2), Box(6)])


def slides(title: str, steps: list[PublishedStep]) -> bytes:
    """Return 16:9 slides: for each step, each of its frames, some moments of its run, and its answer."""
    pages: list[Box] = []
    for number, step in enumerate(steps, 1):
        place = f"{number} of {len(steps)}"
        others = [frame for frame in step.turned if frame is not step.opening]
        others += _spread([frame for frame in step.played if frame is not step.opening], _MAX_SLIDES_OF_A_RUN)
        for frame in (step.opening, *others):
            pages += _slides(title, place, f"{frame.text}\n\n{frame.task}", frame)
        if step.answer or step.solved:
            text = f"{step.opening.task}\n\n**Answer.** {step.answer}"
            pages += _slides(title, f"{place}: answer", text, step.solved or step.opening)
    return _pdf(pages, _SLIDE, _SLIDE_MARGIN)


def _slides(title: str, place: str, text: str, frame: Frame) -> list[Box]:
    """Set a slide in the largest type that fits. Text too long for the smallest goes on to further slides."""
    setter = Typesetter(_SLIDE)
    for size in _SLIDE_FONT_SIZES:
        columns = paged(setter.markdown(text, _SLIDE_TEXT, Style(size)), _SLIDE_BODY)
        if len(columns) == 1:
            break
    runs = [Run(title, Style(22, bold=True)), Run(f"   {place}", Style(15, colour=LIGHT.muted))]
    heading = setter.lines(runs, _SLIDE.width - 2 * _SLIDE_MARGIN)[0]
    picture = _picture(frame, dataclasses.replace(_SLIDE, width=_SLIDE_PICTURE, height=_SLIDE_BODY), True)
    picture = picture.moved(_SLIDE.width - 2 * _SLIDE_MARGIN - _SLIDE_PICTURE)
    return [stacked([heading, Box(12), overlaid([column, picture])]) for column in columns]


def _picture(frame: Frame, page: Page, with_legend: bool) -> Box:
    """Return a frame's picture under its label and verdict, no higher than the page if that has a height."""
    verdict, style = frame.verdict, Style(1.1 * page.font)
    label = f"{frame.label}:  " if verdict.headline else frame.label
    runs = [
        Run(label if frame.label and not frame.study.step else "", style.but(bold=True)),
        Run(verdict.headline, style.but(colour=_TONES[verdict.tone])),
        Run(verdict.details, style),
    ]
    if frame.study.step and not with_legend:
        runs = []  # the verdict is the same for the whole run
    above = stacked(Typesetter(page).lines(runs, page.width))

    def composed(page: Page) -> Sheet:
        scene = frame.scene(page)
        if not with_legend:
            scene.legend, scene.notes, scene.pseudocode, scene.step_text_ems = [], [], (), 0
        elif page.face == _SLIDE.face:
            scene.pseudocode = ()  # half a slide has no room for it
        return compose(scene, page, LIGHT)

    room = (page.height or 560) - above.height
    sheet = composed(dataclasses.replace(page, height=None))
    if sheet.height > room:
        sheet = composed(dataclasses.replace(page, height=room))
    return stacked([above, of_sheet(sheet)])


def _spread(frames: list[Frame], most: int) -> list[Frame]:
    """Choose at most so many frames, evenly spaced from the first to the last."""
    return [frames[round(at)] for at in np.linspace(0, len(frames) - 1, min(most, len(frames)))]


def _pdf(pages: list[Box], page: Page, margin: float) -> bytes:
    height, style = page.height or 0, Style(page.font, colour=LIGHT.muted)
    sheets = []
    for number, content in enumerate(pages, 1):
        folio = Typesetter(page).lines([Run(str(number), style)], page.width, centred=True)[0]
        whole = overlaid([content.moved(margin, margin), folio.moved(0, height - 0.7 * margin)])
        whole = whole.moved(0, -height)
        sheets.append(Sheet(page, LIGHT, height, whole.panels, whole.marks))
    warn_of_missing_letters(page.face, (text for sheet in sheets for text in sheet.texts()))
    return pdf_pages(sheets, transparent=False)
