"""The virtual work of a linkage, in its links' angles and the forces of its closed loops.

Points are complex numbers. Bar b runs along the unit vector t from one point to another, has the
length l and the axial compliance c, and carries the force λ = (N + iV) t. Equilibrium makes

    ½ θᵀKθ − m·θ − f·u + Σ_b [λ·(u_end − u_start − l (t − t₀)) − ½ c N²]

stationary. It is linear in the displacements u, so those drop out: λ is the forces that carry the
loads f to the supports, plus any sum of self-balanced sets, one for each loop and direction. The
amounts of those sets are the multipliers of the vector-loop equations.
"""

from collections.abc import Sequence
from functools import lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from prbm._numbers import Floats, as_xy

if TYPE_CHECKING:
    from prbm.rigid_link import AppliedLoad, Bar, Motion, Spring

_UNIT_VECTORS = {"x": 1, "y": 1j}
_TOLERANCE = 1e-12  # of the largest term in an equation


class Imbalance(NamedTuple):
    """The equations at one state: what is out of balance, and its derivatives."""

    residual: Floats
    matrix: Floats
    balanced: bool


class _Graph(NamedTuple):
    """What follows from which points the bars join, and which of those are held."""

    incidence: Floats  # (bars, points): −1 at a bar's start, +1 at its end
    loops: np.ndarray  # (bars, sets), complex: the self-balanced sets of forces
    inverse_x: Floats  # (points, bars): from the bars' changes to the free displacements
    inverse_y: Floats


class LoopEquations:
    """A loaded linkage, scaled so that its size and its typical spring are 1.

    A state is the free links' angles, and then the loops' forces. A level of loading is a pair:
    the fraction of the preloads, and that of the rest.

    Attributes
    ----------
    angles, size : int
        The number of free angles, and of all unknowns.
    has_preload : bool
    """

    def __init__(
        self,
        points: Floats,
        links: int,
        bars: Sequence["Bar"],
        springs: Sequence["Spring"],
        motions: Sequence["Motion"],
        loads: Sequence["AppliedLoad"],
    ) -> None:
        self._length = float(np.ptp(points, axis=0).max()) or 1.0
        stiffnesses = [abs(spring.stiffness) for spring in springs if spring.stiffness]
        self._moment = min(stiffnesses, default=1.0)
        self._force = self._moment / self._length
        self._held = {
            axis: sorted({one.at for one in motions if one.component == axis})
            for axis in ("x", "y", "rz")
        }
        ends = tuple((bar.start, bar.end) for bar in bars)
        self._graph = _graph(ends, len(points), tuple(self._held["x"]), tuple(self._held["y"]))

        vectors = self._graph.incidence @ (points @ [1, 1j]) / self._length
        self._lengths, self._directions = np.abs(vectors), np.exp(1j * np.angle(vectors))
        axial = np.array([bar.axial_stiffness for bar in bars])
        self._compliances = self._force / self._length / axial
        self._links = np.array([bar.link for bar in bars])
        self._of_link = (self._links == np.arange(links)[:, None]).astype(float)
        self._springs = np.zeros((links, links))
        for first, second, stiffness in springs:
            for row, column in ((first, second), (second, first)):
                self._springs[row, row] += stiffness / self._moment
                self._springs[row, column] -= stiffness / self._moment

        self._free = np.array([i for i in range(links) if i not in self._held["rz"]], dtype=int)
        self.angles = len(self._free)
        self.size = self.angles + self._graph.loops.shape[1]
        self._free_springs = self._springs[np.ix_(self._free, self._free)]
        self._of_free = self._of_link[self._free]
        self._set_loading(len(points), links, motions, loads)
        # A loop that is closed twice over leaves its force open. This keeps the matrix regular,
        # and does not change the solution.
        least = self._compliances[self._compliances > 0].min(initial=1.0)
        self._slack = np.clip(1e-3 * least, 1e-15, 1e-12) * np.eye(self.size - self.angles)

    def _set_loading(
        self, points: int, links: int, motions: Sequence["Motion"], loads: Sequence["AppliedLoad"]
    ) -> None:
        """Keep each kind of loading as two rows: the preloads, and the rest."""
        self._shifts, self._forces = np.zeros((2, 2, points), complex)
        self._turns, self._moments = np.zeros((2, 2, links))
        # Where a point is both supported and driven, the drive counts.
        drives_last = sorted(motions, key=lambda one: bool(one.value))
        distinct = {(one.component, one.at): one for one in drives_last}
        for component, at, value, preload in distinct.values():
            if component == "rz":
                self._turns[int(not preload), at] = value
            else:
                self._shifts[int(not preload), at] += (
                    _UNIT_VECTORS[component] * value / self._length
                )
        for component, at, value, preload in loads:
            if component == "rz":
                self._moments[int(not preload), at] += value / self._moment
            else:
                self._forces[int(not preload), at] += _UNIT_VECTORS[component] * value / self._force
        graph, forces = self._graph, self._forces
        self._carried = forces.real @ graph.inverse_x + 1j * (forces.imag @ graph.inverse_y)
        self._openings = self._shifts @ graph.incidence.T
        self.has_preload = any(preload and value for _, _, value, preload in (*motions, *loads))

    def rotations(self, state: Floats, level: Floats) -> Floats:
        """Return the angles of all links, for one state or for a row of each."""
        angles = level @ self._turns
        angles[..., self._free] = state[..., : self.angles]
        return angles

    def _bars(self, state: Floats, level: Floats, angles: Floats) -> tuple[np.ndarray, ...]:
        """Return each bar's direction t, its force N + iV, and the change of its vector."""
        turned = self._directions * np.expm1(1j * angles[..., self._links])
        directions = self._directions + turned
        forces = level @ self._carried + state[..., self.angles :] @ self._graph.loops.T
        local = forces * directions.conj()
        changes = self._lengths * turned + self._compliances * local.real * directions
        return directions, local, changes

    def linearize(self, state: Floats, level: Floats) -> Imbalance:
        """Return the residual and the tangent matrix."""
        angles, count, loops = self.rotations(state, level), self.angles, self._graph.loops
        directions, local, changes = self._bars(state, level, angles)
        along, across, compliances = local.real, local.imag, self._compliances
        lengths = self._lengths + compliances * along
        moments = self._springs @ angles - level @ self._moments
        unbalanced = (moments - self._of_link @ (lengths * across))[self._free]
        gaps = ((level @ self._openings - changes).conj() @ loops).real

        rates = loops * directions.conj()[:, None]  # of N + iV, with each loop's force
        coupling = lengths[:, None] * rates.imag + (compliances * across)[:, None] * rates.real
        geometric = self._of_free @ (lengths * along - compliances * across**2)
        matrix = np.empty((self.size, self.size))
        matrix[:count, :count] = self._free_springs + np.diag(geometric)
        matrix[:count, count:] = -self._of_free @ coupling
        matrix[count:, :count] = matrix[:count, count:].T
        matrix[count:, count:] = -(rates.real.T * compliances) @ rates.real - self._slack

        largest = np.abs(local).max() + (np.abs(self._springs) @ np.abs(angles)).max()
        balanced = (np.abs(unbalanced) <= _TOLERANCE * largest).all() and (
            np.abs(gaps) <= _TOLERANCE * np.abs(changes).max() + 1e-3 * _TOLERANCE**2 * largest
        ).all()
        return Imbalance(np.concatenate([unbalanced, gaps]), matrix, bool(balanced))

    def is_stable(self, matrix: Floats) -> bool:
        """Return whether a tangent matrix has a positive eigenvalue for each free angle."""
        spectrum = np.linalg.eigvalsh(matrix)
        return bool((spectrum > 1e-14 * np.abs(spectrum).max(initial=0)).sum() >= self.angles)

    def results(self, states: Floats, factors: Floats) -> tuple[Floats, ...]:
        """Return the arrays of `Equilibria`, in the user's units."""
        levels, graph = np.column_stack([np.ones_like(factors), factors]), self._graph
        angles = self.rotations(states, levels)
        directions, local, changes = self._bars(states, levels, angles)
        changes = changes - levels @ self._openings
        moved = changes.real @ graph.inverse_x.T + 1j * (changes.imag @ graph.inverse_y.T)
        moved += levels @ self._shifts
        reactions = (local * directions) @ graph.incidence - levels @ self._forces
        lengths = self._lengths + self._compliances * local.real
        moments = angles @ self._springs - levels @ self._moments
        moments -= (lengths * local.imag) @ self._of_link.T
        return (
            self._length * as_xy(moved),
            angles + 0 * moments,
            self._force * as_xy(local),
            self._force * as_xy(reactions),
            self._moment * moments,
        )


@lru_cache(maxsize=16)
def _graph(
    ends: tuple[tuple[int, int], ...], points: int, held_x: tuple[int, ...], held_y: tuple[int, ...]
) -> _Graph:
    """Return the loops and paths of a spanning forest that grows from the held points."""
    incidence = np.zeros((len(ends), points))
    for bar, (start, end) in enumerate(ends):
        incidence[bar, start] -= 1
        incidence[bar, end] += 1
    loops, inverses = [], []
    for axis, held in (("x", held_x), ("y", held_y)):
        inverse, closing = _spanning_forest(ends, points, held, axis)
        # A unit force in a bar that closes a loop, and the forest's forces that balance it.
        loops.append(_UNIT_VECTORS[axis] * (np.eye(len(ends)) - incidence @ inverse)[closing].T)
        inverses.append(inverse)
    return _Graph(incidence, np.hstack(loops).astype(complex), *inverses)


def _spanning_forest(
    ends: tuple[tuple[int, int], ...], points: int, held: tuple[int, ...], axis: str
) -> tuple[Floats, list[int]]:
    """Return each point's path of bars from a held point, with signs, and the bars on no path."""
    neighbors: list[list[tuple[int, int, int]]] = [[] for _ in range(points)]
    for bar, (start, end) in enumerate(ends):
        neighbors[start].append((end, bar, 1))
        neighbors[end].append((start, bar, -1))
    paths, reached, closing = np.zeros((points, len(ends))), list(held), set(range(len(ends)))
    for point in reached:
        for other, bar, sign in neighbors[point]:
            if other not in reached:
                reached.append(other)
                closing.remove(bar)
                paths[other] = paths[point]
                paths[other, bar] = sign
    if loose := [point for point in range(points) if neighbors[point] and point not in reached]:
        raise ValueError(f"Nothing holds point {loose[0]} along {axis}. Add a support.")
    return paths, sorted(closing)
