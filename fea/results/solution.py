"""The results of a static analysis."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from fea.arrays import Floats
from fea.elements.base import HasStressTensor, Solid
from fea.elements.beam.planar import BeamBlock
from fea.equations.redundancy import Redundancy
from fea.equations.system import System
from fea.errors import ModelError
from fea.geometry.rotations import log
from fea.geometry.space import Pose
from fea.modeling.places import Where, describe, nodes_at, shares_at
from fea.modeling.structure import Structure
from fea.results.shapes import solid_of
from fea.solvers.equilibrium import CriticalPoint, Equilibrium

Face = Literal["bottom", "middle", "top"]
_FACES = {"bottom": 0.0, "middle": 0.5, "top": 1.0}


@dataclass(frozen=True)
class MemberResults:
    """Results along a planar beam at one step, each with one value per station.

    Attributes
    ----------
    distance : ndarray
        From the member's start, along its undeformed axis. Where elements meet it comes twice.
    points : ndarray, shape (n, 2)
        The deformed axis.
    axial_force, shear_force, moment : ndarray
        What the part ahead exerts on the part behind: tension, force to the left of the axis, and
        counter-clockwise moment.
    stress : ndarray
        The larger outer-fiber stress, |N|/A + |M| c/I.
    """

    distance: Floats
    points: Floats
    axial_force: Floats
    shear_force: Floats
    moment: Floats
    stress: Floats


class Solution:
    """The converged steps of an analysis. Arrays have one row per step.

    Attributes
    ----------
    load_factors : ndarray
    unstable_modes : ndarray
        The number of negative eigenvalues of the tangent; zero where the state is stable.
    critical_points : tuple of CriticalPoint
    iterations : int
        All of Newton's iterations, those of rejected steps too.
    """

    _linear = False  # whether stresses are in proportion to the strains

    def __init__(
        self,
        system: System,
        points: Sequence[Equilibrium],
        critical_points: Sequence[CriticalPoint],
        iterations: int,
    ) -> None:
        self._system, self._points = system, tuple(points)
        self._structure, self._dimension = system.structure, system.dofs.dimension
        self.load_factors = np.array([point.state.load_factor for point in points])
        self.unstable_modes = np.array([point.unstable_modes for point in points], dtype=int)
        self.critical_points = tuple(critical_points)
        self.iterations = iterations

    def __len__(self) -> int:
        return len(self.load_factors)

    @property
    def structure(self) -> Structure:
        """The model as it was solved: its blocks of elements, bodies, pins, supports and loads."""
        return self._structure

    def displacement(self, where: Where) -> Floats:
        """Return a place's displacement, shape (steps, 2 or 3); for several nodes, their mean."""
        nodes, shares = self._shares(where)
        rows = [shares @ self._displacements(step)[nodes] for step in range(len(self))]
        return np.reshape(rows, (len(self), self._dimension))

    def rotation(self, where: Where) -> Floats:
        """Return a place's rotation; for several nodes, their mean.

        In the plane it is an angle, shape (steps,). In space it is a rotation vector, shape
        (steps, 3), which goes on growing past a half turn.
        """
        nodes, shares = self._shares(where)
        self._system.dofs.require_turning(nodes, "is asked for its rotation")
        nodal = self._system.dofs.nodal
        spins = np.array([nodal(p.state.values)[nodes, self._dimension :] for p in self._points])
        return self._turning([shares @ row for row in self._rotation_vectors(nodes, spins)])

    def reaction_force(self, where: Where) -> Floats:
        """Return the force that supports and drives exert at a place, shape (steps, 2 or 3)."""
        nodes = nodes_at(self._structure.mesh, where)
        self._redundancy.require_determinate(nodes, np.zeros(1), slice(self._dimension))
        rows = [point.reactions[nodes, : self._dimension].sum(axis=0) for point in self._points]
        return np.reshape(rows, (len(self), self._dimension))

    def reaction_moment(self, where: Where) -> Floats:
        """Return their moment about the place's current center, shape (steps,) or (steps, 3)."""
        nodes, shares = self._shares(where)
        center = shares @ self._structure.points[nodes]
        self._redundancy.require_determinate(nodes, center, slice(self._dimension, None))
        rows = []
        for step, point in enumerate(self._points):
            places = self._structure.points[nodes] + self._deformed(step)[0].displacements[nodes]
            levers = self._structure.space.levers(places - shares @ places)
            forces, couples = np.split(point.reactions[nodes], [self._dimension], axis=1)
            rows.append(couples.sum(axis=0) + np.einsum("nd,nds->s", forces, levers))
        return self._turning(rows)

    @cached_property
    def strain_energy(self) -> Floats:
        """The elastic energy of the whole structure."""
        energy = np.zeros(len(self))
        for step in range(len(self)):
            strains = self._strains(step)
            energy[step] = sum(map(np.vdot, strains, self._system.stresses(strains))) / 2
        return energy

    @property
    def max_stress(self) -> Floats:
        """The largest von Mises stress anywhere. In a planar beam it is the outer fiber's."""
        return np.array([stress for stress, _ in self._peaks])

    @property
    def max_stress_point(self) -> Floats:
        """Where `max_stress` is, in undeformed coordinates, shape (steps, 3)."""
        return np.reshape([point for _, point in self._peaks], (len(self), 3))

    def along(self, member: str, step: int = -1, samples: int = 5) -> MemberResults:
        """Return the forces and the stress along a group of planar beams.

        Parameters
        ----------
        member : str
            The group. Its cells are taken in the mesh's order.
        step : int
        samples : int
            Stations on each element, its ends included.

        Returns
        -------
        MemberResults
        """
        at, found = np.linspace(0, 1, max(samples, 2)), {}
        pose, strains = self._deformed(step)
        for block, strain in zip(self._structure.blocks, strains, strict=True):
            if isinstance(block, BeamBlock):
                stations = block.stations(pose, strain, at, linear=self._linear)
                for row, cell in enumerate(map(tuple, block.cells)):
                    found[cell] = (block.length[row], *(values[row] for values in stations))
        cells = [tuple(cell) for cell in self._structure.mesh.cells(member).get("line", [])]
        if not cells or not all(cell in found for cell in cells):
            raise ModelError(f"{member!r} is not a group of planar beams.")
        length, points, _, *results = map(np.array, zip(*map(found.get, cells), strict=True))
        distance = (np.cumsum(length) - length)[:, None] + length[:, None] * at
        return MemberResults(distance.ravel(), points.reshape(-1, 2), *map(np.ravel, results))

    def stress(self, where: Where, step: int = -1, *, face: Face | None = None) -> Floats:
        """Return the stress tensor at each node of a place, in the fixed axes.

        It is the mean over the plane elements, solids or shells that meet at the node.

        Parameters
        ----------
        where : place
        step : int
        face : {"bottom", "middle", "top"}, optional
            Which surface of a shell. Its cells' right-handed normal points to the top. Where
            the cells at a node run opposite ways, that of the first counts.

        Returns
        -------
        ndarray, shape (nodes, 3, 3)
            In the order of the nodes' numbers.
        """
        mesh, (pose, strains) = self._structure.mesh, self._deformed(step)
        nodes = nodes_at(mesh, where)
        row = np.full(len(self._structure.points), -1)
        row[nodes] = np.arange(len(nodes))
        total, count = np.zeros((len(nodes), 3, 3)), np.zeros(len(nodes))
        normals = np.zeros((len(nodes), 3))
        for block, strain in zip(self._structure.blocks, strains, strict=True):
            if isinstance(block, HasStressTensor) and (asked := row[block.cells] >= 0).any():
                faces = block.node_stress(pose, strain)[asked]
                if face not in _FACES and (face is not None or faces.shape[1] > 1):
                    raise ModelError(f"Say which face: 'bottom', 'middle' or 'top', not {face!r}.")
                at, corners = row[block.cells[asked]], mesh.points[block.cells[asked.nonzero()[0]]]
                # A shell's top at a node is that of the first cell there, which is written last.
                own = np.cross(corners[:, 2] - corners[:, 0], corners[:, -1] - corners[:, 1])
                new = np.flatnonzero(count[at] == 0)[::-1]
                normals[at[new]] = own[new]
                height = _FACES[face or "middle"]
                top = np.where(_opposed(own, normals[at]), 1 - height, height)[:, None, None]
                np.add.at(total, at, (1 - top) * faces[:, 0] + top * faces[:, -1])
                np.add.at(count, at, 1)
        if not count.all():
            raise ModelError(
                f"{describe(mesh, nodes[count.argmin()])} is on no plane element and no shell or "
                "solid, so it has no stress tensor. For beams, use along, max_stress or solid."
            )
        return total / count[:, None, None]

    def solid(self, step: int = -1) -> Solid:
        """Return the deformed structure at its true section, with its stress."""
        return solid_of(self._system, *self._deformed(step))

    @cached_property
    def _redundancy(self) -> Redundancy:
        return Redundancy(self._system.dofs)

    @cached_property
    def _poses(self) -> list[Pose]:
        return [self._system.pose(point.state)[0] for point in self._points]

    @cached_property
    def _peaks(self) -> list[tuple[float, Floats]]:
        peaks = []
        for step in range(len(self)):
            pose, strains = self._deformed(step)
            pairs = zip(self._structure.blocks, strains, strict=True)
            found = [
                block.peak_stress(pose, strain, linear=self._linear) for block, strain in pairs
            ]
            peaks.append(max(found, key=lambda peak: peak[0]))
        return peaks

    def _displacements(self, step: int) -> Floats:
        return self._poses[step].displacements

    def _rotation_vectors(self, nodes: np.ndarray, spins: Floats) -> Floats:
        """Return rotations from the sums of their spins, which in space only count the turns."""
        if self._dimension == 2:
            return spins
        vectors, drift = np.empty_like(spins), 0.0
        for step, pose in enumerate(self._poses):
            vectors[step] = log(pose.rotations[nodes], near=spins[step] + drift)
            drift = vectors[step] - spins[step]
        return vectors

    def _deformed(self, step: int) -> tuple[Pose, list[Floats]]:
        """Return the pose and the strains from which the elements take their stress."""
        return self._poses[self._checked(step)], self._strains(step)

    def _checked(self, step: int) -> int:
        if not isinstance(step, int | np.integer) or not -len(self) <= step < len(self):
            raise ModelError(f"There is no step {step!r}: the solution has {len(self)}.")
        return step

    def _strains(self, step: int) -> list[Floats]:
        return self._system.strains(self._points[step].state.values)

    def _shares(self, where: Where) -> tuple[np.ndarray, Floats]:
        nodes, shares = shares_at(self._structure.mesh, where)
        self._system.dofs.require_used(nodes, "asked for")
        return nodes, shares

    def _turning(self, rows: list[Floats]) -> Floats:
        return np.reshape(rows, (len(self),) if self._dimension == 2 else (len(self), 3))


def _opposed(first: Floats, second: Floats) -> np.ndarray:
    """Say where normals are more than 120° apart, which is taken for the other side and no fold."""
    sizes = np.linalg.norm(first, axis=1) * np.linalg.norm(second, axis=1)
    return np.vecdot(first, second) < -sizes / 2
