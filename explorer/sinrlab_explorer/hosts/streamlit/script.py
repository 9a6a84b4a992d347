"""What Streamlit itself draws: the component that holds the client, two dialogs and the table of links.

Frames go to the client over its own WebSocket. The client runs this script again only when a frame asks
for a dialog or for the table.
"""

import streamlit as st

from sinrlab_explorer import client
from sinrlab_explorer.engine.engine import EDITS
from sinrlab_explorer.hosts.streamlit import graph_dialog, open_dialog, table
from sinrlab_explorer.hosts.streamlit.pages import PAGES

_LOADER = """
export default function (component) {
  import(new URL("sinrlab/streamlit/main.js", document.baseURI)).then((main) => main.render(component));
}
"""
_component = st.components.v2.component("sinrlab_client", js=_LOADER, isolate_styles=False)

_DIALOGS = {"open": ("Open", open_dialog.body), "graph": ("Proposition 4.2 on any graph", graph_dialog.body)}


def draw_page() -> None:
    st.set_page_config("sinrlab", str(client.FOLDER / "styles" / "icon.svg"), "wide")
    request = _component(key="client", on_request_change=lambda: None).get("request") or {}
    if (page := PAGES.get(str(request.get("page")))) is None:
        return
    with st.container(key="table"):
        if page.session.document.view.page == "table":
            table.body(page)
    if page.session.dialog in _DIALOGS:
        title, body = _DIALOGS[page.session.dialog]

        def close() -> None:
            page.apply(lambda session: EDITS["dialog"](session, {"name": None}))

        st.dialog(title, width="medium", on_dismiss=close)(body)(page)
