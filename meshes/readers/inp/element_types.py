"""Abaqus's types of element as kinds of cell, and its names for their faces."""

import re
from functools import cache
from typing import NamedTuple

import numpy as np

from meshes.cells import KINDS, Ints

# The family, the kind of cell, and the types that have it.
_TYPES = (
    ("beam", "line", r"(B[23][13]|T[23]D2)[A-Z]*"),
    ("beam", "line3", r"(B[23]2|T[23]D3)[A-Z]*"),
    ("plane", "triangle", r"CP[SE]3[A-Z]*"),
    ("plane", "triangle6", r"CP[SE]6[A-Z]*"),
    ("plane", "quad", r"CP[SE]4[A-Z]*"),
    ("plane", "quad8", r"CP[SE]8[A-Z]*"),
    ("plane", "quad9", r"CP[SE]9[A-Z]*"),
    ("shell", "triangle", r"(S3|STRI3|M3D3)[A-Z]*"),
    ("shell", "triangle6", r"(S6|STRI65|M3D6)[A-Z]*"),
    ("shell", "quad", r"(S4|M3D4)([A-Z]+5?)?"),
    ("shell", "quad8", r"(S8|M3D8)([A-Z]+5?)?"),
    ("shell", "quad9", r"(S9|M3D9)([A-Z]+5?)?"),
    ("solid", "tetra", r"D?C3D4[A-Z]*"),
    ("solid", "tetra10", r"D?C3D10[A-Z]*"),
    ("solid", "wedge", r"(D?C3D6|SC6)[A-Z]*"),
    ("solid", "wedge15", r"D?C3D15[A-UW-Z]*"),
    ("solid", "hexahedron", r"(D?C3D8|SC8)[A-Z]*"),
    ("solid", "hexahedron20", r"D?C3D20[A-Z]*"),
)
# The corners of the faces S1, S2, …, counted from 1.
_FACES = {
    "triangle": "12 23 31",
    "quad": "12 23 34 41",
    "tetra": "123 142 243 341",
    "wedge": "123 465 1452 2563 3641",
    "hexahedron": "1234 5876 1562 2673 3784 4851",
}


class ElementType(NamedTuple):
    """A ``family`` (beam, plane, shell or solid), and a kind of cell."""

    family: str
    kind: str

    @property
    def order(self) -> tuple[int, ...]:
        """The place of each of the cell's nodes in an element's list."""
        return (0, 2, 1) if self.kind == "line3" else tuple(range(KINDS[self.kind].node_count))


def element_type(name: str) -> ElementType | None:
    """Return what a type of element is, if it can be read."""
    found = (
        ElementType(family, kind) for family, kind, types in _TYPES if re.fullmatch(types, name)
    )
    return next(found, None)


@cache
def faces_of(element: ElementType) -> dict[str, tuple[str, Ints]]:
    """Return the kind and the nodes of each face by its name. Normals point out of the element."""
    kind = KINDS[element.kind]
    whole = (kind.name, np.arange(kind.node_count))
    if element.family == "beam":
        return dict.fromkeys(("", "SPOS", "SNEG", "CIRC"), whole)
    by_corners = {frozenset(side.nodes[: side.kind.corners] + 1): side for side in kind.sides}
    sides = [by_corners[frozenset(map(int, face))] for face in _FACES[kind.shape].split()]
    faces = [(side.kind.name, side.nodes) for side in sides]
    if element.family != "shell":
        return {f"S{number}": face for number, face in enumerate(faces, 1)}
    back = (kind.name, kind.mirrored)
    # CalculiX numbers a shell's faces as those of the solid that it becomes.
    named = {f"S{number}": face for number, face in enumerate([back, whole, *faces], 1)}
    named |= {f"E{number}": face for number, face in enumerate(faces, 1)}
    return named | {"": whole, "SPOS": whole, "SNEG": back}
