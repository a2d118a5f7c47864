"""`solve`: the cheapest plan for the margins as they stand."""

import time
from dataclasses import replace
from functools import partial

import numpy as np

from dtp_xl import cures
from dtp_xl.core import infeasibility
from dtp_xl.core.arrays import Bools, Floats, is_whole
from dtp_xl.core.blame import rules_at_fault
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.lp.face import Face
from dtp_xl.core.lp.network_simplex import suits_network
from dtp_xl.core.lp.optimize import Checked, Unproven, any_plan, check, optimize
from dtp_xl.core.lp.rays import Ray, endless_saving
from dtp_xl.core.lp.route_lp import Shortage
from dtp_xl.core.lp.whole.milp import limited
from dtp_xl.core.lp.whole.units import NoWholePlanError, WholeProblem, whole_bounds
from dtp_xl.core.model.decided import Decided
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.problem import Problem, model_of
from dtp_xl.core.model.program import Program
from dtp_xl.core.plan import Plan, normalized
from dtp_xl.core.solution import Solution, make_solution
from dtp_xl.core.together import interruptible
from dtp_xl.core.unproven import gap_clause, why_unproven
from dtp_xl.errors import InfeasibleError, InputError, SolverError
from dtp_xl.wording import Aside, listing


def solve(problem: Problem, integer: bool = False, *, time_limit: float | None = None) -> Solution:
    """Minimise c·x plus the charges within the margins and limits, and check the answer.

    Args:
        integer: ship whole units only.
        time_limit: seconds after which the best plan so far is returned, with `optimal` False.
            Without one, only each search for whole units or among charges is limited, to a minute.

    >>> solve(Problem([[1, 5], [4, 2]], [[3, 5], [4, 4]])).cost
    15.0
    """
    clock = Clock(time_limit)
    return interruptible(partial(solve_within, model_of(problem), integer, clock), clock)


def solve_within(model: Model, integer: bool, clock: Clock) -> Solution:
    clock.report("Solving")
    decided, whole = Decided.of(model), whole_columns(model, integer)
    bounds = _bounds(decided, whole)
    try:
        return baseline_solution(*_optimum(decided, bounds, whole, clock), integer)
    except Shortage as shortage:
        fault = rules_at_fault(model, partial(_variant, integer), clock)
        raise infeasibility.explained(decided, *bounds, shortage, fault, clock) from None
    except NoWholePlanError:
        fault = rules_at_fault(model, partial(_variant, integer), clock)
        raise infeasibility.no_whole_plan(decided, whole, fault) from None


def _variant(integer: bool, model: Model, clock: Clock) -> Plan:
    """The optimum of a model with a rule eased or left out. Why there is none does not matter."""
    decided, whole = Decided.of(model), whole_columns(model, integer)
    try:
        decided, checked = _optimum(decided, _bounds(decided, whole), whole, clock.quiet())
    except (Shortage, NoWholePlanError):
        raise InfeasibleError("No plan meets the amounts and limits.") from None
    return Plan(decided, checked, checked.optimum.duals, bool(whole.any()))


def _optimum(
    decided: Decided, bounds: tuple[Floats, Floats], whole: Bools, clock: Clock
) -> tuple[Decided, Checked]:
    """`decided` has every route open."""
    model, (lower, upper) = decided.model, bounds
    if (ray := endless_saving(decided.program, lower, upper, clock)) is not None:
        raise InputError(
            f"There is no best plan: every unit on {ray_text(model, ray)} improves the total, and "
            'no margin limits it. Give one of its items an "=" or "at most" margin.'
        )
    started = time.monotonic()
    first = any_plan if model.switches is None else optimize
    checked = first(decided.program, lower, upper, clock)
    if suits_network(decided.program) and checked.optimum.proven:
        checked = _same_on_every_system(decided.program, checked, lower, upper, clock)
    if model.switches is not None:
        clock.report("Choosing what to open")
        return _with_choices(model, whole, checked, clock, time.monotonic() - started)
    if whole.any():
        clock.report("Solving in whole units")
        checked = WholeProblem(decided.program, lower, upper, whole).optimum(checked, clock)
    return decided, checked


def _same_on_every_system(
    program: Program, found: Checked, lower: Floats, upper: Floats, clock: Clock
) -> Checked:
    """Among plans that tie, one that does not depend on whether POT solved it.

    With inequalities they can move different amounts, and the verdict would differ with them.
    """
    face = Face.of(program, found, lower, upper)
    is_tree = face.ids.size < program.row_count and (lower == upper).all()
    if is_tree or face.ids.size == found.optimum.ids.size:
        return found
    weights = 1 + np.sin(face.ids + 0.5) * 1e4 % 1  # no two plans weigh the same
    try:
        lightest = face.lightest(weights, found.optimum, clock)
    except OutOfTimeError:
        return found
    return check(program, lightest, lower, upper, found.scales) if lightest.proven else found


def whole_columns(model: Model, integer: bool) -> Bools:
    size = model.costs.values.size
    if model.whole is None and not model.others:
        return np.broadcast_to(integer, size)
    whole = np.zeros(size, bool) if model.whole is None else model.whole.copy()
    whole[: model.route_count] |= integer
    return whole


def has_whole_routes(model: Model, whole: Bools) -> bool:
    """Whether every margin is then a whole number too."""
    if model.has_losses or model.moves_goods_off_routes:
        return False
    return bool(whole[: model.route_count].all() and whole.any())


def ray_text(model: Model, ray: Ray) -> str:
    return listing([model.column_text(column) for column in ray.ids.tolist()])


def baseline_solution(decided: Decided, checked: Checked, integer: bool) -> Solution:
    model, duals = decided.model, checked.optimum.duals.copy()
    # "At most 0" is solved as "exactly 0", which would allow a dual of the wrong sign.
    capped = np.flatnonzero((model.senses == "<=") & ~decided.program.signed[: model.margin_count])
    duals[capped] = np.minimum(duals[capped], 0)
    relaxed = bool(whole_columns(model, integer).any())
    plan = Plan(decided, checked, normalized(model, duals), relaxed)
    notes = (*model.notes, *_notes(plan, integer))
    return make_solution(plan, integer, notes, partial(_variant, integer))


def _with_choices(
    model: Model, whole: Bools, loosest: Checked, clock: Clock, lp_seconds: float
) -> tuple[Decided, Checked]:
    """Make the yes/no choices, then solve what is left, which gives the duals and the check."""
    from dtp_xl.core.lp.whole.choice import SwitchProblem
    from dtp_xl.core.lp.whole.decisions import decide

    assert model.scaled_switches is not None
    problem, clock = WholeProblem(model.program, *model.bounds, whole), limited(clock)
    # The last plan of the search takes one more LP, and its duals another.
    searching = clock.within(max(clock.remaining - 2 * lp_seconds, 0.75 * clock.remaining))
    decision, bound = decide(
        SwitchProblem(problem, model.scaled_switches, loosest.scales, searching), loosest
    )
    why = Unproven.TIME if searching.expired else Unproven.PRECISION
    decided = Decided.of(model, decision.on)
    rest = WholeProblem(decided.program, *_bounds(decided, whole), whole)
    try:
        checked = optimize(
            rest.program, rest.lower, rest.upper, clock.unlimited(), decision.plan[0]
        )
    except Shortage:
        raise SolverError("The solver lost a feasible plan to rounding errors.") from None
    charges = decided.constant - model.constant
    if whole.any():
        checked = rest.optimum(checked, clock, decision.plan, bound - charges)
    optimum = checked.optimum
    cost = rest.program.total(optimum.ids, optimum.amounts) + charges
    gap = cost - bound
    proven = gap <= 2 * checked.scales.cost_noise(cost)
    certificate = checked.certificate if proven else replace(checked.certificate, gap=gap)
    return decided, Checked(replace(optimum, proven=proven), certificate, checked.scales, why)


def _bounds(decided: Decided, whole: Bools) -> tuple[Floats, Floats]:
    """With whole routes, the margins are rounded inward."""
    model, count = decided.model, decided.model.margin_count
    if not has_whole_routes(model, whole):
        return decided.lower, decided.upper
    lower, upper = decided.lower.copy(), decided.upper.copy()
    lower[:count], upper[:count] = whole_bounds(lower[:count], upper[:count])
    if (split := np.flatnonzero(lower[:count] > upper[:count])).size:
        raise infeasibility.not_whole(decided, split)
    return lower, upper


def _open_but_idle(plan: Plan) -> list[str]:
    switches = plan.model.switches
    if switches is None or not switches.follow_use:
        return []
    idle = plan.decided.on & (switches.gates[:, plan.ids].sum(axis=1) == 0)
    return [switches.labels[switch] for switch in np.flatnonzero(idle).tolist()]


def _notes(plan: Plan, integer: bool) -> list[str]:
    decided, notes = plan.decided, []
    if not plan.checked.optimum.proven:
        notes.append(
            f"{why_unproven(plan)} This plan meets the amounts but is not proven optimal"
            f"{gap_clause(plan)}."
        )
    shipped = plan.amounts[: plan.route_ids.size]
    if integer:
        notes.append(
            Aside("The plan is in whole units. The duals are those of the fractional problem.")
        )
    elif plan.model.trucks:
        notes.append(Aside("Loads are paid in full. The duals are those of loads paid pro rata."))
    elif plan.relaxed:
        notes.append(
            Aside("Some cells hold whole numbers. The duals are those of the fractional problem.")
        )
    if (
        not integer
        and is_whole(decided.amounts)
        and not is_whole(shipped)
        and not plan.model.has_losses
    ):
        notes.append(
            "The plan ships fractions of a unit although the amounts are whole. "
            f"For whole units, {cures.WHOLE_UNITS.flags}."
        )
    if idle := _open_but_idle(plan):
        notes.append(
            f"Open only to make up a count, and carrying nothing: {listing(idle)}. To make each "
            "carry something, add a least amount if used."
        )
    if any(family.is_priced for family in plan.model.families):
        if not plan.route_ids.size:
            notes.append("Nothing is shipped, because no delivery is worth its cost.")
    elif not plan.ids.size and decided.amounts.any():
        notes.append('Nothing is shipped, because no margin asks for an "=" or "at least" amount.')
    return notes
