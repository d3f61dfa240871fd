"""Natural frequencies."""

from functools import partial

import numpy as np

from fea.analyses.modes import MAX_RESIDUAL, NEARLY_REAL, Modes, converged, require_count
from fea.analyses.operating_point import Drive, OperatingPoint
from fea.arrays import Floats
from fea.errors import ModelError
from fea.linalg.eigen import outermost
from fea.modeling.model import Model
from fea.results.solution import Solution
from fea.solvers.stability import unstable_modes


class Vibration(Modes):
    """Natural frequencies and their modes.

    Attributes
    ----------
    frequencies : ndarray
        In cycles per unit of time, ascending. An unstable mode has ω² < 0, and is given the
        negative frequency −√(−ω²) / 2π.
    """

    def __init__(self, point: OperatingPoint, frequencies: Floats, vectors: Floats) -> None:
        super().__init__(point, vectors)
        self.frequencies = frequencies


def vibration(
    source: Model | Solution, count: int = 6, *, step: int = -1, drive: Drive | None = None
) -> Vibration:
    """Return the lowest natural frequencies of small motions, from K φ = ω² M φ.

    Parameters
    ----------
    source : Model or Solution
        A model is taken at rest, without its loads; a solution at one of its steps.
    count : int
        The number of modes. Fewer come back if no more have mass.
    step : int
    drive : {"held", "free"}
        As for `stiffness`.

    Returns
    -------
    Vibration
    """
    require_count(count)
    point = OperatingPoint(source, step, drive)
    system = point.system
    operator = partial(point.deflect, system.mass(point.tangent))
    search = partial(outermost, operator, system.dofs.scale.ravel())
    values, vectors, _ = converged(search(count, lambda values: values.real > 0))
    if point.factors.negative_pivots():
        # A mode that is very unstable lies far from zero, so it needs a search of its own.
        found = search(point.factors.negative_pivots(), lambda values: values.real <= 0)
        kept = found.residuals < MAX_RESIDUAL
        if kept.sum() < unstable_modes(system, point.state, point.factors):
            raise ModelError(
                "This state is unstable in a mode with little or no mass, so it has no natural "
                "frequencies. Choose an earlier step, or hold the drive."
            )
        values = np.append(found.values[kept], values)
        vectors = np.hstack([found.vectors[:, kept], vectors])
    order = np.argsort((1 / values).real, kind="stable")[:count]
    squares = 1 / values[order]
    if (np.abs(squares.imag) > NEARLY_REAL * np.abs(squares)).any():
        raise ModelError(
            "This state flutters: a couple of fixed direction or a pressure feeds its vibration, "
            "so it has no natural frequencies. Choose an earlier step, or hold the loaded node."
        )
    frequencies = np.sign(squares.real) * np.sqrt(np.abs(squares.real)) / (2 * np.pi)
    return Vibration(point, frequencies, vectors[:, order])
