"""The constants that give `prbm.hinge_fits` the plate's width, from solids."""

from functools import partial
from itertools import product
from typing import Any

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.common.progress import in_parallel
from benchmarks.fitting.constants import ConstantsFit, worst_error
from benchmarks.papers.unit_hinges import QUANTITIES, unit_hinge
from benchmarks.reference.solving import refine
from fea.arrays import Floats
from prbm import hinge_fits, schotborgh

_FITTED = {"circular-notch": 48, "leaf-hinge": 120, "cartwheel": 48}  # and the range's corners
_HELD_OUT = slice(48, 60)  # of the same sequence of hinges
# At degree 3 a thick cartwheel's solid is up to 0.6% stiffer than its plane mesh accounts for.
_DEGREES = {"circular-notch": 3, "leaf-hinge": 3, "cartwheel": 4}


def samples(hinge: str) -> tuple[Floats, Floats]:
    """Return the hinges to fit and those to hold out, as rows of s, width over thickness and ν."""
    from scipy.stats.qmc import Halton

    count = _FITTED[hinge] + _HELD_OUT.stop - _HELD_OUT.start
    spread = Halton(3, scramble=False).fast_forward(1).random(count)
    fitted = np.vstack([list(product((0.0, 1.0), repeat=3)), np.delete(spread, _HELD_OUT, axis=0)])
    return _in_range(hinge, fitted), _in_range(hinge, spread[_HELD_OUT])


def width_factors(hinge: str, sample: Floats) -> Floats:
    """Return the five lines of a solid over those of plane stress.

    Both have one mesh and one degree, so most of the mesh's error cancels.
    """
    plane, solid = (_case(hinge, sample, element) for element in ("plane-stress", "solid"))
    flat, thick = (case.family.analyze(case, _DEGREES[hinge]).readings for case in (plane, solid))
    return np.array([thick[name].values[0] / flat[name].values[0] for name in QUANTITIES.values()])


def solid_lines(hinge: str, sample: Floats) -> Floats:
    """Return the five lines of a solid, refined to its tolerance."""
    case = _case(hinge, sample, "solid")
    found = refine(case).reference
    ones = schotborgh.Graph(*np.ones(5))
    scales = [*schotborgh.properties(ones, case["thickness"], case["width"], 1.0), 1.0]
    return np.array([found[name].values[0] for name in QUANTITIES.values()]) / scales


def _in_range(hinge: str, fractions: Floats) -> Floats:
    low, high = np.transpose(
        [hinge_fits.RANGES[hinge], hinge_fits.WIDTH_RANGE, hinge_fits.SOLID_POISSONS_RATIO_RANGE]
    )
    spread = low + (high - low) * fractions
    spread[:, :2] = low[:2] * (high[:2] / low[:2]) ** fractions[:, :2]
    return spread


def _case(hinge: str, sample: Floats, element: str) -> Case:
    s, ratio, nu = sample
    return unit_hinge(hinge, s, width=ratio * s**2, poissons_ratio=nu, element=element)


def _calibrate(hinge: str) -> dict[str, Any]:
    fitted, held_out = samples(hinge)
    factors = np.array(in_parallel(partial(width_factors, hinge), fitted, f"{hinge}, fitted"))
    lines = np.array(in_parallel(partial(solid_lines, hinge), held_out, f"{hinge}, held out"))
    form, plane = hinge_fits.WIDTH_FORMS[hinge], hinge_fits.graph(hinge, *held_out.T[::2])
    best = np.linalg.lstsq(form.basis(*fitted.T), np.log(factors))[0].round(5)
    predicted = np.transpose(plane) * np.exp(form.basis(*held_out.T) @ best)
    constants = dict(zip(plane._fields, best.T.tolist(), strict=True))
    errors = dict(zip(plane._fields, map(worst_error, predicted.T, lines.T), strict=True))
    limits = hinge_fits.RANGES[hinge], hinge_fits.WIDTH_RANGE, hinge_fits.SOLID_POISSONS_RATIO_RANGE
    ranges = zip(("s", "width/thickness", "nu"), limits, strict=True)
    return {
        "objective": "least squares of the logarithm of the ratio to plane stress",
        "range": ", ".join(f"{low:g} <= {name} <= {high:g}" for name, (low, high) in ranges),
        "constants": constants,
        "held_out_error": errors,
    }


CALIBRATIONS = tuple(
    ConstantsFit(f"{hinge}-solid-fit", partial(_calibrate, hinge)) for hinge in hinge_fits.RANGES
)
