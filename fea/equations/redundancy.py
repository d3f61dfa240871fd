"""Finding the reactions that equilibrium leaves open.

Supports that repeat each other on a rigid body can share their load in any way. The solver gives it
all to one of them, so a reaction is only reported if no such sharing would change it. A plane of
symmetry is no real support, and takes only what the others cannot.
"""

import numpy as np

from fea.arrays import Floats, Ints
from fea.equations.dofs import DofMap
from fea.errors import ModelError
from fea.lazy import linalg
from fea.modeling.places import describe


class Redundancy:
    """The supports on a structure's rigid bodies and pinned nodes."""

    def __init__(self, dofs: DofMap) -> None:
        self._dofs, structure = dofs, dofs.structure
        width, dimension = dofs.width, dofs.dimension
        tied = dofs.on_body.copy()
        tied[np.array(structure.pins, dtype=np.intp)] = True
        terms = [
            (node, direction)
            for support in structure.supports
            if support.component != "symmetry"
            for node in support.nodes[tied[support.nodes]]
            for direction in structure.directions(support.axes)[
                structure.columns(support.component)
            ]
            if dofs.turns[node] or direction[:dimension].any()
        ]
        self._nodes = np.array([node for node, _ in terms], dtype=np.intp)
        self._directions = np.reshape([direction for _, direction in terms], (-1, width))
        reference_nodes = np.unique(dofs.reference_of[tied])

        def rows(nodes: Ints, directions: Floats) -> Floats:
            """Return the resultant of each unit reaction about its body's reference node."""
            own = dofs.reference_of[nodes]
            matrix = np.zeros((len(nodes), len(reference_nodes), width))
            resultants = self._resultants(nodes, directions, structure.points[own])
            matrix[np.arange(len(nodes)), np.searchsorted(reference_nodes, own)] = resultants
            return matrix.reshape(len(nodes), len(reference_nodes) * width)

        axes = np.eye(dimension, width)
        pins = [
            rows(np.full(dimension, first), axes) - rows(np.full(dimension, second), axes)
            for first, second in structure.pins
        ]
        # A sum of reactions is determinate if it is their work in some motion of the bodies.
        self._works = linalg.orth(
            np.vstack([rows(self._nodes, self._directions), *pins]), rcond=1e-9
        )

    def require_determinate(self, nodes: Ints, center: Floats, components: slice) -> None:
        """Raise unless equilibrium fixes these components of the reaction at some nodes."""
        inside = np.flatnonzero(np.isin(self._nodes, nodes))
        sums = np.zeros((len(self._works), self._dofs.width))
        sums[inside] = self._resultants(self._nodes[inside], self._directions[inside], center)
        left = np.abs(sums - self._works @ (self._works.T @ sums))[:, components].max(axis=1)
        if left.max(initial=0) > 1e-7:
            node = describe(self._dofs.structure.mesh, self._nodes[inside[left[inside].argmax()]])
            raise ModelError(
                f"The support at {node} is redundant: others on the same rigid body or pin do its "
                "job, so its share of the reaction is open. Ask for the reaction of all of them "
                "together, or remove it. For a plane of symmetry, use symmetry."
            )

    def _resultants(self, nodes: Ints, directions: Floats, centers: Floats) -> Floats:
        arms = (self._dofs.structure.points[nodes] - centers) / self._dofs.size
        return (directions[:, None] @ self._dofs.rigid_jacobians(arms))[:, 0]
