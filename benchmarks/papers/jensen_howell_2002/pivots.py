"""The pivots that the study of Jensen and Howell (2002) solves, in the paper's terms."""

from typing import NamedTuple

import numpy as np

from benchmarks.papers.jensen_howell_2002.coefficients import STEPS
from benchmarks.papers.jensen_howell_2002.models import LONG_ARM
from benchmarks.papers.slender import stress_unit, unit_case, unit_pivot
from benchmarks.report import study_parts
from benchmarks.results.result import Result
from fea.arrays import Floats
from prbm import four_bar, jensen_howell

PIN, LINEAR, FOUR_BAR = (f"jensen-howell-{name}" for name in ("pin", "linear-stress", "four-bar"))
OURS = "symmetric-pivot"
_STROKE = {"steps": STEPS, "tolerance": 1e-5}


class SolvedShapeRatios(NamedTuple):
    """Symmetric pivots with l = 1, turned to 1.1 rad. Tables have a row for each n."""

    n: Floats
    results: list[Result]

    @property
    def rotation(self) -> Floats:
        """The steps."""
        return jensen_howell.MAX_ROTATION * self.results[0].load_factors

    @property
    def rise(self) -> Floats:
        """The pivots' lengths r."""
        return 1 / jensen_howell.length_ratio(self.n)

    @property
    def shift(self) -> Floats:
        """The center shift, which is the pin joint's error in position."""
        return study_parts.values(self.results, "center_shift")

    @property
    def stress_ratio(self) -> Floats:
        """The peak stress over that of a small-length pivot of length r."""
        index = study_parts.values(self.results, "max_stress") / stress_unit(self.results[0].case)
        return index * self.rise[:, None] / self.rotation

    def four_bar_miss(self) -> Floats:
        """Return the four-bar's worst error in position, over r."""
        true = np.stack(
            [study_parts.values(self.results, f"center_shift_{axis}") for axis in "xy"], -1
        )
        n = self.n[:, None]
        model = four_bar.center_displacement(self.rotation, n, four_bar.gamma(n))
        return np.asarray(np.linalg.norm(model - true, axis=-1).max(axis=1) / self.rise)

    def equal_stress_angle(self) -> Floats:
        """Return where `stress_ratio` passes 1; NaN if it does not by 1.1 rad."""
        return np.array(
            [np.interp(1, row, self.rotation, np.nan, np.nan) for row in self.stress_ratio]
        )


def solve_pivots(ratios: Floats) -> SolvedShapeRatios:
    """Return the pivots with these shape ratios."""
    cases = [unit_pivot(n, rotation=jensen_howell.MAX_ROTATION, **_STROKE) for n in ratios]
    return SolvedShapeRatios(ratios, study_parts.compare_all(cases, "cross-spring pivots"))


def small_length_pivots() -> list[Result]:
    """Return small-length pivots to 1.1 rad: under a couple, and under a force on a long arm."""
    limit, arm = jensen_howell.MAX_ROTATION, LONG_ARM
    force = limit / ((arm + 0.5) * np.cos(limit))
    cases = [
        unit_case("small-length-pivot", rotation=limit, **_STROKE),
        unit_case("small-length-pivot", rigid_length=arm, force_y=force, **_STROKE),
    ]
    return study_parts.compare_all(cases, "small-length pivots")


def where(result: Result, step: int) -> str:
    """Describe a pivot's step."""
    angle = result.reference["rotation"].values[step]
    n = result.case["pivot_length"] / result.case["pivot_width"]
    return f"n = {n:.3g}, θ = {angle:.2f} rad"
