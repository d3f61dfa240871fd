"""The dimensions of monolithic hinges, checked and completed, and their outlines."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from meshes.errors import MeshError, require_positive
from meshes.parametric.leaves import Point

FILLET_RATIO = 0.7  # Schotborgh et al. (2005), section 4
ROOT_HALF = math.sqrt(0.5)
_FLUSH = 1e-5  # A straight part shorter than this fraction of the radius is none.


class Segment(NamedTuple):
    """A line or a circular arc of an outline.

    Attributes
    ----------
    start, end : (x, y)
    center : (x, y) or None
        None for a line.
    sweep : float
        The arc's angle in radians, counter-clockwise positive; zero for a line. DXF's bulge is
        tan(sweep/4).
    """

    start: Point
    end: Point
    center: Point | None = None
    sweep: float = 0.0


Outline = list[list[Segment]]


class Shape(NamedTuple):
    """A hinge's dimensions, with the defaults filled in."""

    length: float
    thickness: float
    fillet_radius: float
    block_length: float
    block_height: float


def notch_shape(diameter: float, thickness: float, block_length: float | None) -> Shape:
    """Return a circular notch as a leaf hinge that is all fillet."""
    block_length = diameter / 2 if block_length is None else block_length
    require_positive(diameter=diameter, thickness=thickness, block_length=block_length)
    return Shape(diameter, thickness, diameter / 2, block_length, thickness + diameter)


def leaf_shape(
    length: float,
    thickness: float,
    fillet_radius: float | None,
    block_length: float | None,
    block_height: float | None,
) -> Shape:
    """Return the dimensions of a leaf hinge that can exist."""
    require_positive(length=length, thickness=thickness)
    radius = _fillet_radius(fillet_radius, thickness)
    if abs(length / 2 - radius) <= _FLUSH * radius:
        radius = length / 2
    if radius > length / 2:
        raise MeshError(
            f"Fillets of radius {radius:.4g} overlap on a leaf of length {length:.4g}. Make "
            f"fillet_radius at most {length / 2:.4g}, or the leaf longer."
        )
    least = thickness + 2 * radius
    height = max(10 * thickness, least) if block_height is None else block_height
    block_length = 5 * thickness if block_length is None else block_length
    require_positive(block_length=block_length, block_height=height)
    if abs(height - least) <= _FLUSH * radius:
        height = least
    if height < least:
        raise MeshError(
            f"The leaf and its fillets do not fit on a block of height {height:.4g}. Make "
            f"block_height at least {least:.4g}, or fillet_radius smaller."
        )
    return Shape(length, thickness, radius, block_length, height)


def cartwheel_shape(
    length: float,
    thickness: float,
    fillet_radius: float | None,
    block_length: float | None,
    block_height: float | None,
) -> Shape:
    """Return the dimensions of a cartwheel that can exist."""
    require_positive(length=length, thickness=thickness)
    radius = _fillet_radius(fillet_radius, thickness)
    least = thickness / 2 + 2 * radius
    if length - least <= _FLUSH * radius:
        raise MeshError(
            f"Fillets of radius {radius:.4g} leave nothing straight of an arm of length "
            f"{length:.4g}. Make length more than {least:.4g}, or fillet_radius or thickness less."
        )
    height = 2.5 * length if block_height is None else block_height
    block_length = length / 2 if block_length is None else block_length
    require_positive(block_length=block_length, block_height=height)
    low, high = (length + thickness / 2 + radius) / ROOT_HALF, 2 * length / ROOT_HALF
    if not low + _FLUSH * radius < height < high:
        cause = "the blocks meet" if height >= high else "the fillets do not fit on the blocks"
        raise MeshError(
            f"With a block_height of {height:.4g}, {cause}. "
            f"Make it more than {low:.4g} and less than {high:.4g}."
        )
    return Shape(length, thickness, radius, block_length, height)


def circular_notch_outline(
    diameter: float, thickness: float, *, block_length: float | None = None
) -> Outline:
    """Return the outline of `circular_notch`, which has the same parameters.

    Returns
    -------
    list of list of Segment
        One closed loop, counter-clockwise.
    """
    return _leaf_outline(notch_shape(diameter, thickness, block_length))


def leaf_hinge_outline(
    length: float,
    thickness: float,
    *,
    fillet_radius: float | None = None,
    block_length: float | None = None,
    block_height: float | None = None,
) -> Outline:
    """Return the outline of `leaf_hinge`, which has the same parameters.

    Returns
    -------
    list of list of Segment
        One closed loop, counter-clockwise.
    """
    return _leaf_outline(leaf_shape(length, thickness, fillet_radius, block_length, block_height))


def cartwheel_outline(
    length: float,
    thickness: float,
    *,
    fillet_radius: float | None = None,
    block_length: float | None = None,
    block_height: float | None = None,
) -> Outline:
    """Return the outline of `cartwheel`, which has the same parameters.

    Returns
    -------
    list of list of Segment
        Closed loops: the outside, counter-clockwise, then the two holes, clockwise.
    """
    shape = cartwheel_shape(length, thickness, fillet_radius, block_length, block_height)
    half, radius, top = thickness / 2, shape.fillet_radius, shape.block_height / 2
    apex = length / ROOT_HALF
    right = [((apex + shape.block_length, top), 0.0), ((apex - top, top), 0.0)]
    right.append((on_arm(length, half), radius))
    outside = [*right, (on_arm(half, half), radius), *_flipped(right)]
    corners = [(half, -half), (length, -half), (length, -length), (half, -length)]
    hole = [(on_arm(*corner), radius) for corner in corners]
    return [_rounded(loop) for loop in (outside + _turned(outside), hole, _turned(hole))]


def on_arm(along: float, across: float) -> Point:
    """Return the point at given distances along, and to the left of, the arm at 45°."""
    return (along - across) * ROOT_HALF, (along + across) * ROOT_HALF


_Corners = list[tuple[Point, float]]


def _leaf_outline(shape: Shape) -> Outline:
    face, top = shape.length / 2, shape.block_height / 2
    right = [((face + shape.block_length, top), 0.0), ((face, top), 0.0)]
    right.append(((face, shape.thickness / 2), shape.fillet_radius))
    upper = right + _flipped(right)
    return [_rounded(upper + _turned(upper))]


def _flipped(corners: _Corners) -> _Corners:
    return [((-x, y), radius) for (x, y), radius in reversed(corners)]


def _turned(corners: _Corners) -> _Corners:
    return [((-x, -y), radius) for (x, y), radius in corners]


def _rounded(corners: Sequence[tuple[Point, float]]) -> list[Segment]:
    """Return a closed polygon with fillets, all of which are in square corners that turn right."""
    places = [complex(*place) for place, _ in corners]
    least = 1e-3 * _FLUSH * max(radius for _, radius in corners)
    stops: list[tuple[complex, complex | None]] = []  # with the center of the arc that ends there
    for i, (here, (_, radius)) in enumerate(zip(places, corners, strict=True)):
        neighbors = places[i - 1], places[(i + 1) % len(places)]
        back, ahead = (radius * (to - here) / abs(to - here) for to in neighbors)
        if not stops or abs(here + back - stops[-1][0]) > least:
            stops.append((here + back, None))
        if radius:
            stops.append((here + ahead, here + back + ahead))
    return [
        Segment(_point(start), _point(end))
        if center is None
        else Segment(_point(start), _point(end), _point(center), -math.pi / 2)
        for (start, _), (end, center) in zip(stops, [*stops[1:], stops[0]], strict=True)
    ]


def _point(place: complex) -> Point:
    return place.real, place.imag


def _fillet_radius(given: float | None, thickness: float) -> float:
    radius = FILLET_RATIO * thickness if given is None else given
    if radius == 0:
        raise MeshError("A sharp corner has no finite stress. Give a fillet_radius above zero.")
    require_positive(fillet_radius=radius)
    return radius
