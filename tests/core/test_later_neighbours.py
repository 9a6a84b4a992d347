"""The number of later neighbours of each link, from the definition of U_z."""

import math

import numpy as np
import pytest

from oracle import Oracle, links_of
from sinrlab import Instance, solve
from sinrlab.analysis.inductiveness import later_counts


@pytest.mark.parametrize("demand", [1, 3])
def test_each_edge_counts_once_for_its_shorter_link(demand):
    """The first link is out of range, and the copies of a link with a demand count as one."""
    rng = np.random.default_rng(0)
    senders, lengths = rng.uniform(0, 50, (30, 2)), np.append(500, rng.uniform(4.1, 7.9, 29))
    links = Instance(senders, senders + np.outer(lengths, [1, 0]), demands=[1, demand] * 15)
    oracle, reach = Oracle(links_of(links)), 3 * lengths.min()
    expected = [
        sum(
            math.dist(senders[v], senders[w]) <= reach and oracle.length(w) > oracle.length(v)
            for w in range(1, 30)
        )
        for v in range(30)
    ]
    result = solve(links, algorithm="udg", separation=3, noise=1e-7, max_power=1)
    assert result.out_of_range == ("0",) and max(expected) > 3
    assert later_counts(result.graph).tolist() == expected
