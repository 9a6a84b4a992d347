"""The set that a capacity algorithm picks, to be scored by the sum rate."""

import math

from sinrlab.model.network import Network
from sinrlab.solving.job import Answer, Job
from sinrlab.solving.registry import algorithm
from sinrlab.solving.solve import checked


def run(network: Network, job: Job) -> Answer:
    capacity, name = network.thresholded, network.settings.algorithm
    answer = algorithm(name).run(capacity.target, job) if capacity.n else Answer([])
    (slot,) = checked(capacity, answer).slots
    # Under control a capacity set has the least powers that serve it. Raising them all raises every rate.
    lg_power = slot.power_db * math.log2(10) / 10
    lg_power += network.lg_max_power - lg_power.max(initial=-math.inf)
    note = f"{name} picks its set as for the {capacity.objective.name} problem. The sum rate only scores it."
    return Answer([slot.rows], lg_powers=[lg_power], separation=answer.separation, notes=(note,))
