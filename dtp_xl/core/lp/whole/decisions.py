"""The yes/no choices: which sites to open and which charges to pay."""

import contextlib
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, power_of_two
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.optimize import Checked
from dtp_xl.core.lp.whole.big_m import most_amounts
from dtp_xl.core.lp.whole.branching import Branching, Relaxation
from dtp_xl.core.lp.whole.milp import Found, limited, search
from dtp_xl.core.lp.whole.shortlist import Shortlist
from dtp_xl.core.lp.whole.sourcing import search_tied
from dtp_xl.core.lp.whole.statement import Statement
from dtp_xl.core.lp.whole.ties import Ties
from dtp_xl.core.lp.whole.units import Amounts, NoWholePlanError, WholeProblem, out_of_time
from dtp_xl.core.model.switches import Switches
from dtp_xl.errors import SolverError

FEW_STRAYS = 0.1  # the share of the customers whose lists may be too short


@dataclass(frozen=True, eq=False)
class Decision:
    on: Bools
    plan: Amounts
    cost: float  # of the plan and the switches
    bound: float = -math.inf  # no choice costs less


def decide(problem: WholeProblem, switches: Switches, loosest: Checked, clock: Clock) -> Decision:
    """The cheapest choice. `loosest` is the fractional optimum with every route open."""
    program, scales, clock = problem.program, loosest.scales, limited(clock)

    def settle(on: Bools, ids: Ints, amounts: Floats) -> Decision | None:
        closed = switches.closed(on)
        lower, upper = switches.bounds(problem.lower, problem.upper, on)
        rest = WholeProblem(program.without(closed), lower, upper, is_given)
        if (plan := rest.settled(ids[~closed[ids]], amounts[~closed[ids]], scales)) is None:
            return None
        on = switches.needed(on, plan[0], problem.lower)
        return Decision(on, plan, program.total(*plan) + float(switches.costs @ on))

    relaxed = loosest.optimum
    ids = program.costs.open_ids()
    unit = 1.0 if problem.whole.any() else power_of_two(scales.flow) / 2**10
    money = scales.cost_unit * unit
    most = most_amounts(problem, switches, loosest, ids, clock)
    statement = Statement(problem, switches, ids, most, unit, money)
    is_given, first = problem.whole, None  # the columns whose amounts the search decides
    if (ties := Ties.of(statement)) is None:
        first = settle(np.ones(switches.size, bool), relaxed.ids, np.ceil(relaxed.amounts - 1e-9))
    else:
        is_given = is_given.copy()
        is_given[ids[ties.columns]] = True

    def settle_found(own: Ints, x: Floats) -> tuple[Decision, float] | None:
        on = x[own.size : own.size + switches.size] > 0
        found = settle(on, own, x[: own.size] * unit)
        return None if found is None else (found, found.cost / money)

    found, rough = Found[Decision](None, -math.inf), Found[Decision](None, -math.inf)
    if (shortlist := Shortlist.of(problem, switches, ids)) is not None:
        with contextlib.suppress(SolverError):
            found = rough = _search_shortlist(statement, shortlist, clock, settle_found)
    if ties is not None:
        found = search_tied(statement, ties, relaxed, clock, partial(settle_found, ids))
    elif shortlist is None or not (clock.expired or _is_proven(rough, money)):
        found = search(statement.milp(), clock, partial(settle_found, ids))
    best = min(
        filter(None, [found.plan, rough.plan, first]), key=lambda one: one.cost, default=None
    )
    if best is None:
        raise NoWholePlanError if found.bound == math.inf else out_of_time()
    if found.bound == math.inf:
        raise SolverError("The solver lost a feasible plan to rounding errors.")
    floor = program.total(relaxed.ids, relaxed.amounts) - loosest.certificate.gap
    floor += float(np.minimum(switches.costs, 0).sum())
    bound = max(one.bound for one in (found, rough) if one.bound < math.inf)
    return replace(best, bound=max(floor, bound * money))


def _is_proven(found: Found[Decision], money: float) -> bool:
    return found.plan is not None and found.plan.cost / money <= found.bound


def _search_shortlist(
    statement: Statement,
    shortlist: Shortlist,
    clock: Clock,
    settle: Callable[[Ints, Floats], tuple[Decision, float] | None],
) -> Found[Decision]:
    """The fractional problem shows how many routes a customer needs, and it gets twice those."""
    while not clock.expired:
        kept, firsts = shortlist.listed(is_generous=False)
        if (solved := Relaxation(statement.shortened(kept, shortlist, firsts)).solve()) is None:
            break
        strays = firsts[solved[1][solved[1].size - firsts.size :] > 1e-7]
        shortlist = shortlist.deepened(strays)
        if strays.size <= FEW_STRAYS * firsts.size:
            break
    kept, firsts = shortlist.listed(is_generous=True)
    milp = statement.shortened(kept, shortlist, firsts)
    return Branching(milp, partial(settle, statement.ids[kept])).search(clock)
