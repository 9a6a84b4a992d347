"""What a script for `streamlit run` needs, as in explorer/streamlit_app.py. See docs/hosting.md."""

from sinrlab_explorer.hosts.streamlit.server import SCRIPT, hosted, serve

__all__ = ["SCRIPT", "hosted", "serve"]
