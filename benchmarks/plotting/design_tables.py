"""A design's proposals as sentences and tables, for the terminal and the page."""

import math
from dataclasses import replace
from typing import TYPE_CHECKING

from benchmarks.common.display_units import DisplayUnits
from benchmarks.common.wording import percent, to_its_error, with_bar
from benchmarks.plotting import result_summary
from benchmarks.plotting.content import Table, text_table

if TYPE_CHECKING:
    from benchmarks.sizing.proposal import Check, Design, Proposal


def sizes_of(proposal: "Proposal", shown: DisplayUnits) -> str:
    """Return a proposal's dimensions, with all the digits that its case file has."""
    sizes = proposal.sizes.items()
    return ", ".join(f"{name} {shown.text(value, kind.unit, 6)}" for name, (value, kind) in sizes)


def checks_table(proposal: "Proposal", title: str, shown: DisplayUnits, verbose: bool) -> Table:
    """Return a proposal's quantities: by its model, by finite elements, and as demanded."""
    headings = ("quantity", f">{proposal.model}", ">finite elements", "unit", ">model's error")
    rows = [
        (name, *_cells(check, shown, verbose), verdict(proposal, name))
        for name, check in proposal.checks.items()
    ]
    return text_table(proposal.name, title, (*headings, ">demand", "met"), rows)


def verdict(proposal: "Proposal", name: str) -> str:
    """Say whether a quantity meets its demand, in the higher theory too; "" if it has no demand."""
    check, result = proposal.checks[name], proposal.result
    if not check.met:
        return "" if check.met is None else "no"
    error = math.nan if result is None else result_summary.theory_error(result, name)
    if result is None or math.isnan(error) or proposal.checked_as_solid:
        return "yes"
    higher = replace(check, reference=check.reference * (1 + error))
    return "yes" if higher.met else f"not as {result_summary.higher_theory(result)}"


def instability_warnings(design: "Design") -> list[str]:
    """Return a warning for each proposal whose higher theory loses stability."""
    results = {one.name: one.result for one in design.proposals if one.result is not None}
    warnings = {name: result_summary.instability_warning(one) for name, one in results.items()}
    return [f"{name}: {warning}" for name, warning in warnings.items() if warning]


def theory_finding(proposal: "Proposal") -> str:
    """Say how far the higher theory moves a proposal's quantities, or why that is not known."""
    element = proposal.case["element"]
    if element == "solid":
        return result_summary.SOLID_FINDING
    if proposal.result is None:
        return f"Theory: not checked. The values are those of {element} elements alone."
    return result_summary.theory_finding(proposal.result)


def refusals(design: "Design") -> list[str]:
    """Say why each other kind of flexure was refused."""
    return [f"No {one.name}: {one.demand} is in the way. {one.reason}" for one in design.refusals]


def _cells(check: "Check", shown: DisplayUnits, verbose: bool) -> tuple[str, ...]:
    known = math.isfinite(check.reference)
    unit = shown.unit(check.kind.unit, check.reference if known else check.predicted)
    reference, bar = check.reference / unit.size, check.uncertainty / unit.size
    distinct = known and reference != 0 and not abs(reference) <= bar
    found = "none" if math.isinf(reference) else "–"
    if known and (verbose or not distinct or math.isnan(bar)):
        found = with_bar(reference, bar)
    elif known:
        rounded = f" ± {float(f'{bar:.2g}'):g}"
        found = to_its_error(reference, math.nan) + rounded * (bar > 1e-4 * abs(reference))
    return (
        "–" if math.isnan(check.predicted) else to_its_error(check.predicted / unit.size, math.nan),
        found,
        unit.name,
        percent(check.predicted / check.reference - 1 if distinct else None),
        f"{'≥' if check.at_least else '≤'} {check.limit / unit.size:.6g}" if check.demand else "",
    )
