"""A first choice of switches, by slope scaling.

Each charge is spread over what its switch carried in the last plan, and the LP is solved again:

    slope[g] = charge[g] / load[g],   cost'[j] = cost[j] + Σ_g gates[g, j] slope[g].

Routes that carry little get dear, and so the amounts gather on few of them. The first round
takes the most that each switch can carry, so no plan is cheaper than its optimum.
"""

import contextlib
import math
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, times, union
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.lp.optimize import Checked, optimize
from dtp_xl.core.lp.route_lp import Optimum, Shortage
from dtp_xl.core.lp.start import near_routes
from dtp_xl.core.lp.whole.choice import Decision, SwitchProblem, cheapest
from dtp_xl.errors import SolverError

MOST_ROUNDS = 8
SPARE_ROUTES = 2  # per item


@dataclass(frozen=True, eq=False)
class SlopeScaling:
    """`kernel` has the columns that some round used or nearly used."""

    decision: Decision | None
    kernel: Ints
    bound: float


def scaled_slopes(
    choice: SwitchProblem, loosest: Checked, room: Floats, clock: Clock
) -> SlopeScaling:
    """`room` is the most that each switch can carry."""
    problem, switches, plan = choice.problem, choice.switches, loosest.optimum
    program, bounds = problem.program, switches.loosest(problem.lower, problem.upper)
    best, kernel, seen = _as_it_is(choice, plan), plan.ids, set()
    loads, bound = np.maximum(room, choice.scales.amount_noise), -math.inf
    charges = np.maximum(switches.costs, 0)
    with contextlib.suppress(OutOfTimeError, Shortage, SolverError):
        for _ in range(MOST_ROUNDS if charges.any() else 0):
            if clock.expired or plan.ids.tobytes() in seen:
                break
            seen.add(plan.ids.tobytes())
            program = program.with_values(
                problem.program.values + (charges / loads) @ switches.gates
            )
            plan = optimize(program, *bounds, clock, plan.ids).optimum
            if len(seen) == 1 and plan.proven:
                bound = program.total(plan.ids, plan.amounts) + (switches.costs - charges).sum()
            best, kernel = cheapest(best, _as_it_is(choice, plan)), union(kernel, plan.ids)
            if best is None:  # the rules turn down such plans, however the charges are spread
                break
            carried = times(switches.gates[:, plan.ids], plan.amounts)
            loads = np.where(carried > 0, carried, loads)
    return SlopeScaling(best, union(kernel, near_routes(program, plan.duals, SPARE_ROUTES)), bound)


def _as_it_is(choice: SwitchProblem, plan: Optimum) -> Decision | None:
    """With the switches on that the plan uses; or with all, since some have no columns."""
    switches, whole = choice.switches, choice.problem.whole
    used = switches.gates[:, plan.ids].sum(axis=1) > 0
    if switches.entries is None and choice.problem.holds_for(plan.ids, plan.amounts):
        amounts = np.where(whole[plan.ids], np.rint(plan.amounts), plan.amounts)
        return choice.decision(used, (plan.ids, amounts))
    on = used if switches.follow_use and switches.entries is not None else np.ones_like(used)
    try:
        return choice.settled(on, plan.ids, np.ceil(plan.amounts - 1e-9), whole)
    except SolverError:
        return None
