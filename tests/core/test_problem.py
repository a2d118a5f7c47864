import numpy as np
import pytest

from dtp_xl import InputError, Problem, solve

COST, MARGINS = [[1, 5], [4, 2]], [[3, 5], [4, 4]]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"cost": [[1, 2], [3]]}, "cost must hold only numbers"),
        ({"cost": [[1, "a"], [3, 4]]}, "cost must hold only numbers"),
        ({"cost": [[1, 2, 3], [3, 4, 5]]}, r"shape \(2, 3\)"),
        ({"cost": [[1, np.nan], [3, 4]]}, "S1 → D2 has the cost nan"),
        ({"cost": [[1, 2], [-np.inf, 4]]}, "S2 → D1 has the cost -inf"),
        ({"margins": [[3, 5]]}, "two or more"),
        ({"margins": [[3, -5], [4, 4]]}, r"S2 \(Source\): its margin"),
        ({"margins": [[3, np.nan], [4, 4]]}, r"S2 \(Source\): its margin"),
        ({"margins": [[3, np.inf], [4, 4]], "senses": ["=", "="]}, "can be unlimited"),
        ({"senses": ["=", "<"]}, 'not "<"'),
        ({"senses": "<="}, "senses must have 2 entries"),
        ({"senses": ["=", ["="]]}, "senses for Destination must have 2"),
        ({"labels": [["a", "a"], None]}, 'label "a" is used twice'),
        ({"names": ["a", "a"]}, 'name "a" is used twice'),
        ({"ceilings": [[2, 9], None]}, r"S1 \(Source\): its ceiling is below"),
        ({"margins": [[1]] * 17}, "17 dimensions"),
        ({"margins": [np.ones(5000)] * 2}, "25,000,000 routes"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        Problem(**{"cost": COST, "margins": MARGINS, **arguments})


@pytest.mark.parametrize(
    ("routes", "costs", "message"),
    [
        ([(0, 2)], [1], "outside the shape"),
        ([(0, -1)], [1], "outside the shape"),
        ([(0, 0.5)], [1], "whole numbers"),
        ([(0, 0, 0)], [1], "each of 2"),
        ([(0, 0)], [1, 2], "1 routes but 2 costs"),
    ],
)
def test_bad_route_lists_are_named(routes, costs, message):
    with pytest.raises(InputError, match=message):
        Problem.from_routes(routes, costs, MARGINS)


def test_the_larger_total_becomes_at_most_with_a_note():
    problem = Problem(COST, [[3, 9], [4, 4]])
    assert problem.senses == (("<=", "<="), ("=", "="))
    assert "4 left over" in problem.notes[0]


def test_totals_that_differ_by_rounding_are_equal():
    problem = Problem([[1], [2]], [[0.1, 0.2], [0.3]])
    assert problem.notes == ()
    assert solve(problem).cost == 0.5


def test_a_capacity_never_excuses_unmet_demand():
    assert Problem(COST, [[1, 1], [4, 4]], ["<=", None]).senses[1] == ("=", "=")


def test_the_callers_arrays_are_neither_changed_nor_followed():
    cost = np.array([[1.0, 1e30], [4, 2]])
    problem = Problem(cost, MARGINS, maximize=True)
    assert cost[0, 1] == 1e30
    cost[:] = 0
    assert solve(problem).cost == 3 + 4 + 8


def test_a_masked_cost_is_closed():
    cost = np.ma.masked_equal([[1, 5], [4, 2]], 1)
    assert solve(Problem(cost, [[3, 5], [4, 4]])).cost == 15 + 16 + 2


def test_a_route_list_in_a_space_too_large_to_number():
    size = 3000
    routes = np.repeat(np.arange(size)[:, None], 6, axis=1)
    problem = Problem.from_routes(routes, np.full(size, 2.0), [np.ones(size)] * 6)
    assert solve(problem).cost == 2 * size
