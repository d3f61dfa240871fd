import numpy as np
import pytest

import fea
from benchmarks.verification.plane import mapped_square
from fea.elements.plane.element import PlaneStrain, PlaneStress
from fea.geometry.space import Pose
from meshes import Mesh

KINDS = ["triangle6", "triangle", "quad"]
REVERSED = {"triangle6": [0, 2, 1, 5, 4, 3], "triangle": [0, 2, 1], "quad": [3, 2, 1, 0]}
MATERIAL = fea.Material(5.0, 0.3, density=3.0)


def strip(kind, length, along, across, element):
    mesh = mapped_square(lambda u, v: (length * u, v - 0.5), kind, along, across)
    model = fea.Model(mesh)
    model.add_elements("body", element)
    return mesh, model


def with_half_reversed(mesh, kind):
    cells = mesh.cells("body")[kind].copy()
    turned = np.random.default_rng(0).random(len(cells)) < 0.5
    cells[turned] = cells[turned][:, REVERSED[kind]]
    return Mesh(mesh.points, {**mesh.groups, "body": {kind: cells}})


@pytest.mark.parametrize("across", [1, 2])
@pytest.mark.parametrize("kind", ["triangle6", "quad"])
@pytest.mark.parametrize(("theory", "nu"), [(PlaneStress, 0.3), (PlaneStrain, 0.499)])
def test_pure_bending_is_exact_on_long_cells(theory, nu, kind, across):
    mesh, model = strip(kind, 90, 3, across, theory(fea.Material(5.0, nu), 2.0))
    model.fix("left", "x")
    model.fix(0, "y")
    curvature = 1e-3
    for node in mesh.nodes("right"):
        model.prescribe(node, x=-curvature * 90 * mesh.points[node, 1])
    solution = fea.solve_linear(model)
    modulus, axial = (5 / (1 - nu**2), nu) if theory is PlaneStrain else (5, 0)
    stress = -modulus * curvature * mesh.points[:, 1, None, None] * np.diag([1, 0, axial])
    assert solution.strain_energy[0] == pytest.approx(modulus * 2 / 12 * curvature**2 * 45)
    assert solution.stress("body") == pytest.approx(stress, abs=1e-9)
    von_mises = stress.max() * np.sqrt(1 - axial + axial**2)
    assert solution.max_stress[0] == pytest.approx(von_mises)


@pytest.mark.parametrize(("kind", "along"), [("triangle6", 100), ("quad", 200)])
def test_a_slender_cantilever_follows_the_elastica(kind, along):
    # Mattiasson (1981), Table 1, at P L²/EI = 3.
    _, model = strip(kind, 100, along, 2, PlaneStress(fea.Material(12e4, 0), 1.0))
    model.fix("left")
    model.load("right", y=3.0)
    tip = fea.solve(model, steps=3).displacement("right")[-1]
    assert tip / 100 == pytest.approx([-0.25442, 0.60325], rel=1e-3)


@pytest.mark.parametrize("kind", KINDS)
def test_stress_turns_with_the_material(kind):
    mesh = mapped_square(lambda u, v: (u + 0.3 * v, v * (1 + u)), kind, 3, 3)
    block = PlaneStress(MATERIAL, 1.0).block(mesh.points, kind, mesh.cells("body")[kind])
    axis, normal = np.array([np.cos(2), np.sin(2)]), np.array([-np.sin(2), np.cos(2)])
    x, y, _ = mesh.points.T
    moved = np.outer(np.sqrt(1 + 2e-3) * x, axis) + np.outer(np.sqrt(1 - 0.6e-3) * y, normal)
    pose = Pose(moved - mesh.points[:, :2], np.zeros(len(x)))
    strain = block.kinematics(pose, np.zeros((len(block.cells), block.strain_count))).strain
    expected = 5e-3 * np.outer([*axis, 0], [*axis, 0])
    assert np.abs(block.node_stress(pose, strain) - expected).max() < 1e-13


@pytest.mark.parametrize("kind", KINDS)
def test_cells_may_run_either_way_and_the_solid_is_right_side_out(kind):
    mesh = mapped_square(lambda u, v: (4 * u, v * (1 + u)), kind, 8, 4)
    results = []
    for each in (mesh, with_half_reversed(mesh, kind)):
        model = fea.Model(each)
        model.add_elements("body", PlaneStress(MATERIAL, 0.7))
        model.fix("left")
        model.load("right", y=1e-3)
        solution = fea.solve(model, steps=1)
        solid = solution.solid()
        results.append([*solution.displacement("right")[0], *solution.max_stress])
        bottom, top = np.split(solid.points[solid.cells], 2, axis=1)
        areas = np.cross(bottom[:, 2] - bottom[:, 0], bottom[:, 3] - bottom[:, 1])[:, 2] / 2
        assert np.abs(top - bottom - (0, 0, 0.7)).max() < 1e-15
        assert areas.min() > 0
        assert areas.sum() == pytest.approx(6)
        assert solid.stress.max() == pytest.approx(solution.max_stress[0])
        tip = np.abs(solid.points[:, :2] - (4, 2)).sum(axis=1).argmin()
        moved = solution.displacement(int(mesh.points.sum(axis=1).argmax()))[0]
        assert solid.displacements[tip] == pytest.approx([*moved, 0])
    assert results[0] == pytest.approx(results[1], rel=1e-9)


@pytest.mark.parametrize("kind", KINDS)
def test_the_mass_and_the_inertia_of_a_triangular_taper(kind):
    mesh = mapped_square(lambda u, v: (1 + u, v * (1 + u)), kind, 2, 3)
    cells = with_half_reversed(mesh, kind).cells("body")[kind]
    masses = PlaneStrain(MATERIAL, 0.5).block(mesh.points, kind, cells).mass(None)
    x, y, _ = mesh.points.T
    for field, integral in [((1 + 0 * x, 0 * x), 1.5), ((-y, x), 5.0)]:
        velocity = np.column_stack(field)[cells].reshape(len(cells), -1)
        assert np.einsum("mi,mij,mj", velocity, masses, velocity) == pytest.approx(1.5 * integral)


@pytest.mark.parametrize("shift", [0, 0.011, 0.023])
def test_a_peak_between_nodes_is_found(shift):
    # Kirsch's hole, pulled at an angle to the mesh, with his displacements on the cut edges.
    def ring(u, v):
        return 2 ** (u * u / 2 + u / 2) * np.array([np.cos(1.5 * v), np.sin(1.5 * v)])

    mesh = mapped_square(ring, "triangle6", 16, 30)
    model = fea.Model(mesh)
    model.add_elements("body", PlaneStress(MATERIAL, 1.0))
    peak, kappa = 0.75 + shift, (3 - 0.3) / 1.3
    pull = np.exp(1j * (peak - np.pi / 2))
    for node in np.unique(np.concatenate([mesh.nodes(s) for s in ("right", "top", "bottom")])):
        z = complex(*mesh.points[node, :2]) / pull
        phi, slope, psi = z / 4 + 1 / (2 * z), 1 / 4 - 1 / (2 * z**2), -(z + 1 / z - z**-3) / 2
        moved = pull * (kappa * phi - z * np.conj(slope) - np.conj(psi)) * 1.3 / 5
        model.prescribe(node, x=moved.real, y=moved.imag)
    solution = fea.solve_linear(model)
    assert solution.max_stress[0] == pytest.approx(3, rel=5e-4)
    assert solution.max_stress_point[0] == pytest.approx([np.cos(peak), np.sin(peak), 0], abs=2e-3)


@pytest.mark.parametrize(
    ("points", "kind", "message"),
    [
        ([(0, 0), (1, 0)], "line", "needs triangles or quads"),
        ([(0, 0), (1, 0), (2, 0)], "triangle", "flat"),
        ([(0, 0), (1, 0), (0, 1), (1, 1)], "quad", "folded"),
        ([(0, 0), (1, 0), (0.4, 0.4), (0, 1)], "quad", "concave"),
        ([(0, 0), (1, 0), (0, 1), (0.5, 0.6), (0.5, 0.5), (0, 0.5)], "triangle6", "folded"),
        ([(0, 0, 0), (1, 0, 0), (0, 1, 0.1)], "triangle", "parallel to the x-y plane"),
    ],
)
def test_bad_cells_are_refused(points, kind, message):
    model = fea.Model(Mesh(points, {"body": {kind: [range(len(points))]}}))
    with pytest.raises(fea.ModelError, match=message):
        model.add_elements("body", PlaneStress(MATERIAL, 1.0))


def test_a_width_must_be_positive():
    with pytest.raises(fea.ModelError, match="width"):
        PlaneStrain(MATERIAL, 0.0)


def test_a_slender_strip_buckles_and_vibrates_as_a_beam():
    _, model = strip("triangle6", 100, 50, 2, PlaneStress(fea.Material(12.0, 0, 1.0), 1.0))
    model.fix("left")
    assert 2 * np.pi * fea.vibration(model).frequencies[0] == pytest.approx(3.516e-4, rel=3e-4)
    model.load("right", x=-1e-4)
    assert fea.buckling(model).multipliers[0] == pytest.approx(np.pi**2 / 4, rel=3e-4)
