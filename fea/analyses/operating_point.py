"""The state that an analysis looks at, with its drive held or set free."""

from typing import Literal

import numpy as np

from fea.analyses.linear_statics import LinearSolution
from fea.arrays import Floats
from fea.equations.constraints import ConstraintEquations, split_constraints
from fea.equations.iterative_refinement import RefinedSolver
from fea.equations.rigid_body_modes import require_supported
from fea.equations.system import ALL_AT_ONCE, LOADING, System
from fea.errors import ModelError
from fea.linalg.base import Factors, SingularMatrixError
from fea.linalg.factorizer import Factorizer
from fea.linalg.matrix import ElementMatrix
from fea.modeling.model import Model, structure_of
from fea.modeling.structure import Gravity, Load, Pressure
from fea.results.solution import Solution
from fea.solvers.time_limit import check_time

Drive = Literal["held", "free"]


class OperatingPoint:
    """A model at rest or a step of a solution, with its factored tangent.

    ``trial`` loads join the system with no weight, so that their stiffness can be assembled.

    Attributes
    ----------
    free : ndarray
        The unknowns that can move.
    enforced : ndarray
        For each constraint equation, whether it holds.
    """

    def __init__(
        self,
        source: Model | Solution,
        step: int,
        drive: Drive | None,
        trial: tuple[Load | Gravity | Pressure, ...] = (),
    ) -> None:
        if isinstance(source, LinearSolution) or not isinstance(source, Model | Solution):
            raise ModelError(
                "Give a Model to analyze it at rest, or a Solution from solve or solve_arc_length "
                "to analyze it under load. A linear solution is no state of equilibrium."
            )
        structure = structure_of(source) if isinstance(source, Model) else source.structure
        if isinstance(source, Model) or trial:
            self.system = system = System(structure._replace(loads=structure.loads + trial))
        else:
            self.system = system = source._system
        if isinstance(source, Model):
            self.state, self.loading = system.rest(), ALL_AT_ONCE
        else:
            self.state, self.loading = source._points[source._checked(step)].state, LOADING

        self.free, self.enforced = system.dofs.free, np.ones(len(system.constraints), dtype=bool)
        self.released = _releases(drive, any(support.drives for support in structure.supports))
        self.weights = self.loading.weights(self.state)
        self.tangent = system.tangent(self.state, self.weights)
        self.factorizer = self._release() if self.released else system.factorizer
        self.factors, self.response = self.factor(self.factorizer)

    def factor(self, factorizer: Factorizer) -> tuple[Factors, RefinedSolver]:
        """Return the tangent's factors, and the solver that refines their solutions."""
        check_time()
        try:
            factors = factorizer.factor(self.tangent.matrix, self.tangent.symmetric)
        except SingularMatrixError:
            raise ModelError("The stiffness is singular at this step. Choose another.") from None
        return factors, RefinedSolver(self.system, self.state, self.weights, self.tangent, factors)

    def deflect(self, matrix: ElementMatrix, motions: Floats) -> Floats:
        """Return K⁻¹ B times motions, for a matrix B."""
        check_time()
        return self.response.motions(self.system.times(matrix, motions))

    def _release(self) -> Factorizer:
        system, dofs = self.system, self.system.dofs
        supports = tuple(support for support in system.structure.supports if not support.drives)
        try:
            require_supported(system.structure._replace(supports=supports), dofs)
        except ModelError as error:
            raise ModelError(f"With the drive free: {error}") from None
        self.free, self.enforced = np.union1d(self.free, dofs.driven), ~system.constraints.drives
        passive = [constraint for constraint in dofs.constraints if not constraint.drives]
        needed = ConstraintEquations(dofs, split_constraints(dofs, passive, self.free)[0])
        if len(needed) != self.enforced.sum():
            raise ModelError(
                "The drive cannot be set free, since a support or pin on its rigid body repeats "
                "it. Remove one of the two."
            )
        return system.factorizer_for(self.free, system.multipliers[self.enforced])


def _releases(drive: Drive | None, driven: bool) -> bool:
    if drive not in ("held", "free") and (driven or drive is not None):
        raise ModelError(
            "Say drive='held' to keep the prescribed motions where they are, or drive='free' to "
            f"let them yield under constant force; not drive={drive!r}."
        )
    if drive == "held" and not driven:
        raise ModelError(
            "drive='held' holds the prescribed motions, and this model has none. Drive it with "
            "prescribe, or say drive='free'."
        )
    return driven and drive == "free"
