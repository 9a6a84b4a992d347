"""Save the scene as a file, or as a link that needs nothing on the server."""

from functools import partial
from typing import Any

import segno
import streamlit as st

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.files import share
from sinrlab.files.formats import native
from sinrlab.files.formats.arrays.npz import to_npz
from sinrlab.files.formats.delimited import to_csv
from sinrlab_explorer import server
from sinrlab_explorer.addresses import is_local
from sinrlab_explorer.figures.export import pinned
from sinrlab_explorer.state.session import Session
from sinrlab_explorer.views.dialogs.downloads import download, is_small
from sinrlab_explorer.views.html import muted, remark, show, tag

LONGEST_LINK = 32_000
LONGEST_QR_LINK = 858  # fills 97 × 97 squares, each about 4 pixels wide on a projector


def saved_view(session: Session) -> dict[str, Any]:
    outcome = session.solver.outcome(session.document)
    view = session.document.view
    return (pinned(view, outcome.result) if outcome.solved else view).to_data()


def page_address() -> str:
    """As others should open it."""
    return server.site.url_to_share((st.context.url or "").split("#")[0].rstrip("/"))


def body(session: Session) -> None:
    instance, view = session.document.instance, session.document.view
    data = saved_view(session)
    page = page_address()
    top = st.container() if view.presenting else None  # a room needs the code first, and large
    choices = _scene_link(session, page, data)
    if view.lesson is not None and view.lesson_text is None:
        st.caption("The lesson as it was written:")
        step = f"&step={view.lesson_step + 1}" if view.lesson_step else ""
        lesson_link = f"{page}/#lesson={view.lesson}{step}"
        choices = {"the lesson as it was written": lesson_link}
        st.code(lesson_link, None)
    gains = instance.gains
    with st.container(horizontal=True):
        if gains is not None and len(gains.nodes or gains) > limits.SAVED_GAINS:
            download(
                session, "Links and gains (.npz)", partial(to_npz, instance), "scene.npz", type="primary"
            )
        else:
            as_json = partial(native.to_json, instance, data)
            download(session, "Scene (JSON)", as_json, "scene.json", "application/json", type="primary")
        if gains is None and instance.metric.table is None:
            download(session, "Links alone (CSV)", partial(to_csv, instance), "links.csv", "text/csv")
        elif gains is None:
            show(muted("CSV cannot hold a table of distances. Save as JSON instead."))
    st.caption("Your work is also kept in this browser, and comes back after a reload or a restart.")
    if not is_local(page):
        with top or st.container():
            _qr_code(page, choices | {"the explorer, without this scene": f"{page}/"}, view.presenting)


def _scene_link(session: Session, page: str, view: dict[str, Any]) -> dict[str, str]:
    """Show the link to this scene, or why there is none."""
    instance = session.document.instance
    encode = partial(share.encode, instance, view)
    try:
        link = f"{page}/#scene={encode() if is_small(instance) else session.errands.run(encode)}"
    except InputError as refusal:
        show(remark(str(refusal)))
        return {}
    if len(link) > LONGEST_LINK:
        size = f"This scene is too large for a link ({len(link):,} characters, where {LONGEST_LINK:,} fit)."
        show(remark(f"{size} Save it as a file and pass that on."))
        return {}
    st.caption("This link holds the whole scene: links, settings, zoom and step. The server keeps nothing.")
    st.code(link, None)
    return {"this scene": link}


def _qr_code(page: str, choices: dict[str, str], large: bool) -> None:
    """Of the first link that is short enough, black on white in either theme."""
    for what, link in choices.items():
        if len(link.encode()) <= LONGEST_QR_LINK:
            picture = segno.make_qr(link, error="L").svg_data_uri(light="white", omitsize=True)
            height = "60vh" if large else "34vh" if "#lesson=" in link else "52vh"  # as room allows
            style = f"display: block; margin: auto; width: min(100%, {height})"
            st.html(f'<img class="sl-qr" alt="QR code" style="{style}" src="{picture}">')
            address = tag("b", page, style="font-size: 1.8em" if large else None)
            show(muted(f"The code opens {what}. This server is at ", address))
            return
