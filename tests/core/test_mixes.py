"""Mixes of rules against the textbook model, and what keeps the search close behind it."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmarks.mixes.drawn import drawn, mix
from benchmarks.mixes.textbook import textbook
from dtp_xl import Charge, Cost, InfeasibleError, Limit, Margin, Problem, Stock, solve
from dtp_xl.core import blame
from dtp_xl.core.lp import route_lp
from dtp_xl.core.lp.whole import decisions, milp, units
from dtp_xl.core.lp.whole.sites import branching, deliveries
from tests.core.test_large_parts import optimum
from tests.sheets import seeds


@pytest.fixture
def searches(monkeypatch):
    """The programs that HiGHS is given."""
    seen, load = [], milp._loaded
    monkeypatch.setattr(milp, "_loaded", lambda problem: seen.append(problem) or load(problem))
    return seen


def fractional(problem):
    """The optimum without whole numbers, as a share of that with them."""
    return optimum_of(replace(problem, whole=problem.whole & False)) / optimum_of(problem)


def optimum_of(problem):
    return milp.search(problem, milp.Clock(), lambda x: (x, problem.prices @ x)).bound


@pytest.mark.parametrize("seed", seeds(60))
def test_any_mix_has_the_optimum_of_the_textbook_model(seed, monkeypatch):
    monkeypatch.setattr(blame, "MOST_COLUMNS", 0)
    if seed % 2:  # with the methods for large problems
        monkeypatch.setattr(deliveries, "FEWEST_ROUTES", 0)
        for module in (deliveries, decisions):
            monkeypatch.setattr(module, "ROUTES_PER_SWITCH", 2)
        for module in (decisions, route_lp, units):
            monkeypatch.setattr(module, "WHOLE_ROUTES", 0)
    case = mix((3, 6), drawn(seed).rules, seed)
    if (expected := optimum(textbook(case))) is None:
        with pytest.raises(InfeasibleError):
            solve(case.problem())
    else:
        solution = solve(case.problem())
        assert (solution.cost, solution.optimal) == (approx(expected, rel=1e-7), True)


@pytest.mark.parametrize("rules", [("zones",), ("hubs",), ("products",)])
def test_sites_that_minimums_force_open_need_no_general_search(rules, searches):
    case = mix((12, 100), ("charges", "minimums", *rules), 1)
    solution = solve(case.problem())
    assert (solution.cost, solution.optimal) == (approx(optimum(textbook(case))), True)
    assert not searches


def test_a_search_among_sites_that_finds_no_plan_soon_hands_over(monkeypatch):
    visits, visit = [], branching.Branching._visit
    monkeypatch.setattr(branching.Branching, "_visit", lambda *own: visits.append(1) or visit(*own))
    case = mix((6, 20), ("charges", "lots", "products", "stock"), 2)
    assert solve(case.problem()).cost == approx(optimum(textbook(case)))
    assert len(visits) == branching.NODES_FOR_A_PLAN


@pytest.mark.parametrize("rules", [("hubs",), ("hubs", "stock"), ("products",), ("stock",)])
def test_the_fractional_problem_is_as_close_as_the_textbooks(rules, searches):
    case = mix((4, 12), ("charges", *rules), 0)
    solve(case.problem())
    plain = textbook(case)
    assert fractional(searches[-1]) >= optimum(replace(plain, whole=0)) / optimum(plain) - 1e-9


def test_a_shut_plant_still_makes_what_earns_a_subsidy():
    """Each unit made at the second plant earns 5, and keeping it costs 1 a period."""
    making = Cost((0, 2), [[0, 0], [-5, -5]], when_made=True)
    problem = Problem(
        [Cost((0, 1), [[1], [1]]), making],
        [Margin((0, 2), np.full((2, 2), 10), "<="), Margin((1, 2), [[4, 4]], "=")],
        charges=[Charge(0, [1, 1000])],
        stocks=[Stock(0, 2, 1)],
    )
    solution = solve(problem)
    assert (solution.cost, solution.optimal) == (1 + 8 - 10 * (5 - 2) - 10 * (5 - 1), True)


@pytest.mark.parametrize("penalty", [np.inf, 30, 4])
@pytest.mark.parametrize("demand", [9.9, 10, 10.001, 12, 29])
def test_counting_trucks_cuts_off_no_plan(demand, penalty):
    """Two lanes with trucks of 10 and of 4, and perhaps a penalty for going short."""
    margins = [Margin(0, [99, 99], "<="), Margin(1, [demand], "=", penalties=penalty)]
    trucks = Charge((0, 1), [[35], [17]], per=[[10], [4]])
    costs = [
        35 * large + 17 * small + (short and penalty * short)
        for large, small in np.ndindex(5, 9)
        for short in [max(demand - 10 * large - 4 * small, 0)]
    ]
    assert solve(Problem(np.zeros((2, 1)), margins, charges=[trucks])).cost == approx(min(costs))


def test_counting_trucks_closes_most_of_the_gap(searches):
    case = mix((4, 12), ("trucks",), 0)
    solve(case.problem())
    plain = textbook(case)
    gap = 1 - optimum(replace(plain, whole=0)) / optimum(plain)
    assert 1 - fractional(searches[-1]) < gap / 2


def test_an_lp_with_trucks_takes_few_rounds(monkeypatch):
    rounds, price = [], route_lp.RouteLp._price
    monkeypatch.setattr(route_lp.RouteLp, "_price", lambda *own: rounds.append(1) or price(*own))
    monkeypatch.setattr(units.WholeProblem, "optimum", lambda _, relaxed, clock: relaxed)
    case = mix((20, 200), ("trucks",), 0)
    assert solve(case.problem()).cost == approx(optimum(replace(textbook(case), whole=0)))
    assert len(rounds) < 15


def test_a_huge_rate_on_an_idle_lane_does_not_blur_the_lp(monkeypatch):
    monkeypatch.setattr(units.WholeProblem, "optimum", lambda _, relaxed, clock: relaxed)
    case = mix((20, 200), ("trucks",), 0)
    lane = np.unravel_index(case.cost.argmax(), case.cost.shape)
    expected = optimum(replace(textbook(case), whole=0))
    case.rates[lane] = 9e14
    assert solve(case.problem()).cost == approx(expected, rel=1e-10)


def test_single_sourced_trucks_need_no_columns(searches):
    case = mix((4, 12), ("single", "trucks", "products"), 0)
    assert solve(case.problem()).cost == approx(optimum(textbook(case)))
    assert [one.prices.size for one in searches] == [4 * 12]


def test_a_customer_too_large_for_each_of_its_lanes_cannot_be_single_sourced():
    limits = [Limit(1, 1, counts=(0, 1), name="Single sourcing"), Limit(None, most=6)]
    with pytest.raises(InfeasibleError, match="Single sourcing"):
        solve(Problem([[1, 2], [2, 1]], [[20, 20], [10, 5]], limits=limits))
