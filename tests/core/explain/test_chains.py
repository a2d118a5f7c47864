"""Each chain is added to today's plan, and judged by the raw data and the plain LP."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from dtp_xl import InfeasibleError, Problem
from dtp_xl.core.clock import Clock
from dtp_xl.core.explain.chains import chains
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.core.model.problem import model_of
from dtp_xl.core.paradox.search import Search, find_verdict
from dtp_xl.core.solution import plan_of
from tests.core.explain.reader import check_figures
from tests.core.test_mixed_parts import held_bounds
from tests.core.test_mixed_rules import moved
from tests.mixed import mixed_case
from tests.planned import planned_case
from tests.sheets import seeds


def verdict(problem, integer=False):
    return find_verdict(model_of(problem), Search(integer), Clock()).found


def chains_of(found):
    """After checking that they, and their sentences, add up to the saving."""
    today, best = plan_of(found.baseline), plan_of(found.best)
    phrasing = Phrasing(today.model)
    own = chains(today, best, [phrasing.family_at(end)[0] for end in (0, 1)])
    savings = [chain.saving for chain in own]
    assert sum(savings) == approx(abs(today.cost - best.cost), abs=1e-7)
    assert savings == sorted(savings, reverse=True)
    check_figures(found.why, abs(today.cost - best.cost))
    return own


def choices(own, seed):
    """Each alone, all of them, and some."""
    picks = np.random.default_rng(seed).random(len(own)) < 0.5
    return [
        *([chain] for chain in own),
        own,
        [c for c, pick in zip(own, picks, strict=True) if pick],
    ]


def on_routes(chosen, model):
    for chain in chosen:
        yield from ((j, amount) for j, amount in chain.change.items() if j < model.route_count)


@pytest.mark.parametrize("seed", seeds(60))
def test_plain_problems_in_two_to_four_dimensions(seed):
    random = np.random.default_rng(seed)
    shape, integer = random.integers(2, [9, 6, 4][seed % 3], 2 + seed % 3), seed % 4 == 0
    cost = random.integers(1, 40, shape) / (1, 7)[seed % 5 == 0]
    start = random.integers(0, 9, shape) * (random.random(shape) < 0.5) + 1
    sums = [tuple(j for j in range(cost.ndim) if j != k) for k in range(cost.ndim)]
    found = verdict(Problem(cost, [start.sum(axes) for axes in sums]), integer)
    today = np.zeros(shape)
    today[*np.transpose(found.baseline.routes)] = found.baseline.amounts
    own = chains_of(found)
    for chosen in choices(own, seed):
        plan = today.copy()
        for column, amount in on_routes(chosen, plan_of(found.baseline).model):
            plan.flat[column] += amount
        assert plan.min() > -1e-9
        assert all((plan.sum(axes) > start.sum(axes) - 1e-7).all() for axes in sums)
        assert (cost * (today - plan)).sum() == approx(sum(c.saving for c in chosen), abs=1e-7)
        assert not integer or plan == approx(np.rint(plan))
    assert cost.ndim > 2 or all(len(chain.paths) == 1 for chain in own)


@pytest.mark.parametrize("seed", seeds(256))
def test_networks_products_limits_and_charges(seed):
    case, integer = mixed_case(seed, scale=1 + (seed % 9 == 0)), seed % 5 == 0
    try:
        found = verdict(case.problem(), integer)
    except InfeasibleError:
        assert case.optimum(case.stated_bounds(), integer=integer) is None
        return
    today, model = case.amounts(found.baseline), plan_of(found.baseline).model
    margins, bounds = case.margin_rows()[0], held_bounds(case, today, raised=True)
    rows = [*case.limit_rows(), *((margins[key], *pair) for key, pair in bounds.items())]
    rows += [(line, 0, 0) for line, _ in case.gates() if not line @ today]
    for chosen in choices(chains_of(found), seed):
        plan = today.copy()
        for column, amount in on_routes(chosen, model):
            plan[model.positions[column]] += amount
        assert plan.min() > -1e-9
        assert all(low - 1e-6 <= line @ plan <= high + 1e-6 for line, low, high in rows)
        assert case.cost @ (today - plan) == approx(sum(c.saving for c in chosen), abs=1e-7)
        assert not integer or plan == approx(np.rint(plan))


@pytest.mark.parametrize("seed", seeds(100))
def test_stock_trucks_losses_penalties_and_prices(seed):
    case = planned_case(seed)
    case.rules -= {"single", "minimum", "sites"} if seed % 4 else set()
    integer = seed % 6 == 5 and "losses" not in case.rules
    try:
        found = verdict(case.problem(), integer)
    except InfeasibleError:
        assert case.optimum(integer) is None
        return
    today, model = found.baseline, plan_of(found.baseline).model
    own = chains_of(found)
    for chosen in choices(own, seed)[-6:]:
        plan = dict(zip(today.routes, today.amounts.tolist(), strict=True))
        for column, amount in on_routes(chosen, model):
            route = case.routes[model.positions[column]]
            plan[route] = plan.get(route, 0.0) + amount
        total = case.best(today, moved(today), integer, plan)
        saved, promised = model.sign * (today.cost - total), sum(c.saving for c in chosen)
        # Given only the routes, the textbook also takes what other chains save in stock or trucks.
        can_gain = case.rules & {"stock", "trucks"} and chosen is not own
        assert saved == approx(promised, abs=1e-5) or (can_gain and saved > promised)


def test_a_change_that_loses_money_is_no_chain_of_its_own():
    """A search that time cut short can leave one in the best plan."""
    cost = np.full((4, 4), np.inf)
    cost[:2, :2], cost[2:, 2:] = [[1, 9], [9, 1]], [[1, 2], [2, 1]]
    found = verdict(Problem(cost, [[10, 5, 1, 1], [5, 10, 1, 1]]))
    today, best = plan_of(found.baseline), plan_of(found.best)
    ids = today.model.costs.find(np.array([(0, 0), (1, 1), (2, 3), (3, 2)]))
    crossed = replace(best.checked.optimum, ids=ids, amounts=np.array([10.0, 10, 1, 1]))
    best = replace(best, checked=replace(best.checked, optimum=crossed))
    assert [chain.saving for chain in chains(today, best, [slice(0, 4), slice(4, 8)])] == [35 - 2]
