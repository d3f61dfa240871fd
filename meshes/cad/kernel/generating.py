"""Meshing gmsh's model of a file into a few curved cells."""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from meshes.cad.caps import without_caps
from meshes.cad.crossings import crossed
from meshes.cad.formats import Source
from meshes.cad.kernel.geometry import NOUNS, Entity, Geometry
from meshes.cad.kernel.preparing import prepare
from meshes.cad.kernel.sizes import MAX_CELLS, RULES, TOO_FINE, SizeField, size_hints
from meshes.cad.kernel.thickness import thinnest_of_faces
from meshes.cad.process import GmshError
from meshes.cad.recipe import CoarseMesh, Recipe
from meshes.cad.untangling import distorted, untangled
from meshes.cells import KINDS, Floats, kind_of
from meshes.errors import MeshError
from meshes.gmsh_model import error_in, set_options
from meshes.part import Cells, Part, joined, mirrored, of_dimension

_SHAPES = {"Point": "vertex", "Line": "line", "Triangle": "triangle", "Quadrilateral": "quad"}
_SHAPES |= {"Tetrahedron": "tetra"}
_COARSER = (1.0, 1.6, 2.5, 4.0)
_CELLS_IN_COLUMN = 9  # tetrahedra that have as many nodes as three layers on a triangle
# A mesh is made again until it has grown by 60%, but to within these numbers of cells.
_REMESHINGS, _REMESHED = 3, (800, 3500)
# The degrees to which gmsh curves the cells. The tiny kinks between cells of degree 4 show in a
# neck's stiffness and stress from degree 6 on, which only a mesh of few cells gets to.
_DEGREE, _FINE_DEGREE, _FEW_CELLS = 4, 6, 1500
_MANY_BENT = 0.05  # of the cells: beyond this, the mesh is no longer the part
_OPTIONS = {
    "General.NumThreads": 1,
    "Mesh.MeshSizeFromPoints": 0,
    "Mesh.MeshSizeExtendFromBoundary": 0,
    "Mesh.LcIntegrationPrecision": 1e-2,
    "Mesh.MinimumCircleNodes": 4,
    "Mesh.MinimumCurveNodes": 2,
    "Mesh.Smoothing": 3,
}


def generate(model: Any, source: Source, recipe: Recipe) -> CoarseMesh:
    """Return the coarse mesh of a file."""
    geometry, shape, prism, levels = prepare(model, source, recipe)
    scale = geometry.scale
    is_extruded = recipe.purpose == "solid" and shape == "triangle"
    rule = RULES["section" if is_extruded or recipe.as_section else recipe.purpose]
    largest = recipe.size * scale if recipe.size else rule.whole * geometry.size()
    own = size_hints(geometry, shape, rule, largest)
    asked = scale * np.reshape(recipe.hints, (-1, 4))
    if prism:
        asked[:, :3] -= np.outer(asked[:, :3] @ prism.axis - prism.low, prism.axis)
    hints = np.vstack([own, asked[:, [0, 1, 2, 3, 3]]])
    fields = (SizeField(hints, largest, rule.growth, recipe.coarseness * c) for c in _COARSER)
    most_cells = recipe.most_cells / (_CELLS_IN_COLUMN if is_extruded else 1)
    field = _first_fitting(geometry, shape, fields, most_cells)
    is_fine = shape == "triangle" or (shape == "tetra" and recipe.is_precise)
    part = _valid_mesh(geometry, shape, field, is_fine=is_fine)
    if prism:
        part = replace(part, points=part.points + prism.width / 2 * prism.axis)
    if part.dimension == 2 and (prism or source.format == "dxf"):
        part = _facing(part, prism.axis if prism else np.eye(3)[2])
    neck = thinnest_of_faces(geometry, geometry.entities(2)) if is_extruded else None
    return CoarseMesh(
        replace(part, points=part.points / scale, notes=(*geometry.notes, *part.notes)),
        prism and prism.scaled(1 / scale),
        levels,
        neck.size / scale if neck else None,
    )


def _first_fitting(
    geometry: Geometry, shape: str, fields: Iterable[SizeField], most_cells: float
) -> SizeField:
    """Mesh with ever coarser sizes until the cells are few enough, and return those sizes."""
    set_options({**_OPTIONS, "Mesh.RecombineAll": shape == "quad"})
    best: SizeField | None = None
    fewest, is_meshed, failure = np.inf, False, MeshError(TOO_FINE)
    for field in fields:
        try:
            count = _straight_mesh(geometry, shape, field)
        except GmshError as error:
            failure, is_meshed = error, False
            continue
        gain, is_meshed = count / fewest, count < fewest
        if is_meshed:
            best, fewest = field, count
        # Once the geometry's own edges set the count, coarser sizes only spoil the cells.
        if count <= most_cells or gain > 0.9:
            break
    if best is None or fewest > MAX_CELLS:
        raise failure if best is None else MeshError(TOO_FINE)
    if not is_meshed:
        _straight_mesh(geometry, shape, best)
    return best


def _part_twin_edges(geometry: Geometry, field: SizeField) -> None:
    """Give two cells to each short edge that has the ends of another. gmsh fails on one each."""
    by_ends: dict[frozenset[Entity], list[Entity]] = {}
    for edge in geometry.entities(1):
        by_ends.setdefault(frozenset(geometry.boundary([edge])), []).append(edge)
    for ends, edges in by_ends.items():
        for edge in edges if len(ends) == 2 and len(edges) > 1 else ():
            points = geometry.along(edge, 5)
            x, y, z = points[2]
            if np.linalg.norm(np.ptp(points, axis=0)) < 2 * field(*edge, x, y, z, np.inf):
                geometry.model.mesh.setTransfiniteCurve(edge[1], 3)


def _valid_mesh(geometry: Geometry, shape: str, field: SizeField, *, is_fine: bool) -> Part:
    """Curve the cells. Where the geometry must bend to untangle them, mesh again more finely."""
    count = first_count = _cell_count(geometry, shape)
    best, bends = untangled(_curved(geometry, shape, _DEGREE))
    for _ in range(_REMESHINGS):
        if not len(bends) or count > np.clip(1.6 * first_count, *_REMESHED):
            break
        field.add(bends[:, :3], 0.4 * bends[:, 3])
        with suppress(GmshError):
            count = _straight_mesh(geometry, shape, field)
            other, left = untangled(_curved(geometry, shape, _DEGREE))
            if left[:, 4].sum() < bends[:, 4].sum():
                best, bends = other, left
    if not len(bends) and count <= _FEW_CELLS and is_fine:
        truer, left = untangled(_curved(geometry, shape, _FINE_DEGREE))
        best = best if len(left) else truer
    if len(bends):
        worst = bends[bends[:, 4].argmax()]
        note = (
            f"{len(bends)} curved cells were straightened to keep them valid. That moves the "
            f"surface by up to {worst[4] / geometry.scale:.2g} of the file's units, at "
            f"{geometry.shown(worst[:3])}, and no error bar covers it."
        )
        is_much = len(bends) > _MANY_BENT * sum(map(len, best.cells.values()))
        advice = " Remove small fillets and threads, or choose fewer solids."
        best = replace(best, notes=(f"Warning: {note}{advice}" if is_much else note,))
    if any(distorted(best.points, *block, least=0).any() for block in best.cells.items()):
        raise GmshError("gmsh made flat cells. Look for slivers or knife edges in the geometry.")
    return best


def _straight_mesh(geometry: Geometry, shape: str, field: SizeField) -> int:
    """Mesh the model, and return the number of its cells.

    Coarse facets of two close faces can cut each other. The cells are then made smaller there.
    """
    mesh, dimension = geometry.model.mesh, kind_of(shape, 1).dimension
    crossings = np.inf
    while True:
        mesh.clear()
        mesh.removeConstraints()
        mesh.removeSizeCallback()
        mesh.setSizeCallback(field)
        _part_twin_edges(geometry, field)
        if not (failure := _generate(geometry, dimension)):
            return _cell_count(geometry, shape)
        triangles = mesh.getElementsByType(2)[1].reshape(-1, 3).astype(np.intp)
        if shape != "tetra" or not len(triangles):
            break
        points = geometry.mesh_points()
        corners = points[triangles[crossed(points, triangles)]]
        # Faces that truly touch cross at any size, and gain nothing.
        if not 0 < len(corners) < crossings / 2:
            break
        crossings = len(corners)
        sides = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2)
        field.add(corners.mean(axis=1), 0.35 * sides.max(axis=1))
    raise GmshError(failure)


def _generate(geometry: Geometry, dimension: int) -> str:
    """Run gmsh's mesher, and say why it failed, if it did."""
    mesh = geometry.model.mesh
    if error := error_in(partial(mesh.generate, dimension)):
        return f"gmsh cannot mesh it{_culprit(geometry)}: {error}"
    for entity in geometry.entities(dimension):
        if not len(mesh.getElementTypes(*entity)):
            return (
                f"gmsh left {_described(geometry, entity)} without cells. Look there for faces "
                "that cross, or for walls that touch along an edge."
            )
    return ""


def _cell_count(geometry: Geometry, shape: str) -> int:
    return sum(map(len, geometry.model.mesh.getElements(kind_of(shape, 1).dimension)[1]))


def _curved(geometry: Geometry, shape: str, degree: int) -> Part:
    geometry.model.mesh.setOrder(1)
    geometry.model.mesh.setOrder(degree)
    part = _read(geometry, geometry.entities(kind_of(shape, 1).dimension))
    return without_caps(part) if shape == "tetra" else part


def _culprit(geometry: Geometry) -> str:
    entities = geometry.model.mesh.getLastEntityError()
    return f", at {_described(geometry, tuple(entities[0]))}" if entities else ""


def _described(geometry: Geometry, entity: Entity) -> str:
    name = geometry.name_of().get(entity, f"a {NOUNS[entity[0]]}")
    return f"{name} near {geometry.shown(geometry.bounds([entity]).mean(axis=0))}"


def _read(geometry: Geometry, whole: list[Entity]) -> Part:
    """Return the cells of some entities, with those of every name and of every entity in them."""
    mesh = geometry.model.mesh
    tags, coordinates, _ = mesh.getNodes()
    number = np.zeros(int(tags.max()) + 1, dtype=np.intp)
    number[tags] = np.arange(len(tags))
    orders = {}
    for code in mesh.getElementTypes():
        name, _, degree, _, nodes, _ = mesh.getElementProperties(code)
        kind = kind_of(_SHAPES[name.split()[0]], max(degree, 1))
        orders[code] = kind, kind.order_from(nodes) if kind.dimension else [0]

    def cells_of(entity: Entity) -> Cells:
        codes, _, nodes = mesh.getElements(*entity)
        listed = zip((orders[code] for code in codes), nodes, strict=True)
        return {
            kind.name: number[own].reshape(-1, kind.node_count)[:, order]
            for (kind, order), own in listed
        }

    cells = {entity: cells_of(entity) for entity in geometry.model.getEntities()}
    groups = {name: joined(cells[one] for one in own) for name, own in geometry.names.items()}
    # A script's named curves may carry beams beside its surfaces.
    lines = [e for own in geometry.names.values() for e in own if e[0] == 1 and geometry.is_script]
    return Part(
        coordinates.reshape(-1, 3),
        joined(cells[entity] for entity in dict.fromkeys([*whole, *lines])),
        {name: found for name, found in groups.items() if found},
        tuple(filter(None, map(cells.get, geometry.closure([*whole, *lines])))),
    )


def _facing(part: Part, axis: Floats) -> Part:
    """Turn every surface cell's normal along an axis, whichever way its outline was drawn."""

    def turned(cells: Cells) -> Cells:
        found = dict(cells)
        for kind, rows in of_dimension(cells, 2).items():
            middle = KINDS[kind].nodes.mean(axis=0, keepdims=True)
            tangents = KINDS[kind].shape_derivatives(middle)[0] @ part.points[rows]
            against = np.cross(tangents[:, 0], tangents[:, 1]) @ axis < 0
            found[kind] = np.where(against[:, None], mirrored({kind: rows})[kind], rows)
        return found

    groups = {name: turned(cells) for name, cells in part.groups.items()}
    entities = tuple(map(turned, part.entities))
    return replace(part, cells=turned(part.cells), groups=groups, entities=entities)
