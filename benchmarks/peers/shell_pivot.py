"""Steel leaves of 60 × 20 × 0.5 mm cross at their middles, and turn by 15° in 15 steps.

Every solver is given the same graded mesh of its own size. The answer is the last M L / (E I).
"""

import importlib
import math
import re
from itertools import pairwise
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import fea
import meshes
from benchmarks.flexures.theories import THEORIES
from benchmarks.peers.measuring import Measurement, Work, import_solver, run_command

LENGTH, WIDTH, THICKNESS, MODULUS, RATIO = 60.0, 20.0, 0.5, 2e5, 0.3  # in mm and N
ROTATION, STEPS = math.radians(15), 15
_MOMENT = MODULUS * WIDTH * THICKNESS**3 / 12 / LENGTH
MOMENT_UNIT = _MOMENT / 1000  # E I / L in SI
CASE = f"""
[flexure]
type = "cross-spring"
length = "{LENGTH} mm"
width = "{WIDTH} mm"
thickness = "{THICKNESS} mm"
semi_angle = "45 deg"
[material]
youngs_modulus = "{MODULUS} MPa"
poissons_ratio = {RATIO}
[load]
rotation = "{ROTATION} rad"
steps = {STEPS}
[reference]
element = "shell"
tolerance = 1e-3
"""


def flexverify(along: int, across: int) -> Work:
    """Build and solve the model, with the tolerance on the path that `flexverify solve` uses."""
    import_solver()
    mesh = _mesh(along, across)

    def work() -> list[float]:
        solution = fea.solve(_model(mesh), STEPS, tolerance=THEORIES["shell"].path_tolerance)
        return [solution.reaction_moment("drive")[-1, 2] / _MOMENT]

    return work


def opensees(along: int, across: int) -> Work:
    """Build and solve it with corotational ASDShellQ4."""
    ops, mesh = importlib.import_module("openseespy.opensees"), _mesh(along, across)
    return lambda: [_opensees(ops, mesh) / _MOMENT]


def calculix(along: int, across: int) -> Work:
    """Solve the exported deck, with CalculiX's own tolerances and no file of shapes."""
    from benchmarks.decks.calculix import calculix_deck
    from benchmarks.decks.deck_model import deck_model
    from benchmarks.decks.text import Schedule

    deck = calculix_deck(deck_model(_model(_mesh(along, across))), Schedule(STEPS, 1), ())
    deck = re.sub(r"\*(CONTROLS,PARAMETERS=FIELD|NODE FILE|EL FILE)\n.*\n", "", deck)
    node = re.findall(r"drive: .*?moment[\s*]+at[\s*]+node[\s*]+(\d+)", deck, re.DOTALL)[0]

    def work() -> Measurement:
        with TemporaryDirectory() as folder:
            Path(folder, "job.inp").write_text(deck)
            used = run_command(["ccx", "job"], folder)[0]
            forces = Path(folder, "job.dat").read_text().rpartition("forces")[2]
        row = next(line.split() for line in forces.splitlines() if line.split()[:1] == [node])
        return used._replace(values=[float(row[3]) / _MOMENT])

    return work


def _mesh(along: int, across: int) -> meshes.Mesh:
    return meshes.cross_spring(LENGTH, divisions=along, width=WIDTH, width_divisions=across)


def _model(mesh: meshes.Mesh) -> fea.Model:
    model = fea.Model(mesh)
    model.add_elements("leaves", fea.Shell(fea.Material(MODULUS, RATIO), THICKNESS))
    model.fix("fixed")
    model.add_rigid_body(["moving", "center"], "drive")
    model.prescribe("drive", rz=ROTATION)
    return model


def _opensees(ops: Any, mesh: meshes.Mesh) -> float:
    drive = int(mesh.nodes("drive")[0])
    ops.wipe()
    ops.model("basic", "-ndm", 3, "-ndf", 6)
    for node in [*mesh.nodes("leaves").tolist(), drive]:
        ops.node(node + 1, *mesh.points[node].tolist())
    for node in mesh.nodes("fixed").tolist():
        ops.fix(node + 1, *[1] * 6)
    ops.section("ElasticMembranePlateSection", 1, MODULUS, RATIO, THICKNESS, 0.0)
    quads = (mesh.cells("leaves")["quad"] + 1).tolist()
    for tag, nodes in enumerate(quads, start=1):
        ops.element("ASDShellQ4", tag, *nodes, 1, "-corotational")

    # Its rigid links are for small rotations, so the body is a frame of stiff beams.
    ops.geomTransf("Corotational", 1, 0.0, 1.0, 0.0)
    bars = []
    for name in ("leaf_1_moving", "leaf_2_moving"):
        edge = mesh.nodes(name).tolist()
        bars += [*pairwise(edge), (drive, edge[len(edge) // 2])]
    section = (1e4, MODULUS, MODULUS / 2, 1e5, 1e5, 1e5)
    for tag, (first, second) in enumerate(bars, start=len(quads) + 1):
        ops.element("elasticBeamColumn", tag, first + 1, second + 1, *section, 1)

    ops.timeSeries("Linear", 1)
    ops.pattern("Plain", 1, 1)
    ops.load(drive + 1, *[0.0] * 5, 1.0)
    ops.constraints("Plain")
    ops.numberer("RCM")
    ops.system("BandGeneral")
    ops.test("NormDispIncr", 1e-2, 30)  # two iterations a step; one is 4% off
    ops.algorithm("KrylovNewton")
    ops.integrator("DisplacementControl", drive + 1, 6, ROTATION / STEPS)
    ops.analysis("Static")
    if ops.analyze(STEPS):
        raise RuntimeError("OpenSeesPy did not converge.")
    return float(ops.getTime())
