"""A lesson that is written from scenes gives those scenes back."""

import dataclasses

import pytest

from sinrlab import InputError, Instance
from sinrlab_explorer.document.document import FIRST_SETTINGS, Document, opened
from sinrlab_explorer.document.samples import samples
from sinrlab_explorer.lessons import drafting
from sinrlab_explorer.lessons.reading import read_lesson

TEXT = 'Back\\slash """ and \'\'\'\n$\\beta$ = {{beta}}"'


def test_every_sample_comes_back_from_its_step_in_any_order():
    odd = Instance(
        [(0.1, 0), (9, 9)], [(1, 1e-7), (9, 12)], ids=['a "b"', "é.1"], demands=[1, 3], metric="l1"
    )
    documents = [opened(sample, FIRST_SETTINGS) for sample in samples().values()]
    documents.append(
        Document(odd.replace(settings=FIRST_SETTINGS)).viewed(schedule=[["é.1"]], only=["slot", 0])
    )
    for order in (documents, documents[::-1]):
        steps = [{"text": TEXT, **drafting.scene_table(document)} for document in order]
        lesson = read_lesson("x.toml", drafting.written(drafting.tables("") | {"steps": steps}).encode())
        for number, document in enumerate(order):
            back = lesson.document(number)
            assert (back.instance.fingerprint, back.settings) == (
                document.instance.fingerprint,
                document.settings,
            )
            own = {"lesson": None, "lesson_text": None, "lesson_step": 0, "panel": document.view.panel}
            assert dataclasses.replace(back.view, **own) == document.view
            assert lesson.steps[number].text.source == TEXT


def test_a_draft_that_would_not_open_is_refused():
    step = drafting.scene_table(opened(next(iter(samples().values())), FIRST_SETTINGS))
    with pytest.raises(InputError, match="is unknown"):
        drafting.written(drafting.tables("") | {"steps": [step | {"text": "{{magic}}"}]})
