"""The reference and the models, at the measured points."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.common import units
from benchmarks.common.errors import InputError
from benchmarks.comparison.measurements import alignment
from benchmarks.comparison.measurements.alignment import LOAD_FACTOR, full_load, known_units
from benchmarks.comparison.measurements.body import row_numbers
from benchmarks.comparison.measurements.cycles import hysteresis, unloading_points, zero_offset
from benchmarks.comparison.measurements.header import guesses, quoted
from benchmarks.comparison.measurements.headings import kind_of
from benchmarks.comparison.measurements.sampling import SLACK, interpolate, sample
from benchmarks.comparison.measurements.table import Table
from benchmarks.models.model import Model, NoAnswerError
from benchmarks.results.measured import Difference, Measured, MeasuredQuantity, difference
from benchmarks.results.result import Result
from fea.arrays import Floats

MODEL_STEPS = 128


def against(
    result: Result, table: Table, models: Sequence[Model], remove_offset: bool = False
) -> Measured:
    """Return a table's points against a solved case and some models."""
    case, known = result.case, known_units(result)
    variable = alignment.variable_of(result, table)
    names = [name for name in table.columns if name not in (variable, LOAD_FACTOR)]
    table, offsets = _aligned_variable(result, table, variable, remove_offset)
    at = table.columns.get(variable, np.ones(len(table.rows)))
    fractions = at / full_load(case, variable)
    within = (fractions >= -SLACK) & (fractions <= 1 + SLACK)
    if not within.any():
        advice = "Check the unit and the sign, or change [load]."
        if offsets and not remove_offset:
            advice = alignment.offset_note(variable, offsets[variable], known[variable], False)
        raise InputError(
            f"{table.file}: No point is within the case's load, {_span(result, variable)}. {advice}"
        )

    def spread(values: Floats) -> Floats:
        everywhere = np.full(len(at), np.nan)
        everywhere[within] = values
        return everywhere

    found = sample(case, names, fractions[within], result)
    used = np.any([~np.isnan(spread(found.values[name])) for name in names], axis=0)
    answers, in_range = _answers(case, models, names, fractions[within])
    unloading, quantities = unloading_points(fractions), {}
    for name in names:
        values, bars = spread(found.values[name]), spread(found.uncertainty[name])
        table = alignment.oriented(table, name, _agreement(values, table.columns[name]))
        measured = table.columns[name]
        # Until the variable's own offset is removed, it shows in every other column too.
        if remove_offset or variable not in offsets:
            offset = zero_offset(fractions[~unloading], measured[~unloading], values[~unloading])
            offsets |= {name: offset} if offset else {}
            measured = measured - offset * remove_offset
        zero = np.abs(values) <= bars
        predicted = {
            model: difference(np.where(used, spread(paths[name]), np.nan), measured, zero)
            for model, paths in answers.items()
            if name in paths
        }
        reference = difference(values, measured, zero)
        quantities[name] = MeasuredQuantity(
            known[name], measured, reference, bars, _closest_first(predicted)
        )

    compared = Measured(
        file=table.file,
        title=table.title,
        variable=variable,
        unit=known[variable],
        at=at,
        rows=table.rows,
        used=used,
        quantities=quantities,
        in_range={model: spread(flags) == 1 for model, flags in in_range.items()},
        notes=(),
        headings={name: column.heading for name, column in table.sources.items()},
        unloading=unloading,
        offsets=offsets,
        offsets_removed=remove_offset,
    )
    notes = [*_table_notes(table, list(known)), *_point_notes(result, compared, fractions, within)]
    if found.result.failure and found.result is not result:
        notes.append(f"At the measured points: {found.result.failure}")
    return replace(compared, notes=tuple(notes))


def _aligned_variable(
    result: Result, table: Table, variable: str, remove_offset: bool
) -> tuple[Table, dict[str, float]]:
    """Return the table with the applied quantity in the case's direction, and its offset if any."""
    if variable not in table.columns:
        return table, {}
    column, full = table.columns[variable], full_load(result.case, variable)
    offset = alignment.offset_of_variable(result, table, variable)
    farthest = (column - offset)[np.nanargmax(np.abs(column - offset))]
    both_ways = np.nanmax((column - offset) * np.sign(full)) > abs(farthest) / 2
    table = alignment.oriented(table, variable, 1 if both_ways else farthest * full)
    offset *= 1 if table.columns[variable] is column else -1
    if remove_offset:
        table = replace(table, columns=table.columns | {variable: table.columns[variable] - offset})
    return table, {variable: offset} if offset else {}


def _agreement(predicted: Floats, measured: Floats) -> float:
    """Return a number that is positive if two columns rise together, whatever their offsets."""
    both = ~np.isnan(predicted + measured)
    x, y = predicted[both], measured[both]
    varies = len(x) > 1 and np.ptp(x) > np.abs(x).max() / 2
    return float((x - x.mean() if varies else x) @ y)


def _closest_first(models: dict[str, Difference]) -> dict[str, Difference]:
    def rank(name: str) -> tuple[int, float]:
        return np.isnan(models[name].values).sum(), np.nan_to_num(models[name].rms)

    return {name: models[name] for name in sorted(models, key=rank)}


def _span(result: Result, variable: str) -> str:
    kind = kind_of(known_units(result)[variable])
    return f"{variable} from 0 to {units.shown(full_load(result.case, variable), kind)}"


def _table_notes(table: Table, known: Sequence[str]) -> list[str]:
    notes = [*alignment.source_note(table), *table.notes]
    if table.ignored:
        hints = " ".join(["", *table.doubts]) or guesses(table.ignored, known)
        notes.append(f"No quantity is taken from {quoted(table.ignored)}.{hints}")
    return notes


def _point_notes(
    result: Result, measured: Measured, fractions: Floats, within: np.ndarray
) -> Iterator[str]:
    """Yield notes on the points that are left out, on unloading, and on offsets."""
    span, count = _span(result, measured.variable), len(fractions)
    for left_out, why in (
        (np.isnan(fractions), f"no {measured.variable}"),
        (~within & (fractions > 0), f"beyond the case's {span}. Raise [load] to reach further"),
        (~within & (fractions < 0), f"on the other side of the case's {span}"),
        (within & ~measured.used, "beyond where the solve stopped"),
    ):
        if left_out.any():
            rows = row_numbers(measured.rows[left_out][:6].tolist())
            yield f"Left out, {left_out.sum()} of {count} points ({rows}): {why}."
    if measured.unloading.any():
        gaps = []
        for name, quantity in measured.quantities.items():
            gap = hysteresis(fractions, quantity.values, measured.unloading)
            if abs(gap) > 0:
                shown = units.shown(float(f"{gap:.3g}"), kind_of(quantity.unit))
                share = abs(gap) / np.nanmax(np.abs(quantity.values))
                gaps.append(f"{shown} in {name} ({share:.1%} of its largest)")
        loop = f" Loading minus unloading averages {', '.join(gaps)}." * bool(gaps)
        yield (
            f"{measured.unloading.sum()} of {count} points are unloading, from row "
            f"{measured.rows[measured.unloading][0]}.{loop} The reference is elastic, and the same "
            "both ways."
        )
    for name, offset in measured.offsets.items():
        unit = known_units(result)[name]
        yield alignment.offset_note(name, offset, unit, measured.offsets_removed)
    if measured.offsets_removed and not measured.offsets:
        yield "--remove-offset has no effect: no column shows an offset of its zero."


def _answers(
    case: Case, models: Sequence[Model], names: Sequence[str], fractions: Floats
) -> tuple[dict[str, dict[str, Floats]], dict[str, Floats]]:
    """Return each model's quantities at the points, and whether it is in range there."""
    steps = case["steps"] if (fractions == 1).all() else MODEL_STEPS
    fine, answers, in_range = case.replace(steps=steps), {}, {}
    following = np.ceil(fractions * steps - 1e-9).clip(1, steps).astype(int) - 1
    for model in models:
        try:
            with np.errstate(all="ignore"):
                prediction = model.predict(fine)
        except NoAnswerError:
            continue
        paths = {name: path for name, path in prediction.quantities.items() if name in names}
        answers[model.name] = {name: _between(path, fractions) for name, path in paths.items()}
        holds = [np.broadcast_to(within, steps) for within in prediction.conditions.values()]
        in_range[model.name] = np.all([np.ones(steps), *holds], axis=0)[following]
    return answers, in_range


def _between(path: Floats, fractions: Floats) -> Floats:
    """Interpolate a model, with fewer steps where its answers run out."""
    found = np.full(len(fractions), np.nan)
    for stencil in (6, 4, 2):
        found = np.where(np.isnan(found), interpolate(path, len(path), fractions, stencil), found)
    return found
