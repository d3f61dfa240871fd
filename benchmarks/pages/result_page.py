"""The page of a result from ``solve`` or ``compare``."""

import math
from collections.abc import Sequence

from markupsafe import Markup

from benchmarks.cases.writing import case_text
from benchmarks.common import registry
from benchmarks.common.display_units import DisplayUnits
from benchmarks.common.wording import percent
from benchmarks.comparison.measurements.output import measured_plots
from benchmarks.pages.layout import Image, PagePart, page_html
from benchmarks.plotting import result_summary as summary
from benchmarks.plotting.content import Item, text_table
from benchmarks.plotting.picture import small_png
from benchmarks.plotting.result_plots import ResultPlots
from benchmarks.plotting.result_tables import ResultTables
from benchmarks.results.result import Result
from benchmarks.viewing.frames import Selection, visible_scale
from benchmarks.viewing.page import drawings_of, viewer_html

_MAX_PATH_ROWS = 25
_ABOUT_ERRORS = (
    "The mesh error is the bar on the finite elements' value. The theory error is how far the next "
    "theory up moves that value, on one coarse mesh."
)


def result_page(result: Result, shown: DisplayUnits, files: Sequence[str]) -> str:
    """Return the page, which links to some files beside it."""
    title = summary.heading(result, shown)
    warnings = list(filter(None, [*summary.warnings(result), result.failure]))
    if not len(result.load_factors):
        return page_html(
            [PagePart(title, warnings, notes=summary.notes(result)), _again(result)], files
        )
    tables, plots = ResultTables(result, shown), ResultPlots(result, shown)
    selection = seen(result, shown)
    main, has_path = summary.main_quantities(result), len(result.load_factors) > 1
    setup = small_png(selection.drawer.setup(""))
    curves: list[Item] = [Image("setup", "The setup", "Unloaded, with the full loads.", setup)]
    curves += [plots.path(name) for name in main if has_path]
    errors = filter(None, (plots.errors(name) for name in main if has_path))
    compared = bool(result.models or result.elements)
    models = [tables.ranking(), *errors, *tables.of_models()] if compared else []
    numbers = [tables.stiffness_matrix()] if result.matrices else []
    numbers += [tables.path(_MAX_PATH_ROWS)] * has_path + [tables.errors()] * compared
    parts = [
        PagePart(
            title,
            warnings,
            viewer(selection),
            tables.answer(),
            summary.findings(result),
            notes=summary.notes(result),
        ),
        PagePart("Setup and path", items=curves),
        PagePart("Models", items=models, notes=summary.remarks(result)),
        _measurements(result, shown),
        PagePart(
            "Accuracy",
            items=[*filter(None, [plots.convergence()]), tables.convergence()],
            notes=[_ABOUT_ERRORS],
        ),
        PagePart("Tables", items=numbers),
        _again(result),
    ]
    return page_html(parts, files)


def seen(result: Result, shown: DisplayUnits) -> Selection:
    """Return a result's shapes, magnified if need be, with the best of its rigid-link models."""
    shapes = result.shapes
    linkage = next((name for name in result.models if name in shapes.linkages), None)
    return Selection(result, shown, linkage=linkage, scale=visible_scale(shapes))


def viewer(selection: Selection) -> Markup:
    """Return the shape to turn and play."""
    return viewer_html(drawings_of(selection))


def _measurements(result: Result, shown: DisplayUnits) -> PagePart:
    measured = result.measured
    if measured is None:
        return PagePart("Measurements")
    rows = [
        (name, label, percent(found.rms, ""), percent(found.worst_error))
        for name, quantity in measured.quantities.items()
        for label, found in {"finite elements": quantity.reference, **quantity.models}.items()
    ]
    title = "Predicted − measured, over the largest measured value"
    table = text_table("measured", title, ("quantity", "predicted by", ">rms", ">worst"), rows)
    findings, notes, calibration = [], list(measured.notes), measured.calibration
    if calibration is not None:
        notes += calibration.notes
    if calibration is not None and math.isfinite(calibration.value):
        change, spread = (
            calibration.value / calibration.nominal - 1,
            calibration.uncertainty / calibration.nominal,
        )
        findings.append(
            f"The measurements put {calibration.key} at {percent(change)} from the case's value, "
            f"± {percent(abs(spread), '')}."
        )
    return PagePart(
        "Measurements",
        findings=findings,
        items=[*measured_plots(result, measured, shown), table],
        notes=notes,
    )


def _again(result: Result) -> PagePart:
    """Return the case, and the command that makes its result again."""
    compared = result.models or result.elements or result.measured
    words = ["compare" if compared else "solve", "case.toml"]
    if result.models and not result.models.keys() <= registry.models().keys():
        words.append("--model YOUR_MODEL.py")
    words += [f"--elements {','.join(result.elements)}"] * bool(result.elements)
    words += ["--no-theory-check"] * (
        result.theory_check is None and result.case["element"] != "solid"
    )
    text = f"Save this as case.toml, and run: flexverify {' '.join(words)}"
    if result.measured is not None:
        text += f" --measured {result.measured.file}"
    return PagePart("The case", code=case_text(result.case), notes=[text])
