"""A scene with all that version 3 of the format adds. It is frozen, and must always open whole."""

import json
from pathlib import Path

import pytest

from sinrlab import Instance, Settings
from sinrlab.files import reader

FROZEN = Path(__file__).parent / "version_3"

LINKS = Instance(
    [(0, 0), (10, 0)],
    [(10, 0), (30, 5)],
    ids=["v", "w"],
    power_db=[6, -1.5],
    end_names=[("p", "q"), ("q", "r")],
    root="r",
    settings=Settings(power="given", algorithm="gf", separation=2.5, graph_exponent=0.25, direct_gain=2),
)
VIEW = {
    "page": "around",
    "centre": "v",
    "layers": ["gf", "nodes"],
    "axes": False,
    "annotations": [{"kind": "distance", "from": "s:w", "to": "r:v", "text": "$d_{wv}$ = {value}"}],
}


@pytest.mark.parametrize("ending", ["json", "token"])
def test_the_links_the_settings_and_the_view_come_back(ending):
    loaded = reader.load_paths([FROZEN / f"scene.{ending}"])
    assert (loaded.instance, loaded.view, loaded.report()) == (LINKS, VIEW, "")
    assert (loaded.instance.power_db.tolist(), loaded.instance.root) == ([6, -1.5], "r")


def test_the_file_says_its_version():
    assert json.loads((FROZEN / "scene.json").read_text(encoding="utf-8"))["version"] == 3
