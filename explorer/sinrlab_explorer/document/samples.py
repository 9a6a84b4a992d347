"""The sample instances that ship with the program."""

from functools import cache
from pathlib import Path

from sinrlab.files.loaded import Loaded
from sinrlab.files.reader import load_paths
from sinrlab_explorer.document.document import FIRST_SETTINGS, Document, opened


def samples_folder() -> Path:
    """Return where the samples are. A wheel holds them in the package, a checkout beside it."""
    here = Path(__file__).parents[1]
    places = (here / "sample_instances", here.parents[1] / "sample_instances")
    return next(place for place in places if place.is_dir())


@cache
def samples() -> dict[str, Loaded]:
    """Return the samples by title, the opening one first."""
    loaded = (load_paths([path]) for path in sorted(samples_folder().glob("*.json")))
    return {sample.instance.title: sample for sample in loaded}


def opening_document() -> Document:
    return opened(next(iter(samples().values())), FIRST_SETTINGS)
