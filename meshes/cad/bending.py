"""Bending the edges of curved cells by parabolas, to raise their Jacobians.

The sags of the edges minimize the squares of what the Jacobians lack, plus a cost for bending. Left
to itself, that would fold good cells to relieve a hopeless one. So no step may harm a cell much.
"""

from functools import cache
from typing import Any, NamedTuple

import numpy as np

from meshes.cells import KINDS, Floats, Ints, determinant, kind_of, samples
from meshes.part import Cells, touching

_BENDING = 1e-3  # the cost of bending an edge by its length, beside that of a vanishing Jacobian
_RIGID = 1e5  # the cost of bending a surface cell out of its surface
_ITERATIONS, _HALVINGS = 16, 5
_STALLED = 0.99  # of the last iteration's misses
_DENSITY = 10  # steps between the samples along an edge
_SAMPLES_AT_ONCE = 12_000  # so few stay in the cache


def least_jacobians(kind: str, places: Floats, density: int = _DENSITY) -> Floats:
    """Return each cell's least Jacobian at a lattice of samples, over its mean.

    A surface cell's Jacobian is taken along its mean normal.
    """
    jacobians = _jacobians(kind, places, density)
    return np.asarray((jacobians / _means(kind, places, jacobians)[:, None]).min(axis=1))


class _Block(NamedTuple):
    """The cells of one kind that have an edge which bends."""

    kind: str
    rows: Ints
    edges: Ints  # the number of each edge among those that bend, or −1
    means: Floats  # of the Jacobians before bending


class Bending:
    """Gauss and Newton's iteration on the sags of the edges of some cells.

    Parameters
    ----------
    points : ndarray
    cells, surface : dict
        All the cells of a part, and the sides on its boundary.
    free : dict
        The cells whose edges may bend.
    cost : float
        Of moving the surface by an edge's length, beside that of a vanishing Jacobian.
    """

    def __init__(
        self, points: Floats, cells: Cells, surface: Cells, free: Cells, cost: float
    ) -> None:
        self._rest = points
        # An edge is known by the lowest number among the nodes inside it.
        self._edges = np.unique(np.concatenate([_edge_nodes(*one).ravel() for one in free.items()]))
        self._lengths = np.ones(len(self._edges))
        self._costs = np.tile(_BENDING * np.eye(3), (len(self._edges), 1, 1))
        self._blocks = []
        for kind, rows in touching(cells, self._edges).items():
            numbers = self._numbers(kind, rows)
            ends = points[rows[:, [edge.nodes[:2] for edge in KINDS[kind].edges]]]
            lengths = np.linalg.norm(ends[:, :, 1] - ends[:, :, 0], axis=2)
            self._lengths[numbers[numbers >= 0]] = lengths[numbers >= 0]
            means = _means(kind, points[rows], _jacobians(kind, points[rows]))
            self._blocks.append(_Block(kind, rows, numbers, means))
            if KINDS[kind].dimension == 2:
                self._hold(numbers, _mean_normals(kind, points[rows])[:, None], _RIGID)
        self._hold_surface(touching(surface, self._edges), cost)

    def toward(self, aim: float, floor: float) -> Floats:
        """Return the points after bending toward a Jacobian. No cell is pushed below ``floor``."""
        from scipy.sparse import bsr_array
        from scipy.sparse.linalg import spsolve

        count = len(self._edges)
        costs = bsr_array((self._costs, np.arange(count), np.arange(count + 1))).tocsr()
        sags = np.zeros((count, 3))
        shares = [self._shares(block, sags, slice(None)) for block in self._blocks]
        before = np.inf
        for _ in range(_ITERATIONS):
            misses, rates = self._misses(sags, shares, aim)
            now = sum(np.square((aim - own.min(axis=1)).clip(0)).sum() for own in shares)
            if not len(misses) or now > _STALLED * before:
                break
            before = now
            matrix = (rates.T @ rates + costs).tocsc()
            step = spsolve(matrix, -(rates.T @ misses + costs @ sags.ravel()), "MMD_AT_PLUS_A")
            bounds = [_least_allowed(own.min(axis=1), aim, floor) for own in shares]
            sags = sags + self._harmless(step.reshape(-1, 3), sags, shares, bounds)
        points = self._rest.copy()
        for block in self._blocks:
            points[block.rows] = self._places(block, sags, slice(None))
        return points

    def _harmless(
        self, step: Floats, sags: Floats, shares: list[Floats], bounds: list[Floats]
    ) -> Floats:
        """Return a step, halved where it takes cells below their bounds. Update ``shares``."""
        step[np.abs(step).max(axis=1) < 1e-4] = 0
        changed, halvings = step.any(axis=1), 0
        while changed.any():
            # The last entry is for the edges that do not bend.
            is_new, is_harmful = np.append(changed, False), np.zeros(len(step) + 1, dtype=bool)
            for block, own, bound in zip(self._blocks, shares, bounds, strict=True):
                some = np.flatnonzero(is_new[block.edges].any(axis=1))
                own[some] = self._shares(block, sags + step, some)
                is_harmful[block.edges[some[own[some].min(axis=1) < bound[some]]]] = True
            changed, halvings = is_harmful[:-1] & step.any(axis=1), halvings + 1
            step[changed] *= 0.5 if halvings <= _HALVINGS else 0
        return step

    def _numbers(self, kind: str, rows: Ints) -> Ints:
        """Return the number of each edge of some cells among those that bend, or −1."""
        nodes = _edge_nodes(kind, rows)
        found = self._edges.searchsorted(nodes).clip(max=len(self._edges) - 1)
        return np.where(self._edges[found] == nodes, found, -1)

    def _hold(self, numbers: Ints, directions: Floats, cost: float) -> None:
        along = np.broadcast_to(directions, (*numbers.shape, 3))[numbers >= 0]
        np.add.at(self._costs, numbers[numbers >= 0], cost * along[:, :, None] * along[:, None])

    def _hold_surface(self, sides: Cells, cost: float) -> None:
        """Let an edge on the surface move only along directions that the surface has all over."""
        for kind, rows in sides.items():
            numbers = self._numbers(kind, rows)
            tangents = _derivatives(kind, 2) @ self._rest[rows][:, None]
            for sample in tangents.swapaxes(0, 1):
                # The singular vectors beyond the tangents are the normals.
                for normal in np.linalg.svd(sample)[2].swapaxes(0, 1)[sample.shape[1] :]:
                    self._hold(numbers, normal[:, None], cost / tangents.shape[1])

    def _places(self, block: _Block, sags: Floats, some: Ints | slice) -> Floats:
        moves = np.vstack([sags * self._lengths[:, None], np.zeros(3)])
        return self._rest[block.rows[some]] + _parabolas(block.kind) @ moves[block.edges[some]]

    def _shares(self, block: _Block, sags: Floats, some: Ints | slice) -> Floats:
        return _jacobians(block.kind, self._places(block, sags, some)) / block.means[some, None]

    def _misses(self, sags: Floats, shares: list[Floats], aim: float) -> tuple[Floats, Any]:
        """Return by how much the samples' Jacobians miss the aim, and their rates by the sags."""
        from scipy.sparse import csr_array, vstack

        misses, blocks = [], []
        for block, own in zip(self._blocks, shares, strict=True):
            kind = block.kind
            low = np.flatnonzero(own.min(axis=1) < aim)
            # The worst sample of each neighborhood stands for the others.
            near = _neighborhoods(kind)
            sample = near[np.arange(len(near)), own[low][:, near].argmin(axis=2)]
            which, column = np.nonzero(np.take_along_axis(own[low], sample, axis=1) < aim)
            cell, sample = low[which], sample[which, column]
            places, derivatives = self._places(block, sags, cell), _derivatives(kind, _DENSITY)
            tangents = derivatives[sample] @ places
            if KINDS[kind].dimension == 2:
                tangents = np.concatenate([tangents, _mean_normals(kind, places)[:, None]], axis=1)
            cofactors = np.cross(np.roll(tangents, -1, axis=1), np.roll(tangents, -2, axis=1))
            slopes, edges = (derivatives @ _parabolas(kind))[sample], block.edges[cell]
            rates = slopes.mT @ cofactors[:, : slopes.shape[1]] / block.means[cell, None, None]
            rates *= np.where(edges >= 0, self._lengths[edges], 0)[:, :, None]
            columns = 3 * edges.clip(0)[:, :, None] + np.arange(3)
            starts = 3 * edges.shape[1] * np.arange(len(cell) + 1)
            shape = len(cell), sags.size
            blocks.append(csr_array((rates.ravel(), columns.ravel(), starts), shape))
            misses.append(own[cell, sample] - aim)
        return np.concatenate(misses), vstack(blocks, format="csr")


def _least_allowed(least: Floats, aim: float, floor: float) -> Floats:
    """Return how low one step may take cells: halfway to the floor, or a little if folded."""
    halfway = (np.minimum(least, aim) + np.minimum(least, 2 * floor)) / 2
    return np.where(least > 0, halfway, 1.1 * least - 0.01)


@cache
def _neighborhoods(kind: str) -> Ints:
    """Return the samples nearest to each node of the quadratic cell, repeated to fill the rows."""
    nodes, at = (samples(KINDS[kind].shape, density) for density in (2, _DENSITY))
    distances = np.linalg.norm(nodes[:, None] - at, axis=2)
    nearest = distances.argmin(axis=0)
    own = [np.flatnonzero(nearest == node) for node in range(len(distances))]
    return np.array([np.resize(one, max(map(len, own))) for one in own])


def _jacobians(kind: str, places: Floats, density: int = _DENSITY) -> Floats:
    derivatives = _by_direction(kind, density)
    dimension, _, count = derivatives.shape
    found, step = np.empty((len(places), count)), 1 + _SAMPLES_AT_ONCE // count
    relative = (places - places[:, :1]).transpose(2, 0, 1)
    normals = _mean_normals(kind, places).T if dimension == 2 else None
    for some in (slice(start, start + step) for start in range(0, len(places), step)):
        rows = relative[:, some].reshape(-1, places.shape[1])
        tangents = (rows @ derivatives).reshape(dimension, 3, -1, count)
        if normals is not None:
            tangents = np.vstack([tangents, normals[None, :, some, None].repeat(count, axis=3)])
        found[some] = determinant(tangents)
    return found


def _means(kind: str, places: Floats, jacobians: Floats) -> Floats:
    """Return the mean size of cells' Jacobians: negative if their corners run the other way."""
    means, linear = np.abs(jacobians).mean(axis=1).clip(1e-300), kind_of(KINDS[kind].shape, 1)
    if linear.dimension == 3:
        means[_jacobians(linear.name, places[:, : linear.corners], 1).sum(axis=1) < 0] *= -1
    return np.asarray(means)


def _mean_normals(kind: str, places: Floats) -> Floats:
    tangents = _derivatives(kind, 3) @ places[:, None]
    normals = np.cross(tangents[:, :, 0], tangents[:, :, 1]).sum(axis=1)
    return np.asarray(normals / np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-300))


@cache
def _derivatives(kind: str, density: int) -> Floats:
    """Return the shape functions' derivatives at a lattice of samples."""
    return KINDS[kind].shape_derivatives(samples(KINDS[kind].shape, density))


@cache
def _by_direction(kind: str, density: int) -> Floats:
    return _derivatives(kind, density).transpose(1, 2, 0).copy()


def _edge_nodes(kind: str, rows: Ints) -> Ints:
    inner = [edge.nodes[2:] for edge in KINDS[kind].edges] or [np.arange(2, rows.shape[1])]
    return np.asarray(rows[:, inner].min(axis=2))


@cache
def _parabolas(kind: str) -> Floats:
    """Return how far each node moves when the middle of each edge moves by 1."""
    own = KINDS[kind]
    quadratic = KINDS["quad8"] if own.shape == "quad" else kind_of(own.shape, 2)
    return quadratic.shape_functions(own.nodes)[:, own.corners :]
