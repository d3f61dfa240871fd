"""What a view shows of a result: its load path or a mode, with captions."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.common.display_units import DisplayUnits
from benchmarks.common.errors import InputError, unknown
from benchmarks.common.shapes import Shapes
from benchmarks.plotting.drawing import Drawing
from benchmarks.plotting.result_summary import case_name, load_at
from benchmarks.plotting.shape_drawing import ShapeDrawer
from benchmarks.results.result import Result
from fea.arrays import Floats

_LEAST_VISIBLE, _WELL_VISIBLE = 0.015, 0.08  # motions, over the flexure's size
_MOST_TURN = 0.25  # rad. A larger turn, magnified along straight lines, distorts a body.


@dataclass(frozen=True)
class Selection:
    """A result, and what to show of it. The rest are the arguments of `view`, once read."""

    result: Result
    shown: DisplayUnits
    step: int | None = None
    mode: str | None = None
    linkage: str | None = None
    scale: float = 1.0
    camera: Floats | None = None

    def __post_init__(self) -> None:
        shapes, count = self.result.shapes, len(self.result.load_factors)
        if self.step is not None and not 1 <= self.step <= count:
            raise InputError(f"There is no step {self.step}: this result has steps 1 to {count}.")
        if not 0 < self.scale < math.inf:
            raise InputError(f"scale must be greater than zero, not {self.scale}.")
        if self.linkage not in (None, "none", *shapes.linkages):
            raise unknown("rigid-link model", self.linkage, [*shapes.linkages, "none"])
        if self.mode is not None and not shapes.modes:
            raise InputError("This result has no modes. Ask for modes or buckling in [analysis].")
        if self.mode is not None and self.mode not in shapes.modes:
            raise unknown("mode", self.mode, shapes.modes)
        if self.mode is not None and self.step not in (None, count):
            raise InputError(f"Mode shapes are those of the last step, {count}. Leave step out.")

    @cached_property
    def shapes(self) -> Shapes:
        """The result's shapes, with only the rigid-link models that were asked for."""
        shapes = self.result.shapes
        links = {name: one for name, one in shapes.linkages.items() if self.linkage in (None, name)}
        return replace(shapes, linkages=links)

    @cached_property
    def drawer(self) -> ShapeDrawer:
        """What draws those shapes."""
        return ShapeDrawer(self.shapes, self.shown, self.scale, self.camera)

    @property
    def steps(self) -> np.ndarray:
        """The step of each frame. A finer mesh may have frames past the result's last step."""
        return self.shapes.steps[self.shapes.steps < len(self.result.load_factors)]

    @property
    def frame(self) -> int:
        """The frame that is nearest to the chosen step."""
        return int(np.abs(self.steps + 1 - (self.step or len(self.result.load_factors))).argmin())

    def chosen(self, max_frames: int) -> Drawing:
        """Return the mode if one was chosen, and else the path."""
        return self.path(max_frames) if self.mode is None else self.swinging(self.mode)

    def path(self, max_frames: int) -> Drawing:
        """Return the chosen frame, and as many others as there is room for, evenly spread."""
        count = len(self.steps)
        spread = np.rint(np.linspace(0, count - 1, min(count, max_frames))).astype(np.intp)
        frames = np.union1d(spread if max_frames > 1 else spread[:0], [self.frame])
        steps, stress = self.steps[frames], self.result.reference.get("max_stress")
        return self.drawer.path(
            self._title,
            frames,
            [self._caption(step) for step in steps],
            int(frames.searchsorted(self.frame)),
            peaks=None if stress is None else stress.values[steps],
        )

    def swinging(self, mode: str) -> Drawing:
        """Return a mode."""
        found, drive = self.result.reference[mode], self.result.case.values.get("drive")
        caption = f"{mode} = {self.shown.text(found.values[-1], found.unit)}, drive {drive}\n"
        last = len(self.result.load_factors) - 1
        return self.drawer.mode(self._title, mode, caption + self._caption(last))

    @property
    def _title(self) -> str:
        case, sizes = self.result.case, np.ptp(self.shapes.points, axis=0)
        unit = self.shown.unit("m", sizes.max())
        extent = " × ".join(f"{float(f'{size / unit.size:.3g}'):g}" for size in sizes)
        magnified = f", displacements × {self.scale:g}" * (self.scale != 1)
        return f"{case_name(case)}, {extent} {unit.name}, {case['element']} elements{magnified}"

    def _caption(self, step: int) -> str:
        load = load_at(self.result, step, self.shown)
        return f"step {step + 1} of {self.result.case['steps']}" + f", {load}" * bool(load)


def coarse_drawing(case: Case) -> Drawing | None:
    """Return a case under its full load on its coarsest mesh; None if that cannot be solved."""
    try:
        single = case.replace(steps=1)
        analysis = single.family.analyze(single, single.family.series(single).divisions[0])
    except (ValueError, RuntimeError):
        return None
    if not analysis.steps:
        return None
    shapes, shown = analysis.shapes(), DisplayUnits.of(case.units)
    scale = visible_scale(shapes)
    caption = f"{case_name(case)}, coarse mesh" + f"\ndisplacements × {scale:g}" * (scale != 1)
    return ShapeDrawer(shapes, shown, scale).path("", np.zeros(1, np.intp), [caption])


def visible_scale(shapes: Shapes) -> float:
    """Return 1, or a round factor on displacements that would be too small to see."""
    share = np.abs(shapes.displacements).max() / np.ptp(shapes.points, axis=0).max()
    if not 1e-12 < share < _LEAST_VISIBLE:
        return 1.0
    turns = [np.abs(body.motion[..., :3]).max() for body in shapes.bodies.values()]
    most = max(min(_WELL_VISIBLE / share, _MOST_TURN / max([*turns, 1e-30])), 1)
    power = 10.0 ** math.floor(math.log10(most))
    return max(power * size for size in (1, 2, 5) if power * size <= most * 1.001)
