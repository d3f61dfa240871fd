"""Joining line cells into members, along which a section's warping is continuous.

A member runs up to a free end, a junction, a corner or a clamp. The *ends* of cells are numbered
as in ``cells.ravel()``: cell i starts at end 2i and finishes at end 2i + 1.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from fea.arrays import Floats, Ints
from fea.errors import ModelError

_CORNER = np.cos(np.radians(29))  # a sharper kink ends a member
_NO_NODES = np.zeros(0, dtype=np.intp)


class Joints(NamedTuple):
    """What the rest of a structure does to the nodes of one group of beams."""

    clamped: Ints = _NO_NODES  # a support or a rigid body keeps the section flat
    continued: Ints = _NO_NODES  # a beam goes straight on, and nothing holds the section


def find_joints(cells: Sequence[Ints], chords: Sequence[Floats], clamped: Ints) -> Joints:
    """Return the joints of all of a structure's groups of beams."""
    together = np.concatenate(cells)
    ends, _ = _ends_in_line(together, np.concatenate(chords), clamped)
    return Joints(clamped, together.ravel()[ends])


def _ends_in_line(cells: Ints, chords: Floats, clamped: Ints) -> tuple[Ints, Ints]:
    """Return the pairs of ends that meet with no third end, at no corner and at no clamp."""
    nodes = cells.ravel()
    order = np.argsort(nodes, kind="stable")
    first, second = order[np.bincount(nodes)[nodes[order]] == 2].reshape(-1, 2).T
    directions = chords / np.linalg.norm(chords, axis=1, keepdims=True)
    into_cell = (directions[:, None] * [[1], [-1]]).reshape(-1, 3)
    straight = -np.vecdot(into_cell[first], into_cell[second]) > _CORNER
    joined = straight & ~np.isin(nodes[first], clamped)
    return first[joined], second[joined]


def aligned(cells: Ints, chords: Floats, clamped: Ints) -> Ints:
    """Return the cells with some reversed, so that those of each member run one way."""
    first, second = _ends_in_line(cells, chords, clamped)
    if (first % 2 != second % 2).all():
        return cells
    partner = dict(zip([*first, *second], [*second, *first], strict=True))
    reverse: dict[int, bool] = {}
    for start in range(len(cells)):
        pending = [(start, False)]
        while pending:
            cell, turned = pending.pop()
            if cell in reverse:
                continue
            reverse[cell] = turned
            for end in partner.keys() & {2 * cell, 2 * cell + 1}:
                opposed = end % 2 == partner[end] % 2
                pending.append((partner[end] // 2, turned != opposed))
    return np.where([[reverse[cell]] for cell in range(len(cells))], cells[:, ::-1], cells)


def previous_cells(cells: Ints, chords: Floats, clamped: Ints) -> Ints:
    """Return the cell before each on its member, or the cell itself where a member starts."""
    first, second = _ends_in_line(cells, chords, clamped)
    if (opposed := first % 2 == second % 2).any():
        raise ModelError(
            f"Warping that is held at one end needs the cells of a member to run one way, and two "
            f"at node {cells.ravel()[first[opposed][0]]} run against each other. Reverse one "
            "member, or give each its own add_elements."
        )
    starts, ends = np.where(first % 2 == 0, [first, second], [second, first])
    previous = np.arange(len(cells))
    previous[starts // 2] = ends // 2
    return previous
