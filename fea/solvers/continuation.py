"""Following a path of equilibrium in steps that cannot leave it.

A step that converges may still have jumped to another branch. So a step counts only if its chord
agrees with the path's tangent at both ends, and the number of unstable modes is unchanged. A step
that fails is halved. One that changes that number brackets a critical point, which is then located.
"""

from typing import NamedTuple

import numpy as np

from fea.arrays import Floats
from fea.equations.system import State
from fea.solvers import stepping
from fea.solvers.equilibrium import Equilibrium, Kind
from fea.solvers.newton import Newton, RejectedError
from fea.solvers.stability import softest_stiffness

MAX_DRIFT = 1e-5  # about a held axis, as a fraction of a step's spin
RESOLUTION = 1e-6  # the smallest step, as a fraction of the path so far


class StuckError(Exception):
    """The path cannot be followed further, and no critical point explains it."""


class Step(NamedTuple):
    """A converged point ahead of the current one, which the path has not yet accepted."""

    point: Equilibrium
    direction: Floats  # of the path there, per unit of distance
    size: float


class Crossing(NamedTuple):
    """A critical point just ahead of a path's current point."""

    kind: Kind
    point: Equilibrium  # the best estimate of the critical state
    beyond: Step | None  # on the same path; None if the load cannot rise further


class Continuation:
    """A path under one loading, measured by the load factor or by its own arc length.

    Critical points are located to ``resolution``, as a fraction of the distance travelled. A turn
    of the path that is sharper than that counts as a critical point too.
    """

    def __init__(
        self, newton: Newton, start: State, resolution: float, *, arc_length: bool = False
    ) -> None:
        self.newton, self.system, self.norm = newton, newton.system, newton.norm
        self.resolution, self.arc_length = resolution, arc_length
        dofs = self.system.dofs
        spins = dofs.numbers[self.system.twisted, dofs.dimension :]
        loose = np.isin(spins, dofs.free)
        self._free_spin_pairs = spins[loose & (loose.sum(axis=1)[:, None] == 2)].reshape(-1, 2)
        try:
            point = newton.correct(start)
        except RejectedError as rejection:
            raise StuckError(str(rejection)) from None
        if arc_length:
            newton.weights[-1] = self.norm(point.rate) or 1.0
        self._origin = point.state.values.copy()
        self.restart(point)

    def restart(self, point: Equilibrium, first_size: float = np.inf) -> None:
        """Go on from a point that the last step did not lead to."""
        self.point, self.direction = point, self._direction(point, point.rate)
        self.distance = 0.0 if self.arc_length else point.state.load_factor
        self._trusted_size = first_size
        self._last: tuple[Floats, Floats, float] | None = None  # chord, first direction, size

    def step(self, limit: float) -> Crossing | None:
        """Advance by at most ``limit``, or up to a critical point, which is then returned."""
        spins = self.direction[self.newton.spins]
        size = float(stepping.first_size(self._trusted_size, spins, limit))
        start, growth = self.distance, 2.0
        # Failure at the caller's resolution may be a critical point. If not, halving goes on.
        floors = sorted(share * max(start, 1e-6 * size) for share in {RESOLUTION, self.resolution})
        while True:
            try:
                step = self._attempt(size)
                if step.point.unstable_modes != self.point.unstable_modes:
                    return self._locate(step)
                self._accept(step)
                if size < limit or growth == 1:
                    self._trusted_size = growth * size
                return None
            except RejectedError as rejection:
                reason = str(rejection)
            if self.distance > start:  # the search for a critical point came nearer, and failed
                self._trusted_size = min(self.distance - start, start + size - self.distance) / 2
                return None
            if size <= floors[-1]:
                if crossing := self._explain_failure(floors.pop(), limit):
                    return crossing
                if not floors:
                    raise StuckError(reason)
            size, growth = size / 2, 1.0

    def cross(self, beyond: Step) -> None:
        """Go past a critical point, on the same path."""
        self._accept(beyond)
        self._last, self._trusted_size = None, 0.01 * self.distance

    def settle_at(self, load_factor: float) -> None:
        """Go back along the last step to a load factor that it passed."""
        assert self._last is not None
        chord, state = self._last[0], self.point.state
        change = chord * (load_factor - state.load_factor) / chord[-1]
        try:
            self.point = self.newton.correct(self.system.move(state, change))
        except RejectedError as rejection:
            raise StuckError(str(rejection)) from None

    def secant_guess(self, size: float) -> State:
        """Return a guess ahead along the whole path's secant.

        Near a critical point the tangent is no guide, since the critical mode dominates it.
        """
        travelled = self.point.state.values - self._origin
        rate = travelled / travelled[-1] if travelled[-1] else self.point.rate
        return self.system.move(self.point.state, size * rate)

    def _locate(self, beyond: Step) -> Crossing:
        """Close in on a change of stability, by the secant method on the softest stiffness."""
        far = self.distance + beyond.size
        samples, widths = [(far, -self._softest_stiffness())], [np.inf, np.inf]
        while (width := far - self.distance) > (gap := self.resolution * far):
            # Bisect where the secant has nothing to go on, or makes little headway.
            root = _secant_root(samples)
            if not self.distance < root < far or width > widths[-2] / 2:
                root = self.distance + width / 2
            else:  # stay clear of the singular tangent, on the side that narrows the bracket most
                root += 0.45 * gap * np.sign(self.distance + far - 2 * root)
            widths.append(width)
            step = self._attempt(root - self.distance)
            if step.point.unstable_modes == self.point.unstable_modes:
                self._accept(step)
                samples.append((root, self._softest_stiffness()))
            else:
                beyond, far = step, root
                samples.append((root, -self._softest_stiffness()))
        return self._crossing(beyond._replace(size=width), _secant_root(samples) - self.distance)

    def _crossing(self, beyond: Step, ahead: float) -> Crossing:
        """Return the crossing before a step, given an estimate of the distance to it."""
        if beyond.direction[-1] * self.direction[-1] < 0:
            return Crossing("limit", self.point, beyond)
        share = ahead / beyond.size if 0 <= ahead <= beyond.size else 0.5
        before, after = self.point, beyond.point
        change = share * (after.state.values - before.state.values)
        reactions = before.reactions + share * (after.reactions - before.reactions)
        point = before._replace(state=self.system.move(before.state, change), reactions=reactions)
        return Crossing("bifurcation", point, beyond)

    def _explain_failure(self, smallest: float, limit: float) -> Crossing | None:
        """Return the critical point that makes even the smallest step fail, if there is one."""
        # Round-off or a tiny imperfection spoils the steps beside a bifurcation: look past it.
        sizes = {min(share * smallest, 0.03 * self.distance, limit) for share in (8, 100)}
        for size in sorted(sizes - {0.0}):
            if beyond := self._look_beyond(size, smallest):
                samples = [(size, -self._softest_stiffness())]
                self.newton.linearize(self.point.state)
                samples.append((0.0, self._softest_stiffness()))
                return self._crossing(beyond, _secant_root(samples))
        if self.arc_length or self._last is None:
            return None
        # Toward a limit point the motion goes as a square root, so 1 / rate² falls linearly to 0.
        _, earlier, last = self._last
        rate, earlier_rate = self.norm(self.direction), self.norm(earlier)
        left = last / ((rate / earlier_rate) ** 2 - 1) if rate > earlier_rate > 0 else np.inf
        if left < 4 * smallest:
            return Crossing("limit", self.point.shifted(self.system, 2 * left, left), None)
        soft = rate * self.distance > 20 * self.norm(self.point.state.values)
        finest = smallest <= RESOLUTION * self.distance
        return Crossing("limit", self.point, None) if soft and finest else None

    def _look_beyond(self, size: float, smallest: float) -> Step | None:
        """Return a nearby point of another stability, this far ahead."""
        try:
            if self.arc_length:
                step = self._attempt(size)
            else:
                guess = self.secant_guess(size)
                point = self.newton.correct(guess)
                step, start = Step(point, point.rate, size), self.point.state.values
                near = 20 * smallest * self.norm(self.direction) + self.norm(guess.values - start)
                if self.norm(point.state.values - start) > 5 * near:
                    return None
        except RejectedError:
            return None
        return step if step.point.unstable_modes != self.point.unstable_modes else None

    def _softest_stiffness(self) -> float:
        assert self.newton.factors is not None
        return softest_stiffness(self.newton.factors, self.newton.metric)

    def _attempt(self, size: float) -> Step:
        start = self.point.state
        guess = self.system.move(start, self._predict(size))
        point = self.newton.correct(guess, self._normal() if self.arc_length else None)
        chord = point.state.values - start.values
        direction = self._direction(point, chord)
        if stepping.jumps(self.norm, chord, size, self.direction, direction):
            raise RejectedError("the solution jumps to another branch")
        if self.arc_length and self._may_hide_a_snap(chord, direction):
            raise RejectedError("the load may fall and rise again within a step")
        if len(self._free_spin_pairs):
            self._require_no_drift(size * self.direction, size * direction)
        return Step(point, direction, size)

    def _may_hide_a_snap(self, chord: Floats, direction: Floats) -> bool:
        """Say whether the load rises much less over a step than at its ends, as across a snap."""
        first, last = self.norm(chord) * self.direction[-1], self.norm(chord) * direction[-1]
        noticeable = abs(first + last) > 1e-4 * abs(self.point.state.load_factor)
        # On a parabola the ends' mean is the chord's rise. Where the load levels off it is 3 times.
        return bool(noticeable and first * last > 0 and chord[-1] / (first + last) < 0.45)

    def _require_no_drift(self, before: Floats, after: Floats) -> None:
        """Spins about two free axes do not commute: a long step turns a node about the held one."""
        (a, b), (c, d) = before[self._free_spin_pairs].T, after[self._free_spin_pairs].T
        if np.abs(a * d - b * c).max() / 12 > MAX_DRIFT * np.abs(before[self.newton.spins]).max():
            raise RejectedError("a node drifts about its held axis")

    def _predict(self, size: float) -> Floats:
        # Nothing corrects an error along a mode of no stiffness, and extrapolation would grow it.
        if self._last is None or self.newton.regularization:
            change = size * self.direction
        else:
            change = stepping.extrapolated(size, self.direction, *self._last)
        # No iteration corrects the step's length or the prescribed motions, so they are set here.
        along = self._normal() @ change if self.arc_length else change[-1]
        change += (size - along) * self.direction
        held = self.system.dofs.held
        change[held] = change[-1] * self.point.rate[held]
        return change

    def _normal(self) -> Floats:
        """Return the row that measures a change's arc length along the current direction."""
        return self.newton.weights**2 * self.direction

    def _direction(self, point: Equilibrium, onward: Floats) -> Floats:
        if not self.arc_length:
            return point.rate
        sign = np.sign((self.newton.weights**2 * onward) @ point.rate)
        return point.rate * sign / self.norm(point.rate)

    def _accept(self, step: Step) -> None:
        system, state = self.system, step.point.state
        if len(system.implied_constraints):
            system.implied_constraints.require_met(
                system.pose(state)[0].displacements,
                self.newton.loading.weights(state),
                stepping.ROUND_OFF * system.dofs.size,
            )
        chord = state.values - self.point.state.values
        self._last = (chord, self.direction, self.norm(chord) if self.arc_length else step.size)
        self.point, self.direction = step.point, step.direction
        self.distance += step.size


def _secant_root(samples: list[tuple[float, float]]) -> float:
    """Return where the line through the two samples nearest to zero is zero, or NaN."""
    if len(samples) < 2:
        return np.nan
    (first, at_first), (second, at_second) = sorted(samples, key=lambda one: abs(one[1]))[:2]
    return first + (second - first) * at_first / (at_first - at_second or np.nan)
