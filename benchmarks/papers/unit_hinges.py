"""The dimensionless hinges behind the fits: E and the width are 1, and so is D or L."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from benchmarks.cases.case import Case, make_case
from benchmarks.flexures.hinges.family import HINGES
from benchmarks.results.result import Result
from prbm.schotborgh import POISSONS_RATIO, Graph

# The reference's name for each line of a graph.
QUANTITIES = {
    "axial": "axial_stiffness",
    "transverse": "transverse_stiffness",
    "rotational": "rotational_stiffness",
    "stress": "rotation_stress",
    "concentration": "axial_stress_concentration",
}
# Of the plane solves that a graph is fitted to, or judged by.
TOLERANCES = {"circular-notch": 1e-3, "leaf-hinge": 3e-3, "cartwheel": 5e-3}


def unit_hinge(type: str, s: float, **keys: Any) -> Case:
    """Return the hinge with this root of its thickness over its diameter or length."""
    sizes = {HINGES[type].span: 1.0, "thickness": s**2, "width": 1.0}
    return make_case(
        type, **{**sizes, "youngs_modulus": 1.0, "poissons_ratio": POISSONS_RATIO, **keys}
    )


def graph_of(results: Sequence[Result], part: str = "values") -> Graph:
    """Return the graph of unit hinges: the ``values``, or their ``uncertainty``."""
    points = [
        [getattr(result.reference[name], part)[0] for name in QUANTITIES.values()]
        for result in results
    ]
    graph = Graph(*np.transpose(points))
    squares = [result.case["thickness"] ** 2 for result in results]
    return graph._replace(rotational=graph.rotational / squares)
