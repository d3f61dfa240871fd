"""Drawings to turn, zoom and play in a browser, which needs neither a network nor WebGL."""

import base64
from collections.abc import Sequence
from typing import Any

import numpy as np
from markupsafe import Markup

from benchmarks.cases.case import Case
from benchmarks.common.documents import plain
from benchmarks.common.output_files import SIGNATURE
from benchmarks.common.templating import templates_of
from benchmarks.plotting.drawing import Drawing, Stroke, Surface, palette, rgb
from benchmarks.plotting.picture import LIGHT, png_uri, small_png
from benchmarks.viewing.frames import Selection, coarse_drawing
from fea.arrays import Floats

MAX_FRAMES = 40
_MAX_POINTS = 700_000  # over all frames, which keeps a page under about 7 MB


def drawings_of(selection: Selection) -> list[Drawing]:
    """Return the load path and every mode, with the chosen one first."""
    frames = min(max(_MAX_POINTS // selection.drawer.point_count, 2), MAX_FRAMES)
    drawings = [selection.path(frames), *map(selection.swinging, selection.shapes.modes)]
    drawings.sort(key=lambda drawing: drawing.name != selection.mode)
    return drawings


def page_of(selection: Selection) -> str:
    """Return a page that is nothing but the viewer."""
    drawings = drawings_of(selection)
    template = templates_of("viewing").get_template("page.html")
    viewer = viewer_html(drawings)
    return template.render(signature=SIGNATURE, title=drawings[0].title, viewer=viewer)


def viewer_html(drawings: Sequence[Drawing]) -> Markup:
    """Return a viewer to put in any page. It has a menu if there are several drawings."""
    arrays = _Arrays()
    scenes = [_scene(drawing, arrays) for drawing in drawings]
    data = {"palette": palette(), "light": LIGHT, "scenes": scenes, "arrays": list(arrays.numbers)}
    return Markup(templates_of("viewing").get_template("viewer.html").render(data=plain(data)))


class _Arrays:
    """Arrays as base64. Scenes name them by number, and so share those that are equal."""

    def __init__(self) -> None:
        self.numbers: dict[str, int] = {}

    def add(self, values: np.ndarray, kind: str) -> int:
        text = base64.b64encode(values.astype(kind).tobytes()).decode()
        return self.numbers.setdefault(text, len(self.numbers))


def _scene(drawing: Drawing, arrays: _Arrays) -> dict[str, Any]:
    """Return a drawing about its middle, within a sphere of radius 1."""
    bounds = drawing.bounds()
    radius = np.linalg.norm(bounds[1] - bounds[0]) / 2

    def scaled(points: Floats) -> Floats:
        return (points - bounds.mean(axis=0) @ drawing.camera) / radius

    def surface(one: Surface) -> dict[str, Any]:
        points = one.points if drawing.blend is None else one.points[[0, -1]]
        colors = None
        if one.values is not None and drawing.scale:
            levels = np.rint(255 * one.values / drawing.scale.ticks[-1]).clip(0, 255)
            colors = arrays.add(levels, "u1")
        return {
            "count": points.shape[1],
            "points": arrays.add(np.rint(32767 * scaled(points)), "<i2"),
            "triangles": arrays.add(one.triangles, "<u4"),
            "edges": arrays.add(one.edges, "<u4"),
            "colors": colors,
            "color": rgb(one.color),
            "isClosed": one.is_closed,
        }

    def stroke(one: Stroke) -> dict[str, Any]:
        return {
            "count": one.points.shape[1],
            "points": arrays.add(scaled(one.points), "<f4"),
            "segments": arrays.add(one.segments, "<u4"),
            "dots": one.dots,
            "labels": one.labels,
            "color": rgb(one.color),
            "width": one.width,
            "canHide": one.can_hide,
        }

    return {
        **{name: getattr(drawing, name) for name in ("name", "title", "captions", "chosen")},
        "camera": drawing.camera,
        "size": (bounds[1] - bounds[0])[:2] / radius,
        "blend": drawing.blend,
        "scale": drawing.scale and drawing.scale._asdict(),
        "legend": [[name, *style] for name, style in drawing.legend.items()],
        "surfaces": list(map(surface, drawing.surfaces)),
        "strokes": list(map(stroke, drawing.strokes)),
    }


def picture_uri(case: Case) -> str | None:
    """Return a picture of a case, for an ``img`` to hold; None if the case cannot be solved."""
    drawing = coarse_drawing(case)
    return None if drawing is None else png_uri(small_png(drawing))
