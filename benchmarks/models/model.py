"""What the harness asks of a model."""

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.cases.case import Case
from benchmarks.common.documents import plain
from benchmarks.common.errors import InputError, unknown
from benchmarks.common.shapes import Linkage
from benchmarks.flexures import loading
from benchmarks.models.batch import CaseBatch
from fea.arrays import Floats


class NoAnswerError(Exception):
    """A case that a model has no terms for."""


@dataclass(frozen=True)
class Prediction:
    """A model's answer, from the case alone.

    Attributes
    ----------
    quantities : mapping
        One SI value for each step, under the reference's names. NaN where there is no answer.
    conditions : mapping
        The parts of the stated range: what to say where one is broken, and where it holds.
    linkage : Linkage, optional
    places : mapping
        Where a user's code names each quantity.
    tables : mapping
        Rows that describe the model itself, such as its links and springs, by title. In SI.
    """

    quantities: Mapping[str, Floats]
    conditions: Mapping[str, ArrayLike] = field(default_factory=dict)
    linkage: Linkage | None = None
    places: Mapping[str, str] = field(default_factory=dict)
    tables: Mapping[str, Sequence[Mapping[str, Any]]] = field(default_factory=dict)


@dataclass(frozen=True)
class Model:
    """A model: the families that it applies to, where it is from, and where it is said to hold.

    With no families it applies to all, and ``covers`` may rule out some cases of those families.
    ``predict`` takes a case and, as keywords, other values for the free ``coefficients``, which
    `refit` fits on ``base_case`` unless it is given another.

    A sweep calls ``predict_many`` if there is one. Its quantities and conditions broadcast to the
    shape (cases, steps). If it raises, the sweep asks ``predict`` for each case.
    """

    name: str
    families: tuple[str, ...]
    source: str
    valid_range: str
    predict: Callable[..., Prediction]
    coefficients: Mapping[str, float] = field(default_factory=dict, hash=False)
    base_case: Any = field(default=None, hash=False)
    covers: Callable[[Case], bool] | None = None
    predict_many: Callable[[CaseBatch], Prediction] | None = None

    def applies_to(self, case: Case) -> bool:
        """Return whether the case is of one of the model's families, and the model covers it."""
        in_family = not self.families or case.type in self.families
        return in_family and (self.covers is None or self.covers(case))


def batched_model(
    name: str,
    families: tuple[str, ...],
    source: str,
    valid_range: str,
    predict_many: Callable[[CaseBatch], Prediction],
) -> Model:
    """Return a model that is written for batches, and takes one case as a batch of one.

    Only one case's remarks and linkage are ever shown, so they may describe the batch's first.
    """
    predict = partial(_predict_one, predict_many)
    return Model(name, families, source, valid_range, predict, predict_many=predict_many)


def _predict_one(predict_many: Callable[[CaseBatch], Prediction], case: Case) -> Prediction:
    found, shape = predict_many(CaseBatch([case])), (1, case["steps"])

    def first_row(parts: Mapping[str, Any]) -> dict[str, Any]:
        return {name: np.broadcast_to(part, shape)[0].copy() for name, part in parts.items()}

    return replace(
        found, quantities=first_row(found.quantities), conditions=first_row(found.conditions)
    )


def check_names(prediction: Prediction, known: Collection[str]) -> None:
    """Raise if a user's model gives a quantity that the reference does not have."""
    for name, where in prediction.places.items():
        if name not in known:
            raise InputError(f"{where}: {unknown('quantity', name, known)}")


def comparable_answers(models: Sequence[Model], case: Case) -> list[object]:
    """Return what models say of a case, in a form that ``==`` compares. A failure counts too."""
    answers: list[object] = []
    for model in models:
        try:
            with np.errstate(all="ignore"):
                found = model.predict(case) if model.applies_to(case) else Prediction({})
            answers.append(plain([found.quantities, found.conditions]))
        except Exception as error:
            answers.append(str(error))
    return answers


def drive_of(case: Case, *known: str) -> tuple[str, Floats]:
    """Return the first of these keys of [load] that moves the case, and its value at each step."""
    prescribed = {axis.motion for axis in loading.AXES}
    for name in known:
        if case[name] and (name in prescribed or not loading.is_driven(case)):
            return name, loading.history(case, name)
    raise NoAnswerError(f"It answers only to {' or '.join(known)}.")


def only(case: Case, *known: str) -> dict[str, bool]:
    """Return the condition that the case has no loads but these."""
    others = sorted(loading.active(case) - set(known))
    return {f"it leaves out {' and '.join(others)}": not others}


def within(value: ArrayLike, low: float, high: float) -> np.ndarray:
    """Return whether values are from ``low`` to ``high``, with room for round-off at both."""
    slack = 1e-9 * max((abs(bound) for bound in (low, high) if np.isfinite(bound)), default=0)
    return (low - slack <= np.asarray(value)) & (np.asarray(value) <= high + slack)


def inverse(function: Callable[[Floats], Floats], values: Floats, limit: float) -> Floats:
    """Return where an odd function first takes values, within ±``limit``; NaN if it does not.

    The steps are on the last axis of ``values``. The function may differ from row to row.
    """
    grid, goal = np.linspace(0, limit, 129), np.abs(values)
    reached = np.fmax.accumulate(function(grid), axis=-1)
    above = (reached[..., None, :] < goal[..., None]).sum(axis=-1).clip(1, len(grid) - 1)
    low, high = grid[above - 1], grid[above]
    for _ in range(24):  # bisection, until a chord is as good as the curve
        middle = (low + high) / 2
        short = function(middle) < goal
        low, high = np.where(short, middle, low), np.where(short, high, middle)
    under, over = function(low), function(high)
    found = low + (high - low) * (goal - under) / (over - under)
    return np.where(over >= goal, np.sign(values) * found, np.nan)


def center_shifts(x: Floats, y: Floats) -> dict[str, Floats]:
    """Return the three quantities of a center shift."""
    return {"center_shift": np.hypot(x, y), "center_shift_x": x, "center_shift_y": y}


def linkage(points: list[tuple[ArrayLike, ArrayLike]], pins: list[int]) -> Linkage:
    """Return the linkage through points whose x and y are numbers, or one value for each step."""
    flat = np.broadcast_arrays(
        *(np.asarray(part, dtype=float) for point in points for part in point)
    )
    return Linkage(np.stack(flat, -1).reshape(-1, len(points), 2), np.array(pins, dtype=np.intp))
