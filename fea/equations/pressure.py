"""Pressure that follows the deformation: on surfaces in space, and on edges in the plane."""

import numpy as np

from fea.arrays import Floats, Ints
from fea.elements.continuum.block import ContinuumBlock
from fea.elements.plane.block import PlaneBlock
from fea.errors import ModelError
from fea.geometry.cells import load_quadrature
from fea.geometry.rotations import skew
from fea.geometry.space import quarter_turn
from fea.modeling.places import describe
from fea.modeling.structure import Structure
from meshes.cells import KINDS


class Face:
    """Cells of one kind under a unit pressure.

    It pushes a surface against its right-handed normal, and an edge to its left, over its width.
    """

    def __init__(self, points: Floats, kind: str, cells: Ints, widths: Floats) -> None:
        self.cells, self._rest = cells, points[cells] - points[cells[:, :1]]
        _, weights, values, derivatives = load_quadrature(kind)
        self._edge_derivatives, weighted = None, weights * values.T
        if KINDS[kind].dimension == 2:
            # Node i takes −Σ xⱼ × xₖ ∫ Nᵢ ∂₁Nⱼ ∂₂Nₖ, where only the part skew in j and k counts.
            triple = (weighted[:, None] * derivatives[:, 0].T) @ derivatives[:, 1]
            self._triple = triple.mT - triple
        else:
            pair = np.kron(weighted @ derivatives[:, 0], quarter_turn(np.eye(2)).T)
            self._edge_derivatives = widths[:, None, None] * pair

    def forces(self, displacements: Floats) -> Floats:
        """Return the forces on each cell's nodes, shape (m, nodes, dimension)."""
        places = self._rest + displacements[self.cells]
        places -= places[:, :1].copy()
        # They are homogeneous in the places: of degree 1 on an edge, and 2 on a surface.
        forces = self.force_derivatives(displacements) @ places.reshape(len(places), -1, 1)
        return forces.reshape(places.shape) / (places.shape[-1] - 1)

    def force_derivatives(self, displacements: Floats) -> Floats:
        """Return the forces' derivative by the displacements of each cell's nodes."""
        if self._edge_derivatives is not None:
            return self._edge_derivatives
        places = self._rest + displacements[self.cells]
        blocks = skew(self._triple.mT @ places[:, None]).transpose(0, 1, 3, 2, 4)
        return blocks.reshape(len(places), places[0].size, -1)


def faces_of(structure: Structure, group: str) -> tuple[list[Face], Ints]:
    """Return a group's faces, and the nodes of its rim, where alone the tangent is unsymmetric."""
    by_kind, dimension = structure.mesh.cells(group), structure.space.dimension
    if any(KINDS[kind].dimension != dimension - 1 for kind in by_kind):
        needed = "lines on the edge of plane elements" if dimension == 2 else "surface cells"
        raise ModelError(
            f"A pressure in this model needs {needed}, and {group!r} has "
            f"{' and '.join(by_kind)} cells. For a force of fixed direction, use load."
        )
    turned = {kind: _outward(structure, group, kind, cells) for kind, cells in by_kind.items()}
    faces = [Face(structure.points, kind, *found) for kind, found in turned.items()]
    if dimension == 3:
        return faces, _rim(structure, group, {kind: cells for kind, (cells, _) in turned.items()})
    balance = np.zeros(len(structure.points))
    for cells, widths in turned.values():
        np.add.at(balance, cells[:, :2], widths[:, None] * (1, -1))
    return faces, np.flatnonzero(balance)


def _outward(structure: Structure, group: str, kind: str, cells: Ints) -> tuple[Ints, Floats]:
    """Return cells as the sides of the plane or solid elements behind them, and those widths."""
    behind: dict[frozenset[int], list[tuple[Ints, float]]] = {}
    nodes, degree = np.zeros(len(structure.points), dtype=bool), KINDS[kind].degree
    nodes[cells] = True
    for block in structure.blocks:
        if isinstance(block, ContinuumBlock):
            cell, width = KINDS[block.kind], block.width if isinstance(block, PlaneBlock) else 1.0
            rows = np.where(block.mirrored[:, None], block.cells[:, cell.mirrored], block.cells)
            for side in cell.sides:
                corners = nodes[rows[:, side.nodes[: side.kind.corners]]].all(axis=1)
                for row in rows[corners][:, side.nodes]:
                    key = frozenset(row[: side.kind.corners].tolist())
                    behind.setdefault(key, []).append((row, width))
    turned, widths = cells.copy(), np.ones(len(cells))
    for number, corners in enumerate(cells[:, : KINDS[kind].corners].tolist()):
        found = behind.get(frozenset(corners), [])
        if len(found) == 1 and len(found[0][0]) == cells.shape[1]:
            turned[number], widths[number] = found[0]
        elif len(found) == 1:
            raise ModelError(
                f"The cells of {group!r} are of degree {degree}, and the elements behind them are "
                "not. Give the mesh one degree with meshes.with_degree."
            )
        elif found or structure.space.dimension == 2:
            noun, elements = ("face", "solids") if len(corners) > 2 else ("line", "plane elements")
            raise ModelError(
                f"A pressure needs {noun}s on the boundary of {elements}, and the {noun} of "
                f"{group!r} from {describe(structure.mesh, corners[0])} is not. For a force of "
                "fixed direction, use load."
            )
    return turned, widths


def _rim(structure: Structure, group: str, by_kind: dict[str, Ints]) -> Ints:
    """Return the nodes of the edges that only one of a surface's cells has."""
    count = len(structure.points)
    edges = [cells[:, side.nodes] for kind, cells in by_kind.items() for side in KINDS[kind].sides]
    ends = np.concatenate([rows[:, :2] for rows in edges])
    keys, repeats = np.unique(ends @ (count, 1), return_counts=True)
    if repeats.max() > 1:
        raise ModelError(
            f"The cells of {group!r} face opposite ways beside "
            f"{describe(structure.mesh, keys[repeats.argmax()] // count)}, so a pressure would "
            "push on both sides. Number their corners in one sense, or load them as two groups."
        )
    alone = [rows[~np.isin(rows[:, :2] @ (1, count), keys)].ravel() for rows in edges]
    return np.unique(np.concatenate(alone))
