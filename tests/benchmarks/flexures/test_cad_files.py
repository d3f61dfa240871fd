"""CAD files as programs write them. The bar is 40 × 4 × 5 mm, with ν = 0, under 1 N at its end."""

import re
import subprocess
import sys

import numpy as np
import pytest

from benchmarks import IncompleteError, InputError, inspect, make_case, solve
from benchmarks.reference.solving import refine
from geometry_files import rectangle, write_dxf, write_step
from harness import ROOT

SLOW = pytest.mark.slow
MILLIMETRE = re.compile(
    r"(#\d+) = \( LENGTH_UNIT\(\) NAMED_UNIT\(\*\) SI_UNIT\(.MILLI.,.METRE.\) \);"
)


def timoshenko(depth=4e-3, width=5e-3, length=0.04):
    area = depth * width
    return length**3 / (3 * 200e9 * area * depth**2 / 12) + length / (5 / 6 * 100e9 * area)


def bar_case(path, **keys):
    ends = {"support": {"at": {"x": 0}}, "at": {"x": "40 mm"}, "steps": 1}
    own = {"youngs_modulus": 200e9, "poissons_ratio": 0, "element": "plane-stress"}
    load = {} if {"force_z", "force_x", "stiffness"} & set(keys) else {"force_y": 1.0}
    return make_case("mesh", file=path, **{**ends, **own, **load, **keys})


def tip(path, name="displacement_y", **keys):
    return solve(bar_case(path, **keys)).reference[name].values[-1]


def bar(occ):
    return occ.addBox(0, 0, 0, 40, 4, 5)


def drilled_bar(occ):
    """A hole along z and one along y, near the free end where they cost no stiffness."""
    holes = [occ.addCylinder(34, 2, -1, 0, 0, 7, 0.6), occ.addCylinder(37, -1, 2.5, 0, 6, 0, 0.6)]
    occ.cut([(3, bar(occ))], [(3, hole) for hole in holes])


@pytest.mark.parametrize("suffix", [".step", ".iges", ".brep"])
def test_a_prism_gives_its_own_width(tmp_path, suffix):
    path = write_step(tmp_path / f"bar{suffix}", bar)
    assert tip(path, unit="mm") == pytest.approx(timoshenko(), rel=1e-3)


def test_a_second_unit_that_nothing_uses_changes_nothing(tmp_path):
    path = write_step(tmp_path / "bar.step", bar)
    unused = "#9001=(LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT($,.METRE.));"
    text, count = MILLIMETRE.subn(lambda found: f"{found[0]}\n{unused}", path.read_text(), 1)
    assert count
    path.write_text(text)
    assert tip(path) == pytest.approx(timoshenko(), rel=1e-3)


@pytest.mark.parametrize(("name", "millimetres"), [("METRE", 1000.0), ("INCH", 25.4)])
def test_a_unit_that_is_converted_sets_the_size(tmp_path, name, millimetres):
    sizes = np.array([40, 4, 5]) / millimetres
    path = write_step(tmp_path / "bar.step", lambda occ: occ.addBox(0, 0, 0, *sizes))
    converted = (
        rf"\1 = ( CONVERSION_BASED_UNIT('{name}',#9001) LENGTH_UNIT() NAMED_UNIT(#9003) );"
        f"\n#9001 = LENGTH_MEASURE_WITH_UNIT(LENGTH_MEASURE({millimetres}),#9002);"
        "\n#9002 = ( LENGTH_UNIT() NAMED_UNIT(*) SI_UNIT(.MILLI.,.METRE.) );"
        "\n#9003 = DIMENSIONAL_EXPONENTS(1.,0.,0.,0.,0.,0.,0.);"
    )
    path.write_text(MILLIMETRE.sub(converted, path.read_text(), 1))
    assert tip(path) == pytest.approx(timoshenko(), rel=1e-3)


def test_a_prism_along_y_is_solved_in_the_files_axes(tmp_path):
    def build(occ):
        occ.cut([(3, bar(occ))], [(3, occ.addCylinder(37, -1, 2.5, 0, 6, 0, 0.6))])

    path = write_step(tmp_path / "bar.step", build)
    found = tip(path, "displacement_z", force_z=1.0)
    assert found == pytest.approx(timoshenko(5e-3, 4e-3), rel=3e-3)


def test_a_part_that_is_no_prism_is_a_solid(tmp_path):
    path = write_step(tmp_path / "bar.step", drilled_bar)
    with pytest.raises(InputError, match='element = "solid"'):
        tip(path)
    assert tip(path, element="solid") == pytest.approx(timoshenko(), rel=3e-3)


def test_a_thin_sheet_is_a_shell(tmp_path):
    path = write_step(tmp_path / "sheet.step", lambda occ: occ.addBox(0, 0, 0, 40, 10, 0.2))
    found = tip(path, "displacement_z", element="shell", force_z=0.01)
    assert found == pytest.approx(0.01 * timoshenko(0.2e-3, 10e-3), rel=1e-3)


def test_solids_that_touch_are_bonded_and_have_their_own_materials(tmp_path):
    def build(occ):
        for x, length in ((0, 10), (10, 30), (60, 5)):
            occ.addBox(x, 0, 0, length, 4, 5)

    path = write_step(tmp_path / "assembly.step", build)
    keys = {"solids": ["solid_1", "solid_2"], "element": "solid", "force_x": 1.0}
    keys["section"] = {"at": {"x": [0, 10]}, "youngs_modulus": 50e9}
    stretch = (0.01 / 50e9 + 0.03 / 200e9) / 20e-6
    assert tip(path, "displacement_x", **keys) == pytest.approx(stretch, rel=1e-5)


def test_the_other_parts_on_a_cutting_sheet_are_left_out(tmp_path):
    def draw(space):
        for x, y, length in ((0, 0, 40), (5, 6, 20), (5, 12, 20)):
            rectangle(space, x, y, length, 4)
        space.add_line((20, -1), (20, 3), dxfattribs={"layer": "BEND_EXTENT"})

    result = solve(bar_case(write_dxf(tmp_path / "a.dxf", draw), width=5e-3))
    assert result.reference["displacement_y"].values == pytest.approx(timoshenko(), rel=1e-3)
    assert any("pieces were left out: 2" in note for note in result.notes)


def test_named_places_keep_the_other_parts_from_being_meshed(tmp_path):
    def draw(space):
        rectangle(space, 0, 0, 40, 4)
        rectangle(space, 0, 10, 40, 1)

    path = write_dxf(tmp_path / "a.dxf", draw)
    ends = [edge for edge in inspect(path).survey.edges if edge.size == pytest.approx(4)]
    held, loaded = (edge.name for edge in sorted(ends, key=lambda edge: edge.center[0]))
    result = solve(bar_case(path, width=5e-3, support={"at": held}, at=loaded))
    assert result.reference["displacement_y"].values == pytest.approx(timoshenko(), rel=1e-3)
    assert any("pieces were left out: 1" in note for note in result.notes)
    assert any("to (40, 4) mm" in note for note in result.notes)


def test_a_box_takes_the_whole_slanted_edge_in_it(tmp_path):
    corners = [(0, 0), (39.9, 0), (40.1, 4), (0, 4)]
    path = write_dxf(tmp_path / "a.dxf", lambda space: space.add_lwpolyline(corners, close=True))
    found = tip(path, width=5e-3, at={"x": [39, 41], "y": [0, 4]})
    assert found == pytest.approx(timoshenko(), rel=2e-3)


@pytest.mark.parametrize(
    "place", [{"center": [37, 2], "radius": 0.7}, {"hole": [36, 1]}, "hole_1"], ids=str
)
def test_a_hole_is_taken_whole(tmp_path, place):
    def draw(space):
        rectangle(space, 0, 0, 40, 4)
        space.add_circle((37, 2), 0.5)

    found = tip(write_dxf(tmp_path / "a.dxf", draw), width=5e-3, at=place)
    assert found == pytest.approx(timoshenko(length=0.037), rel=3e-3)


def test_the_nearest_face_is_a_place(tmp_path):
    path = write_step(tmp_path / "bar.step", bar)
    found = tip(path, element="solid", at={"nearest": [43, 2, 2]})
    assert found == pytest.approx(timoshenko(), rel=1e-3)


def test_a_prism_as_a_solid_lies_between_plane_stress_and_plane_strain(tmp_path):
    def build(occ):
        notches = [(3, occ.addCylinder(20, y, -1, 0, 0, 7, 3)) for y in (-1.4, 5.4)]
        occ.cut([(3, bar(occ))], notches)

    path = write_step(tmp_path / "notch.step", build)
    stress, solid, strain = (
        solve(bar_case(path, element=element, poissons_ratio=0.3, force_y=0.1)).reference[
            "displacement_y"
        ]
        for element in ("plane-stress", "solid", "plane-strain")
    )
    for softer, stiffer in ((stress, solid), (solid, strain)):
        assert softer.values - softer.uncertainty > stiffer.values + stiffer.uncertainty


@SLOW
def test_a_plate_with_many_fillets_gets_an_error_bar(tmp_path):
    def draw(space):
        rectangle(space, 0, 0, 290, 30)
        for x in range(8, 285, 10):
            corners = [(0.3, 0), (3.7, 0), (4, 0.3), (4, 13.7), (3.7, 14), (0.3, 14), (0, 13.7)]
            points = [(x + u, 8 + v) for u, v in [*corners, (0, 0.3)]]
            bulges = [0, np.tan(np.pi / 8)] * 4
            rows = [(*point, bulge) for point, bulge in zip(points, bulges, strict=True)]
            space.add_lwpolyline(rows, "xyb", close=True)

    keys = {"element": "shell", "thickness": 1.5e-3, "at": {"x": 290}, "force_z": 0.01}
    # The peak stress at the fillets runs into the limit on nodes, which leaves the other answers.
    result = refine(bar_case(write_dxf(tmp_path / "a.dxf", draw), **keys))
    found = result.reference["displacement_z"]
    whole, rails = (0.01 * timoshenko(1.5e-3, width, 0.29) for width in (0.03, 0.016))
    assert whole < found.values[-1] < rails
    assert found.uncertainty[-1] < 0.01 * found.values[-1]


def test_a_drawn_column_buckles_though_its_mesh_is_not_symmetric(tmp_path):
    path = write_dxf(tmp_path / "a.dxf", lambda space: rectangle(space, 0, 0, 40, 0.5))
    euler = np.pi**2 * 200e9 * 5e-3 * 0.5e-3**3 / 12 / (2 * 0.04) ** 2
    with pytest.raises(IncompleteError, match="it buckles") as raised:
        solve(bar_case(path, width=5e-3, force_x=-10 * euler))
    share = float(re.search(r"at ([\d.]+)% of the load", str(raised.value))[1])
    assert share == pytest.approx(10, rel=5e-3)


def test_a_message_has_the_decks_own_names_and_numbers(tmp_path):
    nodes = "*NODE\n101,0,0\n102,40,0\n103,40,4\n104,0,4\n105,80,0\n106,80,4\n"
    cells = "*ELEMENT,TYPE=S4,ELSET=plate\n1,101,102,103,104\n2,102,103,106,105\n"
    (tmp_path / "a.inp").write_text(nodes + cells)
    keys = {"unit": "mm", "element": "shell", "thickness": 1e-3, "at": "plate", "pressure": 1e3}
    with pytest.raises(InputError, match=r"'plate'.*nodes 102 and 103") as raised:
        solve(bar_case(tmp_path / "a.inp", **keys, force_z=0))
    assert "drive" not in str(raised.value)


def test_the_users_own_gmsh_session_and_ours_leave_each_other_alone():
    script = """
import gmsh, meshes
from benchmarks import make_case, solve
gmsh.initialize()
gmsh.option.setNumber("Mesh.RecombineAll", 1)
sizes = {"diameter": "8 mm", "thickness": "0.4 mm", "width": "6 mm", "youngs_modulus": "72 GPa"}
case = make_case("circular-notch", **sizes, rotation="1 deg", steps=1, tolerance=0.01)
print(solve(case).reference["moment"].values[-1], len(meshes.cantilever(1, 4).points))
print(gmsh.option.getNumber("Mesh.RecombineAll"))
"""
    printed = subprocess.check_output([sys.executable, "-c", script], text=True, cwd=ROOT)
    moment, _, option = map(float, printed.split()[-3:])
    assert (moment, option) == (pytest.approx(0.026278, rel=1e-3), 1)
