"""Solids against closed forms. The standard problems are in benchmarks.verification.solids."""

import numpy as np
import pytest
from pytest import approx

import fea
from benchmarks.verification import problems, solids
from benchmarks.verification.solids import SOLID_SHAPES, mapped_box
from fea.elements.continuum import kinematics
from fea.geometry.rotations import exp
from fea.linalg import machine
from fea.linalg.factorizer import Factorizer
from meshes import Mesh, with_degree
from meshes.cells import KINDS, jacobian_ratios

MATERIAL = fea.Material(200.0, 0.3, density=3.0)


def bar(shape, degree, sizes=(20, 1, 2), divisions=(4, 1, 1), material=MATERIAL, turn=(0, 0, 0)):
    mesh = mapped_box(lambda *at: at, shape, divisions, degree)
    points = np.vstack([(mesh.points - (0, 0.5, 0.5)) * sizes, (sizes[0], 0, 0)])
    groups = mesh.groups | {"tip": {"vertex": [len(mesh.points)]}}
    model = fea.Model(Mesh(points @ exp(np.array(turn, dtype=float)).T, groups))
    model.add_elements("body", fea.ElasticSolid(material))
    return model


@pytest.mark.parametrize("degree", [1, 2, 4])
@pytest.mark.parametrize("shape", SOLID_SHAPES)
def test_the_patch_test(shape, degree):
    found = solids.patch(shape, degree)
    assert [*found["normal_stress"], *found["shear_stress"]] == approx([2e3, 2e3, 400, 400], 1e-9)


@pytest.mark.parametrize("shape", ["triangle", "quad", "wedge"])
def test_the_error_on_lames_ring_falls_exponentially(shape):
    exact = problems()[f"lame-ring-{shape}"].published
    found = [solids.thick_ring(shape, degree) for degree in range(2, 7)]
    energy, stress = (np.abs([each[name] / exact[name] - 1 for each in found]) for name in exact)
    # In the energy, the errors of the shape and of the displacement have opposite signs.
    assert (energy < 30.0 ** -np.arange(2, 7)).all(), energy
    assert (stress[:-1] / stress[1:] > 3).all(), stress


def test_a_peak_between_the_nodes_is_found_and_drawn():
    # A cubic has no node in the middle of the bar's side, where the stress peaks.
    model = bar("hexahedron", 3, (1, 1, 1), (1, 5, 5), fea.Material(2.6, 0.3))
    model.fix("left", "y", "z")
    model.fix(0, "x")
    for node in model.mesh.nodes("right"):
        model.prescribe(node, y=-model.mesh.points[node, 2], z=model.mesh.points[node, 1])
    solution = fea.solve_linear(model)
    assert solution.max_stress[0] == approx(0.6753 * np.sqrt(3), rel=1e-3)
    assert np.sort(np.abs(solution.max_stress_point[0, 1:])) == approx([0, 0.5], abs=2e-3)
    assert solution.solid().stress.max() == solution.max_stress[0]


@pytest.mark.parametrize("shape", SOLID_SHAPES)
def test_the_six_stiffnesses_of_a_cantilever_come_from_one_factorization(shape, monkeypatch):
    calls, factor = [], Factorizer.factor
    monkeypatch.setattr(Factorizer, "factor", lambda *given: calls.append(1) or factor(*given))
    model = bar(shape, 4, (60, 1, 1), (6, 1, 1), fea.Material(12.0, 0))
    model.fix("left")
    model.add_rigid_body(["right", "tip"], "tip")
    stiffness = fea.stiffness(model, "tip")
    bent = 60**3 / 3 + 60 * 1.2 / 6
    expected = [5, bent, bent, 60 / (6 * 0.1406), 60, 60]
    assert stiffness.compliance.diagonal() == approx(expected, rel=1e-2)
    assert stiffness.compliance.diagonal()[[0, 1, 2, 4]] == approx([5, bent, bent, 60], rel=1e-4)
    assert stiffness.response(rz=1).max_stress[0] == approx(6)
    assert len(calls) == 1


def test_a_strip_rolls_up_in_a_few_large_steps():
    model = bar("hexahedron", 4, (200, 1, 2), (8, 1, 1), fea.Material(12.0, 0))
    model.fix("left")
    model.add_rigid_body(["right", "tip"], "tip")
    model.prescribe("tip", rz=np.pi)
    solution = fea.solve(model)
    assert solution.displacement("tip")[-1] == approx([-200, 400 / np.pi, 0], abs=0.1)
    assert solution.reaction_moment("tip")[-1, 2] == approx(2 * np.pi / 200, rel=2e-3)
    assert solution.iterations < 30
    # The outer fiber at the middle has turned from x to y.
    middle = np.abs(model.mesh.points - (100, -0.5, 0)).sum(axis=1).argmin()
    assert solution.stress(middle)[0] == approx(np.diag([0, 6 * np.pi / 200, 0]), abs=2e-3)


@pytest.mark.parametrize("shape", SOLID_SHAPES)
def test_a_follower_pressure_all_round_compresses_evenly(shape):
    turn = (0.3, -0.5, 0.7)
    model, axes = bar(shape, 2, (1, 2, 3), (2, 1, 1), turn=turn), exp(np.array(turn)).T
    for name, normal in zip(("left", "bottom", "back"), axes, strict=True):
        model.symmetry(name, normal)
    for name in ("right", "top", "front"):
        model.pressure(name, 20.0)
    solution = fea.solve(model)
    # With the stretch s, the pressure is −S / s, and S = 3K (s² − 1) / 2 with 3K = 500.
    stretch = np.roots([250, 20, -250]).max()
    assert solution.displacement("right")[-1] @ axes[0] == approx(stretch - 1)
    assert solution.stress("body") == approx(
        -20 * stretch * np.eye(3) + np.zeros((len(model.mesh.nodes("body")), 3, 3)), abs=1e-7
    )


def test_a_column_sags_buckles_and_vibrates_as_a_beam():
    model = bar("wedge", 4, (100, 1, 2), material=fea.Material(12.0, 0, density=1.0))
    model.fix("left")
    assert 2 * np.pi * fea.vibration(model, 2).frequencies == approx([3.516e-4, 7.032e-4], rel=1e-3)
    model.gravity(x=-1e-6)
    assert fea.solve_linear(model).reaction_force("left")[0] == approx([2e-4, 0, 0], abs=1e-12)
    buckling = fea.buckling(model, 1)
    assert buckling.multipliers[0] == approx(7.837, rel=1e-3)  # Greenhill's heavy column
    assert np.abs(buckling.solid().displacements).max(axis=0).argmax() == 1


@pytest.mark.parametrize("shape", SOLID_SHAPES)
def test_the_drawn_hexahedra_fill_the_part_and_share_their_corners(shape):
    model = bar(shape, 3)
    model.fix("left")
    model.load("right", y=1e-3)
    solution = fea.solve(model)
    solid = solution.solid()
    slopes = KINDS["hexahedron"].shape_derivatives([[0.5] * 3])[0]
    volumes = np.linalg.det(slopes @ solid.points[solid.cells])
    assert volumes.min() > 0
    assert jacobian_ratios(solid.points, "hexahedron", solid.cells).min() > 0
    assert volumes.sum() == approx(40, rel=0.02)
    assert len(np.unique(solid.points.round(9) + 0.0, axis=0)) == len(solid.points)
    end = np.abs(solid.points[:, 0] - 20) < 1e-9
    assert solid.displacements[end, 1] == approx(solution.displacement("right")[0, 1], rel=1e-3)


def test_a_fold_between_the_quadrature_points_is_refused():
    points = KINDS["tetra10"].nodes.copy()
    points[4, 0] = 0.22
    model = fea.Model(Mesh(points, {"body": {"tetra10": [range(10)]}}))
    with pytest.raises(fea.ModelError, match="folded"):
        model.add_elements("body", fea.ElasticSolid(MATERIAL))


def test_solids_that_share_only_an_edge_are_hinged():
    cube = KINDS["hexahedron"].nodes
    both = np.vstack([cube, cube + np.array([1, 1, 0])])
    points, cells = np.unique(both, axis=0, return_inverse=True)
    model = fea.Model(with_degree(Mesh(points, {"body": {"hexahedron": cells.ravel()}}), 2))
    model.add_elements("body", fea.ElasticSolid(MATERIAL))
    model.fix(np.flatnonzero(model.mesh.points[:, 0] == 0))
    with pytest.raises(fea.ModelError, match=r"rotate about z through \(1, 1"):
        fea.solve_linear(model)


def test_a_pressure_inside_a_solid_is_refused():
    mesh = mapped_box(lambda *at: at, "hexahedron", (2, 1, 1), 1)
    inner = mesh.cells("body")["hexahedron"][:1, [1, 2, 6, 5]]
    model = fea.Model(Mesh(mesh.points, mesh.groups | {"inner": {"quad": inner}}))
    model.add_elements("body", fea.ElasticSolid(MATERIAL))
    model.fix("left")
    model.pressure("inner", 1.0)
    with pytest.raises(fea.ModelError, match="faces on the boundary of solids"):
        fea.solve_linear(model)


@pytest.mark.parametrize("shape", SOLID_SHAPES)
def test_a_tangent_that_is_not_stored_gives_the_same_answers(shape, monkeypatch):
    def answers():
        model = bar(shape, 3)
        model.fix("left")
        model.add_rigid_body(["right", "tip"], "tip")
        model.prescribe("tip", y=6.0)
        model.load("tip", x=0.3, z=0.01)
        solution = fea.solve(model)
        stiffness = fea.stiffness(solution, "tip", drive="free").matrix.diagonal()
        frequency = fea.vibration(solution, 1, drive="held").frequencies
        return [solution.iterations, *solution.reaction_force("left")[0], *stiffness, *frequency]

    stored = answers()
    monkeypatch.setattr(kinematics, "_STORED", 0)
    assert answers() == approx(stored, rel=1e-7)


def test_a_model_that_would_not_fit_is_refused_before_it_is_factored(monkeypatch):
    model = bar("tetra", 3, divisions=(4, 3, 3))
    model.fix("left")
    monkeypatch.setattr(machine, "_SMALL", 0)
    monkeypatch.setattr(machine, "free_memory", lambda: 1e7)
    with pytest.raises(fea.TooLargeError, match=r"3,600 unknowns.*lower degree"):
        fea.solve_linear(model)
