import numpy as np
import pytest

from benchmarks import compare, load_sweep, make_case, sweep
from benchmarks.common import registry
from benchmarks.common.progress import showing_progress
from benchmarks.models.batch import CaseBatch
from benchmarks.sweeps import dispatch
from benchmarks.sweeps.inputs import make_job
from benchmarks.sweeps.points import Chunk, solve_chunk
from benchmarks.sweeps.records import Record
from sweeping import BAR, case_file

LEAF = {"length": 0.06, "width": 0.02, "thickness": 5e-4, "youngs_modulus": 2e11}
# A bar stretches by F L / (E A).
HANGS = """
import time
def model(case):
    if case.length > 0.25:
        time.sleep(9999)
    return {"displacement_x": case.force_x * case.length / 2e6}
"""
# Linear theory for a tip that is moved under a couple, less 1% of the largest force.
OFFSET = """
def model(case):
    rigidity = case.youngs_modulus * case.width * case.thickness**3 / 12
    force = 3 * rigidity / case.length**3 * case.displacement_y - 1.5 * case.moment / case.length
    return {"force_y": force - 0.01 * 0.045} if case.displacement_y < 1.3e-3 else None
"""


@pytest.mark.parametrize(
    "load",
    [
        {"rotation": 0.9},
        {"rotation": -0.2, "force_x": 3.0, "force_y": -430.0},  # some buckle on the way
        {"moment": 0.4, "force_y": 5.0},
    ],
)
def test_a_batch_of_points_has_the_numbers_of_compare(load):
    base = make_case("cross-spring", **LEAF, **load, steps=3)
    changes = [
        {"crossing": 0.3},
        {"semi_angle": 0.5, "strips": 2},
        {"thickness": 7e-4, "steps": 2},
        {},
    ]
    record = Record.decode(solve_chunk(make_job(base, ()), Chunk(changes))[0])
    for point, keys in enumerate(changes):
        try:
            result = compare(base.replace(**keys))
        except RuntimeError as error:
            result = error.result
        steps = len(result.load_factors)
        assert (record.steps[point], record.failures[point]) == (steps, result.failure or "")
        for name, model in result.models.items() if steps else ():
            assert record.array("in_range", name)[point, :steps].tolist() == model.in_range.tolist()
            for quantity, found in model.quantities.items():
                wanted = np.where(np.isnan(found.values), np.inf, found.values)
                stored = record.array("model", name, quantity)[point, :steps]
                np.testing.assert_allclose(stored, wanted, rtol=1e-9)


def test_the_pivot_models_answer_a_batch_without_falling_back():
    case = make_case("cross-spring", **LEAF, moment=0.1, force_y=1.0, steps=3)
    batch = CaseBatch([case, case.replace(crossing=0.2, moment=-0.2)])
    models = [model for model in registry.models().values() if model.applies_to(case)]
    assert len(models) > 10
    for model in models:
        assert {values.shape for values in model.predict_many(batch).quantities.values()} == {
            (2, 3)
        }


def test_only_the_named_models_are_asked_and_the_table_reads_back(tmp_path):
    case = make_case("cross-spring", **LEAF, rotation=0.2, steps=2)
    over = {"crossing": [0.4, 0.5], "semi_angle": [0.6, np.pi / 4], "steps": [1, 2]}
    found = sweep(case, tmp_path, over=over, only="troeger", jobs=1)
    assert {region.model for region in found.regions} == {"troeger"}
    table, alone = found.table(), compare(case)
    assert not any("goncalves" in name for name in table)
    assert table["step"].tolist() == [1, 1, 2] * 4
    assert table["troeger in_range"].tolist() == [0] * 9 + [1] * 3
    for name, wanted in {
        "moment": alone.reference["moment"].values,
        "troeger moment": alone.models["troeger"].quantities["moment"].values,
        "troeger moment error": alone.models["troeger"].quantities["moment"].error,
    }.items():
        assert table[name][-2:] == pytest.approx(wanted, rel=1e-9)
    assert min(path.name for path in (tmp_path / "maps").iterdir()) == "01-troeger-moment.png"


@pytest.mark.slow
def test_a_model_that_hangs_is_named_and_costs_only_its_own_answer(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(dispatch, "LONG_SECONDS", 0.1)
    (model := tmp_path / "hang.py").write_text(HANGS)
    case = case_file(tmp_path, 'length = ["100 mm", "300 mm"]')
    with showing_progress():
        found = sweep(case, tmp_path / "out", models=model, jobs=1, timeout=3)
    assert (
        "Point 2 (length 300 mm) has been over 0.1 s in the model hang" in capsys.readouterr().err
    )
    assert found.failed == 1 and "hang timed out after 3 s" in found.failures[0]["reason"]
    table = found.table()
    assert table["displacement_x"] == pytest.approx([2.5e-7, 5e-7, 7.5e-7, 15e-7])
    assert np.isnan(table["hang displacement_x"]).tolist() == [False, False, True, True]


@pytest.mark.slow
def test_a_solve_that_takes_too_long_fails_and_is_tried_again(tmp_path):
    case, over = make_case("cross-spring", **LEAF, rotation=0.2, steps=1), {"element": ["shell"]}
    found = sweep(case, tmp_path, over=over, only="troeger", jobs=1, timeout=0.01)
    assert "The solve timed out after 0.01 s" in found.failure
    assert sweep(case, tmp_path, over=over, only="troeger", jobs=1, timeout=0.01).reused == 0


def test_a_curve_through_zero_is_judged_by_its_peak_and_a_gap_is_marked(tmp_path):
    (model := tmp_path / "mine.py").write_text(OFFSET)
    keys = LEAF | {"length": 0.1, "width": 0.01, "moment": 0.002, "displacement_y": 1e-3}
    case, over = make_case("cantilever", **keys), {"displacement_y": [1.2e-3, 1.5e-3]}
    options = {"models": model, "only": "mine", "jobs": 1}
    first = sweep(case, tmp_path / "out", over=over, **options)
    assert abs(first.regions[0].worst_error) > 100 and 'error_scale = "peak"' in first.notes[0]
    found = sweep(case, tmp_path / "out", over=over | {"error_scale": "peak"}, **options)
    assert (found.reused, found.notes) == (2, []) and load_sweep(found.folder) == found
    errors = found.errors()
    assert errors["worst_error"] == pytest.approx([-0.01, np.nan], rel=0.05, nan_ok=True)
    assert errors["verdict"].tolist() == ["within", "outside"]
    assert errors["remark"].tolist() == ["", "no answer"] and found.regions[0].no_answer == 1


def test_a_parameter_is_swept_and_a_key_with_no_effect_is_named(tmp_path):
    text = BAR.replace('"100 mm"', '"= 4 * step"').replace("[sweep]", '[parameters]\nstep = "1 cm"')
    swept = '[sweep]\nstep = ["25 mm", "50 mm"]\ndensity = ["1 kg/m^3"]'
    found = sweep(case_file(tmp_path, swept, text), tmp_path / "out", jobs=1)
    assert any("density has no effect" in note for note in found.notes)
    table = found.table()
    assert table["swept step"].tolist() == [0.025, 0.025, 0.05, 0.05]
    assert table["displacement_x"][1::2] == pytest.approx([5e-7, 1e-6])


def test_a_key_that_only_a_model_reads_is_not_named(tmp_path):
    (tmp_path / "m.py").write_text('def model(case): return {"displacement_x": case.density}')
    case = case_file(tmp_path, 'density = ["1 kg/m^3"]')
    found = sweep(case, tmp_path / "out", models=tmp_path / "m.py", jobs=1)
    assert not any("density" in note for note in found.notes)


def test_the_theory_check_sets_each_model_against_the_shell(tmp_path):
    # CalculiX's twenty-node bricks give 0.550592 EI/L at 15°, and a beam 0.5295.
    case = make_case("cross-spring", **LEAF, rotation="15 deg", steps=1)
    found = sweep(case, tmp_path, over={"strips": [1]}, only="troeger", theory_check=True, jobs=1)
    assert found.theory_check["elements"] == ["shell"] and "moves moment by" in found.notes[0]
    assert found.theory_check["differences"]["moment"] == pytest.approx(0.04, abs=0.005)
    assert found.table()["theory_check moment"] == pytest.approx(0.550592 / 1.44, rel=5e-3)
    wanted = np.pi / 6 / 0.550592 - 1
    assert found.errors()["worst_theory_error"][0] == pytest.approx(wanted, abs=0.005)

    result = compare(case, theory_check=True)
    assert next(iter(result.models)) == "general-pivot" != next(iter(compare(case).models))
    errors = result.to_json()["models"]["troeger"]["theory_errors"]
    assert errors["moment"] == pytest.approx([wanted], abs=0.005)
