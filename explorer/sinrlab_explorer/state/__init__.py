"""One person's work and what is being computed for it. Nothing here knows Streamlit."""
