"""The design curves of Gonçalves et al.: from planar beams, or from the paper's own model."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.cases.case import Case
from benchmarks.cases.parameters import Choice, Parameter, Quantity
from benchmarks.common import units
from benchmarks.common.errors import AnalysisError
from benchmarks.fitting import curves
from benchmarks.fitting.coefficient import Coefficient, Fit, Request, Variable
from benchmarks.models.model import within
from benchmarks.papers.goncalves_2019.models import GONCALVES
from benchmarks.papers.slender import PIVOT_SERIES, unit_case
from prbm import goncalves, goncalves_design

SLENDERNESS = 120  # of the paper's leaf. Its stretch under a force counts in the least shift
_SEARCH_TOLERANCE = 1e-8
_SMALL = 1e-3  # a rotation and a force at which terms of second order are a millionth


class _Pivot(NamedTuple):
    """A turned pivot of the paper's leaf, with L = 1 and EI = 1."""

    crossing: float
    semi_angle: float
    rotation: float
    force: float


def paper_pivot(crossing: float, semi_angle: float, **keys: Any) -> Case:
    """Return a pivot as slender as the paper's, whose loads are their own indices."""
    return unit_case("cross-spring", SLENDERNESS, crossing=crossing, semi_angle=semi_angle, **keys)


@lru_cache(maxsize=4096)
def _solved(pivot: _Pivot, divisions: int | None) -> tuple[float, float]:
    """Return the moment and the shift, or NaN. With no divisions they are the analytic model's."""
    crossing, angle, rotation, force = pivot
    if divisions is None:
        found = goncalves.solve(
            crossing, angle, goncalves.PROTOTYPE_LEAF, rotation=rotation, force_y_index=force
        )
        return float(found.moment_index), float(np.hypot(*found.center_displacement))
    case = paper_pivot(crossing, angle, rotation=rotation, force_y=force, steps=1)
    analysis = case.family.analyze(case, divisions)
    if analysis.failure:
        return math.nan, math.nan
    moment, shift = (analysis.readings[name].values[0] for name in ("moment", "center_shift"))
    return float(moment), float(shift)


def _mesh(request: Request, divisions: int) -> int | None:
    return divisions if request.settings["reference"] == "beam" else None


def _least_shift(request: Request, divisions: int) -> Fit:
    settings, angle, mesh = request.settings, request.at, _mesh(request, divisions)
    loads = settings["rotation"], settings.get("force_y_index", 0.0)
    crossing = goncalves_design.find_least_shift_crossing(
        lambda at: _solved(_Pivot(at, angle, *loads), mesh)[1],
        upper=settings["branch"] == "upper",
        tolerance=_SEARCH_TOLERANCE,
    )
    if math.isnan(crossing):
        raise AnalysisError(
            f"At semi_angle = {math.degrees(angle):g}° the shift has no least value on the "
            f"{settings['branch']} branch, or the pivot buckles. Narrow the range, or change the "
            "loads."
        )
    return Fit(crossing, settings["rotation"])


def _equal(request: Request, divisions: int, rotation: float, forces: tuple[float, float]) -> Fit:
    mesh = _mesh(request, divisions)
    angle = goncalves_design.find_equal_stiffness_semi_angle(
        lambda at, force: _solved(_Pivot(request.at, at, rotation, force), mesh)[0],
        forces,
        tolerance=_SEARCH_TOLERANCE,
    )
    if math.isnan(angle):
        raise AnalysisError(
            f"At crossing = {request.at:g} no semi-angle from 5° to 85° gives the same stiffness "
            "under both forces. Narrow the range."
        )
    return Fit(angle, rotation)


def _equal_stiffness(request: Request, divisions: int) -> Fit:
    forces = goncalves_design.CURVE_FORCES[request.settings["curve"].upper()]
    return _equal(request, divisions, request.settings["rotation"], forces)


def _neutral(request: Request, divisions: int) -> Fit:
    return _equal(request, divisions, _SMALL, (-10 * _SMALL, 10 * _SMALL))


def _only_if(published: ArrayLike, value: ArrayLike) -> ArrayLike:
    return np.where(published, value, np.nan)


def _is_loaded_rotation(rotation: float) -> bool:
    return math.isclose(rotation, goncalves_design.LOADED_ROTATION, rel_tol=1e-3)


def _table_1(at: float, *, rotation: float, branch: str, reference: str) -> ArrayLike:
    rows = goncalves_design.ROTATIONS
    crossing = goncalves_design.least_shift_crossing(at, rotation, upper=branch == "upper")
    return _only_if(
        within(at, *goncalves_design.SEMI_ANGLE_RANGE) & within(rotation, rows[0], rows[-1]),
        crossing,
    )


def _table_2(
    at: float, *, force_y_index: float, rotation: float, branch: str, reference: str
) -> ArrayLike:
    rows = goncalves_design.FORCES
    crossing = goncalves_design.loaded_least_shift_crossing(
        at, force_y_index, upper=branch == "upper"
    )
    listed = within(at, *goncalves_design.SEMI_ANGLE_RANGE) & within(
        force_y_index, rows[0], rows[-1]
    )
    return _only_if(listed & _is_loaded_rotation(rotation), crossing)


def _table_3(at: float, *, curve: str, rotation: float, reference: str) -> ArrayLike:
    listed = within(at, *goncalves_design.CROSSING_RANGES[curve.upper()])
    angle = goncalves_design.equal_stiffness_semi_angle(at, curve.upper())
    return _only_if(listed & _is_loaded_rotation(rotation), angle)


def _choice(name: str, about: str, *choices: str) -> Choice:
    return Choice("", name, about, "|".join(choices), choices[0], choices=choices)


_REFERENCE = _choice("reference", "finite elements, or the paper's model", "beam", "model")
_BRANCH = _choice("branch", "λ below or above 0.5", "lower", "upper")
_CURVE = _choice("curve", "for both signs of the force, tension, or compression", "c", "a", "b")
_ROTATION = Quantity(
    "",
    "rotation",
    "θ",
    "15deg",
    goncalves_design.LOADED_ROTATION,
    kind=units.ANGLE,
    low=math.radians(1),
    high=math.radians(60),
    closed=True,
)
_FORCE = Quantity(
    "",
    "force_y_index",
    "p = P L²/EI, positive in tension",
    "4.2379",
    goncalves_design.FORCES[-1],
    kind=units.NUMBER,
    low=-50,
    high=50,
    closed=True,
)
_ALPHA = Variable(
    "semi_angle",
    goncalves_design.SEMI_ANGLE_RANGE,
    13,
    (math.radians(5), math.radians(85)),
    (curves.PLAIN, curves.RECIPROCAL),
    units.ANGLE,
)
# What the curves of Table 3 share, rounded inward: from beams, curve B ends just short of 0.16.
_CROSSING = Variable("crossing", (0.16, 0.8), 17, (0, 1), (curves.PLAIN, curves.RECIPROCAL))


def _entry(
    name: str,
    equations: str,
    variable: Variable,
    published: Callable[..., ArrayLike],
    fit: Callable[[Request, int], Fit],
    *settings: Parameter,
) -> Coefficient:
    of_shift = variable is _ALPHA
    return Coefficient(
        name,
        *(("λ", r"\lambda") if of_shift else ("α (rad)", r"\alpha")),
        source=f"{GONCALVES}, {equations}",
        error_of="",
        variable=variable,
        published=published,
        series=PIVOT_SERIES,
        fit=fit,
        objectives=("least-shift" if of_shift else "equal-stiffness",),
        settings=(*settings, _REFERENCE),
        has_stroke=False,
    )


COEFFICIENTS = (
    _entry(
        "goncalves.least_shift",
        "Eq. 22 and Table 1",
        _ALPHA,
        _table_1,
        _least_shift,
        _ROTATION,
        _BRANCH,
    ),
    _entry(
        "goncalves.loaded_least_shift",
        "Eq. 23 and Table 2",
        _ALPHA,
        _table_2,
        _least_shift,
        _FORCE,
        _ROTATION,
        _BRANCH,
    ),
    _entry(
        "goncalves.equal_stiffness",
        "Eq. 25 and Table 3",
        _CROSSING,
        _table_3,
        _equal_stiffness,
        _CURVE,
        _ROTATION,
    ),
    _entry(
        "goncalves-neutral.semi_angle",
        "Eq. 24",
        _CROSSING,
        lambda at, reference: goncalves.neutral_semi_angle(at),
        _neutral,
    ),
)
