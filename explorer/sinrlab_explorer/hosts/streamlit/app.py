"""The Streamlit script. The `sinrlab` command and explorer/streamlit_app.py add the routes that it needs."""

if __name__ == "__main__":  # worker processes import this file under another name
    from sinrlab_explorer.hosts.streamlit.script import draw_page

    draw_page()
