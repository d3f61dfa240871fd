"""Beléndez et al. (2003): finite elements against a measured strip. It is a validation."""

import numpy as np

from benchmarks.comparison.measurements.calibration import calibrated
from benchmarks.comparison.measurements.differences import against
from benchmarks.papers.belendez_2003 import strip as data
from benchmarks.papers.belendez_2003.findings import Sags, findings
from benchmarks.papers.belendez_2003.strip import COMPUTED_SAG, END_LOADS, MEASURED_SAG, strip
from benchmarks.plotting.content import (
    BLACK,
    Chapter,
    Line,
    Picture,
    Plot,
    Study,
    StudyEntry,
    Table,
)
from benchmarks.reference.solving import refine

_SHELL_TOLERANCE = 5e-3


def study(quick: bool) -> Study:
    """Run the study; ``quick`` leaves the shells out."""
    result = refine(strip()).checked()
    theories = {name: _sags(name) for name in (["beam"] if quick else ["beam", "shell"])}
    fit = calibrated(result, against(result, data.measurements(), ()), "youngs_modulus")
    shape = Picture(
        "strip", "The strip under its weight and 0.588 N", "As beams, to scale.", result.shapes
    )
    return Study(
        title="A measured strip: a validation",
        source="Beléndez, Neipp and Beléndez (2003), Int. J. Engng Ed. 19(6), 885–892",
        scores=[],
        findings=findings(theories, fit),
        sections=[
            Chapter(
                "Finite elements against the measurements",
                "A steel strip of 400 × 25 × 0.4 mm, clamped level, sags under its own weight of "
                "0.3032 N and under masses at its free end. The measurements are the authors', "
                "given to 1 mm, as the documentation of beamFoam's cantilever tutorial repeats "
                "them. E = 194.3 GPa is the authors' fit to the same seven points, so they "
                "validate the shape of the curve, and not its scale. Shells, with ν = 0.3, are "
                "stiffer, because a wide strip cannot curl freely across its width as it bends. "
                "A modulus that is fitted with beams takes that stiffness up.",
                [_sag_plot(theories), _difference_plot(theories), _table(theories), shape],
            )
        ],
    )


def _sags(element: str) -> Sags:
    case = strip(element=element, tolerance=_SHELL_TOLERANCE if element == "shell" else None)
    paths = [
        refine(each).checked().reference["displacement_y"]
        for each in (case.replace(force_y=None, steps=1), case)
    ]
    values, bars = zip(*((path.values, path.uncertainty) for path in paths), strict=True)
    return Sags(-np.concatenate(values), np.concatenate(bars))


def _sag_plot(theories: dict[str, Sags]) -> Plot:
    rigidity = data.MODULUS * data.WIDTH * data.THICKNESS**3 / 12
    linear = (END_LOADS / 3 + data.WEIGHT / 8) * data.LENGTH**3 / rigidity
    lines = [
        *(
            Line(f"{name}s", END_LOADS, 1e3 * sags.values, "solid", color)
            for color, (name, sags) in enumerate(theories.items())
        ),
        Line("small deflections", END_LOADS, 1e3 * linear, "dashed", 2),
        Line("measured", END_LOADS, 1e3 * MEASURED_SAG, "points", BLACK),
    ]
    caption = "The theory of small deflections soon gives more than the strip's length."
    return Plot("sag", "The free end's sag", caption, "end load (N)", "sag (mm)", lines, (0, 400))


def _difference_plot(theories: dict[str, Sags]) -> Plot:
    lines = [
        Line(f"{name}s", END_LOADS, 1e3 * (s.values - MEASURED_SAG), "points", color, 1e3 * s.bars)
        for color, (name, s) in enumerate(theories.items())
    ]
    caption = "Each point has its mesh's error bar. The measurements are rounded to 1 mm."
    label = "computed − measured (mm)"
    return Plot("differences", "The differences", caption, "end load (N)", label, lines)


def _table(theories: dict[str, Sags]) -> Table:
    columns = [("End load (N)", ".3f"), ("Measured (m)", ".3f"), ("Published (m)", ".4f")]
    cells = [END_LOADS, MEASURED_SAG, COMPUTED_SAG]
    for name, sags in theories.items():
        columns += [(f"{name.capitalize()}s (m)", ".4f"), (f"{name.capitalize()}s' error", "+.2%")]
        cells += [sags.values, sags.values / MEASURED_SAG - 1]
    caption = "Published is the computed value that is quoted beside each measurement."
    return Table("sags", "The free end's sag", caption, columns, np.transpose(cells).tolist())


STUDIES = (
    StudyEntry("belendez", "Beléndez et al. (2003): a measured strip, as a validation", 8, study),
)
