"""Sparse matrices that stay unassembled: a sum of small dense matrices.

The factorizations add those straight into their own storage. An assembled copy with its indices
would take three times the memory, which a solid of high degree cannot spare. Its element matrices
are as large as its factors, so even they are only computed where they are added.
"""

from collections.abc import Collection, Sequence
from typing import Any, Protocol

import numpy as np

from fea.arrays import Floats, Ints
from fea.lazy import sparse


class Stack(Protocol):
    """Dense matrices of one size: an array of shape (m, d, d), or what computes them on demand."""

    def __getitem__(self, chosen: Ints | slice, /) -> Floats:
        """Return some of the matrices."""

    def __matmul__(self, columns: Floats, /) -> Floats:
        """Return each matrix times its own columns, which have the shape (m, d, k)."""


class Pattern:
    """Where stacks of dense matrices stand in a sparse one.

    Parameters
    ----------
    size : int
        The number of rows and of columns.
    indices : sequence of ndarray, each of shape (m, d)
        For each stack, the rows of its m matrices, which are also their columns. A row with the
        index ``size`` is left out. One more stack is appended for the diagonal.
    unsymmetric : collection of int
        The stacks whose matrices may be unsymmetric.
    """

    def __init__(self, size: int, indices: Sequence[Ints], unsymmetric: Collection[int]) -> None:
        self.size, self.unsymmetric = size, unsymmetric
        self.indices = [*indices, np.arange(size)[:, None]]

    def positions(self, chosen: Ints, otherwise: int) -> Ints:
        """Return where each index stands among the chosen ones."""
        found = np.full(self.size + 1, otherwise)
        found[chosen] = np.arange(len(chosen))
        return found


class ElementMatrix:
    """A matrix with a pattern. ``stacks`` has, by number, those that are not zero."""

    __array_ufunc__ = None  # so that a NumPy number times this matrix comes to __rmul__

    def __init__(self, pattern: Pattern, stacks: dict[int, Stack]) -> None:
        self.pattern, self.stacks = pattern, stacks

    def __add__(self, other: "ElementMatrix") -> "ElementMatrix":
        common = self.stacks.keys() & other.stacks.keys()
        sums = {number: self.stacks[number][:] + other.stacks[number][:] for number in common}
        return ElementMatrix(self.pattern, self.stacks | other.stacks | sums)

    def __mul__(self, factor: float) -> "ElementMatrix":
        return ElementMatrix(self.pattern, {n: factor * one[:] for n, one in self.stacks.items()})

    __rmul__ = __mul__

    def __neg__(self) -> "ElementMatrix":
        return -1.0 * self

    def __sub__(self, other: "ElementMatrix") -> "ElementMatrix":
        return self + -other

    def __matmul__(self, vectors: Floats) -> Floats:
        size = self.pattern.size
        padded = np.zeros((size + 1, vectors.size // size))
        padded[:size] = vectors.reshape(size, -1)
        products = np.zeros(padded.shape[::-1])
        for number, stack in self.stacks.items() if vectors.any() else ():
            rows = self.pattern.indices[number]
            terms = (stack @ padded.take(rows, axis=0)).reshape(rows.size, -1)
            for product, column in zip(products, terms.T, strict=True):
                np.add.at(product, rows.ravel(), column)
        return products[:, :size].T.reshape(vectors.shape)

    def diagonal(self) -> Floats:
        """Return the diagonal."""
        total = np.zeros(self.pattern.size + 1)
        for number, stack in self.stacks.items():
            rows = self.pattern.indices[number]
            np.add.at(total, rows, (stack[:] * (rows[:, :, None] == rows[:, None])).sum(axis=2))
        return total[:-1]

    def plus_diagonal(self, diagonal: Floats) -> "ElementMatrix":
        """Return the sum of this matrix and a diagonal one."""
        last = len(self.pattern.indices) - 1
        return self + ElementMatrix(self.pattern, {last: diagonal[:, None, None]})

    def skew_part(self) -> "ElementMatrix":
        """Return (A − Aᵀ) / 2."""
        stacks = {n: one[:] for n, one in self.stacks.items() if n in self.pattern.unsymmetric}
        return ElementMatrix(self.pattern, {n: (one - one.mT) / 2 for n, one in stacks.items()})

    def assembled(self, chosen: Ints) -> Any:
        """Return the chosen rows and columns as a SciPy matrix in compressed columns."""
        position, rows, columns = self.pattern.positions(chosen, len(chosen)), [], []
        for number in self.stacks:
            own = position[self.pattern.indices[number]]
            rows.append(own.repeat(own.shape[1], axis=1).ravel())
            columns.append(np.tile(own, own.shape[1]).ravel())
        data = np.concatenate([stack[:].ravel() for stack in self.stacks.values()])
        at, shape = (np.concatenate(rows), np.concatenate(columns)), (len(chosen) + 1,) * 2
        return sparse.csc_array((data, at), shape=shape)[:-1, :-1]


class DenseAssembly:
    """The sum of a matrix's entries in chosen rows and columns, into a dense array.

    Parameters
    ----------
    pattern : Pattern
    rows, columns : ndarray
    banded : bool
        Whether to keep just the upper band, each row starting at the diagonal.
    """

    def __init__(self, pattern: Pattern, rows: Ints, columns: Ints, banded: bool = False) -> None:
        row_of, column_of = pattern.positions(rows, -1), pattern.positions(columns, -1)
        found = {}
        self._touching: dict[int, Ints | slice] = {}
        for number, indices in enumerate(pattern.indices):
            (touching,) = (row_of[indices] >= 0).any(axis=1).nonzero()
            if len(touching):
                row, column = row_of[indices[touching]], column_of[indices[touching]]
                kept = (row[:, :, None] >= 0) & (column[:, None] >= banded * row[:, :, None])
                matrix, i, j = kept.nonzero()
                sources = (matrix * indices.shape[1] + i) * indices.shape[1] + j
                self._touching[number] = touching if len(touching) < len(indices) else slice(None)
                found[number] = sources, row[matrix, i], column[matrix, j] - banded * row[matrix, i]
        width = len(columns)
        if banded:
            width = 1 + max(int(column.max(initial=0)) for _, _, column in found.values())
        self._shape = len(rows), width
        self._terms = {n: (at, row * width + column) for n, (at, row, column) in found.items()}

    def __call__(self, matrix: ElementMatrix) -> Floats:
        """Return the array."""
        total = np.zeros(self._shape)
        for number, (sources, targets) in self._terms.items():
            if number in matrix.stacks:
                touching = matrix.stacks[number][self._touching[number]]
                np.add.at(total.ravel(), targets, touching.take(sources))
        return total


def summing(targets: Ints, count: int) -> Any:
    """Return the SciPy matrix that adds each row to its target, of which there are ``count``."""
    rows = np.arange(len(targets))
    return sparse.csr_array((np.ones(len(rows)), (targets, rows)), shape=(count, len(rows)))
