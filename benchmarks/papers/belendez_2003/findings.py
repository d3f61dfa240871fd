"""What the measured strip shows."""

from typing import NamedTuple

import numpy as np

from benchmarks.common.wording import percent
from benchmarks.papers.belendez_2003 import strip as data
from benchmarks.papers.belendez_2003.strip import COMPUTED_SAG, END_LOADS, MEASURED_SAG
from benchmarks.plotting.content import Finding, judged
from benchmarks.results.measured import Calibration
from fea.arrays import Floats

_LAST_DIGIT = 1e-4  # m, of the computed values that are quoted


class Sags(NamedTuple):
    """The free end's sag under each end load, in metres, and its error bar."""

    values: Floats
    bars: Floats


def findings(theories: dict[str, Sags], fit: Calibration) -> list[Finding]:
    """Judge the paper's statements by the sags of each theory, and the modulus that beams fit."""
    beam = theories["beam"]
    from_computed = np.abs(beam.values - COMPUTED_SAG)
    evidence = []
    for name, sags in theories.items():
        errors = sags.values / MEASURED_SAG - 1
        worst = np.abs(errors).argmax()
        evidence.append(
            f"{name.capitalize()}s are at worst {percent(errors[worst])} off, under "
            f"{END_LOADS[worst]:.3f} N."
        )
    return [
        judged(
            "A geometrically nonlinear beam gives the measured sag within 2%.",
            np.abs(beam.values / MEASURED_SAG - 1) < 0.02,
            " ".join(evidence),
        ),
        judged(
            "With E = 194.3 GPa, the computed sag runs from 0.0898 m to 0.2784 m.",
            from_computed <= _LAST_DIGIT + beam.bars,
            f"Our beams are within {1e3 * np.sort(from_computed)[-2]:.2f} mm of six of the quoted "
            f"values, and {1e3 * from_computed.max():.2f} mm from the one under "
            f"{END_LOADS[from_computed.argmax()]:.3f} N.",
        ),
        judged(
            "The measurements give Young's modulus as 194.3 GPa.",
            abs(fit.value - data.MODULUS) <= fit.uncertainty,
            f"Least squares on beams give {fit.value / 1e9:.1f} ± {fit.uncertainty / 1e9:.1f} GPa "
            "(95%). That interval takes the differences for scatter, but they show a trend.",
        ),
    ]
