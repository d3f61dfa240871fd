"""Solving a chunk of points, in a worker."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import cache, partial
from importlib import import_module
from typing import Any, NamedTuple

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.common.batches import grouped
from benchmarks.common.documents import plain
from benchmarks.common.errors import AnalysisError, InputError
from benchmarks.flexures.theories import theory_of
from benchmarks.models.batch import CaseBatch, batch_key
from benchmarks.models.model import (
    Model,
    NoAnswerError,
    Prediction,
    check_names,
    comparable_answers,
)
from benchmarks.reference.idle_keys import idle_key_notes
from benchmarks.reference.refinement import refine_many
from benchmarks.reference.theory_check import with_theory_check
from benchmarks.results.result import Result
from benchmarks.sweeps import records
from benchmarks.sweeps.inputs import Job, source_digest
from benchmarks.sweeps.records import Record
from benchmarks.sweeps.worker import report_activity
from fea import ConvergenceError, ModelError
from meshes import MeshError

# A worker runs the code that it found when it started.
_running_source = cache(source_digest)


class Activity(NamedTuple):
    """What a worker is doing: asking a user's model at one of the chunk's points, or the rest."""

    point: int | None = None
    model: str | None = None


class Chunk(NamedTuple):
    """Points, as their changes to the base case, and why some of their work is left out."""

    changes: Sequence[dict[str, Any]]
    abandoned: Mapping[Activity, str] = {}


def solve_chunk(job: Job, chunk: Chunk) -> tuple[bytes, bool]:
    """Return the encoded record of some points, and whether a later run should try them again."""
    _prepare(job)
    report_activity(Activity())
    with job.base_case() as base:
        outcomes = _references(base, chunk.changes)
        record = _record_of(outcomes)
        results = {
            i: one for i, one in enumerate(outcomes) if isinstance(one, Result) and record.steps[i]
        }
        if job.theory_check:
            _add_theory_checks(record, results)
        _add_models(record, results, job, chunk.abandoned)
    for key, file in job.files.items():
        record.failures = [
            text.replace(str(base.given[key]), file.name) for text in record.failures
        ]
    return record.encode(), record.retry


def notes_on_idle_keys(job: Job, ends: Sequence[dict[str, Any]]) -> list[str]:
    """Return the notes on keys with no effect that hold at all of some points."""
    report_activity(Activity())
    with suppress(Exception), job.base_case() as base:  # a point that fails has its reason already
        cases = [base.replace(**changes) for changes in ends]
        higher = next(iter(theory_of(base).higher), None) if job.theory_check else None
        answers = partial(comparable_answers, job.all_models)
        first, *others = (idle_key_notes(case, higher, answers) for case in cases)
        return [note for note in first if all(note in notes for notes in others)]
    return []


def _prepare(job: Job) -> None:
    """Do what no point should be blamed for, or timed with."""
    if _running_source() != job.source:
        raise AnalysisError(
            "A worker has other flexverify source code than this sweep began with. Install the "
            "same on every machine, and run the command again."
        )
    for script in job.scripts:
        vars(script.module)
    for library in ("gmsh", "scipy.linalg", "scipy.sparse.linalg") if job.timeout else ():
        import_module(library)


def _references(base: Case, changes: Sequence[dict[str, Any]]) -> list[Result | Exception]:
    cases = {}
    outcomes: dict[int, Result | Exception] = {}
    for index, keys in enumerate(changes):
        try:
            cases[index] = base.replace(**keys)
        except Exception as error:
            outcomes[index] = error
    outcomes.update(zip(cases, refine_many(list(cases.values())), strict=True))
    return [outcomes[index] for index in range(len(changes))]


def _record_of(outcomes: Sequence[Result | Exception]) -> Record:
    """Return a record with the references, and no models yet."""
    steps = [0 if isinstance(one, Exception) else len(one.load_factors) for one in outcomes]
    record = Record([""] * len(steps), steps, [False] * len(steps))
    load_factors = record.array(records.LOAD_FACTOR)
    for point, (result, count) in enumerate(zip(outcomes, steps, strict=True)):
        if isinstance(result, Exception):
            _add_failure(record, point, result)
            continue
        record.failures[point] = result.failure or ""
        record.complete[point] = count == result.case["steps"]
        load_factors[point, :count] = result.load_factors
        for name, estimate in result.reference.items():
            record.units[name] = estimate.unit
            record.array(records.REFERENCE, name)[point, :count] = estimate.values
            record.array(records.UNCERTAINTY, name)[point, :count] = estimate.uncertainty
    return record


def _add_theory_checks(record: Record, results: Mapping[int, Result]) -> None:
    record.theory_checks = [{} for _ in record.steps]
    for point, result in results.items():
        try:
            check = with_theory_check(result).theory_check
        except Exception as error:
            _add_failure(record, point, error)
            continue
        if check is not None:
            record.theory_checks[point] = plain(check)
            steps = record.steps[point]
            for name in check.differences:
                record.array(records.THEORY, name)[point, :steps] = check.values[name]


def _add_models(
    record: Record, results: Mapping[int, Result], job: Job, abandoned: Mapping[Activity, str]
) -> None:
    """Add each model's answers. One that raises costs neither the reference nor the others."""
    for points in grouped(results, lambda point: batch_key(results[point].case)):
        batch = CaseBatch([results[point].case for point in points])
        for model in sorted(job.all_models, key=lambda model: model.name):
            covered = [point for point in points if model.applies_to(results[point].case)]
            if model.predict_many and covered == points:
                with suppress(Exception), np.errstate(all="ignore"):
                    _add_answers(record, points, model.name, model.predict_many(batch))
                    continue
            for point in covered:
                activity = Activity(point, model.name)
                if activity in abandoned:
                    _add_failure(record, point, TimeoutError(abandoned[activity]))
                elif model in job.models:
                    report_activity(activity)
                    _ask(record, point, model, results[point])
                    report_activity(Activity())
                else:
                    _ask(record, point, model, results[point])


def _ask(record: Record, point: int, model: Model, result: Result) -> None:
    try:
        with np.errstate(all="ignore"):
            prediction = model.predict(result.case)
        if not result.failure:
            check_names(prediction, result.reference)
        _add_answers(record, [point], model.name, prediction)
    except NoAnswerError:
        pass
    except Exception as error:
        _add_failure(record, point, error)


def _add_answers(record: Record, points: list[int], model: str, prediction: Prediction) -> None:
    steps = max(record.steps[point] for point in points)

    def converged(values: Any) -> np.ndarray:
        return np.atleast_1d(values)[..., :steps]

    in_range = np.ones((len(points), steps), dtype=bool)
    for holds in prediction.conditions.values():
        in_range = np.logical_and(in_range, converged(holds))
    solved = ~np.isnan(record.array(records.LOAD_FACTOR)[points, :steps])
    record.array(records.IN_RANGE, model)[points, :steps] = np.where(solved, in_range, np.nan)
    for name in filter(record.units.__contains__, prediction.quantities):
        values = converged(prediction.quantities[name])
        absent = np.isnan(record.array(records.REFERENCE, name)[points, :steps])
        marked = np.where(absent, np.nan, np.where(np.isfinite(values), values, np.inf))
        record.array(records.MODEL, model, name)[points, :steps] = marked


def _add_failure(record: Record, point: int, error: Exception) -> None:
    ours = InputError | AnalysisError | ModelError | MeshError | ConvergenceError | TimeoutError
    reason = str(error) if isinstance(error, ours) else f"{type(error).__name__}: {error}"
    record.failures[point] = f"{record.failures[point]} {reason[:2000]}".strip()
    record.retry |= isinstance(error, MemoryError | OSError)
