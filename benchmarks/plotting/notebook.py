"""A result in a notebook: as a block of HTML, and as a matplotlib figure."""

from typing import TYPE_CHECKING

from matplotlib.figure import Figure

from benchmarks.common.display_units import DisplayUnits
from benchmarks.common.errors import AnalysisError, unknown
from benchmarks.common.templating import templates_of
from benchmarks.plotting import result_summary as summary
from benchmarks.plotting.figures import data_uri, figure_of
from benchmarks.plotting.result_plots import ResultPlots
from benchmarks.plotting.result_tables import ResultTables

if TYPE_CHECKING:
    from benchmarks.results.result import Result


def result_figure(result: "Result", quantity: str | None, units: str | None) -> Figure:
    """Return the figure of `Result.plot`."""
    if not len(result.load_factors):
        raise AnalysisError(f"There is no step to plot. {result.failure}")
    if quantity is not None and quantity not in result.reference:
        raise unknown("quantity", quantity, result.reference)
    plots = ResultPlots(result, DisplayUnits.of(result.case.units, units))
    names = [quantity] if quantity else _plotted(result)
    return figure_of([[plots.path(name) for name in names]])


def result_html(result: "Result") -> str:
    """Return a result's findings, its tables and its main graphs."""
    shown, tables, images = DisplayUnits.of(result.case.units), [], []
    if len(result.load_factors):
        made, plots = ResultTables(result, shown), ResultPlots(result, shown)
        tables = [made.answer(), *([made.ranking()] if result.models or result.elements else [])]
        images = [(name, data_uri(plots.path(name))) for name in _plotted(result)]
    return (
        templates_of()
        .get_template("notebook.html")
        .render(
            heading=summary.heading(result, shown),
            warnings=list(filter(None, [*summary.warnings(result), result.failure])),
            findings=summary.findings(result),
            tables=tables,
            images=images,
            notes=[*summary.remarks(result), *summary.notes(result)],
        )
    )


def _plotted(result: "Result") -> list[str]:
    names = summary.main_quantities(result) or summary.answers(result) or list(result.reference)
    return names[:2]
