"""DTP Iterations: one row per step, then each step in detail."""

from dtp_xl.report import tables
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import BOLD, Page, Rows, Value
from dtp_xl.report.sheets import step_grids, step_lists
from dtp_xl.report.sheets.summary import new_page

_HEADERS: list[Value] = ["Step", "Entry", "Route or item", *tables.STEP_HEADERS]


def iterations_page(outcome: Outcome, name: str) -> Page:
    found = outcome.paradox
    fractional = " of the fractional problem" if outcome.plan.relaxed else ""
    page = new_page(name, len(_HEADERS), f"The walk{fractional}, step by step")
    if found is None:
        page.paragraph("There is no walk, because the paradox was not looked for.")
        return page.finish()
    page.paragraph(
        "Each step raises the amounts along one route by θ. The true rate is the change in cost "
        "per unit; the dual sum can promise more."
    )
    has_grids = step_grids.fits(outcome, found.steps)
    name_route = outcome.model.space.route_text if has_grids else outcome.phrasing.route
    overview: Rows = [
        [row[0], "Push" if row[0] else "Start", *row[1:]]
        for row in tables.steps(outcome, name_route)[1:]
    ]
    page.table(_HEADERS, overview, main=True, money=[_HEADERS.index("Cost (Z)")])
    page.paragraph(found.stop, BOLD)
    if not any(step.moves for step in found.steps):
        return page.finish()
    page.heading("Each step in detail")
    if has_grids:
        page.frozen_rows, page.filter = 0, None  # the header is not that of the grids
        step_grids.add_grids(page, outcome, found.steps)
    else:
        step_lists.add_lists(page, outcome, found.steps)
    return page.finish()
