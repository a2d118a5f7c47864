"""Tells apart the blocks of a sheet that holds a whole model, where captions do not."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from dtp_xl.reading.hints import AMOUNTS, PRICES, VAGUE, Hint, hint_of, hint_of_title
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import parse_area

Labelled = dict[tuple[str, frozenset[str]], list[Table]]  # lists, by their sheet and their labels
MOST_COMPARED = 12  # lists with the same labels


def with_models_told_apart(tables: list[Table]) -> list[Table]:
    lists: Labelled = defaultdict(list)
    twins: dict[object, list[Table]] = defaultdict(list)
    supplied: set[str] = set()  # the labels that have amounts by their caption
    for table in tables:
        if len(table.axes) == 1:
            lists[table.sheet, table.axes[0].key_set].append(table)
        elif table.shape == "grid" and all(axis.keys for axis in table.axes):
            twins[table.sheet, frozenset(axis.key_set for axis in table.axes)].append(table)
        if _own_hint(table) in AMOUNTS:
            supplied.update(key for axis in table.axes for key in axis.keys)
    changed: dict[Table, Table] = {}
    for grids in twins.values():
        sides = [lists[grids[0].sheet, axis.key_set][:MOST_COMPARED] for axis in grids[0].axes]
        changed.update(_without_the_sheets_price(sides, supplied))
        if len(grids) > 1:
            changed.update(_as_a_worked_model(grids, sides, supplied))
    return [changed.get(table, table) for table in tables]


def _own_hint(table: Table) -> Hint:
    """Without what it has from the name of its sheet or file."""
    said = hint_of(table.caption), hint_of_title(table.title)
    is_lent = table.hint not in said and table.hint in map(
        hint_of_title, table.cells.view.sheet.context
    )
    return said[0] if is_lent else table.hint


def _without_the_sheets_price(
    sides: Sequence[Sequence[Table]], supplied: set[str]
) -> Iterator[tuple[Table, Table]]:
    """On a sheet called "Freight", the grid is that. Lists are its amounts, if it has no others."""
    for table in (table for side in sides for table in side):
        if table.hint in PRICES and supplied.isdisjoint(table.axes[0].keys):
            yield table, replace(table, hint=_own_hint(table))


def _as_a_worked_model(
    grids: Sequence[Table], sides: Sequence[Sequence[Table]], supplied: set[str]
) -> Iterator[tuple[Table, Table]]:
    """A grid is the plan if formulas add it up both ways, each beside a list to compare with."""
    for plan in grids[:MOST_COMPARED]:
        sums = [[table for table in side if _is_sum_of(table, plan)] for side in sides]
        is_compared = all(0 < len(own) < len(side) for own, side in zip(sums, sides, strict=True))
        if not is_compared or _own_hint(plan) not in VAGUE | {Hint.PLAN}:
            continue
        for grid in grids:
            if grid is plan:
                yield grid, replace(grid, hint=Hint.PLAN, adds_up=True)
            elif grid.hint not in PRICES:
                yield grid, replace(grid, hint=_own_hint(grid))
        for own, side in zip(sums, sides, strict=True):
            for table in own:
                yield table, replace(table, hint=Hint.USED, adds_up=True)
            others = [table for table in side if table not in own]
            for table in others:
                hint = _own_hint(table)
                is_the_amount = hint in (Hint.NONE, Hint.TOTAL) and len(others) == 1
                is_the_amount &= supplied.isdisjoint(table.axes[0].keys)
                yield table, replace(table, hint=Hint.AMOUNT if is_the_amount else hint)
        return


def _is_sum_of(line: Table, grid: Table) -> bool:
    """By its first formula. One that is captioned as an amount is meant as that."""
    cells = line.cells
    formula = cells.view.formula(cells.rows[0], cells.columns[0]).upper().lstrip("=+")
    if not (formula.startswith("SUM(") and formula.endswith(")")) or _own_hint(line) in AMOUNTS:
        return False
    summed = parse_area(formula[4:-1], line.sheet)
    return summed is not None and summed.size > 1 and grid.area.overlap(summed) == summed
