"""Measurements against the reference, as a CSV table and as plots."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.common.display_units import DisplayUnits
from benchmarks.common.documents import csv_text
from benchmarks.plotting.content import BLACK, GRAY, Line, Plot, literal
from benchmarks.results.measured import Difference, Measured
from benchmarks.results.result import Result
from fea.arrays import Floats

_MOST_DRAWN = 2000  # points; more would only cover each other


def measured_table(measured: Measured) -> str:
    """Return one row for each point, with every prediction and its difference."""
    columns: dict[str, np.ndarray] = {
        "row": measured.rows,
        f"{measured.variable} [{measured.unit}]": measured.at,
        "used": measured.used,
    }
    calibrated = measured.calibration.quantities if measured.calibration else {}
    for name, quantity in measured.quantities.items():
        columns[f"{name} [{quantity.unit}]"] = quantity.values
        columns[f"reference {name} uncertainty [{quantity.unit}]"] = quantity.uncertainty
        refitted = [("calibrated", calibrated[name])] if name in calibrated else []
        for label, found in (
            ("reference", quantity.reference),
            *refitted,
            *quantity.models.items(),
        ):
            columns[f"{label} {name} [{quantity.unit}]"] = found.values
            columns[f"{label} {name} difference [{quantity.unit}]"] = found.difference
    columns["unloading"] = measured.unloading
    return csv_text(list(columns), zip(*columns.values(), strict=True))


def measured_plots(result: Result, measured: Measured, shown: DisplayUnits) -> Iterator[Plot]:
    """Yield two plots of each quantity: the points over the predictions, and the differences."""
    x_size, x_label = _axis(shown, measured.variable, measured.unit, measured.at)
    order = np.argsort(measured.at)
    order = order[measured.used[order]]
    order = order[:: math.ceil(len(order) / _MOST_DRAWN) or 1]
    x, factors = measured.at[order] / x_size, result.load_factors
    path = result.reference.get(measured.variable)
    steps = (factors if path is None else path.values) / x_size
    calibrated = measured.calibration.quantities if measured.calibration else {}
    reference = f"finite elements ({result.case['element']})"

    def line(values: Floats, at_steps: Floats | None) -> tuple[Floats, Floats]:
        """Join the values at the points with those at the case's steps."""
        xs, ys = (x, values[order])
        if at_steps is not None:
            xs, ys = np.r_[xs, steps], np.r_[ys, at_steps]
        return np.sort(xs), ys[np.argsort(xs)]

    for index, (name, quantity) in enumerate(measured.quantities.items()):
        size, label = _axis(shown, name, quantity.unit, quantity.values)
        series: list[tuple[str, Difference, Any, Any, int]] = [
            (reference, quantity.reference, result.reference[name].values, "solid", 0)
        ]
        if measured.calibration and name in calibrated:
            words = f"with {measured.calibration.key.replace('youngs_modulus', 'E')} calibrated"
            series.append((words, calibrated[name], None, "dotted", BLACK))
        for model, found in quantity.models.items():
            known = result.models[model].quantities.get(name)
            text = model + " (leaves its range)" * (not measured.in_range[model][order].all())
            color = 1 + list(result.models).index(model) % (BLACK - 1)
            series.append((literal(text), found, known and known.values, "dashed", color))
        curves, gaps = [], []
        for text, found, at_steps, style, color in series:
            xs, ys = line(found.values, at_steps)
            curves.append(
                Line(text, xs, ys / size, style if len(set(xs)) > 1 else "crosses", color)
            )
            mark: Any = "crosses" if style == "dashed" else "points"
            gaps.append(Line(text, x, found.difference[order] / size, mark, color))
        source = literal(Path(measured.file).name[:40].encode(errors="replace").decode())
        falling, y = measured.unloading[order], quantity.values[order] / size
        curves.append(Line(source, x[~falling], y[~falling], "points", BLACK))
        if falling.any():
            curves.append(Line("unloading", x[falling], y[falling], "points", GRAY))
        if (left := ~measured.used & ~np.isnan(measured.at + quantity.values)).any():
            at, values = measured.at[left] / x_size, quantity.values[left] / size
            curves.append(Line("left out", at, values, "crosses", GRAY))
        stem = f"measured-{name if name.isidentifier() else index + 1}"
        yield Plot(stem, name, "", x_label, label, curves)
        yield Plot(f"{stem}-difference", name, "", x_label, f"predicted − measured\n{label}", gaps)


def _axis(shown: DisplayUnits, name: str, si: str, values: Floats) -> tuple[float, str]:
    """Return the size of an axis's unit, and its label."""
    unit = shown.unit(si, float(np.nanmax(np.abs(values))))
    return unit.size, literal(unit.label(name))
