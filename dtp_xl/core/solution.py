"""A plan with its duals, as callers see it."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from dtp_xl.core import usage
from dtp_xl.core.arrays import Floats, Route, as_routes
from dtp_xl.core.plan import Hub, LimitUse, Plan, Switch
from dtp_xl.core.rule_costs import Solve, rule_costs
from dtp_xl.wording import count, number


@dataclass(frozen=True, eq=False)
class Solution:
    """A checked plan.

    Attributes:
        cost: the total cost with the charges and the constant, or the profit of a maximisation.
        flow: the total amount shipped; in a network, what the demands receive.
        routes: the routes in use, as 0-based index tuples in ascending order.
        amounts: the amount on each of them.
        duals: an array per margin. With `integer` they are the fractional problem's.
        integer: the plan was asked for in whole units.
        optimal: False if the search ended without a proof. The notes say why.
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
    _plan: Plan = field(repr=False)
    _solve: Solve | None = field(default=None, repr=False)  # None for the best plan

    def __str__(self) -> str:
        proof = "" if self.optimal else ", not proven optimal"
        routes = count(len(self.routes), "route")
        return f"Total {number(self.cost)} at flow {number(self.flow)} on {routes}{proof}"

    @cached_property
    def positions(self) -> list[int] | None:
        """Each route's place in the list that was given, which tells parallel routes apart."""
        positions = self._plan.model.positions
        return None if positions is None else positions[self._plan.route_ids].tolist()

    @cached_property
    def limits(self) -> list[LimitUse]:
        return self._plan.limit_uses(self._plan.limit_rows)

    @cached_property
    def hubs(self) -> list[Hub]:
        return self._plan.hubs()

    @cached_property
    def charges(self) -> list[Switch]:
        return self._plan.switches()

    @cached_property
    def terms(self) -> dict[str, float]:
        """The cost, split by its terms, its kinds of charge and its constant."""
        return self._plan.terms()

    @cached_property
    def shortages(self) -> list[usage.Unserved]:
        return usage.shortages(self._plan)

    @cached_property
    def stock(self) -> list[usage.StockLevel]:
        return usage.stock(self._plan)

    @cached_property
    def trucks(self) -> list[usage.Trucks]:
        return usage.trucks(self._plan)

    @cached_property
    def rule_costs(self) -> dict[str, float | None]:
        """By each limit's name, what the optimum would gain without it; None if not worked out."""
        return {} if self._solve is None else rule_costs(self._plan, self._solve)


def make_solution(
    plan: Plan, integer: bool, notes: tuple[str, ...] = (), solve: Solve | None = None
) -> Solution:
    model, ids = plan.model, plan.route_ids
    return Solution(
        cost=plan.cost,
        flow=plan.flow,
        routes=as_routes(model.costs.routes(ids)),
        amounts=np.array(plan.amounts[: ids.size]),
        duals=model.shaped(model.sign * plan.duals + 0.0),
        integer=integer,
        optimal=plan.checked.optimum.proven,
        gap=plan.gap,
        notes=notes,
        _plan=plan,
        _solve=solve,
    )


def plan_of(solution: Solution) -> Plan:
    return solution._plan
