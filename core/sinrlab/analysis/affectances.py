"""The matrix of affectances, for a user's own algorithm."""

from typing import Any

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.model.arrays import Floats
from sinrlab.model.geometry import exp2
from sinrlab.model.instance import Instance, settings_for
from sinrlab.model.network import Network


def affectance(instance: Instance, /, **settings: Any) -> Floats:
    """Return the matrix whose ``[w, v]`` is a_w(v), by the rows of `instance.ids`, with a zero diagonal.

    Without noise, a set S is feasible when ``A[np.ix_(S, S)].sum(axis=0) <= 1 / beta`` throughout.
    Under power control no power is fixed, so it is that of equal powers, G_wv / G_vv.

    Parameters
    ----------
    instance : the links, of which there may be 5,000.
    **settings : fields of `Settings`, which override the instance's own. The power is mean unless named.

    Returns
    -------
    A square NumPy array with a row for each source w, and a column for each victim v.

    Examples
    --------
    >>> links = Instance([(0, 0), (30, 0)], [(10, 0), (35, 0)])
    >>> float(affectance(links, power="uniform")[1, 0].round(6))
    0.125
    """
    chosen = settings_for(instance, settings)
    if len(instance) > limits.GAIN_LINKS:
        raise InputError(
            f"The matrix is made for up to {limits.GAIN_LINKS:,} links; there are {len(instance):,}."
        )
    network, rows = Network(instance, chosen, "mean"), np.arange(len(instance))
    lg_power = np.zeros(len(rows)) if network.control else network.row_lg_power
    matrix = np.empty((len(rows), len(rows)))
    for at in range(0, len(rows), 256):  # a block at a time, to spare the memory
        w = rows[at : at + 256, None]
        matrix[w[:, 0]] = exp2(network.propagation.lg_relative_gain(w, rows) + lg_power[w] - lg_power)
    np.fill_diagonal(matrix, 0)
    return matrix
