"""Placeholders, huge limits and tiny amounts."""

import numpy as np
import pytest
from pytest import approx

from dtp_xl import Charge, InfeasibleError, Limit, Problem, find_paradox, solve
from dtp_xl.core.arrays import numbered, sparse
from dtp_xl.core.lp.highs import Highs
from dtp_xl.errors import SolverError
from tests.oracle import full_lp, single_route_saving


@pytest.mark.parametrize("placeholder", [9_999_999, 999_999_999])
@pytest.mark.parametrize("seed", [3, 17, 30, 41, 54, 120])
def test_placeholders_that_must_be_paid_leave_the_walk_and_the_opportunities(seed, placeholder):
    random, shape = np.random.default_rng(seed), (4, 5, 3)
    is_closed = random.random(shape) < 0.7
    cost = np.where(is_closed, placeholder, random.uniform(0.01, 2, shape).round(2))
    plan = random.integers(0, 3, shape)
    margins = [plan.sum((1, 2)), plan.sum((0, 2)), plan.sum((0, 1))]
    found = find_paradox(Problem(cost, margins))
    assert not [note for note in found.notes if "Left out" in note]
    noise = 1e-10 * found.baseline.cost
    assert found.steps[-1].cost == approx(full_lp(cost, found.steps[-1].margins), abs=noise)
    first = found.opportunities[0]
    assert first.saving == approx(
        single_route_saving(cost, margins, first.route, np.inf), abs=noise
    )


@pytest.mark.parametrize("large", [2e6, 2e9, 2e11])
def test_a_tiny_demand_opens_its_site(large):
    cost = [[1, np.inf], [np.inf, 1], [0.999, 0.5]]
    solution = solve(Problem(cost, [None, [large, 1]], charges=[Charge(0, [100, 100, large / 4])]))
    assert (solution.cost, solution.optimal, solution.notes) == (large + 201, True, ())


@pytest.mark.parametrize("charged", [0, 1])
def test_a_tiny_demand_opens_its_hub(charged):
    legs = [(0, 1), (0, 2), (0, 3), (1, 4), (2, 5), (3, 4), (3, 5)]
    margins = [[2e9 + 1, 0, 0, 0, 0, 0], [0, 0, 0, 0, 2e9, 1]]
    charges = [Charge(charged, [0, 100, 100, 5e8, 0, 0])]
    solution = solve(
        Problem.from_network(legs, [0, 0, 0, 1, 1, 0.999, 0.5], margins, charges=charges)
    )
    assert (solution.cost, solution.optimal) == (2e9 + 201, True)


@pytest.mark.parametrize("if_used", [False, True])
@pytest.mark.parametrize("most", [1e12, 1e15, 1e19])
def test_a_huge_limit_is_not_taken_for_infeasibility(most, if_used):
    problem = Problem.from_network(
        [(0, 1), (1, 2), (0, 2), (2, 1)],
        [-1, 3, 4, 1],
        [[10, 0, 0], [0, 0, 10]],
        limits=[Limit(None, most=most), *[Limit(None, least=2, if_used=True)] * if_used],
        charges=[Charge(None, [0, 5, 1, 1])],
    )
    solution = solve(problem)
    assert (solution.cost, solution.optimal) == (25, True)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("most", [1e13, 1e14, 1e15, 1e16])
def test_a_huge_limit_beside_a_small_minimum_does_not_crash_highs(most, seed):
    """No leg can use over 50, so the answer is that of a limit of 50."""
    random = np.random.default_rng(seed)
    legs = [(0, 1), (1, 2), (0, 2), (2, 1), (1, 3), (3, 2), (2, 3)]
    costs, charges = [-1, *random.integers(1, 9, 6)], [Charge(None, random.integers(0, 9, 7))]

    def solved(most):
        limits = [Limit(None, most=most), Limit(None, least=0.2, if_used=True)]
        margins = [[1, 0, 0, 0], [0, 0, 1, 0]]
        return solve(Problem.from_network(legs, costs, margins, limits=limits, charges=charges))

    assert solved(most).cost == pytest.approx(solved(50).cost)


@pytest.mark.parametrize("seed", [5, 7, 13, 23])
@pytest.mark.parametrize("never", [1e17, 1e18])
def test_a_huge_cost_beside_choices_is_as_good_as_a_closed_route(never, seed):
    random = np.random.default_rng(seed)
    costs, demands = random.integers(1, 20, (4, 6)).astype(float), random.integers(1, 20, 6)
    margins = [np.full(4, demands.sum() * 0.6 // 1), demands]
    parts = {
        "charges": [Charge(0, random.integers(5, 60, 4))],
        "limits": [Limit(None, least=1, if_used=True)],
    }

    def solved(cost):
        costs[[0, 1, 2], [0, 2, 3]] = cost
        solution = solve(Problem(costs, margins, ["<=", "="], **parts))
        return solution.cost, solution.optimal

    assert solved(never) == solved(np.inf)


def test_a_model_that_highs_refuses_is_an_error():
    ones = np.ones(1)
    with pytest.raises(SolverError, match="orders of magnitude"):
        Highs.of(ones, sparse(1e15, [0], [0], (1, 1)), (ones, ones), (0 * ones, ones))


def test_a_leg_from_a_place_to_itself_is_named_unless_it_is_free():
    def solved(cost, *limits):
        legs, margins = [(0, 1), (1, 1)], [[1, 0], [0, 1]]
        return solve(Problem.from_network(legs, [1, cost], margins, limits=limits))

    for cost in (-1, 2):
        solution = solved(cost, Limit(None, most=[None, 5]))
        assert solution.cost == 1
        assert solution.notes[0].endswith("left out with its cost and its limits: N2 → N2.")
    assert solved(0).notes == ()
    with pytest.raises(InfeasibleError, match="N2 → N2"):
        solved(0, Limit(None, least=[None, 5]))


def test_the_solver_prints_nothing(capfd):
    random = np.random.default_rng(1)
    demand = random.integers(1, 20, 30)
    margins = [random.multinomial(demand.sum(), [0.25] * 4), demand]
    cost, fixed = (random.integers(*span, (4, 30)) for span in ((1, 10), (100, 300)))
    solve(Problem(cost, margins, charges=[Charge((0, 1), fixed)]))
    assert capfd.readouterr() == ("", "")


def test_a_sparse_list_with_more_pairs_than_32_bits_can_count():
    """This can fail only where np.intp has 32 bits, as in a browser."""
    size = 65_537
    rows = np.array([[0, 0], [size - 1, 0], [size - 2, 1], [0, size - 1], [size - 1, size - 1]])
    assert np.unique(numbered(np.column_stack([np.arange(size)] * 2))[0]).size == size
    amounts = [np.bincount(side, minlength=size) for side in rows.T]
    assert solve(Problem.from_routes(rows, [1, 2, 3, 4, 5], amounts)).cost == 15
