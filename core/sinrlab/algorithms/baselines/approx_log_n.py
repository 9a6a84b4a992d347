"""ApproxLogN (Goussevskaia, Halldórsson, Wattenhofer and Welzl 2009), for uniform power.

Take the shortest link v left; drop every u with d_uv ≤ c·ℓ_v or with β·a_chosen(u) ≥ 2/3.
"""

import math

import numpy as np

from sinrlab.algorithms.baselines.threshold_rule import ThresholdRule, apply_rule, outside_model
from sinrlab.algorithms.kernels.loads import loads_of
from sinrlab.errors import InputError
from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Job


def run(network: Network, job: Job) -> Answer:
    alpha, beta = network.alpha, network.beta
    if alpha <= 2:
        name = network.settings.algorithm
        raise InputError(f"The guard zone of {name} exists only for α above 2; got α = {alpha:g}.")
    zone = max(2**alpha, 288 * beta * (alpha - 1) / (alpha - 2))  # c^α
    uniform = loads_of(network, lg_power=np.zeros(network.n))
    limit = math.nextafter(uniform.scale / beta * 2 / 3, 0)
    slots = apply_rule(
        network, ThresholdRule(uniform, uniform, guard=uniform.scale / zone, share=0.0, limit=limit)
    )
    return Answer(slots, notes=outside_model(network, "uniform", "control"))
