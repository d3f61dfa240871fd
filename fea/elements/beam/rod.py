"""The strains of a spatial beam element, from the poses of its two ends.

The *middle frame* lies halfway between the ends' frames, with x along the axis, y across the
thickness and z across the width. At −½ ≤ t ≤ ½ the section is turned from it by the rotation vector

    θ(t) = φ t + 6 ω (t² − ¼).

The *turn* φ is the relative rotation of the ends. The *wave* ω follows, in y and z, from where the
chord points. To second order in θ, the mean curvature in the section's own axes is φ − φ × ω over
the length, and its linear part is 12 ω t. These are the strains. As in the planar beam, the terms
left out are of fourth order in the element's length.

No node carries ω_x, the change of the twist rate along the element. A bent leaf yields sideways
mostly by it, so it is kept, and takes the value of least energy.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from fea.arrays import Floats, Ints
from fea.elements.beam.autodiff import Jet
from fea.geometry.rotations import exp, log
from fea.geometry.space import Pose

# The strains, in order.
STRETCH, TWIST, BENDS, TWIST_WAVE, WAVES = 0, 1, slice(2, 4), 4, slice(5, 7)
HELIX, HELIX_WAVE, STRAINS = 7, 8, 9

# The variables, in the middle frame: the change of the chord, and each end's spin. A spin is the
# quaternion (1 − h·h/2, h), to second order in its half h.
_SHIFT, _FIRST, _SECOND = (Jet.variables()[i : i + 3] for i in (0, 3, 6))
_VECTOR_SUM, _VECTOR_DIFFERENCE = (_SECOND + _FIRST) * 0.5, (_SECOND - _FIRST) * 0.5
_SCALAR_SUM = (_SECOND.dot(_SECOND) + _FIRST.dot(_FIRST)) * -0.125 + 2.0
_SCALAR_DIFFERENCE = (_SECOND.dot(_SECOND) - _FIRST.dot(_FIRST)) * -0.125
_OF_COMPONENTS = np.array([[-1.0, 0, 1, 0], [0, 1, 0, 0], [0, 0, 0, 1]])

_QUARTER = np.array([[1.0], [-1.0]])  # with a swap, takes (y, z) to its product with x: v × x
_N = np.arange(12)
# 2 asin(s)/s, in powers of s²
_ARCSINE = np.array([2 * math.comb(2 * n, n) / (4**n * (2 * n + 1)) for n in _N.tolist()])
_ARCSINE_SERIES = np.array([np.pad(polynomial.polyder(_ARCSINE, i), (0, i)) for i in range(3)]).T


class Rods(NamedTuple):
    """What the strains depend on, besides the pose."""

    cells: Ints
    length: Floats
    axes: Floats  # (m, 3, 3): the columns x, y, z at rest
    bending_share: Floats  # (2, m): of the waves about y and z; the rest is shear
    gyration: float  # the polar second moment over the area
    stiffness: Floats  # (strains, m)


class Shape(NamedTuple):
    """Deformed elements."""

    strain: Jet  # (STRAINS, m)
    jacobian: Floats  # (m, 9, 12): of the jets' variables, by the nodal components
    middle: Floats  # (m, 3, 3)
    turn: Floats  # (m, 3)
    tilt: Floats  # (m, 3): the rotation vector that takes the chord to the middle frame's x


def shape(rods: Rods, pose: Pose) -> Shape:
    """Return the elements at a pose."""
    axes, length = rods.axes, rods.length
    # Rotations less the unit matrix, and the shift, keep their digits when they are small.
    ends = axes.mT @ (pose.rotations[rods.cells.T] - np.eye(3)) @ axes + np.eye(3)
    half_turn = log(ends[0].mT @ ends[1]) / 2
    middle = ends[0] @ exp(half_turn)
    shift = (np.diff(pose.displacements[rods.cells], axis=1) @ axes)[:, 0]
    chord = length[:, None] * middle[:, 0] + (shift[:, None] @ middle)[:, 0]

    turn, moved = _in_middle_frame(half_turn.T, _SHIFT + chord.T)
    span = moved.dot(moved) ** 0.5
    sine = moved[[2, 1]] * ((span * (span + moved[0]) * 2.0) ** -0.5 * _QUARTER)
    tilt = _rotation_vector(sine)
    extension = span + -length
    extension.value[:] = (np.vecdot(shift, shift) + 2 * length * shift[:, 0]) / (
        span.value + length
    )

    middle = axes @ middle
    jacobian = _OF_COMPONENTS[:, None, :, None] * middle.mT[:, None, :, None, :]
    return Shape(
        _strains(rods, turn, tilt, span, extension),
        jacobian.reshape(-1, 9, 12),
        middle,
        turn.value.T,
        np.pad(tilt.value.T, ((0, 0), (1, 0))),
    )


def _in_middle_frame(half_turn: Floats, chord: Jet) -> tuple[Jet, Jet]:
    """Return the turn and the chord, in the middle frame as the variables move it.

    The sum of the ends' quaternions is along the middle frame's. Their difference is twice its
    product with the vector part of the half turn's.
    """
    angle = np.linalg.norm(half_turn, axis=0)
    cos, sin = np.cos(angle / 2), half_turn * np.sinc(angle / (2 * np.pi)) / 2
    sum_scalar = _SCALAR_SUM * cos - _VECTOR_DIFFERENCE.dot(sin)
    sum_vector = _SCALAR_DIFFERENCE * sin + _VECTOR_SUM * cos + _VECTOR_DIFFERENCE.cross(sin)
    gap_scalar = _SCALAR_DIFFERENCE * cos - _VECTOR_SUM.dot(sin)
    gap_vector = _SCALAR_SUM * sin + _VECTOR_DIFFERENCE * cos + _VECTOR_SUM.cross(sin)
    # The middle frame's own rotation is zero here, so second order in it is exact.
    drift = sum_vector * sum_scalar**-1
    gap = gap_vector - drift.dot(drift) * sin - drift * gap_scalar - drift.cross(gap_vector)
    swing = drift.cross(chord)
    turn = _rotation_vector(gap * 0.5) * 2.0
    return turn, chord + (drift.cross(swing) - swing) * 2.0


def _rotation_vector(sine: Jet) -> Jet:
    """Return the rotation vectors whose quaternions have these vector parts."""
    square = sine.dot(sine)
    small = square.value < 0.03
    x = np.where(small, 0.5, square.value)
    root = (1 - x) ** -0.5
    value = 2 * np.arcsin(np.sqrt(x)) / np.sqrt(x)
    slope = (root - value / 2) / x
    curvature = (root**3 - 3 * slope) / (2 * x)
    series = (square.value[:, None] ** _N @ _ARCSINE_SERIES).T
    return sine * square.through(*np.where(small, series, [value, slope, curvature]))


def _strains(rods: Rods, turn: Jet, tilt: Jet, span: Jet, extension: Jet) -> Jet:
    share, swap = rods.bending_share, [1, 0]
    twist, arch = turn[0], turn[1:]
    across = arch[swap] * _QUARTER
    waves = tilt - across * twist * (1 / 24)
    bent = waves * share
    bends = arch + bent[swap] * twist * _QUARTER
    twist = twist + across.dot(bent)
    bowing = arch.dot(arch) * (1 / 24) + bent.dot(bent) * 0.1
    # Wagner: a twist winds the outer fibers into helices, which are longer than the axis.
    square = twist * twist
    helix = square * 0.5
    stretch = extension + span * bowing + helix * (rods.gyration / rods.length)

    # The bends and the waves are linear in ω_x, so its value of least energy is a quotient.
    flexure = Jet.join(bends, waves)
    rates = Jet.join(across, (waves * (1 - 0.4 * share))[swap] * _QUARTER) * -1.0
    diagonal = rods.stiffness
    weighted = rates * np.concatenate([diagonal[BENDS], diagonal[WAVES]])
    resistance = weighted.dot(rates) + square * diagonal[HELIX_WAVE] + diagonal[TWIST_WAVE]
    twist_wave = weighted.dot(flexure) * resistance**-1 * -1.0
    flexure = flexure + rates * twist_wave
    return Jet.join(stretch, twist, flexure[:2], twist_wave, flexure[2:], helix, twist * twist_wave)
