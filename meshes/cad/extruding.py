"""A prism as layers of solid cells on its meshed section."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from meshes.cad.features import Prism
from meshes.part import Part, distinct, nodes_of, sides, within
from meshes.raising import extrude

# Beside a side face the stress changes within about a neck's thickness. For widths up to a number
# of thicknesses, these are the bounds of the layers from each side face, in thicknesses.
_GRADING = ((3.0, ()), (12.0, (0.8,)), (40.0, (1.5,)), (np.inf, (1.2, 8.0)))
_NARROW_SIDE = 0.15  # of the width


def layers(
    prism: Prism, thinnest: float, marks: Sequence[float] = (), *, is_precise: bool = False
) -> tuple[float, ...]:
    """Return the bounds of a few layers, thin toward the side faces, with one at each mark.

    A narrow prism has a single layer, unless it is to be precise.
    """
    slenderness = prism.width / thinnest
    depths = thinnest * np.array(next(own for most, own in _GRADING if slenderness <= most))
    if is_precise and not len(depths):
        depths = np.array([_NARROW_SIDE * prism.width])
    needed = np.unique([prism.low, prism.high, *marks])
    wanted = [
        *zip(prism.low + depths, depths, strict=True),
        *zip(prism.high - depths, depths, strict=True),
    ]
    apart = [height for height, depth in wanted if np.abs(needed - height).min() > depth / 3]
    return tuple(np.union1d(needed, apart).tolist())


def extruded(
    section: Part, prism: Prism, bounds: Sequence[float], heights: Mapping[str, float | None]
) -> Part:
    """Return the solid cells on a section that lies halfway along a prism's axis.

    A group reaches right across the width, unless it has one of the ``bounds`` in ``heights``.
    """
    first = np.cross(np.eye(3)[np.abs(prism.axis).argmin()], prism.axis)
    first /= np.linalg.norm(first)
    axes = np.array([first, np.cross(prism.axis, first), prism.axis])
    flat = replace(section, points=section.points @ axes.T * (1, 1, 0))
    solid = flat.with_mesh(extrude(flat.as_mesh(), bounds))
    groups = dict(solid.groups)
    for name, height in heights.items():
        if height is not None:
            nodes = nodes_of(groups[name])
            level = nodes[np.abs(solid.points[nodes, 2] - height) <= 1e-9 * prism.width]
            groups[name] = distinct(within(sides(groups[name]), level))
    return replace(solid, points=solid.points @ axes, groups=groups)
