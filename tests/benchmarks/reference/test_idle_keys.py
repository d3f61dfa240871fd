"""No key is ignored in silence: changing it changes the result, or a note says that it does not."""

import tomllib

import numpy as np
import pytest

from benchmarks import InputError, compare, load_case, make_case, new_case
from benchmarks.cases.parameters import Choice, Count, Quantity, Switch
from benchmarks.cases.structured import Entries
from benchmarks.common import registry
from benchmarks.reference.idle_keys import idle_key_notes, idle_keys
from harness import steel

FRAME = {
    "unit": "mm",
    "width": 0.02,
    "thickness": 5e-4,
    "youngs_modulus": 2e11,
    "points": {"a": [0, 0], "b": [60, 0]},
    "members": {"leaf": ["a", "b"]},
    "support": [{"at": "a"}],
    "at": "b",
    "force_y": 1.0,
}


def example_of(parameter):
    return tomllib.loads(f"value = {parameter.example}")["value"]


def two_values(parameter, now):
    """A key's present value or its example, and another."""
    if isinstance(parameter, Switch):
        return False, True
    if isinstance(parameter, Choice):
        first = now or example_of(parameter)
        return first, next(choice for choice in parameter.choices if choice != first)
    first = now or parameter.read(example_of(parameter), bare_is_si=True) or 1e-3
    return first, first + 1 if isinstance(parameter, Count) else 0.9 * first


def pairs_of_cases(base):
    """Yield each key's name in a note, a case, and the answers with two values of that key."""
    known = {}

    def solved(case):
        if (values := repr(case.values)) not in known:
            level = case.family.series(case).divisions[2 * ("beam" in case["element"])]
            known[values] = case.family.analyze(case, level)
        return known[values]

    simple = Quantity | Count | Choice | Switch
    for parameter in base.family.parameters:
        changes = {}
        if isinstance(parameter, simple) and parameter.name not in (
            "element",
            "tolerance",
            "steps",
        ):
            values = two_values(parameter, base.given.get(parameter.name))
            changes[parameter.name] = [{parameter.name: value} for value in values]
        elif isinstance(parameter, Entries):
            table = parameter.name
            first, *rest = base.given.get(table) or [tomllib.loads(parameter.example)]
            for key in (key for key in parameter.keys if isinstance(key, simple)):
                changes[f"{key.name} in [[{table}]] number 1"] = [
                    {table: [first | {key.name: value}, *rest]} for value in two_values(key, None)
                ]
        for label, both in changes.items():
            try:
                cases = [base.replace(**change) for change in both]
                yield label, cases[1], [solved(case) for case in cases]
            except InputError:
                continue  # a refusal is no silence


def same(first, second):
    return first.readings.keys() == second.readings.keys() and all(
        np.allclose(a.values, b.values, rtol=1e-9, atol=1e-14 * a.natural_size, equal_nan=True)
        for a, b in zip(first.readings.values(), second.readings.values(), strict=True)
    )


@pytest.mark.slow
@pytest.mark.parametrize("family", registry.families())
def test_every_key_changes_the_result_or_is_noted(family, tmp_path):
    (tmp_path / "case.toml").write_text(new_case(family), encoding="utf-8")
    base = load_case(tmp_path / "case.toml").replace(steps=1)
    outcomes = {}
    for label, case, (first, second) in pairs_of_cases(base):
        if not (first.failure or second.failure):
            outcomes[label] = same(first, second), label in idle_keys(case)
    assert {label for label, (idle, noted) in outcomes.items() if idle != noted} == set()
    assert {idle for idle, _ in outcomes.values()} == {True, False}


@pytest.mark.parametrize(
    ("type", "keys", "idle"),
    [
        ("cantilever", {"force_y": 1.0}, []),
        ("cantilever", {"force_y": 1.0, "density": 7800.0, "mass": 0.1}, ["density", "mass"]),
        ("cantilever", {"gravity_y": -9.8, "density": 7800.0, "mass": 0.01}, []),
        ("cantilever", {"force_y": 1.0, "poissons_ratio": 0.2}, ["poissons_ratio"]),
        ("cantilever", {"force_y": 1.0, "poissons_ratio": 0.2, "shear": True}, []),
        ("cantilever", {"force_y": 1.0, "element": "shell", "shear": True}, ["shear"]),
        ("cantilever", {"rotation": 0.1, "drive": "free"}, ["drive"]),
        ("cantilever", {"stiffness": True, "point_x": 0.01, "point_z": 0.01}, ["point_z"]),
        ("cross-spring", {"rotation": 0.1, "element": "spatial-beam", "gap": 1e-3}, ["gap"]),
        (
            "mesh",
            FRAME | {"section": [{"at": "leaf", "warping": "free"}]},
            ["warping in [[section]] number 1"],
        ),
        ("mesh", FRAME | {"element": "shell", "diameter": 1e-3}, ["diameter"]),
    ],
)
def test_only_the_idle_keys_are_named(type, keys, idle):
    assert idle_keys((make_case if type == "mesh" else steel)(type, **keys)) == idle


def test_a_key_that_only_the_theory_check_uses_is_not_idle():
    case = steel("cantilever", force_y=1.0, poissons_ratio=0.2, density=7800.0)
    assert idle_keys(case, checked_as="shell") == ["density"]
    assert idle_keys(case, answers=lambda case: case["density"]) == ["poissons_ratio"]


def test_a_key_that_only_a_compared_model_uses_is_not_idle():
    def plate(case):
        return {"displacement_y": case.force_y * (1 - case.poissons_ratio**2)}

    case = steel("cantilever", force_y=1.0, poissons_ratio=0.2, density=7800.0, steps=1)
    (note,) = (note for note in compare(case, models=plate).notes if "no effect" in note)
    assert note.startswith("density has no effect")


def test_a_parameter_that_no_formula_uses_is_noted():
    sizes = {"length": "= span", "width": 0.02, "thickness": 5e-4, "youngs_modulus": 2e11}
    parameters = {"span": "60 mm", "spare": "1 mm"}
    (note,) = idle_key_notes(make_case("cantilever", **sizes, force_y=1.0, parameters=parameters))
    assert "spare" in note and "span" not in note and "no effect" in note
