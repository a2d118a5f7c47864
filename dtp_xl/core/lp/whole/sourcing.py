"""The search for a single-sourced plan, among the few routes that the knapsacks leave possible."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TypeVar

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, is_whole, sums_by, times
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.route_lp import Optimum
from dtp_xl.core.lp.whole.choice import Decision
from dtp_xl.core.lp.whole.formulation import Formulation
from dtp_xl.core.lp.whole.knapsacks import Knapsacks
from dtp_xl.core.lp.whole.milp import SearchResult, is_as_good, search
from dtp_xl.core.lp.whole.ties import Ties

T = TypeVar("T")

FEWEST_ROUTES, MOST_PAIRS = 1000, 200_000
MOST_ROUNDS = 400
FINEST_GRID = 2000  # steps in the largest room, where sizes must be rounded
FIRST_SPARE = 0.4  # routes per customer, beyond its first, that the search starts with


def search_tied(
    statement: Formulation,
    ties: Ties,
    relaxed: Optimum,
    first: Decision | None,
    clock: Clock,
    settle: Callable[[Floats], tuple[T, float] | None],
) -> SearchResult[T]:
    """`relaxed` is the optimum without the rule. `settle` takes an x of the full statement."""
    milp, spread = ties.substituted(statement, first)
    price = math.inf  # of the best plan so far, whose x is the start
    start: Floats | None = None

    def among(is_kept: Bools, clock: Clock) -> SearchResult[T]:
        own = milp
        if start is not None:
            is_kept, own = is_kept | (start > 0), replace(milp, start=start, is_start_good=True)
        return search(own.only(is_kept), clock, partial(settled, is_kept))

    def settled(is_kept: Bools, kept: Floats) -> tuple[T, float] | None:
        nonlocal price, start
        x = np.zeros(is_kept.size)
        x[is_kept] = kept
        found = settle(times(spread, x))
        if found is not None and found[1] < price:
            price, start = found[1], x
        return found

    if first is not None or (bounds := _bounds(statement, ties, relaxed, clock)) is None:
        return among(np.ones(milp.prices.size, bool), clock)
    floor, above, greedy = bounds
    ranked, customers = np.sort(above), np.unique(ties.counts).size
    plan, bound, spare = None, floor, FIRST_SPARE * customers
    while True:
        # Any better plan than the best so far uses only routes that are within its gap.
        needed = int(np.searchsorted(ranked, price - floor, side="right"))
        is_last = needed <= customers + 2 * spare
        limit = price - floor if is_last else ranked[int(customers + spare)]
        is_kept, before = above <= limit, price
        own = clock if is_last else clock.within(clock.remaining / 3)
        found = among(is_kept, own)
        if price < before:
            plan = found.plan
        bound = max(bound, min(found.bound, floor + above[~is_kept].min(initial=np.inf)))
        if plan is not None and is_as_good(price, bound):
            return SearchResult(plan, price)
        if is_last or clock.expired:
            spare_plan = None if (x := greedy()) is None else settle(times(spread, x))
            if spare_plan is not None and spare_plan[1] < price:
                plan, price = spare_plan
            return SearchResult(plan, min(bound, price))
        spare *= 1.5


def is_assignment(statement: Formulation, ties: Ties | None) -> bool:
    """Whether each column is tied to a switch of its own, and there are no others."""
    size = statement.switches.size
    if ties is None or not statement.ids.size == size >= FEWEST_ROUTES:
        return False
    return np.unique(ties.switches).size == size


def _bounds(
    statement: Formulation, ties: Ties, relaxed: Optimum, clock: Clock
) -> tuple[float, Floats, Callable[[], Floats | None]] | None:
    """For plain plants and customers: a bound on the price, what each switch adds to it, and a
    greedy choice of the switches.
    """
    problem, switches, program = statement.problem, statement.switches, statement.problem.program
    customers, customer = np.unique(ties.counts, return_inverse=True)
    if not is_assignment(statement, ties):
        return None
    entries = program.entries(statement.ids[ties.columns])
    others = entries.only(entries.rows != ties.demands[entries.columns])
    if not np.array_equal(others.columns, np.arange(customer.size)) or (others.values != 1).any():
        return None
    plants, plant = np.unique(others.rows, return_inverse=True)
    shape = plants.size, customers.size
    pairs = plant.astype(np.int64) * customers.size + customer
    is_one_each = np.unique(ties.demands).size == customers.size
    if not is_one_each or np.unique(pairs).size < pairs.size or math.prod(shape) > MOST_PAIRS:
        return None
    costs, (sizes, prices) = np.full(shape, np.inf), np.zeros((2, customers.size))
    carrying = program.values[statement.ids[ties.columns]] * ties.amounts
    costs[plant, customer] = (carrying + switches.costs[ties.switches]) / statement.money
    sizes[customer] = ties.amounts
    prices[customer] = relaxed.duals[ties.demands] * ties.amounts / statement.money
    room = np.minimum(problem.upper[plants], sums_by(plant, ties.amounts, plants.size))
    # Sizes and room are rounded down alike, so whatever fitted still does.
    step = 1.0 if is_whole(sizes) and room.max() <= FINEST_GRID else room.max() / FINEST_GRID
    if not step > 0:
        return None
    grid = np.floor(sizes / step + 1e-12), np.floor(room / step + 1e-6)
    knapsacks = Knapsacks(costs, *(side.astype(np.intp) for side in grid))
    # Where the fractional plan splits few customers, the search is quick without a close bound.
    splits = max(relaxed.ids.size - customers.size, 0)
    rounds = min(MOST_ROUNDS, 2 * splits**2)
    share = clock.within(clock.remaining / 2)
    prices = knapsacks.best_prices(np.maximum(prices, costs.min(axis=0)), rounds, share)
    floor, above = knapsacks.bounds(prices)
    order = np.argsort(ties.switches)

    def greedy() -> Floats | None:
        # For a plan, sizes are rounded up instead, so that whatever fits here truly does.
        tight = np.ceil(sizes / step - 1e-9), np.floor(room / step + 1e-9)
        chosen = Knapsacks(costs, *(side.astype(np.intp) for side in tight)).greedy(prices)
        return None if chosen is None else (chosen[customer] == plant)[order].astype(float)

    return floor, above[plant, customer][order], greedy
