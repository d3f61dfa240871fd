"""Bounds of cells that grow from the places where stress changes fastest."""

import math

import numpy as np

from meshes.cells import Floats

# Quads at the ends and free edges are smaller than the mean by this share. Much more, and the
# large cells in the middle spoil the order of convergence on coarse meshes.
_SMOOTH_GRADING = 0.5


def smoothly_graded(fractions: Floats) -> Floats:
    """Return fractions from 0 to 1, drawn toward both ends by one map for any number of cells."""
    return fractions - _SMOOTH_GRADING * np.sin(2 * np.pi * fractions) / (2 * np.pi)


def from_both_ends(length: float, first: float, ratio: float, largest: float = math.inf) -> Floats:
    """Return symmetric bounds from 0 to ``length``.

    The end cells are about ``first`` long. Each next one is ``ratio`` times longer, up to
    ``largest``.
    """
    half = from_one_end(length / 2, first, ratio, largest)
    return np.concatenate([half, length - half[-2::-1]])


def from_one_end(length: float, first: float, ratio: float, largest: float = math.inf) -> Floats:
    """Return bounds from 0 to ``length``, with the shortest cell at 0."""
    bounds, size = [0.0], first
    while size < largest and bounds[-1] + 2 * size < length:
        bounds.append(bounds[-1] + size)
        size *= ratio
    even = max(math.ceil((length - bounds[-1]) / largest), 1)
    return np.concatenate([bounds[:-1], np.linspace(bounds[-1], length, even + 1)])
