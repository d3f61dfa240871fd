"""Whole parts against NGSolve 6.2, on tetrahedra of degree 3 to 6, and against CalculiX 2.20."""

import pytest

from benchmarks import load_case, make_case, solve
from benchmarks.peers.solid_parts import PARTS
from geometry_files import STEEL, write_step
from harness import EXAMPLES

pytestmark = pytest.mark.slow


def round_notch(occ):
    """A rod of 7.4 mm, turned down to a neck of 1 mm by a groove of radius 4 mm."""
    groove = occ.addTorus(8, 0, 0, 4.5, 4, zAxis=[1, 0, 0])
    occ.cut([(3, occ.addCylinder(0, 0, 0, 16, 0, 0, 3.7))], [(3, groove)])


def stiff_case(path, draw, axis, ends, point, **keys):
    held, moving = ({axis: end} for end in ends)
    at = {f"point_{name}": f"{value} mm" for name, value in zip("xyz", point, strict=True)}
    return make_case(
        "mesh",
        file=write_step(path / "part.step", draw),
        element="solid",
        support={"at": held},
        body={"name": "moving", "at": moving},
        at="moving",
        stiffness=True,
        steps=1,
        **STEEL,
        **at,
        **keys,
    )


def stiff_part(*arguments, **keys):
    reference = solve(stiff_case(*arguments, **keys)).reference
    return {name: found.values[-1] for name, found in reference.items()}


def stiffnesses(found):
    """In N/mm and N·mm/rad."""
    forces = [found[f"stiffness_{axis}"] / 1e3 for axis in "xyz"]
    return forces + [found[f"stiffness_r{axis}"] * 1e3 for axis in "xyz"]


def test_a_leaf_guide(tmp_path):
    part = PARTS["leaf-guide"]
    found = stiff_part(tmp_path, part.draw, part.axis, part.ends, part.point)
    assert stiffnesses(found) == pytest.approx(part.stiffnesses, rel=2e-3)


def test_a_notch_of_two_axes(tmp_path):
    part = PARTS["two-axis-notch"]
    found = stiff_part(tmp_path, part.draw, part.axis, part.ends, part.point, moment=1e-4)
    assert stiffnesses(found) == pytest.approx(part.stiffnesses, rel=2e-3)
    assert found["max_stress"] / found["rotation"] == pytest.approx(35_000e6, rel=0.02)


def test_a_round_notch(tmp_path):
    found = stiff_part(tmp_path, round_notch, "x", (0, 16), (8, 0, 0), moment=1e-4)
    expected = (46_894, 4589.2, 4589.2, 3789.0, 4875.3, 4875.3)
    assert stiffnesses(found) == pytest.approx(expected, rel=2e-3)
    assert found["max_stress"] / found["rotation"] == pytest.approx(50_623e6, rel=0.02)


@pytest.mark.parametrize("tolerance", [None, 1e-3])
def test_a_round_notchs_bars_cover_the_error_in_its_shape(tmp_path, tolerance):
    case = stiff_case(tmp_path, round_notch, "x", (0, 16), (8, 0, 0), tolerance=tolerance)
    result = solve(case)
    matrix = result.matrices["compliance"]
    for axis, value in (("rx", 3.7890), ("rz", 4.8753)):
        found, i = result.reference[f"stiffness_{axis}"], matrix.components.index(axis)
        assert abs(found.values[-1] - value) < found.uncertainty[-1] + 1e-4 * value
        assert (
            abs(matrix.values[-1, i, i] * value - 1) < matrix.uncertainty[-1, i, i] * value + 1e-4
        )


def test_the_notch_guide_as_a_plate():
    case = load_case(EXAMPLES / "notch-guide.toml").replace(element="solid", steps=1)
    found = solve(case).reference
    assert found["force_x"].values[-1] == pytest.approx(3.966, rel=2e-3)
    assert found["max_stress"].values[-1] == pytest.approx(87.6e6, rel=0.02)
