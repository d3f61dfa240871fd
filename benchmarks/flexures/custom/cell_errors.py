"""The error in each cell of a mesh, from linear solves on it.

Cells of degree p give a stress of degree p − 1 in each. Once it is averaged at the nodes, it has a
part of degree p as well, which comes from its jumps between cells. That part measures a cell's
error, as in Zienkiewicz and Zhu's estimate.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

import fea
from benchmarks.flexures import analyses, loading
from benchmarks.flexures.custom.corners import INNER, Corners
from benchmarks.flexures.custom.model import Assembly
from benchmarks.flexures.theories import theory_of
from fea.arrays import Floats
from fea.geometry.cells import measures
from meshes.cells import KINDS, kind_of
from meshes.part import nodes_of, of_dimension

# Raising the degree gains little beside a singular place, so the error there counts more. With
# sharp inner corners the estimate is also several times too small.
_AT_SINGULAR, _WITH_CORNERS = 5.0, 3.0
_LARGE_STRAIN = 0.02
_NEAR_PEAK = 0.8  # of the peak stress: a cell above it may hold the true peak


class Errors(NamedTuple):
    """The error of each cell.

    Attributes
    ----------
    energy : ndarray
        As a share of the whole strain energy, under the load for which that is largest.
    peak : ndarray
        In the stress, as a share of the peak. Zero for cells that do not come near the peak.
    """

    energy: Floats
    peak: Floats


def cell_errors(assembly: Assembly) -> Errors | None:
    """Return the cells' errors, or None if nothing strains the part."""
    corners, found, peak = Corners(assembly), [], None
    for is_own_load, solution in _linear_solutions(assembly):
        energy, at_peak = _errors_of(assembly, corners, solution, is_own_load=is_own_load)
        if energy is not None:
            found.append(energy)
            peak = at_peak if is_own_load else peak
    if not found:
        return None
    energy = np.max(found, axis=0)
    energy *= np.sum(found, axis=1).max() / energy.sum().clip(1e-300)
    if theory_of(assembly.case).is_continuum:
        energy *= np.where(corners.singular_corners().any(axis=1), _AT_SINGULAR, 1)
        energy *= _WITH_CORNERS if INNER in corners.places else 1
    return Errors(energy, np.zeros_like(energy) if peak is None else peak)


def _linear_solutions(assembly: Assembly) -> Iterator[tuple[bool, fea.Solution]]:
    """Yield the answer to the case's loads, and to a unit load along each axis of its stiffness."""
    case, model = assembly.case, assembly.model
    if case["stiffness"]:
        stiffness = fea.stiffness(model, analyses.PROBE)
        for component in stiffness.components:
            yield False, stiffness.response(**{component: 1.0})
    if loading.moves(case.values):
        loading.apply(case, model, assembly.loads[1:])
        yield True, fea.solve_linear(model)
    elif not case["stiffness"]:
        # The lowest modes strain a part much as a push from an odd direction does.
        push = {"x": 1.0, "y": 0.8} | ({"z": 0.6} if theory_of(case).spatial else {})
        model.load("drive", preload=False, axes=None, **push)
        yield False, fea.solve_linear(model)


def _errors_of(
    assembly: Assembly, corners: Corners, solution: fea.Solution, *, is_own_load: bool
) -> tuple[Floats | None, Floats]:
    cells = of_dimension(assembly.part.cells, assembly.part.dimension)
    points, nodes = assembly.part.points, nodes_of(cells)
    faces = ("bottom", "top") if assembly.case["element"] == "shell" else ("middle",)
    stress = np.zeros((len(points), 9 * len(faces)))
    stress[nodes] = np.hstack([solution.stress(nodes, face=f).reshape(-1, 9) for f in faces])  # type: ignore[arg-type]
    modulus = np.ones(len(points))
    for element, own in assembly.laid:
        modulus[nodes_of(own)] = element.material.youngs_modulus  # type: ignore[attr-defined]
    sizes = np.linalg.norm(stress, axis=1)
    singular = corners.beside(np.arange(len(points)))
    # Under a force at a point no mesh will do. Where the strain is large, finer cells at a
    # singular place would only crush the material.
    is_hopeless = singular & (sizes > _LARGE_STRAIN * modulus) & is_own_load
    is_hopeless[corners.points] = True
    errors, energies, at_peak = [], [], []
    for kind, rows in cells.items():
        weights = np.abs(measures(points, kind, rows).sum(axis=1)) / modulus[rows].mean(axis=1)
        jumps = np.square(_highest_part(kind) @ stress[rows]).sum(axis=2)
        jumps[is_hopeless[rows].any(axis=1)] = 0
        errors.append(weights * jumps.mean(axis=1))
        energies.append(weights * np.square(sizes[rows]).mean(axis=1))
        is_high = sizes[rows].max(axis=1) > _NEAR_PEAK * sizes.max()
        at_peak.append(np.sqrt(jumps.max(axis=1)) * is_high)
    total = np.concatenate(energies).sum()
    if not total > 0:
        return None, sizes
    # A peak at a singular place has no limit to approach.
    peak = np.concatenate(at_peak) / sizes.max() * (not singular[sizes.argmax()])
    return np.concatenate(errors) / total, peak


@cache
def _highest_part(kind: str) -> Floats:
    """Return the matrix that takes from nodal values all that a lower degree can fit.

    A wedge keeps its degree across the width, since grading can only refine its section.
    """
    own = KINDS[kind]
    lower = np.ones((own.node_count, 1))
    if own.shape == "wedge":
        section = kind_of("triangle", own.degree - 1).shape_functions(own.nodes[:, :2])
        across = kind_of("line", own.degree).shape_functions(own.nodes[:, 2:])
        lower = (section[:, :, None] * across[:, None]).reshape(own.node_count, -1)
    elif own.degree > 1:
        lower = kind_of(own.shape, own.degree - 1).shape_functions(own.nodes)
    return np.eye(own.node_count) - lower @ np.linalg.pinv(lower)
