"""The symmetric cross-axis pivot as a crossed four-bar linkage.

Section 6 of Jensen and Howell (2002); `prbm.jensen_howell` has the source, the symbols and the
range. Lengths are over l, the origin is where the leaves cross, and +y points to the moving body.

Two pins stand at the leaves' ends on the side that the body turns away from, and two more γl along
the leaves. That linkage serves one direction of rotation, and its mirror image the other. Where it
cannot be assembled, which takes γ < 0.5, the results are NaN.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from prbm._numbers import Floats, as_xy, floats, polynomial

__all__ = ["center_displacement", "gamma", "k_theta", "moment_index", "pins"]


class _CrossedFourBar(NamedTuple):
    """Complex positions for a counter-clockwise rotation. Links 2 and 4 start at the ground."""

    ground_2: np.ndarray
    ground_4: np.ndarray
    link_2: np.ndarray
    link_4: np.ndarray
    lean: Floats  # ψ, the angle of link 2 from the line at half the rotation
    lean_rate: Floats  # dψ/dθ


def gamma(n: ArrayLike) -> Floats:
    """Return the characteristic radius factor γ (Eqs. 21 and 22)."""
    return np.where(
        floats(n) < 1,
        polynomial(n, 2.208105, -10.0489, 27.83212, -37.7021, 25.032, -6.5358),
        polynomial(n, 0.811175, -0.03329, 0.008143, -0.00075),
    )


def k_theta(n: ArrayLike) -> Floats:
    """Return the stiffness coefficient K_Θ,fb (Eqs. 24 and 25)."""
    return np.where(
        floats(n) < 1,
        polynomial(n, 1.075835, 6.818114, -13.6023, 11.52314, -3.53289),
        polynomial(n, 2.241032, 0.047655, -0.00491),
    )


def pins(rotation: ArrayLike, n: ArrayLike, gamma: ArrayLike) -> Floats:
    """Return the four pins (Eqs. 17–20).

    Parameters
    ----------
    rotation : array_like
        Of the moving body, counter-clockwise, of either sign.
    n, gamma : array_like

    Returns
    -------
    ndarray, shape (..., 4, 2)
        Around the loop: link 2's ground pin and moving pin, link 4's moving pin and ground pin.
    """
    bar = _linkage(np.abs(floats(rotation)), n, gamma)
    loop = [bar.ground_2, bar.ground_2 + bar.link_2, bar.ground_4 + bar.link_4, bar.ground_4]
    return _mirrored(np.stack(np.broadcast_arrays(*loop), -1), floats(rotation)[..., None])


def center_displacement(rotation: ArrayLike, n: ArrayLike, gamma: ArrayLike) -> Floats:
    """Return the x and y displacement of the moving body's point that starts at the crossing."""
    angle = np.abs(floats(rotation))
    rest, bar = _linkage(0 * angle, n, gamma), _linkage(angle, n, gamma)
    shift = bar.ground_2 + bar.link_2 - (rest.ground_2 + rest.link_2) * np.exp(1j * angle)
    return _mirrored(shift, floats(rotation))


def moment_index(rotation: ArrayLike, n: ArrayLike, gamma: ArrayLike, k_theta: ArrayLike) -> Floats:
    """Return the applied moment M l/EI, by virtual work (Eqs. 23, 26 and 27).

    The spring is K = γ K_Θ,fb EI/l; our copy of Eq. 23 prints I for l. As printed, Eq. 26 is the
    springs' moment on the body, and this is its opposite. The four springs turn by ±θ/2 ± Δψ, which
    reduces it to K (θ + 4 Δψ dψ/dθ): a form that is not 0/0 where the links fall in line.
    """
    angle = np.abs(floats(rotation))
    rest, bar = _linkage(0 * angle, n, gamma), _linkage(angle, n, gamma)
    spring = floats(gamma) * floats(k_theta)
    return np.sign(rotation) * spring * (angle + 4 * (bar.lean - rest.lean) * bar.lean_rate)


def _linkage(angle: Floats, n: ArrayLike, gamma: ArrayLike) -> _CrossedFourBar:
    rising, radius = (1 + 1j * floats(n)) / np.hypot(1, n), floats(gamma)
    ground_2, ground_4 = (0.5 - radius) * rising, 0.5 * rising.conj()
    # Opposite links are equal, so links 2 and 4 are mirror images in the line at half the rotation,
    # and each reaches as far along that line as the ground link does.
    half_turn = np.exp(0.5j * angle)
    ground = (ground_4 - ground_2) * half_turn.conj() / radius
    lean = np.arccos(np.where(np.abs(ground.real) < 1, ground.real, np.nan))
    link = radius * np.exp(1j * lean)
    lean_rate = -ground.imag / (2 * np.sin(lean))
    return _CrossedFourBar(
        ground_2, ground_4, link * half_turn, -link.conj() * half_turn, lean, lean_rate
    )


def _mirrored(points: np.ndarray, rotation: Floats) -> Floats:
    return as_xy(np.where(rotation < 0, -points.conj(), points))
