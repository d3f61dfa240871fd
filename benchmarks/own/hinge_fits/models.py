"""Our design graphs of monolithic hinges, as models."""

from benchmarks.cases.case import Case
from benchmarks.flexures.hinges.family import HINGES, abscissa
from benchmarks.models.model import Model, Prediction, within
from benchmarks.papers.hinge_models import (
    default_dimensions,
    graph_properties,
    hinge_prediction,
    range_text,
    slenderness_within,
)
from prbm import hinge_fits


def _plane_stress_equivalent(case: Case) -> tuple[float, float, float]:
    """Return a factor on E, a ν and a factor on von Mises, with which plane stress is the case."""
    nu = case["poissons_ratio"]
    if case["element"] != "plane-strain":
        return 1.0, nu, 1.0
    return 1 / (1 - nu**2), nu / (1 - nu), (1 - nu + nu**2) ** 0.5


def _ours(case: Case) -> Prediction:
    stiffening, nu, fraction = _plane_stress_equivalent(case)
    modulus = stiffening * case["youngs_modulus"]
    graph = hinge_fits.graph(case.type, abscissa(case), nu)
    graph = graph._replace(stress=fraction * graph.stress)
    low, high = hinge_fits.POISSONS_RATIO_RANGE
    ratio = "ν/(1 − ν)" if case["element"] == "plane-strain" else "ν"
    conditions = {
        **slenderness_within(case, *hinge_fits.RANGES[case.type]),
        **default_dimensions(case, *HINGES[case.type].options),
        f"{ratio} is outside {low:g} to {high:g}": within(nu, low, high),
        "the element is a solid": case["element"] != "solid",
    }
    return hinge_prediction(case, graph_properties(case, graph, modulus), conditions)


MODELS = tuple(
    Model(
        f"{type}-fit",
        (type,),
        "flexverify, calibrated to its plane elements",
        "{}, {:g} ≤ ν ≤ {:g}, default blocks and fillets".format(
            range_text(type, *limits), *hinge_fits.POISSONS_RATIO_RANGE
        ),
        _ours,
    )
    for type, limits in hinge_fits.RANGES.items()
)
