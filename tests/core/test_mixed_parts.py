"""Seeded problems with every mix of parts, against a plain LP or MILP. DTP_SEEDS gives more."""

import os
from itertools import pairwise, product

import numpy as np
import pytest
from pytest import approx

from dtp_xl import InfeasibleError, find_paradox, solve
from tests.mixed import mixed_case

SEEDS = range(int(os.environ.get("DTP_SEEDS", "256")))


def held_bounds(case, plan, raised=False):
    rows = case.margin_rows()[0]
    floors = {key: line @ plan for key, line in rows.items()}
    return {key: (at, max(at, case.ceiling(*key)) if raised else at) for key, at in floors.items()}


def check_plan(case, solution, bounds):
    plan, rows = case.amounts(solution), case.margin_rows()[0]
    for line, low, high in [
        *case.limit_rows(),
        *((rows[key], *pair) for key, pair in bounds.items()),
    ]:
        assert low - 1e-6 <= line @ plan <= high + 1e-6
    assert sum(solution.terms.values()) == approx(solution.cost)
    paid = sum(one.amount for one in solution.charges if one.open)
    assert case.cost @ plan + paid + case.constant == approx(solution.cost)


def pushed(case, route):
    return [(k, tuple(route[j] for j in margin.over)) for k, margin in enumerate(case.margins)]


def check_paradox(case, found, whole_curve=True):
    today = case.amounts(found.baseline)
    assert found.baseline.cost == approx(case.optimum(case.stated_bounds()))
    check_plan(case, found.baseline, case.stated_bounds())
    assert not any("Left out" in note for note in found.notes)
    bounds = held_bounds(case, today, raised=True)
    best = case.optimum(bounds, today)
    assert (found.exists, found.best.cost) == (best < found.baseline.cost - 1e-6, approx(best))
    check_plan(case, found.best, bounds)
    assert found.best.flow == approx(
        case.optimum(bounds, today, budget=best + 1e-8, objective=1), rel=1e-5
    )
    most = case.optimum(bounds, today, budget=found.baseline.cost + 1e-8, objective=-1)
    assert found.break_even_flow == approx(most, rel=1e-5)
    middles = [np.mean(pair, axis=0) for pair in pairwise(found.curve)]
    for flow, cost in [*found.curve, *middles] if whole_curve else found.curve[-2:]:
        assert case.optimum(bounds, today, flow=flow) == approx(cost)

    held, last = held_bounds(case, today), found.baseline.cost
    for step in found.steps:
        for key in pushed(case, step.route):
            held[key] = (held[key][0] + step.theta,) * 2
            assert held[key][0] == approx(step.margins[key[0]][key[1]])
            assert held[key][0] <= case.ceiling(*key) + 1e-7
        assert step.cost == approx(case.optimum(held, today))
        assert step.cost == approx(last + step.rate * step.theta)
        assert step.dual_sum - 1e-7 <= step.rate < 0
        last = step.cost


@pytest.mark.parametrize("seed", SEEDS)
def test_every_mix_agrees_with_the_plain_model(seed):
    case = mixed_case(seed)
    check_paradox(case, find_paradox(case.problem(dense=seed % 3 == 0)))


@pytest.mark.parametrize("seed", SEEDS[::7])
def test_mixes_on_the_paths_for_large_problems(seed, method):
    case = mixed_case(1000 + seed)
    check_paradox(case, find_paradox(case.problem(dense=seed % 3 == 0)), whole_curve=False)


@pytest.mark.parametrize("seed", SEEDS[::5])
def test_the_first_step_and_the_opportunities_agree_with_trying_every_push(seed):
    case = mixed_case(2000 + seed)
    found = find_paradox(case.problem())
    today = case.amounts(found.baseline)
    held, savings, rates = held_bounds(case, today), [], []
    for push in {tuple(pushed(case, route)) for route in product(*map(range, case.shape))}:
        if set(push) <= held.keys():
            savings.append(found.baseline.cost - case.optimum(held, today, push=push))
            if savings[-1] > 1e-6:
                nudged = held | {key: (held[key][0] + 1e-3,) * 2 for key in push}
                rates.append((case.optimum(nudged, today) - found.baseline.cost) * 1e3)
    best_ten = sorted(savings, reverse=True)[: min(10, len(rates))]
    assert [one.saving for one in found.opportunities] == approx(best_ten)
    assert [step.rate for step in found.steps[:1]] == approx(sorted(rates)[:1], rel=1e-3)


@pytest.mark.parametrize("seed", SEEDS[::5])
def test_whole_units_agree_with_the_plain_model(seed):
    case = mixed_case(3000 + seed)
    found = find_paradox(case.problem(dense=seed % 2 == 0), integer=True, max_steps=1)
    today = case.amounts(found.baseline)
    assert found.baseline.cost == approx(case.optimum(case.stated_bounds(), integer=True))
    bounds = held_bounds(case, today, raised=True)
    best = case.optimum(bounds, today, integer=True)
    assert found.best.cost == approx(best)
    assert found.best.flow == approx(
        case.optimum(bounds, today, True, budget=best + 1e-4, objective=1)
    )
    assert found.baseline.optimal and found.best.optimal
    assert (found.best.amounts % 1 == 0).all()
    check_plan(case, found.best, bounds)


@pytest.mark.parametrize("seed", SEEDS[::5])
def test_spoilt_mixes_are_infeasible_exactly_when_the_plain_model_is(seed):
    case, random = mixed_case(4000 + seed), np.random.default_rng(seed)
    for margin in case.margins[:2]:  # the totals still agree
        amounts = margin.amounts.reshape(len(margin.amounts), -1)[:, 0]
        amounts[amounts > 0] = random.permutation(amounts[amounts > 0])
        if margin.ceilings is not None:
            margin.ceilings[:] = np.inf
    case.margins[1].amounts[...] *= random.choice([1, 1, 1.25])
    if (expected := case.optimum(case.stated_bounds())) is not None:
        assert solve(case.problem()).cost == approx(expected)
        return
    with pytest.raises(
        InfeasibleError, match=r"allows?|takes?|no open route|cannot all hold"
    ) as caught:
        solve(case.problem())
    assert caught.value.shortfalls


@pytest.mark.parametrize("seed", [0, 2, 3, 7, 13, 20])
def test_mixes_too_large_to_go_in_whole(seed):
    case = mixed_case(seed, scale=8)
    case.charges = []
    check_paradox(case, find_paradox(case.problem(dense=True), max_steps=3), whole_curve=False)
