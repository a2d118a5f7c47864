"""Seeded random problems against the full LP. Set DTP_SEEDS for a longer run."""

import os
from itertools import pairwise

import numpy as np
import pytest
from pytest import approx

from dtp_xl import InfeasibleError, find_paradox, solve
from tests.oracle import all_routes, full_lp, random_case, single_route_saving, use_of

SEEDS = range(int(os.environ.get("DTP_SEEDS", "40")))


def feasible_case(seed, integer=False, shape=None):
    while full_lp((case := random_case(seed, shape)).cost, *case.bounds, integer) is None:
        seed += 100_000
    return case


def check_certificate(case, solution, sign=1):
    """Weak duality, from the public attributes alone."""
    lower, upper = map(np.concatenate, case.bounds)
    use = np.concatenate(use_of(solution, case.cost.shape))
    assert (use >= lower - 1e-8).all()
    assert (use <= upper + 1e-8).all()
    sums = sum(np.ix_(*solution.duals))
    assert (sign * (case.cost - sums))[np.isfinite(case.cost)].min(initial=0) > -1e-7
    duals = np.concatenate(solution.duals)
    at = np.where(sign * duals > 0, lower, upper)
    assert duals[duals != 0] @ at[duals != 0] == approx(solution.cost, abs=1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_solve_agrees_with_the_full_lp(seed, method):
    case = random_case(seed)
    expected = full_lp(case.cost, *case.bounds)
    for listed in (False, True):
        if expected is None:
            with pytest.raises(InfeasibleError, match=r"is (short by|left with)"):
                solve(case.problem(listed))
        else:
            solution = solve(case.problem(listed))
            assert solution.cost == approx(expected, abs=1e-7)
            check_certificate(case, solution)


@pytest.mark.parametrize("seed", SEEDS[::2])
def test_maximisation_agrees_with_the_full_lp(seed, method):
    case = feasible_case(seed + seed // 2 % 2)
    case.ceilings = [margin + 3 for margin in case.margins]
    expected = full_lp(np.where(np.isfinite(case.cost), -case.cost, np.inf), *case.bounds)
    if expected is None:
        with pytest.raises(InfeasibleError):
            solve(case.problem(maximize=True))
    else:
        solution = solve(case.problem(maximize=True))
        assert solution.cost == approx(-expected)
        check_certificate(case, solution, sign=-1)


@pytest.mark.parametrize("seed", SEEDS)
def test_paradox_agrees_with_the_full_lp(seed, method):
    case = feasible_case(seed)
    random = np.random.default_rng(seed)
    per_cost, per_amount = random.choice([1, 1e-7, 1e7, 0.3]), random.choice([1, 1, 0.1, 1e-5, 1e6])
    money = per_cost * per_amount
    found = find_paradox(case.problem(seed % 3 == 0, per_cost, per_amount))
    today = full_lp(case.cost, *case.bounds)
    floors = [use / per_amount for use in use_of(found.baseline, case.cost.shape)]
    tops = case.ceilings or [np.full(size, np.inf) for size in case.cost.shape]
    best = full_lp(case.cost, floors, tops)

    assert found.baseline.cost / money == approx(today)
    assert found.exists == (best < today - 1e-7)
    assert not any("Left out" in note for note in found.notes)
    assert found.best.cost / money == approx(best)
    assert (found.best is found.baseline) == (not found.exists)
    least = full_lp(case.cost, floors, tops, budget=best + 1e-9, objective=1)
    assert found.best.flow / per_amount == approx(least, rel=1e-5)
    most = full_lp(case.cost, floors, tops, budget=today + 1e-9, objective=-1)
    assert found.break_even_flow / per_amount == approx(most, rel=1e-5, abs=1e-6)

    curve = [(flow / per_amount, cost / money) for flow, cost in found.curve]
    assert not found.curve_sampled
    assert curve[0] == approx((found.baseline.flow / per_amount, today))
    middles = [np.mean(pair, axis=0) for pair in pairwise(curve)]
    for flow, cost in [*curve, *middles]:
        assert full_lp(case.cost, floors, tops, flow=flow) == approx(cost)

    last, margins = found.baseline.cost, [floor.copy() for floor in floors]
    for step in found.steps:
        for k, item in enumerate(step.route):
            margins[k][item] += step.theta / per_amount
            assert margins[k][item] <= tops[k][item] + 1e-7
        assert step.cost < last
        assert step.cost / money == approx(full_lp(case.cost, margins))
        assert (last + step.rate * step.theta) / money == approx(step.cost / money)
        assert step.dual_sum / per_cost <= step.rate / per_cost + 1e-7
        assert np.concatenate(step.margins) / per_amount == approx(np.concatenate(margins))
        last = step.cost


@pytest.mark.parametrize(
    "seed", SEEDS[:: max(1, len(SEEDS) // 200)][:: 1 if len(SEEDS) > 40 else 3]
)
def test_opportunities_and_first_step_agree_with_trying_every_route(seed):
    shape = [(4, 5), (3, 3, 3), (2, 3, 2, 2)][seed // 3 % 3]
    case = feasible_case(seed, shape=shape)
    found = find_paradox(case.problem())
    floors = use_of(found.baseline, shape)
    tops = case.ceilings or [np.full(size, np.inf) for size in shape]
    savings, rates = {}, {}
    for route in all_routes(shape):
        room = max(0, min(tops[k][item] - floors[k][item] for k, item in enumerate(route)))
        savings[route] = single_route_saving(case.cost, floors, route, room)
        if savings[route] > 1e-7:
            rates[route] = -single_route_saving(case.cost, floors, route, 1e-3) * 1e3

    best_ten = sorted((savings[route] for route in rates), reverse=True)[:10]
    assert [one.saving for one in found.opportunities] == approx(best_ten)
    for one in found.opportunities:
        assert one.rate == approx(rates[one.route], rel=1e-4)
        assert single_route_saving(case.cost, floors, one.route, one.theta) == approx(one.saving)
        assert single_route_saving(case.cost, floors, one.route, 0.99 * one.theta) < one.saving
    assert [s.rate for s in found.steps[:1]] == approx(sorted(rates.values())[:1], rel=1e-4)


@pytest.mark.parametrize("seed", SEEDS)
def test_whole_units_agree_with_the_full_milp(seed):
    case = random_case(seed)
    today = full_lp(case.cost, *case.bounds, integer=True)
    if today is None:
        with pytest.raises(InfeasibleError):
            find_paradox(case.problem(), integer=True)
        return
    found = find_paradox(case.problem(listed=seed % 3 == 0), integer=True, max_steps=2)
    floors = use_of(found.baseline, case.cost.shape)
    tops = case.ceilings or [np.full(size, np.inf) for size in case.cost.shape]
    best = full_lp(case.cost, floors, tops, integer=True)
    assert (found.baseline.cost, found.best.cost) == approx((today, best))
    assert found.exists == (best < today - 1e-6)
    assert found.best.flow == approx(full_lp(case.cost, floors, tops, True, None, best + 1e-4, 1))
    for plan in (found.baseline, found.best):
        assert plan.optimal
        assert (plan.amounts == np.rint(plan.amounts)).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_a_huge_cost_that_can_be_avoided_changes_nothing(seed, method):
    case = feasible_case(seed)
    closed = find_paradox(case.problem(), max_steps=0) if case.senses is None else None
    expected = full_lp(case.cost, *case.bounds)
    case.cost[np.isinf(case.cost)] = [1e9, 1e12, 1e15, 1e19, 1e30][seed // 4 % 5]
    found = find_paradox(case.problem())
    assert found.baseline.cost == approx(expected, rel=1e-11)
    assert not any("Left out" in note for note in found.notes)
    if closed is not None:
        assert found.best.cost == approx(closed.best.cost, rel=1e-11)
        assert found.break_even_flow == approx(closed.break_even_flow)


@pytest.mark.parametrize("shape", [(60, 70), (16, 14, 13), (8, 7, 7, 8), (5, 5, 5, 5, 5)], ids=str)
@pytest.mark.parametrize("seed", SEEDS[:: max(1, len(SEEDS) // 20)][: max(2, len(SEEDS) // 20)])
def test_problems_too_large_to_go_in_whole(seed, shape):
    case = feasible_case(seed, shape=shape)
    found = find_paradox(case.problem(listed=seed % 3 == 0), max_steps=15)
    check_certificate(case, found.baseline)
    assert not any("Left out" in note for note in found.notes)
    tops = case.ceilings or [np.full(size, np.inf) for size in shape]
    floors = use_of(found.baseline, shape)
    assert found.best.cost == approx(full_lp(case.cost, floors, tops))
    for step in found.steps[-1:]:
        assert step.cost == approx(full_lp(case.cost, step.margins))
    for flow, cost in found.curve[-2:]:
        assert cost == approx(full_lp(case.cost, floors, tops, flow=flow))


def test_a_flat_curve_with_rounding_noise_reaches_its_break_even():
    case = feasible_case(330, shape=(5, 5, 5, 5, 5))
    found = find_paradox(case.problem(listed=True))
    # The cheapest route costs 1, so 44 is also the most that a cost of 44 can ship.
    assert (case.cost.min(), found.baseline.cost, found.break_even_flow) == (1, 44, approx(44))
