"""Finding holes: the inner loops of flat outlines, and the bores and cutouts of solids."""

from typing import NamedTuple

import numpy as np

from meshes.cad.kernel.geometry import Entity, Geometry
from meshes.cells import Floats


class Hole(NamedTuple):
    """A hole's wall, its center, and the diameter of the circle that has its area."""

    wall: list[Entity]
    center: Floats
    diameter: float
    is_round: bool


class _Bore(NamedTuple):
    """A cylindrical face: the middle of its axis, the axis's direction, and the radius."""

    middle: Floats
    along: Floats
    radius: float


def name_holes(geometry: Geometry) -> dict[str, Hole]:
    """Find the holes, and add their names to the geometry's."""
    holes = _bores(geometry) if geometry.entities(3) else []
    for face in geometry.entities(2):
        if geometry.model.getType(*face) == "Plane" or not geometry.owners(face):
            holes += filter(None, (_behind(geometry, face, at) for at in _inner(geometry, face)))
    taken: set[Entity] = set()
    distinct = []
    for hole in holes:
        if taken.isdisjoint(hole.wall):
            distinct.append(hole)
            taken.update(hole.wall)
    distinct.sort(key=lambda hole: min(hole.wall))
    found = {f"hole_{number}": hole for number, hole in enumerate(distinct, 1)}
    for name, hole in found.items():
        geometry.names.setdefault(name, hole.wall)
    return found


def _bores(geometry: Geometry) -> list[Hole]:
    """Return the hollow cylinders that go all the way round. One may be split into faces."""
    axes: dict[Entity, _Bore] = {}
    for face in geometry.entities(2):
        if geometry.model.getType(*face) == "Cylinder":
            at = geometry.grid(face, 2)
            points, normals = geometry.points_on(face, at), geometry.normals(face, at)
            across, turn = points[2] - points[0], normals[2] - normals[0]
            if across @ turn < 0:  # the normals converge, so the material is outside
                radius = float(np.linalg.norm(across) / np.linalg.norm(turn))
                along = (points[1] - points[0]) / np.linalg.norm(points[1] - points[0])
                middle = points[:2].mean(axis=0) + radius * normals[0]
                axes[face] = _Bore(middle, along, radius)
    holes = []
    while axes:
        wall = [min(axes)]
        first = axes.pop(wall[0])
        middles, radius = [first.middle], first.radius
        for face in wall:
            for other in (one for e in geometry.boundary([face]) for one in geometry.owners(e)):
                if other in axes:
                    off = np.linalg.norm(np.cross(axes[other].middle - first.middle, first.along))
                    if off + abs(axes[other].radius - radius) < 1e-4 * radius:
                        middles.append(axes.pop(other).middle)
                        wall.append(other)
        spans = [np.ptp(geometry.model.getParametrizationBounds(*f), axis=0)[0] for f in wall]
        if sum(spans) > 1.99 * np.pi:
            holes.append(Hole(sorted(wall), np.mean(middles, axis=0), 2 * radius, True))
    return holes


def _inner(geometry: Geometry, face: Entity) -> list[list[Entity]]:
    """Return the loops of edges around a flat face's holes."""
    edges = geometry.boundary([face])
    ends = {edge: geometry.boundary([edge]) for edge in edges}
    meeting: dict[Entity, list[Entity]] = {}
    for edge in edges:
        for end in ends[edge]:
            meeting.setdefault(end, []).append(edge)
    loops = []
    while ends:
        loop = [next(iter(ends))]
        waiting = list(ends.pop(loop[0]))
        while waiting:
            if onward := [edge for edge in meeting[waiting[-1]] if edge in ends]:
                loop.append(onward[0])
                waiting += ends.pop(onward[0])
            else:
                waiting.pop()
        loops.append(loop)
    if len(loops) < 2:
        return []
    return sorted(loops, key=lambda loop: np.ptp(geometry.bounds(loop), axis=0).sum())[:-1]


def _behind(geometry: Geometry, face: Entity, loop: list[Entity]) -> Hole | None:
    """Return the hole at an inner loop, unless a solid rises from it or its wall is slanted."""
    normal = geometry.normals(face, geometry.grid(face, 1))[0]
    center, area, is_round = _measured([geometry.along(edge, 129) for edge in loop], normal)
    wall = loop
    if geometry.owners(face):
        wall = sorted({one for edge in loop for one in geometry.owners(edge)} - {face})
        grids = [(one, geometry.grid(one, 2)) for one in wall]
        if not wall or any(np.abs(geometry.normals(*at) @ normal).max() > 0.1 for at in grids):
            return None
        depths = np.array([(center - geometry.points_on(*at).mean(0)) @ normal for at in grids])
        if depths.min() <= 0:
            return None
        center = center - np.median(depths) * normal
    return Hole(wall, center, 2 * float(np.sqrt(area / np.pi)), is_round)


def _measured(curves: list[Floats], normal: Floats) -> tuple[Floats, float, bool]:
    """Return a flat loop's centroid and area, and whether it is a circle."""
    chain = [curves.pop(0)]
    while curves:
        gaps = np.linalg.norm(np.array([c[[0, -1]] for c in curves]) - chain[-1][-1], axis=2)
        nearest, end = np.unravel_index(gaps.argmin(), gaps.shape)
        chain.append(curves.pop(nearest)[:: -1 if end else 1])
    points = np.concatenate(chain)
    here = points - points[0]
    ahead = np.roll(here, -1, axis=0)
    areas = np.cross(here, ahead) @ normal / 2
    center = points[0] + areas @ (here + ahead) / 3 / (areas.sum() or 1)
    radii = np.linalg.norm(points - center, axis=1)
    if np.ptp(radii) < 1e-3 * radii.mean():
        return center, np.pi * float(radii.mean()) ** 2, True
    return center, abs(float(areas.sum())), False
