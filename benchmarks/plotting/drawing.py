"""A scene in three dimensions, as data. The page, the picture and the window all show this."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from benchmarks.plotting.camera import CAMERAS, view_axes
from fea.arrays import Floats, Ints

NO_PAIRS = np.zeros((0, 2), dtype=np.intp)
INK, FAINT = "#1c2430", "#8b929c"
# Even stops of matplotlib's viridis, less its darkest eighth, in which shading would not show.
_STOPS = "#472d7b #3b528b #2c728e #21918c #28ae80 #5ec962 #addc30 #fde725"


class Surface(NamedTuple):
    """Triangles in one color, or colored by values. What has one frame stands still."""

    points: Floats  # (frames, n, 3)
    triangles: Ints
    edges: Ints = NO_PAIRS  # pairs of points, in a shade that stands out
    color: str = "#b9c0c9"
    values: Floats | None = None  # (frames, n), on the drawing's color scale
    name: str = ""  # in the legend
    is_closed: bool = False  # if so, its triangles face out, and those that face away are skipped


class Stroke(NamedTuple):
    """Lines, dots and a label, in front of the surfaces. A point that is NaN is left out."""

    name: str  # in the legend
    color: str
    points: Floats  # (frames, k, 3)
    segments: Ints = NO_PAIRS
    dots: Ints = NO_PAIRS[:, 0]
    labels: Sequence[str] = ()  # for each frame, beside the first point
    width: float = 2.0
    can_hide: bool = False  # behind the surfaces


class ColorScale(NamedTuple):
    """A scale from zero to its last tick."""

    label: str
    ticks: tuple[float, ...]

    @classmethod
    def up_to(cls, label: str, largest: float) -> "ColorScale":
        """Return a scale with round ticks that just holds a value."""
        largest = largest if largest > 0 else 1.0
        power = 10.0 ** math.floor(math.log10(largest / 7))
        step = next(power * size for size in (1, 2, 2.5, 5, 10) if 7 * power * size >= largest)
        count = math.ceil(largest / step * (1 - 1e-9))
        return cls(label, tuple(float(f"{step * index:.6g}") for index in range(count + 1)))


@dataclass(frozen=True)
class Drawing:
    """Surfaces and strokes, frame by frame.

    Attributes
    ----------
    title : str
    surfaces : sequence of Surface
    strokes : sequence of Stroke
    captions : sequence of str
        One for each frame.
    chosen : int
        The frame to show first.
    scale : ColorScale, optional
    camera : ndarray, shape (3, 3)
        The viewer's right, up, and direction toward the eye.
    name : str
        In a viewer's menu.
    blend : ndarray, optional
        Where each frame lies between the first and the last, if the motion is linear.
    """

    title: str
    surfaces: Sequence[Surface]
    strokes: Sequence[Stroke] = ()
    captions: Sequence[str] = ("",)
    chosen: int = 0
    scale: ColorScale | None = None
    camera: Floats = field(default_factory=lambda: view_axes(CAMERAS["iso"]))
    name: str = ""
    blend: Floats | None = None

    @property
    def legend(self) -> dict[str, tuple[str, str]]:
        """For each name: its color, and whether it is an "area", a "line" or a "ring"."""
        lines = {one.name for one in self.strokes if len(one.segments)}
        return {one.name: (one.color, "area") for one in self.surfaces if one.name} | {
            one.name: (one.color, "line" if one.name in lines else "ring")
            for one in self.strokes
            if one.name
        }

    def bounds(self) -> Floats:
        """Return the lowest and highest coordinates in any frame, along the camera's axes."""
        parts: list[Surface | Stroke] = [*self.surfaces, *self.strokes]
        seen = np.concatenate([(part.points @ self.camera.T).reshape(-1, 3) for part in parts])
        return np.array([np.nanmin(seen, axis=0), np.nanmax(seen, axis=0)])


def in_frame(frames: Floats | Sequence[str], frame: int) -> Floats:
    """Return one frame of something that has every frame, or only one."""
    return np.asarray(frames[frame if len(frames) > 1 else 0])


def rgb(color: str) -> tuple[int, int, int]:
    """Return the parts of a color that is written as #rrggbb."""
    red, green, blue = bytes.fromhex(color[1:])
    return red, green, blue


def palette() -> Ints:
    """Return the 256 colors of the color scale, as rows of red, green and blue."""
    stops = np.array([rgb(color) for color in _STOPS.split()])
    at = np.linspace(0, len(stops) - 1, 256)
    parts = [np.interp(at, np.arange(len(stops)), part) for part in stops.T]
    return np.rint(parts).T.astype(np.intp)
