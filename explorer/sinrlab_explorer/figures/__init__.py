"""Result → Scene → Sheet → Plotly, Matplotlib or TikZ."""
