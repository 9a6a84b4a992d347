"""The Streamlit app: its page, its own dialogs, the WebSocket and the worker processes."""
