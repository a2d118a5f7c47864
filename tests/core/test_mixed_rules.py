"""Mixes of planners' rules agree with a textbook MILP, for the optimum and for the best plan."""

import os

import numpy as np
import pytest

from dtp_xl import InfeasibleError, find_paradox, solve
from dtp_xl.core.solution import plan_of
from tests.planned import planned_case

SEEDS = int(os.environ.get("DTP_SEEDS", "48"))


def close(value):
    return pytest.approx(value, rel=1e-6, abs=1e-4)


def moved(solution):
    """What is made and what is delivered, shaped like the margins."""
    plan = plan_of(solution)
    return plan.model.shaped(plan.margin_use)


@pytest.mark.parametrize("seed", range(SEEDS))
def test_the_optimum_and_the_best_plan(seed):
    case = planned_case(seed)
    integer = seed % 6 == 5 and "losses" not in case.rules
    if (expected := case.optimum(integer)) is None:
        with pytest.raises(InfeasibleError) as error:
            solve(case.problem(), integer)
        for rule in case.rules & {"single", "minimum", "sites"}:
            if case.optimum(integer, without=rule) is not None:
                assert f'"{rule}"' in str(error.value)
        return
    found = find_paradox(case.problem(), integer)
    today, best = found.baseline, found.best
    assert today.optimal
    assert today.cost == close(expected)
    floors = moved(today)
    assert today.flow == close(floors[1].sum())
    assert sum(one.short for one in today.shortages) == close(case.demand.sum() - today.flow)
    assert best.cost == close(case.best(today, floors, integer))
    assert found.exists == (best.cost != close(today.cost))
    for plan in (today, best):
        assert sum(plan.terms.values()) == close(plan.cost)
        assert all(one.count == np.ceil(one.amount / one.load - 1e-9) for one in plan.trucks)
    assert not [note for note in found.notes if "failed its check" in note]
    if found.exists and not plan_of(today).relaxed:
        revenue = today.terms.get("Revenue")
        costs = [plan.cost if revenue is None else revenue - plan.cost for plan in (today, best)]
        assert found.curve[0] == close((today.flow, costs[0]))
        assert min(cost for _, cost in found.curve) == close(costs[1])
        assert all(costs[1] - 1e-6 <= step.cost < costs[0] for step in found.steps)


@pytest.mark.parametrize("seed", range(SEEDS // 3))
def test_what_each_rule_costs(seed):
    case = planned_case(seed)
    case.rules -= {"trucks", "products"}
    case.rules |= {"penalties", "single"}
    if (expected := case.optimum()) is None:
        case.figures["penalties"][:] = 25
        expected = case.optimum()
    costs = solve(case.problem()).rule_costs
    for rule in case.rules & {"single", "minimum", "sites"}:
        assert costs[rule] == close(abs(expected - case.optimum(without=rule)))
