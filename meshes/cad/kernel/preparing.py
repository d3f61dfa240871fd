"""From a loaded file to the entities that its elements need, joined and split at its places."""

from collections.abc import Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np

from meshes.cad.features import Prism
from meshes.cad.formats import Source
from meshes.cad.kernel.geometry import Entity, Geometry
from meshes.cad.kernel.holes import name_holes
from meshes.cad.kernel.loading import choose_solids, load
from meshes.cad.kernel.prisms import find_prisms, is_plain, reduce_to_section
from meshes.cad.recipe import LOOSE, NEAR, Recipe
from meshes.cells import Floats
from meshes.errors import MeshError

_SHAPES = {"beam": "line", "shell": "quad", "plane": "triangle", "solid": "triangle"}
_AS_SOLID = 'Use element = "solid" in [reference].'
_THICKEST_SHEET = 0.2  # of its length


class Prepared(NamedTuple):
    """Geometry that is ready to be meshed with cells of a shape.

    If ``prism`` is set, only its section is left, and ``levels`` says where each name was.
    """

    geometry: Geometry
    shape: str
    prism: Prism | None
    levels: dict[str, str]


def prepare(model: Any, source: Source, recipe: Recipe) -> Prepared:
    """Load a file, and reduce it to what the recipe's elements take."""
    geometry = load(model, source, dict(recipe.parameters))
    name_holes(geometry)
    choose_solids(geometry, recipe.solids)
    if recipe.purpose == "beam" and geometry.entities(2):
        raise MeshError("It has surfaces, which beams would leave out. Choose another element.")
    if recipe.purpose != "beam" and not geometry.entities(2):
        raise MeshError("It makes no surfaces.")
    prism = _prism_for(geometry, recipe) if geometry.entities(3) else None
    levels = reduce_to_section(geometry, prism) if prism else {}
    if not geometry.is_script:
        positions = geometry.scale * np.reshape(recipe.positions, (-1, 3))
        _imprint(geometry, _placed(positions, prism, geometry))
        _drop_loose_pieces(geometry, recipe.places)
    shape = "tetra" if geometry.entities(3) else _SHAPES[recipe.purpose]
    return Prepared(geometry, shape, prism, levels)


def _prism_for(geometry: Geometry, recipe: Recipe) -> Prism | None:
    """Return the prism whose section the elements take, or None if they take the solid itself."""
    if geometry.is_script:
        if recipe.purpose != "solid":
            raise MeshError('It makes a volume. Make surfaces, or use element = "solid".')
        return None
    prisms = find_prisms(geometry)
    if recipe.purpose == "solid":
        prisms.sort(key=lambda prism: (prism.axis_name or "?") not in recipe.axes)
        return next((prism for prism in prisms if is_plain(geometry, prism)), None)
    if not prisms:
        kind = "a flat sheet" if recipe.purpose == "shell" else "one outline, extruded"
        subject = "Its solids are" if len(geometry.entities(3)) > 1 else "Its solid is"
        raise MeshError(f"{subject} not {kind}, as {recipe.purpose} elements need. {_AS_SOLID}")
    if recipe.purpose == "shell":
        sheet = min(prisms, key=lambda prism: prism.width)
        if sheet.width > _THICKEST_SHEET * geometry.size():
            thickness = sheet.width / geometry.scale
            raise MeshError(f"It is {thickness:.6g} of its units thick: no sheet. {_AS_SOLID}")
        return sheet
    along = {prism.axis_name: prism for prism in prisms}
    if chosen := next((along[axis] for axis in recipe.axes if axis in along), None):
        return chosen
    if axis := prisms[0].axis_name:
        first, second = (name for name in "xyz" if name != axis)
        raise MeshError(
            f"It is extruded along {axis}, so plane elements move in {first} and {second} and turn "
            f"about {axis}, and the case loads it otherwise. Load it in that plane, "
            'or use element = "solid".'
        )
    direction = ", ".join(f"{x:.4g}" for x in prisms[0].axis)
    raise MeshError(f"It is extruded along ({direction}), which is not x, y or z. {_AS_SOLID}")


def _placed(positions: Floats, prism: Prism | None, geometry: Geometry) -> Floats:
    """Return positions in space. On a prism's section they lie at its low end."""
    is_flat = np.isnan(positions[:, 2])
    if prism is None:
        level = geometry.bounds([(-1, -1)])[:, 2].mean() if not geometry.entities(3) else 0.0
        return np.where(np.isnan(positions), level, positions)
    if prism.axis_name:
        flat = np.insert(positions[:, :2], "xyz".index(prism.axis_name), 0.0, axis=1)
        positions = np.where(is_flat[:, None], flat, positions)
    positions = np.nan_to_num(positions)
    return positions - np.outer(positions @ prism.axis - prism.low, prism.axis)


def _imprint(geometry: Geometry, positions: Floats) -> None:
    """Join the solids or faces that touch, and put a point at each position on them."""
    model, near = geometry.model, NEAR * geometry.size()
    taken = [model.getValue(*corner, []) for corner in geometry.entities(0)]
    points: list[Floats] = []
    for position in positions:
        if all(np.linalg.norm(position - other) > near for other in [*taken, *points]):
            found = (_on(geometry, entity, position, near) for entity in model.getEntities())
            points += islice((point for point in found if point is not None), 1)
    if points or len(geometry.entities(model.getDimension())) > 1:
        geometry.fragment([(0, model.occ.addPoint(*point)) for point in points])
        _share_out_overlaps(geometry)


def _drop_loose_pieces(geometry: Geometry, names: Sequence[str]) -> None:
    """Keep only the pieces that have one of some names. The others would use up the cells."""
    if not names or not set(names) <= set(geometry.names):
        return
    pieces: list[set[Entity]] = []
    for entity in geometry.entities(geometry.model.getDimension()):
        own = set(geometry.closure([entity]))
        met = [piece for piece in pieces if not piece.isdisjoint(own)]
        pieces = [piece for piece in pieces if piece.isdisjoint(own)] + [own.union(*met)]
    named = {entity for name in names for entity in geometry.names[name]}
    kept = [piece for piece in pieces if piece & named]
    if 0 < len(kept) < len(pieces):
        geometry.keep_only([entity for piece in kept for entity in piece])
        geometry.notes.append(LOOSE.format(count=len(pieces) - len(kept)))


def _on(geometry: Geometry, entity: Entity, position: Floats, near: float) -> Floats | None:
    """Return the point of an entity that a position means, if there is one."""
    model, (low, high) = geometry.model, geometry.bounds([entity])
    if entity[0] == 0 or (position < low - near).any() or (position > high + near).any():
        return None
    if entity[0] == 3:
        return position if model.isInside(*entity, position) else None
    closest, parameters = model.getClosestPoint(*entity, position)
    if not len(closest) or np.linalg.norm(closest - position) > near:
        return None
    is_edge = entity[0] == 1
    return closest if model.isInside(*entity, parameters if is_edge else closest, is_edge) else None


def _share_out_overlaps(geometry: Geometry) -> None:
    """Where solids overlap, give the common piece to the first, so that it has one material."""
    owner: dict[Entity, str] = {}
    overlaps = []
    for name in (name for name in geometry.names if name.startswith("solid_")):
        pieces = geometry.names[name]
        overlaps += [f"{owner[piece]} and {name}" for piece in pieces if piece in owner]
        geometry.names[name] = [piece for piece in pieces if owner.setdefault(piece, name) == name]
    if overlaps:
        listed = "; ".join(list(dict.fromkeys(overlaps))[:5])
        geometry.notes.append(f"Solids overlap ({listed}). What they share counts for the first.")
