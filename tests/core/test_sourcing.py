"""The shortcuts for single sourcing give the optimum of the plain assignment model."""

import itertools

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from dtp_xl import InfeasibleError, Limit, Problem, solve
from dtp_xl.core import blame
from dtp_xl.core.lp.whole import sourcing
from dtp_xl.core.lp.whole.knapsacks import Knapsacks


def assignment(cost, supply, demand):
    plants, customers = cost.shape
    rows = [
        LinearConstraint(np.tile(np.eye(customers), plants), 1, 1),
        LinearConstraint(np.kron(np.eye(plants), demand), 0, supply),
    ]
    is_open = np.isfinite(cost).ravel()
    prices = np.where(is_open, (cost * demand).ravel(), 0)
    options = {"integrality": 1, "bounds": Bounds(0, is_open), "options": {"mip_rel_gap": 0}}
    return milp(prices, constraints=rows, **options).fun


@pytest.mark.parametrize("seed", range(16))
def test_the_search_among_few_routes_finds_the_optimum(seed, monkeypatch):
    monkeypatch.setattr(sourcing, "FEWEST_ROUTES", 1)
    monkeypatch.setattr(blame, "MOST_COLUMNS", 0)  # which rule is at fault does not matter here
    random = np.random.default_rng(seed)
    cost = np.where(random.random((4, 14)) < 0.1, np.inf, random.integers(-3, 30, (4, 14)))
    demand = random.integers(5, 36, 14) * [1, 0.37, 1000][seed % 3]
    supply = random.dirichlet([9] * 4) * demand.sum() * random.choice([1.004, 1.05, 1.3])
    problem = Problem(cost, [supply, demand], limits=[Limit(1, 1, counts=(0, 1))])
    if (expected := assignment(cost, supply, demand)) is None:
        with pytest.raises(InfeasibleError):
            solve(problem)
    else:
        solution = solve(problem)
        assert (solution.cost, solution.optimal) == (pytest.approx(expected), True)


@pytest.mark.parametrize("seed", range(5))
def test_no_plan_beats_the_bound_of_a_route_that_it_uses(seed):
    random = np.random.default_rng(seed)
    costs, sizes = random.uniform(0, 9, (3, 6)), random.integers(1, 9, 6)
    room = np.full(3, sizes.sum() // 2 + 2)
    bound, above = Knapsacks(costs, sizes, room).bounds(random.uniform(2, 9, 6))
    plans = [
        p for p in itertools.product(range(3), repeat=6) if (np.bincount(p, sizes, 3) <= room).all()
    ]
    assert plans
    for plan in plans:
        assert costs[plan, range(6)].sum() >= bound + above[plan, range(6)].max() - 1e-9
