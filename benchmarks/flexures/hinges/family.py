"""Monolithic hinges, cut from a plate: the circular notch, the leaf hinge and the cartwheel."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import fea
from benchmarks.cases.case import Case
from benchmarks.cases.family import MATERIAL, STEPS, TOLERANCE, Family, Reading, Series
from benchmarks.cases.parameters import Choice, Parameter, Switch
from benchmarks.common.errors import InputError
from benchmarks.flexures import analyses, loading
from benchmarks.flexures.hinges.at_rest import AtRest, at_rest
from benchmarks.flexures.hinges.models import HingeModels
from benchmarks.flexures.hinges.readings import hinge_extras, only_turned
from benchmarks.flexures.hinges.small_rotation import LINEAR_LIMIT, SmallRotation
from benchmarks.flexures.leaves.family import size
from benchmarks.flexures.setups import Extras, LoadPath, Setup, Shortcut
from benchmarks.flexures.solving import flexure_family
from benchmarks.flexures.theories import CLAMP_ORDER, SMOOTH_ORDER, degrees_of, theory_of
from meshes import MeshError
from meshes.parametric import hinge_shapes, hinges
from meshes.parametric.hinge_patches import Quarter
from meshes.parametric.hinge_shapes import Outline, Shape

_ELEMENTS = ("plane-stress", "plane-strain", "solid")
_BLOCKS = ("fillet_radius", "block_length", "block_height")


class Hinge(NamedTuple):
    """A kind of hinge.

    ``span`` is the key of its length, and ``slenderness`` bounds that over the thickness. ``necks``
    times width times thickness is the area that carries the nominal stress of an axial force.
    """

    span: str
    options: tuple[str, ...]
    shape: Callable[..., Shape]
    quarter: Callable[[Shape], Quarter]
    outline: Callable[..., Outline]
    slenderness: tuple[float, float]
    necks: float = 1.0
    tolerance: float = 1e-3

    def call(self, function: Callable[..., Any], values: Mapping[str, Any], **more: Any) -> Any:
        """Call one of the hinge's functions with a case's dimensions."""
        options = {key: values[key] for key in self.options}
        return function(values[self.span], values["thickness"], **options, **more)


HINGES = {
    "circular-notch": Hinge(
        "diameter",
        ("block_length",),
        hinge_shapes.notch_shape,
        hinges.leaf_quarter,
        hinge_shapes.circular_notch_outline,
        (0.1, 1e4),
    ),
    "leaf-hinge": Hinge(
        "length",
        _BLOCKS,
        hinge_shapes.leaf_shape,
        hinges.leaf_quarter,
        hinge_shapes.leaf_hinge_outline,
        (0.1, 2000),
    ),
    "cartwheel": Hinge(
        "length",
        _BLOCKS,
        hinge_shapes.cartwheel_shape,
        hinges.cartwheel_quarter,
        hinge_shapes.cartwheel_outline,
        (0.5, 1000),
        necks=2**0.5,
        tolerance=5e-3,
    ),
}


def abscissa(case: Case) -> float:
    """Return s, the root of the thickness over the diameter or the length."""
    return float((case["thickness"] / case[HINGES[case.type].span]) ** 0.5)


def outline(case: Case) -> Outline:
    """Return a hinge's outline, in metres."""
    hinge = HINGES[case.type]
    return list(hinge.call(hinge.outline, case.values))


def contact_rotation(case: Case) -> float:
    """Return about the rotation at which the blocks' corners touch. The elements ignore it."""
    corners = [segment.start for segment in outline(case)[0]]
    top = max(y for _, y in corners)
    return 2 * math.atan2(min(abs(x) for x, y in corners if y > (1 - 1e-9) * top), top)


def models_of(case: Case, degree: int) -> HingeModels:
    """Return what makes a hinge's finite-element models at a degree."""
    hinge = HINGES[case.type]
    return HingeModels(case, hinge.quarter(hinge.call(hinge.shape, case.values)), degree)


def _is_linear(case: Case) -> bool:
    """Apply the rule. A moment's rotation comes from one mesh, so that all meshes agree on it."""
    if not loading.moves(case.values):
        return not analyses.requested(case.values)
    if case["nonlinear"] is not None:
        return not case["nonlinear"]
    # A couple can tip over a hinge that is narrower than it is thick, which only the whole shows.
    can_tip = case["element"] == "solid" and case["width"] < case["thickness"]
    if can_tip or analyses.requested(case.values) or not only_turned(case.values):
        return False
    rotation = case["rotation"] or 0.0
    if case["moment"]:
        plane = case.replace(element="plane-stress") if case["element"] == "solid" else case
        rotation = case["moment"] / at_rest(models_of(plane, 3)).rotational.stiffness
    return bool(abs(rotation) <= LINEAR_LIMIT)


def _setup(case: Case, model: fea.Model, rest: Callable[[], AtRest]) -> Setup:
    def extras(path: LoadPath, common: Mapping[str, Reading]) -> Extras:
        necks, contact = HINGES[case.type].necks, contact_rotation(case)
        return hinge_extras(case, rest(), necks, contact, path, common)

    order = None if only_turned(case.values) else CLAMP_ORDER
    return Setup(model, length=model.mesh.points[:, 0].max(), extras=extras, order=order)


def _set_up(case: Case, degree: int) -> Setup:
    models = models_of(case, degree)
    return _setup(case, models.whole(), partial(at_rest, models))


def _small_rotation(case: Case, degree: int) -> Shortcut | None:
    """Return the linear path where the rule allows it, unless the step for its drift fails."""
    if not _is_linear(case):
        return None
    models = models_of(case, degree)
    rest = at_rest(models)
    setup = _setup(case, models.part("", {}), lambda: rest)
    try:
        path = SmallRotation(models, rest.rotational, setup.length)
    except fea.ConvergenceError:
        return None
    return Shortcut(setup, path, path.shapes)


def _response(case: Case) -> str:
    return loading.response(case) if loading.moves(case.values) else "rotational_stiffness"


def _complete(hinge: Hinge, values: dict[str, Any]) -> None:
    slenderness, (low, high) = values[hinge.span] / values["thickness"], hinge.slenderness
    if not low * (1 - 1e-9) <= slenderness <= high * (1 + 1e-9):
        raise InputError(
            f"[flexure] {hinge.span} is {slenderness:.3g} times thickness, and this hinge needs "
            f"{low:g} to {high:,.0f} times. Check both, and their units."
        )
    try:
        shape = hinge.call(hinge.shape, values)
    except MeshError as error:
        raise InputError(f"[flexure] {error} These lengths are in metres.") from None
    values.update({key: getattr(shape, key) for key in hinge.options})
    for key in hinge.options:
        least, most = values["thickness"] / 100, 100 * max(values[hinge.span], values["thickness"])
        if not least * (1 - 1e-9) <= values[key] <= most * (1 + 1e-9):
            raise InputError(
                f"[flexure] {key} is out of all proportion to the hinge. Make it from "
                f"{1e3 * least:.4g} to {1e3 * most:.4g} mm."
            )
    if values["nonlinear"] is False and (analyses.requested(values) or not only_turned(values)):
        raise InputError(
            "[reference] nonlinear = false takes a rotation or a moment alone, and no [analysis]. "
            "Leave it out, or take the forces and displacements out of [load]."
        )
    values["steps"] = values["steps"] or (STEPS.default if loading.moves(values) else 1)
    values["tolerance"] = values["tolerance"] or max(hinge.tolerance, theory_of(values).tolerance)


def _family(name: str, about: str, *geometry: Parameter) -> Family:
    examples = {"rotation": '"2 deg"', "displacement_x": '"1 um"', "displacement_y": '"10 um"'}
    load = [
        replace(key, example=examples.get(key.name, key.example))
        for key in loading.parameters("rotation")
        if key is not STEPS
    ]
    reference = (
        Choice(
            "reference",
            "element",
            "plane-strain or solid",
            '"plane-stress"',
            "plane-stress",
            suggested=True,
            choices=_ELEMENTS,
        ),
        replace(TOLERANCE, example=f"{HINGES[name].tolerance:g}"),
        Switch(
            "reference",
            "nonlinear",
            f"by default, with a force or beyond {LINEAR_LIMIT:g} rad",
            "true",
        ),
    )
    steps = replace(STEPS, default=None)
    return flexure_family(
        name,
        about,
        (*geometry, *MATERIAL, *load, steps, *reference, *analyses.PARAMETERS),
        complete=partial(_complete, HINGES[name]),
        series=lambda case: Series(degrees_of(case), SMOOTH_ORDER, by_degree=True),
        set_up=_set_up,
        shortcut=_small_rotation,
        response=_response,
        may_rest=True,
        check_seconds=5.0,
    )


_optional = partial(size, required=False)
_WIDTH = size("width", "of the plate, along the axis of rotation", "10 mm")
_FILLET = _optional("fillet_radius", "by default 0.7 thicknesses", "0.21 mm")

FAMILIES = (
    _family(
        "circular-notch",
        "A bar along +x with two semicircular notches, clamped at one end face and loaded at the "
        "other.",
        size("diameter", "of the notches", "10 mm"),
        size("thickness", "of the neck", "0.3 mm"),
        _WIDTH,
        _optional("block_length", "on each side; by default half the diameter", "5 mm"),
    ),
    _family(
        "leaf-hinge",
        "A short leaf along +x with fillets, between two blocks: one clamped, one loaded.",
        size("length", "from block to block, the fillets included", "3 mm"),
        size("thickness", "of the leaf", "0.3 mm"),
        _WIDTH,
        _FILLET,
        _optional("block_length", "on each side; by default 5 thicknesses", "1.5 mm"),
        _optional("block_height", "by default 10 thicknesses", "3 mm"),
    ),
    _family(
        "cartwheel",
        "Four arms at 45°, joined at the center, between two blocks along +x: one clamped, one "
        "loaded.",
        size("length", "of one arm, from the center to the block", "5 mm"),
        size("thickness", "of an arm", "0.3 mm"),
        _WIDTH,
        _FILLET,
        _optional("block_length", "behind the hole; by default half the length", "2.5 mm"),
        _optional("block_height", "by default 2.5 lengths", "12.5 mm"),
    ),
)
