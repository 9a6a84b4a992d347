"""The sum rate on the usual benchmark: `search` against `fplinq`, and the reach of `exact`."""

from pathlib import Path

import sinrlab


def _search(side):
    stack = [sinrlab.generate("d2d", 50, seed=seed, side=side) for seed in range(100)]
    _, search = sinrlab.compare(stack, "search", time_limit=0.2)
    share = search.share_of_fplinq
    return (
        f"rate, search, 100 layouts of 50 links in {side:,} m",
        "101% of fplinq at 0.2 s",
        f"{share:.2%}",
        share >= 1.01,
    )


def _exact(side):
    stack = [sinrlab.generate("d2d", 25, seed=seed, side=side) for seed in range(10)]
    results = [sinrlab.solve(layout, algorithm="exact", time_limit=10) for layout in stack]
    proved = sum(result.is_optimal() for result in results)
    measured = f"{proved} proved; the slowest took {max(result.seconds for result in results):.2f} s"
    return f"rate, exact, 10 layouts of 25 links in {side:,} m", "each proved in 10 s", measured, proved == 10


def run(real: Path | None) -> list[tuple[str, str, str, bool]]:
    return [measure(side) for measure in (_search, _exact) for side in (500, 1000)]
