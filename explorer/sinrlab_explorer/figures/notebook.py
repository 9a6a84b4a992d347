"""The picture of a result in a notebook. pyproject.toml registers it with the core, which draws nothing."""

from sinrlab.solving.result import Result
from sinrlab_explorer.figures.export import figure


def picture_bundle(result: Result) -> dict[str, object]:
    """Return the result's picture with its verdict, by MIME type."""
    return figure(result, width="150mm", title=result.headline())._repr_mimebundle_()
