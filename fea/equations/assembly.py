"""From matrices and forces at the nodes to those over the independent degrees of freedom."""

from collections.abc import Mapping, Sequence

import numpy as np

from fea.arrays import Floats, Ints
from fea.equations.constraints import ConstraintEquations
from fea.equations.dofs import DofMap
from fea.linalg.matrix import ElementMatrix, Pattern, Stack

_CACHED_ENTRIES = 500_000


class _Patch:
    """Cells that bring matrices over the first ``width`` components of each node.

    The matrix K of a cell with a dependent node becomes Tᵀ K T, where T is the motion of its nodes
    per unit motion of the independent degrees of freedom. These form a stack of their own.
    """

    def __init__(self, dofs: DofMap, cells: Ints, width: int, omitted: int) -> None:
        numbers = dofs.dependent_number[cells]
        self.tied = np.flatnonzero((numbers >= 0).any(axis=1))
        self.indices = dofs.numbers[cells, :width].reshape(len(cells), -1)
        self.indices[self.tied] = omitted
        self.tied_indices = np.zeros((0, 0), dtype=np.intp)
        if len(self.tied):
            self._width, self._numbers = width, numbers[self.tied]
            moving = dofs.on_body[cells[self.tied], None] | (np.arange(dofs.width) < width)
            sources = np.where(moving, dofs.numbers[cells[self.tied]], omitted)
            self.tied_indices, columns = _distinct(sources.reshape(len(sources), -1), omitted)
            self._columns = columns.reshape(sources.shape)

    def transformed(self, matrices: Stack, jacobians: Floats) -> Floats:
        """Return Tᵀ K T for the cells that have a dependent node."""
        (count, nodes), size = self._numbers.shape, self.tied_indices.shape[1]
        # An independent node has the number −1, and so takes the unit matrix.
        by_node = np.concatenate([jacobians, np.eye(jacobians.shape[1])[None]])[self._numbers]
        by_node, found = by_node[:, :, : self._width], np.empty((count, size, size))
        step = max(_CACHED_ENTRIES // size**2, 1)
        for some in (slice(start, start + step) for start in range(0, count, step)):
            motions = np.zeros((len(found[some]), nodes, self._width, size + 1))
            np.put_along_axis(motions, self._columns[some, :, None], by_node[some], axis=3)
            motions = motions.reshape(len(motions), -1, size + 1)[..., :size]
            np.matmul(motions.mT, matrices[self.tied[some]] @ motions, out=found[some])
        return found


class Assembler:
    """The pattern of a structure's matrices, and the way from element matrices into it.

    The unknowns are all nodal components, then one multiplier for each constraint equation. The
    rows of dependent components stay empty.

    Parameters
    ----------
    dofs : DofMap
    constraints : ConstraintEquations
    patches : sequence of (ndarray, int)
        Cells that bring matrices, and how many of each node's components those have.
    symmetric : int
        How many of the patches, from the first, bring symmetric matrices.
    spinning : ndarray
        Nodes that bring a matrix over their spins alone.
    """

    def __init__(
        self,
        dofs: DofMap,
        constraints: ConstraintEquations,
        patches: Sequence[tuple[Ints, int]],
        symmetric: int,
        spinning: Ints,
    ) -> None:
        self._dofs, self._constraints = dofs, constraints
        self.components = dofs.numbers.size
        self.size = self.components + len(constraints)
        self._patches = [_Patch(dofs, cells, width, self.size) for cells, width in patches]
        stacks = [each for patch in self._patches for each in (patch.indices, patch.tied_indices)]
        self._spin_stack, self._constraint_stack = len(stacks), len(stacks) + 1
        stacks.append(dofs.numbers[spinning, dofs.dimension :])
        stacks.append(
            np.column_stack([self.components + constraints.equation, constraints.columns])
        )
        self.pattern = Pattern(self.size, stacks, range(2 * symmetric, self._constraint_stack))

    def matrix(
        self, matrices: Mapping[int, Stack], jacobians: Floats, spins: Floats | None = None
    ) -> ElementMatrix:
        """Return the sum of some patches' matrices, and of those of the spinning nodes."""
        stacks: dict[int, Stack] = {}
        for number, plain in matrices.items():
            stacks[2 * number] = plain
            if len(self._patches[number].tied):
                stacks[2 * number + 1] = self._patches[number].transformed(plain, jacobians)
        if spins is not None and spins.any():
            stacks[self._spin_stack] = spins
        return ElementMatrix(self.pattern, stacks)

    def constraint_matrix(self, jacobians: Floats) -> ElementMatrix:
        """Return the rows of the constraint equations, and the columns of their multipliers."""
        if len(self._constraints) == 0:
            return ElementMatrix(self.pattern, {})
        derivatives = self._constraints.derivatives(jacobians)
        stack = np.zeros((len(derivatives), *[1 + self._dofs.width] * 2))
        stack[:, 0, 1:] = stack[:, 1:, 0] = derivatives
        return ElementMatrix(self.pattern, {self._constraint_stack: stack})

    def gather(self, nodal: Floats, jacobians: Floats) -> Floats:
        """Return nodal forces as forces on the unknowns."""
        return self._dofs.gather(nodal, jacobians, self.size)

    def spread(self, motions: Floats, jacobians: Floats) -> Floats:
        """Return columns of small motions of the unknowns as motions of every node."""
        nodal, dependent_nodes = (
            motions.take(self._dofs.numbers, axis=0),
            self._dofs.dependent_nodes,
        )
        if len(dependent_nodes):
            nodal[dependent_nodes] = jacobians @ nodal[dependent_nodes]
        return nodal


def _distinct(rows: Ints, omitted: int) -> tuple[Ints, Ints]:
    """Return each row's distinct numbers, padded with ``omitted``, and where each entry stands."""
    order = np.argsort(rows, axis=1)
    ascending = np.take_along_axis(rows, order, axis=1)
    ranks = np.cumsum(np.diff(ascending, axis=1, prepend=-1) > 0, axis=1) - 1
    count = ranks[ascending < omitted].max() + 1
    distinct, places = np.full((len(rows), count + 1), omitted), np.empty_like(ranks)
    np.put_along_axis(distinct, ranks, ascending, axis=1)
    np.put_along_axis(places, order, np.where(ascending < omitted, ranks, count), axis=1)
    return distinct[:, :count], places
