"""One leaf of `prbm.goncalves`: a small-slope beam under an axial force. Not for outside use.

Eqs. 7, 8 and 10 give the leaf's motion from its loads. They are 0/0 at p = 0 and have a pole at
ξp = −π²/4, which the pivot passes unharmed. Here they are solved for the loads instead. With the
arch a = θ/2, the wave w = θ/2 − δy and u = √(ξp)/2, the same equations read

    ξm = S a + A w,    ξf = ξp δy − 2 A w,    δx + p/s = S′ a² + A′ w² + δy²/2,

where S = 2u coth u, A = 2u²/(u coth u − 1), and ′ is d/d(ξp). Their first pole is the load at which
the clamped leaf buckles.
"""

import numpy as np
from numpy.polynomial.polynomial import polyder

from prbm._numbers import Floats

BUCKLING_LOAD = -4 * np.pi**2  # ξp


def _series(terms: int = 12) -> Floats:
    """Return the Taylor coefficients in z = u² of h = (u coth u − 1)/z, h′ and h″, as rows."""
    h = [1 / 3]
    for n in range(1, terms + 2):  # from 2z h′ + 3h + z h² = 1
        h.append(-np.dot(h, h[::-1]) / (2 * n + 3))
    return np.array([polyder(h, order)[:terms] for order in range(3)])


def _flattening_series(terms: int = 8) -> Floats:
    """Return the Taylor coefficients in x = b⁴ of g − 1 and two derivatives, each over a power."""
    # g = 1 + Σ 2x/(x + 4π⁴k⁴), over all k from 1.
    n, k = np.arange(1, terms + 1), np.arange(200, 0, -1.0)[:, None]
    c = -2 * ((-1 / (4 * (np.pi * k) ** 4)) ** n).sum(axis=0)
    c[0] = 1 / 180  # its sum converges slowly
    return np.array([c, 2 * n * c, 2 * n * (2 * n - 1) * c])


_SERIES, _FLATTENING_SERIES = _series(), _flattening_series()


def flattening(searle: Floats, poissons_ratio: Floats) -> tuple[Floats, Floats, Floats]:
    """Return g = 1/(1 − φ) of Eq. 12, and its first two derivatives by β."""
    excess, slope, curve = _flattening(searle, poissons_ratio)
    return 1 + excess, slope, curve


def anticlastic_factor(searle: Floats, poissons_ratio: Floats) -> Floats:
    """Return φ (Eq. 12)."""
    excess = _flattening(searle, poissons_ratio)[0]
    return excess / (1 + excess)


def rigidity_ratio(searle: Floats, poissons_ratio: Floats) -> tuple[Floats, Floats]:
    """Return ξ = EI/(EI)* (Eq. 11), and its derivative by β."""
    excess, slope, _ = _flattening(searle, poissons_ratio)
    ratio = 1 - poissons_ratio**2 * excess / (1 + excess)
    return ratio, -slope * (poissons_ratio / (1 + excess)) ** 2


def end_loads(axial: Floats, deflection: Floats, slope: Floats) -> tuple[Floats, Floats]:
    """Return ξf, ξm and the shortening by bending, from ξp, δy and θ (Eqs. 7, 8 and 10).

    The second result holds their derivatives: a row for each, with a column for each argument.
    """
    z = axial / 4
    h, h1, h2 = _h(z)
    arch, wave = slope / 2, (slope / 2 - deflection) / h
    arching, arching_rate = 1 + z * h, h + z * h1
    values = [
        axial * deflection - 4 * wave,
        2 * arching * arch + 2 * wave,
        (arching_rate * arch**2 - h1 * wave**2 + deflection**2) / 2,
    ]
    # They are the gradient of one energy, so that their derivatives repeat each other.
    wave_rate = h1 * wave / h
    force_rate, moment_rate = deflection + wave_rate, (arching_rate * arch - wave_rate) / 2
    shortening_rate = ((2 * h1 + z * h2) * arch**2 - (h2 - 2 * h1**2 / h) * wave**2) / 8
    derivatives = [
        [force_rate, axial + 4 / h, -2 / h],
        [moment_rate, -2 / h, arching + 1 / h],
        [shortening_rate, force_rate, moment_rate],
    ]
    return np.array(values), np.array(derivatives)


def curvature(axial: Floats, deflection: Floats, slope: Floats, position: Floats) -> Floats:
    """Return ξm(x) (Eqs. 6 and A.2), with x from 0 at the fixed end to 1 at the moving end."""
    u, t = np.sqrt(np.where(axial == 0, 1e-40, axial) + 0j) / 2, 2 * position - 1
    ahead, behind = np.expm1(u * (t - 1)), np.expm1(-u * (t + 1))
    arch = slope * u * (2 + ahead + behind)
    wave = (slope - 2 * deflection) / _h(axial / 4)[0] * (ahead - behind)
    return (-(arch + wave) / np.expm1(-2 * u)).real


def peak_curvature(axial: Floats, deflection: Floats, slope: Floats) -> Floats:
    """Return the largest |ξm(x)|: at an end, or in compression at the crest of a sine."""
    v = np.sqrt(np.maximum(-axial, 1e-40)) / 2
    wave = (slope - 2 * deflection) / _h(axial / 4)[0]
    phase = np.arctan2(np.where(slope < 0, -wave, wave), np.abs(slope) * v)
    crest = np.clip((1 + phase / v) / 2, 0, 1)
    places = np.stack([0 * crest, crest, 0 * crest + 1])
    return np.abs(curvature(axial, deflection, slope, places)).max(axis=0)


def _h(z: Floats) -> Floats:
    """Return h = (u coth u − 1)/z and its first two derivatives, for z = u² of either sign."""
    small = np.abs(z) < 0.25
    large = np.where(small, 1, z)
    u = np.sqrt(np.abs(large))
    h = (u / np.where(large > 0, np.tanh(u), np.tan(u)) - 1) / large
    h1 = (1 - 3 * h - large * h**2) / (2 * large)
    found = np.array([h, h1, -(5 * h1 + h**2) / (2 * large) - h * h1])
    found[:, small] = _power_series(_SERIES, z[small])
    return found


def _flattening(searle: Floats, poissons_ratio: Floats) -> Floats:
    """Return g − 1, g′ and g″, in forms that neither cancel at small β nor overflow at large β."""
    beta, scale = np.broadcast_arrays(searle, 3 * (1 - poissons_ratio**2))
    fourth = scale * beta**2  # b⁴
    small = fourth < 4
    safe, b = np.where(small, 1, beta), np.sqrt(np.sqrt(np.where(small, 4, fourth)))
    # g = b Q/2, with Q = (sinh b + sin b)/(cosh b − cos b). Each of these is times 2 exp(−b).
    decay, half = np.exp(-b), np.tan(b / 2)
    wave = 2 * decay / (1 + half**2)
    sin, cos, cosh = 2 * half * wave, (1 - half**2) * wave, 1 + decay**2
    sinh, below = 2 - cosh, 1 / (cosh - cos)
    q, even = (sinh + sin) * below, (cosh + cos) * below
    q1 = even - q**2
    q2 = (sinh - sin) * below - q * (even + 2 * q1)
    g, bq1 = b * q / 2, b**2 * q1 / 2
    found = np.array(
        [g - 1, (g + bq1) / (2 * safe), (bq1 + b * b**2 * q2 / 2 - g) / (2 * safe) ** 2]
    )
    beta, scale, fourth = beta[small], scale[small], fourth[small]
    found[:, small] = _power_series(_FLATTENING_SERIES, fourth) * [fourth, scale * beta, scale]
    return found


def _power_series(coefficients: Floats, x: Floats) -> Floats:
    """Evaluate a series for each row of coefficients, at each x."""
    powers = np.ones((coefficients.shape[1], len(x)))
    for n in range(1, len(powers)):
        np.multiply(powers[n - 1], x, out=powers[n])
    return coefficients @ powers
