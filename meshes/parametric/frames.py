"""Frames of straight and circular members."""

from collections.abc import Mapping, Sequence

import numpy as np

from meshes.errors import MeshError
from meshes.gmsh_model import gmsh_model, read_mesh
from meshes.mesh import Mesh
from meshes.parametric.grading import smoothly_graded


def frame(
    points: Mapping[str, Sequence[float]],
    members: Mapping[str, Sequence[str]],
    divisions: int | Mapping[str, int] = 8,
    *,
    graded: bool = False,
) -> Mesh:
    """Mesh a frame with line cells.

    Members that name the same point are welded there. For a pin joint, give the place two names,
    one for each side, and join them with `fea.Model.pin`.

    Parameters
    ----------
    points : mapping
        Named points, each (x, y) or (x, y, z). A point need not lie on a member.
    members : mapping
        Named members: ``(start, end)`` is straight, ``(start, through, end)`` a circular arc.
    divisions : int or mapping
        The number of equal cells on every member, or on each by name.
    graded : bool
        Whether to make the cells at a member's ends a third as long as those in its middle.

    Returns
    -------
    Mesh
        With a group for each point and each member, and ``"members"`` for all members together.
        A member's cells run from its start to its end.

    Examples
    --------
    >>> mesh = frame({"root": (0, 0), "tip": (1, 0)}, {"beam": ("root", "tip")}, divisions=4)
    >>> len(mesh.cells("beam")["line"])
    4
    """
    places = _places(points)
    counts = divisions if isinstance(divisions, Mapping) else dict.fromkeys(members, divisions)
    if not members:
        raise MeshError("A frame needs at least one member.")
    if clashes := (set(points) & set(members)) | ({"members"} & {*points, *members}):
        raise MeshError(f"The name {min(clashes)!r} is taken: each group needs a name of its own.")
    if strays := set(counts) - set(members):
        raise MeshError(f"divisions names {min(strays)!r}, which is no member.")
    size = float(np.ptp(list(places.values()), axis=0).max()) if places else 0.0
    for name, ends in members.items():
        _check_member(name, ends, places, counts.get(name, 0), size)
    origin = next(iter(places.values()))
    spacing = ("Bump", 1 / 3) if graded else ()

    # gmsh's tolerances are absolute, so it meshes the frame at unit size.
    with gmsh_model() as model:
        tags = {name: model.occ.addPoint(*(at - origin) / size) for name, at in places.items()}
        curves = {}
        for name, ends in members.items():
            on = [tags[end] for end in ends]
            straight = len(on) == 2
            curves[name] = (
                model.occ.addLine(*on) if straight else model.occ.addCircleArc(*on, center=False)
            )
        model.occ.synchronize()
        for name, tag in tags.items():
            model.addPhysicalGroup(0, [tag], name=name)
        for name, tag in curves.items():
            model.mesh.setTransfiniteCurve(tag, int(counts[name]) + 1, *spacing)
            model.addPhysicalGroup(1, [tag], name=name)
        model.addPhysicalGroup(1, list(curves.values()), name="members")
        model.mesh.generate(1)
        unit = read_mesh(model)
    return Mesh(origin + size * unit.points, unit.groups)


def extruded(mesh: Mesh, widths: Mapping[str, float], divisions: int) -> Mesh:
    """Return a frame drawn out along z: its members as quads, and their points as lines.

    ``widths`` names the members and the loose points to draw out. Other points stay single nodes.
    """
    width = np.zeros(len(mesh.points))
    for name, value in widths.items():
        nodes = mesh.nodes(name)
        if not np.allclose(width[nodes][width[nodes] > 0], value, rtol=1e-9, atol=0):
            raise MeshError(
                f"As shells, members that share a point need one width, and {name!r} differs from "
                "its neighbor. Give each its own point there, and join the two in a body."
            )
        if np.ptp(mesh.points[nodes, 2]) > 1e-9 * np.ptp(mesh.points, axis=0).max():
            raise MeshError(f"As a shell, {name!r} has its width along z: give its ends one z.")
        width[nodes] = value
    counts = np.where(width > 0, divisions + 1, 1)
    first, across = np.cumsum(counts) - counts, np.arange(divisions)
    points = np.repeat(mesh.points, counts, axis=0)
    fractions = (np.arange(len(points)) - np.repeat(first, counts)) / divisions
    points[:, 2] += np.repeat(width, counts) * (smoothly_graded(fractions) - 0.5)
    groups = {}
    for name, cells in mesh.groups.items():
        if "line" in cells:
            a, b = (first[cells["line"].T][..., None] + across).reshape(2, -1)
            groups[name] = {"quad": np.column_stack([a, a + 1, b + 1, b])}
        else:
            node = cells["vertex"][0, 0]
            row = np.column_stack([across, across + 1]) + first[node]
            groups[name] = {"line": row} if width[node] else {"vertex": first[[node]]}
    return Mesh(points, groups)


def _places(points: Mapping[str, Sequence[float]]) -> dict[str, np.ndarray]:
    for name, at in points.items():
        given = np.asarray(at)
        numbers = given.shape in ((2,), (3,)) and given.dtype.kind in "iuf"
        if not (numbers and np.isfinite(given).all()):
            raise MeshError(f"Point {name!r} needs two or three finite coordinates.")
    return {name: np.array([*at, 0.0][:3], dtype=float) for name, at in points.items()}


def _check_member(
    name: str, ends: Sequence[str], places: Mapping[str, np.ndarray], count: int, size: float
) -> None:
    if len(ends) not in (2, 3):
        raise MeshError(f"Member {name!r} needs (start, end), or (start, through, end) for an arc.")
    if unknown := [end for end in ends if end not in places]:
        raise MeshError(
            f"Member {name!r} names the point {unknown[0]!r}. The points are: {', '.join(places)}."
        )
    if not (count >= 1 and float(count).is_integer()):
        raise MeshError(f"Member {name!r} needs a whole number of divisions, at least 1.")
    chord = places[ends[-1]] - places[ends[0]]
    if np.linalg.norm(chord) <= 1e-6 * size:
        raise MeshError(f"Member {name!r} has no length: move {ends[0]!r} and {ends[-1]!r} apart.")
    if len(ends) == 3:
        bulge = np.cross(chord, places[ends[1]] - places[ends[0]])
        if np.linalg.norm(bulge) <= 1e-6 * chord @ chord:
            raise MeshError(f"The points of arc {name!r} lie on a line: leave out {ends[1]!r}.")
