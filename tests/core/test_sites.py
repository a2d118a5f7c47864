"""The Lagrangian search among sites, against plain MILPs and against trying every choice."""

import numpy as np
import pytest
from pytest import approx

from benchmarks import planners
from dtp_xl import Charge, InfeasibleError, Limit, Margin, Problem, Stock, solve
from dtp_xl.core import blame
from dtp_xl.core.lp.whole import decisions
from dtp_xl.core.lp.whole.sites import branching, deliveries
from tests.core.test_large_parts import optimum
from tests.mixed import mixed_case
from tests.planned import planned_case
from tests.sheets import seeds


@pytest.fixture(autouse=True)
def at_any_size(monkeypatch):
    monkeypatch.setattr(deliveries, "FEWEST_ROUTES", 0)
    monkeypatch.setattr(blame, "MOST_COLUMNS", 0)
    for module in (deliveries, decisions):
        monkeypatch.setattr(module, "ROUTES_PER_SWITCH", 2)


@pytest.fixture
def alone(monkeypatch):
    monkeypatch.setattr(branching, "SHORTEST_SPELL", 100_000)
    monkeypatch.setattr(branching, "NODES_FOR_A_PLAN", 10_000)
    monkeypatch.delattr(decisions, "search")


def by_highs(problem, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(deliveries, "FEWEST_ROUTES", np.inf)
        return solve(problem).cost


def distances(random, sites, customers):
    ends = 100 * random.random((sites, 1, 2)), 100 * random.random((customers, 2))
    return np.linalg.norm(ends[0] - ends[1], axis=2).round(1)


@pytest.mark.parametrize("seed", seeds(12))
def test_sites_with_capacities(seed, alone):
    case = planners.sites((10, 24), price=[0.1, 0.4, 2][seed % 3], seed=seed)
    solution = solve(case.problem())
    assert (solution.cost, solution.optimal) == (approx(optimum(case.plain()), rel=1e-9), True)


def test_sites_without_capacities_and_one_without_a_charge(alone):
    random = np.random.default_rng(0)
    cost, fixed = random.integers(1, 60, (8, 30)), np.append(0, random.integers(40, 90, 7))
    problem = Problem(cost, [None, np.ones(30)], charges=[Charge(0, fixed)])
    choices = (np.array(on, bool) for on in np.ndindex((2,) * 8) if any(on))
    assert solve(problem).cost == min(cost[on].min(0).sum() + fixed[on].sum() for on in choices)


@pytest.mark.parametrize("most", [1, 3, 6])
def test_at_most_so_many_sites(most, alone):
    cost = np.random.default_rng(most).integers(1, 9, (9, 30))
    problem = Problem(cost, [None, np.ones(30)], limits=[Limit((), most, counts=(0,))])
    choices = (np.array(on, bool) for on in np.ndindex((2,) * 9) if sum(on) == most)
    assert solve(problem).cost == min(cost[on].min(0).sum() for on in choices)


@pytest.mark.parametrize("seed", [seed for seed in seeds(512) if seed * 109 & 128][::4])
def test_any_mix_of_parts_with_charges(seed):
    case = mixed_case(seed, scale=2)
    assert "charges" in case.parts
    solution = solve(case.problem())
    assert (solution.cost, solution.optimal) == (approx(case.optimum(case.stated_bounds())), True)


@pytest.mark.parametrize("seed", seeds(96))
def test_any_mix_of_rules(seed):
    case = planned_case(seed)
    if (expected := case.optimum(False)) is None:
        with pytest.raises(InfeasibleError):
            solve(case.problem())
    else:
        solution = solve(case.problem())
        assert (solution.cost, solution.optimal) == (approx(expected, rel=1e-6, abs=1e-4), True)


def layered(seed, periods):
    """2 plants, 2 depots, 5 warehouses and 12 customers; with periods, the hubs keep stock."""
    random, layer = np.random.default_rng(seed), np.repeat([0, 1, 2, 3], [2, 2, 5, 12])
    pairs = np.argwhere(layer[:, None] + 1 == layer)
    is_hub, size = (layer == 1) | (layer == 2), layer.size
    legs = [(*pair, period) for pair in pairs.tolist() for period in range(periods)]
    demand = (layer == 3)[:, None] * random.integers(0, 20, (size, periods))
    supply = (layer == 0)[:, None] * np.full(periods, demand.sum())
    opening = is_hub * random.integers(0, 25, size)
    return Problem.from_network(
        legs,
        random.integers(1, 30, len(pairs)).repeat(periods),
        [Margin((0, 2), supply, "<="), Margin((1, 2), demand, "=")],
        limits=[Limit(1, np.where(layer == 2, 0.45 * demand.sum(), np.inf))] * (seed % 3 > 0),
        charges=[Charge(seed % 2, is_hub * random.integers(20, 250, size))],
        stocks=[Stock(0, 2, np.where(is_hub, 2, np.nan), opening=opening)] * (periods > 1),
    )


@pytest.mark.parametrize("periods", [1, 3])
@pytest.mark.parametrize("seed", seeds(12))
def test_hubs_in_layers_with_room_and_opening_stock(seed, periods, monkeypatch, request):
    problem = layered(seed, periods)
    expected = by_highs(problem, monkeypatch)
    if periods == 1 or seed % 2 == 0:  # a charge on arriving does not stop a hub's own stock
        request.getfixturevalue("alone")
    solution = solve(problem)
    assert (solution.cost, solution.optimal) == (approx(expected, rel=1e-9), True)


def test_a_search_that_makes_no_progress_is_finished_by_highs(monkeypatch):
    monkeypatch.setattr(branching, "SHORTEST_SPELL", 1)
    monkeypatch.setattr(branching, "ROUTES_PER_NODE", 1000)
    searches, search = [], decisions.search
    monkeypatch.setattr(decisions, "search", lambda *given: searches.append(1) or search(*given))
    case = planners.sites((10, 24), price=0.4, seed=1)
    solution = solve(case.problem())
    assert (solution.cost, solution.optimal) == (approx(optimum(case.plain())), True)
    assert searches


@pytest.mark.parametrize("seed", seeds(4))
def test_sites_beside_single_sourcing_are_chosen_first(seed, monkeypatch):
    monkeypatch.setattr(decisions, "WHOLE_ROUTES", 0)
    random = np.random.default_rng(seed)
    demand = random.integers(5, 36, 40)
    problem = Problem(
        distances(random, 8, 40),
        [np.full(8, demand.sum() // 3), demand],
        charges=[Charge(0, random.integers(1500, 3000, 8))],
        limits=[Limit(1, 1, counts=(0, 1))],
    )
    expected = by_highs(problem, monkeypatch)
    assert solve(problem).cost == approx(expected, rel=1e-9)
