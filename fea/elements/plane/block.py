"""What plane elements add to the continuum: a width, and the stress across it."""

import numpy as np

from fea.arrays import Floats, Ints
from fea.elements.base import Kinematics, Solid
from fea.elements.continuum.block import ContinuumBlock, StressRecovery
from fea.elements.continuum.kinematics import ContinuumKinematics
from fea.elements.plane.patch_recovery import PatchRecovery
from fea.geometry.space import Pose
from fea.materials import Material


class PlaneBlock(ContinuumBlock):
    """Plane elements whose σ_z is ``restraint`` × (σ_x + σ_y)."""

    def __init__(
        self,
        material: Material,
        width: float,
        restraint: float,
        points: Floats,
        kind: str,
        cells: Ints,
    ) -> None:
        self.width, self._restraint = width, restraint
        coupling = material.poissons_ratio * (1 + restraint)
        lame = 2 * material.shear_modulus * coupling / (1 + material.poissons_ratio - 2 * coupling)
        super().__init__(material, points, kind, cells, lame, width)

    def solid(self, pose: Pose, strain: Floats, *, linear: bool = False) -> Solid:
        """Return the elements cut into quads, and extruded to the width."""
        flat, half = super().solid(pose, strain), np.array([0, 0, self.width / 2])
        return Solid(
            np.vstack([flat.points - half, flat.points + half]),
            np.tile(flat.displacements, (2, 1)),
            np.hstack([flat.cells, flat.cells + len(flat.points)]),
            np.tile(flat.stress, 2),
        )

    def _nodal_stress(self, strain: Floats) -> Floats:
        xx, yy, xy = super()._nodal_stress(strain).T
        return np.column_stack([xx, yy, self._restraint * (xx + yy), xy, 0 * xy, 0 * xy])

    def _new_recovery(self) -> StressRecovery:
        if self.kind not in ("triangle", "triangle6", "quad"):
            return super()._new_recovery()
        nodes, cells = self._numbering
        return PatchRecovery(self.kind, cells, self.mirrored, self._points[nodes])


class AssumedStressBlock(PlaneBlock):
    """Pian and Sumihara's quadrilateral (1984).

    Its stress is made of five modes, which leave out the false shear of bending: three uniform
    stresses, and bending along each of its axes. So its D couples the quadrature points.
    """

    def __init__(
        self,
        material: Material,
        width: float,
        restraint: float,
        points: Floats,
        kind: str,
        cells: Ints,
    ) -> None:
        super().__init__(material, width, restraint, points, kind, cells)
        continuum, nu = self._continuum, material.poissons_ratio
        axes = continuum.reference_gradient(self._places).mean(axis=3)
        x, y = np.moveaxis(axes / np.linalg.norm(axes, axis=1, keepdims=True), 1, 0)
        across = continuum.rule.points[:, ::-1] - 0.5
        modes = np.empty((len(cells), 3, continuum.points, 5))
        modes[..., :3] = np.eye(3)[:, None]
        modes[..., 3:] = np.stack([x * x, y * y, x * y], axis=1)[:, :, None] * across
        weighted = (modes * continuum.volumes[:, None, :, None]).reshape(len(cells), -1, 5)

        compliance = np.array([[1, -nu, 0], [-nu, 1, 0], [0, 0, 2 + 2 * nu]], dtype=float)
        compliance[:2, :2] -= nu * restraint
        compliance = np.kron(compliance / material.youngs_modulus, np.eye(continuum.points))
        flexibility = weighted.mT @ compliance @ modes.reshape(weighted.shape)
        self.elasticity = weighted @ np.linalg.solve(flexibility, weighted.mT)

    def stress(self, strain: Floats) -> Floats:
        """Return the generalized stresses of generalized strains."""
        return np.vecdot(self.elasticity, strain[:, None])

    def kinematics(self, pose: Pose, stress: Floats) -> Kinematics:
        """Return the strains at a pose, with their derivatives."""
        kinematics = _AssumedStress(self._continuum, pose.displacements[self.cells], stress)
        kinematics.elasticity = self.elasticity
        return kinematics


class _AssumedStress(ContinuumKinematics):
    elasticity: Floats

    def stiffness(self, material: bool) -> Floats:
        matrices = self.matrices(slice(None), material=False)
        if material:
            unit = np.broadcast_to(np.eye(matrices.shape[1]), matrices.shape)
            b_matrix = np.ascontiguousarray(self.strain_changes(unit))
            matrices += b_matrix.mT @ self.elasticity @ b_matrix
        return matrices
