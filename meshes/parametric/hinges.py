"""Monolithic hinges along +x, centered on the origin, as six-node triangles.

Each has the groups ``hinge`` (the whole body), ``fixed`` and ``moving`` (the end faces at −x and
+x), and two points that belong to no cell, for the moving body to carry: ``drive`` in the middle
of the moving face, and ``center`` at the origin. ``divisions`` divides every cell's size.
"""

import math

from meshes.cells import kind_of
from meshes.errors import require_count
from meshes.mesh import Mesh
from meshes.parametric.hinge_patches import Patch, Quarter, Spacing, grid, mesh_quarters
from meshes.parametric.hinge_shapes import (
    ROOT_HALF,
    Shape,
    cartwheel_shape,
    leaf_shape,
    notch_shape,
    on_arm,
)


def circular_notch(
    diameter: float, thickness: float, *, block_length: float | None = None, divisions: int = 4
) -> Mesh:
    """Mesh a bar of height ``diameter`` + ``thickness`` with two semicircular notches.

    Parameters
    ----------
    diameter : float
        The notches' diameter.
    thickness : float
        The neck's thickness.
    block_length : float, optional
        From the edge of the notch to each end face. By default half the diameter.
    divisions : int
        The refinement: 2, 3, 4, 6 and 8 make a good series.

    Returns
    -------
    Mesh
    """
    return _triangles(leaf_quarter(notch_shape(diameter, thickness, block_length)), divisions)


def leaf_hinge(
    length: float,
    thickness: float,
    *,
    fillet_radius: float | None = None,
    block_length: float | None = None,
    block_height: float | None = None,
    divisions: int = 4,
) -> Mesh:
    """Mesh a leaf between two blocks, with a fillet in each of its four corners.

    Parameters
    ----------
    length : float
        From block to block, the fillets included.
    thickness : float
    fillet_radius : float, optional
        At most half the length. By default 0.7 times the thickness.
    block_length : float, optional
        By default 5 times the thickness.
    block_height : float, optional
        By default 10 times the thickness, or what the leaf and its fillets need if that is more.
    divisions : int
        The refinement: 2, 3, 4, 6 and 8 make a good series.

    Returns
    -------
    Mesh
    """
    shape = leaf_shape(length, thickness, fillet_radius, block_length, block_height)
    return _triangles(leaf_quarter(shape), divisions)


def cartwheel(
    length: float,
    thickness: float,
    *,
    fillet_radius: float | None = None,
    block_length: float | None = None,
    block_height: float | None = None,
    divisions: int = 4,
) -> Mesh:
    """Mesh four arms at 45° to the axes, joined at the origin: Schotborgh's cross hinge.

    Each arm ends on a face of a block that is square to it. So the two arms of a block enclose a
    square hole, whose far corner is at x = ±√2 ``length``. Every inner corner has the fillet.

    Parameters
    ----------
    length : float
        Of one arm, from the origin to the block.
    thickness : float
    fillet_radius : float, optional
        By default 0.7 times the thickness.
    block_length : float, optional
        From the hole's far corner, before rounding, to the end face. By default half the length.
    block_height : float, optional
        By default 2.5 times the length. At 2√2 times the length the blocks would meet.
    divisions : int
        The refinement: 2, 3, 4, 6 and 8 make a good series.

    Returns
    -------
    Mesh
    """
    shape = cartwheel_shape(length, thickness, fillet_radius, block_length, block_height)
    return _triangles(cartwheel_quarter(shape), divisions)


def _triangles(quarter: Quarter, divisions: int) -> Mesh:
    require_count(divisions=divisions)
    return mesh_quarters(quarter, divisions, kind_of("triangle", 2))


def cartwheel_quarter(shape: Shape) -> Quarter:
    """Return the patches of a cartwheel."""
    length, thickness = shape.length, shape.thickness
    half, radius, top = thickness / 2, shape.fillet_radius, shape.block_height / 2
    end = length / ROOT_HALF + shape.block_length
    # Along the arm, its straight part runs from hub to root. Across it, the block reaches to tip.
    hub, root, tip = half + radius, length - radius, top / ROOT_HALF - length
    bend, flank = root + radius * ROOT_HALF, hub - radius * ROOT_HALF
    fillet, through, size = _fillet_spacings(thickness, radius, straight=True)
    reach, ramp, steady = _straight_spacings((root - hub) / 2, thickness, size)
    steady = Spacing(2 * steady.cells - 1)
    straight = [hub, hub + reach, root - reach, root]

    patches: list[Patch] = []
    arcs = {}
    for side in (1, -1):
        axis = [on_arm(u, 0) for u in (0, *straight, bend)]
        edge = [(flank, flank), *((u, half) for u in straight), (bend, flank)]
        edge = [on_arm(u, side * v) for u, v in edge]
        along = [fillet.backward, ramp, steady, ramp.backward, fillet]
        patches += grid([edge, axis], along, [through])
        arcs[edge[0], edge[1]] = on_arm(hub, side * hub)
        arcs[edge[-2], edge[-1]] = arcs[edge[-1], on_arm(length, side * hub)] = on_arm(
            root, side * hub
        )

    # A band follows the block's face from the x axis to the top, and rows run from it to the end.
    depth = min(hub, (tip - hub) / 2, shape.block_length / 3)
    levels = [-root, -(hub + root) / 2, -hub, -flank, 0, flank, hub]
    front = [on_arm(bend if abs(v) <= flank else length, v) for v in levels]
    front = [on_arm(bend, -bend), *front, on_arm(length, tip)]
    band = [on_arm(length + depth, v) for v in (-length - depth, *levels, tip - depth)]
    arcs[front[0], front[1]] = on_arm(root, -root)
    face = Spacing.graded((root - hub) / 2, radius)
    corner, cheek = (_flank_spacing(radius, depth, cells) for cells in (2, 1))
    across = [corner.backward, face, face.backward, cheek, through, through.backward]
    across += [cheek.backward, Spacing.graded(tip - hub, radius)]
    rows = [(near, far, (end, far[1])) for near, far in zip(front, band, strict=True)]
    along = [Spacing.graded(depth, radius), Spacing.graded(end - band[4][0], depth)]
    patches += grid(rows, along, across)
    return Quarter(patches, arcs)


def leaf_quarter(shape: Shape) -> Quarter:
    """Return the patches of a leaf hinge, or of a circular notch."""
    half, radius, top = shape.thickness / 2, shape.fillet_radius, shape.block_height / 2
    face = shape.length / 2
    root, shoulder, end = face - radius, half + radius, face + shape.block_length
    bend = (root + radius * ROOT_HALF, shoulder - radius * ROOT_HALF)
    fillet, through, size = _fillet_spacings(shape.thickness, radius, straight=root > 0)
    reach, ramp, steady = _straight_spacings(root, shape.thickness, size)

    edge = [(0.0, half), (root - reach, half), (root, half), bend]
    along = [steady, ramp.backward, fillet]
    patches = list(grid([edge, [(x, 0.0) for x, _ in edge]], along, [through]))
    front = [(bend[0], 0.0), bend, (face, shoulder), (face, top)]
    cheek = _flank_spacing(radius, shape.block_length, 2)
    across = [through.backward, cheek.backward, Spacing.graded(top - shoulder, radius)]
    along = [Spacing.graded(end - bend[0], radius / 3, 0.5)]
    patches += grid([(at, (end, at[1])) for at in front], along, across)
    arcs = dict.fromkeys([(edge[2], bend), (bend, front[2])], (root, shoulder))
    return Quarter(patches, arcs)


def _fillet_spacings(
    thickness: float, radius: float, straight: bool
) -> tuple[Spacing, Spacing, float]:
    """Return the spacings on a fillet's first 45° and from it inward, and the first cell's size.

    Stress varies over the radius on a small fillet, and over √(thickness × radius) on a large one.
    Cells much longer than the thickness are too stiff in bending, so a thin neck gets more.
    """
    finer = max(1, radius / thickness) ** 0.25
    size = min(radius, 2 * math.sqrt(thickness * radius)) / (10 * finer)
    if straight:
        # The peak stress lies about 0.07 thicknesses from where the fillet leaves a straight leaf.
        size = min(size, 0.07 * thickness)
    through = Spacing.graded(thickness / 2, min(radius, thickness) / 8)._replace(least=2)
    return Spacing.graded(math.pi / 4 * radius, size, 0.3 / finer)._replace(least=3), through, size


def _flank_spacing(radius: float, depth: float, cells: int) -> Spacing:
    """Divide the 45° of a fillet from where it meets a block's face, with some depth behind it.

    In a shallow layer the cells are short, or the arc would bulge through them.
    """
    if depth >= radius / 2:
        return Spacing(cells)
    return Spacing.graded(math.pi / 4 * radius, math.sqrt(depth * radius) / 4, 0.4)


def _straight_spacings(
    run: float, thickness: float, first: float
) -> tuple[float, Spacing, Spacing]:
    """Divide half a straight leaf: cells grow from the fillet for some reach, and then stay even.

    Returns the reach and the two spacings. Under a shear force, a cell's error grows as
    size⁴ / (thickness × run)².
    """
    largest = max(0.7 * math.sqrt(thickness * run), first)
    reach = min(largest, run / 2)
    return reach, Spacing.graded(reach, first), Spacing(max(1, round((run - reach) / largest)))
