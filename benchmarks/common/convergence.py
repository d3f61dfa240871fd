"""Error bars from a series of meshes, or of degrees on one mesh.

Both use Richardson extrapolation with Roache's convergence index. They differ in which observed
orders they believe.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from fea.arrays import Floats

SOLVER_TOLERANCE = 1e-9  # of a quantity's largest size; Newton's iteration leaves less
ROUND_OFF = 1e-13  # of its natural size
CREDIBLE_ORDERS = (0.6, 1.25)  # as fractions of the element's order
SLOWEST_ORDER = 0.5  # a series that closes in more slowly does not count as converging
_MODEST = 0.02  # of a value: a greater change that does not shrink may never end
_NOISE = 30  # times the least bar
_ORDERS = np.linspace(0.01, 12, 1200)


@dataclass(frozen=True)
class Estimate:
    """A quantity along the path, with its error bar.

    Attributes
    ----------
    unit : str
        SI.
    values : ndarray
        Extrapolated to a mesh of no size where the observed order is credible, else `finest`.
    uncertainty : ndarray
        Absolute. NaN where the series does not converge. It covers the mesh, not the theory.
    finest : ndarray
        The values on the finest mesh.
    order : float
        The observed order of convergence over the whole path. NaN if the meshes agree.
    met : bool
        Whether the uncertainty is within the tolerance.
    """

    unit: str
    values: Floats
    uncertainty: Floats
    finest: Floats
    order: float
    met: bool

    @property
    def is_zero(self) -> bool:
        """Whether the quantity cannot be told from zero at any step."""
        return bool((np.abs(self.values) <= self.uncertainty).all())


def estimate(
    series: Sequence[Floats],
    divisions: Sequence[float],
    order: float,
    tolerance: float,
    *,
    unit: str = "1",
    natural_size: float = 0.0,
    least_size: float = 0.0,
    by_degree: bool = False,
    slow_error: float = 0.0,
) -> Estimate:
    """Return the estimate from the last three meshes of a series.

    ``order`` is the element's own, and ``tolerance`` is relative to the largest size on the path,
    or to ``least_size`` if that is more. With ``by_degree`` the divisions are degrees, and
    ``order`` is that of the slowest term that the error may have. ``slow_error`` over the
    divisions is a relative error that the changes between meshes can hide.
    """
    paths = [np.asarray(values)[None] for values in series[-3:]]
    sizes = {"natural_size": natural_size, "least_size": least_size}
    found = estimate_many(
        paths,
        divisions,
        order,
        tolerance,
        unit=unit,
        by_degree=by_degree,
        slow_error=slow_error,
        **sizes,
    )
    return found[0]


def estimate_many(
    series: Sequence[Floats],
    divisions: Sequence[float],
    order: float,
    tolerance: ArrayLike,
    *,
    unit: str = "1",
    natural_size: ArrayLike = 0.0,
    least_size: ArrayLike = 0.0,
    by_degree: bool = False,
    slow_error: float = 0.0,
) -> list[Estimate]:
    """Return an `estimate` for each row of the meshes' values. Each may have its own sizes."""
    coarse, middle, fine = series[-3:]
    first, last = middle - coarse, fine - middle
    size = np.fmax.reduce(np.abs(fine), axis=1, initial=0)
    floor = (SOLVER_TOLERANCE * size + ROUND_OFF * np.asarray(natural_size))[:, None]
    settled = np.abs(last) <= floor
    with np.errstate(all="ignore"):
        observed = observed_order(first / last, divisions)
        ratio = np.linalg.norm(first, axis=1) / np.linalg.norm(last, axis=1)
        overall = observed_order(ratio, divisions)[:, None]
    low, high = CREDIBLE_ORDERS
    if by_degree and divisions[-3] <= 2:
        high = 1.0  # Degree 2 locks. A gain beyond the slow term's is then only its unlocking.
    credible = (low * order <= observed) & (observed <= high * order) & ~settled
    used = np.minimum(np.where(credible, observed, np.fmax(overall, SLOWEST_ORDER)), order)
    if order <= 2 and not by_degree:
        # Edges and corners add a slow term, which shows when the two all but cancel.
        used = np.where(credible, used, np.minimum(used, 1))

    growth = (divisions[-1] / divisions[-2]) ** used - 1
    correction = last / growth
    # Two meshes can agree by chance. The change before them says what this one should have been.
    expected = np.abs(first) / _change_ratio(used, divisions)
    cautious = np.maximum(np.abs(last), expected) / growth
    bar = np.where(credible, 1.25 * np.abs(correction), 3 * cautious)
    if by_degree:
        # Where the series gains far faster than the slow term, that term is a small part of it.
        is_fast = (observed > 2 * order) & (divisions[-3] > 2)
        change = np.maximum(np.abs(last), np.abs(first) / 10)
        bar = change * np.maximum(np.where(is_fast, 1.5, 2) / growth, 1)
    agreed = settled & (np.abs(first) <= floor)
    # Changes as small as round-off, or as the hidden error, follow no order.
    hidden = slow_error / divisions[-1] * np.abs(fine)
    noise = np.maximum(np.abs(first), np.abs(last))
    wandering = (overall < SLOWEST_ORDER) & ~credible & ~settled
    is_small = noise <= np.maximum(_NOISE * floor, hidden)
    # Where low degrees lock, one gains as much as the last. Ten more such changes are allowed for.
    is_modest = by_degree & (noise <= _MODEST * np.abs(fine))
    rough = np.where(is_small, 3 * noise, np.where(is_modest, 10 * noise, np.nan))
    bar = np.where(wandering, rough, bar)
    bar = np.where(agreed, floor, np.maximum(bar, np.maximum(floor, hidden)))
    allowed = np.maximum((np.asarray(tolerance) * np.maximum(size, least_size))[:, None], floor)
    rows = zip(
        fine + np.where(credible, correction, 0),
        bar,
        fine,
        np.where(settled.all(axis=1), np.nan, overall[:, 0]).tolist(),
        (bar <= allowed).all(axis=1).tolist(),
        strict=True,
    )
    return [Estimate(unit, *row) for row in rows]


def observed_order(ratio: Floats | np.floating, divisions: Sequence[float]) -> Floats:
    """Return the order p at which the last two changes of a series have this ratio, from 0."""
    return np.asarray(np.interp(ratio, _ratios(tuple(divisions[-3:])), _ORDERS, left=0.0))


@lru_cache(maxsize=64)
def _ratios(divisions: tuple[float, ...]) -> Floats:
    return _change_ratio(_ORDERS, divisions)


def _change_ratio(order: Floats, divisions: Sequence[float]) -> Floats:
    coarse, middle, fine = (float(count) ** -order for count in divisions[-3:])
    return (coarse - middle) / (middle - fine)
