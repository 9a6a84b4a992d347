"""What is asked of an instance: the model's parameters, the problem and the method.

Each field of `Settings` carries its declaration. The checks, flags, controls, captions and saved keys are
all derived from those, so a new setting needs only its field here and the code that uses it.
"""

import dataclasses
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.model.declaration import AlgorithmTraits, declarations_of, setting
from sinrlab.model.objectives import OBJECTIVES, Objective
from sinrlab.model.setting_types import (
    AlgorithmName,
    Choice,
    Decibels,
    Frequency,
    Milliwatts,
    Number,
    Ratio,
    Seed,
    Switch,
)
from sinrlab.user_code import OwnAlgorithm

if TYPE_CHECKING:
    from sinrlab.model.instance import Instance

_POWER_LABELS = {
    "uniform": "uniform",
    "mean": "mean",
    "linear": "linear",
    "psi": "psi: ℓ^α / lg ℓ",
    "log": "log: lg ℓ",
    "control": "control",
    "given": "given: each link’s own",
}
_PATH_LOSS_LABELS = {"power-law": "power law", "itu-1411": "ITU-R P.1411"}

PROBLEMS = tuple(OBJECTIVES)
POWERS = tuple(_POWER_LABELS)
PATH_LOSSES = tuple(_PATH_LOSS_LABELS)
GAMMAS = {"uniform": 0.0, "mean": 0.5, "linear": 1.0}


def _gains_from_positions(instance: "Instance") -> bool:
    return instance.gains_follow_positions


def _only_through_algorithm(settings: "Settings") -> bool:
    """The `when` of a setting that is no part of the model, so that only its `used_by` counts."""
    return False


def _reads_alpha(algorithm: AlgorithmTraits, settings: "Settings") -> bool:
    return algorithm.rule_has_alpha or algorithm.needs_positions or settings.power in ("psi", "log")


def _is_online_capacity(algorithm: AlgorithmTraits, settings: "Settings") -> bool:
    return algorithm.online and not settings.objective.serves_all


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The model, the problem and the method, checked when they are made.

    A number may be given as text with a unit, as in ``beta="3 dB"`` or ``noise="-90 dBm"``.

    Parameters
    ----------
    alpha : float
        The path-loss exponent α.
    beta : float
        The SINR that a receiver needs, β.
    power : str, float or None
        "uniform", "mean", "linear", "psi", "log", "control" or "given" (the instance's `power_db`);
        γ of P = ℓ^(γα); or None for the algorithm's own default.
    bidirectional : bool
        Both ends of a link send, so links interfere from their nearest ends.
    noise, max_power : float
        N and P_max in milliwatts. Noise needs a largest power.
    problem : str
        "schedule", "capacity", "weighted" or "rate". The last needs noise.
    algorithm : str or callable
        A name from the registry, such as "h", "first-fit" or "exact"; or your own function.
    separation : str or float
        z of the graph algorithms: "proven", "fitted" or a number. "gf" has no proven z, and fits one.
    graph_exponent : float
        δ of the graph G_f, from 0 to 1.
    time_limit : float
        Seconds for `exact`, `search` and your own function.
    seed : int
        The seed of the algorithms that draw random numbers.
    delta, epsilon : float
        For online capacity: the Δ that is known in advance (None if it is unknown), and ε.
    path_loss : str
        "power-law" or "itu-1411".
    frequency : float or None
        In Hz, or as text such as "2.4GHz". Lengths are then metres.
    height : float
        The height of the antennas in metres, for "itu-1411".
    shadowing : float
        The standard deviation in dB of a random loss for each pair of ends.
    channel_seed : int
        The seed from which the shadowing is drawn.
    beamwidth : float or None
        The width in degrees of beams that point at their partners.
    side_lobe : float
        The antennas' gain outside the beam, as a ratio or as text in dB.
    direct_gain : float
        A gain on each link's own path and on no other, as a ratio or as text in dB.
    one_radio : bool
        Links that share a node never share a slot.
    margin : float
        The algorithms aim for β times this. It is a ratio, or text in dB.
    gap : float
        Γ of the sum rate, as a ratio or as text in dB.

    Raises
    ------
    InputError
        If a value is not allowed. The message says which, and why.

    Examples
    --------
    >>> settings = Settings(beta="10 dB", noise="-90 dBm", max_power="20 dBm")
    >>> settings.beta, settings.max_power
    (10.0, 100.0)
    >>> settings.updated(power=0.5).power
    'mean'
    """

    alpha: float = setting(
        3.0,
        Number("α", 0.1, 20),
        label="Path-loss exponent (α)",
        help="Signals fade as 1/distance^α.",
        section="model",
        when=lambda settings: settings.path_loss == "power-law",
        needs=_gains_from_positions,
        used_by=_reads_alpha,
        changes_gains=True,
        caption="α = {}",
        always_stated=True,
        format_version=1,
        metavar="A",
    )
    beta: float = setting(
        27.0,
        Ratio("β", 1e-9, 1e30),
        label="SINR needed (β)",
        help="The SINR that a receiver needs, as a ratio or in dB, such as 3dB.",
        section="model",
        when=lambda settings: settings.objective.can_fail,
        used_by=lambda algorithm, settings: algorithm.only_scored,
        caption="β = {}",
        always_stated=True,
        format_version=1,
        metavar="B",
    )
    power: str | float | None = setting(
        None,
        Choice(
            _POWER_LABELS,
            "Unknown power {value!r}. Choose {names}, or a γ from 0 to 1.",
            number=Number("γ", 0, 1),
            named_numbers=GAMMAS,
        ),
        label="Power",
        help="Each sender has the power ℓ^(γα), where γ is 0 for uniform, 1/2 for mean and 1 for linear. "
        "Control finds the best powers for each slot. Given takes each link’s own, from the column power_db.",
        section="power",
        placeholder="the algorithm’s own",
        format_version=1,
        newer_values={"given": 3},
        metavar="POWER",
    )
    bidirectional: bool = setting(
        False,
        Switch("bidirectional", off_flag="unidirectional"),
        label="Bidirectional",
        help="Both ends of a link may send, so the distance between links is that of their nearest ends.",
        section="problem",
        changes_gains=True,
        format_version=1,
    )
    noise: float = setting(
        0.0,
        Milliwatts("The noise", 0, 1e300),
        label="Noise (N)",
        help="The noise at each receiver, in mW or such as -90dBm. It needs a largest power.",
        section="radio",
        optional=True,
        placeholder="none",
        caption="noise {}",
        format_version=1,
        metavar="N",
    )
    max_power: float | None = setting(
        None,
        Milliwatts("The largest power", 1e-300, 1e300),
        label="Largest power",
        help="The most that a sender may use, in mW or such as 20dBm.",
        section="radio",
        placeholder="none",
        when=lambda settings: settings.noise > 0,
        format_version=1,
        metavar="P",
    )
    problem: str = setting(
        "schedule",
        Choice({name: name for name in OBJECTIVES}, "Unknown problem {value!r}. Choose one of: {names}."),
        label="Problem",
        help=" ".join(f"{name.capitalize()}: {one.summary}." for name, one in OBJECTIVES.items()),
        section="problem",
        caption="",  # the answer's own words say which problem it solves
        format_version=1,
        newer_values={"rate": 2},
        metavar="NAME",
    )
    algorithm: str = setting(
        "h",
        AlgorithmName(),
        label="Algorithm",
        help="How the answer is found.",
        section="method",
        format_version=1,
        newer_values={"gf": 3},
        metavar="NAME",
    )
    separation: str | float = setting(
        "proven",
        Choice(
            {"proven": "proven", "fitted": "fitted"},
            "The separation is proven, fitted or a positive number; got {value!r}.",
            number=Number("z", 1e-9, 1e300),
        ),
        label="Separation of senders (z)",
        help="Links of like length conflict when their senders are within z link lengths. Proven is the "
        "paper’s constant, which is safe and huge. Fitted is the smallest z found whose slots all pass. "
        "The all-lengths graph has no proven z, and takes the fitted one.",
        section="method",
        when=_only_through_algorithm,
        used_by=lambda algorithm, settings: "separation" in algorithm.graph_settings,
        format_version=1,
        metavar="Z",
    )
    graph_exponent: float = setting(
        0.5,
        Number("The graph exponent", 0, 1),
        label="Room for unlike lengths (δ)",
        help="In the all-lengths graph, the room that two links need grows with the ratio of their lengths "
        "to the power δ.",
        section="method",
        when=_only_through_algorithm,
        used_by=lambda algorithm, settings: "graph_exponent" in algorithm.graph_settings,
        caption="δ = {}",
        format_version=3,
        metavar="D",
    )
    time_limit: float = setting(
        10.0,
        Number("The time limit", 0, limits.SOLVER_SECONDS, " s"),
        label="Time limit",
        help="The seconds that a slow algorithm, or your own, may take.",
        section="method",
        when=lambda settings: isinstance(settings.algorithm, OwnAlgorithm),
        used_by=lambda algorithm, settings: algorithm.slow,
        format_version=1,
        metavar="S",
    )
    seed: int = setting(
        0,
        Seed("The seed"),
        label="Seed of the random choices",
        help="The same seed gives the same random choices.",
        section="method",
        when=_only_through_algorithm,
        used_by=lambda algorithm, settings: settings.problem in algorithm.seeded,
        format_version=1,
        metavar="N",
    )
    delta: float | None = setting(
        None,
        Number("Δ", 1, 1e300),
        label="Spread of lengths (Δ), if known",
        help="For online capacity: the longest length over the shortest, if it is known in advance.",
        section="method",
        placeholder="unknown",
        when=_only_through_algorithm,
        used_by=_is_online_capacity,
        format_version=1,
        metavar="D",
    )
    epsilon: float = setting(
        1.0,
        Number("ε", 0.01, 10),
        label="Tail exponent (ε)",
        help="For online capacity with Δ unknown: the i-th new group is served with probability ∝ 1/i^(1+ε).",
        section="method",
        when=_only_through_algorithm,
        used_by=_is_online_capacity,
        format_version=1,
        metavar="E",
    )
    path_loss: str = setting(
        "power-law",
        Choice(_PATH_LOSS_LABELS, "Unknown path loss {value!r}. Choose " + " or ".join(PATH_LOSSES) + "."),
        label="Path loss",
        help="How a signal fades with distance.",
        section="radio",
        needs=_gains_from_positions,
        changes_gains=True,
        caption=lambda name: f"{_PATH_LOSS_LABELS[name]} path loss",
        format_version=2,
        metavar="NAME",
    )
    frequency: float | None = setting(
        None,
        Frequency(),
        label="Frequency",
        help="The carrier frequency, such as 2.4GHz. Lengths are then metres.",
        section="radio",
        placeholder="not given",
        needs=_gains_from_positions,
        changes_gains=True,
        caption="{}",
        format_version=2,
        metavar="F",
    )
    height: float = setting(
        1.5,
        Number("The height in metres", 0.01, 1_000, " m"),
        label="Antenna height",
        help="The height of the antennas in metres, for itu-1411.",
        section="radio",
        when=lambda settings: settings.path_loss == "itu-1411",
        needs=_gains_from_positions,
        changes_gains=True,
        caption="antennas {} high",
        always_stated=True,
        format_version=2,
        metavar="M",
    )
    shadowing: float = setting(
        0.0,
        Number("The shadowing in dB", 0, 40, " dB"),
        label="Shadowing",
        help="The standard deviation, such as 8dB, of a random loss or gain for each pair of ends, from "
        "walls and the like.",
        section="radio",
        needs=_gains_from_positions,
        changes_gains=True,
        caption="{} of shadowing",
        format_version=2,
        metavar="DB",
    )
    channel_seed: int = setting(
        0,
        Seed("The channel seed"),
        label="Seed of the shadowing",
        help="The same seed gives the same shadowing.",
        section="radio",
        when=lambda settings: settings.shadowing > 0,
        needs=_gains_from_positions,
        changes_gains=True,
        caption="channel seed {}",
        format_version=2,
        metavar="N",
    )
    beamwidth: float | None = setting(
        None,
        Number("The beamwidth in degrees", 0.1, 360, "°"),
        label="Beamwidth",
        help="The width in degrees of beams that point at their partners.",
        section="radio",
        placeholder="all round",
        needs=_gains_from_positions,
        changes_gains=True,
        caption="{} beams",
        format_version=2,
        metavar="DEG",
    )
    side_lobe: float = setting(
        0.01,
        Decibels("The side lobe", 1e-12, 1),
        label="Side lobe",
        help="The gain of an antenna outside its beam.",
        section="radio",
        when=lambda settings: settings.beamwidth is not None,
        needs=_gains_from_positions,
        changes_gains=True,
        always_stated=True,
        format_version=2,
        metavar="G",
    )
    direct_gain: float = setting(
        1.0,
        Decibels("The direct gain", 1, 1e9),
        label="Direct gain",
        help="A gain on each link’s own path and on no other, such as 2.5dB. A plain number is a ratio.",
        section="radio",
        changes_gains=True,
        format_version=3,
        metavar="G",
    )
    one_radio: bool = setting(
        False,
        Switch("one_radio", off_flag="many-radios"),
        label="One radio a node",
        help="Links that share a node never share a slot.",
        section="radio",
        needs=lambda instance: instance.nodes is not None,
        changes_gains=True,
        format_version=2,
    )
    margin: float = setting(
        1.0,
        Decibels("The margin", 1, 1e9),
        label="Margin",
        help="The algorithms aim this far above β, such as 3dB. A plain number is a ratio.",
        section="radio",
        when=lambda settings: settings.objective.can_fail,
        format_version=2,
        metavar="M",
    )
    gap: float = setting(
        1.0,
        Ratio("The gap", 1, 1e9),
        label="Gap to capacity (Γ)",
        help="Under the sum rate, a link’s rate is lg(1 + SINR/Γ). Γ is a ratio, or in dB, such as 6dB.",
        section="model",
        when=lambda settings: settings.objective.uses_rates,
        caption="gap Γ = {}",
        always_stated=True,
        format_version=2,
        metavar="G",
    )

    def __post_init__(self) -> None:
        for name, declaration in DECLARATIONS.items():
            value = getattr(self, name)
            if value is not declaration.default:
                object.__setattr__(self, name, declaration.parse(value))
        if self.noise > 0 and self.max_power is None:
            raise InputError("Noise needs a largest power, or senders could always outshout it: set one too.")
        if self.objective.needs_noise and not self.noise:
            raise InputError(
                "The sum rate needs noise, or a lone link's rate would be infinite. "
                "Set the noise and the largest power, such as -100dBm and 20dBm."
            )

    @property
    def objective(self) -> Objective:
        """What the `problem` asks for."""
        return OBJECTIVES[self.problem]

    def to_data(self) -> dict[str, Any]:
        """Return the settings for a saved file.

        A setting that version 1 of the formats lacks is written only when it differs from its default.
        """
        return {
            name: getattr(self, name)
            for name, declaration in DECLARATIONS.items()
            if declaration.format_version == 1 or getattr(self, name) != declaration.default
        }

    @property
    def format_version(self) -> int:
        """The lowest version of the saved formats that holds these settings."""
        return max(
            DECLARATIONS[name].newer_values.get(value, DECLARATIONS[name].format_version)
            for name, value in self.to_data().items()
        )

    @property
    def is_version_1(self) -> bool:
        """Whether version 1 of the saved formats holds these settings."""
        return self.format_version == 1

    def updated(self, /, **changes: Any) -> "Settings":
        """Return a copy with some settings changed.

        Parameters
        ----------
        **changes
            New values, or their text, by the name of the setting.

        Returns
        -------
        Settings
        """
        for name in changes:
            if name not in DECLARATIONS:
                raise InputError(f"Unknown setting {name!r}. The settings are: {', '.join(DECLARATIONS)}.")
        return dataclasses.replace(self, **changes)


DECLARATIONS = declarations_of(Settings)
"""The declaration of every setting, by its name."""

MODEL_SETTINGS = tuple(name for name, declaration in DECLARATIONS.items() if declaration.describes_model)
"""The settings that say which answers are feasible and good. The others say how one is found."""

PAPERS_RADIO = {
    name: declaration.default
    for name, declaration in DECLARATIONS.items()
    if declaration.section == "radio" and declaration.changes_gains and not isinstance(declaration.type, Seed)
}
"""The values that make the gains those of the paper. Seeds are left out, since nothing is then random."""
