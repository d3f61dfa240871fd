"""A result's numbers as tables of text, in the units that they are shown in."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from benchmarks.common.convergence import Estimate
from benchmarks.common.display_units import DisplayUnits, Unit
from benchmarks.common.wording import percent, to_its_error, with_bar
from benchmarks.plotting import result_summary as summary
from benchmarks.plotting.content import Table, text_table

if TYPE_CHECKING:
    from benchmarks.results.result import Deviation, ModelResult, Result

_MODEL_COLUMNS = 3  # quantities in the short table of models, unless a model needs another
_NEGLIGIBLE = 1e-4  # of a mesh's error, beside any theory's
_UNCHECKED = 2e-2  # the error that the digits are chosen for where the theory's is not known
_ALONG_THE_PATH = ("stiffness_z", "buckling_multiplier_1", "frequency_1")


class ResultTables:
    """Makes the tables of one result, which has one step at least."""

    def __init__(self, result: "Result", shown: DisplayUnits) -> None:
        self._result, self._shown = result, shown
        self._higher = summary.higher_theory(result)

    def unit(self, name: str) -> Unit:
        """Return the unit that a quantity is shown in."""
        found = self._result.reference[name]
        return self._shown.unit(found.unit, np.fmax.reduce(np.abs(found.values)))

    def answer(self, title: str = "") -> Table:
        """Return the last step's values, with the mesh's error and the theory's."""
        result, rows = self._result, []
        for name in summary.answers(result):
            found, error = result.reference[name], summary.theory_error(result, name)
            row = [name, self._last_value(name), self.unit(name).name, _mesh_error(found)]
            if self._higher:
                higher = found.values[-1] * (1 + error) / self.unit(name).size
                known = not math.isnan(error)
                row += [
                    to_its_error(higher, self._error(name)) if known else "–",
                    summary.theory_text(error),
                ]
            rows.append(row)
        headings = ["quantity", ">value", "unit", ">mesh error"]
        headings += [f">as {self._higher}", ">theory error"] * bool(self._higher)
        return text_table("answer", title, headings, rows)

    def convergence(self) -> Table:
        """Return every quantity at the last step, with all the digits that its error bar allows."""
        result, rows = self._result, []
        for name in [*summary.applied(result), *summary.answers(result, with_details=True)]:
            found, unit = result.reference[name], self.unit(name)
            value = with_bar(found.values[-1] / unit.size, found.uncertainty[-1] / unit.size)
            order = f"{found.order:.1f}".replace("nan", "–")
            theory = summary.theory_text(summary.theory_error(result, name))
            rows.append((name, value, unit.name, order, theory))
        levels = ", ".join(map(str, result.meshes))
        levels = f"degrees {levels}" if result.by_degree else f"{levels} divisions"
        headings = ("quantity", ">reference", "unit", ">observed order", ">theory error")
        return text_table("convergence", f"Error bars, from {levels}", headings, rows)

    def path(self, max_rows: int, *, with_bars: bool = False) -> Table:
        """Return the main quantities at evenly spread steps, the last among them."""
        result, count = self._result, len(self._result.load_factors)
        wanted = [*summary.applied(result), *summary.main_quantities(result), *_ALONG_THE_PATH]
        names = [name for name in dict.fromkeys(wanted) if name in result.reference]
        steps = list(range(count - 1, -1, -math.ceil(count / max_rows)))[::-1]

        def cell(name: str, step: int) -> str:
            found, size = result.reference[name], self.unit(name).size
            if name in summary.applied(result):
                return f"{found.values[step] / size:.5g}"
            if with_bars:
                return with_bar(found.values[step] / size, found.uncertainty[step] / size)
            largest = np.fmax.reduce(np.abs(found.values)) / size
            return to_its_error(found.values[step] / size, self._error(name) / 3, largest)

        return text_table(
            "path",
            "Along the path" + f" ({len(steps)} of {count} steps)" * (len(steps) < count),
            [">step", *(f">{self.unit(name).label(name)}" for name in names)],
            [[str(step + 1), *(cell(name, step) for name in names)] for step in steps],
        )

    def stiffness_matrix(self) -> Table:
        """Return the last step's matrix: loads in its rows, per motions in its columns."""
        matrix, rows = self._result.matrices["stiffness"], []
        force, moment, length = (self._shown.unit(si, 0) for si in ("N", "N*m", "m"))
        turns = [name.startswith("r") for name in matrix.components]
        motions = [Unit("rad", 1.0) if turning else length for turning in turns]
        for index, name in enumerate(matrix.components):
            load = moment if turns[index] else force
            entries = zip(
                matrix.values[-1, index], matrix.uncertainty[-1, index], motions, strict=True
            )
            cells = [_entry(value, bar, per.size / load.size) for value, bar, per in entries]
            rows.append([load.label(name), *cells])
        names = zip(matrix.components, motions, strict=True)
        return text_table(
            "stiffness",
            f"Stiffness matrix at the last step, drive {self._result.case['drive']}",
            ["", *(f">{name} (per {unit.name})" for name, unit in names)],
            rows,
        )

    def ranking(self) -> Table:
        """Return one row for each model and each other theory, with its worst errors."""
        result, element = self._result, self._result.case["element"]
        answers = {f"{name} elements": found for name, found in result.elements.items()}
        answers |= result.models
        headings, columns = ["model"], []
        for name in self._compared(list(answers.values())):
            higher = [summary.worst(one.theory_errors.get(name)) for one in answers.values()]
            if name in summary.main_quantities(result)[:2] and not np.isnan(higher).all():
                headings.append(f">{name}\nvs {self._higher}")
                columns.append(list(map(percent, higher)))
            headings.append(f">{name}\nvs {element}")
            columns.append(
                [self._worst(name, one.quantities.get(name)) for one in answers.values()]
            )
        labels = [name + " *" * bool(answer.remarks) for name, answer in answers.items()]
        rows = list(zip(labels, *columns, strict=True))
        return text_table(
            "ranking", "Worst errors along the path, the best model first", headings, rows
        )

    def errors(self) -> Table:
        """Return every quantity of every model and other theory."""
        result, rows = self._result, []
        theories = {f"{name} elements": found for name, found in result.elements.items()}
        for model, answer in (theories | result.models).items():
            label = model + " *" * bool(answer.remarks)
            for name, found in answer.quantities.items():
                unit, step = self.unit(name), found.worst_step
                value = f"{found.values[-1] / unit.size:.5g}".replace("nan", "no answer")
                at = "" if step is None else f" at step {step + 1}"
                row = [label, name, value, unit.name, self._error_text(name, found, -1)]
                row.append(self._error_text(name, found, step or 0) + at)
                rows.append(
                    row
                    + [percent(summary.worst(answer.theory_errors.get(name)))] * bool(self._higher)
                )
                label = ""
        headings = ["model", "quantity", ">last step", "unit", ">error there", ">worst error"]
        headings += [f">worst vs {self._higher}"] * bool(self._higher)
        title = f"Every model and quantity, against {result.case['element']} elements"
        return text_table("errors", title, headings, rows)

    def of_models(self, *, every: bool = True) -> Iterator[Table]:
        """Yield what models say of their own links and springs: every model, or the best one."""
        described = [entry for entry in self._result.models.items() if entry[1].tables]
        for model, answer in described[: None if every else 1]:
            for title, rows in answer.tables.items():
                if any(rows):
                    yield model_table(f"{model}: {title}", rows, self._shown)

    def _compared(self, answers: Sequence["ModelResult"]) -> list[str]:
        """Return the first few quantities that models give, and more until each model has one."""
        order = summary.answers(self._result) + list(self._result.reference)
        given = [
            name for name in dict.fromkeys(order) if any(name in a.quantities for a in answers)
        ]
        chosen = given[:_MODEL_COLUMNS]
        for answer in answers:
            if not answer.quantities.keys() & chosen:
                chosen += [name for name in given if name in answer.quantities][:1]
        return chosen

    def _error(self, name: str) -> float:
        """Return the relative error that a quantity's digits are chosen for."""
        theory = abs(summary.theory_error(self._result, name))
        if math.isnan(theory):
            theory = 0.0 if self._result.case["element"] == "solid" else _UNCHECKED
        least = 1e-3 if self._result.case["element"] == "solid" else 1e-2
        mesh = _relative_bar(self._result.reference[name])
        return max(theory, _UNCHECKED if math.isnan(mesh) else mesh, least)

    def _last_value(self, name: str) -> str:
        found = self._result.reference[name]
        if abs(found.values[-1]) <= found.uncertainty[-1]:
            return "0"
        return to_its_error(found.values[-1] / self.unit(name).size, self._error(name))

    def _worst(self, name: str, found: "Deviation | None") -> str:
        if found is None:
            return "–"
        missing = int(np.isnan(found.values).sum())
        if missing == len(found.values):
            return "no answer"
        text = self._error_text(name, found, found.worst_step or 0)
        return text + f" ({missing} steps with no answer)" * bool(missing)

    def _error_text(self, name: str, found: "Deviation", step: int) -> str:
        has_no_bar = np.isnan(self._result.reference[name].uncertainty[step])
        text = error_text(found.error[step], found.resolved[step] or has_no_bar)
        return text + " (no bar)" * bool(has_no_bar and not math.isnan(found.error[step]))


def model_table(title: str, rows: Sequence[Mapping[str, Any]], shown: DisplayUnits) -> Table:
    """Return what a model says of itself. A key such as ``length [m]`` gives its SI unit."""
    keys = dict.fromkeys(key for row in rows for key in row)
    columns = [_column(key, [row.get(key) for row in rows], shown) for key in keys]
    headings, *cells = zip(*columns, strict=True)
    return text_table("model", title, headings, cells)


def _column(key: str, values: Sequence[Any], shown: DisplayUnits) -> list[str]:
    """Return a heading, and then the cells below it."""
    name, si = match.groups() if (match := re.fullmatch(r"(.*) \[(.*)\]", key)) else (key, "1")
    numbers = [abs(value) for value in values if isinstance(value, float)]
    unit = shown.unit(si, max(numbers, default=0))

    def cell(value: Any) -> str:
        if isinstance(value, list | tuple):
            return ", ".join(map(cell, value))
        if isinstance(value, float):
            return f"{float(f'{value / unit.size:.4g}') + 0:g}"
        return "–" if value is None else str(value)

    return [">" * bool(numbers) + unit.label(name), *map(cell, values)]


def error_text(error: float, resolved: bool) -> str:
    """Return a model's error, marked if it is within the reference's error bar."""
    if resolved or math.isnan(error):
        return percent(error)
    return "not resolved" if abs(error) < 1e-6 else f"{percent(error)} (not resolved)"


def _relative_bar(found: Estimate) -> float:
    size = abs(found.values[-1])
    is_zero = not size > found.uncertainty[-1]
    return float(found.uncertainty[-1] / ((np.abs(found.values).max() if is_zero else size) or 1))


def _mesh_error(found: Estimate) -> str:
    bar = _relative_bar(found)
    if math.isnan(bar):
        return "no bar"
    return f"< {percent(_NEGLIGIBLE, '')}" if bar < _NEGLIGIBLE else f"± {percent(bar, '')}"


def _entry(value: float, bar: float, factor: float) -> str:
    if not math.isfinite(value):
        return "held"
    return "0" if abs(value) <= bar else to_its_error(value * factor, math.nan)
