"""The text around a table that could name it."""

import numpy as np

from dtp_xl.layouts.tables import REACH, Table
from dtp_xl.sheets.view import View


def captions(table: Table) -> list[str]:
    """The lines of text that could name a table, nearest first, then the sheet's name."""
    view = table.view
    own_labels = table.labels is not None and table.left - table.labels <= REACH
    own_labels = own_labels and not (view.owners[table.top, table.labels : table.left] >= 0).any()
    left = table.labels if table.labels is not None and own_labels else table.left
    found = []
    if own_labels and (view.owners[table.body[0], left - 1] < 0).all():
        outer = left - 1
        found.append(
            " ".join(view.label(i, outer) for i in table.rows[:50] if view.roles[i, outer])
        )
        if table.header is not None and not view.roles[table.body[0], outer].any():
            left = outer
    passed = 0
    for row in range(table.top - 1, -1, -1):
        last = left if row == table.header else table.right
        if row != table.header and _is_in_other_table(view, row, left, last + 1):
            break
        filled = left + np.flatnonzero(view.roles[row, left : last + 2])[:12]
        if row == table.header:
            filled = filled[filled < table.left]
        found.append(" ".join(view.label(row, j) for j in filled))
        passed += table.header is None or not table.top - REACH <= table.header <= row
        if passed >= 3:
            break
    return [*filter(None, found), view.sheet.name]


def _is_in_other_table(view: View, row: int, left: int, right: int) -> bool:
    """A lone number, as in "Mode | 2", is part of a caption."""
    owners = view.owners[row, left : right + 1]
    if (owners >= 0).sum() == 1:
        column = left + int(owners.argmax())
        return bool(view.owners[row - 1, column] == owners.max())
    return bool((owners >= 0).any())
