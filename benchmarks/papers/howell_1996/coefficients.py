"""γ, K_Θ and c_θ of the cantilever under an end force."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

import fea
from benchmarks.cases.family import Series
from benchmarks.common.batches import Remembered
from benchmarks.common.errors import InputError
from benchmarks.fitting import curves
from benchmarks.fitting.coefficient import (
    FITTED,
    HELD_OUT,
    Coefficient,
    Fit,
    Request,
    Variable,
    worst_held_out,
)
from benchmarks.fitting.objectives import OBJECTIVES, fit_linear, fit_scalar, search
from benchmarks.papers.howell_1996.models import HOWELL
from benchmarks.papers.slender import unit_case
from fea.arrays import Floats
from prbm import howell

PATH_TOLERANCE = 0.005  # of the tip's displacement
_GAMMA_BOUNDS = (0.6, 1.0)
_DENSE = 1000  # points of the path at which the reach is sought
_GAP = 0.05  # of φ: how far short of the force's direction a link stops


class TipPath(NamedTuple):
    """Points of the tip's path: α², a/l, b/l and θ₀."""

    load: Floats
    x: Floats
    y: Floats
    angle: Floats

    def errors(self, gamma: Floats | float) -> Floats:
        """Return each point's distance from the circle that a link of length γl draws."""
        return np.abs(np.hypot(self.x - 1 + gamma, self.y) - gamma)

    @property
    def travel(self) -> Floats:
        """The tip's displacement."""
        return np.hypot(1 - self.x, self.y)


def _solve(ends: Sequence[tuple[float, float]], divisions: int) -> list[TipPath | Exception]:
    """Return for each n and gap the path until a link is gap × φ short of the force's direction.

    Finer meshes get more points, so that a fit's error bar covers the interpolation too.
    """
    models, all_loads = [], []
    for n, gap in ends:
        phi = howell.force_angle(n)
        # Any rising loads would do. These space the points about evenly, and closer at the start.
        spread = phi * (1 - gap ** (np.linspace(0, 1, 4 * divisions + 1)[1:] ** 2))
        all_loads.append(loads := 2.45 * spread / (np.hypot(1, n) * np.sin(phi - spread)))
        case = unit_case("cantilever", force_x=-n * loads[-1], force_y=loads[-1])
        models.append(case.family.model(case, divisions))
    outcomes = fea.solve_many(models, [loads / loads[-1] for loads in all_loads])
    return [
        outcome if isinstance(outcome, Exception) else _path(loads, outcome)
        for loads, outcome in zip(all_loads, outcomes, strict=True)
    ]


_PATHS = Remembered(_solve)


def _path(loads: Floats, solution: fea.Solution) -> TipPath:
    (u, v), angle = solution.displacement("drive").T, solution.rotation("drive")
    return TipPath(np.r_[0, loads], np.r_[1, 1 + u], np.r_[0, v], np.r_[0, angle])


def _end(request: Request) -> tuple[float, float]:
    # In strong tension the error stays small up to very large loads.
    return request.at, 0.005 if request.objective == "reach" and request.at < -2 else _GAP


def path_at(n: float, gamma: float, link_angles: Floats, divisions: int) -> TipPath:
    """Return the path's points at given link angles Θ."""
    path = _PATHS((n, _GAP), divisions)
    reached = howell.link_angle_of_tip(path.x, path.y, gamma)
    if link_angles[-1] > reached[-1]:
        raise InputError(
            f"At n = {n:g} the link can be followed to {np.degrees(reached[-1]):.3g}°, since it "
            "only nears the force's direction. Lower max_rotation, or raise n."
        )
    return _interpolated(n, path, reached, link_angles)


def _interpolated(n: float, path: TipPath, along: Floats, wanted: Floats) -> TipPath:
    from scipy.interpolate import make_interp_spline

    # The load itself rises sharply near buckling. Its moment about the clamp is smooth.
    columns = np.c_[path.load * (path.x + n * path.y), path.x, path.y, path.angle]
    moment, x, y, angle = make_interp_spline(along, columns, k=5)(wanted).T
    return TipPath(moment / (x + n * y), x, y, angle)


def _stations(limit: float) -> Floats:
    """Return half and whole degrees up to a limit, as in the paper; finer if it is very small."""
    degrees = int(np.degrees(limit) + 1e-9)
    if degrees < 5:
        return np.linspace(0, limit, 11)[1:]
    return np.radians(np.arange(1, 2 * degrees + 1) / 2)


def _published_gamma(n: float) -> float:
    return float(howell.gamma(np.clip(n, *howell.N_RANGE)))


def _farthest_reach(request: Request, divisions: int) -> Fit:
    n, solved = request.at, _PATHS(_end(request), divisions)
    along = howell.link_angle_of_tip(solved.x, solved.y, _published_gamma(n))
    path = _interpolated(n, solved, along, np.linspace(0, along[-1], 2 * _DENSE + 1)[1:])
    seen = TipPath(*(part[FITTED] for part in path))

    def reach(gamma: Floats) -> Floats:
        """Count the points passed before the error is too large, with a fraction of the next.

        Of values that pass them all, the one with the least error counts most.
        """
        error = seen.errors(gamma) / seen.travel
        worst = np.maximum.accumulate(error, axis=-1)
        passed = (worst <= PATH_TOLERANCE).sum(axis=-1, keepdims=True).clip(1, _DENSE - 1)
        before, after = (np.take_along_axis(error, passed + i, -1) for i in (-1, 0))
        count = passed + (PATH_TOLERANCE - before) / np.maximum(after - before, 1e-12)
        whole = worst[:, -1:]
        return np.where(whole <= PATH_TOLERANCE, _DENSE + 1 - whole, count.clip(1))[:, 0]

    gamma = search(lambda values: -reach(values), _GAMMA_BOUNDS)
    end = 2 * int(reach(np.array([[gamma]]))[0])
    limit = float(howell.link_angle_of_tip(path.x, path.y, gamma)[end - 1])
    return _gamma_fit(n, gamma, limit, TipPath(*(part[:end] for part in path)))


def _gamma_fit(n: float, gamma: float, limit: float, path: TipPath) -> Fit:
    errors = (path.errors(value) / path.travel for value in (gamma, float(howell.gamma(n))))
    return Fit(gamma, limit, *(float(error[HELD_OUT].max()) for error in errors))


def _gamma(request: Request, divisions: int) -> Fit:
    n = request.at
    if request.objective == "reach":
        return _farthest_reach(request, divisions)
    limit = request.max_rotation or float(howell.max_path_angle(n))
    path = path_at(n, _published_gamma(n), _stations(limit), divisions)
    seen = TipPath(*(part[FITTED] for part in path))
    gamma = fit_scalar(seen.errors, seen.travel, _GAMMA_BOUNDS, request.objective)
    return _gamma_fit(n, gamma, limit, path)


def _slope(request: Request, divisions: int, *, of_load: bool) -> Fit:
    """Fit a line through the origin, over Θ, to (α²)_t or to θ₀."""
    n = request.at
    limit = request.max_rotation or float(
        (howell.max_link_angle if of_load else howell.max_path_angle)(n)
    )
    angles = _stations(limit)

    def observed(gamma: float) -> Floats:
        path = path_at(n, gamma, angles, divisions)
        return howell.transverse_load_index(path.load, n, angles) if of_load else path.angle

    as_published = values = observed(_published_gamma(n))
    if request.joint:
        objective = request.objective if request.max_rotation else "reach"
        values = observed(_gamma(request._replace(objective=objective), divisions).value)
    slope = float(fit_linear(angles[FITTED, None], values[FITTED], request.objective)[0])
    before = worst_held_out(howell.k_theta(n) * angles, as_published) if of_load else np.nan
    return Fit(slope, limit, worst_held_out(slope * angles, values), before)


_N = Variable("n", howell.N_RANGE, 31, (-100, 100), (curves.PLAIN, curves.SATURATING))
_SERIES = Series((4, 8, 16, 32, 64, 128), order=4)

COEFFICIENTS = (
    Coefficient(
        "howell-cantilever.gamma",
        "γ",
        r"\gamma",
        f"{HOWELL}, Eqs. 3–5",
        "the tip's distance from the link's circle, over its displacement",
        _N,
        howell.gamma,
        _SERIES,
        _PATHS.before(_gamma, _end),
        ("reach", *OBJECTIVES),
    ),
    Coefficient(
        "howell-cantilever.k_theta",
        "K_Θ",
        r"K_\Theta",
        f"{HOWELL}, Eqs. 15–17",
        "the force across the link",
        _N,
        howell.k_theta,
        _SERIES,
        _PATHS.before(partial(_slope, of_load=True), _end),
        has_joint=True,
    ),
    Coefficient(
        "howell-cantilever.c_theta",
        "c_θ",
        r"c_\theta",
        f"{HOWELL}, Eq. 6, which gives no values",
        "the tip's angle",
        _N,
        None,
        _SERIES,
        _PATHS.before(partial(_slope, of_load=False), _end),
        has_joint=True,
    ),
)
