"""Everything a person sees: the app, the command line and the figures.

`figure` and `Figure` are the public interface; the modules behind them may change.
"""

from sinrlab_explorer.figures.export import Figure, figure

__all__ = ["Figure", "figure"]
