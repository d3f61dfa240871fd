"""A structure's equations of equilibrium, and their linearization at a state.

The elements' strains are iteration variables of their own. They are updated linearly, and only
they enter the geometric stiffness. On a nearly inextensible leaf this keeps the huge false axial
forces of an unconverged shape out of the tangent (mixed-integration-point Newton: Magisano,
Leonetti and Garcea, 2017). At convergence they equal the strains of the displacements.
"""

from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from fea.arrays import Floats, Ints, keep_freed_memory
from fea.elements.base import Kinematics
from fea.elements.explicit import formulation_of
from fea.equations.assembly import Assembler
from fea.equations.constraints import ConstraintEquations, split_constraints
from fea.equations.dofs import DofMap, layout_of
from fea.equations.loads import Loads
from fea.equations.mass import mass_matrices, massive_cells
from fea.equations.rigid_body_modes import require_supported
from fea.equations.spin_stiffness import SpinStiffness
from fea.geometry.space import Pose
from fea.linalg.base import Factors
from fea.linalg.factorizer import Factorizer
from fea.linalg.matrix import ElementMatrix, Stack
from fea.modeling.structure import CASES, PRELOAD, RISING, Structure


class State(NamedTuple):
    """A point in the space of the iteration."""

    values: Floats  # the unknowns, then every element's strains, then the load factor
    rotations: Floats  # finite rotations, which a sum of spins cannot give in space

    @property
    def load_factor(self) -> float:
        """The load factor."""
        return float(self.values[-1])


class Loading(NamedTuple):
    """Weights of the load cases, for loads and motions alike: base + load factor × rate."""

    base: Floats
    rate: Floats

    def weights(self, state: State) -> Floats:
        """Return the weights of the load cases at a state."""
        return self.base + state.load_factor * self.rate


_NONE, _UNIT = np.zeros(len(CASES)), np.eye(len(CASES))
PRELOADING = Loading(_NONE, _UNIT[PRELOAD])
LOADING = Loading(_UNIT[PRELOAD], _UNIT[RISING])
ALL_AT_ONCE = Loading(_NONE, _UNIT[PRELOAD] + _UNIT[RISING])


class Tangent(NamedTuple):
    """A structure's unbalanced forces at a state, and their derivative."""

    pose: Pose
    jacobians: Floats
    kinematics: list[Kinematics]
    residual: Floats
    matrix: ElementMatrix
    symmetric: bool


class Linearization(NamedTuple):
    """One Newton iteration. Column 0 is for the residual, and column 1 for the load factor."""

    changes: Floats  # of the state's values: the correction, and the rate along the path
    factors: Factors
    matrix: ElementMatrix
    forces: Floats  # on the unknowns: the residual, and its rate at fixed displacements


class System:
    """The equations of a structure whose supports have been checked."""

    def __init__(self, structure: Structure) -> None:
        keep_freed_memory()
        self.structure, self.space = structure, structure.space
        self.dofs = dofs = DofMap(structure)
        self.loads = loads = Loads(dofs)
        require_supported(structure, dofs)
        self.constraints, self.implied_constraints = (
            ConstraintEquations(dofs, constraints)
            for constraints in split_constraints(dofs, dofs.constraints, dofs.free)
        )
        self._spin_stiffness = spin_stiffness = SpinStiffness(dofs, loads)
        self.twisted = spin_stiffness.twisted
        patches = [(block.cells, structure.width_of(block)) for block in structure.blocks]
        self.components = [
            (cells[..., None] * dofs.width + np.arange(width)).reshape(len(cells), -1)
            for cells, width in patches
        ]
        patches += [(cells, dofs.width) for cells in massive_cells(structure)[len(patches) :]]
        self._first_face = len(patches)
        patches += [(face.cells, dofs.dimension) for face in loads.faces]
        self.assembler = assembler = Assembler(
            dofs, self.constraints, patches, self._first_face, spin_stiffness.nodes
        )
        self.multipliers = np.arange(assembler.components, assembler.size)

        self.formulations = [formulation_of(block) for block in structure.blocks]
        pairs = zip(structure.blocks, self.formulations, strict=True)
        sizes = [len(block.cells) * formulation.strain_count for block, formulation in pairs]
        ends = (assembler.size + np.cumsum([0, *sizes])).tolist()
        self._strain_slices = [slice(a, b) for a, b in pairwise(ends)]
        self.length = ends[-1] + 1
        self.drive = np.zeros((len(CASES), assembler.size))
        self.drive[:, dofs.held] = dofs.held_values

    @cached_property
    def factorizer(self) -> Factorizer:
        """The factorizer for the supports and drives as they were declared."""
        return self.factorizer_for(self.dofs.free, self.multipliers)

    def factorizer_for(self, free: Ints, multipliers: Ints) -> Factorizer:
        """Return a factorizer for these free DOFs, under the constraints of these multipliers."""
        dofs, size = self.dofs, self.assembler.size
        is_free, on_border, unsymmetric = np.zeros((3, size), dtype=bool)
        is_free[free] = on_border[dofs.numbers[dofs.on_body]] = True
        on_border[self.constraints.columns] = True
        twists = dofs.numbers[self.twisted, dofs.dimension :]
        unsymmetric[twists[is_free[twists].sum(axis=1) > 1]] = True
        unsymmetric[dofs.numbers[self.loads.rims, : dofs.dimension]] = True
        return Factorizer(
            self.assembler.pattern,
            free[~on_border[free]],
            free[on_border[free]],
            multipliers,
            free[unsymmetric[free]],
            np.append(dofs.scale, np.ones(len(self.multipliers))),
            layout_of(dofs),
        )

    def rest(self) -> State:
        """Return the undeformed, unloaded state."""
        return State(np.zeros(self.length), self.space.unrotated(len(self.structure.points)))

    def move(self, state: State, change: Floats) -> State:
        """Return a state after a change of its values."""
        spins = self.dofs.nodal(change)[:, self.dofs.dimension :]
        return State(state.values + change, self.space.spin(state.rotations, spins))

    def pose(self, state: State) -> tuple[Pose, Floats]:
        """Return the pose of every node, and the rigid bodies' current arms."""
        dofs = self.dofs
        displacements = dofs.nodal(state.values)[:, : dofs.dimension].copy()
        swing = self.space.swing(state.rotations[dofs.reference_nodes], dofs.arms)
        displacements[dofs.dependent_nodes] += swing
        return Pose(displacements, state.rotations), dofs.arms + swing

    def strains(self, values: Floats) -> list[Floats]:
        """Return each block's strains, as views of a state's values."""
        return [
            values[part].reshape(len(block.cells), -1, *values.shape[1:])
            for block, part in zip(self.structure.blocks, self._strain_slices, strict=True)
        ]

    def tangent(self, state: State, weights: Floats) -> Tangent:
        """Return the unbalanced forces and the tangent at a state, under weighted load cases."""
        pose, arms = self.pose(state)
        jacobians = self.dofs.jacobians(arms)
        kinematics, carried = self._kinematics(pose, state.values)
        actual = self.stresses([each.strain for each in kinematics])
        stresses = [np.stack(pair).transpose(1, 2, 0) for pair in zip(carried, actual, strict=True)]
        forces = self.internal_forces(kinematics, stresses)
        forces += self._other_forces(pose, weights, state.values)
        matrices = [each.stiffness(material=True) for each in kinematics]
        matrix, symmetric = self._matrix(matrices, pose, arms, jacobians, weights, forces[0])
        matrix += self.assembler.constraint_matrix(jacobians)
        residual = self.assembler.gather(forces[1], jacobians)
        return Tangent(pose, jacobians, kinematics, residual, matrix, symmetric)

    def geometric_stiffness(
        self, state: State, weights: Floats, values: Floats, turned: Floats | None = None
    ) -> ElementMatrix:
        """Return what stresses, constraint forces and weighted loads add to the tangent.

        The shape is the state's, and the strains and multipliers are those among ``values``. The
        rigid bodies also bear the nodal forces ``turned``.
        """
        pose, arms = self.pose(state)
        kinematics, stresses = self._kinematics(pose, values)
        (forces,) = self.internal_forces(kinematics, [stress[..., None] for stress in stresses])
        forces += self._other_forces(pose, weights, values)
        matrices = [each.stiffness(material=False) for each in kinematics]
        jacobians = self.dofs.jacobians(arms)
        return self._matrix(matrices, pose, arms, jacobians, weights, forces, turned)[0]

    def turned_forces(self, state: State, tangent: Tangent, change: Floats) -> Floats:
        """Return the nodal forces that a state's stresses gain as a small change turns them."""
        motions = self.assembler.spread(change[:, None], tangent.jacobians).ravel()
        forces = np.zeros(self.dofs.numbers.shape)
        if state.values.any():
            kinematics = self._kinematics(tangent.pose, state.values)[0]
            for each, components in zip(kinematics, self.components, strict=True):
                gained = (each.stiffness(material=False) @ motions[components, None])[..., 0]
                np.add.at(forces.ravel(), components, gained)
        return forces

    def stresses(self, strains: list[Floats]) -> list[Floats]:
        """Return each block's generalized stresses, from its strains."""
        pairs = zip(self.formulations, strains, strict=True)
        return [formulation.stress(strain) for formulation, strain in pairs]

    def internal_forces(self, kinematics: list[Kinematics], stresses: list[Floats]) -> Floats:
        """Return the nodal forces of columns of each block's stresses, column after column."""
        nodal = np.zeros((stresses[0].shape[2], *self.dofs.numbers.shape))
        for each, stress, components in zip(kinematics, stresses, self.components, strict=True):
            forces = each.forces(stress)
            for column, total in enumerate(nodal):
                np.add.at(total.ravel(), components.ravel(), forces[..., column].ravel())
        return nodal

    def mass(self, tangent: Tangent) -> ElementMatrix:
        """Return the mass matrix in a tangent's pose."""
        matrices = mass_matrices(self.structure, tangent.pose)
        return self.assembler.matrix(dict(enumerate(matrices)), tangent.jacobians)

    def linearize(
        self,
        state: State,
        loading: Loading,
        tangent: Tangent | None = None,
        factors: Factors | None = None,
    ) -> Linearization:
        """Return Newton's correction at a state, and the path's direction there.

        The tangent and its factors are made here, unless they are given.
        """
        weights, factorizer = loading.weights(state), self.factorizer
        if tangent is None:
            tangent = self.tangent(state, weights)
        forces = np.empty((self.assembler.size, 2))
        forces[:, 0], forces[:, 1] = tangent.residual, self.force_rate(tangent, loading)
        if len(self.constraints):
            forces[self.multipliers, 0] = self.constraints.gaps(tangent.pose.displacements, weights)
        drive, loads = loading.rate @ self.drive, -forces
        loads[:, 1] -= tangent.matrix @ drive
        if factors is None:
            factors = factorizer.factor(tangent.matrix, tangent.symmetric)

        motions = factors.solve(loads)
        motions[:, 1] += drive
        changes = self.with_strains(tangent, motions)
        changes[-1, 1] = 1
        for change, kinematics, carried in zip(
            self.strains(changes), tangent.kinematics, self.strains(state.values), strict=True
        ):
            change[..., 0] += kinematics.strain - carried
        return Linearization(changes, factors, tangent.matrix, forces)

    def times(self, matrix: ElementMatrix, motions: Floats) -> Floats:
        """Multiply columns over the components alone, without multipliers, by a matrix."""
        return matrix @ np.pad(motions, ((0, len(self.constraints)), (0, 0)))

    def force_rate(self, tangent: Tangent, loading: Loading) -> Floats:
        """Return the residual's derivative by the load factor, at fixed displacements."""
        applied = self.loads.forces(loading.rate, tangent.pose)
        rate = -self.assembler.gather(applied, tangent.jacobians)
        rate[self.assembler.components :] = -loading.rate @ self.constraints.values
        return rate

    def with_strains(self, tangent: Tangent, motions: Floats) -> Floats:
        """Return columns of small motions of the unknowns as changes of a state's values."""
        changes = np.empty((self.length, motions.shape[1]), order="F")
        changes[: len(motions)], changes[-1] = motions, 0
        nodal = self.assembler.spread(motions, tangent.jacobians).reshape(-1, motions.shape[1])
        for change, kinematics, components in zip(
            self.strains(changes), tangent.kinematics, self.components, strict=True
        ):
            change[:] = kinematics.strain_changes(nodal.take(components, axis=0))
        return changes

    def reactions(self, unbalanced: Floats, state: State) -> Floats:
        """Return the supports' forces on every node, from the unbalanced forces at a state."""
        constraints, reactions = self.constraints, self.dofs.reactions(unbalanced)
        if len(rows := constraints.supports):
            pulls = constraints.directions[rows] * state.values[self.multipliers[rows], None]
            np.subtract.at(reactions, constraints.node[rows], pulls)
        return reactions

    def _kinematics(self, pose: Pose, values: Floats) -> tuple[list[Kinematics], list[Floats]]:
        """Return each block's kinematics at a pose, and the stresses of the strains in values."""
        stresses = self.stresses(self.strains(values))
        pairs = zip(self.formulations, stresses, strict=True)
        return [formulation.kinematics(pose, stress) for formulation, stress in pairs], stresses

    def _other_forces(self, pose: Pose, weights: Floats, values: Floats) -> Floats:
        """Return the nodal forces of the multipliers in values, less the loads."""
        constraints, forces = self.constraints, -self.loads.forces(weights, pose)
        if len(constraints):
            pulls = constraints.directions * values[self.multipliers][constraints.equation, None]
            np.add.at(forces, constraints.node, pulls)
        return forces

    def _matrix(
        self,
        elements: list[Stack],
        pose: Pose,
        arms: Floats,
        jacobians: Floats,
        weights: Floats,
        unbalanced: Floats,
        turned: Floats | None = None,
    ) -> tuple[ElementMatrix, bool]:
        """Return the blocks' matrices plus the load stiffness, and whether the sum is symmetric."""
        matrices = dict(enumerate(elements))
        if pressed := bool(self.loads.faces and weights.any()):
            pressures = self.loads.pressure_stiffness(weights, pose)
            matrices.update(enumerate(pressures, self._first_face))
        borne = unbalanced if turned is None else unbalanced + turned
        levers = self._spin_stiffness.of_arms(pose, arms, weights, borne)
        couples = self._spin_stiffness.of_couples(jacobians, weights, unbalanced)
        matrix = self.assembler.matrix(matrices, jacobians, np.concatenate([levers, couples]))
        return matrix, not (pressed or couples.any())
