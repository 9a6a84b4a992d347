"""Interference in bulk: each receiver's load by source, and the affectance matrix by blocks.

A *share* is an affectance over the 1/β that a link tolerates, so a link passes while its shares add up to 1.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from sinrlab.algorithms.kernels.loads import exchange, loads_of
from sinrlab.analysis.explain import lg_affectances
from sinrlab.checkpoints import checkpoint
from sinrlab.model.arrays import Bools, Floats, Ints
from sinrlab.model.geometry import exp2
from sinrlab.model.network import Network
from sinrlab.model.slot import Slot
from sinrlab.model.units import DB_PER_LG

LOUDEST = 3
_MATRIX_PAIRS = 250_000  # past this, a compiled loop takes over


@dataclass(frozen=True)
class Loads:
    """Link ``rows[i]`` takes ``shares[i, j]`` from its j-th loudest source, ``sources[i, j]``.

    `rest` is the share of all its other sources together, and `noise` that of the noise.
    """

    rows: Ints
    sources: Ints
    shares: Floats
    rest: Floats
    noise: Floats

    @property
    def total(self) -> Floats:
        return self.shares.sum(axis=1) + self.rest + self.noise


def loads(network: Network, slots: Iterable[Slot], wanted: Bools) -> Loads:
    """The loads of the wanted rows. A link that is in several of the slots gets that of its worst."""
    count, lg_beta = len(wanted), math.log2(network.reference)
    sources, parts = np.zeros((count, LOUDEST), np.int64), np.zeros((count, LOUDEST + 2))
    lg_power, served = np.zeros(count), np.zeros(count, bool)
    for slot in dict.fromkeys(slots):
        victims = slot.rows[wanted[slot.rows]]
        if not len(victims):
            continue
        checkpoint()
        lg_power[slot.rows] = slot.power_db / DB_PER_LG
        shares = exp2(lg_affectances(network, slot.rows, victims, lg_power) + lg_beta)
        ranked = np.argsort(-shares, axis=1, kind="stable")
        shares, known = np.take_along_axis(shares, ranked, axis=1), min(LOUDEST, len(slot.rows))
        found = np.zeros((len(victims), LOUDEST + 2))
        found[:, :known], found[:, LOUDEST] = shares[:, :known], shares[:, known:].sum(axis=1)
        found[:, -1] = exp2(network.row_lg_noise[victims] - lg_power[victims] + lg_beta)
        worse = found.sum(axis=1) >= parts[victims].sum(axis=1)
        parts[victims[worse]], sources[victims[worse], :known] = (
            found[worse],
            slot.rows[ranked[worse, :known]],
        )
        served[victims] = True
    rows = np.flatnonzero(served)
    return Loads(rows, sources[rows], parts[rows, :LOUDEST], parts[rows, LOUDEST], parts[rows, -1])


def largest_shares(network: Network, sources: Ints, victims: Ints, lg_power: Floats, step: int) -> Floats:
    """``[i, j]``: the largest share among the i-th `step` victims and the j-th `step` sources (all rows)."""
    across, down = np.arange(0, len(sources), step), np.arange(0, len(victims), step)
    if not len(sources) or not len(victims):
        return np.zeros((len(down), len(across)))
    if len(sources) * len(victims) <= _MATRIX_PAIRS:
        shares = exp2(lg_affectances(network, sources, victims, lg_power) + math.log2(network.reference))
        return np.maximum.reduceat(np.maximum.reduceat(shares, down, axis=0), across, axis=1)
    settings = network.settings.updated(noise=0, problem="capacity", beta=network.reference)
    every_link = Network(network.instance, settings)
    kernel, found = loads_of(every_link, lg_power), np.zeros((len(down), len(across)))
    given, taken, sources = np.empty(len(sources)), np.empty(len(sources)), np.ascontiguousarray(sources)
    place = np.full(len(lg_power), -1)
    place[sources] = np.arange(len(sources))
    for at, victim in enumerate(victims.tolist()):
        checkpoint()
        exchange(kernel, victim, sources, given, taken)
        if place[victim] >= 0:
            taken[place[victim]] = 0
        np.maximum(found[at // step], np.maximum.reduceat(taken, across), out=found[at // step])
    return found
