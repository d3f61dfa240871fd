"""Numbers as they are written in tables, with a decimal point or a decimal comma."""

import math
import re
import unicodedata
from collections.abc import Callable, Mapping, Sequence

import numpy as np

from benchmarks.common.errors import InputError
from benchmarks.comparison.measurements.cells import Cell
from fea.arrays import Floats

LARGEST = 1e30

_MISSING = {"", "-", "--", "–", "—", "nan", "na", "n/a", "#n/a", "#nv", "null", "none"}
_ERROR = re.compile(r"#[A-Z][A-Z/0]{1,10}[!?]")  # a spreadsheet's, such as #DIV/0!
_MARKS = {".": "point", ",": "comma"}
_FORMS = {
    mark: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} '’]\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][-+]?\d{1,3})?",
        re.ASCII,
    )
    for mark, group in {".": ",", ",": "."}.items()  # the decimal mark, and that of thousands
}
_TO_PLAIN = {".": str.maketrans("", "", ", '’"), ",": str.maketrans(",", ".", ". '’")}
_SUPERSCRIPT = re.compile("[²³¹⁰-⁹]")
# Most cells have no thousands mark, and cannot be taken to have one.
_PLAIN = re.compile(
    r"(?![-+]?[1-9]\d{0,2}[.,]\d{3}(?!\d))"  # 1,234 could be either
    r"[-+]?\d{1,25}([.,])\d{0,30}(?:[eE][-+]?\d\d?)?",
    re.ASCII,
)
_STARTS_AS_NUMBER = re.compile(r"[^\w\[(<{]*\d")

Readings = dict[str, float]  # a cell's value, by the decimal mark


def is_missing(cell: Cell) -> bool:
    """Return whether a cell says that there is no value."""
    if not isinstance(cell, str) or cell[-1:].isdigit():
        return False
    return cell.casefold() in _MISSING or bool(_ERROR.fullmatch(cell))


def is_number(cell: Cell) -> bool:
    """Return whether a cell is a number, with either decimal mark."""
    return not is_missing(cell) and bool(readings(cell))


def is_word(cell: Cell) -> bool:
    """Return whether a cell is text that is not meant as a number, a date or a gap."""
    return isinstance(cell, str) and not _STARTS_AS_NUMBER.match(cell) and not is_missing(cell)


def readings(cell: Cell) -> Readings:
    """Return a cell's value with each decimal mark that makes a number of it."""
    if isinstance(cell, float):
        return dict.fromkeys(_MARKS, cell)
    if plain := _PLAIN.fullmatch(cell):
        return {plain[1]: float(cell.replace(",", "."))}
    if is_missing(cell):
        return dict.fromkeys(_MARKS, math.nan)
    if len(cell) > 60 or _SUPERSCRIPT.search(cell):
        return {}
    text = unicodedata.normalize("NFKC", cell).replace("−", "-").removeprefix("'")
    return {
        mark: float(text.translate(_TO_PLAIN[mark]))
        for mark, form in _FORMS.items()
        if form.fullmatch(text)
    }


def read_numbers(
    columns: Sequence[tuple[str, Sequence[Cell]]], rows: Sequence[int], delimiter: str
) -> tuple[list[Floats], str]:
    """Return named columns' values, NaN where one is missing, and a note on what was assumed.

    A table has one decimal mark. Any cell that only one of the two can read settles it.
    """
    # An instrument repeats its values often, so each is read once.
    read = {cell: readings(cell) for cell in {cell for _, cells in columns for cell in cells}}
    unusable = {
        cell for cell, found in read.items() if not found or min(map(abs, found.values())) > LARGEST
    }
    if unusable:
        name, row, cell = _first(columns, rows, unusable.__contains__)
        raise InputError(
            f"Row {row} has {cell!r:.60} for {name}, which is not a usable number. Put the unit in "
            "the header, and start a row that is no measurement with #."
        )
    marks = {mark for found in read.values() if len(found) == 1 for mark in found}
    if len(marks) == 2:
        _, point_row, point = _first(columns, rows, lambda cell: "," not in read[cell])
        _, comma_row, comma = _first(columns, rows, lambda cell: "." not in read[cell])
        raise InputError(
            f"{point!r} in row {point_row} has a decimal point, and {comma!r} in row {comma_row} a "
            "decimal comma. Use one throughout."
        )
    mark, note = (marks.pop(), "") if marks else _likely(columns, rows, read, delimiter)
    return [np.array([read[cell][mark] for cell in cells]) for _, cells in columns], note


def _first(
    columns: Sequence[tuple[str, Sequence[Cell]]], rows: Sequence[int], test: Callable[[Cell], bool]
) -> tuple[str, int, Cell]:
    """Return the column's name, the row and the content of the first cell that passes a test."""
    return next(
        (name, row, cell)
        for name, cells in columns
        for row, cell in zip(rows, cells, strict=True)
        if test(cell)
    )


def _likely(
    columns: Sequence[tuple[str, Sequence[Cell]]],
    rows: Sequence[int],
    read: Mapping[Cell, Readings],
    delimiter: str,
) -> tuple[str, str]:
    """Return the mark where every cell that has one is like 1,234: three decimals, or thousands."""
    doubtful: dict[str, tuple[int, str]] = {}
    beside_whole = False
    for _, cells in columns:
        valued = [(row, c) for row, c in zip(rows, cells, strict=True) if abs(read[c]["."]) > 0]
        unsure = [(row, str(cell)) for row, cell in valued if read[cell]["."] != read[cell][","]]
        for row, text in unsure:
            doubtful.setdefault("." if "." in text else ",", (row, text))
        beside_whole |= 0 < len(unsure) < len(valued)
    if not doubtful:
        return ".", ""
    mark, (row, text) = next(iter(doubtful.items()))
    if len(doubtful) == 1 and (delimiter, mark) in ((",", "."), (";", ",")):
        return mark, ""
    if len(doubtful) == 2 or beside_whole or delimiter == ",":
        whole, decimal = text.replace(mark, ""), text + "0"
        raise InputError(
            f"{text!r} in row {row} may have a decimal {_MARKS[mark]} or a thousands mark, and no "
            f"other cell tells. Write it as {decimal} or as {whole}, and the rest likewise."
        )
    return mark, f"The {_MARKS[mark]} in numbers such as {text} is taken as the decimal mark."
