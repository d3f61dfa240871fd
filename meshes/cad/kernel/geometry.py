"""gmsh's model of a user's geometry, with names that follow its entities through every change."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from meshes.cells import Floats
from meshes.errors import MeshError

Entity = tuple[int, int]  # its dimension and its tag
NOUNS = ("point", "edge", "face", "solid")


@dataclass
class Geometry:
    """A loaded file.

    Attributes
    ----------
    model : gmsh.model
    scale : float
        The model's lengths over the file's.
    names : dict
        The entities of each layer or physical group, and of each name such as ``face_12``.
    is_script : bool
        A script may use gmsh's built-in kernel, in which OpenCASCADE can change nothing.
    notes : list of str
    """

    model: Any
    scale: float = 1.0
    names: dict[str, list[Entity]] = field(default_factory=dict)
    is_script: bool = False
    notes: list[str] = field(default_factory=list)

    def entities(self, dimension: int) -> list[Entity]:
        """Return all entities of a dimension."""
        return list(self.model.getEntities(dimension))

    def boundary(self, entities: Iterable[Entity]) -> list[Entity]:
        """Return the entities that bound any of these, one dimension lower."""
        found = (
            (dimension - 1, int(tag))
            for dimension, own in entities
            if dimension
            for tag in self.model.getAdjacencies(dimension, own)[1]
        )
        return list(dict.fromkeys(found))

    def owners(self, entity: Entity) -> list[Entity]:
        """Return the entities that this one bounds."""
        tags = self.model.getAdjacencies(*entity)[0]
        return [(entity[0] + 1, int(tag)) for tag in dict.fromkeys(tags)]

    def closure(self, entities: Iterable[Entity]) -> list[Entity]:
        """Return some entities, with all that bound them or are embedded in them."""
        found = set(entities)
        layer = list(found)
        while layer:
            inner = [e for one in layer if one[0] > 1 for e in self.model.mesh.getEmbedded(*one)]
            layer = list({*inner, *self.boundary(layer)} - found)
            found.update(layer)
        return sorted(found)

    def along(self, curve: Entity, count: int) -> Floats:
        """Return points along a curve, at equal steps of its parameter."""
        (low,), (high,) = self.model.getParametrizationBounds(*curve)
        return np.reshape(self.model.getValue(*curve, np.linspace(low, high, count)), (-1, 3))

    def grid(self, face: Entity, along_u: int, along_v: int | None = None) -> Floats:
        """Return a grid of a face's parameters, shape (points, 2). Some may be off the face."""
        ranges = zip(*self.model.getParametrizationBounds(*face), strict=True)
        counts = (along_u, along_v or along_u)
        pairs = zip(ranges, counts, strict=True)
        u, v = (np.linspace(low, high, 2 * n + 1)[1::2] for (low, high), n in pairs)
        return np.stack(np.meshgrid(u, v, indexing="ij"), axis=-1).reshape(-1, 2)

    def points_on(self, face: Entity, parameters: Floats) -> Floats:
        """Return a face's points at some parameters."""
        return np.reshape(self.model.getValue(*face, np.ravel(parameters)), (-1, 3))

    def normals(self, face: Entity, parameters: Floats) -> Floats:
        """Return a face's unit normals. Those of an imported solid point out of it."""
        return np.reshape(self.model.getNormal(face[1], np.ravel(parameters)), (-1, 3))

    def bounds(self, entities: Iterable[Entity]) -> Floats:
        """Return a box around some entities, shape (2, 3). Around a spline it may be loose."""
        boxes = np.reshape([self.model.getBoundingBox(*one) for one in entities], (-1, 3))
        return np.array([boxes.min(axis=0), boxes.max(axis=0)])

    def size(self) -> float:
        """Return the longest side of the box around everything."""
        return float(np.ptp(self.bounds([(-1, -1)]), axis=0).max())

    def mesh_points(self) -> Floats:
        """Return the nodes of the model's mesh, each in the row of its tag."""
        tags, coordinates, _ = self.model.mesh.getNodes()
        points = np.zeros((int(tags.max(initial=0)) + 1, 3))
        points[tags] = coordinates.reshape(-1, 3)
        return points

    def shown(self, point: Floats) -> str:
        """Return a point of the model in the file's unit, for a message."""
        at = np.where(np.abs(point) < 1e-7 * self.size(), 0, point) / self.scale
        return f"({', '.join(f'{x:.4g}' for x in at)})"

    def name_entities(self) -> None:
        """Name each solid, face and edge by its rank in the file."""
        for dimension in (3, 2, 1):
            for number, entity in enumerate(self.entities(dimension), 1):
                self.names.setdefault(f"{NOUNS[dimension]}_{number}", [entity])

    def name_of(self) -> dict[Entity, str]:
        """Return the name, such as ``face_12``, of each entity that has one."""
        return {
            entity: name
            for name, entities in self.names.items()
            for entity in entities
            if name.startswith(f"{NOUNS[entity[0]]}_")
        }

    def keep_only(self, kept: Sequence[Entity]) -> None:
        """Remove all but some entities and their boundaries."""
        staying = set(self.closure(kept))
        if unwanted := sorted(set(self.model.getEntities()) - staying, reverse=True):
            if self.is_script:
                self.model.removeEntities(unwanted)
            else:
                self.model.occ.remove(unwanted)
                self.model.occ.synchronize()
        left = {name: [e for e in found if e in staying] for name, found in self.names.items()}
        self.names = {name: found for name, found in left.items() if found}

    def fragment(self, tools: Sequence[Entity] = ()) -> None:
        """Join the entities where they touch or cross, and split them at the tools."""
        named = {entity for found in self.names.values() for entity in found}
        given = sorted({*named, *self.entities(3), *self.entities(2)}, reverse=True)
        occ = self.model.occ
        sizes = {entity: occ.getMass(*entity) for entity in given if entity[0] == 1}
        # Were the arguments removed at once, gmsh would give their tags to other entities.
        pieces = dict(zip(given, occ.fragment(given, tools, -1, False, False)[1], strict=False))
        occ.synchronize()
        near = 1e-3 * self.size()
        for edge, size in sizes.items():
            if abs(sum(occ.getMass(*piece) for piece in pieces[edge]) - size) > near + size / 100:
                raise MeshError(
                    f"OpenCASCADE lost {self.name_of().get(edge, 'an edge')} in joining the parts "
                    "that touch. Unite them in the CAD program, or choose fewer solids."
                )
        self.names = {
            name: list(dict.fromkeys(piece for entity in found for piece in pieces[entity]))
            for name, found in self.names.items()
        }
        top = given[0][0]
        self.keep_only([piece for entity in given if entity[0] == top for piece in pieces[entity]])
