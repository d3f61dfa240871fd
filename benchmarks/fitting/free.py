"""A model's free coefficients, fitted to the reference of a case."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from benchmarks.cases.case import Case, make_case
from benchmarks.cases.family import Analysis
from benchmarks.cases.files import CaseSource, load_case
from benchmarks.common.errors import AnalysisError, InputError, unknown
from benchmarks.fitting.coefficient import FITTED, HELD_OUT
from benchmarks.fitting.nonlinear import fit_nonlinear, jacobian_of, uncertainties
from benchmarks.fitting.objectives import OBJECTIVES
from benchmarks.fitting.records import RefitPoint
from benchmarks.fitting.references import Solved
from benchmarks.models.model import Model, NoAnswerError, Prediction, check_names
from fea.arrays import Floats

_NEGLIGIBLE = 1e-7  # of a quantity's size, in its value or in its change with a coefficient
_SLIGHT = 0.01  # a change with a coefficient, over that of the quantity that changes most


class Observations(NamedTuple):
    """A case's reference, with a row for each step and a column for each quantity."""

    case: Case
    names: tuple[str, ...]
    values: Floats
    uncertainty: Floats
    usable: np.ndarray  # where a value can be told from zero
    scales: Floats  # each value's own size, or the peak of a quantity that passes through zero

    @classmethod
    def of(cls, solved: Solved) -> "Observations":
        """Return the observations of a solved case."""
        values = np.transpose([found.values for found in solved.reference.values()])
        bars = np.transpose([found.uncertainty for found in solved.reference.values()])
        peaks = np.abs(values).max(axis=0)
        usable = np.abs(values) > np.maximum(bars, _NEGLIGIBLE * peaks)
        crosses = (usable & (values > 0)).any(axis=0) & (usable & (values < 0)).any(axis=0)
        scales = np.where(crosses, peaks, np.abs(values))
        return cls(solved.case, tuple(solved.reference), values, bars, usable, scales)

    def misses(self, prediction: Prediction) -> Floats:
        """Return a model's answers less the reference."""
        none = np.full(len(self.values), np.nan)
        answers = [prediction.quantities.get(name, none) for name in self.names]
        return np.transpose(answers) - self.values

    def worst(self, prediction: Prediction, where: np.ndarray) -> float:
        """Return a model's largest relative error at some of the values."""
        relative = np.abs(self.misses(prediction)[where] / self.scales[where])
        return float(relative.max()) if relative.size else math.nan


@dataclass(frozen=True)
class FreeFit:
    """Fits coefficients to a case's own steps. It is solved with steps midway, which are held out.

    Attributes
    ----------
    model : Model
    names : tuple of str
        The coefficients that are fitted. The first is reported.
    settings : dict
        The value of every coefficient: where it is held, or where its fit starts.
    objective : str
    has_midway : bool
        False for a case with so many steps that they could not be doubled.
    """

    model: Model
    names: tuple[str, ...]
    settings: dict[str, float]
    objective: str
    has_midway: bool

    def __call__(self, solved: Solved) -> tuple[RefitPoint, Observations]:
        """Return the fit at one place, and what it was fitted to."""
        observed = Observations.of(solved)
        fitted, held_out = self._stations(observed)
        # Each quantity counts by its own largest size, unless the objective is a relative one.
        peaks = np.broadcast_to(np.abs(observed.values).max(axis=0), fitted.shape)
        sizes = (observed.scales if OBJECTIVES[self.objective].relative else peaks)[fitted]
        defaults = np.array([self.settings[name] for name in self.names])
        units = np.where(defaults, np.abs(defaults), 1.0)

        @cache  # The search comes back to the same values, and a model may be slow.
        def errors_at(*scaled: float) -> Floats:
            try:
                return observed.misses(self.predict(solved.case, scaled * units))[fitted] / sizes
            except InputError:  # a trial value that the model cannot take
                return np.full(len(sizes), np.nan)

        def errors(scaled: Floats) -> Floats:
            return errors_at(*scaled).copy()

        before = self.predict(solved.case, defaults)
        if not fitted.any() or np.isnan(observed.misses(before)[fitted]).any():
            raise AnalysisError("the model has no answer at some steps, or the reference is zero")
        self._check_determined(jacobian_of(errors, defaults / units))
        best, jacobian = fit_nonlinear(errors, defaults / units, self.objective)
        self._check_determined(jacobian)
        after = self.predict(solved.case, best * units)
        residuals = observed.misses(after)[fitted] / sizes
        bars = observed.uncertainty[fitted] / sizes
        spread = units * uncertainties(jacobian, residuals, bars, self.objective)
        first, *others = (
            {"refit": value, "uncertainty": bar}
            for value, bar in zip((best * units).tolist(), spread.tolist(), strict=True)
        )
        remarks = tuple(remark for remark, holds in after.conditions.items() if not np.all(holds))
        point = RefitPoint(
            at=next(iter(solved.place.values())),
            published=float(defaults[0]),
            refit=first["refit"],
            uncertainty=first["uncertainty"],
            in_range=not remarks,
            max_rotation=solved.max_rotation,
            held_out_error=observed.worst(after, held_out),
            published_error=observed.worst(before, held_out),
            joint=dict(zip(self.names[1:], others, strict=True)),
            place=solved.place,
            remarks=remarks,
        )
        return point, observed

    def predict(self, case: Case, values: Sequence[float] | Floats) -> Prediction:
        """Return the model's answer, with these values of the coefficients that are fitted."""
        chosen = dict(zip(self.names, map(float, values), strict=True))
        return _predict(self.model, case, self.settings | chosen)

    def _stations(self, observed: Observations) -> tuple[np.ndarray, np.ndarray]:
        """Return which values are fitted, and which are held out."""
        fitted, held_out = observed.usable.copy(), observed.usable & self.has_midway
        if self.has_midway:
            fitted[HELD_OUT] = held_out[FITTED] = False
        # A quantity that does not change with the load has no values that the fit did not see.
        peaks = np.abs(observed.values).max(axis=0)
        return fitted, held_out & (np.ptp(observed.values, axis=0) > _NEGLIGIBLE * peaks)

    def _check_determined(self, jacobian: Floats) -> None:
        if not np.isfinite(jacobian).all():
            raise AnalysisError("the model has no answer close to that value")
        columns = np.linalg.norm(jacobian, axis=0)
        if idle := [n for n, size in zip(self.names, columns, strict=True) if size < _NEGLIGIBLE]:
            raise AnalysisError(f"the model's answer there does not depend on {', '.join(idle)}")
        _, singular, directions = np.linalg.svd((jacobian / columns).T @ (jacobian / columns))
        if singular[-1] < 1e-12:
            tied = np.array(self.names)[np.abs(directions[-1]) > 0.01]
            raise AnalysisError(
                f"the case cannot tell {' and '.join(tied)} apart; hold one with --set NAME=VALUE"
            )


def base_case(model: Model, case: CaseSource | None) -> Case:
    """Return the case that is given, or else the model's own."""
    source = model.base_case if case is None else case
    if source is None:
        raise InputError(
            f"{model.name} needs a case to be fitted on. Give --case CASE; a model of your own "
            'may set base_case = "case.toml" in its file.'
        )
    if isinstance(source, dict):
        keys = {str(key): value for key, value in source.items()}
        source = make_case(keys.pop("type", next(iter(model.families), "")), **keys)
    found = load_case(source)
    if model.families and found.type not in model.families:
        raise InputError(
            f"{model.name} is a model of {' and '.join(model.families)}, and the case is a "
            f"{found.type}. Give another case."
        )
    if not model.applies_to(found):
        raise InputError(f"{model.name} is a model of {model.valid_range}. Give another case.")
    return found


def dependent_quantities(
    model: Model,
    names: Sequence[str],
    case: Case,
    values: Mapping[str, float],
    wanted: Sequence[str],
) -> dict[str, list[str]]:
    """Return for each coefficient the quantities that depend on it, and have an error bar."""
    prediction = _predict(model, case, values)
    analysis = case.family.analyze(case, case.family.series(case).divisions[0])
    if not analysis.failure:
        check_names(prediction, analysis.readings)
    answers = prediction.quantities
    for name in wanted:
        if name not in answers:
            raise unknown(f"{model.name} quantity", name, answers)
    bounded = [name for name, reading in analysis.readings.items() if not reading.singular]
    usable = [name for name in wanted or answers if name in bounded]

    def moved(free: str) -> list[str]:
        other = _predict(model, case, {**values, free: values[free] * 1.0001 or 1e-4}).quantities
        changes = {name: _change(answers[name], other.get(name, np.nan)) for name in usable}
        found = [name for name in usable if changes[name] > 1e-11]
        if wanted:
            return found
        found = [
            name for name in found if not _is_parasitic(analysis, name, answers[name])
        ] or found
        largest = max((changes[name] for name in found), default=0.0)
        # A guide's path depends on its springs only through the stretch of its links.
        return [name for name in found if changes[name] > _SLIGHT * largest]

    return {free: moved(free) for free in names}


def _change(before: Floats, after: Floats | float) -> float:
    """Return a quantity's largest change over its largest size."""
    size = np.abs(np.nan_to_num(before)).max()
    return float(np.abs(np.nan_to_num(after - before)).max() / size) if size else 0.0


def _is_parasitic(analysis: Analysis, name: str, answer: Floats) -> bool:
    """Return whether a quantity is all but zero beside its kind, and the model far from it.

    The tilt of a guide's stage is such a one. It would pull a fit away from the motion itself.
    """
    reading = analysis.readings[name]
    peak = np.abs(reading.values).max(initial=0)
    miss = np.abs(answer[: len(reading.values)] - reading.values).max(initial=0)
    return (
        bool(peak < reading.least_size and miss > peak / 2) or peak < 1e-11 * reading.natural_size
    )


def _predict(model: Model, case: Case, values: Mapping[str, float]) -> Prediction:
    try:
        with np.errstate(all="ignore"):
            return model.predict(case, **values)
    except NoAnswerError as reason:
        raise InputError(f"{model.name} does not apply to the case. {reason}") from None
