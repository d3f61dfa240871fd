"""The St Venant–Kirchhoff continuum on Lagrange cells, in two or three dimensions.

With the displacement gradient H and F = 1 + H, Green's strain is E = (H + Hᵀ + HᵀH) / 2, and the
second Piola–Kirchhoff stress is S = λ tr(E) 1 + 2μ E. A cell's generalized strains are the
components of E, with the shears doubled, at each quadrature point. Its generalized stresses are
those of S, times the point's volume.

No B matrix is formed. Tensor fields have the shape (cells, rows, columns, points), so that NumPy's
inner loops run along the points. In the subscripts, r and s are reference coordinates.
"""

from collections.abc import Callable, Sized
from itertools import product

import numpy as np

from fea.arrays import Floats, Ints
from fea.geometry.cells import stiffness_quadrature
from fea.linalg.machine import in_threads, require_memory
from fea.linalg.matrix import Stack
from meshes.cells import KINDS, determinant

# The rows and columns of a symmetric tensor's components, and each entry's component.
PAIRS = {2: ([0, 1, 0], [0, 1, 1]), 3: ([0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2])}
COMPONENTS = {2: np.array([[0, 2], [2, 1]]), 3: np.array([[0, 3, 5], [3, 1, 4], [5, 4, 2]])}
_CACHED = 100_000  # numbers in a work array
_THREADED = 2_000_000  # numbers in all of them, from which threads repay their start
_STORED = 4_000_000  # numbers in a block's tangent: a larger one is computed where it is needed


class Continuum:
    """Cells of one kind, with their material.

    Parameters
    ----------
    places : ndarray, shape (m, nodes, dimension)
        Each cell's nodes at rest.
    kind : str
    lame, shear_modulus : float
        λ and μ.
    width : float
        What a plane cell's area is multiplied by.
    """

    def __init__(
        self, places: Floats, kind: str, lame: float, shear_modulus: float, width: float
    ) -> None:
        self.lame, self.shear_modulus, self.dimension = lame, shear_modulus, KINDS[kind].dimension
        self.rule = stiffness_quadrature(kind)
        self.count, self.nodes, self.points = *places.shape[:2], len(self.rule.weights)
        self.derivatives = self.rule.derivatives.transpose(1, 0, 2).reshape(-1, self.nodes)
        jacobian = self.reference_gradient(places)
        self.determinants = determinant(jacobian.transpose(1, 2, 0, 3))
        self.volumes = width * self.rule.weights * np.abs(self.determinants)
        # ∂ξ/∂X. A block refuses cells that have none.
        divisor = np.where(self.determinants == 0, 1, self.determinants)
        self.inverse = _adjugate(jacobian) / divisor[:, None, None]

    def reference_gradient(self, nodal: Floats) -> Floats:
        """Return the derivative by the reference coordinates of vectors at each cell's nodes."""
        relative = (nodal - nodal[:, :1]).mT.reshape(-1, self.nodes)
        return (relative @ self.derivatives.T).reshape(len(nodal), *[self.dimension] * 2, -1)

    def gradient(self, nodal: Floats, some: slice = slice(None)) -> Floats:
        """Return their derivative by the place at rest, in some of the cells."""
        return np.einsum("mirq,mrkq->mikq", self.reference_gradient(nodal), self.inverse[some])

    def nodal_forces(self, stress: Floats, some: slice = slice(None)) -> Floats:
        """Return Σ P ∇Nₐ for a field P of nominal stress times volume, shape (cells, nodes, i)."""
        pull = np.einsum("mikq,mrkq->mirq", stress, self.inverse[some])
        nodal = pull.reshape(len(pull) * self.dimension, -1) @ self.derivatives
        return nodal.reshape(len(pull), self.dimension, -1).mT

    def mapped_derivatives(self, field: Floats) -> Floats:
        """Return Σᵣ T_rk ∂Nₐ/∂ξᵣ for a tensor field T, shape (cells, points, k, nodes)."""
        return np.ascontiguousarray(field.transpose(0, 3, 2, 1)) @ self.rule.derivatives

    def stress(self, strain: Floats) -> Floats:
        """Return the generalized stresses of generalized strains."""
        strain = strain.reshape(self.count, -1, self.points)
        stress = self.shear_modulus * strain
        normal = stress[:, : self.dimension]
        normal += normal + self.lame * strain[:, : self.dimension].sum(axis=1, keepdims=True)
        stress *= self.volumes[:, None]
        return stress.reshape(self.count, -1)

    def tensors(self, components: Floats) -> Floats:
        """Return rows of generalized stresses as a field of symmetric tensors."""
        by_point = components.reshape(len(components), -1, self.points)
        return by_point[:, COMPONENTS[self.dimension]]


class ContinuumKinematics:
    """A continuum under displacements of each cell's nodes, and under generalized stresses."""

    def __init__(self, continuum: Continuum, displacements: Floats, stress: Floats) -> None:
        self._continuum, self._stress = continuum, stress if stress.any() else None
        self._deformation: Floats | None = None  # F, unless it is 1
        self._field_size = 3 * continuum.inverse[0].size
        self.strain = np.zeros(stress.shape)
        if displacements.any():
            gradient = continuum.gradient(displacements)
            # Written in H, the strains keep their digits when they are small.
            square = np.einsum("mikq,milq->mklq", gradient, gradient)
            self.strain = _symmetric_components(gradient + square / 2)
            self._deformation = gradient + np.eye(continuum.dimension)[..., None]

    def strain_changes(self, motions: Floats) -> Floats:
        """Return B times columns of small motions: δE = sym(Fᵀ δH)."""
        continuum = self._continuum
        changes = np.empty((motions.shape[2], *self.strain.shape))

        def work(some: slice) -> None:
            for column, motion in enumerate(np.moveaxis(motions[some], 2, 0)):
                nodal = motion.reshape(len(motion), continuum.nodes, -1)
                gradient = continuum.gradient(nodal, some)
                if self._deformation is not None:
                    gradient = np.einsum("mikq,milq->mklq", self._deformation[some], gradient)
                changes[column, some] = _symmetric_components(gradient)

        _in_chunks(work, motions, self._field_size)
        return np.moveaxis(changes, 0, 2)

    def forces(self, stresses: Floats) -> Floats:
        """Return Bᵀ times columns of stresses: the force on node a is Σ F S ∇Nₐ."""
        continuum, dimension = self._continuum, self._continuum.dimension
        forces = np.empty((stresses.shape[2], continuum.count, continuum.nodes, dimension))

        def work(some: slice) -> None:
            for stress, force in zip(np.moveaxis(stresses[some], 2, 0), forces, strict=True):
                pull = continuum.tensors(stress)
                if self._deformation is not None:
                    pull = np.einsum("mikq,mklq->milq", self._deformation[some], pull)
                force[some] = continuum.nodal_forces(pull, some)

        _in_chunks(work, stresses, self._field_size)
        return np.moveaxis(forces.reshape(len(forces), continuum.count, -1), 0, 2)

    def stiffness(self, material: bool) -> Stack:
        """Return the geometric stiffness, with the material stiffness or without."""
        continuum = self._continuum
        if material and continuum.count * (continuum.nodes * continuum.dimension) ** 2 > _STORED:
            return _UnstoredTangent(self)
        return self.matrices(slice(None), material)

    def tangent_times(self, motions: Floats) -> Floats:
        """Return the tangent times columns of small motions, without forming it."""
        continuum, products = self._continuum, np.zeros(motions.shape)
        for column in np.flatnonzero(motions.any(axis=(0, 1))):
            motion = motions[..., column, None]
            stress = continuum.stress(self.strain_changes(motion))
            products[..., column] = self.forces(stress[..., None])[..., 0]
            if self._stress is not None:
                gradient = continuum.gradient(motion.reshape(len(motion), continuum.nodes, -1))
                pull = np.einsum("mikq,mklq->milq", gradient, continuum.tensors(self._stress))
                products[..., column] += continuum.nodal_forces(pull).reshape(len(motion), -1)
        return products

    def matrices(self, chosen: Ints | slice, material: bool) -> Floats:
        """Return the stiffness of some cells.

        With gₐ = F ∇Nₐ, the block of the nodes a and b is the sum over the points of

            λ gₐ g_bᵀ + μ g_b gₐᵀ + μ (∇Nₐ · ∇N_b) F Fᵀ + (∇Nₐ · S ∇N_b) 1.

        This takes a third of the operations of BᵀD B.
        """
        continuum = self._continuum
        cells, size = np.arange(continuum.count)[chosen], continuum.nodes * continuum.dimension
        require_memory(8 * len(cells) * size**2, f"{len(cells):,} cells of {size} unknowns")
        matrices = np.empty((len(cells), *[continuum.nodes, continuum.dimension] * 2))
        _in_chunks(lambda some: self._fill(matrices[some], cells[some], material), cells, size**2)
        return matrices.reshape(len(cells), size, size)

    def _fill(self, blocks: Floats, some: Ints, material: bool) -> None:
        """Set some cells' stiffness, indexed (cell, node, axis, node, axis)."""
        continuum, axes = self._continuum, range(self._continuum.dimension)
        inverse, scale = continuum.inverse[some], continuum.shear_modulus * continuum.volumes[some]
        gradients = continuum.mapped_derivatives(inverse)
        diagonal: Floats | float = 0.0  # the factor of the unit matrix
        if self._stress is not None:
            pulled = np.einsum("mrkq,mklq->mrlq", inverse, continuum.tensors(self._stress[some]))
            diagonal = _stacked(gradients).mT @ _stacked(continuum.mapped_derivatives(pulled))
        if not material:
            blocks[:] = 0
            for i in axes:
                blocks[:, :, i, :, i] = diagonal
            return

        vectors, mixed = gradients, {}
        if self._deformation is not None:
            deformation = self._deformation[some]
            vectors = continuum.mapped_derivatives(
                np.einsum("mikq,mrkq->mriq", deformation, inverse)
            )
            # Each sum is taken as a sum of squares, for which BLAS needs half the operations.
            for i, j in zip(*PAIRS[len(axes)], strict=True):
                row = (deformation[:, i] + deformation[:, j]) / 2
                weights = np.sqrt(scale * np.einsum("mkq,mkq->mq", row, row))
                mixed[i, j] = _gram(_stacked(gradients * weights[..., None, None]))
                if i != j:
                    mixed[i, j] = mixed[j, i] = 2 * mixed[i, j] - (mixed[i, i] + mixed[j, j]) / 2
        vectors = vectors * np.sqrt(scale)[..., None, None]
        products = _gram(vectors.reshape(*scale.shape, -1)).reshape(
            len(scale), *vectors.shape[2:] * 2
        )
        if self._deformation is None:
            diagonal = diagonal + np.einsum("miaib->mab", products)
        for i, j in product(axes, axes):
            block = continuum.lame / continuum.shear_modulus * products[:, i, :, j]
            block += products[:, j, :, i]
            if mixed:
                block += mixed[i, j]
            if i == j:
                block += diagonal
            blocks[:, :, i, :, j] = block


class _UnstoredTangent:
    """The tangent of a large block, as a `Stack` that takes no memory."""

    def __init__(self, kinematics: ContinuumKinematics) -> None:
        self._kinematics = kinematics

    def __getitem__(self, chosen: Ints | slice) -> Floats:
        return self._kinematics.matrices(chosen, material=True)

    def __matmul__(self, columns: Floats) -> Floats:
        return self._kinematics.tangent_times(columns)


def _in_chunks(work: Callable[[slice], None], cells: Sized, size: int) -> None:
    """Work on so few cells at a time that arrays of ``size`` numbers a cell stay in the cache."""
    step = max(_CACHED // size, 1)
    chunks = [slice(start, start + step) for start in range(0, len(cells), step)]
    if len(cells) * size < _THREADED:
        for chunk in chunks:
            work(chunk)
    else:
        in_threads(work, chunks)


def _stacked(vectors: Floats) -> Floats:
    """Return (cells, points, axes, nodes) as one matrix for each cell, with a column a node."""
    return vectors.reshape(len(vectors), -1, vectors.shape[-1])


def _gram(matrices: Floats) -> Floats:
    return matrices.mT @ matrices


def _symmetric_components(tensors: Floats) -> Floats:
    """Return the components of a field's symmetric part, with the shears doubled."""
    dimension = tensors.shape[1]
    rows, columns = PAIRS[dimension]
    components = np.empty((len(tensors), len(rows), tensors.shape[3]))
    for pair, (i, j) in enumerate(zip(rows, columns, strict=True)):
        components[:, pair] = tensors[:, i, i] if i == j else tensors[:, i, j] + tensors[:, j, i]
    return components.reshape(len(tensors), -1)


def _adjugate(matrices: Floats) -> Floats:
    if matrices.shape[1] == 2:
        return matrices[:, ::-1, ::-1].swapaxes(1, 2) * np.array([[1, -1], [-1, 1]])[..., None]
    adjugate = np.empty(matrices.shape)
    for r, k in np.ndindex(3, 3):
        (a, b), (c, d) = [[matrices[:, (k + i) % 3, (r + j) % 3] for j in (1, 2)] for i in (1, 2)]
        adjugate[:, r, k] = a * d - b * c
    return adjugate
