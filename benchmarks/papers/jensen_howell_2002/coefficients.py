"""The coefficients of the symmetric cross-spring pivot under a couple."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.cases.case import Case
from benchmarks.cases.family import Analysis
from benchmarks.common.batches import Remembered, each, unwrap
from benchmarks.common.errors import AnalysisError
from benchmarks.fitting import curves
from benchmarks.fitting.coefficient import (
    FITTED,
    HELD_OUT,
    Coefficient,
    Fit,
    Request,
    Variable,
    worst_held_out,
)
from benchmarks.fitting.objectives import fit_linear, fit_scalar
from benchmarks.papers.jensen_howell_2002.models import JENSEN
from benchmarks.papers.slender import PIVOT_SERIES, stress_unit, unit_pivot
from fea.arrays import Floats
from prbm import four_bar, jensen_howell

STEPS = 22  # the paper's
_GAMMA_BOUNDS = (0.55, 1.0)


class _Stroke(NamedTuple):
    rotation: Floats
    moment: Floats  # M l/EI
    shift: Floats  # x and y, over l
    stress: Floats  # over E t/2r


def _stroke(request: Request, divisions: int) -> _Stroke:
    return _STROKES(_pivot(request), divisions)


def _pivot(request: Request) -> tuple[float, float]:
    return request.at, request.max_rotation or jensen_howell.MAX_ROTATION


def _solve(pivots: Sequence[tuple[float, float]], divisions: int) -> list[_Stroke]:
    cases = [unit_pivot(n, rotation=limit, steps=2 * STEPS) for n, limit in pivots]
    analyses = each(cases[0].family.analyze, cases, divisions)
    return [
        _read(n, case, unwrap(analysis))
        for (n, _), case, analysis in zip(pivots, cases, analyses, strict=True)
    ]


_STROKES = Remembered(_solve)


def _read(n: float, case: Case, analysis: Analysis) -> _Stroke:
    if analysis.failure:
        raise AnalysisError(f"The pivot with n = {n:g} cannot turn that far. {analysis.failure}")
    values = {name: reading.values for name, reading in analysis.readings.items()}
    return _Stroke(
        case["rotation"] * case.load_factors,
        values["moment"],
        np.c_[values["center_shift_x"], values["center_shift_y"]],
        values["max_stress"] / stress_unit(case) * case["pivot_length"],
    )


def _linear(
    request: Request,
    stroke: _Stroke,
    observed: Floats,
    basis: Floats,
    published: Floats,
    which: int = 0,
) -> Fit:
    best = fit_linear(basis[FITTED], observed[FITTED], request.objective)
    errors = worst_held_out(basis @ best, observed), worst_held_out(published, observed)
    return Fit(float(best[which]), float(stroke.rotation[-1]), *errors)


def _pin_stiffness(request: Request, divisions: int) -> Fit:
    stroke = _stroke(request, divisions)
    unit = jensen_howell.moment_index(stroke.rotation, 1.0)
    published = unit * jensen_howell.k_theta(request.at)
    return _linear(request, stroke, stroke.moment, unit[:, None], published)


def _linear_stress(request: Request, divisions: int) -> Fit:
    stroke = _stroke(request, divisions)
    published = stroke.rotation * jensen_howell.s_theta(request.at)
    return _linear(request, stroke, stroke.stress, stroke.rotation[:, None], published)


def _quadratic_stress(which: int, request: Request, divisions: int) -> Fit:
    stroke = _stroke(request, divisions)
    basis = np.c_[stroke.rotation, stroke.rotation**2]
    published = basis @ [jensen_howell.s1(request.at), jensen_howell.s2(request.at)]
    return _linear(request, stroke, stroke.stress, basis, published, which)


def _four_bar_gamma(request: Request, divisions: int) -> Fit:
    stroke, n = _stroke(request, divisions), request.at

    def errors(gamma: ArrayLike, part: slice = FITTED) -> Floats:
        model = four_bar.center_displacement(stroke.rotation[part], n, gamma)
        return np.linalg.norm(model - stroke.shift[part], axis=-1)

    sizes = np.linalg.norm(stroke.shift, axis=-1)
    gamma = fit_scalar(errors, sizes[FITTED], _GAMMA_BOUNDS, request.objective)
    rise = 1 / jensen_howell.length_ratio(n)
    worst = (float(errors(value, HELD_OUT).max() / rise) for value in (gamma, four_bar.gamma(n)))
    return Fit(gamma, float(stroke.rotation[-1]), *worst)


def _four_bar_stiffness(request: Request, divisions: int) -> Fit:
    stroke, n = _stroke(request, divisions), request.at
    gamma = float(four_bar.gamma(np.clip(n, *jensen_howell.N_RANGE)))
    if request.joint:
        gamma = _four_bar_gamma(request, divisions).value
    unit = four_bar.moment_index(stroke.rotation, n, gamma, 1.0)
    if not np.isfinite(unit).all():
        raise AnalysisError(
            f"The four-bar with n = {n:g} cannot turn that far. Lower max_rotation."
        )
    published = four_bar.moment_index(stroke.rotation, n, four_bar.gamma(n), four_bar.k_theta(n))
    return _linear(request, stroke, stroke.moment, unit[:, None], published)


def _entry(
    name: str,
    symbols: tuple[str, str],
    equations: str,
    error_of: str,
    published: Callable[[float], ArrayLike],
    fit: Callable[[Request, int], Fit],
) -> Coefficient:
    variable = Variable(
        "n",
        jensen_howell.N_RANGE,
        15,
        (0.05, 100),
        (curves.PLAIN, curves.RECIPROCAL, curves.SATURATING),
    )
    rests_on_gamma = fit is _four_bar_stiffness
    source, fit = f"{JENSEN}, {equations}", _STROKES.before(fit, _pivot)
    return Coefficient(
        f"jensen-howell-{name}",
        *symbols,
        source,
        error_of,
        variable,
        published,
        PIVOT_SERIES,
        fit,
        has_joint=rests_on_gamma,
    )


_MOMENT, _STRESS = "the moment", "the peak stress"
COEFFICIENTS = (
    _entry(
        "pin.k_theta",
        ("K_Θ", r"K_\Theta"),
        "Eq. 16",
        _MOMENT,
        jensen_howell.k_theta,
        _pin_stiffness,
    ),
    _entry(
        "pin.s_theta",
        ("S_Θ", r"S_\Theta"),
        "Eq. 29",
        _STRESS,
        jensen_howell.s_theta,
        _linear_stress,
    ),
    _entry(
        "pin.s1",
        ("S_1", "S_1"),
        "after Eq. 30",
        _STRESS,
        jensen_howell.s1,
        partial(_quadratic_stress, 0),
    ),
    _entry(
        "pin.s2",
        ("S_2", "S_2"),
        "after Eq. 30",
        _STRESS,
        jensen_howell.s2,
        partial(_quadratic_stress, 1),
    ),
    _entry(
        "four-bar.gamma",
        ("γ", r"\gamma"),
        "Eqs. 21 and 22",
        "the center's position, over the pivot's length r",
        four_bar.gamma,
        _four_bar_gamma,
    ),
    _entry(
        "four-bar.k_theta",
        ("K_Θ,fb", r"K_{\Theta,\mathrm{fb}}"),
        "Eqs. 24 and 25",
        _MOMENT,
        four_bar.k_theta,
        _four_bar_stiffness,
    ),
)
