"""Design graphs of our own for the circular notch, the leaf hinge and the cartwheel.

The abscissa s and the lines are those of `prbm.schotborgh`. Each line is beam theory's limit for a
thin hinge, divided by a short polynomial in s that is calibrated to plane-stress elements. They are
within 1% of those over `RANGES` and `POISSONS_RATIO_RANGE`, with these proportions:

=========  =============  ===================  ============
Hinge      Fillet radius  Block length         Block height
=========  =============  ===================  ============
notch                     D/2                  D + h
leaf       0.7 h          5 h                  10 h
cartwheel  0.7 h          L/2 behind the hole  2.5 L
=========  =============  ===================  ============

`solid_graph` multiplies each line by a factor for the plate's width, calibrated to solid elements.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from prbm._constants import stored
from prbm._numbers import Floats, floats, root, sizes
from prbm.schotborgh import Graph

__all__ = [
    "POISSONS_RATIO_RANGE",
    "RANGES",
    "SOLID_POISSONS_RATIO_RANGE",
    "WIDTH_RANGE",
    "graph",
    "size",
    "solid_graph",
    "solid_size",
]

RANGES = {"circular-notch": (0.05, 0.6), "leaf-hinge": (0.05, 0.6), "cartwheel": (0.1, 0.6)}
POISSONS_RATIO_RANGE = (0.2, 0.5)
WIDTH_RANGE = (2.0, 50.0)  # in thicknesses
SOLID_POISSONS_RATIO_RANGE = (0.2, 0.45)


class Form(NamedTuple):
    """A line: factor × s^power / (1 + Σ c s^p + (ν − 0.3) Σ d s^q).

    ``terms`` has each p, and ``poisson_terms`` each q. A p of zero stands where the limit holds a
    fillet's stress concentration, which has no closed form.
    """

    factor: float
    power: int
    terms: tuple[int, ...]
    poisson_terms: tuple[int, ...] = ()

    def limit(self, s: ArrayLike) -> Floats:
        """Return the numerator."""
        return self.factor * floats(s) ** self.power

    def basis(self, s: ArrayLike, poissons_ratio: ArrayLike) -> Floats:
        """Return what the constants multiply, along a last axis."""
        s, excess = np.broadcast_arrays(floats(s), floats(poissons_ratio) - 0.3)
        columns = [s**p for p in self.terms] + [excess * s**q for q in self.poisson_terms]
        return np.stack(columns, axis=-1)

    def values(self, s: ArrayLike, poissons_ratio: ArrayLike, constants: Sequence[float]) -> Floats:
        """Return the line's values."""
        return self.limit(s) / (1 + self.basis(s, poissons_ratio) @ floats(constants))


_NECK = 4 * 2**0.5 / (3 * np.pi)  # Paros and Weisbord's k is this × s E t h²/6
FORMS = {
    "circular-notch": {
        "axial": Form(2**0.5 / np.pi, 1, (1, 2, 3), (2, 4)),
        "transverse": Form(_NECK, 3, (2, 3, 4), (2, 4)),
        "rotational": Form(_NECK / 6, 1, (2, 3)),
        "stress": Form(_NECK, 1, (2, 3)),
        "concentration": Form(1, 0, (2, 3)),
    },
    "leaf-hinge": {
        "axial": Form(1, 2, (2,), (2,)),
        "transverse": Form(1, 6, (2, 4, 6), (4,)),
        "rotational": Form(1 / 12, 2, (2,), (2,)),
        "stress": Form(1 / 2, 2, (0, 2)),
        "concentration": Form(1, 0, (0,)),
    },
    "cartwheel": {
        "axial": Form(1 / 2, 2, (2, 4, 6, 8), (4,)),
        "transverse": Form(1 / 2, 2, (2, 3, 4), (2,)),
        "rotational": Form(1 / 3, 2, (2, 4, 6), (2,)),
        "stress": Form(1, 2, (0, 2, 4, 6, 8)),
        "concentration": Form(1, 0, (0, 3, 4, 6)),
    },
}


def graph(hinge: str, s: ArrayLike, poissons_ratio: ArrayLike = 0.3) -> Graph:
    """Return the graph of a ``"circular-notch"``, a ``"leaf-hinge"`` or a ``"cartwheel"``.

    It is for plane stress. For plane strain, put in ν/(1 − ν) for ν, and E/(1 − ν²) for E.

    Examples
    --------
    >>> round(float(graph("circular-notch", 0.3).stress), 3)
    0.178
    """
    _require_known(hinge)
    constants = stored(f"{hinge}-fit")
    forms = FORMS[hinge].items()
    return Graph(**{name: form.values(s, poissons_ratio, constants[name]) for name, form in forms})


def size(hinge: str, stress_number: ArrayLike, poissons_ratio: ArrayLike = 0.3) -> Floats:
    """Return the s at which σ/(ψ E) has a value; NaN where that is above the hinge's range."""
    _require_known(hinge)
    return root(
        lambda s, number, nu: graph(hinge, s, nu).stress - number,
        0,
        RANGES[hinge][1],
        stress_number,
        poissons_ratio,
    )


class WidthForm(NamedTuple):
    """The logarithm of a line's factor for the width: polynomials in u and v, times 1, ν and ν².

    u = b / (b + b₀), where b is the width over the length that bends: √(D h) for a notch, and else
    L. So u measures how far the blocks keep the hinge from curling across its width. With r the
    width over the thickness, v = r / (r + r₀) measures the same through the thickness.
    """

    power: int  # b = r s^power
    scales: tuple[float, float]  # b₀ and r₀
    degrees: tuple[int, int, int]  # of the three polynomials

    def basis(self, s: ArrayLike, width_ratio: ArrayLike, poissons_ratio: ArrayLike) -> Floats:
        """Return what the constants multiply, along a last axis."""
        s, r, nu = np.broadcast_arrays(floats(s), floats(width_ratio), floats(poissons_ratio))
        b, (b0, r0) = r * s**self.power, self.scales
        u, v = 2 * b / (b + b0) - 1, 4 * r / (r + r0) - 3  # Each is centered near zero.
        columns = [
            nu**k * u**i * v**j
            for k, degree in enumerate(self.degrees)
            for i in range(degree + 1)
            for j in range(degree + 1 - i)
        ]
        return np.stack(columns, axis=-1)


WIDTH_FORMS = {
    "circular-notch": WidthForm(1, (4, 2), (1, 4, 3)),
    "leaf-hinge": WidthForm(2, (1.5, 2), (1, 5, 3)),
    "cartwheel": WidthForm(2, (2, 5), (1, 4, 3)),
}


def solid_graph(
    hinge: str, s: ArrayLike, width_ratio: ArrayLike, poissons_ratio: ArrayLike = 0.3
) -> Graph:
    """Return the graph of a hinge that is cut from a plate of finite width.

    Parameters
    ----------
    hinge : {"circular-notch", "leaf-hinge", "cartwheel"}
    s : array_like
    width_ratio : array_like
        The plate's width over the hinge's thickness.
    poissons_ratio : array_like

    Returns
    -------
    Graph
        Outside `RANGES`, `WIDTH_RANGE` and `SOLID_POISSONS_RATIO_RANGE`, the factor for the width
        is that at the nearest limit.

    Examples
    --------
    >>> wide, flat = solid_graph("circular-notch", 0.2, 50), graph("circular-notch", 0.2)
    >>> round(float(wide.rotational / flat.rotational), 2)
    1.09
    """
    (width_ratio,) = sizes(width_ratio=width_ratio)
    plane, constants = graph(hinge, s, poissons_ratio), stored(f"{hinge}-solid-fit")
    basis = WIDTH_FORMS[hinge].basis(
        np.clip(s, *RANGES[hinge]),
        np.clip(width_ratio, *WIDTH_RANGE),
        np.clip(poissons_ratio, *SOLID_POISSONS_RATIO_RANGE),
    )
    lines = plane._asdict().items()
    return Graph(**{name: line * np.exp(basis @ floats(constants[name])) for name, line in lines})


def solid_size(
    hinge: str, stress_number: ArrayLike, width_ratio: ArrayLike, poissons_ratio: ArrayLike = 0.3
) -> Floats:
    """Return the s at which a `solid_graph` has this σ/(ψ E); NaN where that is above its range."""
    _require_known(hinge)
    return root(
        lambda s, number, ratio, nu: solid_graph(hinge, s, ratio, nu).stress - number,
        0,
        RANGES[hinge][1],
        stress_number,
        width_ratio,
        poissons_ratio,
    )


def _require_known(hinge: str) -> None:
    if hinge not in FORMS:
        raise ValueError(f"There is no hinge {hinge!r}. Use one of: {', '.join(FORMS)}.")
