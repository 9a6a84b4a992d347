"""Rayleigh fading: each received power is its mean times an independent exponential draw."""

import math

import numpy as np

from sinrlab.model.arrays import Floats, Ints
from sinrlab.model.geometry import exp2
from sinrlab.model.network import Network
from sinrlab.model.slot import Slot
from sinrlab.model.units import DB_PER_LG


def success_chances(network: Network, slot: Slot, places: Ints | None = None) -> Floats:
    """The chance that a link reaches β: exp(−βN/(P_v G_vv)) · Π 1/(1 + β a_w(v)).

    `places` are those in the slot of the links asked about; by default, all.
    """
    rows, lg_power, lg_beta = slot.rows, slot.power_db / DB_PER_LG, math.log2(network.beta)
    chances = []
    for at in range(len(rows)) if places is None else places:
        lg_affectance = network.propagation.lg_relative_gain(rows, rows[at]) + lg_power - lg_power[at]
        lg_affectance[rows == rows[at]] = np.inf  # another copy of the link
        lg_affectance[at] = -np.inf
        noise = exp2(lg_beta + network.row_lg_noise[rows[at]] - lg_power[at])
        chances.append(math.exp(-noise) * exp2(-np.logaddexp2(0, lg_beta + lg_affectance).sum()))
    return np.array(chances)
