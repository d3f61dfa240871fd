"""Vlasov's torsion, GJ τ − EC τ″ = T for the twist rate τ, with no unknown for the warping.

Warping resists a change of τ. So springs join the mean twist rates of neighboring elements, and
tie the rate at a held end to zero. Their stiffness is fitted to the equation's exponentials, which
decay at k = √(GJ/EC). On equal elements a uniform torque then gives the exact twist, however thin
the boundary layer is. Any other case converges to Vlasov's solution at second order.
"""

import numpy as np

from fea.arrays import Floats, Ints
from fea.elements.beam.joints import Joints, previous_cells
from fea.lazy import sparse, sparse_linalg

HELD_ENDS = {
    "free": (False, False),
    "held": (True, True),
    "held-at-start": (True, False),
    "held-at-end": (False, True),
}


class Warping:
    """The warping of a block's members. Stiffnesses are per unit GJ.

    Attributes
    ----------
    previous : ndarray
        The element before each one on its member; itself at a member's start.
    is_end, held : ndarray of bool, shape (m, 2)
        Whether each end of an element ends its member, and whether it is kept from warping.
    jump : ndarray, shape (m, 2)
        The weights of its own and the previous twist in the strain of the spring between them.
    twist_stiffness, wave_stiffness, jump_stiffness : ndarray
        Of each element's twist, its twist wave, and that spring.
    """

    def __init__(
        self, cells: Ints, chords: Floats, decay: float, ends: str, joints: Joints
    ) -> None:
        self.decay, self.length = decay, np.linalg.norm(chords, axis=1)
        length, own = self.length, np.arange(len(cells))
        self.previous = previous_cells(cells, chords, joints.clamped)
        joined = self.previous != own
        self.following = own.copy()
        self.following[self.previous[joined]] = own[joined]
        self.is_end = np.stack([~joined, self.following == own], axis=1)
        self.held = self.is_end & HELD_ENDS[ends] & ~np.isin(cells, joints.continued)

        spacing = (length + length[self.previous]) / 2
        self.jump = spacing[:, None] / np.stack([length, -length[self.previous]], 1)
        self.jump *= joined[:, None]
        self.jump_stiffness = _cosech(decay * spacing / 2) ** 2 / (4 * spacing)

        # The springs between elements already let τ vary. Under a torque that varies linearly,
        # this fraction of the exact flexibility is left to the twist wave inside each element.
        mu = decay * length / 2
        left = np.where(mu < 0.02, mu**2 / 5, 1 + 3 * _cosech(mu) ** 2 - 3 / mu**2)
        self.wave_stiffness = 12 / (left * length)

        # The stiffness at a held end is Vlasov's exact bimoment there, over the exact mean twist
        # rate of the element. A spring on the rate extrapolated to the end would be more accurate
        # on coarse meshes, but its error changes sign, which can look like convergence.
        far = decay * self._lengths_per_held_end()
        self.twist_stiffness = 1 / length
        for element in np.nonzero(self.held)[0]:
            step, reach = 2 * mu[element], far[element]
            lost = -np.expm1(-step) * (1 + np.exp(step - 2 * reach)) / (1 + np.exp(-2 * reach))
            self.twist_stiffness[element] += np.tanh(reach) / ((step - lost) * length[element])

    def split(self, torque: Floats, at: Floats) -> tuple[Floats, Floats]:
        """Return Saint-Venant's part GJ τ of the torque, and the bimoment EC τ′.

        ``torque`` is given at the fractions ``at``, from 0 to 1, of each element. The equation is
        solved exactly for a torque that is linear on each.
        """
        k, count = self.decay, len(self.length)
        step = k * self.length[:, None]
        steady = (torque[:, -1:] - torque[:, :1]) / (k * step)
        own = np.arange(count)
        number = np.stack([own, np.where(self.is_end[:, 1], count + own, self.following)], axis=1)
        matrices = np.where(np.eye(2), 1 / np.tanh(step[..., None]), -_cosech(step[..., None]))
        loads = torque[:, [0, -1]] * (1 / k, -1 / k) + steady * np.tanh(step / 2)
        places = (np.repeat(number, 2, axis=1).ravel(), np.tile(number, 2).ravel())
        matrix = sparse.coo_array((matrices.ravel(), places), shape=(2 * count, 2 * count)).tocsc()
        unknown = np.unique(number[self.held | ~self.is_end])
        nodal = np.zeros(2 * count)
        if len(unknown):
            total = np.bincount(number.ravel(), loads.ravel(), 2 * count)
            nodal[unknown] = sparse_linalg.spsolve(matrix[unknown][:, unknown], total[unknown])

        first, second = np.split(nodal[number] - steady, 2, axis=1)
        fade, scale = np.exp(-step), -np.expm1(-2 * step)
        falling = (first - fade * second) / scale * np.exp(-step * at)
        rising = (second - fade * first) / scale * np.exp(-step * (1 - at))
        return torque + k * (rising - falling), steady + rising + falling

    def _lengths_per_held_end(self) -> Floats:
        """Return the length of each element's member, halved if both of its ends are held."""
        lengths = np.zeros_like(self.length)
        for start in np.flatnonzero(self.is_end[:, 0]):
            chain = [start]
            while not self.is_end[chain[-1], 1]:
                chain.append(self.following[chain[-1]])
            lengths[chain] = self.length[chain].sum() / max(self.held[chain].sum(), 1)
        return lengths


def _cosech(x: Floats) -> Floats:
    return -2 * np.exp(-x) / np.expm1(-2 * x)
