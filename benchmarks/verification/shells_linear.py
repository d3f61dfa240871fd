"""Linear shells: the patch tests, and the obstacle course."""

import math
from functools import partial

import numpy as np

import fea
import meshes
from benchmarks.verification.problem import Problem
from benchmarks.verification.shell_models import Values, barrel, hemisphere, mirror, shell

MACNEAL = "Tabulated in MacNeal and Harder (1985), Finite Elem. Anal. Des. 1, 3-20"

_PATCH = np.array([(0, 0), (24, 0), (24, 12), (0, 12), (4, 2), (18, 3), (16, 8), (8, 8)]) / 100
_PATCH_QUADS = np.array([(0, 1, 5, 4), (2, 3, 7, 6), (4, 5, 6, 7), (1, 2, 6, 5), (3, 0, 4, 7)])


def _patch(bending: bool, _level: int) -> Values:
    """Return the stress on the bottom face at the inner nodes, with 0, 3 and 5 quads cut in two."""
    stresses = []
    for cut in (0, 3, 5):
        halves = _PATCH_QUADS[:cut, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)
        cells = {"triangle": halves, "quad": _PATCH_QUADS[cut:]}
        cells = {kind: rows for kind, rows in cells.items() if len(rows)}
        model = shell(meshes.Mesh(_PATCH, {"surface": cells}), 1e6, 0.25, 0.001)
        for node, (x, y) in enumerate(_PATCH[:4]):
            by_x, by_y = 1e-3 * (x + y / 2), 1e-3 * (y + x / 2)
            if bending:
                height = (x * by_x + y * by_y) / 2
                model.prescribe(node, x=0, y=0, z=height, rx=by_y, ry=-by_x, rz=0)
            else:
                model.prescribe(node, x=by_x, y=by_y, z=0, rx=0, ry=0, rz=0)
        stresses.append(fea.solve_linear(model).stress([4, 5, 6, 7], face="bottom"))
    stress = np.concatenate(stresses)
    return {"σxx": stress[:, 0, 0], "σyy": stress[:, 1, 1], "σxy": stress[:, 0, 1]}


def _uniform(normal: float, shear: float) -> Values:
    return {"σxx": [normal] * 12, "σyy": [normal] * 12, "σxy": [shear] * 12}


def _tip_compliances(mesh: meshes.Mesh, *properties: float) -> dict[str, float]:
    compliances = {}
    for index, axis in enumerate("yz", start=1):
        model = shell(mesh, *properties)
        model.fix("u0")
        model.load("u1", y=float(axis == "y"), z=float(axis == "z"))
        compliances[axis] = fea.solve_linear(model).displacement("u1")[0, index]
    return compliances


def _straight(level: int) -> Values:
    mesh = meshes.surface(lambda u, v: (6 * u, 0.2 * v, 0), (6 * level, level))
    tip = _tip_compliances(mesh, 1e7, 0.3, 0.1)
    return {"in plane": tip["y"], "out of plane": tip["z"]}


def _twisted(thickness: float, force: float, level: int) -> Values:
    def place(u: np.ndarray, v: np.ndarray) -> tuple[np.ndarray, ...]:
        side = 1.1 * (v - 0.5)
        return 12 * u, side * np.cos(math.pi / 2 * u), side * np.sin(math.pi / 2 * u)

    tip = _tip_compliances(meshes.surface(place, (6 * level, level)), 29e6, 0.22, thickness)
    return {"along the tip": force * tip["z"], "normal to the tip": force * tip["y"]}


def _scordelis_lo(level: int) -> Values:
    model = shell(barrel(25, 25, math.radians(40), (level, level)), 4.32e8, 0, 0.25)
    mirror(model, x="u0", y="v0")
    model.fix("u1", "y", "z")
    model.load("surface", z=-90 * 25 * 25 * math.radians(40))
    return {"sag": -fea.solve_linear(model).displacement("u0v1")[0, 2]}


class _RigidInShear(fea.Material):
    """A shell's stretching and bending follow from E and ν, and its transverse shear from G."""

    @property
    def shear_modulus(self) -> float:
        return 1e4 * self.youngs_modulus


def _pinched_cylinder(level: int) -> Values:
    model = fea.Model(barrel(300, 300, math.pi / 2, (level, level)))
    model.add_elements("surface", fea.Shell(_RigidInShear(3e6, 0.3), 3))
    mirror(model, x="u0", y="v0", z="v1")
    model.fix("u1", "y", "z")
    model.load("u0v0", z=-0.25)
    return {"deflection": -fea.solve_linear(model).displacement("u0v0")[0, 2]}


def _hemisphere(triangles: bool, level: int) -> Values:
    solution = fea.solve_linear(hemisphere(level, 2, triangles=triangles))
    return {"outward": solution.displacement("u0v0")[0, 0]}


PROBLEMS = (
    Problem(
        "shell-membrane-patch",
        "Uniform stretch of an irregular patch of quads, of triangles, and of both.",
        MACNEAL,
        _uniform(4000 / 3, 400),
        1e-9,
        partial(_patch, False),
        levels=(1,),
        quick_levels=(1,),
    ),
    Problem(
        "shell-bending-patch",
        "Uniform curvature of an irregular patch of quads, of triangles, and of both.",
        MACNEAL,
        _uniform(2 / 3, 0.2),
        1e-9,
        partial(_patch, True),
        levels=(1,),
        quick_levels=(1,),
    ),
    Problem(
        "straight-cantilever",
        "A strip of shells with a tip force in its plane and out of it.",
        MACNEAL,
        {"in plane": 0.1081, "out of plane": 0.4321},
        0.015,
        _straight,
        levels=(2, 4, 8),
        quick_levels=(2, 4, 8),
        note="The published values are a beam's. A shell's clamp also holds the section's "
        "contraction, which stiffens it a little.",
    ),
    Problem(
        "twisted-beam",
        "A strip twisted by 90°, whose cells are all warped, with a tip force.",
        MACNEAL,
        {"along the tip": 0.005424, "normal to the tip": 0.001754},
        0.015,
        partial(_twisted, 0.32, 1.0),
        levels=(4, 8, 16),
        quick_levels=(2, 4, 8),
    ),
    Problem(
        "thin-twisted-beam",
        "The twisted strip at a hundredth of the thickness.",
        "Beam theory, as quoted beside MacNeal and Harder's (1985) twisted beam",
        {"along the tip": 0.005256, "normal to the tip": 0.001294},
        0.015,
        partial(_twisted, 0.0032, 1e-6),
        levels=(4, 8, 16),
    ),
    Problem(
        "scordelis-lo",
        "A cylindrical roof on diaphragms under its own weight.",
        MACNEAL,
        {"sag": 0.3024},
        0.015,
        _scordelis_lo,
        levels=(6, 12, 24),
        quick_levels=(6, 12, 24),
    ),
    Problem(
        "pinched-cylinder",
        "A cylinder on diaphragms, pinched by two forces.",
        "Tabulated in Belytschko et al. (1985), Comput. Methods Appl. Mech. Eng. 51, 221-258",
        {"deflection": 1.8248e-5},
        0.015,
        _pinched_cylinder,
        levels=(16, 32, 64),
        quick_levels=(8, 16, 32),
        note="The published value has no transverse shear, so this shell has none. With it, the "
        "deflection under a point force has no limit, and is 1.5% more on the finest mesh.",
    ),
    *(
        Problem(
            name,
            f"An open hemisphere of {cells}, bent by four forces almost without stretching.",
            MACNEAL,
            {"outward": 0.094},
            0.015,
            partial(_hemisphere, cells == "triangles"),
            levels=(12, 24, 48),
            quick_levels=(8, 16, 32),
            note="Other sources give 0.093. Shear under the point forces lowers the order.",
        )
        for name, cells in [("hemisphere", "quads"), ("hemisphere-triangles", "triangles")]
    ),
)
