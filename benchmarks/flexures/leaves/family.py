"""What flexures of leaves share: their keys, their supports and their own readings."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

import fea
from benchmarks.cases.case import Case
from benchmarks.cases.family import MATERIAL, TOLERANCE, Family, Reading, Series
from benchmarks.cases.parameters import Choice, Parameter, Quantity, Switch
from benchmarks.common import units
from benchmarks.common.errors import InputError
from benchmarks.flexures import analyses, loading
from benchmarks.flexures.readings import center_readings
from benchmarks.flexures.setups import Extras, Setup
from benchmarks.flexures.solving import flexure_family
from benchmarks.flexures.theories import theory_of, width_divisions
from fea.modeling.places import node_at
from meshes import Mesh
from meshes.parametric.solid_frames import Size, thickened

_MAX_SHELL_NODES = 60_000
_MAX_SLENDERNESS = 1e6
_ELEMENTS = ("beam", "spatial-beam", "shell", "solid")


def size(name: str, about: str, example: str, **options: Any) -> Quantity:
    """Return a key of [flexure] that is a positive length, by default a required one."""
    options = {"required": True, "low": 0, **options}
    return Quantity("flexure", name, about, f'"{example}"', kind=units.LENGTH, **options)


LENGTH = size("length", "of a leaf", "60 mm")
SECTION = (
    size("width", "of a leaf, along the axis of rotation", "20 mm"),
    size("thickness", "of a leaf", "0.5 mm"),
)


@dataclass(frozen=True)
class LeafLayout:
    """How a family's leaves are meshed and joined.

    Attributes
    ----------
    mesh : callable
        The mesh of a case with the given divisions, and with the groups of
        `meshes.parametric.flexures`. A spatial theory adds ``width`` and ``width_divisions``.
    join : callable, optional
        Joins the leaves to the moving body, and returns the groups that are part of it. By default
        those are the leaves' moving ends.
    notes : callable, optional
        What a result should say of the case.
    guided : bool
        Whether the body is meant not to turn. Its rotation is then so small that the tolerance
        applies to a hundredth of its travel over the leaves' length.
    """

    mesh: Callable[..., Mesh]
    join: Callable[[Case, fea.Model], list[str]] = lambda case, model: ["moving"]
    notes: Callable[[Case], list[str]] = lambda case: []
    guided: bool = False


def leaf_family(
    name: str,
    about: str,
    geometry: Sequence[Parameter],
    layout: LeafLayout,
    *,
    drive: str,
    complete: Callable[[dict[str, Any]], None] = lambda values: None,
) -> Family:
    """Return a family of leaves. ``drive`` is the key of [load] that a new case file sets."""

    def complete_all(values: dict[str, Any]) -> None:
        complete(values)
        _check_proportions(values)

    reference = (
        Choice(
            "reference",
            "element",
            ", ".join(_ELEMENTS),
            '"beam"',
            "beam",
            suggested=True,
            choices=_ELEMENTS,
        ),
        TOLERANCE,
        Switch("reference", "shear", "whether beams shear; by default only spatial ones", "true"),
    )
    return flexure_family(
        name,
        about,
        (*geometry, *MATERIAL, *loading.parameters(drive), *reference, *analyses.PARAMETERS),
        complete=complete_all,
        series=_series,
        set_up=partial(_set_up, layout),
        check_seconds=1.0,
    )


def rigidity(case: Case) -> float:
    """Return EI of one leaf."""
    return float(case["youngs_modulus"] * case["width"] * case["thickness"] ** 3 / 12)


def with_points(mesh: Mesh, points: Mapping[str, ArrayLike]) -> Mesh:
    """Return a mesh with more named points, which belong to no cell."""
    groups = {name: {"vertex": [len(mesh.points) + index]} for index, name in enumerate(points)}
    return Mesh(np.vstack([mesh.points, *points.values()]), {**mesh.groups, **groups})


def _set_up(layout: LeafLayout, case: Case, divisions: int) -> Setup:
    theory, length, width = theory_of(case), case["length"], _strip_width(case)
    mesh = _mesh(layout, case, divisions)
    drive = mesh.points[node_at(mesh, "drive")]
    if case["stiffness"]:
        center = mesh.points[mesh.nodes("center")[0]] if "center" in mesh.groups else drive
        mesh = with_points(mesh, {analyses.PROBE: analyses.place(case, "point", center)})
    model = fea.Model(mesh)
    model.add_elements("leaves", theory.element({**case.values, "width": width, "diameter": None}))
    model.fix("fixed")
    points = [name for name in ("center", analyses.PROBE) if name in mesh.groups]
    inertia = analyses.body_inertia(case, drive)
    model.add_rigid_body([*layout.join(case, model), *points], "drive", **inertia)
    extras = partial(_extras, layout, case, "center" in mesh.groups)
    # Under a load that is spread along it, a beam converges at second order only.
    order = 2 if theory.dimension == 1 and loading.gravity_of(case.values) else None
    return Setup(model, length, rigidity(case) / length**2, extras, order=order)


def _mesh(layout: LeafLayout, case: Case, divisions: int) -> Mesh:
    theory, width = theory_of(case), _strip_width(case)
    if not theory.spatial:
        return layout.mesh(case, divisions)
    if theory.dimension == 3:
        skeleton = layout.mesh(case, 1, width=case["width"])
        return thickened(skeleton, {"leaves": Size(width, case["thickness"])}, degree=divisions)
    across = width_divisions(divisions, case["length"], width) if theory.dimension == 2 else None
    return layout.mesh(case, divisions, width=case["width"], width_divisions=across)


def _strip_width(case: Case) -> float:
    """Return the width of one element. Strips side by side are one planar beam."""
    strips = case.values.get("strips", 1) if theory_of(case).spatial else 1
    return float(case["width"] / strips)


def _series(case: Case) -> Series:
    theory, width = theory_of(case), _strip_width(case)
    if case["element"] != "shell":
        return theory.series
    strips = 2 * case["width"] / width  # no family has more than two leaves
    fitting = [
        count
        for count in theory.series.divisions
        if strips * count * width_divisions(count, case["length"], width) <= _MAX_SHELL_NODES
    ]
    return theory.series._replace(divisions=fitting)


def _check_proportions(values: dict[str, Any]) -> None:
    slenderness = values["length"] / values["thickness"]
    if not 1 <= slenderness <= _MAX_SLENDERNESS * (1 + 1e-9):
        raise InputError(
            f"[flexure] length is {slenderness:.3g} times thickness, and a leaf needs 1 to "
            f"{_MAX_SLENDERNESS:,.0f} times. Check both, and their units."
        )
    if values["element"] == "shell" and values["width"] < values["thickness"]:
        raise InputError(
            "[flexure] width is less than thickness, which is no shell. Check both, or use "
            'element = "spatial-beam".'
        )


def _extras(
    layout: LeafLayout,
    case: Case,
    has_center: bool,
    path: fea.Solution,
    common: Mapping[str, Reading],
) -> Extras:
    found = {}
    if layout.guided:
        least = np.abs(common["displacement_x"].values).max(initial=0) / case["length"] / 100
        found["rotation"] = common["rotation"]._replace(least_size=least)
    if has_center:
        found |= center_readings(path)
        # With the drive at the center, one of its components can all but vanish too.
        for name in ("displacement_x", "displacement_y"):
            found[name] = common[name]._replace(least_size=found["center_shift"].least_size)
    if theory_of(case).dimension > 1:
        found["max_stress"] = common["max_stress"]._replace(singular=_corner_note(case, path))
    notes = layout.notes(case)
    if not theory_of(case).spatial and case.values.get("strips", 1) > 1:
        notes.append("A planar beam takes a leaf's strips as one, and is drawn so.")
    if not theory_of(case).is_continuum and case["length"] < 10 * case["thickness"]:
        notes.append("The leaf is shorter than ten thicknesses, where beams and shells are rough.")
    return Extras(found, notes)


def _corner_note(case: Case, path: fea.Solution) -> str:
    if not path.max_stress.any():
        return ""
    place = ", ".join(f"{1e3 * x + 0:.4g}" for x in path.max_stress_point[-1])
    return (
        f"max_stress has no error bar: where a clamp meets a free edge, a {case['element']}'s "
        "stress grows without bound as the mesh is refined. On the finest mesh the peak is at "
        f"({place}) mm."
    )
