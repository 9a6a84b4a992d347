"""Text in figures: its size, its fonts, its LaTeX, and where it is placed."""
