"""Save the scene as a file, or as a link that needs nothing on the server."""

import html
import ipaddress
from collections.abc import Iterator
from functools import partial
from urllib.parse import urlsplit

import segno

from sinrlab import limits
from sinrlab.files import share
from sinrlab.files.formats import native
from sinrlab.files.formats.arrays.npz import to_npz
from sinrlab.files.formats.delimited import to_csv
from sinrlab_explorer.document.document import Document
from sinrlab_explorer.engine.dialogs.files import File, download_buttons, is_small
from sinrlab_explorer.engine.jobs import as_work
from sinrlab_explorer.engine.panels.html import Html, copyable, muted, progress, remark, tag
from sinrlab_explorer.engine.panels.inputs import fold
from sinrlab_explorer.engine.session import Session
from sinrlab_explorer.figures.export import pinned
from sinrlab_explorer.lessons.reading import lesson_of

MAX_LINK_CHARS = 32_000
MAX_QR_BYTES = 858  # fills 97 × 97 squares, each about 4 pixels wide on a projector


def is_local(url: str) -> bool:
    """Return whether the address leads each reader to their own machine."""
    host = urlsplit(url).hostname or "localhost"
    try:
        address = ipaddress.ip_address(host)
    except ValueError:
        return host == "localhost" or host.endswith(".localhost")
    return address.is_loopback or address.is_unspecified


def page_address(session: Session) -> str:
    """Return the address of the page as others should open it, ready for a # to be added."""
    address = session.host.share_address(session.screen.address.split("#")[0].rstrip("/"))
    return address if address.endswith(".html") else f"{address}/"


def _saved_document(session: Session) -> Document:
    """Return the document, with its slots if solving it again might not give them."""
    outcome, document = session.solve(), session.document
    return document.viewed(**pinned(document.view, outcome.result).to_data()) if outcome.solved else document


def files(session: Session) -> list[File]:
    document = _saved_document(session)
    instance, gains, quick = document.instance, document.instance.gains, is_small(document.instance)
    if gains is not None and len(gains.nodes or gains) > limits.SAVED_GAINS:
        return [File("Links and gains (.npz)", "scene.npz", partial(to_npz, instance))]
    offered = [
        File("Scene (JSON)", "scene.json", partial(native.to_json, instance, document.view.to_data()), quick)
    ]
    if gains is None and instance.metric.table is None:
        offered.append(File("Links alone (CSV)", "links.csv", partial(to_csv, instance), quick))
    return offered


def body(session: Session) -> Iterator[Html | None]:
    view, page = session.document.view, page_address(session)
    lesson, parts, links = lesson_of(view), list[Html](), {}
    if lesson is not None and session.host.offers(lesson):
        step = f"&step={view.lesson_step + 1}" if view.lesson_step and not lesson.homework else ""
        links["the lesson as it was written"] = link = f"{page}#lesson={view.lesson}{step}"
        parts += [muted("The lesson as it was written:"), copyable(link, "the link to the lesson")]
    if lesson is None or not lesson.homework:
        explanation = (
            "This link holds the whole scene: links, settings, zoom and step. No server keeps anything."
        )
        parts += _scene_link(session, _saved_document(session), explanation, links)
    elif not session.host.offers(lesson):
        explanation = "This link holds the homework as it was written, without your name or your work."
        parts += _scene_link(session, lesson.document(0), explanation, links)
    code = None if is_local(page) else _qr_code(page, links, view.presenting)
    yield code if view.presenting else None  # a room needs the code first, and large
    yield from parts
    if links and not (lesson and lesson.homework):  # an embedded page saves nothing
        yield _snippet(next(iter(links.values())))
    yield download_buttons(files(session))
    yield muted("Your work is also kept in this browser. Open lists it under Recent work.")
    yield None if view.presenting else code


def _scene_link(session: Session, document: Document, explanation: str, links: dict[str, str]) -> list[Html]:
    """Return the link to a scene or why there is none, and add the link to `links`."""
    instance, data = document.instance, document.view.to_data()
    encoding = as_work(partial(share.encode, instance, data))
    job = session.jobs.run(
        "dialog link", (instance, data), encoding, is_small(instance), needs_compiler=False
    )
    if not job.done:
        return [tag("p", progress("dialog link", job, "Making the link", can_stop=False))]
    if job.value is None:
        return [remark(str(job.error))]
    link = f"{page_address(session)}#scene={job.value}"
    if len(link) > MAX_LINK_CHARS:
        size = f"This scene is too large for a link ({len(link):,} characters, where {MAX_LINK_CHARS:,} fit)."
        return [remark(f"{size} Save it as a file and pass that on.")]
    links["this scene"] = link
    return [muted(explanation), copyable(link, "the link to this scene")]


def _snippet(link: str) -> Html:
    """Return a fold with the HTML that shows the step or the scene inside another page."""
    source = html.escape(f"{link}&embed")
    code = f'<iframe src="{source}" title="sinrlab" width="100%" height="620" style="border: 0"></iframe>'
    explanation = muted("It shows this alone, live, and leaves the reader’s saved work as it is.")
    return fold("Embed it in a course page or a slide", explanation, copyable(code, "the HTML"))


def _qr_code(page: str, links: dict[str, str], large: bool) -> Html | None:
    """Return the code of the first link that is short enough, black on white in either theme."""
    for what, link in (links | {"the explorer, without this scene": page}).items():
        if len(link.encode()) <= MAX_QR_BYTES:
            picture = segno.make_qr(link, error="L").svg_data_uri(light="white", omitsize=True)
            caption = muted(f"The code opens {what}. This page is at ", tag("b", page.rstrip("/")))
            style = "sl-qr sl-large" if large else "sl-qr"
            return tag("div", tag("img", alt="QR code", src=picture), caption, class_=style)
    return None
