"""Array helpers for the models."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]


def floats(values: ArrayLike) -> Floats:
    """Return values as an array of floats."""
    return np.asarray(values, dtype=float)


def require(name: str, values: Floats, valid: np.ndarray, demand: str) -> None:
    """Raise a `ValueError` that names the first value that is not valid, if there is one."""
    if not valid.all():
        raise ValueError(f"{name} must be {demand}, not {values[~valid][0]}.")


def sizes(**named: ArrayLike) -> list[Floats]:
    """Return sizes or moduli as arrays, once they are checked. NaN, a missing value, passes."""
    arrays = [floats(values) for values in named.values()]
    for name, values in zip(named, arrays, strict=True):
        require(name, values, ~((values <= 0) | np.isinf(values)), "finite and greater than zero")
    return arrays


def finite(**named: ArrayLike) -> list[Floats]:
    """Return the inputs of an iteration as arrays, once they are checked."""
    arrays = [floats(values) for values in named.values()]
    for name, values in zip(named, arrays, strict=True):
        require(name, values, np.isfinite(values), "finite")
    return arrays


def polynomial(x: ArrayLike, *coefficients: float) -> Floats:
    """Evaluate a polynomial whose coefficients start with the constant, as papers print them."""
    return floats(np.polyval(coefficients[::-1], floats(x)))


def as_xy(points: np.ndarray) -> Floats:
    """Return complex numbers as their x and y, along a new last axis."""
    return np.stack([points.real, points.imag], axis=-1)


def root(
    function: Callable[..., Floats], low: ArrayLike, high: ArrayLike, *arguments: ArrayLike
) -> Floats:
    """Return, element by element, a root between two bounds; NaN where they bracket none."""
    from scipy.optimize.elementwise import find_root

    result = find_root(function, (floats(low), floats(high)), args=tuple(map(floats, arguments)))
    return np.where(result.success, result.x, np.nan)
