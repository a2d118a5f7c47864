"""The whole working of a tableau: the first plan, the pivots, and the paper's steps."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

from dtp_xl.core.by_hand import modi, pushes, starts
from dtp_xl.core.by_hand.tableau import (
    COLUMN,
    FREE,
    ROW,
    Amounts,
    BigM,
    Cell,
    Exact,
    Line,
    Tableau,
    cells_of,
)


@dataclass(frozen=True)
class Task:
    """A problem as it is set. Its totals can differ, and its figures can be profits.

    `spare` has what a unit costs that a line does not ship or get, where that is not 0.
    """

    stated: Tableau
    maximize: bool = False
    spare: Mapping[Line, BigM] = field(default_factory=dict)
    constant: Exact = 0

    @property
    def surplus(self) -> Exact:
        """Of the rows over the columns."""
        return sum(self.stated.margins[ROW]) - sum(self.stated.margins[COLUMN])

    @property
    def dummy(self) -> Line | None:
        if not self.surplus:
            return None
        side = COLUMN if self.surplus > 0 else ROW
        return side, self.stated.shape[side]

    @cached_property
    def balanced(self) -> Tableau:
        if self.dummy is None:
            return self.stated
        side, margins = self.dummy[0], [list(own) for own in self.stated.margins]
        margins[side].append(max(self.surplus, -self.surplus))
        costs = {
            cell: self.stated.costs.get(cell, self.spare.get((1 - side, cell[1 - side]), FREE))
            for cell in cells_of([len(own) for own in margins])
        }
        return Tableau(costs, (margins[ROW], margins[COLUMN]))

    @cached_property
    def top_profit(self) -> Exact:
        return max((one.plain for one in self.balanced.costs.values() if not one.closed), default=0)

    @cached_property
    def tableau(self) -> Tableau:
        """The one that is minimised. A profit becomes its loss against the top profit."""
        if not self.maximize:
            return self.balanced
        losses = {
            cell: one if one.closed else BigM(0, self.top_profit - one.plain)
            for cell, one in self.balanced.costs.items()
        }
        return Tableau(losses, self.balanced.margins)

    def value(self, amounts: Amounts) -> Exact | None:
        """A plan's cost or profit, as the user counts it. None if it uses a closed route."""
        total = self.balanced.total(amounts)
        return None if total.closed else total.plain + self.constant


@dataclass(frozen=True)
class Working:
    """`allocations` is empty if the `first` plan is the user's own."""

    task: Task
    allocations: Sequence[starts.Allocation]
    first: Amounts
    openings: Sequence[modi.Pivot]
    epsilons: Sequence[Cell]
    pivots: Sequence[modi.Pivot]
    optimum: Amounts

    @classmethod
    def by_rule(cls, task: Task, rule: str) -> "Working":
        made = starts.allocations(task.tableau, rule)
        return cls.from_plan(task, starts.amounts_of(made), made)

    @classmethod
    def from_plan(
        cls, task: Task, first: Amounts, allocations: Sequence[starts.Allocation] = ()
    ) -> "Working":
        openings = modi.opening_loops(task.tableau, first)
        opened = openings[-1].after if openings else first
        epsilons = starts.epsilons(task.tableau, opened)
        basis = {**opened, **dict.fromkeys(epsilons, 0)}
        pivots = modi.pivots(task.tableau, basis)
        optimum = pivots[-1].after if pivots else basis
        return cls(task, allocations, first, openings, epsilons, pivots, optimum)

    @cached_property
    def other_optimum(self) -> modi.Pivot | None:
        return modi.other_optimum(self.task.tableau, self.optimum)

    def rounds(self, ceilings: Mapping[Line, Exact]) -> Iterator[pushes.Round]:
        """Nobody may handle less than in the optimum, so the dummy has no part in them."""
        tableau, shape = self.task.tableau, self.task.stated.shape
        basis = pushes.without_dummy(tableau, self.optimum, shape)
        return pushes.rounds(pushes.with_margins_of(basis, tableau, shape), basis, ceilings)
