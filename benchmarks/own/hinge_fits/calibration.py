"""The constants of `prbm.hinge_fits`."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.common.progress import in_parallel
from benchmarks.fitting.constants import OBJECTIVE, ConstantsFit, fit_constants, worst_error
from benchmarks.papers.unit_hinges import TOLERANCES, graph_of, unit_hinge
from benchmarks.reference.solving import solve
from fea.arrays import Floats
from prbm import hinge_fits

_FITTED, _HELD_OUT = 16, 11  # hinges; no two have the same s
_RATIOS = (0.2, 0.49), (0.33, 0.48, 0.21)  # ν takes these in turn


def _calibrate(hinge: str) -> dict[str, Any]:
    """Fit the five lines, and test them on other hinges."""
    low, high = hinge_fits.RANGES[hinge]
    s = np.r_[np.linspace(low, high, _FITTED), np.linspace(low + 0.004, high - 0.012, _HELD_OUT)]
    nu = np.r_[np.resize(_RATIOS[0], _FITTED), np.resize(_RATIOS[1], _HELD_OUT)]
    points = in_parallel(partial(_point, hinge), zip(s, nu, strict=True), f"{hinge}-fit")
    fitted, held_out = slice(_FITTED), slice(_FITTED, None)
    constants, errors = {}, {}
    for name, form in hinge_fits.FORMS[hinge].items():
        observed = np.concatenate([point[name] for point in points])
        start = [0.0] * len(form.terms + form.poisson_terms)
        best = fit_constants(partial(form.values, s[fitted], nu[fitted]), observed[fitted], start)
        constants[name] = best
        errors[name] = worst_error(form.values(s[held_out], nu[held_out], best), observed[held_out])
    least, most = hinge_fits.POISSONS_RATIO_RANGE
    return {
        "objective": OBJECTIVE,
        "range": f"{low:g} <= s <= {high:g}, {least:g} <= nu <= {most:g}, default blocks",
        "constants": constants,
        "held_out_error": errors,
    }


def _point(hinge: str, at: tuple[float, float]) -> dict[str, Floats]:
    case = unit_hinge(hinge, at[0], poissons_ratio=at[1], tolerance=TOLERANCES[hinge])
    return graph_of([solve(case)])._asdict()


CALIBRATIONS = tuple(
    ConstantsFit(f"{hinge}-fit", partial(_calibrate, hinge)) for hinge in hinge_fits.FORMS
)
