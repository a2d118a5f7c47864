"""Tables beside a problem that do not fit its dimensions, and would make it another problem."""

from collections.abc import Iterator

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.dimensions import Dimension, LabelIndex, distinct_rows
from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint, hint_of
from dtp_xl.reading.question import Choice, DoubtError
from dtp_xl.reading.roles.assignment import Assignment, total_of
from dtp_xl.reading.selection import Role, Statement
from dtp_xl.reading.tables.table import Table, TableAxis
from dtp_xl.sheets.values import quoted

RESTRICTING = frozenset({Hint.COST, Hint.CHARGE, Hint.MOST, Hint.LEAST, Hint.CAPACITY})


def ask_about_strays(assignment: Assignment, index: LabelIndex) -> None:
    """A cost or a limit beside the problem that does not fit it would make it another problem."""
    costs = assignment.costs
    homes, blocks = ({getattr(t, place) for t in assignment.tables} for place in ("sheet", "block"))
    used = set(assignment.tables)
    for table in (table for table in assignment.unplaced if table not in used):
        strange = [a for a in table.axes if not any(d.likeness(a) for d in costs.dimensions)]
        captions = (hint_of(label) for axis in strange for label in axis.labels[:50])
        restricts = table.hint in RESTRICTING and not words.mentions(table.name, words.TOTAL)
        restricts |= table.block in blocks and not RESTRICTING.isdisjoint(captions)
        rival = table in costs.rivals or table in costs.losers
        if table.pinned or (restricts and table.sheet in homes and not rival):
            labels = (strange or table.axes)[0].labels
            example = f" (such as {quoted(labels[0])})" if labels else ""
            raise DoubtError(
                f"{table} has figures for items{example} that the routes do not have.",
                [*_as_a_first_leg(table, strange, assignment, index), Choice.ignoring(table.area)],
                table.area,
            )


def _as_a_first_leg(
    table: Table, strange: list[TableAxis], assignment: Assignment, index: LabelIndex
) -> Iterator[Choice]:
    """Costs from other places to the sources, if some list has figures for those places."""
    if table.hint not in PRICES or table.pinned or len(strange) != 1:
        return
    places = Dimension("", (strange[0],))
    lists = (t for t in index.near(strange) if len(t.axes) == 1 and t.hint in AMOUNTS | VAGUE)
    for own in [one for one in lists if places.likeness(one.axes[0]) == 1][:2]:
        said = [Statement.use(one.area, Role.COST) for one in (table, *assignment.costs.tables)]
        text = f"It is a leg that comes before, and {own} is the supply"
        yield Choice(text, [*said, Statement.use(own.area, Role.SUPPLY)], is_likely=True)


def ask_about_missing_column(assignment: Assignment, index: LabelIndex, known: set[Table]) -> None:
    """Routes that repeat, beside amounts of items that no route names, may have lost a column."""
    costs, margins = assignment.costs, assignment.margins.values()
    axes = [axis for dimension in costs.dimensions for axis in dimension.axes]
    lines = [axis for axis in costs.table.axes if axis in axes]
    repeats = (
        costs.table.shape == "route list" and distinct_rows(lines) < costs.table.cells.rows.size
    )
    lists = {use.table.block for use in margins if len(use.table.axes) == 1}
    totals = [total_of(use, costs.dimensions) for use in margins]
    for table in index.tables if repeats else (t for u in margins for t in index.beside(u.table)):
        if table in known or table.pinned or table.hint not in AMOUNTS or table.shape != "list":
            continue
        if not table.axes[0].keys or any(d.likeness(table.axes[0]) for d in costs.dimensions):
            continue
        belongs = table.block in lists or table.hint in (Hint.SUPPLY, Hint.DEMAND)
        if belongs or np.isclose(totals, table.cells.numbers.sum()).any():
            raise DoubtError(
                f"{table} has amounts for items (such as {quoted(table.axes[0].labels[0])}) that "
                f"no route names. If the costs in {costs.table.area} depend on them, add those "
                "labels to the routes.",
                [Choice.ignoring(table.area)],
                table.area,
            )
