"""Fixed powers: the oblivious ones, which depend on a link's length alone, and those that are given."""

import numpy as np

from sinrlab.errors import InputError
from sinrlab.formatting import shown_lg
from sinrlab.model.arrays import Floats
from sinrlab.model.instance import Instance
from sinrlab.model.settings import GAMMAS
from sinrlab.model.units import DB_PER_LG


def gamma(power: str | float | None) -> float | None:
    """γ of P = ℓ^(γα), or None for a power of another form."""
    return GAMMAS.get(power) if isinstance(power, str) else power


def power_name(power: str | float | None) -> str:
    """'mean power', 'power γ = 0.3', 'power control', 'given powers'."""
    if power == "control":
        return "power control"
    if power == "given":
        return "given powers"
    return f"{power} power" if isinstance(power, str) else f"power γ = {power:g}"


def lg_given_powers(instance: Instance) -> Floats:
    """Return lg P of every link from the instance's `power_db`, or raise InputError if it has none."""
    if instance.power_db is not None:
        return instance.power_db / DB_PER_LG
    if len(instance):
        raise InputError(
            "The power “given” needs a power for each link, and these links have none. "
            "Add a column power_db to their table, or choose another power."
        )
    return np.zeros(0)


def lg_powers(ids: tuple[str, ...], lg_length: Floats, power: str | float, alpha: float) -> Floats:
    """lg P of every link, up to a common factor."""
    exponent = gamma(power)
    if exponent is not None:
        return exponent * alpha * lg_length
    if (lg_length <= 0).any():
        row = int(np.argmin(lg_length))
        raise InputError(
            f"The power {power} uses lg ℓ, so every link must be longer than 1; "
            f"link {ids[row]} has length {shown_lg(lg_length[row])}."
        )
    return np.log2(lg_length) if power == "log" else alpha * lg_length - np.log2(lg_length)
