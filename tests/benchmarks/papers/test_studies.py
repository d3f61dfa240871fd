"""The papers' studies, and that of our general pivot. Each runs once, with its quick settings."""

from functools import cache

import numpy as np
import pytest

from benchmarks import refit
from benchmarks.common import registry
from benchmarks.plotting.content import Plot, Table

HOLDS, IN_PART, FAILS, MISPRINT = "holds", "holds in part", "does not hold", "misprint"

# The verdict on each statement, by the words that the statement starts with.
VERDICTS = {
    "howell": {
        "Table 1 gives K_Θ.": HOLDS,
        "Eq. 17 has −0.584525×10⁻⁴ n⁴, in our copy.": MISPRINT,
        "Eqs. 3–5 give the γ that follows the": HOLDS,
        "Eqs. 3–5 give that γ in stronger tension": FAILS,
        "The path is within 0.5% up to the": IN_PART,
        "Eqs. 7 and 8, with r² > 0.995,": FAILS,
        "Forces at 45° to 135° are those with": MISPRINT,
        "Eq. 19, with constant coefficients, is close to": HOLDS,
        "Updating γ and K_Θ at each step is": IN_PART,
    },
    "jensen-howell": {
        "At 1.1 rad a pin joint is off": HOLDS,
        "Eqs. 21 and 22 give the four-bar's best": IN_PART,
        "The four-bar's position is off by less than": IN_PART,
        "The moment is nearly linear in the rotation": IN_PART,
        "Eq. 16 minimizes the summed error of the": FAILS,
        "Eq. 26 is the applied moment, in our": MISPRINT,
        "The stress stays within 7% above that of": IN_PART,
        "Eq. 28 is conservative except at large rotations.": HOLDS,
        "Eq. 30 follows the stress closely (say, within": IN_PART,
        "At n = 4 the stress equals a": FAILS,
    },
    "goncalves": {
        "The model's stiffness differs from the shell's by": HOLDS,
        "The model's center shift differs from the shell's": IN_PART,
        "The clamped edges matter only at very small": FAILS,
        "Two strips of 10 mm are the same": FAILS,
        "Under a couple the stress peaks at an": HOLDS,
        "Tables 1 and 2 follow the model, within": HOLDS,
        "Table 3 follows the model, within 0.1° for": IN_PART,
        "For λ > 0.5 the shift is least": FAILS,
        "The stiffness is least at λ = 0.5.": HOLDS,
        "The advised pivot, λ = 0.5 and α": MISPRINT,
    },
    "troeger": {
        "The center shifts by √2 l θ²/12 (within": HOLDS,
        "Keeping only the series' first term costs under": IN_PART,
        "The instantaneous center follows his centrode (within 5%).": HOLDS,
        "The spring rate is E w t³/12 l": HOLDS,
        "The stress is E t θ/2l (within 5%).": FAILS,
        "His leaves give the standard pivots' spring rate": FAILS,
        "In theory a pivot buckles at 3.04e6 D²/θ³": FAILS,
        "The tensile rating stresses the leaves to 109,000": IN_PART,
        "The radial rate grows with the square of": FAILS,
    },
    "schotborgh": {
        "At equal rotation and stress, the leaf hinge": IN_PART,
        "Along z the leaf hinge is 10% stiffer": FAILS,
        "The cross hinge is stiffer than the leaf": HOLDS,
        "In rotation the leaf hinge is as stiff": HOLDS,
        "In rotation the cross hinge is twice as": IN_PART,
        "The leaf hinge is to be preferred to": HOLDS,
        "Two leaves that cross without touching (Fig. 10)": IN_PART,
        "Eqs. 3–5 give the notch's rotational stiffness and": HOLDS,
        "Eqs. 1 and 2 give the notch's stiffness": IN_PART,
        "Eqs. 8 and 9 give the cross hinge's": HOLDS,
        "Eqs. 6 and 7 give the cross hinge's": IN_PART,
        "Quadratics suffice for the notch and cubics for": IN_PART,
        "The graphs serve for the thinnest hinges.": FAILS,
        "The best fillet radius is 0.7 h (say,": IN_PART,
        "That fillet raises the stress per radian by": FAILS,
        "Under a force that fillet concentrates the stress": IN_PART,
        "Beam formulas give the leaf hinge's stiffness along": IN_PART,
        "A leaf hinge of 0.3 × 2.1 ×": IN_PART,
        "Eq. 11 gives that hinge 6.3e6 N/m along": MISPRINT,
        "Plane stress gives 5–10% less stiffness than plane": HOLDS,
        "Under a given moment, the choice between them": HOLDS,
    },
}
QUICK = ("goncalves", "troeger")


@cache
def study_of(name):
    return registry.studies()[name].run(True)


@pytest.fixture
def studies():
    return {name: study_of(name) for name in QUICK}


def items(study):
    return {item.name: item for section in study.sections for item in section.items}


def lines(study, name):
    return {line.label: line for line in items(study)[name].lines}


def verdict(study, words):
    (found,) = (finding.verdict for finding in study.findings if words in finding.claim)
    return found


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=() if name in QUICK else pytest.mark.slow) for name in VERDICTS],
)
def test_every_verdict(name):
    findings = study_of(name).findings
    assert len(findings) == len(VERDICTS[name])
    for finding, (words, wanted) in zip(findings, VERDICTS[name].items(), strict=True):
        assert finding.claim.startswith(words) and "nan" not in finding.evidence.split()
        assert finding.verdict == wanted, (words, finding.evidence)


@pytest.mark.slow
def test_our_hinge_fits_and_our_pivot_keep_their_claims_in_the_report():
    fits = [score for score in study_of("schotborgh").scores if score.model.endswith("-fit")]
    assert len({score.model for score in fits}) == 3
    assert max(abs(score.error) for score in fits) < 0.01
    pivot = {score.quantity: abs(score.error) for score in study_of("general-pivot").scores}
    assert (
        pivot["moment"] < 0.01 and pivot["section_stress"] < 0.01 and pivot["center_shift"] < 0.02
    )
    assert np.abs(items(study_of("general-pivot"))["goncalves"].error).max() > 0.04


@pytest.mark.slow
def test_the_theories_are_judged_against_the_solid():
    study = study_of("theories")
    assert verdict(study, "A beam's stiffness") == verdict(study, "A shell is within") == HOLDS
    assert verdict(study, "A hinge's stiffness lies between") == HOLDS
    assert verdict(study, "A hinge's peak stress lies between") == FAILS
    # A narrow plate is nearly in plane stress, and no plate is softer than that.
    narrow = lines(study, "circular-notch-rotational-stiffness-by-width-thickness")["plane-stress"]
    assert -0.5 < narrow.y[0] < 0


def test_every_model_has_a_score_and_every_figure_has_numbers(studies):
    scored = {score.model for study in studies.values() for score in study.scores}
    assert scored == {
        name for name in registry.models() if name.startswith(("goncalves", "troeger", "bendix"))
    }
    for study in studies.values():
        assert not any("nan" in finding.evidence for finding in study.findings)
        for item in items(study).values():
            for line in item.lines if isinstance(item, Plot) else ():
                assert np.isfinite(line.y).mean() > 0.95, (item.name, line.label)


def test_the_papers_tables_are_reproduced_and_its_upper_curves_are_not_optimal(studies):
    study = studies["goncalves"]
    assert verdict(study, "Tables 1 and 2") == "holds"
    assert verdict(study, "upper curves") == "does not hold"
    ripple = lines(study, "ripple")
    assert np.abs(ripple["A, Table 3"].y).max() < 0.1 and np.abs(ripple["C, Table 3"].y).max() < 0.1
    assert np.corrcoef(ripple["B, Table 3"].y, ripple["B, our fit"].y)[0, 1] > 0.9


def test_the_drawn_curves_are_those_of_refit(studies):
    drawn = lines(studies["goncalves"], "least-shift-2-lower")["model, p = 4.2379"]
    found = refit(
        "goncalves.loaded_least_shift", at=f"{drawn.x[2]} deg", settings={"reference": "model"}
    )
    assert drawn.y[2] == pytest.approx(found.points[0].refit, abs=1e-5)


def test_three_of_the_papers_four_differences_from_its_shell_come_out(studies):
    for row in items(studies["goncalves"])["stated-differences"].rows:
        if (row.prototype, row.quantity) != (2, "center_shift"):
            assert abs(row.ours) == pytest.approx(row.paper, abs=0.005)


def test_the_three_theories_put_the_same_stress_on_the_same_face(studies):
    found = lines(studies["goncalves"], "stress-14b")
    faces = [found[f"model, $y_s = {side}$"] for side in (-1, 1)]
    for element, tolerance in (("beam", 0.015), ("shell", 0.1)):
        at = found[element].x[:7]
        model = np.concatenate([np.interp(at, face.x, face.y) for face in faces])
        assert found[element].y == pytest.approx(model, abs=tolerance)


def test_troegers_stress_is_unsafe_and_his_tests_are_marked(studies):
    study = studies["troeger"]
    assert verdict(study, "The stress is") == "does not hold"
    assert verdict(study, "The center shifts") == "holds"
    for name in ("hysteresis", "scatter", "fatigue"):
        table = items(study)[name]
        assert isinstance(table, Table) and "measured, not checked by FE" in table.title
    assert items(study)["fatigue"].rows[0] == (pytest.approx(15), 73_500, "failed")
