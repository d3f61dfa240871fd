"""``flexverify refit``."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

import benchmarks
from benchmarks.cli import options
from benchmarks.cli.answering import typed_command, units_option
from benchmarks.cli.console import print_json, working
from benchmarks.common.errors import InputError

if TYPE_CHECKING:
    from benchmarks.cases.case import Case
    from benchmarks.fitting.summary import RefitSummary


@click.command()
@click.argument("coefficient", metavar="MODEL.COEFFICIENT|MODEL|QUANTITY", required=False)
@click.option(
    "--over",
    metavar="n=0.5:4",
    multiple=True,
    help="A range; on a case, up to four. By default the published one.",
)
@click.option("--at", metavar="n=1.3", multiple=True, help="Single values, with commas between.")
@click.option(
    "--objective",
    metavar="NAME",
    help="least-squares, absolute, relative, minimax, relative-minimax, or the paper's own.",
)
@click.option("--max-rotation", metavar="30deg", help="The stroke's end. By default the paper's.")
@click.option("--points", type=int, metavar="N", help="How many values in each range.")
@click.option(
    "--degree", type=int, metavar="N", help="A polynomial's. By default the best formula."
)
@click.option(
    "--joint", is_flag=True, help="Rest on the re-fitted γ; or fit all of a model's free ones."
)
@click.option(
    "--set", "settings", metavar="KEY=VALUE", multiple=True, help="What else it depends on."
)
@options.model_files
@options.path("--case", "CASE", "The case to fit a free coefficient or a quantity on.")
@click.option(
    "--quantity", "quantities", metavar="NAME", multiple=True, help="What to fit a free one to."
)
@options.path("--save", "FILE.png", "Draw the formula, its points and its errors.")
@options.path("--out", "DIR", "Store the fit as JSON, with a page, here.")
@units_option
@options.scripts
@options.as_json
def command(
    coefficient: str | None,
    over: tuple[str, ...],
    at: tuple[str, ...],
    objective: str | None,
    max_rotation: str | None,
    points: int | None,
    degree: int | None,
    joint: bool,
    settings: tuple[str, ...],
    models: tuple[Path, ...],
    case: Path | None,
    quantities: tuple[str, ...],
    save: Path | None,
    out: Path | None,
    units: str | None,
    as_json: bool,
) -> None:
    """Derive a coefficient from finite elements, or fit a formula to a quantity.

    MODEL alone fits all its free coefficients jointly. A QUANTITY of --case, such as stiffness_y,
    is fitted itself, with no model.
    """
    from benchmarks.common.display_units import DisplayUnits
    from benchmarks.common.units import ANGLE, to_si
    from benchmarks.fitting.summary import RefitSummary

    with working(as_json):
        if coefficient is None and len(quantities) != 1:
            raise InputError(
                "Name what to fit: a coefficient from `flexverify list coefficients`, or one "
                "quantity of --case."
            )
        DisplayUnits.of({}, units)  # a mistake shows before anything is solved
        _check_outputs(save, out)
        ranges, values = _variables(over, at)
        base = None if case is None else benchmarks.load_case(case)
        fit = benchmarks.refit(
            coefficient or quantities[0],
            over=ranges,
            at=values,
            objective=objective,
            max_rotation=None if max_rotation is None else to_si(max_rotation, ANGLE),
            points=points,
            degree=degree,
            joint=joint,
            settings=_settings(settings),
            models=models,
            case=base,
            quantities=quantities,
        )
        summary = RefitSummary(fit, DisplayUnits.of(base.units if base else {}, units))
        _write_outputs(summary, base, save, out)
    if as_json:
        print_json(fit.to_json())
    else:
        _print(summary)
        if out is not None:
            print(f"The page is at {out / 'index.html'}")


def _check_outputs(picture: Path | None, folder: Path | None) -> None:
    if picture is not None:
        from benchmarks.common.output_files import check_file

        if picture.suffix.lower() != ".png":
            raise InputError(f"{picture} is not a .png file. The picture is saved as PNG.")
        check_file(picture)
    if folder is not None:
        from benchmarks.pages.refit_page import check_refit_folder

        check_refit_folder(folder)


def _write_outputs(
    summary: "RefitSummary", case: "Case | None", picture: Path | None, folder: Path | None
) -> None:
    if picture is not None:
        from benchmarks.common.output_files import SIGNATURE, write_file
        from benchmarks.fitting.picture import draw

        write_file(picture, draw(summary, SIGNATURE))
    if folder is not None:
        from benchmarks.cases.writing import case_text
        from benchmarks.pages.refit_page import save_refit

        save_refit(summary, folder, typed_command(), case_text(case) if case else "")


def _print(summary: "RefitSummary") -> None:
    from benchmarks.cli.tables import print_text_table

    def paragraph(*lines: str) -> None:
        print(*lines, sep="\n", end="\n\n" * bool(lines))

    points, remarks = summary.points("\n".join(summary.method()))
    print_text_table(points)
    paragraph(*remarks)
    for formula in summary.formulas():
        texts = [f"{language + ':':<14}{text}" for language, text in formula.texts.items()]
        paragraph(formula.title, formula.claim, *texts, *formula.remarks)
    paragraph(*summary.model_finding())
    for table in summary.model_tables():
        print_text_table(table)
    paragraph(*(f"Note: {note}" for note in summary.fit.notes))


def _variables(over: tuple[str, ...], at: tuple[str, ...]) -> tuple[dict[Any, Any], dict[Any, Any]]:
    """Return the ranges and the single values, by name. One name may stand for all the options."""
    named = {text.rpartition("=")[0].strip() for text in (*over, *at)} - {""}
    only = named.pop() if len(named) == 1 else None
    ranges: dict[Any, Any] = {}
    values: dict[Any, Any] = {}
    for text in over:
        name, _, ends = text.rpartition("=")
        key = name.strip() or only
        if key in ranges:
            raise InputError(f"--over gives {key or 'the variable'} two ranges. Keep one.")
        ranges[key] = ends.split(":")
    for text in at:
        name, _, listed = text.rpartition("=")
        values.setdefault(name.strip() or only, []).extend(listed.split(","))
    return ranges, values


def _settings(texts: tuple[str, ...]) -> dict[str, str]:
    settings = {}
    for text in texts:
        name, equals, value = text.partition("=")
        if not equals:
            raise InputError(f"{text!r} cannot be read. Write --set KEY=VALUE.")
        if name.strip() in settings:
            raise InputError(f"--set gives {name.strip()} twice. Keep one.")
        settings[name.strip()] = value
    return settings
