"""Tells a bill of materials, which is no transportation problem."""

from collections.abc import Iterator, Sequence

from dtp_xl.reading.dimensions import Dimension
from dtp_xl.reading.hints import AMOUNTS, PRICES, Hint
from dtp_xl.reading.tables.table import Table, TableAxis
from dtp_xl.sheets.values import quoted

MOST_TABLES = 60


def about_materials(tables: Sequence[Table]) -> str:
    """It links the goods that are asked for to other goods, which are supplied."""
    crossed = [table for table in tables if len(table.axes) == 2][:MOST_TABLES]
    places = [axis for table in crossed if table.hint in PRICES for axis in table.axes]
    asked = list(_goods([t for t in crossed if t.hint == Hint.DEMAND], places))
    held = list(_goods([t for t in crossed if t.hint in (Hint.SUPPLY, Hint.CAPACITY)], places))
    for table in (table for table in crossed if table.hint not in PRICES | AMOUNTS):
        for made, used in (table.axes, table.axes[::-1]):
            if _is_among(made, asked) and _is_among(used, held) and not _is_among(used, asked):
                name = f"{quoted(table.name or table.sheet)} in {table.area}"
                return (
                    f"{name} looks like a bill of materials: it says how much of "
                    f"{quoted(used.labels[0])} goes into {quoted(made.labels[0])}. That makes this "
                    "a production plan, which dtp-xl does not solve. It can solve each stage by "
                    "itself, once you have worked out what that stage needs."
                )
    return ""


def _is_among(axis: TableAxis, others: Sequence[TableAxis]) -> bool:
    return any(Dimension("", (other,)).likeness(axis) > 0.5 for other in others)


def _goods(amounts: Sequence[Table], places: Sequence[TableAxis]) -> Iterator[TableAxis]:
    """The axes that stand beside an end of some routes, and are none themselves."""
    for table in amounts:
        for own, other in (table.axes, table.axes[::-1]):
            if _is_among(other, places) and not _is_among(own, places):
                yield own
