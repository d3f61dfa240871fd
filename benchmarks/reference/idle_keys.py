"""Finding the keys of a case that have no effect on it, by changing each and looking.

A key is idle if the coarsest mesh gives the same answers whatever its value. Beams are simply
solved again. With other elements that is needed only where the changed key leaves the static model
as it was, as a density or a key of [analysis] does.
"""

import hashlib
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import is_dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.cases.case import Case
from benchmarks.cases.family import Analysis
from benchmarks.common.errors import InputError
from benchmarks.common.inputs import WouldReadError, without_reading
from benchmarks.common.wording import listed
from benchmarks.flexures.solving import ROUGH
from benchmarks.flexures.theories import theory_of
from benchmarks.reference.idle_keys_variants import GivenKey, changed_cases, optional_keys
from benchmarks.results.result import Result
from fea.modeling.model import structure_of

_MOST_TRIALS = 24
_ALIKE = 1e-9  # of a value
_ROUND_OFF = 1e-14  # of its natural size, where the value is all but zero
_STEERING = ("element", "steps", "tolerance")  # they choose the solves, and are in none of them
_REMEMBERED = 256

Answers = Callable[[Case], object]

# For cases that differ only in their numbers, as in a loop: the keys found to have an effect.
_EFFECTIVE: dict[Hashable, set[str]] = {}


def with_idle_key_notes(result: Result, answers: Answers | None = None) -> Result:
    """Return a result that notes each key of its case that has no effect."""
    if len(result.load_factors) < result.case["steps"]:
        return result  # a solve that stops is slow to repeat, and shows too little
    checked_as = result.theory_check.element if result.theory_check else None
    notes = idle_key_notes(result.case, checked_as, answers)
    return replace(result, notes=(*result.notes, *notes))


def idle_key_notes(
    case: Case, checked_as: str | None = None, answers: Answers | None = None
) -> list[str]:
    """Return notes on the keys and the named dimensions that have no effect on a case.

    ``checked_as`` is the element of its theory check, if it had one. ``answers`` gives what else is
    computed from a case, such as its models' values. A key that either of them uses is not idle.
    """
    notes = []
    if labels := idle_keys(case, checked_as, answers):
        verb, them = ("has", "it") if len(labels) == 1 else ("have", "them")
        notes.append(
            f"{listed(labels)} {verb} no effect here: with {case['element']} elements, these "
            f"loads and these analyses, changing {them} changes no result."
        )
    is_script = Path(case.values.get("file") or "").suffix.lower() == ".geo"
    if case.unused_parameters and not is_script:
        notes.append(
            f"No formula uses {listed(case.unused_parameters)} in [parameters], which has "
            "no effect unless a model of your own reads it."
        )
    return notes


def idle_keys(
    case: Case, checked_as: str | None = None, answers: Answers | None = None
) -> list[str]:
    """Return the names of the keys that a case gives to no effect."""
    if len(_EFFECTIVE) > _REMEMBERED:
        _EFFECTIVE.clear()
    effective = _EFFECTIVE.setdefault((case.type, checked_as, _outline(case.given)), set())
    is_fixed_mesh = len(case.family.series(case).divisions) == 1
    idle = ["tolerance"] * (is_fixed_mesh and "tolerance" in case.given)
    trial = _Trial(case.replace(steps=1))
    for key in optional_keys(case, _MOST_TRIALS):
        if key.label not in _STEERING and key.label not in effective:
            if not trial.is_idle(key) or (checked_as and _builds(case, checked_as, key)):
                effective.add(key.label)
            elif not (answers and _changes(answers, trial.case, key)):
                idle.append(key.label)
    return idle


class _Trial:
    """A case on its coarsest mesh, to set changed cases against."""

    def __init__(self, case: Case) -> None:
        self.case, self.level = case, case.family.series(case).divisions[0]

    @cached_property
    def model(self) -> bytes:
        return _static_model(self.case, self.level)

    @cached_property
    def analysis(self) -> Analysis:
        return self.case.family.analyze(self.case, self.level)

    def is_idle(self, key: GivenKey) -> bool:
        """Return whether a key can be changed, and no change shows."""
        tried = False
        for changed in changed_cases(self.case, key):
            if self.differs_in_model(changed) or self.differs_in_answers(changed):
                return False
            tried = True
        return tried

    def differs_in_model(self, changed: Case) -> bool:
        """Return whether a case is built otherwise. For beams only the answers count."""
        is_cheap = theory_of(self.case).dimension == 1
        known = None if is_cheap else self.model
        try:
            with without_reading():
                if changed.family.series(changed).divisions[0] != self.level:
                    return True
                return not is_cheap and _static_model(changed, self.level) != known
        except (InputError, WouldReadError):  # it is refused, or needs another mesh
            return True

    def differs_in_answers(self, changed: Case) -> bool:
        """Return whether a case is answered otherwise, or whether that cannot be told."""
        try:
            known = self.analysis
            if known.failure:
                return True
            with without_reading():
                return not _same_answers(known, changed.family.analyze(changed, self.level))
        except (InputError, WouldReadError):
            return True


def _changes(answers: Answers, case: Case, key: GivenKey) -> bool:
    known = answers(case)
    return any(answers(changed) != known for changed in changed_cases(case, key))


def _builds(case: Case, element: str, key: GivenKey) -> bool:
    """Return whether a key goes into the static model of a case in another theory."""
    try:
        higher = case.replace(element=element, tolerance=ROUGH)
        level = higher.family.series(higher).divisions[0]
        known = _static_model(higher, level)
        with without_reading():
            return any(_static_model(one, level) != known for one in changed_cases(higher, key))
    except (InputError, WouldReadError):
        return True


def _static_model(case: Case, level: int) -> bytes:
    """Return a digest of what a static solve without gravity depends on."""
    structure = structure_of(case.family.model(case, level))
    nodes = len(structure.mesh.points)  # those beyond are centers of mass
    elements: Sequence[Any] = structure.elements  # Each of ours is a dataclass with a material.
    massless = [
        replace(element, material=replace(element.material, density=0.0)) for element in elements
    ]
    cells = [block.cells for block in structure.blocks]
    in_use = np.unique(np.concatenate([rows.ravel() for rows in cells]))
    bodies = [np.intersect1d(body.nodes, in_use) for body in structure.bodies]
    parts = structure.points[:nodes][in_use], cells, massless, bodies, structure.pins
    digest = hashlib.sha256()
    for piece in _pieces((*parts, structure.supports, structure.loads)):
        digest.update(piece)
    return digest.digest()


def _pieces(value: Any) -> Iterator[bytes]:
    if isinstance(value, np.ndarray):
        yield value.tobytes()
    elif isinstance(value, list | tuple) and not is_dataclass(value):
        for item in value:
            yield from _pieces(item)
    else:
        yield repr(value).encode(errors="replace")


def _same_answers(first: Analysis, second: Analysis) -> bool:
    def outcome(analysis: Analysis) -> tuple[object, ...]:
        return analysis.steps, analysis.failure, [*analysis.readings], [*analysis.matrices]

    if outcome(first) != outcome(second):
        return False
    pairs = [
        (reading.values, second.readings[name].values, reading.natural_size)
        for name, reading in first.readings.items()
    ]
    pairs += [(one.values, second.matrices[name].values, 0) for name, one in first.matrices.items()]
    return all(
        a.shape == b.shape and np.allclose(a, b, _ALIKE, _ROUND_OFF * size, equal_nan=True)
        for a, b, size in pairs
    )


def _outline(value: Any) -> Hashable:
    """Return a case's keys without the sizes of their numbers."""
    if isinstance(value, dict):
        return tuple((name, _outline(item)) for name, item in value.items())
    if isinstance(value, list | tuple | np.ndarray):
        return tuple(map(_outline, value))
    return bool(value) if isinstance(value, float) else repr(value)
