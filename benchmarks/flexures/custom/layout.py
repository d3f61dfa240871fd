"""A case's places on its coarse mesh, and the mesh that each level of its series makes of that."""

from dataclasses import dataclass, field, replace
from typing import Any, Literal

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.cases.places import written
from benchmarks.cases.structured import naming
from benchmarks.common.errors import InputError
from benchmarks.flexures.custom.coordinates import Coordinates
from benchmarks.flexures.custom.files import is_precise, unit_of
from benchmarks.flexures.custom.keys import PLANES, entries_of
from benchmarks.flexures.custom.places import Finder, Piece
from benchmarks.flexures.custom.turning import AXES_ALONG
from benchmarks.flexures.theories import theory_of
from meshes.cad import extruding, splitting
from meshes.cad.features import Prism
from meshes.cad.recipe import LOOSE, CoarseMesh
from meshes.cad.untangling import untangled
from meshes.cells import KINDS
from meshes.part import Cells, Part, connected_to, joined, node_count, nodes_of, of_dimension

Refinement = Literal["degree", "division", "none"]


@dataclass(frozen=True)
class Layout:
    """A coarse mesh in the file's axes, with a group for each piece of each of a case's places.

    Attributes
    ----------
    part : Part
    places : dict
        For each place, as it is written: its groups, each with its height along a prism's axis.
    names : dict
        For each place, the file's names of what it takes.
    coordinates : Coordinates
    near : float
        Points that are closer count as one.
    refinement : {"degree", "division", "none"}
        What a level of the series sets: the cells' degree, or the divisions of their sides.
    layers : tuple of float
        Their bounds along the prism's axis, if the mesh is a section that is extruded.
    sizes : dict
        The ``width`` or ``thickness`` that the file's solid has.
    is_faceted : bool
        Whether straight cells may stand for curves.
    """

    part: Part
    places: dict[str, list[tuple[str, float | None]]]
    names: dict[str, list[str]]
    coordinates: Coordinates
    near: float
    refinement: Refinement
    layers: tuple[float, ...] = ()
    sizes: dict[str, float] = field(default_factory=dict)
    is_faceted: bool = False

    def nodes_at(self, level: int) -> int:
        """Return the number of nodes at a level of the series."""
        if self.refinement == "none":
            return len(self.part.points)
        in_column = level * (len(self.layers) - 1) + 1 if self.layers else 1
        return node_count(self.part.cells, level) * in_column

    def part_at(self, level: int) -> Part:
        """Return the mesh at a level, in the model's axes, with a group for each place."""
        part, prism = self.part, self.coordinates.prism
        if self.refinement == "division":
            part = splitting.divided(part, level)
        elif self.refinement == "degree":
            own = max(KINDS[kind].degree for kind in part.cells)
            part = splitting.at_degree(part, level)
            # A lower degree follows the curves less closely, which can fold a cell.
            part = untangled(part)[0] if 1 < level < own else part
        if prism and self.layers:
            heights = {group: height for own in self.places.values() for group, height in own}
            part = extruding.extruded(part, prism, self.layers, heights)
        groups = {
            place: joined(part.groups[group] for group, _ in own)
            for place, own in self.places.items()
        }
        points = self.coordinates.to_model(part.points)
        return replace(part, points=points, groups=groups, notes=self.part.notes)


def lay_out_places(case: Case, mesh: CoarseMesh, refinement: Refinement) -> Layout:
    """Find every place of a case on a coarse mesh."""
    is_extruded = case["element"] == "solid" and mesh.part.dimension == 2
    prism = mesh.prism or (_outline_as_prism(case, mesh.part) if is_extruded else None)
    axes = AXES_ALONG[prism.axis_name or "z"] if prism and case["element"] in PLANES else "xyz"
    is_solid = prism is not None or mesh.part.dimension == 3
    coordinates = Coordinates(*unit_of(case), mesh.part.size, prism, axes, is_solid)
    finder = Finder(mesh, coordinates, is_extruded=is_extruded)
    found = _pieces(case, mesh.part, finder)
    groups: dict[str, Cells] = {}
    places: dict[str, list[tuple[str, float | None]]] = {place: [] for place in found}
    for place, pieces in found.items():
        for cells, height in pieces:
            places[place].append((f"piece {len(groups)}", height))
            groups[places[place][-1][0]] = cells
    layers: tuple[float, ...] = ()
    if prism and is_extruded:
        marks = [
            piece.height for own in found.values() for piece in own if piece.height is not None
        ]
        thinnest = mesh.thinnest or mesh.part.size
        layers = extruding.layers(prism, thinnest, marks, is_precise=is_precise(case))
    sizes, notes = _sizes(case, mesh, coordinates)
    notes += [finder.extent()] * bool(case["file"])
    cells = {kind: rows for kind, rows in mesh.part.cells.items() if kind != "vertex"}
    if case["file"] and mesh.part.entities and groups:
        cells, loose = connected_to(cells, nodes_of(joined(groups.values())))
        notes += [LOOSE.format(count=loose)] * bool(loose)
    part = replace(
        mesh.part, cells=cells, groups=groups, entities=(), notes=(*mesh.part.notes, *notes)
    )
    names = {place: finder.names_in(own) for place, own in found.items() if place[0] == "{"}
    is_faceted = all(KINDS[kind].degree == 1 for kind in part.cells) or refinement == "division"
    return Layout(
        part, places, names, coordinates, finder.near, refinement, layers, sizes, is_faceted
    )


def _pieces(case: Case, part: Part, finder: Finder) -> dict[str, list[Piece]]:
    """Return the pieces of each place, but for the points that bodies bring."""
    found: dict[str, list[Piece]] = {}
    taken = set(part.groups)

    def claim(name: str) -> None:
        if name in taken:
            raise InputError(f"The name {name!r} is taken. Give each place a name of its own.")
        taken.add(name)

    for name, at in case["points"].items() if case["file"] else ():
        with naming(f"[points] {name}"):
            claim(name)
            found[name] = finder.find(at)
    for body in case["body"]:
        with naming(f"[[body]] {body['name']}"):
            for name in (body["name"], *body.get("carries", ())):
                claim(name)
    own = sorted(taken - set(part.groups))
    wanted: list[tuple[str, Any]] = [(h, entry["at"]) for h, entry in entries_of(case.values)]
    wanted += [(f"[[pin]] number {i}", pin["between"]) for i, pin in enumerate(case["pin"], 1)]
    for heading, places in wanted:
        with naming(heading):
            for place in places:
                if written(place) not in found and place not in own:
                    found[written(place)] = finder.find(place, own)
    # A frame's own points and members keep their names, for messages and exported decks.
    return found if case["file"] else {name: [Piece(c)] for name, c in part.groups.items()} | found


def _outline_as_prism(case: Case, part: Part) -> Prism:
    """Return the prism that a flat outline makes with the case's width, centered on its plane."""
    if np.ptp(part.points[:, 2]) > 1e-6 * part.size:
        raise InputError(
            "Solid elements take a solid, or an outline in one plane of constant z. This part has "
            'only surfaces in space: use element = "shell", or export it as a solid.'
        )
    widths = {case["width"], *(section.get("width", case["width"]) for section in case["section"])}
    if widths == {None}:
        raise InputError('As a solid, an outline needs [flexure] width, as in width = "8 mm".')
    if len(widths) > 1:
        raise InputError("As a solid, an outline has one width. Export the whole part as STEP.")
    middle, half = float(part.points[0, 2]), case["width"] / 2
    return Prism(np.array([0.0, 0.0, 1.0]), middle - half, middle + half)


def _sizes(
    case: Case, mesh: CoarseMesh, coordinates: Coordinates
) -> tuple[dict[str, float], list[str]]:
    """Return the size that a prism gives its elements, and notes on it."""
    prism, sizes = mesh.prism, theory_of(case).sizes
    if not case["file"]:
        return {}, []
    if not sizes:
        given = case["width"]
        if (
            given
            and prism
            and not np.isclose(
                [prism.width, *np.ptp(mesh.part.points, axis=0)], given, 1e-3, 0
            ).any()
        ):
            raise InputError(
                f"Solid elements take the solid as it is, {coordinates.length(prism.width)} wide, "
                f"and [flexure] width is {coordinates.length(given)}. Leave width out."
            )
        is_solid = prism or of_dimension(mesh.part.cells, 3)
        return {}, ["width has no effect: the solid is taken as it is."] * bool(given and is_solid)
    if prism is None:
        return {}, []
    (key,), own = sizes, coordinates.length(prism.width)
    along = prism.axis_name or f"({', '.join(f'{x:.4g}' for x in prism.axis)})"
    note = f"The solid's section was meshed. Its {key} along {along} is {own}"
    if case[key] and not np.isclose(case[key], prism.width, 1e-3, 0):
        note += f", and the case's {key} of {coordinates.length(case[key])} was used in its place"
    return {key: prism.width}, [f"{note}."]
