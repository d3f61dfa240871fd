"""The constant c of Troeger's center shift, h = c l θ²."""

import math
from collections.abc import Sequence

from benchmarks.cases.case import Case
from benchmarks.cases.family import Analysis
from benchmarks.common import units
from benchmarks.common.batches import Batched, each, unwrap
from benchmarks.common.errors import AnalysisError
from benchmarks.fitting import curves
from benchmarks.fitting.coefficient import (
    FITTED,
    Coefficient,
    Fit,
    Request,
    Variable,
    worst_held_out,
)
from benchmarks.fitting.objectives import fit_linear
from benchmarks.papers.slender import PIVOT_SERIES, unit_pivot
from benchmarks.papers.troeger_1962.models import TROEGER
from prbm import troeger

STEPS = 10


def _shifts(requests: Sequence[Request], divisions: int) -> list[Fit]:
    cases = [unit_pivot(1, rotation=one.at, steps=2 * STEPS) for one in requests]
    return list(
        map(_shift, requests, cases, map(unwrap, each(cases[0].family.analyze, cases, divisions)))
    )


def _shift(request: Request, case: Case, analysis: Analysis) -> Fit:
    travel = case["rotation"]
    if analysis.failure:
        raise AnalysisError(
            f"The pivot cannot turn by {math.degrees(travel):g}°. {analysis.failure}"
        )
    shift = analysis.readings["center_shift"].values
    unit = troeger.center_shift_series(travel * case.load_factors, 1.0)
    best = float(fit_linear(unit[FITTED, None], shift[FITTED], request.objective)[0])
    errors = (worst_held_out(c * unit, shift) for c in (best, troeger.SHIFT_COEFFICIENT))
    return Fit(best, travel, *errors)


COEFFICIENTS = (
    Coefficient(
        "troeger.shift",
        "c",
        "c",
        f"{TROEGER}, √2/12",
        "the center shift",
        Variable(
            "travel",
            (troeger.MAX_ROTATION / 4, troeger.MAX_ROTATION),
            4,
            (math.radians(1), math.pi / 2),
            (curves.PLAIN,),
            units.ANGLE,
        ),
        lambda at: troeger.SHIFT_COEFFICIENT,
        PIVOT_SERIES,
        Batched(_shifts),
        has_stroke=False,
    ),
)
