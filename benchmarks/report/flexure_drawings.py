"""Dimensioned drawings of the flexures and of the sign conventions, from their real meshes.

Each case is stout, so that its thickness shows. Lengths are in millimetres.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.cases.case import make_case
from benchmarks.common.rigid_bodies import DRIVEN
from benchmarks.common.shapes import Shapes
from benchmarks.plotting.marks import CENTER_COLOR, LOAD_COLOR, MOTION_COLOR
from benchmarks.plotting.sheet import Sheet, polar

_LOADED = "load acts here"


def _shapes(type: str, **sizes: Any) -> Shapes:
    keys = {
        name: f"{size} mm" if isinstance(size, int | float) else size
        for name, size in sizes.items()
    }
    keys |= {"width": "10 mm"} if type != "bendix-pivot" else {}
    case = make_case(type, **{"rotation": "1 deg", **keys}, youngs_modulus="200 GPa", steps=1)
    return case.family.analyze(case, case.family.series(case).divisions[1]).shapes()


def _cantilever() -> Sheet:
    sheet = Sheet(_shapes("cantilever", length=60, thickness=2))
    sheet.dimension(1j, 60 + 1j, "length", 10)
    sheet.across(25 + 1j, 25 - 1j, "thickness", -2.5j)
    sheet.dot(60)
    sheet.note(60, _LOADED, -8 - 15j)
    return sheet


def _small_length_pivot() -> Sheet:
    sheet = Sheet(_shapes("small-length-pivot", length=18, rigid_length=42, thickness=1))
    sheet.size = 60
    sheet.dimension(0.5j, 18 + 0.5j, "length", 9)
    sheet.dimension(18 + 0.5j, 60 + 0.5j, "rigid_length", 9)
    sheet.across(14 + 0.5j, 14 - 0.5j, "thickness", 7 - 2.5j)
    sheet.dot(9)
    sheet.note(9, "center", -4 - 14j)
    sheet.dot(60)
    sheet.note(60, _LOADED, -8 - 14j)
    return sheet


def _cross_spring() -> Sheet:
    keys = {"length": 60, "thickness": 1.2, "crossing": "0.4", "semi_angle": "40 deg"}
    sheet, top, foot = Sheet(_shapes("cross-spring", **keys)), polar(24, 50), polar(36, 230)
    left_top, right_foot = -top.conjugate(), -foot.conjugate()
    sheet.dimension(foot, 0, "(1 − λ) × length", 5)
    sheet.dimension(0, top, "λ × length", -6)
    sheet.line(-20j, 0, "-.")
    sheet.angle(0, 15, 270, 310)
    sheet.text(polar(19, 288), "α")
    sheet.across(polar(13, 130) + polar(0.6, 40), polar(13, 130) - polar(0.6, 40), "thickness", -8)
    sheet.dimension(left_top, right_foot.real + 1j * top.imag, "pivot_width", 9)
    sheet.line(right_foot, right_foot.real + 1j * top.imag, ":")
    sheet.dimension(right_foot.real + 1j * top.imag, right_foot, "pivot_length", 9)
    sheet.dot(0)
    sheet.note(0, "center", 15 - 9j)
    sheet.dot(1j * top.imag)
    sheet.note(1j * top.imag, _LOADED, -39 + 2j)
    sheet.text(-39j, "λ is crossing, and α is semi_angle")
    return sheet


def _bendix_pivot() -> Sheet:
    sheet = Sheet(_shapes("bendix-pivot", diameter=10, travel="7.5 deg"))
    sheet.circle(0, 5)
    sheet.dimension(-5j, 5j, "diameter, D", -6.2)
    sheet.note(polar(1.5, 225), "each leaf is\n0.6 D long", -6.5 + 1j)
    sheet.dot(0)
    sheet.note(0, _LOADED, -7 + 4.2j)
    sheet.text(3.7j, "moving sleeve")
    sheet.text(-3.7j, "fixed sleeve")
    return sheet


def _parallel_guide() -> Sheet:
    sheet = Sheet(_shapes("parallel-guide", length=50, spacing=50, thickness=1.2))
    sheet.dimension(25, 25 + 50j, "length", -10)
    sheet.dimension(-25, 25, "spacing", -9)
    sheet.across(-25.6 + 18j, -24.4 + 18j, "thickness", 9)
    sheet.note(-25 + 35j, "left_leg", -16)
    sheet.note(25 + 28j, "right_leg", -17)
    sheet.dot(50j)
    sheet.note(50j, _LOADED, -11j)
    return sheet


def _hinge_marks(sheet: Sheet, reach: float, below: float) -> None:
    sheet.dot(reach)
    sheet.note(reach, _LOADED, -0.2 * reach - 1j * below)


def _circular_notch() -> Sheet:
    sheet = Sheet(_shapes("circular-notch", diameter=10, thickness=1, block_length=6))
    sheet.dimension(-5 + 5.5j, 5 + 5.5j, "diameter", 1.6)
    sheet.dimension(5 + 5.5j, 11 + 5.5j, "block_length", 1.6)
    sheet.across(0.5j, -0.5j, "thickness", -0.9j)
    _hinge_marks(sheet, 11, 8.5)
    return sheet


def _leaf_hinge() -> Sheet:
    sizes = {"length": 10, "thickness": 1, "fillet_radius": 1.5, "block_length": 6}
    sheet = Sheet(_shapes("leaf-hinge", **sizes, block_height=10))
    sheet.dimension(-5 + 5j, 5 + 5j, "length", 1.6)
    sheet.dimension(5 + 5j, 11 + 5j, "block_length", 1.6)
    sheet.dimension(-11 - 5j, -11 + 5j, "block_height", 3.2)
    sheet.across(0.5j, -0.5j, "thickness", -0.9j)
    sheet.note(3.5 + 2j + polar(1.5, -45), "fillet_radius", -4.5 + 2.4j)
    _hinge_marks(sheet, 11, 8)
    return sheet


def _cartwheel() -> Sheet:
    sizes = {"length": 8, "thickness": 0.7, "fillet_radius": 0.7, "block_length": 5}
    shapes = _shapes("cartwheel", **sizes, block_height=20)
    sheet, reach = Sheet(shapes), 1e3 * shapes.points[:, 0].max()
    sheet.dimension(0, polar(8, 45), "length", -2)
    sheet.dimension(reach - 5 + 10j, reach + 10j, "block_length", 2.2)
    sheet.line(reach - 5, reach - 5 + 10j, ":")
    sheet.dimension(-reach - 10j, -reach + 10j, "block_height", 4.6)
    arm, side = polar(4.5, 225), polar(0.35, 135)
    sheet.across(arm - side, arm + side, "thickness", -1.4 + 1.2j)
    sheet.note(-0.8j, "fillet_radius", -1.5 - 11.7j)
    _hinge_marks(sheet, reach, 12.7)
    return sheet


def _signs() -> Sheet:
    shapes = _shapes("cross-spring", rotation="35 deg", length=60, thickness=1.2)
    sheet, start = Sheet(shapes, loaded=True), 21.213j
    moved = 1e3 * shapes.bodies[DRIVEN].displacements(
        start.imag * np.array([[0, 1e-3, 0], [0, 0, 0]])
    )
    drive, center = start + complex(*moved[-1, 0, :2]), complex(*moved[-1, 1, :2])
    load: dict[str, Any] = {"color": LOAD_COLOR, "linewidth": 1.8}
    sheet.arrow(start, drive, color=MOTION_COLOR, linewidth=1.3)
    sheet.note((start + drive) / 2, "displacement_x, _y\n(both negative here)", 39 - 13j)
    sheet.arrow(drive, drive + 19j, **load)
    sheet.text(drive + 22j, "force_y", color=LOAD_COLOR)
    sheet.arrow(drive, drive + 32, **load)
    sheet.text(drive + 40, "force_x", color=LOAD_COLOR)
    sheet.angle(drive, 11, 100, 200, **load)
    sheet.text(drive - 19 + 9j, "moment,\nrotation", color=LOAD_COLOR)
    sheet.note(center, "center_shift", 30 - 7j)
    sheet.dot(0)
    sheet.dot(center, CENTER_COLOR)
    sheet.dot(start)
    sheet.dot(drive, LOAD_COLOR)
    return sheet


SIGNS = "signs"
DRAWINGS: dict[str, Callable[[], Sheet]] = {
    "cantilever": _cantilever,
    "small-length-pivot": _small_length_pivot,
    "parallel-guide": _parallel_guide,
    "cross-spring": _cross_spring,
    "bendix-pivot": _bendix_pivot,
    "circular-notch": _circular_notch,
    "leaf-hinge": _leaf_hinge,
    "cartwheel": _cartwheel,
    SIGNS: _signs,
}


def dimensioned(name: str) -> bytes:
    """Return one of the `DRAWINGS` as a PNG."""
    return DRAWINGS[name]().png()
