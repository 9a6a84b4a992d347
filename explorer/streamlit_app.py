"""For hosts that start an app with `streamlit run explorer/streamlit_app.py`. See docs/hosting.md."""

import streamlit as st

from sinrlab_explorer import server

app = st.App(server.SCRIPT, **server.hosted())  # Streamlit looks for this assignment in the file's text
