"""Gives stock a column of its own where the sheet has only a running formula for it.

"All that is made so far covers all that is asked for so far" then becomes a balance per period, in
which a demand can be raised and the cost of holding stock follows.
"""

import contextlib
import math
from collections import Counter, defaultdict
from dataclasses import dataclass, field, replace
from itertools import pairwise

from dtp_xl.reading.solver.cell_reader import CellReader
from dtp_xl.reading.solver.linear_model import Constraints, Objective, Row, Surplus, bounded
from dtp_xl.reading.solver.parser import FormulaError
from dtp_xl.reading.solver.terms import Expression
from dtp_xl.sheets.areas import Area

_Followed = dict[frozenset[int], dict[Area, Expression]]


@dataclass(eq=False)
class RunningStock:
    """Its columns come after the plan's. `stand_ins` are the formulas, in terms of them."""

    cells: list[Area] = field(default_factory=list)
    stand_ins: dict[Area, Expression] = field(default_factory=dict)
    balances: list[Row] = field(default_factory=list)
    worked_out: dict[int, Surplus] = field(default_factory=dict)
    totals: set[Area] = field(default_factory=set)  # stand-ins that hold more than the stock

    def added_to(self, constraints: Constraints) -> Constraints:
        rows = [*constraints.rows, *self.balances]
        return replace(constraints, rows=rows, worked_out=self.worked_out)

    def hides_demands(self, constraints: Constraints, objective: Objective) -> bool:
        """Whether a demand is folded into some other figure, which would not rise with it."""
        noise = 1e-9 * sum(abs(one.taken) for one in self.worked_out.values())
        noise *= max((abs(cost) for cost in objective.costs if math.isfinite(cost)), default=0)
        if not self.totals and not objective.maximize:
            return bool(self.cells) and objective.constant < -noise
        uses = Counter(row.cell for row in constraints.rows if row not in self.balances)
        twice = any(uses[cell] > 1 for cell in self.totals)
        return bool(self.cells) and (twice or abs(objective.constant) > noise)


def running_stock(constraints: Constraints, cells: CellReader) -> RunningStock:
    stock, chains = RunningStock(), _chains(constraints)
    followed = _followed(chains, cells) if chains else {}
    for chain in chains:
        if not all(row.cell in followed[row.columns] for row in chain):
            continue
        taken = _taken_so_far(chain, followed)
        # A need that falls, as that for staff does, is no sum of demands.
        if taken[-1] > max(taken[0], 0) and all(a <= b for a, b in pairwise(taken)):
            _add(stock, chain, taken, followed, len(constraints.cells))
    return stock


def _chains(constraints: Constraints) -> list[list[Row]]:
    """Plain sums with a least amount, each of which has one more period than the last."""
    plan, sizes = set(constraints.cells), Counter(row.family for row in constraints.rows)
    sums: dict[frozenset[int], Row] = {}
    for stated in sorted(constraints.rows, key=lambda row: -sizes[row.family]):
        weights = set(stated.weights.values())
        if len(weights) == 1 and stated.cell not in plan:
            row = stated.divided(weights.pop())
            if row.lower > -math.inf and row.columns.isdisjoint(constraints.binary):
                sums.setdefault(row.columns, row)
    by_start = defaultdict(list)
    for row in sorted(sums.values(), key=lambda row: len(row.weights)):
        by_start[min(row.weights)].append(row)
    found = [_nested(rows[k:]) for rows in by_start.values() for k in range(min(len(rows), 3))]
    chains, used = [], set[int]()
    for chain in sorted(found, key=len, reverse=True):
        is_long = len(chain) > 2 or (len(chain) == 2 and chain[0].family == chain[1].family)
        if is_long and used.isdisjoint(chain[-1].columns) and not _are_shifts(chain, sums):
            chains.append(chain)
            used |= chain[-1].columns
    return sorted(chains, key=lambda chain: min(chain[0].weights))


def _nested(rows: list[Row]) -> list[Row]:
    chain = rows[:1]
    for row in rows[1:]:
        added = len(row.weights) - len(chain[-1].weights)
        if added == len(chain[0].weights) and chain[-1].columns < row.columns:
            chain.append(row)
    return chain


def _are_shifts(chain: list[Row], sums: dict[frozenset[int], Row]) -> bool:
    """Whether the sums go on without their first cells, as the shifts that cover a day do."""
    first, last = chain[0].columns, chain[-1].columns
    return last - first in sums or any(
        last - first < columns and columns.isdisjoint(first) for columns in sums
    )


def _followed(chains: list[list[Row]], cells: CellReader) -> _Followed:
    """The formulas behind these rows and the objective that are plain sums, by what they add."""
    evaluator, model = cells.evaluator(), cells.model
    objective = model.book.areas("solver_opt", model.sheet) or []
    faults = list(cells.values.faults)  # a mark among the costs is none
    for cell in [*(row.cell for chain in chains for row in chain), *objective[:1]]:
        with contextlib.suppress(FormulaError):  # it is reported when the objective is read
            evaluator.evaluate(cell, cells.home)
    cells.values.faults = faults
    found: _Followed = defaultdict(dict)
    for cell, term in evaluator.followed.items():
        if len(set(term.weights.values())) == 1:
            found[frozenset(term.weights)][cell] = term
    return found


def _weight(term: Expression) -> float:
    return next(iter(term.weights.values()))


def _holders(row: Row, taken: float, followed: _Followed) -> list[Area]:
    """The cells that show what is left of the row's sum."""
    return [
        cell
        for cell, term in followed[row.columns].items()
        if _weight(term) == 1 and math.isclose(-term.constant, taken)
    ]


def _taken_so_far(chain: list[Row], followed: _Followed) -> list[float]:
    """The demands up to each period, less the opening stock. A safety stock is none of them."""
    least = [row.lower for row in chain]
    if all(_holders(row, row.lower, followed) for row in chain):
        return least
    terms = [followed[row.columns][row.cell] for row in chain]
    own = [-term.constant / _weight(term) for term in terms]
    return own if own[-1] > 0 and all(a <= b for a, b in zip(own, least, strict=True)) else least


def _add(
    stock: RunningStock, chain: list[Row], taken: list[float], followed: _Followed, start: int
) -> None:
    for period, (row, so_far) in enumerate(zip(chain, taken, strict=True)):
        column, holders = start + len(stock.cells), _holders(row, so_far, followed)
        stock.cells.append(row.cell)
        stock.worked_out[column] = Surplus(row.columns, so_far)
        if so_far:  # or else they may be what is made, and not what is left
            stock.stand_ins |= dict.fromkeys(holders, Expression(weights={column: 1.0}))
        term = followed[row.columns][row.cell]
        constant = term.constant + _weight(term) * so_far
        stock.stand_ins[row.cell] = Expression(constant, {column: _weight(term)})
        if row.cell not in holders:
            stock.totals.add(row.cell)
        weights, demand = dict.fromkeys(row.weights, 1.0) | {column: -1.0}, so_far
        if period:
            earlier = chain[period - 1].columns
            weights = {c: w for c, w in weights.items() if c not in earlier} | {column - 1: 1.0}
            demand -= taken[period - 1]
        balance = bounded(weights, "=", demand + 0.0, row.cell)
        stock.balances.append(replace(balance, amount=row.amount if constant else None, family=-1))
