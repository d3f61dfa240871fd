"""A monolithic hinge's own quantities: its properties at rest, its drift and its peak's place."""

from collections.abc import Mapping

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.cases.family import Reading
from benchmarks.common import units
from benchmarks.common.convergence import ROUND_OFF
from benchmarks.flexures import loading
from benchmarks.flexures.hinges.at_rest import AtRest
from benchmarks.flexures.hinges.small_rotation import SmallRotation
from benchmarks.flexures.readings import center_readings, stress_reading
from benchmarks.flexures.setups import Extras, LoadPath
from benchmarks.flexures.theories import CLAMP_ORDER
from fea.arrays import Floats

STRESS_PER_RADIAN = units.Kind("stress per radian", "Pa/rad", "MPa/rad", 1e6)
_PLACE_FLOOR = 0.02  # in thicknesses; the place moves by such steps as nodes pass it
_NONLINEAR = (
    "The path is geometrically nonlinear. The stiffnesses, rotation_stress and "
    "axial_stress_concentration are those at rest."
)


def only_turned(values: loading.Entry) -> bool:
    """Return whether a case has no load but a rotation or a moment."""
    pushed = any(values[a.motion] is not None or values[a.load] for a in loading.AXES[:2])
    return not (pushed or loading.gravity_of(values))


def hinge_extras(
    case: Case,
    rest: AtRest,
    necks: float,
    contact: float,
    path: LoadPath,
    common: Mapping[str, Reading],
) -> Extras:
    """Return a hinge's own readings along a path, and its notes.

    Parameters
    ----------
    case : Case
    rest : AtRest
    necks : float
        Times width times thickness, it is the area that carries an axial force's nominal stress.
    contact : float
        The rotation at which the blocks touch.
    path : Path
    common : mapping
    """
    found = _at_rest(case, rest, necks, np.ones(len(path))) | center_readings(path, CLAMP_ORDER)
    found["max_stress"] = stress_reading(case, path.max_stress, units.STRESS)
    for index, axis in enumerate("xy"):
        found[f"max_stress_distance_{axis}"] = Reading(
            np.abs(path.max_stress_point[:, index]),
            units.LENGTH,
            _PLACE_FLOOR * case["thickness"] / ROUND_OFF,
            order=2,
            least_size=np.inf,  # the place alone asks for no finer mesh
        )
    notes = list(path.notes) if isinstance(path, SmallRotation) else [_NONLINEAR]
    if np.abs(common["rotation"].values).max(initial=0) > contact:
        notes.append(
            f"The blocks touch at about {contact:.2g} rad, and the elements let them overlap."
        )
    return Extras(found, notes)


def _at_rest(case: Case, rest: AtRest, necks: float, ones: Floats) -> dict[str, Reading]:
    nu = case["poissons_ratio"]
    # On a free edge in plane strain, von Mises is this fraction of the stress along the edge.
    fraction = np.sqrt(1 - nu + nu**2) if case["element"] == "plane-strain" else 1.0
    nominal = rest.axial.stiffness / (necks * case["width"] * case["thickness"])
    axial, guided, rotational = (response.stiffness * ones for response in rest)
    concentration = rest.axial.stress / fraction / nominal * ones
    return {
        "rotational_stiffness": Reading(rotational, units.ROTATIONAL_STIFFNESS),
        "axial_stiffness": Reading(axial, units.STIFFNESS, order=CLAMP_ORDER),
        "transverse_stiffness": Reading(guided, units.STIFFNESS, order=CLAMP_ORDER),
        "rotation_stress": stress_reading(case, rest.rotational.stress * ones, STRESS_PER_RADIAN),
        "axial_stress_concentration": stress_reading(case, concentration, units.NUMBER),
    }
