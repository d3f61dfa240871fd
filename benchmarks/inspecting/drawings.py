"""An inspection as a drawing: bare for a page, labelled for a picture, or with its faults."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from benchmarks.inspecting.inspection import Inspection
from benchmarks.plotting.camera import view_axes
from benchmarks.plotting.drawing import INK, NO_PAIRS, Drawing, Stroke, Surface
from benchmarks.plotting.raster import nearest_triangles
from benchmarks.plotting.skin import sharp_edges
from fea.arrays import Floats, Ints
from meshes.cad.features import Feature

_MATERIAL, _RED, _AMBER = "#d3dae3", "#b3261e", "#9a5b00"
_MOST_LABELS = 30
# In pixels of the picture: the room for the part, and that which a label takes beside its dot.
_STAGE, _LETTER, _LABEL_HEIGHT = np.array([950, 620]), 13, 46
_PIXELS = 500  # along the part, in finding which faces are seen
_ONE_DOT = np.zeros(1, np.intp)


class Span(NamedTuple):
    """Where a feature's triangles and edges begin and end among those of the drawing's surface."""

    triangles: tuple[int, int]
    edges: tuple[int, int]


def drawing_of(inspection: Inspection) -> tuple[Drawing, dict[Feature, Span]]:
    """Return the part as one surface, with its thinnest place marked."""
    features = [*inspection.unnamed, *(f for group in inspection.features.values() for f in group)]
    corners = np.concatenate([one.triangles for one in features]).reshape(-1, 3)
    ends = [_segments(one.polyline) for one in features]
    first_triangle = np.cumsum([0, *(len(one.triangles) for one in features)]).tolist()
    first_edge = np.cumsum([0, *map(len, ends)]).tolist()
    points, numbers = np.unique(
        np.concatenate([corners, *(one.reshape(-1, 3) for one in ends)]),
        axis=0,
        return_inverse=True,
    )
    triangles = numbers[: len(corners)].reshape(-1, 3)
    edges = numbers[len(corners) :].reshape(-1, 2)
    if inspection.unnamed and first_triangle[1]:
        edges = np.concatenate([edges, _outline_of(points, triangles[: first_triangle[1]])])
    spans = {
        one: Span((first_triangle[i], first_triangle[i + 1]), (first_edge[i], first_edge[i + 1]))
        for i, one in enumerate(features)
    }
    strokes = []
    if thinnest := inspection.survey.thinnest:
        name = f"thinnest place, {thinnest.size:.4g} {inspection.shown_unit}"
        strokes.append(Stroke(name, _AMBER, thinnest.center[None, None], dots=_ONE_DOT))
    surface = Surface(points[None], triangles, edges, _MATERIAL)
    caption = inspection.extent()
    camera = _camera(inspection.survey.bounds)
    return Drawing(inspection.file.name, [surface], strokes, [caption], camera=camera), spans


def labelled_drawing(inspection: Inspection) -> Drawing:
    """Return the part with the names of the largest features that the camera sees."""
    drawing, spans = drawing_of(inspection)
    surface, survey = drawing.surfaces[0], inspection.survey
    walls = {name: hole.name for hole in inspection.bores for name in hole.members}
    places = {} if survey.solids else {hole.name: hole.center for hole in inspection.bores}
    if survey.solids or len(survey.faces) > 1:
        faces = {face.name: spans[face].triangles for face in survey.faces}
        seen = _seen_faces(surface.points[0][surface.triangles], faces, drawing.camera)
        for name, at in seen.items():
            places.setdefault(walls.get(name, name), at)
    if not survey.solids or inspection.unnamed:
        for edge in sorted([*survey.edges, *inspection.points], key=lambda one: -one.size):
            if edge.name not in walls:
                segments = _segments(edge.polyline)
                places[edge.name] = segments[len(segments) // 2].mean(axis=0)
    labels = _labels(places, drawing, INK)
    return replace(drawing, strokes=[*drawing.strokes, *labels])


def fault_drawing(
    title: str, lines: Sequence[Floats], places: Sequence[Sequence[float]]
) -> Drawing:
    """Return a drawing's lines, with a ring at each fault and its place."""
    segments = np.concatenate([_segments(np.pad(line, ((0, 0), (0, 1)))) for line in lines])
    points, spots = segments.reshape(-1, 3), np.array(places)
    pairs = np.arange(len(points)).reshape(-1, 2)
    strokes = [
        Stroke("", INK, points[None], pairs, width=1),
        Stroke("cannot be repaired", _RED, spots[None], dots=np.arange(len(spots))),
    ]
    nothing = Surface(points[None, :1], np.zeros((0, 3), np.intp), NO_PAIRS)
    drawing = Drawing(title, [nothing], strokes, camera=view_axes((0, 0, 1)))
    labels = _labels({f"({at[0]:.6g}, {at[1]:.6g})": at for at in spots}, drawing, _RED)
    return replace(drawing, strokes=[*strokes, *labels])


def _labels(places: dict[str, Floats], drawing: Drawing, color: str) -> list[Stroke]:
    """Return a label for each place that has room. One that was pushed aside would mislead."""
    zoom = (_STAGE / np.ptp(drawing.bounds()[:, :2], axis=0).clip(1e-30)).min()
    labels, taken = list[Stroke](), list[tuple[float, float, float]]()
    for text, at in places.items():
        x, y, _ = zoom * drawing.camera @ at
        left, right = x - _LETTER, x + _LETTER * (len(text) + 2)
        if not any(
            left < end and start < right and abs(y - row) < _LABEL_HEIGHT
            for start, end, row in taken
        ):
            taken.append((left, right, y))
            labels.append(Stroke("", color, at[None, None], dots=_ONE_DOT, labels=[text], width=1))
    return labels[:_MOST_LABELS]


def _segments(polyline: Floats) -> Floats:
    pairs = np.stack([polyline[:-1], polyline[1:]], axis=1)
    return pairs[np.isfinite(pairs).all(axis=(1, 2))]


def _outline_of(points: Floats, triangles: Ints) -> Ints:
    """Return the edges at which a mesh's surface ends or folds."""
    sides = np.sort(triangles[:, [(0, 1), (1, 2), (2, 0)]].reshape(-1, 2))
    distinct, uses = np.unique(sides, axis=0, return_counts=True)
    return np.concatenate([distinct[uses == 1], sharp_edges(points, triangles)])


def _camera(bounds: Floats) -> Floats:
    """Look along the part's shortest side: squarely if it is flat, and else from a little aside."""
    sizes = np.ptp(bounds, axis=0)
    axis = 2 if sizes[2] <= 1.5 * sizes.min() else int(sizes.argmin())
    right, up, eye = view_axes(np.eye(3)[axis])
    aside = sizes.min() > 1e-6 * sizes.max()
    return view_axes(eye + aside * (0.55 * right + 0.45 * up), up)


def _seen_faces(
    corners: Floats, faces: dict[str, tuple[int, int]], camera: Floats
) -> dict[str, Floats]:
    """Return a point that is seen of each face that is seen, the face that shows most first."""
    turned = corners @ camera.T
    low, zoom = turned.min(axis=(0, 1)), _PIXELS / np.ptp(turned, axis=(0, 1))[:2].max()
    shown, depth = nearest_triangles((turned - low) * zoom, _PIXELS + 1, _PIXELS + 1)
    rows, columns = np.nonzero(shown >= 0)
    order = np.argsort(shown[rows, columns])
    pixels = np.column_stack([columns, rows, depth[rows, columns]])[order]
    triangle = shown[rows, columns][order]
    seen = {name: pixels[slice(*triangle.searchsorted(span))] for name, span in faces.items()}
    places = {}
    for name, own in sorted(seen.items(), key=lambda item: -len(item[1])):
        if len(own) > _PIXELS / 20:
            middle = own[np.linalg.norm(own - own.mean(axis=0), axis=1).argmin()]
            places[name] = (middle / zoom + low) @ camera
    return places
