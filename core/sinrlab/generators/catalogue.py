"""The generators by name."""

import inspect
import reprlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from numbers import Integral

import numpy as np

from sinrlab import limits
from sinrlab.errors import InputError
from sinrlab.generators import constructions, scattered
from sinrlab.model.instance import Instance
from sinrlab.model.settings import Settings
from sinrlab.model.units import quantity
from sinrlab.solving.own.calling import call_own
from sinrlab.user_code import OwnAlgorithm, from_function


@dataclass(frozen=True)
class Generator:
    """`make` takes n, then `rng` if it is random, then its options. Its docstring is the summary."""

    make: Callable[..., Instance]
    usual_size: int

    @property
    def summary(self) -> str:
        return (self.make.__doc__ or "").splitlines()[0]

    @property
    def seeded(self) -> bool:
        return "rng" in inspect.signature(self.make).parameters

    @property
    def options(self) -> dict[str, float | None]:
        """The options that it takes, with their defaults."""
        parameters = inspect.signature(self.make).parameters.values()
        return {option.name: option.default for option in parameters if option.name not in ("n", "rng")}


GENERATORS = {
    "uniform": Generator(scattered.uniform, 40),
    "clusters": Generator(scattered.clusters, 40),
    "equal": Generator(scattered.equal, 40),
    "scales": Generator(scattered.scales, 40),
    "d2d": Generator(scattered.d2d, 50),
    "grid": Generator(constructions.grid, 49),
    "nested": Generator(constructions.nested, 8),
    "barrier": Generator(constructions.barrier, 4),
    "barrier-reversed": Generator(constructions.barrier_reversed, 4),
    "barrier-combined": Generator(constructions.barrier_combined, 4),
}

OPTION_LABELS = {
    "side": "Side of the square",
    "delta": "Longest over shortest (Δ)",
    "clusters": "Clusters",
    "radius": "Radius of a cluster",
    "spacing": "Spacing of the grid",
    "growth": "Growth of the exponent (t)",
}
"""Every option of a built-in generator, with the label of its control."""

Kind = str | Callable[..., Instance]
"""A name in GENERATORS, or a user's function."""

_OWN_USUAL_SIZE = 40


def generate(kind: Kind, n: int | None = None, *, seed: int = 0, **options: float) -> Instance:
    """Make an instance of some kind. The constructions come with their own settings, such as β.

    Parameters
    ----------
    kind : a name in GENERATORS, or your own function ``mine(n, seed)`` that returns an `Instance`.
    n : the number of links. Each kind has a usual size.
    seed : the seed of a random kind.
    **options : `side`, `delta`, `clusters`, `radius`, `spacing` or `growth`, as the kind allows.
        Your own function gets any options as keywords.

    Returns
    -------
    An `Instance`. The same arguments always give the same links.

    Examples
    --------
    >>> len(generate("clusters", 30, seed=1, clusters=3, radius=10))
    30
    """
    return generate_within(Settings.time_limit, checked_kind(kind), n, seed, options)


def generate_within(
    time_limit: float, kind: str, n: int | None, seed: int, options: Mapping[str, float]
) -> Instance:
    """Do what `generate` does, and end a user's function after `time_limit` seconds."""
    arguments: dict[str, object] = {**checked_options(kind, options)}
    size = usual_size(kind) if n is None else checked_size(n)
    title = f"{kind}, n = {size}"
    if isinstance(kind, OwnAlgorithm):
        seed = Settings(seed=seed).seed
        instance = call_own(kind, lambda function: function(size, seed, **arguments), time_limit)
        if not isinstance(instance, Instance):
            raise InputError(
                f"{kind} returned {reprlib.repr(instance)[:80]}. A generator must return an Instance, "
                "such as sinrlab.Instance(senders, receivers)."
            )
        return instance.replace(title=instance.title or f"{title}, seed {seed}")
    generator = GENERATORS[kind]
    if generator.seeded:
        arguments["rng"] = np.random.default_rng(Settings(seed=seed).seed)
        title += f", seed {seed}"
    return generator.make(size, **arguments).replace(title=title, note=generator.summary)


def usual_size(kind: str) -> int:
    """Return the number of links that a kind has when none is asked for."""
    return _OWN_USUAL_SIZE if isinstance(kind, OwnAlgorithm) else GENERATORS[kind].usual_size


def checked_kind(kind: object) -> str:
    """Return the name of a built-in kind, or one that stands for a user's function. Text loads no code."""
    if callable(kind):
        return from_function(kind)
    if isinstance(kind, OwnAlgorithm) or (isinstance(kind, str) and kind in GENERATORS):
        return kind
    raise InputError(f"Unknown kind of instance {kind!r}. Choose one of: {', '.join(GENERATORS)}.")


def checked_size(n: object) -> int:
    if isinstance(n, bool) or not isinstance(n, Integral) or not 0 <= int(n) <= limits.LINKS:
        raise InputError(f"The number of links must be a whole number from 0 to {limits.LINKS:,}; got {n!r}.")
    return int(n)


def checked_options(kind: str, options: Mapping[str, object]) -> dict[str, float]:
    """The options as plain numbers, if there is such a kind and it takes them."""
    if isinstance(checked_kind(kind), OwnAlgorithm):
        return {name: _plain_number(value, name) for name, value in options.items()}
    numbers, takes = {}, GENERATORS[kind].options
    for name, value in options.items():
        if name not in takes:
            choices = ", ".join(takes) or "none"
            raise InputError(f"The {kind} generator has no option {name!r}. Its options: {choices}.")
        numbers[name], least = quantity(value, name), 1 if name in ("delta", "clusters") else 1e-6
        if not least <= numbers[name] <= 1e12:
            raise InputError(f"{name} must lie between {least:g} and 1e12; got {numbers[name]:g}.")
    return numbers


def _plain_number(value: object, name: str) -> float:
    """Return an option for a user's function. A whole number becomes an int, so that it can be a count."""
    number = quantity(value, name)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number
