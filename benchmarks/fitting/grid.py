"""Where a re-fit is made: the values of its variables, and those between them that it holds out."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from benchmarks.cases.parameters import Count, Quantity, read_value
from benchmarks.common import units
from benchmarks.common.errors import InputError

Value = float | str
Range = tuple[Value, Value]
Values = Value | Sequence[Value]
Place = dict[str, float]  # each variable's value, in SI

MAX_POINTS, MAX_VARIABLES = 1000, 4
USUAL_POINTS = {1: 7, 2: 5, 3: 4, 4: 3}  # along each variable, by the number of variables


class Grid(NamedTuple):
    """The variables, the places to fit at, and those midway between them if they span ranges."""

    keys: tuple[Quantity, ...]
    places: list[Place]
    held_out: list[Place]

    @property
    def names(self) -> tuple[str, ...]:
        """The variables' names."""
        return tuple(key.name for key in self.keys)

    def describe(self, place: Place) -> str:
        """Return a place as a message gives it."""
        return ", ".join(f"{k.name} = {units.shown(place[k.name], k.kind)}" for k in self.keys)


def by_name(given: Any, variable: str | None) -> dict[Any, Any]:
    """Return ``over`` or ``at`` by the variable's name, which is None if it is left out."""
    if not isinstance(given, Mapping):
        return {} if given is None else {variable: given}
    if variable is not None and list(given) != [variable]:
        raise InputError("over and at name their variables. Leave variable out.")
    return dict(given)


def grid_over(ranges: Mapping[Quantity, Range], points: int | None, usual: int = 0) -> Grid:
    """Return equally spaced values of each variable, in every combination."""
    _check_variables(len(ranges))
    count = usual or USUAL_POINTS[len(ranges)]
    if points is not None:
        most = int((MAX_POINTS + 0.5) ** (1 / len(ranges)))
        count = read_value(Count("", "points", "", "", low=3, high=most), points)
    axes = []
    for key, ends in ranges.items():
        if isinstance(ends, str) or np.shape(np.array(ends, dtype=object)) != (2,):
            raise InputError(f"A range has two ends, as in --over {key.name}=0.5:4.")
        start, end = (read_value(key, value) for value in ends)
        if not start < end:
            raise InputError(f"The range of {key.name} must rise: {start:g}:{end:g} does not.")
        axes.append(np.linspace(start, end, count))
    keys = tuple(ranges)
    between = [(axis[1:] + axis[:-1]) / 2 for axis in axes]
    return Grid(keys, _combinations(keys, axes), _combinations(keys, between))


def grid_at(values: Mapping[Quantity, Values]) -> Grid:
    """Return some single values of each variable, in every combination."""
    _check_variables(len(values))
    listed = [np.array(given, dtype=object).ravel() for given in values.values()]
    count = int(np.prod([len(one) for one in listed], dtype=object))
    read_value(Count("", "the number of values", "", "", high=MAX_POINTS), count)
    axes = [[read_value(key, x) for x in one] for key, one in zip(values, listed, strict=True)]
    return Grid(tuple(values), _combinations(tuple(values), axes), [])


def _check_variables(count: int) -> None:
    if count > MAX_VARIABLES:
        raise InputError(
            f"A re-fit takes up to {MAX_VARIABLES} variables, not {count}. Hold some at one value, "
            "or make a ratio of two a parameter."
        )


def _combinations(keys: tuple[Quantity, ...], axes: Sequence[Any]) -> list[Place]:
    names = [key.name for key in keys]
    return [dict(zip(names, map(float, values), strict=True)) for values in product(*axes)]
