"""Each planners' rule on a case small enough to check by hand, and the arguments it refuses."""

import numpy as np
import pytest

from dtp_xl import (
    Charge,
    Cost,
    InfeasibleError,
    InputError,
    Limit,
    Margin,
    Problem,
    Stock,
    find_paradox,
    solve,
)

COST = [[4, 7, 9], [8, 3, 5]]
SINGLE = Limit(1, 1, counts=(0, 1), name="Single sourcing")


def one_lane(supply, demand, *stocks, making=0.0):
    costs = [Cost((0, 1), [[5]]), Cost(2, making, when_made=True)]
    return Problem(costs, [Margin((0, 2), [supply]), Margin((1, 2), [demand])], stocks=stocks)


def levels(solution):
    return [(one.item, one.period, one.amount) for one in solution.stock]


def test_goods_are_made_when_that_is_cheapest():
    freight = Cost((0, 1), [[4, 7, 9, 6], [8, 3, 5, 7], [6, 8, 4, 2]])
    making = Cost((0, 2), [[11, 12, 15], [12, 12, 14], [10, 13, 16]], when_made=True)
    supply = Margin((0, 2), [[60] * 3, [50] * 3, [40] * 3])
    demand = Margin((1, 2), [[20, 30, 50], [25, 35, 45], [15, 25, 40], [30, 30, 45]])
    solution = solve(Problem([freight, making], [supply, demand], stocks=[Stock(0, 2, 1)]))
    assert (solution.cost, solution.flow) == (6360, 390)
    assert solution.terms["Holding"] == sum(one.amount for one in solution.stock)


def test_a_period_in_which_nothing_can_be_made_is_served_from_stock():
    problem = one_lane([10, 10], [3, 4], Stock(0, 2, 1, opening=2), making=[2, np.inf])
    solution = solve(problem)
    assert solution.terms == {"Cost": 35, "Making": 10, "Holding": 4}
    assert levels(solution) == [("S1", "M1", 4)]


def test_free_stock_is_not_left_over():
    assert levels(solve(one_lane([10, 2], [3, 4], Stock(0, 2))))[-1][1] == "M1"


def test_a_destination_can_keep_stock():
    solution = solve(one_lane([10, 1], [3, 4], Stock(1, 2, 2, opening=1)))
    assert (solution.amounts.tolist(), solution.flow, solution.cost) == ([5, 1], 7, 36)
    assert levels(solution) == [("D1", "M1", 3)]


def test_goods_that_are_too_few_are_all_shipped_until_they_run_out():
    solution = solve(one_lane([5, 5, 6], [4, 13, 3], Stock(0, 2, 1, opening=1)))
    assert solution.amounts.tolist() == [4, 7, 3]
    assert [(one.item, one.short) for one in solution.shortages] == [("D1 × M2", 6)]


def test_products_share_the_room_of_a_stock_that_is_not_over_them():
    legs = [(0, 1, product, period) for product in (0, 1) for period in (0, 1)]
    margins = [Margin((0, 3), [[20, 2], [0, 0]]), Margin((1, 2, 3), [[[0, 0]] * 2, [[1, 4]] * 2])]

    def with_room(room):
        stock = Stock(0, 3, [1, np.inf], room=room)
        return Problem.from_network(legs, [1] * 4, margins, stocks=[stock])

    assert solve(with_room(6)).cost == 16
    with pytest.raises(InfeasibleError, match=r'"Stock room".* 6 instead of 5 for N1 × P1'):
        solve(with_room(5))


def test_leaving_goods_in_stock_is_no_paradox():
    costs = [Cost((0, 1), [[1], [9]])]
    margins = [Margin((0, 2), [[5, 5], [5, 5]]), Margin((1, 2), [[10, 10]])]
    assert find_paradox(Problem(costs, margins, stocks=[Stock(0, 2, 0.5)])).exists is False


def test_the_cheapest_demand_to_fail_goes_short():
    solution = solve(Problem(COST, [[6, 6], Margin(1, [6, 6, 6], penalties=[20, np.nan, 12])]))
    assert [(one.item, one.short, one.penalty) for one in solution.shortages] == [("D3", 6, 12)]
    assert (solution.terms, solution.flow) == ({"Cost": 42, "Penalties": 72}, 12)


def test_at_least_a_demand_with_a_penalty():
    margins = [Margin(0, [9], "="), Margin(1, [2, 3], ">=", penalties=1)]
    assert solve(Problem([[1, 5]], margins)).terms == {"Cost": 9, "Penalties": 3}


def test_only_what_pays_is_sold():
    problem = Problem(COST, [[20, 8], Margin(1, [6, 6, 6], prices=6)], constant=4)
    solution = solve(problem)
    assert problem.maximize
    assert (solution.cost, solution.terms) == (28, {"Revenue": 84, "Cost": -52, "Constant": -4})
    assert [(one.item, one.short) for one in solution.shortages] == [("D3", 4)]


def test_with_prices_the_paradox_is_in_the_shipping_alone():
    found = find_paradox(Problem([[1, 9], [9, 1]], [[10, 5], Margin(1, [5, 10], prices=20)]))
    assert (found.baseline.cost, found.best.cost, found.best.terms["Revenue"]) == (245, 280, 300)
    assert found.curve[:2] == [(15, 55), (20, 20)]
    assert not find_paradox(Problem([[1, 2]], [[5], Margin(1, [5, 9], prices=20)])).exists


def test_a_given_start_is_completed_with_its_shortages():
    problem = Problem([[1, 1]], [[5], Margin(1, [5, 5], penalties=3)])
    for end in (0, 1):
        found = find_paradox(problem, start={(0, end): 5})
        assert [one.item for one in found.baseline.shortages] == [f"D{2 - end}"]


def test_one_size_is_built_at_each_site():
    costs = [Cost((0, 1), COST)]
    margins = [Margin((0, 2), [[5, 12], [5, 12]], "<="), Margin(1, [5, 6, 6])]
    rules = {"limits": [Limit(0, 1, counts=(0, 2))], "charges": [Charge((0, 2), [[10, 15]] * 2)]}
    solution = solve(Problem(costs, margins, labels=[None, None, ["Small", "Large"]], **rules))
    assert [one.name for one in solution.charges if one.open] == ["S1 × Small", "S2 × Large"]
    assert (solution.cost, len(solution.charges)) == (93, 4)


@pytest.mark.parametrize(("demand", "cost"), [(8, 40), (12, 36)])
def test_quantity_bands(demand, cost):
    bands = Limit(None, [[[10, np.nan]]], [[[0, 10]]], if_used=True)
    limits = [bands, Limit((0, 1), 1, counts=(0, 1, 2))]
    solution = solve(Problem([[[5, 3]]], [[20], [demand], None], limits=limits))
    assert (solution.cost, solution.charges) == (cost, [])


def test_a_site_that_only_makes_up_a_count_is_named():
    limits, charges = [Limit((), least=2, counts=0)], [Charge(0, [1, 2, 3])]
    solution = solve(Problem([[1], [5], [5]], [[9, 9, 9], [4]], limits=limits, charges=charges))
    assert (solution.cost, [one.open for one in solution.charges]) == (7, [True, True, False])
    assert "carrying nothing: S2." in solution.notes[-1]


def test_trucks_are_paid_in_full_and_a_lane_without_a_load_once():
    charge = Charge((0, 1), [[10, 7]], per=[[4, np.nan]])
    solution = solve(Problem([[0, 0]], [[20], [9, 9]], charges=[charge]))
    assert [(one.item, one.count, one.amount) for one in solution.trucks] == [("S1 → D1", 3, 9)]
    assert solution.terms["Charge"] == solution.cost == 37


def test_more_is_sent_than_a_hub_with_losses_passes_on():
    margins = [[20, 0, 0], [0, 0, 9]]
    solution = solve(Problem.from_network([(0, 1), (1, 2)], [1, 2], margins, yields=0.9))
    assert (solution.amounts.tolist(), solution.flow, solution.cost) == ([10, 9], 9, 28)


def test_products_share_a_plants_capacity():
    margins = [Margin(0, [10, 10]), Margin((1, 2), [[8, 7]])]
    assert solve(Problem([[[1, 1]], [[2, 5]]], margins)).cost == 20
    legs = [(plant, 2, product) for plant in (0, 1) for product in (0, 1)]
    margins = [Margin(0, [10, 10, 0]), Margin((1, 2), [[0, 0], [0, 0], [8, 7]])]
    assert solve(Problem.from_network(legs, [1, 1, 2, 5], margins)).cost == 20


def test_a_rule_that_does_not_bind_costs_nothing():
    limits = [Limit((0, 1), 5, name="Lanes"), Limit((), 99, name="Total")]
    assert solve(Problem(COST, [[20, 20], [6, 6, 6]], limits=limits)).rule_costs == {
        "Lanes": 12,
        "Total": 0,
    }


def test_a_rule_is_not_costed_where_that_takes_long():
    cost = np.random.default_rng(0).integers(1, 99, (30, 2000))
    problem = Problem(cost, [np.full(30, 99), np.ones(2000)], limits=[Limit(0, 67, name="Dock")])
    assert solve(problem).rule_costs == {"Dock": None}


@pytest.mark.parametrize(
    ("demand", "limits", "message"),
    [
        ([12, 3, 3], [SINGLE], 'is "Single sourcing". There is a plan with 2 instead of 1 for D1'),
        ([3, 3, 3], [Limit((), least=3, counts=0, name="Sites")], "a plan with 2 instead of 3."),
        ([6, 6, 6], [SINGLE, Limit((), 1, counts=0, name="N")], 'are "Single sourcing" and "N"'),
        ([6, 0, 0], [Limit(None, least=7, if_used=True)], "6 instead of 7 for S. → D1"),
        ([6, 6, 6], [Limit((), 50, weights=COST, name="CO2")], '"CO2".* 80 instead of 50'),
        ([6, 0, 0], [SINGLE, Limit(None, 4, name="Lane")], "easing any one of them gives a plan"),
    ],
)
def test_the_rule_at_fault_is_named(demand, limits, message):
    with pytest.raises(InfeasibleError, match=message):
        solve(Problem(COST, [[10, 10], demand], limits=limits))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"limits": [Limit(1, 1, counts=0)]}, "counts in Limit must hold the dimensions"),
        ({"limits": [Limit(1, 1.5, counts=(0, 1))]}, "must be whole"),
        ({"limits": [Limit(1, 1, counts=(0, 1), weights=2)]}, "must be 1 or 0"),
        ({"limits": [Limit(1, 1, counts=(0, 1), if_used=True)]}, "both counts and if_used"),
        ({"limits": [Limit(1, 5, if_used=True)]}, "if_used but no least"),
        ({"limits": [Limit(1, least=5, if_used=True, weights=-1)]}, "0 or more"),
        ({"charges": [Charge(0, 5, per=0)]}, "per, the size of a load"),
        ({"stocks": [Stock(0, 1)]}, "period of Stock"),
        ({"stocks": [Stock((0, 1), 2)]}, "those who keep it"),
        ({"stocks": [Stock(0, 2, -1)]}, "holding in Stock"),
        ({"stocks": [Stock(0, 2, opening=np.nan)]}, "opening in Stock"),
        ({"stocks": [Stock(0, 2, room=[1, 2, 3])]}, "room in Stock has the shape"),
        ({"stocks": [Stock(0, 2)], "margins": [[5], Margin((1, 2), [[1, 1]])]}, "both be over"),
        ({"margins": [[5], Margin(1, [5], penalties=-1)]}, "penalties for Destination"),
        ({"margins": [[5], Margin(1, [np.inf], penalties=1)]}, "cannot be unlimited"),
        ({"margins": [[5], Margin(1, [5], prices=np.nan)]}, "prices for Destination"),
        ({"margins": [[5], Margin(1, [5], prices=1)], "maximize": True}, "leave maximize False"),
        ({"cost": [Cost(1, 1, when_made=True)]}, "when_made must be over the sources"),
    ],
)
def test_a_rule_that_makes_no_sense_is_refused(options, message):
    usual = {"cost": [[[1, 1]]], "margins": [Margin((0, 2), [[5, 5]]), Margin((1, 2), [[1, 1]])]}
    with pytest.raises(InputError, match=message):
        Problem(**usual | options)


def test_a_yield_is_a_share():
    with pytest.raises(InputError, match="yields must be above 0 and at most 1"):
        Problem.from_network([(0, 1)], [1], [[5, 0], [0, 5]], yields=[1, 98])
