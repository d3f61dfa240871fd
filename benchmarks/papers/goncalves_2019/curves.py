"""Tables 1–3 of Gonçalves et al., from the paper's model and from beams (Figs. 16b, 16c, 17b)."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from benchmarks.common.progress import in_parallel
from benchmarks.fitting.refit import RefitPoint, refit
from benchmarks.plotting.content import BLACK, Item, Line, Plot, Table
from fea.arrays import Floats
from prbm import goncalves, goncalves_design

ALPHA, CROSSING = r"semi-angle $\alpha$ (deg)", r"crossing $\lambda$"
PREFERRED = (30, 60)  # the semi-angles that the paper advises, in degrees
MIDDLE = (0.3, 0.7)  # the crossings at which Table 3 is judged
DEGREE = 9  # of Eq. 25
SAMPLES = 50  # even ones, for our fit of that degree. The paper does not state its own


class CurveRow(NamedTuple):
    """A row of Table 1 or 2."""

    table: int
    rotation: float
    force: float
    upper: bool

    @property
    def label(self) -> str:
        """The row's heading in its table."""
        angle = math.degrees(self.rotation)
        return f"θ = {angle:.0f}°" if self.table == 1 else f"p = {self.force:g}"

    def published(self, degrees: Floats) -> Floats:
        """Return the paper's polynomial."""
        angle = np.radians(degrees)
        if self.table == 1:
            return goncalves_design.least_shift_crossing(angle, self.rotation, upper=self.upper)
        return goncalves_design.loaded_least_shift_crossing(angle, self.force, upper=self.upper)


ROWS = (
    *(
        CurveRow(1, angle, 0.0, upper)
        for upper in (False, True)
        for angle in goncalves_design.ROTATIONS
    ),
    *(
        CurveRow(2, goncalves_design.LOADED_ROTATION, p, upper)
        for upper in (False, True)
        for p in goncalves_design.FORCES
    ),
)


class Curves(NamedTuple):
    """The curves by row or by letter: the model's on a grid, and single points from beams."""

    degrees: Floats
    least_shift: dict[CurveRow, Floats]
    crossings: dict[str, Floats]
    equal_stiffness: dict[str, Floats]
    beams: dict[CurveRow | str, list[RefitPoint]]

    def miss(self, row: CurveRow, span: tuple[float, float] = PREFERRED) -> float:
        """Return the largest difference in λ between a polynomial and the model."""
        chosen = (span[0] <= self.degrees) & (self.degrees <= span[1])
        return float(np.abs(row.published(self.degrees) - self.least_shift[row])[chosen].max())

    def ripple(self, curve: str) -> tuple[Floats, Floats, Floats]:
        """Return crossings, and the miss in degrees of the paper's polynomial and of one like it.

        The second is fitted to the model here, with the paper's degree and over its range.
        """
        at, exact = self.crossings[curve], self.equal_stiffness[curve]
        fitted = slice(None, None, (len(at) - 1) // (SAMPLES - 1))
        ours = np.polynomial.Polynomial.fit(at[fitted], exact[fitted], DEGREE)(at)
        misses = np.degrees(
            [goncalves_design.equal_stiffness_semi_angle(at, curve) - exact, ours - exact]
        )
        chosen = (MIDDLE[0] <= at) & (at <= MIDDLE[1])
        return at[chosen], misses[0, chosen], misses[1, chosen]

    def mirrored(self) -> list[tuple[CurveRow, RefitPoint, RefitPoint]]:
        """Return the lower and the upper optimum of beams, for each point of Table 1."""
        return [
            (row, *pair)
            for row in ROWS
            if row.table == 1 and row.upper and row in self.beams
            for pair in zip(self.beams[row._replace(upper=False)], self.beams[row], strict=True)
        ]


def solve_curves(quick: bool) -> Curves:
    """Derive the curves. The model's are those of `refit`, searched for all points at once."""
    degrees = np.linspace(15, 75, 13 if quick else 61)
    count = SAMPLES if quick else 3 * SAMPLES - 2
    # Rounded up, since the model's curve B turns back a little short of the paper's 0.1592.
    crossings = {
        name: np.linspace(math.ceil(1000 * low) / 1000, high, count)
        for name, (low, high) in goncalves_design.CROSSING_RANGES.items()
    }
    least = dict(zip(ROWS, _least_shift(degrees), strict=True))
    equal = {name: _equal_stiffness(name, at) for name, at in crossings.items()}
    jobs: list[tuple[CurveRow | str, float]]
    if quick:
        jobs = [
            (CurveRow(1, goncalves_design.ROTATIONS[-1], 0.0, upper), 45) for upper in (False, True)
        ]
        jobs += [
            (CurveRow(2, goncalves_design.LOADED_ROTATION, goncalves_design.FORCES[-1], False), 45),
            ("C", 0.5),
        ]
    else:
        rows = [row for row in ROWS if row.table == 1 or row.force]
        jobs = [(row, at) for row in rows for at in (15, 30, 45, 60, 75)]
        jobs += [(name, at) for name in crossings for at in (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)]
    beams: dict[CurveRow | str, list[RefitPoint]] = {}
    for (key, _), point in zip(jobs, in_parallel(_from_beams, jobs, "design curves"), strict=True):
        beams.setdefault(key, []).append(point)
    return Curves(degrees, least, crossings, equal, beams)


def _from_beams(job: tuple[CurveRow | str, float]) -> RefitPoint:
    key, at = job
    settings: dict[str, Any]
    if isinstance(key, str):
        name, settings = "equal_stiffness", {"curve": key}
    else:
        name = "least_shift" if key.table == 1 else "loaded_least_shift"
        settings = {"rotation": key.rotation, "branch": "upper" if key.upper else "lower"}
        settings |= {"force_y_index": key.force} if key.table == 2 else {}
    value = at if isinstance(key, str) else math.radians(at)  # the graphs are over degrees
    return replace(refit(f"goncalves.{name}", at=value, settings=settings).points[0], at=at)


def turned(crossing: Any, angle: Any, rotation: Any, force: Any = 0.0) -> goncalves.Solution:
    """Return the model's solutions for the paper's leaf."""
    leaf = goncalves.PROTOTYPE_LEAF
    return goncalves.solve(crossing, angle, leaf, rotation=rotation, force_y_index=force)


def _least_shift(degrees: Floats) -> Floats:
    from scipy.optimize.elementwise import find_minimum

    _, rotation, force, upper = np.array(ROWS).T[..., None]
    bracket = [np.where(upper, 1 - at, at) for at in (0.01, 0.12, 0.3)]
    found = find_minimum(
        lambda *point: (turned(*point).center_displacement ** 2).sum(axis=-1),
        tuple(np.sort(bracket, axis=0)),
        args=(np.radians(degrees), rotation, force),
        tolerances={"xatol": 1e-6},
    )
    return np.where(found.success, found.x, np.nan)


def _equal_stiffness(curve: str, crossings: Floats) -> Floats:
    from scipy.optimize.elementwise import find_root

    def gain(angle: Floats, crossing: Floats) -> Floats:
        forces = np.array(goncalves_design.CURVE_FORCES[curve])[:, None]
        low, high = turned(crossing, angle, goncalves_design.LOADED_ROTATION, forces).stiffness
        return np.asarray(high - low)

    # Near its lower end, curve B has a second branch above 75°.
    bracket = math.radians(45), np.radians(np.where(crossings < 0.5, 75, 77))
    found = find_root(gain, bracket, args=(crossings,), tolerances={"xatol": 1e-6})
    return np.where(found.success, found.x, np.nan)


def _beams(curves: Curves, keys: Sequence[CurveRow | str], label: str, color: int) -> list[Line]:
    points = [(p.at, p.refit, p.uncertainty) for key in keys for p in curves.beams.get(key, ())]
    if not points:
        return []
    at, values, bars = np.array(points).T
    if isinstance(keys[0], str):
        values, bars = np.degrees(values), np.degrees(bars)
    return [Line(label, at, values, "crosses", color, bars)]


def _paper(pieces: list[tuple[Floats, Floats]]) -> Line:
    """Return the paper's polynomials as one series, with a gap after each."""
    x, y = np.hstack([np.c_[np.array(piece), [np.nan, np.nan]] for piece in pieces])
    return Line("the paper's polynomials", x, y, "dotted", BLACK)


def least_shift_plots(curves: Curves) -> list[Item]:
    """Return Figs. 16b and 16c, and their upper branches, which the paper does not draw."""
    items: list[Item] = []
    dense = np.linspace(15, 75, 121)
    for table, figure, load in ((1, "16b", "a pure couple"), (2, "16c", "a force, at 15°")):
        for upper in (False, True):
            rows = [row for row in ROWS if (row.table, row.upper) == (table, upper)]
            rows = [rows[index] for index in (0, 2, 5)] if upper and table == 1 else rows
            # Table 2's row with no force is one of Table 1.
            solved = [row if row.force else row._replace(table=1) for row in rows]
            lines = []
            for color, row in enumerate(rows):
                model = curves.least_shift[row]
                lines.append(Line(f"model, {row.label}", curves.degrees, model, color=color))
                if upper:
                    lines += _beams(curves, [solved[color]], f"beams, {row.label}", color)
            lines.append(_paper([(dense, row.published(dense)) for row in rows]))
            lines += [] if upper else _beams(curves, solved, "beams", BLACK)
            name = f"least-shift-{table}-{'upper' if upper else 'lower'}"
            lead = f"Table {table}, λ > 0.5" if upper else f"Fig. {figure}"
            title = f"{lead}: the crossing of least shift under {load}"
            items.append(Plot(name, title, "", ALPHA, CROSSING, lines))
    return items


def equal_stiffness_plots(curves: Curves) -> list[Item]:
    """Return Fig. 17b, and how far Table 3 is from the model that it was fitted to."""
    lines, misses, paper = [], [], []
    for color, (name, at) in enumerate(curves.crossings.items()):
        paper.append((at, np.degrees(goncalves_design.equal_stiffness_semi_angle(at, name))))
        lines += [
            Line(f"model, {name}", at, np.degrees(curves.equal_stiffness[name]), color=color),
            *_beams(curves, [name], f"beams, {name}", color),
        ]
        middle, published, ours = curves.ripple(name)
        misses += [
            Line(f"{name}, Table 3", middle, published, color=color),
            Line(f"{name}, our fit", middle, ours, "dotted", color),
        ]
    at = curves.crossings["C"]
    neutral = np.degrees(goncalves.neutral_semi_angle(at))
    lines += [_paper(paper), Line("Eq. 24", at, neutral, "dashed", 3)]
    return [
        Plot(
            "equal-stiffness",
            "Fig. 17b: where a force along y leaves the stiffness alone",
            "At 15°. Below the curves tension stiffens the pivot, and above them it softens it. "
            "A is for tension, B for compression and C for both.",
            CROSSING,
            ALPHA,
            lines,
        ),
        Plot(
            "ripple",
            "Table 3 less the model",
            "A polynomial of the same degree, fitted here to the model, ripples in the same way.",
            CROSSING,
            r"difference in $\alpha$ (deg)",
            misses,
        ),
    ]


def tables(curves: Curves) -> list[Item]:
    """Return how well the model reproduces Tables 1 and 2, and the optimum of beams."""
    reproduced = Table(
        "reproduced",
        "Tables 1 and 2 against the model",
        "The largest difference in λ between each polynomial and the model, solved here.",
        [
            ("Table", "d"),
            ("Row", ""),
            *(
                (f"λ {side} 0.5, α = {low}°–{high}°", ".5f")
                for side in "<>"
                for low, high in (PREFERRED, (15, 75))
            ),
        ],
        [
            (
                row.table,
                row.label,
                *(
                    curves.miss(row._replace(upper=upper), span)
                    for upper in (False, True)
                    for span in (PREFERRED, (15, 75))
                ),
            )
            for row in ROWS
            if not row.upper
        ],
    )
    headings = ("Beams, lower", "Beams, upper", "Their sum", "Paper, lower", "Paper, upper")
    optimum = Table(
        "optimum",
        "The crossings of least shift under a pure couple",
        "Seen from the moving body, a pivot with λ is one with 1 − λ. So the two must sum to 1.",
        [
            ("Row", ""),
            ("α (deg)", "g"),
            *((heading, ".5f") for heading in headings),
            ("± of beams", ".0e"),
            ("Paper less beams, upper", "+.4f"),
        ],
        [
            (
                row.label,
                low.at,
                *(low.refit, high.refit, low.refit + high.refit, low.published, high.published),
                max(low.uncertainty, high.uncertainty),
                high.published - high.refit,
            )
            for row, low, high in curves.mirrored()
        ],
    )
    return [reproduced, optimum]
