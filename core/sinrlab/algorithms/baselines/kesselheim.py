"""Kesselheim's algorithm for power control (2011): links by increasing length, then their powers.

Keep v if Σ over kept w of (ℓ_w/d_wv)^α + (ℓ_w/d_vw)^α ≤ 1 / (2·3^α·(4β + 2)).
"""

import math

import numpy as np

from sinrlab.algorithms.baselines.threshold_rule import ThresholdRule, apply_rule, outside_model
from sinrlab.algorithms.kernels.loads import loads_of
from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Job


def run(network: Network, job: Job) -> Answer:
    # The two terms are the affectance of w on v under linear power, and of v on w under uniform power.
    uniform = loads_of(network, lg_power=np.zeros(network.n))
    linear = loads_of(network, lg_power=-network.propagation.lg_own_gain[network.row])
    limit = uniform.scale / (2 * 3**network.alpha * (4 * network.beta + 2))
    slots = apply_rule(network, ThresholdRule(uniform, linear, guard=math.inf, share=1.0, limit=limit))
    lg_powers = [_lg_powers(network, slot) for slot in slots] if network.control else None
    return Answer(slots, lg_powers=lg_powers, notes=outside_model(network, "control"))


def _lg_powers(network: Network, slot: Ints) -> Floats:
    """By decreasing length, P_v = 4β Σ over longer w of P_w (ℓ_v/d_wv)^α; then scaled to P_max.

    That would turn off a link that hears none of the longer ones, so such a link is instead given
    a signal as strong as the weakest of theirs.
    """
    lg_power, lg_own_gain = np.zeros(len(slot)), network.propagation.lg_own_gain[network.row[slot]]
    for at in range(len(slot) - 2, -1, -1):
        heard = lg_power[at + 1 :] + network.lg_gain(slot[at + 1 :], slot[at])
        peak = heard.max()
        if peak == -np.inf:
            lg_power[at] = (lg_power + lg_own_gain)[at + 1 :].min() - lg_own_gain[at]
        else:
            lg_power[at] = peak + math.log2(4 * network.beta * np.exp2(heard - peak).sum())
    return lg_power - lg_power.max() + network.lg_max_power
