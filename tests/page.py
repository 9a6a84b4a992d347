"""A page without a browser: it reads the engine's frames, and presses the buttons in their HTML."""

import base64
import json
import pickle
from html.parser import HTMLParser
from xml.etree.ElementTree import TreeBuilder

from sinrlab import Instance, Settings
from sinrlab.errors import InputError
from sinrlab.files.loaded import Loaded
from sinrlab_explorer.document.document import FIRST_SETTINGS, Document, opened
from sinrlab_explorer.document.samples import opening_document
from sinrlab_explorer.engine.engine import Engine
from sinrlab_explorer.engine.jobs import JobReport
from sinrlab_explorer.engine.messages import PreviewRequest, Screen, Update
from sinrlab_explorer.engine.session import Host

_INLINE_TAGS = {"b", "i", "sub", "strong", "em", "a", "small", "math", "mi", "mn", "mo", "mrow", "msub"}


class _Parser(HTMLParser):
    def __init__(self):
        super().__init__()
        self.builder = TreeBuilder()

    def handle_starttag(self, tag, attributes):
        self.builder.start(tag, dict(attributes))

    def handle_endtag(self, tag):
        self.builder.end(tag)

    def handle_data(self, data):
        self.builder.data(data)


def parse(html):
    parser = _Parser()
    parser.feed(f"<div>{html or ''}</div>")
    return parser.builder.close()


def words(element):
    """The text of an element on one line. Cells and paragraphs are set apart by a space."""

    def pieces(node):
        gap = "" if node.tag in {*_INLINE_TAGS, "span", "button"} else " "
        yield gap + (node.text or "")
        for child in node:
            yield from pieces(child)
            yield child.tail or ""
        yield gap

    return " ".join("".join(pieces(element)).split())


class Page:
    """Jobs wait in `jobs` until `work` runs them, through pickle as a worker would."""

    def __init__(self, first=None, **host):
        self.jobs, self.numbered = [], 0
        self.screen = Screen(address="http://room.example/")
        self.engine = Engine(first or opening_document(), Host(self.jobs.append, lambda job: None, **host))
        self.session = self.engine.session
        self.receive(Update(screen=self.screen))

    @classmethod
    def of(cls, links, view=None, **settings):
        """A page with links (id → sx, sy, rx, ry), by default under uniform power, first fit and β = 2."""
        chosen = Settings(**{"beta": 2, "power": "uniform", "algorithm": "first-fit"} | settings)
        ends = list(links.values())
        instance = Instance([end[:2] for end in ends], [end[2:] for end in ends], ids=links, settings=chosen)
        return cls(opened(Loaded(instance, view or {}), FIRST_SETTINGS))

    @classmethod
    def on(cls, instance, **view):
        """A page with this instance under its own settings."""
        return cls(Document(instance).viewed(**view))

    @property
    def error(self):
        """The words of the notice, if it is one of an error."""
        notice = self.session.notice
        return notice.text if notice and notice.is_error else ""

    @property
    def document(self):
        return self.session.document

    @property
    def view(self):
        return self.session.document.view

    def receive(self, message):
        self.frame = json.loads(json.dumps(self.engine.handle(message), allow_nan=False))
        return self

    def does(self, op, **edit):
        self.numbered += 1
        return self.receive(Update(({"op": op, **edit, "n": self.numbered},), screen=self.screen))

    def previews(self, op, **edit):
        return self.engine.preview(PreviewRequest({"op": op, **edit}))

    def drops(self, name, data):
        return self.does("open", files=[[name, base64.b64encode(data).decode()]])

    def drops_files(self, *paths):
        return self.does(
            "open", files=[[one.name, base64.b64encode(one.read_bytes()).decode()] for one in paths]
        )

    def work(self, priority=None):
        """Run the waiting jobs and those that they lead to: all of them, or those of one priority."""
        while job := next((one for one in self.jobs if priority in (None, one.priority)), None):
            self.jobs.remove(job)
            value, error = None, None
            try:
                if not job.stopping:
                    value = pickle.loads(pickle.dumps(job.work))(lambda value: None, lambda: False)
            except InputError as refusal:
                error = pickle.loads(pickle.dumps(refusal))
            self.receive(JobReport(job.id, "done", pickle.loads(pickle.dumps(value)), error))
        return self

    def element(self, block=None):
        blocks = self.frame["blocks"]
        return parse(blocks.get(block) if block else "".join(filter(None, blocks.values())))

    def text(self, block=None):
        """The words of one block, such as "verdict", "side", "lesson", "dialog" or "notices"; or of all."""
        return words(self.element(block))

    def buttons(self, block=None):
        return [words(one) for one in self.element(block).iter("button")]

    def presses(self, name, block=None):
        """Press the button with this text or label, or else the first one that has it in its text."""
        buttons = [one for one in self.element(block).iter("button") if "data-edit" in one.attrib]
        exact = [one for one in buttons if name in (words(one), one.get("aria-label"))]
        found = exact or [one for one in buttons if name in words(one)]
        assert found and "disabled" not in found[0].attrib, (name, self.buttons(block))
        return self.does(**json.loads(found[0].get("data-edit")))

    def control(self, label, block=None):
        labels = [one for one in self.element(block).iter("label") if label in words(one.find("span"))]
        exact = [one for one in labels if label == words(one.find("span"))]
        assert labels, (label, self.text(block))
        return next(one for one in (exact or labels)[0] if "data-edit" in one.attrib)

    def sets(self, label, value, block=None):
        """Type in, choose from or tick the control with this label."""
        return self.does(**json.loads(self.control(label, block).get("data-edit")), value=value)

    def downloads(self, label):
        """Press a download button, and return the file's bytes."""
        self.presses(label, "dialog").work()
        ((number, file),) = self.frame["downloads"].items()
        self.does("downloaded", id=number)
        return base64.b64decode(file["data"])
