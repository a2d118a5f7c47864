"""The shifted plan, the capacities that are passed, and the advice, against plain LPs."""

import numpy as np
import pytest
from pytest import approx

from dtp_xl import Charge, Cost, Margin, Problem, find_paradox
from dtp_xl.core.clock import Clock
from dtp_xl.core.explain.extra_units import by_unit_cost
from dtp_xl.core.explain.making import cancelled_by_making
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.core.model.problem import model_of
from dtp_xl.core.paradox.ceilings import Ceilings
from dtp_xl.core.paradox.search import Search, find_verdict
from tests.core.test_mixed_parts import check_plan, held_bounds
from tests.core.test_mixed_rules import close, moved
from tests.mixed import mixed_case
from tests.oracle import full_lp, random_case, use_of
from tests.planned import planned_case
from tests.sheets import seeds


def verdict(problem, integer=False, **ceilings):
    return find_verdict(
        model_of(problem), Search(integer, None, Ceilings(**ceilings)), Clock()
    ).found


def shift_bounds(is_demand, sense, amount, ceiling, cheapest, best):
    """The definition, for one margin."""
    if is_demand:
        least = max(cheapest, 0 if sense == "<=" else amount)
        return least, ceiling if sense == ">=" else amount
    return amount * (sense == ">="), ceiling if ceiling < np.inf else max(amount, best)


@pytest.mark.parametrize("seed", seeds(120))
def test_in_any_number_of_dimensions(seed):
    case, integer, extra = random_case(seed), seed % 5 == 4, 0.25 if seed % 7 == 3 else None
    if full_lp(case.cost, *case.bounds, integer) is None:
        return
    senses = case.senses or [["="] * margin.size for margin in case.margins]
    found = verdict(case.problem(listed=seed % 2), integer, max_extra=extra)
    if not found.exists:
        assert (found.shifted, found.over_capacity) == (None, [])
        return
    uses = [use_of(plan, case.cost.shape) for plan in (found.baseline, found.best)]
    bounds, over = [], []
    for k, amounts in enumerate(case.margins):
        tops = case.ceilings[k] if case.ceilings else np.full(amounts.size, np.inf)
        if extra:
            tops = np.minimum(tops, np.maximum(amounts, uses[0][k]) * (1 + extra))
        lines = list(zip(senses[k], amounts, tops, uses[0][k], uses[1][k], strict=True))
        bounds.append(np.transpose([shift_bounds(k == 1, *line) for line in lines]))
        over += [(a, best) for sense, a, _, _, best in lines if sense == "<=" and best > a + 1e-7]
    lower, upper = ([own[side] for own in bounds] for side in (0, 1))
    assert found.shifted.cost == approx(full_lp(case.cost, lower, upper, integer))
    for low, use, high in zip(lower, use_of(found.shifted, case.cost.shape), upper, strict=True):
        assert ((low - 1e-7 <= use) & (use <= high + 1e-7)).all()
    assert [(one.capacity, one.needed) for one in found.over_capacity] == [*map(approx, over)]


@pytest.mark.parametrize("seed", seeds(128))
def test_with_hubs_limits_and_charges(seed):
    case = mixed_case(seed)
    found = verdict(case.problem())
    if not found.exists:
        return
    cheapest, best = case.amounts(found.baseline), case.amounts(found.best)
    bounds, over = {}, []
    for (k, key), line in case.margin_rows()[0].items():
        sense, amount = case.margins[k].sense, case.margins[k].amounts[key]
        figures = case.ceiling(k, key), line @ cheapest, line @ best
        bounds[k, key] = shift_bounds(k == 1, sense, amount, *figures)
        over += [(amount, line @ best)] * bool(sense == "<=" and line @ best > amount + 1e-7)
    assert found.shifted.cost == approx(case.optimum(bounds, like=cheapest))
    check_plan(case, found.shifted, bounds)
    assert [(one.capacity, one.needed) for one in found.over_capacity] == [*map(approx, over)]

    held = held_bounds(case, cheapest, raised=True)
    for (k, key), (least, _) in held.items():
        if case.margins[k].sense == "<=":
            held[k, key] = least, case.margins[k].amounts[key]
    within = verdict(case.problem(), hold_capacity=True)
    assert within.best.cost == approx(case.optimum(held, like=cheapest))
    assert within.over_capacity == []


@pytest.mark.parametrize("seed", seeds(64))
def test_with_stock_shortages_prices_and_trucks(seed):
    case = planned_case(seed)
    integer = seed % 6 == 5 and "losses" not in case.rules
    if case.optimum(integer) is None or not (found := verdict(case.problem(), integer)).exists:
        return
    made = moved(found.best)[0]
    expected = case.shifted(found.baseline, moved(found.baseline)[1], made, integer)
    assert found.shifted.cost == close(expected)
    assert sum(found.shifted.terms.values()) == close(expected)
    needed = [one.needed for one in found.over_capacity if "Source" in one.dimension]
    assert needed == close(made[made > case.supply + 1e-7].tolist())


def test_the_smallest_paradox():
    found = find_paradox(Problem([[1, 9], [9, 1]], [[10, 5], [5, 10]]))
    assert (found.baseline.cost, found.best.cost, found.shifted.cost) == (55, 20, 15)
    spare = Problem([[1, 9], [9, 1]], [[12, 5], [5, 10]])
    (one,) = find_paradox(spare).over_capacity
    assert (one.dimension, one.item, one.capacity, one.needed) == ("Source", "S2", 5, 10)
    assert find_paradox(spare, hold_capacity=True).exists is False


@pytest.mark.parametrize("seed", seeds(24))
def test_the_best_flow_for_each_cost_of_an_extra_unit(seed):
    case = random_case(seed)
    case.senses = case.ceilings = None
    if full_lp(case.cost, *case.bounds) is None:
        return
    found = find_paradox(case.problem(), max_steps=0)
    rows = by_unit_cost(found.curve, found.curve_sampled)
    assert bool(rows) == found.exists
    flow, free = found.baseline.flow, [np.full(size, np.inf) for size in case.cost.shape]
    for one in rows:
        least = full_lp(case.cost + one.unit_cost, case.margins, free) - one.unit_cost * flow
        assert one.saving == approx(found.baseline.cost - least, abs=1e-6)
        at_that_flow = full_lp(case.cost, case.margins, free, flow=flow + one.extra)
        assert at_that_flow + one.unit_cost * one.extra == approx(least)


@pytest.mark.parametrize(("making", "saving"), [([0, 8], 35), ([8, 8], 35), ([0, 6], None)])
def test_making_costs_can_cancel_the_paradox_of_the_freight(making, saving):
    costs = [Cost(None, [[1, 9], [9, 1]], name="Freight"), Cost(0, making, name="Making")]
    problem = Problem(costs, [[10, 5], [5, 10]])
    found = verdict(problem)
    assert found.exists == (saving is None)
    if saving:
        own = cancelled_by_making(found.baseline, Phrasing(model_of(problem)), Ceilings(), Clock())
        assert (own.terms, own.saving) == (["Making"], saving)


def test_a_toll_on_a_lane_is_no_making_cost():
    costs = [Cost(None, [[1, 9], [9, 1]]), Cost(None, [[0, 0], [0, 8]])]
    problem = Problem(costs, [[10, 5], [5, 10]])
    plan = verdict(problem).baseline
    assert cancelled_by_making(plan, Phrasing(model_of(problem)), Ceilings(), Clock()) is None


def test_advice_keeps_to_the_most_extra_and_to_ceilings():
    found = find_paradox(Problem([[1, 2], [2, 1]], [[10, 5], [10, 5]]), max_extra=0.1)
    assert [(one.rate, one.units) for one in found.cheapest_volume] == [(1, 1), (1, 0.5)]
    assert (
        find_paradox(Problem([[1, 9], [9, 1]], [[10, 5], [5, 10]]), max_extra=0).cheapest_volume
        == []
    )

    def relaxed(ceiling, **options):
        margins = [Margin(0, [100, 40], "<=", [np.inf, ceiling]), Margin(1, [50, 70])]
        advice = find_paradox(Problem([[6, 9], [9, 5]], margins), **options).limit_to_relax
        return [(one.item, one.rate, one.units) for one in advice]

    assert relaxed(np.inf) == relaxed(np.inf, hold_capacity=True) == [("S2", 4, 30)]
    assert relaxed(np.inf, max_extra=0.1) == relaxed(44) == [("S2", 4, 4)]
    assert relaxed(40) == []


@pytest.mark.parametrize(
    ("charges", "is_dummy"),
    [
        ([], True),
        ([Charge(0, [0, 5], per=4)], False),
        ([Charge(0, [0, 5])], False),
        ([Charge(0, [5, 0])], True),
    ],
)
def test_what_pays_by_the_truck_or_by_a_charge_is_no_dummy(charges, is_dummy):
    found = verdict(Problem([[1, 9], [0, 0]], [[10, 5], [5, 10]], charges=charges))
    assert found.exists
    assert any("dummy" in note for note in found.notes) == is_dummy
