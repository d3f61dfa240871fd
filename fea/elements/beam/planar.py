"""The planar corotational beam."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from fea.arrays import Floats, Ints
from fea.elements.base import Deformation, Solid
from fea.elements.beam import fibers, member
from fea.elements.beam.planar_chords import Chords, Stations
from fea.errors import ModelError
from fea.geometry.space import PLANE, Pose, Space, quarter_turn
from fea.materials import Material
from fea.sections import Section

# From the element's components (x₁, y₁, θ₁, x₂, y₂, θ₂) to its motions.
_MOTIONS = np.array([[-1.0, 0, 0, 1, 0, 0], [0, -1, 0, 0, 1, 0], *np.eye(6)[[2, 5]]])


@dataclass(frozen=True)
class Beam:
    """A two-node corotational beam in the x-y plane.

    With end rotations θ₁ and θ₂ measured from the chord, the arc is longer than the chord by the
    fraction (2θ₁² − θ₁θ₂ + 2θ₂²)/30. Counting this bowing in the axial strain makes the element
    converge at fourth order on slender, straight members (Crisfield, 1991, has the plain element).

    Parameters
    ----------
    material : Material
    section : Section
    shear : bool
        Whether to add Timoshenko's shear flexibility.
    """

    material: Material
    section: Section
    shear: bool = False

    def __post_init__(self) -> None:
        member.require_parts(self.material, self.section)

    @property
    def space(self) -> Space:
        """The x-y plane."""
        return PLANE

    def block(self, points: Floats, kind: str, cells: Ints) -> "BeamBlock":
        """Return beams on line cells."""
        return BeamBlock(self, points, kind, cells)


class BeamBlock:
    """Beams on line cells. `Chords` has their strains."""

    turns = True

    def __init__(self, beam: Beam, points: Floats, kind: str, cells: Ints) -> None:
        chord, self.length = member.chords(points, kind, cells)
        if chord[:, 2].any() and (np.abs(chord[:, 2]) > 1e-9 * self.length).any():
            raise ModelError("A planar beam must be parallel to the x-y plane.")
        self.cells, self.section, self.density = cells, beam.section, beam.material.density
        self.ends, self.chord = points.take(cells, axis=0), chord[:, :2]
        section, material = beam.section, beam.material
        shear_rigidity = material.shear_modulus * section.shear_factor * section.area
        self.constants = (
            material.youngs_modulus,
            beam.shear / shear_rigidity,
            section.area,
            section.second_moment,
            section.thickness,
        )

    @cached_property
    def chords(self) -> Chords:
        """The beams' mechanics."""
        return Chords.of(self.chord.T, np.array(self.constants)[:, None])

    @cached_property
    def stiffness(self) -> Floats:
        """The stiffness of each beam's three strains."""
        return self.chords.stiffness.T[..., None] * np.eye(3)

    def deform(self, pose: Pose, stress: Floats) -> Deformation:
        """Return the strains at a pose, and the geometric stiffness for the given stresses."""
        strain, gradient, hessian = self.chords.deform(self._motions(pose), stress.T)
        gradient, hessian = (part.transpose(2, 0, 1) @ _MOTIONS for part in (gradient, hessian))
        return Deformation(strain.T, gradient, _MOTIONS.T @ hessian)

    def mass(self, pose: Pose) -> Floats:
        """Return the mass matrices of straight beams along the current chords."""
        section, count = self.section, len(self.cells)
        local = np.zeros((count, 6, 6))
        local[:, ::3, ::3] = section.area * self.length[:, None, None] * member.BAR_MASS
        bending = np.array([1, 2, 4, 5])
        local[:, bending[:, None], bending] = member.bending_mass(
            self.length, self.chords.bending_share, section.area, section.second_moment
        )
        chord = self.chord + np.diff(pose.displacements[self.cells], axis=1)[:, 0]
        direction = chord / np.linalg.norm(chord, axis=1, keepdims=True)
        axes = np.tile(np.eye(6), (count, 1, 1))
        axes[:, :2, :2] = axes[:, 3:5, 3:5] = np.stack([direction, quarter_turn(direction)], 1)
        return self.density * axes.mT @ local @ axes

    def stations(self, pose: Pose, strain: Floats, at: Floats, *, linear: bool = False) -> Stations:
        """Return results at fractions of each element, from the equilibrium of its bent axis."""
        starts = self.ends[:, 0, :2] + pose.displacements[self.cells[:, 0]]
        return self.chords.stations(starts, self._motions(pose)[:2], strain.T, at, linear=linear)

    def peak_stress(
        self, pose: Pose, strain: Floats, *, linear: bool = False
    ) -> tuple[float, Floats]:
        """Return the largest outer-fiber stress, and its undeformed place."""
        stations = self.stations(pose, strain, member.PEAK_SAMPLES, linear=linear)
        return member.peak(stations.stress, self.ends)

    def solid(self, pose: Pose, strain: Floats, *, linear: bool = False) -> Solid:
        """Return the beams at their true section."""
        rest = Pose(np.zeros_like(pose.displacements), np.zeros_like(pose.rotations))
        before = self.stations(rest, np.zeros_like(strain), member.SOLID_SAMPLES)
        after = self.stations(pose, strain, member.SOLID_SAMPLES, linear=linear)
        grid = fibers.grid(self.section, 2)
        stress = after.axial_force[..., None, None] / self.section.area
        stress = stress - after.moment[..., None, None] * grid.y / self.section.second_moment
        return member.sweep(self._corners(before, grid), self._corners(after, grid), np.abs(stress))

    def _motions(self, pose: Pose) -> Floats:
        first, second = pose.displacements.take(self.cells.T, axis=0)
        return np.concatenate([(second - first).T, pose.rotations.take(self.cells.T)])

    def _corners(self, stations: Stations, grid: fibers.Fibers) -> Floats:
        normal = np.stack([-np.sin(stations.angle), np.cos(stations.angle)], axis=-1)
        corners = np.empty((*stations.angle.shape, *grid.y.shape, 3))
        corners[..., :2] = stations.points[:, :, None, None]
        corners[..., :2] += grid.y[..., None] * normal[:, :, None, None]
        corners[..., 2] = self.ends[:, 0, 2, None, None, None] + grid.z
        return corners
