"""Previews a second during a drag, and the time of a zoom and of a filter."""

from statistics import median

from playwright.sync_api import sync_playwright

from benchmarks.measure import vieira_like
from driver import Explorer, Server, launch, profile
from sinrlab import Settings, generate, read
from sinrlab.files.formats.native import to_json

SECONDS = 4

# Move the pointer round a circle at the rate of a screen, and count the previews that are painted.
CIRCLE = """async ([x, y, seconds]) => {
    const [stage, plot] = [".sl-stage", ".sl-main"].map((name) => document.querySelector(name));
    let turn = 0;
    const hand = setInterval(() => {
        const [clientX, clientY] = [x + 90 * Math.sin((turn += 0.05)), y + 90 - 90 * Math.cos(turn)];
        plot.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY, pointerId: 1 }));
    }, 16);
    const after = (ms) => new Promise((done) => setTimeout(() => done(Number(stage.dataset.previews)), ms));
    const [before, began] = [await after(1000), performance.now()];
    const painted = (await after(1000 * seconds)) - before;
    clearInterval(hand);
    return (1000 * painted) / (performance.now() - began);
}"""

# From an event to the frame after Python's answer is painted.
_TIMED = """(act) => new Promise((resolve) => {
    const [stage, start] = [document.querySelector(".sl-stage"), performance.now()];
    eval(act);
    new MutationObserver((_, observer) => {
        if (stage.dataset.settled !== "true") return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
    }).observe(stage, { attributes: true });
})"""
_ZOOM = """document.querySelector('.sl-main').dispatchEvent(
    new WheelEvent('wheel', {clientX: 660, clientY: 380, deltaY: -120}))"""
_CLICK = "document.querySelector('%s').click()"


def _opened(browser, server, instance, layers):
    settings = Settings(beta=2, power="mean", separation="fitted")
    explorer = Explorer(profile(browser), server.url)
    explorer.drop(("scene.json", to_json(instance.replace(settings=settings), {"layers": layers}).encode()))
    explorer.expect_links(len(instance))
    explorer.page.wait_for_selector(".sl-stage[data-busy=false]")
    return explorer


def _previews_a_second(browser, server, instance):
    explorer = _opened(browser, server, instance, ["h", "interference", "numbers", "ids"])
    middles = (instance.senders + instance.receivers) / 2
    (start,) = explorer.pixels(middles[abs(middles - middles.mean(axis=0)).sum(axis=1).argmin()])
    explorer.drag_pixels(start, release=False)
    rate = explorer.page.evaluate(CIRCLE, [*start, SECONDS])
    explorer.context.close()
    return rate


def _answers_ms(browser, server, instance):
    """The median of a redraw that changes no picture, of a zoom, and of a filter."""
    explorer = _opened(browser, server, instance, ["h", "numbers", "ids"])
    explorer.tab("Links and filters")
    filters = [_CLICK % f'[aria-label="margin up to {level} dB"]' for level in (1, 10, 3, 10, 1, 3, 10)]
    times = []
    for acts in ([_CLICK % "[data-action=snap]"] * 6, [_ZOOM] * 7, filters):
        times.append(median(explorer.page.evaluate(_TIMED, act) for act in acts))
        explorer.press("f")
    explorer.context.close()
    return times


def run(real):
    rows = []
    with sync_playwright() as playwright, Server() as server:
        browser = launch(playwright)
        for count, target in ((50, 20), (500, 8)):
            links = generate("uniform", count)
            ours = _previews_a_second(browser, server, links)
            measured = f"{ours:.1f} a second"
            rows.append(
                (f"previews in a drag, {count} links", f"{target} a second", measured, ours >= target)
            )
        smaller = generate("clusters", 1_164) if real is None else read(real / "nyc_metres.csv")
        for instance, target in ((smaller, 300), (vieira_like(10_000, 0), 1_000)):
            redraw, *times = _answers_ms(browser, server, instance)
            for work, taken in zip(("zoom", "filter"), times, strict=True):
                measured = (
                    f"{taken:.0f} ms, {taken / redraw:.1f} × a redraw of the same picture ({redraw:.0f} ms)"
                )
                rows.append((f"{work}, {len(instance):,} links", f"{target:,} ms", measured, taken <= target))
    return rows
