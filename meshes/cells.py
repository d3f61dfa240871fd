"""The kinds of cell: Lagrange cells of any degree, named as meshio names them.

A reference cell has the corners of the unit square or cube, or of the unit triangle or tetrahedron.
Its nodes are evenly spaced. They are listed as VTK lists those of degree 2: the corners, then the
nodes inside each edge, inside each face, and inside the cell.
"""

from dataclasses import dataclass
from functools import cache, cached_property
from itertools import product
from math import comb
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meshes.errors import MeshError

Floats = NDArray[np.float64]
Ints = NDArray[np.intp]

MAX_DEGREE = 10  # Beyond it, evenly spaced nodes cost more digits than the degree gains.


class _Shape(NamedTuple):
    simplices: tuple[int, ...]  # the dimensions of the simplices whose product it is
    corners: list[tuple[int, ...]]
    edges: list[tuple[int, ...]]
    faces: list[tuple[int, ...]]  # counter-clockwise, seen from outside


def _numbers(text: str) -> list[tuple[int, ...]]:
    return [tuple(map(int, word)) for word in text.split()]


_SHAPES = {
    "vertex": _Shape((), [()], [], []),
    "line": _Shape((1,), _numbers("0 1"), [], []),
    "triangle": _Shape((2,), _numbers("00 10 01"), _numbers("01 12 20"), []),
    "quad": _Shape((1, 1), _numbers("00 10 11 01"), _numbers("01 12 23 30"), []),
    "tetra": _Shape(
        (3,),
        _numbers("000 100 010 001"),
        _numbers("01 12 20 03 13 23"),
        _numbers("013 123 203 021"),
    ),
    "wedge": _Shape(
        (2, 1),
        _numbers("000 100 010 001 101 011"),
        _numbers("01 12 20 34 45 53 03 14 25"),
        _numbers("021 345 0143 1254 2035"),
    ),
    "hexahedron": _Shape(
        (1, 1, 1),
        _numbers("000 100 110 010 001 101 111 011"),
        _numbers("01 12 23 30 45 56 67 74 04 15 26 37"),
        _numbers("0473 1265 0154 3762 0321 4567"),
    ),
}
_SHAPE_WITH_CORNERS = {1: "vertex", 2: "line", 3: "triangle", 4: "quad"}


class Side(NamedTuple):
    """An end of a line, an edge of a surface cell, or a face of a solid cell."""

    kind: "CellKind"
    nodes: Ints  # the cell's own numbers of them, in the order of the side's kind


@dataclass(frozen=True)
class CellKind:
    """A kind of cell. Get one from `KINDS` by its name, or from `kind_of`.

    Attributes
    ----------
    shape : {"vertex", "line", "triangle", "quad", "tetra", "wedge", "hexahedron"}
    degree : int
    complete : bool
        False for the serendipity cells ``quad8``, ``wedge15`` and ``hexahedron20``, which have
        nodes on their edges alone. `meshes.raising.with_degree` completes them.
    """

    shape: str
    degree: int
    complete: bool = True

    @property
    def name(self) -> str:
        """The shape, followed above degree 1 by the number of nodes."""
        return self.shape if self.degree == 1 else f"{self.shape}{self.node_count}"

    @property
    def simplices(self) -> tuple[int, ...]:
        """The dimensions of the simplices whose product the cell is: (2, 1) for a wedge."""
        return _SHAPES[self.shape].simplices

    @property
    def dimension(self) -> int:
        """From 0 for a vertex to 3 for a solid cell."""
        return sum(self.simplices)

    @property
    def corners(self) -> int:
        """The number of corners, which are the first nodes."""
        return len(_SHAPES[self.shape].corners)

    @cached_property
    def node_count(self) -> int:
        """The number of nodes."""
        if not self.complete:
            return self.corners + len(_SHAPES[self.shape].edges)
        count = 1
        for dimension in self.simplices:
            count *= comb(self.degree + dimension, dimension)
        return count

    @cached_property
    def nodes(self) -> Floats:
        """The nodes in the reference cell, shape (nodes, dimension)."""
        return _lattice(self.shape, self.degree)[: self.node_count] / self.degree

    @cached_property
    def sides(self) -> tuple[Side, ...]:
        """The sides. Edges run counter-clockwise, and the normals of faces point outward."""
        table = _SHAPES[self.shape]
        ends: list[tuple[int, ...]] = [(0,), (1,)]
        return tuple(map(self._side, [[], ends, table.edges, table.faces][self.dimension]))

    @cached_property
    def edges(self) -> tuple[Side, ...]:
        """The edges of a surface cell or a solid cell."""
        return tuple(map(self._side, _SHAPES[self.shape].edges))

    @cached_property
    def mirrored(self) -> Ints:
        """The order of the nodes that turns a cell inside out, or reverses its normal."""
        if self.dimension == 1:
            return self.numbers_of(1 - self.nodes)
        return self.numbers_of(self.nodes[:, [1, 0, 2][: self.dimension]])

    def shape_functions(self, at: ArrayLike) -> Floats:
        """Return the shape functions at reference points, shape (points, nodes)."""
        values, _ = self._factors(at)
        return self._reduced(values.prod(axis=0))

    def shape_derivatives(self, at: ArrayLike) -> Floats:
        """Return their derivatives in the reference cell, shape (points, dimension, nodes)."""
        values, derivatives = self._factors(at)
        for factor in range(len(values)):
            derivatives[factor] *= np.delete(values, factor, axis=0).prod(axis=0)
        gradients = _barycentric(self.shape)[1:]
        return self._reduced(np.tensordot(gradients, derivatives, 1).transpose(1, 0, 2))

    def numbers_of(self, at: ArrayLike) -> Ints:
        """Return the number of the node at each reference point, or −1 where there is none."""
        distances = np.abs(np.asarray(at, dtype=float)[:, None] - self.nodes).sum(axis=2)
        return np.where(distances.min(axis=1) < 1e-6, distances.argmin(axis=1), -1)

    def order_from(self, reference_nodes: ArrayLike) -> Ints:
        """Return the columns that put another program's cells in our order: ``rows[:, order]``.

        Parameters
        ----------
        reference_nodes : array_like, shape (nodes, dimension)
            That program's nodes in its reference cell, which may span −1 to 1, as gmsh's do.
        """
        theirs = np.asarray(reference_nodes, dtype=float).reshape(self.node_count, -1)
        theirs = theirs[:, : self.dimension]
        numbers = self.numbers_of((theirs - theirs.min(axis=0)) / np.ptp(theirs, axis=0))
        if sorted(numbers) != list(range(self.node_count)):
            raise MeshError(f"These are not the evenly spaced nodes of a {self.name} cell.")
        return np.argsort(numbers)

    def _side(self, corners: tuple[int, ...]) -> Side:
        shape = _SHAPE_WITH_CORNERS[len(corners)]
        kind = KINDS["quad8"] if shape == "quad" and not self.complete else None
        kind = kind or kind_of(shape, self.degree)
        at = kind_of(shape, 1).shape_functions(kind.nodes) @ self.nodes[list(corners)]
        return Side(kind, self.numbers_of(at))

    def _factors(self, at: ArrayLike) -> tuple[Floats, Floats]:
        """Return the functions' factors and their derivatives, shape (factors, points, nodes).

        A node's function has one factor for each barycentric coordinate λ. If the node lies at
        λ = i/p, that factor is 1 there, and vanishes at λ = 0, 1/p, …, (i − 1)/p.
        """
        affine, degree = _barycentric(self.shape), self.degree
        scaled = degree * (affine[0] + np.asarray(at, dtype=float) @ affine[1:]).T
        values, derivatives = np.ones((2, len(scaled), degree + 1, scaled.shape[1]))
        derivatives[:, 0] = 0
        for i in range(degree):
            values[:, i + 1] = values[:, i] * (scaled - i) / (i + 1)
            derivatives[:, i + 1] = (derivatives[:, i] * (scaled - i) + values[:, i] * degree) / (
                i + 1
            )
        steps = (degree * affine[0] + _lattice(self.shape, degree) @ affine[1:]).T
        chosen = np.arange(len(scaled))[:, None], steps
        return values[chosen].mT, derivatives[chosen].mT

    def _reduced(self, functions: Floats) -> Floats:
        """Return a serendipity cell's functions from the complete cell's."""
        if self.complete:
            return np.ascontiguousarray(functions)
        # The middle of a face or of a hexahedron is blended from the corners and edges around it.
        nodes = _lattice(self.shape, 2)
        completion = np.eye(len(nodes), self.node_count)
        linear = kind_of(self.shape, 1).shape_functions(nodes / 2) > 0
        for middle in range(self.node_count, len(nodes)):
            around = (linear[: self.node_count] <= linear[middle]).all(axis=1)
            weights = np.where(np.arange(self.node_count) < self.corners, -1 / 4, 1 / 2)
            weights[self.corners :] *= 4 / linear[middle].sum()
            completion[middle] = around * weights
        return functions @ completion


@cache
def _barycentric(shape: str) -> Ints:
    """Return the barycentric coordinates as columns: a constant, then a factor for each axis."""
    simplices = _SHAPES[shape].simplices
    unit, columns, first = np.eye(1 + sum(simplices), dtype=np.intp), [], 1
    for dimension in simplices:
        axes = unit[first : first + dimension]
        columns += [unit[0] - axes.sum(axis=0), *axes]
        first += dimension
    return np.array(columns, dtype=np.intp).reshape(-1, len(unit)).T


@cache
def _lattice(shape: str, degree: int) -> Ints:
    """Return a complete cell's nodes, in steps of 1/degree."""
    table, affine = _SHAPES[shape], _barycentric(shape)
    corners = np.array(table.corners, dtype=np.intp)
    grid = np.array(list(product(range(degree + 1), repeat=len(affine) - 1)), dtype=np.intp)
    parts = [degree * corners]
    for entity in (*table.edges, *table.faces):
        inner = _lattice(_SHAPE_WITH_CORNERS[len(entity)], degree)[len(entity) * degree :]
        if len(entity) == 2:
            inner = np.arange(1, degree)[:, None]
        axes = corners[[entity[1], entity[-1]]][: inner.shape[1]] - corners[entity[0]]
        parts.append(degree * corners[entity[0]] + inner @ axes)
    if table.simplices:
        parts.append(grid[(degree * affine[0] + grid @ affine[1:] > 0).all(axis=1)])
    return np.concatenate(parts)


def _table() -> dict[str, CellKind]:
    kinds = [CellKind("vertex", 1)]
    kinds += [CellKind(s, p) for s in list(_SHAPES)[1:] for p in range(1, MAX_DEGREE + 1)]
    kinds += [CellKind(shape, 2, complete=False) for shape in ("quad", "wedge", "hexahedron")]
    return {kind.name: kind for kind in kinds}


KINDS = _table()


def kind_of(shape: str, degree: int) -> CellKind:
    """Return the complete kind of a shape and a degree."""
    if not (isinstance(degree, int | np.integer) and 1 <= degree <= MAX_DEGREE):
        raise MeshError(f"The degree must be a whole number from 1 to {MAX_DEGREE}, not {degree}.")
    return KINDS["vertex" if shape == "vertex" else CellKind(shape, int(degree)).name]


def samples(shape: str, density: int) -> Floats:
    """Return evenly spaced points in a reference cell, with ``density`` steps along an edge."""
    return _lattice(shape, density) / density


def jacobian_ratios(points: Floats, kind: str, cells: Ints) -> Floats:
    """Return each cell's least Jacobian determinant over its mean: 1 if it is undistorted.

    A cell with a negative ratio is folded, and one that is flat has −1. Cells may run either way
    round. Surface cells are taken in the x-y plane. The determinant is sampled at the nodes of the
    highest degree, whatever the cell's own, so that raising the degree does not change the verdict.
    """
    dimension, derivatives = KINDS[kind].dimension, _sampled_derivatives(kind)
    ratios, count = np.empty(len(cells)), 1 + 40_000 // derivatives.shape[2]
    for start in range(0, len(cells), count):
        some = cells[start : start + count]
        places = (points[some] - points[some[:, :1]])[..., :dimension]
        determinants = determinant(places.transpose(2, 0, 1)[:, None] @ derivatives)
        mean = determinants.mean(axis=1)
        flat = np.abs(mean) <= 1e-13 * np.abs(places).max(axis=(1, 2)) ** dimension
        least = (determinants / np.where(flat, 1, mean)[:, None]).min(axis=1)
        ratios[start : start + count] = np.where(flat, -1, least)
    return ratios


def determinant(matrices: Floats) -> Floats:
    """Return the determinants of 2×2 or 3×3 matrices, whose two indices come first."""
    if len(matrices) == 2:
        (a, b), (c, d) = matrices
        return a * d - b * c
    (a, b, c), (d, e, f), (g, h, i) = matrices
    return a * (e * i - f * h) + b * (f * g - d * i) + c * (d * h - e * g)


@cache
def _sampled_derivatives(kind: str) -> Floats:
    at = samples(KINDS[kind].shape, MAX_DEGREE)
    return KINDS[kind].shape_derivatives(at).transpose(1, 2, 0).copy()
