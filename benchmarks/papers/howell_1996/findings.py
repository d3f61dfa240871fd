"""The statements of Howell, Midha and Norton (1996), and whether they hold."""

import numpy as np

from benchmarks.fitting.refit import Refit, refit
from benchmarks.plotting.content import Finding, judged, misprint
from benchmarks.report import study_parts
from benchmarks.results.result import Result
from fea.arrays import Floats
from prbm import howell


def findings(gamma: Refit, k_theta: Refit, rows: slice, load_fits: list[Result]) -> list[Finding]:
    """Judge the statements by the re-fits, which are at these ``rows`` of Table 1."""
    n, new = study_parts.column(k_theta, "at"), study_parts.column(k_theta, "refit")
    off = np.abs(new / howell.TABLE_1.k_theta[rows] - 1)
    printed, corrected = howell.k_theta(10, as_printed=True), howell.k_theta(10)
    new_gamma, old_gamma = (
        study_parts.column(gamma, "refit"),
        study_parts.column(gamma, "published"),
    )
    gap, mild = np.abs(new_gamma - old_gamma), n >= -1.5
    path = refit("howell-cantilever.gamma", at=n.tolist(), objective="least-squares")
    path_error = study_parts.column(path, "published_error")
    load_fit_error = np.nanmax(
        np.abs(study_parts.errors(load_fits, "howell-load-fit", "displacement_y"))
    )
    return [
        judged(
            "Table 1 gives K_Θ.",
            off.max() < 0.003,
            f"Our {len(n)} fits are within {off.max():.2%} of it; the farthest is at "
            f"n = {n[off.argmax()]:g}. The line itself misses the force by up to "
            f"{study_parts.column(k_theta, 'held_out_error').max():.1%}.",
        ),
        misprint(
            "Eq. 17 has −0.584525×10⁻⁴ n⁴, in our copy.",
            abs(printed - new[-1]) > 10 * abs(corrected - new[-1]),
            f"At n = 10 that gives {printed:.3f}, a plus gives {corrected:.3f}, and our fit is "
            f"{new[-1]:.3f}. The paper's mean of 2.61 comes out as "
            f"{howell.mean_k_theta(as_printed=True):.3f} with the minus, and "
            f"{howell.mean_k_theta():.3f} with the plus. The model uses the plus.",
        ),
        judged(
            "Eqs. 3–5 give the γ that follows the path farthest, for n ≥ −1.5.",
            gap[mild].max() < 0.005,
            f"Our search agrees within {gap[mild].max():.4f}.",
        ),
        judged(
            "Eqs. 3–5 give that γ in stronger tension too, for n < −1.5.",
            gap[~mild].max() < 0.005,
            f"At n = {n[gap.argmax()]:g} the farthest reach has γ = {new_gamma[gap.argmax()]:.3f}, "
            f"against {old_gamma[gap.argmax()]:.3f}. That γ follows the leaf up to loads that pull "
            "it all but straight; the published one suits the short stroke of Eq. 10.",
        ),
        judged(
            "The path is within 0.5% up to the limit of Eq. 10.",
            path_error <= 0.005,
            f"With the published γ it is off by up to {path_error.max():.2%} of the tip's "
            f"displacement, at n = {n[path_error.argmax()]:g}.",
        ),
        judged(
            "Eqs. 7 and 8, with r² > 0.995, give the load closely (say, within 5%).",
            load_fit_error < 0.05,
            f"The deflection that they give is up to {load_fit_error:.0%} off. A high r² is won at "
            "the large loads, and says little of the small ones.",
        ),
        misprint(
            "Forces at 45° to 135° are those with −0.5 < n < 1.",
            abs(np.degrees(howell.force_angle(-0.5)) - 45) > 1,
            f"n = −0.5 is {np.degrees(howell.force_angle(-0.5)):.1f}°, and 45° is n = −1. The mean "
            f"K_Θ of 2.65 is that from −0.5 ({howell.mean_k_theta(-0.5, 1):.3f}); from −1 it is "
            f"{howell.mean_k_theta(-1, 1):.3f}.",
        ),
    ]


def example_findings(
    error: dict[str, Floats], in_range: np.ndarray, travel: float
) -> list[Finding]:
    """Judge the parallel-motion example by each model's error in the force, over ±``travel``."""
    constant, updated = (
        np.abs(error[f"howell-parallel{end}"][in_range]) for end in ("", "-updated")
    )
    return [
        judged(
            "Eq. 19, with constant coefficients, is close to finite elements (say, within 5%).",
            constant.max() < 0.05,
            f"Within Table 1's range its force is off by {constant.max():.1%} at most, and by "
            f"{np.abs(error['howell-parallel']).max():.1%} over ±{travel:.0%} of the legs' "
            "length.",
        ),
        judged(
            "Updating γ and K_Θ at each step is more accurate.",
            np.abs(error["howell-parallel-updated"]) < np.abs(error["howell-parallel"]),
            f"Within that range its worst error in the force is {updated.max():.1%}, against "
            f"{constant.max():.1%}. It is the closer one at {(updated < constant).sum()} of "
            f"{len(updated)} positions there, and gains only far outside it.",
        ),
    ]
