"""The solver against problems whose answers are published."""

from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.common.progress import in_parallel
from benchmarks.common.wording import percent
from benchmarks.plotting.content import Chapter, Item, Line, Plot, Study, StudyEntry, Table
from benchmarks.verification import problems
from benchmarks.verification.problem import Outcome, run


class _Report(NamedTuple):
    """What the page shows of one problem."""

    rows: list[tuple]
    about: tuple[str, ...]
    plots: list[Plot]


def study(quick: bool) -> Study:
    """Run the problems; ``quick`` takes fewer of them, on coarser meshes."""
    reports = in_parallel(partial(_report, quick=quick), problems(quick=quick), "verification")
    columns = [("Problem", "code"), ("Quantity", "code"), ("Published", ".6g"), ("Ours", ".6g")]
    columns += [("Deviation", "s"), ("Allowed", "s"), ("Observed order", ".1f"), ("Verdict", "")]
    results = Table(
        "results",
        "Each problem on its finest mesh",
        "Of a path, the point that deviates most. A point is not judged against less than a tenth "
        "of its path's largest value. The order is that of the last three meshes; there is none "
        "where they are fewer, agree to round-off, or close in from both sides.",
        columns,
        [row for report in reports for row in report.rows],
    )
    described = [("Problem", "code"), ("Description", ""), ("Source", ""), ("Meshes", "")]
    about = Table("problems", "What is solved", "", described, [report.about for report in reports])
    paths: list[Item] = [plot for report in reports for plot in report.plots]
    return Study(
        title="Verification of the solver",
        source="Closed forms, and the standard problems of the literature",
        scores=[],
        sections=[
            Chapter("Results", "", [results]),
            Chapter("Paths", "Lines are ours, and crosses are published.", paths),
            Chapter("The problems", "", [about]),
        ],
    )


def _report(name: str, *, quick: bool) -> _Report:
    outcome = run(problems()[name], quick=quick)
    problem, rows = outcome.problem, []
    coarse = outcome.levels[-1] < problem.levels[-1]
    for quantity, found in outcome.quantities.items():
        worst = int(np.abs(found.deviations).argmax())
        missed = "needs the full run's mesh" if coarse else "MISSED"
        rows.append(
            (
                name,
                quantity,
                float(found.published[worst]),
                float(found.ours[worst]),
                percent(found.deviation),
                percent(problem.tolerance, ""),
                found.order,
                "passed" if abs(found.deviation) <= problem.tolerance else missed,
            )
        )
    levels = ", ".join(map(str, outcome.levels))
    about = (name, f"{problem.description} {problem.note}".strip(), problem.source, levels)
    return _Report(rows, about, _paths(outcome))


def _paths(outcome: Outcome) -> list[Plot]:
    problem, quantities, lines = outcome.problem, dict(outcome.quantities), []
    head = problem.name, problem.name, problem.description
    if problem.path is not None:
        label, along = problem.path
        for color, (name, found) in enumerate(quantities.items()):
            if len(found.ours) == len(along):
                lines.append(Line(name, along, found.ours, "solid", color))
                lines.append(Line(f"{name}, published", along, found.published, "crosses", color))
        return [Plot(*head, label, "value, in the source's units", lines)] if lines else []
    # Through a snap the load is a result like the others.
    if (load := quantities.pop("load", None)) is None:
        return []
    for color, (name, found) in enumerate(quantities.items()):
        lines.append(Line(name, found.ours, load.ours, "solid", color))
        lines.append(Line(f"{name}, published", found.published, load.published, "crosses", color))
    return [Plot(*head, "displacement, in the source's units", "share of the load", lines)]


STUDIES = (StudyEntry("verification", "The solver against published problems", 9, study),)
