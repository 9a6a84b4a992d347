"""The parts of the page that a step can name in `show`."""

from sinrlab_explorer.figures.view import PAGES

CONTROLS: dict[str, tuple[str, ...]] = {
    "power": ("power",),
    "gamma": ("power",),
    "causes": (),
    "graphs": (),
    "algorithm": ("algorithm",),
    "separation": ("separation",),
    "seed": ("seed",),
    "alpha": ("alpha",),
    "beta": ("beta",),
    "problem": ("problem", "algorithm"),
    "bidirectional": ("bidirectional",),
    "shadowing": ("shadowing", "channel_seed"),
    "margin": ("margin",),
    "colours": (),
}
"""Each with the settings that it changes."""

PANELS = {"slot-list": "slots", "why": "why", "inductiveness": "order"}
VERDICT = ("verdict", "constants", "optimum")
CANVAS = ("strip", "steps")

PARTS = (*CONTROLS, *PAGES[1:], *PANELS, *VERDICT, *CANVAS)
