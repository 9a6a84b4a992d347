"""The Open dialog asks how a matrix of gains is laid out."""

import pytest
from playwright.sync_api import expect

MATRIX = b",a,*b*,c\na,0.5,0.005,0.05\n*b*,0.005,0.4,0.002\nc,0.0005,0.001,0.3\n"


def test_each_order_shows_what_it_would_mean(scene):
    explorer = scene({"a": (20, 20, 40, 20)})
    explorer.drop(("gains.csv", MATRIX))
    expect(explorer.dialog).to_contain_text("strongest interferer is link *b*, 20.0 dB below")
    explorer.dialog.get_by_text("strongest interferer is link c, 10.0 dB below").click()
    explorer.choose("The numbers are", "amplitudes, whose squares are the power gains")
    explorer.button("Open with this choice")
    explorer.expect_links(3)
    assert explorer.instance.ids == ("a", "*b*", "c")
    assert 10 ** (explorer.instance.gains.db[2, 0] / 10) == pytest.approx(0.05**2)


def test_likely_degrees_are_previewed_before_they_open(scene):
    explorer = scene({"a": (20, 20, 40, 20)})
    explorer.drop(("hops.csv", b"x1,y1,x2,y2\n24.9,60.2,24.9,60.21\n24.935,60.2,24.935,60.21\n"))
    expect(explorer.dialog).to_contain_text("may be degrees")
    explorer.choose("Coordinates: x and y are", "longitude, latitude")
    expect(explorer.dialog).to_contain_text("2 links, 1,114 m long.")
    explorer.button("Open with this choice")
    explorer.expect_links(2)
    assert explorer.instance.origin is not None
