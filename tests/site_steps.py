"""Goes through every lesson step as a student would, natively or inside the site's own Python."""

import json
import re

from page import Page
from sinrlab.compiling.loops import interpreted
from sinrlab.generators import GENERATORS
from sinrlab.solving.registry import algorithm
from sinrlab_explorer.document.samples import samples
from sinrlab_explorer.engine.jobs import JobReport, Priority, run_work
from sinrlab_explorer.figures.view import PICTURES
from sinrlab_explorer.lessons.reading import catalogue


def seen(page):
    """What the page says once its work is done, except for the bound that is looked for against the clock."""
    while page.jobs:
        job = page.jobs.pop(0)
        if not job.stopping and job.priority is not Priority.BACKGROUND:
            page.receive(JobReport(job.id, "done", *run_work(job.work, lambda _: None, lambda: False)))
    figures = [plot["figure"] for plot in page.frame["plots"].values()]
    return {
        "slots": [list(slot.links) for slot in page.session.solve().result.slots],
        "story": page.frame["player"],
        "labels": [sorted(re.findall(r'"text": (\[.*?\]|".*?")', figure)) for figure in figures],
        **{block: page.text(block) for block in ("lesson", "verdict", "side", "legend", "notices")},
    }


def all_steps():
    """By step: the page at its start, with its hint and its answer, and after its solution."""
    found = {}
    for name, lesson in catalogue().items():
        for number, step in enumerate(lesson.steps):
            page = Page(lesson.document(number, "Ada 7" if lesson.homework else ""))
            place = f"{name} {number + 1}"
            found[place] = seen(page)
            for kind in ("hint", "answer"):
                if getattr(step, kind):
                    found[f"{place} {kind}"] = seen(page.does("view", to={"help": kind}))["lesson"]
            if step.solution and not lesson.homework:
                found[f"{place} solved"] = seen(page.does("solve_step"))
    return json.dumps(found)


def main_screen():
    """By sample: the page in each view, under each power, and with each algorithm that has no time limit."""
    found = {}
    for title in list(samples())[:-1]:  # the last is large
        page = Page().does("sample", title=title)
        found[title] = seen(page.does("select", links=[page.document.instance.ids[0]]))
        if title == next(iter(samples())):
            for name in PICTURES:
                found[f"{title} {name}"] = seen(page.does("view", to={"page": name, "panel": "why"}))
            page.does("view", to={"page": "plane", "panel": "slots", "layers": ["field", "zones", "gq"]})
            for name in [name for name in page.session.algorithms if not algorithm(name).slow]:
                found[f"{title} {name}"] = seen(page.does("settings", to={"algorithm": name}))
            page.does("settings", to={"algorithm": "first-fit", "shadowing": 6})
        for power in ("uniform", "control"):
            found[f"{title} {power}"] = seen(page.does("settings", to={"power": power}))
    for kind in GENERATORS:
        page = Page().does("field", form="generate", name="kind", value=kind)
        if GENERATORS[kind].usual_size > 20:
            page.does("field", form="generate", name=f"size of {kind}", value=20)
        found[kind] = seen(page.does("generate"))
    return json.dumps(found)


def in_the_site(name):
    with interpreted():
        return globals()[name]()
