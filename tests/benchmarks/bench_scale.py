"""The paper's algorithms on 100,000 links against 10,000, and the time to draw a figure."""

import io
import json
import sys

import sinrlab
from benchmarks.measure import fastest, in_child, peak_bytes, vieira_like


def _in_child(algorithm, max_growth=15):
    small, large, peak, headline = in_child(__name__, algorithm)
    return (
        f"`{algorithm}`, 100,000 links",
        f"10 s, 1 GB, and {max_growth} × the cost of 10,000" if max_growth else "10 s, 1 GB",
        f"{large:.1f} s and {peak / 1e6:.0f} MB, {large / small:.1f} × 10,000 links; {headline}",
        large <= 10 and peak <= 1e9 and (not max_growth or large <= max_growth * small),
    )


def _figures():
    from matplotlib.figure import Figure

    from sinrlab_explorer import figure

    result = sinrlab.solve(sinrlab.generate("uniform", 1_000), beta=2, separation="fitted")

    def plain(form):
        """Matplotlib's own arrows, with no edges, legend or layout."""
        links, sheet = result.instance, Figure()
        sheet.add_subplot().quiver(*links.senders.T, *(links.receivers - links.senders).T)
        sheet.savefig(io.BytesIO(), format=form, dpi=400)

    for form in ("svg", "pdf", "png"):
        ours = fastest(lambda form=form: figure(result).to_bytes(form), 3)[0]
        baseline = fastest(lambda form=form: plain(form), 3)[0]
        yield (
            f"a 1,000-link figure as {form.upper()}",
            "1 s",
            f"{ours:.2f} s, {ours / baseline:.1f} × a bare quiver plot",
            ours < 1,
        )


def run(real):
    # gf has no target for growth: its search, and the check of its large slots, are not linear in n.
    return [_in_child("udg"), _in_child("h"), _in_child("gf", max_growth=None), *_figures()]


if __name__ == "__main__":
    separation = 2.5 if sys.argv[1] == "gf" else "proven"  # G_f has no proven z
    settings = {"algorithm": sys.argv[1], "power": None, "separation": separation}
    timed = [fastest(lambda n=n: sinrlab.solve(vieira_like(n), **settings), 3) for n in (10_000, 100_000)]
    print(json.dumps([timed[0][0], timed[1][0], peak_bytes(), timed[1][1].headline()]))
