"""Remake docs/images: the gallery of figures, and the README's screenshot."""

import sys
from pathlib import Path

import sinrlab
from sinrlab_explorer import figure

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs" / "images"


def sample(name: str) -> sinrlab.Instance:
    return sinrlab.read(next((ROOT / "sample_instances").glob(f"*_{name}.json")))


def gallery() -> None:
    scales, equal = sinrlab.solve(sample("three_scales")), sinrlab.solve(sample("equal_lengths"))
    algorithms = ("udg", "h", "approx-log-n", "first-fit", "exact")
    pictures = {
        view: figure(scales, view, preset="column")
        for view in ("plane", "ordering", "graph", "matrix", "margins")
    }
    pictures |= {
        "greyscale": figure(equal, preset="column", greyscale=True, layers=[]),
        "discs": figure(equal, preset="column", layers=["udg", "discs"]),
        "field": figure(sinrlab.solve(sample("field")), "field", preset="column"),
        "slots": figure(equal, "slots", preset="column"),
        "sweep": figure(sinrlab.sweep("n", [25, 50, 100, 200, 400], beta=2), preset="column"),
        "comparison": figure(sinrlab.compare(sample("clusters"), algorithms), preset="column"),
        "side_by_side": figure(
            [equal, sinrlab.solve(equal.instance, algorithm="exact")], preset="column", layers=[]
        ),
        "player": figure(sinrlab.solve(scales.instance, trace=True), "player", preset="slide", step=12),
    }
    for name, picture in pictures.items():
        (IMAGES / f"{name}.png").write_bytes(picture.to_bytes("png", dpi=72 if name == "player" else 160))


def screenshot() -> None:
    sys.path.insert(0, str(ROOT / "tests"))
    from playwright.sync_api import sync_playwright

    from driver import Explorer, Server, launch, profile

    with Server() as server, sync_playwright() as playwright:
        page = Explorer(profile(launch(playwright)), server.url).page
        page.wait_for_selector(".sl-stage[data-busy=false]")
        page.screenshot(path=IMAGES / "explorer.png")


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    gallery()
    screenshot()
