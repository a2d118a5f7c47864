"""The whole report: the same pages for the button and for `run`."""

from dtp_xl.report.by_hand.lesson import lesson_of
from dtp_xl.report.names import (
    ALLOCATIONS,
    BY_HAND,
    DUALS,
    INPUTS,
    ITERATIONS,
    NOTES,
    PARADOX,
    SCENARIOS,
    SUMMARY,
    title_of,
)
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Page
from dtp_xl.report.sheets.by_hand_page import by_hand_page
from dtp_xl.report.sheets.inputs import inputs_page
from dtp_xl.report.sheets.iterations import iterations_page
from dtp_xl.report.sheets.notes import notes_page
from dtp_xl.report.sheets.paradox_pages import paradox_page
from dtp_xl.report.sheets.plan_pages import allocations_page, duals_page
from dtp_xl.report.sheets.scenario_page import scenarios_page
from dtp_xl.report.sheets.summary import new_page, summary_page


def report_pages(outcome: Outcome, names: dict[str, str], linked: bool = True) -> list[Page]:
    """`names` gives the sheet name for each title. The Summary comes first.

    They are `linked` if they go in the workbook that has the problem.
    """
    pages = [
        allocations_page(outcome, names[ALLOCATIONS]),
        duals_page(outcome, names[DUALS]),
        iterations_page(outcome, names[ITERATIONS]),
    ]
    if outcome.scenarios:
        pages.insert(0, scenarios_page(outcome, names[SCENARIOS]))
    if (lesson := lesson_of(outcome)) is not None:
        pages.insert(0, by_hand_page(lesson, names[BY_HAND]))
    curve = None
    if outcome.paradox is not None and outcome.paradox.exists:
        page, curve = paradox_page(outcome, outcome.paradox, names[PARADOX])
        pages.append(page)
    pages.append(notes_page(outcome, names[NOTES]))
    pages.append(inputs_page(outcome.reading.inputs, names[INPUTS], linked=linked))
    return [summary_page(outcome, names[SUMMARY], curve), *pages]


def emptied_page(name: str) -> Page:
    """Stands in for a sheet that is no longer needed, so that formulas pointing to it survive."""
    lacking = {SCENARIOS: "scenarios", BY_HAND: "steps by hand"}.get(
        title_of(name) or "", "paradox"
    )
    return new_page(name, 6, f"The latest run has no {lacking} to show.").finish()
