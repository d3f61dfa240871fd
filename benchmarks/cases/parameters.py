"""The keys of a case file: how one is declared, and how its value is checked."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from benchmarks.cases.arithmetic import is_formula
from benchmarks.cases.scope import amount_of, number_of
from benchmarks.common import units
from benchmarks.common.errors import InputError, unknown
from benchmarks.common.units import Kind

# Far outside any real part, and well inside what products of such numbers can hold.
SMALLEST, LARGEST = 1e-30, 1e30


@dataclass(frozen=True)
class Parameter:
    """A key of a case file. Names are unique across a case's tables.

    Attributes
    ----------
    table, name, about : str
    example : str
        The value, in TOML, that ``flexverify new`` prints.
    default : optional
        The value if the key is left out. None leaves it without one.
    required : bool
    suggested : bool
        Whether ``flexverify new`` sets the key, though it is not required.
    """

    table: str
    name: str
    about: str
    example: str
    default: Any = None
    required: bool = False
    suggested: bool = False

    @property
    def is_table(self) -> bool:
        """Whether the value is a whole table. Such a key has its table's name."""
        return self.name == self.table

    @property
    def heading(self) -> str:
        """The key as a message names it."""
        return f"[{self.table}] {self.name}"

    def read(self, value: Any, *, bare_is_si: bool) -> Any:
        """Return the checked value. ``bare_is_si`` admits a number with no unit."""
        raise NotImplementedError


@dataclass(frozen=True, kw_only=True)
class Quantity(Parameter):
    """A number with a unit. The bounds are excluded unless ``closed``."""

    kind: Kind
    low: float = -math.inf
    high: float = math.inf
    closed: bool = False

    def read(self, value: Any, *, bare_is_si: bool) -> float:
        """Return the value in SI."""
        if is_formula(value):
            number = number_of(value, self.kind, bare_is_si=bare_is_si)
        elif isinstance(value, str):
            is_percentage = self.kind is units.NUMBER and value.rstrip().endswith("%")
            number = amount_of(value).number if is_percentage else units.to_si(value, self.kind)
        elif not _is_number(value):
            raise InputError(f"It must be a finite {self.kind.name}, as in {self.example}.")
        else:
            exact = value.item() if isinstance(value, np.generic) else value
            number = float(min(max(exact, -2 * LARGEST), 2 * LARGEST))
            if number and not bare_is_si and self.kind is not units.NUMBER:
                written = units.example(self.kind, number)
                raise InputError(f"{number:g} has no unit. Write it with one, as in {written}.")
        if not (self.low <= number <= self.high if self.closed else self.low < number < self.high):
            raise InputError(self._out_of_bounds(number))
        if number and not SMALLEST <= abs(number) <= LARGEST:
            raise InputError(f"Its size must be from {SMALLEST:g} to {LARGEST:g} in SI units.")
        return number

    def _out_of_bounds(self, number: float) -> str:
        low, high, found = (units.shown(one, self.kind) for one in (self.low, self.high, number))
        if self.high == math.inf:
            return f"It must be {'at least' if self.closed else 'greater than'} {low}, not {found}."
        if self.closed:
            return f"It must be from {low} to {high}, not {found}."
        if number in (self.low, self.high):
            near = number + math.copysign(1e-3, self.low + self.high - 2 * number) * min(
                1, self.high - self.low
            )
            return (
                f"It must be greater than {low} and less than {high}, so {found} itself is "
                f"excluded. Give a value near it, such as {units.shown(near, self.kind)}."
            )
        return f"It must be between {low} and {high}, not {found}."


@dataclass(frozen=True, kw_only=True)
class Count(Parameter):
    """A whole number within bounds."""

    low: int = 1
    high: int

    def read(self, value: Any, *, bare_is_si: bool) -> int:
        """Return the number."""
        if is_formula(value):
            value = round(number_of(value, units.NUMBER, bare_is_si=True), 9)
        if not (_is_number(value) and self.low <= value <= self.high and value == int(value)):
            bare = ", without quotes" * isinstance(value, str)
            raise InputError(f"It must be a whole number from {self.low} to {self.high}{bare}.")
        return int(value)


@dataclass(frozen=True, kw_only=True)
class Choice(Parameter):
    """One of some names."""

    choices: tuple[str, ...]

    def read(self, value: Any, *, bare_is_si: bool) -> str:
        """Return the name."""
        name = str(value).strip().lower()
        if name not in self.choices:
            raise unknown("choice", value, self.choices)
        return name


@dataclass(frozen=True)
class Switch(Parameter):
    """True or false."""

    def read(self, value: Any, *, bare_is_si: bool) -> bool:
        """Return the truth value."""
        if not isinstance(value, bool | np.bool_):
            raise InputError("It must be true or false, without quotes.")
        return bool(value)


def read_value(parameter: Parameter, value: Any) -> Any:
    """Return a checked argument of a function, or raise an error that names it."""
    try:
        return parameter.read(value, bare_is_si=True)
    except InputError as error:
        raise InputError(f"{parameter.name}: {error}") from None


def _is_number(value: Any) -> bool:
    real = isinstance(value, int | float | np.integer | np.floating) and not isinstance(value, bool)
    return real and bool(abs(value) < math.inf)
