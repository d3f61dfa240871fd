"""Parametric flexures. Each has the groups ``leaves``, ``fixed``, ``moving`` and ``drive``.

``fixed`` and ``moving`` are the leaves' ends, and ``drive`` is the point of the moving body where
loads act. Each leaf is also a group of its own, with ``NAME_fixed`` and ``NAME_moving``.

Leaves are lines in the x-y plane. With ``width`` and ``width_divisions`` they are quads for shells,
with the width along z and centered on z = 0, and their ends are lines. The quads shrink toward the
ends and the free edges by one smooth map, so raising both divisions in proportion refines the mesh
systematically.
"""

import math

from meshes.errors import MeshError, require_count, require_positive
from meshes.mesh import Mesh
from meshes.parametric.leaves import Leaf, Sheet, mesh_leaves, with_twins


def cantilever(
    length: float,
    divisions: int = 8,
    *,
    width: float | None = None,
    width_divisions: int | None = None,
) -> Mesh:
    """Mesh one leaf, ``leaf``, along +x from the origin, with ``drive`` at its tip.

    Parameters
    ----------
    length : float
        The leaf's length.
    divisions : int
        Cells along the leaf.
    width : float, optional
        The leaf's width, along z.
    width_divisions : int, optional
        Cells across the leaf. If given, the cells are quads.

    Returns
    -------
    Mesh
    """
    require_positive(length=length)
    leaves, sheet = [Leaf("leaf", (0, 0), (length, 0))], _sheet(width, width_divisions)
    return mesh_leaves(leaves, {"drive": (length, 0)}, divisions, sheet)


def small_length_pivot(
    length: float,
    rigid_length: float,
    divisions: int = 8,
    *,
    width: float | None = None,
    width_divisions: int | None = None,
) -> Mesh:
    """Mesh a short leaf, ``leaf``, along +x that carries a rigid arm.

    Parameters
    ----------
    length : float
        The leaf's length. The point ``center`` is halfway along it.
    rigid_length : float
        The arm's length, from the leaf's end to ``drive``. It may be zero.
    divisions : int
        Cells along the leaf.
    width : float, optional
        The leaf's width, along z.
    width_divisions : int, optional
        Cells across the leaf. If given, the cells are quads.

    Returns
    -------
    Mesh
    """
    require_positive(length=length)
    if not rigid_length >= 0:
        raise MeshError(f"rigid_length must be zero or more, not {rigid_length}.")
    points = {"drive": (length + rigid_length, 0.0), "center": (length / 2, 0.0)}
    leaves = [Leaf("leaf", (0, 0), (length, 0))]
    return mesh_leaves(leaves, points, divisions, _sheet(width, width_divisions))


def cross_spring(
    length: float,
    crossing: float = 0.5,
    semi_angle: float = math.pi / 4,
    divisions: int = 8,
    *,
    width: float | None = None,
    width_divisions: int | None = None,
    strips: int = 1,
    gap: float = 0.0,
) -> Mesh:
    """Mesh two leaves that cross at the origin, ``center``, without touching.

    +y points from the fixed to the moving body. ``leaf_1`` rises toward +x and ``leaf_2`` toward
    −x. ``drive`` lies midway between the moving ends.

    Parameters
    ----------
    length : float
        Each leaf's length.
    crossing : float
        Where the leaves cross, as a fraction of the length from the moving ends: 0 to 1.
    semi_angle : float
        Each leaf's angle from the y axis, in radians, between 0 and π/2.
    divisions : int
        Cells along each leaf.
    width : float, optional
        Each leaf's width, along z: that of all its strips together.
    width_divisions : int, optional
        Cells across each strip. If given, the cells are quads.
    strips : int
        The equal strips that make up each leaf. With 1 the leaves pass through each other, as in
        the textbook model. More stand side by side, as lines too: an even number in the order
        1, 2, 2, 1, ..., which is symmetric about z = 0, and an odd number in turn.
    gap : float
        The clear distance between strips. They are never joined, even at zero.

    Returns
    -------
    Mesh
    """
    require_positive(length=length)
    if not 0 <= crossing <= 1:
        raise MeshError(f"crossing must be from 0 to 1, not {crossing}.")
    if not 0 < semi_angle < math.pi / 2:
        raise MeshError(f"semi_angle must be between 0 and π/2 radians, not {semi_angle}.")
    span, rise = length * math.sin(semi_angle), length * math.cos(semi_angle)
    below = crossing - 1
    leaves = [
        Leaf(
            name, (side * below * span, below * rise), (side * crossing * span, crossing * rise), z
        )
        for name, side, offsets in zip(
            ("leaf_1", "leaf_2"), (1, -1), _strip_offsets(width, strips, gap), strict=True
        )
        for z in offsets
    ]
    points = {"drive": (0, crossing * rise), "center": (0, 0)}
    return mesh_leaves(leaves, points, divisions, _sheet(width, width_divisions, strips))


def parallel_guide(
    length: float,
    spacing: float,
    divisions: int = 8,
    *,
    width: float | None = None,
    width_divisions: int | None = None,
) -> Mesh:
    """Mesh two parallel legs, ``left`` and ``right``, that rise along +y from y = 0.

    ``drive`` is the middle of the coupler, on the y axis. The points ``left_joint`` and
    ``right_joint`` are the coupler's ends, to which a leg can be pinned. With quads they are
    lines, whose nodes pair in order with those of ``left_moving`` and ``right_moving``: a pin on
    each pair makes a hinge.

    Parameters
    ----------
    length : float
        Each leg's length.
    spacing : float
        The distance between the legs.
    divisions : int
        Cells along each leg.
    width : float, optional
        Each leg's width, along z.
    width_divisions : int, optional
        Cells across each leg. If given, the cells are quads.

    Returns
    -------
    Mesh
    """
    require_positive(length=length, spacing=spacing)
    sides = {"left": -spacing / 2, "right": spacing / 2}
    leaves = [Leaf(name, (x, 0), (x, length)) for name, x in sides.items()]
    mesh = mesh_leaves(leaves, {"drive": (0, length)}, divisions, _sheet(width, width_divisions))
    return with_twins(mesh, {f"{name}_joint": f"{name}_moving" for name in sides})


def _sheet(width: float | None, divisions: int | None, strips: int = 1) -> Sheet | None:
    if width is not None:
        require_positive(width=width)
    if divisions is None:
        return None
    if width is None:
        raise MeshError("width_divisions asks for quads, which need a width too.")
    return Sheet(width / strips, divisions)


def _strip_offsets(width: float | None, strips: int, gap: float) -> list[list[float]]:
    """Return the z of the middle of each strip, for each of two leaves."""
    require_count(strips=strips)
    if not 0 <= gap < math.inf:
        raise MeshError(f"gap must be zero or more, not {gap}.")
    if strips == 1:
        return [[0.0], [0.0]]
    if width is None:
        raise MeshError("Strips stand side by side, so they need the leaves' width.")
    offsets: list[list[float]] = [[], []]
    for place in range(2 * int(strips)):
        leaf = place % 2 if strips % 2 else (place + 1) // 2 % 2
        offsets[leaf].append((place - strips + 0.5) * (width / strips + gap))
    return offsets
