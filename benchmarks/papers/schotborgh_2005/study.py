"""Schotborgh et al. (2005): the design graphs of three monolithic hinges."""

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval

from benchmarks.cases.case import make_case
from benchmarks.common import registry
from benchmarks.flexures.hinges.family import HINGES, abscissa
from benchmarks.papers.schotborgh_2005.coefficients import POLYNOMIALS, latex
from benchmarks.papers.schotborgh_2005.findings import (
    MODULUS,
    PRINTED,
    ROTATION,
    SLENDERNESSES,
    THICKNESS,
    WIDTH,
    example,
    findings,
)
from benchmarks.papers.schotborgh_2005.hinges import (
    CARTWHEEL,
    EXAMPLE_NUMBER,
    LEAF,
    NOTCH,
    NUMBERS,
    TYPES,
    Hinges,
    at_equal_stress,
    departures,
    example_size,
    ours,
    solve_hinges,
    where,
)
from benchmarks.papers.schotborgh_2005.models import PUBLISHED
from benchmarks.papers.unit_hinges import QUANTITIES, graph_of
from benchmarks.plotting.content import (
    BLACK,
    Chapter,
    Item,
    Line,
    Picture,
    Plot,
    Study,
    StudyEntry,
    Table,
)
from benchmarks.report import study_parts
from benchmarks.results.result import Result
from fea.arrays import Floats

_NAMES = {NOTCH: "notch", LEAF: "leaf", CARTWHEEL: "cross"}
_FIGURES = {NOTCH: 4, CARTWHEEL: 6, LEAF: 7}
_SHORT = {"axial": "$C_{xx}$", "transverse": "$C_{zz}$", "rotational": "$k$", "stress": r"$\sigma$"}
_PANELS = (
    ("stiffness", ("axial", "transverse")),
    ("rotation", ("rotational", "stress")),
    ("concentration", ("concentration",)),
)
_NUMBER = rf"${latex('stress')}$"


def study(quick: bool) -> Study:
    """Run the study; ``quick`` takes fewer hinges, on coarser meshes."""
    hinges = solve_hinges(quick)
    return Study(
        title="Notch, leaf and cross hinges",
        source="Schotborgh, Kokkeler, Tragter and van Houten (2005), Precis. Eng. 29, 41–47",
        scores=[
            score
            for results in hinges.graphs.values()
            for model in _plane_models(results[0])
            for score in study_parts.scores(
                results, model, list(results[0].models[model].quantities), where
            )
        ],
        findings=findings(hinges),
        sections=[
            Chapter(
                "The hinges",
                f"Each is sized to σ/(ψE) = {EXAMPLE_NUMBER:g}, and turned by the "
                "worked example's 0.035 rad. h is the thickness and t the plate's width; x runs "
                "along the hinge and z across. The paper's beam hinge is our leaf hinge, and its "
                "cross hinge our cartwheel. The blocks, which the paper leaves unsaid, are ours.",
                [_picture(type, 2 if quick else 4) for type in ((LEAF,) if quick else TYPES)],
            ),
            Chapter(
                "The design graphs",
                "Points are plane-stress elements with ν = 0.28; their error bars are smaller than "
                "the markers. A re-fit is a least-squares polynomial of the paper's degree. Our "
                "fit is a formula with the right limit for a thin hinge, calibrated to other "
                "points than these.",
                [*_design_graphs(hinges), _notch_formulas(hinges), _polynomials(hinges)],
            ),
            Chapter(
                "The hinges at equal rotation and stress",
                "The findings on these graphs take their ratios from our fits.",
                [_comparison(hinges, *names) for names in _COMPARISONS],
            ),
            Chapter(
                "The fillet, and the worked example", "", [*_fillets(hinges), _example(hinges)]
            ),
            Chapter("Where the theory ends", "", [*_linearity(hinges), _plane_strain(hinges)]),
        ],
    )


def _picture(type: str, degree: int) -> Picture:
    span = THICKNESS / example_size(type) ** 2
    case = make_case(
        type,
        **{HINGES[type].span: span},
        thickness=THICKNESS,
        width=WIDTH,
        youngs_modulus=MODULUS,
        rotation=ROTATION,
        steps=1,
    )
    shapes = case.family.analyze(case, degree).shapes()
    return Picture(type, type, f"h = 0.3 mm, {HINGES[type].span} {1e3 * span:.3g} mm.", shapes)


def _abscissa(type: str) -> str:
    return rf"$s = \sqrt{{h/{HINGES[type].span[0].upper()}}}$"


def _factor(type: str, name: str) -> int:
    """Return the factor with which the paper plots a line."""
    return 1 if name != "rotational" else 3 if type == CARTWHEEL else 12


def _design_lines(hinges: Hinges, type: str, name: str, color: int) -> list[Line]:
    s, label = hinges.s(type), _SHORT.get(name, "$K_t$")
    dense, results = np.linspace(s[0], s[-1], 200), hinges.graphs[type]
    factor = _factor(type, name)
    values, bars, old, new = (
        factor * getattr(graph, name)
        for graph in (
            graph_of(results),
            graph_of(results, "uncertainty"),
            PUBLISHED[type].graph(dense),
            ours(type, dense),
        )
    )
    return [
        Line(f"{label}, finite elements", s, values, "points", color, bars),
        Line(f"{label}, published", dense, old, "dashed", color),
        *(
            Line(f"{label}, re-fit", dense, polyval(dense, hinges.refit(p)[0]), "dotted", color)
            for p in POLYNOMIALS
            if (p.hinge, p.line) == (type, name)
        ),
        Line(f"{label}, our fit", dense, new, "solid", color),
    ]


def _design_graphs(hinges: Hinges) -> list[Item]:
    plots: list[Item] = []
    for type, figure in _FIGURES.items():
        least = float(np.min(graph_of(hinges.graphs[type]).transverse))
        for panel, names in _PANELS[: 3 if type == NOTCH else 2]:
            plots.append(
                Plot(
                    f"{type}-{panel}",
                    f"Fig. {figure}, {type}: {panel}",
                    "",
                    _abscissa(type),
                    ", ".join(f"${latex(name, _factor(type, name))}$" for name in names),
                    [
                        x
                        for i, name in enumerate(names)
                        for x in _design_lines(hinges, type, name, i)
                    ],
                    y_range=(least / 3, 0.5) if panel == "stiffness" else None,
                    log="y" if panel == "stiffness" else "",
                )
            )
    return plots


def _plane_models(result: Result) -> list[str]:
    """Return the models that plane stress can judge. Those with the width answer for solids."""
    return [name for name in registry.models() if name in result.models and "solid" not in name]


def _notch_formulas(hinges: Hinges) -> Plot:
    results = hinges.graphs[NOTCH]
    lines = [
        Line(
            model,
            hinges.s(NOTCH),
            100 * study_parts.errors(results, model, QUANTITIES["rotational"])[:, 0],
        )
        for model in sorted(_plane_models(results[0]))
    ]
    title = "The notch's rotational stiffness, by four formulas"
    return Plot("notch-formulas", title, "", _abscissa(NOTCH), "error (%)", lines)


def _polynomials(hinges: Hinges) -> Table:
    def text(terms: Floats) -> str:
        return ", ".join(f"{term:.4f}" for term in terms)

    rows = []
    for p in POLYNOMIALS:
        s, quantity = hinges.s(p.hinge), QUANTITIES[p.line]
        terms, miss = hinges.refit(p)
        old, new = (
            np.abs(hinges.errors(p.hinge, quantity, model)[1]).max()
            for model in ("", f"{p.hinge}-fit")
        )
        printed = polyfit(s, np.asarray(p.published(s)), p.degree)
        rows.append((p.equation, p.name, text(printed), old, text(terms), miss, new))
    columns = [("Eq.", "d"), ("Coefficient", "code"), ("Published", ""), ("Error", ".1%")]
    columns += [("Re-fit", ""), ("Held-out error", ".1%"), ("Our fit's error", ".2%")]
    caption = (
        "The constant comes first. Errors are the worst, over 0.05 ≤ s ≤ 0.6 for the notch and "
        "0.2 ≤ s ≤ 0.6 for the cross hinge; a re-fit's is at each inner point, left out in turn. "
        "`flexverify refit` gives polynomials of any degree."
    )
    return Table("polynomials", "The nine polynomials", caption, columns, rows)


_COMPARISONS = (
    ("axial", "Fig. 8: the stiffness along x"),
    ("transverse", "Fig. 8: the stiffness along z"),
    ("rotational", "Fig. 9: the stiffness in rotation"),
)


def _comparison(hinges: Hinges, name: str, title: str) -> Plot:
    lines = []
    for color, type in enumerate(TYPES):
        found, (new, old) = graph_of(hinges.graphs[type]), at_equal_stress(type)
        shown = (found.stress >= NUMBERS[0]) & (found.stress <= NUMBERS[-1])
        points = found.stress[shown], getattr(found, name)[shown]
        lines += [
            Line(f"{_NAMES[type]}, finite elements", *points, "points", color),
            Line(f"{_NAMES[type]}, published", NUMBERS, getattr(old, name), "dashed", color),
            Line(f"{_NAMES[type]}, our fit", NUMBERS, getattr(new, name), "solid", color),
        ]
    label = f"${latex(name)}$"
    return Plot(
        f"equal-{name}", title, "", _NUMBER, label, lines, log="y" if name == "transverse" else ""
    )


def _fillets(hinges: Hinges) -> list[Item]:
    radii, bending, axial, lost = hinges.fillet_effects()
    curves = [Line(f"L/h = {n}", *hinges.fillet_stress(n)) for n in SLENDERNESSES]
    best = [hinges.fillet_stress(n) for n in SLENDERNESSES]
    least = np.transpose([(r[stress.argmin()], stress.min()) for r, stress in best])
    curves += [
        Line("the least", least[0], least[1], "points", BLACK),
        Line("the paper", [0.7], [1.16], "crosses", BLACK),
    ]
    columns = [("r/h", "g"), ("Factor on 6M/(t h²)", ".3f"), ("Factor on N/(t h)", ".3f")]
    return [
        Plot(
            "fillet",
            "The stress per radian against the fillet's radius",
            "L is from block to block. The curves are splines through the table.",
            "$r/h$",
            r"$\sigma$ over Eq. 13",
            curves,
            y_range=(1.1, 1.4),
        ),
        Table(
            "fillets",
            "What a fillet does",
            "The leaf bends as an ideal beam that is shorter by the last column.",
            [*columns, ("Length lost, over h", ".3f")],
            list(zip(radii, bending, axial, lost, strict=True)),
        ),
    ]


def _example(hinges: Hinges) -> Table:
    names = ("C_xx (N/m)", "C_zz (N/m)", "k (N·m/rad)", "σ at 0.035 rad (MPa)")
    sets = PRINTED, example(hinges), example(hinges, "uncertainty")
    old, new, bar = np.array(sets) * [1, 1, 1, ROTATION / 1e6]
    columns = [("", ""), ("Paper", ".3g"), ("Finite elements", ".4g"), ("±", ".1e")]
    rows = list(zip(names, old, new, bar, old / new - 1, strict=True))
    caption = "A leaf hinge of 0.3 × 2.1 × 10 mm, in steel."
    return Table("example", "The worked example", caption, [*columns, ("Error", "+.1%")], rows)


def _linearity(hinges: Hinges) -> list[Item]:
    def reach(angle: Floats, gap: Floats, limit: float, power: int) -> str:
        """Interpolate in the power of the rotation with which the gap starts."""
        gaps = np.maximum.accumulate(np.abs(np.r_[0, gap]))
        if gaps[-1] < limit:
            return f"over {angle[-1]:g}"
        return f"{np.interp(limit, gaps, np.r_[0, angle] ** power) ** (1 / power):.2g}"

    lines, rows = [], []
    for color, result in enumerate(hinges.turned):
        (angle, moment, stress), name = departures(result), _NAMES[result.case.type]
        x, drift = np.r_[0, angle], result.reference["center_shift_x"].values[0] / angle[0] ** 2
        lines.append(Line(f"{name}, moment", x, 100 * np.r_[0, moment], "solid", color))
        lines.append(Line(f"{name}, peak stress", x, 100 * np.r_[0, stress], "dashed", color))
        reaches = [
            reach(angle, *gap)
            for gap in ((moment, 1e-3, 2), (moment, 0.01, 2), (stress, 1e-3, 1), (stress, 0.01, 1))
        ]
        rows.append((result.case.type, *reaches, drift))
    columns = [
        (f"{name} off by {gap}", "") for name in ("Moment", "Stress") for gap in ("0.1%", "1%")
    ]
    return [
        Plot(
            "nonlinear",
            "Nonlinear against linear, under a couple",
            f"At σ/(ψE) = {EXAMPLE_NUMBER:g}. The worked example's steel reaches its allowed "
            "stress at 0.035 rad. Contact between the blocks is ignored.",
            r"rotation $\psi$ (rad)",
            "difference (%)",
            lines,
        ),
        Table(
            "linear-range",
            "The rotation at which the linear result stops being good",
            "In radians. The drift of the center of rotation is along x, in units of ψ² L or ψ² D; "
            "linear theory has none.",
            [("Hinge", ""), *columns, ("Drift", "+.3f")],
            rows,
        ),
    ]


def _plane_strain(hinges: Hinges) -> Table:
    columns = [(name, ".3f") for name in ("s", "C_xx", "C_zz", "k", "von Mises per radian", "K_t")]
    rows = [
        (result.case.type, abscissa(result.case), *ratios)
        for result, *ratios in zip(hinges.strained, *hinges.strain_ratios(), strict=True)
    ]
    caption = "1/(1 − ν²) is 1.085. A real plate lies between the two."
    title = "Plane strain over plane stress"
    return Table("plane-strain", title, caption, [("Hinge", ""), *columns], rows)


STUDIES = (
    StudyEntry("schotborgh", "Schotborgh et al. (2005): notch, leaf and cross hinges", 6, study),
)
