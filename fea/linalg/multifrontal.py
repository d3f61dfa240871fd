"""The multifrontal Cholesky factorization (Duff and Reid, 1983), straight from element matrices.

Each *front* is a dense matrix that eliminates some consecutive unknowns, its pivots. That leaves a
Schur complement on some later unknowns, its *update indices*. The front hands this update to its
parent, which is the front that eliminates the first of them. Only upper triangles count.
"""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from threading import Event
from typing import NamedTuple

import numpy as np

from fea.arrays import Floats, Ints
from fea.lazy import blas
from fea.linalg import dense
from fea.linalg.base import SingularMatrixError, TriangularSolves
from fea.linalg.machine import in_threads, require_memory, thread_count
from fea.linalg.matrix import ElementMatrix, Pattern

TASK_OPERATIONS = 5e8  # A subtree with fewer is not split among threads.
_ROWS_AT_ONCE = (
    64  # of an update: the indices stay in the cache, and most of the triangle is spared
)


class _Front(NamedTuple):
    pivots: slice
    update_indices: Ints
    # For each stack of the pattern, its matrices that start here, and their rows in the front.
    elements: dict[int, tuple[Ints, Ints]]
    children: list[tuple[int, Ints]]  # each with the rows of its update in the front

    @property
    def shape(self) -> tuple[int, int]:
        """The numbers of pivots and of update indices."""
        return self.pivots.stop - self.pivots.start, len(self.update_indices)


class _Panel(NamedTuple):
    """A front's rows of Lᵀ."""

    square: Floats  # on its pivots: triangular, or else given as its inverse
    triangular: bool
    rest: Floats  # on its update indices


class MultifrontalCholesky:
    """The structure of a factor.

    Parameters
    ----------
    pattern : Pattern
    order : ndarray
        The unknowns, as they are eliminated.
    labels : ndarray
        One for each of them. Each run of equal labels is a front.
    """

    def __init__(self, pattern: Pattern, order: Ints, labels: Ints) -> None:
        self.order = order
        self._fronts = list(_analyze(pattern, order, labels))
        self._tasks = _tasks(self._fronts)
        pivots, updates = np.array([front.shape for front in self._fronts], dtype=float).T
        self.entry_count = int(pivots @ (pivots + updates))
        # Each thread holds a front and its children's, and updates wait for their parents.
        working = (3 + thread_count()) * ((pivots + updates) ** 2).max()
        require_memory(8 * (self.entry_count + working), f"{len(order):,} unknowns")

    def factor(self, matrix: ElementMatrix) -> TriangularSolves:
        """Factor the matrix."""
        panels: dict[int, _Panel] = {}
        updates: dict[int, Floats] = {}
        signs, done = np.ones(len(self.order)), {task[-1]: Event() for task in self._tasks}
        # One allocation is mapped in large pages, and goes back to the system as a whole.
        sizes = [front.shape[0] * sum(front.shape) for front in self._fronts]
        storage = np.split(np.empty(self.entry_count), np.cumsum(sizes[:-1]))

        def run(task: list[int]) -> None:
            try:
                for number in task:
                    front = self._fronts[number]
                    for child, _ in front.children:
                        if child in done:
                            done[child].wait()
                    summed = _assemble(front, matrix, updates)
                    panels[number] = _eliminate(summed, storage[number], signs[front.pivots])
                    updates[number] = summed[front.shape[0] :, front.shape[0] :]
            finally:
                done[task[-1]].set()

        in_threads(run, self._tasks)
        ordered = [panels[number] for number in range(len(panels))]
        return TriangularSolves(
            partial(self._forward, ordered),
            partial(self._backward, ordered),
            signs if (signs < 0).any() else None,
        )

    def _forward(self, panels: list[_Panel], loads: Floats) -> Floats:
        result = np.array(loads, order="C")
        rows = _rows(result)
        for front, (square, triangular, rest) in zip(self._fronts, panels, strict=True):
            if np.count_nonzero(part := result[front.pivots]):
                if triangular:
                    blas.dtrsm(1.0, square.T, part.T, 1, 1, 1, 0, 1)  # in place: xᵀ Lᵀ = bᵀ
                else:
                    part[:] = square.T @ part
                later = front.update_indices
                rows[later] = _rows(result.take(later, axis=0) - rest.T.dot(part))
        return result

    def _backward(self, panels: list[_Panel], loads: Floats) -> Floats:
        result = np.array(loads, order="C")
        for front, (square, triangular, rest) in zip(self._fronts[::-1], panels[::-1], strict=True):
            part = result[front.pivots]
            part -= rest.dot(result.take(front.update_indices, axis=0))
            if triangular:
                blas.dtrsm(1.0, square.T, part.T, 1, 1, 0, 0, 1)  # in place: xᵀ L = bᵀ
            else:
                part[:] = square @ part
        return result


def _analyze(pattern: Pattern, order: Ints, labels: Ints) -> Iterator[_Front]:
    """Yield the fronts, children first: the symbolic factorization."""
    size = len(order)
    bounds = np.r_[0, np.flatnonzero(np.diff(labels)) + 1, size]
    rank, stacks = pattern.positions(order, size), {}
    for number, indices in enumerate(pattern.indices):
        # A matrix joins the front that eliminates the first of its rows.
        first = rank[indices].min(axis=1, initial=size)
        matrices = np.argsort(first, kind="stable")
        stacks[number] = matrices, rank[indices[matrices]], first[matrices].searchsorted(bounds)

    updates: dict[int, list[tuple[int, Ints]]] = {}
    row_of = np.empty(size + 1, dtype=np.intp)
    for number, (start, stop) in enumerate(pairwise(bounds.tolist())):
        elements = {
            stack: (matrices[first:last], ranks[first:last])
            for stack, (matrices, ranks, limits) in stacks.items()
            if (first := limits[number]) < (last := limits[number + 1])
        }
        children = updates.pop(number, [])
        reached = np.concatenate([ranks.ravel() for _, ranks in (*elements.values(), *children)])
        later = np.sort(reached[(reached >= stop) & (reached < size)])
        later = later[np.diff(later, prepend=-1) > 0]
        # What is not eliminated goes to one more row, which nothing reads.
        rows = np.concatenate([np.arange(start, stop), later, [size]])
        row_of[rows] = np.arange(len(rows))
        yield _Front(
            slice(start, stop),
            later,
            {stack: (matrices, row_of[ranks]) for stack, (matrices, ranks) in elements.items()},
            [(child, row_of[ranks]) for child, ranks in children],
        )
        if len(later):
            parent = int(bounds.searchsorted(later[0], side="right")) - 1
            updates.setdefault(parent, []).append((number, later))


def _tasks(fronts: list[_Front]) -> list[list[int]]:
    """Return lists of fronts for threads: small subtrees whole, and each front above them alone.

    A task comes after those that it waits for.
    """
    subtrees: dict[int, list[int]] = {}
    operations: list[int] = []
    for number, front in enumerate(fronts):
        children, (pivots, updates) = [child for child, _ in front.children], front.shape
        operations.append(pivots * (pivots + updates) ** 2 + sum(operations[c] for c in children))
        if operations[-1] < TASK_OPERATIONS:
            subtrees[number] = [each for child in children for each in subtrees.pop(child)]
        subtrees.setdefault(number, []).append(number)
    return list(subtrees.values())


def _assemble(front: _Front, matrix: ElementMatrix, updates: dict[int, Floats]) -> Floats:
    """Return the sum of a front's element matrices and its children's updates (extend-add)."""
    width = sum(front.shape) + 1
    flat = np.zeros(width * width)
    for stack, (matrices, rows) in front.elements.items():
        if stack in matrix.stacks:
            targets = (rows * width)[:, :, None] + rows[:, None]
            np.add.at(flat, targets.ravel(), matrix.stacks[stack][matrices].ravel())
    for child, rows in front.children:
        update, starts = updates.pop(child), rows[:, None] * width
        for first in range(0, len(rows), _ROWS_AT_ONCE):
            some = slice(first, first + _ROWS_AT_ONCE)
            np.add.at(flat, (starts[some] + rows[first:]).ravel(), update[some, first:].ravel())
    return flat.reshape(width, width)[:-1, :-1]


def _eliminate(front: Floats, storage: Floats, signs: Floats) -> _Panel:
    """Return a front's panel, set its pivots' signs, and leave its update in place."""
    count = len(signs)
    square, rest = storage[: count**2].reshape(count, -1), storage[count**2 :].reshape(count, -1)
    square[:], rest[:] = front[:count, :count], front[:count, count:]
    if dense.cholesky(square):
        if rest.size:
            dense.solve_transposed(square, rest)
            dense.subtract_square(rest, front[count:, count:])
        return _Panel(square, True, rest)
    square[:], signs[:] = _inverse_root(front[:count, :count])
    unsigned = square.T @ rest
    rest[:] = signs[:, None] * unsigned
    front[count:, count:] -= unsigned.T @ rest
    return _Panel(square, False, rest)


def _inverse_root(upper: Floats) -> tuple[Floats, Floats]:
    """Return G⁻¹ and the signs S of a symmetric matrix Gᵀ S G, from its upper triangle."""
    sizes = np.sqrt(np.abs(upper.diagonal()))
    scale = 1 / np.where(sizes > 0, sizes, 1)
    try:
        values, vectors = np.linalg.eigh(upper * scale * scale[:, None], "U")
    except np.linalg.LinAlgError as error:
        raise SingularMatrixError from error
    if not values.all():
        raise SingularMatrixError
    return scale[:, None] * vectors / np.sqrt(np.abs(values)), np.sign(values)


def _rows(matrix: Floats) -> np.ndarray:
    """Return a view with each row as one item, which NumPy scatters much faster."""
    return matrix.view(f"V{8 * matrix.shape[1]}")[:, 0]
