"""The keys of a case that brings its own geometry."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from benchmarks.cases.case import Case
from benchmarks.cases.family import MATERIAL, STEPS, TOLERANCE
from benchmarks.cases.parameters import Choice, Parameter, Quantity, Switch
from benchmarks.cases.places import POSITION, Place
from benchmarks.cases.structured import Entries, File, LengthUnit, Name, Named, Several
from benchmarks.common import units
from benchmarks.flexures import analyses
from benchmarks.flexures.loading import ALL_AXES, GRAVITY, Axis, Entry
from benchmarks.flexures.theories import THEORIES
from meshes.readers import mesh_files

BEAMS, PLANES = ("beam", "spatial-beam"), ("plane-stress", "plane-strain")
ELEMENTS = tuple(THEORIES)
FIXED = mesh_files.SUFFIXES  # the files that hold a mesh, not geometry
_NAME = Name("", "name", "", '"tip"')
_AT = Place("load", "at", "a name, a position or a region", '"stage"', required=True)


def suffix_of(values: Entry) -> str:
    """Return the kind of a case's file, or nothing for a frame."""
    return Path(values["file"] or "").suffix.lower()


def heading_of(table: str, number: int, entry: Entry) -> str:
    """Return how messages name one of several tables. It also names the entry's group of cells."""
    return f"[[{table}]] {entry.get('name', f'number {number}')}"


def probe_groups(case: Case) -> list[str]:
    """Return the mesh's groups for a case's probes. Other families have none."""
    probes = case.values.get("probe", ())
    return [heading_of("probe", number, probe) for number, probe in enumerate(probes, 1)]


def entries_of(values: Entry) -> list[tuple[str, Entry]]:
    """Return each table of a case that has a place under ``at``, after its heading."""
    found = [("[load] at", values)]
    for table in ("body", "section", "support", "extra_load", "probe"):
        for number, entry in enumerate(values[table], 1):
            found.append((heading_of(table, number, entry), entry))
    return found


def _length(table: str, name: str, about: str, example: str, **options: Any) -> Quantity:
    return Quantity(table, name, about, f'"{example}"', kind=units.LENGTH, low=0, **options)


def _loads(axis: Axis) -> list[Quantity]:
    turns = axis.turns
    motion, load = ('"15 deg"', '"0.1 N*m"') if turns else ('"5 mm"', '"1 N"')
    return [
        Quantity(
            "load",
            axis.motion,
            f"prescribed; or give {axis.load}",
            motion,
            suggested=axis.component == "x",
            kind=units.ANGLE if turns else units.LENGTH,
        ),
        Quantity(
            "load",
            axis.load,
            "in all; a preload if any motion is prescribed",
            load,
            0.0,
            kind=units.MOMENT if turns else units.FORCE,
        ),
    ]


def _table(name: str, about: str, example: str, *keys: Parameter, **options: Any) -> Entries:
    return Entries(name, name, about, example, (), keys=keys, **options)


SIZES = (
    _length("flexure", "width", "of a beam, or of an outline along z", "10 mm", suggested=True),
    _length("flexure", "thickness", "of a beam or a shell", "0.3 mm", suggested=True),
    _length("flexure", "diameter", "of a round beam, in place of those two", "1 mm"),
)
_LOAD = (
    _AT,
    *(key for axis in ALL_AXES for key in _loads(axis)),
    Quantity(
        "load", "pressure", "on a face, or on a plane edge", '"1 MPa"', 0.0, kind=units.STRESS
    ),
)
_OPTIONAL = [replace(key, required=False) for key in MATERIAL]
_COMPONENT = Choice("", "", "", '"x"', choices=tuple(axis.component for axis in ALL_AXES))
_NUMBER = Quantity("", "", "", "1", kind=units.NUMBER)
_WARPING = ("held", "free", "held-at-start", "held-at-end", "ignored")

PARAMETERS = (
    File("flexure", "file", ".step, .iges, .dxf, .geo, .msh or .inp; or a frame", '"part.dxf"'),
    LengthUnit("flexure", "unit", "of the file, and of bare coordinates", '"mm"', suggested=True),
    Several("flexure", "layers", "of a DXF file; by default all shown", '["cut"]', item=_NAME),
    Several("flexure", "solids", "of an assembly; by default all", '["solid_3"]', item=_NAME),
    *SIZES,
    Named(
        "points",
        "points",
        "[x, y] or [x, y, z]",
        "left_foot = [0, 0]\nleft_top = [0, 50]\nright_foot = [40, 0]\nright_top = [40, 50]",
        suggested=True,
        item=POSITION,
    ),
    Named(
        "members",
        "members",
        "[start, end], or an arc [start, through, end]",
        'left = ["left_foot", "left_top"]\nright = ["right_foot", "right_top"]',
        suggested=True,
        item=Several("", "", "", '["foot", "top"]', item=_NAME, fewest=2, most=3),
    ),
    *MATERIAL,
    _table(
        "section",
        "other sizes or material, for some cells",
        'at = "left"\nthickness = "0.4 mm"',
        _AT,
        *SIZES,
        *_OPTIONAL,
        Choice("", "element", "", '"spatial-beam"', choices=ELEMENTS),
        Several("", "width_direction", "", "[0, 0, 1]", item=_NUMBER, fewest=3, most=3),
        Choice("", "warping", "", '"free"', choices=_WARPING),
    ),
    _table(
        "support",
        'holds all, or as in hold = ["x", "y"]',
        'at = ["left_foot", "right_foot"]',
        _AT,
        _NAME,
        Several("", "hold", "", '["x", "y"]', item=_COMPONENT),
        Choice("", "symmetry", "", '"x"', choices=("x", "y", "z")),
        suggested=True,
    ),
    _table(
        "body",
        "rigid; its name stands for its reference point",
        'name = "stage"\nat = ["left_top", "right_top"]',
        replace(_NAME, required=True),
        _AT,
        replace(POSITION, name="reference"),
        Named("", "carries", "", "{tip = [20, 60]}", item=POSITION),
        *(key for key in analyses.PARAMETERS if key.table == "body"),
        suggested=True,
    ),
    _table(
        "pin",
        "joins two points at one position",
        'between = ["right_top", "socket"]',
        Several("", "between", "", '["a", "b"]', required=True, item=_NAME, fewest=2, most=2),
    ),
    *_LOAD,
    *GRAVITY,
    STEPS,
    _table(
        "extra_load",
        "with the keys of [load]; preload = true acts in full first, and stays",
        'at = "left"\nforce_x = "0.1 N"',
        *_LOAD,
        Switch("", "preload", "", "true"),
    ),
    _table(
        "probe",
        "motion and stress at one more place",
        'name = "corner"\nat = [0, 50]',
        replace(_NAME, required=True),
        _AT,
    ),
    Choice("reference", "element", ", ".join(ELEMENTS), '"beam"', suggested=True, choices=ELEMENTS),
    TOLERANCE,
    Switch("reference", "shear", "whether beams shear; by default only spatial ones", "true"),
    _length("reference", "cell_size", "the largest on a file's first mesh", "5 mm"),
    *(key for key in analyses.PARAMETERS if key.table != "body"),
)
