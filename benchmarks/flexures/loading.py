"""The [load] and [[extra_load]] tables: their keys, their checks, and how they load a model."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

import fea
from benchmarks.cases.case import Case
from benchmarks.cases.family import STEPS
from benchmarks.cases.parameters import Parameter, Quantity
from benchmarks.common import units
from benchmarks.common.errors import InputError
from benchmarks.flexures.theories import SPATIAL
from fea.arrays import Floats

Entry = Mapping[str, Any]  # the keys of one table
Loads = Sequence[tuple[str, Entry]]  # each load's group in the mesh, and its keys


class Axis(NamedTuple):
    """A component of a place's motion, with the keys of that motion and of its load."""

    component: str
    motion: str
    load: str

    @property
    def turns(self) -> bool:
        """Whether it is a rotation."""
        return self.component.startswith("r")


ALL_AXES = (
    Axis("x", "displacement_x", "force_x"),
    Axis("y", "displacement_y", "force_y"),
    Axis("z", "displacement_z", "force_z"),
    Axis("rx", "rotation_x", "moment_x"),
    Axis("ry", "rotation_y", "moment_y"),
    Axis("rz", "rotation", "moment"),
)
AXES = (ALL_AXES[0], ALL_AXES[1], ALL_AXES[5])  # those in the x-y plane
ACCELERATION = units.Kind("acceleration", "m/s^2", "m/s^2", 1.0)
GRAVITY = tuple(
    Quantity(
        "load",
        f"gravity_{axis}",
        "acts in full first, and stays",
        '"-9.81 m/s^2"',
        0.0,
        kind=ACCELERATION,
    )
    for axis in "xyz"
)

_KEYS = (
    Quantity("load", "rotation", "prescribed; or give moment", '"15 deg"', kind=units.ANGLE),
    Quantity("load", "displacement_x", "prescribed; or give force_x", '"5 mm"', kind=units.LENGTH),
    Quantity("load", "displacement_y", "prescribed; or give force_y", '"5 mm"', kind=units.LENGTH),
    Quantity("load", "moment", "a couple", '"0.1 N*m"', 0.0, kind=units.MOMENT),
    Quantity(
        "load", "force_x", "a preload if a motion is prescribed", '"1 N"', 0.0, kind=units.FORCE
    ),
    Quantity(
        "load", "force_y", "a preload if a motion is prescribed", '"4 N"', 0.0, kind=units.FORCE
    ),
)
_MOVING = ("pressure", *(key for axis in ALL_AXES for key in (axis.motion, axis.load)))
_NEEDS_SPACE = 'needs element = "{}" in [reference].'.format('" or "'.join(SPATIAL))


def parameters(suggested: str) -> tuple[Parameter, ...]:
    """Return the keys of a load in the x-y plane, led by the one that a new case file sets."""
    lead = [replace(key, suggested=True) for key in _KEYS if key.name == suggested]
    return (*lead, *(key for key in _KEYS if key.name != suggested), *GRAVITY, STEPS)


def loads_of(values: Entry) -> list[Entry]:
    """Return [load], and then each [[extra_load]]."""
    return [values, *values.get("extra_load", ())]


def gravity_of(values: Entry) -> dict[str, float]:
    """Return the components of gravity that are not zero."""
    return {key.name[-1]: values[key.name] for key in GRAVITY if values[key.name]}


def moves(values: Entry) -> bool:
    """Return whether a case has any load or motion that is not zero."""
    loaded = any(load.get(key) for load in loads_of(values) for key in _MOVING)
    return loaded or bool(gravity_of(values))


def prescribes(load: Entry) -> bool:
    """Return whether a load prescribes any motion, if only one of zero."""
    return any(load.get(axis.motion) is not None for axis in ALL_AXES)


def has_drive(values: Entry) -> bool:
    """Return whether a prescribed motion rises with the steps, which makes the forces a preload."""
    return any(prescribes(load) and not load.get("preload") for load in loads_of(values))


def is_driven(case: Case) -> bool:
    """Return `has_drive` of a whole case."""
    return has_drive(case.values)


def is_preload(case: Case, load: Entry) -> bool:
    """Return whether a load's forces act in full before the first step."""
    return is_driven(case) if load.get("preload") is None else bool(load["preload"])


def check(values: Entry, *, may_rest: bool = False) -> None:
    """Raise if the loads contradict each other or the theory, or there are none."""
    spatial = values["element"] in SPATIAL
    for number, load in enumerate(loads_of(values)):
        heading = f"[[extra_load]] number {number}" if number else "[load]"
        for axis in ALL_AXES:
            given = [axis.motion] * (load.get(axis.motion) is not None)
            given += [axis.load] * bool(load.get(axis.load))
            if len(given) > 1:
                raise InputError(f"{heading} has both {' and '.join(given)}. Keep one of them.")
            if given and not spatial and axis not in AXES:
                raise InputError(f"{heading} {given[0]} {_NEEDS_SPACE}")
    if values["gravity_z"] and not spatial:
        raise InputError(f"[load] gravity_z {_NEEDS_SPACE}")
    if not (may_rest or moves(values)):
        names = ", ".join(key for key in _MOVING if key in values)
        raise InputError(f"[load] has nothing that moves the flexure. Give one of: {names}.")


def active(case: Case) -> set[str]:
    """Return the keys of [load] whose motion is prescribed, or whose load is not zero."""
    motions = {axis.motion for axis in ALL_AXES if case.values.get(axis.motion) is not None}
    weights = {key.name for key in GRAVITY if case[key.name]}
    return motions | weights | {axis.load for axis in ALL_AXES if case.values.get(axis.load)}


def history(case: Case, name: str) -> Floats:
    """Return a prescribed motion or an applied load of [load] at each step."""
    is_motion = any(name == axis.motion for axis in ALL_AXES)
    rises = is_motion or not is_driven(case)
    return case[name] * (case.load_factors if rises else np.ones(case["steps"]))


def response(case: Case, otherwise: str = "rotation") -> str:
    """Name what answers the load: the force of a prescribed motion, or else a load's motion."""
    driven = [axis.load for axis in ALL_AXES if case.values.get(axis.motion)]
    loaded = [axis.motion for axis in ALL_AXES if case.values.get(axis.load)]
    sagging = [f"displacement_{axis}" for axis in gravity_of(case.values) if axis != "z"]
    return (driven or loaded or sagging or [otherwise])[-1]


def apply(case: Case, model: fea.Model, extra: Loads = ()) -> None:
    """Put [load] on the group ``drive``, the other loads on theirs, and gravity on everything."""
    for group, load in [("drive", case.values), *extra]:
        preload = is_preload(case, load)
        motions = {a.component: load[a.motion] for a in ALL_AXES if load.get(a.motion) is not None}
        forces = {axis.component: load[axis.load] for axis in ALL_AXES if load.get(axis.load)}
        if motions:
            model.prescribe(group, preload=bool(load.get("preload")), **motions)
        if forces:
            model.load(group, preload=preload, **forces)
        if load.get("pressure"):
            model.pressure(group, load["pressure"], preload=preload)
    if gravity := gravity_of(case.values):
        model.gravity(preload=True, **gravity)
