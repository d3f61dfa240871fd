"""The equations of `prbm.general_pivot`, by Ritz's method. Not for outside use.

Along a leaf of unit length and EI, the curvature κ = ψ′ and the anticlastic curvature a are
polynomials, with ψ = 0 and θ at the ends and a = 0 at both. The force on the leaf's moving end
holds that end to the body, as a Lagrange multiplier. Equilibrium is a saddle of

    Σ leaves ( ∫ [U − N − N²/2EA − V²/2kGA] ds + force · chord ) − the work of the loads,

where N and V are that force's parts along and across the deformed leaf.

A state holds for each leaf the amplitudes of a and of ψ, highest degree first, and the force along
and to the left of the undeformed leaf; then the displacement of the point midway between the
moving ends, and θ. Static condensation leaves each leaf its force and its two lowest terms of ψ.
Arrays are as in `prbm._pivot_path`. Those of leaves have a column for each pivot's leaf 1, and
then one for each pivot's leaf 2.
"""

from functools import partial
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from prbm import goncalves_leaf
from prbm._numbers import Floats, as_xy, floats
from prbm._pivot_path import PivotTangent

_TERMS, _POINTS = 12, 20
_BLOCK = 2 * _TERMS + 2
SIZE = 2 * _BLOCK + 3
# The terms resolve a leaf's ends, where tension gathers the bending, up to this N L²/EI.
MAX_TENSION = 1500.0
_SIDES = np.array([[1.0], [-1.0]])  # leaf 1 rises toward +x
_FORCES = np.array([_BLOCK - 2, _BLOCK - 1, 2 * _BLOCK - 2, 2 * _BLOCK - 1])

# A leaf's unknowns are those of the state, with θ as the last amplitude of ψ.
_THETA = 2 * _TERMS
_CURL, _SLOPE, _FORCE = slice(0, _TERMS), slice(_TERMS, _THETA + 1), slice(_THETA + 1, _THETA + 3)
_CONDENSED = _THETA - 2
# Where the five that remain stand among the condensed pivot's eleven.
_KEPT = np.array([[0, 1, 10, 2, 3], [4, 5, 10, 6, 7]])


def _basis(places: Floats) -> tuple[Floats, Floats]:
    """Return the shape functions of ψ and their slopes at places from −1 to 1, a row for each."""
    rates = np.diag(np.sqrt(2 * np.arange(_TERMS + 1) + 1.0))[:, ::-1]
    shapes = legendre.legval(places, legendre.legint(rates, lbnd=-1) / 2)
    return floats(shapes), legendre.legval(places, rates)


def _products(*pairs: tuple[Floats, Floats]) -> Floats:
    """Return the quadrature of products of shape functions, to multiply stacked integrands by."""
    parts = [np.einsum("iq,jq,q->ijq", left, right, _WEIGHTS) for left, right in pairs]
    return np.concatenate(parts, axis=-1).reshape(-1, len(pairs) * _POINTS)


_PLACES, _WEIGHTS = legendre.leggauss(_POINTS)
_WEIGHTS = _WEIGHTS / 2
_PSI, _KAPPA = _basis(_PLACES)
_A, _TWIST = _PSI[:-1], _KAPPA[:-1]
_CURL_CURL = _products((_A, _A), (_TWIST, _TWIST))
_SLOPE_CURL = _products((_KAPPA, _A))
_SLOPE_SLOPE = _products((_PSI, _PSI), (_KAPPA, _KAPPA))

_STATIONS = np.linspace(-1, 1, 101)  # at which the stress is sought
_STATION_SLOPES = _basis(_STATIONS)[0].T
_TO_THE_END = legendre.legval(
    _STATIONS, -legendre.legint(np.linalg.inv(legendre.legvander(_PLACES, _POINTS - 1)), lbnd=1) / 2
).T


class RitzPivots(NamedTuple):
    """The constants of the equations."""

    crossing: Floats
    semi_angle: Floats
    thickness: Floats  # T/L
    searle_rate: Floats  # β/κL
    twist_length: Floats  # ℓ/L
    poissons_ratio: Floats

    def take(self, which: np.ndarray) -> "RitzPivots":
        """Return some of the pivots."""
        return RitzPivots(*(values[which] for values in self))

    def linearize(self, state: Floats) -> PivotTangent:
        """Return the loads and their Jacobian: the saddle's first and second derivatives."""
        return self.linearize_with_end_moments(state)[0]

    def linearize_with_end_moments(self, state: Floats) -> tuple[PivotTangent, Floats]:
        """Return what `linearize` does, and the moment on each leaf's moving end."""
        unknowns, theta, count = _by_leaf(state), state[-1], state.shape[1]
        matrix = self._leaf_derivatives(unknowns)
        end_moments = matrix[-1, _THETA].copy()
        diagonal = _condense(matrix)
        kept = matrix[_CONDENSED:, _CONDENSED:].reshape(6, 5, 2, count)
        first, second = kept[-1], kept[:-1]
        # Each leaf's own axes, and its force, as complex numbers.
        axis = 1j * np.exp(-1j * _SIDES * self.semi_angle)
        force = (unknowns[-2] + 1j * unknowns[-1]).reshape(2, count)
        offset = _SIDES * self.crossing * np.sin(self.semi_angle) / axis
        arm = offset * np.exp(1j * theta)
        travel = offset * np.expm1(1j * theta) + (state[-3] + 1j * state[-2]) / axis
        rates = np.stack([1 / axis, 1j / axis, 1j * arm])
        first[-2:] += [travel.real, travel.imag]
        second[2, 2] -= (force.conj() * arm).real

        loads, jacobian = np.zeros((11, count)), np.zeros((11, 11, count))
        loads[-3:] = (force.conj() * rates).real.sum(axis=1)
        for leaf, own in enumerate(_KEPT):
            loads[own] += first[:, leaf]
            jacobian[own[:, None], own] += second[:, :, leaf]
            coupling = np.stack([rates[:, leaf].real, rates[:, leaf].imag])
            jacobian[own[-2:], -3:] += coupling
            jacobian[-3:, own[-2:]] += coupling.swapaxes(0, 1)
        negative = (diagonal <= 0).reshape(2 * _CONDENSED, count).sum(axis=0)
        expand = partial(_expand, matrix, diagonal)
        return PivotTangent(loads, np.moveaxis(jacobian, -1, 0), expand, negative), end_moments

    def distance(self, change: Floats, state: Floats) -> Floats:
        """Measure a change of state: motions as they are, forces against the buckling load."""
        sizes = np.abs(change)
        sizes[_FORCES] /= np.abs(state[_FORCES]) - goncalves_leaf.BUCKLING_LOAD
        return sizes.max(axis=0)

    def is_stable(self, state: Floats, linear: PivotTangent, driven: bool) -> np.ndarray:
        """Say where the saddle falls in four directions only: those of the multipliers."""
        free = linear.jacobian[:, :-1, :-1] if driven else linear.jacobian
        falling = np.linalg.eigvalsh(np.where(np.isfinite(free), free, 0)) <= 0
        return np.asarray(falling.sum(axis=1) + linear.negative_pivots == len(_FORCES))

    def center_displacement(self, state: Floats) -> Floats:
        """Return the displacement of the body's point that starts at the crossing: (pivots, 2)."""
        rise = self.crossing * np.cos(self.semi_angle)
        shift = state[-3] + 1j * (state[-2] - rise * np.expm1(1j * state[-1]))
        return as_xy(shift)

    def sections(self, state: Floats, end_moments: Floats) -> tuple[Floats, Floats]:
        """Return the moment and the axial force along both leaves: (2 × stations, pivots)."""
        unknowns = _by_leaf(state)
        slope, (p, f) = _PSI.T @ unknowns[_SLOPE], unknowns[_FORCE]
        cos, sin = np.cos(slope), np.sin(slope)
        n, v = p * cos + f * sin, f * cos - p * sin
        stretch, shear = self._compliances()
        moment = end_moments + _TO_THE_END @ ((1 + stretch * n) * v - shear * v * n)
        axial = np.hypot(p, f) * np.cos(_STATION_SLOPES @ unknowns[_SLOPE] - np.arctan2(f, p))
        shape = 2 * len(_STATIONS), state.shape[1]
        return moment.reshape(shape), axial.reshape(shape)

    def _compliances(self) -> tuple[Floats, Floats]:
        """Return each leaf's 1/EA and 1/kGA, with k = 5/6."""
        stretch = self.thickness**2 / 12
        return np.tile(stretch, 2), np.tile(2.4 * (1 + self.poissons_ratio) * stretch, 2)

    def _leaf_derivatives(self, unknowns: Floats) -> Floats:
        """Return the Hessian of each leaf's integral, less the axial force, above its gradient.

        Only the Hessian's lower triangle is filled.
        """
        psi, kappa = _PSI.T @ unknowns[_SLOPE], _KAPPA.T @ unknowns[_SLOPE]
        a, twist = _A.T @ unknowns[_CURL], _TWIST.T @ unknowns[_CURL]
        p, f = unknowns[_FORCE]
        rate, length, nu = (np.tile(values, 2) for values in self[3:])
        stretch, shear = self._compliances()
        soft, plate = stretch - shear, 1 / (1 - nu**2)
        # By the tangent of the half angle, 1 − cos ψ keeps its digits at small slopes.
        half = np.tan(psi / 2)
        sin = 2 * half / (1 + half**2)
        versine = half * sin
        cos = 1 - versine
        n, v = p * cos + f * sin, f * cos - p * sin
        along, across = 1 + stretch * n, shear * v
        g, g1, g2 = goncalves_leaf.flattening(rate * kappa, nu)
        psi_weights, a_weights = _PSI * _WEIGHTS, _A * _WEIGHTS

        matrix = np.empty((len(unknowns) + 1, *unknowns.shape))
        gradient = matrix[-1]
        gradient[_CURL] = plate * (
            a_weights @ (g * a - nu * kappa) + length**2 * ((_TWIST * _WEIGHTS) @ twist)
        )
        gradient[_SLOPE] = psi_weights @ (across * n - along * v) + plate * (
            (_KAPPA * _WEIGHTS) @ (kappa - nu * a + rate / 2 * g1 * a**2)
        )
        gradient[-2] = _WEIGHTS @ (versine - stretch * n * cos + across * sin)
        gradient[-1] = _WEIGHTS @ (-along * sin - across * cos)

        curling = np.vstack([plate * g, np.broadcast_to(plate * length**2, g.shape)])
        bending = np.vstack([n + soft * (n**2 - v**2), plate * (1 + rate**2 / 2 * g2 * a**2)])
        for rows, columns, products, integrands in (
            (_CURL, _CURL, _CURL_CURL, curling),
            (_SLOPE, _CURL, _SLOPE_CURL, plate * (rate * g1 * a - nu)),
            (_SLOPE, _SLOPE, _SLOPE_SLOPE, bending),
        ):
            block = matrix[rows, columns]
            np.matmul(products.reshape(*block.shape[:2], -1), integrands, out=block)
        matrix[_FORCE, _CURL] = 0
        matrix[_THETA + 1, _SLOPE] = psi_weights @ (sin - soft * (v * cos - n * sin))
        matrix[_THETA + 2, _SLOPE] = psi_weights @ (-cos - soft * (v * sin + n * cos))
        sin_squared, sin_cos = _WEIGHTS @ sin**2, _WEIGHTS @ (sin * cos)
        matrix[_THETA + 1, -2] = soft * sin_squared - stretch
        matrix[_THETA + 2, -2:] = -soft * sin_cos, -soft * sin_squared - shear
        return matrix


def _by_leaf(state: Floats) -> Floats:
    """Return each leaf's unknowns."""
    own = np.hstack([state[:_BLOCK], state[_BLOCK:-3]])
    return np.vstack([own[:_THETA], np.tile(state[-1], 2), own[_THETA:]])


def _condense(matrix: Floats) -> Floats:
    """Eliminate each leaf's first unknowns in place, as in L D Lᵀ, and return D.

    Their columns become those of L D, and the rest the Schur complement above its gradient.
    LAPACK would take several times as long, since it factors such small matrices one by one.
    """
    diagonal = np.empty((_CONDENSED, matrix.shape[-1]))
    for j in range(matrix.shape[1]):
        done = min(j, _CONDENSED)
        row = matrix[j, :done] / diagonal[:done]
        matrix[j:, j] -= np.einsum("ikb,kb->ib", matrix[j:, :done], row)
        if j < _CONDENSED:
            diagonal[j] = matrix[j, j]
        else:
            matrix[j, j:] = matrix[j:-1, j]
    return diagonal


def _expand(matrix: Floats, diagonal: Floats, solutions: Floats) -> Floats:
    """Return Newton's update and the path's rate for the whole state, by back substitution."""
    leaves = np.empty((2, len(matrix), matrix.shape[-1]))
    leaves[:, _CONDENSED:-1] = np.concatenate([solutions[:, own] for own in _KEPT], axis=-1)
    leaves[:, -1] = [[1], [0]]  # the gradient counts in the update alone
    for j in reversed(range(_CONDENSED)):
        leaves[:, j] = (
            np.einsum("ib,kib->kb", matrix[j + 1 :, j], leaves[:, j + 1 :]) / -diagonal[j]
        )
    own = np.delete(leaves[:, :-1], _THETA, axis=1)
    return np.concatenate([*np.split(own, 2, axis=-1), solutions[:, -3:]], axis=1)
