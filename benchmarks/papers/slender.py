"""The dimensionless cases behind the fits: L = 1 m and EI = 1 N·m², too thin to stretch."""

import math
from typing import Any

from benchmarks.cases.case import Case, make_case
from benchmarks.cases.family import Series

SLENDERNESS = 1e4
PIVOT_SERIES = Series((2, 4, 8, 16, 32, 64), order=4)  # the meshes on which a pivot is re-fitted


def unit_case(type: str, slenderness: float = SLENDERNESS, **keys: Any) -> Case:
    """Return a case whose loads are their own indices, P L²/EI and M L/EI."""
    width, thickness = 0.1, 1 / slenderness
    section = {
        "width": width,
        "thickness": thickness,
        "youngs_modulus": 12 / (width * thickness**3),
    }
    return make_case(type, **{"length": 1.0, **section, **keys})


def unit_pivot(n: float, slenderness: float = SLENDERNESS, **keys: Any) -> Case:
    """Return the symmetric pivot with Jensen's shape ratio n."""
    return unit_case("cross-spring", slenderness, semi_angle=math.atan2(1, n), **keys)


def stress_unit(case: Case) -> float:
    """Return E T/2L."""
    return float(case["youngs_modulus"] * case["thickness"] / (2 * case["length"]))
