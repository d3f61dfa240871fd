"""Finer meshes from a coarse one of curved cells. Their nodes lie on the coarse cells."""

from dataclasses import replace

import numpy as np

from meshes.cells import KINDS, Floats, Ints, kind_of
from meshes.mesh import Mesh
from meshes.part import Cells, Part, joined, of_dimension, straight_pieces, straightened
from meshes.raising import with_degree

_LARGEST_DIVISION = 8  # that one cell of the table makes


def at_degree(part: Part, degree: int) -> Part:
    """Return a part with the nodes of another degree."""
    return part.with_mesh(with_degree(part.as_mesh(), degree))


def divided(part: Part, count: int) -> Part:
    """Return straight cells that divide each line, triangle or quad ``count`` times each way."""
    while count > _LARGEST_DIVISION:
        part, count = _halved(part), count // 2
    part = straightened(at_degree(part, count))
    groups = {name: _convex(part.points, cells) for name, cells in part.groups.items()}
    return replace(part, cells=_convex(part.points, part.cells), groups=groups)


def _convex(points: Floats, cells: Cells) -> Cells:
    """Cut concave quads into triangles. Chords make them where a curved corner is nearly flat."""
    if (quads := cells.get("quad")) is None:
        return cells
    sides = np.roll(points[quads], -1, axis=1) - points[quads]
    turns = np.cross(np.roll(sides, 1, axis=1), sides)
    is_reflex = np.vecdot(turns, turns.sum(axis=1, keepdims=True)) < 0
    if not (is_concave := is_reflex.sum(axis=1) == 1).any():
        return cells
    from_reflex = (is_reflex[is_concave].argmax(axis=1)[:, None] + [0, 1, 2, 0, 2, 3]) % 4
    triangles = np.take_along_axis(quads[is_concave], from_reflex, axis=1).reshape(-1, 3)
    found = joined([cells | {"quad": quads[~is_concave]}, {"triangle": triangles}])
    return {kind: rows for kind, rows in found.items() if len(rows)}


def edges_of(cells: Cells) -> Ints:
    """Return the corners at the ends of each edge of some cells, shape (cells, edges, 2)."""
    ((kind, rows),) = cells.items()
    return rows[:, _edge_corners(KINDS[kind].shape)]


def bisected(part: Part, chosen: Ints) -> Part:
    """Return a part of triangles or tetrahedra in which the chosen cells are cut in two.

    Each is cut at its longest edge. So is every cell that this reaches, which keeps their shapes.
    """
    edges = np.sort(edges_of(of_dimension(part.cells, part.dimension)))
    keys = edges @ (len(part.points), 1)
    lengths = np.linalg.norm(np.subtract(*part.points[edges].transpose(2, 0, 1, 3)), axis=2)
    longest = keys[np.arange(len(keys)), lengths.argmax(axis=1)]
    marked = np.unique(longest[chosen])
    while len(more := np.union1d(marked, longest[np.isin(keys, marked).any(axis=1)])) > len(marked):
        marked = more
    return split_edges(part, np.column_stack(np.divmod(marked, len(part.points))), 0.5)


def graded_toward(part: Part, places: Floats, ridges: Floats, share: float) -> Part:
    """Return a part with a layer of thinner cells around some corners.

    Each edge that leaves those corners is cut at a ``share`` of its length. One that joins two of
    them is halved first, unless it is a ridge, which the layer follows.

    Parameters
    ----------
    part : Part
    places : ndarray, shape (corners, 3)
    ridges : ndarray, shape (edges, 2, 3)
        The places of their ends.
    share : float
    """
    edges, is_near = _edges_at(part, places)
    keys = len(part.points), 1
    is_ridge = np.isin(edges @ keys, np.sort(_nodes_at(part, ridges)) @ keys)
    part = split_edges(part, edges[is_near.all(axis=1) & ~is_ridge], 0.5)
    edges, is_near = _edges_at(part, places)
    leaving = [edges[is_near[:, 0] & ~is_near[:, 1]], edges[is_near[:, 1] & ~is_near[:, 0], ::-1]]
    return split_edges(part, np.vstack(leaving), share)


def _edges_at(part: Part, places: Floats) -> tuple[Ints, np.ndarray]:
    """Return a part's edges, and whether each of their ends is at one of some places."""
    edges = edges_of(of_dimension(part.cells, part.dimension)).reshape(-1, 2)
    edges = np.unique(np.sort(edges), axis=0)
    return edges, np.isin(edges, _nodes_at(part, places))


def _nodes_at(part: Part, places: Floats) -> Ints:
    from scipy.spatial import KDTree

    return np.asarray(KDTree(part.points).query(places)[1])


def split_edges(part: Part, edges: Ints, share: float) -> Part:
    """Return a part of simplices with a new corner on some edges, a ``share`` from their first end.

    Every cell cuts its edges in one order, the longest first, so neighbors stay conforming. The
    pieces keep the curved geometry exactly.
    """
    if not len(edges):
        return part
    mesh = part.as_mesh()
    vectors = mesh.points[edges[:, 1]] - mesh.points[edges[:, 0]]
    edges = edges[np.argsort(-np.linalg.norm(vectors, axis=1), kind="stable")]
    points = np.zeros((len(mesh.points) + len(edges), 3))
    points[: len(mesh.points)] = mesh.points
    pieces = {
        name: {
            kind: _pieces(kind, rows, edges, share, len(mesh.points))
            for kind, rows in cells.items()
        }
        for name, cells in mesh.groups.items()
    }
    return part.with_mesh(_curved(mesh, points, pieces))


_Pieces = tuple[Ints, Ints, Floats]  # their corners, their parents, and where those corners lie


def _pieces(kind: str, rows: Ints, edges: Ints, share: float, first_node: int) -> _Pieces:
    linear = kind_of(KINDS[kind].shape, 1)
    corners, parents = rows[:, : linear.corners], np.arange(len(rows))
    at = np.tile(linear.nodes, (len(rows), 1, 1))
    local, count = _edge_corners(linear.shape), first_node + len(edges)
    keys = np.sort(edges) @ (count, 1)
    by_key = np.argsort(keys)
    while len(local):
        own = np.sort(corners[:, local]) @ (count, 1)
        found = by_key[np.searchsorted(keys, own, sorter=by_key).clip(max=len(keys) - 1)]
        ranks = np.where(keys[found] == own, found, len(edges))
        cut = np.flatnonzero(ranks.min(axis=1) < len(edges))
        if not len(cut):
            break
        edge, ends = ranks[cut].min(axis=1), local[ranks[cut].argmin(axis=1)]
        is_reversed = corners[cut, ends[:, 0]] != edges[edge, 0]
        start, end = np.where(is_reversed[:, None], ends[:, ::-1], ends).T
        between = (1 - share) * at[cut, start] + share * at[cut, end]
        added = len(corners) + np.arange(len(cut))
        rows_now = np.append(np.arange(len(corners)), cut)
        corners, parents, at = corners[rows_now], parents[rows_now], at[rows_now]
        for cells, moved in ((cut, end), (added, start)):
            corners[cells, moved], at[cells, moved] = first_node + edge, between
    return corners, parents, at


def _halved(part: Part) -> Part:
    """Return a part with each curved line, triangle or quad divided twice each way."""
    mesh = part.as_mesh()
    fine = with_degree(mesh, 2)
    pieces: dict[str, dict[str, _Pieces]] = {name: {} for name in mesh.groups}
    for name, cells in mesh.groups.items():
        for kind, rows in cells.items():
            quadratic = kind_of(KINDS[kind].shape, 2)
            at = straight_pieces(quadratic.shape, 2) if quadratic.dimension else np.zeros((1, 1, 0))
            nodes = fine.groups[name][quadratic.name][:, quadratic.numbers_of(np.concatenate(at))]
            parents = np.repeat(np.arange(len(rows)), len(at))
            corners = nodes.reshape(-1, quadratic.corners)
            pieces[name][kind] = corners, parents, np.tile(at, (len(rows), 1, 1))
    return part.with_mesh(_curved(mesh, fine.points, pieces))


def _curved(coarse: Mesh, corners: Floats, pieces: dict[str, dict[str, _Pieces]]) -> Mesh:
    """Return the mesh of some pieces of coarse cells, with the degree and the shape of those."""
    degree = max(KINDS[kind].degree for cells in coarse.groups.values() for kind in cells)
    groups = {
        name: {KINDS[kind].shape: found[0] for kind, found in cells.items()}
        for name, cells in pieces.items()
    }
    used = np.unique(
        np.concatenate([r.ravel() for cells in groups.values() for r in cells.values()])
    )
    groups = {
        name: {shape: used.searchsorted(rows) for shape, rows in cells.items()}
        for name, cells in groups.items()
    }
    fine = with_degree(Mesh(corners[used], groups), degree)
    # The first group has all cells, so it places every node that is on one.
    name = next(iter(pieces))
    for kind, (_, parents, at) in pieces[name].items():
        new = kind_of(KINDS[kind].shape, degree)
        rows, blend = fine.groups[name][new.name], kind_of(new.shape, 1).shape_functions(new.nodes)
        for start in range(0, len(rows) if new.dimension else 0, 1000):
            some = slice(start, start + 1000)
            values = KINDS[kind].shape_functions(np.concatenate(blend @ at[some]))
            places = coarse.points[coarse.groups[name][kind][parents[some]]]
            fine.points[rows[some]] = values.reshape(len(places), new.node_count, -1) @ places
    return fine


def _edge_corners(shape: str) -> Ints:
    if shape == "line":
        return np.array([[0, 1]])
    return np.array([edge.nodes for edge in kind_of(shape, 1).edges], dtype=np.intp).reshape(-1, 2)
