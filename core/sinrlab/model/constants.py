"""The paper's constants."""

import math

from sinrlab.errors import InputError
from sinrlab.model.metrics import Metric
from sinrlab.numerics import zeta


def is_fading(metric: Metric, alpha: float) -> bool:
    """Whether α > A, so that the interference of a well-spread set converges."""
    return alpha > metric.dimension


def sufficient_separation(metric: Metric, alpha: float, signal: float) -> float:
    """z₁(p) = 4(pC′)^(1/α), with C′ = α·C·4^A·ζ(α + 1 − A) (Lemma 3.1).

    >>> from sinrlab.model.metrics import METRICS
    >>> round(sufficient_separation(METRICS["euclidean"], 3, 27), 4)
    49.8308
    """
    if not is_fading(metric, alpha):
        raise InputError(
            f"No separation is proven for α = {alpha:g}: α must exceed the metric's dimension, "
            f"{metric.dimension:g} (Remark 3.2). Use a fitted or a chosen separation."
        )
    crowding = alpha * metric.packing * 4**metric.dimension * zeta(alpha + 1 - metric.dimension)
    return 4 * 2 ** min(math.log2(signal * crowding) / alpha, 990)


def necessary_separation(alpha: float, signal: float) -> float:
    """z₂(p) = p^(1/α) − 1 (Theorem 3.5)."""
    return signal ** (1 / alpha) - 1


def closeness(beta: float, copies: int) -> float:
    """τ = 2βn. Links of different groups are joined in H(S) from an affectance of 1/τ."""
    return 2 * beta * max(copies, 1)


def lg_length_gap(alpha: float, beta: float, copies: int) -> float:
    """lg Λ, where Λ = 2τ^(2/α)."""
    return 1 + 2 * math.log2(closeness(beta, copies)) / alpha


def class_count(alpha: float, beta: float, copies: int) -> int:
    """M = ⌈lg 2Λ⌉, and at least 1. The class of a link is its group mod M."""
    return max(1, math.ceil(1 + lg_length_gap(alpha, beta, copies) - 1e-12))


def possible_groups(delta: float) -> int:
    """Lengths within a factor of Δ meet at most ⌈lg Δ⌉ + 1 groups."""
    return math.ceil(math.log2(delta)) + 1
