"""`find_paradox`: the verdict, the best plan, the walk, the curve and the opportunities."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, Route, is_whole, tidy
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.optimize import Checked, check, optimize
from dtp_xl.core.lp.route_lp import Shortage
from dtp_xl.core.lp.whole_units import least_whole_flow, whole_bounds, whole_optimum
from dtp_xl.core.model.problem import Problem, check_routes
from dtp_xl.core.paradox import remarks
from dtp_xl.core.paradox.best import Setting, best_plan
from dtp_xl.core.paradox.curve import cost_curve
from dtp_xl.core.paradox.immunity import Immunity, find_immunity
from dtp_xl.core.paradox.opportunities import Opportunity, rank_opportunities
from dtp_xl.core.paradox.walk import Step, Walk
from dtp_xl.core.solution import Solution, item_use, make_solution
from dtp_xl.core.solver import baseline_solution, endless_route, solve_within
from dtp_xl.errors import InputError, SolverError
from dtp_xl.wording import number

DEFAULT_STEPS = 200


@dataclass(frozen=True, eq=False)
class Paradox:
    """Whether shipping more can cost less, and how.

    Attributes:
        exists: the verdict; None if a time limit left it open.
        baseline: the optimum for today's margins.
        best: the cheapest plan in which nobody handles less, with the least flow. It is
            `baseline` when there is no paradox.
        break_even_flow: the most that today's cost can ship: inf if unlimited, None if unknown.
        curve: (flow, cost) at the breakpoints from today's flow to the break-even flow.
        curve_sampled: the points are exact, but there are more breakpoints between them.
        steps: the walk.
        stop: why the walk stopped, and how it compares with the best plan.
        opportunities: the best ten single routes.
        immunity: for two dimensions without a paradox, whether other margins could show one.
        endless_route: a route that saves without end. No best plan exists then, and `best` is
            today's plan with one more unit on that route.
        notes: the baseline's notes, then those of the search.
    """

    exists: bool | None
    baseline: Solution
    best: Solution
    break_even_flow: float | None = None
    curve: list[tuple[float, float]] = field(default_factory=list)
    curve_sampled: bool = False
    steps: list[Step] = field(default_factory=list, repr=False)
    stop: str = ""
    opportunities: list[Opportunity] = field(default_factory=list, repr=False)
    immunity: Immunity | None = None
    endless_route: Route | None = None
    notes: tuple[str, ...] = ()

    def __str__(self) -> str:
        if self.endless_route is not None:
            return f"Paradox: the saving on route {self.endless_route} is endless"
        if self.exists:
            return f"Paradox. Today: {self.baseline}. Best: {self.best}"
        return f"{'Undecided' if self.exists is None else 'No paradox'}. Today: {self.baseline}"


@dataclass(frozen=True)
class Search:
    """The choices that shape a search; see `find_paradox`."""

    integer: bool = False
    routes: Sequence[Sequence[int]] | None = None
    max_extra: float | None = None
    max_steps: int = DEFAULT_STEPS
    start: Mapping[Route, float] | None = None


def find_paradox(
    problem: Problem,
    integer: bool = False,
    routes: Sequence[Sequence[int]] | None = None,
    *,
    max_extra: float | None = None,
    max_steps: int = DEFAULT_STEPS,
    start: Mapping[Route, float] | None = None,
    time_limit: float | None = None,
) -> Paradox:
    """Compare today's optimum with min c·x subject to Ax >= today's amounts.

    Args:
        integer: the baseline, the verdict and the best plan are in whole units.
        routes: 0-based index tuples for the walk to push, in order, instead of the steepest.
        max_extra: no item may rise by more than this share of its amount, such as 0.1.
        max_steps: the most steps in the walk. It changes nothing else.
        start: an optimal plan, as {route: amount}, to use as the baseline when there are several.
        time_limit: seconds after which what is known so far is returned, with a note.

    >>> found = find_paradox(Problem([[1, 9], [9, 1]], [[10, 5], [5, 10]]))
    >>> found.baseline.cost, found.best.cost, found.best.flow
    (55.0, 20.0, 20.0)
    """
    search = Search(integer, routes, max_extra, max_steps, start)
    return find_within(problem, search, Clock(time_limit))


def find_within(
    problem: Problem, search: Search, clock: Clock, baseline: Solution | None = None
) -> Paradox:
    if search.max_extra is not None and not search.max_extra >= 0:
        raise InputError("max_extra must be a share of 0 or more, such as 0.1 for 10%.")
    if not search.max_steps >= 0:
        raise InputError("The step limit must be 0 or more.")
    baseline = baseline or solve_within(problem, search.integer, clock)
    pinned = None if search.routes is None else check_routes(problem, search.routes)
    if search.start is not None:
        baseline = _given_baseline(problem, baseline, search.start)
    found = Paradox(False, baseline, baseline, notes=baseline.notes)
    if problem.maximize:
        note = "The paradox is defined for costs, so it is not looked for in a maximisation."
        return _noted(replace(found, stop=note), note)
    if clock.expired and not baseline.optimal:
        return _undecided(found)

    clock.report("Looking for the best plan")
    setting = _setting(problem, baseline, search, clock)
    if (route := endless_route(problem, setting.ceilings)) is not None:
        return _endless(problem, found, route)
    relaxed = best_plan(setting)
    found = _with_verdict(problem, found, setting, relaxed)
    if found.exists is False and len(problem.shape) == 2:
        found = replace(found, immunity=find_immunity(setting.costs))
    return _with_detail(problem, found, setting, relaxed, pinned, search.max_steps)


def _noted(found: Paradox, *notes: str) -> Paradox:
    return replace(found, notes=(*found.notes, *notes))


def _undecided(found: Paradox) -> Paradox:
    note = "The time limit was reached before it was known whether there is a paradox."
    return _noted(replace(found, exists=None, stop=remarks.NOT_WALKED), note)


def _given_baseline(problem: Problem, solved: Solution, start: Mapping[Route, float]) -> Solution:
    costs, checked = problem._costs, solved._checked
    ids = costs.find(check_routes(problem, list(start)))
    order = np.argsort(ids)
    amounts = np.array(list(start.values()), dtype=float)[order]
    given = replace(checked.optimum, ids=ids[order], amounts=amounts)
    try:
        if (ids < 0).any() or (amounts < 0).any() or (solved.integer and not is_whole(amounts)):
            raise SolverError
        checked = check(costs, given, problem._lower, problem._upper, checked.scales)
    except SolverError:
        raise InputError(
            "start must be an optimal plan of the fractional problem: on open routes, within the "
            f"margins, and at the cost {number(solved.cost)}."
        ) from None
    return baseline_solution(problem, checked, solved.integer)


def _setting(problem: Problem, baseline: Solution, search: Search, clock: Clock) -> Setting:
    floors = item_use(problem, baseline)
    ceilings: Floats = np.concatenate(problem.ceilings)
    if search.max_extra is not None and search.max_extra < math.inf:
        stated = np.maximum(floors, np.concatenate(problem.margins))
        ceilings = np.minimum(ceilings, tidy(stated * (1 + search.max_extra)))
    today = baseline._checked
    if search.integer:
        ceilings = whole_bounds(floors, ceilings)[1]
        today = optimize(problem._costs, floors, floors, clock, today.optimum.ids)
    return Setting(problem._costs, floors, np.maximum(ceilings, floors), today, clock)


def _endless(problem: Problem, found: Paradox, route: Route) -> Paradox:
    checked = found.baseline._checked
    extra = problem._costs.find(np.array([route]))
    ids, places = np.unique(np.append(checked.optimum.ids, extra), return_inverse=True)
    amounts = np.bincount(places, np.append(checked.optimum.amounts, 1.0)).astype(float)
    longer = replace(checked.optimum, ids=ids, amounts=amounts, proven=False)
    checked = Checked(longer, replace(checked.certificate, gap=math.inf), checked.scales)
    note = remarks.endless(problem, route)
    return replace(
        _noted(found, note),
        exists=True,
        best=make_solution(problem, checked, longer.duals, found.baseline.integer),
        break_even_flow=math.inf,
        curve=[(found.baseline.flow, found.baseline.cost)],
        stop=note,
        endless_route=route,
    )


def _with_verdict(problem: Problem, found: Paradox, setting: Setting, relaxed: Checked) -> Paradox:
    baseline, best = found.baseline, relaxed
    costs, floors, ceilings, clock = setting.costs, setting.floors, setting.ceilings, setting.clock
    today = baseline._checked
    if baseline.integer:
        known = today.optimum.ids, today.optimum.amounts
        best = whole_optimum(costs, floors, ceilings, relaxed, clock, known)
    saving = setting.cost_of(today) - setting.cost_of(best)
    noise = setting.scales.cost_noise(baseline.cost)
    if saving <= baseline.gap + noise:
        could_save = saving + (0 if best.optimum.proven else best.certificate.gap)
        return found if could_save <= noise else _undecided(found)
    # A whole fractional optimum has the least flow already, if it saved anything itself.
    settled = setting.beats(relaxed, setting.today) and is_whole(relaxed.optimum.amounts)
    if baseline.integer and not settled:
        best, least = least_whole_flow(costs, floors, ceilings, relaxed, best, clock)
        if not least:
            found = _noted(
                found, "A whole plan as cheap as the best one may exist at a lower flow."
            )
    solution = make_solution(problem, best, best.optimum.duals, baseline.integer)
    found = replace(found, exists=True, best=solution)
    return _noted(found, *remarks.on_best_plan(problem, baseline, solution))


def _with_detail(
    problem: Problem,
    found: Paradox,
    setting: Setting,
    relaxed: Checked,
    pinned: Ints | None,
    max_steps: int,
) -> Paradox:
    """Add the curve, the walk and the opportunities, which all describe the fractional problem."""
    setting, integer = setting.without_prohibitive(relaxed), found.baseline.integer
    saves = setting.beats(relaxed, setting.today)
    best_cost = setting.cost_of(relaxed if saves else setting.today)

    def with_curve(found: Paradox) -> Paradox:
        curve = cost_curve(setting, relaxed)
        return replace(
            _noted(found, *remarks.on_curve(problem, setting, curve)),
            break_even_flow=curve.break_even_flow,
            curve=curve.points,
            curve_sampled=curve.sampled,
        )

    def with_walk(found: Paradox) -> Paradox:
        walk = Walk(problem, setting, max_steps)
        stop = walk.steepest_first(best_cost) if pinned is None else walk.pinned(pinned)
        return replace(
            _noted(found, *remarks.on_idle_steps(problem, walk.steps)),
            steps=walk.steps,
            stop=remarks.on_stop(setting, walk.steps, stop, best_cost, integer),
        )

    def with_opportunities(found: Paradox) -> Paradox:
        ranked, proven = rank_opportunities(setting, relaxed) if saves else ([], True)
        found = replace(found, opportunities=ranked)
        return found if proven else _noted(found, remarks.RANKING_UNPROVEN)

    if integer and relaxed.optimum.proven:
        found = _noted(found, remarks.on_fractional_parts(setting, best_cost))
    parts = {"cost curve": with_curve, "walk": with_walk, "opportunities": with_opportunities}
    for name, add in parts.items():
        setting.clock.report(f"Working out the {name}")
        if setting.clock.expired:
            break
        try:
            found = add(found)
        except (SolverError, Shortage):
            found = _noted(found, remarks.left_out(name))
    if setting.clock.expired:
        found = _noted(found, remarks.DETAIL_CUT_SHORT)
    return found if found.stop else replace(found, stop=remarks.NOT_WALKED)
