"""Jensen and Howell's models: the symmetric cross-spring pivot, and the small-length pivot."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.cases.case import Case
from benchmarks.flexures.leaves.family import rigidity
from benchmarks.models.batch import CaseBatch
from benchmarks.models.model import (
    Model,
    Prediction,
    batched_model,
    center_shifts,
    drive_of,
    inverse,
    linkage,
    only,
    within,
)
from fea.arrays import Floats
from prbm import four_bar, jensen_howell, small_length

JENSEN = "Jensen and Howell (2002)"
RANGE = "a couple, crossing 0.5, 0.5 ≤ n ≤ 4, up to 1.1 rad"
LONG_ARM = 10  # the paper says only "very large"


class Turn(NamedTuple):
    """A model's rotation at each step, its answer to the load, and the parts of its range."""

    angle: Floats
    answers: dict[str, Floats]
    conditions: dict[str, ArrayLike]


def rotation_limit(angle: Floats) -> dict[str, ArrayLike]:
    """Return the condition that the rotation is within the paper's."""
    return {"the rotation is over 1.1 rad": within(np.abs(angle), 0, jensen_howell.MAX_ROTATION)}


def shape_ratio(pivots: CaseBatch) -> Floats:
    """Return Jensen's n."""
    return pivots["pivot_length"] / pivots["pivot_width"]


def turn(pivots: CaseBatch, moment_index: Callable[[Floats], Floats]) -> Turn:
    """Return how far a symmetric pivot turns, given its moment index as a function of angle."""
    n, unit = shape_ratio(pivots), pivots.rigidity / pivots["length"]
    name = drive_of(pivots.first, "rotation", "moment")[0]
    values = pivots.history(name)
    angle = values if name == "rotation" else inverse(moment_index, values / unit, np.pi)
    conditions = {
        f"n = {n[0, 0]:.3g} is outside 0.5 to 4": within(n, *jensen_howell.N_RANGE),
        "the leaves do not cross at their middles": within(pivots["crossing"], 0.5, 0.5),
        **rotation_limit(angle),
        **only(pivots.first, name),
    }
    answers = {"moment": unit * moment_index(angle)} if name == "rotation" else {"rotation": angle}
    return Turn(angle, answers, conditions)


def _spring(pivots: CaseBatch) -> Turn:
    k_theta = jensen_howell.k_theta(shape_ratio(pivots))
    return turn(pivots, lambda angle: jensen_howell.moment_index(angle, k_theta))


def _stress_unit(pivots: CaseBatch) -> Floats:
    return pivots["youngs_modulus"] * pivots["thickness"] / (2 * pivots["pivot_length"])


def _pin(pivots: CaseBatch) -> Prediction:
    (angle, answers, conditions), n = _spring(pivots), shape_ratio(pivots)
    index = jensen_howell.quadratic_stress_index(angle, jensen_howell.s1(n), jensen_howell.s2(n))
    answers |= {"center_shift": 0 * angle, "max_stress": _stress_unit(pivots) * index}
    upper = pivots["crossing"] * pivots["pivot_length"]
    arm = (-upper * np.sin(angle), upper * np.cos(angle))
    links = linkage([(0, upper - pivots["pivot_length"]), (0, 0), arm], [1])
    return Prediction(answers, conditions, links)


def _linear_stress(pivots: CaseBatch) -> Prediction:
    angle, _, conditions = _spring(pivots)
    index = jensen_howell.linear_stress_index(angle, jensen_howell.s_theta(shape_ratio(pivots)))
    return Prediction({"max_stress": _stress_unit(pivots) * index}, conditions)


def _four_bar(pivots: CaseBatch) -> Prediction:
    n = shape_ratio(pivots)
    gamma, k_theta, length = four_bar.gamma(n), four_bar.k_theta(n), pivots["length"]
    angle, answers, conditions = turn(
        pivots, lambda at: four_bar.moment_index(at, n, gamma, k_theta)
    )
    answers |= center_shifts(
        *length * np.moveaxis(four_bar.center_displacement(angle, n, gamma), -1, 0)
    )
    middle = (pivots["crossing"] - 0.5) * pivots["pivot_length"]
    places = length * four_bar.pins(angle, n, gamma).transpose(2, 3, 0, 1)
    pins = [(x, y + middle) for x, y in places]
    return Prediction(answers, conditions, linkage(pins, [0, 1, 2, 3]))


def _small_length(case: Case) -> Prediction:
    length, arm = case["length"], case["rigid_length"] / case["length"]
    stiffness = small_length.spring_stiffness(length, rigidity(case))
    name, values = drive_of(case, "rotation", "moment", "force_y")
    conditions = dict(only(case, name))
    if name == "force_y":

        def force(angle: Floats) -> Floats:
            return stiffness * angle / ((arm + 0.5) * length * np.cos(angle))

        angle = inverse(force, values, np.pi / 2)
        conditions[f"a force needs an arm of {LONG_ARM} leaf lengths or more"] = arm >= LONG_ARM
    else:
        angle = values if name == "rotation" else values / stiffness
    x, y = (length * part for part in small_length.arm_end(angle, arm))
    answers = {
        **({"moment": stiffness * angle} if name == "rotation" else {"rotation": angle}),
        "displacement_x": x - length * (1 + arm),
        "displacement_y": y,
        "max_stress": small_length.max_stress(
            angle, length, case["thickness"], case["youngs_modulus"]
        ),
    }
    links = linkage([(0, 0), (length / 2, 0), (x, y)], [1])
    return Prediction(answers, {**conditions, **rotation_limit(angle)}, links)


_FAMILIES = ("cross-spring",)
MODELS = (
    batched_model("jensen-howell-pin", _FAMILIES, f"{JENSEN}, Eqs. 13–16 and 30", RANGE, _pin),
    batched_model(
        "jensen-howell-linear-stress",
        _FAMILIES,
        f"{JENSEN}, Eqs. 28 and 29",
        RANGE,
        _linear_stress,
    ),
    batched_model("jensen-howell-four-bar", _FAMILIES, f"{JENSEN}, Eqs. 17–27", RANGE, _four_bar),
    Model(
        "small-length-pivot",
        ("small-length-pivot",),
        f"{JENSEN}, Eqs. 1–12",
        "a couple, or a force on a long arm, up to 1.1 rad",
        _small_length,
    ),
)
