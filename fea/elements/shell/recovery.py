"""Stresses at the nodes, from the cells' means.

A cell's mean is accurate to second order at its centroid, and its own gradient is not. So the
gradient is fitted to the neighbors' means, which keeps the order out to clamps and free edges.
Nothing is shared across a fold.
"""

import math

import numpy as np

from fea.arrays import Floats
from fea.elements.shell.geometry import CellGeometry
from fea.lazy import sparse
from fea.linalg.matrix import summing

FOLD = math.radians(25)  # neighbors at a larger angle are different sheets
_LEAST_REACH = 0.05  # in a direction with no neighbors, the cell's own gradient stands


class Recovery:
    """From forces and moments per length, each (xx, yy, xy) in a cell's axes, to its corners."""

    def __init__(self, cells: CellGeometry) -> None:
        count, n = cells.nodes.shape
        slots = np.arange(count * n)
        incidence = sparse.csr_array((np.ones(count * n), (slots, cells.nodes.ravel())))
        here, there = (incidence @ incidence.T).nonzero()
        cosine = np.vecdot(cells.axes[here // n, 2], cells.axes[there // n, 2])
        smooth = np.abs(cosine) > math.cos(FOLD)
        here, there, side = here[smooth], there[smooth], np.sign(cosine[smooth])
        cell, other = here // n, there // n
        self._cell, self._other, self._there, self._side = cell, other, there, side
        self._to_cells = summing(cell, count)
        self._to_corners = summing(here, count * n) / np.bincount(here)[:, None]
        self._to_corners = self._to_corners.tocsr()

        normals = self._to_corners @ (side[:, None] * cells.axes[other, 2])
        self.normals = (normals / np.linalg.norm(normals, axis=1)[:, None]).reshape(count, n, 3)
        self._transport = _transport(cells.axes[cell, :2] @ cells.axes[other, :2].mT, side)
        self._arms = cells.corners[..., :2] - cells.centroid[:, None]

        # Distances are measured in the cell's own proportions, so that slender cells fit as well.
        centroids = cells.centers + (cells.centroid[:, None] @ cells.axes[:, :2])[:, 0]
        self._reach = np.vecdot(cells.axes[cell, :2], (centroids[other] - centroids[cell])[:, None])
        scale = np.linalg.inv(np.linalg.cholesky(self._arms.mT @ self._arms))
        reach = np.vecdot(scale[cell], self._reach[:, None])
        weighted = reach / np.maximum(np.vecdot(reach, reach), 1e-12)[:, None]
        spread = self._to_cells @ (weighted[:, :, None] * reach[:, None]).reshape(-1, 4)
        inverse = np.linalg.pinv(spread.reshape(-1, 2, 2), _LEAST_REACH, hermitian=True)
        self._fit = np.vecdot((scale.mT @ inverse)[cell], weighted[:, None])

    def at_corners(self, means: Floats, gradients: Floats) -> Floats:
        """Return (m, n, 6) from the cells' means (m, 6) and their own gradients (m, 2, 6)."""
        expected = means[self._cell] + (self._reach[:, None] @ gradients[self._cell])[:, 0]
        misfit = self._carried(means[self._other]) - expected
        fitted = self._to_cells @ (self._fit[:, :, None] * misfit[:, None]).reshape(-1, 12)
        corners = means[:, None] + self._arms @ (gradients + fitted.reshape(gradients.shape))
        shared = self._to_corners @ self._carried(corners.reshape(-1, 6)[self._there])
        return shared.reshape(corners.shape)

    def _carried(self, values: Floats) -> Floats:
        """Return the neighbors' values in the cell's axes. A flipped normal turns the moments."""
        carried = values.reshape(-1, 2, 3) @ self._transport
        carried[:, 1] *= self._side[:, None]
        return carried.reshape(-1, 6)


def von_mises(stress: Floats) -> Floats:
    """Return the equivalent of plane stresses (xx, yy, xy)."""
    xx, yy, xy = np.moveaxis(stress, -1, 0)
    return np.sqrt((xx - yy / 2) ** 2 + 0.75 * yy**2 + 3 * xy**2)


def _transport(overlap: Floats, side: Floats) -> Floats:
    """Return what turns rows (xx, yy, xy) by the rotation or reflection nearest to each overlap."""
    a, c = overlap[:, 0, 0] + side * overlap[:, 1, 1], overlap[:, 1, 0] - side * overlap[:, 0, 1]
    a, c = np.array([a, c]) / np.hypot(a, c)
    b, d = -side * c, side * a
    rows = [[a * a, c * c, a * c], [b * b, d * d, b * d], [2 * a * b, 2 * c * d, a * d + b * c]]
    return np.ascontiguousarray(np.moveaxis(np.array(rows), -1, 0))
