"""The pivot of two leaves that cross squarely at their middles, under a pure couple.

Troeger (1962), "Considerations in the application of flexural pivots", Automatic Control 17(4). Its
equations have no numbers. It bends each leaf into a circular arc, and applies the results up to
`MAX_ROTATION`. `prbm.bendix` has its standard cylindrical pivots.

Lengths are over the leaf's length l, the origin is where the leaves cross, +y points to the moving
body, and counter-clockwise is positive. The paper's x is our y, and its y our −x.
"""

import numpy as np
from numpy.typing import ArrayLike

from prbm._numbers import Floats, as_xy, floats, polynomial, sizes

__all__ = [
    "MAX_ROTATION",
    "SHIFT_COEFFICIENT",
    "center_displacement",
    "center_shift",
    "center_shift_series",
    "centrode",
    "centrode_series",
    "max_stress",
    "moment_index",
    "spring_rate",
]

MAX_ROTATION = float(np.radians(30))
SHIFT_COEFFICIENT = float(np.sqrt(2) / 12)


def center_shift(rotation: ArrayLike) -> Floats:
    """Return the shift h/l = √2 (2 sin(θ/2)/θ − cos(θ/2)), of which the paper then takes a series.

    Our copy closes the bracket before the cosine, which would leave a shift at rest.
    """
    half = np.abs(floats(rotation)) / 2
    # The difference cancels at small angles, where its Taylor series takes over.
    series = half**2 * polynomial(half**2, 1 / 3, -1 / 30, 1 / 840, -1 / 45360, 1 / 3991680)
    return np.sqrt(2) * np.where(half < 0.15, series, np.sinc(half / np.pi) - np.cos(half))


def center_shift_series(rotation: ArrayLike, coefficient: ArrayLike = SHIFT_COEFFICIENT) -> Floats:
    """Return h/l = √2 θ²/12, the first term of `center_shift`: 0.17% more at 15°, 0.69% at 30°."""
    return floats(coefficient) * floats(rotation) ** 2


def center_displacement(rotation: ArrayLike, coefficient: ArrayLike = SHIFT_COEFFICIENT) -> Floats:
    """Return x and y of the moving body's point that starts at the crossing (Fig. 6).

    It lies at `center_shift_series` from the origin, at half the rotation from the y axis.
    """
    return as_xy(1j * center_shift_series(rotation, coefficient) * np.exp(0.5j * floats(rotation)))


def centrode(rotation: ArrayLike, coefficient: ArrayLike = SHIFT_COEFFICIENT) -> Floats:
    """Return x and y of the instantaneous center, in the fixed body, by the parametric equations.

    They follow exactly from the path of `center_displacement`.
    """
    angle = floats(rotation)
    return as_xy(floats(coefficient) * angle * (0.5j * angle - 2) * np.exp(0.5j * angle))


def centrode_series(rotation: ArrayLike, coefficient: ArrayLike = SHIFT_COEFFICIENT) -> Floats:
    """Return the first terms of `centrode`: x = −√2 θ/6 and y = −√2 θ²/24."""
    angle = floats(rotation)
    return as_xy(-floats(coefficient) * angle * (2 + 0.5j * angle))


def moment_index(rotation: ArrayLike) -> Floats:
    """Return M l/EI = 2θ, with I that of one of the two leaves."""
    return 2 * floats(rotation)


def spring_rate(
    length: ArrayLike, total_width: ArrayLike, thickness: ArrayLike, youngs_modulus: ArrayLike
) -> Floats:
    """Return M/θ = E w t³/12 l, where w is the sum of all the leaves' widths."""
    span, width, t, modulus = sizes(
        length=length, total_width=total_width, thickness=thickness, youngs_modulus=youngs_modulus
    )
    return modulus * width * t**3 / 12 / span


def max_stress(
    rotation: ArrayLike, length: ArrayLike, thickness: ArrayLike, youngs_modulus: ArrayLike
) -> Floats:
    """Return the bending stress E t θ/2l.

    It errs on the unsafe side: the elastica's peak is 12% higher at 15°, and 23% at 30°.
    """
    span, t, modulus = sizes(length=length, thickness=thickness, youngs_modulus=youngs_modulus)
    return modulus * t * np.abs(floats(rotation)) / (2 * span)
