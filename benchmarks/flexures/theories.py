"""The one table of element theories, and the elements that a case's keys describe."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import fea
from benchmarks.cases.case import Case
from benchmarks.cases.family import Series
from fea.elements.base import Element

Keys = Mapping[str, Any]  # a case's values, with those of a [[section]] in their place

# The powers of the degree at which the error falls: where a clamp meets a free edge (four times
# the exponent of the displacement there, 0.71 at ν = 0.3), and at least where there is no corner.
CLAMP_ORDER, SMOOTH_ORDER = 2.8, 6.0
# A round section has no width, but its axes still need a direction that no member has.
_ANY_DIRECTION = (0.3137, 0.5171, 0.7963)


class Theory(NamedTuple):
    """What ``[reference] element`` names.

    Attributes
    ----------
    element : callable
        Makes the element from the keys of its material and its ``sizes``.
    sizes : tuple of str
        The keys that give what its cells leave out.
    dimension : int
        Of its cells.
    spatial : bool
        Whether it can move out of the x-y plane.
    series : Series
        The meshes of a leaf, or the degrees of a plane or solid mesh.
    analysis_order : float
        The order of convergence of stiffness, buckling and vibration.
    tolerance : float
        The default.
    higher : tuple of str
        The theories that check it. The first that a case allows is taken.
    check_level : int
        The divisions or the degree at which it checks a lower theory.
    path_tolerance : float
        If it is not zero, load steps may be interpolated to this share of the largest motion or
        force. That pays where each tangent is costly.
    """

    element: Callable[[Keys], Element]
    sizes: tuple[str, ...]
    dimension: int
    spatial: bool
    series: Series
    analysis_order: float
    tolerance: float
    higher: tuple[str, ...] = ()
    check_level: int = 0
    path_tolerance: float = 0.0

    @property
    def is_continuum(self) -> bool:
        """Whether its cells have the true thickness, and its nodes no rotation."""
        return "thickness" not in self.sizes


def material(keys: Case | Keys) -> fea.Material:
    """Return the material that a case or a section gives."""
    return fea.Material(keys["youngs_modulus"], keys["poissons_ratio"], keys["density"] or 0.0)


def _section(keys: Keys) -> fea.Section:
    if keys.get("diameter"):
        return fea.Section.circle(keys["diameter"])
    return fea.Section.rectangle(keys["width"], keys["thickness"])


def _beam(keys: Keys) -> Element:
    return fea.Beam(material(keys), _section(keys), shear=bool(keys["shear"]))


def _spatial_beam(keys: Keys) -> Element:
    is_round = keys.get("diameter")
    direction = keys.get("width_direction", _ANY_DIRECTION if is_round else (0.0, 0.0, 1.0))
    return fea.SpatialBeam(
        material(keys),
        _section(keys),
        shear=keys["shear"] is not False,
        width_direction=tuple(direction),
        warping="ignored" if is_round else keys.get("warping", "held"),
    )


def _shell(keys: Keys) -> Element:
    return fea.Shell(material(keys), keys["thickness"])


def _plane_stress(keys: Keys) -> Element:
    return fea.PlaneStress(material(keys), keys["width"])


def _plane_strain(keys: Keys) -> Element:
    return fea.PlaneStrain(material(keys), keys["width"])


def _solid(keys: Keys) -> Element:
    return fea.ElasticSolid(material(keys))


_SECTION = ("width", "thickness")
_BEAMS = Series((2, 4, 8, 16, 32, 64, 128, 256, 512), order=4)
# The corners of a shell's clamps leave about 0.04% of a stiffness at 24 divisions.
_SHELLS = Series((12, 18, 24, 36, 48, 72, 96, 144, 192), order=2, slow_error=0.01)
_PLANES = Series((2, 3, 4, 5, 6, 7, 8), CLAMP_ORDER, by_degree=True)
_SOLIDS = Series((2, 3, 4, 5, 6), CLAMP_ORDER, by_degree=True)

THEORIES = {
    "beam": Theory(_beam, _SECTION, 1, False, _BEAMS, 4, 1e-4, ("shell", "spatial-beam")),
    "spatial-beam": Theory(_spatial_beam, _SECTION, 1, True, _BEAMS, 2, 1e-3, ("shell",), 16),
    "shell": Theory(_shell, ("thickness",), 2, True, _SHELLS, 2, 1e-3, (), 24, 1e-5),
    "plane-stress": Theory(
        _plane_stress, ("width",), 2, False, _PLANES, CLAMP_ORDER, 1e-3, ("solid",)
    ),
    "plane-strain": Theory(
        _plane_strain, ("width",), 2, False, _PLANES, CLAMP_ORDER, 1e-3, ("solid",)
    ),
    "solid": Theory(_solid, (), 3, True, _SOLIDS, CLAMP_ORDER, 5e-3, (), 3, 1e-5),
}
SPATIAL = tuple(name for name, theory in THEORIES.items() if theory.spatial)


def theory_of(case: Case | Keys) -> Theory:
    """Return the theory that a case or a section asks for."""
    return THEORIES[case["element"]]


def degrees_of(case: Case) -> Sequence[int]:
    """Return the degrees of a plane or solid case.

    A solid's highest take minutes, so only a tolerance that was asked for gets them.
    """
    return (_PLANES if "tolerance" in case.given else theory_of(case).series).divisions


def width_divisions(divisions: int, length: float, width: float) -> int:
    """Return the quads across a strip, in a fixed ratio to those along it."""
    return divisions // 3 * (2 if width > length else 1)
