"""One way to set the switches, with the cheapest plan that goes with it."""

from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.scales import Scales
from dtp_xl.core.lp.whole.units import Amounts, WholeProblem
from dtp_xl.core.model.switches import Switches


@dataclass(frozen=True, eq=False)
class Decision:
    on: Bools
    plan: Amounts
    cost: float  # of the plan and the switches


@dataclass(frozen=True, eq=False)
class SwitchProblem:
    """A problem whose switches are still to be set."""

    problem: WholeProblem
    switches: Switches
    scales: Scales
    clock: Clock

    def only(self, kept: Bools) -> "SwitchProblem":
        """The other switches are free of charge, and as loose as they can be."""
        problem, others = self.problem, self.switches.only(np.flatnonzero(~kept))
        lower, upper = others.loosest(problem.lower, problem.upper)
        loose = replace(problem, lower=lower, upper=upper)
        return replace(self, problem=loose, switches=self.switches.only(np.flatnonzero(kept)))

    def rest(self, on: Bools, whole: Bools) -> WholeProblem:
        problem, switches = self.problem, self.switches
        lower, upper = switches.bounds(problem.lower, problem.upper, on)
        return WholeProblem(problem.program.without(switches.closed(on)), lower, upper, whole)

    def settled(self, on: Bools, ids: Ints, amounts: Floats, is_given: Bools) -> Decision | None:
        """With these amounts on the columns that are given, and the cheapest on the others."""
        rest = self.rest(on, is_given)
        is_open = rest.program.values[ids] < np.inf
        plan = rest.settled(ids[is_open], amounts[is_open], self.scales, self.clock)
        return None if plan is None else self.decision(on, plan)

    def decision(self, on: Bools, plan: Amounts) -> Decision:
        on = self.switches.needed(on, plan[0], self.problem.lower)
        cost = self.problem.program.total(*plan) + float(self.switches.costs @ on)
        return Decision(on, plan, cost)


def cheapest(*decisions: Decision | None) -> Decision | None:
    return min(filter(None, decisions), key=lambda one: one.cost, default=None)
