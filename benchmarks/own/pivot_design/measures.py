"""What a pivot is judged by, from the model and from shells.

A pivot is turned to both sides, without its load and with it. Each measure is the worst of these.
"""

import math
from typing import Any, Literal, NamedTuple

import numpy as np

import fea
from benchmarks.cases.case import Case, make_case
from benchmarks.common.convergence import estimate
from benchmarks.flexures.leaves.cross_spring_shell import MESHES, shell_readings, shell_reference
from benchmarks.flexures.theories import THEORIES
from benchmarks.sizing.proposal import Demands, rounded
from fea.arrays import Floats
from prbm import general_pivot

STRIPS, STEPS = 2, 4
NO_BUCKLING = 10.0  # a load factor this many times the one demanded counts as none
_TOLERANCE, _LOOSEST = 0.02, 0.5  # of the case file
_ORDER = THEORIES["shell"].series.order


class Pivot(NamedTuple):
    """A pivot whose leaves are two strips each, a thickness apart. Numbers, or arrays of them."""

    crossing: Any
    semi_angle: Any
    length: Any
    width: Any  # of both strips of a leaf
    thickness: Any
    youngs_modulus: Any
    poissons_ratio: Any

    @property
    def overall_width(self) -> Any:
        """Along the axis, over all four strips."""
        return 2 * self.width + 3 * self.thickness

    @property
    def force_unit(self) -> Any:
        """EI/L²."""
        return self.youngs_modulus * self.width * self.thickness**3 / (12 * self.length**2)

    def case(self, demands: Demands, load: float = 1.0, side: float = 1.0) -> Case:
        """Return the pivot at full travel to one side, under a multiple of its load."""
        forces = {name: load * demands[name] or None for name in ("force_x", "force_y")}
        return make_case(
            "cross-spring",
            **self._asdict(),
            strips=STRIPS,
            gap=self.thickness,
            rotation=side * demands["rotation"],
            **forces,
            steps=STEPS,
            element="shell",
            tolerance=_TOLERANCE,
        )

    def solved(self, rotation: Any, force_x: Any, force_y: Any) -> general_pivot.Solution:
        """Return the model's answer, for forces in newtons."""
        return general_pivot.solve(
            self.crossing,
            self.semi_angle,
            general_pivot.Leaf(
                self.length, self.width / STRIPS, self.thickness, self.poissons_ratio
            ),
            rotation=rotation,
            force_x_index=force_x / self.force_unit,
            force_y_index=force_y / self.force_unit,
        )


def directions(demands: Demands) -> list[float]:
    """Return the signs that the load can have; none if there is no load."""
    if not (demands["force_x"] or demands["force_y"]):
        return []
    return [1.0, -1.0] if demands["reversing"] else [1.0]


def sides(demands: Demands) -> list[float]:
    """Return the signs of the rotation that differ: without a force along x, both are alike."""
    return [1.0, -1.0] if demands["force_x"] else [1.0]


def load_levels(demands: Demands) -> list[float]:
    """Return the multiples of the load to try. A stiffness that is level at both ends bows."""
    return [0.0, *directions(demands), *[0.5] * bool(demands["max_stiffness_change"])]


def predicted(pivots: Pivot, demands: Demands, parts: Floats | None = None) -> dict[str, Floats]:
    """Return the model's values of each measure at parts of the travel, with a row to a pivot."""
    parts = np.arange(1, STEPS + 1) / STEPS if parts is None else parts
    at = Pivot(*(np.reshape(values, (-1, 1, 1, 1)) for values in pivots))
    loads = np.reshape(load_levels(demands), (-1, 1, 1))
    rotation = demands["rotation"] * np.outer(sides(demands), parts)
    found = at.solved(rotation, loads * demands["force_x"], loads * demands["force_y"])
    return _measures(
        rotation,
        moment=found.moment_index * at.force_unit * at.length,
        center_shift=np.linalg.norm(found.center_displacement, axis=-1) * at.length,
        section_stress=found.max_stress_over_modulus * at.youngs_modulus,
    )


def predicted_buckling(pivot: Pivot, demands: Demands) -> float:
    """Return the model's least load factor at rest, in the plane, to 0.1%; NaN if it sees none."""
    low, high = demands["buckling_safety"] / 2, NO_BUCKLING * demands["buckling_safety"]
    signs = np.reshape(directions(demands), (-1, 1))
    for _ in range(4):
        factors = np.geomspace(low, high, 11)
        force_x, force_y = (signs * factors * demands[name] for name in ("force_x", "force_y"))
        free, held = pivot.solved(0.0, 0 * force_x, force_y), pivot.solved(0.0, force_x, force_y)
        stable = ((free.tangent_stiffness > 0) & (held.failure == "")).all(axis=0)
        if stable.all() or not stable[0]:
            return math.nan
        low, high = factors[stable.argmin() - 1 :][:2]
    return float(low + high) / 2


def measured(pivot: Pivot, demands: Demands) -> dict[str, tuple[float, float]]:
    """Return each measure by shells, with its error bar. An unstable pivot raises an error."""
    series = [_on_mesh(pivot, demands, divisions) for divisions in MESHES]
    found = {"max_stress": (float(series[-1].pop("max_stress").max()), math.nan)}
    for name in series[-1]:
        values = estimate([mesh[name][0] for mesh in series], MESHES, _ORDER, _TOLERANCE)
        worst = float(values.values.max())
        found[name] = worst, float((values.values + values.uncertainty).max()) - worst
    if directions(demands):
        found["buckling_multiplier"] = _buckling(pivot, demands)
    return found


def runnable(pivot: Pivot, demands: Demands) -> Case:
    """Return the pivot's case, with a tolerance that `MESHES` meet; as beams if there is none."""
    case = pivot.case(demands)
    found = shell_reference(case)
    bars = [part.uncertainty for name, part in found.items() if name.startswith("center_shift")]
    needed = 1.1 * np.max(bars) / found["center_shift"].finest.max()
    if not needed <= _LOOSEST:
        return case.replace(element="beam", tolerance=None)
    return case.replace(tolerance=rounded(max(needed, _TOLERANCE), math.ceil, 1))


def stays_stable(pivot: Pivot, demands: Demands) -> bool:
    """Return whether shells get through the travel under the load times its safety factor."""
    return all(
        _is_stable(pivot.case(demands, sign * demands["buckling_safety"], side), MESHES[1])
        for sign in directions(demands)
        for side in sides(demands)
    )


def _measures(rotation: Floats, moment: Floats, **others: Floats) -> dict[str, Floats]:
    """Turn arrays by pivot, load, side and step into rows, of which the largest entry counts."""
    stiffness = (moment / rotation).mean(axis=2)  # the moment that holds a force along x cancels
    found = {**others, "rotational_stiffness": stiffness}
    if stiffness.shape[1] > 1:
        change = stiffness[:, 1:] / stiffness[:, :1] - 1
        found["stiffness_change"] = np.stack([change, -change], axis=1)
    return {name: values.reshape(len(values), -1) for name, values in found.items()}


def _on_mesh(pivot: Pivot, demands: Demands, divisions: int) -> dict[str, Floats]:
    runs = [
        [shell_readings(pivot.case(demands, load, side), divisions) for side in sides(demands)]
        for load in load_levels(demands)
    ]
    found = {
        name: np.array([[[run[name] for run in row] for row in runs]])
        for name in ("rotation", "moment", "center_shift", "section_stress", "max_stress")
    }
    return _measures(**found)


def _buckling(pivot: Pivot, demands: Demands) -> tuple[float, float]:
    """Return the least load factor at rest, in the plane or out of it, and its error bar."""
    series = [np.array([_least_factor(pivot, demands, divisions)]) for divisions in MESHES]
    if np.min(series) >= NO_BUCKLING * demands["buckling_safety"]:
        return math.inf, 0.0
    found = estimate(series, MESHES, _ORDER, _TOLERANCE)
    return float(found.values[0]), float(found.uncertainty[0])


def _least_factor(pivot: Pivot, demands: Demands, divisions: int) -> float:
    """Try the body free under the force along y, and held under both: one along x turns it."""
    factors, most = [], NO_BUCKLING * demands["buckling_safety"]
    for sign in directions(demands):
        held = pivot.case(demands, sign, side=0.0)
        if demands["force_x"]:
            factors.append(_first_multiplier(held, divisions, most))
        if demands["force_y"]:
            free = held.replace(rotation=None, force_x=None)
            factors.append(_first_multiplier(free, divisions, most))
    return float(np.min(factors))


def _first_multiplier(case: Case, divisions: int, most: float) -> float:
    """Return the factor on a case's forces that buckles it, or ``most`` if that is less."""
    model = case.family.model(case, divisions)
    trial = fea.Model(model.mesh)
    trial.load("drive", x=case["force_x"], y=case["force_y"])
    drive: Literal["held"] | None = None if case["rotation"] is None else "held"
    try:
        found = fea.buckling(model, 1, drive=drive, load=trial, positive=True).multipliers
    except fea.ModelError:
        # In tension the first mode can lie in a dense cluster, far above the load.
        pulled = case.replace(force_x=most * case["force_x"], force_y=most * case["force_y"])
        return most if _is_stable(pulled, divisions) else math.nan
    return float(min([most, *found]))


def _is_stable(case: Case, divisions: int) -> bool:
    try:
        fea.solve(case.family.model(case, divisions))
    except fea.ConvergenceError:
        return False
    return True
