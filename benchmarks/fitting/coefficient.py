"""What the harness asks of a coefficient."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from benchmarks.cases.family import Series
from benchmarks.cases.parameters import Parameter, read_value
from benchmarks.common import units
from benchmarks.common.errors import InputError, unknown
from benchmarks.fitting.curves import Argument
from benchmarks.fitting.objectives import OBJECTIVES
from fea.arrays import Floats


class Variable(NamedTuple):
    """What a coefficient depends on."""

    name: str
    published_range: tuple[float, float]
    points: int  # in a fit over the published range
    bounds: tuple[float, float]  # of what can be solved
    arguments: tuple[Argument, ...]  # in which a polynomial may follow the coefficient
    kind: units.Kind = units.NUMBER


class Request(NamedTuple):
    """How to fit at one value of the variable."""

    at: float
    objective: str
    max_rotation: float | None  # None for the paper's
    joint: bool  # whether the coefficients that this one rests on are fitted again too
    settings: Mapping[str, Any]


class Fit(NamedTuple):
    """A coefficient from one mesh.

    The errors are the model's worst, with the new and the published value, at rotations midway
    between those of the fit. What does not apply to a coefficient is NaN.
    """

    value: float
    max_rotation: float = np.nan
    held_out_error: float = np.nan
    published_error: float = np.nan


@dataclass(frozen=True)
class Coefficient:
    """A coefficient of a model, and how it is fitted.

    Attributes
    ----------
    name : str
        ``MODEL.COEFFICIENT``.
    symbol, latex, source : str
    error_of : str
        What a `Fit`'s errors measure.
    variable : Variable
    published : callable or None
        Of the variable, with the settings as keywords.
    series : Series
    fit : callable
        Given a `Request` and a mesh's divisions.
    objectives : tuple of str
        The first is the default.
    settings : tuple of Parameter
        What else it depends on, each with a default.
    element : str
        The reference's.
    tolerance : float
        Relative, for the mesh series.
    has_stroke : bool
        Whether it is fitted up to a rotation, which the user may choose.
    least_size : float
        The tolerance applies to this, if the coefficient is smaller.
    has_joint : bool
        Whether other coefficients can be fitted with it.
    """

    name: str
    symbol: str
    latex: str
    source: str
    error_of: str
    variable: Variable
    published: Callable[..., ArrayLike] | None
    series: Series
    fit: Callable[[Request, int], Fit]
    objectives: tuple[str, ...] = tuple(OBJECTIVES)
    settings: tuple[Parameter, ...] = ()
    element: str = "beam"
    tolerance: float = 1e-4
    has_stroke: bool = True
    least_size: float = 0.0
    has_joint: bool = False


# A fit is given stations in pairs: one that it must not see, and then one that it uses.
HELD_OUT, FITTED = slice(0, None, 2), slice(1, None, 2)


def worst_held_out(model: Floats, observed: Floats) -> float:
    """Return the largest relative error at the held-out stations."""
    return float(np.abs(model[HELD_OUT] / observed[HELD_OUT] - 1).max())


def read_settings(
    owner: str, settings: Sequence[Parameter], given: Mapping[str, Any]
) -> dict[str, Any]:
    """Return a coefficient's settings, with the defaults filled in."""
    known = {setting.name: setting for setting in settings}
    for name in given:
        if not known:
            raise InputError(f"{owner} has no settings. Leave {name} out.")
        if name not in known:
            raise unknown("setting", name, known)
    return {
        name: read_value(setting, given[name]) if name in given else setting.default
        for name, setting in known.items()
    }
