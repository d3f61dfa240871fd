"""Random frames: with segments that are exact for small motion, the linkage is the reference."""

import numpy as np
import pytest
from pytest import approx

from benchmarks import make_case
from benchmarks.common import registry
from benchmarks.own.rigid_link import readings
from benchmarks.own.rigid_link.frames import PlanarFrame, flexible_members
from benchmarks.own.rigid_link.mechanism import Mechanism, Replacement
from prbm.rigid_link_segments import exact_for_small_motion


def random_frame(seed, size):
    """Return a clamped tree of members with a loop, a body, a pin, a roller and several loads."""
    rng = np.random.default_rng(seed)
    points = {f"p{i}": (40 * rng.random(2) + [25 * i, 0]).tolist() for i in range(7)}
    points["twin"] = points["p3"]
    members = {
        f"m{i}": [f"p{rng.integers(i)}", f"p{i}"][:: rng.choice([1, -1])] for i in range(1, 7)
    }
    members["loop"] = ["twin", "p6"]
    drive = [
        {"force_x": size, "moment": 0.01 * size},
        {"displacement_y": 1e-3 * size},
        {"rotation": 0.03 * size},
    ]
    return make_case(
        "mesh",
        unit="mm",
        width=0.01,
        thickness=6e-4,
        youngs_modulus=2e11,
        points=points,
        members=members,
        section=[{"at": "m2", "diameter": 1.5e-3}, {"at": ["m4", "m5"], "thickness": 4e-4}],
        support=[
            {"at": "p0", "name": "clamp"},
            {
                "at": f"p{rng.choice([1, 2])}",
                "name": "roller",
                "hold": [["x"], ["y"], ["rz"]][seed % 3],
            },
        ],
        body=[{"name": "block", "at": ["p4", "p5"], "carries": {"hook": [90, 70]}, "mass": 0.02}],
        pin=[{"between": ["p3", "twin"]}],
        probe=[{"name": "hook", "at": "hook"}, {"name": "pair", "at": ["p2", "p6"]}],
        extra_load=[
            {"at": ["p2", "p6"], "force_y": -size},
            {"at": "hook", "force_x": size, "preload": True},
        ],
        gravity_y=-9.81 * size,
        at=["block", "p6", ["p4", "p5"]][rng.integers(3)],
        steps=2,
        **drive[rng.integers(3)],
    )


def with_exact_segments(case):
    frame, exact = PlanarFrame(case), exact_for_small_motion()
    mechanism = Mechanism(frame, [Replacement(one, exact, "") for one in flexible_members(frame)])
    return readings.quantities(mechanism, mechanism.solve(case.load_factors))


@pytest.mark.parametrize("seed", range(6))
def test_supports_bodies_pins_and_loads_mean_what_they_do_to_the_reference(seed):
    case = random_frame(seed, 1e-5)
    found = with_exact_segments(case)
    reference = case.family.analyze(case, 4).readings
    assert len(found) == 14
    for name, values in found.items():
        one = reference[name]
        assert values == approx(one.values, rel=1e-3, abs=1e-3 * one.least_size), name


@pytest.mark.parametrize("model", ["rigid-link", "rigid-link-3r"])
def test_any_frame_is_followed_far_from_rest(model):
    for seed in range(8):
        found = registry.models()[model].predict(random_frame(seed, 10))
        assert all(np.isfinite(values).all() for values in found.quantities.values())


STEPPED = {
    "points": {"a": [0, 0], "b": [0, 30], "c": [0, 60], "d": [40, 0], "e": [40, 60]},
    "members": {"lower": ["a", "b"], "upper": ["b", "c"], "right": ["d", "e"]},
    "support": [{"at": ["a", "d"]}],
    "body": [{"name": "stage", "at": ["c", "e"]}],
}


@pytest.mark.parametrize(
    "keys",
    [
        {"section": [{"at": {"y": [0, 30]}, "thickness": 1e-3}]},
        {"support": [{"at": {"y": [0, 45]}}]},
    ],
)
def test_a_region_that_cuts_a_member_takes_only_the_whole_ones(keys):
    leaf = {"unit": "mm", "width": 0.01, "thickness": 5e-4, "youngs_modulus": 2e11}
    case = make_case("mesh", **leaf, **STEPPED | keys, at="stage", displacement_x=1e-7, steps=1)
    found = with_exact_segments(case)
    reference = case.family.analyze(case, 4).readings
    assert found["force_x"] == approx(reference["force_x"].values, rel=1e-3)
