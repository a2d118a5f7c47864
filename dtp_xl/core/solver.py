"""`solve`: the cheapest plan for the margins as they stand."""

import math

import numpy as np

from dtp_xl.core.arrays import Floats, Route, is_whole, tidy
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.optimize import Checked, optimize
from dtp_xl.core.lp.route_lp import Shortage
from dtp_xl.core.lp.whole_units import whole_bounds, whole_optimum
from dtp_xl.core.model.problem import SAME_TOTAL, Problem, item_text, locate_item, route_text
from dtp_xl.core.solution import Solution, make_solution, normalized
from dtp_xl.errors import InfeasibleError, InputError
from dtp_xl.wording import listing, number

WHOLE_UNITS_OPTION = "--integer, integer=True or the Whole units button"


def solve(problem: Problem, integer: bool = False, *, time_limit: float | None = None) -> Solution:
    """Minimise c·x subject to the margins and x >= 0, and check the answer against its duals.

    Args:
        integer: ship whole units only.
        time_limit: seconds after which the best plan so far is returned, with `optimal` False.
            Without one, only the search for whole units is limited, to a minute.

    >>> solve(Problem([[1, 5], [4, 2]], [[3, 5], [4, 4]])).cost
    15.0
    """
    return solve_within(problem, integer, Clock(time_limit))


def solve_within(problem: Problem, integer: bool, clock: Clock) -> Solution:
    if not isinstance(problem, Problem):
        raise InputError("Make a Problem from the costs and margins first, and pass that.")
    clock.report("Solving")
    lower, upper = _bounds(problem, integer)
    if (route := endless_route(problem, upper)) is not None:
        raise InputError(
            f"There is no best plan: every unit on {route_text(problem, route)} improves the "
            'total, and no margin limits it. Give one of its items an "=" or "at most" margin.'
        )
    try:
        checked = optimize(problem._costs, lower, upper, clock)
    except Shortage as shortage:
        raise _infeasible(problem, lower, upper, shortage.short) from None
    if integer:
        clock.report("Solving in whole units")
        checked = whole_optimum(problem._costs, lower, upper, checked, clock)
    return baseline_solution(problem, checked, integer)


def baseline_solution(problem: Problem, checked: Checked, integer: bool) -> Solution:
    duals = checked.optimum.duals
    # "At most 0" is solved as "exactly 0", which would allow a dual of the wrong sign.
    duals = np.where(np.concatenate(problem.senses) == "<=", np.minimum(duals, 0), duals)
    notes = (*problem.notes, *_notes(problem, checked, integer))
    return make_solution(problem, checked, normalized(problem, duals), integer, notes)


def endless_route(problem: Problem, upper: Floats) -> Route | None:
    """A route of negative cost whose items all have no upper bound."""
    if problem._costs.cheapest >= 0:
        return None
    route, cost = problem._costs.cheapest_among(upper == np.inf)
    return tuple(problem._costs.routes(np.array([route]))[0].tolist()) if cost < 0 else None


def _bounds(problem: Problem, integer: bool) -> tuple[Floats, Floats]:
    if not integer:
        return problem._lower, problem._upper
    lower, upper = whole_bounds(problem._lower, problem._upper)
    if (split := np.flatnonzero(lower > upper)).size:
        items = [f"{item_text(problem, i)} needs {number(problem._lower[i])}" for i in split[:8]]
        raise InfeasibleError(
            f"No plan in whole units exists: {listing(items, total=split.size)}. "
            "Round these margins, or solve without whole units."
        )
    return lower, upper


def _notes(problem: Problem, checked: Checked, integer: bool) -> list[str]:
    optimum, notes = checked.optimum, []
    if not optimum.proven:
        gap = checked.certificate.gap
        notes.append(
            "The time limit was reached. This plan meets the margins but is not proven optimal"
            + (f": the remaining gap is {number(gap)}." if gap < math.inf else ".")
        )
    if integer:
        notes.append("The plan is in whole units. The duals are those of the fractional problem.")
    elif is_whole(np.concatenate(problem.margins)) and not is_whole(optimum.amounts):
        notes.append(
            "The plan ships fractions of a unit although the margins are whole. "
            f"For whole units, use {WHOLE_UNITS_OPTION}."
        )
    if not optimum.ids.size and any(margin.any() for margin in problem.margins):
        notes.append('Nothing is shipped, because no margin asks for an "=" or "at least" amount.')
    return notes


def _infeasible(problem: Problem, lower: Floats, upper: Floats, short: Floats) -> InfeasibleError:
    short = tidy(short, float(lower.sum()))
    items = sorted(np.flatnonzero(short).tolist(), key=lambda item: -short[item])
    missing = [f"{item_text(problem, item)} is short by {number(short[item])}" for item in items]
    needs = [part.sum() for part in problem._costs.split(lower)]
    allows = [part.sum() for part in problem._costs.split(upper)]
    most, least = int(np.argmax(needs)), int(np.argmin(allows))
    if needs[most] > allows[least] * (1 + SAME_TOTAL):
        cure = (
            f"{problem.names[most]} needs {number(needs[most])} in all, but {problem.names[least]} "
            f'allows only {number(allows[least])}. Change the amounts, or mark some as "<=".'
        )
    else:
        cure = "Open more routes to these items, or lower their amounts."
    return InfeasibleError(
        f"No plan meets the margins. In the closest one, {listing(missing)}. {cure}",
        tuple((*locate_item(problem, item), float(short[item])) for item in items),
    )
