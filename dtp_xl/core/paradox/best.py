"""The best plan: the least cost with nobody below today's amounts, then the least flow."""

from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, is_whole
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.optimize import Checked, check, optimize
from dtp_xl.core.lp.route_lp import WHOLE_ROUTES, Optimum, RouteLp, Shortage
from dtp_xl.core.lp.scales import Scales
from dtp_xl.core.lp.start import near_routes
from dtp_xl.core.model.costs import ListedCosts, RouteCosts
from dtp_xl.errors import SolverError


@dataclass(frozen=True)
class Setting:
    """What each part of the paradox search starts from."""

    costs: RouteCosts
    floors: Floats
    ceilings: Floats
    today: Checked  # the fractional optimum with every item at its floor
    clock: Clock

    @property
    def scales(self) -> Scales:
        return self.today.scales

    def cost_of(self, plan: Checked) -> float:
        return self.costs.total(plan.optimum.ids, plan.optimum.amounts)

    def beats(self, plan: Checked, other: Checked) -> bool:
        cost = self.cost_of(other)
        return self.cost_of(plan) < cost - self.scales.cost_noise(cost)

    def without_prohibitive(self, best: Checked) -> "Setting":
        """Close the routes that cost a billion times more than any in use.

        No budget buys a measurable amount of them, and their duals would drown all others.
        """
        values = self.costs.values
        used = np.abs(values[np.concatenate([self.today.optimum.ids, best.optimum.ids])])
        prohibitive = (values > 1e9 * used.max(initial=self.scales.cost)) & (values < np.inf)
        if not prohibitive.any():
            return self
        return replace(self, costs=self.costs.with_values(np.where(prohibitive, np.inf, values)))

    def new_lp(self, *plans: Checked, flow_row: bool = False) -> RouteLp:
        lp = RouteLp(self.costs, self.scales, self.clock, self.today.optimum.ids, flow_row)
        for plan in plans:
            lp.add(plan.optimum.ids)
            if self.costs.values.size > WHOLE_ROUTES:
                lp.add(near_routes(self.costs, plan.optimum.duals, depth=2))
        return lp


def best_plan(setting: Setting) -> Checked:
    known: Ints = setting.today.optimum.ids
    cheapest = optimize(setting.costs, setting.floors, setting.ceilings, setting.clock, known)
    if not cheapest.optimum.proven or not setting.beats(cheapest, setting.today):
        return cheapest
    return _among_the_cheapest(setting, cheapest)


def _among_the_cheapest(setting: Setting, cheapest: Checked) -> Checked:
    """Of all cheapest plans, one with the least flow that keeps to today's routes where it can.

    The cheapest plans are those that use only routes of reduced cost 0, and keep each item whose
    dual is not 0 at its bound.
    """
    costs, plan, scales = setting.costs, cheapest.optimum, cheapest.scales
    noise = scales.rate_noise(plan.duals) / 8
    tight = np.union1d(costs.below(plan.duals, noise)[0], plan.ids)
    routes = costs.routes(tight)

    def prefer(weights: Floats, lower: Floats, upper: Floats, plan: Optimum) -> Optimum:
        face, known = ListedCosts(costs.shape, routes, weights), np.searchsorted(tight, plan.ids)
        try:
            found = optimize(face, np.minimum(lower, upper), upper, setting.clock, known).optimum
        except Shortage:
            raise SolverError("The solver lost the best plan to rounding errors.") from None
        same_flow = found.amounts.sum() > plan.amounts.sum() - 10 * scales.amount_noise
        if same_flow and is_whole(plan.amounts) and not is_whole(found.amounts):
            return plan
        return replace(plan, ids=tight[found.ids], amounts=found.amounts, proven=found.proven)

    lower = np.where(plan.duals < -noise, costs.use(plan.ids, plan.amounts), setting.floors)
    upper = np.where(plan.duals > noise, setting.floors, setting.ceilings)
    # Where flows tie, raise the items that are listed first, as the walk does.
    plan = prefer(1 + 1e-7 * (routes / costs.shape).mean(axis=1), lower, upper, plan)
    if plan.proven and plan.ids.size < tight.size <= WHOLE_ROUTES:
        use = costs.use(plan.ids, plan.amounts)
        plan = prefer(np.where(np.isin(tight, setting.today.optimum.ids), 1.0, 2.0), use, use, plan)
    return check(costs, plan, setting.floors, setting.ceilings, scales)
