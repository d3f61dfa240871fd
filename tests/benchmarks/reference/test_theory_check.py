from dataclasses import replace

import numpy as np
import pytest

from benchmarks import load_case, load_result, make_case, solve
from benchmarks.cases.writing import case_text
from benchmarks.comparison.storage import write_result
from benchmarks.reference import theory_check
from fea.solvers.time_limit import time_limit
from harness import EXAMPLES, command, document, steel
from solid_hinges import CALCULIX

NARROW_GUIDE = {"width": "1 mm", "spacing": "40 mm", "displacement_x": "1 mm", "steps": 2}


def last(result, name):
    return result.reference[name].values[-1]


def test_the_tutorials_pivot_is_checked_within_a_point_of_converged_shells():
    case = steel("cross-spring", rotation="15 deg", steps=2)
    beams, shells = solve(case, theory_check=True), solve(case.replace(element="shell"))
    assert beams.theory_check.element == "shell"
    assert beams.theory_check.unstable_at is None
    for name in ("moment", "center_shift"):
        converged = last(shells, name) / last(beams, name) - 1
        assert beams.theory_check.differences[name] == pytest.approx(converged, abs=0.01)
    assert beams.theory_check.differences["moment"] > 0.03


@pytest.mark.parametrize(
    "hinge", [CALCULIX[1], *(pytest.param(CALCULIX[i], marks=pytest.mark.slow) for i in (0, 2, 3))]
)
@pytest.mark.parametrize("element", ["plane-stress", "plane-strain"])
def test_a_hinge_is_checked_within_a_point_of_calculix(hinge, element):
    result = solve(hinge.case(element=element), theory_check=True)
    assert result.theory_check.element == "solid"
    solid = {"rotational_stiffness": hinge.stiffness, "rotation_stress": hinge.stress}
    for name, value in solid.items():
        converged = value / last(result, name) - 1
        assert result.theory_check.differences[name] == pytest.approx(converged, abs=0.01)


@pytest.mark.slow
def test_the_notch_guide_is_checked_within_a_point_of_calculix():
    result = solve(EXAMPLES / "notch-guide.toml", theory_check=True)
    converged = 3.966 / last(result, "force_x") - 1  # CalculiX 2.20, C3D20R
    assert result.theory_check.differences["force_x"] == pytest.approx(converged, abs=0.01)


def test_a_guide_that_buckles_out_of_its_plane_is_warned_of_first(tmp_path):
    # Each leg is a column that is clamped at its foot. Out of the plane, its head can turn.
    euler = 2 * np.pi**2 * 200e9 * 0.5e-3 * 1e-3**3 / 12 / (2 * 0.06) ** 2
    case = steel("parallel-guide", **NARROW_GUIDE, force_y=-35)
    assert 35 * solve(case, theory_check=True).theory_check.unstable_at == pytest.approx(
        euler, rel=0.02
    )
    (tmp_path / "case.toml").write_text(case_text(case))
    assert command("solve", tmp_path / "case.toml").stdout.startswith("WARNING")
    safe = solve(case.replace(force_y=-0.9 * euler), theory_check=True)
    assert safe.theory_check.unstable_at is None


def test_plane_elements_are_warned_of_buckling_out_of_their_plane_too():
    sizes = {"length": "20 mm", "thickness": "1 mm", "width": "0.4 mm", "youngs_modulus": 200e9}
    # The blocks are stiffer than the leaf, so Euler's load for the leaf's section is a lower bound.
    blocks = {"block_length": "1 mm", "block_height": "3 mm"}
    lower = np.pi**2 * 200e9 * 1e-3 * 0.4e-3**3 / 12 / (2 * 0.022) ** 2
    case = make_case("leaf-hinge", **sizes, **blocks, force_x=-2 * lower, steps=1, tolerance=0.01)
    assert 0.5 < solve(case, theory_check=True).theory_check.unstable_at < 0.6


def test_a_beam_that_is_no_shell_is_checked_as_a_spatial_beam():
    case = steel("cantilever", width="0.4 mm", force_y=0.01, steps=1)
    assert solve(case, theory_check=True).theory_check.element == "spatial-beam"


def test_a_check_that_does_not_fit_says_so(monkeypatch):
    result = solve(steel("cross-spring", rotation="15 deg"))
    monkeypatch.setattr(theory_check, "time_limit", time_limit)
    hurried = replace(result.case.family, check_seconds=1e-6)
    monkeypatch.setattr(type(result.case), "family", hurried)
    check = theory_check.with_theory_check(result).theory_check
    assert (check.element, check.differences) == (None, {})
    assert "does not fit" in check.not_checked


def test_the_commands_check_by_default_and_python_on_request():
    path = EXAMPLES / "cantilever.toml"
    assert set(document("solve", path)["theory_check"]) >= {"element", "differences", "unstable_at"}
    assert not document("solve", path, "--no-theory-check").get("theory_check")
    assert solve(load_case(path)).theory_check is None


def test_a_stored_result_keeps_the_higher_theorys_path(tmp_path):
    result = solve(steel("cantilever", force_y=1.0, steps=2), theory_check=True)
    write_result(result, tmp_path, {})
    kept = load_result(tmp_path).theory_check.values["displacement_y"]
    assert kept.tolist() == result.theory_check.values["displacement_y"].tolist()
