"""The results of frames that were solved together. What is asked of one is found for all."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from fea.arrays import Floats
from fea.elements.beam import member
from fea.elements.beam.planar_chords import Chords
from fea.equations.redundancy import Redundancy
from fea.equations.system import State, System
from fea.modeling.places import Where, nodes_at
from fea.modeling.structure import Structure
from fea.results.solution import Solution
from fea.solvers.batch_equations import Designs, FrameBatch, swing
from fea.solvers.equilibrium import Equilibrium

_SAMPLED_AT_ONCE = 8192  # beams whose stress samples stay in the processor's cache


class History:
    """The values and the reactions of all designs, each indexed (step, row, design)."""

    def __init__(
        self, frames: FrameBatch, designs: Designs, values: Floats, reactions: Floats
    ) -> None:
        self.frames, self.values, self.reactions = frames, values, reactions
        self._designs = designs
        self._found: dict[tuple[str, int], Floats] = {}

    def at(self, node: int, reading: Callable[["History", int], Floats]) -> Floats:
        """Return one of the readings below, indexed (design, step, ...)."""
        key = reading.__name__, node
        if key not in self._found:
            self.frames.dofs.require_used(np.array([node]), "asked for")
            self._found[key] = np.ascontiguousarray(reading(self, node).T)
        return self._found[key]

    def displacement(self, node: int) -> Floats:
        """Return a node's displacement."""
        of_reference = self.values[:, self.frames.dofs.numbers[node, :2]].swapaxes(0, 1)
        return of_reference + swing(self.rotation(node), self._designs.arms[:, node])

    def rotation(self, node: int) -> Floats:
        """Return a node's rotation."""
        return self.values[:, self.frames.dofs.numbers[node, 2]]

    def reaction_force(self, node: int) -> Floats:
        """Return the supports' force on a node."""
        return self._reactions(node, slice(2))

    def reaction_moment(self, node: int) -> Floats:
        """Return the supports' couple on a node."""
        return self._reactions(node, slice(2, None))[0]

    @cached_property
    def max_stress(self) -> Floats:
        """The largest stress, indexed (design, step)."""
        frames, (steps, _, count) = self.frames, self.values.shape
        values = self.values.transpose(1, 2, 0).reshape(frames.length, -1)
        peaks, together = [], -(-_SAMPLED_AT_ONCE // len(frames.cells))
        for start in range(0, count * steps, together):
            states = values[:, start : start + together]
            design = (start + np.arange(states.shape[1])) // steps
            chords = Chords(*(part.take(design, axis=-1) for part in self._designs.chords))
            shift = frames.motions(self._designs.arms.take(design, axis=-1), states)[0][:2]
            peaks.append(member.peaks(chords.peak_samples(shift, frames.strains(states)))[0])
        return np.concatenate(peaks).reshape(count, steps)

    @cached_property
    def _redundancy(self) -> Redundancy:
        return Redundancy(self.frames.dofs)

    def _reactions(self, node: int, components: slice) -> Floats:
        dofs = self.frames.dofs
        center = dofs.structure.points[node]
        self._redundancy.require_determinate(np.array([node]), center, components)
        unit = np.zeros(self.frames.size)
        shares = np.zeros((3, len(dofs.held)))  # of each held unknown's reaction, at this node
        for index in np.flatnonzero(np.isin(dofs.held, dofs.numbers[node])):
            unit[dofs.held] = np.arange(len(dofs.held)) == index
            shares[:, index] = dofs.reactions(unit)[node]
        return np.einsum("ch,shb->csb", shares[components], self.reactions)


class SharedSolution(Solution):
    """One design's part of a `History`. It builds equations of its own only if they are needed."""

    def __init__(self, history: History, index: int, structure: Structure, iterations: int) -> None:
        self._history, self._index = history, index
        self._structure, self._dimension = structure, 2
        self.load_factors = history.values[:, -1, index].copy()
        self.unstable_modes = np.zeros(len(self.load_factors), dtype=int)
        self.critical_points, self.iterations = (), iterations

    def displacement(self, where: Where) -> Floats:
        """Return a place's displacement."""
        return self._read(where, History.displacement, super().displacement)

    def rotation(self, where: Where) -> Floats:
        """Return a place's rotation."""
        return self._read(where, History.rotation, super().rotation)

    def reaction_force(self, where: Where) -> Floats:
        """Return the force that supports and drives exert at a place."""
        return self._read(where, History.reaction_force, super().reaction_force)

    def reaction_moment(self, where: Where) -> Floats:
        """Return their moment about the place's current center."""
        return self._read(where, History.reaction_moment, super().reaction_moment)

    @property
    def max_stress(self) -> Floats:
        """The largest outer-fiber stress anywhere."""
        return self._history.max_stress[self._index].copy()

    def _read(
        self,
        where: Where,
        shared: Callable[[History, int], Floats],
        alone: Callable[[Where], Floats],
    ) -> Floats:
        nodes = nodes_at(self._structure.mesh, where)
        if len(nodes) > 1:
            return alone(where)
        return self._history.at(int(nodes[0]), shared)[self._index].copy()

    @cached_property
    def _system(self) -> System:  # type: ignore[override]
        first = self._history.frames.system
        return first if first.structure is self._structure else System(self._structure)

    @cached_property
    def _points(self) -> tuple[Equilibrium, ...]:  # type: ignore[override]
        history, dofs, points = self._history, self._system.dofs, []
        frames, forces = history.frames, np.zeros(dofs.numbers.size)
        for row, held in zip(
            history.values[..., self._index], history.reactions[..., self._index], strict=True
        ):
            values = np.concatenate([row[: frames.size], frames.strains(row).T.ravel(), row[-1:]])
            state, forces[dofs.held] = State(values, row[dofs.numbers[:, 2]]), held
            points.append(Equilibrium(state, np.empty(0), dofs.reactions(forces), 0))
        return tuple(points)
