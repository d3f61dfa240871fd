"""The hinges that the study of Schotborgh et al. (2005) solves, in the paper's terms."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.polynomial.polynomial import polyfit, polyval

from benchmarks.cases.case import Case, make_case
from benchmarks.flexures.hinges.family import abscissa
from benchmarks.papers.schotborgh_2005.coefficients import Polynomial
from benchmarks.papers.schotborgh_2005.models import PUBLISHED
from benchmarks.papers.unit_hinges import TOLERANCES, graph_of, unit_hinge
from benchmarks.reference.solving import solve
from benchmarks.report import study_parts
from benchmarks.results.result import Result
from fea.arrays import Floats
from prbm import hinge_fits, schotborgh
from prbm.schotborgh import FILLET_RATIO, POISSONS_RATIO, Graph

NOTCH, LEAF, CARTWHEEL = TYPES = ("circular-notch", "leaf-hinge", "cartwheel")
EXAMPLE_NUMBER = 0.08  # σ/(ψ E), Eq. 15
EXAMPLE_S = (0.3 / 2.1) ** 0.5
NUMBERS = np.linspace(0.03, 0.2, 35)  # σ/(ψ E) that all three of our graphs reach
STROKE = 0.5  # rad
_FILLET_SLENDERNESS = 10


class Hinges(NamedTuple):
    """Unit hinges.

    Attributes
    ----------
    graphs : dict
        For each type, plane stress at rest, by rising s.
    fillets : list
        Leaf hinges of one length, by rising fillet radius.
    strained : list
        Some hinges of ``graphs`` in plane strain.
    turned : list
        Hinges at `EXAMPLE_NUMBER`, nonlinear up to `STROKE`.
    """

    graphs: dict[str, list[Result]]
    fillets: list[Result]
    strained: list[Result]
    turned: list[Result]

    def s(self, type: str) -> Floats:
        """Return the abscissas of a type's points."""
        return np.array([abscissa(result.case) for result in self.graphs[type]])

    def at(self, type: str, s: float) -> Result:
        """Return the nearest point."""
        return self.graphs[type][int(np.abs(self.s(type) - s).argmin())]

    def errors(self, type: str, quantity: str, model: str = "") -> tuple[Floats, Floats]:
        """Return s and a model's errors within its range. By default it is the paper's."""
        model, results = model or PUBLISHED[type].model, self.graphs[type]
        inside = np.array([result.models[model].in_range[0] for result in results])
        return self.s(type)[inside], study_parts.errors(results, model, quantity)[inside, 0]

    def refit(self, polynomial: Polynomial) -> tuple[Floats, float]:
        """Return our polynomial of the paper's degree, and its worst error at a point left out."""
        s, degree = self.s(polynomial.hinge), polynomial.degree
        y = polynomial.factor * getattr(graph_of(self.graphs[polynomial.hinge]), polynomial.line)
        inside = s >= PUBLISHED[polynomial.hinge].limits[0] - 1e-9
        s, y = s[inside], y[inside]
        misses = [
            polyval(s[i], polyfit(np.delete(s, i), np.delete(y, i), degree)) / y[i] - 1
            for i in range(1, len(s) - 1)
        ]
        return polyfit(s, y, degree), float(np.abs(misses).max())

    def fillet_effects(self) -> tuple[Floats, Floats, Floats, Floats]:
        """Return r/h, the factors on 6M/(t h²) and N/(t h), and the length lost, over h."""
        graph, thickness = graph_of(self.fillets), self.fillets[0].case["thickness"]
        radii = np.array([result.case["fillet_radius"] for result in self.fillets]) / thickness
        lost = 1 / thickness - 1 / (12 * graph.rotational)
        return radii, graph.stress / (6 * graph.rotational), graph.concentration, lost

    def fillet_stress(self, slenderness: float) -> tuple[Floats, Floats]:
        """Return r/h, and σ/(ψ E) over Eq. 13, for a leaf of this L/h.

        A fillet's effects are local, so those found on one leaf serve for any other.
        """
        from scipy.interpolate import CubicSpline

        radii, bending, _, lost = self.fillet_effects()
        dense = np.geomspace(radii[0], min(radii[-1], slenderness / 4), 400)
        factor = 1 + np.exp(CubicSpline(np.log(radii), np.log(bending - 1))(np.log(dense)))
        return dense, factor / (1 - CubicSpline(radii, lost)(dense) / slenderness)

    def best_fillet(self, slenderness: float) -> tuple[float, float]:
        """Return the r/h of the least stress per radian, and the stress that 0.7 h adds to it."""
        radii, stress = self.fillet_stress(slenderness)
        usual = np.interp(FILLET_RATIO, radii, stress)
        return float(radii[stress.argmin()]), float(usual / stress.min() - 1)

    def strain_ratios(self) -> Graph:
        """Return plane strain over plane stress, for each of ``strained``."""
        twins = [self.at(result.case.type, abscissa(result.case)) for result in self.strained]
        return Graph(*np.divide(graph_of(self.strained), graph_of(twins)))


def solve_hinges(quick: bool) -> Hinges:
    """Solve them all. ``quick`` takes fewer, on coarser meshes."""
    places: dict[str, Sequence[float] | Floats]
    radii: Sequence[float]
    turned: Sequence[str]
    if quick:
        places = {
            NOTCH: (0.05, 0.15, 0.3, 0.45, 0.6),
            LEAF: (0.2, EXAMPLE_S, 0.5),
            CARTWHEEL: np.linspace(0.2, 0.6, 5),
        }
        radii, strained, turned = (0.35, FILLET_RATIO, 1.1, 1.6), [(NOTCH, 0.3)], (LEAF,)
    else:
        places = {
            NOTCH: np.linspace(0.05, 0.6, 23),
            LEAF: (0.1, 0.15, 0.2, 0.25, 0.3, EXAMPLE_S, 0.45, 0.5, 0.55, 0.6),
            CARTWHEEL: (0.15, *np.linspace(0.2, 0.6, 13)),
        }
        radii = (0.2, 0.3, 0.5, FILLET_RATIO, 1, 1.5, 2, 3)
        strained = [(NOTCH, 0.1), (NOTCH, 0.3), (NOTCH, 0.6), (LEAF, EXAMPLE_S), (CARTWHEEL, 0.3)]
        turned = TYPES

    def hinge(type: str, s: float, **keys: object) -> Case:
        return unit_hinge(type, s, **{"tolerance": 0.02 if quick else TOLERANCES[type], **keys})

    h = 1 / _FILLET_SLENDERNESS
    stroke = {"rotation": STROKE, "steps": 2 if quick else 5, "tolerance": 0.02}
    groups = [
        [hinge(type, example_size(type), **stroke) for type in turned],
        [hinge(type, s, element="plane-strain") for type, s in strained],
        [hinge(LEAF, h**0.5, fillet_radius=radius * h) for radius in radii],
        *([hinge(type, s) for s in places[type]] for type in TYPES),
    ]
    solved = iter(study_parts.compare_all([case for group in groups for case in group], "hinges"))
    of_turned, of_strained, fillets, *graphs = ([next(solved) for _ in group] for group in groups)
    return Hinges(dict(zip(TYPES, graphs, strict=True)), fillets, of_strained, of_turned)


def ours(type: str, s: Floats) -> Graph:
    """Return our graph."""
    return hinge_fits.graph(type, s, POISSONS_RATIO)


def example_size(type: str) -> float:
    """Return the s at which a hinge has the worked example's stress number."""
    return float(hinge_fits.size(type, EXAMPLE_NUMBER, POISSONS_RATIO))


def at_equal_stress(type: str, numbers: Floats = NUMBERS) -> tuple[Graph, Graph]:
    """Return our graph and the paper's, each where its own σ/(ψ E) has these values."""
    return (
        ours(type, hinge_fits.size(type, numbers, POISSONS_RATIO)),
        PUBLISHED[type].graph(schotborgh.size(PUBLISHED[type].name, numbers)),
    )


def departures(result: Result) -> tuple[Floats, Floats, Floats]:
    """Return the rotations, and how far the moment and the stress are there from linear theory.

    Both come from the finest mesh, whose own error then cancels.
    """
    angle, moment, stress, stiffness, slope = (
        result.reference[name].finest
        for name in ("rotation", "moment", "max_stress", "rotational_stiffness", "rotation_stress")
    )
    return angle, moment / (stiffness * angle) - 1, stress / (slope * angle) - 1


def crossed_leaves(bending_factor: float) -> tuple[float, float]:
    """Return C_xx/(E t) and C_zz/(E t) of Fig. 10 at `EXAMPLE_NUMBER`, as beams on rigid blocks.

    Each of the two leaves has half the plate's width, and a fillet's factor on its stress.
    """
    leaf = {"length": 1.0, "width": 0.5, "thickness": 2 * EXAMPLE_NUMBER / bending_factor}
    material = {"youngs_modulus": 1.0, "poissons_ratio": POISSONS_RATIO}
    case = make_case("cross-spring", **leaf, **material, stiffness=True, shear=True, steps=1)
    found = solve(case).reference
    return float(found["stiffness_y"].values[0]), float(found["stiffness_x"].values[0])


def where(result: Result, step: int) -> str:
    """Describe a hinge."""
    return f"s = {abscissa(result.case):.3g}"
