"""The result of a case, and its form as a JSON document."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.common.convergence import Estimate
from benchmarks.common.documents import FORMAT, plain
from benchmarks.common.errors import AnalysisError
from benchmarks.common.shapes import Linkage, Shapes
from benchmarks.results.measured import Measured
from fea.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class MatrixEstimate:
    """A matrix at each step, in SI, with an error bar on each entry.

    Attributes
    ----------
    components : sequence of str
        The order of the rows and columns.
    values, uncertainty : ndarray, shape (steps, n, n)
        The stiffness of a component that is held is not finite.
    """

    components: Sequence[str]
    values: Floats
    uncertainty: Floats


@dataclass(frozen=True)
class Deviation:
    """A model's values of one quantity, against the reference.

    Attributes
    ----------
    values : ndarray
        NaN where the model has no answer.
    error : ndarray
        (model − reference) / reference; NaN where the reference cannot be told from zero.
    resolved : ndarray of bool
        Whether the difference is larger than the reference's error bar.
    """

    values: Floats
    error: Floats
    resolved: np.ndarray

    @property
    def worst_step(self) -> int | None:
        """The step of the largest error, if there is any."""
        return None if np.isnan(self.error).all() else int(np.nanargmax(np.abs(self.error)))


@dataclass(frozen=True)
class ModelResult:
    """One model's answer to a case.

    Attributes
    ----------
    source : str
    in_range : ndarray of bool
        For each step, whether it is within the model's stated range.
    remarks : tuple of str
        What is outside that range.
    quantities : dict of Deviation
    theory_errors : dict of ndarray
        For each quantity that the theory check has, (model − higher theory) / higher theory at
        each step. Empty without the check.
    tables : dict
        Rows in SI that describe the model itself, such as its links and springs, by title.
    """

    source: str
    in_range: np.ndarray
    remarks: tuple[str, ...]
    quantities: dict[str, Deviation]
    theory_errors: dict[str, Floats] = field(default_factory=dict)
    tables: dict[str, list[dict[str, Any]]] = field(default_factory=dict)


@dataclass(frozen=True)
class TheoryCheck:
    """How far the next theory up moves a result, from one coarse solve.

    Attributes
    ----------
    element : str or None
        That theory. None if the result is not checked.
    differences : dict of float
        (higher theory − this one) / this one, at the last step. A quantity that is all but zero,
        or has no limit in either theory, is left out.
    unstable_at : float or None
        The fraction of the load at which the higher theory loses stability. If a preload is
        enough for that, it is the fraction of the preload.
    not_checked : str or None
        Why there is no check.
    values : dict of ndarray
        The higher theory's quantities at each step, and NaN at the steps that it did not solve.
    """

    element: str | None = None
    differences: dict[str, float] = field(default_factory=dict)
    unstable_at: float | None = None
    not_checked: str | None = None
    values: dict[str, Floats] = field(default_factory=dict, repr=False)


@dataclass(frozen=True)
class Result:
    """A case's reference and, after `compare`, its models. Arrays have one SI value per step.

    Attributes
    ----------
    case : Case
    meshes : tuple of int
        The divisions of the meshes that were solved or, if ``by_degree``, their elements' degrees.
    load_factors : ndarray
    reference : dict of Estimate
    failure : str or None
        Why the solve stopped early or missed its tolerance.
    notes : tuple of str
        What the error bars do not cover.
    models : dict of ModelResult
        The best first.
    skipped : dict of str
        Why the family's other models cannot answer.
    elements : dict of ModelResult
        Other element theories, set against the reference like models.
    matrices : dict of MatrixEstimate
        ``stiffness`` and ``compliance``, if the case asks for them.
    measured : Measured or None
        The measurements that `compare` was given, against the reference and the models.
    theory_check : TheoryCheck or None
        If one was asked for. A solid has none.
    by_mesh : dict
        Each quantity at the last step on each of the ``meshes``; NaN where a mesh stopped early.
    """

    case: Case
    meshes: tuple[int, ...]
    load_factors: Floats
    reference: dict[str, Estimate]
    failure: str | None
    notes: tuple[str, ...]
    get_shapes: Callable[[], Shapes] = field(repr=False, compare=False)
    models: dict[str, ModelResult] = field(default_factory=dict)
    skipped: dict[str, str] = field(default_factory=dict)
    elements: dict[str, ModelResult] = field(default_factory=dict)
    matrices: dict[str, MatrixEstimate] = field(default_factory=dict)
    linkages: dict[str, Linkage] = field(default_factory=dict, repr=False)
    measured: Measured | None = None
    theory_check: TheoryCheck | None = None
    by_degree: bool = False
    by_mesh: dict[str, Sequence[float]] = field(default_factory=dict, repr=False)

    @property
    def shapes(self) -> Shapes:
        """The deformed shapes on the finest mesh, with the rigid-link models."""
        if not len(self.load_factors):
            raise AnalysisError(f"There is no shape to show. {self.failure}")
        shapes = self.get_shapes()
        links = {
            name: linkage._replace(points=linkage.points[shapes.steps])
            for name, linkage in self.linkages.items()
        }
        return replace(shapes, linkages=shapes.linkages | links)

    def plot(self, quantity: str | None = None, *, units: str | None = None) -> "Figure":
        """Return a matplotlib figure of the path, with the models and the higher theory on it.

        Parameters
        ----------
        quantity : str, optional
            By default the one that answers the load, and the peak stress beside it.
        units : str, optional
            As for ``--units``. By default the case's own.
        """
        from benchmarks.plotting.notebook import result_figure

        return result_figure(self, quantity, units)

    def _repr_html_(self) -> str:
        from benchmarks.plotting.notebook import result_html

        return result_html(self)

    def checked(self) -> "Result":
        """Return this result, or raise `IncompleteError` if it has a failure."""
        if self.failure:
            raise IncompleteError(self)
        return self

    def to_json(self) -> dict[str, Any]:
        """Return the document that ``--json`` prints, with None for NaN."""
        names = ["meshes", "load_factors", "reference", "matrices", "models", "skipped", "elements"]
        check = self.theory_check
        return plain(
            {
                "format": FORMAT,
                "case": {"type": self.case.type, **self.case.given},
                **({"parameters": self.case.parameters} if self.case.parameters else {}),
                "element": self.case["element"],
                "tolerance": self.case["tolerance"],
                **{name: getattr(self, name) for name in names},
                "drive": self.case.values.get("drive"),
                **({"measured": self.measured} if self.measured else {}),
                **({"theory_check": plain(check) | {"values": check.values}} if check else {}),
                **({"by_degree": True} if self.by_degree else {}),
                "notes": self.notes,
                "failure": self.failure,
            }
        )


class IncompleteError(AnalysisError):
    """A solve that stopped early or missed its tolerance.

    Attributes
    ----------
    result : Result
        The steps that converged, with their error bars.
    """

    def __init__(self, result: Result) -> None:
        super().__init__(result.failure)
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        # A result holds its solver, which does not cross between processes.
        return AnalysisError, (str(self),)


class InterruptedSolve(KeyboardInterrupt):
    """Ctrl-C during a solve.

    Attributes
    ----------
    result : Result
        From the meshes that were done.
    """

    def __init__(self, result: Result) -> None:
        super().__init__()
        self.result = result

    def __reduce__(self) -> tuple[Any, ...]:
        return KeyboardInterrupt, ()
