"""Finds periods that stock links: stock before + what comes in - stock after = the demand."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from dtp_xl.reading.solver.linear_model import Constraints, Row
from dtp_xl.sheets.areas import Area


@dataclass(frozen=True, eq=False)
class Period:
    """`row` is the `stated` balance, turned so that what comes in counts 1."""

    stated: Row
    row: Row
    inflows: list[int]  # one for each source, in the sheet's order
    stock: int | None  # at its end


Store = list[Period]  # one product's


def find_stores(rows: list[Row], constraints: Constraints) -> list[Store]:
    balances = [
        row
        for row in rows
        if row.exact
        and len(row.weights) > 1
        and set(row.weights.values()) <= {1, -1}
        and row.columns.isdisjoint(constraints.binary)
        and not row.label  # SUMIF gathers a network's legs by the names of its places
    ]
    holders: dict[int, list[Row]] = defaultdict(list)
    for row in balances:
        for column in row.weights:
            holders[column].append(row)
    links = {row: [c for c in row.weights if len(holders[c]) > 1] for row in balances}
    chains = (_chain(row, links, holders) for row in balances if len(links[row]) == 1)
    stores = (_store(chain, constraints.cells) for chain in chains if chain)
    return [store for store in stores if store]


def _chain(first: Row, links: dict[Row, list[int]], holders: dict[int, list[Row]]) -> list[Period]:
    """The rows from this end on, if each passes one cell to the next. Else none."""
    chain, stated, (link,) = [], first, links[first]
    row = first.divided(-first.weights[link])
    while True:
        if row.weights[link] > 0 or len(holders[link]) > 2:
            return []
        chain.append(Period(stated, row, [c for c in row.weights if c not in links[stated]], link))
        stated = next(other for other in holders[link] if other is not stated)
        row, onward = stated.divided(stated.weights[link]), set(links[stated]) - {link}
        if len(onward) != 1:
            break
        (link,) = onward
    own = [column for column in row.weights if column != link]
    closing = next((column for column in own if row.weights[column] < 0), None)
    last = Period(stated, row, [column for column in own if column != closing], closing)
    return [] if onward else [*chain, last]


def _store(chain: list[Period], cells: Sequence[Area]) -> Store:
    """The chain, if every period draws on the same sources and has a demand. Else none."""
    kept = [cells[period.stock] for period in chain if period.stock is not None]
    first = chain[0]
    if len(first.inflows) == len(chain[1].inflows) + 1:  # the opening stock is a plan cell too
        inflows = [c for c in first.inflows if not _are_in_line([cells[c], *kept])]
        chain = [replace(first, inflows=inflows), *chain[1:]]
    chain = [replace(one, inflows=sorted(one.inflows, key=cells.__getitem__)) for one in chain]
    if len({len(period.inflows) for period in chain}) > 1 or not chain[0].inflows:
        return []
    if any(period.row.weights[column] < 0 for period in chain for column in period.inflows):
        return []
    demands = [period.row.lower for period in chain]
    if min(demands[1:]) < 0 or max(demands[1:]) == 0 or not _are_in_line(kept):
        return []
    return chain


def _are_in_line(cells: list[Area]) -> bool:
    """Whether they go one way along a row or down a column, as time does."""
    straight = len({cell.top for cell in cells}) == 1 or len({cell.left for cell in cells}) == 1
    return straight and all(one < other for one, other in pairwise(cells))
