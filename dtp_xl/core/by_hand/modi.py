"""From a first plan to the optimum by the MODI method, and on to another optimum."""

from collections.abc import Sequence
from dataclasses import dataclass

from dtp_xl.core.by_hand.tableau import (
    FREE,
    Amounts,
    BigM,
    Cell,
    Exact,
    Tableau,
    basis_path,
    gaining,
    losing,
    moved,
    path_for,
)

PATIENCE = 6  # pivots in a row that move only an ε, before Bland's rule takes over


@dataclass(frozen=True)
class Pivot:
    """θ goes round the `loop`, which starts at a cell that gains. `rate` is its cost per unit."""

    before: Amounts
    loop: Sequence[Cell]
    rate: BigM
    theta: Exact
    leaving: Cell
    by_bland: bool = False

    @property
    def entering(self) -> Cell | None:
        """None if the plan had this loop already."""
        return None if self.loop[0] in self.before else self.loop[0]

    @property
    def after(self) -> Amounts:
        amounts = moved(self.before, self.loop, self.theta)
        del amounts[self.leaving]
        return amounts


def _rate(tableau: Tableau, loop: Sequence[Cell]) -> BigM:
    added, saved = (tableau.total(dict.fromkeys(part(loop), 1)) for part in (gaining, losing))
    return added - saved


def _pivot(tableau: Tableau, amounts: Amounts, loop: list[Cell], by_bland: bool = False) -> Pivot:
    theta = min(amounts[cell] for cell in losing(loop))
    emptied = sorted(cell for cell in losing(loop) if amounts[cell] == theta)
    leaving = emptied[0] if by_bland else max(emptied, key=tableau.costs.__getitem__)
    return Pivot(amounts, loop, _rate(tableau, loop), theta, leaving, by_bland)


def opening_loops(tableau: Tableau, amounts: Amounts) -> list[Pivot]:
    """A plan of the user's own can have loops. Each is opened in the direction that is cheaper."""
    made: list[Pivot] = []
    while loop := _loop_in(amounts):
        if _rate(tableau, loop) > FREE:
            loop = [*loop[1:], loop[0]]
        made.append(_pivot(tableau, amounts, loop))
        amounts = made[-1].after
    return made


def _loop_in(amounts: Amounts) -> list[Cell] | None:
    cells = sorted(amounts)
    for place, cell in enumerate(cells):
        if path := path_for(cell, cells[:place]):
            return [cell, *path]
    return None


def pivots(tableau: Tableau, basis: Amounts) -> list[Pivot]:
    """Only pivots that move an ε could go round for ever, and by Bland's rule they cannot."""
    made: list[Pivot] = []
    stalled = 0
    while True:
        reduced = tableau.reduced_costs(tableau.duals(basis), basis)
        if not (saving := [cell for cell, cost in reduced.items() if cost < FREE]):
            return made
        by_bland = stalled >= PATIENCE
        entering = saving[0] if by_bland else min(saving, key=reduced.__getitem__)
        made.append(_pivot(tableau, basis, [entering, *basis_path(entering, basis)], by_bland))
        basis, stalled = made[-1].after, 0 if made[-1].theta else stalled + 1


def other_optimum(tableau: Tableau, optimum: Amounts) -> Pivot | None:
    """A loop that moves something and costs nothing. None proves that the optimum is unique.

    A reduced cost of 0 is not enough, as its loop may take from an ε. And then a loop through
    several such cells may still get round that ε.
    """
    reduced = tableau.reduced_costs(tableau.duals(optimum), optimum)
    ties = [cell for cell, cost in reduced.items() if cost == FREE]
    carrying = [cell for cell, amount in optimum.items() if amount]
    for may_gain in ([*optimum], [*optimum, *ties]):
        for cell in ties:
            if path := path_for(cell, carrying, may_gain):
                return _pivot(tableau, optimum, [cell, *path])
    return None
