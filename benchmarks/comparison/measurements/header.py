"""Finding a table's header among titles and metadata, and what its columns hold."""

import re
from collections.abc import Sequence
from contextlib import suppress
from difflib import get_close_matches
from itertools import islice
from typing import NamedTuple

from benchmarks.common.errors import InputError
from benchmarks.comparison.measurements.cells import Row, Sheet
from benchmarks.comparison.measurements.headings import bare_unit, split_heading, unit_size
from benchmarks.comparison.measurements.numbers import is_number, is_word
from benchmarks.comparison.measurements.vocabulary import Column, Vocabulary

MAX_TITLE_ROWS = 500
MAX_COLUMNS = 256
_TELLING_ROWS = 30
_LABVIEW_UNITS = "Y_Unit_Label"  # a row of the block above the header, in the header's columns
_LABVIEW_BLOCK = 12  # rows


class Header(NamedTuple):
    """A row of headings, and what it says of the columns."""

    index_in_sheet: int
    length: int  # in rows: 2 with a row of units
    columns: dict[int, Column]
    doubts: tuple[str, ...]  # why a machine's headings are not used


def read_header(rows: Sequence[Row], index: int, vocabulary: Vocabulary) -> Header:
    """Return the meaning of one row, taken as the header."""
    cells = map(str, rows[index].cells[:MAX_COLUMNS])
    headings = {place: text for place, text in enumerate(cells) if vocabulary.may_name(text)}
    below = rows[index + 1] if index + 1 < len(rows) else Row(0, [])
    has_units = bool(headings) and _is_row_of_units(below, headings, vocabulary)
    above = rows[max(index - _LABVIEW_BLOCK, 0) : index]
    labview = [row for row in above if row.cells[0] == _LABVIEW_UNITS]
    units = below if has_units else labview[-1] if labview else Row(0, [])
    columns, doubts = {}, []
    for place, heading in headings.items():
        unit = bare_unit(str(units.at(place))).removesuffix("1.0")
        found = vocabulary.column(heading, unit)
        if isinstance(found, Column):
            columns[place] = found
        elif found:
            doubts.append(found)
    return Header(index, 1 + has_units, _without_outranked(columns), tuple(doubts))


def find_header(sheets: Sequence[Sheet], vocabulary: Vocabulary) -> list[tuple[Sheet, Header]]:
    """Return each sheet that has a header, with it. The most likely comes first."""
    found = [(*best, sheet) for sheet in sheets if (best := _best_header(sheet, vocabulary))]
    if not any(header.columns for _, header, _ in found):
        doubts = max(found, key=lambda entry: entry[0])[1].doubts if found else ()
        raise InputError(_no_header(sheets, vocabulary, doubts))
    # Blanks split any line, so they count only where no other separator gives a table.
    if any(len(header.columns) > 1 and sheet.delimiter != " " for _, header, sheet in found):
        found = [entry for entry in found if entry[2].delimiter != " "]
    found.sort(key=lambda entry: entry[0], reverse=True)
    return [(sheet, header) for _, header, sheet in found if header.columns]


def guesses(headings: Sequence[str], known: Sequence[str]) -> str:
    """Return a question for each heading that is close to a quantity's name."""
    questions = []
    for heading in headings[:20]:
        word = re.split(r"[\[({/,]", heading)[0].strip().casefold()
        if close := get_close_matches(word, known, 2, 0.78):
            questions.append(f" By {heading!r:.40}, did you mean {' or '.join(close)}?")
    return "".join(questions[:3])


def quoted(headings: Sequence[object]) -> str:
    """Return the first headings, for a message."""
    shown = [repr(str(heading)[:30]) for heading in headings if heading != ""]
    return ", ".join(shown[:10]) + ", …" * (len(shown) > 10)


def _is_row_of_units(row: Row, headings: dict[int, str], vocabulary: Vocabulary) -> bool:
    """Return whether a row has text, and no number, under a heading that could use a unit."""
    for place, heading in headings.items():
        named, cell = split_heading(heading, vocabulary.units), row.at(place)
        if named and not named[1] and is_word(cell):
            return True
    cells = [row.at(place) for place in headings]
    repeats_names = any(len(str(cell)) > 3 and vocabulary.may_name(str(cell)) for cell in cells)
    return any(map(is_word, cells)) and not any(map(is_number, cells)) and not repeats_names


def _without_outranked(columns: dict[int, Column]) -> dict[int, Column]:
    """Keep for each quantity the user's columns, or else those with its name, or else the rest."""
    ranks = ("user", "name", "machine")
    best: dict[str, str] = {}
    for column in sorted(columns.values(), key=lambda column: ranks.index(column.known_by)):
        best.setdefault(column.quantity, column.known_by)
    return {place: c for place, c in columns.items() if c.known_by == best[c.quantity]}


def _top(sheet: Sheet) -> list[Row]:
    rows: list[Row] = []
    with suppress(InputError):  # it comes again if this is the way that the file is read
        rows.extend(islice(sheet.rows(), MAX_TITLE_ROWS))
    return rows


def _best_header(sheet: Sheet, vocabulary: Vocabulary) -> tuple[tuple[int, ...], Header] | None:
    """Return the row that is most like a header, after its score."""
    rows, candidates = _top(sheet), []
    for index, row in enumerate(rows):
        if not any(map(is_word, row.cells[:MAX_COLUMNS])):
            continue
        header = read_header(rows, index, vocabulary)
        count = len(header.columns) + len(header.doubts)
        if not count or (sheet.delimiter == " " and count < min(2, len(row.cells))):
            continue
        following = rows[index + header.length :][:_TELLING_ROWS]
        numbers = [any(is_number(below.at(c)) for c in header.columns) for below in following]
        unbroken = [*numbers, False].index(False)  # a table of peaks may come before the readings
        sound = 0
        for column in list(header.columns.values())[:10]:
            with suppress(InputError):
                sound += unit_size(column.unit, vocabulary.units[column.quantity]) > 0
        quantities = {column.quantity for column in header.columns.values()}
        candidates.append(((any(numbers[:2]), len(quantities), sound, unbroken), header))
    return max(candidates, key=lambda entry: entry[0], default=None)


def _no_header(sheets: Sequence[Sheet], vocabulary: Vocabulary, doubts: Sequence[str]) -> str:
    headings = max(map(_likely_headings, sheets), key=lambda found: found[0], default=(0, []))[1]
    found = f" The headings are {quoted(headings)}." if headings else ""
    hints = "".join(f" {doubt}" for doubt in doubts[:2])
    return (
        f"No row names a quantity.{found}{hints or guesses(headings, list(vocabulary.units))} A "
        "header has names and units, as in rotation [deg]; or give --column HEADING=QUANTITY. The "
        f"names are: {', '.join(vocabulary.units)}."
    )


def _likely_headings(sheet: Sheet) -> tuple[tuple[int, int], list[str]]:
    """Return the words above the longest run of numbers, after a score for this way to split."""
    rows = _top(sheet)
    numeric = "".join("1" if sum(map(is_number, row.cells[:9])) > 1 else "0" for row in rows)
    run = max(re.finditer("1+", numeric), key=lambda run: len(run[0]), default=None)
    above = rows[max(run.start() - 2, 0) : run.start()] if run else rows[:10]
    # Names and units fill as many cells, and names come first.
    widest = max(above, key=lambda row: sum(map(is_word, row.cells)), default=Row(0, []))
    words = [str(cell) for cell in widest.cells if is_word(cell)]
    return (bool(run) + (sheet.delimiter != " ") * (len(words) > 1), len(words)), words
