"""Howell, Midha and Norton (1996): the cantilever's coefficients and errors."""

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.fitting.refit import Refit, refit
from benchmarks.papers.howell_1996.example import parallel_motion_example
from benchmarks.papers.howell_1996.findings import findings
from benchmarks.papers.howell_1996.successors import successors
from benchmarks.papers.slender import unit_case
from benchmarks.plotting.content import (
    Chapter,
    ErrorMap,
    Item,
    Line,
    Plot,
    Study,
    StudyEntry,
    Table,
)
from benchmarks.report import study_parts
from benchmarks.results.result import Result
from fea.arrays import Floats
from prbm import howell

_N = "load ratio $n$ (compression positive)"
_TIP = ("displacement_y", "displacement_x", "rotation", "max_stress")
_STEPS = 40


def study(quick: bool) -> Study:
    """Run the study; ``quick`` takes every fifth row of Table 1."""
    rows = slice(None, None, 5 if quick else 1)
    ratios = howell.TABLE_1.n[rows]
    gamma, k_theta, c_theta = (
        refit(f"howell-cantilever.{name}", points=len(ratios))
        for name in ("gamma", "k_theta", "c_theta")
    )
    springs = study_parts.compare_all(map(_to_spring_limit, ratios), "cantilevers")
    fit_ratios = np.linspace(*howell.LOAD_FIT_RANGE, 8 if quick else 15)
    load_fits = study_parts.compare_all(map(_to_path_limit, fit_ratios), "cantilevers, load fits")
    example_scores, example_findings, example = parallel_motion_example(quick)
    later_scores, later_models = successors(quick)
    return Study(
        title="The pseudo-rigid-body cantilever",
        source="Howell, Midha and Norton (1996), J. Mech. Des. 118, 126–131",
        scores=[
            *study_parts.scores(springs, "howell-cantilever", _TIP, _where),
            *study_parts.scores(load_fits, "howell-load-fit", _TIP[:1], _where),
            *study_parts.scores(springs, "elastica-cantilever", _TIP[:1], _where),
            *example_scores,
            *later_scores,
        ],
        findings=[*findings(gamma, k_theta, rows, load_fits), *example_findings],
        sections=[
            Chapter(
                "The coefficients, derived again",
                "A link of length γl turns by Θ against a spring of stiffness γ K_Θ EI/l, and "
                "the tip by c_θ Θ. Each point is a fit to planar beams, with an error bar from "
                "the same fit on finer and finer meshes. The bars are smaller than the markers.",
                [*_coefficients(gamma, k_theta, c_theta), _spring_line(springs, ratios)],
            ),
            Chapter(
                "Where the models err",
                "The force rises until the model reaches the end of its stated range.",
                [
                    _map(
                        "howell-cantilever", "displacement_y", "Deflection, Eq. 14", springs, ratios
                    ),
                    _map(
                        "howell-cantilever", "rotation", "Tip angle, Eqs. 6 and 14", springs, ratios
                    ),
                    _map(
                        "howell-load-fit",
                        "displacement_y",
                        "Deflection, Eqs. 7 and 8",
                        load_fits,
                        fit_ratios,
                    ),
                    study_parts.picture(
                        "cantilever",
                        "Fig. 2: a cantilever and its link",
                        "Steel, 200 × 20 × 0.5 mm, with n = 1, near the end of the model's range.",
                        _to_spring_limit(1.0).replace(
                            length=0.2,
                            width=0.02,
                            thickness=5e-4,
                            youngs_modulus=200e9,
                            force_x=-2.3,
                            force_y=2.3,
                        ),
                        "howell-cantilever",
                    ),
                ],
            ),
            example,
            later_models,
            Chapter(
                "Tables",
                "",
                [_table_1(k_theta, rows), study_parts.formula_table([gamma, k_theta, c_theta])],
            ),
        ],
    )


def _loaded(n: float, load_index: Floats) -> Case:
    force = float(load_index) * (1 - 1e-9)
    return unit_case("cantilever", force_x=-n * force, force_y=force, steps=_STEPS, tolerance=1e-5)


def _to_spring_limit(n: float) -> Case:
    angle = howell.max_link_angle(n)
    return _loaded(n, howell.k_theta(n) * angle / howell.transverse_load_index(1, n, angle))


def _to_path_limit(n: float) -> Case:
    return _loaded(n, howell.load_fit(howell.max_path_angle(n), n))


def _where(result: Result, step: int) -> str:
    case = result.case
    n, load = -case["force_x"] / case["force_y"], case["force_y"] * result.load_factors[step]
    return f"n = {n + 0:.3g}, P l²/EI = {load:.3g}"


def _map(model: str, quantity: str, title: str, results: list[Result], ratios: Floats) -> ErrorMap:
    return ErrorMap(
        f"{model}-{quantity}",
        title,
        f"The error of {model} in {quantity}, at a given force.",
        _N,
        "force, over that at the end of the range",
        ratios,
        results[0].load_factors,
        study_parts.errors(results, model, quantity),
    )


def _coefficients(gamma: Refit, k_theta: Refit, c_theta: Refit) -> list[Item]:
    table, dense = howell.TABLE_1, np.linspace(-1, 7.2, 100)
    return [
        study_parts.refit_plot(
            k_theta,
            "Fig. 4: the stiffness coefficient",
            _N,
            Line("Table 1", table.n, table.k_theta, "crosses", 2),
            Line("Eq. 17 as printed", dense, howell.k_theta(dense, as_printed=True), "dotted", 3),
            caption="With the published γ, at every whole degree up to Table 1's limit.",
        ),
        study_parts.refit_plot(
            gamma,
            "Eqs. 3–5: the characteristic radius factor",
            _N,
            caption="The γ that follows the path farthest, within 0.5% of the tip's displacement.",
        ),
        study_parts.refit_plot(
            c_theta,
            "Eq. 6: the tip's angle over the link's",
            _N,
            caption="The paper gives no values.",
        ),
    ]


def _spring_line(results: list[Result], ratios: Floats) -> Plot:
    result = results[int(np.flatnonzero(ratios == 0)[0])]
    x, y = (result.reference[f"displacement_{axis}"].values for axis in "xy")
    angle = howell.link_angle_of_tip(1 + x, y, howell.gamma(0))
    across = howell.transverse_load_index(result.reference["force_y"].values, 0, angle)
    return Plot(
        "spring",
        "Fig. 3: the force across the link, n = 0",
        "Eq. 14 is a straight line through points that curve upward.",
        r"link angle $\Theta$ (deg)",
        r"$(\alpha^2)_t = F_t\,l^2/EI$",
        [
            Line("finite elements", np.degrees(angle), across, "points"),
            Line("Eqs. 14 and 17", np.degrees(angle), howell.k_theta(0) * angle, "dashed"),
        ],
    )


def _table_1(k_theta: Refit, rows: slice) -> Table:
    table = howell.TABLE_1
    columns = [
        ("n", "g"),
        ("Θ_max (deg)", ".1f"),
        ("K_Θ, Table 1", ".5f"),
        ("K_Θ, re-fit", ".5f"),
        ("±", ".0e"),
        ("Difference", "+.2%"),
        ("Held-out error of Eq. 14", ".1%"),
    ]
    printed = zip(table.max_angle_degrees[rows], table.k_theta[rows], k_theta.points, strict=True)
    return Table(
        "table-1",
        "Table 1, derived again",
        "A least-squares line through the origin. The last column is its worst error in the force "
        "at the half degrees.",
        columns,
        [
            (p.at, limit, old, p.refit, p.uncertainty, p.refit / old - 1, p.held_out_error)
            for limit, old, p in printed
        ],
    )


STUDIES = (
    StudyEntry(
        "howell", "Howell, Midha and Norton (1996): the pseudo-rigid-body cantilever", 1, study
    ),
)
