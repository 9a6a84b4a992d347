"""The generators by name."""

import inspect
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


def generate(kind: str, n: int | None = None, *, seed: int = 0, **options: float) -> Instance:
    """Make an instance of a named kind. The constructions come with their own settings, such as β.

    Parameters
    ----------
    kind : a name in GENERATORS.
    n : the number of links. Each kind has a usual size.
    seed : the seed of a random kind.
    **options : `side`, `delta`, `spacing` or `growth`, as the kind allows.

    Returns
    -------
    An `Instance`. The same arguments always give the same links.

    Examples
    --------
    >>> len(generate("clusters", 30, seed=1))
    30
    """
    arguments: dict[str, object] = {**checked_options(kind, options)}
    generator = GENERATORS[kind]
    size = generator.usual_size if n is None else checked_size(n)
    title = f"{kind}, n = {size}"
    if generator.seeded:
        arguments["rng"] = np.random.default_rng(Settings(seed=seed).seed)
        title += f", seed {seed}"
    return generator.make(size, **arguments).replace(title=title, note=generator.summary)


def checked_size(n: object) -> int:
    if isinstance(n, bool) or not isinstance(n, Integral) or not 0 <= int(n) <= limits.LINKS:
        raise InputError(f"The number of links must be a whole number from 0 to {limits.LINKS:,}; got {n!r}.")
    return int(n)


def checked_options(kind: str, options: Mapping[str, object]) -> dict[str, float]:
    """The options as plain numbers, if there is such a kind and it takes them."""
    if not isinstance(kind, str) or kind not in GENERATORS:
        raise InputError(f"Unknown kind of instance {kind!r}. Choose one of: {', '.join(GENERATORS)}.")
    numbers, takes = {}, GENERATORS[kind].options
    for name, value in options.items():
        if name not in takes:
            choices = ", ".join(takes) or "none"
            raise InputError(f"The {kind} generator has no option {name!r}. Its options: {choices}.")
        numbers[name], least = quantity(value, name), 1 if name == "delta" else 1e-6
        if not least <= numbers[name] <= 1e12:
            raise InputError(f"{name} must lie between {least:g} and 1e12; got {numbers[name]:g}.")
    return numbers
