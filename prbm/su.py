"""The three-joint pseudo-rigid-body model of a cantilever under any end load.

Su (2009), "A pseudorigid-body 3R model for determining large deflection of cantilever beams subject
to tip loads", J. Mechanisms Robotics 1, 021008. Four links of lengths γ_i L are joined by springs
K_i EI/L, and the first link is fixed. With J the Jacobian of the tip's (x, y, θ),

    K_i Θ_i = (Jᵀ (f_x, f_y, m))_i

Lengths are over L, forces over EI/L², and moments over EI/L. The leaf lies along +x.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from prbm._numbers import Floats, finite

__all__ = ["GAMMAS", "STIFFNESSES", "Chain", "chain"]

GAMMAS = (0.10, 0.35, 0.40, 0.15)
STIFFNESSES = (3.51, 2.99, 2.58)

_MAX_TURN = 0.3  # of a joint in one iteration, so that the chain stays on its branch
_OUTER = np.maximum.outer(range(3), range(3))  # of each two joints, the one nearer to the tip


class Chain(NamedTuple):
    """The linkage in equilibrium.

    Attributes
    ----------
    angles : ndarray, shape (3,)
        Θ of each joint. Their sum is the tip's angle.
    points : ndarray, shape (5, 2)
        The root, the joints and the tip.
    loads : ndarray, shape (3,)
        f_x, f_y and m.
    """

    angles: Floats
    points: Floats
    loads: Floats

    @property
    def has_inflection(self) -> bool:
        """Whether the bending moment changes sign, which the model was not fitted for."""
        signs = np.append(self.angles, self.loads[2])
        slack = 1e-9 * np.abs(signs).max()
        return bool(signs.min() < -slack and signs.max() > slack)


def chain(
    given: ArrayLike,
    prescribed: tuple[bool, bool] = (False, False),
    gammas: ArrayLike = GAMMAS,
    stiffnesses: ArrayLike = STIFFNESSES,
) -> Chain:
    """Return the stable equilibrium that the straight chain bends to; NaN if there is none.

    Parameters
    ----------
    given : array_like, shape (3,)
        f_x; f_y or the tip's y; m or the tip's angle.
    prescribed : pair of bool
        Whether the last two are motions.
    gammas : array_like, shape (4,)
    stiffnesses : array_like, shape (3,)

    Returns
    -------
    Chain

    Examples
    --------
    >>> round(float(chain([0, 0, 1]).angles.sum()), 4)
    1.0069
    """
    values, lengths, springs = finite(given=given, gammas=gammas, stiffnesses=stiffnesses)
    for name, array, count in (
        ("given", values, 3),
        ("gammas", lengths, 4),
        ("stiffnesses", springs, 3),
    ):
        if array.shape != (count,):
            raise ValueError(f"{name} must be {count} numbers, and has the shape {array.shape}.")
    held = np.array([False, *prescribed])
    angles, loads, count = np.zeros(3), np.where(held, 0.0, values), int(held.sum())
    system = np.zeros((3 + count, 3 + count))
    for _ in range(200):
        slopes = np.array([0, *angles]).cumsum()
        points = np.zeros((5, 2))
        points[1:] = (lengths * np.array([np.cos(slopes), np.sin(slopes)])).cumsum(axis=1).T
        x, y = (points[4] - points[1:4]).T
        jacobian = np.array([-y, x, np.ones(3)])
        tangent = np.diag(springs) + (loads[0] * x + loads[1] * y)[_OUTER]
        system[:3, :3], system[:3, 3:], system[3:, :3] = tangent, jacobian[held].T, jacobian[held]
        if not np.isfinite(system).all():
            break
        # A stable state has one negative eigenvalue for each prescribed motion.
        spectrum = np.linalg.eigvalsh(system)
        stable = spectrum[count] > 0
        if not stable:
            system[:3, :3] += (0.1 - np.linalg.eigvalsh(tangent)[0]) * np.eye(3)
        gaps = (values - [0, points[4, 1], slopes[3]])[held]
        try:
            step = np.linalg.solve(system, [*(loads @ jacobian - springs * angles), *gaps])
        except np.linalg.LinAlgError:
            break
        turn = np.abs(step[:3]).max()
        step *= _MAX_TURN / max(turn, _MAX_TURN)
        loads[held] -= step[3:]
        if turn <= 1e-13 * np.abs(angles).max():
            if stable:
                return Chain(angles, points, loads)
            break
        angles = angles + step[:3]
    return Chain(np.full(3, np.nan), np.full((5, 2), np.nan), np.full(3, np.nan))
