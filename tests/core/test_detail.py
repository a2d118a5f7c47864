"""The quick ways to the walk, the curve and the opportunities, against plain LPs."""

import threading
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from benchmarks.peers import full_lp as full_lp_of
from benchmarks.planners import capacities
from benchmarks.problems import dense
from dtp_xl import Problem, find_paradox
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp import route_lp
from dtp_xl.core.lp.parametric import basis, factor
from dtp_xl.core.paradox import remarks
from dtp_xl.core.paradox.curve import choice as curve_choice
from dtp_xl.core.paradox.curve import depots, solved
from dtp_xl.core.paradox.ranking import opportunities
from dtp_xl.core.paradox.walk import choice as walk_choice
from dtp_xl.core.paradox.walk import walker
from dtp_xl.core.together import together
from dtp_xl.errors import SolverError
from tests.core.test_mixed_parts import check_paradox
from tests.core.test_properties import feasible_case
from tests.mixed import mixed_case
from tests.oracle import all_routes, full_lp, single_route_saving, use_of
from tests.sheets import needs_threads, seeds


@pytest.fixture
def by_pivots_alone(monkeypatch):
    monkeypatch.setattr(basis, "FEWEST_ROUTES", 0)
    monkeypatch.setattr(factor, "MOST_UPDATES", 3)
    monkeypatch.delattr(walk_choice, "SolvedPaths")
    monkeypatch.delattr(curve_choice, "solved_curve")


@pytest.mark.parametrize("seed", seeds(256)[::3])
def test_pivots_need_no_help_with_any_mix_of_parts(seed, by_pivots_alone):
    case = mixed_case(5000 + seed)
    check_paradox(case, find_paradox(case.problem(dense=seed % 2 == 0)))


def check_every_breakpoint(found, cost, tops, samples=12):
    floors, points = use_of(found.baseline, cost.shape), np.array(found.curve)
    assert not found.curve_sampled
    # A missed breakpoint would leave the middle of its stretch above the curve.
    middles = (points[1:] + points[:-1]) / 2
    for flow, total in [*middles[:: len(middles) // samples + 1], points[-1]]:
        assert total == approx(full_lp(cost, floors, tops, flow=flow), rel=1e-9)
    most = full_lp(cost, floors, tops, budget=found.baseline.cost + 1e-9, objective=-1)
    assert found.break_even_flow == approx(most)


@pytest.mark.parametrize("shape", [(45, 60), (14, 15, 16), (7, 7, 8, 8)], ids=str)
@pytest.mark.parametrize("seed", seeds(40)[::20])
def test_pivots_on_a_screen_of_the_routes_find_every_breakpoint(seed, shape, by_pivots_alone):
    case = feasible_case(seed, shape=shape)
    found = find_paradox(case.problem(listed=seed % 3 == 0), max_steps=30)
    tops = case.ceilings or [np.full(size, np.inf) for size in shape]
    check_every_breakpoint(found, case.cost, tops, samples=6)
    for step in found.steps[::10]:
        assert step.cost == approx(full_lp(case.cost, step.margins), rel=1e-9)


@pytest.fixture
def by_shortest_paths_alone(monkeypatch, by_pivots_alone):
    monkeypatch.setattr(depots, "FEWEST_CUSTOMERS", 0)
    monkeypatch.delattr(curve_choice, "PivotedPlan")


@pytest.mark.parametrize("seed", seeds(40))
def test_shortest_paths_among_depots_find_every_breakpoint(seed, by_shortest_paths_alone):
    case = feasible_case(seed, shape=[(5, 24), (30, 3), (7, 28), (2, 9)][seed % 4])
    found = find_paradox(case.problem(listed=seed % 3 == 0), max_steps=0)
    tops = case.ceilings or [np.full(size, np.inf) for size in case.cost.shape]
    check_every_breakpoint(found, case.cost, tops)


@pytest.mark.parametrize("seed", seeds(40)[::5])
def test_shortest_paths_bear_twin_routes_ceilings_and_huge_costs(seed, by_shortest_paths_alone):
    cost, margins = dense((16, 64), "distance", seed)
    random, margins = np.random.default_rng(seed), [margin / 7 for margin in margins]
    cost[random.random(cost.shape) < 0.1] = 1e8
    routes, twins = np.argwhere(cost < np.inf), cost + random.integers(-1, 2, cost.shape)
    problem = Problem.from_routes(np.tile(routes, (2, 1)), np.append(cost, twins), margins)
    share = [None, 0.2, 3][seed % 3]
    found = find_paradox(problem, max_extra=share, max_steps=0)
    tops = [margin * (1 + (share or np.inf)) for margin in margins]
    check_every_breakpoint(found, np.minimum(cost, twins), tops)


@pytest.fixture
def without_tests_of_rates(monkeypatch):
    monkeypatch.setattr(basis, "FEWEST_ROUTES", 0)
    monkeypatch.delattr(walker, "Steepest")


@pytest.mark.parametrize("seed", seeds(40)[::4])
def test_the_walk_in_a_table_is_the_cheapest_way_to_each_flow(seed, without_tests_of_rates):
    case = feasible_case(seed, shape=(18, 25))
    found = find_paradox(case.problem(listed=seed % 3 == 0))
    floors = use_of(found.baseline, case.cost.shape)
    tops = case.ceilings or [np.full(size, np.inf) for size in case.cost.shape]
    margins = [floor.copy() for floor in floors]
    for step in found.steps:
        for own, item in zip(margins, step.route, strict=True):
            own[item] += step.theta
        assert step.cost == approx(full_lp(case.cost, margins), rel=1e-9)
        assert step.cost == approx(full_lp(case.cost, floors, tops, flow=step.flow), rel=1e-9)
    assert (found.steps or [found.baseline])[-1].cost == approx(found.best.cost)


@pytest.mark.parametrize("max_steps", [0, 3, 999])
def test_the_curve_goes_on_from_wherever_the_walk_ends(max_steps, by_pivots_alone):
    cost, margins = dense((18, 25), "distance")
    found = find_paradox(Problem(cost, margins), max_steps=max_steps)
    check_every_breakpoint(found, cost, [margin + np.inf for margin in margins], samples=99)


@pytest.mark.parametrize("share", [None, 0.3])
def test_the_walk_reaches_the_best_plan_past_caps_on_routes(share, without_tests_of_rates):
    case = capacities((12, 30))
    found, plain = find_paradox(case.problem(), max_extra=share, max_steps=999), case.plain()
    best = full_lp_of(replace(plain, upper=plain.lower * (1 + (share or np.inf))), "highs", 60)()
    assert (found.exists, found.steps[-1].cost) == (True, approx(best))
    assert any(move.limit for step in found.steps for move in step.moves)


def test_a_basis_that_is_lost_changes_no_figure(monkeypatch):
    problem = Problem(*dense((20, 25), "distance"))
    quick = find_paradox(problem)

    def lost(*_, **__):
        raise SolverError("lost")

    monkeypatch.setattr(basis.Basis, "_pivot", lost)
    slow = find_paradox(problem)
    assert (quick.notes, quick.steps[0].rate) == (slow.notes, approx(slow.steps[0].rate))
    assert np.array(quick.curve) == approx(np.array(slow.curve))


def test_a_huge_cost_that_must_be_paid_leaves_the_break_even_flow_finite():
    cost, margins = dense((18, 20), "uniform")
    cost[0, 0], cost[1:, 0] = 1e15, np.inf
    margins[0][0] += margins[1][0]
    margins[1][1] += margins[1][0]
    found = find_paradox(Problem(cost, margins), max_steps=0)
    assert (found.break_even_flow or 0) < np.inf


def test_a_tangled_problem_is_sampled_at_exact_points(monkeypatch):
    cost, margins = dense((14, 15, 16), "distance")
    exact = find_paradox(Problem(cost, margins), max_steps=0)
    monkeypatch.setattr(route_lp, "TANGLED_ITEMS", 0)
    monkeypatch.setattr(solved, "MOST_WORK", 0)
    monkeypatch.setattr(opportunities, "MOST_TESTS", 30)
    found = find_paradox(Problem(cost, margins), max_steps=0)
    flows, costs = np.array(found.curve).T
    assert (found.curve_sampled, len(flows) > solved.SWEPT) == (True, True)
    assert costs == approx(np.interp(flows, *np.array(exact.curve).T), rel=1e-9)
    assert found.break_even_flow == approx(
        full_lp(cost, margins, [m + np.inf for m in margins], budget=costs[0], objective=-1)
    )
    first = found.opportunities[0]
    assert first.saving == approx(single_route_saving(cost, margins, first.route, np.inf))


@pytest.mark.parametrize("shape", [(3, 30), (2, 20, 2), (9, 8), (3, 2, 4, 3)], ids=str)
@pytest.mark.parametrize("seed", seeds(40)[::8])
def test_a_sketched_ranking_agrees_with_trying_every_route(seed, shape, monkeypatch):
    monkeypatch.setattr(opportunities, "GUIDED_ROUTES", 0)
    case = feasible_case(seed, shape=shape)
    found = find_paradox(case.problem(listed=seed % 3 == 0), max_steps=0)
    floors = use_of(found.baseline, shape)
    tops = case.ceilings or [np.full(size, np.inf) for size in shape]
    rooms = {
        route: max(0, min(tops[k][item] - floors[k][item] for k, item in enumerate(route)))
        for route in all_routes(shape)
    }
    savings = (single_route_saving(case.cost, floors, *one) for one in rooms.items())
    best_ten = sorted((saving for saving in savings if saving > 1e-7), reverse=True)[:10]
    assert [one.saving for one in found.opportunities] == approx(best_ten)
    assert not any("promising" in note for note in found.notes)


@pytest.mark.parametrize("shape", [(8, 400), (60, 60), (6, 90, 4)], ids=str)
def test_the_top_ten_are_proven_by_few_lps(shape, monkeypatch):
    cost, margins = dense(shape, "distance")
    tests, solved = [], opportunities.pushed_optimum
    monkeypatch.setattr(
        opportunities, "pushed_optimum", lambda *given: tests.append(1) or solved(*given)
    )
    monkeypatch.delattr(route_lp.RouteLp, "allow_push")
    found = find_paradox(Problem(cost, margins), max_steps=0)
    assert (len(found.opportunities), len(tests) < 25) == (10, True)
    assert remarks.RANKING_UNPROVEN not in found.notes
    last = found.opportunities[-1]
    assert last.saving == approx(single_route_saving(cost, margins, last.route, np.inf))


@needs_threads
def test_work_in_a_thread_reports_nothing_and_is_stopped_by_a_failure():
    reports, stopped = [], threading.Event()

    def other(clock):
        clock.report("from the thread")
        while not clock.expired:
            stopped.wait(0.01)
        stopped.set()

    with pytest.raises(ZeroDivisionError):
        together(lambda: 1 / 0, [other], clock := Clock(progress=reports.append))
    assert (stopped.wait(60), reports, clock.expired) == (True, [], False)
