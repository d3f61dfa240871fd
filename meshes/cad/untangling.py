"""Making curved cells valid: a curved face can bulge through the cell behind it.

The edges of such a cell are bent by parabolas until its Jacobian is well above zero everywhere.
Bending an edge inside the part, or within a flat face, leaves the geometry as it is, and is tried
first. For what is still folded, the surface may move more and more.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from meshes.cad.bending import Bending, least_jacobians
from meshes.cells import KINDS, Floats, Ints, kind_of
from meshes.part import Cells, Part, boundary, nodes_of, of_dimension, touching

# A cell's least Jacobian over its mean
_POOR, _FOLDED = 0.05, 0.002
_DIP, _CLOSE_DENSITY = 0.04, 30
_NOTICED = 2e-3  # of a cell's size: a smaller move of the surface counts as none


class _Pass(NamedTuple):
    """One attempt on the cells whose Jacobian is below ``least``."""

    least: float
    aim: float
    cost: float  # of moving the surface
    smoothing: float = 0.0  # how far they first move toward quadratic cells


_PASSES = (
    _Pass(_POOR, 0.25, 1e5),
    _Pass(_FOLDED, 0.05, 3.0),
    # Unevenly parametrized splines give wavy cells, which no parabola can mend.
    _Pass(_FOLDED, 0.05, 1.0, smoothing=0.5),
    _Pass(_FOLDED, 0.05, 0.3, smoothing=1.0),
    _Pass(_FOLDED, 0.05, 0.03, smoothing=1.0),
)


def distorted(points: Floats, kind: str, rows: Ints, least: float = _POOR) -> np.ndarray:
    """Return whether each cell's Jacobian falls to a share of its mean anywhere."""
    if KINDS[kind].dimension < 2:
        return np.zeros(len(rows), dtype=bool)
    found = least_jacobians(kind, points[rows])
    # Between the samples it can dip further.
    if len(close := np.flatnonzero((least < found) & (found < least + _DIP))):
        found[close] = least_jacobians(kind, points[rows[close]], _CLOSE_DENSITY)
    return ~(found > least)


def untangled(part: Part) -> tuple[Part, Floats]:
    """Return a part whose cells are valid, and where its surface had to move for that.

    Each row of the latter is a cell's center, its size, and how far the surface moved there.
    """
    cells = of_dimension(part.cells, part.dimension)
    points, suspects = part.points, _among(part.points, cells, _POOR)
    if not suspects:
        return part, np.zeros((0, 5))
    surface = boundary(cells)
    for least, aim, cost, smoothing in _PASSES:
        if not (poor := _among(points, suspects, least)):
            break
        if smoothing:
            points = _toward_degree(points, poor, 2, smoothing)
            poor = _among(points, _around(cells, poor), least)
        if not poor:
            break
        free = _around(cells, poor)
        points = Bending(points, cells, surface, free, cost).toward(aim, _FOLDED)
        suspects = _around(cells, free)
    points = _straightened(points, cells, suspects)
    return replace(part, points=points), _surface_moves(part.points, points, surface)


def _among(points: Floats, cells: Cells, least: float) -> Cells:
    found = {kind: rows[distorted(points, kind, rows, least)] for kind, rows in cells.items()}
    return {kind: rows for kind, rows in found.items() if len(rows)}


def _around(cells: Cells, some: Cells) -> Cells:
    """Return the cells that share an edge with some of them."""
    inner = nodes_of({kind: rows[:, KINDS[kind].corners :] for kind, rows in some.items()})
    return touching(cells, inner)


def _toward_degree(points: Floats, cells: Cells, degree: int, share: float) -> Floats:
    """Move the nodes of some cells a share of the way to where a lower degree would have them."""
    points = points.copy()
    for kind, rows in cells.items():
        own, lower = KINDS[kind], kind_of(KINDS[kind].shape, degree)
        blend = lower.shape_functions(own.nodes) @ own.shape_functions(lower.nodes)
        inner = rows[:, own.corners :]
        points[inner] += share * (blend[own.corners :] @ points[rows] - points[inner])
    return points


def _straightened(points: Floats, cells: Cells, suspects: Cells) -> Floats:
    """Move the nodes of cells that are still folded toward the straight cells, step by step."""
    share = 0.2
    while folded := _among(points, suspects, _FOLDED):
        before, points = points, _toward_degree(points, folded, 1, min(share, 1))
        if not np.abs(points - before).max() > 1e-12 * np.abs(before).max():
            break  # They are straight, and flat.
        share, suspects = share + 0.05, _around(cells, folded)
    return points


def _surface_moves(before: Floats, after: Floats, sides: Cells) -> Floats:
    """Return the center and size of each side that left its place, and by how much."""
    found = [np.zeros((0, 5))]
    for kind, rows in touching(sides, np.flatnonzero((before != after).any(axis=1))).items():
        places, moves = before[rows], after[rows] - before[rows]
        tangents = KINDS[kind].shape_derivatives(KINDS[kind].nodes) @ places[:, None]
        normals = np.linalg.svd(tangents)[2][:, :, tangents.shape[2] :]
        across = np.linalg.norm(normals @ moves[..., None], axis=(2, 3)).max(axis=1)
        sizes = np.linalg.norm(np.ptp(places, axis=1), axis=1)
        found.append(
            np.column_stack([places.mean(axis=1), sizes, across])[across > _NOTICED * sizes]
        )
    return np.concatenate(found)
