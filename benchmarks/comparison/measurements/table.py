"""A table of measurements, with its columns in SI."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.cases.structured import naming
from benchmarks.common.errors import InputError
from benchmarks.comparison.measurements.body import read_body
from benchmarks.comparison.measurements.cells import MAX_ROWS, Row, Sheet, read_sheets, too_many
from benchmarks.comparison.measurements.header import Header, find_header, quoted
from benchmarks.comparison.measurements.headings import bare_unit, name_and_unit, unit_size
from benchmarks.comparison.measurements.numbers import is_number, read_numbers
from benchmarks.comparison.measurements.vocabulary import Column, Vocabulary
from fea.arrays import Floats, Ints


@dataclass(frozen=True)
class Table:
    """Measurements as a file has them.

    Attributes
    ----------
    file, title : str
        The title is the first row above the header.
    rows : ndarray of int
        Each point's row in the file.
    columns : dict of ndarray
        By quantity, in SI, with NaN where a value is missing.
    sources : dict of Column
        Where each quantity comes from.
    ignored : tuple of str
        The headings of the other columns.
    doubts : tuple of str
        Why a machine's headings among those are not used.
    notes : tuple of str
    """

    file: str
    title: str
    rows: Ints
    columns: dict[str, Floats]
    sources: dict[str, Column]
    ignored: tuple[str, ...]
    doubts: tuple[str, ...]
    notes: tuple[str, ...]


def read_table(path: Path, vocabulary: Vocabulary, sheets: Sequence[Sheet] = ()) -> Table:
    """Read the columns that hold a quantity. ``sheets`` are the file's, if it has been opened."""
    sheets = sheets or read_sheets(path)
    with naming(str(path)):
        return _table(path, vocabulary, sheets)


def _table(path: Path, vocabulary: Vocabulary, sheets: Sequence[Sheet]) -> Table:
    (sheet, header), *others = find_header(sheets, vocabulary)
    rows, notes = list(sheet.rows()), []
    above, heading_row = rows[: header.index_in_sheet], rows[header.index_in_sheet]
    if names := [repr(other.name) for other, _ in others if other.name != sheet.name]:
        notes.append(f"The sheet {sheet.name!r} is read, and not {', '.join(names)}.")
    if any(len(row.cells) > 1 and all(map(is_number, row.cells)) for row in above):
        notes.append(f"Numbers above the header in row {heading_row.number} are passed over.")
    _check_header(header, rows, vocabulary)
    sizes = {place: _size(c, heading_row, vocabulary) for place, c in header.columns.items()}
    body = read_body(rows, header, vocabulary, sheet.delimiter)
    if len(body.points) > MAX_ROWS:
        raise InputError(too_many())
    values, assumed = _values(body.points, header, sheet)
    values = {place: values[place] * sizes[place] for place in values}
    notes += [*body.notes, *assumed]

    empty = [place for place, column in values.items() if np.isnan(column).all()]
    if len(empty) == len(values):
        formulas = " A formula has no value until a spreadsheet saves it." * bool(sheet.name)
        raise InputError(f"There are no numbers under the header.{formulas}")
    if empty:
        names = [header.columns[place].quantity for place in empty]
        notes.append(f"There are no numbers for {', '.join(names)}.")
    filled = {place: column for place, column in values.items() if place not in empty}
    chosen, rivalries = _one_for_each_quantity(filled, header)
    taken = {*chosen.values(), *empty}
    return Table(
        file=str(path),
        title=_title(above, sheet.delimiter),
        rows=np.array([row.number for row in body.points]),
        columns={name: values[place] for name, place in chosen.items()},
        sources={name: header.columns[place] for name, place in chosen.items()},
        ignored=tuple(
            str(cell)[:60] for i, cell in enumerate(heading_row.cells) if cell and i not in taken
        ),
        doubts=(*header.doubts, *rivalries),
        notes=tuple(notes),
    )


def _check_header(header: Header, rows: Sequence[Row], vocabulary: Vocabulary) -> None:
    """Raise if the header lacks a heading that the user named, or contradicts itself."""
    headings = rows[header.index_in_sheet].cells
    matched = {vocabulary.assignment(column.heading) for column in header.columns.values()}
    for key in vocabulary.assigned:
        if key not in matched:
            raise InputError(f"No column is headed {key!r}. The headings are {quoted(headings)}.")
    seen = set()
    for place, column in header.columns.items():
        if column.quantity in seen and column.known_by != "machine":
            raise InputError(
                f"Two columns give {column.quantity}. Put repeated runs one below the other, or "
                "choose one with --column."
            )
        seen.add(column.quantity)
        if header.length == 2 and column.known_by != "user":
            below = bare_unit(str(rows[header.index_in_sheet + 1].at(place)))
            if column.unit and below not in ("", column.unit, "Grad"):
                raise InputError(
                    f"{column.quantity} has two units, {column.unit!r} and {below!r}. Keep one."
                )


def _size(column: Column, row: Row, vocabulary: Vocabulary) -> float:
    with naming(f"Column {column.heading!r:.60} in row {row.number}"):
        return column.sign * unit_size(column.unit, vocabulary.units[column.quantity])


def _values(
    points: Sequence[Row], header: Header, sheet: Sheet
) -> tuple[dict[int, Floats], list[str]]:
    """Return the columns' numbers as they are written, and a note on the decimal mark if needed."""
    cells = []
    for place, column in header.columns.items():
        written = [row.at(place) for row in points]
        if column.unit == "%":
            written = [c.removesuffix("%").strip() if isinstance(c, str) else c for c in written]
        cells.append((column.quantity, written))
    numbers, note = read_numbers(cells, [row.number for row in points], sheet.delimiter)
    return dict(zip(header.columns, numbers, strict=True)), [note] * bool(note)


def _one_for_each_quantity(
    values: dict[int, Floats], header: Header
) -> tuple[dict[str, int], list[str]]:
    """Return the column of each quantity, and a sentence on each that several columns could give.

    Machines often write one channel twice, as "Load" and "Compressive load". Those are no rivals.
    """
    candidates: dict[str, list[int]] = {}
    for place in values:
        candidates.setdefault(header.columns[place].quantity, []).append(place)
    chosen, rivalries = {}, []
    for quantity, places in candidates.items():
        sizes = np.abs([values[place] for place in places])
        if np.allclose(sizes, sizes[0], rtol=0, atol=1e-3 * np.nanmax(sizes), equal_nan=True):
            chosen[quantity] = places[0]
        else:
            headings = [header.columns[place].heading for place in places]
            rivalries.append(
                f"Each of {quoted(headings)} could be {quantity}. Choose, as in --column "
                f'"{name_and_unit(headings[0])[0]:.40}={quantity}".'
            )
    return chosen, rivalries


def _title(above: Sequence[Row], delimiter: str) -> str:
    rows = [row for row in above if not str(row.cells[0]).lower().startswith("sep=")]
    title = f"{delimiter.strip()} ".join(
        str(cell) for row in rows[:1] for cell in row.cells if cell
    )
    return "".join(filter(str.isprintable, title)).lstrip("# ")[:200]
