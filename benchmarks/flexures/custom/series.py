"""The series of meshes for a user's geometry, within the limits on their size."""

from collections import OrderedDict
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.cases.family import Series
from benchmarks.common.errors import InputError
from benchmarks.common.inputs import note_input
from benchmarks.common.limits import MAX_UNKNOWNS
from benchmarks.flexures.custom import files
from benchmarks.flexures.custom.frames import frame_nodes, frame_part
from benchmarks.flexures.custom.grading import graded, regraded_shell
from benchmarks.flexures.custom.keys import BEAMS, FIXED, suffix_of
from benchmarks.flexures.custom.layout import Layout, Refinement, lay_out_places
from benchmarks.flexures.loading import gravity_of
from benchmarks.flexures.solving import ROUGH
from benchmarks.flexures.theories import SMOOTH_ORDER, degrees_of, theory_of
from meshes.cad.recipe import CoarseMesh
from meshes.cad.splitting import at_degree
from meshes.cells import KINDS
from meshes.part import MAX_NODES, Part, nodes_of

_DEGREES = (1, 2, 3, 4, 5, 6, 7, 8)
_SHELL_DIVISIONS = (1, 2, 3, 4, 6, 8, 12, 16, 24, 32, 48, 64)
_BEAM_DIVISIONS = (1, 2, 4, 8, 16, 32, 64, 128)
_ROOM = 0.4  # of the limit on nodes: what a mesh aims to stay within at level 4
_SHAPE_ERROR = 0.005  # Over the degree, it is the 0.1% that such a shape costs a notch's stiffness.
_QUICK_NODES = 50_000  # A solid this small takes seconds at any degree.
_REMEMBERED = 4

_layouts: OrderedDict[str, Layout] = OrderedDict()


def series_of(case: Case) -> Series:
    """Return the levels of a case's series that are within the limit on unknowns."""
    theory, most = theory_of(case), _most_nodes(case)
    if not case["file"]:
        counts = frame_nodes(case)
    else:
        layout = layout_of(case, 1)
        levels = _levels(case, layout)
        counts = {level: layout.nodes_at(level) for level in levels}
        # The first level of shells, planes and solids is too crude to be used unless it must be.
        if case["element"] not in BEAMS and sum(count <= most for count in counts.values()) > 3:
            counts.pop(1, None)
        if suffix_of(case.values) in FIXED and sum(c <= most for c in counts.values()) < 3:
            counts = {levels[0]: counts[levels[0]]}
    if (needed := list(counts.values())[:3][-1]) > most:
        raise InputError(
            f"The case needs a mesh of {needed:,} nodes, and the limit is {most:,} for this "
            f"element ({MAX_UNKNOWNS:,} unknowns). Simplify the part, choose fewer solids, or use "
            "symmetry."
        )
    fitting = [level for level, nodes in counts.items() if nodes <= most]
    if theory.is_continuum:
        is_meshed = case["file"] and suffix_of(case.values) not in FIXED
        is_rough = is_meshed and _is_roughly_curved(layout_of(case, 1).part)
        return Series(fitting, SMOOTH_ORDER, True, _SHAPE_ERROR if is_rough else 0.0)
    if not case["file"]:
        return theory.series._replace(divisions=fitting)
    return Series(fitting, 4 if case["element"] in BEAMS else 2)


def layout_of(case: Case, level: int) -> Layout:
    """Return the coarse mesh of a case, with its places. A frame has one for each level."""
    if not case["file"]:
        return lay_out_places(case, CoarseMesh(frame_part(case, level)), "none")
    key = repr((_shaping(case), case.parameters, files.stamp_of(case)))
    if key not in _layouts:
        _layouts[key] = _fixed(case) if suffix_of(case.values) in FIXED else _meshed(case)
        if len(_layouts) > _REMEMBERED:
            _layouts.popitem(last=False)
    return _layouts[key]


def _is_roughly_curved(part: Part) -> bool:
    """Return whether a part has curved tetrahedra of degree 4, which only approach its faces."""
    if (rows := part.cells.get("tetra35")) is None:
        return False
    straight = KINDS["tetra"].shape_functions(KINDS["tetra35"].nodes) @ part.points[rows[:, :4]]
    return bool(np.abs(part.points[rows] - straight).max() > 1e-6 * part.size)


def _shaping(case: Case) -> Any:
    """Return the keys that a case's layout can depend on."""
    idle = {"steps", "shear", "diameter", "past_instability", "drive", "modes", "buckling"}
    idle |= {"width"} if case["element"] == "shell" else {"thickness"}
    masses = () if gravity_of(case.values) else ("density", "mass", "center_of_mass", "inertia")
    starts = (*masses, *["point_"] * (not case["stiffness"]))

    def kept(entry: Any) -> Any:
        if isinstance(entry, list):
            return list(map(kept, entry))
        if not (isinstance(entry, dict) and "at" in entry):
            return entry
        return {k: kept(v) for k, v in entry.items() if k not in idle and not k.startswith(starts)}

    return kept(case.values)


def _most_nodes(case: Case) -> int:
    theory = theory_of(case)
    per_node = 2 if not theory.spatial else 3 if theory.is_continuum else 6
    return min(MAX_NODES, MAX_UNKNOWNS // per_node)


def _levels(case: Case, layout: Layout) -> Sequence[int]:
    own = max(KINDS[kind].degree for kind in layout.part.cells)
    if layout.refinement == "none":
        return (own,)
    if layout.refinement == "degree":
        if suffix_of(case.values) in FIXED:
            return _DEGREES[own - 1 :]
        usual = degrees_of(case)
        return [one for one in _DEGREES if one <= usual[-1] or layout.nodes_at(one) <= _QUICK_NODES]
    return _BEAM_DIVISIONS if case["element"] in BEAMS else _SHELL_DIVISIONS


def _fixed(case: Case) -> Layout:
    """Return a file's own mesh. Plane and solid cells can be raised to higher degrees."""
    mesh = files.fixed_mesh(case)
    elements = [case.values, *(section for section in case["section"] if "element" in section)]
    can_rise = all(theory_of(keys).is_continuum for keys in elements)
    layout = lay_out_places(case, mesh, "degree" if can_rise else "none")
    corners = nodes_of({k: rows[:, : KINDS[k].corners] for k, rows in mesh.part.cells.items()})
    between = np.setdiff1d(nodes_of(mesh.part.cells), corners)
    single = [cells["vertex"] for cells in layout.part.groups.values() if "vertex" in cells]
    if can_rise and any(np.isin(nodes, between).any() for nodes in single):
        note = (
            "A place has single nodes between the corners of cells, which cells of another degree "
            "lack. Name whole edges or faces, or corners, to get error bars."
        )
        # At its own degree the mesh keeps every node, and serendipity cells are completed.
        own = max(KINDS[kind].degree for kind in mesh.part.cells)
        return lay_out_places(case, CoarseMesh(at_degree(mesh.part, own).noted(note)), "none")
    return layout


def _meshed(case: Case) -> Layout:
    """Mesh a case's geometry, and grade the mesh where a first solve shows its error to be."""
    note_input(Path(case["file"]))
    refinement: Refinement = "degree" if theory_of(case).is_continuum else "division"
    room = round(_ROOM * _most_nodes(case))
    # At level 4 a triangle has about 9 nodes, a quad 17 and a tetrahedron 13.
    most_cells = room / {"shell": 17, "solid": 13}.get(case["element"], 9)
    layout = lay_out_places(case, files.meshed_geometry(case, most_cells), refinement)
    # The theory check sets a rough solid against a rough plane case, on one ungraded mesh.
    if case["element"] in BEAMS or case["tolerance"] >= ROUGH:
        return layout
    if refinement == "degree":
        return graded(case, layout, room)

    def remesh(hints: np.ndarray) -> Layout:
        return lay_out_places(case, files.meshed_geometry(case, 2 * most_cells, hints), "division")

    return regraded_shell(case, layout, room, remesh)
