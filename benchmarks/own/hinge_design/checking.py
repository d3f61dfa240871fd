"""A turned hinge as the real plate that it is, at the least cost.

A solid at rest gives the stiffnesses and the stress per radian. The plane case gives the path.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.flexures.hinges.at_rest import at_rest
from benchmarks.flexures.hinges.family import models_of
from benchmarks.flexures.hinges.small_rotation import LINEAR_LIMIT, turned_by
from benchmarks.reference.solving import refine
from benchmarks.results.result import Result, TheoryCheck
from benchmarks.sizing.proposal import largest

_TOLERANCE = 0.01
_DEGREE = 3  # of the step that shows what a large rotation adds
_STIFFNESSES = ("axial_stiffness", "transverse_stiffness", "rotational_stiffness")


class RealHinge(NamedTuple):
    """The checked quantities with their bars, and the solve of the case in its own theory."""

    largest: dict[str, tuple[float, float]]
    result: Result
    notes: list[str]


def real_hinge(case: Case) -> RealHinge:
    """Check a case whose only load is a rotation, in one step."""
    result, angle = refine(case), case["rotation"]
    resting = case.replace(element="solid", rotation=None, tolerance=_TOLERANCE)
    solid = refine(resting)
    found = {name: largest(solid, name) for name in _STIFFNESSES}
    notes = [
        "The stiffnesses, the moment and the stress are those of a solid. center_shift is that of "
        f"the case file's {case['element']} elements."
    ]
    moment = stress = angle  # the factors on the values per radian
    if angle > LINEAR_LIMIT:
        models = models_of(resting, _DEGREE)
        linear, turned = at_rest(models).rotational, turned_by(models, angle)
        moment, stress = turned.moment / linear.stiffness, turned.stress / linear.stress
        notes.append(
            f"The large rotation changes the stress by {stress / angle - 1:+.1%}. That figure is "
            "from one coarse solid, and the error bar does not cover it."
        )
    for name, per_radian, factor in (
        ("moment", "rotational_stiffness", moment),
        ("max_stress", "rotation_stress", stress),
    ):
        value, bar = largest(solid, per_radian)
        found[name] = factor * value, factor * bar
    if case["element"] != "solid" and len(result.load_factors):
        result = replace(result, theory_check=_against(result, found))
    found["center_shift"] = largest(result, "center_shift")
    failures = [one.failure for one in (solid, result) if one.failure]
    return RealHinge(found, result, [*notes, *result.notes, *failures])


def _against(result: Result, solid: dict[str, tuple[float, float]]) -> TheoryCheck:
    values = {name: np.array([value]) for name, (value, _) in solid.items()}
    differences = {
        name: float(value[0] / result.reference[name].values[0] - 1)
        for name, value in values.items()
    }
    return TheoryCheck("solid", differences, values=values)
