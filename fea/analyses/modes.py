"""Mode shapes, of buckling and of vibration."""

from dataclasses import replace

import numpy as np

from fea.analyses.operating_point import OperatingPoint
from fea.arrays import Floats
from fea.elements.base import Solid
from fea.errors import ModelError
from fea.linalg.eigen import Eigenpairs
from fea.modeling.places import Where, shares_at
from fea.results.shapes import linear_solid

NEARLY_REAL = 0.05  # an eigenvalue's imaginary part, as a fraction of its size
MAX_RESIDUAL = 1e-5  # of an eigenpair that counts as converged


class Modes:
    """Small motions about a state.

    A mode has no size of its own. Each is scaled so that its largest nodal displacement is 1, or,
    if the nodes only turn, so that its largest rotation times the structure's size is 1.
    """

    def __init__(self, point: OperatingPoint, vectors: Floats) -> None:
        system = self._system = point.system
        self._state = point.state
        dofs, count = system.dofs, vectors.shape[1]
        self._nodal = np.zeros((*dofs.numbers.shape, 0))
        if count == 0:
            return
        motions = np.pad(vectors, ((0, len(system.constraints)), (0, 0)))
        nodal = system.assembler.spread(motions, point.tangent.jacobians)
        moved, turned = np.split(nodal[: len(system.structure.mesh.points)], [dofs.dimension], 1)
        reach = np.linalg.norm(moved, axis=1).max(axis=0)
        turn = np.linalg.norm(turned, axis=1).max(axis=0) * dofs.size
        translates = reach > 1e-6 * turn
        flat = np.where(translates, moved.sum(axis=1), turned.sum(axis=1))
        sign = flat[np.abs(flat).argmax(axis=0), np.arange(count)]
        size = np.copysign(np.where(translates, reach, turn), sign)
        self._nodal = nodal / size
        self._changes = system.with_strains(point.tangent, motions / size)

    def __len__(self) -> int:
        return self._nodal.shape[-1]

    @property
    def nodal_motions(self) -> Floats:
        """Every node's displacement and rotation, shape (modes, nodes, components)."""
        return np.moveaxis(self._nodal[: len(self._system.structure.mesh.points)], -1, 0).copy()

    def displacement(self, where: Where) -> Floats:
        """Return a place's displacement, shape (modes, 2 or 3); for several nodes, their mean."""
        return self._mean(where, turning=False)[:, : self._system.dofs.dimension]

    def rotation(self, where: Where) -> Floats:
        """Return a place's rotation, shape (modes,) or (modes, 3); for several, their mean."""
        motion = self._mean(where, turning=True)
        return motion[:, 2] if self._system.dofs.dimension == 2 else motion[:, 3:]

    def solid(self, mode: int = 0, amplitude: float | None = None) -> Solid:
        """Return a mode at the structure's true section.

        Parameters
        ----------
        mode : int
        amplitude : float, optional
            What the mode is multiplied by. By default, the solid's largest displacement is a tenth
            of the structure's size.

        Returns
        -------
        Solid
            Its points are the loaded shape; its displacements and stress are the mode's alone.
        """
        if not -len(self) <= mode < len(self):
            raise ModelError(f"There is no mode {mode}: {len(self)} were found.")
        unit = linear_solid(self._system, self._state, self._changes[:, mode])
        if amplitude is None:
            reach = np.linalg.norm(unit.displacements, axis=1).max()
            amplitude = 0.1 * self._system.dofs.size / reach
        return replace(
            unit, displacements=amplitude * unit.displacements, stress=abs(amplitude) * unit.stress
        )

    def _mean(self, where: Where, *, turning: bool) -> Floats:
        nodes, shares = shares_at(self._system.structure.mesh, where)
        self._system.dofs.require_used(nodes, "asked for")
        if turning:
            self._system.dofs.require_turning(nodes, "is asked for its rotation")
        return np.tensordot(shares, self._nodal[nodes], 1).T


def require_count(count: int) -> None:
    """Raise unless this is a number of modes."""
    if not isinstance(count, int | np.integer) or count < 1:
        raise ModelError(f"count must be a whole number of modes, at least 1, not {count!r}.")


def converged(found: Eigenpairs) -> Eigenpairs:
    """Return the eigenpairs up to the first that has not converged."""
    count = int(np.cumprod(found.residuals < MAX_RESIDUAL).sum())
    if count == 0 and len(found.values):
        raise ModelError("The lowest mode does not converge. Ask for more modes with count.")
    return Eigenpairs(found.values[:count], found.vectors[:, :count], found.residuals[:count])
