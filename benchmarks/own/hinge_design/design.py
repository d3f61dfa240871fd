"""Sizing the three monolithic hinges for a rotation and an allowed stress."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import fea
from benchmarks.cases.case import Case, make_case
from benchmarks.cases.family import MATERIAL
from benchmarks.cases.parameters import Choice, Quantity
from benchmarks.common import registry, units
from benchmarks.common.errors import InputError
from benchmarks.common.progress import in_parallel
from benchmarks.flexures.hinges.family import HINGES, contact_rotation, outline
from benchmarks.own.hinge_design.checking import RealHinge, real_hinge
from benchmarks.papers.schotborgh_2005.models import PUBLISHED
from benchmarks.sizing.dxf import dxf_text
from benchmarks.sizing.proposal import (
    Check,
    Demands,
    Designer,
    Proposal,
    Refusal,
    Size,
    rounded,
)
from prbm import hinge_fits, schotborgh

_MARGIN = 0.015  # on the stress, for the fit's error and the check's error bar
_CLEARANCE = 1.2  # a cartwheel's blocks touch at no less than this times the rotation
_ATTEMPTS = 3
_OURS, _THEIRS = "flexverify", "schotborgh"
_KINDS = {
    "max_stress": units.STRESS,
    "axial_stiffness": units.STIFFNESS,
    "transverse_stiffness": units.STIFFNESS,
    "rotational_stiffness": units.ROTATIONAL_STIFFNESS,
    "moment": units.MOMENT,
    "center_shift": units.LENGTH,
}


def _propose(demands: Demands) -> list[Proposal | Refusal]:
    answers = in_parallel(partial(_size, dict(demands)), HINGES, "hinges")
    sign = 1 if demands["rank_by"] == "rotational_stiffness" else -1

    def rank(answer: Proposal | Refusal) -> float:
        if isinstance(answer, Refusal):
            return math.inf
        return sign * answer.checks[demands["rank_by"]].reference

    return sorted(answers, key=rank)


def _size(demands: Demands, type: str) -> Proposal | Refusal:
    """Size one hinge. Our own sizing tries again where a solid shows too much stress."""
    hinge, allowed, thickness = HINGES[type], demands["allowed_stress"], demands["min_thickness"]
    number = float(
        schotborgh.stress_number(allowed, demands["rotation"], demands["youngs_modulus"])
    )
    for _ in range(_ATTEMPTS):
        span, notes = _span(demands, type, number)
        if span > hinge.slenderness[1] * thickness:
            reason = (
                f"It needs a {hinge.span} of over {hinge.slenderness[1]:,.0f} thicknesses. Lower "
                "the rotation, allow more stress, or use a cross-spring pivot."
            )
            return Refusal(type, "rotation", reason)
        if span > (demands["max_length"] or math.inf):
            reason = f"It needs a {hinge.span} of {units.shown(span, units.LENGTH)}."
            return Refusal(type, "max_length", reason)
        case = _case(demands, type, span)
        if contact_rotation(case) < demands["rotation"]:
            return Refusal(
                type, "rotation", f"The blocks touch at {contact_rotation(case):.2g} rad."
            )
        try:
            real = real_hinge(case)
        except fea.ConvergenceError as error:
            return Refusal(type, "rotation", f"As a solid it does not get there. {error}")
        excess = sum(real.largest["max_stress"]) / allowed
        if demands["model"] == _THEIRS or not excess > 1:
            break
        number = _number(demands, type, span) / excess
    return _proposal(demands, real, notes)


def _case(demands: Demands, type: str, span: float) -> Case:
    """Return the hinge, turned. A cartwheel's blocks are cut down if they would touch."""
    names = ("width", "rotation", "element", "youngs_modulus", "poissons_ratio", "density")
    keys = {name: demands[name] for name in names} | {HINGES[type].span: span}
    case = make_case(type, **keys, thickness=demands["min_thickness"], steps=1)
    room = _CLEARANCE * demands["rotation"]
    if type == "cartwheel" and contact_rotation(case) < room:
        height = rounded(8**0.5 * span / (1 + math.tan(room / 2)), math.floor)
        with suppress(InputError):  # Thick arms leave nothing to cut.
            return case.replace(block_height=height)
    return case


def _number(demands: Demands, type: str, span: float) -> float:
    """Return the σ/(ψ E) for which `_span` gives this diameter or length."""
    s = (demands["min_thickness"] / span) ** 0.5
    return float(hinge_fits.solid_graph(type, s, *_plate(demands)).stress / (1 - _MARGIN))


def _plate(demands: Demands) -> tuple[float, float]:
    """Return the width over the thickness, and ν."""
    return demands["width"] / demands["min_thickness"], demands["poissons_ratio"]


def _span(demands: Demands, type: str, number: float) -> tuple[float, list[str]]:
    """Return the diameter or length at which σ/(ψ E) has a value, and what to say of it."""
    if demands["model"] == _THEIRS:
        low, high = PUBLISHED[type].limits
        s = float(schotborgh.size(PUBLISHED[type].name, number))
        if math.isnan(s) and number < 0.1:  # below the polynomial's value for no thickness
            return math.inf, []
        draw = partial(rounded, digits=2)  # as one reads a graph
    else:
        low, high = hinge_fits.RANGES[type]
        s = float(hinge_fits.solid_size(type, (1 - _MARGIN) * number, *_plate(demands)))
        draw = partial(rounded, how=math.ceil)
    notes = [f"s = {s:.3g} is below the model's range, which starts at {low:g}."] * (s < low)
    if not s <= high:
        s, notes = high, [f"The stress allows a shorter hinge, but the model ends at s = {high:g}."]
    return draw(demands["min_thickness"] / max(s, 1e-9) ** 2), notes


def _proposal(demands: Demands, real: RealHinge, notes: list[str]) -> Proposal:
    case, is_ours = real.result.case, demands["model"] == _OURS
    model = f"{case.type}-solid-fit" if is_ours else PUBLISHED[case.type].model
    predicted = registry.models()[model].predict(case).quantities
    checks = {
        name: Check(kind, float(predicted.get(name, [math.nan])[-1]), *real.largest[name])
        for name, kind in _KINDS.items()
    }
    allowed = demands["allowed_stress"]
    stress = replace(checks["max_stress"], demand="allowed_stress", limit=allowed, binding=is_ours)
    if stress.reference > allowed and not is_ours:
        notes.append(
            f"Solid elements put the stress {stress.reference / allowed - 1:.1%} over "
            f'allowed_stress. model = "{_OURS}" gives a hinge that meets it.'
        )
    return Proposal(
        name=case.type,
        model=model,
        sizes=_sizes(case),
        checks=checks | {"max_stress": stress},
        case=case,
        notes=[*notes, *real.notes],
        result=real.result,
        files={f"{case.type}.dxf": dxf_text(outline(case))},
        checked_as_solid=True,
    )


def _sizes(case: Case) -> dict[str, Size]:
    hinge = HINGES[case.type]
    keys = (hinge.span, "thickness", "width", *hinge.options)
    return {key: Size(case[key], units.LENGTH) for key in keys}


def _demand(name: str, about: str, example: str, kind: units.Kind, **options: Any) -> Quantity:
    options = {"required": True, "low": 0, **options}
    return Quantity("design", name, about, f'"{example}"', kind=kind, **options)


def _choice(name: str, about: str, *choices: str) -> Choice:
    return Choice("design", name, about, f'"{choices[0]}"', choices[0], choices=choices)


_PARAMETERS = (
    _demand("rotation", "each way", "2 deg", units.ANGLE, high=1),
    _demand("allowed_stress", "von Mises", "600 MPa", units.STRESS),
    _demand("width", "of the plate", "10 mm", units.LENGTH),
    _demand("min_thickness", "the least that can be made", "0.3 mm", units.LENGTH),
    _demand(
        "max_length", "of the leaf, the notch or one arm", "10 mm", units.LENGTH, required=False
    ),
    _choice(
        "rank_by",
        "or transverse_stiffness, the stiffest first; or rotational_stiffness, the softest",
        "axial_stiffness",
        "transverse_stiffness",
        "rotational_stiffness",
    ),
    _choice("model", f"or {_THEIRS}, to see the paper's sizing, right or wrong", _OURS, _THEIRS),
    _choice(
        "element",
        "of the case files; the check is a solid",
        "plane-stress",
        "plane-strain",
        "solid",
    ),
    *MATERIAL,
)
DESIGNS = (
    Designer(
        "hinge",
        "A circular notch, a leaf hinge and a cartwheel, each as stiff as its stress allows.",
        _PARAMETERS,
        _propose,
    ),
)
