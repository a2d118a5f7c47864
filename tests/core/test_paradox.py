import math

import numpy as np
import pytest

from benchmarks.problems import dense, listed
from dtp_xl import InputError, Margin, Problem, find_paradox
from dtp_xl.core.model.problem import model_of
from dtp_xl.core.paradox import detail
from dtp_xl.core.paradox.pushes import Pushes
from dtp_xl.errors import SolverError
from dtp_xl.examples import EXAMPLES
from tests.oracle import all_routes, full_lp

PAPER = EXAMPLES["paper"]().problem
SMALL = [[1, 9], [9, 1]], [[10, 5], [5, 10]]


def routes(text):
    """Routes in the paper's 1-based notation."""
    return [tuple(int(digit) - 1 for digit in route) for route in text.split()]


PAPER_PLAN = dict(
    zip(
        routes("1111 1122 1311 1312 1331 2222 2223 3222 3332"),
        [6, 7, 4, 5, 5, 3, 9, 6, 4],
        strict=True,
    )
)


def test_the_papers_example(method):
    found = find_paradox(PAPER)
    assert (found.baseline.cost, found.baseline.flow) == (150, 49)
    assert (found.best.cost, found.best.flow, found.break_even_flow) == (129, 56, 82)
    assert found.curve == [(49, 150), (56, 129), (61, 129), (82, 150)]
    assert [(s.route, s.rate, s.theta) for s in found.steps] == [((1, 1, 0, 0), -3, 7)]


@pytest.mark.parametrize("start", [None, PAPER_PLAN])
def test_pinned_routes_replay_the_paper(start, method):
    found = find_paradox(PAPER, routes=routes("1211 3211"), start=start)
    assert [(s.theta, s.cost, s.flow) for s in found.steps] == [(4, 142, 53), (3, 133, 56)]
    assert found.best.cost == 129
    assert "beats it by 4" in found.stop


def test_the_papers_own_plan_gives_its_ds_sets(method):
    first, second = find_paradox(PAPER, routes=routes("1211 3211"), start=PAPER_PLAN).steps
    assert first.path.plus == dict.fromkeys(routes("1111 1312 1331 3222"), 1)
    assert first.path.minus == dict.fromkeys(routes("1122 1311 3332"), -1)
    assert second.path.plus == dict.fromkeys(routes("1111 3222"), 1)
    assert second.path.minus == dict.fromkeys(routes("1122"), -1)
    assert [move.bound for move in second.moves] == routes("1122")
    assert dict(zip(second.routes, second.amounts, strict=True)) == dict(
        zip(routes("1111 1312 1331 2222 2223 3222"), [13, 9, 9, 3, 9, 13], strict=True)
    )


@pytest.mark.parametrize("start", [{(0, 0): 10, (1, 1): 5}, {(0, 1): 10, (1, 0): 5}])
def test_a_start_that_is_infeasible_or_dearer_is_refused(start):
    with pytest.raises(InputError, match="optimal plan"):
        find_paradox(Problem(*SMALL), start=start)


def test_a_negative_dual_sum_is_no_verdict(method):
    problem = Problem([[9, 10, 15], [19, 1, 3], [16, 19, 5]], [[4, 5, 3], [4, 4, 4]])
    found = find_paradox(problem)
    assert (found.exists, found.baseline.cost, found.steps) == (False, 58, [])
    assert found.best is found.baseline


def test_theta_below_one_and_a_walk_that_stops_short(method):
    problem = Problem([[[14, 17], [4, 12]], [[8, 14], [8, 3]]], [[1, 5], [2, 4], [4, 2]])
    found = find_paradox(problem, routes=routes("112"))
    assert (found.baseline.cost, found.best.cost) == (34, 33)
    assert [(s.rate, s.theta, s.cost) for s in found.steps] == [(-1, 0.5, 33.5)]
    assert "beats it by 0.5" in found.stop


def test_a_fractional_optimum_and_its_whole_counterpart():
    problem = Problem([[[15, 3], [15, 19]], [[1, 17], [13, 6]]], [[2, 4], [4, 2], [5, 1]])
    fractional, whole = find_paradox(problem), find_paradox(problem, integer=True)
    assert (fractional.baseline.cost, fractional.best.cost) == (30.5, 23)
    assert (whole.baseline.cost, whole.best.cost) == (34, 23)
    assert any("fractional problem, which costs 30.5" in note for note in whole.notes)


def test_a_pinned_route_that_saves_nothing_shows_its_true_rate():
    found = find_paradox(Problem(*SMALL), routes=[(0, 0)])
    assert [(s.rate, s.theta, s.cost) for s in found.steps] == [(1, 0, 55)]
    assert "true rate is 1" in found.notes[-1]


def test_a_pinned_route_that_closed_routes_rule_out():
    found = find_paradox(Problem([[1, np.inf], [np.inf, 1]], [[1, 1], [1, 1]]), routes=[(0, 1)])
    assert found.steps[0].rate == math.inf


def test_the_step_limit_shortens_only_the_log():
    problem = Problem(*dense((20, 20), "distance"))
    whole, short = find_paradox(problem), find_paradox(problem, max_steps=1)
    assert len(whole.steps) > len(short.steps) == 1
    assert (short.best.cost, short.curve) == (whole.best.cost, whole.curve)
    assert "step limit" in short.stop


def test_max_extra_bounds_the_walk_the_best_plan_and_the_curve():
    found = find_paradox(Problem(*SMALL), max_extra=0.2)
    assert [(s.theta, s.moves[-1].bound) for s in found.steps] == [(1, None)]
    assert found.best.cost == full_lp(SMALL[0], SMALL[1], [[12, 6], [6, 12]]) == 48
    assert found.curve[-1][0] <= 18


def test_ceilings_that_stop_the_curve_below_todays_cost_get_a_note():
    found = find_paradox(Problem(*SMALL, ceilings=[[10, 7], [7, 10]]))
    assert found.curve == [(15, 55), (17, 41)]
    assert "at most 17" in found.notes[-1]


def test_a_stated_limit_that_the_best_plan_raises_is_named():
    found = find_paradox(Problem(SMALL[0], [[12, 5], [5, 10]]))
    assert any("S2 from 5 to 10" in note for note in found.notes)


def test_an_endless_saving_names_its_route_until_a_ceiling_ends_it():
    problem = Problem([[1, 9], [9, -1]], SMALL[1])
    found = find_paradox(problem)
    assert (found.exists, found.endless_route, found.best.optimal) == (True, (1, 1), False)
    assert "S2 → D2" in found.notes[-1]
    assert find_paradox(problem, max_extra=1).best.cost == 0


def test_a_free_route_makes_the_break_even_flow_unlimited():
    found = find_paradox(Problem([[0, 9], [9, 1]], SMALL[1]))
    assert (found.best.flow, found.break_even_flow) == (20, math.inf)
    assert "S1 → D1 is free" in found.notes[-1]


def test_a_saving_through_a_dummy_gets_a_note():
    found = find_paradox(
        Problem([[4, 9], [0, 0]], [[10, 1], [5, 6]], labels=[["A", "Dummy"], None])
    )
    assert found.exists
    assert any("runs through Dummy (Source)" in note for note in found.notes)


def test_a_maximisation_is_solved_but_has_no_paradox():
    found = find_paradox(Problem(*SMALL, maximize=True))
    assert (found.exists, found.baseline.cost) == (False, 135)
    assert "defined for costs" in found.notes[-1]


@pytest.mark.parametrize("seed", range(25))
def test_immunity_agrees_with_the_published_condition(seed):
    cost = np.random.default_rng(seed).integers(4, 9 + seed % 6, (3, 3)).astype(float)
    margins = [[0, 0, 0], [0, 0, 0]]
    exposed = {
        (q, r)
        for q, r, s, t in all_routes((3,) * 4)
        if q != s and r != t and cost[q, r] > cost[q, t] + cost[s, r]
    }
    immunity = find_paradox(Problem(cost, margins)).immunity
    assert (immunity.immune, set(immunity.routes)) == (not exposed, exposed)


def test_closed_routes_break_immunity_only_where_a_detour_exists():
    def immunity(cost):
        return find_paradox(Problem(cost, [[1, 1], [1, 1]])).immunity

    assert immunity([[1, np.inf], [np.inf, 1]]).immune
    chain = [[1, 1, np.inf], [np.inf, 1, 1], [np.inf, np.inf, 1]]
    assert (0, 2) in find_paradox(Problem(chain, [[1] * 3] * 2)).immunity.routes


def test_a_time_limit_leaves_the_verdict_open_rather_than_wrong():
    found = find_paradox(Problem(*dense((30, 30, 30), "distance")), time_limit=1e-9)
    assert found.exists is None
    assert "before it was known" in found.notes[-1]


def test_a_part_that_fails_its_check_is_left_out_openly(monkeypatch):
    def fail(*_):
        raise SolverError

    monkeypatch.setattr(detail, "cost_curve", fail)
    found = find_paradox(PAPER)
    assert (found.best.cost, found.curve, found.break_even_flow) == (129, [], None)
    assert "the cost curve" in found.notes[0]


def test_a_route_list_in_a_huge_space():
    problem = Problem.from_routes(*listed((20,) * 8, 500, "uniform"))
    found = find_paradox(problem, max_steps=3)
    assert found.best.cost < found.steps[-1].cost < found.baseline.cost


@pytest.mark.parametrize("most", [1, 7, 50, 500])
@pytest.mark.parametrize("overs", ["0 1 2", "02 12", "01 12 02", "01 2"])
def test_the_lowest_pushes_are_the_lowest(most, overs):
    shape, overs = (5, 6, 7), [tuple(map(int, over)) for over in overs.split()]
    model = model_of(Problem(np.zeros(shape), [Margin(over, 0) for over in overs]))
    duals = np.random.default_rng(most).normal(size=model.margin_count)
    parts = list(zip(model.shaped(duals), overs, strict=True))
    sums = np.sort([sum(p[*(r[k] for k in over)] for p, over in parts) for r in all_routes(shape)])
    found = Pushes(model).lowest(duals, np.ones(duals.size, bool), most, 0.5)
    assert np.sort(duals[found].sum(axis=1)) == pytest.approx(sums[sums < 0.5][:most])
