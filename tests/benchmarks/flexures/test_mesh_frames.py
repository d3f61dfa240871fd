import json
import math
import pickle

import numpy as np
import pytest

import fea
from benchmarks import InputError, compare, load_case, make_case, new_case, solve

LEAF = {"unit": "mm", "width": 0.01, "thickness": 2e-4, "youngs_modulus": 200e9, "steps": 1}
RIGIDITY, LENGTH = 200e9 * 0.01 * 2e-4**3 / 12, 0.05
CANTILEVER = {
    "points": {"root": [0, 0], "tip": [50, 0]},
    "members": {"leaf": ["root", "tip"]},
    "support": {"at": "root", "name": "clamp"},
    "at": "tip",
}


def frame(**keys):
    return make_case("mesh", **{**LEAF, **CANTILEVER, **keys})


def last(case):
    return {name: found.values[-1] for name, found in solve(case).reference.items()}


def test_the_new_case_is_a_parallel_guide(tmp_path):
    (tmp_path / "case.toml").write_text(new_case("mesh"), encoding="utf-8")
    case = load_case(tmp_path / "case.toml")
    stiffness = 24 * (200e9 * 0.01 * 3e-4**3 / 12) / 0.05**3
    assert solve(case).reference["force_x"].values[0] == pytest.approx(stiffness * 5e-4, rel=1e-3)
    assert make_case("mesh", **json.loads(json.dumps(case.given))) == case
    assert pickle.loads(pickle.dumps(case)) == case
    reaction = fea.solve(case.family.model(case, 8)).reaction_force("drive")[-1, 0]
    assert reaction == pytest.approx(stiffness * 5e-3, rel=0.02)


@pytest.mark.parametrize("element", ["beam", "spatial-beam", "shell"])
def test_a_moment_rolls_a_leaf_into_an_arc(element):
    body = {"name": "end", "at": [50, 0], "carries": {"far": [60, 0]}}
    keys = {"body": body, "probe": {"name": "far", "at": "far"}, "poissons_ratio": 0}
    found = last(frame(element=element, moment=RIGIDITY / LENGTH, tolerance=3e-3, **keys))
    assert found["rotation"] == pytest.approx(1, rel=1e-3)
    rise = LENGTH * (1 - math.cos(1)) + 0.01 * math.sin(1)
    assert found["far_displacement_y"] == pytest.approx(rise, rel=1e-3)
    assert found["clamp_moment"] == pytest.approx(-RIGIDITY / LENGTH)


@pytest.mark.parametrize("element", ["beam", "shell"])
def test_a_pin_lets_a_guided_end_turn(element):
    found = last(
        frame(
            points={"root": [0, 0], "tip": [50, 0], "socket": [50, 0]},
            body={"name": "slider", "at": "socket", "reference": [60, 0]},
            pin={"between": ["tip", "socket"]},
            at="slider",
            displacement_y=1e-5,
            rotation=0,
            element=element,
            poissons_ratio=0,
            tolerance=3e-3,
        )
    )
    assert found["force_y"] == pytest.approx(3 * RIGIDITY / LENGTH**3 * 1e-5, rel=1e-3)


def test_a_section_and_a_spread_load():
    extra = {"at": "leaf", "force_y": 1e-4}
    found = last(frame(section={"at": "leaf", "thickness": "0.4 mm"}, extra_load=extra))
    assert found["displacement_y"] == pytest.approx(1e-4 * LENGTH**3 / (64 * RIGIDITY), rel=1e-4)


def test_a_round_wire_along_z_twists():
    keys = {"points": {"root": [0, 0, 0], "tip": [0, 0, 50]}, "width": None, "thickness": None}
    found = last(frame(element="spatial-beam", diameter=1e-3, moment=1e-4, **keys))
    assert found["rotation"] == pytest.approx(1e-4 * LENGTH / (200e9 / 2.6 * math.pi * 1e-12 / 32))


@pytest.mark.parametrize(
    ("material", "own", "shear_modulus"),
    [
        ({"shear_modulus": "80 GPa"}, {}, 28e9),
        ({"poissons_ratio": 0.25}, {}, 28e9),
        ({"poissons_ratio": 0.25}, {"shear_modulus": "26 GPa"}, 26e9),
        ({"shear_modulus": "80 GPa"}, {"poissons_ratio": 0.4}, 25e9),
    ],
)
def test_a_section_keeps_poissons_ratio_unless_it_has_its_own(material, own, shear_modulus):
    wire = {"element": "spatial-beam", "diameter": 1e-3, "width": None, "thickness": None}
    section = {"at": "leaf", "youngs_modulus": "70 GPa", **own}
    found = last(frame(moment_x=1e-4, section=section, **wire, **material))
    twist = 1e-4 * LENGTH / (shear_modulus * math.pi * 1e-12 / 32)
    assert found["rotation_x"] == pytest.approx(twist)


def test_an_arc_meets_castiglianos_deflection():
    points = {"root": [50, 0], "on": [30, 40], "tip": [0, 50]}
    found = last(frame(points=points, members={"arc": ["root", "on", "tip"]}, force_y=-1e-6))
    exact = -math.pi / 4 * 1e-6 * LENGTH**3 / RIGIDITY
    assert found["displacement_y"] == pytest.approx(exact, rel=2e-4)


def test_stiffness_buckling_and_modes():
    found = last(frame(stiffness=True, buckling=1, buckling_force_x=-1, modes=1, density=7850))
    assert found["stiffness_y"] == pytest.approx(3 * RIGIDITY / LENGTH**3)
    euler = math.pi**2 * RIGIDITY / (4 * LENGTH**2)
    assert found["buckling_multiplier_1"] == pytest.approx(euler, rel=1e-4)
    first = 1.8751**2 / (2 * math.pi) * math.sqrt(RIGIDITY / (7850 * 2e-6 * LENGTH**4))
    assert found["frequency_1"] == pytest.approx(first, rel=2e-4)


def test_a_bodys_mass_vibrates_on_the_leaf():
    found = last(frame(modes=1, density=0, body={"name": "weight", "at": "tip", "mass": "10 g"}))
    spring = 3 * RIGIDITY / LENGTH**3
    assert found["frequency_1"] == pytest.approx(math.sqrt(spring / 0.01) / (2 * math.pi))


def test_forces_are_a_preload_where_any_motion_is_prescribed():
    keys = {"force_x": 0.1, "extra_load": {"at": "tip", "displacement_y": 1e-3}, "steps": 2}
    reference = solve(frame(**keys)).reference
    assert np.allclose(reference["clamp_force_x"].values, -0.1)
    assert np.allclose(reference["displacement_y"].values, [5e-4, 1e-3])


def test_a_load_past_buckling_keeps_the_steps_before_it():
    from benchmarks import IncompleteError

    for force, steps in ((-2.0, 2), (-20.0, 0)):
        with pytest.raises(IncompleteError, match=f"{steps} of 4 steps"):
            solve(frame(force_x=force, steps=4, probe={"name": "p", "at": "leaf"}))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"members": {"leaf": ["root", "tipp"]}}, "Did you mean 'tip'"),
        ({"file": "part.dxf"}, "geometry once"),
        ({"file": "part.stl", "members": None}, "Export the part from its CAD program as STEP"),
        ({"element": "plane-stress"}, "beam, spatial-beam or shell"),
        ({"force_z": 1.0}, "force_z needs element"),
        ({"force_y": 0}, "nothing that moves"),
        ({"points": {"root": [0, 0], "tip": [50, 0, 5]}}, "one plane"),
        (
            {"points": {"root": [0, 0], "tip": [50]}},
            r"\[points\]: 'tip': It must be a list of 2 to 3",
        ),
        ({"at": [25, 0]}, "no point of the part at .* split the member"),
        (
            {"support": {"at": "root", "hlod": "x"}},
            "number 1: There is no key 'hlod'. Did you mean 'hold'",
        ),
        ({"support": {"at": "root", "hold": "z"}}, "'z'"),
        ({"body": {"name": "tip", "at": "tip"}}, "'tip' is taken"),
        ({"pin": {"between": ["root", "tip"]}}, "at one position"),
        ({"section": {"at": "leaf", "width_direction": [0, 1, 0]}}, "width_direction needs"),
        ({"at": "leaf", "pressure": 1.0}, "A pressure acts on a face"),
        ({"diameter": 1e-3}, "either a diameter"),
        ({"element": "shell", "steps": 10_000, "width": 0.1}, "steps times unknowns"),
    ],
)
def test_mistakes_are_named(keys, message):
    with pytest.raises(InputError, match=message):
        solve(frame(**{"force_y": 0.01, **keys}))


def test_all_theories_are_those_that_take_a_frame():
    result = compare(frame(force_y=0.01, poissons_ratio=0), elements="all")
    assert list(result.elements) == ["spatial-beam", "shell"]
    assert abs(result.elements["shell"].quantities["displacement_y"].error[-1]) < 1e-3
    assert "Members are solved as" in result.skipped["plane-stress"]


def test_buckling_multiplies_the_extra_loads_too():
    loads = {"force_x": -0.1, "extra_load": {"at": "tip", "force_x": -0.3}}
    found = last(frame(**loads, buckling=1))
    euler = math.pi**2 * RIGIDITY / (4 * LENGTH**2)
    assert found["buckling_multiplier_1"] == pytest.approx(euler / 0.4, rel=1e-3)


HALVES = {"root": [0, 0], "middle": [25, 0], "tip": [50, 0]}


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {
            "points": {"behind": [-20, 0], "root": [0, 0], "tip": [50, 0]},
            "members": {"idle": ["behind", "root"], "leaf": ["root", "tip"]},
        },
        {
            "points": HALVES,
            "members": {"near": ["root", "middle"], "far": ["middle", "tip"]},
            "section": {"at": "far", "density": 1.0},
        },
    ],
)
def test_warping_is_held_at_a_clamp_and_not_between_two_sections(keys):
    found = last(frame(**keys, moment_x=1e-7, element="spatial-beam", poissons_ratio=0))
    torsion = 100e9 * 0.01 * 2e-4**3 / 3 * (1 - 0.63 * 2e-4 / 0.01)
    decay = math.sqrt(torsion / (200e9 * (0.01 * 2e-4) ** 3 / 144))
    vlasov = 1e-7 / torsion * (LENGTH - 2 * math.tanh(decay * LENGTH / 2) / decay)
    assert found["rotation_x"] == pytest.approx(vlasov, rel=1e-3)


def test_a_shells_stress_does_not_depend_on_the_way_that_members_run():
    members = {"near": ["root", "middle"], "far": ["tip", "middle"]}
    keys = {"points": HALVES, "members": members, "probe": {"name": "p", "at": "middle"}}
    found = last(frame(**keys, force_y=1e-3, element="shell", poissons_ratio=0, tolerance=0.01))
    assert found["p_stress"] == pytest.approx(6 * 1e-3 * 0.025 / (0.01 * 2e-4**2), rel=0.01)
