"""The [analysis] and [body] tables: stiffness, buckling and vibration at each load step."""

from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

import fea
from benchmarks.cases.case import Case
from benchmarks.cases.family import Matrix, Reading
from benchmarks.cases.parameters import Choice, Count, Quantity, Switch
from benchmarks.common import units
from benchmarks.common.errors import InputError
from benchmarks.common.modes import ModeSet
from benchmarks.flexures.loading import Entry, Loads, has_drive, moves
from benchmarks.flexures.mode_following import SPARES, ModeFollower
from benchmarks.flexures.mode_loads import buckling_load
from benchmarks.flexures.theories import theory_of
from fea.arrays import Floats

Buckled = tuple[fea.Buckling, Floats, list[int]]  # with the multipliers, and their order
Matrices = tuple[tuple[str, ...], Floats, Floats]  # the components, the stiffness, the compliance

MAX_MODES = 30
PROBE = "probe"  # the mesh's group for the point of the stiffness
BODY_MASSES = ("mass", "inertia_x", "inertia_y", "inertia_z")
_LINEAR_BUCKLING = (
    "A buckling multiplier is a linear estimate, in the shape of its step, and its error bar does "
    "not cover that. It holds while the leaves stay straight. Once they bend, the true load can be "
    "a sixth lower, or there may be none. To be sure of a force, put it in [load]: the solve "
    "stops where stability is lost."
)


def _by_axis(table: str, name: str, about: str, example: str, **options: Any) -> list[Quantity]:
    return [Quantity(table, f"{name}_{axis}", about, example, **options) for axis in "xyz"]


PARAMETERS = (
    Switch("analysis", "stiffness", "the stiffness and compliance matrices", "true", False),
    Count("analysis", "buckling", "this many buckling multipliers", "2", 0, low=0, high=MAX_MODES),
    Count("analysis", "modes", "this many natural frequencies", "3", 0, low=0, high=MAX_MODES),
    Choice(
        "analysis",
        "drive",
        "or free: whether a prescribed motion can yield",
        '"held"',
        choices=("held", "free"),
    ),
    *_by_axis("analysis", "point", "of the stiffness, at rest", '"0 mm"', kind=units.LENGTH),
    *_by_axis(
        "analysis", "buckling_force", "to multiply, in place of [load]", '"-1 N"', kind=units.FORCE
    ),
    Quantity(
        "body", "mass", "of the moving body", '"100 g"', 0.0, kind=units.MASS, low=0, closed=True
    ),
    *_by_axis(
        "body",
        "center_of_mass",
        "at rest; by default where the load acts",
        '"0 mm"',
        kind=units.LENGTH,
    ),
    *_by_axis(
        "body",
        "inertia",
        "about the center of mass",
        '"20 kg*mm^2"',
        default=0.0,
        kind=units.INERTIA,
        low=0,
        closed=True,
    ),
)


class Findings(NamedTuple):
    """What the analyses gave at the steps before the first that failed."""

    readings: dict[str, Reading]
    matrices: dict[str, Matrix]
    modes: Callable[[], dict[str, fea.Solid]]
    steps: int
    failure: str | None
    notes: list[str]
    mode_shapes: dict[str, ModeSet]


def requested(values: dict[str, Any]) -> bool:
    """Return whether a case asks for any analysis."""
    return bool(values["stiffness"] or values["buckling"] or values["modes"])


def has_mass(values: Entry) -> bool:
    """Return whether a case gives any density, or any body a mass or an inertia."""
    entries = [values, *values.get("section", ()), *values.get("body", ())]
    return any(entry.get(key) for entry in entries for key in ("density", *BODY_MASSES))


def check(values: dict[str, Any]) -> None:
    """Raise if an analysis lacks what it needs, and settle ``drive``."""
    prescribed = has_drive(values)
    if values["drive"] == "held" and not prescribed:
        raise InputError(
            '[analysis] drive = "held" needs a prescribed motion in [load]. Prescribe one, as in '
            'rotation = "0 deg", or leave drive out.'
        )
    values["drive"] = values["drive"] or ("held" if prescribed else "free")
    materials = [values, *values.get("section", ())]
    if values["modes"] and all(material.get("density") is None for material in materials):
        raise InputError(
            "[analysis] modes needs the leaves' mass. Give [material] density, as in "
            '"7850 kg/m^3", or 0 to count the [body] alone.'
        )
    if values["modes"] and not has_mass(values):
        raise InputError("[analysis] modes needs mass. Give [material] density or [body] mass.")
    if values["buckling"] and buckling_load(values) is None:
        raise InputError(
            "[analysis] buckling needs a load to multiply. Give a force in [load], or one in "
            '[analysis], as in buckling_force_y = "-1 N".'
        )
    if values["buckling_force_z"] and not theory_of(values).spatial:
        raise InputError(
            'buckling_force_z needs element = "spatial-beam", "shell" or "solid" in [reference].'
        )


def place(case: Case, name: str, default: Floats) -> Floats:
    """Return the point that the keys NAME_x, NAME_y and NAME_z give, where they are set."""
    given = [case[f"{name}_{axis}"] for axis in "xyz"]
    return np.array([old if new is None else new for old, new in zip(default, given, strict=True)])


def body_inertia(case: Case, drive: Floats) -> dict[str, Any]:
    """Return the moving body's mass and inertia, as `fea.Model.add_rigid_body` takes them."""
    inertia = [case[f"inertia_{axis}"] for axis in "xyz"]
    if not (case["mass"] or any(inertia)):
        return {}
    return {
        "mass": case["mass"],
        "center_of_mass": place(case, "center_of_mass", drive),
        "inertia": inertia if any(inertia) else None,
    }


def notes(case: Case) -> list[str]:
    """Say what the analyses' numbers mean."""
    if not requested(case.values):
        return []
    said = [f"Stiffness, buckling and modes are with the drive {case['drive']}."]
    if case["buckling"] and (load := buckling_load(case.values)):
        said.append(f"A buckling multiplier multiplies {', '.join(load.names)}, and no other load.")
        said.append(_LINEAR_BUCKLING)
    if case["modes"]:
        said += _point_mass_notes(case)
    if not theory_of(case).spatial:
        said.append(f"The {case['element']} element sees no motion out of its plane.")
    return said


def _point_mass_notes(case: Case) -> list[str]:
    """Name the bodies that have a mass, and no inertia about an axis that they could turn about."""
    keys = [f"inertia_{axis}" for axis in ("xyz" if theory_of(case).spatial else "z")]
    bodies = [("The body", case.values)]
    bodies += [(f"The body {body['name']!r}", body) for body in case.values.get("body", ())]
    return [
        f"{name} has a mass but no {' or '.join(missing)}, so it was taken as a point mass. A mode "
        "in which it turns can be many times too high. Give its inertia."
        for name, body in bodies
        if body.get("mass") and (missing := [key for key in keys if not body.get(key)])
    ]


def analyze(
    case: Case, model: fea.Model, solution: fea.Solution, order: float, more_loads: Loads = ()
) -> Findings:
    """Run what a case asks for, at each step. ``more_loads`` are those beside [load]."""
    if not requested(case.values):
        return Findings({}, {}, dict, len(solution), None, [], {})
    run, steps, failure = _Analyses(case, model, solution, more_loads), len(solution), None
    for step in range(len(solution)):
        try:
            run.add_step(step)
        except fea.ModelError as error:
            steps, failure = step, f"The analysis of step {step + 1} failed. {error}"
            break

    readings, matrices = _stiffness_readings(run.stiffnesses[:steps], order)
    followers = [one for one in (run.buckling, run.vibration) if one.count]
    said = [note for one in followers for note in one.notes]
    for one in followers:
        readings |= one.readings(steps, order)
    if run.first_unstable is not None:
        step = run.first_unstable + 1
        said.append(f"With the drive {case['drive']}, it has buckled already at step {step}.")
    return Findings(
        readings,
        matrices,
        lambda: {name: solid for one in followers for name, solid in one.solids().items()},
        steps,
        failure,
        said,
        {one.name: one.mode_set(steps) for one in followers if steps},
    )


class _Analyses:
    """The analyses of one solution, step after step."""

    def __init__(
        self, case: Case, model: fea.Model, solution: fea.Solution, more_loads: Loads
    ) -> None:
        self._case, self._solution, points = case, solution, model.mesh.points
        self._drive = case["drive"] if has_drive(case.values) else None
        self._load = buckling_load(case.values) if case["buckling"] else None
        self._groups, self._mesh = ["drive", *(group for group, _ in more_loads)], model.mesh
        self.stiffnesses: list[Matrices] = []
        self.buckling = ModeFollower(
            "buckling_multiplier", units.NUMBER, case["buckling"], points, signed=True
        )
        self.vibration = ModeFollower(
            "frequency", units.FREQUENCY, case["modes"], points, signed=False
        )
        self.first_unstable: int | None = None
        self._last: tuple[Matrices | None, Buckled | None, fea.Vibration | None] | None = None

    def add_step(self, step: int) -> None:
        """Analyze the next step. With no load, every step is the first."""
        if self._last is None or moves(self._case.values):
            self._last = self._stiffness(step), self._buckling(step), self._modes(step)
        matrices, buckling, modes = self._last
        if matrices:
            self.stiffnesses.append(matrices)
        if buckling:
            self.buckling.add(*buckling)
            if buckling[0].unstable_modes and self.first_unstable is None:
                self.first_unstable = step
        if modes is not None:
            self.vibration.add(modes, modes.frequencies, list(range(len(modes))))

    def _stiffness(self, step: int) -> Matrices | None:
        if not self._case["stiffness"]:
            return None
        found = fea.stiffness(self._solution, PROBE, step=step, drive=self._drive)
        return found.components, found.matrix, found.compliance

    def _buckling(self, step: int) -> Buckled | None:
        if not self._load:
            return None
        trial = self._load.on(self._mesh, self._groups)
        # The solver says how much load can be added. The multiplier counts what is there too.
        present = self._load.present(self._case.load_factors[step])
        find = partial(fea.buckling, self._solution, load=trial, step=step, drive=self._drive)
        buckled, order = _buckled(find, self.buckling.count + SPARES, present)
        return buckled, present + buckled.multipliers, order

    def _modes(self, step: int) -> fea.Vibration | None:
        if not (count := self.vibration.count):
            return None
        find = partial(fea.vibration, self._solution, step=step, drive=self._drive)
        try:
            return find(count + SPARES)
        except fea.ModelError:  # It may be only a spare mode that flutters.
            return find(count)


def _stiffness_readings(
    steps: list[Matrices], order: float
) -> tuple[dict[str, Reading], dict[str, Matrix]]:
    """Return the stiffness along each component that can move, and both whole matrices."""
    if not steps:
        return {}, {}
    names, readings = steps[0][0], {}
    stiffness, compliance = (np.array([step[index] for step in steps]) for index in (1, 2))
    for index, name in enumerate(names):
        if not np.isinf(stiffness[0, index, index]):
            kind = units.ROTATIONAL_STIFFNESS if name.startswith("r") else units.STIFFNESS
            values = 1 / compliance[:, index, index]
            readings[f"stiffness_{name}"] = Reading(values, kind, order=order)
    both = {"stiffness": stiffness, "compliance": compliance}
    return readings, {key: Matrix(names, values, order) for key, values in both.items()}


def _buckled(
    find: Callable[[int], fea.Buckling], count: int, present: float
) -> tuple[fea.Buckling, list[int]]:
    """Return the modes and their order: those that the present load has passed come first."""
    found = find(count)
    if not (found.unstable_modes and present):
        return found, list(range(len(found)))
    found = find(count + 3 * found.unstable_modes + 6)
    passed = [i for i in np.argsort(found.multipliers) if -present < found.multipliers[i] < 0]
    if not passed:
        raise fea.ModelError(
            "It has buckled already with this drive, and no multiplier says where. Lower the load."
        )
    return found, list(dict.fromkeys([*passed, *range(len(found))]))[:count]
