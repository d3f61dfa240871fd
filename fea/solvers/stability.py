"""The stability of a state of equilibrium: its unstable modes, and how near it is to having one.

A symmetric tangent K has an unstable mode for each negative pivot. Couples of fixed direction and
open pressures make K unsymmetric, and then its symmetric part only gives an upper bound: a strip
rolls up under an end couple with a negative pivot, yet K never turns singular. So the count is that
of the eigenvalues μ of K x = μ Kₘ x, with Kₘ the material's stiffness alone, that have passed from
1 through zero or close by it. Flutter, which depends on the mass, is not judged.
"""

import numpy as np

from fea.arrays import Floats
from fea.equations.system import State, System
from fea.linalg.base import Factors
from fea.linalg.eigen import outermost
from fea.modeling.structure import CASES

NEARLY_REAL = 0.1  # a small couple splits a double root into a complex pair, which still buckles
# A direction whose parts are in no simple ratio, so that no mode is at right angles to it.
_BIAS = np.array([1.0, 0.618, 0.382])


def unstable_modes(system: System, state: State, factors: Factors) -> int:
    """Return the number of unstable modes at a state whose tangent has these factors."""
    bound = factors.negative_pivots()
    if bound == 0 or factors.symmetric:
        return bound
    unstressed = state.values.copy()
    unstressed[system.assembler.components :] = 0
    material = system.tangent(state._replace(values=unstressed), np.zeros(len(CASES))).matrix
    found = outermost(
        lambda motions: factors.solve(system.times(material, motions)),
        system.dofs.scale.ravel(),
        bound,
        lambda values: (values.real < 0) & (np.abs((1 / values).imag) < NEARLY_REAL),
        max_blocks=16,
    )
    return int((found.residuals < 1e-3).sum())


def softest_stiffness(factors: Factors, metric: Floats) -> float:
    """Return the size of the eigenvalue nearest to zero of K x = ω diag(metric) x.

    A few inverse iterations give it closely near a critical point, and roughly elsewhere.
    """
    roots = np.sqrt(metric)[:, None]
    vector, size = np.random.default_rng(0).standard_normal(roots.shape), 1.0
    for _ in range(5):
        vector = roots * factors.solve(roots * vector / size)
        size = float(np.linalg.norm(vector))
    return 1 / size if size else np.inf


def buckling_direction(system: System, factors: Factors, metric: Floats) -> tuple[Floats, float]:
    """Return the way that an unstable state is to buckle, and its largest negative stiffness.

    A perfect structure has no preferred way, so one is chosen that depends on no mesh: that of a
    smooth force field, projected on the unstable modes. The field points mostly along +x, less
    along +y and least along +z, and grows along the same axes, so that no symmetry cancels it.
    """
    dofs, count = system.dofs, system.dofs.numbers.size
    found = outermost(
        lambda motions: factors.solve(
            metric[:, None] * np.pad(motions, ((0, len(metric) - count), (0, 0)))
        ),
        dofs.scale.ravel(),
        max(factors.negative_pivots(), 1),
        lambda values: values.real < 0,
        max_blocks=16,
    )
    if not len(found.values):
        return np.zeros(count), softest_stiffness(factors, metric)
    points, field = system.structure.points, np.full(dofs.numbers.shape, 1e-6)
    bias = _BIAS[: dofs.dimension]
    field[:, : dofs.dimension] = bias
    field *= np.exp((points - points.min(axis=0)) @ bias / dofs.size)[:, None]
    modes = found.vectors / dofs.scale.reshape(-1, 1)
    mode = modes @ np.linalg.lstsq(modes, field.ravel())[0]
    # The sign is taken from the largest motion, and not from a sum, which counts the nodes.
    along = np.vecdot(mode.reshape(field.shape), field)
    mode *= np.sign(along[np.abs(along).argmax()]) * dofs.scale.ravel()
    return mode / np.sqrt(metric[:count] @ mode**2), float(np.abs(1 / found.values).max())
