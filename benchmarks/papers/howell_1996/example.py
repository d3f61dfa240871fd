"""Howell, Midha and Norton (1996): the parallel-motion example."""

import numpy as np

from benchmarks.cases.case import make_case
from benchmarks.papers.howell_1996.findings import example_findings
from benchmarks.plotting.content import Chapter, Finding, Line, Plot, Score
from benchmarks.report import study_parts
from benchmarks.results.result import Result
from prbm.howell_parallel import EXAMPLE

_MODELS = {"howell-parallel": "constant coefficients", "howell-parallel-updated": "updated"}
_TRAVEL = 0.75  # of the legs' length


def parallel_motion_example(quick: bool) -> tuple[list[Score], list[Finding], Chapter]:
    """Drive the paper's mechanism to both sides, and return its parts of the study."""
    right = make_case(
        "parallel-guide",
        **EXAMPLE,
        left_leg="fixed-pinned",
        displacement_x=_TRAVEL * EXAMPLE["length"],
        steps=15 if quick else 30,
    )
    results = study_parts.compare_all(
        [right.replace(displacement_x=-right["displacement_x"]), right], "parallel-motion example"
    )

    def joined(rows: np.ndarray) -> np.ndarray:
        return np.r_[rows[0, ::-1], rows[1]]

    x = 100 * joined(study_parts.values(results, "displacement_x"))

    def lines(quantity: str, scale: float) -> list[Line]:
        y, bar = (
            scale * joined(read(results, quantity))
            for read in (study_parts.values, study_parts.bars)
        )
        found = [Line("finite elements", x, y, "points", 0, bar)]
        for color, (model, label) in enumerate(_MODELS.items(), 1):
            rows = np.array(
                [result.models[model].quantities[quantity].values for result in results]
            )
            found.append(Line(label, x, scale * joined(rows), "dashed", color))
        return found

    error = {model: joined(study_parts.errors(results, model, "force_x")) for model in _MODELS}
    in_range = joined(np.array([result.models["howell-parallel"].in_range for result in results]))
    x_label = "displacement along x (cm)"
    items = [
        Plot(
            "example-path",
            "Fig. 6b: the coupler's path",
            "At its middle.",
            x_label,
            "displacement along y (cm)",
            lines("displacement_y", 100),
        ),
        Plot(
            "example-force",
            "Fig. 7: force against travel",
            "The force acts at the coupler's middle.",
            x_label,
            "force (N)",
            lines("force_x", 1),
        ),
        Plot(
            "example-error",
            "The error in the force",
            "In and out of Table 1's range.",
            x_label,
            "error (%)",
            [
                Line(label, x, 100 * error[model], color=i)
                for i, (model, label) in enumerate(_MODELS.items(), 1)
            ],
        ),
        study_parts.picture(
            "example",
            "Fig. 6a: the mechanism and its four-bar",
            "The left leg is pinned to the coupler.",
            right.replace(displacement_x=0.12, steps=1),
            "howell-parallel",
        ),
    ]
    text = (
        "Steel legs of 200 × 20.5 × 0.3 mm, one fixed-pinned and one fixed-fixed, 200 mm apart. "
        "Our copy lacks Fig. 5, so the order of the legs and the place of the force are our "
        "choice."
    )
    findings = example_findings(error, in_range, _TRAVEL)
    others = [
        result.case.replace(left_leg=leg, spacing=share * right["length"])
        for result in results[: 1 if quick else 2]
        for leg in ("fixed-fixed", "fixed-pinned")
        for share in ((0.5,) if quick else (0.5, 2))
    ]
    moved = [*results, *study_parts.compare_all(others, "other guides")]
    pushed = [
        result.case.replace(displacement_x=None, force_x=result.reference["force_x"].values[-1])
        for result in moved
    ]
    both = [*moved, *study_parts.compare_all(pushed, "guides under a force")]
    scores = [
        score
        for model in _MODELS
        for scored, quantity in ((moved, "force_x"), (both, "displacement_y"))
        for score in study_parts.scores(scored, model, (quantity,), _where)
    ]
    return scores, findings, Chapter("The parallel-motion example", text, items)


def _where(result: Result, step: int) -> str:
    case = result.case
    travel = result.reference["displacement_x"].values[step] / case["length"]
    spacing = case["spacing"] / case["length"]
    given = ", force given" * bool(case["force_x"])
    return f"left leg {case['left_leg']}, {spacing:.2g} l apart, x/l = {travel:.2g}{given}"
