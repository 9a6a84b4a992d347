"""Remake docs/images: the gallery of figures, and the README's screenshot and animation."""

import io
import sys
from pathlib import Path

import numpy as np
from PIL import Image

import sinrlab
from sinrlab.files import share
from sinrlab_explorer import figure

ROOT = Path(__file__).parents[1]
IMAGES = ROOT / "docs" / "images"


def sample(name: str) -> sinrlab.Instance:
    return sinrlab.read(next((ROOT / "sample_instances").glob(f"*_{name}.json")))


def gallery() -> None:
    scales, equal = sinrlab.solve(sample("three_scales")), sinrlab.solve(sample("equal_lengths"))
    algorithms = ("udg", "h", "approx-log-n", "first-fit", "exact")
    clusters = sinrlab.generate("clusters", 40, seed=1)
    answers = [
        sinrlab.solve(clusters, algorithm=name, beta=2, separation="fitted")
        for name in ("h", "first-fit", "exact")
    ]
    together = sinrlab.solve(sample("field"))
    pictures = {
        view: figure(scales, view, preset="column")
        for view in ("plane", "ordering", "graph", "matrix", "margins")
    }
    pictures |= {
        "greyscale": figure(equal, preset="column", greyscale=True, layers=[]),
        "discs": figure(equal, preset="column", layers=["udg", "discs"]),
        "field": figure(together, "field", preset="column"),
        "interference": figure(together, preset="column", layers=["interference"]),
        "power": figure(sinrlab.solve(scales.instance, power="linear"), preset="column", layers=["power"]),
        "inset": figure(answers[1], width="84mm", font="serif", inset=[92, 112, 128, 146], unit="m"),
        "panels": figure(answers, width="174mm", font="serif", layers=[], unit="m"),
        "slots": figure(equal, "slots", preset="column"),
        "sweep": figure(sinrlab.sweep("n", [25, 50, 100, 200, 400], beta=2), preset="column"),
        "comparison": figure(sinrlab.compare(sample("clusters"), algorithms), preset="column"),
        "player": figure(sinrlab.solve(scales.instance, trace=True), "player", preset="slide", step=12),
    }
    for name, picture in pictures.items():
        save_small(picture.to_bytes("png", dpi=72 if name == "player" else 160), name)


def save_small(png: bytes, name: str) -> None:
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE).save(IMAGES / f"{name}.png", optimize=True)


def screenshots() -> None:
    sys.path.insert(0, str(ROOT / "tests"))
    from playwright.sync_api import sync_playwright

    from driver import Explorer, Server, launch, profile

    with Server() as server, sync_playwright() as playwright:
        browser = launch(playwright)
        page = Explorer(profile(browser), server.url).page
        page.wait_for_selector(".sl-stage[data-busy=false]")
        page.screenshot(path=IMAGES / "explorer.png")
        page.close()
        animate_drag(Explorer(profile(browser), f"{server.url}#scene={drag_scene()}"))


def drag_scene() -> str:
    """Five links that share a slot, until the one on the right comes too near."""
    senders = [(20, 70), (35, 20), (85, 85), (105, 15), (165, 45)]
    receivers = [(42, 78), (55, 35), (100, 68), (92, 34), (185, 58)]
    settings = sinrlab.Settings(beta=2, power="uniform", algorithm="first-fit")
    instance = sinrlab.Instance(senders, receivers, ids="abcde", settings=settings)
    return share.encode(instance, {"layers": ["interference", "numbers", "ids"], "window": [5, 200, 0, 100]})


def animate_drag(explorer) -> None:
    """A frame for each preview that the page paints while link e is dragged. It plays there and back."""
    page, stage = explorer.page, explorer.stage
    page.wait_for_selector(".sl-stage[data-busy=false]")
    start, *path = explorer.pixels(*np.linspace((175, 51.5), (122, 52), 19).tolist())
    explorer.drag_pixels(start, release=False)
    top, plane = explorer.verdict.bounding_box()["y"], page.locator(".sl-main").bounding_box()
    clip = plane | {"y": top, "height": plane["y"] + plane["height"] + 34 - top}  # with the legend
    frames = []
    for point in path:
        painted = stage.get_attribute("data-previews")
        page.mouse.move(*point)
        page.wait_for_timeout(400)
        if frames:  # the first move may be too short to start a drag
            explorer.until(lambda before=painted: stage.get_attribute("data-previews") != before)
        frames.append(Image.open(io.BytesIO(page.screenshot(clip=clip))).convert("RGB"))
    page.mouse.up()
    first, *rest = (frame.quantize(255, Image.Quantize.MAXCOVERAGE) for frame in frames + frames[-2:0:-1])
    durations = ([700] + [90] * (len(frames) - 2)) * 2
    first.save(IMAGES / "drag.gif", save_all=True, append_images=rest, duration=durations, loop=0)


if __name__ == "__main__":
    IMAGES.mkdir(exist_ok=True)
    gallery()
    screenshots()
