"""A mixed-integer program, solved by HiGHS and guarded against its tolerance.

HiGHS takes 0.000001 for 0, and times a large coefficient that lets real amounts through. So each
answer is rounded and settled by the caller, and if that costs more the search goes on without it.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import Generic, TypeVar

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Sparse, sparse, stacked
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.highs import Highs, Status
from dtp_xl.core.together import Job
from dtp_xl.errors import SolverError

T = TypeVar("T")

DEFAULT_SECONDS = 60.0
MOST_BRANCHES = 200
GRACE = 0.05  # seconds for HiGHS to stop by itself, before it is left behind
SMALL, LARGE = 1e-2, 1e9  # beyond these, a column or a row is scaled
WIDEST = 1e14  # a row's largest coefficient over its smallest
DEAREST = 1e13  # prices come in units that make an ordinary one about 100
GUESSES = "rins", "rens", "root_reduced_cost"  # HiGHS's searches for a plan
GUESS_GAP, GUESS_NODES = 2e-3, 1


@dataclass(frozen=True, eq=False)
class Milp:
    """Minimise prices · x with lower <= matrix x <= upper and least <= x <= most."""

    prices: Floats
    matrix: Sparse
    lower: Floats
    upper: Floats
    most: Floats
    whole: Bools
    least: Floats | float = 0.0
    sizes: Floats | None = None  # an amount that each column need not pass
    start: Floats | None = None  # an x to beat
    is_start_good: bool = False  # so that HiGHS's own guesses would be wasted
    is_guess: bool = False  # only a start for another search, and so not worth a proof

    def only(self, kept: Bools) -> "Milp":
        return replace(
            self,
            prices=self.prices[kept],
            matrix=self.matrix[:, np.flatnonzero(kept)],
            most=self.most[kept],
            whole=self.whole[kept],
            sizes=None if self.sizes is None else self.sizes[kept],
            start=None if self.start is None else self.start[kept],
        )


@dataclass(frozen=True)
class SearchResult(Generic[T]):
    plan: T | None
    bound: float  # no plan costs less; inf if there is proven to be none


@dataclass
class _Progress:
    x: Floats | None = None
    bound: float = -math.inf
    is_finished: bool = False


def limited(clock: Clock) -> Clock:
    """A search among whole numbers can take for ever, so it always has a time limit."""
    return clock if clock.limited else clock.within(DEFAULT_SECONDS)


def is_as_good(price: float, bound: float) -> bool:
    return bound > -math.inf and price <= bound + 1e-5 + 1e-9 * abs(bound)


def search(
    problem: Milp, clock: Clock, settle: Callable[[Floats], tuple[T, float] | None]
) -> SearchResult[T]:
    """`settle` makes a plan of x, whose whole parts are rounded, and gives its exact price."""
    plan, price = None, math.inf
    waiting, bounds = [(problem, -math.inf)], []
    for tried in range(MOST_BRANCHES):
        if not waiting or (tried and clock.expired):
            break
        part, known = waiting.pop()
        try:
            solved = _solve_capped(part, clock)
            x = solved.x
            settled = None if x is None else settle(np.where(part.whole, np.rint(x), x))
        except SolverError:
            if plan is None and problem.start is None:
                raise
            bounds.append(known)
            continue
        if settled is not None and settled[1] < price:
            plan, price = settled
        bound = max(known, solved.bound)
        if x is None or not solved.is_finished:
            bounds.append(bound)
        elif not is_as_good(price, bound):
            rest = _without(part, x)
            waiting += [(one, bound) for one in rest]
            if not rest:
                bounds.append(bound)
    return SearchResult(plan, min([price, *bounds, *(bound for _, bound in waiting)]))


def _without(problem: Milp, x: Floats) -> list[Milp]:
    """Problems that hold every plan but this x, which only the tolerance let through."""
    least, most = np.zeros(x.size) + problem.least, problem.most
    is_free, problem = problem.whole & (least < most), replace(problem, start=None)
    if (leaks := np.abs(x - np.rint(x)) * is_free).any():
        worst = int(leaks.argmax())
        cut = min(max(math.floor(x[worst]), least[worst]), most[worst] - 1)
        below, above = most.copy(), least.copy()
        below[worst], above[worst] = cut, cut + 1
        return [replace(problem, most=below), replace(problem, least=above)]
    if not problem.whole.any() or (most[is_free] > 1).any():
        return []
    # Some switch must differ: Σ (those off) + Σ (1 - those on) >= 1.
    free = np.flatnonzero(is_free)
    row = sparse(1 - 2 * x[free], np.zeros(free.size), free, (1, x.size))
    lower, upper = np.append(problem.lower, 1 - x[free].sum()), np.append(problem.upper, np.inf)
    return [replace(problem, matrix=stacked([problem.matrix, row]), lower=lower, upper=upper)]


def _solve_capped(problem: Milp, clock: Clock) -> _Progress:
    """Presolve adds prices up, and beside a huge one loses the others and proves a false optimum.

    Lower prices give a bound that holds, and the same optimum unless the plan pays one of them.
    """
    is_huge = problem.prices > DEAREST
    solved = _solve(replace(problem, prices=np.minimum(problem.prices, DEAREST)), clock)
    if solved.is_finished and solved.x is not None and (solved.x[is_huge] > 1e-6).any():
        return _solve(problem, clock)
    return solved


def _solve(problem: Milp, clock: Clock) -> _Progress:
    """In a thread that can be left behind, since HiGHS is slow to stop in some of its steps."""
    highs, units = _loaded(problem)
    progress, overtime = _Progress(), clock.overtime()
    is_left = False

    def own_clock() -> Clock:
        return overtime if problem.start is None and progress.x is None else clock

    def on_plan(x: Floats) -> None:
        progress.x = x * units

    def should_stop(bound: float) -> bool:
        progress.bound = bound
        return is_left or own_clock().expired

    highs.watch(on_plan, should_stop)
    try:
        job = Job(partial(highs.run, own_clock()))
        while not job.wait(GRACE):
            if own_clock().remaining < -GRACE:
                clock.check_cancelled()
                return replace(progress)
    finally:
        is_left = True
    status, solution = job.result(), highs.solution
    if status is Status.INFEASIBLE:
        return _Progress(None, math.inf, True)
    if status is Status.OPTIMAL and not problem.is_guess:
        return _Progress(solution.values() * units, highs.objective, True)
    if status not in (Status.OPTIMAL, Status.STOPPED):
        raise highs.failure()
    bound = highs.bound if problem.whole.any() else -math.inf
    return _Progress(solution.values() * units if solution.exists else None, bound)


def _loaded(problem: Milp) -> tuple[Highs, Floats]:
    """Scaled so that no small amount is lost in the tolerance; and what 1 in each column is."""
    units, matrix = np.ones(problem.prices.size), problem.matrix.copy()
    if problem.sizes is not None:
        is_small = ~problem.whole & (problem.sizes > 0) & (problem.sizes < SMALL)
        units[is_small] = problem.sizes[is_small]
    matrix.data *= np.repeat(units, np.diff(matrix.indptr))
    largest = np.zeros(problem.lower.size)
    np.maximum.at(largest, matrix.indices, np.abs(matrix.data))
    row_units = np.where((largest > 0) & (largest < SMALL), largest, np.maximum(largest / LARGE, 1))
    matrix.data /= row_units[matrix.indices]
    rows = problem.lower / row_units, problem.upper / row_units
    is_too_wide = _too_wide(matrix, largest / row_units)
    rows[0][is_too_wide], rows[1][is_too_wide] = -np.inf, np.inf
    columns = problem.least / units, problem.most / units
    highs = Highs.of(problem.prices * units, matrix, rows, columns, mip_rel_gap=0.0)
    highs.set_whole(np.flatnonzero(problem.whole))
    if problem.start is not None:
        highs.set_start(problem.start / units)
    if problem.is_guess:
        highs.set_options(mip_rel_gap=GUESS_GAP, mip_max_nodes=GUESS_NODES)
    if problem.is_start_good:
        highs.set_options(**{f"mip_heuristic_run_{guess}": False for guess in GUESSES})
    return highs, units


def _too_wide(matrix: Sparse, largest: Floats) -> Bools:
    """The rows to leave out. The bound still holds without them, and each plan is settled anyway.

    Presolve can scale such a row until a coefficient passes 1e15. HiGHS then refuses its own
    relaxation, goes on without one, and crashes.
    """
    smallest = np.full(largest.size, np.inf)
    np.minimum.at(smallest, matrix.indices, np.where(matrix.data, np.abs(matrix.data), np.inf))
    is_wide: Bools = largest > WIDEST * smallest
    return is_wide
