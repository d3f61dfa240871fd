"""Pivots that the model proposes and shells check: one of leaves, and a standard one."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

import fea
from benchmarks.common import units
from benchmarks.common.progress import task
from benchmarks.own.pivot_design import measures
from benchmarks.own.pivot_design.design import DESIGNS
from benchmarks.own.pivot_design.measures import Pivot
from benchmarks.own.pivot_design.search import BUCKLING, LIMITS, in_the_way, search
from benchmarks.sizing.proposal import Check, Demands, Proposal, Refusal, Size, rounded
from prbm import bendix, general_pivot

_LEAVES, _ROUNDS = "cross-spring", 4
# What the model's measures are first multiplied by, to leave room for the shells' error bars.
_MARGINS = {
    "max_center_shift": 1.05,
    "max_stiffness": 1.02,
    "max_stiffness_change": 1.2,
    BUCKLING: 1.03,
}
_MAX_POISSONS_RATIO = general_pivot.RANGES["poissons_ratio"][1]
_KINDS = {
    "center_shift": units.LENGTH,
    "rotational_stiffness": units.ROTATIONAL_STIFFNESS,
    "stiffness_change": units.NUMBER,
    "section_stress": units.STRESS,
    "max_stress": units.STRESS,
}
_CORNERS = (
    "max_stress is the shell's peak on its finest mesh. It is within allowed_stress too, but has "
    "no error bar: at a sharp clamp's corners it grows as the mesh is refined."
)


def aimed_at(demands: Demands) -> str:
    """Name the measure that ranks proposals. Of constant stiffnesses, the least is the best."""
    return "center_shift" if demands["aim"] == "least-center-shift" else "rotational_stiffness"


class _Easing(NamedTuple):
    """A demand in the way, and the value at which the model would meet it."""

    demand: str
    value: float


def of_leaves(demands: Demands) -> Proposal | Refusal:
    """Return a pivot of leaves, or else the demand in the way, with a value that was tried."""
    answer = _sized(demands)
    if not isinstance(answer, _Easing):
        return answer
    demand = answer.demand
    for _ in range(_ROUNDS):
        value = answer.value
        answer = _sized({**demands, demand: value})
        if not (isinstance(answer, _Easing) and answer.demand == demand):
            break
    kind = next(getattr(p, "kind", units.NUMBER) for p in DESIGNS[0].parameters if p.name == demand)
    given, bound = (units.shown(number, kind) for number in (demands[demand], value))
    advice = (
        f"With the other demands as they are, {bound} would do."
        if isinstance(answer, Proposal)
        else f"The model needs {bound}, and shells show that even that is not enough."
    )
    return Refusal(_LEAVES, demand, f"It is {given}. {advice}")


def _sized(demands: Demands) -> Proposal | Refusal | _Easing:
    """Size a pivot on the model, and again with wider margins until shells meet the demands."""
    nu = demands["poissons_ratio"]
    ample = {**_MARGINS, "allowed_stress": 1.01 + 1.2 * nu**2}  # about the most that a peak adds
    with task("pivot design") as update:
        update("sizing")
        found = first = search(demands, ample)
        # Before a refusal, let the shells say how much margin it really takes.
        margins = dict(ample) if first.meets() else dict.fromkeys(ample, 1.005)
        for attempt in range(_ROUNDS):
            if attempt or not first.meets():
                found = search(demands, margins, found)
            if not found.meets():
                failed = (margins, found) if first.meets() else (ample, first)
                return _easing(demands, *in_the_way(demands, *failed))
            update("checking with shells")
            pivot = _drawn(found.pivot, demands)
            checks, broken = _checked(pivot, demands)
            if not broken:
                layout = (
                    "Each leaf is two strips of half the width, in the order 1, 2, 2, 1 along the "
                    "axis and a thickness apart."
                )
                return _proposal(_LEAVES, pivot, demands, checks, {}, layout)
            for demand, ratio in broken.items():
                margins[demand] *= 1.01 * ratio
    return _shown_to_break(_LEAVES, broken)


def standard(demands: Demands) -> Proposal | Refusal:
    """Return the best of Troeger's cylindrical pivots that its ratings and shells both pass."""
    name, sizes = "bendix-pivot", list(product(bendix.DIAMETERS, bendix.TRAVELS))
    diameter, travel = np.transpose(sizes)
    leaves = bendix.leaves(diameter, travel)
    parts = 0.5, math.pi / 4, leaves.length, leaves.total_width / 2, leaves.thickness
    pivots = Pivot(*np.broadcast_arrays(*parts, bendix.YOUNGS_MODULUS, 0.3))
    rating = bendix.tensile_rating(diameter, travel)
    if demands["reversing"] or demands["force_y"] < abs(demands["force_x"]):  # a leaf is pushed
        rating = np.minimum(rating, bendix.buckling_rating(diameter, travel))
    load = math.hypot(demands["force_x"], demands["force_y"])
    force = "force_y" if abs(demands["force_y"]) >= abs(demands["force_x"]) else "force_x"

    found = {key: rows.max(axis=1) for key, rows in measures.predicted(pivots, demands).items()}
    found |= {"length": pivots.length, "overall_width": pivots.overall_width}
    tests = {
        "rotation": demands["rotation"] <= travel * (1 + 1e-9),
        force: load <= rating,
        BUCKLING: np.isfinite(found["section_stress"]),
        "min_thickness": pivots.thickness >= demands["min_thickness"],
    }
    for demand, key in reversed(LIMITS.items()):
        if demands[demand] and demand not in tests:
            tests[demand] = found[key] <= demands[demand]
    tests["tipping"] = _stands(pivots, demands)
    left = np.ones(len(sizes), dtype=bool)
    for demand, passes in tests.items():
        if not (left & passes).any():
            others = "" if left.all() else " that the other demands leave"
            reason = f"No standard pivot{others} meets it."
            return Refusal(name, demand.replace("tipping", BUCKLING), reason)
        left &= passes

    for index in sorted(np.flatnonzero(left), key=found[aimed_at(demands)].item)[: 2 * _ROUNDS]:
        pivot = Pivot(*(float(values[index]) for values in pivots))
        checks, broken = _checked(pivot, demands)
        if not broken:
            own = {
                "diameter": Size(sizes[index][0], units.LENGTH),
                "travel": Size(sizes[index][1], units.ANGLE),
            }
            note = (
                "A Bendix pivot of 1962, of its own steel, with a radial load rating of "
                f"{rating[index]:.3g} N. The shells are its leaves between rigid sleeves, loaded "
                "midway between their moving ends. Check a present catalog."
            )
            return _proposal(name, pivot, demands, checks, own, note)
    return _shown_to_break(name, broken)


def _stands(pivots: Pivot, demands: Demands) -> np.ndarray:
    """Say which free pivots the model finds stable under the force along y times its factor."""
    forces = np.outer([0, *measures.directions(demands)], demands[BUCKLING] * demands["force_y"])
    return np.asarray((pivots.solved(0.0, 0.0, forces).tangent_stiffness > 0).all(axis=0))


def _drawn(pivot: Pivot, demands: Demands) -> Pivot:
    """Return a pivot with the digits of a drawing, within the limits on its size."""
    thickness = max(rounded(pivot.thickness), demands["min_thickness"])
    room = ((demands["max_width"] or math.inf) - 3 * thickness) / 2
    return pivot._replace(
        crossing=round(pivot.crossing, 4),
        semi_angle=math.radians(round(math.degrees(pivot.semi_angle), 2)),
        length=min(rounded(pivot.length), demands["max_length"]),
        width=rounded(pivot.width) if rounded(pivot.width) <= room else rounded(room, math.floor),
        thickness=thickness,
    )


def _checked(pivot: Pivot, demands: Demands) -> tuple[dict[str, Check], dict[str, float]]:
    """Return a pivot's checks, and by what factor shells break each demand that they do."""
    try:
        shells = measures.measured(pivot, demands)
    except fea.ConvergenceError:
        return {}, {BUCKLING: 1.5}
    model = {name: float(rows.max()) for name, rows in measures.predicted(pivot, demands).items()}
    checks = {
        name: Check(kind, model.get(name, math.nan), *shells[name])
        for name, kind in _KINDS.items()
        if name in shells
    }
    broken = {}
    for demand, name in LIMITS.items():
        if demands[demand] and name in checks:
            checks[name] = replace(checks[name], demand=demand, limit=demands[demand])
            if not checks[name].met:
                broken[demand] = float(np.fmax(sum(shells[name]) / demands[demand], 1))
    if (peak := shells["max_stress"][0] / demands["allowed_stress"]) > 1:
        broken["allowed_stress"] = max(peak, broken.get("allowed_stress", 1))
    if "buckling_multiplier" in shells:
        (factor, bar), safety = shells["buckling_multiplier"], demands[BUCKLING]
        guess = measures.predicted_buckling(pivot, demands)
        check = Check(units.NUMBER, guess, factor, bar, BUCKLING, safety, at_least=True)
        checks["buckling_multiplier"] = check
        if not check.met:
            broken[BUCKLING] = float(np.fmax(safety / (factor - bar), 1))
        elif not (broken or measures.stays_stable(pivot, demands)):
            broken[BUCKLING] = 1.3
    return checks, broken


def _proposal(
    name: str,
    pivot: Pivot,
    demands: Demands,
    checks: Mapping[str, Check],
    own: Mapping[str, Size],
    note: str,
) -> Proposal:
    lengths = ("length", "width", "thickness", "overall_width")
    sizes = {
        **own,
        "crossing": Size(pivot.crossing, units.NUMBER),
        "semi_angle": Size(pivot.semi_angle, units.ANGLE),
        **{key: Size(getattr(pivot, key), units.LENGTH) for key in lengths},
    }
    notes = [note, _CORNERS]
    if "buckling_multiplier" in checks and math.isinf(checks["buckling_multiplier"].reference):
        notes.append(f"Shells do not buckle below {measures.NO_BUCKLING:g} times {BUCKLING}.")
    if pivot.poissons_ratio > _MAX_POISSONS_RATIO:
        notes.append(
            f"The model is calibrated to ν = {_MAX_POISSONS_RATIO}: trust the shells' values."
        )
    case = measures.runnable(pivot, demands)
    if case["element"] != "shell":
        notes.append("Its case file has beams: the shift is too small for shells to settle.")
    return Proposal(name, "general-pivot", sizes, checks, case, notes)


def _easing(demands: Demands, demand: str, factor: float) -> Refusal | _Easing:
    if math.isnan(factor):
        return Refusal(_LEAVES, demand, "Other demands are too: easing it alone is not enough.")
    if demand == BUCKLING:
        return Refusal(_LEAVES, demand, "The load is too great for leaves that meet the others.")
    factor = factor * 1.005
    least = demand == "min_thickness"
    eased = demands[demand] / factor if least else demands[demand] * factor
    return _Easing(demand, rounded(eased, math.floor if least else math.ceil))


def _shown_to_break(name: str, broken: Mapping[str, float]) -> Refusal:
    reason = "The model meets it, but shells do not show that any pivot that was tried does."
    return Refusal(name, max(broken, key=broken.__getitem__), reason)
