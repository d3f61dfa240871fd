"""Newton's iteration to one point of equilibrium."""

from typing import NamedTuple

import numpy as np

from fea.arrays import Floats
from fea.equations.system import Linearization, Loading, State, System
from fea.linalg.base import Factors, SingularMatrixError
from fea.solvers import stepping
from fea.solvers.equilibrium import Equilibrium
from fea.solvers.stability import unstable_modes
from fea.solvers.time_limit import check_time


class RejectedError(Exception):
    """An attempt that failed, and may succeed with a shorter step. The message says why."""


class Springs(NamedTuple):
    """Springs that tie every degree of freedom to a place, in proportion to `Newton.metric`."""

    stiffness: float
    anchor: Floats  # a state's values


class Newton:
    """The iteration for one structure under one loading.

    Attributes
    ----------
    weights : ndarray
        For each of a state's values, its weight in `norm`.
    metric : ndarray
        The squares of the weights of the unknowns. It stands in for a lumped mass matrix.
    factors : Factors or None
        Those of the last tangent.
    regularization : float
        This many times `metric` is added to every tangent, and nothing to the forces. It lets the
        iteration converge where a mode has no stiffness at all, as around a buckled round wire.
    iterations : int
        How many tangents have been formed.
    """

    def __init__(self, system: System, loading: Loading, tolerance: float) -> None:
        self.system, self.loading, self.tolerance = system, loading, tolerance
        # The factorizer comes before any tangent: it refuses a model that would not fit in memory.
        _ = system.factorizer
        dofs = system.dofs
        moving = np.concatenate([dofs.free, dofs.held])
        self.weights = np.zeros(system.length)
        self.weights[moving] = 1 / (dofs.scale.ravel()[moving] * np.sqrt(len(moving)))
        self.metric = np.zeros(system.assembler.size)
        self.metric[dofs.free] = self.weights[dofs.free] ** 2
        self.spins = moving[moving % dofs.width >= dofs.dimension]
        self.factors: Factors | None = None
        self.regularization, self.iterations = 0.0, 0

    def norm(self, values: Floats) -> float:
        """Return the size of a change: the root mean square of its scaled motions."""
        weighted = self.weights * values
        return float(np.sqrt(weighted @ weighted))

    def correct(self, state: State, normal: Floats | None = None) -> Equilibrium:
        """Iterate to equilibrium: at a fixed load factor, or in the plane with this normal."""
        previous = np.inf
        for iteration in range(stepping.MAX_ITERATIONS):
            linearization = self.linearize(state)
            change, rate = linearization.changes.T
            if normal is not None:
                change = change - rate * (normal @ change) / (normal @ rate)
            size = self.norm(change)
            if stepping.diverges(size, previous, iteration):
                break
            state, previous = self.system.move(state, change), size
            if stepping.converged(size, self.norm(state.values), self.tolerance):
                return self._equilibrium(state, change, linearization)
            del linearization  # or two factorizations would be in memory at once
        raise RejectedError("Newton's iteration does not converge")

    def linearize(self, state: State, springs: Springs | None = None) -> Linearization:
        """Return the correction at a state, and the path's tangent there."""
        check_time()
        system, self.factors = self.system, None
        self.iterations += 1
        with np.errstate(all="ignore"):
            tangent = system.tangent(state, self.loading.weights(state))
            if added := self.regularization + (springs.stiffness if springs else 0):
                tangent = tangent._replace(matrix=tangent.matrix.plus_diagonal(added * self.metric))
            if springs:
                stretch = (state.values - springs.anchor)[: len(self.metric)]
                forces = springs.stiffness * self.metric * stretch
                tangent = tangent._replace(residual=tangent.residual + forces)
            try:
                linearization = system.linearize(state, self.loading, tangent)
            except SingularMatrixError:
                raise RejectedError("the stiffness is singular") from None
        if not np.isfinite(linearization.changes).all():
            raise RejectedError("Newton's iteration does not converge")
        self.factors = linearization.factors
        return linearization

    def _equilibrium(self, state: State, change: Floats, last: Linearization) -> Equilibrium:
        """Return the state that the last correction led to, with its reactions."""
        system, rate = self.system, last.changes[:, 1].copy()
        motions = np.stack([change[: len(self.metric)], rate[: len(self.metric)]], axis=1)
        forces, force_rates = (last.forces @ [[1, 0], [change[-1], 1]] + last.matrix @ motions).T
        return Equilibrium(
            state,
            rate,
            system.reactions(forces, state),
            unstable_modes(system, state, last.factors),
            system.reactions(force_rates, state._replace(values=rate)),
        )
