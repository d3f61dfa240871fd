"""The shells that the linear and the nonlinear problems share."""

import math

import numpy as np
from numpy.typing import ArrayLike

import fea
import meshes

Values = dict[str, ArrayLike]  # by quantity


def shell(mesh: meshes.Mesh, modulus: float, ratio: float, thickness: float) -> fea.Model:
    """Return a model with shells on the group ``surface``."""
    model = fea.Model(mesh)
    model.add_elements("surface", fea.Shell(fea.Material(modulus, ratio), thickness))
    return model


def mirror(model: fea.Model, **edges: str) -> None:
    """Make each edge one of symmetry, about the plane normal to its keyword."""
    for normal, edge in edges.items():
        model.symmetry(edge, normal)


def barrel(
    radius: float, length: float, angle: float, divisions: tuple[int, int], grading: float = 0.0
) -> meshes.Mesh:
    """Mesh a cylinder about the x axis: u along it, and v from the crown at +z toward +y.

    Cells shrink toward the end ``u0`` by the share ``grading``.
    """

    def place(u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, ...]:
        x = length * u * (1 - grading * (1 - u))
        return x, radius * np.sin(angle * v), radius * np.cos(angle * v)

    return meshes.surface(place, divisions)


def hemisphere(divisions: int, force: float, *, triangles: bool = False) -> fea.Model:
    """Return a quarter of the open hemisphere, pulled at ``u0v0`` and pushed at ``u1v0``."""

    def place(u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, ...]:
        around, up = math.pi / 2 * u, math.radians(72) * v
        return 10 * np.cos(up) * np.cos(around), 10 * np.cos(up) * np.sin(around), 10 * np.sin(up)

    mesh = meshes.surface(place, (divisions, divisions), triangles=triangles)
    model = shell(mesh, 6.825e7, 0.3, 0.04)
    mirror(model, y="u0", x="u1")
    model.fix("u0v1", "z")
    model.load("u0v0", x=force / 2)
    model.load("u1v0", y=-force / 2)
    return model
