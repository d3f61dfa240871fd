"""From a case's file to its coarse mesh, in metres."""

import math
from dataclasses import replace
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.cases.places import in_metres
from benchmarks.common import units
from benchmarks.common.errors import InputError
from benchmarks.common.inputs import note_input
from benchmarks.common.scripts import scripts_allowed
from benchmarks.flexures.custom.keys import BEAMS, FIXED, PLANES, entries_of, suffix_of
from benchmarks.flexures.custom.turning import possible_axes
from benchmarks.flexures.setups import as_input_error
from benchmarks.flexures.solving import ROUGH
from benchmarks.flexures.theories import theory_of
from meshes.cad.formats import Source, read_source
from meshes.cad.meshing import coarse_mesh
from meshes.cad.recipe import CoarseMesh, Purpose, Recipe
from meshes.part import Part
from meshes.readers.mesh_files import files_of, read_mesh_file

Stamp = tuple[int, ...]  # changes when a file does

_PRECISE = 3e-3  # a tolerance
_UNIT_NAMES = {1e-3: "um", 0.0254: "thou", 1: "mm", 10: "cm", 25.4: "in", 304.8: "ft", 1e3: "m"}


def stamp_of(case: Case) -> Stamp:
    """Return the stamp of a case's file, once it is clear that the file may be read."""
    path = Path(case["file"])
    if suffix_of(case.values) == ".geo" and not scripts_allowed():
        raise InputError(
            f"{path} is a gmsh script, which can run any shell command. If you trust it, add "
            "--allow-scripts to the command; in Python, work within benchmarks.allow_scripts()."
        )
    try:
        status = path.stat()
    except OSError as error:
        raise InputError(
            f"{path} cannot be read: {error.strerror}. [flexure] file starts from the case "
            "file's folder."
        ) from None
    if not path.is_file():
        raise InputError(f"{path} is not a plain file. Check [flexure] file.")
    with as_input_error(f"{path}: "):
        paths = files_of(path) if path.suffix.lower() == ".inp" else [path]
    statuses = [status, *(each.stat() for each in paths[1:])]
    return tuple(x for one in statuses for x in (one.st_mtime_ns, one.st_ctime_ns, one.st_size))


def unit_of(case: Case) -> tuple[str, float]:
    """Return the unit of a case's bare coordinates, by its name and in metres."""
    if case["unit"]:
        return case["unit"], units.to_si(f"1 {case['unit']}", units.LENGTH)
    declared = _source_of(case).unit
    for millimetres, name in _UNIT_NAMES.items():
        if declared and math.isclose(declared, millimetres, rel_tol=1e-6):
            return name, millimetres / 1e3
    raise InputError(
        f'{case["file"]} declares no usual length unit. Give it in [flexure], as in unit = "mm".'
    )


def is_precise(case: Case) -> bool:
    """Return whether a case asks more of a solid than its usual mesh can give."""
    return bool(case["element"] == "solid" and case["tolerance"] < _PRECISE)


def fixed_mesh(case: Case) -> CoarseMesh:
    """Return the mesh in a case's ``.msh`` or ``.inp`` file."""
    with as_input_error(f"{case['file']}: "):
        part = _read_mesh(Path(case["file"]), stamp_of(case), theory_of(case).is_continuum)
    return CoarseMesh(replace(part, points=unit_of(case)[1] * part.points))


def meshed_geometry(case: Case, most_cells: float, hints: Any = ()) -> CoarseMesh:
    """Return the coarse mesh of a case's geometry. ``hints`` are as in `Recipe`, in metres."""
    source, (_, bare) = _source_of(case), unit_of(case)
    unit, notes = _file_unit(source, bare)
    element, positions = case["element"], []
    purpose: Purpose = "beam" if element in BEAMS else "plane" if element in PLANES else element
    places = _places_of(case)
    for at in places:
        if isinstance(at, list):
            positions.append((*(in_metres(at, bare) / unit).tolist(), math.nan)[:3])
    lengths = {name for name, own in case.parameter_units.items() if own == "m"}
    recipe = Recipe(
        purpose,
        positions=tuple(positions),
        size=case["cell_size"] and case["cell_size"] / unit,
        layers=tuple(case["layers"] or ()),
        solids=tuple(case["solids"] or ()),
        places=tuple(places) if all(isinstance(at, str) for at in places) else (),
        parameters=tuple(
            (name, value / unit if name in lengths else value)
            for name, value in case.parameters.items()
            if source.format == "geo"
        ),
        axes=possible_axes(case.values),
        hints=tuple(map(tuple, (np.reshape(hints, (-1, 4)) / unit).tolist())),
        most_cells=most_cells,
        as_section=purpose == "plane" and case["tolerance"] >= ROUGH,
        is_precise=is_precise(case),
    )
    with as_input_error(f"{case['file']}: "):
        mesh = _meshed(Path(case["file"]), stamp_of(case), recipe)
    part = replace(mesh.part, points=unit * mesh.part.points, notes=(*mesh.part.notes, *notes))
    prism, thinnest = mesh.prism and mesh.prism.scaled(unit), mesh.thinnest and unit * mesh.thinnest
    return CoarseMesh(part, prism, mesh.levels, thinnest)


def _places_of(case: Case) -> list[Any]:
    """Return the places that a case asks of its file: all but the names that it gives itself."""
    own = {*case["points"], *(n for b in case["body"] for n in (b["name"], *b.get("carries", ())))}
    places = [*case["points"].values(), *(at for pin in case["pin"] for at in pin["between"])]
    places += [at for _, entry in entries_of(case.values) for at in entry["at"]]
    return [at for at in places if not (isinstance(at, str) and at in own)]


def _file_unit(source: Source, bare: float) -> tuple[float, list[str]]:
    """Return the length of a 1 in the file, in metres, and a note if the case says otherwise."""
    if source.unit is None or math.isclose(source.unit, 1e3 * bare, rel_tol=1e-6):
        return bare, []
    declared = f"The file declares a length unit of {source.unit:g} mm"
    # Programs that know no units write millimetres. A solid model's other units are meant.
    if source.format != "dxf" and source.unit != 1:
        note = f"{declared}, which sets its size. The case's unit is that of its own coordinates."
        return source.unit / 1e3, [note]
    return bare, [
        f"{declared}, and its numbers were taken in the case's unit of {1e3 * bare:g} mm. Check "
        "the part's size."
    ]


def _source_of(case: Case) -> Source:
    if suffix_of(case.values) in FIXED:
        return Source("mesh", None, None)
    with as_input_error(f"{case['file']}: "):
        return _read_source(Path(case["file"]), stamp_of(case), tuple(case["layers"] or ()))


@lru_cache(maxsize=2)
def _read_source(path: Path, stamp: Stamp, layers: tuple[str, ...]) -> Source:
    note_input(path)
    return read_source(path, layers)


@lru_cache(maxsize=2)
def _read_mesh(path: Path, stamp: Stamp, keeps_degree: bool) -> Part:
    for each in files_of(path):
        note_input(each)
    return read_mesh_file(path, quadratic=keeps_degree)


@lru_cache(maxsize=4)
def _meshed(path: Path, stamp: Stamp, recipe: Recipe) -> CoarseMesh:
    note_input(path)
    return coarse_mesh(_read_source(path, stamp, recipe.layers), recipe)
