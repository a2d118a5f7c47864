"""A cost grid with its candidate margins: the tableau, separate lists, and the pivot."""

from collections.abc import Sequence
from dataclasses import replace

from dtp_xl.layouts.axes import Axis
from dtp_xl.layouts.captions import captions
from dtp_xl.layouts.draft import Block, Draft
from dtp_xl.layouts.lines import Around, Evidence, Margin, margins_beside
from dtp_xl.layouts.lists import listed_margins
from dtp_xl.layouts.repeated import repeated_margin
from dtp_xl.layouts.sides import Grid, Side, item_rows
from dtp_xl.layouts.survey import Survey
from dtp_xl.layouts.tables import Table
from dtp_xl.reading import words
from dtp_xl.sheets.view import Cells, Role


def grid_draft(survey: Survey, grid: Grid, further: Sequence[Axis] = ()) -> Draft:
    """The grid with every candidate for its margins."""
    axes, options = grid.axes, []
    for axis in axes:
        side, other = (
            (grid.down, grid.across) if axis in grid.down.axes else (grid.across, grid.down)
        )
        around = Around(survey, frozenset(other.axes[0].keys), other.rows.size)
        found = _own_margins(
            side, side.axes.index(axis), replace(around, columns=set(other.rows.tolist()))
        )
        if axis.keys:
            table = grid.table
            left = table.left if table.labels is None else table.labels - len(grid.down.axes) + 1
            top = table.top if table.header is None else table.header - len(grid.across.axes) + 1
            own = table.view.area(top, left, int(grid.down.rows[-1]), int(grid.across.rows[-1]))
            found += listed_margins(axis, around, [*axes, *further], own)
        if not found or not (axis.keys or any(m.evidence == Evidence.STATED for m in found)):
            found += _margins_by_length(survey, grid, axis)
        options.append(found)
    layout = "pivot" if len(axes) > 2 else "grid"
    draft = Draft(
        layout, axes, [Block(grid.cells, grid.items)], options, captions=captions(grid.table)
    )
    draft.faults = grid.down.faults + grid.across.faults
    for side in (grid.down, grid.across):
        if side.table.labels is not None and side.table.across.has_numeric_header:
            area = Cells.line(side.table.view, side.rows, side.table.labels).area
            draft.notes.append(f"The numbers in {area} are read as labels.")
    return draft


def _own_margins(side: Side, level: int, around: Around) -> list[Margin]:
    table, view = side.table, side.table.view
    start = table.labels
    if start is None:
        start = min(around.columns) - 1
        while (
            start > 0
            and view.owners[side.rows[0], start] == view.owners[side.rows[0], start + 1] >= 0
        ):
            start -= 1
    found = margins_beside(view, side.rows, start, around)
    if table.labels is None and not found and view.roles[side.rows, start].all():
        found = margins_beside(view, side.rows, start - 1, around)
    if table.has_numeric_header:  # a number there would be an amount, and the labels costs
        found = [m for m in found if view.roles[table.header, m.amounts.columns[0]] != Role.NUMBER]
    if len(side.axes) == 1:
        return found
    repeated = (repeated_margin(m, side.axes[level], side.levels[level]) for m in found)
    return [margin for margin in repeated if margin is not None]


def _margins_by_length(survey: Survey, grid: Grid, axis: Axis) -> list[Margin]:
    """Lists that only their length ties to the grid, because one of the two has no labels."""
    if axis.size < 2:
        return []
    found, own = [], grid.table.cells.area
    for table in survey.sheets[grid.table.view.sheet.name].tables:
        for line in (table, table.across):
            if line.right > line.left + 1 or (axis.keys and line.labels is not None):
                continue
            if line.rows.size >= axis.size and not line.cells.area.overlap(own):
                lists = _captioned_lines(survey, line)
                found += [margin for margin in lists if margin.amounts.rows.size == axis.size]
    for margin in found:
        margin.notes = [f"{margin.amounts.area} is matched to the costs by position."]
    return found


def _captioned_lines(survey: Survey, table: Table) -> list[Margin]:
    """The columns of a narrow table whose captions call them amounts."""
    view, rows = table.view, item_rows(table)
    corner = view.label(table.top, table.left - 1)
    alone = table.left == table.right and not view.roles[table.rows[1:], table.left - 1].any()
    if alone and words.is_amount_caption(corner):
        return [Margin(Cells.line(view, table.rows, table.left), corner, Evidence.STATED)]
    start = table.left - 1 if table.labels is None else table.labels
    found = [
        margin
        for margin in (margins_beside(view, rows, start, Around(survey)) if rows.size > 1 else ())
        if margin.evidence == Evidence.STATED
        and table.left <= margin.amounts.columns[0] <= table.right
    ]
    for margin in found:
        margin.labels = None if table.labels is None else Cells.line(view, rows, start)
    return found
