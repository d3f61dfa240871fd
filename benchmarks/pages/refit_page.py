"""A re-fit as a folder, with its page."""

from pathlib import Path

from benchmarks.common.documents import json_text
from benchmarks.common.folders import check_writable, write_folder
from benchmarks.fitting.picture import refit_plots
from benchmarks.fitting.summary import Formula, RefitSummary
from benchmarks.pages.layout import PAGE, PagePart, page_html
from benchmarks.plotting.content import Table

KIND, DOCUMENT = "refit", "refit.json"


def check_refit_folder(folder: Path) -> None:
    """Raise if a re-fit could not be stored here."""
    check_writable(folder, KIND, [DOCUMENT, PAGE])


def save_refit(summary: RefitSummary, folder: Path, command: str, case: str = "") -> None:
    """Store a re-fit as JSON and as a page. ``command`` and a ``case``'s text make it again."""
    fit, formulas = summary.fit, summary.formulas()
    points, remarks = summary.points("")
    if len(fit.points) == 1:
        findings, plots = summary.values(), []
    else:
        findings = [f"{one.title}. {one.claim}" for one in formulas] + summary.model_finding()
        plots = [plot for row in refit_plots(summary) for plot in row]
    parts = [
        PagePart(f"A fit of {summary.subject}", findings=findings, items=plots, notes=fit.notes),
        PagePart(
            "The formulas",
            items=list(map(_formula_table, formulas)),
            notes=formulas[0].remarks if formulas else (),
        ),
        PagePart("The points", findings=summary.method(), items=[points], notes=remarks),
        PagePart("The fitted model", items=summary.model_tables()),
        PagePart("The command", code=f"{command}\n\n{case}".strip()),
    ]
    files = {DOCUMENT: json_text(fit.to_json()), PAGE: page_html(parts, [DOCUMENT])}
    write_folder(folder, KIND, files)


def _formula_table(formula: Formula) -> Table:
    columns = [("", "<"), ("", "code")]
    return Table("formula", formula.title, "", columns, list(formula.texts.items()))
