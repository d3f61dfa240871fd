"""A re-fit in words and tables, for the terminal and for a page."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from benchmarks.cases.parameters import Quantity
from benchmarks.common import registry
from benchmarks.common.display_units import DisplayUnits, Unit
from benchmarks.common.wording import listed, percent, with_bar
from benchmarks.fitting.curves import Curve
from benchmarks.fitting.formulas import reaches_zero
from benchmarks.fitting.records import Refit
from benchmarks.plotting.content import Table, text_table
from benchmarks.plotting.result_tables import model_table
from fea.arrays import Floats

MAX_ROWS = 30  # of the points in several variables


class Fitted(NamedTuple):
    """A coefficient or a quantity, in SI: at the points, and then at those held out."""

    name: str
    si: str
    values: Floats
    published: Floats  # NaN where there is none
    curve: Curve | None
    errors: Floats  # the formula's, relative and with their signs
    is_over_peak: bool  # whether those are over the largest value, as the values reach zero


class Formula(NamedTuple):
    """A formula's title, the sentence on its errors, its text by language, and its units."""

    title: str
    claim: str
    texts: dict[str, str]
    remarks: list[str]


class RefitSummary:
    """Says what a re-fit found, in the units that it is shown in. Only the formulas stay in SI.

    Attributes
    ----------
    places : ndarray, shape (points and held-out points, variables)
        In SI.
    fitted : list of Fitted
        The one that was asked for, and then those that were fitted with it.
    units : dict
        What each variable is shown in.
    """

    def __init__(self, fit: Refit, shown: DisplayUnits) -> None:
        self.fit, self._shown = fit, shown
        self.places = np.array([list(p.place.values()) for p in (*fit.points, *fit.held_out)])
        self.fitted = list(_fitted(fit, self.places))
        self._si = dict(zip(fit.variables, fit.variable_units, strict=True))
        largest = np.abs(self.places).max(axis=0)
        self.units = dict(
            zip(fit.variables, map(shown.unit, fit.variable_units, largest), strict=True)
        )

    @property
    def subject(self) -> str:
        """What was fitted: a quantity, or a model's coefficient and those fitted with it."""
        return listed([self.fit.coefficient, *(one.name for one in self.fitted[1:])])

    def unit(self, fitted: Fitted) -> Unit:
        """Return the unit that a fitted value is shown in."""
        return self._shown.unit(fitted.si, np.abs(fitted.values).max())

    def value_of(self, variable: str, value: float) -> str:
        """Return a variable's value with its unit."""
        unit = self.units[variable]
        return f"{value / unit.size:.5g} {unit.name}".strip()

    def method(self) -> list[str]:
        """Say what was fitted and how, and then where it was published."""
        fit = self.fit
        if not fit.source:
            return [f"{self.subject} at the last step, from {fit.element} elements"]
        parts = [f"{self.subject}, from {fit.element}, objective {fit.objective}"]
        parts += [f"{name} = {self._setting(name)}" for name in fit.settings]
        return [", ".join(parts), f"Published: {fit.source}"]

    def points(self, title: str) -> tuple[Table, list[str]]:
        """Return a table of the points, and the lines that explain it."""
        fit, points, text = self.fit, self.fit.points, []
        if len(fit.variables) > 1 and len(points) > MAX_ROWS and fit.curve is not None:
            ends = fit.ranges
            points = tuple(p for p in points if all(x in ends[key] for key, x in p.place.items()))
            text.append(
                f"These are the corners of the grid. --json has all {len(fit.points)} points."
            )
        columns = {
            unit.label(name): [f"{point.place[name] / unit.size:.5g}" for point in points]
            for name, unit in self.units.items()
        }
        first = next(iter(columns.values()))
        first[:] = [cell + " *" * (not p.in_range) for cell, p in zip(first, points, strict=True)]
        main, *others = self.fitted
        unit, which = self.unit(main), f"\n{main.name}" * bool(others)
        refit = f"re-fit{which}" if fit.source else unit.label(main.name)
        columns |= {
            f"published{which}": [_number(p.published) for p in points],
            refit: [with_bar(p.refit / unit.size, p.uncertainty / unit.size) for p in points],
            "change": [percent(p.refit / p.published - 1 if p.published else None) for p in points],
        }
        for other in others:
            found = [point.joint[other.name] for point in points]
            columns[f"re-fit\n{other.name}"] = [
                with_bar(f["refit"], f["uncertainty"]) for f in found
            ]
        angle = self._shown.unit("rad", np.fmax.reduce([p.max_rotation for p in points]))
        columns |= {
            angle.label("largest\nrotation"): [
                _number(p.max_rotation / angle.size, 3) for p in points
            ],
            "held-out error,\npublished": [percent(p.published_error, "") for p in points],
            "held-out error,\nre-fit": [percent(p.held_out_error, "") for p in points],
        }
        filled = {heading: cells for heading, cells in columns.items() if set(cells) != {"–"}}
        if "held-out error,\nre-fit" in filled:
            text.append(
                f"Held-out error: the model's worst in {fit.error_of}, at steps between those "
                "fitted."
            )
        if not all(point.in_range for point in points):
            remarks = "; ".join(dict.fromkeys(remark for p in points for remark in p.remarks))
            text.append(f"* Outside the published range{': ' * bool(remarks)}{remarks}.")
        rows = list(zip(*filled.values(), strict=True))
        return text_table("points", title, [f">{heading}" for heading in filled], rows), text

    def values(self) -> list[str]:
        """Say what each fitted value is at the first point."""
        point, sentences = self.fit.points[0], []
        bars = [point.uncertainty, *(one["uncertainty"] for one in point.joint.values())]
        for one, bar in zip(self.fitted, bars, strict=True):
            unit, published = self.unit(one), one.published[0]
            value = f"{with_bar(one.values[0] / unit.size, bar / unit.size)} {unit.name}".strip()
            against = f", against the published {published:.5g}" * (not math.isnan(published))
            sentences.append(f"{one.name} is {value}{against}.")
        return sentences

    def formulas(self) -> list[Formula]:
        """Return each formula, in four languages."""
        return [self._formula(one, one.curve) for one in self.fitted if one.curve is not None]

    def model_finding(self) -> list[str]:
        """Say how good the model is with the formulas, if it was run with them."""
        fit = self.fit
        if math.isnan(fit.formula_model_error):
            return []
        line = (
            f"At the {len(fit.held_out)} held-out points the model's worst error in "
            f"{fit.error_of}, over the whole stroke, is {percent(fit.formula_model_error, '')} "
            f"with the formulas, and {percent(fit.published_model_error, '')} with the published "
            "coefficients."
        )
        if (worst := max(point.held_out_error for point in fit.points)) > fit.formula_model_error:
            line += f" At the points fitted, which reach the limits, it is {percent(worst, '')}."
        return [line]

    def model_tables(self) -> list[Table]:
        """Return what the fitted model says of itself, such as its links and springs."""
        where = ", ".join(
            f"{name} = {self.value_of(name, value)}" for name, value in self.fit.tables_at.items()
        )
        return [
            model_table(f"The fitted model's {title}, at {where}", rows, self._shown)
            for title, rows in self.fit.tables.items()
            if any(rows)
        ]

    def _setting(self, name: str) -> str:
        value, paper = self.fit.settings[name], registry.coefficients().get(self.fit.coefficient)
        for key in paper.settings if paper else ():
            if key.name == name and isinstance(key, Quantity) and value is not None:
                return self._shown.text(value, key.kind.unit, 6)
        return f"{value:.6g}" if isinstance(value, float) else str(value)

    def _formula(self, fitted: Fitted, curve: Curve) -> Formula:
        fit, count = self.fit, len(self.fit.points)
        ranges = [
            f"{self.value_of(name, low)} ≤ {name} ≤ {self.value_of(name, high)}"
            for name, (low, high) in fit.ranges.items()
        ]
        at_points, held_out = (np.abs(part).max() for part in np.split(fitted.errors, [count]))
        scale = " of the largest value" * fitted.is_over_peak
        claim = (
            f"For {listed(ranges)} it is within {percent(held_out, '')}{scale} at "
            f"{len(fit.held_out)} held-out points between those fitted, and within "
            f"{percent(at_points, '')} at those fitted."
        )
        texts = {
            "Python": curve.python,
            "MATLAB": curve.matlab,
            "LaTeX": curve.latex,
            "Spreadsheet": curve.spreadsheet,
        }
        in_si = {fitted.name: fitted.si, **self._si}
        if units := [f"{name} in {si}" for name, si in in_si.items() if si != "1"]:
            texts = {"Units": f"SI, with {listed(units)}", **texts}
        cells = ", ".join(f"{'ABCD'[index]}1 is {name}" for index, name in enumerate(fit.variables))
        remarks = [f"In the spreadsheet, {cells}."] * (len(fit.variables) > 1)
        return Formula(f"{fitted.name}, as a {curve.form}", claim, texts, remarks)


def _fitted(fit: Refit, places: Floats) -> Iterator[Fitted]:
    def with_errors(
        name: str, si: str, found: Sequence[float], published: Sequence[float], curve: Curve | None
    ) -> Fitted:
        values = np.array(found)
        peak = np.abs(values).max()
        is_over_peak = reaches_zero(values)
        scales = (peak or 1.0) if is_over_peak else np.abs(values)
        misses = np.full(len(values), np.nan) if curve is None else curve(*places.T) - values
        return Fitted(name, si, values, np.array(published), curve, misses / scales, is_over_peak)

    every = (*fit.points, *fit.held_out)
    symbol = fit.coefficient.rpartition(".")[2] if fit.source else fit.coefficient
    found, published = [p.refit for p in every], [p.published for p in every]
    yield with_errors(symbol, fit.unit, found, published, fit.curve)
    for name in fit.points[0].joint:
        found, published = (
            [p.joint[name]["refit"] for p in every],
            [fit.settings[name]] * len(every),
        )
        yield with_errors(name, "1", found, published, fit.joint_curves.get(name))


def _number(value: float, digits: int = 5) -> str:
    return "–" if math.isnan(value) else f"{value:.{digits}g}"
