"""A lesson as a PDF: a handout or slides. Each page is a Sheet, which Matplotlib draws like any figure."""

import dataclasses
from collections.abc import Iterator

import numpy as np

from sinrlab_explorer.figures.page import Page
from sinrlab_explorer.figures.renderers.to_matplotlib import pdf_pages
from sinrlab_explorer.figures.sheet import Sheet, compose
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.publishing.boxes import Box, of_sheet, overlaid, paged, stacked
from sinrlab_explorer.publishing.content import Frame, PublishedStep
from sinrlab_explorer.publishing.typesetting import Run, Style, Typesetter

_A4 = Page(595.28, 841.89, 9, 0.7, face="serif")
_A4_MARGIN = 60
_A4_TEXT = _A4.width - 2 * _A4_MARGIN
_A4_PICTURE = 360
_BODY = Style(11)
_SMALL_MULTIPLES = 4

_SLIDE = Page(960, 540, 13, 1.1)
_SLIDE_MARGIN = 36
_SLIDE_TEXT, _SLIDE_PICTURE, _SLIDE_BODY = 380, 490, 430  # two widths and a height
_SLIDE_SIZES = (19, 17, 15.5, 14, 13)
_SLIDES_OF_A_RUN = 8

_TONES = {"good": "#087f5b", "bad": LIGHT.failure, "": LIGHT.text}


def handout(title: str, steps: list[PublishedStep]) -> bytes:
    """The steps flow from page to page. Hints and answers start a page of their own."""
    setter, height = Typesetter(_A4), (_A4.height or 0) - 2 * _A4_MARGIN
    boxes = setter.plain(title, _A4_TEXT, Style(20, bold=True))
    answers: list[Box] = []
    for number, step in enumerate(steps, 1):
        boxes += _headed(f"Step {number}", list(_handout_step(step)))
        if helps := list(_handout_help(step)):
            answers += _headed(f"Step {number}", helps)
    pages = paged(boxes, height)
    if answers:
        heading = "Hints and answers" if any(step.answer or step.solved for step in steps) else "Hints"
        pages += paged(setter.plain(heading, _A4_TEXT, Style(16, bold=True)) + answers, height)
    return _pdf(pages, _A4, _A4_MARGIN)


def _headed(heading: str, boxes: list[Box]) -> list[Box]:
    """The heading stays with the first two lines."""
    line = Typesetter(_A4).plain(heading, _A4_TEXT, Style(13, bold=True))
    return [Box(12), stacked([*line, Box(3), *boxes[:2]]), *boxes[2:]]


def _handout_step(step: PublishedStep) -> Iterator[Box]:
    setter, half = Typesetter(_A4), _A4_TEXT / 2 - 6
    yield from setter.markdown(step.opening.text, _A4_TEXT, _BODY)
    yield _centred(step.opening)
    yield from setter.markdown(step.opening.task, _A4_TEXT, _BODY)
    for frames in (step.turned, step.played):
        chosen = _spread([frame for frame in frames if frame is not step.opening], _SMALL_MULTIPLES)
        small = [
            _picture(frame, dataclasses.replace(_A4, width=half, height=None), False) for frame in chosen
        ]
        for at in range(0, len(small), 2):
            yield overlaid(
                box.moved(column * (half + 12), 4) for column, box in enumerate(small[at : at + 2])
            )


def _handout_help(step: PublishedStep) -> Iterator[Box]:
    for name, text in (("Hint", step.hint), ("Answer", step.answer)):
        if text:
            yield from Typesetter(_A4).markdown(f"**{name}.** {text}", _A4_TEXT, _BODY)
    if step.solved:
        yield _centred(step.solved)


def _centred(frame: Frame) -> Box:
    width = _A4_TEXT if frame.study.step else _A4_PICTURE  # the pseudocode stands beside a run
    picture = _picture(frame, dataclasses.replace(_A4, width=width, height=None), True)
    return stacked([picture.moved((_A4_TEXT - width) / 2), Box(6)])


def slides(title: str, steps: list[PublishedStep]) -> bytes:
    """A slide for each step, for each of its frames, for some steps of its run, and for its answer."""
    pages: list[Box] = []
    for number, step in enumerate(steps, 1):
        place = f"{number} of {len(steps)}"
        others = [frame for frame in step.turned if frame is not step.opening]
        others += _spread([frame for frame in step.played if frame is not step.opening], _SLIDES_OF_A_RUN)
        for frame in (step.opening, *others):
            pages += _slides(title, place, f"{frame.text}\n\n{frame.task}", frame)
        if step.answer or step.solved:
            text = f"{step.opening.task}\n\n**Answer.** {step.answer}"
            pages += _slides(title, f"{place}: answer", text, step.solved or step.opening)
    return _pdf(pages, _SLIDE, _SLIDE_MARGIN)


def _slides(title: str, place: str, text: str, frame: Frame) -> list[Box]:
    """The largest type that fits. Text that is too long even in the smallest goes on to further slides."""
    setter = Typesetter(_SLIDE)
    for size in _SLIDE_SIZES:
        columns = paged(setter.markdown(text, _SLIDE_TEXT, Style(size)), _SLIDE_BODY)
        if len(columns) == 1:
            break
    runs = [Run(title, Style(22, bold=True)), Run(f"   {place}", Style(15, colour=LIGHT.muted))]
    heading = setter.lines(runs, _SLIDE.width - 2 * _SLIDE_MARGIN)[0]
    picture = _picture(frame, dataclasses.replace(_SLIDE, width=_SLIDE_PICTURE, height=_SLIDE_BODY), True)
    picture = picture.moved(_SLIDE.width - 2 * _SLIDE_MARGIN - _SLIDE_PICTURE)
    return [stacked([heading, Box(12), overlaid([column, picture])]) for column in columns]


def _picture(frame: Frame, page: Page, with_legend: bool) -> Box:
    """Under its label and verdict. A page with a height is the most that it may take."""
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
    """Evenly, with the first and the last."""
    return [frames[round(at)] for at in np.linspace(0, len(frames) - 1, min(most, len(frames)))]


def _pdf(pages: list[Box], page: Page, margin: float) -> bytes:
    height, style = page.height or 0, Style(page.font, colour=LIGHT.muted)
    sheets = []
    for number, content in enumerate(pages, 1):
        folio = Typesetter(page).lines([Run(str(number), style)], page.width, centred=True)[0]
        whole = overlaid([content.moved(margin, margin), folio.moved(0, height - 0.7 * margin)])
        whole = whole.moved(0, -height)
        sheets.append(Sheet(page, LIGHT, height, whole.panels, whole.marks))
    return pdf_pages(sheets, transparent=False)
