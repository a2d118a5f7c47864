"""Tiers that are each numbered from 1: depot 1 is not warehouse 1."""

from collections.abc import Sequence
from dataclasses import replace

from dtp_xl.reading import words
from dtp_xl.reading.hints import PRICES
from dtp_xl.reading.tables.table import Table, TableAxis

_NO_TIER = words.FROM | words.TO | words.IDENTIFIER | {"node"}


def with_tiers_named(tables: Sequence[Table]) -> list[Table]:
    """Where one table of legs starts at what another ends at, a number goes with its header."""
    legs = [
        [_tier(axis) for axis in t.axes[:2]] for t in tables if t.hint in PRICES and len(t.axes) > 1
    ]
    legs = [ends for ends in legs if all(ends) and ends[0] != ends[1]]
    if not {ends[0] for ends in legs} & {ends[1] for ends in legs}:
        return list(tables)
    tiers, named = {tier for ends in legs for tier in ends}, dict[TableAxis, TableAxis]()
    for axis in (axis for table in tables for axis in table.axes):
        if axis.is_numeric and (tier := _tier(axis)) in tiers and axis not in named:
            word = " ".join(sorted(words.words_in(axis.name) - _NO_TIER)).capitalize()
            keys = [f"{tier} {key}" for key in axis.keys]
            named[axis] = replace(axis, keys=keys, labels=[f"{word} {key}" for key in axis.keys])
    return [replace(t, axes=tuple(named.get(axis, axis) for axis in t.axes)) for t in tables]


def _tier(axis: TableAxis) -> str:
    """ "depot" of "Depot ID", "from_depot" and "Depots"."""
    return " ".join(word.removesuffix("s") for word in sorted(words.words_in(axis.name) - _NO_TIER))
