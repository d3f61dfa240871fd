"""Linear buckling."""

import math
from functools import partial

import numpy as np

from fea.analyses.modes import NEARLY_REAL, Modes, converged, require_count
from fea.analyses.operating_point import Drive, OperatingPoint
from fea.arrays import Floats
from fea.equations.system import Loading
from fea.errors import ModelError
from fea.linalg.base import Factors
from fea.linalg.eigen import Complexes, outermost
from fea.linalg.matrix import ElementMatrix
from fea.modeling.model import Model, loads_of
from fea.modeling.structure import CASES, TRIAL
from fea.results.solution import Solution
from fea.solvers.stability import unstable_modes

MAX_MOTION = 1e4  # radians or sizes of the structure: a multiplier beyond this is round-off
PAIR = 5e-3  # multipliers of opposite sign whose sizes agree this closely are a ± pair


class Buckling(Modes):
    """Buckling loads and their modes.

    Attributes
    ----------
    multipliers : ndarray
        The multiples of the load that, added to the state, make the tangent singular; the smallest
        in size first. A negative one needs the load reversed. Of a pair that differ only in sign,
        the positive one comes first.
    unstable_modes : int
        How many modes are unstable already, before any load is added.
    """

    def __init__(self, point: OperatingPoint, multipliers: Floats, vectors: Floats) -> None:
        super().__init__(point, vectors)
        self.multipliers = multipliers
        self.unstable_modes = unstable_modes(point.system, point.state, point.factors)


def buckling(
    source: Model | Solution,
    count: int = 4,
    *,
    step: int = -1,
    drive: Drive | None = None,
    load: Model | None = None,
    positive: bool = False,
) -> Buckling:
    """Return how much more of a load makes a structure buckle, if its shape stays as it is.

    This solves (K + λ ΔK) φ = 0. K is the tangent, and ΔK is what the load and the stresses of its
    linear response add to it.

    Parameters
    ----------
    source : Model or Solution
        A model is taken at rest; a solution at one of its steps.
    count : int
        The number of modes. Fewer come back if no more are found.
    step : int
    drive : {"held", "free"}
        As for `stiffness`.
    load : Model, optional
        A model on the same mesh, of which only the loads count. By default the load is the source's
        own: for a model all its loads and motions, for a solution those that are no preload.
    positive : bool
        Whether to leave out the multipliers that need the load reversed.

    Returns
    -------
    Buckling

    Raises
    ------
    ModelError
        If the first multiplier is complex, as it can be under a load that is not conservative.
    """
    require_count(count)
    if not isinstance(load, Model | None):
        raise ModelError("load must be a Model on the same mesh, with the loads to multiply.")
    trial = () if load is None else tuple(part._replace(case=TRIAL) for part in loads_of(load))
    if load is not None and isinstance(source, Model | Solution):
        mesh = source.mesh if isinstance(source, Model) else source.structure.mesh
        if not np.array_equal(load.mesh.points, mesh.points):
            raise ModelError("load must be a Model on the same mesh as the structure.")
    point = OperatingPoint(source, step, drive, trial)
    system, loading = point.system, point.loading
    if load is not None:
        loading = Loading(loading.base, np.eye(len(CASES))[TRIAL])

    change, scale = _response(point, loading), system.dofs.scale.ravel()
    size = np.abs(change[: len(scale)] / scale).max()
    if not (change.any() or any(system.loads.has(case) for case in CASES if loading.rate[case])):
        raise ModelError("There is no load to multiply. Load the model, or pass load=.")
    # Without these a body's forces would not balance, and the result would depend on the mesh at
    # first order, and on which of its nodes is the reference.
    turned = system.turned_forces(point.state, point.tangent, change)
    added = system.geometric_stiffness(point.state, loading.rate, change, turned)

    largest = MAX_MOTION / size if size else np.inf
    shift, factors = 0.0, point.factors

    def deflect(motions: Floats) -> Floats:
        """Return −(K + shift ΔK)⁻¹ ΔK times motions. Its eigenvalues are 1 / (λ − shift)."""
        if shift:
            return -factors.solve(system.times(added, motions))
        return -point.deflect(added, motions)

    def wanted(values: Complexes) -> np.ndarray:
        roots = shift + 1 / values
        return (np.abs(roots) < largest) & ~(positive & (roots.real < -np.abs(roots.imag)))

    if positive:
        shift, factors = _shift(point, added, largest)
    # A negative multiplier at the end of the list may have pushed out the positive one of its pair.
    for sought in (count, count + 4):
        values, vectors, _ = converged(outermost(deflect, scale, sought, wanted))
        multipliers = _real_roots(shift + 1 / values)
        at_end = np.abs(multipliers) * (1 + PAIR) > np.abs(multipliers[-1:])
        if len(multipliers) < sought or np.sign(multipliers[at_end]).sum() >= 0:
            break
    sizes = np.abs(multipliers) * np.where(multipliers < 0, 1 + PAIR, 1)
    order = np.argsort(sizes, kind="stable")[:count]
    return Buckling(point, multipliers[order], vectors[:, order])


def _real_roots(roots: Complexes) -> Floats:
    """Return the roots up to the first complex one, beyond which the real ones mislead."""
    real = np.cumprod(np.abs(roots.imag) <= NEARLY_REAL * np.abs(roots)).astype(bool)
    if len(roots) and not real.any():
        raise ModelError(
            f"This load has no static buckling load: its first multiplier is complex, of size "
            f"{abs(roots[0]):.4g}. A couple of fixed direction or an open pressure can make a "
            "structure flutter instead. Apply a couple as two forces on a rigid body, or hold the "
            "other rotations of its node."
        )
    return roots[real].real


def _shift(point: OperatingPoint, added: ElementMatrix, largest: float) -> tuple[float, Factors]:
    """Return a multiplier somewhat below the first positive one, and the tangent's factors there.

    Seen from zero, small negative multipliers can hide a large positive one.
    """
    scale, pivots = point.system.dofs.scale.ravel(), point.factors.negative_pivots()
    nearest = outermost(partial(point.deflect, -added), scale, 1, np.isfinite, max_blocks=4).values
    shift, factors = 0.0, point.factors
    # No round number: a shift that is itself a multiplier would be singular.
    trial = np.e / np.abs(nearest[0]) if len(nearest) and pivots == 0 else np.inf
    while trial < largest:
        shifted = point.factorizer.factor(point.tangent.matrix + trial * added, symmetric=False)
        if shifted.negative_pivots():
            break
        shift, factors, trial = trial, shifted, 3 * math.e * trial
    return shift, factors


def _response(point: OperatingPoint, loading: Loading) -> Floats:
    """Return the linear change of the state's values under a loading's rate."""
    system = point.system
    # A prescribed motion is a load only while the drive holds it.
    moved = point.released and any(
        one.value * loading.rate[one.case] for one in system.structure.supports
    )
    response = point.factor(system.factorizer)[1] if moved else point.response
    return response.to_loading(loading)[0]
