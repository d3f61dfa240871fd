"""How far the material reaches behind the edges of a face, or behind the faces of a solid."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from meshes.cad.features import Thinnest
from meshes.cad.kernel.geometry import Entity, Geometry
from meshes.cad.rays import first_hits, hits
from meshes.cells import Floats, Ints
from meshes.gmsh_model import reset_options, set_options

_OPPOSITE = np.cos(np.radians(12))  # two walls that are closer to parallel make a neck
_OFF_MIDDLE = 0.4871  # of a chord, so that symmetry does not lead a ray through a corner
_OFF_CENTER = np.array([0.3319, 0.3347, 0.3334])  # the same in a triangle


class Rim(NamedTuple):
    """The edges of a face, as chords. Each array has a row for each edge.

    Attributes
    ----------
    edges : list
    points : ndarray, shape (edges, chords + 1, 3)
    inward : ndarray, shape (edges, chords, 3)
        The unit normal into the material. Zero on a curved face.
    widths : ndarray, shape (edges, chords)
        Infinite in a wedge between neighboring edges, which would have no width.
    is_neck : ndarray, shape (edges, chords)
        Whether the far edge is about parallel to the chord.
    """

    edges: list[Entity]
    points: Floats
    inward: Floats
    widths: Floats
    is_neck: np.ndarray


class Skin(NamedTuple):
    """Triangles that cover faces: their corners, shape (n, 3, 3), and the face of each."""

    triangles: Floats
    faces: Ints


class Walls(NamedTuple):
    """Triangles on the faces of solids, and what a ray from each into the material meets."""

    triangles: Floats
    normals: Floats
    faces: Ints
    thickness: Floats
    far_faces: Ints
    facing: Floats  # the cosine of the angle by which the two walls miss being parallel


def rim_of(geometry: Geometry, face: Entity, chords: int) -> Rim:
    """Return a face's edges with the width behind them."""
    sampled = {edge: geometry.along(edge, chords + 1) for edge in geometry.boundary([face])}
    near = 1e-9 * geometry.size()
    edges = [edge for edge, points in sampled.items() if np.ptp(points, axis=0).max() > near]
    points = np.array([sampled[edge] for edge in edges]).reshape(-1, chords + 1, 3)
    steps = np.diff(points, axis=1)
    lengths = np.linalg.norm(steps, axis=2)
    normals = geometry.normals(face, geometry.grid(face, 3))
    if np.ptp(normals, axis=0).max() > 1e-6:
        # A curved face is taken to be as wide as its third longest edge is long.
        width = np.sort(lengths.sum(axis=1))[-3:].min(initial=geometry.size())
        return Rim(edges, points, 0 * steps, np.full_like(lengths, width), lengths < 0)
    plane = np.linalg.svd(normals[:1])[2][1:].T
    left = np.cross(normals[0], steps / lengths[..., None].clip(1e-300))
    is_straight = np.abs(np.diff(steps, axis=1)).max(axis=(1, 2)) < near
    lines = [one[::chords] if flat else one for one, flat in zip(points, is_straight, strict=True)]
    owner = np.repeat(np.arange(len(edges)), [len(line) - 1 for line in lines])
    segments = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    origins = (points[:, :-1] + _OFF_MIDDLE * steps).reshape(-1, 3)
    rays, met, distances = hits(origins @ plane, left.reshape(-1, 3) @ plane, segments @ plane)
    # From a side with material, a ray crosses the outline an odd number of times.
    crossings = np.bincount(rays[distances > near], minlength=len(origins))
    side = np.where((crossings % 2).reshape(lengths.shape).mean(axis=1) > 0.5, 1, -1)
    distances = distances * side[rays // chords]
    ahead = distances > near
    far, widths = first_hits(len(origins), rays[ahead], met[ahead], distances[ahead])
    along = (segments[:, 1] - segments[:, 0])[far].reshape(steps.shape)
    is_neck = np.abs(np.vecdot(along, steps)) > _OPPOSITE * lengths * np.linalg.norm(along, axis=2)
    ends = points[:, [0, -1]]
    gaps = ends[:, None, :, None] - ends[owner[far].reshape(lengths.shape)][:, :, None]
    is_wedge = (np.abs(gaps).max(axis=-1) < 1e3 * near).any(axis=(2, 3)) & ~is_neck
    widths = np.where(is_wedge, np.inf, widths.reshape(lengths.shape))
    is_neck &= ~(np.abs(gaps).max(axis=-1) < 1e3 * near).any(axis=(2, 3))
    return Rim(edges, points, side[:, None, None] * left, widths, is_neck)


def thinnest_of_faces(geometry: Geometry, faces: list[Entity]) -> Thinnest | None:
    """Return the narrowest neck of some flat faces."""
    found, chords = [], 256 if len(geometry.boundary(faces)) < 100 else 48
    for face in faces:
        rim = rim_of(geometry, face, chords)
        widths = np.where(rim.is_neck, rim.widths, np.inf)
        if np.isfinite(widths).any():
            # Of a leaf's equal widths, the one in its middle is the best to show.
            edge = int(widths.min(axis=1).argmin())
            least = np.flatnonzero(widths[edge] <= widths.min() * (1 + 1e-9))
            chord = least[len(least) // 2]
            on_edge, width = rim.points[edge, chord : chord + 2].mean(axis=0), widths[edge, chord]
            found.append(Thinnest(float(width), on_edge + width / 2 * rim.inward[edge, chord]))
    return min(found, key=lambda one: one.size, default=None)


def skin_of(geometry: Geometry, per_turn: int) -> Skin:
    """Return coarse triangles on every face that gmsh can mesh, and leave the model unmeshed."""
    mesh, whole = geometry.model.mesh, geometry.size()
    set_options(
        {
            "General.AbortOnError": 0,
            "Mesh.MeshSizeFromPoints": 0,
            "Mesh.MeshSizeExtendFromBoundary": 0,
            "Mesh.MeshSizeMax": whole / 6,
            "Mesh.LcIntegrationPrecision": 1e-2,
            "Mesh.MinimumCircleNodes": per_turn,
            "Mesh.MinimumCurveNodes": 5,
            "Mesh.Smoothing": 0,
            # On a sliver of a spline, gmsh's other algorithm can take many minutes.
            "Mesh.AlgorithmSwitchOnFailure": 0,
        }
    )
    # A long fillet is drawn well by long triangles, so curvature sets a size only where it must.
    caps = {face: _drawing_size(geometry, face, per_turn, whole) for face in geometry.entities(2)}
    for face in geometry.entities(2):
        for edge in geometry.boundary([face]):
            caps[edge] = min(caps.get(edge, np.inf), caps[face])
    mesh.setSizeCallback(lambda dim, tag, x, y, z, size: min(caps.get((dim, tag), np.inf), size))
    with suppress(Exception):  # gmsh raises no narrower kind, and the other faces have their cells
        mesh.generate(2)
    points = geometry.mesh_points()
    faces = [tag for _, tag in geometry.entities(2)]
    rows = [mesh.getElementsByType(2, tag)[1].reshape(-1, 3) for tag in faces]
    mesh.removeSizeCallback()
    mesh.clear()
    reset_options()
    corners = np.concatenate([np.zeros((0, 3), np.uint64), *rows])
    return Skin(points[corners], np.repeat(faces, [len(own) for own in rows]))


def radii_of(geometry: Geometry, face: Entity, parameters: Floats) -> Floats:
    """Return a face's least radius of curvature at some parameters."""
    if geometry.model.getType(*face) == "Plane":
        return np.full(len(parameters), np.inf)
    curvatures = np.abs(geometry.model.getCurvature(*face, parameters.ravel()))
    return np.asarray(1 / np.nan_to_num(curvatures).clip(1e-30))


def walls_of(geometry: Geometry, skin: Skin) -> Walls:
    """Return the thickness behind the middle of each triangle, measured within its own solid."""
    found = []
    sides = np.cross(*(skin.triangles[:, 1:] - skin.triangles[:, :1]).swapaxes(0, 1))
    facets = sides / np.linalg.norm(sides, axis=1, keepdims=True).clip(1e-300)
    for solid in geometry.entities(3):
        own = np.isin(skin.faces, [tag for _, tag in geometry.boundary([solid])])
        if not own.any():
            continue
        triangles, faces = skin.triangles[own], skin.faces[own]
        origins = _OFF_CENTER @ triangles
        rays, met, distances = hits(origins, facets[own], triangles)
        others = rays != met
        # Most rays from a face into its solid cross the skin an odd number of times.
        is_odd = np.bincount(rays[others & (distances > 0)], minlength=len(origins)) % 2
        votes = np.bincount(faces, is_odd) / np.bincount(faces).clip(1)
        inward = np.where(votes[faces] > 0.5, 1, -1)
        distances = distances * inward[rays]
        ahead = others & (distances > 0)
        far, reach = first_hits(len(origins), rays[ahead], met[ahead], distances[ahead])
        facing = np.abs(np.vecdot(facets[own], facets[own][far]))
        normals = -inward[:, None] * facets[own]
        found.append((triangles, normals, faces, reach, faces[far], facing))
    return Walls(*map(np.concatenate, zip(*found, strict=True)))


def outward_signs(triangles: Floats) -> Floats:
    """Return 1 for each triangle of a closed skin whose normal points out of it, and else −1."""
    normals = np.cross(triangles[:, 1] - triangles[:, 0], triangles[:, 2] - triangles[:, 0])
    rays, met, distances = hits(_OFF_CENTER @ triangles, normals, triangles)
    crossings = np.bincount(rays[(rays != met) & (distances > 0)], minlength=len(triangles))
    return np.asarray(1.0 - 2 * (crossings % 2))


def thinnest_of_solids(geometry: Geometry, walls: Walls) -> Thinnest | None:
    """Return the thinnest wall. Triangles find the candidates, and the true faces measure them."""
    # Two faces of a solid that lie on each other make no wall.
    is_wall = np.isfinite(walls.thickness) & (walls.thickness > 1e-6 * geometry.size())
    necks = np.flatnonzero((walls.facing > _OPPOSITE) & is_wall)
    necks = necks[np.argsort(walls.thickness[necks], kind="stable")]
    pairs = np.sort([walls.faces[necks], walls.far_faces[necks]], axis=0)
    firsts = np.sort(np.unique(pairs, axis=1, return_index=True)[1])
    found = []
    for neck in necks[firsts[:60]]:
        near, far = (2, int(walls.faces[neck])), (2, int(walls.far_faces[neck]))
        if near != far and set(geometry.boundary([near])) & set(geometry.boundary([far])):
            continue
        start, reach = _OFF_CENTER @ walls.triangles[neck], walls.thickness[neck]
        found.append(_closest(geometry, near, far, start, start - reach * walls.normals[neck]))
        if len(found) == 6:
            break
    return min(found, key=lambda one: one.size, default=None)


def _closest(geometry: Geometry, near: Entity, far: Entity, one: Floats, other: Floats) -> Thinnest:
    """Slide two points on opposite faces until they are closest, by projecting each in turn."""
    model, rough = geometry.model, float(np.linalg.norm(one - other))
    best = Thinnest(rough, (one + other) / 2)
    if near == far:
        return _across_one_face(geometry, near, one, other)
    for _ in range(100):
        one = model.getClosestPoint(*near, other)[0]
        other, before = model.getClosestPoint(*far, one)[0], other
        size = float(np.linalg.norm(one - other))
        if size < 0.3 * rough or not (model.isInside(*near, one) and model.isInside(*far, other)):
            break
        best = Thinnest(size, (one + other) / 2)
        if np.linalg.norm(other - before) < 1e-4 * size:
            break
    return best


def _across_one_face(geometry: Geometry, face: Entity, one: Floats, other: Floats) -> Thinnest:
    """Return the neck of a rod, whose two sides are one face: the least of its cross sections."""
    model = geometry.model
    start = np.concatenate([model.getClosestPoint(*face, at)[1] for at in (one, other)])
    low, high = model.getParametrizationBounds(*face)
    at, best = start.reshape(2, 2), Thinnest(np.inf, one)
    # Both ends move by the same parameters, so they stay opposite each other on a round rod.
    moves = np.stack(np.meshgrid(*2 * [np.linspace(-1, 1, 9)]), axis=-1).reshape(-1, 1, 2)
    for shrink in 4.0 ** -np.arange(1, 7):
        trials = (at + shrink * moves * (high - low)).clip(low, high)
        ends = geometry.points_on(face, trials).reshape(-1, 2, 3)
        spans = ends[:, 1] - ends[:, 0]
        normals = geometry.normals(face, trials[:, 0])
        # The diameter of the circle that touches the face at one end and passes the other.
        sizes = np.vecdot(spans, spans) / np.abs(np.vecdot(spans, normals)).clip(1e-300)
        least = int(np.where(sizes > 0, sizes, np.inf).argmin())
        at, best = trials[least], Thinnest(float(sizes[least]), ends[least].mean(axis=0))
    return best


def _drawing_size(geometry: Geometry, face: Entity, per_turn: int, whole: float) -> float:
    """Return the longest side of triangles that follow a curved face well enough."""
    kind = geometry.model.getType(*face)
    radius = float(np.median(radii_of(geometry, face, geometry.grid(face, 3))))
    if kind == "Cylinder":
        return max(6 * radius, whole / 50)
    return max(4 * np.pi * radius / per_turn, whole / 300)
