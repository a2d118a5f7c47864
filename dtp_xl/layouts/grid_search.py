"""The readings of one table as a cost grid, where its edges are in doubt."""

import itertools
import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from dtp_xl.layouts.draft import Draft
from dtp_xl.layouts.grid import grid_draft
from dtp_xl.layouts.lines import Evidence, Margin
from dtp_xl.layouts.pairing import with_margins
from dtp_xl.layouts.sides import Grid, Side, plain_grid, read_side
from dtp_xl.layouts.survey import Survey
from dtp_xl.layouts.tables import Table, could_be_header, with_first_row_as_header
from dtp_xl.reading import words
from dtp_xl.sheets.values import Fault
from dtp_xl.sheets.view import Cells, Role


def grid_readings(survey: Survey, table: Table) -> list[Draft]:
    """The readings of one table as a cost grid; a draft without margins if there are none."""
    attempts: list[list[Draft]] = []
    incomplete = []
    for variant in _label_variants(table):
        if (grid := plain_grid(variant)) is None:
            continue
        draft = grid_draft(survey, grid)
        complete = [one for one in with_margins(draft) if _is_credible(one, variant is not table)]
        for one in _marked(complete, variant is not table):
            one.faults = (
                one.faults + _lost_labels(grid.down, one, 0) + _lost_labels(grid.across, one, 1)
            )
        incomplete += (
            [draft] if variant is table and min(draft.blocks[0].cells.roles.shape) > 1 else []
        )
        if (
            variant is table
            and complete
            and (wider := _with_captioned_items(survey, grid, complete[0]))
        ):
            return wider
        if complete and all(map(_is_clean, complete)):
            return complete
        if guessed := _with_uncaptioned_margins(survey, grid, draft):
            return _marked(guessed, variant is not table)
        attempts.append(complete)
    return next(filter(None, attempts), incomplete)


def _with_captioned_items(survey: Survey, grid: Grid, draft: Draft) -> list[Draft]:
    """An item can be named "Stock" or "Surplus". Unlike a margin, it has an amount of its own."""
    sides = [grid.down, grid.across]
    found: list[Draft] = []
    for k, end in itertools.product((0, 1), (0, -1)):
        side, crossing = sides[k], draft.margins[1 - k]
        table, row = side.table, int(side.rows[end]) + (1 if end else -1)
        if table.labels is None or row not in table.rows or len(side.axes) > 1:
            continue
        label = table.view.label(row, table.labels)
        is_margin = crossing.own and crossing.amounts.columns[0] == row
        if is_margin or not words.is_caption(label) or words.mentions(label, words.SUMMARY):
            continue
        wider = list(sides)
        wider[k] = read_side(table, np.sort(np.append(side.rows, row)))
        readings = with_margins(grid_draft(survey, Grid(*wider)))
        for one in (one for one in readings if _is_clean(one)):
            amounts = one.margins[k].amounts
            own = amounts.numbers[end, 0]
            line = Cells(table.view, np.array([row]), wider[1 - k].rows).numbers
            is_total = math.isclose(2 * own, amounts.numbers.sum()) or math.isclose(own, line.sum())
            if amounts.roles[end, 0] == Role.NUMBER and not (
                end and is_total and one.margins[k].own
            ):
                sides, found = wider, readings
    return found


def _marked(drafts: list[Draft], doubtful_labels: bool) -> list[Draft]:
    for draft in drafts:
        draft.far_fetched = doubtful_labels or min(axis.size for axis in draft.axes) < 2
    return drafts


def _lost_labels(side: Side, draft: Draft, k: int) -> list[Fault]:
    """A row at the edge was left out for lack of a label, yet has costs and an amount."""
    table, view, margin = side.table, side.table.view, draft.margins[k]
    if table.labels is None or not margin.own or not side.axes[0].keys:
        return []
    costs, crossing = draft.blocks[0].cells, draft.margins[1 - k].amounts
    columns = costs.rows if k else costs.columns
    faults = []
    for row in (side.rows[0] - 1, side.rows[-1] + 1):
        line = Cells(view, np.array([row]), columns)
        amount = row, margin.amounts.columns[0]
        if (
            row in table.rows
            and not view.roles[row, table.labels]
            and view.roles[amount] == Role.NUMBER
        ):
            totals = Cells(view, side.rows, columns).numbers.sum(axis=0)
            if not line.area.overlap(crossing.area) and not np.allclose(line.numbers, totals):
                text = 'is blank. Type the label that belongs there, or "Total" if it is no item.'
                faults.append(Fault(view.cell(row, table.labels), text))
    return faults


def _label_variants(table: Table) -> Iterator[Table]:
    """The table as found, then with each doubt about numeric labels settled the other way."""

    def choices(side: Table) -> list[Table]:
        if side.has_numeric_header and side.header == side.top - 1:
            return [side, replace(side, top=side.top - 1, header=None)]
        return [side, with_first_row_as_header(side)] if could_be_header(side) else [side]

    for first in choices(table):
        for second in choices(first.across):
            yield table if first is table and second.body == table.across.body else second.across


def _is_clean(draft: Draft) -> bool:
    blank = any((margin.amounts.roles == Role.BLANK).any() for margin in draft.margins)
    return not (blank or any(margin.faults for margin in draft.margins))


def _is_credible(draft: Draft, doubtful_labels: bool) -> bool:
    """A single row or column of costs is also what any list looks like, so it needs captions."""
    stated = all(margin.evidence == Evidence.STATED for margin in draft.margins)
    if min(axis.size for axis in draft.axes) < 2:
        return stated and all(axis.keys for axis in draft.axes) and _is_clean(draft)
    if doubtful_labels:
        return _is_clean(draft)
    return any(margin.evidence < Evidence.WEAK for margin in draft.margins) or _is_balanced(draft)


def _is_balanced(draft: Draft) -> bool:
    totals = draft.totals
    return math.isclose(totals[0], totals[1], rel_tol=1e-9)


def _with_uncaptioned_margins(survey: Survey, grid: Grid, draft: Draft) -> list[Draft]:
    """Try the first or last row and column as margins, where no caption that we know says so."""

    def trims(side: Side, other_options: list[Margin]) -> list[Side]:
        if side.rows.size < 3 or any(
            m.evidence < Evidence.WEAK and not m.faults for m in other_options
        ):
            return [side]
        table, rows = side.table, side.rows
        return [side, read_side(table, rows[:-1], rows[-1]), read_side(table, rows[1:], rows[0])]

    found: list[Draft] = []
    if min(grid.down.rows.size, grid.across.rows.size) < 2:
        return found
    for down, across in itertools.product(
        trims(grid.down, draft.options[1]), trims(grid.across, draft.options[0])
    ):
        if down.trimmed is None and across.trimmed is None:
            continue
        for one in with_margins(grid_draft(survey, Grid(down, across))):
            if _is_clean(one) and _trims_hold(one, down, across):
                areas = " and ".join(str(m.amounts.area) for m in one.margins[:2] if m.own)
                one.notes.append(f"Taken for amounts by position, with no known caption: {areas}.")
                found.append(one)
    return [one for one in found if _is_balanced(one)] or found


def _trims_hold(draft: Draft, down: Side, across: Side) -> bool:
    view, (by_row, by_column) = down.table.view, draft.margins[:2]
    named = False
    for side, margin in ((down, by_column), (across, by_row)):
        if side.trimmed is None:
            continue
        if not margin.own or margin.amounts.columns[0] != side.trimmed:
            return False
        named |= words.mentions(margin.header, words.AMOUNT)
        amounts = margin.amounts.numbers[:, 0].tolist()
        counts_up = len(amounts) > 2 and amounts == list(range(1, len(amounts) + 1))
        if counts_up and side.trimmed < side.rows[0]:
            return False  # 1, 2, 3 before the costs are labels
    if not (by_row.own and by_column.own):
        return named or _is_balanced(draft)
    corner = int(by_column.amounts.columns[0]), int(by_row.amounts.columns[0])
    at_end = corner[0] > down.rows[-1] and corner[1] > across.rows[-1]
    if view.roles[corner] == Role.NUMBER:
        # Among small costs, one can equal a total by chance; a grand total equals both.
        matches = sum(math.isclose(view.numbers[corner], total) for total in draft.totals[:2])
        apart = corner[0] > down.rows[-1] + 1 or corner[1] > across.rows[-1] + 1
        tall = down.rows.size + across.rows.size > 4
        stands_out = tall and view.numbers[corner] > draft.blocks[0].cells.numbers.max()
        return bool(at_end and matches >= (1 if named or apart or stands_out else 2))
    at_start = corner[0] < down.rows[0] and corner[1] < across.rows[0]
    usual = at_end or at_start or named or any(axis.keys for axis in draft.axes)
    blank = view.roles[corner] == Role.BLANK
    return _is_balanced(draft) or bool((blank and usual) or (named and at_end))
