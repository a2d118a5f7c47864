"""Margins written again on every row of their item, as in route lists and pivots."""

from dataclasses import replace
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.layouts.axes import Axis
from dtp_xl.layouts.lines import Evidence, Margin
from dtp_xl.sheets.values import SCREENFUL, Fault, quoted
from dtp_xl.sheets.view import Cells, Role


def _usual_rows(cells: Cells, items: Ints, size: int) -> tuple[Ints, Ints]:
    """Per item, a row with its commonest entry; and the rows that differ from their item's."""
    roles = cells.roles[:, 0]
    values = np.where(
        roles == Role.NUMBER, cells.numbers[:, 0], -1 - cells.of(cells.view.values)[:, 0]
    )
    usual = np.zeros(size, np.intp)
    usual[items[::-1]] = np.arange(items.size)[::-1]
    filled = np.flatnonzero(roles != Role.BLANK)
    if filled.size:
        order = filled[np.lexsort((values[filled], items[filled]))]
        starts = np.flatnonzero(
            np.r_[True, (np.diff(items[order]) != 0) | (np.diff(values[order]) != 0)]
        )
        counts, firsts = np.diff(np.r_[starts, order.size]), order[starts]
        commonest_last = firsts[np.lexsort((-firsts, counts))]
        usual[items[commonest_last]] = commonest_last
    return usual, filled[values[filled] != values[usual[items[filled]]]]


def repeated_margin(margin: Margin, axis: Axis, items: Ints) -> Margin | None:
    """The column as one amount per item, or None if it does not follow these items."""
    if (items < 0).any():
        return None
    usual, odd = _usual_rows(margin.amounts, items, axis.size)
    filled = margin.amounts.roles[:, 0] != Role.BLANK
    spare = int(filled.sum()) - axis.size  # how many entries could have disagreed
    if 2 * filled[usual].sum() <= axis.size or 3 * odd.size > max(spare, 0) + 1:
        return None
    if odd.size and margin.evidence != Evidence.STATED:
        return None
    faults, picked = [], dict[str, Any]()
    for part in ("amounts", "signs", "ceilings"):
        if (cells := getattr(margin, part)) is None:
            continue
        usual, odd = _usual_rows(cells, items, axis.size)
        if part != "amounts" and 3 * odd.size > max(spare, 0) + 1:
            picked[part] = None  # it follows another dimension
            continue
        picked[part] = replace(cells, rows=cells.rows[usual])
        for row in odd[:SCREENFUL]:
            other = usual[items[row]]
            here, there = (cells.view.shown(cells.rows[r], cells.columns[0]) for r in (row, other))
            text = (
                f"gives {quoted(axis.labels[items[row]])} {here}, but {cells.cell(other).a1} gives "
                f"it {there}. Make them the same: an item has one amount for all its routes."
            )
            faults.append(Fault(cells.cell(row), text))
    return replace(margin, faults=faults, repeated_in=margin.amounts.area, **picked)
