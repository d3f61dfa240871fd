"""Schotborgh's design graphs of monolithic hinges, as models."""

from collections.abc import Callable
from typing import NamedTuple

from numpy.typing import ArrayLike

from benchmarks.cases.case import Case
from benchmarks.flexures.hinges.family import abscissa
from benchmarks.models.model import Model, Prediction
from benchmarks.papers.hinge_models import (
    default_dimensions,
    graph_properties,
    hinge_prediction,
    range_text,
    slenderness_within,
)
from prbm import schotborgh

SCHOTBORGH = "Schotborgh et al. (2005)"


class PublishedHinge(NamedTuple):
    """A hinge's name in the paper, its graph, and the range of s that we hold that to."""

    name: str
    graph: Callable[[ArrayLike], schotborgh.Graph]
    equations: str
    limits: tuple[float, float]

    @property
    def model(self) -> str:
        """The name of its model."""
        return f"schotborgh-{self.name}"


PUBLISHED = {
    "circular-notch": PublishedHinge(
        "circular", schotborgh.circular, "Eqs. 1–5", schotborgh.CIRCULAR_RANGE
    ),
    "cartwheel": PublishedHinge("cross", schotborgh.cross, "Eqs. 6–9", schotborgh.CROSS_RANGE),
    "leaf-hinge": PublishedHinge("beam", schotborgh.beam, "Eqs. 10–14", schotborgh.BEAM_RANGE),
}


def _predict(case: Case) -> Prediction:
    hinge, s = PUBLISHED[case.type], abscissa(case)
    # Only the leaf hinge's equations take ν. The others are fits at one value of it.
    graph = schotborgh.beam(s, case["poissons_ratio"]) if hinge.name == "beam" else hinge.graph(s)
    conditions = slenderness_within(case, *hinge.limits) | default_dimensions(case, "fillet_radius")
    return hinge_prediction(case, graph_properties(case, graph, case["youngs_modulus"]), conditions)


MODELS = tuple(
    Model(
        hinge.model,
        (type,),
        f"{SCHOTBORGH}, {hinge.equations}",
        f"none in the text; we take {range_text(type, *hinge.limits)}",
        _predict,
    )
    for type, hinge in PUBLISHED.items()
)
