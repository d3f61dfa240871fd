"""What a study returns: data, which the report draws and writes out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.common.shapes import Shapes

_PHONE_LETTERS = 48  # in a row of a table


BLACK, GRAY = 6, 7  # the numbers of a line's color, after those of the six hues


@dataclass(frozen=True)
class Line:
    """A series in a `Plot`. Lines with the same ``color`` number belong together."""

    label: str
    x: ArrayLike
    y: ArrayLike
    style: Literal["solid", "dashed", "dotted", "points", "crosses"] = "solid"
    color: int | None = None
    uncertainty: ArrayLike | None = None


@dataclass(frozen=True)
class Item:
    """Something on a page. ``name`` names its files."""

    name: str
    title: str
    caption: str


@dataclass(frozen=True)
class Plot(Item):
    """A graph. Labels may hold math between dollar signs."""

    x_label: str
    y_label: str
    lines: Sequence[Line]
    y_range: tuple[float, float] | None = None
    log: Literal["", "x", "y", "xy"] = ""
    equal: bool = False


def literal(text: str) -> str:
    """Return a user's text as a label, which matplotlib takes neither for math nor as hidden."""
    return " " * text.startswith("_") + text.replace("$", r"\$")


@dataclass(frozen=True)
class ErrorMap(Item):
    """A relative error on a grid, with one row for each x."""

    x_label: str
    y_label: str
    x: ArrayLike
    y: ArrayLike
    error: ArrayLike


@dataclass(frozen=True)
class Picture(Item):
    """The last frame of some deformed shapes."""

    shapes: Shapes = field(repr=False)


@dataclass(frozen=True)
class Table(Item):
    """A table. Each column has a heading, and a format such as ``.3f`` for its numbers.

    Text is prose with the format "", and code with "code". With "<" or ">" it is shown as it is,
    aligned to the left or the right.
    """

    columns: Sequence[tuple[str, str]]
    rows: Sequence[Sequence[Any]]

    @property
    def lead_columns(self) -> int:
        """How many columns of text at the left need lines of their own, for a phone to fit it."""
        widths = [self._letters(index) + 1 for index in range(len(self.columns))]
        count = 0
        for _, style in self.columns[:-1][:2]:
            if style not in ("", "code", "<") or sum(widths[count:]) <= _PHONE_LETTERS:
                break
            count += 1
        return count

    def _letters(self, index: int) -> int:
        """Return about how wide a column is. Its heading can wrap."""
        heading, cells = self.columns[index][0], [row[index] for row in self.rows]
        texts = [*heading.split(), *(one if isinstance(one, str) else "-0.0000" for one in cells)]
        return max(map(len, texts), default=0)


def text_table(
    name: str, title: str, headings: Sequence[str], rows: Sequence[Sequence[str]]
) -> Table:
    """Return a table of finished text. A heading that starts with ">" is one of numbers."""
    columns = [(text.removeprefix(">"), ">" if text[:1] == ">" else "<") for text in headings]
    return Table(name, title, "", columns, rows)


@dataclass(frozen=True)
class Chapter:
    """A part of a page."""

    title: str
    text: str
    items: Sequence[Item]


@dataclass(frozen=True)
class Finding:
    """A statement of a paper, whether it holds, and the computed evidence."""

    claim: str
    verdict: Literal["holds", "holds in part", "does not hold", "misprint"]
    evidence: str


def judged(claim: str, holds: ArrayLike, evidence: str) -> Finding:
    """Return a finding whose verdict is computed: one truth value, or one for each part."""
    if np.all(holds):
        return Finding(claim, "holds", evidence)
    return Finding(claim, "holds in part" if np.any(holds) else "does not hold", evidence)


def misprint(claim: str, is_wrong: Any, evidence: str) -> Finding:
    """Return a finding on something printed, which a computation says is wrong or not."""
    return Finding(claim, "misprint" if is_wrong else "holds", evidence)


@dataclass(frozen=True)
class Score:
    """A model's worst error in one quantity, within its stated range.

    ``uncertainty`` is the reference's error bar there, relative like the error.
    """

    model: str
    quantity: str
    error: float
    uncertainty: float
    resolved: bool
    where: str
    element: str
    valid_range: str


@dataclass(frozen=True)
class Study:
    """A page of the report."""

    title: str
    source: str
    scores: Sequence[Score]
    sections: Sequence[Chapter]
    findings: Sequence[Finding] = ()


class StudyEntry(NamedTuple):
    """A study that can be run, in full or (given True) quickly. ``place`` orders the report."""

    name: str
    about: str
    place: int
    run: Callable[[bool], Study]
