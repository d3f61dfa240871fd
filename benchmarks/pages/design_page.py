"""The page of a design: each proposal with its shape, its checks and its case."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from benchmarks.cases.writing import case_text
from benchmarks.common.display_units import DisplayUnits
from benchmarks.common.wording import listed
from benchmarks.pages.layout import PagePart, page_html
from benchmarks.pages.result_page import seen, viewer
from benchmarks.plotting import design_tables, result_summary
from benchmarks.plotting.result_plots import ResultPlots
from benchmarks.viewing.frames import coarse_drawing
from benchmarks.viewing.page import viewer_html

if TYPE_CHECKING:
    from benchmarks.sizing.proposal import Design, Proposal


def design_page(design: "Design", shown: DisplayUnits, demands: str, files: Sequence[str]) -> str:
    """Return the page. ``demands`` is the design file's text, and ``files`` lie beside it."""
    findings = [
        f"{rank}. {one.name}: {_outcome(one)}" for rank, one in enumerate(design.proposals, 1)
    ]
    warnings = design_tables.instability_warnings(design)
    opening = PagePart(
        f"A {design.type} design",
        warnings if design.proposals else ["The demands cannot be met."],
        findings=findings,
        notes=design_tables.refusals(design),
    )
    proposals = [_proposal(rank, one, shown) for rank, one in enumerate(design.proposals, 1)]
    return page_html([opening, *proposals, PagePart("The demands", code=demands)], files)


def _outcome(proposal: "Proposal") -> str:
    verdicts = {name: design_tables.verdict(proposal, name) for name in proposal.checks}
    missed = [name for name, verdict in verdicts.items() if verdict not in ("", "yes")]
    return f"misses the demand on {listed(missed)}." if missed else "meets every demand."


def _proposal(rank: int, proposal: "Proposal", shown: DisplayUnits) -> PagePart:
    result, plots, shape = proposal.result, [], None
    if result is not None and len(result.load_factors):
        shape = viewer(seen(result, shown))
        if len(result.load_factors) > 1:
            made = ResultPlots(result, shown)
            plots = [made.path(name) for name in result_summary.main_quantities(result)[:2]]
    elif drawing := coarse_drawing(proposal.case):
        shape = viewer_html([drawing])
    return PagePart(
        f"{rank}. {proposal.name}",
        viewer=shape,
        summary=design_tables.checks_table(proposal, "", shown, verbose=False),
        findings=[design_tables.sizes_of(proposal, shown), design_tables.theory_finding(proposal)],
        items=plots,
        code=case_text(proposal.case),
        notes=proposal.notes,
    )
