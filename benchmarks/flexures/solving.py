"""The one path of every flexure: a family's setup is loaded, solved and read."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import fea
from benchmarks.cases.case import Case
from benchmarks.cases.family import Analysis, Family, Series, complete_material
from benchmarks.cases.parameters import Parameter, Switch
from benchmarks.common.batches import Batched
from benchmarks.common.errors import InputError
from benchmarks.common.progress import announce
from benchmarks.common.shapes import Shapes
from benchmarks.flexures import analyses, instability, loading
from benchmarks.flexures.readings import common_readings, with_noise_floors
from benchmarks.flexures.setups import Extras, LoadPath, Setup, Shortcut, as_input_error
from benchmarks.flexures.slips import absurd_proportions, absurd_strain
from benchmarks.flexures.theories import theory_of

SetUp = Callable[[Case, int], Setup]
TryShortcut = Callable[[Case, int], Shortcut | None]
Outcome = fea.Solution | fea.ConvergenceError

# From this tolerance on, steps may be interpolated and a critical load is found only roughly.
ROUGH, _ROUGH_PATH = 0.1, 1e-3
PAST_INSTABILITY = Switch(
    "reference", "past_instability", "go on where it buckles or snaps", "true", False
)


def flexure_family(
    name: str,
    about: str,
    parameters: Sequence[Parameter],
    *,
    complete: Callable[[dict[str, Any]], None],
    series: Callable[[Case], Series],
    set_up: SetUp,
    shortcut: TryShortcut = lambda case, divisions: None,
    response: Callable[[Case], str] = loading.response,
    may_rest: bool = False,
    check_seconds: float | None = None,
) -> Family:
    """Return a family that is solved and read like every other.

    Parameters
    ----------
    name, about : str
    parameters : sequence of Parameter
        Its keys, with those of the material, the load and the analyses.
    complete : callable
        Checks the family's own keys, and fills in those that follow from them.
    series : callable
        The meshes to try for a case.
    set_up : callable
        Builds a case on one of those meshes.
    shortcut : callable
        Returns a path that needs no nonlinear solve of that setup, if the case has one.
    response : callable
        Names the quantity by which models are ranked.
    may_rest : bool
        Whether a case with no load and no analysis still has something to say.
    check_seconds : float, optional
        What the theory check may cost, if it is known beforehand.
    """

    def complete_all(values: dict[str, Any]) -> None:
        complete_material(values)
        complete(values)
        loading.check(values, may_rest=may_rest or analyses.requested(values))
        analyses.check(values)
        if loading.gravity_of(values) and not analyses.has_mass(values):
            raise InputError(
                '[load] gravity needs a mass. Give [material] density, as in "7850 kg/m^3", or '
                "a body's mass."
            )
        values["tolerance"] = values["tolerance"] or theory_of(values).tolerance

    return Family(
        name=name,
        about=about,
        parameters=(*parameters, PAST_INSTABILITY),
        complete=complete_all,
        series=series,
        analyze=Batched(
            partial(_analyze, set_up, shortcut), lambda case: case["element"] == "beam"
        ),
        response=response,
        model=lambda case, divisions: _loaded(set_up, case, divisions).model,
        check_seconds=check_seconds,
    )


def _loaded(set_up: SetUp, case: Case, divisions: int) -> Setup:
    setup = set_up(case, divisions)
    loading.apply(case, setup.model, setup.loads)
    return setup


def _analyze(
    set_up: SetUp, shortcut: TryShortcut, cases: Sequence[Case], divisions: int
) -> list[Analysis]:
    """Solve planar beams all at once, and the other cases one by one."""
    found: dict[int, Analysis] = {}
    beams: dict[int, Setup] = {}
    with as_input_error():
        for index, case in enumerate(cases):
            if short := shortcut(case, divisions):
                readings, notes = _readings(case, short.setup, short.path)
                found[index] = Analysis(readings, len(short.path), short.shapes, notes=notes)
                continue
            setup = _loaded(set_up, case, divisions)
            if case["element"] == "beam" and not case["past_instability"]:
                beams[index] = setup
            else:
                found[index] = _read(case, setup, _solve_alone(case, setup))
        models, steps = [one.model for one in beams.values()], [cases[i]["steps"] for i in beams]
        for index, outcome in zip(beams, fea.solve_many(models, steps), strict=True):
            found[index] = _read(cases[index], beams[index], outcome)
    return [found[index] for index in range(len(cases))]


def _solve_alone(case: Case, setup: Setup) -> Outcome:
    if slip := absurd_proportions(case, setup):
        announce(slip)  # at once, since such a solve can take long to fail
    goes_on = case["past_instability"]
    tolerance = _ROUGH_PATH if case["tolerance"] >= ROUGH else theory_of(case).path_tolerance
    try:
        return fea.solve(setup.model, case["steps"], past_instability=goes_on, tolerance=tolerance)
    except fea.ConvergenceError as error:
        return error


def _readings(case: Case, setup: Setup, path: LoadPath, *more: Extras) -> Extras:
    readings, notes = common_readings(case, setup, path), list[str]()
    for extras in (setup.extras(path, readings), *more):
        readings, notes = {**readings, **extras.readings}, [*notes, *extras.notes]
    return Extras(with_noise_floors(case, readings, setup), notes)


def _read(case: Case, setup: Setup, outcome: Outcome) -> Analysis:
    stopped = outcome if isinstance(outcome, fea.ConvergenceError) else None
    solution = outcome.solution if isinstance(outcome, fea.ConvergenceError) else outcome
    readings, notes = _readings(case, setup, solution, instability.findings(case, setup, solution))
    order = setup.order or theory_of(case).analysis_order
    found = analyses.analyze(case, setup.model, solution, order, setup.loads)
    slip = absurd_proportions(case, setup)
    warnings = [f"Warning: {slip[0].lower()}{slip[1:]}"] if slip and not stopped else []
    if stopped:
        slip = slip or absurd_strain(case, setup)
    elif theory_of(case).dimension == 1 or "tolerance" in case.given:
        slip = ""  # Beams are cheap to refine, and a user who sets a tolerance means it.
    return Analysis(
        readings={**readings, **found.readings},
        steps=found.steps,
        shapes=lambda: Shapes.of(solution, modes=found.modes()),
        failure=found.failure or (slip or str(stopped) if stopped else None),
        notes=[*warnings, *notes, *analyses.notes(case), *found.notes],
        matrices=found.matrices,
        unstable_at=stopped.load_factor if isinstance(stopped, fea.InstabilityError) else None,
        slip=slip,
        mode_shapes=found.mode_shapes,
    )
