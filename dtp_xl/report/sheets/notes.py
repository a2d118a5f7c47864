"""DTP Notes: what changed since the last run, what was read and assumed, and the check."""

from dtp_xl.core.solution import plan_of
from dtp_xl.core.unproven import gap_clause
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Page
from dtp_xl.report.sheets.summary import new_page
from dtp_xl.report.whatif.changes import MOST_LISTED, Changes

SPAN = 5


def notes_page(outcome: Outcome, name: str) -> Page:
    page = new_page(name, SPAN, "What was read, assumed and checked")
    page.heading("What was read")
    for what, cells in outcome.read:
        page.entry(what, cells)
    if notes := [*outcome.notes, *outcome.remarks]:
        page.heading("Assumptions and notes")
    for note in notes:
        page.paragraph(f"• {note}")
    page.heading("Optimality check")
    page.paragraph(_check(outcome))
    if changes := Changes.of(outcome):
        page.heading("Since the last run")
        page.paragraph(changes.on_the_plan)
        for one in changes.inputs:
            page.entry(one.name, one.text)
        if changes.moved:
            changes.section.cut(MOST_LISTED).add_to(page, is_compact=True)
    page.widths.update({1: max(page.widths.get(1, 0), 30), SPAN: 50})
    page.hide(outcome.record.as_cells())
    return page.finish()


def _check(outcome: Outcome) -> str:
    sentences, model = [], outcome.model
    has_limits = model.program.row_count > model.margin_count
    for name, plan in zip(outcome.plan_phrases, outcome.plans.values(), strict=False):
        found = plan_of(plan).checked.certificate
        error = max(found.margin_error, found.dual_error, found.gap)
        if not plan.optimal:
            proof = f" but is not proven optimal{gap_clause(plan_of(plan))}"
        elif outcome.plan.relaxed:
            proof = ", and the search proved no whole plan better"
        else:
            proof = ", and is proven optimal" + (f" to within {error:.0e}" if error else "")
        sentences.append(
            f"{name} meets its amounts{' and every limit' if has_limits else ''}{proof}."
        )
    if model.switches is not None and outcome.baseline.optimal:
        sentences.append(
            "That holds for these yes/no choices, and the search proved no others better for "
            "the stated amounts. Nothing flows through what is shut."
        )
    return " ".join(sentences)
