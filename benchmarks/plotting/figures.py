"""Drawing plots and maps with matplotlib, which needs no display."""

import base64
import io
import math
import re
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import chain
from typing import Any

import numpy as np
from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.backends.backend_svg import FigureCanvasSVG
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine, TightLayoutEngine
from matplotlib.lines import Line2D
from matplotlib.ticker import LogFormatter

from benchmarks.plotting.content import ErrorMap, Item, Picture, Plot
from benchmarks.plotting.picture import font, png_uri, small_png
from benchmarks.plotting.shape_drawing import last_frame

# Okabe and Ito's colors, which people with color blindness can tell apart.
COLORS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000", "#777777")
_MAX_TICKS = 7
# In inches. On a phone a figure this wide gets a pixel for each point, so its text can be read.
_WIDTH, _HEIGHT = 4.8, 3.3
_POINTS, _FONT_SIZE = 72, 10
_LEGEND = {
    "frameon": False,
    "borderpad": 0,
    "borderaxespad": 0.2,
    "handletextpad": 0.5,
    "columnspacing": 1,
}
_LEGEND_HANDLE, _LEGEND_ROW = 3.3, 1.55  # in ems: what an entry needs beside its text; its height
_STYLES: dict[str, dict] = {
    "solid": {"linewidth": 1.3},
    "dashed": {"linewidth": 1.3, "linestyle": "--"},
    "dotted": {"linewidth": 1.6, "linestyle": ":"},
    "points": {"linestyle": "", "marker": "o", "markersize": 3.5},
    "crosses": {"linestyle": "", "marker": "x", "markersize": 5},
}


class _ShownFigure(Figure):
    """A figure that a notebook shows, though pyplot has not been started."""

    def _repr_png_(self) -> bytes:
        image = io.BytesIO()
        with _any_script():
            self.savefig(image, format="png")
        return image.getvalue()


def draw(item: Item) -> bytes:
    """Return a plot, a map or a picture as a PNG."""
    if isinstance(item, Picture):
        return small_png(last_frame(item.shapes))
    return figure_png(_figure(item))


def figure_png(figure: Figure, comment: str | None = None) -> bytes:
    """Return a figure as a PNG, with a comment in the file."""
    image = io.BytesIO()
    with _any_script():
        # savefig would draw twice.
        FigureCanvasAgg(figure).print_png(image, metadata={"Software": None, "Comment": comment})
    return image.getvalue()


def data_uri(item: Item | bytes) -> str:
    """Return a PNG, or an item as an image, in the form that a page can hold in itself."""
    if isinstance(item, Plot):
        return f"data:image/svg+xml;base64,{base64.b64encode(_svg(item)).decode()}"
    return png_uri(item if isinstance(item, bytes) else draw(item))


def _svg(item: Plot) -> bytes:
    """Return a plot as SVG. Its text stays text, which a browser sets in any script."""
    image = io.BytesIO()
    with _any_script(), rc_context({"svg.fonttype": "none", "svg.hashsalt": "flexverify"}):
        FigureCanvasSVG(_figure(item)).print_svg(image, metadata={"Date": None, "Creator": None})
    return image.getvalue()


def figure_of(rows: Sequence[Sequence[Plot]]) -> Figure:
    """Return rows of plots, each plot with its legend above it."""
    width = _WIDTH + 0.8  # here a legend has only the width of its axes
    figure = _ShownFigure(figsize=(width * len(rows[0]), 3.9 * len(rows)), layout="constrained")
    FigureCanvasAgg(figure)
    grid = figure.subplots(len(rows), len(rows[0]), squeeze=False)
    for axes, plot in zip(grid.flat, chain(*rows), strict=True):
        handles = _plot(axes, plot)
        axes.legend(handles=handles, loc="lower center", bbox_to_anchor=(0.5, 1), **_legend(plot))
    return figure


@contextmanager
def _any_script() -> Iterator[None]:
    """Draw a letter that the font lacks as a box, without a warning. The data keep the text."""
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|Matplotlib currently does not")
        yield


def _figure(item: Item) -> Figure:
    figure = Figure(figsize=(_WIDTH, _HEIGHT), dpi=180)
    if isinstance(item, ErrorMap):
        figure.set_layout_engine(ConstrainedLayoutEngine())
        _error_map(figure, figure.add_subplot(), item)
        return figure
    assert isinstance(item, Plot)
    # The legend gets a strip of its own below the axes, so that it hides no line.
    handles, style = _plot(figure.add_subplot(), item), _legend(item)
    strip = math.ceil(len(handles) / style["ncols"]) * _LEGEND_ROW * style["fontsize"] / _POINTS
    figure.set_figheight(_HEIGHT + strip)
    if handles:
        figure.legend(handles=handles, loc="lower center", **style)
    # A lone graph is laid out as well in one pass as in two, and sooner.
    above_strip = 0, strip / (_HEIGHT + strip), 1, 1
    figure.set_layout_engine(TightLayoutEngine(pad=0.6, rect=above_strip))
    return figure


def _legend(plot: Plot) -> dict[str, Any]:
    """Return the style of a legend: as many columns as fit, and smaller letters if one does not."""
    # Math is about as wide as its letters, with one letter for a command such as \gamma.
    texts = [re.sub(r"\\[a-z]+", "x", line.label, flags=re.I) for line in plot.lines if line.label]
    ems = np.array([font(100).getlength(re.sub("[${}]", "", text)) / 100 for text in texts or [""]])
    room = 0.98 * _WIDTH * _POINTS
    # Three columns only if they come out even, so that entries of one color stay together.
    for count in range(3 if len(ems) % 3 == 0 else min(len(ems), 2), 0, -1):
        width = sum(column.max() + _LEGEND_HANDLE for column in np.array_split(ems, count))
        if width * _FONT_SIZE <= room:
            break
    return {"ncols": count, "fontsize": min(_FONT_SIZE, room / width), **_LEGEND}


def _plot(axes: Axes, plot: Plot) -> list[Line2D]:
    """Draw a plot, and return the lines for its legend."""
    handles = []
    for index, line in enumerate(plot.lines):
        color = COLORS[(index if line.color is None else line.color) % len(COLORS)]
        handles += axes.plot(line.x, line.y, color=color, label=line.label, **_STYLES[line.style])
        if line.uncertainty is not None:
            axes.errorbar(line.x, line.y, line.uncertainty, fmt="none", ecolor=color, linewidth=1)
    axes.set_xlabel(plot.x_label)
    axes.set_ylabel(plot.y_label, labelpad=7)  # an underscore would touch the ticks
    axes.set(**{f"{axis}scale": "log" for axis in plot.log})
    if "x" not in plot.log:
        is_whole = not any(np.any(np.asarray(line.x) % 1) for line in plot.lines)  # as a degree is
        axes.locator_params(axis="x", steps=[1, 2, 5, 10], integer=is_whole)
    else:
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(LogFormatter())  # 3 × 10⁰ is too wide beside 4 × 10⁰
    if plot.y_range:
        axes.set_ylim(plot.y_range)
    if plot.equal:
        axes.set_aspect("equal", adjustable="datalim")
    axes.grid(alpha=0.25)
    return [handle for handle, line in zip(handles, plot.lines, strict=True) if line.label]


def _error_map(figure: Figure, axes: Axes, item: ErrorMap) -> None:
    error = 100 * np.asarray(item.error).T
    limit = np.nanmax(np.abs(error))
    cells = axes.pcolormesh(item.x, item.y, error, cmap="RdBu_r", vmin=-limit, vmax=limit)
    figure.colorbar(cells, label="error (%): red is too large")
    axes.set(xlabel=item.x_label, ylabel=item.y_label, facecolor="0.8")
    # Wide cells reach past the points, so even ticks would suggest a wider range.
    for axis, points in ((axes.xaxis, np.asarray(item.x)), (axes.yaxis, np.asarray(item.y))):
        if len(points) <= _MAX_TICKS:
            axis.set_ticks(points, [f"{point:.3g}" for point in points])
