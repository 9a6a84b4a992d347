"""What is asked of an instance: the model's parameters, the problem and the method."""

import dataclasses
from dataclasses import dataclass
from numbers import Integral
from typing import Any

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.model.objectives import OBJECTIVES, Objective, named_objective
from sinrlab.model.own_algorithm import from_function
from sinrlab.model.units import quantity

PROBLEMS = tuple(OBJECTIVES)
POWERS = ("uniform", "mean", "linear", "psi", "log", "control")
PATH_LOSSES = ("power-law", "itu-1411")
GAMMAS = {"uniform": 0.0, "mean": 0.5, "linear": 1.0}

_VERSION_1 = (
    *("alpha", "beta", "power", "bidirectional", "noise", "max_power", "problem"),
    *("algorithm", "separation", "time_limit", "seed", "delta", "epsilon"),
)
_HERTZ = {"GHz": 1e9, "MHz": 1e6, "kHz": 1e3, "Hz": 1}
_POWER_UNITS = ("dBm", "dBW", "dB", "mW", "W")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """Validated settings. Numbers may be given as text: ``beta="3 dB"``, ``noise="-90 dBm"``.

    alpha: the path-loss exponent α.
    beta: the SINR that a receiver needs, β.
    power: a name in POWERS, γ of P = ℓ^(γα), or None for the algorithm's own default.
    bidirectional: both ends of a link send, so links interfere from their nearest ends.
    noise, max_power: N and P_max in milliwatts. Noise needs a largest power.
    problem: "schedule", "capacity", "weighted" or "rate". The last needs noise.
    algorithm: a name from the registry, such as "h", "first-fit" or "exact"; or your own function.
    seed: for the algorithms that draw random numbers.
    separation: z of the graph algorithms: "proven", "fitted" or a number.
    time_limit: seconds for `exact` and `search`.
    delta, epsilon: for online capacity, the Δ known in advance (None if unknown), and ε.
    path_loss: "power-law" or "itu-1411". height: of the antennas in metres, for the latter.
    frequency: in Hz, or text such as "2.4GHz". Lengths are then metres.
    shadowing: the standard deviation in dB of a random loss for each pair of ends; channel_seed draws them.
    beamwidth: in degrees, of antennas that point at their partners. side_lobe: their gain outside it.
    one_radio: links that share a node never share a slot.
    margin: algorithms aim for β times this. gap: Γ of the sum rate. These two, and side_lobe, are
        ratios, or text in dB.
    """

    alpha: float = 3.0
    beta: float = 27.0
    power: str | float | None = None
    bidirectional: bool = False
    noise: float = 0.0
    max_power: float | None = None
    problem: str = "schedule"
    algorithm: str = "h"
    separation: str | float = "proven"
    time_limit: float = 10.0
    seed: int = 0
    delta: float | None = None
    epsilon: float = 1.0
    path_loss: str = "power-law"
    frequency: float | None = None
    height: float = 1.5
    shadowing: float = 0.0
    channel_seed: int = 0
    beamwidth: float | None = None
    side_lobe: float = 0.01
    one_radio: bool = False
    margin: float = 1.0
    gap: float = 1.0

    def __post_init__(self) -> None:
        clean = {
            "alpha": _between(self.alpha, "α", 0.1, 20),
            "beta": _between(self.beta, "β", 1e-9, 1e30, ("dB",)),
            "power": _power(self.power),
            "noise": _between(self.noise, "The noise", 0, 1e300, _POWER_UNITS),
            "separation": _separation(self.separation),
            "time_limit": _between(self.time_limit, "The time limit", 0, limits.SOLVER_SECONDS),
            "epsilon": _between(self.epsilon, "ε", 0.01, 10),
            "seed": _seed(self.seed, "The seed"),
            "channel_seed": _seed(self.channel_seed, "The channel seed"),
            "height": _between(self.height, "The height in metres", 0.01, 1_000),
            "shadowing": _between(_without(self.shadowing, "dB"), "The shadowing in dB", 0, 40),
            "side_lobe": _between(self.side_lobe, "The side lobe", 1e-12, 1, ("dB",)),
            "margin": _between(self.margin, "The margin", 1, 1e9, ("dB",)),
            "gap": _between(self.gap, "The gap", 1, 1e9, ("dB",)),
        }
        if self.frequency is not None:
            clean["frequency"] = _frequency(self.frequency)
        if self.beamwidth is not None:
            clean["beamwidth"] = _between(_without(self.beamwidth, "°"), "The beamwidth in degrees", 0.1, 360)
        if self.max_power is not None:
            clean["max_power"] = _between(self.max_power, "The largest power", 1e-300, 1e300, _POWER_UNITS)
        if self.delta is not None:
            clean["delta"] = _between(self.delta, "Δ", 1, 1e300)
        if callable(self.algorithm):
            clean["algorithm"] = from_function(self.algorithm)
        for name, value in clean.items():
            object.__setattr__(self, name, value)
        if self.noise > 0 and self.max_power is None:
            raise InputError("Noise needs a largest power, or senders could always outshout it: set one too.")
        if not named_objective(self.problem).thresholded and not self.noise:
            raise InputError(
                "The sum rate needs noise, or a lone link's rate would be infinite. "
                "Set the noise and the largest power, such as -100dBm and 20dBm."
            )
        for name in ("bidirectional", "one_radio"):
            if not isinstance(getattr(self, name), bool):
                raise InputError(f"{name} must be true or false; got {getattr(self, name)!r}.")
        if self.path_loss not in PATH_LOSSES:
            raise InputError(f"Unknown path loss {self.path_loss!r}. Choose {' or '.join(PATH_LOSSES)}.")
        if not isinstance(self.algorithm, str):
            raise InputError(f"The algorithm must be a name or a function; got {self.algorithm!r}.")

    @property
    def objective(self) -> Objective:
        """What the `problem` asks for."""
        return OBJECTIVES[self.problem]

    def to_data(self) -> dict[str, Any]:
        """For a saved file. A setting that version 1 lacks is written only when it is in use."""
        fields = dataclasses.fields(self)
        kept = (
            one.name for one in fields if one.name in _VERSION_1 or getattr(self, one.name) != one.default
        )
        return {name: getattr(self, name) for name in kept}

    @property
    def is_version_1(self) -> bool:
        """Whether version 1 of the saved formats has all that is in use."""
        return len(self.to_data()) == len(_VERSION_1) and self.problem in ("schedule", "capacity", "weighted")

    def updated(self, /, **changes: Any) -> "Settings":
        """A copy with some settings changed."""
        names = [field.name for field in dataclasses.fields(self)]
        for name in changes:
            if name not in names:
                raise InputError(f"Unknown setting {name!r}. The settings are: {', '.join(names)}.")
        return dataclasses.replace(self, **changes)


def _between(value: object, what: str, low: float, high: float, units: tuple[str, ...] = ()) -> float:
    number = quantity(value, what, units)
    if not low <= number <= high:
        hint = f" Did you mean {number:g} {units[0]}?" if units and number <= 0 else ""
        raise InputError(f"{what} must lie between {low:g} and {high:g}; got {number:g}.{hint}")
    return number


def _seed(seed: object, what: str) -> int:
    if isinstance(seed, bool) or not isinstance(seed, Integral) or not 0 <= int(seed) < 2**32:
        raise InputError(f"{what} must be a whole number from 0 to {2**32 - 1}; got {seed!r}.")
    return int(seed)


def _without(value: object, unit: str) -> object:
    """Text without the one unit that it may carry."""
    return value.strip().lower().removesuffix(unit.lower()) if isinstance(value, str) else value


def _frequency(value: object) -> float:
    unit = next((unit for unit in _HERTZ if str(value).strip().lower().endswith(unit.lower())), "Hz")
    hertz = quantity(_without(value, unit), "The frequency, such as 2.4GHz,") * _HERTZ[unit]
    if not 1e3 <= hertz <= 1e13:
        hint = f" Did you mean {hertz:g}GHz?" if 0 < hertz < 1e3 else ""
        raise InputError(f"The frequency must lie between 1 kHz and 10,000 GHz; got {hertz:g} Hz.{hint}")
    return hertz


def _power(power: object) -> str | float | None:
    if power is None or (isinstance(power, str) and power in POWERS):
        return power
    try:
        gamma = _between(power, "γ", 0, 1)
    except InputError:
        choices = ", ".join(POWERS)
        raise InputError(f"Unknown power {power!r}. Choose {choices}, or a γ from 0 to 1.") from None
    return next((name for name, value in GAMMAS.items() if value == gamma), gamma)


def _separation(separation: object) -> str | float:
    if isinstance(separation, str) and separation in ("proven", "fitted"):
        return separation
    try:
        return _between(separation, "z", 1e-9, 1e300)
    except InputError:
        raise InputError(
            f"The separation is proven, fitted or a positive number; got {separation!r}."
        ) from None


PAPERS_RADIO = {
    name: getattr(Settings, name)
    for name in ("path_loss", "frequency", "height", "shadowing", "beamwidth", "side_lobe", "one_radio")
}
"""The settings that make the gains those of the paper."""
