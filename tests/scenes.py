"""Draws a picture, and reads back what its marks say."""

import math

import numpy as np
import shapely

from oracle import Oracle, links_of
from sinrlab import Instance, Settings
from sinrlab_explorer.figures.gallery import scene_of
from sinrlab_explorer.figures.page import PRESETS, Page
from sinrlab_explorer.figures.scene import Areas, Labels
from sinrlab_explorer.figures.style import LIGHT
from sinrlab_explorer.figures.view import View

SCREEN = Page(800, 500, 12, 1, screen=True)


def scattered(count, side, lengths=(3, 12), seed=0, **model):
    """Random links at β = 2, whose ids are their rows, and their oracle."""
    rng, model = np.random.default_rng(seed), {"beta": 2, "power": "mean"} | model
    senders, turn = rng.uniform(0, side, (count, 2)), rng.uniform(0, 2 * math.pi, count)
    along = rng.uniform(*lengths, (count, 1)) * np.column_stack([np.cos(turn), np.sin(turn)])
    links = Instance(senders, senders + along, settings=Settings(**model))
    return links, Oracle(links_of(links), **model)


def named(rows):
    return [str(row) for row in rows]


def drawn(subject, name="plane", page=PRESETS["wide"], **options):
    """The scene, and its first panel."""
    scene = scene_of(subject, name, View(layers=()).updated(**options), LIGHT, page, {})
    return scene, scene.rows[0][0]


def marks(panel, kind, **looks):
    return [m for m in panel.marks if isinstance(m, kind) and all(getattr(m, k) == looks[k] for k in looks)]


def key(scene, text):
    (found,) = (one for one in scene.legend if one.text == text)
    return found


def edges(panel):
    return {frozenset(pair) for graph in panel.edges for pair in graph.pairs.tolist()}


def number(text):
    value = float(text.replace("−", "-").replace(",", "").removesuffix("%"))
    return value / 100 if text.endswith("%") else value


def share(oracle, w, v):
    """The affectance of w on v, over the 1/β that v tolerates."""
    powers = oracle.powers()
    return oracle.beta * powers[w] / powers[v] * (oracle.length(v) / oracle.d(w, v)) ** oracle.alpha


def texts(panel, **looks):
    return [text for mark in marks(panel, Labels, **looks) for text in mark.texts]


def bar_range(scene, colour):
    """The values that the scene's colour bar gives to this colour."""
    (bar,) = scene.bars
    borders, at = [-math.inf, *map(number, bar.edges), math.inf], bar.colours.index(colour)
    return borders[at], borders[at + 1]


def range_at(scene, panel, point):
    """The values that the colour bar gives to the topmost area on the point, or to the bare ground."""
    for area in reversed(marks(panel, Areas)):
        if sum(shapely.Polygon(ring).contains(shapely.Point(point)) for ring in area.paths) % 2:
            return bar_range(scene, area.colour)
    return bar_range(scene, LIGHT.ground)
