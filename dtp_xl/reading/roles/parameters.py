"""Single figures with a caption, such as "Max per lane", that hold for every route."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.costs import Costs
from dtp_xl.reading.roles.role import Role, Use, because
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.view import Cells

MOST_IN_A_LIST = 40
_ROLES = {Hint.MOST: Role.MOST, Hint.CAPACITY: Role.MOST, Hint.LEAST: Role.LEAST}
_ROLES |= {Hint.CHARGE: Role.CHARGE}
_PLAIN = words.MAXIMUM | words.MINIMUM | words.CAPACITY | words.FIXED | words.COST | words.LANE
_PLAIN |= (
    words.UNITS | words.QUANTITY | words.PLAN | {"each", "any", "on", "used", "charge", "load"}
)


def parameters_in(table: Table) -> Iterator[Table]:
    """A table for each figure of a short list whose labels are captions."""
    cells = table.cells
    if cells.columns.size > 1 or cells.rows.size > MOST_IN_A_LIST or not table.axes[0].keys:
        if cells.roles.size == 1 and table.hint:
            yield table
        return
    axis = table.axes[0]
    for place, item in enumerate(axis.items.ravel().tolist()):
        if item >= 0 and (hint := hint_of(axis.labels[item])):
            own = replace(cells, rows=cells.rows[place : place + 1])
            yield replace(table, cells=own, caption=axis.labels[item], hint=hint)


def for_every_route(costs: Costs, tables: Iterable[Table]) -> Iterator[Use]:
    for table in tables:
        if table.pinned in _ROLES.values() and table.cells.roles.size == 1:
            parts = [_spread(table, part) for part in costs.parts]
            yield Use(Role(table.pinned), parts, because(table))
        for one in () if table.pinned else parameters_in(table):
            plain = words.mentions(one.caption, words.LANE) and words.is_only(one.caption, _PLAIN)
            if plain and one.hint in _ROLES:
                parts = [_spread(one, part) for part in costs.parts]
                yield Use(_ROLES[one.hint], parts, "its caption says that it is for every route")


def _spread(table: Table, like: Placed) -> Placed:
    """Its one cell, in the place of each of another table's."""
    own = table.cells
    rows, columns = np.repeat(own.rows, like.shape[0]), np.repeat(own.columns, like.shape[1])
    axes = (None,) * len(like.over)
    return Placed(table, Cells(own.view, rows, columns), like.over, like.items, axes)
