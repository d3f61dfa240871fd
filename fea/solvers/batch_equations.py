"""The equations of planar frames that share a topology, and differ in sizes, sections and loads.

They are those of `fea.equations.system`, for beams, rigid bodies, pins between beams, and supports
and loads along the fixed axes. A design's values are its nodal components, its strains and its load
factor.
"""

from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from fea.arrays import Floats, Ints
from fea.elements.beam.planar import BeamBlock
from fea.elements.beam.planar_chords import Chords
from fea.equations.dofs import DofMap
from fea.equations.rigid_body_modes import require_supported
from fea.equations.system import Loading, System
from fea.errors import ModelError
from fea.lazy import csgraph, lapack, sparse
from fea.modeling.structure import CASES, RISING, Load, Structure

MAX_BAND = 60  # beyond it, one design is enough work for each call


def topology(structure: Structure) -> Hashable | None:
    """Return what frames must share to be solved together, or None if this is no plain frame."""
    plain = all(type(block) is BeamBlock for block in structure.blocks)
    plain &= all(isinstance(load, Load) and load.axes is None for load in structure.loads)
    if not (plain and all(one.axes is None and one.case == RISING for one in structure.supports)):
        return None
    return (
        len(structure.points),
        len(structure.masses),
        tuple(block.cells.tobytes() for block in structure.blocks),
        tuple((body.reference, body.nodes.tobytes()) for body in structure.bodies),
        tuple(pin.tobytes() for pin in structure.pins),
        tuple((one.nodes.tobytes(), one.component, one.drives) for one in structure.supports),
        tuple((one.nodes.tobytes(), one.component, one.case) for one in _loads(structure)),
    )


class Designs(NamedTuple):
    """The numbers in which frames differ."""

    chords: Chords
    arms: Floats  # (2, nodes, designs): from each node's reference node
    drive: Floats  # the components' prescribed values at load factor 1
    driven: Floats  # the beams' small motions that those alone would cause
    loads: Floats  # (cases, components, designs)
    weights: Floats  # of the components, in the size of a change

    def take(self, chosen: Ints) -> "Designs":
        """Return some of the designs, given in ascending order."""
        if len(chosen) == self.drive.shape[1]:
            return self
        chords = Chords(*(part.take(chosen, axis=-1) for part in self.chords))
        return Designs(chords, *(part.take(chosen, axis=-1) for part in self[1:]))

    def norm(self, values: Floats) -> Floats:
        """Return the size of each change: the root mean square of its scaled motions."""
        weighted = self.weights * values[: len(self.weights)]
        return np.sqrt(np.einsum("ij,ij->j", weighted, weighted))


class Correction(NamedTuple):
    """One Newton step of each design. It is NaN where the tangent is not positive definite."""

    change: Floats
    rate: Floats  # of the values, by the load factor
    reactions: Floats  # on the held unknowns, after the change


class FrameBatch:
    """A topology, numbered and checked as one of its structures is."""

    def __init__(self, structure: Structure) -> None:
        self.system = System(structure)
        self.dofs = dofs = self.system.dofs
        self.cells = np.concatenate([block.cells for block in structure.blocks])
        self.size, self.length = dofs.numbers.size, self.system.length
        self.moving = np.concatenate([dofs.free, dofs.held])
        self.spins = self.moving[self.moving % 3 == 2]
        follows = dofs.dependent_number >= 0
        # For first and second ends: their spin among the motions, and which follow a rigid body.
        self._attached = [
            (2 + end, _sliced(beams), nodes[beams])
            for end, nodes in enumerate(self.cells.T)
            if len(beams := np.flatnonzero(follows[nodes]))
        ]

        # Each beam's components (x₂, y₂, θ₁, θ₂, x₁, y₁), and the motion that each adds to.
        count = len(self.cells)
        own = dofs.numbers[self.cells].reshape(-1, 6).T[[3, 4, 2, 5, 0, 1]]
        motion, sign = np.array([0, 1, 2, 3, 0, 1]), np.array([1.0, 1, 1, 1, -1, -1])
        rows = motion[:, None] * count + np.arange(count)
        self._to_motions = _matrix(sign[:, None], rows, own, (4 * count, self.size))
        gather = self._to_motions.T.tocsr()
        coupled = _matrix(1.0, own[:, None], own, (self.size,) * 2)[dofs.free][:, dofs.free]
        order = csgraph.reverse_cuthill_mckee(coupled, True) if len(dofs.free) else []
        self._free = dofs.free[order]
        self._to_free, self._to_held = gather[self._free], gather[dofs.held]

        # Assembly: from the beams' 4 × 4 tangents to the lower band, in LAPACK's storage.
        rank = np.full(self.size, -1)
        rank[self._free] = np.arange(len(self._free))
        row, column = rank[own][:, None], rank[own]
        lower = (row >= column) & (column >= 0)
        self._band = int((row - column)[lower].max(initial=0)) + 1
        entries = np.broadcast_arrays(
            np.outer(sign, sign)[..., None],
            column * self._band + row - column,
            4 * count * motion[:, None, None] + rows,
        )
        shape = len(self._free) * self._band, 16 * count
        self._to_band = _matrix(*(part[lower] for part in entries), shape)  # type: ignore[call-arg]

        off_reference = any(follows[load.nodes].any() for load in _loads(structure))
        self.suitable = bool(len(order)) and self._band <= MAX_BAND
        self.suitable &= not (off_reference or dofs.constraints)

    def designs(self, structures: Sequence[Structure]) -> tuple[Designs, np.ndarray]:
        """Return the structures' numbers, and whether each is supported without contradiction."""
        dofs, first, count = self.dofs, structures[0], len(structures)
        points = _stacked([one.points for one in structures], 1, 0)
        blocks = cast(list[tuple[BeamBlock, ...]], [one.blocks for one in structures])
        constants = _stacked([[block.constants for block in some] for some in blocks], 1, 0)
        constants = constants.repeat([len(block.cells) for block in first.blocks], axis=1)
        chords = Chords.of(points[:, self.cells[:, 1]] - points[:, self.cells[:, 0]], constants)

        drive, sound = np.zeros((self.size, count)), np.ones(count, dtype=bool)
        held = np.zeros(self.size, dtype=bool)
        for index, support in enumerate(first.supports):
            rows = dofs.numbers[support.nodes][:, first.columns(support.component)].ravel()
            values = np.array([one.supports[index].value for one in structures])
            sound &= (drive[rows[held[rows]]] == values).all(axis=0)
            drive[rows], held[rows] = values, True
        loads = np.zeros((len(CASES), self.size, count))
        for index, load in enumerate(_loads(first)):
            rows = dofs.numbers[load.nodes, first.columns(load.component)[0]]
            values = np.transpose([_loads(one)[index].values for one in structures])
            np.add.at(loads[load.case], rows, values)
        if any(one is not dofs.structure for one in structures) and not self._is_held_by_clamps:
            sound &= [_is_supported(one) for one in structures]

        meshed = np.flatnonzero(dofs.used[: len(first.mesh.points)])
        weights = np.zeros((self.size, count))
        weights[self.moving] = 1 / np.ptp(points[:, meshed], axis=1).max(axis=0)
        weights[self.spins] = 1
        arms = points - points[:, dofs.reference_of]
        weights /= np.sqrt(len(self.moving))
        return Designs(chords, arms, drive, self._spread(drive), loads, weights), sound

    def strains(self, values: Floats) -> Floats:
        """Return the strains, shape (3, beams, ...), as a view of the values."""
        return values[self.size : -1].reshape(3, len(self.cells), *values.shape[1:])

    def motions(self, arms: Floats, values: Floats) -> tuple[Floats, list[Floats]]:
        """Return the beams' motions, and the current arms of the ends that follow a rigid body.

        Those of first ends are reversed.
        """
        motions, turned = self._spread(values), []
        for spin, beams, nodes in self._attached:
            rest = arms.take(nodes, axis=1) if spin == 3 else -arms.take(nodes, axis=1)
            moved = swing(motions[spin, beams], rest)
            motions[:2, beams] += moved
            turned.append(rest + moved)
        return motions, turned

    def linearize(self, designs: Designs, values: Floats, loading: Loading) -> Correction:
        """Return Newton's correction at a state, and the path's direction there."""
        chords, carried, count = designs.chords, self.strains(values), values.shape[1]
        motions, arms = self.motions(designs.arms, values)
        stress = chords.stiffness * carried
        strain, gradient, tangent = chords.deform(motions, stress)
        # An end on a rigid body shifts as the body turns: carry its derivatives over to that spin.
        for (spin, beams, _), (x, y) in zip(self._attached, arms, strict=True):
            by_x, by_y = gradient[:, 0, beams], gradient[:, 1, beams]
            lever_stiffness = (stress[:, beams] * (x * by_x + y * by_y)).sum(axis=0)
            gradient[:, spin, beams] += x * by_y - y * by_x
            tangent[:, spin, beams] += x * tangent[:, 1, beams] - y * tangent[:, 0, beams]
            tangent[spin][:, beams] += x * tangent[1][:, beams] - y * tangent[0][:, beams]
            tangent[spin, spin, beams] -= lever_stiffness
        stress_rate = chords.stiffness[:, None] * gradient
        tangent += np.einsum("simb,sjmb->ijmb", gradient, stress_rate)
        forces = np.einsum("simb,smb->imb", stress_rate, strain)

        change, rate = np.zeros((2, *values.shape))
        rate[: self.size], rate[-1] = loading.rate[RISING] * designs.drive, 1
        driven = np.einsum("ijmb,jmb->imb", tangent, loading.rate[RISING] * designs.driven)
        by_case = designs.loads.reshape(len(CASES), -1)
        base, rising = np.dot([loading.base, loading.rate], by_case).reshape(2, -1, count)
        loads = base + values[-1] * rising
        sides = np.empty((2, count, len(self._free)))  # the residual, and its rate
        sides[0] = (loads[self._free] - self._to_free @ forces.reshape(-1, count)).T
        sides[1] = (rising[self._free] - self._to_free @ driven.reshape(-1, count)).T
        band = self._to_band @ tangent.reshape(-1, count)
        change[self._free], rate[self._free] = _solve_bands(band, sides).mT

        moved = self._spread(change)
        self.strains(change)[:] = np.einsum("simb,imb->smb", gradient, moved) + (strain - carried)
        self.strains(rate)[:] = np.einsum("simb,imb->smb", gradient, self._spread(rate))
        forces += np.einsum("ijmb,jmb->imb", tangent, moved)
        reactions = self._to_held @ forces.reshape(-1, count) - loads[self.dofs.held]
        return Correction(change, rate, reactions)

    @cached_property
    def _is_held_by_clamps(self) -> bool:
        """Whether clamps alone hold every part, which they then do at any sizes."""
        structure = self.system.structure
        clamps = tuple(support for support in structure.supports if support.component == "all")
        return _is_supported(structure._replace(supports=clamps, pins=()))

    def _spread(self, values: Floats) -> Floats:
        return (self._to_motions @ values[: self.size]).reshape(4, len(self.cells), -1)


def swing(angles: Floats, arms: Floats) -> Floats:
    """Return how far the ends of arms move as they turn, with x and y first."""
    sin, versine = np.sin(angles), 2 * np.sin(angles / 2) ** 2
    return np.array([-sin * arms[1] - versine * arms[0], sin * arms[0] - versine * arms[1]])


def _solve_bands(bands: Floats, sides: Floats) -> Floats:
    """Solve all designs as one band, given as (entries, designs), for sides (2, designs, size)."""
    count, size = sides.shape[1:]
    # One design's NaN would run along the band into the next.
    broken = ~np.isfinite(bands.sum(axis=0) + sides.sum(axis=(0, 2)))
    if broken.any():
        bands[:, broken], sides[:, broken] = 0, 0
    columns, start = np.ascontiguousarray(bands.T).reshape(count * size, -1), 0
    while start < count:  # LAPACK stops at a design that is not definite: go on after it
        factor, failed = lapack.dpbtrf(columns[start * size :].T, lower=1)
        end = start + (failed - 1) // size if failed else count
        if end > start:
            loads = sides[:, start:end].reshape(2, -1).T
            found = lapack.dpbtrs(factor[:, : len(loads)], loads, lower=1)[0]
            sides[:, start:end] = found.T.reshape(2, -1, size)
        sides[:, end : end + 1], start = np.nan, end + 1
    return sides


def _matrix(values: Any, rows: Ints, columns: Ints, shape: tuple[int, int]) -> Any:
    values, rows, columns = (part.ravel() for part in np.broadcast_arrays(values, rows, columns))
    return sparse.csr_array((values, (rows, columns)), shape=shape)


def _stacked(arrays: Sequence[Any], *axes: int) -> Floats:
    return np.ascontiguousarray(np.array(arrays).transpose(*(axis + 1 for axis in axes), 0))


def _loads(structure: Structure) -> tuple[Load, ...]:
    return cast(tuple[Load, ...], structure.loads)


def _sliced(indices: Ints) -> Ints | slice:
    """Return rising indices as a slice if they are evenly spaced, which spares copies."""
    gaps = set(np.diff(indices).tolist())
    return indices if len(gaps) > 1 else slice(indices[0], indices[-1] + 1, max(gaps, default=1))


def _is_supported(structure: Structure) -> bool:
    try:
        require_supported(structure, DofMap(structure))
    except ModelError:
        return False
    return True
