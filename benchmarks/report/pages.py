"""Studies as files: HTML pages, pictures, CSV and JSON."""

import re
from collections.abc import Mapping
from dataclasses import astuple, fields
from itertools import product
from typing import Any

import numpy as np

from benchmarks.common.documents import FORMAT, csv_text, json_text, plain
from benchmarks.common.progress import in_parallel
from benchmarks.common.templating import templates_of
from benchmarks.plotting.content import ErrorMap, Item, Picture, Plot, Score, Study, Table
from benchmarks.plotting.figures import draw
from benchmarks.report.flexure_drawings import dimensioned
from benchmarks.report.overview import (
    flexure_cards,
    opening_picture,
    report_findings,
    study_findings,
)


def report_files(studies: Mapping[str, Study], summary: dict[str, Any]) -> dict[str, str | bytes]:
    """Return every file of the report, by its path in the folder."""
    templates = templates_of("report")
    templates.tests |= {
        "table": lambda item: isinstance(item, Table),
        "picture": lambda item: isinstance(item, Picture),
    }
    templates.globals |= {"studies": studies, "quick": summary["quick"]}
    flexures = flexure_cards(studies)
    scores = [astuple(score) for study in studies.values() for score in study.scores]
    files: dict[str, str | bytes] = {
        "index.html": templates.get_template("index.html").render(
            findings=report_findings(studies), flexures=flexures
        ),
        "report.json": json_text(summary),
        "scoreboard.csv": csv_text([part.name for part in fields(Score)], scores),
    }
    drawn: dict[str, Item | str] = {f"flexures/{card.name}.png": card.name for card in flexures}
    drawn["opening.png"] = opening_picture()
    for name, study in studies.items():
        files[f"{name}.html"] = templates.get_template("study.html").render(
            name=name, study=study, findings=study_findings(study), opening=_opening(study)
        )
        files[f"{name}.json"] = json_text({"format": FORMAT, **plain(study)})
        for item in (item for section in study.sections for item in section.items):
            if not isinstance(item, Picture):
                files[f"{name}/{item.name}.csv"] = _data(item)
            if not isinstance(item, Table):
                drawn[f"{name}/{item.name}.png"] = item
    return files | dict(zip(drawn, in_parallel(_draw, drawn.values(), "figures"), strict=True))


def _draw(what: Item | str) -> bytes:
    return dimensioned(what) if isinstance(what, str) else draw(what)


def _opening(study: Study) -> Item | None:
    """Return a study's first shape, or else its first graph."""
    items = [item for part in study.sections for item in part.items if not isinstance(item, Table)]
    return min(items, key=lambda item: not isinstance(item, Picture), default=None)


def _data(item: Item) -> str:
    if isinstance(item, Table):
        return csv_text([heading for heading, _ in item.columns], item.rows)
    if isinstance(item, ErrorMap):
        grid = zip(product(np.ravel(item.x), np.ravel(item.y)), np.ravel(item.error), strict=True)
        header = [_plain_label(item.x_label), _plain_label(item.y_label), "error"]
        return csv_text(header, [(*place, error) for place, error in grid])
    assert isinstance(item, Plot)
    rows = [
        (_plain_label(line.label), *point)
        for line in item.lines
        for point in np.broadcast(
            line.x, line.y, np.nan if line.uncertainty is None else line.uncertainty
        )
    ]
    return csv_text(
        ["series", _plain_label(item.x_label), _plain_label(item.y_label), "uncertainty"], rows
    )


def _plain_label(label: str) -> str:
    return re.sub(r"\\mathrm|[$\\{}]", "", label.replace(r"\,", " "))
