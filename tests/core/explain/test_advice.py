"""Each rate is checked by solving the plain LP again, with a little more."""

import numpy as np
import pytest
from pytest import approx

from dtp_xl import Charge, InfeasibleError, Limit, Margin, Problem
from dtp_xl.core.explain import directions
from tests.core.explain.test_chains import verdict
from tests.core.test_mixed_parts import held_bounds
from tests.core.test_mixed_rules import moved
from tests.mixed import mixed_case
from tests.planned import planned_case
from tests.sheets import seeds

STEP = 1e-2


@pytest.fixture(params=[2, directions.FEW_COLUMNS], ids=["pricing", "whole"])
def _columns(request, monkeypatch):
    monkeypatch.setattr(directions, "FEW_COLUMNS", request.param)
    monkeypatch.setattr(directions, "MOST_ROUNDS", 1000)


def without_a_paradox(seed):
    case = mixed_case(seed)
    if "network" in case.parts:  # dear first legs make every further unit dear
        case.terms[0].amounts[
            case.margins[0].amounts.reshape(case.shape[0], -1).any(1)[case.routes[:, 0]]
        ] += 200
    else:
        case.terms[0].amounts[:] += 200
    return case, verdict(case.problem())


@pytest.mark.usefixtures("_columns")
@pytest.mark.parametrize("seed", seeds(64))
def test_no_more_volume_is_cheaper_than_the_first_that_is_named(seed):
    case, found = without_a_paradox(seed)
    if found.exists:
        assert found.cheapest_volume is None
        return
    today, cost = case.amounts(found.baseline), found.baseline.cost
    free, stated = held_bounds(case, today, raised=True), case.stated_bounds()
    capped = {
        key: (
            low,
            max(low, min(high, stated[key][1])) if case.margins[key[0]].sense == "<=" else high,
        )
        for key, (low, high) in free.items()
    }

    def dearer(bounds, more):
        total = case.optimum(bounds, today, flow=found.baseline.flow + more)
        return None if total is None else total - cost

    advice = found.cheapest_volume
    step = min([STEP, *(one.units for one in advice[:1])])
    bounds = free if dearer(capped, step) is None else capped
    assert bool(advice) == (dearer(bounds, step) is not None)
    assert [one.rate for one in advice] == approx(sorted(one.rate for one in advice))
    assert len({one.item for one in advice}) == len(advice)
    for more in (step, min(advice[0].units, 100)) if advice else ():
        assert dearer(bounds, more) == approx(advice[0].rate * more, rel=1e-5)


@pytest.mark.parametrize("seed", seeds(56))
def test_no_limit_is_worth_more_than_the_one_that_is_named(seed):
    case, found = without_a_paradox(seed)
    if found.exists:
        assert found.limit_to_relax is None
        return
    today, cost, bounds = case.amounts(found.baseline), found.baseline.cost, case.stated_bounds()

    def gains(step):
        for key, (low, high) in bounds.items():
            if case.margins[key[0]].sense == "<=" and (high or not case.gates()):
                yield cost - case.optimum(bounds | {key: (low, high + step)}, today)
        for limit in case.limits:
            for side, sign in ((limit.most, 1), (limit.least, -1)):
                for key in np.ndindex(side.shape):
                    if not np.isnan(side[key]) and (side[key] or sign < 0 or not case.gates()):
                        stated = side[key].copy()
                        side[key] += sign * step
                        yield cost - case.optimum(bounds, today)
                        side[key] = stated

    rate = sum(one.rate for one in found.limit_to_relax)
    step = min([STEP, *(one.units for one in found.limit_to_relax)])
    assert max(gains(step), default=0) == approx(rate * step, abs=1e-6)
    for one in found.limit_to_relax:
        assert max(gains(more := min(one.units, 50))) >= one.rate * more - 1e-6


@pytest.mark.parametrize("seed", seeds(40))
def test_more_volume_with_stock_losses_penalties_and_prices(seed):
    case = planned_case(seed)
    case.rules -= {"single", "minimum", "sites", "trucks"}
    case.making[case.supply > 0] += 100
    case.figures["prices"] += 120
    case.figures["penalties"] += 120
    case.supply *= 10  # so that no capacity stands in the way
    try:
        found = verdict(case.problem())
    except InfeasibleError:
        assert case.optimum() is None
        return
    today, floors = found.baseline, moved(found.baseline)
    rates = []
    for key in zip(*np.nonzero(case.demand), strict=True):
        more = floors[1].copy()
        more[key] += STEP
        held = np.nan_to_num(case._figure("penalties", key, 0.0)) + case._figure("prices", key, 0.0)
        change = case.best(today, (floors[0], more)) - today.cost
        rates.append((-change if "prices" in case.rules else change) / STEP + held)
    assert [one.rate for one in found.cheapest_volume] == approx(sorted(rates)[:3], rel=1e-4)


def test_a_degenerate_plan_gets_true_rates_and_not_its_duals():
    """Some optimal duals have a negative sum here, though nothing saves."""
    found = verdict(Problem([[9, 10, 15], [19, 1, 3], [16, 19, 5]], [[4, 5, 3], [4, 4, 4]]))
    assert [(one.item, one.rate) for one in found.cheapest_volume] == [
        ("D2", 1),
        ("D3", 3),
        ("D1", 9),
    ]


def test_the_advice_in_words():
    labels = [["Leeds", "Turin"], ["York", "Milan"]]
    limits = [Limit((0, 1), most=[[4, None], [None, None]], name="Lane")]
    problem = Problem([[4, 6], [9, 5]], [[10, 20], [5, 10]], labels=labels, limits=limits)
    found = verdict(problem)
    assert [one.text for one in (*found.cheapest_volume, *found.limit_to_relax)] == [
        "Each extra unit for Milan costs 5, for at least the first 9. That uses spare capacity "
        "at Turin.",
        "Each extra unit for York costs 9, for at least the first 9. That uses spare capacity "
        "at Turin.",
        "Leeds → York (Lane) is at its limit of 4. Each unit more saves 5, for at least the first "
        "1.",
    ]


def test_a_capacity_that_holds_back_the_profit():
    found = verdict(Problem([[4, 7]], [[10], Margin(1, [6, 6], prices=8)]))
    (limit,) = found.limit_to_relax
    assert (limit.item, limit.rate, limit.units, "earns 1" in limit.text) == ("S1", 1, 2, True)


def test_more_volume_fits_in_todays_trucks():
    found = verdict(Problem([[4, 7]], [[30], [10, 6]], charges=[Charge((0, 1), 50, per=10)]))
    assert [(one.item, one.rate, one.units) for one in found.cheapest_volume] == [("D2", 7, 4)]


def test_whole_units_get_a_rate_only_where_fractions_do_no_better():
    assert verdict(Problem([[1, 2], [2, 1]], [[10, 5], [5, 10]]), True).cheapest_volume[0].rate == 0
    cost = np.array([[[15, 3], [15, 19]], [[1, 17], [13, 6]]]) + 100
    found = verdict(Problem(cost, [[2, 4], [4, 2], [5, 1]]), integer=True)
    assert (found.exists, found.cheapest_volume, found.limit_to_relax) == (False, None, None)


@pytest.mark.parametrize("penalty", [1e3, 1e5, 1e9])
def test_a_huge_cost_in_the_plan_never_gives_a_wrong_ranking(penalty):
    cost = np.array(
        [[5.01, 5.03, 5.02, np.inf], [5.05, 5.04, 5.06, np.inf], [*[np.inf] * 3, penalty]]
    )
    found = verdict(Problem(cost, [[9, 9, 1], [2, 2, 2, 1]]))
    rates = found.cheapest_volume and [one.rate for one in found.cheapest_volume]
    assert rates == ([5.01, 5.02, 5.03] if penalty < 1e6 else None)
