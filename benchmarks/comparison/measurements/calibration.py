"""Young's modulus, the thickness or a named dimension, from measurements."""

import math
from collections.abc import Sequence

import numpy as np

from benchmarks.cases.case import Case, case_keys, table_entries
from benchmarks.cases.parameters import Quantity
from benchmarks.common import units
from benchmarks.common.errors import InputError, unknown
from benchmarks.comparison.measurements.alignment import full_load
from benchmarks.comparison.measurements.sampling import interpolate, sample
from benchmarks.results.measured import Calibration, Measured, difference
from benchmarks.results.result import Result
from fea.arrays import Floats

KEYS = ("youngs_modulus", "thickness")

_REACH = 10  # times the case's own value, up or down
_LEAST_SENSITIVITY = 0.02  # the relative change of a quantity, over that of the key
_WIDEST = 0.5  # of the value; a wider interval tells nothing
_NUDGE = 1e-3


class _CannotTellError(Exception):
    """Data from which no value follows."""


def checked_key(case: Case, key: str) -> str:
    """Return the key, if it can be calibrated."""
    if "," in key or all(name in key for name in KEYS):
        raise InputError(
            "Calibrate one at a time: bending shows only E·t³, so measure the other directly."
        )
    usable = [name for name in KEYS if case.values.get(name)]
    usable += [name for name, value in case.parameters.items() if value and name not in usable]
    if key not in usable:
        raise unknown("key to calibrate", key, usable)
    return key


def calibrated(result: Result, measured: Measured, key: str) -> Calibration:
    """Return a key's least-squares value. Each quantity counts by its largest measured size."""
    nominal, notes = result.case[key], list[str]()
    if any(key in entry for entry in table_entries(result.case)):
        notes.append(f"Sections with a {key} of their own keep it: only the default is fitted.")
    if measured.unloading[measured.used].any():
        notes.append("It is fitted to loading and unloading alike, so that friction averages out.")
    if measured.offsets and measured.offsets_removed:
        notes.append("The uncertainty takes the offsets that were removed as exact.")
    try:
        return _fitted(result, measured, key, notes)
    except _CannotTellError as reason:
        notes.insert(0, f"The data cannot tell {key}: {reason}")
        return Calibration(
            key, _kind(result.case, key).unit, nominal, math.nan, math.nan, {}, tuple(notes)
        )


def interval(jacobian: Floats, residuals: Floats) -> float:
    """Return half the 95% interval of a one-parameter least-squares fit, from its residuals.

    The scatter may differ from point to point: this is the sandwich estimate HC2 (MacKinnon and
    White 1985), with the degrees of freedom of Bell and McCaffrey (2002).
    """
    from scipy.special import stdtrit

    leverage = jacobian**2 / (jacobian @ jacobian)
    if leverage.max() > 1 - 1e-6:
        return math.nan
    weights = leverage / (1 - leverage)
    shares = weights * leverage
    freedom = 1 / (leverage @ leverage + shares.sum() ** 2 - shares @ shares)
    return float(stdtrit(freedom, 0.975) * np.sqrt(weights @ residuals**2 / (jacobian @ jacobian)))


def _fitted(result: Result, measured: Measured, key: str, notes: list[str]) -> Calibration:
    case, used = result.case, measured.used
    fractions = measured.at[used] / full_load(case, measured.variable)
    names = _informative(result, measured, key, fractions, notes)
    observed = np.array([measured.quantities[name].values[used] for name in names])
    sizes = np.nanmax(np.abs(observed), axis=1, keepdims=True)
    have = ~np.isnan(observed)

    def weighted(rows: Floats) -> Floats:
        return (rows / sizes)[have]

    # Gauss–Newton in the key's logarithm, with the Jacobian from a coarse mesh.
    logarithm = 0.0
    for _ in range(20):
        trial = _changed(case, key, case[key] * math.exp(logarithm))
        found = sample(trial, names, fractions, None if logarithm else result)
        values = np.array([found.values[name] for name in names])
        sensitivities = _sensitivities(found.result, key, names, fractions)
        jacobian, residuals = weighted(sensitivities), weighted(observed - values)
        if np.isnan(residuals).any() or np.isnan(jacobian).any():
            raise _CannotTellError(
                f"at {_shown(trial, key)} the solve stops before the last point."
            )
        step = float(jacobian @ residuals / (jacobian @ jacobian))
        if abs(step) <= case["tolerance"]:
            break
        if abs(logarithm) >= math.log(_REACH) and step * logarithm > 0:
            raise _CannotTellError(
                f"no value within a factor of {_REACH} of the case's fits. Check the units and the "
                "signs."
            )
        logarithm = float(
            np.clip(logarithm + np.clip(step, -0.5, 0.5), -math.log(_REACH), math.log(_REACH))
        )
    else:
        raise _CannotTellError("the fit does not settle.")

    value, residuals = trial[key] * math.exp(step), residuals - step * jacobian
    scatter = interval(jacobian, residuals)
    bars = np.nan_to_num(weighted(np.array([found.uncertainty[name] for name in names])))
    spread = scatter + np.abs(jacobian) @ bars / (jacobian @ jacobian)
    if spread > _WIDEST:
        raise _CannotTellError(f"the points scatter so much that it is uncertain by {spread:.0%}.")
    if math.isnan(scatter):
        notes.append("One point shows no scatter, so there is no uncertainty.")
    quantities = {}
    for name, fitted, bar in zip(
        names, values + step * sensitivities, found.uncertainty.values(), strict=True
    ):
        path, zero = np.full(len(used), np.nan), np.zeros(len(used), dtype=bool)
        path[used], zero[used] = fitted, np.abs(fitted) <= bar
        quantities[name] = difference(path, measured.quantities[name].values, zero)
        if _is_systematic(fractions, quantities[name].difference[used], bar):
            notes.append(
                f"What is left in {name} is a trend, not scatter: {key} alone does not explain the "
                "data, and its uncertainty is too small."
            )
    for other in KEYS:
        if other != key and case.values.get(other):
            rival = weighted(_sensitivities(found.result, other, names, fractions))
            notes.append(
                f"It takes {other} as exactly {_shown(trial, other)}: 1% more of that would "
                f"change {key} by {-(rival @ jacobian) / (jacobian @ jacobian):+.2g}%."
            )
    notes.append(
        f"The uncertainty leaves out the instruments' bias, and what {case['element']} elements "
        "leave out."
    )
    about = key, _kind(case, key).unit, case[key]
    return Calibration(*about, value, abs(value) * spread, quantities, tuple(notes))


def _informative(
    result: Result, measured: Measured, key: str, fractions: Floats, notes: list[str]
) -> list[str]:
    """Return the measured quantities that follow the key, and note the others."""
    if not len(fractions):
        raise _CannotTellError("no point is within what was solved.")
    names, informative = list(measured.quantities), []
    solved = sample(result.case, names, fractions, result)
    sensitivities = _sensitivities(solved.result, key, names, fractions)
    for name, sensitivity in zip(names, sensitivities, strict=True):
        observed = measured.quantities[name].values[measured.used]
        have = ~np.isnan(observed)
        values, bars = solved.values[name][have], solved.uncertainty[name][have]
        if np.isnan(bars).any():
            notes.append(f"{name} is not used: the reference has no error bar for it.")
        elif not observed[have].any() or (np.abs(values) <= bars).all():
            notes.append(f"{name} is not used: it is zero.")
        elif np.linalg.norm(sensitivity[have]) < _LEAST_SENSITIVITY * np.linalg.norm(values):
            notes.append(f"{name} is not used: under this load it hardly depends on {key}.")
        else:
            informative.append(name)
    if not informative:
        raise _CannotTellError("nothing that was measured shows it. Measure a load and its motion.")
    return informative


def _sensitivities(result: Result, key: str, names: Sequence[str], fractions: Floats) -> Floats:
    """Return the derivatives of quantities with respect to the logarithm of a key."""
    case, paths = result.case, []
    coarse = result.meshes[-3:][0]  # a user's fixed mesh is the only one
    for sign in (1, -1):
        nudged = _changed(case, key, case[key] * math.exp(sign * _NUDGE))
        readings = case.family.analyze(nudged, coarse).readings
        found = [readings[name].values if name in readings else np.empty(0) for name in names]
        paths.append(np.array([interpolate(path, case["steps"], fractions) for path in found]))
    return (paths[0] - paths[1]) / (2 * _NUDGE)


def _changed(case: Case, key: str, value: float) -> Case:
    try:
        return case.replace(**{key: value})
    except InputError as error:
        raise _CannotTellError(f"the fit leads to a case that is not valid. {error}") from None


def _shown(case: Case, key: str) -> str:
    return units.shown(case[key], _kind(case, key))


def _kind(case: Case, key: str) -> units.Kind:
    declared = case_keys(case)[key]
    assert isinstance(declared, Quantity)
    return declared.kind


def _is_systematic(fractions: Floats, residuals: Floats, bars: Floats) -> bool:
    """Return whether residuals follow the load more than chance makes them, 1 time in 200.

    Of the two tests, the first finds any slow wave among many points, and the second a smooth
    curve among few.
    """
    from scipy.special import fdtrc

    have = ~np.isnan(residuals)
    order, count = np.argsort(fractions[have], kind="stable"), int(have.sum())
    at, ordered = fractions[have][order], residuals[have][order]
    if count < 5 or np.abs(ordered).max() <= 10 * bars.max():
        return False
    # Von Neumann's ratio has the mean 2, and about the variance 4 (n − 2)/(n² − 1).
    ratio = (np.diff(ordered) ** 2).sum() / (ordered @ ordered)
    if ratio < 2 - 2.58 * 2 * math.sqrt((count - 2) / (count**2 - 1)):
        return True
    # The F test of a parabola through the residuals.
    powers = np.vander(at, 3)
    unexplained = ((ordered - powers @ np.linalg.lstsq(powers, ordered)[0]) ** 2).sum()
    explained = ordered @ ordered - unexplained
    statistic = (explained / 3) / max(unexplained / (count - 3), 1e-12 * explained)
    return bool(fdtrc(3, count - 3, statistic) < 0.005)
