"""The nine polynomials of Schotborgh et al. (2005), each as a function of s."""

from functools import partial
from typing import Any, NamedTuple

from numpy.typing import ArrayLike

from benchmarks.cases.parameters import Quantity
from benchmarks.common import units
from benchmarks.fitting import curves
from benchmarks.fitting.coefficient import Coefficient, Fit, Request, Variable
from benchmarks.flexures.theories import CLAMP_ORDER, SMOOTH_ORDER, THEORIES
from benchmarks.papers.schotborgh_2005.models import PUBLISHED, SCHOTBORGH
from benchmarks.papers.unit_hinges import QUANTITIES, unit_hinge
from prbm import schotborgh


class Polynomial(NamedTuple):
    """One of the paper's polynomials, which is ``factor`` times a line of a hinge's graph."""

    equation: int
    hinge: str
    line: str
    factor: int = 1

    @property
    def name(self) -> str:
        """``MODEL.COEFFICIENT``."""
        return f"{PUBLISHED[self.hinge].model}.{_SYMBOLS[self.line][0]}"

    @property
    def symbol(self) -> str:
        """What the paper plots."""
        return f"{self.factor} " * (self.factor > 1) + _SYMBOLS[self.line][1]

    @property
    def degree(self) -> int:
        """The paper's."""
        return 3 if self.hinge == "cartwheel" else 2

    def published(self, s: ArrayLike, **settings: Any) -> ArrayLike:
        """Return the paper's values."""
        return self.factor * getattr(PUBLISHED[self.hinge].graph(s), self.line)


_SYMBOLS = {
    "axial": ("c_xx", "C_xx/(E t)", r"C_{xx}/(E\,t)"),
    "transverse": ("c_zz", "C_zz/(E t)", r"C_{zz}/(E\,t)"),
    "rotational": ("k_psi", "k/(E t h²)", r"k/(E\,t\,h^2)"),
    "stress": ("sigma_psi", "σ/(ψ E)", r"\sigma/(\psi\,E)"),
    "concentration": ("sigma_x", "σ h t/N", r"\sigma\,h\,t/N"),
}
POLYNOMIALS = (
    Polynomial(1, "circular-notch", "axial"),
    Polynomial(2, "circular-notch", "transverse"),
    Polynomial(3, "circular-notch", "rotational", 12),
    Polynomial(4, "circular-notch", "stress"),
    Polynomial(5, "circular-notch", "concentration"),
    Polynomial(6, "cartwheel", "axial"),
    Polynomial(7, "cartwheel", "transverse"),
    Polynomial(8, "cartwheel", "rotational", 3),
    Polynomial(9, "cartwheel", "stress"),
)


def latex(line: str, factor: int = 1) -> str:
    """Return the symbol of a graph's line."""
    return rf"{factor}\," * (factor > 1) + _SYMBOLS[line][2]


def _value(polynomial: Polynomial, request: Request, degree: int) -> Fit:
    keys = {
        name.removesuffix("_ratio") if name.startswith("block") else name: value
        for name, value in request.settings.items()
    }
    case = unit_hinge(polynomial.hinge, request.at, **keys)
    reading = case.family.analyze(case, degree).readings[QUANTITIES[polynomial.line]]
    unit = case["thickness"] ** 2 if polynomial.line == "rotational" else 1
    return Fit(float(polynomial.factor * reading.values[0] / unit))


def _setting(name: str, about: str, default: float, low: float, high: float) -> Quantity:
    return Quantity("", name, about, f"{default:g}", default, kind=units.NUMBER, low=low, high=high)


def _entry(polynomial: Polynomial) -> Coefficient:
    is_cross = polynomial.hinge == "cartwheel"
    variable = Variable(
        "s",
        PUBLISHED[polynomial.hinge].limits,
        9 if is_cross else 12,
        (0.05, 0.65) if is_cross else (0.01, 1),
        (curves.PLAIN,),
    )
    settings = (
        _setting("poissons_ratio", "ν", schotborgh.POISSONS_RATIO, -1, 0.5),
        _setting("block_length_ratio", "over D or L", 0.5, 0.01, 10),
        *[_setting("block_height_ratio", "over L", 2.5, 2**0.5, 8**0.5)] * is_cross,
    )
    # A force meets the clamped blocks' corners, which slow the convergence. A couple does not.
    order = CLAMP_ORDER if polynomial.line in ("axial", "transverse") else SMOOTH_ORDER
    return Coefficient(
        polynomial.name,
        polynomial.symbol,
        latex(polynomial.line, polynomial.factor),
        f"{SCHOTBORGH}, Eq. {polynomial.equation}",
        polynomial.symbol,
        variable,
        polynomial.published,
        THEORIES["plane-stress"].series._replace(order=order),
        partial(_value, polynomial),
        objectives=("least-squares",),
        settings=settings,
        element="plane-stress",
        tolerance=5e-3 if is_cross else 1e-3,
        has_stroke=False,
    )


COEFFICIENTS = tuple(map(_entry, POLYNOMIALS))
