"""The parts of the page that a step can name in `show`."""

from collections.abc import Iterable

from sinrlab_explorer.figures.view import PAGES

CONTROLS: dict[str, tuple[str, ...]] = {
    "power": ("power",),
    "gamma": ("power",),
    "ratio": (),
    "causes": (),
    "graphs": (),
    "algorithm": ("algorithm",),
    "separation": ("separation",),
    "graph_exponent": ("graph_exponent",),
    "seed": ("seed",),
    "alpha": ("alpha",),
    "beta": ("beta",),
    "problem": ("problem", "algorithm"),
    "bidirectional": ("bidirectional",),
    "shadowing": ("shadowing", "channel_seed"),
    "margin": ("margin",),
    "colours": (),
}
"""The name of each control, and the settings that it changes."""

PANELS = {"slot-list": "slots", "why": "why", "inductiveness": "order"}
VERDICT = ("verdict", "constants", "optimum")
CANVAS = ("strip", "steps")

PARTS = (*CONTROLS, *PAGES[1:], *PANELS, *VERDICT, *CANVAS)


def settings_of(parts: Iterable[str]) -> set[str]:
    """Return the settings that the controls among these parts can change."""
    return {setting for part in parts for setting in CONTROLS.get(part, ())}
