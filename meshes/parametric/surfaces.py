"""Curved sheets, as maps of the unit square."""

from collections.abc import Callable, Sequence

import numpy as np
from numpy.typing import ArrayLike, NDArray

from meshes.errors import MeshError, require_count
from meshes.mesh import Mesh
from meshes.parametric.leaves import unit_leaves


def surface(
    position: Callable[[NDArray[np.float64], NDArray[np.float64]], Sequence[ArrayLike]],
    divisions: tuple[int, int],
    *,
    triangles: bool = False,
) -> Mesh:
    """Mesh a parametric surface for shells.

    Parameters
    ----------
    position : callable
        From arrays u and v, each 0 to 1, to (x, y, z). Edges that meet are not joined.
    divisions : (int, int)
        Equal steps of u and of v.
    triangles : bool
        Whether to cut each quad in two.

    Returns
    -------
    Mesh
        With the cells ``surface``, whose normal is along ∂/∂u × ∂/∂v, the edges ``u0``, ``u1``,
        ``v0`` and ``v1``, and the corners ``u0v0``, ``u0v1``, ``u1v0`` and ``u1v1``.

    Examples
    --------
    >>> mesh = surface(lambda u, v: (np.cos(u), np.sin(u), 2 * v), (8, 4))
    >>> len(mesh.cells("surface")["quad"])
    32
    """
    if np.shape(divisions) != (2,):
        raise MeshError(f"divisions must be a pair, for u and for v, not {divisions}.")
    for count in divisions:
        require_count(divisions=count)
    unit = unit_leaves(("surface",), int(divisions[0]), int(divisions[1]))
    u, _, v = unit.points.T
    coordinates = position(u.copy(), v.copy())
    if len(coordinates) != 3:
        raise MeshError("position must return three coordinates: x, y and z.")
    # The unit leaf's cells run from v to u.
    quads = unit.cells("surface")["quad"][:, ::-1]
    halves = quads[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
    groups = {"surface": {"triangle": halves} if triangles else {"quad": quads}}
    sides = {"u0": u == 0, "u1": u == 1, "v0": v == 0, "v1": v == 1}
    for name, on_side in sides.items():
        row = np.flatnonzero(on_side)
        groups[name] = {"line": np.column_stack([row[:-1], row[1:]])}
    for first, second in [("u0", "v0"), ("u0", "v1"), ("u1", "v0"), ("u1", "v1")]:
        groups[first + second] = {"vertex": np.flatnonzero(sides[first] & sides[second])}
    return Mesh(np.column_stack(np.broadcast_arrays(*coordinates, u)[:3]), groups)
