"""Fitting several coefficients at once, from a start that is near."""

from collections.abc import Callable

import numpy as np

from benchmarks.common.errors import AnalysisError
from benchmarks.fitting.objectives import OBJECTIVES, fit_linear
from fea.arrays import Floats

Errors = Callable[[Floats], Floats]

_DIFFERENCE = 1e-4  # wide enough for a model that has a solver of its own
_CLOSE, _SETTLED = 1e-6, 1e-9


def jacobian_of(errors: Errors, values: Floats) -> Floats:
    """Return the errors' Jacobian by central differences. The values must be near 1 in size."""
    steps = _DIFFERENCE * np.eye(len(values))
    changes = [errors(values + step) - errors(values - step) for step in steps]
    return np.transpose(changes) / (2 * _DIFFERENCE)


def fit_nonlinear(errors: Errors, start: Floats, objective: str) -> tuple[Floats, Floats]:
    """Return the values at which the errors have the least norm nearby, and the Jacobian there.

    The errors are already weighted. They may be NaN away from the start. Least squares comes
    first; then the errors are made linear and fitted in the objective's own norm, until the values
    settle.
    """
    from scipy.optimize import least_squares

    def finite_jacobian(values: Floats) -> Floats:
        found = jacobian_of(errors, values)
        if not np.isfinite(found).all():
            raise AnalysisError("the best value is at the edge of where the model answers")
        return found

    norm = OBJECTIVES[objective].norm
    rough = least_squares(errors, start, finite_jacobian, xtol=1e-5, gtol=1e-14, max_nfev=40)
    values, residuals, polished = rough.x, rough.fun, 0
    for _ in range(30 if rough.success else 0):
        jacobian = finite_jacobian(values)
        step = _linear_step(jacobian, residuals, objective)
        size = np.abs(step).max() / max(1, np.abs(values).max())
        # A step this small changes the norm by less than its round-off, so it is taken on trust.
        polished += size <= _CLOSE
        if size <= _SETTLED or polished == 3:
            return values + step, jacobian
        for fraction in (1, 1 / 4, 1 / 16, 1 / 64):
            trial = errors(values + fraction * step)
            if size <= _CLOSE or np.linalg.norm(trial, norm) < np.linalg.norm(residuals, norm):
                break
        else:
            break
        values, residuals = values + fraction * step, trial
    raise AnalysisError(
        "the fit has no clear best value. Fit fewer coefficients (--set NAME=VALUE holds one), "
        "start from better ones, or choose another objective"
    )


def uncertainties(jacobian: Floats, residuals: Floats, bars: Floats, objective: str) -> Floats:
    """Return how far each fitted value could move if each error moved within its bar.

    For least squares that is exact to first order. The other norms rest on a few of the errors,
    so they are also fitted again with the bars added in the worst direction for each value.
    """
    sensitivity = np.linalg.pinv(jacobian)
    spread = np.abs(sensitivity) @ bars
    if OBJECTIVES[objective].norm != 2:
        middle = _linear_step(jacobian, residuals, objective)
        for signs in (*np.sign(sensitivity), *-np.sign(sensitivity)):
            moved = _linear_step(jacobian, residuals + signs * bars, objective)
            spread = np.maximum(spread, np.abs(moved - middle))
    return spread + 10 * _SETTLED


def _linear_step(jacobian: Floats, residuals: Floats, objective: str) -> Floats:
    """Return the change of the values that is best if the errors are linear in them."""
    norm = OBJECTIVES[objective].norm
    unweighted = next(name for name, entry in OBJECTIVES.items() if entry == (norm, False))
    return fit_linear(jacobian, -residuals, unweighted) if residuals.any() else 0 * jacobian[0]
