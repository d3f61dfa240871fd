"""A drawing sheet: a meshed flexure seen from +z, with dimensions. Lengths are in millimetres."""

import io
from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from benchmarks.common.rigid_bodies import GROUND
from benchmarks.common.shapes import Shapes
from benchmarks.plotting.drawing import INK
from benchmarks.plotting.skin import sharp_edges, skin
from fea.arrays import Floats, Ints

Point = complex  # x + iy
_MM, _FONT, _FLEXURE = 1e3, 12.5, "#8fbbe6"
_HALO = {"facecolor": "white", "edgecolor": "none", "alpha": 0.85, "pad": 1.0}


def polar(length: float, degrees: float) -> Point:
    """Return the point at a distance and an angle from +x."""
    return complex(length * np.exp(1j * np.radians(degrees)))


class Sheet:
    """A figure with some shapes on it, to which dimensions are added.

    With ``loaded`` the shapes are drawn in their last frame, over their outline at rest.
    """

    def __init__(self, shapes: Shapes, *, loaded: bool = False) -> None:
        self._figure = Figure(figsize=(5.8, 4.1), dpi=150)
        self._axes = self._figure.add_axes((0.01, 0.01, 0.98, 0.98))
        self._axes.set_axis_off()
        self._axes.set_aspect("equal", adjustable="datalim")
        self._axes.margins(0.07)
        for name, body in shapes.bodies.items():
            points = body.points + loaded * body.displacements(body.points)[-1]
            self._fill(points, body.triangles, "#a9afb8" if name == GROUND else "#e3e7ec")
        on_skin, triangles = skin(shapes.points, shapes.cells)
        rest = shapes.points[on_skin]
        if loaded:
            self._outline(rest, triangles, "#b5bbc4")
        self._fill(rest + loaded * shapes.displacements[-1, on_skin], triangles, _FLEXURE)
        self.size = _MM * float(np.ptp(rest[:, :2], axis=0).max())

    def dimension(self, start: Point, end: Point, text: str, offset: float) -> None:
        """Measure between two points, on a line that is some way to their left."""
        side = 1j * (end - start) / abs(end - start)
        for point in (start, end):
            self.line(point, point + side * (offset + np.sign(offset) * 0.015 * self.size))
        first, last = start + side * offset, end + side * offset
        self.arrow(first, last, "<|-|>")
        angle = (np.degrees(np.angle(end - start)) + 89.9) % 180 - 89.9
        away = side * (np.sign(offset) or 1) * 0.045 * self.size
        self.text((first + last) / 2 + away, text, rotation=angle)

    def across(self, start: Point, end: Point, text: str, at: Point) -> None:
        """Measure a small distance, with its arrows outside."""
        reach = 0.08 * self.size * (end - start) / abs(end - start)
        self.arrow(start - reach, start)
        self.arrow(end + reach, end)
        self.text(end + reach + at, text)

    def angle(self, center: Point, radius: float, start: float, end: float, **style: Any) -> None:
        """Draw an arrow along an arc, between two angles in degrees from +x."""
        arc = center + radius * np.exp(1j * np.radians(np.linspace(start, end, 40)))
        self._axes.plot(arc.real[:-1], arc.imag[:-1], **{"color": INK, "linewidth": 0.8, **style})
        self.arrow(arc[-5], arc[-1], **style)

    def circle(self, center: Point, radius: float) -> None:
        """Draw a dashed circle, for something that is not meshed."""
        points = center + radius * np.exp(1j * np.linspace(0, 2 * np.pi, 120))
        self._axes.plot(points.real, points.imag, color=INK, linewidth=0.8, linestyle="--")

    def note(self, point: Point, text: str, at: Point) -> None:
        """Point at something, from a label at an offset."""
        self._axes.annotate(
            text,
            _xy(point),
            _xy(point + at),
            arrowprops={"arrowstyle": "-|>", "color": INK, "linewidth": 0.8, "shrinkB": 2},
            **{"fontsize": _FONT, "color": INK, "ha": "center", "va": "center"},  # type: ignore[arg-type]
        )
        self._axes.update_datalim([_xy(point + 1.25 * at)])

    def dot(self, point: Point, color: str = INK) -> None:
        """Mark a point."""
        self._axes.plot(
            *_xy(point), "o", color=color, markerfacecolor="white", markersize=5.5, zorder=5
        )

    def line(self, start: Point, end: Point, linestyle: str = "-") -> None:
        """Draw a thin line."""
        self._axes.plot(*zip(_xy(start), _xy(end), strict=True), color=INK, lw=0.5, ls=linestyle)

    def arrow(self, start: Point, end: Point, heads: str = "-|>", **style: Any) -> None:
        """Draw an arrow."""
        style = {"color": INK, "linewidth": 0.8, "shrinkA": 0, "shrinkB": 0, **style}
        self._axes.annotate("", _xy(end), _xy(start), arrowprops={"arrowstyle": heads, **style})
        self._axes.update_datalim([_xy(start), _xy(end)])

    def text(self, at: Point, text: str, **style: Any) -> None:
        """Write a label about a point."""
        style = {"fontsize": _FONT, "color": INK, "ha": "center", "va": "center", **style}
        self._axes.text(*_xy(at), text, bbox=_HALO, rotation_mode="anchor", **style)
        self._axes.update_datalim([_xy(at)])

    def png(self) -> bytes:
        """Return the sheet, with the x and y directions in its corner."""
        self._axes.autoscale_view()
        for name, end in {"x": (0.095, 0.03), "y": (0.025, 0.13)}.items():
            style = {"arrowstyle": "<|-", "color": INK, "linewidth": 0.8, "shrinkB": 0}
            self._axes.annotate(
                name,
                (0.025, 0.03),
                end,
                "axes fraction",
                arrowprops=style,
                ha="center",
                va="center",
            )
        image = io.BytesIO()
        FigureCanvasAgg(self._figure).print_png(image, metadata={"Software": None})
        return image.getvalue()

    def _fill(self, points: Floats, triangles: Ints, color: str) -> None:
        corners = _MM * points[triangles]
        normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
        corners = corners[normals[:, 2] > 0, :, :2]
        self._axes.add_collection(
            PolyCollection(list(corners), color=color, linewidth=0.4, antialiased=False, zorder=1)
        )
        self._outline(points, triangles, INK)

    def _outline(self, points: Floats, triangles: Ints, color: str) -> None:
        ends = _MM * points[sharp_edges(points, triangles)][..., :2]
        self._axes.add_collection(LineCollection(list(ends), color=color, linewidth=0.7, zorder=1))


def _xy(point: Point) -> tuple[float, float]:
    return point.real, point.imag
