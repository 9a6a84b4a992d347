"""Distributed power control, round by round (Foschini and Miljanic, 1993)."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from sinrlab import limits
from sinrlab.arguments import as_list
from sinrlab.checkpoints import checkpoint
from sinrlab.errors import InputError
from sinrlab.formatting import counted, listed
from sinrlab.model.arrays import Bools, Floats
from sinrlab.model.control import control
from sinrlab.model.instance import Instance, settings_for
from sinrlab.model.network import TOLERANCE, Network
from sinrlab.model.units import DB_PER_LG

MAX_LINKS = 1_000
MAX_ROUNDS = 10_000
CLOSE_DB = 0.01
"""The iteration only approaches its limit, so a SINR this little below β counts as having reached it."""


@dataclass(frozen=True, eq=False)
class PowerIteration:
    """The course of the iteration. `iterate_powers` makes these.

    Parameters
    ----------
    links : the ids of the links, in the order of the columns below.
    power_db : ``[k, i]`` is the power of link i after round k, in dBm. Row 0 is the start.
    sinr_db : ``[k, i]`` is its SINR under the powers of row k.
    beta_db, max_power_db : the SINR that each link aims for, and the largest power.
    feasible : whether any powers serve these links together. This is worked out directly, so it does not
        depend on the number of rounds.
    """

    links: tuple[str, ...]
    power_db: Floats = field(repr=False)
    sinr_db: Floats = field(repr=False)
    beta_db: float
    max_power_db: float
    feasible: bool

    @property
    def rounds(self) -> int:
        """The number of rounds that were run."""
        return len(self.power_db) - 1

    @property
    def heard(self) -> Bools:
        """``[k, i]``: whether link i reaches β after round k, to within 0.01 dB."""
        return self.sinr_db >= self.beta_db - CLOSE_DB

    @property
    def stuck(self) -> Bools:
        """``[k, i]``: whether link i sends at the largest power after round k, and still fails."""
        return (self.power_db >= self.max_power_db - TOLERANCE) & ~self.heard

    @property
    def settled_round(self) -> int | None:
        """The round from which each link is within 0.01 dB of β or stuck. None if there was none."""
        at_beta = np.abs(self.sinr_db - self.beta_db) <= CLOSE_DB
        at_rest = np.asarray((at_beta | self.stuck).all(axis=1))
        return int(np.flatnonzero(~at_rest).max(initial=-1)) + 1 if at_rest[-1] else None

    def summary(self) -> str:
        """Return a sentence on how the iteration ends."""
        settled = self.settled_round
        stuck = [link for link, is_stuck in zip(self.links, self.stuck[-1], strict=True) if is_stuck]
        if self.feasible and settled is not None:
            return f"The powers converge: every SINR is at β after {counted(settled, 'round')}."
        if self.feasible:
            return f"The powers will converge, but need more than {counted(self.rounds, 'round')}."
        if not stuck:
            return f"No powers serve these links, though none is stuck after {counted(self.rounds, 'round')}."
        if len(stuck) == 1:
            return f"The powers run away: link {stuck[0]} reaches the largest power and still fails."
        return f"The powers run away: links {listed(stuck, 5)} reach the largest power and still fail."


def iterate_powers(
    instance: Instance,
    ids: Iterable[object] | None = None,
    start_db: ArrayLike = 0,
    rounds: int = 200,
    **settings: Any,
) -> PowerIteration:
    """Run distributed power control on links that send together.

    In each round, every sender at once sets P ← min(P_max, P · β / SINR), knowing only the SINR at its own
    receiver. If any powers serve the links, this approaches the least such powers. Otherwise some sender
    ends at P_max and still fails.

    Parameters
    ----------
    instance : the links.
    ids : those that take part; by default all.
    start_db : the first power in dBm, for all links or for each. One above P_max is lowered to it.
    rounds : how many rounds to run.
    **settings : fields of `Settings`, which override the instance's own. Noise is needed. The links aim for
        β itself, whatever the power and the margin.

    Returns
    -------
    A `PowerIteration`, whose ``power_db[k]`` and ``sinr_db[k]`` are the values after round k.

    Examples
    --------
    >>> links = Instance([(0, 0), (30, 0), (5, 30)], [(10, 0), (25, 8), (5, 18)])
    >>> run = iterate_powers(links, beta=3, noise="-60 dBm", max_power="20 dBm")
    >>> run.power_db[200].round(1).tolist(), run.feasible
    ([-22.4, -23.6, -19.8], True)
    """
    chosen = settings_for(instance, settings).updated(power="control", problem="capacity", margin=1)
    if not chosen.noise:
        raise InputError(
            "The iteration needs noise, or the powers would fall or rise without end. "
            "Set the noise and the largest power, such as -60dBm and 20dBm."
        )
    links = instance.ids if ids is None else tuple(dict.fromkeys(map(str, as_list(ids, "The ids"))))
    if not 1 <= len(links) <= MAX_LINKS:
        raise InputError(f"The iteration takes 1 to {MAX_LINKS:,} links; got {len(links):,}.")
    if isinstance(rounds, bool) or not isinstance(rounds, int | np.integer) or not 0 <= rounds <= MAX_ROUNDS:
        raise InputError(f"The rounds must be a whole number from 0 to {MAX_ROUNDS:,}; got {rounds!r}.")
    network = Network(instance, chosen)
    rows = np.array([instance.row(link) for link in links], dtype=np.int64)
    lg_gain = network.propagation.lg_relative_gain(rows, rows[:, None])  # [victim, source]
    lg_gain = np.where(rows == rows[:, None], -np.inf, lg_gain)
    lg_noise, lg_beta = network.row_lg_noise[rows], math.log2(network.beta)

    lg_power, lg_sinr = np.empty((2, rounds + 1, len(rows)))
    wanted = _start(start_db, len(rows)) / DB_PER_LG
    for number in range(rounds + 1):
        checkpoint()
        lg_power[number] = np.minimum(wanted, network.lg_max_power)
        lg_disturbance = np.logaddexp2(np.logaddexp2.reduce(lg_gain + lg_power[number], axis=1), lg_noise)
        lg_sinr[number] = lg_power[number] - lg_disturbance
        wanted = lg_beta + lg_disturbance  # this is P · β / SINR
    return PowerIteration(
        links,
        lg_power * DB_PER_LG,
        lg_sinr * DB_PER_LG,
        lg_beta * DB_PER_LG,
        network.lg_max_power * DB_PER_LG,
        control(network, np.sort(rows)).feasible,
    )


def _start(start_db: ArrayLike, count: int) -> Floats:
    try:
        start = np.broadcast_to(np.asarray(start_db, dtype=float), count)
        if (np.abs(start) <= limits.POWER_DB).all():
            return start
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"start_db must be a power in dBm, or one for each of the {counted(count, 'link')}.")
