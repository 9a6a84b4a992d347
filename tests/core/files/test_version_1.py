"""Files and links that version 1 wrote. They are frozen: a change here breaks people's saved work."""

from fractions import Fraction
from pathlib import Path

import pytest

from sinrlab import Instance, Settings, distance_table
from sinrlab.files import reader, share
from sinrlab.files.formats import native

FROZEN = Path(__file__).parent / "version_1"

# Every setting is spelled out, since a share link leaves out those that version 1 has as defaults.
DEFAULTS = Settings(
    alpha=3, beta=27, power=None, bidirectional=False, noise=0, max_power=None, problem="schedule",
    algorithm="h", separation="proven", time_limit=10, seed=0, delta=None, epsilon=1,
)  # fmt: skip
SCENES = {
    "plane": (
        Instance(
            [(0, 0), (-12.5, 0.1), (1 / 3, 1e-300)],
            [(3, 4), (7, 2.25), (1e22, -2)],
            ids=["a", "Þórshöfn", "=1+1"],
            weights=[1, 2.5, 0],
            demands=[1, 3, 2],
            metric="l1",
            title="<b>Three</b> links",
            note="One\nnote",
            settings=DEFAULTS.updated(alpha=4, power=0.25, noise=1e-9, max_power=100, algorithm="first-fit"),
        ),
        {"zoom": [-1.5, 20], "layers": {"h": True}},
    ),
    "drawn": (Instance([(10.5, -20), (31.25, 8)], [(14, -22.75), (30, 12)], settings=DEFAULTS), {}),
    "exact": (
        Instance([18 - 2**1024, Fraction(1, 8)], [2**256 + 18, 2**53 + 1], metric="line", settings=DEFAULTS),
        {},
    ),
    "table": (
        Instance(
            [0, 2],
            [1, 1],
            metric=distance_table(
                [[0, 1, 2.5], [1, 0, 2], [2.5, 2, 0]], dimension=1.5, packing=2, nodes=["p", "q", "r"]
            ),
            settings=DEFAULTS,
        ),
        {},
    ),
}


@pytest.mark.parametrize("scene", SCENES)
def test_a_frozen_file_opens(scene):
    loaded = reader.load_paths([FROZEN / f"{scene}.json"])
    assert (loaded.instance, loaded.view, loaded.report()) == (*SCENES[scene], "")


@pytest.mark.parametrize("scene", SCENES)
def test_a_frozen_link_opens(scene):
    loaded = share.decode((FROZEN / f"{scene}.token").read_text())
    assert (loaded.instance, loaded.view) == SCENES[scene]


@pytest.mark.parametrize("scene", ["plane", "exact"])
def test_a_frozen_table_opens(scene):
    assert reader.read(FROZEN / f"{scene}.csv").fingerprint == SCENES[scene][0].fingerprint


@pytest.mark.parametrize("scene", SCENES)
def test_files_are_still_written_as_frozen(scene):
    assert native.to_json(*SCENES[scene]) == (FROZEN / f"{scene}.json").read_text(encoding="utf-8")
