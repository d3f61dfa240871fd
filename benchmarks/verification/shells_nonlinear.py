"""Shells at large rotation: the eight problems of Sze, Liu and Lo (2004)."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import Akima1DInterpolator

import fea
import meshes
from benchmarks.verification import sze_tables as tables
from benchmarks.verification.problem import SMALLEST_SCALE, Problem
from benchmarks.verification.shell_models import Values, barrel, hemisphere, mirror, shell

SZE = "Tabulated in Sze, Liu and Lo (2004), Finite Elem. Anal. Des. 40, 1551-1569"
TOLERANCE = 0.015


def _strip(
    length: float, loads: Sequence[float], force: float, couple: float, level: int
) -> Values:
    model = shell(meshes.surface(lambda u, v: (length * u, v, 0), (level, 1)), 1.2e6, 0, 0.1)
    model.fix("u0")
    model.load("u1", z=force, ry=couple)
    tip = fea.solve(model, loads).displacement("u1")
    return {"shortening": -tip[:, 0], "deflection": tip[:, 2]}


def _annulus(level: int) -> Values:
    def place(u: np.ndarray, v: np.ndarray) -> tuple[ArrayLike, ...]:
        return (6 + 4 * u) * np.cos(2 * math.pi * v), (6 + 4 * u) * np.sin(2 * math.pi * v), 0

    model = shell(meshes.surface(place, (level, 8 * level)), 21e6, 0, 0.03)
    model.fix("v0")
    model.load("v1", z=0.8 * 4)
    moved = fea.solve(model, tables.ANNULUS["load"]).displacement
    return {"inner lift": moved("u0v1")[:, 2], "outer lift": moved("u1v1")[:, 2]}


def _hemisphere(level: int) -> Values:
    moved = fea.solve(hemisphere(level, 400), tables.HEMISPHERE["load"]).displacement
    return {"outward": moved("u0v0")[:, 0], "inward": -moved("u1v0")[:, 1]}


def _pull_out(level: int) -> Values:
    model = shell(
        barrel(4.953, 10.35 / 2, math.pi / 2, (2 * level, 3 * level)), 10.5e6, 0.3125, 0.094
    )
    mirror(model, x="u0", y="v0", z="v1")
    model.load("u0v0", z=40000 / 4)
    solution = _by_arc_length(model, 0.02, 1.03)
    moved = solution.displacement
    paths = [moved("u0v0")[:, 2], -moved("u0v1")[:, 1], -moved("u1v1")[:, 1]]
    return _nearest(tables.PULL_OUT, solution.load_factors, *paths)


def _semicylinder(level: int) -> Values:
    model = shell(
        barrel(1.016, 3.048, math.pi / 2, (3 * level // 4, level), 0.5), 2.0685e7, 0.3, 0.03
    )
    # The straight edge keeps its height and its slope, which makes it one of symmetry.
    mirror(model, y="v0", z="v1")
    model.fix("u1")
    model.load("u0v0", z=-2000 / 2)
    solution = _by_arc_length(model, 0.05, 1.02)
    deflection = -100 * solution.displacement("u0v0")[:, 2]
    return _nearest(tables.SEMICYLINDER, solution.load_factors, deflection)


def _roof(thickness: float, table: Mapping[str, Sequence[float]], level: int) -> Values:
    model = shell(barrel(2540, 254, 0.1, (level, level)), 3102.75, 0.3, thickness)
    mirror(model, x="u0", y="v0")
    model.fix("v1", "x", "y", "z")
    model.load("u0v0", z=-3000 / 4)
    solution = _by_arc_length(model, 0.05, 1.15)
    return _nearest(table, solution.load_factors, -solution.displacement("u0v0")[:, 2])


def _by_arc_length(model: fea.Model, step: float, end: float) -> fea.Solution:
    return fea.solve_arc_length(
        model, step_size=step, until=lambda path: path.load_factors[-1] > end
    )


def _nearest(table: Mapping[str, Sequence[float]], *columns: np.ndarray) -> Values:
    """Return the points of our path that are nearest to the tabulated ones, in relative terms."""
    published = np.column_stack(list(table.values()))
    size = np.abs(published).max(axis=0)
    points = np.pad(np.column_stack(columns), ((1, 0), (0, 0)))
    distance = np.append(0, np.linalg.norm(np.diff(points, axis=0) / size, axis=1).cumsum())
    path = Akima1DInterpolator(distance, points)(np.linspace(0, distance[-1], 50_000))
    scales = np.maximum(np.abs(published), SMALLEST_SCALE * size)
    misses = (np.square((path - row) / scale) for row, scale in zip(published, scales, strict=True))
    nearest = path[[miss.sum(axis=1).argmin() for miss in misses]]
    return dict(zip(table, nearest.T, strict=True))


def _by_load(
    name: str,
    description: str,
    table: Mapping[str, Sequence[float]],
    solve: Callable[[int], Values],
    levels: Sequence[int],
    quick_levels: Sequence[int] = (),
    note: str = "",
) -> Problem:
    published = {quantity: values for quantity, values in table.items() if quantity != "load"}
    path = ("share of the load", table["load"])
    return Problem(
        name, description, SZE, published, TOLERANCE, solve, levels, quick_levels, path, note
    )


_NEAREST = "Each tabulated point is set beside the nearest point of our path."
PROBLEMS = (
    _by_load(
        "shell-end-shear",
        "A cantilever strip bent by a tip force.",
        tables.END_SHEAR,
        partial(_strip, 10, tables.END_SHEAR["load"], 4, 0),
        levels=(8, 16, 32),
        quick_levels=(8, 16, 32),
    ),
    _by_load(
        "shell-end-moment",
        "A cantilever strip rolled into a full circle by a tip couple.",
        tables.END_MOMENT,
        partial(_strip, 12, tables.END_MOMENT["load"], 0, -50 * math.pi / 3),
        levels=(8, 16, 32),
        quick_levels=(8, 16, 32),
    ),
    _by_load(
        "slit-annulus",
        "A flat ring, cut along a radius, with one side of the cut clamped and the other lifted.",
        tables.ANNULUS,
        _annulus,
        levels=(3, 6, 12),
        quick_levels=(3, 4, 6),
    ),
    _by_load(
        "pinched-hemisphere",
        "An open hemisphere, pulled and pushed by four forces through most of its radius.",
        tables.HEMISPHERE,
        _hemisphere,
        levels=(8, 16, 32),
    ),
    Problem(
        "pulled-cylinder",
        "An open cylinder pulled apart by two forces. Its sides snap at about half the load.",
        SZE,
        tables.PULL_OUT,
        TOLERANCE,
        _pull_out,
        levels=(4, 7, 12),
        note=f"{_NEAREST} The motion under a point force has no limit as the mesh is refined.",
    ),
    Problem(
        "pinched-semicylinder",
        "A clamped half cylinder, pushed in at its free end by more than its radius.",
        SZE,
        tables.SEMICYLINDER,
        TOLERANCE,
        _semicylinder,
        levels=(28, 34, 40),
        note=f"The fold snaps from cell to cell as it travels. {_NEAREST}",
    ),
    Problem(
        "hinged-roof",
        "A shallow roof, 12.7 thick, followed by arc length as it snaps through.",
        SZE,
        tables.THICK_ROOF,
        TOLERANCE,
        partial(_roof, 12.7, tables.THICK_ROOF),
        levels=(4, 8, 16),
        quick_levels=(4, 6, 8),
        note=_NEAREST,
    ),
    Problem(
        "thin-hinged-roof",
        "The roof at half the thickness, where it also snaps back.",
        SZE,
        tables.THIN_ROOF,
        TOLERANCE,
        partial(_roof, 6.35, tables.THIN_ROOF),
        levels=(4, 8, 16),
        note=_NEAREST,
    ),
)
