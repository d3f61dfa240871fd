"""Grading a coarse mesh where its error is, as linear solves at a low level show it."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

import fea
from benchmarks.cases.case import Case
from benchmarks.common.errors import InputError
from benchmarks.common.progress import task
from benchmarks.flexures.custom.cell_errors import Errors, cell_errors
from benchmarks.flexures.custom.corners import Corners
from benchmarks.flexures.custom.layout import Layout
from benchmarks.flexures.custom.model import Assembly
from benchmarks.flexures.custom.turning import case_to_model
from fea.arrays import Floats, Ints
from fea.geometry.cells import measures
from meshes.cad.splitting import bisected, edges_of, graded_toward
from meshes.cad.untangling import distorted
from meshes.cells import KINDS
from meshes.part import of_dimension

_DEGREE, _DIVISIONS = 3, 2  # the level of the first solves
_ROUNDS, _COSTLY_ROUNDS = 8, 2  # the latter for shells, and for tetrahedra once they are many
# The errors that the first solves may have, in tolerances. The series itself gains the rest.
_ENERGY_GOAL, _PEAK_GOAL = 2.0, 10.0
_FEW_NODES = 1500  # A smaller mesh costs next to nothing, and aims ten times higher.
_MANY_NODES = 10_000
_BULK = 0.7  # the share of the error that the refined cells hold
_LAYER = 0.25  # the size of the cells at a singular corner, as a share of those before


def graded(case: Case, layout: Layout, most_nodes: int) -> Layout:
    """Return a mesh of triangles or tetrahedra with its worst cells split.

    ``most_nodes`` limits the mesh at degree 4.
    """
    if _is_full(layout, most_nodes) and not layout.layers:
        return layout
    solved = layout
    with task("grading the mesh") as update:
        for number in range(1, _ROUNDS + 1):
            update(f"round {number}")
            if (found := _solved(case, layout, _DEGREE)) is None:
                return solved
            solved, layout = layout, _within_room(case, layout, *found, most_nodes)
            is_costly = layout.part.dimension == 3 and layout.nodes_at(4) > _MANY_NODES
            is_spent = _is_full(layout, most_nodes) or (is_costly and number >= _COSTLY_ROUNDS)
            if layout is solved or is_spent:
                break
    return layout if layout is solved or _is_valid(layout) else solved


def regraded_shell(
    case: Case, layout: Layout, most_nodes: int, remesh: Callable[[Floats], Layout]
) -> Layout:
    """Return a mesh of shells that is finer where its error is.

    ``remesh`` takes rows of a point and the size of the coarse cells there.
    """
    hints = np.zeros((0, 4))
    for _ in range(_COSTLY_ROUNDS):
        room = most_nodes / layout.nodes_at(4)
        if room < 1.3 or (found := _solved(case, layout, _DIVISIONS)) is None:
            break
        assembly, errors = found
        marked = _marked(errors, 4 * case["tolerance"], _PEAK_GOAL * case["tolerance"])
        # A cell that is halved each way becomes four, and takes some of its neighbors along.
        marked = marked[: int(len(errors.energy) * min(room - 1, 2) / 8)]
        if not len(marked):
            break
        points, cells = assembly.part.points, of_dimension(assembly.part.cells, 2)
        centers = np.concatenate([points[rows].mean(axis=1) for rows in cells.values()])
        areas = np.concatenate([measures(points, *block).sum(axis=1) for block in cells.items()])
        sizes = 0.45 * _DIVISIONS * np.sqrt(areas)
        hints = np.vstack([hints, np.column_stack([centers, sizes])[marked]])
        finer = remesh(hints)
        if finer.nodes_at(4) > most_nodes:
            break
        layout = finer
    return layout


def _is_full(layout: Layout, most_nodes: int) -> bool:
    return layout.nodes_at(4) > 0.9 * most_nodes


def _within_room(
    case: Case, layout: Layout, assembly: Assembly, errors: Errors, most_nodes: int
) -> Layout:
    """Refine as many cells as need it and fit. If there are none, return the same layout."""
    tolerance = case["tolerance"] / (10 if layout.nodes_at(4) < _FEW_NODES else 1)
    # Each further degree costs wedges the most, so their section is graded further.
    goal = _ENERGY_GOAL / (2 if layout.layers else 1)
    marked = _marked(errors, goal * tolerance, _PEAK_GOAL * tolerance)
    while len(marked):
        finer = _refined(layout, assembly, marked)
        if finer.nodes_at(4) > most_nodes and not errors.peak.any():
            finer = _without_side_layers(finer)
        if finer.nodes_at(4) <= most_nodes:
            return finer
        marked = marked[: len(marked) // 2]
    return layout


def _without_side_layers(layout: Layout) -> Layout:
    """Return a prism without the thin layers that serve its peak stress. Sections are unchanged."""
    marks = {height for own in layout.places.values() for _, height in own}
    marks |= {*layout.layers[:1], *layout.layers[-1:]}
    return replace(layout, layers=tuple(height for height in layout.layers if height in marks))


def _is_valid(layout: Layout) -> bool:
    """Return whether no cell is folded at the low degrees, which follow the curves less closely."""
    parts = (replace(layout, layers=()).part_at(degree) for degree in (2, 3))
    return not any(
        distorted(part.points, *block, least=0).any()
        for part in parts
        for block in part.cells.items()
    )


def _solved(case: Case, layout: Layout, level: int) -> tuple[Assembly, Errors] | None:
    """Return a first solve and its errors. If there is none, the series itself will say why."""
    try:
        assembly = _assembly(case, layout, level)
        errors = cell_errors(assembly)
    except (fea.ModelError, InputError):
        return None
    return errors and (assembly, errors)


def _assembly(case: Case, layout: Layout, level: int) -> Assembly:
    """Return a case at one level. The errors in a section show as well in one layer as in many."""
    if layout.layers:
        ends = layout.layers[0], layout.layers[-1]
        places = {
            place: [(group, height if height in ends else None) for group, height in own]
            for place, own in layout.places.items()
        }
        layout = replace(layout, places=places, layers=ends)
    return Assembly(case_to_model(case, layout.coordinates.axes), layout, level)


def _marked(errors: Errors, energy_goal: float, peak_goal: float) -> Ints:
    """Return the cells to refine, the most urgent first."""
    order = np.argsort(-errors.energy, kind="stable")
    total = errors.energy.sum()
    wanted = min(_BULK * total, 1.5 * (total - energy_goal))
    count = np.searchsorted(np.cumsum(errors.energy[order]), wanted) + 1 if wanted > 0 else 0
    at_peak = np.argsort(-errors.peak, kind="stable")[: (errors.peak > peak_goal).sum()]
    both = np.concatenate([order[: count // 2], at_peak, order[count // 2 : count]])
    return both[np.sort(np.unique(both, return_index=True)[1])]


def _refined(layout: Layout, assembly: Assembly, marked: Ints) -> Layout:
    """Cut a thin layer around the singular corners of the marked cells, and bisect the others."""
    part, corners = layout.part, Corners(assembly)
    cells = of_dimension(part.cells, part.dimension)
    ((kind, rows),) = cells.items()
    is_singular = corners.singular_corners()[marked]
    toward = np.unique(rows[marked, : KINDS[kind].corners][is_singular])
    finer = bisected(part, marked[~is_singular.any(axis=1)])
    if len(toward):
        ridges = np.zeros((0, 2), dtype=np.intp)
        if part.dimension == 3:
            ridges = edges_of(cells)[corners.singular_edges()]
        finer = graded_toward(finer, part.points[toward], part.points[ridges], _LAYER)
    return replace(layout, part=finer)
