"""The spatial corotational beam."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from fea.arrays import Floats, Ints
from fea.elements.base import Block, Deformation, Solid
from fea.elements.beam import fibers, member, rod
from fea.elements.beam.joints import Joints, aligned, find_joints
from fea.elements.beam.rod import BENDS, HELIX, STRAINS, STRETCH, TWIST, TWIST_WAVE, WAVES
from fea.elements.beam.warping import HELD_ENDS, Warping
from fea.errors import ModelError
from fea.geometry.rotations import exp
from fea.geometry.space import SPACE, Pose, Space
from fea.materials import Material
from fea.sections import Section

# Where the previous element's components stand among an element's: its first node comes third.
_PREVIOUS = np.r_[12:18, 0:6]


@dataclass(frozen=True)
class SpatialBeam:
    """A two-node corotational beam in space. In the x-y plane it is `Beam`.

    Bending and torsion are coupled to second order within the element, so it converges at fourth
    order on slender, straight members, however much stiffer one direction is. Wagner's term is
    included: tension stiffens a twist, and so does a large twist.

    Parameters
    ----------
    material : Material
    section : Section
    shear : bool
        Whether to add Timoshenko's shear flexibility. A leaf needs it in its stiff direction.
    width_direction : (float, float, float)
        The section's width lies along the part of this vector that is square to the beam.
    warping : {"ignored", "free", "held", "held-at-start", "held-at-end"}
        ``"ignored"`` is Saint-Venant's torsion. The others are Vlasov's, and say at which ends of
        each member a clamp keeps the section flat. A member is a run of the group's cells up to an
        end, a junction or a corner of 30° or more. Vlasov's torsion converges at second order.
        ``"held"`` also holds the section at every rigid body and at every support that lets
        nothing turn, and leaves it free where another group's beam just goes straight on.
    """

    material: Material
    section: Section
    shear: bool = False
    width_direction: Sequence[float] = (0.0, 0.0, 1.0)
    warping: Literal["ignored", "free", "held", "held-at-start", "held-at-end"] = "ignored"

    def __post_init__(self) -> None:
        member.require_parts(self.material, self.section)
        for name in ("lateral_second_moment", "torsion_constant"):
            if getattr(self.section, name) is None:
                raise ModelError(f"A spatial beam needs the section's {name}.")
        given = np.asarray(self.width_direction)
        numbers = given.shape == (3,) and given.dtype.kind in "iuf"
        if not (numbers and np.isfinite(given).all() and given.any()):
            raise ModelError("width_direction must be three finite numbers, not all zero.")
        if self.warping not in ("ignored", *HELD_ENDS):
            choices = ", ".join(map(repr, ("ignored", *HELD_ENDS)))
            raise ModelError(f"warping must be one of {choices}, not {self.warping!r}.")
        unknown = self.section.shape == "general" and not self.section.warping_constant
        if self.warping != "ignored" and unknown:
            raise ModelError(f"warping={self.warping!r} needs the section's warping_constant.")

    @property
    def space(self) -> Space:
        """Three dimensions."""
        return SPACE

    def block(self, points: Floats, kind: str, cells: Ints) -> "SpatialBeamBlock":
        """Return beams on line cells."""
        return SpatialBeamBlock(self, points, kind, cells, Joints())


class Stations(NamedTuple):
    """Results at places along each element, indexed (element, place)."""

    points: Floats
    frames: Floats
    force: Floats  # in the section's axes, as is the moment
    moment: Floats
    twist_rate: Floats
    bimoment: Floats
    winding: Floats  # the square of the twist rate, which stretches the outer fibers


class SpatialBeamBlock:
    """Beams with the strains of `fea.elements.beam.rod`.

    With warping there is one more, the jump of the twist rate from the previous element. Each cell
    then has that element's first node as its third.
    """

    turns = True

    def __init__(
        self, beam: SpatialBeam, points: Floats, kind: str, cells: Ints, joints: Joints
    ) -> None:
        chords, length = member.chords(points, kind, cells)
        if beam.warping in ("held", "free"):
            cells = aligned(cells, chords, joints.clamped)
            chords, length = member.chords(points, kind, cells)
        self.beam, self.points, self.chords = beam, points, chords
        self.material, self.section = material, section = beam.material, beam.section
        self.cells, self.ends = cells, points[cells]
        assert section.lateral_second_moment and section.torsion_constant
        self.second_moments = np.array([section.lateral_second_moment, section.second_moment])
        self.torsional_rigidity = material.shear_modulus * section.torsion_constant

        modulus = material.youngs_modulus
        rigidity = modulus * self.second_moments[:, None]
        shear_rigidity = material.shear_modulus * section.shear_factor * section.area
        share = 1 / (1 + 12 * rigidity / (shear_rigidity * length**2) * beam.shear)
        diagonal = np.empty((STRAINS, len(cells)))
        diagonal[STRETCH] = modulus * section.area
        diagonal[TWIST] = self.torsional_rigidity
        diagonal[TWIST_WAVE] = 12 * self.torsional_rigidity
        diagonal[BENDS], diagonal[WAVES] = rigidity, 12 * rigidity * share
        diagonal[HELIX] = modulus * section.wagner_constant / length**2
        diagonal[rod.HELIX_WAVE] = 18 * diagonal[HELIX]  # the terms in ω_x² of ∫τ⁴
        diagonal /= length

        self.warping = None
        if beam.warping != "ignored" and section.warping_constant:
            decay = np.sqrt(self.torsional_rigidity / (modulus * section.warping_constant))
            self.warping = warping = Warping(cells, chords, decay, beam.warping, joints)
            self.cells = np.column_stack([cells, cells[warping.previous, 0]])
            diagonal = np.vstack([diagonal, self.torsional_rigidity * warping.jump_stiffness])
            diagonal[TWIST] = self.torsional_rigidity * warping.twist_stiffness
            diagonal[TWIST_WAVE] = self.torsional_rigidity * warping.wave_stiffness
        self.stiffness = diagonal.T[..., None] * np.eye(len(diagonal))

        axes = _axes(beam, cells, chords / length[:, None])
        gyration = self.second_moments.sum() / section.area
        self.rods = rod.Rods(cells, length, axes, share, gyration, diagonal)

    def deform(self, pose: Pose, stress: Floats) -> Deformation:
        """Return the strains at a pose, and the geometric stiffness for the given stresses."""
        jets, jacobian, *_ = rod.shape(self.rods, pose)
        strain, gradient = jets.value.T, jets.gradient.swapaxes(0, 1) @ jacobian
        hessian = np.einsum("ms,smij->mij", stress[:, :STRAINS], jets.hessian)
        geometric = jacobian.mT @ hessian @ jacobian
        if self.warping is None:
            return Deformation(strain, gradient, geometric)

        twist_hessian = jacobian.mT @ jets.hessian[TWIST] @ jacobian
        strain = np.pad(strain, ((0, 0), (0, 1)))
        gradient = np.pad(gradient, ((0, 0), (0, 1), (0, 6)))
        geometric = np.pad(geometric, ((0, 0), (0, 6), (0, 6)))
        sides = (np.arange(len(strain)), np.arange(12)), (self.warping.previous, _PREVIOUS)
        for weight, (element, columns) in zip(self.warping.jump.T, sides, strict=True):
            strain[:, -1] += weight * strain[element, TWIST]
            gradient[:, -1, columns] += weight[:, None] * gradient[element, TWIST, :12]
            torque = (weight * stress[:, -1])[:, None, None]
            geometric[:, columns[:, None], columns] += torque * twist_hessian[element]
        return Deformation(strain, gradient, geometric)

    def mass(self, pose: Pose) -> Floats:
        """Return the mass matrices of straight beams along the current chords."""
        rods, area, size = self.rods, self.section.area, 6 * self.cells.shape[1]
        local = np.zeros((len(rods.length), size, size))
        bar = rods.length[:, None, None] * member.BAR_MASS
        local[:, 0:12:6, 0:12:6], local[:, 3:12:6, 3:12:6] = area * bar, area * rods.gyration * bar
        # Bending about y, then about z: the components (v₁, θ₁, v₂, θ₂), and their signs.
        planes = np.array([[(2, 4, 8, 10), (1, -1, 1, -1)], [(1, 5, 7, 11), (1, 1, 1, 1)]])
        for (components, signs), share, second_moment in zip(
            planes, rods.bending_share, self.second_moments, strict=True
        ):
            plane = member.bending_mass(rods.length, share, area, second_moment)
            local[:, components[:, None], components] = plane * np.outer(signs, signs)
        shape = rod.shape(rods, pose)
        axes = np.kron(np.eye(size // 3), shape.middle @ exp(-shape.tilt))
        return self.material.density * axes @ local @ axes.mT

    def stations(self, pose: Pose, strain: Floats, at: Floats, *, linear: bool = False) -> Stations:
        """Return results at fractions of each element, from the equilibrium of its bent axis."""
        rods, shape = self.rods, rod.shape(self.rods, pose)
        points, frames = self._axis(pose, shape, at)
        stress = np.vecdot(self.stiffness, strain[:, None])
        if self.warping is not None:
            own, before = self.warping.jump.T * stress[:, -1]
            stress[:, TWIST] += own + np.bincount(self.warping.previous, before, len(own))
        local = np.einsum("ms,smi->mi", stress[:, :STRAINS], shape.strain.gradient)
        force, couple = np.split((local[:, None] @ shape.jacobian)[..., 6:], 2, axis=-1)
        moment = couple + np.cross(points[:, -1:] - points, force)
        force, moment = ((vector[..., None, :] @ frames)[..., 0, :] for vector in (force, moment))

        # Tension in the twisted fibers carries part of the torque (Wagner); shear has the rest.
        helical = stress[:, STRETCH] * rods.gyration / rods.length + stress[:, HELIX]
        helical = helical[:, None] + stress[:, rod.HELIX_WAVE, None] * (at - 0.5)
        torque = moment[..., 0] - (0 if linear else helical * strain[:, TWIST, None])
        bimoment = np.zeros_like(torque)
        if self.warping is not None:
            torque, bimoment = self.warping.split(torque, at)
        twist_rate = torque / self.torsional_rigidity
        winding = np.zeros_like(torque) if linear else twist_rate**2
        return Stations(points, frames, force, moment, twist_rate, bimoment, winding)

    def peak_stress(
        self, pose: Pose, strain: Floats, *, linear: bool = False
    ) -> tuple[float, Floats]:
        """Return the largest von Mises stress, and its undeformed place on the axis."""
        stations = self.stations(pose, strain, member.PEAK_SAMPLES, linear=linear)
        return member.peak(self._stress(stations, fibers.outline(self.section)).max(-1), self.ends)

    def solid(self, pose: Pose, strain: Floats, *, linear: bool = False) -> Solid:
        """Return the beams at their true section. Sections are drawn flat."""
        at, grid = member.SOLID_SAMPLES, fibers.grid(self.section, 5)
        after = self.stations(pose, strain, at, linear=linear)
        offsets = np.stack([np.zeros_like(grid.y), grid.y, grid.z], axis=-1)
        axis = np.stack([1 - at, at], axis=1) @ self.ends
        rest = axis[:, :, None, None] + offsets @ self.rods.axes.mT[:, None, None]
        moved = after.points[:, :, None, None] + offsets @ after.frames.mT[:, :, None]
        return member.sweep(rest, moved, self._stress(after, grid))

    def _axis(self, pose: Pose, shape: rod.Shape, at: Floats) -> tuple[Floats, Floats]:
        """Return the deformed places and frames of sections."""
        wave = shape.strain.value[TWIST_WAVE : WAVES.stop].T.copy()
        wave[:, 1:] *= self.rods.bending_share.T
        t = at[:, None] - 0.5
        turns = shape.turn[:, None] * t + wave[:, None] * (6 * t**2 - 1.5)
        frames = shape.middle[:, None] @ exp(turns)

        arch = shape.turn[:, 1:] / 2
        about_y, about_z = member.bend(arch.T, wave[:, 1:].T, at)[0]
        # Equal lengths of arc are not equal lengths of chord.
        reach = at + np.vecdot(arch, arch)[:, None] * at * (1 - at) * (2 * at - 1) / 3
        ends = self.ends + pose.displacements[self.rods.cells]
        span = np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)[:, None, None]
        chord_frame = shape.middle @ exp(-shape.tilt)
        offset = np.stack([reach, about_z, -about_y], axis=-1) @ chord_frame.mT
        return ends[:, :1] + span * offset, frames

    def _stress(self, stations: Stations, places: fibers.Fibers) -> Floats:
        """Return von Mises' stress from stretch, bending, torsion, warping and Wagner's term."""
        section, material = self.section, self.material
        loads = [stations.force[..., 0], stations.moment[..., 1], stations.moment[..., 2]]
        loads += [stations.bimoment, stations.winding]
        effects = [
            np.full_like(places.y, 1 / section.area),
            places.z / self.second_moments[0],
            -places.y / self.second_moments[1],
            places.warping / (section.warping_constant or np.inf),
            material.youngs_modulus / 2 * (places.y**2 + places.z**2 - self.rods.gyration),
        ]
        normal = np.tensordot(np.stack(loads, axis=-1), effects, 1)
        shear = np.multiply.outer(material.shear_modulus * stations.twist_rate, places.shear)
        return np.sqrt(normal**2 + 3 * shear**2)


def with_warping_held(blocks: Sequence[Block], clamped: Callable[[], Ints]) -> tuple[Block, ...]:
    """Return a structure's blocks, with ``warping="held"`` fitted to its clamps and joints.

    Beams are laid before the supports are known. ``clamped`` returns the nodes whose section
    cannot warp, and is called only if there are spatial beams.
    """
    beams = [block for block in blocks if isinstance(block, SpatialBeamBlock)]
    if not beams:
        return tuple(blocks)
    joints = find_joints(
        [one.rods.cells for one in beams], [one.chords for one in beams], clamped()
    )
    return tuple(
        SpatialBeamBlock(block.beam, block.points, "line", block.rods.cells, joints)
        if isinstance(block, SpatialBeamBlock) and block.beam.warping == "held"
        else block
        for block in blocks
    )


def _axes(beam: SpatialBeam, cells: Ints, along: Floats) -> Floats:
    """Return each element's axes as columns: along it, across the thickness, across the width."""
    given = np.asarray(beam.width_direction, dtype=float)
    across = np.cross(given / np.linalg.norm(given), along)
    parallel = np.linalg.norm(across, axis=1) < 1e-3
    if parallel.any() and beam.section.shape != "circle":
        first, second = cells[parallel][0]
        raise ModelError(
            f"The beam from node {first} to node {second} runs along its width_direction, "
            f"{tuple(given.tolist())}. Give its group a direction across the beam."
        )
    across[parallel] = np.cross(np.eye(3)[np.abs(given).argmin()], along[parallel])
    across /= np.linalg.norm(across, axis=1, keepdims=True)
    return np.stack([along, across, np.cross(along, across)], axis=-1)
