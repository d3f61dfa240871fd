"""A model's errors over a sweep's first two keys, as data for a picture."""

import math
import re
from dataclasses import dataclass

import numpy as np

from benchmarks.plotting.content import ErrorMap, Line, Plot
from benchmarks.sweeps.plan import Plan, SweptKey
from benchmarks.sweeps.survey import Tally
from benchmarks.sweeps.verdicts import NONE, OUTSIDE, UNDECIDED, WITHIN
from fea.arrays import Floats, Ints

_MAX_CELLS, _MAX_LINE_POINTS = 60, 400


@dataclass(frozen=True)
class RegionMap(ErrorMap):
    """An error map with each cell's verdict. ``x`` and ``y`` are the cells' labels."""

    verdicts: Ints
    max_error: float


def main_quantities(plan: Plan) -> list[str]:
    """Return the quantities that a designer looks at first."""
    return [plan.base.family.response(plan.base), "max_stress", "center_shift"]


def maps(plan: Plan, tallies: dict[tuple[str, str], Tally]) -> list[RegionMap | Plot]:
    """Return a picture for each model and quantity: a map, or a graph if one number varies.

    Those of the main quantities come first.
    """
    varying = [index for index, axis in enumerate(plan.axes) if len(axis.values) > 1]
    caption = "The worst error along the path"
    if others := [plan.axes[index].name for index in varying[2:]]:
        caption += f", and over {', '.join(others)}"
    if plan.error_scale == "peak":
        caption += ", as a fraction of the path's largest value"
    main = main_quantities(plan)

    def place(pair: tuple[str, str]) -> tuple[int, str, str]:
        return [*main, pair[1]].index(pair[1]), pair[1], pair[0]

    items: list[RegionMap | Plot] = []
    for number, (model, quantity) in enumerate(sorted(tallies, key=place), start=1):
        tally = tallies[model, quantity]
        name = re.sub(r"[^\w-]+", "-", f"{number:02}-{model}-{quantity}", flags=re.ASCII)[:100]
        head = name, f"{model}: {quantity}", f"{caption}."
        if len(varying) == 1 and plan.axes[varying[0]].kind:
            items.append(_graph(head, plan, varying[0], tally))
        elif varying:
            items.append(_map(head, plan, varying[:2], tally))
    return items


def _graph(head: tuple[str, str, str], plan: Plan, index: int, tally: Tally) -> Plot:
    axis = plan.axes[index]
    cells, middles = _cells(plan, index, _MAX_LINE_POINTS)
    error, verdicts = _worst(cells, len(middles), tally)
    x, error = _in_shown_unit(axis)[middles], 100 * error
    limit = 100 * plan.max_error * np.array([1, 1, np.nan, -1, -1])
    lines = [
        Line("worst along the path", x, error, "crosses"),
        Line("within", x[verdicts == WITHIN], error[verdicts == WITHIN], "points", 2),
        Line("max_error", x[[0, -1, -1, 0, -1]], limit, "dashed", 7),
    ]
    if (silent := (verdicts == OUTSIDE) & np.isnan(error)).any():
        lines.append(Line("no answer", x[silent], 0 * x[silent], "crosses", 1))
    log = axis.log and x[0] > 0
    return Plot(*head, _label(axis), "error (%)", lines, log="x" if log else "")


def _map(head: tuple[str, str, str], plan: Plan, indices: list[int], tally: Tally) -> RegionMap:
    # Samples are gathered into cells of about three.
    sizes = [len(plan.axes[index].values) for index in indices]
    most = _MAX_CELLS if math.prod(sizes) <= len(plan) else math.isqrt(len(plan) // 3)
    cells, ticks, labels = np.zeros(len(plan), dtype=np.intp), [[""], [""]], ["", ""]
    for side, index in enumerate(indices):
        axis = plan.axes[index]
        along, middles = _cells(plan, index, min(max(most, 2), _MAX_CELLS))
        cells, labels[side] = cells * len(middles) + along, _label(axis)
        values = _in_shown_unit(axis)[middles].tolist()
        ticks[side] = [_tick(value, values) if axis.kind else str(value) for value in values]
    shape = len(ticks[0]), len(ticks[1])
    error, verdicts = _worst(cells, math.prod(shape), tally)
    error, verdicts = error.reshape(shape), verdicts.reshape(shape)
    return RegionMap(
        *head, labels[0], labels[1], ticks[0], ticks[1], error, verdicts, plan.max_error
    )


def _cells(plan: Plan, index: int, most: int) -> tuple[Ints, Ints]:
    """Return each point's cell along an axis, and the level in the middle of each cell."""
    levels = len(plan.axes[index].values)
    count = min(levels, most)
    middles = (2 * np.arange(count) + 1) * levels // (2 * count)
    return plan.levels[:, index].astype(np.intp) * count // levels, middles


def _worst(cells: Ints, count: int, tally: Tally) -> tuple[Floats, Ints]:
    """Return each cell's largest error and its worst verdict.

    A cell has no error if the model leaves a step in it unanswered: the other steps would flatter.
    """
    low, high = np.full(count, np.nan), np.full(count, np.nan)
    np.fmin.at(low, cells, tally.errors)
    np.fmax.at(high, cells, tally.errors)
    verdicts = np.full(count, NONE)
    np.maximum.at(verdicts, cells, tally.verdicts)
    unjudged = np.bincount(cells[tally.verdicts == NONE], minlength=count) > 0
    verdicts[unjudged & (verdicts == WITHIN)] = UNDECIDED
    errors = np.where(-low > high, low, high)
    errors[cells[tally.unanswered]] = np.nan
    return errors, verdicts


def _tick(value: float, values: list[float]) -> str:
    """Return a number with the digits that tell it from the others."""
    distinct = (n for n in range(3, 15) if len({f"{v:.{n}g}" for v in values}) == len(values))
    return f"{float(f'{value:.{next(distinct, 15)}g}'):.15g}"


def _in_shown_unit(axis: SweptKey) -> np.ndarray:
    return axis.values / axis.kind.shown_size if axis.kind else axis.values


def _label(axis: SweptKey) -> str:
    unit = axis.kind.shown_unit if axis.kind else ""
    return f"{axis.name} ({unit})" if unit else axis.name
