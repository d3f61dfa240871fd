"""The shell as the user and the solver see it."""

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fea.arrays import Floats, Ints
from fea.elements.base import Block, Deformation, Solid
from fea.elements.shell.corotation import CorotatedCells, Corotation
from fea.elements.shell.facet import Facet, inertia
from fea.elements.shell.geometry import CellGeometry
from fea.elements.shell.recovery import Recovery, von_mises
from fea.errors import require_positive
from fea.geometry.space import SPACE, Pose, Space
from fea.materials import Material

_FACES = np.array([-1.0, 1.0])
_LAYERS = np.array([-1.0, 0.0, 1.0])


@dataclass(frozen=True)
class Shell:
    """A corotational shell on quads and triangles, with six components a node.

    It has transverse shear and does not lock. Rotations may be of any size, and strains must be
    small. Errors fall with the square of the cell size. Quads are exact in pure bending in their
    plane if they are parallelograms; triangles are stiff in it until the mesh is fine.

    Parameters
    ----------
    material : Material
    thickness : float
        The cells are the middle surface.

    Examples
    --------
    >>> import fea, meshes
    >>> model = fea.Model(meshes.cantilever(10, 32, width=1, width_divisions=1))
    >>> model.add_elements("leaf", fea.Shell(fea.Material(1.2e6, 0), thickness=0.1))
    >>> model.fix("fixed")
    >>> model.load("moving", y=4)
    >>> fea.solve(model).displacement("moving")[-1, :2].round(2).tolist()
    [-3.29, 6.7]
    """

    material: Material
    thickness: float

    def __post_init__(self) -> None:
        require_positive(thickness=self.thickness)

    @property
    def space(self) -> Space:
        """Three dimensions."""
        return SPACE

    def block(self, points: Floats, kind: str, cells: Ints) -> "ShellBlock":
        """Return shells on quad or triangle cells."""
        return ShellBlock(self, points, kind, cells)


class ShellBlock:
    """Shells on cells of one kind. `fea.elements.shell.facet` lists their strains."""

    turns = True

    def __init__(self, shell: Shell, points: Floats, kind: str, cells: Ints) -> None:
        self.cells, self.shell = cells, shell
        self._geometry = CellGeometry(points, kind, cells)
        self._corotation = Corotation(self._geometry)
        self._on_boundary = self._geometry.on_boundary

    @cached_property
    def _facet(self) -> Facet:
        return Facet(self._geometry, self.shell.material, self.shell.thickness, self._on_boundary)

    @property
    def stiffness(self) -> Floats:
        """The stiffness of each cell's strains."""
        return self._facet.stiffness

    def mirrored(self, held_rotations: Floats) -> "ShellBlock":
        """Return these shells, with the edges on a plane of symmetry taken as inner edges."""
        edges = self._geometry.mirror_edges(held_rotations)
        if not edges.any():
            return self
        block = copy(self)
        vars(block).pop("_facet", None)
        block._on_boundary = self._on_boundary & ~edges
        return block

    def deform(self, pose: Pose, stress: Floats) -> Deformation:
        """Return the strains at a pose, and the geometric stiffness for the given stresses."""
        facet, count = self._facet, len(self.cells)
        corotated = CorotatedCells(self._corotation, pose, facet.membrane.rows)
        strain, gradient = corotated.strains, corotated.b_matrix
        bent, bending_matrix = strain[:, facet.bending, None], gradient[:, facet.bending]
        size, shape = bent.shape[1], bent + facet.rest[..., None]

        by_bending = (facet.bowing.reshape(count, -1, size) @ shape).reshape(count, -1, size)
        tension = stress[:, None, facet.stretching] @ facet.bowing.reshape(count, -1, size * size)
        tension = tension.reshape(count, size, size)
        conjugate = stress.copy()
        conjugate[:, facet.bending] += (tension @ shape)[..., 0]
        hessian = corotated.hessian(conjugate, facet.bending, tension)

        # ½ shape·Q shape less ½ rest·Q rest, without cancellation.
        strain[:, facet.stretching] += ((by_bending + facet.rest_bowing) @ bent)[..., 0] / 2
        gradient[:, facet.stretching] += by_bending @ bending_matrix
        return Deformation(strain, gradient, hessian)

    def mass(self, pose: Pose) -> Floats:
        """Return the mass matrices at a pose. Turning about the normal has no inertia."""
        local = self.shell.material.density * inertia(self._geometry, self.shell.thickness)
        axes = np.moveaxis(self._corotation.follow(pose)[0], -1, 0)
        half = (local.reshape(len(axes), -1, 3) @ axes).reshape(local.shape)
        return (half.mT.reshape(len(axes), -1, 3) @ axes).reshape(local.shape)

    def node_stress(self, pose: Pose, strain: Floats) -> Floats:
        """Return the stress at the corners, on the bottom and the top face, in the fixed axes."""
        local = self._stresses(strain, _FACES)[..., [[0, 2], [2, 1]]]
        # The cell's plane, tipped onto the smooth surface at each node and turned with the node.
        axes, normals = self._geometry.axes[:, None], self._recovery.normals[:, :, None]
        tips = axes @ normals.mT
        axes = axes[:, :, :2] - tips[:, :, :2] * (normals + axes[:, :, 2:]) / (1 + tips[:, :, 2:])
        axes = (axes @ pose.rotations[self.cells].mT)[:, :, None]
        return axes.mT @ local @ axes

    def peak_stress(
        self, pose: Pose, strain: Floats, *, linear: bool = False
    ) -> tuple[float, Floats]:
        """Return the largest von Mises stress on either face, and its undeformed place."""
        stress = von_mises(self._stresses(strain, _FACES))
        cell, corner, face = np.unravel_index(stress.argmax(), stress.shape)
        geometry, height = self._geometry, _FACES[face] * self.shell.thickness / 2
        node = geometry.centers[cell] + geometry.offsets[cell, corner]
        return float(stress.max()), node + height * self._recovery.normals[cell, corner]

    def solid(self, pose: Pose, strain: Floats, *, linear: bool = False) -> Solid:
        """Return two layers of hexahedra. Those of a triangle have a corner twice."""
        geometry, normals = self._geometry, self._recovery.normals
        heights = _LAYERS[:, None] * self.shell.thickness / 2
        nodes = geometry.centers[:, None] + geometry.offsets
        swing = np.vecdot(pose.rotations[self.cells], normals[:, :, None]) - normals
        points = nodes[:, :, None] + heights * normals[:, :, None]
        moved = pose.displacements[self.cells][:, :, None] + heights * swing[:, :, None]
        stress = von_mises(self._stresses(strain, _LAYERS))
        numbers = np.arange(stress.size).reshape(stress.shape)[:, [0, 1, 2, -1]].mT
        cells = np.concatenate([numbers[:, :-1], numbers[:, 1:]], axis=2).reshape(-1, 8)
        return Solid(points.reshape(-1, 3), moved.reshape(-1, 3), cells, stress.ravel())

    @cached_property
    def _recovery(self) -> Recovery:
        return Recovery(self._geometry)

    def _stresses(self, strain: Floats, heights: Floats) -> Floats:
        """Return (xx, yy, xy) in the cells' axes at fractions of the half thickness."""
        corners = self._recovery.at_corners(*self._facet.resultants(strain)) / self.shell.thickness
        bending = 6 * corners[:, :, None, 3:] / self.shell.thickness
        return corners[:, :, None, :3] + heights[:, None] * bending


def with_mirror_edges(
    blocks: Sequence[Block], held_rotations: Callable[[], Floats]
) -> tuple[Block, ...]:
    """Return a structure's blocks, so that half of a symmetric shell behaves as the whole does.

    Shells are laid before the supports are known. ``held_rotations`` is called only if there are
    any.
    """
    if not any(isinstance(block, ShellBlock) for block in blocks):
        return tuple(blocks)
    held = held_rotations()
    return tuple(one.mirrored(held) if isinstance(one, ShellBlock) else one for one in blocks)
