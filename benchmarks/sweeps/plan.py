"""The [sweep] table: which points there are."""

import math
from collections.abc import Mapping
from copy import deepcopy
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.cases.case import Case, case_keys, family_named
from benchmarks.cases.files import CaseSource, case_from_tables, tables_of
from benchmarks.cases.parameters import Choice, Count, Parameter, Quantity, Switch, read_value
from benchmarks.cases.structured import naming
from benchmarks.common import units
from benchmarks.common.errors import InputError, unknown
from benchmarks.sweeps.verdicts import ERROR_SCALES
from fea.arrays import Ints

MAX_POINTS = 1_000_000
MAX_ROWS = 100_000_000  # points times steps

_SETTINGS = {
    key.name: key
    for key in (
        Quantity("sweep", "max_error", "of a model", "0.02", 0.05, kind=units.NUMBER, low=0),
        Count("sweep", "samples", "of the ranges with no count", "100", high=MAX_POINTS),
        Count("sweep", "seed", "of those samples", "0", 0, low=0, high=2**32 - 1),
        Choice("sweep", "error_scale", "of errors", '"peak"', "value", choices=tuple(ERROR_SCALES)),
    )
}
_COUNT = Count("sweep", "count", "of a grid", "5", low=2, high=MAX_POINTS)
_SPACING = Choice("sweep", "spacing", "of a range", '"log"', choices=("linear", "log"))
_RANGE = "{ from = ..., to = ..., count = 5 }"


@dataclass(frozen=True)
class SweptKey:
    """A key that varies, and its distinct values. Numbers are in SI, and ascend."""

    name: str
    values: np.ndarray
    kind: units.Kind | None  # None for names and switches
    log: bool = False
    is_load: bool = False

    def heading(self, *, marked: bool = False) -> str:
        """Return the key with its SI unit. A load is always marked: the steps have its name too."""
        name = f"swept {self.name}" if self.is_load or marked else self.name
        return name if self.kind is None else f"{name} [{self.kind.unit}]"

    def shown(self, level: int) -> str:
        """Return one of the values as people read it."""
        value = self.values.item(level)
        return str(value).lower() if self.kind is None else units.shown(value, self.kind)


@dataclass(frozen=True)
class Plan:
    """A sweep's points. ``levels`` has a row for each: where it stands on each axis."""

    base: Case
    axes: tuple[SweptKey, ...]
    levels: Ints
    max_error: float
    error_scale: str = "value"

    def __len__(self) -> int:
        return len(self.levels)

    def changes(self, point: int) -> dict[str, Any]:
        """Return the keys in which a point differs from the base case."""
        levels = zip(self.axes, self.levels[point].tolist(), strict=True)
        return {axis.name: axis.values.item(level) for axis, level in levels}

    def describe(self, point: int) -> str:
        """Return those keys as people read them."""
        levels = zip(self.axes, self.levels[point].tolist(), strict=True)
        return ", ".join(f"{axis.name} {axis.shown(level)}" for axis, level in levels)

    def values_of(self, name: str) -> list[Any]:
        """Return the values that a key takes, whether it is swept or not."""
        swept = (axis.values.tolist() for axis in self.axes if axis.name == name)
        return next(swept, [self.base[name]])


@dataclass(frozen=True)
class _Range:
    key: Quantity | Count
    low: float
    high: float
    count: int | None  # None if it is sampled
    log: bool

    def __len__(self) -> int:
        return self.count or 1

    def at(self, fractions: np.ndarray) -> np.ndarray:
        """Return the values at fractions of the range."""
        whole = isinstance(self.key, Count)
        margin = 0.5 if whole and not self.count else 0  # so that both ends get their share
        low, high = self.low - margin, self.high + margin
        values = low * (high / low) ** fractions if self.log else low + (high - low) * fractions
        if not whole:
            # Without the round-off, 0.3 is written as 0.3, and the middle of ±1 is zero.
            values[np.abs(values) < (0 if self.log else 1e-14 * (high - low))] = 0
            values = np.fromiter((float(f"{value:.14g}") for value in values), float, len(values))
        values = values.clip(self.low, self.high)
        return np.rint(values).astype(int) if whole else values


def load_plan(source: CaseSource, table: Mapping[str, Any] | None = None) -> Plan:
    """Return the plan of a case. ``table`` stands in for the file's, and may have numbers in SI."""
    if isinstance(source, Case):
        return _plan(source, _entries(case_keys(source), table, bare_is_si=True))
    with tables_of(Path(source)) as tables:
        written = tables.pop("sweep", None)
        base = _base(tables, written if table is None and isinstance(written, dict) else {})
        given = written if table is None else table
        return _plan(base, _entries(case_keys(base), given, bare_is_si=table is not None))


def _base(tables: dict[str, Any], swept: Mapping[str, Any]) -> Case:
    """Return the base case. If it cannot do without a swept key, it takes that key's last value."""
    try:
        return case_from_tables(deepcopy(tables))
    except InputError:
        flexure = tables.get("flexure")
        if not (isinstance(flexure, dict) and "type" in flexure):
            raise
    for key in family_named(flexure["type"]).parameters:
        if key.name in swept and isinstance(tables.setdefault(key.table, {}), dict):
            entry = swept[key.name]
            _entries({key.name: key}, {key.name: entry}, bare_is_si=False)  # names a bad entry
            last = entry["to"] if isinstance(entry, dict) else entry[-1]
            tables[key.table].setdefault(key.name, last)
    return case_from_tables(tables)


def _entries(keys: Mapping[str, Parameter], table: Any, *, bare_is_si: bool) -> dict[str, Any]:
    """Return the checked settings, lists and ranges of a table."""
    known = {**keys, **_SETTINGS}
    if not isinstance(table, Mapping) or not set(table) - set(_SETTINGS):
        raise InputError(
            "A sweep needs a [sweep] table with a key to vary, as in "
            'thickness = ["0.3 mm", "0.5 mm"].'
        )
    entries = {}
    for name, entry in table.items():
        if name not in known:
            raise unknown("[sweep] key", name, known)
        with naming(f"[sweep] {name}"):
            if name in _SETTINGS:
                entries[name] = known[name].read(entry, bare_is_si=bare_is_si)
            elif isinstance(entry, Mapping):
                entries[name] = _range(known[name], entry, bare_is_si)
            else:
                entries[name] = _list(known[name], entry, bare_is_si)
    return entries


def _list(key: Parameter, entry: Any, bare_is_si: bool) -> list[Any]:
    if not isinstance(key, Quantity | Count | Choice | Switch):
        raise InputError("Only numbers, choices and switches can be swept.")
    is_array = isinstance(entry, np.ndarray) and entry.ndim == 1
    if not ((is_array or isinstance(entry, list | tuple | range)) and len(entry)):
        raise InputError(f"Give a list of values in square brackets, or {_RANGE}.")
    _check_count(len(entry))
    return [key.read(value, bare_is_si=bare_is_si) for value in entry]


def _range(key: Parameter, entry: Mapping[str, Any], bare_is_si: bool) -> _Range:
    if not isinstance(key, Quantity | Count):
        raise InputError("Only numbers have a range. Give a list of values in square brackets.")
    for name in entry:
        if name not in (known := ("from", "to", "count", "spacing")):
            raise unknown("key of a range", name, known)
    if "from" not in entry or "to" not in entry:
        raise InputError(f"A range needs both ends, as in {_RANGE}.")
    low, high = sorted(key.read(entry[end], bare_is_si=bare_is_si) for end in ("from", "to"))
    log = _SPACING.read(entry.get("spacing", "linear"), bare_is_si=True) == "log"
    if low == high:
        raise InputError("Both ends of the range are the same. For one value, give a list.")
    if log and low <= 0 <= high:
        raise InputError('With spacing = "log", the range cannot reach zero. Move an end.')
    count = read_value(_COUNT, entry["count"]) if "count" in entry else None
    return _Range(key, low, high, count, log)


def _plan(base: Case, entries: dict[str, Any]) -> Plan:
    settings = [entries.pop(name, key.default) for name, key in _SETTINGS.items()]
    max_error, samples, seed, error_scale = settings
    sampled = [name for name, e in entries.items() if isinstance(e, _Range) and not e.count]
    if sampled and not samples:
        raise InputError(
            f"[sweep] {sampled[0]} has no count. Give it one for a grid, or add samples = 100 to "
            "[sweep] for a Latin hypercube."
        )
    if samples and not sampled:
        raise InputError("[sweep] samples needs a range with no count. Take a count out.")
    count = math.prod(len(entry) for entry in entries.values()) * (samples or 1)
    steps = entries.get("steps", [base["steps"]])
    _check_count(count, int(steps.high if isinstance(steps, _Range) else max(steps)))

    keys = case_keys(base)
    random = np.random.default_rng(seed)
    axes, drawn = [], {}
    for name, entry in entries.items():
        key, values = keys[name], entry
        if name in sampled:
            values = entry.at((random.permutation(samples) + random.random(samples)) / samples)
        elif isinstance(entry, _Range):
            values = entry.at(np.linspace(0, 1, len(entry)))
        if isinstance(key, Quantity | Count):
            distinct, drawn[name] = np.unique(values, return_inverse=True)
            kind = key.kind if isinstance(key, Quantity) else units.NUMBER
            log, is_load = isinstance(entry, _Range) and entry.log, key.table == "load"
            axes.append(SweptKey(name, distinct, kind, log, is_load and isinstance(key, Quantity)))
        else:
            axes.append(SweptKey(name, np.array(list(dict.fromkeys(values))), None))

    # The last key varies fastest, and the samples faster still.
    gridded = [len(axis.values) for axis in axes if axis.name not in sampled]
    shape = (*gridded, samples or 1)
    *grid, sample = np.indices(shape, dtype=np.int32).reshape(len(shape), -1)
    columns = [drawn[axis.name][sample] if axis.name in sampled else grid.pop(0) for axis in axes]
    return Plan(
        base, tuple(axes), np.stack(columns, axis=1, dtype=np.int32), max_error, error_scale
    )


def _check_count(points: int, steps: int = 1) -> None:
    if points > MAX_POINTS:
        raise InputError(
            f"The sweep has {points:,} points, and the limit is {MAX_POINTS:,}. Lower the counts, "
            "or sample the ranges."
        )
    if points * steps > MAX_ROWS:
        raise InputError(
            f"The sweep has {points:,} points of {steps:,} steps, and the limit is {MAX_ROWS:,} "
            "steps in all. Ask for fewer of either."
        )
