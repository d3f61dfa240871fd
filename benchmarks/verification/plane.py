"""Problems for the plane elements: the patch test, NAFEMS LE1 and Cook's membrane."""

from collections.abc import Callable
from functools import partial

import numpy as np

import fea
from benchmarks.verification.problem import Problem
from benchmarks.verification.solids import mapped_box
from fea.arrays import Floats
from meshes import Mesh
from meshes.cells import KINDS

_NAMES = {"triangle6": "six-node triangles", "triangle": "three-node triangles", "quad": "quads"}


def mapped_square(
    place: Callable[[Floats, Floats], tuple[Floats, Floats]], kind: str, along: int, across: int
) -> Mesh:
    """Mesh the image of the unit square: ``body``, ``left``, ``right``, ``bottom`` and ``top``."""
    return mapped_box(place, KINDS[kind].shape, (along, across), KINDS[kind].degree)


def patch(kind: str, _level: int = 1) -> dict[str, Floats]:
    """Return the least and the largest nodal stresses of MacNeal and Harder's membrane patch."""
    outer = [(0, 0), (0.24, 0), (0.24, 0.12), (0, 0.12)]
    points = np.array([*outer, (0.04, 0.02), (0.18, 0.03), (0.16, 0.08), (0.08, 0.08)])
    cells = np.array([(0, 1, 5, 4), (1, 2, 6, 5), (2, 3, 7, 6), (3, 0, 4, 7), (4, 5, 6, 7)])
    if kind != "quad":
        cells = np.vstack([cells[:, :3], cells[:, [0, 2, 3]]])
    held = np.arange(4)
    if kind == "triangle6":
        ends = np.sort(cells[:, [(0, 1), (1, 2), (2, 0)]]).reshape(-1, 2)
        sides, numbers = np.unique(ends, axis=0, return_inverse=True)
        inner = sides[:, 1] >= 4
        cells = np.hstack([cells, len(points) + numbers.reshape(-1, 3)])
        held = np.append(held, len(points) + np.flatnonzero(~inner))
        # Inner sides are curved, as they must be allowed to be.
        points = np.vstack([points, points[sides].mean(axis=1) + np.outer(inner, (1e-3, -1e-3))])
    model = fea.Model(Mesh(points, {"body": {kind: cells}}))
    model.add_elements("body", fea.PlaneStress(fea.Material(1e6, 0.25), 0.001))
    for node, (x, y) in zip(held.tolist(), points[held], strict=True):
        model.prescribe(node, x=1e-3 * (x + y / 2), y=1e-3 * (y + x / 2))
    stress = fea.solve_linear(model).stress("body")
    bounds = np.array([stress.min(axis=0), stress.max(axis=0)])
    return {"stress_x": bounds[:, 0, 0], "stress_y": bounds[:, 1, 1], "stress_xy": bounds[:, 0, 1]}


def elliptic_membrane(kind: str, level: int) -> dict[str, float]:
    """Return σ_y at the point D of NAFEMS LE1."""

    def place(u: Floats, v: Floats) -> tuple[Floats, Floats]:
        # The cells shrink toward D.
        out, angle = np.expm1(2.5 * u) / np.expm1(2.5), np.pi / 2 * np.sinh(2.5 * v) / np.sinh(2.5)
        return (2 + 1.25 * out) * np.cos(angle), (1 + 1.75 * out) * np.sin(angle)

    model = fea.Model(mapped_square(place, kind, level, 2 * level))
    model.add_elements("body", fea.PlaneStress(fea.Material(210e9, 0.3), 0.1))
    model.fix("bottom", "y")
    model.fix("top", "x")
    model.pressure("right", -10e6)
    return {"stress_y": fea.solve_linear(model).stress(0)[0, 1, 1]}


def cooks_membrane(kind: str, level: int) -> dict[str, float]:
    """Return the rise of the middle of the loaded edge, for an even level."""
    mesh = mapped_square(lambda u, v: (48 * u, 44 * u + v * (44 - 28 * u)), kind, level, level)
    model = fea.Model(mesh)
    model.add_elements("body", fea.PlaneStress(fea.Material(1.0, 1 / 3), 1.0))
    model.fix("left")
    model.load("right", y=1.0)
    middle = int(np.linalg.norm(mesh.points[:, :2] - (48, 52), axis=1).argmin())
    return {"displacement_y": fea.solve_linear(model).displacement(middle)[0, 1]}


PROBLEMS = (
    *(
        Problem(
            f"plane-patch-{kind}",
            f"A uniform strain on an irregular patch of {cells}: the least and largest stress.",
            "MacNeal and Harder (1985); the stresses follow from Hooke's law",
            {"stress_x": [4000 / 3] * 2, "stress_y": [4000 / 3] * 2, "stress_xy": [400] * 2},
            1e-11,
            partial(patch, kind),
            levels=(1,),
            quick_levels=(1,),
        )
        for kind, cells in _NAMES.items()
    ),
    *(
        Problem(
            f"nafems-le1-{kind}",
            f"An elliptic ring pulled outward at its rim, on {_NAMES[kind]} in plane stress.",
            "Tabulated in The Standard NAFEMS Benchmarks (1990), LE1",
            {"stress_y": 92.7e6},
            2e-3,
            partial(elliptic_membrane, kind),
            levels,
            quick_levels,
        )
        for kind, levels, quick_levels in [
            ("triangle6", (8, 16, 32), (4, 8, 16)),
            ("quad", (24, 48, 96), ()),
        ]
    ),
    *(
        Problem(
            f"cooks-membrane-{kind}",
            f"A tapered panel, clamped and sheared, on {_NAMES[kind]} in plane stress.",
            "Cook (1974); the value is a converged result in common use",
            {"displacement_y": 23.96},
            2e-3,
            partial(cooks_membrane, kind),
            levels,
            quick_levels,
            note="The stress is singular at a clamped corner, which lowers the order.",
        )
        for kind, levels, quick_levels in [
            ("triangle6", (16, 32, 64), (4, 8, 16)),
            ("quad", (16, 32, 64), (8, 16, 32)),
        ]
    ),
)
