"""Where a closed skin of triangles cuts itself, which leaves no inside to fill with tetrahedra."""

import numpy as np

from meshes.cad.rays import hits
from meshes.cells import Floats, Ints

_FOLDED = np.cos(np.radians(0.5))  # two neighbors that are closer lie on each other
_MARGIN = 1e-6  # of an edge: a crossing this near to its end still counts


def crossed(points: Floats, triangles: Ints) -> np.ndarray:
    """Return whether each triangle cuts another, or is folded onto a neighbor."""
    turns = np.concatenate([np.roll(triangles, turn, axis=1) for turn in range(3)])
    ends, apexes = np.sort(turns[:, :2]), turns[:, 2]
    order = np.lexsort(ends.T)
    ends, apexes, owners = ends[order], apexes[order], order % len(triangles)
    starts, edges = points[ends[:, 0]], points[ends[:, 1]] - points[ends[:, 0]]
    is_repeated = (ends[1:] == ends[:-1]).all(axis=1)
    found = np.zeros(len(triangles), dtype=bool)

    normals = np.cross(edges, points[apexes] - starts)
    normals /= np.linalg.norm(normals, axis=1, keepdims=True).clip(1e-300)
    folds = np.flatnonzero(is_repeated & (np.vecdot(normals[1:], normals[:-1]) > _FOLDED))
    found[owners[folds]] = found[owners[folds + 1]] = True

    distinct = np.flatnonzero(np.append(True, ~is_repeated))
    rays, met, shares = hits(starts[distinct], edges[distinct], points[triangles])
    edge = distinct[rays]
    is_neighbor = (triangles[met][:, :, None] == ends[edge][:, None]).any(axis=(1, 2))
    cuts = (np.abs(shares - 0.5) < 0.5 + _MARGIN) & ~is_neighbor
    found[met[cuts]] = found[owners[edge[cuts]]] = True
    return found
