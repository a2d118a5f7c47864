"""A model with its yes/no choices made: what is left is a linear program with bounds."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, times
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.program import Program


@dataclass(frozen=True, eq=False)
class Decided:
    """`amounts` and `ceilings` are the margins', and `constant` has the charges that are paid."""

    model: Model
    on: Bools
    program: Program
    lower: Floats
    upper: Floats
    amounts: Floats
    ceilings: Floats
    constant: float

    @classmethod
    def of(cls, model: Model, on: Bools | None = None) -> Self:
        """Without `on`, every route is open and every bound as loose as a switch can make it."""
        switches, count = model.scaled_switches, model.margin_count
        program, (lower, upper) = model.program, model.bounds
        amounts, ceilings, constant = model.amounts, model.ceilings, model.constant
        if switches is None:
            on = np.empty(0, bool)
        elif on is None:
            on, (lower, upper) = np.ones(switches.size, bool), switches.loosest(lower, upper)
        else:
            program = program.without(switches.closed(on))
            lower, upper = switches.bounds(lower, upper, on)
        if switches is not None:
            constant += float(switches.costs @ on)
        if switches is not None and switches.entries is not None:
            sizes = abs(switches.entries)
            moved = times(sizes, np.ones(on.size))[:count] > 0
            shut = moved & (times(sizes, on)[:count] == 0)
            stated = np.where(model.senses == "<=", upper[:count], lower[:count])
            amounts = np.where(moved, stated, amounts)
            ceilings = np.where(shut & (amounts == 0), 0.0, ceilings)
        summed = np.flatnonzero(~program.signed[:count])
        lower = lower.copy()
        lower[summed] = np.maximum(lower[summed], 0)
        return cls(model, on, program, lower, upper, amounts, ceilings, constant)

    def with_margins(self, least: Floats, most: Floats) -> tuple[Floats, Floats]:
        """Bounds with other margins, and the limits as they are."""
        limits = slice(least.size, None)
        return np.append(least, self.lower[limits]), np.append(most, self.upper[limits])

    def shown(self, cost: float) -> float:
        """The routes' cost as the user sees it: with the charges, and as a profit if it is one."""
        return self.model.sign * (cost + self.constant) + 0.0
