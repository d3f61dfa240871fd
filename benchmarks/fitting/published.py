"""A paper's coefficient, fitted by the paper's own procedure on finer and finer meshes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from benchmarks.cases.family import Analysis, Reading
from benchmarks.common import registry, units
from benchmarks.common.batches import Batched, each, gains_from_batching
from benchmarks.common.errors import AnalysisError
from benchmarks.common.progress import batched_or_in_parallel
from benchmarks.common.shapes import Shapes
from benchmarks.fitting.coefficient import Coefficient, Fit, Request
from benchmarks.fitting.records import RefitPoint
from benchmarks.models.model import within
from benchmarks.reference.estimating import MeshStudy
from benchmarks.reference.refinement import refine_studies
from fea import ConvergenceError


@dataclass
class _Point:
    """A request, and its fit on the last mesh that could be solved."""

    request: Request
    fit: Fit = field(default=Fit(math.nan))


def fit_points(entry: Coefficient, requests: Sequence[Request]) -> list[RefitPoint]:
    """Return the coefficient for each request, with its error bar."""
    work = partial(_refined, entry.name)  # the coefficient goes to other processes by its name
    batched = gains_from_batching(entry.fit, requests[0])
    return batched_or_in_parallel(work, requests, entry.name, batched=batched)


def _refined(name: str, requests: Sequence[Request]) -> list[RefitPoint]:
    entry = registry.coefficients()[name]
    studies = [MeshStudy(_Point(request), entry.tolerance) for request in requests]
    refine_studies(Batched(partial(_analyses, entry)), studies, entry.series)
    return [_refit_point(entry, study) for study in studies]


def _analyses(
    entry: Coefficient, points: Sequence[_Point], divisions: int
) -> list[Analysis | Exception]:
    """Return the fit on one mesh as a reading. Where the solve fails, a finer mesh may do."""
    found: list[Analysis | Exception] = []
    fits = each(entry.fit, [point.request for point in points], divisions)
    for point, fit in zip(points, fits, strict=True):
        value, failure = math.nan, None
        if isinstance(fit, ConvergenceError):
            failure = str(fit)
        elif isinstance(fit, Exception):
            found.append(fit)
            continue
        else:
            point.fit, value = fit, fit.value
        reading = Reading(np.array([value]), units.NUMBER, least_size=entry.least_size)
        found.append(Analysis({"value": reading}, 1, _no_shapes, failure))
    return found


def _no_shapes() -> Shapes:
    raise AnalysisError("A fit has no shape to show.")


def _refit_point(entry: Coefficient, study: MeshStudy) -> RefitPoint:
    if study.error is not None:
        raise study.error
    request, fit, found = study.item.request, study.item.fit, study.estimates["value"]
    if not found.met:
        failures = [analysis.failure for analysis in study.analyses if analysis.failure]
        cause = failures[-1] if failures else "the fit does not settle as the mesh is refined"
        raise AnalysisError(
            f"{entry.name} cannot be fitted at {entry.variable.name} = {request.at:g}: "
            f"{cause.rstrip('.')}. Narrow the range, or lower the rotation limit."
        )
    published = math.nan
    if entry.published is not None:
        published = float(np.asarray(entry.published(request.at, **request.settings)))
    return RefitPoint(
        at=request.at,
        published=published,
        refit=float(found.values[0]),
        uncertainty=float(found.uncertainty[0]),
        in_range=bool(within(request.at, *entry.variable.published_range)),
        max_rotation=fit.max_rotation,
        held_out_error=fit.held_out_error,
        published_error=fit.published_error,
        place={entry.variable.name: request.at},
    )
