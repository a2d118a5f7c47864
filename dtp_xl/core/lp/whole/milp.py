"""A mixed-integer program, solved by scipy's `milp` and guarded against its tolerance.

The solver takes 0.000001 for 0, and times a large coefficient that lets real amounts through. So
each answer is rounded and settled by the caller, and if that costs more the search branches.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Sparse
from dtp_xl.core.clock import Clock
from dtp_xl.errors import SolverError

T = TypeVar("T")

DEFAULT_SECONDS = 60.0
MOST_BRANCHES = 200
GUESSES = "rins", "rens", "root_reduced_cost"  # HiGHS's searches for a plan, wasted on a good start


@dataclass(frozen=True, eq=False)
class Milp:
    """Minimise prices · x with lower <= matrix x <= upper and 0 <= x <= most."""

    prices: Floats
    matrix: Sparse
    lower: Floats
    upper: Floats
    most: Floats
    whole: Bools
    start: Floats | None = None  # a good x, if one is known


@dataclass(frozen=True)
class Found(Generic[T]):
    plan: T | None
    bound: float  # no plan costs less; inf if there is proven to be none


def limited(clock: Clock) -> Clock:
    """A search among whole numbers can take for ever, so it always has a time limit."""
    return clock if clock.limited else Clock(DEFAULT_SECONDS)


def is_as_good(price: float, bound: float) -> bool:
    return bound > -math.inf and price <= bound + 1e-5 + 1e-9 * abs(bound)


def search(
    problem: Milp, clock: Clock, settle: Callable[[Floats], tuple[T, float] | None]
) -> Found[T]:
    """`settle` makes a plan of x, whose whole parts are rounded, and gives its exact price."""
    best: tuple[T | None, float] = None, math.inf
    waiting = [(np.zeros(problem.prices.size), problem.most, -math.inf)]
    bounds = []
    for tried in range(MOST_BRANCHES):
        if not waiting or (tried and clock.expired):
            break
        least, most, _ = waiting.pop()
        solve = _solve if problem.start is None else _solve_from_start
        x, bound, finished = solve(problem, least, most, clock)
        if x is not None:
            rounded = np.where(problem.whole, np.rint(x), x)
            settled = settle(rounded)
            if settled is not None and settled[1] < best[1]:
                best = settled
            if finished and is_as_good(best[1], bound):
                bound = best[1]
            elif finished and (leaks := np.abs(x - rounded) * (least < most)).any():
                worst = int(leaks.argmax())
                cut = min(max(math.floor(x[worst]), least[worst]), most[worst] - 1)
                below, above = most.copy(), least.copy()
                below[worst], above[worst] = cut, cut + 1
                waiting += [(least, below, bound), (above, most, bound)]
                continue
        bounds.append(bound)
    return Found(best[0], min([best[1], *bounds, *(bound for _, _, bound in waiting)]))


def _solve(
    problem: Milp, least: Floats, most: Floats, clock: Clock
) -> tuple[Floats | None, float, bool]:
    """The best x found, a bound on the price, and whether the solver finished."""
    from scipy.optimize import Bounds, LinearConstraint, milp

    options: Any = {"time_limit": max(clock.remaining, 0.05), "mip_rel_gap": 0.0}
    result = milp(
        problem.prices,
        constraints=LinearConstraint(problem.matrix, problem.lower, problem.upper),
        integrality=problem.whole.astype(int),
        bounds=Bounds(least, most),
        options=options,
    )
    if result.status == 2:
        return None, math.inf, True
    if result.status not in (0, 1):
        raise SolverError(f"The whole-unit solver stopped without an answer ({result.message}).")
    if result.x is None:
        return None, -math.inf, False
    bound = result["fun"] if result.status == 0 else result["mip_dual_bound"]
    return np.asarray(result.x), -math.inf if bound is None else float(bound), result.status == 0


def _solve_from_start(
    problem: Milp, least: Floats, most: Floats, clock: Clock
) -> tuple[Floats | None, float, bool]:
    """The same through highspy, since scipy takes no start."""
    import highspy

    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    highs.silent()
    matrix, size, whole = problem.matrix, problem.prices.size, np.flatnonzero(problem.whole)
    highs.addRows(problem.lower.size, problem.lower, problem.upper, 0, [], [], [])
    entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    highs.addCols(size, problem.prices, least, most, *entries)
    highs.changeColsIntegrality(whole.size, whole, np.ones(whole.size, np.uint8))
    highs.setOptionValue("time_limit", max(clock.remaining, 0.05))
    highs.setOptionValue("mip_rel_gap", 0.0)
    for guess in GUESSES:
        highs.setOptionValue(f"mip_heuristic_run_{guess}", False)
    highs.setSolution(size, np.arange(size), problem.start)
    highs.run()
    status, statuses, info = highs.getModelStatus(), highspy.HighsModelStatus, highs.getInfo()
    if status == statuses.kInfeasible:
        return None, math.inf, True
    if status not in (statuses.kOptimal, statuses.kTimeLimit):
        reason = highs.modelStatusToString(status)
        raise SolverError(f"The whole-unit solver stopped without an answer ({reason}).")
    solution, finished = highs.getSolution(), status == statuses.kOptimal
    if not solution.value_valid:
        return None, -math.inf, False
    bound = info.objective_function_value if finished else info.mip_dual_bound
    return np.array(solution.col_value), float(bound), finished
