"""The methods for large problems with limits, hubs and charges, against the plain model."""

from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import Bounds, LinearConstraint, milp

from benchmarks import planners
from dtp_xl import InfeasibleError, Limit, Problem, find_paradox, solve
from dtp_xl.core.lp import growing, route_lp, start
from dtp_xl.core.lp.parametric import basis
from dtp_xl.core.paradox.curve import choice as curve_choice
from dtp_xl.core.paradox.walk import choice as walk_choice
from tests.sheets import seeds


def optimum(plain):
    return milp(
        plain.costs,
        constraints=LinearConstraint(plain.matrix, plain.lower, plain.upper),
        integrality=plain.whole,
        bounds=Bounds(0, plain.most),
        options={"mip_rel_gap": 0},
    ).fun


@pytest.mark.parametrize(
    ("make", "shape"),
    [
        (planners.products, (12, 150, 6)),
        (planners.hubs, (10, 30, 300)),
        (planners.capacities, (90, 130)),
    ],
)
def test_a_start_from_balanced_duals_ends_at_the_optimum(make, shape, monkeypatch):
    monkeypatch.setattr(start, "FEW_ROUTES", 0)
    case, starts, choose = make(shape), [], start.lags_when_balanced
    monkeypatch.setattr(
        start, "lags_when_balanced", lambda *given: starts.append(choose(*given)) or starts[-1]
    )
    solution = solve(case.problem())
    assert solution.cost == approx(optimum(case.plain()), rel=1e-10)
    assert len(solution.routes) / 2 < np.count_nonzero(starts[0] < start.REACH) < starts[0].size / 3


def test_an_interior_point_takes_over_when_shared_lanes_need_many_pivots(monkeypatch):
    monkeypatch.setattr(route_lp, "SHARED_LIMITS", 0)
    case, pivots, run = planners.products((12, 150, 6), share=0.3), [], growing.WarmLp._run_simplex

    def counted(lp, clock, *most):
        lp.patience, before = 50, lp.pivots
        status = run(lp, clock, *[50] * len(most))
        pivots.append(lp.pivots - before)
        return status

    monkeypatch.setattr(growing.WarmLp, "_run_simplex", counted)
    assert solve(case.problem()).cost == approx(optimum(case.plain()), rel=1e-10)
    assert pivots[:2] == [50, 0]  # the simplex goes on from the interior point's basis


def test_caps_that_are_bounds_have_duals_and_can_be_at_fault():
    case = planners.capacities((45, 50))
    plain, found = case.plain(), find_paradox(case.problem(), max_steps=5)
    prices = np.array([limit.dual for limit in found.baseline.limits])
    assert np.concatenate(found.baseline.duals) @ plain.lower + prices @ plain.most == approx(
        optimum(plain)
    )
    freed = planners.Plain(plain.costs, plain.matrix, plain.lower, plain.upper + np.inf, plain.most)
    assert found.best.cost == approx(optimum(freed))
    room = plain.most.reshape(45, 50).copy()
    room[7] = 0.5
    with pytest.raises(InfeasibleError, match="S8"):
        solve(Problem(np.ones((45, 50)), np.split(plain.lower, [45]), limits=[Limit(None, room)]))


@pytest.mark.parametrize("extra", [np.inf, 2])
def test_a_sampled_curve_with_caps_ends_at_the_budget_or_the_most_flow(extra, monkeypatch):
    monkeypatch.setattr(basis, "MOST_LIMITS", -1)
    plain = planners.capacities((45, 50)).plain()
    tops = plain.upper + np.append(np.zeros(45), np.full(50, np.inf))
    tops[:5] += extra
    problem = Problem(
        plain.costs.reshape(45, 50),
        np.split(plain.lower, [45]),
        ceilings=np.split(tops, [45]),
        limits=[Limit(None, plain.most.reshape(45, 50))],
    )
    found = find_paradox(problem, max_steps=0)
    rows = [
        LinearConstraint(plain.matrix, plain.lower, tops),
        LinearConstraint(plain.costs, ub=found.baseline.cost),
    ]
    most = milp(-np.ones(plain.costs.size), constraints=rows, bounds=Bounds(0, plain.most))
    assert found.break_even_flow == approx(-most.fun, rel=1e-9)
    assert (found.break_even_flow == approx(tops[:45].sum())) == (extra == 2)


@pytest.mark.parametrize("seed", seeds(4))
def test_caps_as_bounds_of_the_basis_give_the_true_steps_and_curve(seed, monkeypatch):
    monkeypatch.delattr(walk_choice, "SolvedPaths")
    monkeypatch.delattr(curve_choice, "solved_curve")
    plain, random = planners.capacities((20, 24)).plain(), np.random.default_rng(seed)
    most = np.where(
        random.random(480) < 0.05, 0, np.where(random.random(480) < 0.2, np.inf, plain.most)
    )
    margins, limits = np.split(plain.lower, [20]), [Limit(None, most.reshape(20, 24))]
    found = find_paradox(Problem(plain.costs.reshape(20, 24), margins, limits=limits), max_steps=30)
    for step in found.steps[::4]:
        held = np.concatenate(step.margins)
        assert step.cost == approx(optimum(replace(plain, lower=held, upper=held, most=most)))
        assert step.cost == approx(
            plain.costs.reshape(20, 24)[*np.array(step.routes).T] @ step.amounts
        )
    ends = [move.limit or "" for step in found.steps for move in step.moves]
    assert seed or any("(Limit)" in end for end in ends)
    flow, cost = found.curve[len(found.curve) // 3]
    rows = [LinearConstraint(plain.matrix, plain.lower), LinearConstraint(np.ones(480), flow, flow)]
    assert cost == approx(milp(plain.costs, constraints=rows, bounds=Bounds(0, most)).fun)
