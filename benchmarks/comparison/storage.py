"""A result as a folder: JSON, CSV, and its shapes."""

import io
import json
import zlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import cache
from pathlib import Path
from typing import Any
from zipfile import BadZipFile

import numpy as np

from benchmarks.cases.case import make_case
from benchmarks.common.convergence import Estimate
from benchmarks.common.display_units import DisplayUnits
from benchmarks.common.documents import csv_text, json_text
from benchmarks.common.errors import InputError
from benchmarks.common.folders import check_writable, read_manifest, write_folder
from benchmarks.common.inputs import protecting_inputs
from benchmarks.common.shapes import Shapes
from benchmarks.results.measured import Measured
from benchmarks.results.result import Deviation, MatrixEstimate, ModelResult, Result, TheoryCheck

DOCUMENT, TABLE, SHAPES = "result.json", "result.csv", "shapes.npz"
DISPLAY = "display.json"  # what tables and pages use, beyond the document
FILES = (DOCUMENT, TABLE, SHAPES, DISPLAY)
KIND, MEASURED = "result", "measured.csv"


def check_result_folder(folder: Path, more: Iterable[str] = (), measured: bool = False) -> None:
    """Raise if a result, with measurements or ``more`` files, could not be stored here."""
    check_writable(folder, KIND, [*FILES, *more, *[MEASURED] * measured])


def write_result(result: Result, folder: Path, more: Mapping[str, str | bytes]) -> None:
    """Store a result's own files, and some more beside them."""
    measurements = [Path(result.measured.file)] if result.measured else []
    with protecting_inputs([*result.case.given.values(), *measurements]):
        write_folder(folder, KIND, result_files(result) | dict(more))


def result_files(result: Result) -> dict[str, str | bytes]:
    """Return the files that hold a result, by name."""
    files: dict[str, str | bytes] = {DOCUMENT: json_text(result.to_json()), TABLE: _table(result)}
    files[DISPLAY] = json_text({"units": result.case.units, "by_mesh": result.by_mesh})
    if len(result.load_factors):
        archive = io.BytesIO()
        result.shapes.write(archive)
        files[SHAPES] = archive.getvalue()
    if result.measured:
        from benchmarks.comparison.measurements.output import measured_plots, measured_table
        from benchmarks.plotting.figures import draw

        files[MEASURED] = measured_table(result.measured)
        files |= {
            f"{plot.name}.png": draw(plot)
            for plot in measured_plots(result, result.measured, DisplayUnits.of(result.case.units))
        }
    return files


def load_result(folder: str | Path) -> Result:
    """Read a result that `save_result` or ``--out`` stored.

    Parameters
    ----------
    folder : str or Path

    Returns
    -------
    Result
    """
    path = Path(folder)
    if read_manifest(path).get("kind") != KIND:
        raise InputError(
            f"{path} holds no result. Name a folder from `solve --out` or `compare --out`."
        )

    @cache
    def shapes() -> Shapes:
        with _reading(path / SHAPES), (path / SHAPES).open("rb") as file:
            return Shapes.read(file)

    with _reading(path / DOCUMENT):
        result = _result(json.loads((path / DOCUMENT).read_bytes()), shapes)
    if not (path / DISPLAY).exists():
        return result
    with _reading(path / DISPLAY):
        display = json.loads((path / DISPLAY).read_bytes())
        units = {si: (name, float(size)) for si, (name, size) in display["units"].items()}
        case = replace(result.case, units=units)
        return replace(result, case=case, by_mesh=_paths(display["by_mesh"]))


@contextmanager
def _reading(path: Path) -> Iterator[None]:
    damage = (OSError, EOFError, ValueError, KeyError, TypeError, AttributeError)
    try:
        yield
    except (*damage, BadZipFile, zlib.error) as error:
        raise InputError(f"{path} is missing or damaged ({error}). Solve the case again.") from None


def _table(result: Result) -> str:
    columns: dict[str, np.ndarray] = {"load_factor": result.load_factors}
    for name, estimate in result.reference.items():
        columns[f"{name} [{estimate.unit}]"] = estimate.values
        columns[f"{name} uncertainty [{estimate.unit}]"] = estimate.uncertainty
    theories = {
        name + " elements" * (name in result.models): found
        for name, found in result.elements.items()
    }
    for model, answer in (result.models | theories).items():
        columns[f"{model} in_range"] = answer.in_range
        for name, deviation in answer.quantities.items():
            columns[f"{model} {name} [{result.reference[name].unit}]"] = deviation.values
            columns[f"{model} {name} error"] = deviation.error
    check = result.theory_check
    for name, values in check.values.items() if check else ():
        columns[f"theory check {name} [{result.reference[name].unit}]"] = values
    return csv_text(list(columns), zip(*columns.values(), strict=True))


def _result(document: dict[str, Any], get_shapes: Callable[[], Shapes]) -> Result:
    """Return the result that `Result.to_json` described."""
    return Result(
        case=make_case(**document["case"]),
        meshes=tuple(document["meshes"]),
        load_factors=np.array(document["load_factors"]),
        reference={key: _restored(Estimate, part) for key, part in document["reference"].items()},
        failure=document["failure"],
        notes=tuple(document["notes"]),
        get_shapes=get_shapes,
        models=_answers(document["models"]),
        elements=_answers(document["elements"]),
        matrices={
            key: _restored(MatrixEstimate, part) for key, part in document["matrices"].items()
        },
        skipped=document["skipped"],
        measured=Measured.from_json(document["measured"]) if "measured" in document else None,
        # Release 0.1 stored none of these.
        theory_check=_theory_check(document.get("theory_check")),
        by_degree=document.get("by_degree", False),
    )


def _theory_check(entries: dict[str, Any] | None) -> TheoryCheck | None:
    if entries is None:
        return None
    return replace(TheoryCheck(**entries), values=_paths(entries.get("values", {})))


def _paths(entries: dict[str, list[float | None]]) -> dict[str, Any]:
    return {name: np.array(values, dtype=float) for name, values in entries.items()}


def _restored(kind: Any, entries: dict[str, Any]) -> Any:
    def restore(value: Any) -> Any:
        if isinstance(value, list):
            return np.array([restore(item) for item in value])
        return np.nan if value is None else value

    return kind(**{part.name: restore(entries[part.name]) for part in fields(kind)})


def _answers(entries: dict[str, Any]) -> dict[str, ModelResult]:
    return {
        name: ModelResult(
            model["source"],
            np.array(model["in_range"], dtype=bool),
            tuple(model["remarks"]),
            {key: _restored(Deviation, part) for key, part in model["quantities"].items()},
            theory_errors=_paths(model.get("theory_errors", {})),
            tables=model.get("tables", {}),
        )
        for name, model in entries.items()
    }
