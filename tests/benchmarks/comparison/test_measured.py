"""Measurements against the reference, and calibration. The data here are closed forms."""

import csv
import math

import numpy as np
import pytest
from pytest import approx

from benchmarks import (
    IncompleteError,
    InputError,
    compare,
    load_result,
    make_case,
    save_result,
    solve,
)
from benchmarks.cli.measured_tables import print_measured
from benchmarks.common.display_units import DisplayUnits
from benchmarks.comparison.measurements.calibration import interval
from benchmarks.comparison.measurements.output import measured_plots
from benchmarks.comparison.measurements.sampling import interpolate, interpolation_bar
from benchmarks.models.function import define_model
from harness import EXAMPLES, document, steel, unit
from prbm import elastica

CASE, DATA = EXAMPLES / "my_pivot.toml", EXAMPLES / "synthetic_pivot.csv"
ANGLES = np.array([0.013, 0.21, 0.37, 0.58, 0.71, 0.83, 0.99])
BENT = unit("cantilever", rotation=1.0, steps=2)


@pytest.fixture
def table(tmp_path):
    def table(header, *columns):
        np.savetxt(tmp_path / "t.csv", np.transpose(columns), "%.12g", ",", header=header)
        return tmp_path / "t.csv"

    return table


def test_points_between_steps_get_the_exact_answer_within_its_bar(table):
    loads = 10 * np.r_[0, ANGLES]
    tip = elastica.end_force(loads)
    path = table("force_y [N],displacement_y [mm],rotation [rad]", loads, 1e3 * tip.y, tip.angle)
    found = compare(unit("cantilever", force_y=10.0, steps=1), measured=path).measured
    for quantity in found.quantities.values():
        assert (np.abs(quantity.reference.difference) <= quantity.uncertainty).all()
        assert quantity.uncertainty.max() < 2e-4 and math.isnan(quantity.reference.error[0])
        assert quantity.models["elastica-cantilever"].rms < 1e-5
        assert next(iter(quantity.models)) == "elastica-cantilever"
    assert found.in_range["awtar-beam-constraint"].tolist() == [True] * 2 + [False] * 6


def test_a_point_before_the_first_step_under_a_preload_is_the_direct_solves(table):
    case = steel("cross-spring", width=0.004, rotation=0.3, force_y=-5.0, steps=3)
    path = table("rotation [rad],max_stress [Pa]", [0.002, 0.2], [1, 1])
    found = compare(case, measured=path).measured.quantities["max_stress"]
    direct = solve(case.replace(rotation=0.002, steps=1, tolerance=1e-7)).reference["max_stress"]
    assert abs(found.reference.values[0] - direct.values[0]) <= found.uncertainty[0]
    assert found.uncertainty[0] < case["tolerance"] * found.reference.values.max()


def test_the_interpolations_bar_holds_wherever_a_kink_is():
    steps, fractions = np.arange(1, 17) / 16, np.linspace(1 / 16, 1, 701)
    for kink in np.linspace(1 / 16, 1, 200):
        path = np.abs(steps - kink)
        error = np.abs(interpolate(path, 16, fractions) - np.abs(fractions - kink))
        assert (error <= interpolation_bar(path, 16, fractions) + 1e-14).all()


def test_differences_are_predicted_less_measured_and_far_points_are_left_out(table):
    angles = np.array([0.5, 1.00001, 1.2, -0.1, np.nan])
    path = table("rotation [rad],moment [Nm]", angles, np.nan_to_num(0.8 * angles))
    found = compare(BENT, measured=path).measured
    moment = found.quantities["moment"].reference
    assert found.used.tolist() == [True, True, False, False, False]
    assert moment.error == approx([0.25, 0.25, np.nan, np.nan, np.nan], nan_ok=True)
    assert (moment.worst_error, moment.rms) == approx((0.25, 0.25 * math.sqrt(1.25 / 2)), rel=1e-4)
    notes = " ".join(found.notes)
    assert "(row 4): beyond" in notes and "(row 5): on the other side" in notes
    assert "(row 6): no rotation" in notes


@pytest.mark.parametrize(
    ("header", "angle", "cause"),
    [
        ("rotation [rad],moment [Nm]", 3, "No point is within"),
        ("displacement_y [m],moment [Nm]", 0.5, "no column of rotation"),
        ("rotation [rad],momnet [Nm]", 0.5, "did you mean moment"),
    ],
)
def test_a_table_that_does_not_fit_the_case_says_why(table, header, angle, cause):
    with pytest.raises(InputError, match=cause):
        compare(BENT, measured=table(header, [angle], [1]))


def test_a_frequency_at_rest_needs_no_abscissa(table):
    case = steel("cantilever", density=7800.0, modes=1, steps=1)
    first = 1.8751041**2 / (2 * np.pi) * math.sqrt(200e9 * 0.0005**2 / 12 / 7800) / 0.06**2
    path = table("frequency_1 [Hz]", first * np.array([0.9, 0.9]))
    found = compare(case, measured=path, calibrate="thickness").measured.calibration
    assert found.value == approx(0.00045, rel=2e-4)


@pytest.mark.parametrize(
    ("key", "factor"), [("youngs_modulus", 0.5), ("thickness", 0.5 ** (1 / 3))]
)
def test_calibration_recovers_a_softer_leaf_from_its_elastica(table, key, factor):
    case = unit("cantilever", force_y=1.0, steps=2)
    path = table("force_y [N],displacement_y [m]", ANGLES, elastica.end_force(2 * ANGLES).y)
    found = compare(case, measured=path, calibrate=key).measured.calibration
    assert abs(found.value - factor * case[key]) <= found.uncertainty < 3e-4 * found.value
    assert not any("trend" in note for note in found.notes)


def test_noisy_points_give_the_regression_through_the_origin(table):
    moments = 0.9 * ANGLES + np.random.default_rng(3).normal(0, 0.01, 7)
    path = table("rotation [rad],moment [Nm]", ANGLES, moments)
    found = compare(BENT, measured=path, calibrate="youngs_modulus").measured.calibration
    assert found.value / found.nominal == approx(ANGLES @ moments / (ANGLES @ ANGLES), rel=1e-6)
    assert abs(found.value / found.nominal - 0.9) < found.uncertainty / found.nominal < 0.05
    assert "change youngs_modulus by -3%" in " ".join(found.notes)


@pytest.mark.parametrize("noise", [np.ones(7), ANGLES], ids=["even", "proportional"])
def test_the_interval_holds_the_truth_19_times_in_20(noise):
    samples = noise * np.random.default_rng(1).normal(size=(2000, 7))
    slopes = samples @ ANGLES / (ANGLES @ ANGLES)
    held = [abs(b) < interval(ANGLES, y - b * ANGLES) for b, y in zip(slopes, samples, strict=True)]
    assert 0.93 < np.mean(held) < 0.97


def test_the_interval_of_a_mean_is_students():
    left = np.array([-2.0, -1, 0, 1, 2])
    assert interval(np.ones(5), left) == approx(2.776 * left.std(ddof=1) / 5**0.5, rel=1e-3)


@pytest.mark.parametrize(
    ("heading", "values", "has_value", "words"),
    [
        ("displacement_y [m]", (1 - np.cos(ANGLES)) / ANGLES, False, "hardly depends"),
        ("moment [Nm]", -ANGLES, False, "units and the signs"),
        ("moment [Nm]", ANGLES * (1 + 0.9 * (-1) ** np.arange(7)), False, "scatter so much"),
        ("moment [Nm]", np.r_[[np.nan] * 6, 1], True, "One point"),
        ("moment [Nm]", ANGLES + 0.1, True, "a trend"),
    ],
)
def test_calibration_says_what_the_data_cannot_tell(table, heading, values, has_value, words):
    path = table(f"rotation [rad],{heading}", ANGLES, values)
    try:
        result = compare(BENT, measured=path, calibrate="youngs_modulus")
    except IncompleteError as error:
        result = error.result
    found = result.measured.calibration
    assert math.isfinite(found.value) == has_value and words in " ".join(found.notes)
    assert bool(result.failure) != has_value


def test_a_mesh_that_cannot_be_refined_calibrates_nothing_and_says_why(table, tmp_path):
    (tmp_path / "a.inp").write_text(
        "*NODE\n1,0,0\n2,4,0\n3,4,2\n4,0,2\n*ELEMENT,TYPE=S4\n1,1,2,3,4"
    )
    keys = {"element": "shell", "thickness": 1e-3, "unit": "mm", "youngs_modulus": 2e11, "steps": 1}
    keys |= {"support": {"at": {"x": 0}}, "at": {"x": 4}, "force_x": 2.0}
    case = make_case("mesh", file=tmp_path / "a.inp", **keys)
    path = table("force_x [N],displacement_x [m]", [2.0], [2e-8])
    with pytest.raises(IncompleteError, match="cannot tell") as error:
        compare(case, measured=path, calibrate="youngs_modulus")
    assert "has no error bar" in " ".join(error.value.result.measured.calibration.notes)


def test_the_plots_are_in_the_cases_own_units(table):
    case = steel("cantilever", length="2 in", force_y="0.5 lbf", steps=1)
    result = compare(case, measured=table("force_y [lbf],displacement_y [mm]", [0.5], [2.54]))
    plot, _ = measured_plots(result, result.measured, DisplayUnits.of(result.case.units))
    assert (plot.x_label, plot.y_label) == ("force_y (lbf)", "displacement_y (in)")
    assert (plot.lines[-1].x, plot.lines[-1].y) == (approx([0.5]), approx([0.1]))


def test_the_command_stores_a_result_that_loads_whole(tmp_path, capsys):
    words = "compare", CASE, "--measured", DATA, "--calibrate", "youngs_modulus"
    found = document(*words, "--out", tmp_path)
    calibration = found["measured"]["calibration"]
    assert abs(calibration["value"] - 193e9) < calibration["uncertainty"] < 3e9
    assert found["measured"]["title"].startswith("SYNTHETIC")
    assert load_result(tmp_path).to_json() == found
    assert (tmp_path / "measured-moment.png").read_bytes().startswith(b"\x89PNG")
    print_measured(load_result(tmp_path).measured)
    assert "Calibrated youngs_modulus: 192." in capsys.readouterr().out
    assert "one at a time" in document(*words, "--calibrate", "thickness", exit_code=2)["failure"]
    assert "--measured" in document("compare", CASE, *words[4:], exit_code=2)["failure"]


def test_a_users_text_stays_text(table, tmp_path):
    model = define_model(lambda case: {"moment": case.rotation}, r"=1+$\nonsense{$")
    path = table("rotation [rad],moment [Nm]", ANGLES, ANGLES).rename(tmp_path / "_$^$.csv")
    save_result(compare(BENT, models=model, measured=path), tmp_path / "out")
    for name in ("measured.csv", "result.csv"):
        header = next(csv.reader((tmp_path / "out" / name).read_text().splitlines()))
        assert {cell[:3] for cell in header if "nonsense" in cell} == {"'=1"}
