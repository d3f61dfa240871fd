"""The mass of a structure's elements and rigid bodies."""

import numpy as np

from fea.arrays import Floats, Ints
from fea.errors import ModelError
from fea.geometry.space import Pose
from fea.modeling.structure import Structure


def massive_cells(structure: Structure) -> list[Ints]:
    """Return the cells of `mass_matrices`: each block's, then each body's center of mass."""
    centers = [np.array([[mass.node]]) for mass in structure.masses]
    return [block.cells for block in structure.blocks] + centers


def mass_matrices(structure: Structure, pose: Pose) -> list[Floats]:
    """Return the mass matrices of each block, then of each body."""
    dimension = structure.space.dimension
    matrices = [np.array(block.mass(pose)) for block in structure.blocks]
    for body in structure.masses:
        matrix = body.mass * np.eye(len(structure.space.components))
        if dimension == 2:
            matrix[2, 2] = body.inertia[-1, -1]
        elif len(body.inertia) == 3:
            matrix[3:, 3:] = pose.rotations[body.node] @ body.inertia @ pose.rotations[body.node].T
        else:
            raise ModelError("In space, inertia must be three principal moments or a 3×3 tensor.")
        matrices.append(matrix[None])
    if not any(matrix.any() for matrix in matrices):
        raise ModelError(
            "The model has no mass. Give its Material a density, or a rigid body a mass."
        )
    return matrices


def nodal_masses(structure: Structure) -> tuple[Floats, Floats]:
    """Return the mass that each node carries, and its first moment about the node at rest."""
    space, count = structure.space, len(structure.points)
    dimension, width = space.dimension, len(space.components)
    rest = Pose(np.zeros((count, dimension)), space.unrotated(count))
    momenta = np.zeros((count, width, dimension))  # of each node, under a unit common velocity
    for cells, matrices in zip(
        massive_cells(structure), mass_matrices(structure, rest), strict=True
    ):
        corners = cells.shape[1]
        used = matrices.shape[1] // corners
        by_node = matrices.reshape(len(cells), corners, used, corners, used)
        np.add.at(momenta[:, :used], cells, by_node[..., :dimension].sum(axis=3))
    levers = space.levers(np.eye(dimension))
    moments = np.einsum("nsd,ads->na", momenta[:, dimension:], levers) / (dimension - 1)
    return np.trace(momenta[:, :dimension], axis1=1, axis2=2) / dimension, moments
