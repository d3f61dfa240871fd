"""Following a pivot's equations from rest, through stable states only.

The equations have many roots, and that one is the pivot's. A *state* ends with the rotation, and
its *loads* with the two forces and the couple; the loads before those are zero in equilibrium.
Arrays have one column per pivot, except Jacobians, which have the shape (pivots, n, n).

Neighboring columns are often the load steps of one pivot. Their path is followed once, and each
step is then found by Newton's iteration from a cubic interpolation along that path.
"""

from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from prbm._numbers import Floats, floats

BATCH = 768  # pivots that are linearized at once; more would not stay in the processor's cache

_LONGEST_STEP = 0.15  # by `Equations.distance`
_SHORTEST_STEP = 1e-8  # of the load reached
_MAX_STEPS = 2000
_MAX_ITERATIONS = 6
# Newton's iteration ends with an update this small, which leaves an error of about its square.
_STEP_TOLERANCE = 1e-3  # on the way, of the step's length
_FINAL_TOLERANCE = 2e-6  # for a result, of the state's size


class PivotTangent(NamedTuple):
    """The loads at a state and their Jacobian, after any static condensation.

    ``expand`` takes Newton's update and the rate along the path, with the shape (2, n, pivots),
    and adds the unknowns that were condensed out. ``negative_pivots`` counts the unstable
    directions among those unknowns.
    """

    loads: Floats
    jacobian: Floats
    expand: Callable[[Floats], Floats] = lambda solutions: solutions
    negative_pivots: np.ndarray | int = 0


class Equations(Protocol):
    """A model of some pivots."""

    def __iter__(self) -> Iterator[Floats]:
        """Yield the constants of the equations, each with one value for each pivot."""

    def take(self, which: np.ndarray) -> "Equations":
        """Return some of the pivots."""

    def linearize(self, state: Floats) -> PivotTangent:
        """Return the loads and their Jacobian."""

    def distance(self, change: Floats, state: Floats) -> Floats:
        """Measure a change of state, like an angle."""

    def is_stable(self, state: Floats, linear: PivotTangent, driven: bool) -> np.ndarray:
        """Say where a state is stable, with the rotation held or free."""


class _Step(NamedTuple):
    """A step that some paths have taken. ``rates`` are by the fraction of the way."""

    paths: np.ndarray
    fractions: tuple[Floats, Floats]
    states: tuple[Floats, Floats]
    rates: tuple[Floats, Floats]

    def interpolate(self, which: np.ndarray, fraction: Floats) -> Floats:
        """Return Hermite's cubic through the step's ends, for some of its paths."""
        (low, high), (here, there), (first, last) = (
            [values[..., which] for values in pair] for pair in self[1:]
        )
        size = high - low
        t, chord = (fraction - low) / size, there - here
        bulge = (1 - t) * (size * first - chord) - t * (size * last - chord)
        return here + t * (chord + (1 - t) * bulge)


def tangent_stiffness(jacobian: Floats) -> Floats:
    """Return dm/dθ at constant forces."""
    return np.linalg.det(jacobian) / np.linalg.det(jacobian[:, :-1, :-1])


def batches(indices: np.ndarray) -> list[np.ndarray]:
    """Split the indices of pivots into groups of at most `BATCH`."""
    return np.array_split(indices, -(-len(indices) // BATCH)) if len(indices) else []


def from_rest(
    pivots: Equations, size: int, loads: Floats, driven: bool
) -> tuple[Floats, NDArray[np.str_]]:
    """Return each pivot's state of ``size`` numbers, or NaN and why it fell short of its loads.

    ``loads`` holds the two forces, and the rotation if ``driven``, or else the couple.
    """
    rest, unloaded = np.zeros((size, loads.shape[1])), 0 * loads
    # First the forces act with the rotation held. Under a couple that only tests whether the force
    # along y alone buckles the free pivot, and all loads then rise together from rest.
    preload = loads * [[driven], [1], [0]]
    held, preloaded = _reach(pivots, rest, unloaded, preload, driven=True)
    sound = preloaded == 1
    for at in () if driven else batches(np.flatnonzero(preload.any(axis=0))):
        sound[at] &= tangent_stiffness(pivots.take(at).linearize(held[:, at]).jacobian) > 0
    state, start = (held, preload) if driven else (rest, unloaded)
    state, reached = _reach(pivots, state, start, np.where(sound, loads, start), driven=driven)
    failure = [""] * len(reached)
    for i in np.flatnonzero(~sound | (reached < 1)):
        if sound[i]:
            turned = abs(state[-1, i]) > np.pi / 2 - 1e-6
            cause = "turns by 90°, where the model ends," if turned else "buckles or snaps"
            whole = "rotation" if driven else "load"
            failure[i] = f"The pivot {cause} at {100 * reached[i]:.4g}% of the {whole}."
        elif driven:
            failure[i] = f"The pivot buckles at {100 * preloaded[i]:.4g}% of the preload."
        else:
            failure[i] = "The force along y buckles the free pivot. Lower it, or give the rotation."
        state[:, i] = np.nan
    return state, np.array(failure, dtype=str)


def _reach(
    pivots: Equations,
    state: Floats,
    start: Floats,
    end: Floats,
    *,
    driven: bool,
    share: bool = True,
) -> tuple[Floats, Floats]:
    """Raise the loads from a state's own; return the last stable state, and its part of the way."""
    found, reached, lengths = _guesses(pivots, state, start, end, driven, share)
    lost = np.zeros(len(reached), dtype=bool)
    for at in batches(np.flatnonzero(lengths)):
        guess = found[:, at]
        limit = _FINAL_TOLERANCE * pivots.distance(guess, guess)
        found[:, at], _, good = _correct(pivots.take(at), guess, end[:, at], None, limit, driven)
        moved = pivots.distance(found[:, at] - guess, guess)
        lost[at] = ~(good & (moved <= 0.1 * lengths[at] + limit))
    # A state whose guess was too rough gets a path of its own, which ends at that state.
    if share and lost.any():
        at = np.flatnonzero(lost)
        found[:, at], reached[at] = _reach(
            pivots.take(at), state[:, at], start[:, at], end[:, at], driven=driven, share=False
        )
    elif lost.any():
        reached[lost] = 1 - _SHORTEST_STEP  # the equations are singular at the very end
    return found, reached


def _guesses(
    pivots: Equations, state: Floats, start: Floats, end: Floats, driven: bool, share: bool
) -> tuple[Floats, Floats, Floats]:
    """Return a guess at each column's end, or else the last stable state on its way there.

    With it come the part of the way that was reached, and the length of the step in which the
    guess was interpolated: zero where there is no guess.
    """
    path, fraction, farthest = _shared_paths(pivots, start, end, share)
    found, reached, lengths = state.copy(), 1.0 * (fraction == 0), np.zeros(len(path))
    for some in batches(np.flatnonzero(fraction[farthest])):
        at = farthest[some]
        waiting = np.flatnonzero(np.isin(path, some) & (fraction > 0))
        for step in _follow(pivots.take(at), state[:, at], start[:, at], end[:, at], driven):
            # The columns whose paths took this step, and those paths' places in the step.
            moved = waiting[np.isin(path[waiting], some[step.paths])]
            which = np.searchsorted(some[step.paths], path[moved])
            found[:, moved] = step.states[1][:, which]
            reached[moved] = np.minimum(step.fractions[1][which] / fraction[moved], 1)
            passed, which = moved[reached[moved] == 1], which[reached[moved] == 1]
            found[:, passed] = step.interpolate(which, fraction[passed])
            before, after = step.states
            lengths[passed] = pivots.distance(after - before, before)[which]
            waiting = waiting[reached[waiting] < 1]
    return found, reached, lengths


def _shared_paths(
    pivots: Equations, start: Floats, end: Floats, share: bool
) -> tuple[np.ndarray, Floats, np.ndarray]:
    """Return each column's path, its fraction of that path, and each path's farthest column."""
    size = np.abs(end - start).max(axis=0)
    direction = (end - start) / np.where(size > 0, size, 1)
    differs = (np.diff(np.vstack([*pivots, start])) != 0).any(axis=0)
    differs |= (np.abs(np.diff(direction)) > 1e-12).any(axis=0) | (not share)
    path = np.append(0, np.cumsum(differs))[: len(size)]
    farthest = np.lexsort((size, path))[np.flatnonzero(np.diff(path, append=-1))]
    return path, size / np.where(size > 0, size[farthest][path], 1), farthest


def _follow(
    pivots: Equations, state: Floats, start: Floats, end: Floats, driven: bool
) -> Iterator[_Step]:
    """Yield the steps of each path, until it arrives or no stable state lies ahead."""
    state, change = state.copy(), end - start
    reached, step = np.zeros(state.shape[1]), np.ones(state.shape[1])
    rate = _newton(pivots.linearize(state), state, start, change, driven)[1]
    bend = 0 * rate
    for _ in range(_MAX_STEPS):
        on = np.flatnonzero((reached < 1) & (step > _SHORTEST_STEP * reached + 1e-30))
        if not on.size:
            return
        some, here, old_rate = pivots.take(on), state[:, on], rate[:, on]
        speed = some.distance(old_rate, here)
        goal = np.minimum(reached[on] + np.fmin(step[on], _LONGEST_STEP / speed), 1)
        size = goal - reached[on]
        guess = here + size * (old_rate + size / 2 * bend[:, on])
        limit = _STEP_TOLERANCE * size * speed + 1e-12 * some.distance(here, here)
        target = start[:, on] + goal * change[:, on]
        there, new_rate, good = _correct(some, guess, target, change[:, on], limit, driven)
        # A step that stays on its branch runs close to the tangents at both of its ends.
        for tangent in (old_rate, new_rate):
            good &= some.distance(there - here - size * tangent, here) <= 0.3 * size * speed + 1e-13
        good &= np.abs(there[-1]) < np.pi / 2
        step[on] = size * np.where(good, 2, 0.25)
        bend[:, on] = np.where(good, (new_rate - old_rate) / size, 0)
        on, there, new_rate = on[good], there[:, good], new_rate[:, good]
        yield _Step(on, (reached[on], goal[good]), (here[:, good], there), (rate[:, on], new_rate))
        state[:, on], rate[:, on], reached[on] = there, new_rate, goal[good]


def _correct(
    pivots: Equations,
    state: Floats,
    target: Floats,
    change: Floats | None,
    limit: Floats,
    driven: bool,
) -> tuple[Floats, Floats, np.ndarray]:
    """Return the result of Newton's iteration, its rate along a path, and where it converged.

    On a path, whose loads go by ``change``, a state that is not stable does not count.
    """
    state, rate = state.copy(), np.full_like(state, np.nan)
    good, on = np.zeros(len(limit), dtype=bool), np.arange(len(limit))
    for _ in range(_MAX_ITERATIONS):
        some, here = pivots.take(on), state[:, on]
        linear = some.linearize(here)
        along = 0 * target[:, on] if change is None else change[:, on]
        update, rate[:, on] = _newton(linear, here, target[:, on], along, driven)
        state[:, on] = here + update
        error = some.distance(update, here)
        good[on] = error <= limit[on]
        if change is not None and good[on].any():
            good[on] &= some.is_stable(here + update, linear, driven)
        on = on[error > limit[on]]
        if not on.size:
            break
    return state, rate, good


def _newton(
    linear: PivotTangent, state: Floats, target: Floats, change: Floats, driven: bool
) -> Floats:
    """Return the update toward some loads, and the rate as they change; NaN where singular."""
    matrix, right = linear.jacobian.copy(), np.stack([-linear.loads, 0 * linear.loads])
    identity = np.eye(len(linear.loads))
    if driven:
        matrix[:, -1], right[0, -1] = identity[-1], -state[-1]
    right[:, -3:] += [target, change]
    with suppress(np.linalg.LinAlgError):
        return linear.expand(floats(np.linalg.solve(matrix, right.T).T))
    singular = ~(np.abs(np.linalg.det(matrix)) > 0)
    matrix[singular] = identity
    return linear.expand(np.where(singular, np.nan, np.linalg.solve(matrix, right.T).T))
