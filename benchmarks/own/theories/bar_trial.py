"""How often the error bars of plane and solid cases contain a far finer answer.

Run it as ``python -m benchmarks.own.theories.bar_trial PLANES SOLIDS``. Half of the cases are
hinges with fillets. The others are drawings of a leaf between blocks, with sharp inner corners.
"""

import sys
import tempfile
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks.cases.case import Case, make_case
from benchmarks.common.convergence import Estimate
from benchmarks.common.progress import in_parallel, showing_progress
from benchmarks.papers.unit_hinges import unit_hinge
from benchmarks.reference.estimating import MeshStudy, estimate_together
from benchmarks.reference.solving import refine
from benchmarks.sizing.dxf import dxf_text
from meshes.parametric.hinge_shapes import Segment

# The finer answer is meshed for so much less error, and is refined until its bars are so much less.
_FINER, _SURER = {"plane-stress": 300, "solid": 10}, {"plane-stress": 30, "solid": 2}
_FIRST_SEED = 2000  # The rules for the bars were chosen on other cases.


class Trial(NamedTuple):
    """One case: each quantity's distance from the finer answer, over its bar.

    ``doubt`` is the largest of that answer's own bars, over the case's. Above 1 it is no judge.
    """

    ratios: dict[str, float]
    doubt: float
    without_bar: list[str]


def random_case(element: str, seed: int, folder: Path) -> Case:
    """Return a hinge for an even seed, and for an odd one a drawing with sharp inner corners."""
    random = np.random.default_rng(seed)
    loosest = -2.5 if element == "plane-stress" else -1.7
    keys = {
        "element": element,
        "poissons_ratio": random.uniform(0.1, 0.4),
        "tolerance": 10 ** random.uniform(loosest - 0.7, loosest),
    }
    if seed % 2 == 0:
        family, s = random.choice(["circular-notch", "leaf-hinge"]), random.uniform(0.15, 0.6)
        return unit_hinge(str(family), s, width=random.uniform(1, 8) * s**2, **keys)
    length, below, above, block = random.uniform([2, 0.5, 0.5, 1], [12, 3, 3, 4])
    right = [(length, 0), (length, -below), (length + block, -below), (length + block, 1 + above)]
    left = [(0, 1), (0, 1 + below), (-block, 1 + below), (-block, -above), (0, -above), (0, 0)]
    corners = [*right, (length, 1 + above), (length, 1), *left]
    loop = [Segment((x / 1e3, y / 1e3), (u / 1e3, v / 1e3)) for (x, y), (u, v) in _ring(corners)]
    path = folder / f"{element}-{seed}.dxf"
    path.write_text(dxf_text([loop]), encoding="utf-8")
    return make_case(
        "mesh",
        file=str(path),
        unit="mm",
        width=random.uniform(1e-3, 4e-3),
        youngs_modulus=200e9,
        support=[{"at": {"x": -block}}],
        body=[{"name": "end", "at": {"x": length + block}}],
        at="end",
        force_x=random.uniform(-1, 1),
        force_y=random.uniform(0.1, 1),
        steps=1,
        **keys,
    )


def far_finer(case: Case, bars: dict[str, float]) -> dict[str, Estimate]:
    """Solve a case on a finer mesh or to higher degrees, until its bars are far below some."""
    finer = case.replace(tolerance=case["tolerance"] / _FINER[case["element"]])
    series, study = finer.family.series(finer), MeshStudy(finer, finer["tolerance"])
    for degree in series.divisions:
        study.add(degree, finer.family.analyze(finer, degree))
        estimate_together([study], series)
        if _doubt(study.estimates, bars) * _SURER[case["element"]] <= 1:
            break
    return study.estimates


def trial(work: tuple[str, int]) -> Trial:
    """Solve one random case to its tolerance, and again far more finely."""
    with tempfile.TemporaryDirectory() as folder:
        case = random_case(*work, Path(folder))
        found = refine(case).reference
        # Left out: the given loads, what symmetry makes zero, and the place of a peak.
        bars = {
            name: float(one.uncertainty[0])
            for name, one in found.items()
            if one.uncertainty[0] > 0
            and np.isfinite(one.order)
            and not one.is_zero
            and "distance" not in name
        }
        exact = far_finer(case, bars)
    ratios = {n: float(abs(found[n].values[0] - exact[n].values[0]) / bars[n]) for n in bars}
    without_bar = [name for name, one in found.items() if np.isnan(one.uncertainty[0])]
    return Trial(ratios, _doubt(exact, bars), without_bar)


def _doubt(finer: dict[str, Estimate], bars: dict[str, float]) -> float:
    shares = [finer[name].uncertainty[0] / bar for name, bar in bars.items()]
    return float(np.nan_to_num(shares, nan=np.inf).max())


def _ring(corners: list[tuple[float, float]]) -> list[tuple[tuple[float, float], ...]]:
    return list(pairwise([*corners, corners[0]]))


def main(planes: int, solids: int) -> None:
    """Print the share of the cases in which every bar holds."""
    for element, count in (("plane-stress", planes), ("solid", solids)):
        seeds = range(_FIRST_SEED, _FIRST_SEED + count)
        with showing_progress():
            trials = in_parallel(trial, [(element, seed) for seed in seeds], element)
        held = [max(one.ratios.values()) <= 1 for one in trials]
        judged = [holds for holds, one in zip(held, trials, strict=True) if one.doubt < 1]
        sharp = sum("max_stress" in one.without_bar for one in trials[1::2])
        print(
            f"{element}: every bar holds in {sum(held)} of {count} cases, and in {sum(judged)} of "
            f"the {len(judged)} whose finer answer has the smaller bars. The stress has no bar in "
            f"{sharp} of the {count // 2} with sharp corners."
        )


if __name__ == "__main__":
    main(*map(int, sys.argv[1:3]))
