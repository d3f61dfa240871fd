"""From fitted points to a result: a formula for each fitted value, and its errors."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from benchmarks.cases.parameters import Count, read_value
from benchmarks.common.errors import InputError
from benchmarks.fitting.curves import PLAIN, RECIPROCAL, Argument, Curve
from benchmarks.fitting.grid import Grid
from benchmarks.fitting.records import Refit, RefitPoint
from benchmarks.fitting.selection import Samples, fit_curve, fit_surface
from fea.arrays import Floats


def check_degree(grid: Grid, degree: int | None) -> None:
    """Raise unless a grid has a formula, and enough points for a polynomial of that degree."""
    if degree is None:
        return
    if not grid.held_out:
        raise InputError("degree belongs to a curve over a range. Give over, not at.")
    levels = round(len(grid.places) ** (1 / len(grid.keys)))
    most = levels - 2 if len(grid.keys) == 1 else levels - 1
    read_value(Count("", "degree", "", "", low=0, high=min(12, most)), degree)


def with_formulas(
    name: str,
    grid: Grid,
    found: Sequence[RefitPoint],
    degree: int | None,
    *,
    arguments: Sequence[Argument] = (),
    is_quantity: bool = False,
) -> Refit:
    """Return a result from the points at a grid's places, and then at those held out.

    ``arguments`` are a paper's own for its variable. The caller fills in what was fitted, and how.
    """
    count, units = len(grid.places), tuple(key.kind.unit for key in grid.keys)
    fit = Refit(
        coefficient=name,
        variable=grid.names[0],
        objective="",
        source="",
        error_of="",
        element="",
        settings={},
        points=tuple(found[:count]),
        curve=None,
        held_out=tuple(found[count:]),
        held_out_error=math.nan,
        variable_unit=units[0],
        variables=grid.names,
        variable_units=units,
    )
    if not grid.held_out:
        return fit
    places = np.array([list(point.place.values()) for point in found])
    choices = [arguments or (PLAIN, RECIPROCAL)[: 1 + (x > 0).all()] for x in places.T]

    def formula(values: Floats, bars: Floats) -> tuple[Curve, Floats]:
        """Return a formula, and its relative error at every point."""
        scales = np.abs(values)
        if reaches_zero(values):
            scales = np.full(len(values), scales.max() or 1.0)
        noise = float((bars / scales).max())
        samples = Samples(grid.names, places[:count], values[:count], scales[:count], noise)
        if len(choices) == 1 and not is_quantity:
            curve = fit_curve(samples, choices[0], degree)
        else:
            curve = fit_surface(samples, choices, degree)
        return curve, np.abs(curve(*places.T) - values) / scales

    values, bars = np.transpose([(point.refit, point.uncertainty) for point in found])
    curve, errors = formula(values, bars)
    joint = {
        other: formula(*np.transpose([list(point.joint[other].values()) for point in found]))
        for other in found[0].joint
    }
    return replace(
        fit,
        curve=curve,
        held_out_error=float(errors[count:].max()),
        fitted_error=float(errors[:count].max()),
        error_scale="peak" if reaches_zero(values) else "value",
        joint_curves={other: one for other, (one, _) in joint.items()},
        joint_errors={other: float(its[count:].max()) for other, (_, its) in joint.items()},
    )


def reaches_zero(values: Floats) -> bool:
    """Return whether values change sign or vanish, so that an error over each means nothing."""
    least = 1e-9 * np.abs(values).max()
    return not ((values > least).all() or (values < -least).all())
