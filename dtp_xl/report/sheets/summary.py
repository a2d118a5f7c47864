"""DTP Summary: the verdict on one screen, in two panels. Other sheets have what does not fit."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

from dtp_xl.core.arrays import tidy_one
from dtp_xl.core.solution import Solution
from dtp_xl.report import explanation, parts, plans, rules
from dtp_xl.report.names import MARK_LINE
from dtp_xl.report.outcome import SHIFT, SHIP_MORE, Outcome
from dtp_xl.report.page import (
    BOLD,
    HEADER,
    SMALL,
    WARNING,
    Look,
    Page,
    Rows,
    Value,
    money_format,
    number_format,
    signed,
)
from dtp_xl.report.section import Section
from dtp_xl.report.sheets.curve_chart import curve_chart
from dtp_xl.report.whatif.changes import Changes
from dtp_xl.report.whatif.scenarios import comparison, shown_scenario
from dtp_xl.sheets.areas import Area

SCREEN = 570.0  # points: 38 plain rows, which Excel shows on a screen of 1920 × 1080
ROWS_TRIED = 8, 6, 5, 4, 3, 2  # of each table
OWN_COLUMN = 5  # is the workbook's own plan's, and stays empty without one
RIGHT_SPAN, CHART_ROWS = 4, 12
WIDEST_NAME, WIDEST_ROUTE = 54, 96  # for names of 40 letters, each in one line
FIGURE_WIDTH, GAP = 11, 3
LONGEST_NOTE = 400

Curve = tuple[Area, Rows]


@dataclass(frozen=True)
class _Block:
    """Without a `side`, 0 or 1, it goes in the shorter panel."""

    add_to: Callable[[Page], object]
    side: int | None = None


def new_page(name: str, span: int, title: str) -> Page:
    return Page.titled(name, span, title, MARK_LINE)


def summary_page(outcome: Outcome, name: str, curve: Curve | None) -> Page:
    """Its tables are shortened until they fit. Further ones are added while there is room."""
    layout = _Layout(outcome, name, curve)
    for rows in ROWS_TRIED:
        blocks = list(layout.needed(rows))
        if (page := layout.page(blocks, rows)).height <= SCREEN:
            break
    for block in layout.optional(rows):
        if (fuller := layout.page([*blocks, block], rows)).height <= SCREEN:
            blocks, page = [*blocks, block], fuller
    return page


class _Layout:
    def __init__(self, outcome: Outcome, name: str, curve: Curve | None) -> None:
        self._outcome, self._name, self._curve = outcome, name, curve
        self._changes = Changes.of(outcome)

    def needed(self, rows: int) -> Iterator[_Block]:
        outcome = self._outcome
        if outcome.scenarios:
            remark = "The Scenarios sheet compares them."
            if not outcome.has_what_ifs:
                remark += f" {shown_scenario(outcome)}"
            yield from _table(replace(comparison(outcome), remark=remark).cut(2 * rows), 0)
        yield from _table(_past_own_column(plans.asks(outcome, rows)), 0)
        yield from _table(explanation.reasons(outcome, 2 * rows), 1)
        for topic in explanation.advice(outcome):
            yield _Block(partial(_add_topic, topic), 1)
        for section in (rules.shortages(outcome), parts.choices(outcome)):
            yield from _table(section.cut(rows, ", on the Allocations sheet"))
        yield from _table(rules.trucks(outcome).cut(rows, ", on the Allocations sheet"))
        yield from _table(plans.by_extra_unit(outcome))

    def optional(self, rows: int) -> Iterator[_Block]:
        outcome = self._outcome
        if self._changes:
            yield from _table(self._changes.section.cut(rows, ", on the Notes sheet"))
        yield from _table(parts.stoppers(outcome).cut(rows, ", on the Paradox sheet"))
        costly = rules.rule_costs(outcome)
        costly = replace(costly, rows=[row for row in costly.rows if row[1]])
        lists = (part(outcome) for part in (parts.terms, parts.hubs, rules.stock, parts.others))
        for section in (own.cut(rows, ", on the Allocations sheet") for own in (*lists, costly)):
            is_wide = len(section.header) > RIGHT_SPAN
            yield from _table(_past_own_column(section), 0 if is_wide else None)

    def page(self, blocks: Sequence[_Block], rows: int) -> Page:
        outcome = self._outcome
        span = OWN_COLUMN + (3 if outcome.best else 0)
        left = Page(self._name, span, widest=WIDEST_NAME)
        right = Page(self._name, RIGHT_SPAN, widest=WIDEST_ROUTE)
        _add_figures(left, outcome)
        right.rows += [[] for _ in range(CHART_ROWS if self._curve else 0)]
        for block in blocks:
            side = int(right.next_row < left.next_row) if block.side is None else block.side
            block.add_to((left, right)[side])
        if not self._curve and right.rows:  # its first block needs no gap above it
            right = right.moved(-1, 0)
        for panel in (left, right):
            figures = {
                k: max(panel.widths.get(k, 0), FIGURE_WIDTH) for k in range(2, panel.span + 1)
            }
            panel.widths |= {1: max(panel.widths.get(1, 0), 34), **figures}
        if outcome.own_plan[0] is None:
            left.widths[OWN_COLUMN] = GAP
        if span > OWN_COLUMN and not any(len(row) == span for row in left.rows):
            left.widths[span] = GAP

        page = new_page(self._name, span + 1 + RIGHT_SPAN, outcome.headline)
        page.one_page = True
        _add_left_out(page, outcome)
        top = page.next_row
        page.add_side_by_side(left, right, GAP)
        if self._curve:
            place = page.area(top, span + 2, top + CHART_ROWS - 1, page.span)
            page.chart = curve_chart(*self._curve, place)
        self._add_notes(page, rows)
        return page.finish()

    def _add_notes(self, page: Page, most: int) -> None:
        page.skip()
        if self._changes:
            page.paragraph(f"Since the last run: {_shortened(self._changes.sentence)}")
        notes = self._outcome.warnings
        for note in notes[:most]:
            page.paragraph(f"• {_shortened(note)}")
        more = (
            f"{len(notes) - most:,} more notes that may change the answer"
            if len(notes) > most
            else ""
        )
        text = f"The Notes sheet has {more or 'all the notes'}, what was read, and the check."
        page.paragraph(text, BOLD if more else SMALL)


def _shortened(text: str) -> str:
    return text if len(text) <= LONGEST_NOTE else f"{text[:LONGEST_NOTE]}…"


def _table(section: Section, side: int | None = None) -> Iterator[_Block]:
    if section.rows:
        yield _Block(partial(section.add_to, is_compact=True), side)


def _past_own_column(section: Section) -> Section:
    """With its columns under those of the same plans in the first table."""
    gap = OWN_COLUMN - 1
    if len(section.header) <= gap:
        return section

    def moved(column: int) -> int:
        return column + (column >= gap)

    header, *rows = ([*row[:gap], None, *row[gap:]] for row in (section.header, *section.rows))
    return replace(
        section,
        header=header,
        rows=rows,
        money=[*map(moved, section.money)],
        changes=[*map(moved, section.changes)],
        marked=[(row, moved(column)) for row, column in section.marked],
    )


def _add_topic(topic: explanation.Topic, page: Page) -> None:
    page.skip()
    page.paragraph(topic.heading, HEADER)
    for line in topic.lines:
        page.paragraph(line)
    # A line that wraps would also stretch the row of the table beside it.
    lacking = max(map(len, topic.lines)) + 6 - (RIGHT_SPAN - 1) * FIGURE_WIDTH
    page.widths[1] = max(page.widths.get(1, 0), min(lacking, WIDEST_ROUTE))


def _add_left_out(page: Page, outcome: Outcome) -> None:
    """In the one row above the figures, which keep their places."""
    if lines := [f"Left out: {line}" for line in outcome.left_out]:
        advice = "The answer takes no account of that. Settle it on the Inputs sheet."
        page.paragraph("\n".join([*lines, advice]), WARNING)
    else:
        page.skip()


def _add_figures(page: Page, outcome: Outcome) -> None:
    """These cells keep their places from run to run, so that users' formulas can point to them."""
    cheapest, found = outcome.baseline, outcome.paradox
    is_settled = found is not None and found.exists is False and not outcome.model.maximize
    best = outcome.best or (cheapest if is_settled else None)
    columns: list[list[Value]] = [
        [
            None,
            outcome.money_title,
            outcome.flow_title,
            "Routes used",
            "Break-even flow",
            "Demand not served",
        ],
        [outcome.plan_name, *_figures_of(outcome, cheapest)],
        *_beside(outcome, SHIP_MORE, best),
        _own_plan(outcome),
        *_beside(outcome, SHIFT, outcome.shifted),
    ]
    if outcome.best is not None and found is not None and found.break_even_flow is not None:
        columns[0][4] = "Break-even flow" + (" (fractional)" if outcome.plan.relaxed else "")
        columns[2][4] = found.break_even_flow
    while not any(columns[-1]):
        columns.pop()
    header, *rows = ([column[line] for column in columns] for line in range(len(columns[0])))
    while len(rows) > 3 and not any(rows[-1][1:]):
        rows.pop()
    table = page.table(header, rows, pattern=money_format(rows[0]))
    for row, values in enumerate(rows, table.top + 1):
        pattern = (money_format if row == table.top + 1 else number_format)(values)
        page.looks.append((page.area(row, 2, row, table.right), Look(number_format=pattern)))
        for column in (k for k, name in enumerate(header, 1) if name == "Change"):
            page.looks.append((page.area(row, column, row, column), signed(pattern)))
    page.looks.append((page.area(table.top + 1, 1, table.top + 1, table.right), BOLD))
    if legend := plans.legend(outcome):
        page.paragraph(
            f"{legend} The break-even flow is the most that ships for the same cost.", SMALL
        )


def _figures_of(outcome: Outcome, plan: Solution) -> list[float | None]:
    return [plan.cost, plan.flow, len(plan.routes), None, outcome.short_of(plan)]


def _beside(outcome: Outcome, name: str, plan: Solution | None) -> list[list[Value]]:
    """A plan's column, and that of its changes."""
    if plan is None:
        return [[None] * 6] * 2
    own, first = _figures_of(outcome, plan), _figures_of(outcome, outcome.baseline)
    changes = [
        None if new is None or old is None else tidy_one(new - old, max(abs(old), abs(new)))
        for new, old in zip(own, first, strict=True)
    ]
    return [[name, *own], ["Change", *changes]]


def _own_plan(outcome: Outcome) -> list[Value]:
    if (cost := outcome.own_plan[0]) is None:
        return [None] * 6
    shipped = outcome.reading.plan or {}
    flow = None if outcome.model.is_network else tidy_one(sum(shipped.values()))
    return ["Your plan", cost, flow, len(shipped), None, None]
