"""A re-fit as graphs: each formula through its points, and the formulas' errors."""

from collections.abc import Iterator

import numpy as np

from benchmarks.fitting.curves import Curve
from benchmarks.fitting.summary import Fitted, RefitSummary
from benchmarks.plotting.content import GRAY, Line, Plot, literal

_MAX_CURVES = 5


def refit_plots(summary: RefitSummary) -> list[list[Plot]]:
    """Return a row of graphs for each fitted value, and one of errors, along each variable."""
    variables = range(len(summary.fit.variables))
    rows = [[_values(summary, one, index) for index in variables] for one in summary.fitted]
    if summary.fit.curve is not None:
        rows.append([_errors(summary, index) for index in variables])
    return rows


def draw(summary: RefitSummary, signature: str) -> bytes:
    """Return all the graphs as one PNG."""
    from benchmarks.plotting.figures import figure_of, figure_png

    figure = figure_of(refit_plots(summary))
    figure.set_dpi(150)
    figure.suptitle(literal(f"{summary.subject},\nfrom {summary.fit.element} elements"))
    return figure_png(figure, signature)


def _values(summary: RefitSummary, fitted: Fitted, index: int) -> Plot:
    fit, unit = summary.fit, summary.unit(fitted)
    variable, count = fit.variables[index], len(fit.points)
    x, y = summary.places[:, index] / summary.units[variable].size, fitted.values / unit.size
    caption = ""
    if fitted.curve is not None and len(fit.variables) > 1:
        lines = list(_sections(summary, fitted, fitted.curve, index))
        caption = "The lines are the formula, and the dots are finite elements."
    else:
        lines = [Line("fitted points", x[:count], y[:count], "points", 0)]
        if fitted.curve is not None:
            along = np.linspace(*fit.ranges[variable], 100)
            curve = along / summary.units[variable].size, fitted.curve(along) / unit.size
            lines += [Line("held out", x[count:], y[count:], "crosses", 1)]
            lines += [Line("formula", *curve, "solid", 0)]
    if np.isfinite(fitted.published).any():
        order = np.argsort(x)
        published = x[order], fitted.published[order]
        lines.append(Line("published", *published, "dashed" if np.ptp(x) else "crosses", GRAY))
    labels = literal(summary.units[variable].label(variable)), literal(unit.label(fitted.name))
    drawn = np.concatenate([np.ravel(line.y) for line in lines])
    is_wide = 0 < 30 * np.nanmin(drawn) < np.nanmax(drawn)
    title = f"{fitted.name} against {variable}"
    return Plot(fitted.name, title, caption, *labels, lines, log="y" if is_wide else "")


def _sections(summary: RefitSummary, fitted: Fitted, curve: Curve, index: int) -> Iterator[Line]:
    """Yield the formula along one variable, with the others all low, all higher, and so on."""
    names, places = summary.fit.variables, summary.places[: len(summary.fit.points)]
    x_size, y_size = summary.units[names[index]].size, summary.unit(fitted).size
    levels = np.column_stack([np.unique(column) for column in places.T])
    chosen = np.linspace(0, len(levels) - 1, min(len(levels), _MAX_CURVES)).round().astype(int)
    others = [other for other in range(len(names)) if other != index]
    for color, held in enumerate(levels[chosen]):
        label = ", ".join(f"{names[i]} {summary.value_of(names[i], held[i])}" for i in others)
        line = np.tile(held, (100, 1))
        line[:, index] = np.linspace(levels[0, index], levels[-1, index], len(line))
        yield Line(literal(label), line[:, index] / x_size, curve(*line.T) / y_size, "solid", color)
        on_it = np.flatnonzero((places[:, others] == held[others]).all(axis=1))
        yield Line(
            "", places[on_it, index] / x_size, fitted.values[on_it] / y_size, "points", color
        )


def _errors(summary: RefitSummary, index: int) -> Plot:
    variable, count = summary.fit.variables[index], len(summary.fit.points)
    unit, lines = summary.units[variable], []
    x = summary.places[:, index] / unit.size
    for color, fitted in enumerate(summary.fitted):
        name, errors = literal(fitted.name), 100 * fitted.errors
        lines.append(Line(f"{name}, fitted points", x[:count], errors[:count], "points", color))
        lines.append(Line(f"{name}, held out", x[count:], errors[count:], "crosses", color))
    labels = literal(unit.label(variable)), "error of the formula (%)"
    return Plot("errors", f"Errors against {variable}", "", *labels, lines)
