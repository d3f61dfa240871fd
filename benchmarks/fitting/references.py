"""The finite-element reference of a case at each place of a grid."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np

from benchmarks.cases.case import Case, case_keys
from benchmarks.cases.parameters import Quantity
from benchmarks.common.batches import gains_from_batching
from benchmarks.common.convergence import Estimate
from benchmarks.common.errors import AnalysisError, InputError, unknown
from benchmarks.common.progress import batched_or_in_parallel
from benchmarks.common.scripts import allow_scripts, scripts_allowed
from benchmarks.fitting.grid import Grid, Place
from benchmarks.reference.refinement import refine_many

Answer = TypeVar("Answer")


class Solved(NamedTuple):
    """A case at one place, and the reference of the quantities that are fitted."""

    place: Place
    case: Case
    reference: dict[str, Estimate]
    max_rotation: float


def variable_key(case: Case, name: str | None) -> Quantity:
    """Return a key that can be varied: by default the case's first load."""
    keys = {
        key.name: key
        for key in case_keys(case).values()
        if isinstance(key, Quantity) and key.name != "tolerance"
    }
    if name is None:
        given = [key for key in keys.values() if key.name in case.given and case[key.name]]
        return min(given, key=lambda key: key.table != "load")
    if name not in keys:
        raise unknown(f"{case.type} key to vary", name, keys)
    return keys[name]


def cases_on(grid: Grid, base: Case) -> list[Case]:
    """Return the case at each place, and then at each that is held out."""
    cases = []
    for place in (*grid.places, *grid.held_out):
        try:
            cases.append(base.replace(**place))
        except InputError as error:
            raise InputError(
                f"At {grid.describe(place)}: {error} Or choose other points."
            ) from None
    return cases


def from_references(
    function: Callable[[Solved], Answer],
    label: str,
    grid: Grid,
    cases: Sequence[Case],
    quantities: Sequence[str],
) -> list[Answer]:
    """Solve the cases of `cases_on`, and return a function's answer for each."""
    places = [*grid.places, *grid.held_out]
    jobs = [
        _Job(place, case, f"{label} cannot be fitted at {grid.describe(place)}")
        for place, case in zip(places, cases, strict=True)
    ]
    work = partial(_work, function, quantities, scripts_allowed())
    batched = gains_from_batching(cases[0].family.analyze, cases[0])
    return batched_or_in_parallel(work, jobs, label, batched=batched)


class _Job(NamedTuple):
    place: Place
    case: Case
    opening: str  # of the message, if it fails


def _work(
    function: Callable[[Solved], Answer], names: Sequence[str], scripts: bool, jobs: Sequence[_Job]
) -> list[Answer]:
    with allow_scripts(scripts):
        results = refine_many([job.case for job in jobs])
    answers = []
    for (place, case, opening), result in zip(jobs, results, strict=True):
        if isinstance(result, InputError):
            raise InputError(f"{opening}: {result}")
        if isinstance(result, Exception):
            raise result
        # A quantity that is not fitted may miss its tolerance.
        met = all(name in result.reference and result.reference[name].met for name in names)
        if len(result.load_factors) < case["steps"] or not met:
            cause = result.failure or f"{', '.join(names)} has no error bar there."
            raise AnalysisError(f"{opening}: {cause} Narrow the range, or lower the load.")
        rotation = result.reference.get("rotation")
        turn = float(np.abs(rotation.values).max()) if rotation else np.nan
        reference = {name: result.reference[name] for name in names}
        try:
            answers.append(function(Solved(place, case, reference, turn)))
        except AnalysisError as error:
            raise AnalysisError(f"{opening}: {error}.") from None
    return answers
