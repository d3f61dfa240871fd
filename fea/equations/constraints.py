"""Pins and supports on a rigid body, away from its reference: equations with a multiplier each."""

import numpy as np

from fea.arrays import Floats, Ints
from fea.equations.dofs import Constraint, DofMap
from fea.errors import ModelError
from fea.modeling.places import describe
from fea.modeling.structure import CASES


class ConstraintEquations:
    """Constraint equations as arrays: their gaps, their forces, and their derivative.

    An equation has a *term* for each of its one or two nodes; the first nodes' terms come first.
    """

    def __init__(self, dofs: DofMap, constraints: list[Constraint]) -> None:
        terms = [(row, one.node, 1) for row, one in enumerate(constraints)]
        terms += [(row, one.other, -1) for row, one in enumerate(constraints) if one.other >= 0]
        self.equation, self.node, sign = np.array(terms, dtype=np.intp).reshape(-1, 3).T
        directions = np.reshape([one.direction for one in constraints], (-1, dofs.width))
        self.directions = sign[:, None] * directions[self.equation]
        self.values = np.reshape([one.value for one in constraints], (-1, len(CASES))).T
        self.supports = np.flatnonzero([one.other < 0 for one in constraints])
        self.drives = np.array([one.drives for one in constraints], dtype=bool)
        self.columns = dofs.numbers[self.node]
        self._dofs = dofs
        self._on_dependent = np.flatnonzero(dofs.dependent_number[self.node] >= 0)
        self._dependent = dofs.dependent_number[self.node[self._on_dependent]]

    def __len__(self) -> int:
        return len(self.drives)

    def gaps(self, displacements: Floats, weights: Floats) -> Floats:
        """Return how far each equation is from being met, under load cases with these weights."""
        moved = np.vecdot(displacements[self.node], self.directions[:, : displacements.shape[1]])
        return np.bincount(self.equation, moved, len(self)) - np.dot(weights, self.values)

    def derivatives(self, jacobians: Floats) -> Floats:
        """Return each term's derivative by the unknowns in `columns`."""
        terms, on_body = self.directions.copy(), self._on_dependent
        terms[on_body] = (terms[on_body, None] @ jacobians[self._dependent])[:, 0]
        return terms

    def matrix(self, jacobians: Floats, columns: Ints) -> Floats:
        """Return the derivative by some unknowns, given in ascending order."""
        matrix = np.zeros((len(self), len(columns) + 1))
        position = np.where(
            np.isin(self.columns, columns), np.searchsorted(columns, self.columns), -1
        )
        np.add.at(matrix, (self.equation[:, None], position), self.derivatives(jacobians))
        return matrix[:, :-1]

    def require_met(self, displacements: Floats, weights: Floats, slack: float) -> None:
        """Raise if equations that were set aside as repeats turn out to contradict the others."""
        gaps = np.abs(self.gaps(displacements, weights))
        if gaps.max(initial=0) > 1e-8 * np.abs(displacements).max() + slack:
            node = describe(self._dofs.structure.mesh, self.node[gaps.argmax()])
            raise ModelError(
                f"The support or pin at {node} contradicts the others on its rigid body. "
                "Remove one of them."
            )


def split_constraints(
    dofs: DofMap, constraints: list[Constraint], free: Ints
) -> tuple[list[Constraint], list[Constraint]]:
    """Return the independent equations, and those that repeat them, whose forces are open."""
    if not constraints:
        return [], []
    equations = ConstraintEquations(dofs, constraints)
    columns = np.intersect1d(equations.columns, free)
    matrix = equations.matrix(dofs.jacobians(dofs.arms), columns)
    matrix *= dofs.scale.ravel()[columns] / dofs.size
    basis = np.zeros((0, len(columns)))
    kept, implied = [], []
    for constraint, row in zip(constraints, matrix, strict=True):
        rest = row - (basis @ row) @ basis
        rest -= (basis @ rest) @ basis
        if np.linalg.norm(rest) > 1e-8:
            basis = np.vstack([basis, rest / np.linalg.norm(rest)])
            kept.append(constraint)
        else:
            implied.append(constraint)
    return kept, implied
