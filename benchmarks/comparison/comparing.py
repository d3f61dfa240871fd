"""Models against the reference."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.cases.files import CaseSource, load_case
from benchmarks.cases.parameters import Choice
from benchmarks.common import registry
from benchmarks.common.errors import InputError
from benchmarks.comparison.deviations import at_largest, deviation, relative_error
from benchmarks.comparison.measurements.request import request_measurements
from benchmarks.models.model import (
    Model,
    NoAnswerError,
    Prediction,
    check_names,
    comparable_answers,
)
from benchmarks.models.user_models import ModelSources, as_models
from benchmarks.reference.idle_keys import with_idle_key_notes
from benchmarks.reference.solving import refine
from benchmarks.results.result import InterruptedSolve, ModelResult, Result
from fea.arrays import Floats


def compare(
    case: CaseSource,
    *,
    elements: Sequence[str] = (),
    models: ModelSources = (),
    measured: str | Path | None = None,
    calibrate: str | None = None,
    columns: Mapping[str, str] | None = None,
    remove_offset: bool = False,
    theory_check: bool = False,
) -> Result:
    """Solve a case, and set every model of its family against that reference.

    A model outside its stated range still answers, and is flagged. The models are ranked by their
    worst error in the quantity that answers the load: against the higher theory where the theory
    check has that quantity, and else against the reference.

    Parameters
    ----------
    case : Case, str or Path
    elements : sequence of str
        Other element theories to set against the case's own. ``"all"`` is every one but
        ``"solid"``, which takes long and must be named.
    models : str, Path, callable or Model, or a sequence of them
        Your own: Python files, or functions as for `define_model`.
    measured : str or Path, optional
        A CSV or xlsx table with units in its header. Points beyond the case's load are left out.
    calibrate : str, optional
        ``youngs_modulus``, ``thickness`` or a name in [parameters], to be fitted to the
        measurements. The reference and the models keep the case's own value.
    columns : mapping, optional
        The quantity under each of some headings, as in ``{"Load": "force_x"}``.
    remove_offset : bool
        Whether to subtract what the measured columns read at rest.
    theory_check : bool
        As for `solve`. Each model then has its ``theory_errors`` too.

    Returns
    -------
    Result

    Raises
    ------
    InputError, IncompleteError
        As for `solve`; the second also if the calibration finds no value.
    """
    loaded, extra_models = load_case(case), as_models(models)
    listed = elements.split(",") if isinstance(elements, str) else elements
    named = [name.strip() for name in listed if name.strip()]
    for name in set(named) - {"all"}:
        loaded.replace(element=name)  # a mistake shows before anything is solved
    measurements = request_measurements(loaded, measured, calibrate, columns, remove_offset)
    try:
        reference = refine(loaded, theory_check=theory_check)
    except InterruptedSolve as stopped:
        raise InterruptedSolve(with_models(stopped.result, extra_models)) from None
    all_models = [*registry.models().values(), *extra_models]
    result = with_models(reference, extra_models)
    result = with_idle_key_notes(result, partial(comparable_answers, all_models))
    if measurements is not None:
        result = measurements.added_to(result, all_models)
    return _with_theories(result, named).checked()


def _with_theories(result: Result, names: Sequence[str]) -> Result:
    """Return a result with other theories beside it. Those that refuse the case are skipped."""
    case, theories, skipped, notes = result.case, {}, dict(result.skipped), list(result.notes)
    if names and {name.lower() for name in names} == {case["element"]}:
        notes.append(f"--elements has no effect: {case['element']} is the case's own element.")
    if "all" in names:
        key = next(part for part in case.family.parameters if part.name == "element")
        choices = key.choices if isinstance(key, Choice) else ()
        quick = [name for name in choices if name != "solid"]
        names = [*quick, *(name for name in names if name != "all")]
    for name in dict.fromkeys(names):
        try:
            other = case.replace(element=name)
            if other["element"] != case["element"]:
                found = refine(other)
                theories[other["element"]] = _as_model(found, result)
                if bare := [k for k, e in found.reference.items() if np.isnan(e.uncertainty).any()]:
                    notes.append(f"With {name} elements, {', '.join(bare)} has no error bar.")
        except InputError as reason:
            skipped[name] = str(reason)
        except KeyboardInterrupt:
            failure = f"It was interrupted while it solved with {name} elements."
            done = replace(result, elements=theories, skipped=skipped, notes=tuple(notes))
            raise InterruptedSolve(replace(done, failure=result.failure or failure)) from None
    return replace(result, elements=theories, skipped=skipped, notes=tuple(notes))


def _as_model(other: Result, result: Result) -> ModelResult:
    """Return another theory's reference as a model. A difference must exceed both error bars."""
    steps, quantities = len(result.load_factors), {}

    def padded(values: Floats) -> Floats:
        return np.append(values, np.full(steps, np.nan))[:steps]

    for name, reference in result.reference.items():
        if name in other.reference and not (reference.is_zero or result.case.values.get(name)):
            found = other.reference[name]
            bar = padded(np.nan_to_num(found.uncertainty))
            quantities[name] = deviation(padded(found.values), reference, bar)
    remarks = (other.failure,) if other.failure else ()
    in_range = np.arange(steps) < len(other.load_factors)
    return ModelResult(f"{other.case['element']} elements", in_range, remarks, quantities)


def with_models(result: Result, extra_models: Sequence[Model] = ()) -> Result:
    """Return a result with the answers of its family's models, and of some others."""
    case, answers, skipped, linkages = result.case, {}, {}, {}
    ours = [model for model in registry.models().values() if model.applies_to(case)]
    for model in (*ours, *as_models(tuple(extra_models))):
        if not model.applies_to(case):
            skipped[model.name] = f"It is a model of {' and '.join(model.families)}."
            continue
        try:
            with np.errstate(all="ignore"):
                prediction = model.predict(case)
        except NoAnswerError as reason:
            skipped[model.name] = str(reason)
            continue
        if not result.failure:
            check_names(prediction, result.reference)
        answers[model.name] = _compared(model, prediction, result)
        if prediction.linkage is not None:
            linkages[model.name] = prediction.linkage
    response = case.family.response(case)
    ranked = sorted(answers.items(), key=lambda entry: _rank(entry[1], response))
    return replace(result, models=dict(ranked), skipped=skipped, linkages=linkages)


def _compared(model: Model, prediction: Prediction, result: Result) -> ModelResult:
    """Return a prediction with its errors, at the steps that the reference reached."""
    steps, check = len(result.load_factors), result.theory_check
    holds = {
        remark: np.broadcast_to(within, result.case["steps"])[:steps]
        for remark, within in prediction.conditions.items()
    }
    quantities = {
        name: deviation(values[:steps], result.reference[name])
        for name, values in prediction.quantities.items()
        if name in result.reference
    }
    return ModelResult(
        source=model.source,
        in_range=np.all([np.ones(steps, dtype=bool), *holds.values()], axis=0),
        remarks=tuple(remark for remark, within in holds.items() if not within.all()),
        quantities=quantities,
        theory_errors={
            name: relative_error(own.values, check.values[name], result.reference[name].uncertainty)
            for name, own in quantities.items()
            if check and name in check.differences
        },
        tables={title: list(map(dict, rows)) for title, rows in prediction.tables.items()},
    )


def _rank(answer: ModelResult, response: str) -> tuple[float, float]:
    """Put first the models that answer at every step, by their worst error."""
    found = answer.quantities.get(response)
    if found is None or found.worst_step is None:
        return np.inf, np.inf
    errors = answer.theory_errors.get(response, found.error)
    worst = np.nan_to_num(np.abs(at_largest(errors, errors)), nan=np.inf)
    return np.isnan(found.values).sum(), float(worst)
