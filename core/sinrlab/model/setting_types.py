"""The types of value that a setting can have. Each one checks a value, and writes it as text."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import Any, ClassVar, Literal

from sinrlab.errors import InputError
from sinrlab.formatting import shown, shown_hertz
from sinrlab.model.units import quantity
from sinrlab.user_code import from_function

Kind = Literal["number", "whole number", "switch", "choice"]

_HERTZ = {"GHz": 1e9, "MHz": 1e6, "kHz": 1e3, "Hz": 1}
_MAX_SEED = 2**32 - 1


class ValueType(ABC):
    """A type of value. Its `kind` says which control suits it."""

    kind: ClassVar[Kind]

    @abstractmethod
    def parse(self, value: object) -> Any:
        """Return the value in its standard form, or raise an InputError that says what is wrong."""

    def text(self, value: Any) -> str:
        """Return the value as a user would type it."""
        return str(value)

    def rounded(self, value: Any) -> str:
        """Return the value for a caption, where a few digits are enough."""
        return self.text(value)


@dataclass(frozen=True)
class Number(ValueType):
    """A number from `low` to `high`. `what` names it in error messages.

    `unit` is a fixed unit that the text may end with, such as "°". It does not change the number.
    """

    what: str
    low: float
    high: float
    unit: str = ""

    kind = "number"
    convertible_units: ClassVar[tuple[str, ...]] = ()

    def parse(self, value: object) -> float:
        units = self.convertible_units
        number = quantity(_without_unit(value, self.unit), self.what, units)
        if not self.low <= number <= self.high:
            hint = f" Did you mean {number:g} {units[0]}?" if units and number <= 0 else ""
            raise InputError(
                f"{self.what} must lie between {self.low:g} and {self.high:g}; got {number:g}.{hint}"
            )
        return number

    def text(self, value: float) -> str:
        """Return the first short spelling that reads back as exactly this value, or else all its digits."""
        for spelling in self._short_spellings(value):
            try:
                if self.parse(spelling) == value:
                    return spelling
            except InputError:  # rounding has moved the value out of its range
                continue
        return f"{value!r}{self.unit}"

    def rounded(self, value: float) -> str:
        return f"{shown(value, 4)}{self.unit}"

    def _short_spellings(self, value: float) -> Iterator[str]:
        yield f"{value:g}{self.unit}"


class Ratio(Number):
    """A ratio that may also be typed in dB."""

    convertible_units = ("dB",)

    def rounded(self, value: float) -> str:
        text = self.text(value)
        return text.replace("-", "−") if text.endswith("dB") else super().rounded(value)

    def _short_spellings(self, value: float) -> Iterator[str]:
        yield f"{value:g}"
        yield f"{10 * math.log10(value):g} dB"


class Decibels(Number):
    """A ratio that is usually given in dB."""

    convertible_units: ClassVar[tuple[str, ...]] = ("dB",)

    def rounded(self, value: float) -> str:
        return f"{shown(10 * math.log10(value), 4)} {self.convertible_units[0]}"

    def _short_spellings(self, value: float) -> Iterator[str]:
        if value > 0:
            yield f"{10 * math.log10(value):g} {self.convertible_units[0]}"
        yield f"{value:g}"


class Milliwatts(Decibels):
    """A power in milliwatts, which is usually given in dBm."""

    convertible_units = ("dBm", "dBW", "dB", "mW", "W")

    def text(self, value: float) -> str:
        text = super().text(value)
        return text if text.endswith("dBm") else f"{text} mW"


@dataclass(frozen=True)
class Frequency(Number):
    """A frequency in Hz, which may be typed in kHz, MHz or GHz."""

    what: str = "The frequency"
    low: float = 1e3
    high: float = 1e13

    def parse(self, value: object) -> float:
        unit = next((unit for unit in _HERTZ if str(value).strip().lower().endswith(unit.lower())), "Hz")
        hertz = quantity(_without_unit(value, unit), f"{self.what}, such as 2.4GHz,") * _HERTZ[unit]
        if not self.low <= hertz <= self.high:
            hint = f" Did you mean {hertz:g}GHz?" if 0 < hertz < self.low else ""
            limits = f"{self.low / 1e3:,g} kHz and {self.high / 1e9:,g} GHz"
            raise InputError(f"{self.what} must lie between {limits}; got {hertz:g} Hz.{hint}")
        return hertz

    def rounded(self, value: float) -> str:
        return shown_hertz(value)

    def _short_spellings(self, value: float) -> Iterator[str]:
        yield shown_hertz(value)


@dataclass(frozen=True)
class Seed(ValueType):
    """The seed of a random number generator."""

    what: str

    kind = "whole number"

    def parse(self, value: object) -> int:
        seed = value
        if isinstance(value, str) and value.strip().isdecimal() and len(value) < 20:
            seed = int(value)
        if isinstance(seed, bool) or not isinstance(seed, Integral) or not 0 <= int(seed) <= _MAX_SEED:
            raise InputError(f"{self.what} must be a whole number from 0 to {_MAX_SEED}; got {value!r}.")
        return int(seed)


@dataclass(frozen=True)
class Switch(ValueType):
    """True or false. `off_flag` is the command-line flag that turns it off, without its dashes."""

    what: str
    off_flag: str = ""

    kind = "switch"

    def parse(self, value: object) -> bool:
        if isinstance(value, str) and value in ("true", "false"):
            return value == "true"
        if not isinstance(value, bool):
            raise InputError(f"{self.what} must be true or false; got {value!r}.")
        return value

    def text(self, value: bool) -> str:
        return "true" if value else "false"


@dataclass(frozen=True)
class Choice(ValueType):
    """One of the `options`, which map each value to its label.

    `refusal` is the error message, with {value} and {names} filled in. If `number` is given, a number
    of that type is allowed too, and `named_numbers` lists the options that stand for a number.
    """

    options: Mapping[str, str]
    refusal: str = "Unknown value {value!r}. Choose one of: {names}."
    number: Number | None = None
    named_numbers: Mapping[str, float] | None = None

    kind = "choice"

    def parse(self, value: object) -> str | float:
        if isinstance(value, str) and value in self.options:
            return value
        refusal = self.refusal.format(value=value, names=", ".join(self.options))
        if self.number is None:
            raise InputError(refusal)
        try:
            number = self.number.parse(value)
        except InputError:
            raise InputError(refusal) from None
        return next((name for name, one in (self.named_numbers or {}).items() if one == number), number)

    def text(self, value: str | float) -> str:
        if isinstance(value, str) or self.number is None:
            return str(value)
        return self.number.text(value)


class AlgorithmName(ValueType):
    """A name or a function. The registry knows the names, and checks this one when it is used."""

    kind = "choice"

    def parse(self, value: object) -> str:
        if callable(value):
            return from_function(value)
        if not isinstance(value, str):
            raise InputError(f"The algorithm must be a name or a function; got {value!r}.")
        return value


def _without_unit(value: object, unit: str) -> object:
    """Remove the unit from the end of a text. Any other value is returned as it is."""
    if isinstance(value, str) and unit:
        return value.strip().lower().removesuffix(unit.strip().lower())
    return value
