"""The quantities that every flexure has, and the size below which a quantity is round-off."""

from collections.abc import Mapping

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.cases.family import Reading
from benchmarks.common import units
from benchmarks.common.convergence import ROUND_OFF, SOLVER_TOLERANCE
from benchmarks.flexures import loading
from benchmarks.flexures.loading import Axis
from benchmarks.flexures.setups import LoadPath, Setup
from benchmarks.flexures.theories import theory_of
from fea.arrays import Floats

# Near these shares a stress's error changes sign, so that two degrees can agree by chance.
_PLANE_STRESS_FLOOR, _SOLID_STRESS_FLOOR = 1e-4, 2e-3


def common_readings(case: Case, setup: Setup, path: LoadPath) -> dict[str, Reading]:
    """Return the motion and the load of the drive, and the peak stress."""
    axes, order = axes_of(case), setup.order
    moved = motions(path, "drive", axes, turns=setup.drive_turns)
    held = reactions(path, "drive", [axis for axis in axes if case[axis.motion] is not None])
    found = {}
    for axis in axes:
        if axis in moved:
            found[axis.motion] = Reading(moved[axis], motion_kind(axis), order=order)
        if axis in held:
            found[axis.load] = Reading(held[axis], load_kind(axis), order=order)
        elif axis in moved:
            found[axis.load] = Reading(_applied(case, axis.load, path), load_kind(axis))
    if case.values.get("pressure"):
        found["pressure"] = Reading(_applied(case, "pressure", path), units.STRESS)
    # An element has one axial force, so the slight stress of a hanging leaf converges slowly.
    weight = (case["density"] or 0.0) * sum(map(abs, loading.gravity_of(case.values).values()))
    least = 100 * weight * setup.length
    found["max_stress"] = Reading(path.max_stress, units.STRESS, order=order, least_size=least)
    return found


def stress_reading(case: Case, values: Floats, kind: units.Kind = units.STRESS) -> Reading:
    """Return a stress of plane elements or solids, whose bar has a floor."""
    share = _SOLID_STRESS_FLOOR if case["element"] == "solid" else _PLANE_STRESS_FLOOR
    floor = min(share, case["tolerance"]) * np.abs(values).max(initial=0)
    return Reading(values, kind, floor / ROUND_OFF)


def center_readings(path: LoadPath, order: float | None = None) -> dict[str, Reading]:
    """Return the shift of the point ``center``. The tolerance applies to the whole shift."""
    x, y = path.displacement("center").T[:2]
    shifts = {"center_shift": np.hypot(x, y), "center_shift_x": x, "center_shift_y": y}
    whole = shifts["center_shift"].max(initial=0)
    return {
        name: Reading(values, units.LENGTH, order=order, least_size=whole)
        for name, values in shifts.items()
    }


def axes_of(case: Case) -> list[Axis]:
    """Return the axes that a case's keys name and its theory can move along."""
    axes = loading.ALL_AXES if theory_of(case).spatial else loading.AXES
    return [axis for axis in axes if axis.motion in case.values]


def motion_kind(axis: Axis) -> units.Kind:
    """Return the kind of the motion along an axis."""
    return units.ANGLE if axis.turns else units.LENGTH


def load_kind(axis: Axis) -> units.Kind:
    """Return the kind of the load along an axis."""
    return units.MOMENT if axis.turns else units.FORCE


def motions(path: LoadPath, group: str, axes: list[Axis], *, turns: bool) -> dict[Axis, Floats]:
    """Return a group's motion along each axis. Rotations are left out unless it ``turns``."""
    found = _components(path.displacement(group), axes, turning=False)
    if turns:
        rotations = path.rotation(group) if len(path) else np.zeros((0, 3))
        found |= _components(rotations, axes, turning=True)
    return found


def reactions(path: LoadPath, group: str, axes: list[Axis]) -> dict[Axis, Floats]:
    """Return what holds or drives a group along each axis."""
    found: dict[Axis, Floats] = {}
    if not all(axis.turns for axis in axes):
        found |= _components(path.reaction_force(group), axes, turning=False)
    if any(axis.turns for axis in axes):
        found |= _components(path.reaction_moment(group), axes, turning=True)
    return found


def with_noise_floors(
    case: Case, readings: Mapping[str, Reading], setup: Setup
) -> dict[str, Reading]:
    """Judge each quantity against the largest of its kind, as Newton's iteration does."""
    largest = dict.fromkeys((units.LENGTH, units.ANGLE, units.FORCE, units.MOMENT), 0.0)
    largest[units.STRESS] = 0.0
    for reading in readings.values():
        if reading.kind in largest and len(reading.values):
            largest[reading.kind] = max(
                largest[reading.kind], max(map(abs, reading.values.tolist()))
            )
    length = setup.length
    travel = max(largest[units.LENGTH], largest[units.ANGLE] * length)
    force = max(largest[units.FORCE], largest[units.MOMENT] / length)
    # For each kind: its size on this path, and its size in the flexure itself.
    sizes = {
        units.LENGTH: (travel, length),
        units.ANGLE: (travel / length, 1.0),
        units.FORCE: (force, setup.force),
        units.MOMENT: (force * length, setup.force * length),
        units.STRESS: (largest[units.STRESS], 0.0),
    }
    # The estimate that a path's tolerance bounds is at least ten times its true error.
    found, noise = dict(readings), max(SOLVER_TOLERANCE, theory_of(case).path_tolerance / 10)
    for name, reading in readings.items():
        if reading.kind in sizes:
            on_path, own = sizes[reading.kind]
            natural = max(reading.natural_size, own + on_path * noise / ROUND_OFF)
            least = max(reading.least_size, setup.asymmetry * on_path)
            found[name] = reading._replace(natural_size=natural, least_size=least)
    return found


def _applied(case: Case, key: str, path: LoadPath) -> Floats:
    return loading.history(case, key)[: len(path)] if case[key] else np.zeros(len(path))


def _components(vectors: Floats, axes: list[Axis], *, turning: bool) -> dict[Axis, Floats]:
    """Pick the axes' columns. A planar rotation or moment is one number, about z."""
    return {
        axis: vectors if vectors.ndim == 1 else vectors[:, "xyz".index(axis.component[-1])]
        for axis in axes
        if axis.turns == turning
    }
