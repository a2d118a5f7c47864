"""DTP Summary: the verdict, on one screen."""

import math

from dtp_xl.core.arrays import tidy_one
from dtp_xl.report.names import MARK_LINE
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import BOLD, SMALL, Chart, Look, Page, Value, number_format
from dtp_xl.sheets.areas import Area
from dtp_xl.wording import number

LEFT, SPAN = 4, 6  # the figures take four columns; then a gap, and the chart's column
CHART_ROWS = 15
RAISES_SHOWN = 6


def new_page(name: str, span: int, title: str) -> Page:
    return Page.titled(name, span, title, MARK_LINE)


def summary_page(outcome: Outcome, name: str, curve: tuple[Area, list[list[Value]]] | None) -> Page:
    page = new_page(name, SPAN, outcome.verdict)
    page.one_page = True
    page.skip()
    top = page.next_row
    _figures(page, outcome)
    if raises := outcome.largest_raises(RAISES_SHOWN):
        page.skip()
        rows: list[list[Value]] = [
            [f"{r.item} ({r.dimension})", r.today, r.best, r.extra] for r in raises
        ]
        page.table(["Amounts to raise", "Today", "Best plan", "Raise by"], rows)
        if (rest := len(outcome.raises) - len(raises)) > 0:
            page.paragraph(f"And {rest:,} more, listed on the Paradox sheet.", SMALL, LEFT)
    if curve is not None:
        while page.next_row < top + CHART_ROWS - 1:
            page.skip()
        page.chart = _chart(*curve, page.area(top, SPAN, top + CHART_ROWS - 1, SPAN))
        page.paragraph("The break-even flow is the most that today's cost can ship.", SMALL, LEFT)
    if remarks := [text for text in (outcome.immunity, outcome.own_plan[1]) if text]:
        page.skip()
        for text in remarks:
            page.paragraph(text)
    page.heading("What was read and assumed")
    page.paragraph(". ".join(outcome.read) + ".")
    for note in outcome.notes:
        page.paragraph(f"• {note}")
    page.heading("Optimality check")
    page.paragraph(_check(outcome))
    page.widths.update({1: max(page.widths[1], 26), 5: 3, 6: 66})
    page.widths.update({column: max(page.widths.get(column, 0), 12) for column in (2, 3, 4)})
    return page.finish()


def _figures(page: Page, outcome: Outcome) -> None:
    """These rows keep their places from run to run, so that users' formulas can point to them."""
    today, found = outcome.baseline, outcome.paradox
    best = outcome.best or (
        today if found and found.exists is False and not outcome.problem.maximize else None
    )
    rows: list[list[Value]] = [
        [outcome.money.capitalize(), today.cost],
        ["Flow (units shipped)", today.flow],
        ["Routes used", len(today.routes)],
    ]
    if best is not None:
        rows[0] += [best.cost, 0.0 - outcome.saving]
        rows[1] += [best.flow, outcome.extra_flow]
        rows[2] += [len(best.routes), len(best.routes) - len(today.routes)]
    if outcome.best is not None and found is not None and found.break_even_flow is not None:
        fractional = " (fractional)" * today.integer
        rows.append([f"Break-even flow{fractional}", None, found.break_even_flow])
    table = page.table([None, "Today", "Best plan", "Change"][: len(rows[0])], rows)
    for row, values in enumerate(rows, table.top + 1):
        pattern = number_format(values)
        page.looks.append((page.area(row, 2, row, 3), Look(number_format=pattern)))
        signed = f"+{pattern};-{pattern};0" if pattern != "General" else pattern
        page.looks.append((page.area(row, 4, row, 4), Look(number_format=signed)))
    page.looks.append((page.area(table.top + 1, 1, table.top + 1, LEFT), BOLD))


def _check(outcome: Outcome) -> str:
    parts = []
    for name, plan in (("Today's plan", outcome.baseline), ("The best plan", outcome.best)):
        if plan is None:
            continue
        if not plan.optimal:
            parts.append(
                f"{name} meets every margin but is not proven optimal (gap {number(plan.gap)})."
            )
        elif plan.integer:
            parts.append(f"{name} meets every margin, and the search proved no whole plan better.")
        else:
            found = plan._checked.certificate
            error = max(found.margin_error, found.dual_error, found.gap)
            within = f" to within {error:.0e}" if error else ""
            parts.append(f"{name} meets every margin, and its duals prove it optimal{within}.")
    return " ".join(parts)


def _chart(data: Area, rows: list[list[Value]], place: Area) -> Chart:
    flows, costs = (
        [value for row in rows[1:] if isinstance(value := row[k], float)] for k in (0, 1)
    )
    return Chart(
        "Least cost at each flow", data, rows, place, _axis_range(flows), _axis_range(costs)
    )


def _axis_range(values: list[float]) -> tuple[float, float, float]:
    """Round limits with some room, so that the curve fills the chart and its labels fit."""
    low, high = min(values), max(values)
    spread = (high - low) or abs(high) or 1.0
    unit = 10.0 ** math.floor(math.log10(spread / 4))
    step = next(unit * k for k in (1, 2, 5, 10) if spread / (unit * k) <= 5)
    bottom = math.floor((low - 0.16 * spread) / step) * step
    top = math.ceil((high + 0.12 * spread) / step) * step
    return tidy_one(max(bottom, 0) if low >= 0 else bottom), tidy_one(top), tidy_one(step)
