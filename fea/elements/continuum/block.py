"""Plane or solid elements on cells of one kind: large rotations, small strains.

The stress that is reported is the second Piola–Kirchhoff stress, turned with the material. It
differs from Cauchy's by a fraction of the order of the strain.
"""

from collections.abc import Callable
from functools import cached_property
from typing import Protocol

import numpy as np

from fea.arrays import Floats, Ints
from fea.elements.base import Kinematics, Solid
from fea.elements.continuum.drawing import Subdivision
from fea.elements.continuum.kinematics import COMPONENTS, Continuum, ContinuumKinematics
from fea.elements.continuum.projection import Projection
from fea.errors import ModelError
from fea.geometry.cells import quadrature
from fea.geometry.space import Pose
from fea.materials import Material
from meshes.cells import KINDS, determinant, jacobian_ratios


class StressRecovery(Protocol):
    """A way from values at the quadrature points to a continuous field."""

    def nodal(self, values: Floats) -> Floats:
        """Return values (nodes, k) from values (cells, quadrature points, k)."""

    def peak(self, nodal: Floats, measure: Callable[[Floats], Floats]) -> tuple[float, Floats]:
        """Return the largest measure of a nodal field, and its place."""


class ContinuumBlock:
    """Solid elements, and all that plane elements have in common with them.

    Parameters
    ----------
    material : Material
    points, kind, cells
        As for `Element.block`. Cells may run either way round.
    lame : float
        λ, which in plane stress is less than the material's.
    width : float
        What a plane cell's area is multiplied by.
    """

    turns = False

    def __init__(
        self,
        material: Material,
        points: Floats,
        kind: str,
        cells: Ints,
        lame: float,
        width: float = 1.0,
    ) -> None:
        if not KINDS[kind].complete:
            raise ModelError(
                f"{kind} cells lack the nodes in their faces. Add those with "
                "meshes.with_degree(mesh, 2)."
            )
        self.cells, self.kind, self.dimension = cells, kind, KINDS[kind].dimension
        self._points, self._density = points, material.density * width
        self._places = (points[cells] - points[cells[:, :1]])[..., : self.dimension]
        self._continuum = Continuum(self._places, kind, lame, material.shear_modulus, width)
        self.mirrored = self._continuum.determinants.sum(axis=1) < 0
        self._require_unfolded()
        self.strain_count = (COMPONENTS[self.dimension].max() + 1) * self._continuum.points

    def stress(self, strain: Floats) -> Floats:
        """Return the generalized stresses of generalized strains."""
        return self._continuum.stress(strain)

    def kinematics(self, pose: Pose, stress: Floats) -> Kinematics:
        """Return the strains at a pose, with their derivatives."""
        return ContinuumKinematics(self._continuum, pose.displacements[self.cells], stress)

    def mass(self, pose: Pose) -> Floats:
        """Return the consistent mass matrices, which are the same at every pose."""
        rule = quadrature(self.kind, 2 * KINDS[self.kind].degree + 2)
        jacobian = self._places.transpose(2, 0, 1)[:, None] @ rule.derivatives.transpose(1, 2, 0)
        masses = self._density * rule.weights * np.abs(determinant(jacobian))
        count, nodes = self.cells.shape
        matrices = np.zeros((count, *[nodes, self.dimension] * 2))
        scalar = rule.values.T * masses[:, None] @ rule.values
        for axis in range(self.dimension):
            matrices[:, :, axis, :, axis] = scalar
        return matrices.reshape(count, nodes * self.dimension, -1)

    def node_stress(self, pose: Pose, strain: Floats) -> Floats:
        """Return the recovered stress in the fixed axes, shape (m, nodes per element, 1, 3, 3)."""
        tensors, dimension = self._nodal_stress(strain)[:, COMPONENTS[3]], self.dimension
        if pose.displacements.any():
            gradient = self._continuum.gradient(pose.displacements[self.cells])
            nodal = self._recovery.nodal(gradient.reshape(len(gradient), dimension**2, -1).mT)
            left, _, right = np.linalg.svd(np.eye(dimension) + nodal.reshape(-1, *[dimension] * 2))
            rotations = np.tile(np.eye(3), (len(nodal), 1, 1))
            rotations[:, :dimension, :dimension] = left @ right
            tensors = rotations @ tensors @ rotations.mT
        return tensors[self._numbering[1], None]

    def peak_stress(
        self, pose: Pose, strain: Floats, *, linear: bool = False
    ) -> tuple[float, Floats]:
        """Return the largest von Mises stress, and its undeformed place."""
        if not strain.any():
            return 0.0, self._points[self.cells[0, 0]]
        return self._recovery.peak(self._nodal_stress(strain), von_mises)

    def solid(self, pose: Pose, strain: Floats, *, linear: bool = False) -> Solid:
        """Return the elements cut into straight pieces."""
        nodes, subdivision = self._numbering[0], self._subdivision
        moved = np.pad(pose.displacements[nodes], ((0, 0), (0, 3 - self.dimension)))
        return Solid(
            subdivision.interpolated(self._points[nodes]),
            subdivision.interpolated(moved),
            subdivision.pieces,
            von_mises(subdivision.interpolated(self._nodal_stress(strain))),
        )

    def _nodal_stress(self, strain: Floats) -> Floats:
        """Return the stress at the block's nodes, as (xx, yy, zz, xy, yz, xz)."""
        weighted = self.stress(strain).reshape(len(strain), -1, self._continuum.points)
        return self._recovery.nodal((weighted / self._continuum.volumes[:, None]).mT)

    def _require_unfolded(self) -> None:
        signed = np.where(self.mirrored, -1, 1)[:, None] * self._continuum.determinants
        # A node may have no volume: a straight angle, or the tip of a quarter-point cell.
        bad = jacobian_ratios(self._points, self.kind, self.cells) < -1e-6
        bad |= (signed <= 1e-10 * signed.mean(axis=1, keepdims=True)).any(axis=1)
        if bad.any():
            corners = self.cells[bad.argmax(), : KINDS[self.kind].corners]
            place = ", ".join(f"{x:.4g}" for x in self._points[corners].mean(0)[: self.dimension])
            others = f" So are {bad.sum() - 1} more." if bad.sum() > 1 else ""
            raise ModelError(
                f"The cell with the corners {corners.tolist()}, near ({place}), is flat, concave "
                f"or folded.{others} Check the order of its nodes, or refine the mesh there."
            )

    @cached_property
    def _numbering(self) -> tuple[Ints, Ints]:
        """The block's nodes, and its cells in terms of them."""
        nodes, numbers = np.unique(self.cells, return_inverse=True)
        return nodes, numbers.reshape(self.cells.shape)

    @cached_property
    def _recovery(self) -> StressRecovery:
        return self._new_recovery()

    def _new_recovery(self) -> StressRecovery:
        (nodes, cells), volumes = self._numbering, self._continuum.volumes.sum(axis=1)
        return Projection(self.kind, cells, self._points[nodes], volumes)

    @cached_property
    def _subdivision(self) -> Subdivision:
        return Subdivision(self.kind, self._numbering[1], self.mirrored)


def von_mises(stress: Floats) -> Floats:
    """Return the von Mises stress of components (xx, yy, zz, xy, yz, xz) along the last axis."""
    xx, yy, zz, xy, yz, xz = np.moveaxis(stress, -1, 0)
    normal = (xx - yy) ** 2 + (yy - zz) ** 2 + (zz - xx) ** 2
    return np.sqrt(normal / 2 + 3 * (xy**2 + yz**2 + xz**2))
