"""Margins, limits, charges and networks through the public interface."""

import numpy as np
import pytest

from dtp_xl import Charge, Cost, InputError, Limit, Margin, Problem, find_paradox, solve

SMALL = [[1, 9], [9, 1]], [[10, 5], [5, 10]]
NAMED = {"names": ["Plant", "Store"], "labels": [["Leeds", "Turin"], ["York", "Milan"]]}


def test_multi_of_the_ampl_book(method):
    """Fourer, Gay and Kernighan, chapter 4: three products share lanes that carry 625."""
    cost = [
        [[30, 10, 8, 10, 11, 71, 6], [22, 7, 10, 7, 21, 82, 13], [19, 11, 12, 10, 25, 83, 15]],
        [[39, 14, 11, 14, 16, 82, 8], [27, 9, 12, 9, 26, 95, 17], [24, 14, 17, 13, 28, 99, 20]],
        [[41, 15, 12, 16, 17, 86, 8], [29, 9, 13, 9, 28, 99, 18], [26, 14, 17, 13, 31, 104, 20]],
    ]
    supply = [[400, 700, 800], [800, 1600, 1800], [200, 300, 300]]
    demand = [
        [300, 300, 100, 75, 650, 225, 250],
        [500, 750, 400, 250, 950, 850, 500],
        [100, 100, 0, 50, 200, 100, 250],
    ]
    problem = Problem(
        np.transpose(cost, (1, 2, 0)),
        [Margin(("Product", "Mill"), supply), Margin((2, 1), demand)],
        names=["Mill", "Factory", "Product"],
        limits=[Limit((0, 1), most=625)],
    )
    found = find_paradox(problem)
    assert (found.baseline.cost, found.best.cost) == (199_500, 199_200)
    assert [part.shape for part in found.baseline.duals] == [(3, 3), (3, 7)]


def test_a_limit_bounds_the_step_and_is_named_as_what_stops_the_saving():
    room = Limit(None, most=[[7, None], [None, None]], name="Trucks")
    found = find_paradox(Problem(*SMALL, **NAMED, limits=[room]))
    assert (found.best.cost, found.best.flow) == (55 - 2 * 7, 17)
    assert [(move.theta, move.bound, move.limit) for move in found.steps[0].moves] == [
        (2, None, "Leeds → York (Trucks)")
    ]
    assert [(one.item, one.most, one.dual) for one in found.stopped_by] == [("Leeds → York", 7, -7)]
    assert [(one.use, one.slack, one.dual) for one in found.baseline.limits] == [(5, 2, 0)]


def test_a_free_dimension_has_no_margin_and_no_item_in_a_step():
    cost = np.stack([SMALL[0], np.full((2, 2), 8)], axis=2)
    found = find_paradox(Problem(cost, [*SMALL[1], None]), routes=[(1, 0, None)])
    assert (found.baseline.cost, found.baseline.duals[2].tolist()) == (50, [0, 0])
    assert [(step.route, step.rate) for step in found.steps] == [((1, 0, None), -6)]


def test_one_freight_grid_serves_all_products_and_the_terms_add_up():
    margins = [Margin((k, 2), np.outer(SMALL[1][k], [1, 2])) for k in range(2)]
    assert solve(Problem(SMALL[0], margins)).cost == 3 * 55
    terms = [Cost((0, 1), SMALL[0], name="Freight"), Cost(2, [1, 2], name="Packing")]
    assert solve(Problem(terms, margins, constant=7)).terms == {
        "Freight": 165,
        "Packing": 75,
        "Constant": 7,
    }


def test_unequal_totals_are_settled_product_by_product():
    margins = [Margin((0, 2), [[10, 1], [9, 1]]), Margin((1, 2), [[5, 3], [10, 3]])]
    problem = Problem(SMALL[0], margins, labels=[None, None, ["Steel", "Wood"]])
    assert problem.senses == ((("<=", "="),) * 2, (("=", "<="),) * 2)
    assert [note.partition(":")[0] for note in problem.notes] == [
        "There is 4 left over for Steel",
        "The totals differ for Wood",
    ]
    assert solve(problem).flow == 17


def test_parallel_routes_are_both_kept():
    limit = Limit(None, most=[None, 4])
    solution = solve(Problem.from_routes([(0, 0), (0, 0)], [5, 2], [[10], [10]], limits=[limit]))
    assert dict(zip(solution.positions, solution.amounts, strict=True)) == {0: 6, 1: 4}


def test_a_shut_site_stays_shut_and_a_paid_charge_stays_in_the_cost():
    cost, margins = [*SMALL[0], [0, 0.5]], [[10, 5, 50], [5, 10]]
    found = find_paradox(Problem(cost, margins, charges=[Charge(0, [3, 4, 1000])]))
    assert [one.open for one in found.baseline.charges] == [True, True, False]
    assert (found.baseline.cost, found.best.cost, found.steps[-1].cost) == (62, 27, 27)
    assert found.curve[0] == (15, 62)
    assert found.immunity is None


def test_a_charge_lowers_a_profit():
    problem = Problem([[5], [4]], [[9, 9], [6]], maximize=True, charges=[Charge(0, [10, 1])])
    assert solve(problem).terms == {"Profit": 24, "Charge": -1}


def test_a_network_counts_what_the_demands_receive():
    legs, costs = [(0, 1), (1, 2), (2, 3), (0, 3)], [1, 1, 1, 5]
    problem = Problem.from_network(
        legs, costs, [[8, 0, 0, 0], [0, 0, 0, 6]], limits=[Limit("To", most=[None, 4, None, None])]
    )
    solution = solve(problem)
    assert (solution.cost, solution.flow) == (4 * 3 + 2 * 5, 6)
    assert [(hub.name, hub.throughput) for hub in solution.hubs] == [("N2", 4), ("N3", 4)]


def test_a_loop_that_earns_money_is_named():
    with pytest.raises(InputError, match="N2 → N3 and N3 → N2"):
        solve(Problem.from_network([(0, 1), (1, 2), (2, 1)], [1, 1, -2], [[1, 0, 0], [0, 0, 1]]))


def test_a_path_that_earns_money_saves_without_end():
    found = find_paradox(Problem.from_network([(0, 1), (1, 2)], [1, -2], [[1, 0, 0], [0, 0, 1]]))
    assert (found.endless_route, found.break_even_flow) == ((1, 2), np.inf)


def test_a_place_with_both_amounts_serves_itself_first():
    problem = Problem.from_network([(0, 1)], [3], [[9, 1], [4, 6]])
    assert (solve(problem).cost, "serves itself first" in problem.notes[0]) == (15, True)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"limits": [Limit(2, most=1)]}, "over 2, which is no dimension"),
        ({"limits": [Limit("Hub", most=1)]}, "one of: Plant, Store"),
        ({"limits": [Limit((0, 0), most=1)]}, "one dimension twice"),
        ({"limits": [Limit(0)]}, "limits nothing"),
        ({"limits": [Limit(0, most=[1, 2, 3])]}, r"has the shape \(3,\)"),
        ({"limits": [Limit(0, 5, [1, 6])]}, r"Turin \(Limit\): the least, 6, is above the most, 5"),
        ({"limits": [Limit(0, 5, weights=[[1, np.nan], [1, 1]])]}, "weights of Limit"),
        ({"limits": [[1, 2]]}, r"list of Limit\(...\)"),
        ({"charges": [Charge(1, [1, -1])]}, r"Milan \(Charge\): a charge must be"),
        ({"constant": np.nan}, "constant must be one number"),
        ({"margins": [Margin(0, [10, 5]), Margin("Plant", [1, 1])]}, "same dimensions"),
        ({"margins": [None, None]}, "at least one dimension"),
    ],
)
def test_bad_parts_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Problem(**{"cost": SMALL[0], "margins": SMALL[1], **NAMED, **arguments})


def test_a_saving_behind_a_forced_huge_cost_is_found_or_the_verdict_is_qualified():
    margins = [[10, 5, 2], [5, 12]]
    found = find_paradox(Problem([*SMALL[0], [1e13, 1e13]], margins))
    assert (found.exists, found.baseline.cost - found.best.cost) == (True, 35)
    found = find_paradox(Problem([[1, 2], [2, 1], [1e13, 1e13]], margins))
    assert (found.exists, found.tolerance > 35) == (False, True)
    assert "can be lost in rounding" in found.notes[0]


@pytest.mark.parametrize("off", [1e-12, -1e-12, 1e-14])
def test_totals_that_are_off_by_rounding_lose_no_detail(off):
    found = find_paradox(Problem(SMALL[0], [[10, 5], [5, 10 + off]]))
    assert found.notes == ()
    assert [one.saving for one in found.opportunities] == pytest.approx([35])
