"""A result's graphs, as data: its path, the models' errors along it, and its convergence."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from benchmarks.common import registry
from benchmarks.common.display_units import DisplayUnits
from benchmarks.plotting import result_summary as summary
from benchmarks.plotting.content import BLACK, GRAY, Line, Plot, literal
from benchmarks.plotting.result_tables import ResultTables
from fea.arrays import Floats

if TYPE_CHECKING:
    from benchmarks.results.result import Result

_MAX_MODELS = 6  # one for each hue


class ResultPlots:
    """Makes the graphs of one result, which has one step at least."""

    def __init__(self, result: "Result", shown: DisplayUnits) -> None:
        self._result, self._unit = result, ResultTables(result, shown).unit
        rising = [
            name
            for name in summary.applied(result)
            if len(result.load_factors) == 1 or np.ptp(result.reference[name].values) > 0
        ]
        self._x, self._x_label = result.load_factors, "load factor"
        self._x_name = rising[-1] if rising else "load_factor"
        case = result.case
        loads = {key.name for key in case.family.parameters if key.table.endswith("load")}
        constant = {name for name in loads - {"at", "steps", *rising} if case[name]}
        self._starts_unloaded = bool(rising) and not constant and len(result.load_factors) > 1
        if rising:
            unit = self._unit(rising[-1])
            self._x = result.reference[rising[-1]].values / unit.size
            self._x_label = literal(unit.label(rising[-1]))

    def path(self, name: str) -> Plot:
        """Return a quantity along the path, with the higher theory and the best models."""
        result, unit, found = self._result, self._unit(name), self._result.reference[name]
        values, label = found.values / unit.size, f"{result.case['element']} elements"
        lines = [
            self._line(model, result.models[model].quantities[name].values / unit.size, color)
            for model, color in self._models(name).items()
        ]
        for element, higher in self._theories(name).items():
            lines.append(Line(f"{element} elements", self._x, higher / unit.size, "points", GRAY))
        own = Line(label, self._x, values, "solid", BLACK, found.uncertainty / unit.size)
        if self._starts_unloaded and name in summary.main_quantities(result):
            x, y, bars = (np.append(0, part) for part in (self._x, values, found.uncertainty))
            own = replace(own, x=x, y=y, uncertainty=bars / unit.size)
        lines = [own if len(values) > 1 else replace(own, style="points"), *lines]
        lines += self._special_points(name)
        labels = self._x_label, literal(unit.label(name))
        return Plot(name, name, self._left_out(name), *labels, lines)

    def errors(self, name: str) -> Plot | None:
        """Return the models' errors in a quantity along the path, if any model gives it."""
        result, element = self._result, self._result.case["element"]
        lines = [
            self._line(model, 100 * result.models[model].quantities[name].error, color)
            for model, color in self._models(name).items()
        ]
        if not any(np.isfinite(line.y).any() for line in lines):
            return None
        reference, caption = result.reference[name].values, self._left_out(name)
        for other, higher in self._theories(name).items():
            gap = 100 * (higher / np.where(reference == 0, np.nan, reference) - 1)
            lines.append(Line(f"{other} elements", self._x, gap, "points", GRAY))
            caption += " The dots are the other theory, which a true model would follow."
        label = literal(f"error in {name}\nagainst {element} (%)")
        head = f"{name}-error", f"Error in {name}", caption.strip()
        return Plot(*head, self._x_label, label, lines)

    def convergence(self) -> Plot | None:
        """Return how far each mesh is from the reference, if the result has kept its meshes."""
        result, lines = self._result, list[Line]()
        for name in summary.main_quantities(result):
            found = result.reference[name]
            if name in result.by_mesh and np.isfinite(found.uncertainty[-1]) and found.values[-1]:
                gaps = 100 * np.abs(np.array(result.by_mesh[name]) / found.values[-1] - 1)
                if (shown := gaps > 1e-11).sum() > 1:
                    at, color = np.array(result.meshes)[shown], len(lines) // 2
                    lines += [Line(literal(name), at, gaps[shown], "solid", color)]
                    lines += [Line("", at, gaps[shown], "points", color)]
        if not lines:
            return None
        caption = "How far each mesh is from the reference, at the last step."
        label = "degree of the elements" if result.by_degree else "divisions"
        plot = Plot("meshes", "Convergence", caption, label, "difference (%)", lines, log="xy")
        return replace(plot, log="y") if result.by_degree else plot

    def _special_points(self, name: str) -> Iterator[Line]:
        """Yield the critical points on a quantity's curve, and where the part rests unloaded."""
        reference, sizes = self._result.reference, [1.0, self._unit(name).size]
        if self._x_name in reference:
            sizes[0] = self._unit(self._x_name).size
        is_response = name == self._result.case.family.response(self._result.case)
        found: dict[str, list[tuple[float, float]]] = {"critical point": [], "at rest": []}
        for key, estimate in reference.items():
            kind, _, number = key.partition(f"_{self._x_name}_")
            if kind == "critical" and (other := reference.get(f"critical_{name}_{number}")):
                found["critical point"].append((estimate.values[-1], other.values[-1]))
            elif kind == "rest" and is_response:
                found["at rest"].append((estimate.values[-1], 0.0))
        for (label, points), color in zip(found.items(), (1, 2), strict=True):
            if points:
                x, y = np.transpose(np.divide(points, sizes))
                yield Line(label, x, y, "crosses", color)

    def _line(self, model: str, values: Floats, color: int) -> Line:
        label = literal(model) + " *" * bool(self._result.models[model].remarks)
        return Line(label, self._x, values, "dashed" if len(values) > 1 else "crosses", color)

    def _theories(self, name: str) -> dict[str, Floats]:
        """Return a quantity in the theory that was asked for beside this one, or in the check's."""
        result, check = self._result, self._result.theory_check
        for element, answer in result.elements.items():
            if name in answer.quantities and element == summary.higher_theory(result):
                return {element: answer.quantities[name].values}
        if check is not None and check.element is not None and name in check.values:
            return {check.element: check.values[name]}
        others = (
            (e, a.quantities[name].values)
            for e, a in result.elements.items()
            if name in a.quantities
        )
        return dict(list(others)[-1:])

    def _models(self, name: str) -> dict[str, int]:
        """Return the colors of the models to draw: the user's own, and then the best."""
        giving = [
            model for model, answer in self._result.models.items() if name in answer.quantities
        ]
        chosen = sorted(giving, key=lambda model: model in registry.models())[:_MAX_MODELS]
        # A model keeps its color from graph to graph, as far as there are colors.
        colors = {
            m: i for i, m in enumerate(list(self._result.models)[:_MAX_MODELS]) if m in chosen
        }
        free = (color for color in range(_MAX_MODELS) if color not in colors.values())
        return {m: colors[m] if m in colors else next(free) for m in giving if m in chosen}

    def _left_out(self, name: str) -> str:
        count = sum(name in answer.quantities for answer in self._result.models.values())
        return f"{_MAX_MODELS} of {count} models are drawn." * (count > _MAX_MODELS)
