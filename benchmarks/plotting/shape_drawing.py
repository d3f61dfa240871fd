"""Deformed shapes as drawings: a load path, or a mode that swings."""

from collections.abc import Iterator, Sequence
from itertools import cycle

import numpy as np

from benchmarks.common.display_units import DisplayUnits
from benchmarks.common.rigid_bodies import DRIVEN, GROUND, RigidBody
from benchmarks.common.shapes import Linkage, Shapes
from benchmarks.plotting import marks
from benchmarks.plotting.camera import facing_the_motion
from benchmarks.plotting.drawing import FAINT, ColorScale, Drawing, Stroke, Surface
from benchmarks.plotting.skin import sharp_edges, skin
from fea.arrays import Floats, Ints
from fea.geometry.rotations import skew

LINK_COLORS = ("#D55E00", "#E08FB8", "#000000", "#56B4E9")
_GROUND_COLOR, _BODY_COLOR = "#8d949e", "#dfe4ea"
# Of a mode, from one end of its swing to the other.
PHASES = np.sin(np.linspace(-np.pi / 2, np.pi / 2, 13))


class ShapeDrawer:
    """Draws one set of shapes.

    Parameters
    ----------
    shapes : Shapes
    shown : DisplayUnits
    scale : float
        A factor on the displacements. Rigid-link models are drawn only at 1.
    camera : ndarray, optional
        By default one that faces the motion.
    """

    def __init__(
        self, shapes: Shapes, shown: DisplayUnits, scale: float = 1.0, camera: Floats | None = None
    ) -> None:
        self._shapes, self._shown, self._scale, self._camera = shapes, shown, scale, camera
        self._on_skin, self._triangles = skin(shapes.points, shapes.cells)
        self._rest = shapes.points[self._on_skin]
        self._edges = sharp_edges(self._rest, self._triangles)
        whole = np.vstack([self._rest, *(body.points for body in shapes.bodies.values())])
        self._bounds = np.array([whole.min(axis=0), whole.max(axis=0)])
        self._size = float(np.ptp(whole, axis=0).max())

    @property
    def point_count(self) -> int:
        """How many points each frame has."""
        return len(self._rest)

    def path(
        self,
        title: str,
        frames: Ints,
        captions: Sequence[str],
        chosen: int = -1,
        peaks: Floats | None = None,
    ) -> Drawing:
        """Return some frames, colored by stress. ``peaks`` label them, in place of the mesh's."""
        shapes = self._shapes
        moved = shapes.displacements[frames][:, self._on_skin]
        points, stress = self._rest + self._scale * moved, shapes.stress[frames][:, self._on_skin]
        peaks = shapes.stress[frames].max(axis=1) if peaks is None else peaks
        unit = self._shown.unit("Pa", shapes.stress.max())
        blocks = [
            self._block(
                name, body, body.points + self._scale * body.displacements(body.points)[frames]
            )
            for name, body in shapes.bodies.items()
        ]
        strokes = [self._outline("unloaded", self._rest), *self._marks(frames)]
        if stress.any():
            strokes.append(marks.peak_stroke(points, stress, peaks, self._shown))
        return Drawing(
            title,
            [self._flexure(points, stress / unit.size), *blocks],
            strokes,
            captions,
            chosen % len(frames),
            ColorScale.up_to(unit.label("von Mises stress"), shapes.stress.max() / unit.size),
            self._facing(shapes.displacements[-1, self._on_skin]),
            name="load steps",
        )

    def mode(self, title: str, name: str, caption: str) -> Drawing:
        """Return a mode that swings about the last frame, colored by the size of its motion."""
        shapes, motion = self._shapes, self._shapes.modes[name].displacements
        loaded = shapes.points + shapes.displacements[-1]
        phases = self._scale * PHASES[:, None, None]
        size = np.linalg.norm(motion[self._on_skin], axis=1)
        swinging = loaded[self._on_skin] + phases * motion[self._on_skin]
        surfaces = [self._flexure(swinging, size[None] / size.max())]
        for key, body in shapes.bodies.items():
            corners, anchors = body.points + body.displacements(body.points)[-1], body.anchors
            if len(anchors):
                swing = _carried(loaded[anchors], motion[anchors], corners)
                surfaces.append(self._block(key, body, corners + phases * swing * (key != GROUND)))
        return Drawing(
            title,
            surfaces,
            [self._outline("loaded shape", loaded[self._on_skin])],
            [caption] * len(PHASES),
            len(PHASES) - 1,
            ColorScale.up_to("relative motion", 1),
            self._facing(motion[self._on_skin]),
            name,
            blend=(1 + PHASES) / 2,
        )

    def setup(self, title: str) -> Drawing:
        """Return the unloaded flexure, with its supports and the full loads."""
        shapes = self._shapes
        flexure = self._flexure(self._rest[None], None)._replace(color="#5b9bd5")
        blocks = [self._block(name, one, one.points[None]) for name, one in shapes.bodies.items()]
        strokes = list(self._symbols(np.array([-1]), 0.0))
        camera = self._facing(shapes.displacements[-1, self._on_skin])
        return Drawing(title, [flexure, *blocks], strokes, camera=camera, name="setup")

    def _facing(self, displacements: Floats) -> Floats:
        if self._camera is not None:
            return self._camera
        ground = self._shapes.bodies.get(GROUND)
        ends = self._rest, self._rest if ground is None else ground.points
        middle, base = ((points.min(axis=0) + points.max(axis=0)) / 2 for points in ends)
        reach = middle - base
        reach[np.abs(reach) < 0.1 * self._size] = 0
        return facing_the_motion(displacements, reach, np.ptp(self._rest, axis=0))

    def _flexure(self, points: Floats, values: Floats | None) -> Surface:
        return Surface(points, self._triangles, self._edges, values=values, is_closed=True)

    def _block(self, key: str, body: RigidBody, points: Floats) -> Surface:
        name, color = ("ground", _GROUND_COLOR) if key == GROUND else ("rigid body", _BODY_COLOR)
        edges = sharp_edges(body.points, body.triangles)
        return Surface(points, body.triangles, edges, color, name=name, is_closed=True)

    def _outline(self, name: str, points: Floats) -> Stroke:
        used, segments = np.unique(self._edges, return_inverse=True)
        return Stroke(name, FAINT, points[None, used], segments.reshape(-1, 2), can_hide=True)

    def _marks(self, frames: Ints) -> Iterator[Stroke]:
        shapes = self._shapes
        yield from self._symbols(frames, self._scale)
        if DRIVEN in shapes.bodies:
            front = np.append(self._bounds.mean(axis=0)[:2], self._rest[:, 2].max())
            centers = marks.centers_of_rotation(shapes.bodies[DRIVEN], front)
            low, high = self._bounds + self._size / 2 * np.array([[-1], [1]])
            centers[~((low <= centers) & (centers <= high)).all(axis=1)] = np.nan
            if np.isfinite(centers).any():
                yield from marks.center_strokes(centers, frames)
        if self._scale != 1:  # finite rotations cannot be magnified
            return
        if shapes.body.size and not shapes.bodies:  # shapes of release 0.1 have only this line
            yield self._linkage("moving body", "#4a4f58", Linkage(shapes.body, frames[:0]), frames)
        for color, (name, linkage) in zip(cycle(LINK_COLORS), shapes.linkages.items()):
            yield self._linkage(name, color, linkage, frames)

    def _symbols(self, frames: Ints, scale: float) -> Iterator[Stroke]:
        for symbol in self._shapes.symbols.values():
            at = symbol.points + scale * symbol.displacements[frames]
            if symbol.kind == "gravity":  # beside the flexure, since it acts everywhere
                at = np.broadcast_to(self._bounds[1] + (0.1 * self._size, 0, 0), at.shape)
            kept = symbol._replace(values=symbol.values[frames])
            yield marks.symbol_stroke(kept, at, self._size, self._shown)

    def _linkage(self, name: str, color: str, linkage: Linkage, frames: Ints) -> Stroke:
        points, steps = linkage.points[frames], np.arange(linkage.points.shape[1] - 1)
        if points.shape[2] == 2:  # on the flexure's front
            points = np.insert(points, 2, self._rest[:, 2].max(), axis=2)
        links = linkage.links if len(linkage.links) else np.c_[steps, steps + 1]
        return Stroke(name, color, points, links, linkage.pins)


def last_frame(shapes: Shapes, title: str = "", caption: str = "") -> Drawing:
    """Return the last frame of some shapes, in engineering units."""
    last = np.array([len(shapes.displacements) - 1])
    return ShapeDrawer(shapes, DisplayUnits()).path(title, last, [caption])


def _carried(anchors: Floats, motion: Floats, points: Floats) -> Floats:
    """Return the motion of points under the small rigid motion that best fits some anchors'."""
    middle, shift = anchors.mean(axis=0), motion.mean(axis=0)
    levers = -skew(anchors - middle).reshape(-1, 3)
    turn = np.linalg.lstsq(levers, (motion - shift).ravel())[0]
    return shift + np.cross(turn, points - middle)
