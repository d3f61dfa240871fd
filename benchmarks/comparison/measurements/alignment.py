"""Bringing a table into the case's terms: what was applied, each column's sign, and its zero."""

from dataclasses import replace

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.common import units
from benchmarks.common.errors import InputError
from benchmarks.comparison.measurements.cycles import start_offset
from benchmarks.comparison.measurements.header import guesses, quoted
from benchmarks.comparison.measurements.headings import kind_of
from benchmarks.comparison.measurements.sampling import applied_keys
from benchmarks.comparison.measurements.table import Table
from benchmarks.results.result import Result

LOAD_FACTOR = "load_factor"


def known_units(result: Result) -> dict[str, str]:
    """Return the SI unit of each quantity that a table may hold."""
    return {**{name: found.unit for name, found in result.reference.items()}, LOAD_FACTOR: "1"}


def driven_axis(case: Case) -> str:
    """Return "x", "y" or "z" if the case pushes or moves its part along that axis alone; or ""."""
    axes = {name[-1] for name in applied_keys(case) if name.startswith(("displacement", "force"))}
    return axes.pop() if len(axes) == 1 else ""


def full_load(case: Case, variable: str) -> float:
    """Return the variable at the case's last step."""
    return 1.0 if variable == LOAD_FACTOR else float(case[variable])


def variable_of(result: Result, table: Table) -> str:
    """Return the column that says how far each point is along the case's load."""
    loads = [name for name in applied_keys(result.case) if name in result.reference]
    given = [name for name in (*loads, LOAD_FACTOR) if name in table.columns]
    others = f" The other headings are {quoted(table.ignored)}." * bool(table.ignored)
    hints = " ".join(["", *table.doubts[:2]]) or guesses(table.ignored, list(result.reference))
    if given and set(table.columns) <= {given[0], LOAD_FACTOR}:
        raise InputError(
            f"{table.file}: Nothing is measured against {given[0]}.{others}{hints} Add a column, "
            "or name one with --column HEADING=QUANTITY, of: "
            f"{', '.join(name for name in result.reference if name != given[0])}."
        )
    paths = [result.reference[name].values for name in table.columns if name != LOAD_FACTOR]
    steady = bool(paths) and all(np.ptp(path) <= 1e-9 * np.abs(path).max() for path in paths)
    if not given and not (steady and (len(result.load_factors) > 1 or not loads)):
        raise InputError(
            f"{table.file}: There is no column of {' or '.join(loads) or LOAD_FACTOR}, which is "
            f"what the case applies.{others}{hints} Add one, name one with --column "
            "HEADING=QUANTITY, or make [load] apply a quantity that was measured."
        )
    return given[0] if given else LOAD_FACTOR


def oriented(table: Table, name: str, agreement: float) -> Table:
    """Return a table with a machine's column reversed, if its ``agreement`` with the case is < 0.

    A machine counts along its own axis. A column with one of our names has our sign.
    """
    source = table.sources.get(name)
    if source is None or source.known_by != "machine" or not agreement < 0:
        return table
    return replace(
        table,
        columns=table.columns | {name: 0.0 - table.columns[name]},
        sources=table.sources | {name: source._replace(sign=-1)},
    )


def offset_of_variable(result: Result, table: Table, variable: str) -> float:
    """Return what the applied quantity's column reads at rest, where that can be told; or 0."""
    if variable == LOAD_FACTOR:
        return 0.0
    name = result.case.family.response(result.case)
    response = table.columns.get(name) if name != variable else None
    return start_offset(table.columns[variable], full_load(result.case, variable), response)


def offset_note(name: str, offset: float, unit: str, removed: bool) -> str:
    """Return the note on a column whose zero is off."""
    size = units.shown(float(f"{offset:.4g}"), kind_of(unit))
    if removed:
        return f"{size} is subtracted from {name}, as the offset of its zero."
    return (
        f"{name} seems to read {size} where it should read zero. If the instrument was not zeroed, "
        "--remove-offset subtracts that. If a constant load such as a weight acts, add it to the "
        "case."
    )


def source_note(table: Table) -> list[str]:
    """Return a note on which column is taken for what, unless the headings say so themselves."""
    taken = [
        f"{column.heading!r:.40} as {name}" + " with its sign reversed" * (column.sign < 0)
        for name, column in table.sources.items()
        if column.known_by != "name" or name[:5] not in column.heading.casefold()
    ]
    return [f"Columns are taken: {', '.join(taken)}. --column changes that."] if taken else []
