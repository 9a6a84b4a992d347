"""The Streamlit script. The `sinrlab` command and explorer/streamlit_app.py add the canvas's routes."""

if __name__ == "__main__":  # worker processes import this file under another name
    from sinrlab_explorer.views.page import draw_page

    draw_page()
