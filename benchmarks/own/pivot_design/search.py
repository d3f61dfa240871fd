"""The search for a pivot's shape and sizes, on the model alone."""

import math
from collections.abc import Mapping
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from benchmarks.own.pivot_design.measures import Pivot, directions, predicted
from benchmarks.sizing.proposal import Demands
from fea.arrays import Floats

# The measure that each key of [design] bounds. If several are in the way, the first is named.
LIMITS = {
    "max_center_shift": "center_shift",
    "max_stiffness": "rotational_stiffness",
    "max_stiffness_change": "stiffness_change",
    "max_width": "overall_width",
    "max_length": "length",
    "min_thickness": "thickness",
    "allowed_stress": "section_stress",
}
BUCKLING = "buckling_safety"

# The variables: λ, α, and the logarithms of L, of L over a leaf's width, and of L/T.
_LOW = np.array([0.05, math.radians(30), math.log(1e-5), math.log(1), math.log(20)])
_HIGH = np.array([0.95, math.radians(60), math.log(100), math.log(6), math.log(1000)])
_SCALES = np.array([0.05, 0.2, 1, 1, 1])
_PARTS = np.array([0.25, 1.0])  # of the travel
_STEP = 1e-5
_PENALTY = 30.0  # on the worst excess; more than any demand can be worth to the aim
_FEASIBLE = 1e-3
# Of a leaf's axial index at the safety factor. Beyond half its buckling load, bending can snap it.
_COMPRESSION, _TENSION = 2 * math.pi**2, 600.0


class Found(NamedTuple):
    """Where a search ended, and by what each demand is broken there: the logarithm of a ratio."""

    pivot: Pivot
    variables: Floats
    aim: float
    excess: dict[str, float]

    def meets(self, but: str = "") -> bool:
        """Return whether the model meets every demand, or all but one."""
        return all(value <= _FEASIBLE for name, value in self.excess.items() if name != but)


def search(demands: Demands, margins: Mapping[str, float], start: Found | None = None) -> Found:
    """Return the best pivot, or else the one that breaks the demands least.

    The model's measures count ``margins`` times, by demand.
    """
    firsts = _first_guesses(demands) if start is None else [start.variables]
    ends = [_lowest(demands, margins, first, "aim") for first in firsts]
    return min(ends, key=lambda end: (0, end.aim) if end.meets() else (1, max(end.excess.values())))


def in_the_way(demands: Demands, margins: Mapping[str, float], end: Found) -> tuple[str, float]:
    """Return a demand that a failed search ran into, and the factor by which it must give way.

    The factor is NaN if no demand is enough alone.
    """
    worst = max(end.excess.values())
    tight = [name for name in (*LIMITS, BUCKLING) if end.excess.get(name, -1) > 0.9 * worst - 1e-3]
    for name in tight:
        found = _lowest(demands, margins, end.variables, name)
        if found.meets(but=name):
            return name, math.exp(found.excess[name])
    return tight[-1], math.nan


def _lowest(demands: Demands, margins: Mapping[str, float], first: Floats, goal: str) -> Found:
    """Lower the rows of ``goal``, the aim or a demand, while the other demands hold."""
    end = _descend(demands, margins, first, goal, _PENALTY)
    if end.meets(but=goal):
        return end
    # The least shift lies in a valley so steep that it can outweigh a demand.
    end = _descend(demands, margins, end.variables, goal, math.inf)
    if not end.meets(but=goal):
        return end
    better = _descend(demands, margins, end.variables, goal, None)
    return better if better.meets(but=goal) else end


def _descend(
    demands: Demands, margins: Mapping[str, float], first: Floats, goal: str, price: float | None
) -> Found:
    """Run one descent. The other demands may be broken at a ``price``, if there is one.

    At an infinite price only they count, and the goal is left out.
    """
    from scipy.optimize import minimize

    @lru_cache(maxsize=4)
    def evaluate(*scaled: float) -> tuple[Floats, Floats, np.ndarray]:
        """Return every row's value, gradient and name, by forward differences in one batch."""
        rows = _excesses((scaled + _STEP * np.eye(6, 5, -1)) * _SCALES, demands, margins)
        values = np.hstack(list(rows.values()))
        names = np.array([name for name, part in rows.items() for _ in part.T])
        return values[0], (values[1:] - values[0]).T / _STEP, names

    # Two more variables bound the goal's rows and the others', which makes the problem smooth.
    values, _, names = evaluate(*first / _SCALES)
    is_goal, is_other = names == goal, (names != goal) & (names != "aim")
    used = is_goal | is_other
    slacks = np.column_stack([is_goal, is_other]).astype(float)
    cost = np.array([0.0] * 5 + ([0, _PENALTY] if price == math.inf else [1, price or 0]))
    room = (0, None if price else 0)
    path = [np.array([*first / _SCALES, values[is_goal].max(), max(0, *values[is_other])])]

    def watch(z: Floats) -> None:
        """Stop at a kink, where the line search would creep on."""
        path.append(z.copy())
        if len(path) > 3 and np.ptp(path[-3:], axis=0).max() < 1e-3:
            raise StopIteration

    with suppress(StopIteration):
        end = minimize(
            lambda z: cost @ z,
            path[0],
            jac=lambda z: cost,
            method="SLSQP",
            bounds=[*zip(_LOW / _SCALES, _HIGH / _SCALES, strict=True), (None, None), room],
            constraints={
                "type": "ineq",
                "fun": lambda z: (slacks @ z[5:] - evaluate(*z[:5])[0])[used],
                "jac": lambda z: np.hstack([-evaluate(*z[:5])[1], slacks])[used],
            },
            callback=watch,
            options={"ftol": 2e-4, "maxiter": 40},
        )
        path.append(end.x)
    best = path[-1][:5]
    excess = {str(name): float(evaluate(*best)[0][names == name].max()) for name in names}
    pivot = Pivot(*map(float, _pivots(best * _SCALES, demands)))
    return Found(pivot, best * _SCALES, excess.pop("aim"), excess)


def _pivots(variables: Floats, demands: Demands) -> Pivot:
    crossing, angle, *logarithms = variables.T
    length, aspect, slenderness = np.exp(logarithms)
    material = demands["youngs_modulus"], demands["poissons_ratio"]
    return Pivot(crossing, angle, length, length / aspect, length / slenderness, *material)


def _first_guesses(demands: Demands) -> list[Floats]:
    """Start from the crossing of least shift or near the middle, as thick as the stress allows."""
    strain = demands["allowed_stress"] / demands["youngs_modulus"]
    angle = math.radians(54 if demands["max_stiffness_change"] else 45)
    guesses = []
    for crossing, stress_index in ((0.13, 2.2), (0.48, 0.8)):
        sizes = np.log([demands["max_length"], 2, stress_index * demands["rotation"] / strain])
        guesses.append(np.clip([crossing, angle, *sizes], _LOW, _HIGH))
    if demands["aim"] == "least-center-shift":
        limits_stiffness = demands["max_stiffness"] or demands["max_stiffness_change"]
        return guesses if limits_stiffness else guesses[:1]
    return guesses if demands["max_center_shift"] else guesses[1:]


def _excesses(
    variables: Floats, demands: Demands, margins: Mapping[str, float]
) -> dict[str, Floats]:
    """Return for the aim and for each demand rows of logarithms; a demand's must not pass zero."""
    pivots, rows = _pivots(variables, demands), {}
    # A trial that would buckle is solved as if stiffer, so that the search can find its way back.
    stiffer = np.ones(len(variables))
    if directions(demands):
        crowding = _crowding(pivots, demands, demands[BUCKLING] * margins[BUCKLING])
        stiffer = np.maximum(crowding.max(axis=1) / 1.1, 1)
        pivots = pivots._replace(youngs_modulus=pivots.youngs_modulus * stiffer)
        tipping = _tipping(pivots, demands, demands[BUCKLING] * margins[BUCKLING])
        tipping = np.arcsinh(tipping * stiffer[:, None]) - np.arcsinh(1)
        rows[BUCKLING] = np.hstack([np.log(np.maximum(crowding, 1e-9)), tipping])
    found = predicted(pivots, demands, _PARTS)
    for name in ("section_stress", "rotational_stiffness"):
        found[name] = found[name] / stiffer[:, None]
    found |= {name: getattr(pivots, name)[:, None] for name in ("length", "overall_width")}

    def logarithm(values: Floats) -> Floats:
        return np.log(np.maximum(values, 1e-6 * np.abs(values).max()))

    for demand, name in LIMITS.items():
        if demand == "min_thickness":
            rows[demand] = np.log(demands[demand] / pivots.thickness)[:, None]
        elif demands[demand]:
            ratio = found[name] * margins.get(demand, 1) / demands[demand]
            # A change has either sign. This is the logarithm from 1 on, and straight below.
            rows[demand] = np.log(np.maximum(ratio, 1)) + np.minimum(ratio - 1, 0)
    # Where the aim leaves a choice, prefer a soft pivot with square leaves.
    rows["aim"] = logarithm(found["rotational_stiffness"])
    if demands["aim"] == "least-center-shift":
        rows["aim"] = logarithm(found["center_shift"]) + 0.02 * rows["aim"][:, :1]
    rows["aim"] += 0.1 * (pivots.semi_angle[:, None] - math.pi / 4) ** 2
    return {name: np.nan_to_num(values, nan=10.0) for name, values in rows.items()}


def _crowding(pivots: Pivot, demands: Demands, factor: float) -> Floats:
    """Return each leaf's axial force at rest, over the most that it may be."""
    along = demands["force_y"] / np.cos(pivots.semi_angle)
    across = demands["force_x"] / np.sin(pivots.semi_angle)
    axial = [sign * (along + side * across) / 2 for sign in directions(demands) for side in (1, -1)]
    index = factor * np.transpose(axial) / pivots.force_unit[:, None]
    return np.maximum(-index / _COMPRESSION, index / _TENSION)


def _tipping(pivots: Pivot, demands: Demands, factor: float) -> Floats:
    """Return the share of the stiffness at rest that the force along y takes away."""
    at = Pivot(*(np.reshape(values, (-1, 1)) for values in pivots))
    forces = factor * demands["force_y"] * np.array([0, *directions(demands)])
    stiffness = at.solved(0.0, 0.0, forces).tangent_stiffness
    return 1 - stiffness[:, 1:] / stiffness[:, :1]
