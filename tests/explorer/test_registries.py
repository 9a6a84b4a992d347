"""A layer or a view needs only its function and its row."""

import numpy as np
import pytest

from scenes import SCREEN, drawn, key, marks, scattered
from sinrlab import Instance, solve
from sinrlab.errors import InputError
from sinrlab.model.gains import Gains
from sinrlab_explorer.figures.layers.registry import LAYERS, Layer, layers_on_offer
from sinrlab_explorer.figures.pictures.registry import VIEWS, Picture
from sinrlab_explorer.figures.renderers.to_html import legend_html
from sinrlab_explorer.figures.scene import Dots, Key

RESULT = solve(Instance([(0, 0), (10, 4)], [(2, 0), (10, 8)]))


def draw_middles(context, drawing):
    drawing.over.append(Dots(np.mean(context.ends, axis=0)[drawing.visible], "#123456"))
    drawing.scene.legend.append(Key("middle", "#123456", "dot"))


def offered(group, instance):
    return [layer.name for layer in layers_on_offer(group, instance, instance.settings)]


def test_a_new_layer_is_offered_and_drawn_with_its_legend(monkeypatch):
    monkeypatch.setitem(LAYERS, "middles", Layer("middles", "Middles", "", "extras", draw_middles))
    scene, panel = drawn(RESULT, layers=["middles"])
    (dots,) = marks(panel, Dots, colour=key(scene, "middle").colour)
    assert dots.points.tolist() == [[1, 0], [10, 6]]
    assert "middles" in offered("extras", RESULT.instance)
    assert not marks(drawn(RESULT)[1], Dots, colour="#123456")


def test_a_layer_or_view_that_does_not_apply_says_why(monkeypatch):
    def why_not(instance, settings):
        return "It needs three links."

    monkeypatch.setitem(LAYERS, "middles", Layer("middles", "Middles", "", "extras", draw_middles, why_not))
    scene, panel = drawn(RESULT, layers=["middles"])
    assert scene.notes == ["The layer “Middles” is not drawn. It needs three links."]
    assert not marks(panel, Dots, colour="#123456") and "middles" not in offered("extras", RESULT.instance)
    monkeypatch.setitem(VIEWS, "toy", Picture("toy", "Toy", "", "exports", VIEWS["plane"].draw, why_not))
    with pytest.raises(InputError, match="three links"):
        drawn(RESULT, "toy")


def test_gains_alone_offer_no_layer_that_needs_positions():
    gains = Instance(gains=Gains.between_links(np.array([[0, -20], [-20, 0]])))
    assert offered("graphs", gains) == ["gf", "gq"] and offered("causes", gains) == ["interference", "power"]


def test_the_room_for_the_legend_follows_the_switches_and_not_the_links():
    for result in (RESULT, solve(scattered(30, 60)[0])):
        assert 'data-lines="4"' in legend_html(
            drawn(result, page=SCREEN, layers=["power", "interference"])[0]
        )
        assert "data-lines" not in legend_html(drawn(result, page=SCREEN, layers=["h"])[0])
