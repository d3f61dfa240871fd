"""A structure's loads as nodal forces, and the load stiffness of those that follow the pose."""

import numpy as np

from fea.arrays import Floats, Ints
from fea.equations.dofs import DofMap
from fea.equations.mass import nodal_masses
from fea.equations.pressure import Face, faces_of
from fea.geometry.space import Pose
from fea.modeling.structure import CASES, Gravity, Load, Pressure


class Loads:
    """The load cases. Each method takes ``weights``, a factor for each case.

    Attributes
    ----------
    faces : list of Face
    rims : ndarray
        The nodes on the rims of pressures.
    coupled : ndarray
        The nodes that take a couple of fixed direction.
    eccentric : ndarray
        The nodes whose share of the weight acts off the node, on an arm that turns with it.
    """

    def __init__(self, dofs: DofMap) -> None:
        self._dofs, structure = dofs, dofs.structure
        self._space, dimension = structure.space, dofs.dimension
        self._fixed = np.zeros((len(CASES), *dofs.numbers.shape))
        self._gravity = np.zeros((len(CASES), dimension))
        self.faces: list[Face] = []
        self._pressures: list[Pressure] = []
        self.rims: Ints = np.zeros(0, dtype=np.intp)
        for load in structure.loads:
            if isinstance(load, Load):
                self._add_load(load)
            elif isinstance(load, Gravity):
                self._gravity[load.case, structure.columns(load.component)] += load.value
            else:
                self._add_pressure(load)
        self.coupled = np.flatnonzero(self._fixed[..., dimension:].any(axis=(0, 2)))
        self.eccentric = np.zeros(0, dtype=np.intp)
        if self._gravity.any():
            masses, moments = nodal_masses(structure)
            self._fixed[..., :dimension] += masses[:, None] * self._gravity[:, None]
            self.eccentric = np.flatnonzero(moments.any(axis=1))
            self._moments = moments[self.eccentric]

    def has(self, case: int) -> bool:
        """Return whether a case has any load."""
        pressed = any(load.value and load.case == case for load in self._pressures)
        return pressed or bool(self._fixed[case].any())

    def fixed(self, weights: Floats) -> Floats:
        """Return the nodal forces and couples that do not depend on the pose."""
        return (weights @ self._fixed.reshape(len(weights), -1)).reshape(self._fixed.shape[1:])

    def forces(self, weights: Floats, pose: Pose) -> Floats:
        """Return all nodal forces and couples."""
        total, dimension = self.fixed(weights), self._dofs.dimension
        for face, load in zip(self.faces, self._pressures, strict=True):
            if weights[load.case]:
                forces = weights[load.case] * load.value * face.forces(pose.displacements)
                np.add.at(total[:, :dimension], face.cells, forces)
        if len(self.eccentric):
            levers = self._space.levers(self._turned_moments(pose))
            total[self.eccentric, dimension:] += weights @ self._gravity @ levers
        return total

    def pressure_stiffness(self, weights: Floats, pose: Pose) -> list[Floats]:
        """Return what each face adds to the tangent."""
        return [
            -weights[load.case] * load.value * face.force_derivatives(pose.displacements)
            for face, load in zip(self.faces, self._pressures, strict=True)
        ]

    def weight_stiffness(self, weights: Floats, pose: Pose) -> Floats:
        """Return what the weight adds to the tangent, at the spins of the `eccentric` nodes."""
        return self._space.lever_stiffness(self._turned_moments(pose), -weights @ self._gravity)

    def _turned_moments(self, pose: Pose) -> Floats:
        return self._moments + self._space.swing(pose.rotations[self.eccentric], self._moments)

    def _add_load(self, load: Load) -> None:
        dofs = self._dofs
        dofs.require_used(load.nodes, "loaded")
        (column,) = dofs.structure.columns(load.component)
        if column >= dofs.dimension and load.values.any():
            dofs.require_turning(load.nodes, "takes a couple")
        direction = dofs.structure.directions(load.axes)[column]
        self._fixed[load.case, load.nodes] += load.values[:, None] * direction

    def _add_pressure(self, load: Pressure) -> None:
        structure = self._dofs.structure
        self._dofs.require_used(structure.mesh.nodes(load.group), "under pressure")
        faces, rim = faces_of(structure, load.group)
        self.faces += faces
        self._pressures += [load] * len(faces)
        self.rims = np.union1d(self.rims, rim)
