"""Flexures made of straight leaves between a fixed and a moving body."""

from collections.abc import Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from meshes.errors import MeshError, require_count
from meshes.gmsh_model import gmsh_model, read_mesh
from meshes.mesh import Mesh
from meshes.parametric.grading import smoothly_graded

Point = tuple[float, float]


@dataclass(frozen=True)
class Leaf:
    """A leaf, by its fixed and its moving end in the x-y plane, and the z of its middle.

    Leaves of one name are the strips of one leaf.
    """

    name: str
    fixed_end: Point
    moving_end: Point
    offset: float = 0.0


class Sheet(NamedTuple):
    """The width of every strip, and the quads across it."""

    width: float
    divisions: int


def mesh_leaves(
    leaves: Sequence[Leaf], points: Mapping[str, Point], divisions: int, sheet: Sheet | None = None
) -> Mesh:
    """Mesh leaves with lines, or with graded quads, and add named points that belong to no cell.

    Each leaf gives the groups ``NAME``, ``NAME_fixed`` and ``NAME_moving``; all together give
    ``leaves``, ``fixed`` and ``moving``.
    """
    require_count(divisions=divisions)
    if sheet:
        require_count(width_divisions=sheet.divisions)
    names = tuple(leaf.name for leaf in leaves)
    across = int(sheet.divisions) if sheet else 0
    template, weights = _template(names, tuple(points), int(divisions), across)
    corners = [(*end, leaf.offset) for leaf in leaves for end in (leaf.fixed_end, leaf.moving_end)]
    named = [(x, y, 0.0) for x, y in points.values()]
    places = np.array([*corners, *named, (0.0, 0.0, sheet.width if sheet else 0.0)])
    if not np.isfinite(places).all():
        raise MeshError("A leaf's ends and the named points need finite coordinates.")
    start, end = places.take(weights.ends, axis=0)
    mesh = copy(template)
    mesh.points = start + weights.along * (end - start) + weights.across * places[-1]
    mesh.groups = dict(template.groups)
    return mesh


class _Weights(NamedTuple):
    """Where nodes stand: between two of the ends and named points, and across the width."""

    ends: NDArray[np.intp]
    along: NDArray[np.float64]
    across: NDArray[np.float64]


@lru_cache(maxsize=64)
def _template(
    names: tuple[str, ...], points: tuple[str, ...], divisions: int, across: int
) -> tuple[Mesh, _Weights]:
    """Return a mesh with the right groups, which are checked only here, and how to place it."""
    unit = unit_leaves(names, divisions, across)
    extra = {name: {"vertex": [len(unit.points) + index]} for index, name in enumerate(points)}
    mesh = Mesh(np.pad(unit.points, ((0, len(points)), (0, 0))), {**unit.groups, **extra})
    along, first = mesh.points[:, :1], 2 * np.rint(unit.points[:, 1]).astype(np.intp)
    named = 2 * len(names) + np.arange(len(points))
    ends, aside = np.array([np.append(first, named), np.append(first + 1, named)]), 0 * along
    if across:
        along = smoothly_graded(along)
        aside[: len(first)] = smoothly_graded(unit.points[:, 2:]) - 0.5
    return mesh, _Weights(ends, along, aside)


def with_twins(mesh: Mesh, twins: Mapping[str, str]) -> Mesh:
    """Return a mesh with new groups, each a copy of an old one on nodes of its own."""
    points, groups = mesh.points, dict(mesh.groups)
    for name, original in twins.items():
        nodes, cells = mesh.nodes(original), mesh.cells(original)
        groups[name] = {kind: len(points) + nodes.searchsorted(cells[kind]) for kind in cells}
        points = np.vstack([points, mesh.points[nodes]])
    return Mesh(points, groups)


@lru_cache(maxsize=64)
def unit_leaves(names: tuple[str, ...], divisions: int, across: int) -> Mesh:
    """Mesh a topology once, with leaf i from (0, i) to (1, i). Studies only move its nodes.

    With cells across, a leaf reaches from z = 0 to 1.
    """
    with gmsh_model() as model:
        parts = [
            _square(model.geo, i, divisions, across) if across else _line(model.geo, i, divisions)
            for i in range(len(names))
        ]
        model.geo.synchronize()
        roles = [(1, "", "leaves"), (0, "_fixed", "fixed"), (0, "_moving", "moving")]
        for role, (dimension, suffix, union) in enumerate(roles):
            dimension += bool(across)
            for name in dict.fromkeys(names):
                tags = [part[role] for of, part in zip(names, parts, strict=True) if of == name]
                model.addPhysicalGroup(dimension, tags, name=name + suffix)
            model.addPhysicalGroup(dimension, [part[role] for part in parts], name=union)
        model.mesh.generate(2 if across else 1)
        mesh = read_mesh(model)
    return _banded(mesh, divisions, across) if across else mesh


def _line(geo: Any, y: int, divisions: int) -> tuple[int, int, int]:
    fixed, moving = geo.addPoint(0, y, 0), geo.addPoint(1, y, 0)
    line = geo.addLine(fixed, moving)
    geo.mesh.setTransfiniteCurve(line, divisions + 1)
    return line, fixed, moving


def _square(geo: Any, y: int, divisions: int, across: int) -> tuple[int, int, int]:
    corners = [geo.addPoint(x, y, z) for x, z in ((0, 0), (0, 1), (1, 1), (1, 0))]
    sides = [geo.addLine(corners[i - 1], corners[i]) for i in range(4)]
    for side, count in zip(sides, (divisions, across) * 2, strict=True):
        geo.mesh.setTransfiniteCurve(side, count + 1)
    surface = geo.addPlaneSurface([geo.addCurveLoop(sides)])
    geo.mesh.setTransfiniteSurface(surface)
    geo.mesh.setRecombine(2, surface)
    return surface, sides[1], sides[3]


def _banded(mesh: Mesh, divisions: int, across: int) -> Mesh:
    """Renumber the nodes leaf by leaf, the short way first, and put them exactly on their grid."""
    counts = np.array([divisions, 1, across])
    places = np.rint(mesh.points * counts)
    station, leaf, row = places.T
    order = np.lexsort((row, station, leaf) if across <= divisions else (station, row, leaf))
    number = np.argsort(order)
    groups = {
        name: {kind: number[rows] for kind, rows in cells.items()}
        for name, cells in mesh.groups.items()
    }
    return Mesh(places[order] / counts, groups)
