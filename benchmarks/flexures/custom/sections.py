"""Which element, size and material each cell of a user's geometry gets."""

from collections.abc import Callable
from typing import Any

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.cases.family import complete_material
from benchmarks.cases.structured import naming
from benchmarks.common.errors import InputError
from benchmarks.flexures.custom.keys import BEAMS, PLANES
from benchmarks.flexures.custom.layout import Layout
from benchmarks.flexures.theories import SPATIAL, THEORIES, theory_of
from fea.arrays import Ints
from fea.elements.base import Element
from meshes.cells import KINDS
from meshes.part import Cells, Part, dimension_of, joined, nodes_of, of_dimension, within, without

_CELLS = {1: "line", 2: "surface", 3: "solid"}


def lay_elements(
    case: Case, layout: Layout, part: Part, find: Callable[[list[Any]], Cells], bodies: list[Ints]
) -> list[tuple[Element, Cells]]:
    """Return each element with its cells. Those inside a rigid body come apart from the others."""
    left = joined(of_dimension(part.cells, dimension) for dimension in (1, 2, 3))
    values = case.values | {key: size for key, size in layout.sizes.items() if not case[key]}
    laid: dict[Element, list[Cells]] = {}
    for number, section in enumerate(case["section"], 1):
        with naming(f"[[section]] number {number}"):
            settings = {**values, **section}
            if case["element"] == "solid" and settings["element"] in PLANES:
                settings["element"] = "solid"
            # ν is inherited, and G never: beside another E it would give an absurd ν.
            if {"poissons_ratio", "shear_modulus"} & set(section):
                settings |= {key: section.get(key) for key in ("poissons_ratio", "shear_modulus")}
                complete_material(settings)
            if "diameter" in section:
                settings |= {"width": section.get("width"), "thickness": section.get("thickness")}
            elif "thickness" in section:
                settings["diameter"] = None
            cells = of_dimension(find(section["at"]), theory_of(settings).dimension)
            if not cells:
                raise InputError(f"Its place has no cells for {settings['element']} elements.")
            if without(cells, left):
                raise InputError("It shares cells with an earlier section. Give each cell one.")
            laid.setdefault(_element(case, settings), []).append(cells)
            left = without(left, cells)
    if rest := of_dimension(left, theory_of(case).dimension):
        with naming("[flexure]"):
            laid.setdefault(_element(case, values), []).append(rest)
    if not laid:
        raise InputError(
            f"The mesh has no {_CELLS[theory_of(case).dimension]} cells for "
            f"{case['element']} elements. Choose another [reference] element."
        )
    if unused := _unused(without(left, rest), laid, bodies):
        dimension = dimension_of(unused)
        where = layout.coordinates.shown(part.points[nodes_of(of_dimension(unused, dimension))[0]])
        raise InputError(
            f"The {_CELLS[dimension]} cells at {where} cannot take {case['element']} elements. "
            "Choose another [reference] element, or give them a [[section]] with its own."
        )
    found = []
    for element, parts in laid.items():
        cells = joined(parts)
        rigid = joined(within(cells, nodes) for nodes in bodies)
        found += [(element, some) for some in (without(cells, rigid), rigid) if some]
    return found


def _unused(left: Cells, laid: dict[Element, list[Cells]], bodies: list[Ints]) -> Cells:
    """Return the cells that the structure would lose. Those on a higher cell only mark it."""
    covered = joined(cells for parts in laid.values() for cells in parts)
    nodes = np.concatenate([nodes_of(covered), *bodies])
    marks = within(left, nodes)
    is_mark = [dimension < max(dimension_of(covered), 2) for dimension in range(4)]
    return without(left, {k: rows for k, rows in marks.items() if is_mark[KINDS[k].dimension]})


def _element(case: Case, settings: dict[str, Any]) -> Element:
    name = settings["element"]
    is_solid = [element == "solid" for element in (name, case["element"])]
    if (name in SPATIAL) != (case["element"] in SPATIAL) or is_solid[0] != is_solid[1]:
        raise InputError(f"{name} and {case['element']} elements cannot be mixed in one model.")
    is_round = name in BEAMS and settings["diameter"]
    if is_round and (settings["width"] or settings["thickness"]):
        raise InputError("Give a beam either a diameter, or a width and a thickness.")
    if name != "spatial-beam" and not is_round and any(settings.get("width_direction", ())[:2]):
        raise InputError(
            f'width_direction needs element = "spatial-beam". The width of {name} elements lies '
            "along z, or is the mesh's own."
        )
    if absent := [key for key in THEORIES[name].sizes if not (is_round or settings[key])]:
        raise InputError(f'{name} elements need {absent[0]}, as in {absent[0]} = "2 mm".')
    return THEORIES[name].element(settings)
