"""The paper's bounds on k and on the ratio, worked by hand."""

import math

import pytest

from sinrlab import Instance, inductiveness, solve

C = math.pi * math.sqrt(3) / 6
Z2 = 2  # 27^(1/3) − 1

# Lengths 1, 2 and 16 fall in groups 0, 1 and 4. M = ⌈2 + (2/3) lg 162⌉ = 7, so in three classes too.
LINKS = Instance([(0, 0), (0, 5000), (0, 9000)], [(1, 0), (2, 5000), (16, 9000)])
K = C * (1 + 2 * 100 / Z2) ** 2  # at z = 100


@pytest.mark.parametrize(
    ("kind", "settings", "k"),
    [("udg", {}, K), ("h", {}, K + 2 * (2 + 2)), ("h", {"bidirectional": True}, K + 1)],
)
def test_the_ratio_is_k_times_the_number_of_parts(kind, settings, k):
    assert inductiveness(LINKS, kind, separation=100, **settings).bound == pytest.approx(k)
    guarantee = solve(LINKS, algorithm=kind, separation=100, **settings).guarantee
    assert guarantee.feasible and guarantee.ratio == pytest.approx(3 * k)
    assert f"within {3 * k:,.0f} times" in guarantee.text


def test_groups_of_one_class_are_one_part():
    links = Instance([(0, 0), (0, 9e5)], [(1, 0), (128, 9e5)])  # groups 0 and 7; M = ⌈2 + (2/3) lg 108⌉ = 7
    assert solve(links, separation=100).guarantee.ratio == pytest.approx(K + 2 * (math.log2(7) + 2))


def test_the_bound_on_the_line_has_dimension_one():
    links = Instance([0, 900], [1, 901], metric="line")
    assert solve(links, algorithm="udg", separation=100).guarantee.ratio == pytest.approx(1 + 200 / Z2)


def test_online_capacity_is_within_k_times_the_possible_groups_on_average():
    guarantee = solve(LINKS, algorithm="online", problem="capacity", delta=16, separation=100).guarantee
    assert guarantee.ratio is None
    assert f"within {5 * K:,.0f} times the optimum in expectation" in guarantee.text


@pytest.mark.parametrize(
    ("settings", "feasible", "cause"),
    [
        ({"beta": 26}, True, "β ≥ 3^α"),
        ({"power": "uniform"}, True, "only under mean power"),
        ({"separation": 88}, False, "needs z ≥ 88.8"),
        ({"beta": 0.5}, False, "β ≥ 1"),
        ({"alpha": 2, "separation": 100}, False, "Remark 3.2"),
        ({"noise": 1e-12, "max_power": 1}, False, "no noise"),
    ],
)
def test_no_ratio_is_promised_outside_the_papers_assumptions(settings, feasible, cause):
    guarantee = solve(LINKS, **settings).guarantee
    assert (guarantee.feasible, guarantee.ratio) == (feasible, None)
    assert cause in guarantee.text
