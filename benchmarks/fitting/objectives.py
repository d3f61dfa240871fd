"""What a fit minimizes."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from fea.arrays import Floats


class Objective(NamedTuple):
    """A norm of the errors, which may first be divided by the reference's size."""

    norm: float
    relative: bool


OBJECTIVES = {
    "least-squares": Objective(2, False),
    "absolute": Objective(1, False),
    "relative": Objective(2, True),
    "minimax": Objective(np.inf, False),
    "relative-minimax": Objective(np.inf, True),
}


def fit_linear(basis: Floats, observed: Floats, objective: str) -> Floats:
    """Return the c for which ``basis @ c`` is closest to the observed values."""
    from scipy.optimize import linprog

    norm, relative = OBJECTIVES[objective]
    scale = np.abs(observed) if relative else np.full_like(observed, np.abs(observed).max())
    basis, observed = basis / scale[:, None], observed / scale
    start = np.linalg.lstsq(basis, observed)[0]
    residuals = observed - basis @ start
    size = np.abs(residuals).max()
    if norm == 2 or not size:
        return np.asarray(start, dtype=float)
    # A linear program in the step from there, so that its tolerances apply to errors of size 1.
    bounds = -np.eye(len(residuals)) if norm == 1 else -np.ones((len(residuals), 1))
    columns = np.abs(basis).max(axis=0)
    program = linprog(
        np.r_[np.zeros(len(start)), np.ones(bounds.shape[1])],
        np.block([[basis / columns, bounds], [-basis / columns, bounds]]),
        np.r_[residuals, -residuals] / size,
        bounds=(None, None),
    )
    return start + size * program.x[: len(start)] / columns


def fit_scalar(
    errors: Callable[[Floats], Floats], sizes: Floats, bounds: tuple[float, float], objective: str
) -> float:
    """Return the best value within bounds. ``errors`` maps a column of values to rows."""
    norm, relative = OBJECTIVES[objective]

    def cost(values: Floats) -> Floats:
        return np.linalg.norm(errors(values) / (sizes if relative else 1), norm, axis=-1)

    return search(cost, bounds)


def search(cost: Callable[[Floats], Floats], bounds: tuple[float, float]) -> float:
    """Return the place of the least cost, on ever finer grids: the cost may jump."""
    values = np.linspace(*bounds, 201)
    for _ in range(8):
        best = int(np.nan_to_num(cost(values[:, None]), nan=np.inf).argmin())
        found = float(values[best])
        values = np.linspace(values[max(best - 1, 0)], values[min(best + 1, len(values) - 1)], 21)
    return found
