"""A plan with its duals, as callers see it."""

from dataclasses import dataclass, field

import numpy as np

from dtp_xl.core.arrays import Floats, Route, as_routes, tidy, tidy_one
from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.model.problem import Problem
from dtp_xl.wording import count, number


@dataclass(frozen=True, eq=False)
class Solution:
    """A checked plan.

    Attributes:
        cost: the total cost, or the total profit of a maximisation.
        flow: the total amount shipped.
        routes: the routes in use, as 0-based index tuples in ascending order.
        amounts: the amount on each of them.
        duals: a vector per dimension. With `integer` they are the fractional problem's.
        integer: the plan was asked for in whole units.
        optimal: False if a time limit ended the search first.
        gap: the most by which the optimum can beat `cost`; 0 when `optimal`.
        notes: what was assumed, and what else the reader should know.
    """

    cost: float
    flow: float
    routes: list[Route]
    amounts: Floats
    duals: tuple[Floats, ...]
    integer: bool
    optimal: bool
    gap: float
    notes: tuple[str, ...]
    _checked: Checked = field(repr=False)

    def __str__(self) -> str:
        proof = "" if self.optimal else ", not proven optimal"
        routes = count(len(self.routes), "route")
        return f"Total {number(self.cost)} at flow {number(self.flow)} on {routes}{proof}"


def make_solution(
    problem: Problem, checked: Checked, duals: Floats, integer: bool, notes: tuple[str, ...] = ()
) -> Solution:
    costs, optimum = problem._costs, checked.optimum
    sign = -1 if problem.maximize else 1
    size = float(np.abs(costs.values[optimum.ids]) @ optimum.amounts)
    return Solution(
        cost=tidy_one(sign * costs.total(optimum.ids, optimum.amounts), size),
        flow=tidy_one(float(optimum.amounts.sum())),
        routes=as_routes(costs.routes(optimum.ids)),
        amounts=optimum.amounts.copy(),
        duals=costs.split(sign * duals + 0.0),
        integer=integer,
        optimal=optimum.proven,
        gap=0.0 if optimum.proven else tidy_one(checked.certificate.gap, size),
        notes=notes,
        _checked=checked,
    )


def item_use(problem: Problem, solution: Solution) -> Floats:
    """What each item handles; exactly its margin where only rounding says otherwise."""
    optimum, scales = solution._checked.optimum, solution._checked.scales
    use = tidy(problem._costs.use(optimum.ids, optimum.amounts), scales.flow)
    margins = np.concatenate(problem.margins)
    return np.where(np.abs(use - margins) <= 1e-10 * use + scales.amount_noise, margins, use)


def normalized(problem: Problem, duals: Floats, fixed: list[bool] | None = None) -> Floats:
    """Duals under the one rule that removes their free shifts.

    Among the dimensions whose margins are all "=" (or those marked `fixed`), each but the first
    has the dual 0 on its first item. No route's dual sum changes.
    """
    if fixed is None:
        fixed = [set(senses) == {"="} for senses in problem.senses]
    duals = duals.copy()
    reference = float(np.abs(duals).max())
    parts = [part for part, free in zip(problem._costs.split(duals), fixed, strict=True) if free]
    for part in parts[1:]:
        shift = float(part[0])
        parts[0] += shift
        part -= shift
    return tidy(duals, reference)
