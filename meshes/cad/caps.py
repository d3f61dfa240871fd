"""Tetrahedra with two faces on one smooth surface, which no bending makes valid.

Once such a *cap* is curved, its two faces meet at 180°, and its Jacobian vanishes along their edge.
Cutting the opposite edge leaves two cells with one such face each.
"""

from dataclasses import replace
from itertools import combinations

import numpy as np

from meshes.cad.splitting import split_edges
from meshes.cad.untangling import distorted
from meshes.cells import KINDS, Ints
from meshes.part import Part, of_dimension

_ENTITY = "\0entity {}"  # names a group, as no file can


def without_caps(part: Part) -> Part:
    """Return a part of curved tetrahedra in which each distorted cap is cut in two."""
    if not len(edges := _edges_under_caps(part)):
        return part
    entities = {_ENTITY.format(number): cells for number, cells in enumerate(part.entities)}
    cut = split_edges(replace(part, groups=part.groups | entities), edges, 0.5)
    groups = {name: cut.groups[name] for name in part.groups}
    return replace(cut, groups=groups, entities=tuple(cut.groups[name] for name in entities))


def _edges_under_caps(part: Part) -> Ints:
    ((kind, rows),) = of_dimension(part.cells, 3).items()
    rows = rows[distorted(part.points, kind, rows)]
    # A side's last node is inside it, and so tells which face of the geometry it lies on.
    face_at, inner = np.full(len(part.points), -1), 3 * KINDS[kind].degree
    for number, cells in enumerate(part.entities):
        for sides in of_dimension(cells, 2).values():
            face_at[sides[:, inner:]] = number
    edges = [np.zeros((0, 2), dtype=np.intp)]
    for one, other in combinations(KINDS[kind].sides, 2):
        first, second = face_at[rows[:, one.nodes[-1]]], face_at[rows[:, other.nodes[-1]]]
        opposite = np.setxor1d(one.nodes[:3], other.nodes[:3])
        edges.append(rows[(first == second) & (first >= 0)][:, opposite])
    return np.unique(np.sort(np.concatenate(edges)), axis=0)
