"""The three rules for a first plan, and the ε that a degenerate one needs."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field

from dtp_xl.core.by_hand.tableau import (
    COLUMN,
    ROW,
    Amounts,
    BigM,
    Cell,
    Exact,
    Line,
    Tableau,
    lines_of,
    path_for,
)


@dataclass(frozen=True)
class Pick:
    """`rivals` are the cells that were as cheap. The rest is Vogel's."""

    cell: Cell
    rivals: Sequence[Cell] = ()
    penalties: Mapping[Line, BigM] = field(default_factory=dict)
    line: Line | None = None  # the one with the largest penalty


@dataclass(frozen=True)
class Allocation:
    choice: Pick
    amount: Exact
    left: Mapping[Line, Exact]  # before it


@dataclass(frozen=True)
class _Rest:
    """The part of the tableau that is not crossed out."""

    tableau: Tableau
    left: Mapping[Line, Exact]

    @property
    def cells(self) -> list[Cell]:
        return [cell for cell in self.tableau.costs if self.room(cell)]

    def room(self, cell: Cell) -> Exact:
        return min(self.left[line] for line in lines_of(cell))

    def rank(self, cell: Cell) -> tuple[BigM, Exact]:
        """The cheapest comes first, and then the one that takes most."""
        return self.tableau.costs[cell], -self.room(cell)

    def cheapest(self, cells: Sequence[Cell]) -> Pick:
        costs, best = self.tableau.costs, min(cells, key=self.rank)
        return Pick(best, [cell for cell in cells if cell != best and costs[cell] == costs[best]])


def _north_west(rest: _Rest) -> Pick:
    return Pick(rest.cells[0])


def _least_cost(rest: _Rest) -> Pick:
    return rest.cheapest(rest.cells)


def _vogel(rest: _Rest) -> Pick:
    cells = rest.cells
    if any(len({cell[side] for cell in cells}) == 1 for side in (ROW, COLUMN)):
        return rest.cheapest(cells)  # one line is left, so there is nothing to weigh
    penalties, choices = {}, {}
    for line in rest.tableau.lines:
        if own := [cell for cell in cells if line in lines_of(cell)]:
            least, second, *_ = sorted(rest.tableau.costs[cell] for cell in own)
            penalties[line], choices[line] = second - least, rest.cheapest(own)
    largest = max(penalties.values())
    tied = (line for line, penalty in penalties.items() if penalty == largest)
    line = min(tied, key=lambda one: rest.rank(choices[one].cell))
    return Pick(choices[line].cell, choices[line].rivals, penalties, line)


RULES: dict[str, Callable[[_Rest], Pick]] = {
    "northwest": _north_west,
    "least-cost": _least_cost,
    "vogel": _vogel,
}


def allocations(tableau: Tableau, rule: str) -> list[Allocation]:
    left, made = {line: tableau.margin(line) for line in tableau.lines}, []
    while any(left.values()):
        rest = _Rest(tableau, left)
        choice = RULES[rule](rest)
        amount = rest.room(choice.cell)
        made.append(Allocation(choice, amount, left))
        left = left | {line: left[line] - amount for line in lines_of(choice.cell)}
    return made


def amounts_of(made: Sequence[Allocation]) -> dict[Cell, Exact]:
    return {allocation.choice.cell: allocation.amount for allocation in made}


def epsilons(tableau: Tableau, amounts: Amounts) -> list[Cell]:
    """The cheapest empty cells that close no loop, until the plan is a basis."""
    added: list[Cell] = []
    for cell in sorted(tableau.costs, key=tableau.costs.__getitem__):
        if len(amounts) + len(added) == tableau.basis_size:
            break
        if path_for(cell, [*amounts, *added]) is None:
            added.append(cell)
    return added
