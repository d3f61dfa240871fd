import numpy as np
import pytest
from pytest import approx

from benchmarks import IncompleteError, solve
from benchmarks.common.convergence import estimate
from harness import steel, unit
from prbm import elastica

MESHES = (4, 8, 16)


def series(function, meshes=MESHES):
    return [np.array([function(1 / count)]) for count in meshes]


@pytest.mark.parametrize("meshes", [MESHES, (12, 18, 24)])
def test_a_pure_power_is_extrapolated_with_roaches_factor(meshes):
    found = estimate(series(lambda h: 3 + h**2, meshes), meshes, 2, 1e-2)
    assert found.values == approx([3], abs=1e-6)
    assert found.uncertainty == approx([1.25 / meshes[-1] ** 2], rel=1e-3)
    assert found.order == approx(2, abs=1e-3)


def test_an_order_that_is_not_credible_gets_a_factor_of_three_and_no_extrapolation():
    found = estimate(series(lambda h: 3 + h), MESHES, 4, 1e-2)
    assert found.values == [3 + 1 / 16]
    assert found.uncertainty == approx([3 / 16], rel=1e-3)
    assert not found.met


@pytest.mark.parametrize("function", [np.log, lambda h: h**-0.3])
def test_a_series_that_does_not_converge_gets_no_bar(function):
    found = estimate(series(function), MESHES, 2, 0.5)
    assert np.isnan(found.uncertainty).all() and not found.met


def test_two_meshes_that_agree_by_chance_do_not_shrink_the_bar():
    found = estimate([np.array([value]) for value in (1.1, 1.0, 1.0)], MESHES, 2, 1e-3)
    assert found.uncertainty[0] > 0.01


def test_the_bar_is_never_below_the_solvers_tolerance():
    assert estimate(series(lambda h: 5.0), MESHES, 4, 1e-6).uncertainty == approx([5e-9])


def test_bars_contain_the_elastica_and_are_not_idle():
    random, contained, idleness = np.random.default_rng(7), [], []
    for _ in range(110):
        n, load = random.uniform(-3, 5), 10 ** random.uniform(-0.7, 0.9)
        tolerance = 10 ** random.uniform(-6, -2)
        case = unit("cantilever", force_x=-n * load, force_y=load, steps=1, tolerance=tolerance)
        found, tip = solve(case).reference, elastica.end_force(load, n)
        exact = {"displacement_x": tip.x - 1, "displacement_y": tip.y, "rotation": tip.angle}
        contained.append(
            all(
                abs(found[name].values[0] - exact[name]) <= found[name].uncertainty[0]
                for name in exact
            )
        )
        for name in exact:
            assert found[name].uncertainty[0] <= tolerance * abs(found[name].finest[0])
            idleness.append(found[name].uncertainty[0] / abs(found[name].finest[0] - exact[name]))
    assert np.mean(contained) >= 0.95
    assert np.median(idleness) < 10


def test_a_shells_bar_contains_a_much_finer_answer():
    case = steel("cross-spring", rotation=0.2, steps=1, element="shell", tolerance=5e-3)
    coarse, fine = solve(case), solve(case.replace(tolerance=2e-4))
    assert fine.meshes[-1] >= 2 * coarse.meshes[-1]
    for name in ("moment", "center_shift"):
        found = coarse.reference[name]
        assert abs(found.values - fine.reference[name].values) < found.uncertainty


def test_a_shells_corner_stress_has_no_bar_and_says_where_it_is():
    result = solve(steel("cantilever", force_y=1, steps=1, element="shell", tolerance=0.02))
    assert np.isnan(result.reference["max_stress"].uncertainty).all()
    assert any("no error bar" in note and "at (0, " in note for note in result.notes)


def test_a_missed_tolerance_is_an_error_that_keeps_the_result():
    case = unit("cantilever", force_x=4e5, force_y=4e5, steps=1, tolerance=1e-8)
    with pytest.raises(IncompleteError, match="did not reach the tolerance") as caught:
        solve(case)
    assert caught.value.result.reference["rotation"].values == approx([np.pi / 4], rel=1e-3)


def test_a_bar_holds_where_a_slow_term_all_but_cancels_the_fast_one():
    divisions = np.array([12, 18, 24])
    series = 1 + 0.1 / divisions**2 - 0.0088 / divisions
    found = estimate(list(series[:, None]), divisions.tolist(), 2, 1e-3)
    assert abs(found.values[0] - 1) <= found.uncertainty[0]


def test_a_shells_bar_covers_the_slow_error_that_three_meshes_hide():
    case = steel("cantilever", rotation=0.3, steps=1, element="shell")
    found = solve(case).reference["moment"]
    middle, fine = (case.family.analyze(case, n).readings["moment"].values for n in (48, 72))
    assert abs(found.values - (3 * fine - 2 * middle)) < found.uncertainty


@pytest.mark.parametrize("power", [2.2, 2.8])
def test_degrees_are_extrapolated_where_a_corner_sets_the_order(power):
    degrees = (3, 4, 5)
    found = estimate(series(lambda h: 1 + h**power, degrees), degrees, power, 0.1, by_degree=True)
    assert found.values == approx([1], abs=1e-4)
    assert 5**-power < found.uncertainty[0] < 2.1 * 5**-power


def test_a_slow_error_that_shows_only_after_a_fast_one_is_covered():
    degrees = (3, 4, 5)
    values = series(lambda h: 1 + 30 * np.exp(-2.5 / h) + 0.03 * h**2.8, degrees)
    found = estimate(values, degrees, 2.8, 0.1, by_degree=True)
    assert abs(found.values[0] - 1) < found.uncertainty[0]


@pytest.mark.parametrize(("change", "has_bar"), [(0.004, True), (0.1, False)])
def test_degrees_that_gain_alike_get_a_wide_bar_if_they_gain_little(change, has_bar):
    values = list(1 + change * np.array([[0], [1], [2.2]]))
    (bar,) = estimate(values, (2, 3, 4), 2.2, 0.01, by_degree=True).uncertainty
    assert bar > 10 * change if has_bar else np.isnan(bar)


def test_the_unlocking_of_low_degrees_is_not_extrapolated():
    # A notch guide as a solid. CalculiX gives 3.966.
    found = estimate(
        list(np.array([[4.652], [4.088], [3.972]])), (2, 3, 4), 2.8, 0.1, by_degree=True
    )
    assert found.values == pytest.approx(3.966, rel=2e-3)


def test_round_off_on_fine_meshes_costs_no_bar():
    found = estimate(list(1 + np.array([[0], [1e-10], [4e-9]])), (128, 256, 512), 4, 1e-5)
    assert found.met and 4e-9 < found.uncertainty[0] < 2e-8
