"""From a case's mesh study to its result: the matrices' bars, the notes, and what it lacks."""

from collections.abc import Callable

import numpy as np

from benchmarks.cases.family import Series
from benchmarks.common.convergence import ROUND_OFF, estimate
from benchmarks.common.shapes import Shapes
from benchmarks.reference.estimating import MeshStudy
from benchmarks.results.result import MatrixEstimate, Result

_LARGE_STRAIN = 0.02
_FIXED_MESH = (
    "There are no error bars: a fixed mesh of beams or shells cannot be refined, so its error is "
    "not known. For error bars, give the geometry as DXF, STEP or .geo, or as points and members."
)


class _Once:
    """Makes the shapes when first asked. Unlike `functools.cache`, it can go to another process."""

    def __init__(self, make: Callable[[], Shapes]) -> None:
        self._make = make
        self._made: Shapes | None = None

    def __call__(self) -> Shapes:
        self._made = self._made or self._make()
        return self._made


def result_of(study: MeshStudy, series: Series, limit: str = "") -> Result:
    """Return the result of a study of a case. ``limit`` says why the series was cut short."""
    case, finest = study.item, study.analyses[-1]
    singular = [reading.singular for reading in finest.readings.values() if reading.singular]
    fixed = [_FIXED_MESH] * (len(series.divisions) == 1)
    return Result(
        case=case,
        meshes=study.meshes,
        load_factors=case.load_factors[: study.steps],
        reference=study.estimates,
        failure=_failure(study, series, limit),
        notes=(*fixed, *finest.notes, *singular, *_strain_notes(study)),
        get_shapes=_Once(finest.shapes),
        matrices=_matrices(study, series),
        by_degree=series.by_degree,
        by_mesh={
            name: [values.get(name, np.nan) for values in study.last_values]
            for name in finest.readings
        },
    )


def _failure(study: MeshStudy, series: Series, limit: str) -> str | None:
    finest = series.describe(study.meshes[-1])
    shortest = min(reversed(study.analyses), key=lambda analysis: analysis.steps)
    if shortest.failure and shortest.slip:
        return shortest.failure
    if shortest.failure:
        return (
            f"{shortest.failure} {shortest.steps} of {study.item['steps']} steps converged. Where "
            "it stopped is one mesh's figure, and has no error bar."
        )
    if len(series.divisions) == 1:
        return None
    if len(study.meshes) < 3:
        lack = f"The values are those of {finest}, with no error bars: those need three meshes."
        return f"{limit} {lack}".strip()
    if not study.missed:
        return None
    if slip := study.analyses[-1].slip:
        limit = f"{slip} If they are right, set [reference] tolerance to go on."
    advice = limit or "Use the error bars as they are, or raise [reference] tolerance."
    return (
        f"{', '.join(study.missed)} did not reach the tolerance of {study.tolerance:g} on the "
        f"finest mesh ({finest}). {advice}"
    )


def _strain_notes(study: MeshStudy) -> list[str]:
    stress = study.analyses[-1].readings["max_stress"].values.max(initial=0)
    if not (strain := stress / study.item["youngs_modulus"]) > _LARGE_STRAIN:
        return []
    return [
        f"max_stress reaches {strain:.1%} of youngs_modulus. The material is taken as linear "
        "elastic at that strain, which few are."
    ]


def _matrices(study: MeshStudy, series: Series) -> dict[str, MatrixEstimate]:
    """Estimate each entry along the path. Its round-off is judged against the diagonal."""
    steps, found = study.steps, {}
    for name, matrix in study.analyses[-1].matrices.items() if steps else ():
        by_mesh = np.array([one.matrices[name].values[:steps] for one in study.analyses])
        values, bars = by_mesh[-1].copy(), np.full_like(by_mesh[-1], np.nan)
        diagonal = np.sqrt(np.abs(np.diagonal(values, axis1=1, axis2=2)).max(axis=0))
        known = np.isfinite(by_mesh).all(axis=(0, 1)) & (len(by_mesh) == 3)
        for i, j in zip(*np.nonzero(known), strict=True):
            entry = estimate(
                list(by_mesh[..., i, j]),
                study.meshes,
                matrix.order,
                study.tolerance,
                natural_size=1e-8 / ROUND_OFF * diagonal[i] * diagonal[j],
                by_degree=series.by_degree,
                slow_error=series.slow_error,
            )
            values[:, i, j], bars[:, i, j] = entry.values, entry.uncertainty
        found[name] = MatrixEstimate(matrix.components, values, bars)
    return found
