import json
from importlib.resources import files

import numpy as np
import pytest

from benchmarks import compare, refit
from benchmarks.common import registry
from benchmarks.own.hinge_fits import calibration
from benchmarks.papers.schotborgh_2005.coefficients import POLYNOMIALS
from benchmarks.papers.schotborgh_2005.hinges import Hinges, crossed_leaves
from benchmarks.papers.unit_hinges import unit_hinge
from prbm import hinge_fits, notch, schotborgh
from solid_hinges import CALCULIX


def stored(hinge):
    return json.loads(files("prbm").joinpath("constants", f"{hinge}-fit.json").read_text())


@pytest.mark.parametrize(
    ("hinge", "s", "ratio"),
    [("circular-notch", 0.52, 0.4), ("leaf-hinge", 0.41, 0.25), ("cartwheel", 0.47, 0.36)],
)
def test_our_fits_are_within_one_percent_of_a_hinge_that_they_never_saw(hinge, s, ratio):
    answer = compare(unit_hinge(hinge, s, poissons_ratio=ratio, tolerance=0.02)).models
    assert answer[f"{hinge}-fit"].in_range.all()
    errors = [found.error[0] for found in answer[f"{hinge}-fit"].quantities.values()]
    assert len(errors) == 5
    assert np.abs(errors).max() < 0.01
    assert max(stored(hinge)["held_out_error"].values()) < 0.01


@pytest.mark.parametrize("hinge", CALCULIX)
def test_our_fits_with_the_width_agree_with_calculix(hinge):
    prediction = registry.models()[f"{hinge.type}-solid-fit"].predict(hinge.case())
    assert all(np.all(holds) for holds in prediction.conditions.values())
    assert prediction.quantities["rotational_stiffness"] == pytest.approx(hinge.stiffness, rel=0.01)
    assert prediction.quantities["rotation_stress"] == pytest.approx(hinge.stress, rel=0.02)


@pytest.mark.parametrize("hinge", hinge_fits.RANGES)
def test_our_fits_with_the_width_can_be_read_backward(hinge):
    s = np.linspace(0.11, 0.59, 9)
    stress = hinge_fits.solid_graph(hinge, s, 12).stress
    assert hinge_fits.solid_size(hinge, stress, 12) == pytest.approx(s)


def test_calibration_gives_the_stored_fit_again(monkeypatch):
    # The leaf's lines have few constants, so six coarse hinges fix them. All 27 are slow.
    monkeypatch.setattr(calibration, "_FITTED", 6)
    monkeypatch.setattr(calibration, "_HELD_OUT", 1)
    monkeypatch.setattr(calibration, "in_parallel", lambda work, items, _: list(map(work, items)))
    monkeypatch.setitem(calibration.TOLERANCES, "leaf-hinge", 0.02)
    found, s = registry.calibrations()["leaf-hinge-fit"].run(), np.linspace(0.05, 0.6, 12)
    assert found["range"] == stored("leaf-hinge")["range"]
    for name, form in hinge_fits.FORMS["leaf-hinge"].items():
        shipped = getattr(hinge_fits.graph("leaf-hinge", s), name)
        assert form.values(s, 0.3, found["constants"][name]) == pytest.approx(shipped, rel=5e-3)


def test_our_fits_end_in_beam_theory():
    s = 1e-4
    sizes, (ours, leaf, wheel) = (
        (1, s**2, 1, 1),
        (hinge_fits.graph(h, s) for h in hinge_fits.RANGES),
    )
    theory = (
        notch.axial_stiffness(*sizes),
        notch.transverse_stiffness(*sizes, 0.3),
        notch.rotational_stiffness(*sizes) / s**4,
        notch.rotation_stress(1, s**2, 1),
        1,
    )
    assert np.divide(ours, theory) == pytest.approx(1, rel=1e-3)
    assert np.divide(leaf[:3], schotborgh.beam(s)[:3]) == pytest.approx(1, rel=1e-3)
    assert np.divide(wheel[:3], s**2) == pytest.approx([1 / 2, 1 / 2, 1 / 3], rel=1e-3)


@pytest.mark.parametrize("hinge", hinge_fits.RANGES)
def test_our_fits_stay_positive_and_can_be_read_backward(hinge):
    s = np.geomspace(1e-3, 0.599, 50)
    graph = hinge_fits.graph(hinge, s)
    assert (np.array(graph) > 0).all()
    assert hinge_fits.size(hinge, graph.stress) == pytest.approx(s)
    assert np.isnan(hinge_fits.size(hinge, 1))


def test_other_blocks_are_flagged_and_the_model_still_answers():
    case = unit_hinge("circular-notch", 0.7, block_length=1, rotation=0.01, force_x=1e-4)
    prediction = registry.models()["circular-notch-fit"].predict(case)
    assert sum(not holds for holds in prediction.conditions.values()) == 3
    assert (prediction.quantities["moment"] > 0).all()


def test_all_nine_polynomials_are_coefficients_with_the_printed_values():
    # The sums of the printed coefficients of Eqs. 1–9.
    sums = [0.509, 0.273, 0.824, 0.5513, 1.5664, 0.9278, 0.8862, 1.7126, 1.0554]
    entries = [registry.coefficients()[polynomial.name] for polynomial in POLYNOMIALS]
    assert [entry.published(1.0) for entry in entries] == pytest.approx(sums)


def test_a_refit_agrees_with_another_solver():
    point = refit("schotborgh-circular.k_psi", at=0.5, settings={"block_length_ratio": 1}).points[0]
    assert point.refit == pytest.approx(0.52708, rel=5e-4)  # scikit-fem 12
    assert point.uncertainty < 1e-3 * point.refit


def test_the_best_fillet_of_the_worked_example_is_the_papers():
    cases = [
        unit_hinge("leaf-hinge", 0.1**0.5, fillet_radius=r, tolerance=0.02)
        for r in (0.04, 0.07, 0.12)
    ]
    radius, cost = Hinges({}, list(map(compare, cases)), [], []).best_fillet(7)
    assert radius == pytest.approx(0.7, abs=0.05)
    assert cost < 1e-3


def test_crossed_leaves_are_two_bars_at_45_degrees():
    # Each has E (t/2) h/L along itself, and a little across. Here h/L = 0.16/16.
    assert crossed_leaves(16) == pytest.approx((0.005, 0.005), rel=1e-3)
