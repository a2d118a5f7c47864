"""`find_paradox`: the verdict and the best plan, with the detail added to them."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dtp_xl.core.arrays import Ints, Route, as_routes, is_whole, sums_by
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.completion import completed
from dtp_xl.core.lp.optimize import Checked, Unproven, balanced, check, optimize
from dtp_xl.core.lp.rays import Ray, endless_saving
from dtp_xl.core.lp.whole.units import WholeProblem, whole_bounds
from dtp_xl.core.model.arguments import route_indices
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.problem import Problem, model_of
from dtp_xl.core.paradox import remarks
from dtp_xl.core.paradox.best import best_plan
from dtp_xl.core.paradox.ceilings import Ceilings
from dtp_xl.core.paradox.detail import PARTS, Detail
from dtp_xl.core.paradox.immunity import find_immunity, is_judged
from dtp_xl.core.paradox.pushes import Pushes
from dtp_xl.core.paradox.result import Paradox, noted
from dtp_xl.core.paradox.setting import Setting
from dtp_xl.core.paradox.shipping import Shipping
from dtp_xl.core.plan import LimitUse, Plan
from dtp_xl.core.solution import Solution, make_solution, plan_of
from dtp_xl.core.solver import baseline_solution, has_whole_routes, solve_within, whole_columns
from dtp_xl.core.together import interruptible
from dtp_xl.errors import InputError, SolverError
from dtp_xl.wording import number

DEFAULT_STEPS = 200
LEAST_SHARE = 0.05  # of the time so far: with less left, a stopped search is not followed up


@dataclass(frozen=True)
class Search:
    """The choices that shape a search; see `find_paradox`."""

    integer: bool = False
    routes: Sequence[Sequence[int | None]] | None = None
    ceilings: Ceilings = field(default_factory=Ceilings)
    max_steps: int = DEFAULT_STEPS
    start: Mapping[Route, float] | None = None


@dataclass(frozen=True, eq=False)
class Verdict:
    """A search as far as its best plan. The detail takes longer, and not everyone wants it all."""

    found: Paradox
    detail: Detail | None = None

    def with_detail(self, parts: Sequence[str] = PARTS) -> Paradox:
        return self.found if self.detail is None else self.detail.added_to(self.found, parts)


def find_paradox(
    problem: Problem,
    integer: bool = False,
    routes: Sequence[Sequence[int | None]] | None = None,
    *,
    max_extra: float | None = None,
    hold_capacity: bool = False,
    max_steps: int = DEFAULT_STEPS,
    start: Mapping[Route, float] | None = None,
    time_limit: float | None = None,
) -> Paradox:
    """Compare the optimum with min c·x subject to Ax >= the amounts that it moves.

    Every limit is kept, and every yes/no choice stays as it is in the optimum.

    Args:
        integer: the baseline, the verdict and the best plan are in whole units.
        routes: 0-based index tuples for the walk to push, in order, instead of the steepest.
        max_extra: no item may rise by more than this share of its amount, such as 0.1.
        hold_capacity: no "at most" margin may rise above its amount.
        max_steps: the most steps in the walk. It changes nothing else.
        start: an optimal plan, as {route: amount}, to use as the baseline when there are several.
        time_limit: seconds after which what is known so far is returned, with a note.

    >>> found = find_paradox(Problem([[1, 9], [9, 1]], [[10, 5], [5, 10]]))
    >>> found.baseline.cost, found.best.cost, found.best.flow
    (55.0, 20.0, 20.0)
    """
    search = Search(integer, routes, Ceilings(max_extra, hold_capacity), max_steps, start)
    model, clock = model_of(problem), Clock(time_limit)
    return interruptible(lambda: find_verdict(model, search, clock).with_detail(), clock)


def find_verdict(
    model: Model, search: Search, clock: Clock, baseline: Solution | None = None
) -> Verdict:
    if (extra := search.ceilings.max_extra) is not None and not extra >= 0:
        raise InputError("max_extra must be a share of 0 or more, such as 0.1 for 10%.")
    if not search.max_steps >= 0:
        raise InputError("The step limit must be 0 or more.")
    baseline = baseline or solve_within(model, search.integer, clock)
    pushes = Pushes(model)
    pinned = None if search.routes is None else _pinned(model, pushes, search.routes)
    if search.start is not None:
        baseline = _given_baseline(baseline, search.start)
    found = Paradox(False, baseline, baseline, notes=baseline.notes, _ceilings=search.ceilings)
    if model.maximize and model.shipping is None:
        note = "The paradox is defined for costs, so it is not looked for in a maximisation."
        return Verdict(noted(replace(found, stop=note), note))
    if model.no_paradox:
        return Verdict(noted(replace(found, exists=None, stop=model.no_paradox), model.no_paradox))
    if not baseline.optimal and clock.remaining < LEAST_SHARE * clock.elapsed:
        return Verdict(_undecided(found))

    clock.report("Looking for the best plan")
    found = noted(found, *remarks.on_shipping_alone(model))
    try:
        shipping = Shipping.of(plan_of(baseline), clock)
        setting = _setting(shipping.today, pushes, search, clock)
        if (ray := endless_saving(setting.program, *setting.bounds, clock)) is not None:
            return Verdict(_endless(found, shipping, ray))
        relaxed = best_plan(setting)
    except OutOfTimeError:
        return Verdict(_undecided(found))
    found = _with_verdict(found, shipping, setting, relaxed)
    if found.exists is False and not model.maximize and is_judged(model):
        found = replace(found, immunity=find_immunity(model.costs, pushes))
    if found.exists and found.tolerance:
        return Verdict(noted(replace(found, stop=remarks.NOT_WALKED), remarks.TOO_FINE_FOR_DETAIL))
    return Verdict(found, Detail(setting, relaxed, pinned, search.max_steps))


def _undecided(found: Paradox) -> Paradox:
    note = "The time limit was reached before it was known whether there is a paradox."
    if plan_of(found.baseline).checked.why_unproven is not Unproven.TIME:
        note = "Without a proof for the cheapest plan, it is not known whether there is a paradox."
    return noted(replace(found, exists=None, stop=remarks.NOT_WALKED), note)


def _pinned(model: Model, pushes: Pushes, routes: Sequence[Sequence[int | None]]) -> list[Ints]:
    spanned = {k for family in model.families for k in family.over}
    given = np.array(routes, object)
    if given.ndim == 2:  # the item of a free dimension does not matter, and can be None
        given[:, [k not in spanned for k in range(given.shape[1])]] = 0
    return [pushes.of_route(route) for route in route_indices(given, model.space.shape).tolist()]


def _given_baseline(solved: Solution, start: Mapping[Route, float]) -> Solution:
    plan = plan_of(solved)
    decided, checked = plan.decided, plan.checked
    ids = decided.program.costs.find(route_indices(list(start), plan.model.space.shape))
    order = np.argsort(ids)
    amounts = np.array(list(start.values()), dtype=float)[order]
    try:
        if (ids < 0).any() or (amounts < 0).any() or (solved.integer and not is_whole(amounts)):
            raise SolverError
        if (full := completed(decided, ids[order], amounts)) is None:
            raise SolverError
        given = replace(checked.optimum, ids=full[0], amounts=full[1])
        checked = check(decided.program, given, decided.lower, decided.upper, checked.scales)
    except SolverError:
        raise InputError(
            "start must be an optimal plan of the fractional problem: on open routes, within the "
            f"margins, and at the cost {number(solved.cost)}."
        ) from None
    return baseline_solution(decided, checked, solved.integer)


def _setting(baseline: Plan, pushes: Pushes, search: Search, clock: Clock) -> Setting:
    decided, today = baseline.decided, baseline.checked
    floors = balanced(decided.program, baseline.margin_use, baseline.margin_use)[0]
    ceilings = search.ceilings.of(baseline)
    if has_whole_routes(decided.model, whole_columns(decided.model, search.integer)):
        ceilings = whole_bounds(floors, ceilings)[1]
    if baseline.relaxed:
        held = decided.with_margins(floors, floors)
        today = optimize(decided.program, *held, clock, today.optimum.ids)
    return Setting(decided, floors, np.maximum(ceilings, floors), today, clock, pushes)


def _endless(found: Paradox, shipping: Shipping, ray: Ray) -> Paradox:
    today = shipping.today
    checked, model = today.checked, today.model
    ids, places = np.unique(np.append(today.ids, ray.ids), return_inverse=True)
    amounts = sums_by(places, np.append(today.amounts, ray.amounts / ray.amounts.max()), ids.size)
    longer = replace(checked.optimum, ids=ids, amounts=amounts, proven=False)
    checked = Checked(longer, replace(checked.certificate, gap=math.inf), checked.scales)
    note = remarks.endless(model, ray)
    routes = ray.ids[ray.ids < model.route_count]
    routes = routes[np.argsort(model.costs.values[routes])] if routes.size else np.zeros(1, np.intp)
    return replace(
        noted(found, note),
        exists=True,
        best=make_solution(
            shipping.shown(replace(today, checked=checked, duals=longer.duals)),
            found.baseline.integer,
        ),
        break_even_flow=math.inf,
        curve=[(today.flow, today.cost)],
        stop=note,
        endless_route=as_routes(model.costs.routes(routes))[0],
    )


def _with_verdict(
    found: Paradox, shipping: Shipping, setting: Setting, relaxed: Checked
) -> Paradox:
    baseline, best, clock = found.baseline, relaxed, setting.clock
    today = shipping.today
    whole = WholeProblem(
        setting.program, *setting.bounds, whole_columns(setting.model, baseline.integer)
    )
    if today.relaxed:
        best = whole.optimum(relaxed, clock, (today.ids, today.amounts))
    cost = setting.cost_of(today.checked)
    saving, noise = cost - setting.cost_of(best), setting.scales.cost_noise(cost)
    if saving <= baseline.gap + noise:
        if saving + (0 if best.optimum.proven else best.certificate.gap) > noise:
            return _undecided(found)
        if not _drowns_savings(today, noise):
            return found
        tolerance = float(f"{noise * 1.05:.2g}")
        found = noted(replace(found, tolerance=tolerance), remarks.drowned(today, tolerance))
        if not setting.beats_narrowly(best, today.checked):
            return found
    # A whole fractional optimum has the least flow already, if it saved anything itself.
    settled = setting.beats(relaxed, setting.today)
    settled &= whole.holds_for(relaxed.optimum.ids, relaxed.optimum.amounts)
    if today.relaxed and not settled and not found.tolerance:
        best, least = whole.least_flow(relaxed, best, clock)
        if not least:
            found = noted(found, "An equally cheap whole plan may ship fewer extra units.")
    plan = replace(today, checked=best, duals=best.optimum.duals)
    found = replace(found, exists=True, best=make_solution(shipping.shown(plan), baseline.integer))
    found = replace(found, stopped_by=_stoppers(replace(plan, checked=relaxed)))
    return noted(found, *remarks.on_best_plan(today, plan))


def _drowns_savings(today: Plan, noise: float) -> bool:
    """Whether a few huge costs make the tolerance large beside what the other routes cost."""
    costs = today.model.costs
    usual = (np.abs(costs.values[ids]) for ids in (today.ids, costs.sample))
    middles = [np.quantile(sizes[sizes > 0], 0.4) for sizes in usual if sizes.any()]
    return bool(middles and noise > 1e-6 * min(middles) * today.amounts.sum() > 0)


def _stoppers(best: Plan) -> list[LimitUse]:
    """The limits with a price in the best plan, the dearest first."""
    rows = best.limit_rows
    prices = np.abs(best.duals[rows] / best.model.units[rows])
    return best.limit_uses(rows[np.argsort(-prices, kind="stable")][: np.count_nonzero(prices)])
