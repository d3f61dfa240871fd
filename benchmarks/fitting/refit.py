"""Deriving a coefficient again from the reference, or fitting a formula to a quantity."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.cases.files import CaseSource, load_case
from benchmarks.cases.parameters import Quantity, read_value
from benchmarks.common import registry, units
from benchmarks.common.errors import InputError, unknown
from benchmarks.fitting import on_cases
from benchmarks.fitting.coefficient import Coefficient, Request, read_settings
from benchmarks.fitting.formulas import check_degree, with_formulas
from benchmarks.fitting.free import base_case
from benchmarks.fitting.grid import Grid, Range, Values, by_name, grid_at, grid_over
from benchmarks.fitting.objectives import OBJECTIVES
from benchmarks.fitting.published import fit_points
from benchmarks.fitting.records import Refit, RefitPoint
from benchmarks.fitting.references import variable_key
from benchmarks.models.model import Model
from benchmarks.models.user_models import ModelSources, as_models

__all__ = ["Refit", "RefitPoint", "refit"]

_MAX_ROTATION = Quantity(
    "", "max_rotation", "", '"30 deg"', kind=units.ANGLE, low=1e-3, high=math.pi
)
_EITHER = "Give either single values (at) or a range (over and points)."


def refit(
    coefficient: str,
    *,
    over: Range | Mapping[str, Range] | None = None,
    at: Values | Mapping[str, Values] | None = None,
    objective: str | None = None,
    max_rotation: float | str | None = None,
    points: int | None = None,
    degree: int | None = None,
    joint: bool = False,
    settings: Mapping[str, Any] | None = None,
    models: ModelSources = (),
    case: CaseSource | None = None,
    variable: str | None = None,
    quantities: Sequence[str] = (),
) -> Refit:
    """Derive a model's coefficient again from finite elements, or fit a formula to a quantity.

    Parameters
    ----------
    coefficient : str
        ``MODEL.COEFFICIENT``, from ``flexverify list coefficients``. ``MODEL`` alone fits all its
        free coefficients jointly. The name of a quantity of ``case``, such as ``max_stress``, fits
        that quantity itself at the last step, with no model.
    over : pair of float, or mapping, optional
        A range of the variable, which gets a formula. By default the published range. On a case,
        the ranges of up to four keys by name: ``{"length": ("40 mm", "80 mm")}``.
    at : float, sequence of float, or mapping, optional
        Single values, in place of a range. Beside ``over``, one value to hold each other key at.
    objective : str, optional
        ``least-squares``, ``absolute``, ``relative``, ``minimax`` or ``relative-minimax``. A few
        coefficients have their paper's own, which is then the default.
    max_rotation : float or str, optional
        The end of the stroke, in radians or with a unit. By default the paper's.
    points : int, optional
        Equally spaced values in each range.
    degree : int, optional
        Of a polynomial. By default cross-validation chooses the formula.
    joint : bool
        Whether a coefficient that rests on γ uses the re-fitted γ, not the published one.
        For a free coefficient: whether the model's others are fitted with it, but for those set.
    settings : mapping, optional
        What else the coefficient depends on; ``flexverify list coefficients`` names them. For a
        free coefficient: values for the model's others.
    models : str, Path, callable or Model, or a sequence of them
        Your own, as for `compare`. The rest is for free coefficients: those of such models, and of
        the rigid-link models, Awtar's and Su's.
    case : Case, str or Path, optional
        The case to fit on. By default the model's ``base_case``.
    variable : str, optional
        The key of that case which ``over`` or ``at`` gives, in SI or as text with a unit. With
        neither, the case is fitted as it stands.
    quantities : sequence of str
        What to fit. By default all that depend on the coefficient.

    Returns
    -------
    Refit

    Raises
    ------
    InputError, AnalysisError

    Examples
    --------
    >>> round(refit("jensen-howell-pin.k_theta", at=1).points[0].refit, 3)
    4.441
    """
    owner = _owner(coefficient, models, has_case=case is not None)
    ranges, values, settings = by_name(over, variable), by_name(at, variable), settings or {}
    quantities = [quantities] if isinstance(quantities, str) else quantities
    stroke = None if max_rotation is None else float(read_value(_MAX_ROTATION, max_rotation))
    if values and (set(values) & set(ranges) or (points is not None and not ranges)):
        raise InputError(_EITHER)
    if isinstance(owner, Coefficient):
        if case is not None or quantities:
            raise InputError(f"{owner.name} has its paper's case and quantity. Leave them out.")
        grid = _grid_of_paper(owner, ranges, values, points, variable)
        check_degree(grid, degree)
        return _refit_paper(owner, grid, objective, stroke, degree, joint, settings)

    base = load_case(case or "") if owner is None else base_case(owner, case)
    base, grid = _grid_of_case(base, ranges, values, points, variable)
    check_degree(grid, degree)
    if stroke is not None:
        if not base.values.get("rotation") or "rotation" in grid.names:
            raise InputError(
                "max_rotation needs a case that prescribes rotation, and another variable. Leave "
                "it out: the case's load is the stroke."
            )
        base = base.replace(rotation=math.copysign(stroke, base["rotation"]))
    if owner is None:
        others = set(quantities) - {coefficient}
        unused = {"objective": objective, "joint": joint, "settings": settings, "quantity": others}
        if given := [name for name, value in unused.items() if value]:
            raise InputError(
                f"{coefficient} is fitted itself, with no model. Leave {given[0]} out."
            )
        return on_cases.refit_quantity(coefficient, base, grid, degree)
    if objective is not None and objective not in OBJECTIVES:
        raise unknown("objective", objective, OBJECTIVES)
    name = "" if coefficient == owner.name else coefficient.rpartition(".")[2]
    options = on_cases.Options(objective or "least-squares", degree, joint, settings, quantities)
    return on_cases.refit_free(owner, name, base, grid, options)


def _owner(name: str, models: ModelSources, *, has_case: bool) -> Coefficient | Model | None:
    """Return a paper's coefficient, or the model that has a free one; None for a quantity."""
    own = as_models(models)
    free = [model for model in own or registry.models().values() if model.coefficients]
    if own and not free:
        raise InputError(
            f"{own[0].name} has no free coefficients. Give each a number as its default, as in "
            "def model(case, gamma=0.85)."
        )
    owners: dict[str, Coefficient | Model] = {
        f"{model.name}.{coefficient}": model for model in free for coefficient in model.coefficients
    }
    owners |= {} if own else registry.coefficients()
    if found := owners.get(name) or next((model for model in free if model.name == name), None):
        return found
    if own or "." in name or "-" in name.partition("_")[0]:
        raise unknown("coefficient", name, owners)
    if not has_case:
        raise InputError(
            f"{unknown('coefficient', name, owners)} To fit a quantity itself, give --case CASE."
        )
    return None


def _grid_of_paper(
    entry: Coefficient, ranges: dict, values: dict, points: int | None, variable: str | None
) -> Grid:
    own = entry.variable
    if others := {variable, *ranges, *values} - {None, own.name}:
        raise InputError(f"The variable of {entry.name} is {own.name}, not {others.pop()}.")
    if len(ranges) + len(values) > 1:
        raise InputError(_EITHER)
    low, high = own.bounds
    key = Quantity("", own.name, "", "1", kind=own.kind, low=low, high=high, closed=True)
    if values:
        return grid_at({key: next(iter(values.values()))})
    return grid_over({key: next(iter(ranges.values()), own.published_range)}, points, own.points)


def _grid_of_case(
    base: Case, ranges: dict, values: dict, points: int | None, variable: str | None
) -> tuple[Case, Grid]:
    """Return the case with the keys that are held at one value, and the grid of those that vary."""
    if None in (*ranges, *values):
        raise InputError("Name the key of the case to vary, as in --over length=50mm:80mm.")
    if not (ranges or values):
        if points is not None:
            raise InputError("points belongs to a range. Give over too.")
        key = variable_key(base, variable)
        return base, grid_at({key: base[key.name] or 0.0})
    chosen = {variable_key(base, name): some for name, some in values.items()}
    if not ranges:
        return base, grid_at(chosen)
    if several := [name for name, some in values.items() if np.size(some) != 1]:
        raise InputError(f"Beside a range, {several[0]} takes one value. Or give it a range too.")
    keys = {variable_key(base, name): ends for name, ends in ranges.items()}
    held = {key.name: grid_at({key: some}).places[0][key.name] for key, some in chosen.items()}
    return base.replace(**held), grid_over(keys, points)


def _refit_paper(
    entry: Coefficient,
    grid: Grid,
    objective: str | None,
    stroke: float | None,
    degree: int | None,
    joint: bool,
    settings: Mapping[str, Any],
) -> Refit:
    chosen = read_settings(entry.name, entry.settings, settings)
    if stroke is not None and not entry.has_stroke:
        raise InputError(f"{entry.name} is not fitted over a stroke. Leave max_rotation out.")
    if joint and not entry.has_joint:
        raise InputError(f"{entry.name} rests on no other coefficient. Leave joint out.")
    # The reach is itself the end of the stroke, so it cannot be given one.
    objectives = [name for name in entry.objectives if name != "reach" or stroke is None]
    if objective is not None and objective not in objectives:
        raise unknown("objective", objective, objectives)
    objective = objective or objectives[0]
    requests = [
        Request(place[entry.variable.name], objective, stroke, joint, chosen)
        for place in (*grid.places, *grid.held_out)
    ]
    found = fit_points(entry, requests)
    fit = with_formulas(entry.name, grid, found, degree, arguments=entry.variable.arguments)
    return replace(
        fit,
        objective=objective,
        source=entry.source,
        error_of=entry.error_of,
        element=entry.element,
        settings=chosen,
    )
