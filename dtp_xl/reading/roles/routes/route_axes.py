"""Which axes of a table of costs are its dimensions, and which two of them are a route's ends."""

from collections.abc import Sequence

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints
from dtp_xl.reading import words
from dtp_xl.reading.dimensions import (
    Dimension,
    LabelIndex,
    distinct_rows,
    is_needed,
    is_serial,
    parallel,
)
from dtp_xl.reading.hints import AMOUNTS, PRICES, Hint
from dtp_xl.reading.tables.table import Table, TableAxis
from dtp_xl.reading.units.vocabulary import MONEY
from dtp_xl.sheets.view import Content

_CLAIMING = AMOUNTS | PRICES | {Hint.CHARGE, Hint.MOST, Hint.LEAST, Hint.QUANTITY}
MOST_LOOKED_AT = 60  # tables that share an axis' labels


def is_constant(groups: Ints, numbers: Floats, stated: Bools) -> bool:
    """Whether the stated numbers of each group are all the same."""
    seen = np.zeros(int(groups.max(initial=0)) + 1)
    seen[groups[stated]] = numbers[stated]
    return bool(stated.any() and (seen[groups] == numbers)[stated].all())


def repeats_along(table: Table, axis: TableAxis) -> bool:
    """Whether a column of a route list has one number for each item, as a repeated supply has."""
    if table.cells.columns.size > 1 or not axis.runs_down or axis.size == axis.items.size:
        return False
    if axis.items.size != table.cells.rows.size:  # another part of the list
        return False
    stated = (table.cells.roles == Content.NUMBER).ravel()
    return is_constant(axis.items.ravel() + 1, table.cells.numbers.ravel(), stated)


def route_axes(table: Table, index: LabelIndex) -> list[TableAxis]:
    """The source's axis, the destination's, and then any others that matter."""
    axes = list(table.axes)
    if len(axes) == 2:
        claims = {axis: set[Hint]() for axis in axes}
        if not words.mentions(axes[1].name, words.FROM) and not words.mentions(
            axes[0].name, words.TO
        ):
            return axes
    else:
        claims = {axis: _claims(table, axis, index) for axis in axes}
    ends: list[TableAxis] = []
    for k in (0, 1):
        free = [axis for axis in axes if axis not in ends]
        if ends and table.cells.columns.size > 1:  # a grid's ends cross
            free = [axis for axis in free if axis not in parallel(table, ends[0])] or free
        ends.append(max(free, key=lambda axis: _fitness(table, axis, claims[axis], k)))
    kept = ends + [axis for axis in axes if axis not in ends and _is_claimed(axis, claims[axis])]
    rest = (axis for axis in axes if axis not in kept and not is_serial(axis))
    for axis in sorted(
        rest, key=lambda one: (not words.mentions(one.name, words.PRODUCT | words.MODE), one.size)
    ):
        beside = [other for other in parallel(table, axis) if other in kept]
        if (axis.items >= 0).all() and distinct_rows([*beside, axis]) > distinct_rows(beside):
            kept.append(axis)
    return [*ends, *(axis for axis in axes if axis in kept[2:])]


def _fitness(table: Table, axis: TableAxis, claims: set[Hint], end: int) -> tuple[bool, ...]:
    """The reasons for taking an axis as the sources (0) or destinations (1), strongest first."""
    own, other = (words.FROM, words.TO) if end == 0 else (words.TO, words.FROM)
    kind = words.mentions(axis.name, words.PRODUCT | words.MODE | words.PERIOD)
    return (
        words.mentions(axis.name, own) and not is_serial(axis) and not axis.is_of_days,
        not words.mentions(axis.name, other),
        not kind and not axis.key_set <= words.MODES,
        claims & {Hint.SUPPLY, Hint.DEMAND} == {(Hint.SUPPLY, Hint.DEMAND)[end]},
        bool(claims & _CLAIMING),
        not is_serial(axis) and bool((axis.items >= 0).all()) and axis.size > 1,
        words.mentions(axis.name, words.PLACE),
        bool(claims),
        table.shape == "pivot" and axis is parallel(table, axis)[-1],
    )


def _is_claimed(axis: TableAxis, claims: set[Hint]) -> bool:
    is_a_remark = is_serial(axis) or axis.key_set <= MONEY.keys()
    return bool(claims & _CLAIMING) and not is_a_remark and (axis.items >= 0).mean() > 0.5


def _claims(table: Table, axis: TableAxis, index: LabelIndex) -> set[Hint]:
    """The hints of the tables that have figures for this axis' items, and not for whole routes."""
    dimension, found = Dimension("", (axis,)), set()
    placed = words.mentions(axis.name, words.PLACE)
    matches = dimension.likeness if placed else dimension.has_labels_of
    for other in index.near([axis])[:MOST_LOOKED_AT] + index.beside(table):
        if other.block is table.block and len(other.axes) == len(table.axes):
            if other.hint in AMOUNTS and repeats_along(other, axis) and _is_first_for(other, axis):
                found.add(other.hint)
        elif len(other.axes) < len(table.axes) or other.hint in AMOUNTS:
            own = (one for one in other.axes if matches(one) and is_needed(other, one))
            if other.hint not in found and next(own, None) is not None:
                found.add(other.hint)
    return found


def _is_first_for(column: Table, axis: TableAxis) -> bool:
    """A number that is the same throughout repeats along every axis, but is for only one."""
    along: Sequence[TableAxis] = [other for other in column.axes if repeats_along(column, other)]
    usable = [other for other in along if other.size > 1]
    if len(usable) == len([other for other in column.axes if other.size > 1]) > 1:
        return (
            words.words_in(axis.name) & words.words_in(column.caption) != frozenset()
            or column.hint not in (Hint.SUPPLY, Hint.DEMAND)
            or axis is usable[column.hint == Hint.DEMAND]
        )
    return axis in usable
