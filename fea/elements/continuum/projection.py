"""From stresses at the quadrature points to a continuous field, and to its peak between nodes."""

from collections.abc import Callable
from functools import cache

import numpy as np

from fea.arrays import Floats, Ints
from fea.geometry.cells import stiffness_quadrature, strain_degree
from meshes.cells import KINDS, MAX_DEGREE, kind_of

_SAMPLED, _CLIMBED = 200, 4  # how many cells are searched on a fine grid, and then closely
_HALVINGS = 7  # of the close search
_TIE, _ASKEW = 1e-7, np.array([1.0, 0.618, 0.382])


class Projection:
    """Stress recovery on cells of any degree, whose nodes are numbered without gaps.

    In each cell the values are fitted, by least squares, with a polynomial of the strains' degree.
    A node takes the mean of its cells' polynomials. Each counts by its cell's volume, since the
    stress in a sliver is the least accurate.
    """

    def __init__(self, kind: str, cells: Ints, points: Floats, volumes: Floats) -> None:
        self._kind, self._cells, self._points = KINDS[kind], cells, points
        totals = np.bincount(cells.ravel(), volumes.repeat(cells.shape[1]))
        self._shares = volumes[:, None] / totals[cells]

    def nodal(self, values: Floats) -> Floats:
        """Return values (nodes, k) from values (cells, quadrature points, k)."""
        own = np.moveaxis(values, 2, 0) @ extrapolation(self._kind.name).T * self._shares
        return np.transpose([np.bincount(self._cells.ravel(), each.ravel()) for each in own])

    def peak(self, nodal: Floats, measure: Callable[[Floats], Floats]) -> tuple[float, Floats]:
        """Return the largest measure of a nodal field, anywhere in the cells, and its place."""
        kind, highest = self._kind, measure(nodal)[self._cells].max(axis=1)
        order = np.argsort(-highest, kind="stable")[:_SAMPLED]
        cells = self._cells[order[highest[order] >= 0.8 * highest[order[0]]]]
        grid, functions = _fine_grid(kind.name)
        found = measure(functions @ nodal[cells])
        chosen = np.argsort(-found.max(axis=1), kind="stable")[:_CLIMBED]
        cells, best = cells[chosen], grid[found[chosen].argmax(axis=1)]
        # A copy of the cell, shrunk toward the best point so far, lies inside the cell.
        copy, each = kind_of(kind.shape, 4).nodes, np.arange(len(cells))
        for halving in range(1, _HALVINGS + 1):
            trials = best[:, None] + (copy - best[:, None]) / 2**halving
            trials = np.concatenate([best[:, None], trials], axis=1)
            functions = kind.shape_functions(np.concatenate(trials))
            functions = functions.reshape(len(cells), -1, kind.node_count)
            found = measure(functions @ nodal[cells])
            best = trials[each, found.argmax(axis=1)]
        # Mirror images tie but for round-off, which must not choose between them.
        tied = np.flatnonzero(found.max(axis=1) >= (1 - _TIE) * found.max())
        places = functions[tied, found[tied].argmax(axis=1), None] @ self._points[cells[tied]]
        return float(found.max()), places[(places[:, 0] @ _ASKEW).argmax(), 0]


@cache
def extrapolation(kind: str) -> Floats:
    """Return the matrix that takes values at the quadrature points to the nodes, by the fit."""
    rule, cell = stiffness_quadrature(kind), KINDS[kind]
    if strain_degree(kind) == 0:
        return np.ones((cell.node_count, 1))
    basis, roots = kind_of(cell.shape, strain_degree(kind)), np.sqrt(rule.weights)
    fit = np.linalg.pinv(roots[:, None] * basis.shape_functions(rule.points)) * roots
    return basis.shape_functions(cell.nodes) @ fit


@cache
def _fine_grid(kind: str) -> tuple[Floats, Floats]:
    """Return reference points, the nodes among them, and the shape functions there."""
    cell = KINDS[kind]
    grid = np.vstack([cell.nodes, kind_of(cell.shape, min(2 * cell.degree, MAX_DEGREE)).nodes])
    return grid, cell.shape_functions(grid)
