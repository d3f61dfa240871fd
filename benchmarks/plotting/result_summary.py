"""A result in a few sentences. The terminal, the page and a notebook all lead with these."""

import math
from collections.abc import Mapping
from pathlib import PurePath
from typing import TYPE_CHECKING

import numpy as np

from benchmarks.common.display_units import DisplayUnits
from benchmarks.common.wording import listed, percent
from fea.arrays import Floats

if TYPE_CHECKING:
    from benchmarks.cases.case import Case
    from benchmarks.results.result import ModelResult, Result

SOLID_FINDING = "Theory: solid elements are the whole three-dimensional part, and need no check."
_DETAILS = ("center_shift_", "max_stress_distance_")  # the names of parts of another quantity
_WARNING = "Warning: "  # starts a note that casts doubt on the whole result
_NOTICEABLE = 0.05  # a lesser quantity is named if it moves by this, and more than the main ones


def applied(result: "Result") -> list[str]:
    """Return the quantities that the case sets: its loads and prescribed motions."""
    case = result.case
    keys = [key.name for key in case.family.parameters if key.table == "load"]
    return [name for name in keys if name in result.reference and case[name]]


def main_quantities(result: "Result") -> list[str]:
    """Return the quantity that answers the load, the peak stress, and a pivot's center shift."""
    names = dict.fromkeys([result.case.family.response(result.case), "max_stress", "center_shift"])
    return [
        name for name in names if name in result.reference and not result.reference[name].is_zero
    ]


def answers(result: "Result", *, with_details: bool = False) -> list[str]:
    """Return the quantities that were found, the main ones first. Zero counts only as a place."""
    given = applied(result)
    return [
        name
        for name in dict.fromkeys([*main_quantities(result), *result.reference])
        if name not in given and (name.startswith("rest_") or not result.reference[name].is_zero)
        if with_details or not name.startswith(_DETAILS)
    ]


def load_at(result: "Result", step: int, shown: DisplayUnits) -> str:
    """Return the loads and prescribed motions at a step."""
    estimates = {name: result.reference[name] for name in applied(result)}
    return ", ".join(
        f"{name} {shown.text(found.values[step], found.unit)}" for name, found in estimates.items()
    )


def heading(result: "Result", shown: DisplayUnits) -> str:
    """Return what was solved, and the load that the values are for."""
    case, count = result.case, len(result.load_factors)
    load = load_at(result, -1, shown) if count else ""
    stopped = f" (stopped after step {count} of {case['steps']})" * (count < case["steps"])
    return f"{case_name(case)}, {case['element']} elements" + f", at {load}" * bool(load) + stopped


def case_name(case: "Case") -> str:
    """Return the name of a case's geometry file, or else of its kind of flexure."""
    return PurePath(case.values.get("file") or case.type).name


def higher_theory(result: "Result") -> str | None:
    """Return the element that checked the result, if any did."""
    return result.theory_check.element if result.theory_check else None


def theory_error(result: "Result", name: str) -> float:
    """Return how far the higher theory moves a quantity at the last step; NaN if not known."""
    difference = result.theory_check.differences.get(name) if result.theory_check else None
    return math.nan if difference is None else difference


def theory_text(error: float) -> str:
    """Return a theory's error, with no more digits than one coarse solve can give."""
    return "under 0.1%" if abs(error) < 1e-3 else percent(round(error, 3))


def instability_warning(result: "Result") -> str | None:
    """Return a warning if the higher theory loses stability on the way."""
    check = result.theory_check
    if check is None or check.unstable_at is None:
        return None
    return (
        f"With {check.element} elements the part loses stability at {100 * check.unstable_at:.3g}% "
        f"of the load, which {result.case['element']} elements do not see. The values past that "
        "load are not those of the real part."
    )


def warnings(result: "Result") -> list[str]:
    """Return what must be read before the values: a loss of stability, and the notes that warn."""
    found = [instability_warning(result) or ""]
    found += [note.removeprefix(_WARNING) for note in result.notes if note.startswith(_WARNING)]
    return [text[0].upper() + text[1:] for text in found if text]


def notes(result: "Result") -> list[str]:
    """Return the notes that are no warnings."""
    return [note for note in result.notes if not note.startswith(_WARNING)]


def findings(result: "Result") -> list[str]:
    """Return how far the real part may be, and which model is best."""
    if not len(result.load_factors):
        return []
    return [sentence for sentence in (theory_finding(result), model_finding(result)) if sentence]


def theory_finding(result: "Result") -> str:
    """Say how far the higher theory moves the main quantities, or why that is not known."""
    check, element = result.theory_check, result.case["element"]
    if element == "solid":
        return SOLID_FINDING
    if check is None or check.element is None:
        reason = check.not_checked if check else "The check was not run."
        return f"Theory: not checked. {reason}"
    main = main_quantities(result)
    errors = {name: theory_error(result, name) for name in answers(result)}
    named = [name for name in main if not math.isnan(errors.get(name, math.nan))]
    largest = max([_NOTICEABLE, *(1.1 * abs(errors[name]) for name in named)])
    others = [name for name, error in errors.items() if abs(error) > largest]
    named += sorted(others, key=lambda name: -abs(errors[name]))[:2]
    moved = [f"{name} by {theory_text(errors[name])}" for name in named]
    unknown = [name for name in main if math.isnan(errors.get(name, 0))]
    if check.unstable_at is not None and not moved:
        return f"Theory: {check.element} elements do not reach the last step."
    sentences = [f"{check.element} elements move {listed(moved)}."] * bool(moved)
    sentences += [f"Not checked: {listed(unknown)}."] * bool(unknown)
    return " ".join(["Theory:", *(sentences or [f"{check.element} elements agree."])])


def model_finding(result: "Result") -> str:
    """Name the model that is closest in the quantity that answers the load, if any answers."""
    name, higher = result.case.family.response(result.case), higher_theory(result)
    own = {
        model: answer.quantities[name].error
        for model, answer in result.models.items()
        if name in answer.quantities and not np.isnan(answer.quantities[name].values).any()
    }
    against_higher = {model: result.models[model].theory_errors.get(name) for model in own}
    judges: dict[str | None, Mapping[str, Floats | None]]
    judges = {higher: against_higher, result.case["element"]: own}
    ranked = {judge: best for judge in judges if (best := _best(result.models, judges[judge]))}
    if not ranked:
        return ""
    (judge, (model, error)), *rest = ranked.items()
    outside = ", though outside its range" * bool(result.models[model].remarks)
    text = (
        f"Best model for {name}: {model}, within {percent(error, '')} of {judge} elements{outside}."
    )
    for other_judge, (other, other_error) in rest:
        if other != model:
            text += f" Against {other_judge} elements: {other}, {percent(other_error, '')}."
    return text


def worst(errors: Floats | None) -> float:
    """Return the largest of some errors with its sign; NaN if none is known."""
    if errors is None or np.isnan(errors).all():
        return math.nan
    return float(errors[np.nanargmax(np.abs(errors))])


def remarks(result: "Result") -> list[str]:
    """Return why each starred model is outside its range, and why others do not apply."""
    lines = []
    for model, answer in (result.elements | result.models).items():
        if answer.remarks:
            outside = f"{(~answer.in_range).sum()} of {len(answer.in_range)} steps"
            reasons = "; ".join(answer.remarks).rstrip(".")
            lines.append(f"* {model} is outside its range at {outside}: {reasons}.")
    return lines + [f"{name} does not apply. {reason}" for name, reason in result.skipped.items()]


def _best(
    models: dict[str, "ModelResult"], errors: Mapping[str, Floats | None]
) -> tuple[str, float] | None:
    """Return the model with the least worst error. One within its range goes before the others."""
    sizes = {model: abs(worst(found)) for model, found in errors.items()}
    known = [model for model, size in sizes.items() if not math.isnan(size)]
    if not known:
        return None
    best = min(known, key=lambda model: (bool(models[model].remarks), sizes[model]))
    return best, sizes[best]
