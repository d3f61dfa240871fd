"""Stress recovery for plane elements of low degree, and the peak between their nodes."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import Polynomial

from fea.arrays import Floats, Ints
from fea.elements.continuum.projection import extrapolation
from fea.geometry.cells import stiffness_quadrature
from fea.linalg.matrix import summing
from meshes.cells import KINDS

_CORNER = np.radians(40)  # A boundary that turns by more at a node has a corner there.
_CANDIDATES = 16  # Symmetry repeats a peak four or eight times, and its rival as often.


class PatchRecovery:
    """Patch recovery (Zienkiewicz and Zhu, 1992) on cells whose nodes are numbered without gaps.

    Around each inner corner a polynomial of the element's degree is fitted to the values at the
    quadrature points. A node takes the mean of the polynomials that reach it. Where none does, as
    in a strip one cell thick, it takes the mean of its elements' own values.
    """

    def __init__(self, kind: str, cells: Ints, clockwise: np.ndarray, points: Floats) -> None:
        self._kind, self._points, cell, count = kind, points, KINDS[kind], len(points)
        sides = cells[:, [side.nodes for side in cell.sides]].reshape(-1, cell.degree + 1)
        backward = np.repeat(clockwise, len(cell.sides))
        sides[backward, :2] = sides[backward, 1::-1]
        keys = sides[:, :2].min(axis=1) * count + sides[:, :2].max(axis=1)
        _, side_numbers, uses = np.unique(keys, return_inverse=True, return_counts=True)
        self._boundary = sides[uses[side_numbers] == 1]
        corners = cells[:, : cell.corners]
        self._corners = np.unique(corners)

        inner = np.bincount(corners.ravel(), minlength=count) >= 3  # Fewer do not fix a fit.
        inner[self._boundary] = False
        # One row for each element of each patch.
        self._element, corner = np.nonzero(inner[corners])
        centers, self._patch = np.unique(corners[self._element, corner], return_inverse=True)
        self._by_patch = summing(self._patch, len(centers))
        offsets = points[cells[self._element], :2] - points[centers[self._patch], None, :2]
        # In a patch's own principal axes, the fit does not suffer from slender cells.
        spread = np.linalg.cholesky(self._sum(offsets.mT @ offsets))
        offsets = offsets @ np.linalg.inv(spread).mT[self._patch]
        samples = stiffness_quadrature(kind).values
        # A quadrilateral is sampled at its center, where its stress is best.
        self._sampling = np.eye(len(samples)) if cells.shape[1] != 4 else np.full((1, 4), 0.25)
        self._at_samples = _monomials(self._sampling @ samples @ offsets, cell.degree)
        self._at_nodes = _monomials(offsets, cell.degree)
        self._inverse = np.linalg.inv(self._sum(self._at_samples.mT @ self._at_samples))

        reached = cells[self._element].ravel()
        self._from_patches = summing(reached, count)
        self._from_elements = summing(cells.ravel(), count)
        self._reach = np.bincount(reached, minlength=count)[:, None]
        self._share = np.bincount(cells.ravel(), minlength=count)[:, None]

    def nodal(self, values: Floats) -> Floats:
        """Return values (nodes, k) from values (elements, quadrature points, k)."""
        columns = values.shape[-1]
        own = self._from_elements @ (extrapolation(self._kind) @ values).reshape(-1, columns)
        sampled = (self._sampling @ values)[self._element]
        fits = self._inverse @ self._sum(self._at_samples.mT @ sampled)
        fitted = self._from_patches @ (self._at_nodes @ fits[self._patch]).reshape(-1, columns)
        return np.where(self._reach > 0, fitted / np.maximum(self._reach, 1), own / self._share)

    def peak(self, nodal: Floats, measure: Callable[[Floats], Floats]) -> tuple[float, Floats]:
        """Return the largest measure of a nodal field, and its place.

        On a smooth boundary, a quartic through five corner nodes finds a peak that lies between
        them. So the result hardly depends on where the nodes happen to fall.
        """
        values = measure(nodal)
        best = self._corners[values[self._corners].argmax()]
        peaks = [(float(values[best]), self._points[best])]
        runs, ends = self._smooth_runs(), self._boundary[:, :2]
        nodes = np.column_stack([ends[runs, 0], ends[runs[:, -1], 1]])
        crests = np.flatnonzero(values[nodes[:, 2]] >= values[nodes[:, 1:4]].max(axis=1))
        for run in crests[np.argsort(-values[nodes[crests, 2]], kind="stable")[:_CANDIDATES]]:
            peaks.append(self._crest(self._boundary[runs[run]], values[nodes[run]]))
        return max(peaks, key=lambda peak: peak[0])

    def _smooth_runs(self) -> Ints:
        """Return each four boundary sides that follow each other without a corner."""
        start, end = self._boundary[:, 0], self._boundary[:, 1]
        leaving = np.zeros(len(self._points), dtype=np.intp)
        leaving[start] = np.arange(len(start))
        following = leaving[end]
        chord = (self._points[end] - self._points[start]) @ np.array([1, 1j, 0])
        smooth = (np.abs(np.angle(chord[following] / chord)) < _CORNER) & (start[following] == end)
        runs = [np.arange(len(start))]
        for _ in range(3):
            runs.append(following[runs[-1]])
        return np.column_stack(runs)[smooth[runs[:3]].all(axis=0)]

    def _crest(self, sides: Ints, values: Floats) -> tuple[float, Floats]:
        places = self._points[sides]
        lengths = np.linalg.norm(places[:, 1] - places[:, 0], axis=1)
        along = np.append(0, np.cumsum(lengths)) / lengths.sum()
        quartic = Polynomial(np.linalg.solve(np.vander(along, increasing=True), values))
        trials = np.linspace(along[1], along[3], 401)
        found = quartic(trials)
        at = trials[found.argmax()]
        side = 1 + int(at > along[2])
        part = (at - along[side]) / (along[side + 1] - along[side])
        start, end, *middle = places[side]
        bulge = middle[0] - (start + end) / 2 if middle else 0.0
        return float(found.max()), start + part * (end - start) + 4 * part * (1 - part) * bulge

    def _sum(self, rows: Floats) -> Floats:
        _, *shape = rows.shape
        return (self._by_patch @ rows.reshape(-1, shape[0] * shape[1])).reshape(-1, *shape)


def _monomials(at: Floats, degree: int) -> Floats:
    """Return the monomials up to degree 1 or 2 at points (..., 2)."""
    x, y = np.moveaxis(at, -1, 0)
    return np.stack([1 + 0 * x, x, y, *([x * y, x * x, y * y] if degree == 2 else [])], axis=-1)
