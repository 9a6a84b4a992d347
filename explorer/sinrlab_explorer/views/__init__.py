"""The Streamlit page, one region a file."""
