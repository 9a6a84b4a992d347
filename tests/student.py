"""A student who goes through a lesson with the edits that the page would send."""

import re

from oracle import Oracle, links_of
from sinrlab_explorer.engine.engine import EDITS
from sinrlab_explorer.engine.session import Host, Session
from sinrlab_explorer.lessons.parts import CONTROLS
from sinrlab_explorer.lessons.reading import built_in, lesson_of


class Student:
    """Steps count from 1 here, as on screen."""

    def __init__(self, start, step=1):
        """`start` is the name of one of our lessons, or a document in which a lesson is open."""
        first = built_in(start).document(step - 1) if isinstance(start, str) else start
        self.session = Session(first, Host(start_job=lambda job: None, stop_job=lambda job: None))
        self._evaluated = None, None

    @property
    def lesson(self):
        return lesson_of(self.document.view)

    @property
    def camera(self):
        return self.session.camera

    def looks_at(self, window):
        self.session.look("plane", window)
        return self

    @property
    def document(self):
        return self.session.document

    @property
    def step(self):
        return self.lesson.step(self.document.view)

    @property
    def values(self):
        if self._evaluated[0] is not self.document:
            start = self.lesson.start_of(self.document.view)
            self._evaluated = self.document, self.step.values(start, self.document)
        return self._evaluated[1]

    def reads(self, part="text"):
        """The words on screen, on one line, without emphasis or the addresses of links."""
        text = getattr(self.step, part).markdown(self.values)
        return " ".join(re.sub(r"\[([^][]*)\]\(#link=[^)]*\)", r"\1", text).replace("**", "").split())

    @property
    def judgement(self):
        return self.step.judged(self.lesson.start_of(self.document.view), self.document, self.values)

    def oracle(self, **changes):
        """The independent model of the scene on screen."""
        settings = self.document.settings
        model = {name: getattr(settings, name) for name in ("alpha", "beta", "power", "bidirectional")}
        model |= {"noise": settings.noise, "power_db": self.document.instance.power_db}
        if settings.noise:
            model["max_power"] = settings.max_power
        return Oracle(links_of(self.document.instance), **model | changes)

    def does(self, op, **edit):
        EDITS[op](self.session, {"op": op, **edit})
        return self

    def does_the_task(self):
        """Reach the step's solution by single edits, with no control that the step hides."""
        solution, step = self.step.solution, self.step
        for row, name in enumerate(solution.links.ids if solution.links else ()):
            tail, head = (
                [*end[row].tolist(), 0][:2] for end in (solution.links.senders, solution.links.receivers)
            )
            if self.document.view.page == "around":
                tail, head = (self.session.canvas_projection.place(end).tolist() for end in (tail, head))
            if name in self.document.instance.rows:
                self.does("move", links=[{"id": name, "tail": tail, "head": head}])
            else:
                self.does("add", id=name, tail=tail, head=head)
            self.does("value", column="weight", value=solution.links.weights[row].item())
            if solution.links.power_db is not None:
                self.does("turn", link=name, value=solution.links.power_db[row].item())
        if solution.delete:
            self.does("select", links=list(solution.delete)).does("delete")
        if step.show is not None:
            assert solution.settings.keys() <= {
                setting for part in step.show for setting in CONTROLS.get(part, ())
            }
        return self.does("settings", to=solution.settings).does("view", to=solution.view)

    def goes_on(self):
        return self.does("lesson_step", step=self.document.view.lesson_step + 1)
