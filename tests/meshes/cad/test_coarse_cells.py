"""Untangling and grading the coarse mesh, and finding why gmsh cannot fill a skin."""

import numpy as np
import pytest

from benchmarks.verification.solids import mapped_box
from fea.geometry.cells import measures
from meshes import Mesh, with_degree
from meshes.cad.caps import without_caps
from meshes.cad.crossings import crossed
from meshes.cad.splitting import divided, graded_toward
from meshes.cad.untangling import untangled
from meshes.cells import jacobian_ratios
from meshes.gmsh_model import error_in, gmsh_model
from meshes.part import Part, boundary

TETRAHEDRON = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0], [0, 0, 1.0]])
SKIN = np.array([[0, 1, 3], [1, 2, 3], [2, 0, 3], [0, 2, 1]])


def box(shape, divisions):
    mesh = mapped_box(lambda *at: at, "tetra", divisions, 4)
    return Part(shape(*mesh.points.T).T, mesh.cells("body"), {})


def least_jacobian(part):
    return jacobian_ratios(part.points, "tetra35", part.cells["tetra35"]).min()


def test_a_bulge_is_untangled_without_moving_the_surface():
    def dented(x, y, z):  # Only the bottom face rises, and passes through the cells above it.
        return np.array([x, y, 0.2 * z + 0.27 * y * (1 - y) * (1 - 3 * z).clip(0)])

    part = box(dented, (1, 1, 3))
    mended, moves = untangled(part)
    assert least_jacobian(part) < 0 < least_jacobian(mended)
    assert not len(moves)
    volume = measures(mended.points, "tetra35", mended.cells["tetra35"]).sum()
    assert volume == pytest.approx(0.2 - 0.27 / 6, rel=1e-3)


def test_a_hopeless_cell_moves_the_surface_only_beside_it():
    part = box(lambda x, y, z: np.array([6 * x, y, 0.1 * z]), (6, 1, 1))
    points = part.points.copy()
    points[np.linalg.norm(points - (0.5, 0.5, 0), axis=1).argmin(), 2] = 0.3
    mended, moves = untangled(Part(points, part.cells, {}))
    assert least_jacobian(mended) > 0
    assert len(moves)
    assert moves[:, 0].max() < 3


def test_a_cap_on_a_smooth_face_is_cut_under_its_ridge():
    corners = np.array([[-1, 0, 0], [1, 0, 0], [0, 1, -0.5], [0, -1, -0.5]])
    mesh = with_degree(Mesh(corners, {"cap": {"tetra": [(0, 2, 1, 3)]}}), 4)
    points, cells = mesh.points.copy(), mesh.cells("cap")
    weights = np.linalg.solve(np.vstack([corners.T, np.ones(4)]), np.c_[points, np.ones(35)].T)
    # Both upper faces move onto the cylinder z = −y²/2.
    points[:, 2] += weights[2:].sum(axis=0) * (1 - weights[2:].sum(axis=0)) / 2
    sides = boundary(cells)["triangle15"]
    face = {"triangle15": sides[np.isin(sides[:, :3], [0, 1]).sum(axis=1) == 2]}
    cut = without_caps(Part(points, cells, {"top": face}, (face,)))
    assert len(cut.cells["tetra35"]) == 2
    x, y, z = cut.points[cut.entities[0]["triangle15"]].T
    assert x.shape == (15, 2) and z == pytest.approx(-(y**2) / 2)


def test_a_leaf_between_sharp_corners_is_graded_toward_each():
    corners = np.array([[0, 0, 0], [8, 0, 0], [8, 1, 0], [0, 1, 0.0]])
    part = Part(corners, {"triangle": np.array([[0, 1, 2], [0, 2, 3]])}, {})
    finer = graded_toward(part, corners, np.zeros((0, 2, 3)), 0.25)
    places = finer.points[finer.cells["triangle"]]
    at_corner = (places[:, :, None] == corners).all(axis=3).any(axis=(1, 2))
    assert np.ptp(places[at_corner, :, 0], axis=1).max() == 1
    assert measures(finer.points, "triangle", finer.cells["triangle"]).sum() == pytest.approx(8)


def test_a_concave_quad_is_cut_at_its_reflex_corner():
    points = np.array([[0, 0, 0], [2, 0, 0], [0.8, 0.8, 0], [0, 2, 0]])
    cells = {"quad": np.array([[0, 1, 2, 3]])}
    part = divided(Part(points, cells, {"face": cells}), 1)
    assert part.cells["triangle"].tolist() == [[2, 3, 0], [2, 0, 1]]
    assert part.groups["face"].keys() == part.cells.keys() == {"triangle"}


def test_the_layer_follows_a_ridge():
    part = Part(TETRAHEDRON, {"tetra": np.array([[0, 1, 2, 3]])}, {})
    finer = graded_toward(part, TETRAHEDRON[:2], TETRAHEDRON[None, :2], 0.25)
    on_ridge = (finer.points[:, 1:] == 0).all(axis=1)
    assert (len(finer.points), on_ridge.sum()) == (8, 2)


@pytest.mark.parametrize(("shift", "cuts"), [(0.2, True), (0.6, False)])
def test_skins_that_cut_each_other_are_found(shift, cuts):
    found = crossed(np.vstack([TETRAHEDRON, TETRAHEDRON + shift]), np.vstack([SKIN, SKIN + 4]))
    assert found[1] == found[4:].any() == cuts
    assert not found[[0, 2, 3, 5]].any()


def test_a_flat_skin_is_found():
    assert crossed(TETRAHEDRON * (1, 1, 0), SKIN[[1, 3]]).all()


def test_gmsh_meshes_again_after_a_failure():
    with gmsh_model() as model:
        occ = model.occ
        outer, crossing = occ.addBox(0, 0, 0, 1, 1, 1), occ.addBox(0.5, 0.3, 0.3, 1, 0.4, 0.4)
        shells = [occ.getSurfaceLoops(one)[0][0] for one in (outer, crossing)]
        occ.synchronize()
        skins = [[tag for _, tag in model.getBoundary([(3, s)], oriented=False)] for s in shells]
        impossible = model.geo.addVolume([model.geo.addSurfaceLoop(skin) for skin in skins], 9)
        model.geo.synchronize()
        assert "intersect" in error_in(lambda: model.mesh.generate(3))
        model.mesh.clear()
        model.removeEntities([(3, impossible), (3, crossing)], recursive=False)
        assert not error_in(lambda: model.mesh.generate(3))
        assert len(model.mesh.getElementsByType(4)[0])
