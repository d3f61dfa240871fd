"""Gonçalves et al. (2019): the general cross-spring pivot against beams and shells."""

import math

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.flexures.leaves.family import rigidity
from benchmarks.papers.goncalves_2019 import curves, prototypes
from benchmarks.papers.goncalves_2019.coefficients import paper_pivot
from benchmarks.papers.goncalves_2019.curves import ALPHA, CROSSING, turned
from benchmarks.papers.goncalves_2019.findings import findings
from benchmarks.papers.goncalves_2019.prototypes import FORCE, MODEL, PLAIN, ROTATION
from benchmarks.plotting.content import (
    BLACK,
    Chapter,
    ErrorMap,
    Item,
    Line,
    Plot,
    Score,
    Study,
    StudyEntry,
)
from benchmarks.report import study_parts
from benchmarks.results.result import Result
from prbm import goncalves, goncalves_design

_SQUARE, _TURN = math.pi / 4, goncalves.MAX_ROTATION
_STEPS = 6  # to 30°, so that the third is at 15°


def study(quick: bool) -> Study:
    """Run the study; ``quick`` takes fewer steps and points, and shells only under a couple."""
    runs, profiles = prototypes.solve_prototypes(quick), prototypes.solve_profiles(quick)
    derived = curves.solve_curves(quick)
    crossings = np.linspace(0.1, 0.9, 5 if quick else 17).round(3)
    cases = [paper_pivot(at, _SQUARE, rotation=2 * _TURN, steps=_STEPS) for at in crossings]
    square = study_parts.compare_all(cases, "crossings")
    others = study_parts.compare_all(_other_pivots(quick), "semi-angles and forces")
    return Study(
        title="The general cross-spring pivot",
        source="Gonçalves Junior, Theska, Lepikson, Ribeiro Junior, Linß and Gräser (2019)",
        scores=_scores(list(runs.values()), [*square, *others]),
        findings=findings(runs, profiles, derived, square),
        sections=[
            Chapter(
                "The two prototypes",
                "Steel leaves of 60 × 20 × 0.5 mm at α = 45°, which cross at λ = 0.5 and 0.127. "
                "We do not have the paper's measurements, so none is drawn. Error bars cover the "
                "mesh, and most are smaller than the markers.",
                [
                    *prototypes.tables(runs),
                    *_pictures(),
                    *prototypes.shift_plots(runs),
                    *prototypes.moment_plots(runs),
                ],
            ),
            Chapter(
                "Stress and anticlastic curvature",
                "A shell's stress is the one along the leaf, on its middle line.",
                [*prototypes.stress_plots(profiles), _anticlastic()],
            ),
            Chapter(
                "The center shift",
                "`flexverify refit` derives any point of Tables 1–3 again, from beams or from the "
                "model.",
                [
                    *_shifts(square),
                    *curves.least_shift_plots(derived),
                    *curves.tables(derived),
                ],
            ),
            Chapter(
                "The stiffness",
                "",
                [*_stiffness(square, others), *curves.equal_stiffness_plots(derived)],
            ),
            Chapter(
                "The error of small slopes",
                "The model without its anticlastic term against beams, at α = 45° under a pure "
                "couple: the two differ only in that the model takes slopes as small. The error "
                "grows fast for λ > 0.5, so `compare` flags those crossings and the scores leave "
                "them out. The scores take no force along x.",
                _maps(square),
            ),
        ],
    )


def _other_pivots(quick: bool) -> list[Case]:
    crossings = (0.127, 0.5) if quick else (0.05, 0.127, 0.2, 0.3, 0.4, 0.5)
    shapes = [(at, math.radians(angle), 0.0) for at in crossings for angle in (15, 30, 60, 75)]
    for at in crossings:
        neutral = float(goncalves.neutral_semi_angle(at))
        angles = [*np.radians((30, 45, 60)), neutral]
        shapes += [(at, a, force) for a in angles if np.isfinite(a) for force in (-FORCE, FORCE)]
    return [paper_pivot(at, angle, force_y=p, rotation=_TURN, steps=3) for at, angle, p in shapes]


def _force_index(case: Case) -> float:
    return float(case["force_y"] * case["length"] ** 2 / rigidity(case))


def _where(result: Result, step: int) -> str:
    case = result.case
    force = f", p = {_force_index(case):.3g}" if case["force_y"] else ""
    strips = ", two strips" if case["strips"] > 1 else ""
    return (
        f"λ = {case['crossing']:g}, α = {math.degrees(case['semi_angle']):.3g}°, "
        f"θ = {prototypes.degrees(result)[step]:.0f}°{force}{strips}"
    )


def _scores(of_prototypes: list[Result], pivots: list[Result]) -> list[Score]:
    """Judge the whole model's wide leaves by shells, but for the stress, which has no bound."""
    shells = [result for result in of_prototypes if result.case["element"] == "shell"]
    beams = [result for result in of_prototypes if result.case["element"] == "beam"]
    judged = [
        (shells + pivots, MODEL, ("moment", "center_shift")),
        (beams + pivots, MODEL, ("max_stress",)),
        (beams + pivots, PLAIN, ("moment", "center_shift", "max_stress")),
        (beams + pivots, "goncalves-linear", ("moment",)),
        (pivots, "goncalves-neutral", ("moment",)),
    ]
    return [_worst(results, model, name) for results, model, names in judged for name in names]


def _worst(results: list[Result], model: str, quantity: str) -> Score:
    """Return the worst score of results that differ in their steps."""
    within = [r for r in results if model in r.models and r.models[model].in_range.any()]
    found = [study_parts.scores([result], model, (quantity,), _where)[0] for result in within]
    return max(found, key=lambda score: abs(score.error))


def _pictures() -> list[Item]:
    return [
        study_parts.picture(
            f"prototype-{number}",
            f"Prototype {number} at 15°",
            f"Beams, λ = {crossing}.",
            prototypes.prototype(number, steps=1),
        )
        for number, crossing in prototypes.CROSSINGS.items()
    ]


def _anticlastic() -> Plot:
    beta, case = np.geomspace(0.1, 1000, 201), prototypes.prototype(1)
    widths, nu = case["width"] / np.array([1, 2]), case["poissons_ratio"]
    ours = widths**2 * case["rotation"] / (case["length"] * case["thickness"])
    lines = [Line("Eq. 12", beta, goncalves.anticlastic_factor(beta, nu))]
    lines += [
        Line(f"{1e3 * width:g} mm wide", [at], goncalves.anticlastic_factor([at], nu), "points")
        for width, at in zip(widths, ours, strict=True)
    ]
    return Plot(
        "anticlastic",
        "Fig. 4: the anticlastic factor",
        "For ν = 0.3. The points are the prototypes' leaves at 15°.",
        r"Searle's parameter $\beta = W^2/RT$",
        r"$\phi$",
        lines,
        log="x",
    )


def _shifts(square: list[Result]) -> list[Item]:
    dense, at = np.linspace(0, 1, 101), [result.case["crossing"] for result in square]
    shift, bars = (
        study_parts.values(square, "center_shift"),
        study_parts.bars(square, "center_shift"),
    )
    by_turn, by_angle = [], []
    for color, step in enumerate((0, 2, 5)):
        angle = square[0].reference["rotation"].values[step]
        model = np.hypot(*turned(dense, _SQUARE, angle).center_displacement.T)
        label = f"θ = {math.degrees(angle):.0f}°"
        by_turn += [
            Line(f"model, {label}", dense, model, color=color),
            Line(f"beams, {label}", at, shift[:, step], "crosses", color, bars[:, step]),
        ]
    for degrees in (15, 30, 45, 60, 75):
        model = np.hypot(*turned(dense, math.radians(degrees), _TURN).center_displacement.T)
        by_angle.append(Line(f"α = {degrees}°", dense, model))
    return [
        Plot(
            "shift-by-rotation",
            "Fig. 16a: the shift at α = 45°",
            "Beams are symmetric about λ = 0.5, and the model is not.",
            CROSSING,
            "$d = D/L$",
            by_turn,
        ),
        Plot(
            "shift-by-angle", "Fig. 16a: the shift at 15°", "The model.", CROSSING, "$d$", by_angle
        ),
    ]


def _stiffness(square: list[Result], others: list[Result]) -> list[Item]:
    crossings, angles = np.linspace(0, 1, 101), np.linspace(15, 75, 61)
    beams = np.array(
        [
            (
                result.case["crossing"],
                math.degrees(result.case["semi_angle"]),
                result.case["force_y"],
                result.reference["moment"].values[2] / _TURN,
            )
            for result in (*square, *others)
        ]
    )
    by_crossing, by_angle, least = [], [], []
    for color, force in enumerate(goncalves_design.FORCES):
        model, label = turned(crossings, _SQUARE, _TURN, force).stiffness, f"p = {force:g}"
        least.append((crossings[model.argmin()], model.min()))
        loaded = beams[beams[:, 2] == force]
        of_square, of_middle = loaded[np.isclose(loaded[:, 1], 45)], loaded[loaded[:, 0] == 0.5]
        by_crossing += [
            Line(f"model, {label}", crossings, model, color=color),
            Line(f"beams, {label}", of_square[:, 0], of_square[:, 3], "crosses", color),
        ]
        model = turned(0.5, np.radians(angles), _TURN, force).stiffness
        by_angle += [
            Line(f"model, {label}", angles, model, color=color),
            Line(f"beams, {label}", of_middle[:, 1], of_middle[:, 3], "crosses", color),
        ]
    places, values = np.transpose(least)
    by_crossing.append(Line("the model's least", places, values, "points", BLACK))
    about, k = "At 15°.", r"$k = m/\theta$"
    return [
        Plot(
            "stiffness-by-crossing",
            "Fig. 17a: the stiffness at α = 45°",
            about,
            CROSSING,
            k,
            by_crossing,
        ),
        Plot("stiffness-by-angle", "Fig. 17a: the stiffness at λ = 0.5", about, ALPHA, k, by_angle),
    ]


def _maps(square: list[Result]) -> list[Item]:
    at, angle = [result.case["crossing"] for result in square], prototypes.degrees(square[0])
    return [
        ErrorMap(
            f"small-slopes-{quantity}",
            f"{PLAIN}: {quantity}",
            "",
            CROSSING,
            ROTATION,
            at,
            angle,
            study_parts.errors(square, PLAIN, quantity),
        )
        for quantity in ("moment", "max_stress")
    ]


STUDIES = (
    StudyEntry("goncalves", "Gonçalves et al. (2019): the general cross-spring pivot", 3, study),
)
