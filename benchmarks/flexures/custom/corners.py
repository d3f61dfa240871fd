"""Where the stress in a user's geometry grows without bound as the mesh is refined."""

import numpy as np

from benchmarks.flexures.custom.model import Assembly
from benchmarks.flexures.loading import ALL_AXES, Entry
from benchmarks.flexures.theories import theory_of
from fea.arrays import Floats, Ints
from meshes import corners
from meshes.cells import KINDS, CellKind
from meshes.part import Cells, boundary, dimension_of, joined, nodes_of, of_dimension

INNER = "a sharp inner corner"
# Orders of convergence in energy, as powers of the cells' size: twice the exponent of the
# displacement at a corner of 270° (0.54), and at a right angle between a clamp and a free edge
# (0.71 in plane strain at ν = 0.3).
_INNER_ORDER, _CLAMP_ORDER, _SMOOTH_ORDER = 1.1, 1.4, 3.0
# The material's angle beyond which a corner is sharp. Straight cells make a polygon of a hole.
_SHARP, _SHARP_SOLID, _SHARP_FACETED = 185, 190, 200


class Corners:
    """The singular places of plane elements, shells and solids.

    Attributes
    ----------
    cells : dict
        The cells of those elements that are not rigid.
    places : dict of ndarray
        The nodes of each kind of place.
    points : ndarray
        The nodes at which a force acts on too little material for their motion to have a limit.
    held_points : list
        Those of them that a support or a drive holds, as single points or as lines of a solid,
        each with the axes along which it is held.
    order : float
        The order of convergence that the places leave to displacements and forces.
    """

    def __init__(self, assembly: Assembly) -> None:
        self._assembly, self._dimension = assembly, max(assembly.part.dimension, 2)
        self._is_continuum = theory_of(assembly.case).is_continuum
        self._rigid = rigid = np.concatenate([np.zeros(0, np.intp), *assembly.bodies.values()])
        sections = [
            of_dimension(cells, self._dimension)
            for _, cells in assembly.laid
            if not np.isin(nodes_of(cells), rigid).all()
        ]
        self.cells: Cells = joined(sections)
        self.places: dict[str, Ints] = {}
        self.points: Ints = rigid[:0]
        self.held_points: list[tuple[Ints, list[int]]] = []
        self.order = _SMOOTH_ORDER
        if not self.cells:
            return
        self._boundary = boundary(self.cells)
        self._angles = corners.boundary_angles(assembly.points, self.cells, self._boundary)
        sharp = _SHARP_SOLID if self._dimension == 3 else _SHARP
        inner = np.flatnonzero(
            self._angles > (_SHARP_FACETED if assembly.layout.is_faceted else sharp)
        )
        clamps, points, held = self._supported()
        beams = [nodes_of(of_dimension(cells, 1)) for _, cells in assembly.laid]
        shared, uses = np.unique(np.concatenate(list(map(nodes_of, sections))), return_counts=True)
        side = "face" if self._dimension == 3 else "edge"
        is_shell = assembly.case["element"] == "shell"
        found = {
            "a point that is held, loaded or joined": np.concatenate([points, *beams]),
            INNER: corners.with_their_ends(self.cells, inner),
            f"the end of a held or rigid {side}": clamps,
            "a fold": corners.folds(assembly.points, self.cells) if is_shell else rigid[:0],
            "the border of two sections": shared[uses > 1],
        }
        found = {kind: np.intersect1d(nodes, shared) for kind, nodes in found.items()}
        self.places = {kind: nodes for kind, nodes in found.items() if len(nodes)}
        if self._is_continuum:
            self.points = np.intersect1d(points, shared)
            self.held_points = [one for one in held if np.isin(one[0], shared).all()]
        if self.places:
            self.order = _INNER_ORDER if INNER in self.places else _CLAMP_ORDER

    def at(self, point: Floats) -> str:
        """Name the singular place beside a point, if there is one."""
        points, nodes = self._assembly.points, nodes_of(self.cells)
        if not self.places:
            return ""
        point = np.append(point, points[nodes[0], 2])[:3]
        nearest = nodes[np.linalg.norm(points[nodes] - point, axis=1).argmin()]
        for kind, singular in self.places.items():
            if nearest in self._beside(singular):
                closest = singular[np.linalg.norm(points[singular] - point, axis=1).argmin()]
                return f"{kind}, at {self._assembly.shown(points[closest])}"
        return ""

    def beside(self, nodes: Ints) -> np.ndarray:
        """Return whether each of some nodes is beside a singular place."""
        return np.isin(nodes, self._beside(self._singular()))

    def singular_corners(self) -> np.ndarray:
        """Return whether each corner of each triangle or tetrahedron is singular.

        For wedges the answer is for their three upright edges.
        """
        kind, rows = self._simplices()
        is_singular = np.isin(rows[:, : kind.corners], self._singular())
        return is_singular[:, :3] & is_singular[:, 3:] if kind.shape == "wedge" else is_singular

    def singular_edges(self) -> np.ndarray:
        """Return whether each edge of each tetrahedron is singular all along."""
        kind, rows = self._simplices()
        nodes = rows[:, [edge.nodes for edge in kind.edges]]
        return np.asarray(np.isin(nodes, self._singular()).all(axis=2))

    def _simplices(self) -> tuple[CellKind, Ints]:
        ((kind, rows),) = of_dimension(self._assembly.part.cells, self._dimension).items()
        return KINDS[kind], rows

    def _singular(self) -> Ints:
        return np.concatenate([self._rigid[:0], *self.places.values()])

    def _beside(self, nodes: Ints) -> Ints:
        """Return the nodes within half a cell of a high degree, or within two other cells."""
        if self._is_continuum:
            return corners.within_half_a_cell(self._assembly.points, self.cells, nodes)
        return corners.around(self.cells, corners.around(self.cells, nodes))

    def _supported(self) -> tuple[Ints, Ints, list[tuple[Ints, list[int]]]]:
        """Return where clamps end, the points that take a force, and those that are held."""
        assembly, rigid = self._assembly, self._rigid
        clamps = [corners.ends_of(self._boundary, nodes) for nodes in assembly.bodies.values()]
        points = [self._lone(nodes) for nodes in assembly.bodies.values()]
        held_points: list[tuple[Ints, list[int]]] = []
        for group, entry in [*assembly.supports, *assembly.loads]:
            cells, nodes = assembly.mesh.cells(group), assembly.mesh.nodes(group)
            held = _held(entry, is_load=group in dict(assembly.loads))
            if dimension_of(cells) < self._dimension - 1 and (held or _has_force(entry)):
                points.append(free := np.setdiff1d(nodes, rigid))
                if held and len(free):
                    spots = free[:, None] if "vertex" in cells else free[None]
                    held_points += [(spot, held) for spot in spots]
            elif held:
                ends = corners.ends_of(self._boundary, nodes)
                is_flat = np.ptp(assembly.points[nodes, held[0]]) <= assembly.layout.near
                # A plane of symmetry that meets the surface squarely is no singular place.
                if len(held) == 1 and is_flat:
                    ends = corners.with_their_ends(self.cells, ends[self._angles[ends] > 100])
                clamps.append(ends)
        return (
            np.concatenate([rigid[:0], *clamps]),
            np.concatenate([rigid[:0], *points]),
            held_points,
        )

    def _lone(self, nodes: Ints) -> Ints:
        """Return those of a body's nodes that share no cell with another of them."""
        found = {}
        for kind, rows in self.cells.items():
            among = np.isin(rows, nodes)
            found[kind] = rows[among & (among.sum(axis=1, keepdims=True) > 1)]
        return np.setdiff1d(nodes, nodes_of(found))


def _held(entry: Entry, *, is_load: bool) -> list[int]:
    """Return the axes along which an entry holds or drives its place."""
    if is_load:
        return [i for i, axis in enumerate(ALL_AXES[:3]) if entry.get(axis.motion) is not None]
    names = entry["symmetry"] if "symmetry" in entry else entry.get("hold", "xyz")
    return [i for i, name in enumerate("xyz") if name in names]


def _has_force(entry: Entry) -> bool:
    return any(entry.get(axis.load) for axis in ALL_AXES)
