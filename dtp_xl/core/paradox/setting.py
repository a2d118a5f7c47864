"""What each part of the paradox search starts from."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, sums_by
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.certificate import row_noise
from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.lp.route_lp import WHOLE_ROUTES, RouteLp
from dtp_xl.core.lp.scales import Scales
from dtp_xl.core.lp.start import near_routes
from dtp_xl.core.model.decided import Decided
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.program import Program
from dtp_xl.core.paradox.pushes import Pushes


@dataclass(frozen=True, eq=False)
class Setting:
    """`floors` and `ceilings` are the margins'. Limits and yes/no choices stay as in `decided`."""

    decided: Decided
    floors: Floats
    ceilings: Floats
    today: Checked  # the fractional optimum with every margin at its floor
    clock: Clock
    pushes: Pushes

    @property
    def model(self) -> Model:
        return self.decided.model

    @property
    def program(self) -> Program:
        return self.decided.program

    @cached_property
    def scales(self) -> Scales:
        plan = self.today.optimum
        size = float(np.abs(self.program.values[plan.ids]) @ plan.amounts)
        return replace(self.today.scales, origin=size)

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """Those of the best plan."""
        return self.decided.with_margins(self.floors, self.ceilings)

    def held_at(self, margins: Floats) -> tuple[Floats, Floats]:
        return self.decided.with_margins(margins, margins)

    def cost_of(self, plan: Checked) -> float:
        return self.program.total(plan.optimum.ids, plan.optimum.amounts)

    def flow_of(self, plan: Checked) -> float:
        return self.program.flow(plan.optimum.ids, plan.optimum.amounts)

    def beats(self, plan: Checked, other: Checked) -> bool:
        cost = self.cost_of(other)
        return self.cost_of(plan) < cost - self.scales.cost_noise(cost)

    def beats_narrowly(self, plan: Checked, other: Checked) -> bool:
        """Whether it is cheaper, judged without the huge costs that both plans pay alike."""
        ids = np.concatenate([plan.optimum.ids, other.optimum.ids])
        amounts = np.concatenate([-plan.optimum.amounts, other.optimum.amounts])
        prices, places = np.unique(self.program.values[ids], return_inverse=True)
        saved, moved = (sums_by(places, part, prices.size) for part in (amounts, np.abs(amounts)))
        size = float(np.abs(prices) @ (moved * (saved != 0)))
        return float(prices @ saved) > self.scales.cost_noise(size) + 1e-9 * size

    def without_prohibitive(self, best: Checked) -> "Setting":
        """Close the routes that cost a billion times more than any in use.

        No budget buys a measurable amount of them, and their duals would drown all others.
        """
        values = self.program.values
        used = np.abs(values[np.concatenate([self.today.optimum.ids, best.optimum.ids])])
        prohibitive = (values > 1e9 * used.max(initial=self.scales.cost)) & (values < np.inf)
        return replace(
            self, decided=replace(self.decided, program=self.program.without(prohibitive))
        )

    def new_lp(self, *plans: Checked, flow_row: bool = False) -> RouteLp:
        known: Ints = self.today.optimum.ids
        lp = RouteLp(self.program, self.scales, self.clock, known, flow_row, is_reused=True)
        for plan in plans:
            lp.add(plan.optimum.ids)
            if self.program.values.size > WHOLE_ROUTES:
                lp.add(near_routes(self.program, plan.optimum.duals, depth=1))
        if self.program.values.size > WHOLE_ROUTES:
            lp.start_from(known, self._loose_limits())
        return lp

    def _loose_limits(self) -> Ints:
        plan, (lower, upper) = self.today.optimum, self.held_at(self.floors)
        use = self.program.use(plan.ids, plan.amounts)
        close = row_noise(self.program, plan.ids, plan.amounts, self.scales)
        return np.flatnonzero(np.minimum(use - lower, upper - use) > close)
