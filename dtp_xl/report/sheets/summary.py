"""DTP Summary: the verdict, on one screen."""

import math
from dataclasses import replace
from itertools import zip_longest

from dtp_xl.core.arrays import tidy_one
from dtp_xl.core.solution import plan_of
from dtp_xl.core.unproven import gap_clause
from dtp_xl.report import explanation, parts
from dtp_xl.report.names import CHART_TITLES, MARK_LINE, SUMMARY
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import BOLD, SMALL, WARNING, Chart, Look, Page, Value, number_format, signed
from dtp_xl.report.whatif.changes import Changes
from dtp_xl.report.whatif.scenarios import scenario_lines, scenario_rows
from dtp_xl.sheets.areas import Area

LEFT = 4  # the figures take four columns, and the workbook's own plan one more
CHART_ROWS = 14
FAR_END = 12  # a curve this many times as wide as its falling part would hide that part
RAISES_SHOWN, PARTS_SHOWN = 6, 8


def new_page(name: str, span: int, title: str) -> Page:
    return Page.titled(name, span, title, MARK_LINE)


def summary_page(outcome: Outcome, name: str, curve: tuple[Area, list[list[Value]]] | None) -> Page:
    span = LEFT + (outcome.own_plan[0] is not None) + 2  # then a gap, and the chart's column
    page = new_page(name, span, outcome.headline)
    page.one_page = True
    if outcome.left_out:  # in the one row above the figures, which keep their places
        advice = "The answer takes no account of that. Settle it on the Inputs sheet."
        page.paragraph(
            "\n".join([*(f"Left out: {line}" for line in outcome.left_out), advice]), WARNING
        )
    else:
        page.skip()
    top = page.next_row
    _figures(page, outcome)
    if curve is not None:
        page.paragraph("The break-even flow is the most that today's cost can ship.", SMALL, LEFT)
    if raises := outcome.largest_raises(RAISES_SHOWN):
        page.skip()
        rows: list[list[Value]] = [[r.text, r.today, r.best, r.extra] for r in raises]
        page.table(["Amounts to raise", "Today", "Best plan", "Raise by"], rows)
        if (rest := len(outcome.raises) - len(raises)) > 0:
            page.paragraph(f"And {rest:,} more, listed on the Paradox sheet.", SMALL, LEFT)
    if curve is not None:
        while page.next_row < top + CHART_ROWS:
            page.skip()
        page.chart = _chart(*curve, page.area(top, span, top + CHART_ROWS - 1, span))
    if scenarios := scenario_rows(outcome):
        _section(page, parts.Section("Scenario", scenarios[0], scenarios[1:]), "Scenarios")
        page.paragraph(f"{scenario_lines(outcome)[-1]} The Scenarios sheet compares all.", SMALL)
    if changes := Changes.of(outcome):
        _changes(page, changes)
    for topic in explanation.topics(outcome):
        page.heading(topic.heading)
        for lead, line in zip_longest(topic.leads, topic.lines):
            if topic.leads:
                page.entry(lead, line, BOLD)
            else:
                page.paragraph(line)
    for section in parts.sections(outcome):
        _section(page, section, "Allocations")
    if (stoppers := parts.stoppers(outcome)).rows:
        _section(page, stoppers, "Paradox")
        page.paragraph(parts.STOPPERS_REMARK, SMALL, LEFT)
    page.heading("What was read")
    for what, cells in outcome.read:
        page.entry(what, cells)
    if notes := [*outcome.notes, *outcome.remarks]:
        page.heading("Assumptions and notes")
    for note in notes:
        page.paragraph(f"• {note}")
    page.heading("Optimality check")
    page.paragraph(_check(outcome))
    page.widths.update({1: max(page.widths[1], 26), span - 1: 3, span: 66})
    page.widths.update({column: max(page.widths.get(column, 0), 12) for column in (2, 3, 4)})
    return page.finish()


def _section(page: Page, section: parts.Section, sheet: str) -> None:
    page.skip()
    page.table([section.heading, *section.header[1:]], section.rows[:PARTS_SHOWN])
    if (rest := len(section.rows) - PARTS_SHOWN) > 0:
        page.paragraph(f"And {rest:,} more, listed on the {sheet} sheet.", SMALL, LEFT)


def _changes(page: Page, changes: Changes) -> None:
    page.heading("Since the last run")
    page.paragraph(changes.sentence)
    if rows := (section := changes.section).rows[:PARTS_SHOWN]:
        table = page.table([section.heading, *section.header[1:]], rows)
        pattern = number_format(row[-1] for row in rows)
        page.looks.append((replace(table, left=table.right), signed(pattern)))


def _figures(page: Page, outcome: Outcome) -> None:
    """These rows keep their places from run to run, so that users' formulas can point to them."""
    today, found = outcome.baseline, outcome.paradox
    best = outcome.best or (
        today if found and found.exists is False and not outcome.model.maximize else None
    )
    rows: list[list[Value]] = [
        [
            outcome.money.capitalize() + (f" ({outcome.currency})" if outcome.currency else ""),
            today.cost,
        ],
        [f"Flow ({outcome.measure or 'units'} shipped)", today.flow],
        ["Routes used", len(today.routes)],
    ]
    if best is not None:
        rows[0] += [best.cost, outcome.change]
        rows[1] += [best.flow, outcome.extra_flow]
        rows[2] += [len(best.routes), len(best.routes) - len(today.routes)]
    if outcome.best is not None and found is not None and found.break_even_flow is not None:
        fractional = " (fractional)" * outcome.plan.relaxed
        rows.append([f"Break-even flow{fractional}", None, found.break_even_flow])
    headers: list[Value] = [None, *["Today", "Best plan", "Change"][: len(rows[0]) - 1]]
    if (own := outcome.own_plan[0]) is not None:
        shipped = outcome.reading.plan or {}
        flow = None if outcome.model.is_network else tidy_one(sum(shipped.values()))
        for line, figure in zip(
            [headers, *rows], ("Your plan", own, flow, len(shipped)), strict=False
        ):
            line.extend([*[None] * (LEFT - len(line)), figure])
    table = page.table(headers, rows)
    for row, values in enumerate(rows, table.top + 1):
        pattern = number_format(values)
        page.looks.append((page.area(row, 2, row, table.right), Look(number_format=pattern)))
        page.looks.append((page.area(row, 4, row, 4), signed(pattern)))
    page.looks.append((page.area(table.top + 1, 1, table.top + 1, max(LEFT, table.right)), BOLD))


def _check(outcome: Outcome) -> str:
    sentences, model = [], outcome.model
    rules = "every amount" + " and limit" * (model.program.row_count > model.margin_count)
    for name, plan in (("Today's plan", outcome.baseline), ("The best plan", outcome.best)):
        if plan is None:
            continue
        found = plan_of(plan).checked.certificate
        error = max(found.margin_error, found.dual_error, found.gap)
        if not plan.optimal:
            proof = f" but is not proven optimal{gap_clause(plan_of(plan))}"
        elif outcome.plan.relaxed:
            proof = ", and the search proved no whole plan better"
        else:
            proof = ", and is proven optimal" + f" to within {error:.0e}" * bool(error)
        sentences.append(f"{name} meets {rules}{proof}.")
    if model.switches is not None and outcome.baseline.optimal:
        sentences.append(
            "That holds for these yes/no choices, and the search proved no others better for "
            "today's amounts. Nothing flows through what is shut."
        )
    return " ".join(sentences)


def _chart(data: Area, rows: list[list[Value]], place: Area) -> Chart:
    flows, costs = (
        [value for row in rows[1:] if isinstance(value := row[k], float)] for k in (0, 1)
    )
    title, fall = CHART_TITLES[SUMMARY], flows[costs.index(min(costs))] - flows[0]
    if 0 < FAR_END * fall < flows[-1] - flows[0] and rows[-1][-1] is not None:
        title += f" ({str(rows[0][-1]).lower()} is off the chart)"
        flows = [flows[0], flows[0] + 2 * fall]
        data, rows = replace(data, right=data.right - 1), [row[:-1] for row in rows]
    return Chart(title, data, rows, place, _axis_range(flows), _axis_range(costs))


def _axis_range(values: list[float]) -> tuple[float, float, float]:
    """Round limits with some room, so that the curve fills the chart and its labels fit."""
    low, high = min(values), max(values)
    spread = (high - low) or abs(high) or 1.0
    unit = 10.0 ** math.floor(math.log10(spread / 4))
    step = next(unit * k for k in (1, 2, 5, 10) if spread / (unit * k) <= 5)
    bottom = math.floor((low - 0.16 * spread) / step) * step
    top = math.ceil((high + 0.12 * spread) / step) * step
    return tidy_one(max(bottom, 0) if low >= 0 else bottom), tidy_one(top), tidy_one(step)
