"""The yes/no choices: which sites to open and which charges to pay.

A guess comes first, so that a search that is stopped has a good plan. Each search after it starts
from the best plan so far.
"""

import contextlib
import math
from dataclasses import replace
from functools import partial

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, power_of_two, union
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.lp.optimize import Checked, optimize
from dtp_xl.core.lp.route_lp import HUGE, WHOLE_ROUTES, Shortage
from dtp_xl.core.lp.whole.big_m import most_amounts
from dtp_xl.core.lp.whole.choice import Decision, SwitchProblem, cheapest
from dtp_xl.core.lp.whole.formulation import Formulation
from dtp_xl.core.lp.whole.milp import SearchResult, is_as_good, search
from dtp_xl.core.lp.whole.sites.branching import Branching
from dtp_xl.core.lp.whole.sites.deliveries import ROUTES_PER_SWITCH, Deliveries
from dtp_xl.core.lp.whole.slopes import scaled_slopes
from dtp_xl.core.lp.whole.sourcing import is_assignment, search_tied
from dtp_xl.core.lp.whole.ties import Ties
from dtp_xl.core.lp.whole.units import NoWholePlanError
from dtp_xl.errors import SolverError

GUESS_SHARE, KERNEL_SHARE = 0.2, 0.4  # of the time that is left


def decide(choice: SwitchProblem, loosest: Checked) -> tuple[Decision, float]:
    """The cheapest choice, and a bound on its cost. `loosest` is the LP with every route open."""
    problem, switches, clock = choice.problem, choice.switches, choice.clock
    program, relaxed, ids = problem.program, loosest.optimum, problem.program.costs.open_ids()
    unit = 1.0 if problem.whole.any() else power_of_two(choice.scales.flow) / 2**10
    money = choice.scales.cost_unit * unit
    most = most_amounts(problem, switches, loosest, ids, clock)
    statement = Formulation(problem, switches, ids, most, unit, money, HUGE * choice.scales.flow)
    best, bound = None, program.total(relaxed.ids, relaxed.amounts) - loosest.certificate.gap
    bound += float(np.minimum(switches.costs, 0).sum())

    ties = Ties.of(statement)
    is_plain = is_assignment(statement, ties)
    if ties is not None and not is_plain and (barred := ties.too_large(statement)).any():
        return decide(*_without(choice, barred))
    if relaxed.proven:
        found = _by_sites(choice, statement, ties, loosest)
        best, bound = found.plan, max(bound, found.bound)
    if best is None and bound < math.inf and not is_plain:
        found = _guessed(choice, statement, loosest)
        best, bound = found.plan, max(bound, found.bound)
    if best is not None and is_as_good(best.cost / money, bound / money):
        return best, best.cost
    if bound < math.inf and (best is None or not clock.expired):
        found = _searched(choice, statement, ties, loosest, best, clock)
        best, bound = cheapest(found.plan, best), max(bound, found.bound * money)

    if best is None and bound == math.inf:
        raise NoWholePlanError
    if best is None and clock.expired:
        raise OutOfTimeError
    if best is None or bound == math.inf:
        raise SolverError("The solver lost a feasible plan to rounding errors.")
    return best, bound


def _without(
    choice: SwitchProblem, barred: Bools, known: Ints | None = None
) -> tuple[SwitchProblem, Checked]:
    """With these switches' columns closed, so that no guess relies on them; and its loosest LP."""
    problem, switches = choice.problem, choice.switches
    problem = replace(problem, program=problem.program.without(switches.closed(~barred)))
    bounds = switches.loosest(problem.lower, problem.upper)
    try:
        loosest = optimize(problem.program, *bounds, choice.clock, known)
    except Shortage:
        raise NoWholePlanError from None
    return replace(choice, problem=problem), loosest


def _by_sites(
    choice: SwitchProblem, statement: Formulation, ties: Ties | None, loosest: Checked
) -> SearchResult[Decision]:
    """Beside whole amounts or many small switches, the sites are chosen first, without those."""
    switches, clock = choice.switches, choice.clock
    is_coarse = ties is not None or ROUTES_PER_SWITCH * switches.size > statement.ids.size
    is_guess = is_coarse or bool(choice.problem.whole.any())
    own, own_statement, nothing = choice, statement, SearchResult[Decision](None, -math.inf)
    if is_guess:
        own = replace(choice, clock=clock.within(GUESS_SHARE * clock.remaining))
    is_site = np.ones(switches.size, bool)
    if is_coarse:
        is_site = switches.gates.sum(axis=1) >= ROUTES_PER_SWITCH
        if ties is not None:  # with many products or periods, a lane has as many routes
            is_site[ties.switches] = False
        if not is_site.any() or (switches.costs < 0).any():
            return nothing
        own = own.only(is_site)
        own = replace(own, problem=replace(own.problem, whole=np.zeros_like(own.problem.whole)))
        own_statement = replace(statement, problem=own.problem, switches=own.switches)
    if (deliveries := Deliveries.of(own_statement)) is None:
        return nothing
    try:
        found = Branching(own, deliveries, loosest.optimum, statement.money).search(is_guess)
    except (SolverError, OutOfTimeError):
        return nothing
    if not is_guess or found.plan is None:
        return found
    best, is_shut = None if is_coarse else found.plan, np.zeros(switches.size, bool)
    is_shut[is_site] = ~found.plan.on
    with contextlib.suppress(SolverError, NoWholePlanError, OutOfTimeError):
        narrower, opened = _without(choice, is_shut, found.plan.plan[0])
        best = cheapest(best, _guessed(narrower, statement, opened).plan)
    return SearchResult(best, found.bound)


def _guessed(
    choice: SwitchProblem, statement: Formulation, loosest: Checked
) -> SearchResult[Decision]:
    """By slope scaling, and in a large problem by a search among the columns that this used."""
    clock, is_large = choice.clock, statement.ids.size > WHOLE_ROUTES
    share = clock.within(GUESS_SHARE * clock.remaining * is_large)
    guess = scaled_slopes(choice, loosest, statement.room, share)
    best, kernel = guess.decision, guess.kernel
    if is_large and 2 * kernel.size < statement.ids.size and not (best and clock.expired):
        kernel = kernel if best is None else union(kernel, best.plan[0])
        share = clock.within(KERNEL_SHARE * clock.remaining)
        with contextlib.suppress(SolverError):
            small = replace(statement.only(kernel), is_guess=True)
            found = _searched(choice, small, Ties.of(small), loosest, best, share)
            best = cheapest(found.plan, best)
    return SearchResult(best, guess.bound)


def _searched(
    choice: SwitchProblem,
    statement: Formulation,
    ties: Ties | None,
    loosest: Checked,
    start: Decision | None,
    clock: Clock,
) -> SearchResult[Decision]:
    is_given = choice.problem.whole.copy()  # the columns whose amounts the search decides
    settle = partial(_settled, choice, statement, is_given)
    if ties is None:
        return search(statement.milp(start), clock, settle)
    is_given[statement.ids[ties.columns]] = True
    return search_tied(statement, ties, loosest.optimum, start, clock, settle)


def _settled(
    choice: SwitchProblem, statement: Formulation, is_given: Bools, x: Floats
) -> tuple[Decision, float] | None:
    amounts, on = np.split(x, [statement.ids.size])
    found = choice.settled(on > 0, statement.ids, amounts * statement.unit, is_given)
    return None if found is None else (found, found.cost / statement.money)
