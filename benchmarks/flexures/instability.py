"""Readings and notes for a solve past instability: its critical points and its rest positions.

Each is one number for the whole path. Its reading repeats that number at every step, so that it
gets an error bar as any other quantity does.
"""

import numpy as np

import fea
from benchmarks.cases.case import Case
from benchmarks.cases.family import Reading
from benchmarks.common import units
from benchmarks.common.convergence import ROUND_OFF
from benchmarks.flexures import loading
from benchmarks.flexures.loading import Axis
from benchmarks.flexures.readings import (
    axes_of,
    load_kind,
    motion_kind,
    motions,
    reactions,
    with_noise_floors,
)
from benchmarks.flexures.setups import Extras, Setup
from benchmarks.flexures.theories import theory_of
from fea.analyses.rest_positions import rest_positions

MAX_REPORTED = 6  # critical points; the notes count the others
# How closely the solver locates a critical point on beams, and on surfaces and solids. No error
# bar is smaller. At a limit point the response changes so fast that it is known less closely.
_LOCATED_ON_BEAMS, _LOCATED_ELSEWHERE, _AT_A_LIMIT = 1e-5, 5e-4, 10


def findings(case: Case, setup: Setup, solution: fea.Solution) -> Extras:
    """Return the critical points and the rest positions of a case with ``past_instability``."""
    if not (case["past_instability"] and len(solution) and loading.moves(case.values)):
        return Extras({})
    numbers: dict[str, tuple[float, units.Kind, float]] = {}  # value, kind, relative precision
    notes = []
    for number, point in enumerate(solution.critical_points[:MAX_REPORTED], 1):
        own = {f"critical_{name}_{number}": one for name, one in _at(case, setup, point).items()}
        numbers |= own
        notes.append(f"{_description(point)} See {', '.join(own)}.")
    if (others := len(solution.critical_points) - MAX_REPORTED) > 0:
        notes.append(f"{others} more critical points follow.")
    if not solution.critical_points:
        notes.append("It stays stable along the whole path.")

    try:
        rests = rest_positions(solution)
    except fea.ConvergenceError as error:
        notes.append(str(error))
    else:
        if len(rests) > 1 or solution.critical_points:
            axes = _loaded_axes(case) or [axis for axis in axes_of(case) if not axis.turns]
            places = motions(rests, "drive", axes, turns=setup.drive_turns)
            own = {
                f"rest_{axis.motion}_{index + 1}": (values[index], motion_kind(axis), 0.0)
                for index in range(len(rests))
                for axis, values in places.items()
            }
            numbers |= own
            notes.append(_rest_note(len(rests), list(own)))

    readings = {
        name: Reading(
            np.full(len(solution), value),
            kind,
            natural_size=abs(value) * precision / ROUND_OFF,
            order=setup.order,
        )
        for name, (value, kind, precision) in numbers.items()
    }
    return Extras(with_noise_floors(case, readings, setup), notes)


def _loaded_axes(case: Case) -> list[Axis]:
    return [axis for axis in axes_of(case) if case[axis.motion] or case[axis.load]]


def _at(
    case: Case, setup: Setup, point: fea.CriticalPoint
) -> dict[str, tuple[float, units.Kind, float]]:
    """Return the share of the load at a critical point, and the loads and motions of [load]."""
    located = _LOCATED_ON_BEAMS if theory_of(case).dimension == 1 else _LOCATED_ELSEWHERE
    response = located * (_AT_A_LIMIT if point.kind == "limit" else 1)
    if point.preload_fraction < 1:
        found = {"preload_fraction": (point.preload_fraction, units.NUMBER, located)}
    else:
        found = {"load_factor": (point.load_factor, units.NUMBER, located)}
    share = point.preload_fraction if loading.is_preload(case, case.values) else point.load_factor
    axes = _loaded_axes(case)
    moved = motions(point.solution, "drive", axes, turns=setup.drive_turns)
    held = reactions(point.solution, "drive", [axis for axis in axes if case[axis.motion]])
    for axis in axes:
        if axis in held:
            found[axis.load] = held[axis][0], load_kind(axis), response
        else:
            found[axis.load] = share * case[axis.load], load_kind(axis), located
        if axis in moved:
            found[axis.motion] = (
                moved[axis][0],
                motion_kind(axis),
                located if axis in held else response,
            )
    if case.values.get("pressure"):
        found["pressure"] = share * case["pressure"], units.STRESS, located
    return found


def _description(point: fea.CriticalPoint) -> str:
    where = f"At {100 * point.load_factor:.3g}% of the load, before step {point.step + 1},"
    if point.preload_fraction < 1:
        where = f"At {100 * point.preload_fraction:.3g}% of the preload"
    if point.kind == "limit":
        return f"{where} it reaches a limit point, and snaps to another stable state."
    if point.jumps:
        return (
            f"{where} it buckles (a bifurcation), and snaps to another stable state. A real part's "
            "imperfections make that happen sooner."
        )
    return (
        f"{where} it passes a bifurcation, and goes on along the stable branch. Where it buckles, "
        "a real part may take the mirror image of that branch."
    )


def _rest_note(count: int, names: list[str]) -> str:
    if count == 0:
        return "No stable rest position lies along this path."
    found = "1 stable rest position lies" if count == 1 else f"{count} stable rest positions lie"
    return f"{found} along this path" + f": {', '.join(names)}" * bool(names) + "."
