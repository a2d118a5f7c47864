import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from benchmarks.problems import dense
from dtp_xl import InfeasibleError, InputError, Problem, find_paradox, solve
from dtp_xl.core.lp import network_simplex
from dtp_xl.core.lp.certificate import certify
from dtp_xl.core.solution import plan_of
from dtp_xl.errors import SolverError
from dtp_xl.examples import EXAMPLES
from tests.oracle import full_lp, use_of

PUBLISHED = json.loads((Path(__file__).parents[1] / "data/published-cases.json").read_text())
FRACTIONAL = Problem([[[15, 3], [15, 19]], [[1, 17], [13, 6]]], [[2, 4], [4, 2], [5, 1]])


@pytest.mark.parametrize("case", PUBLISHED, ids=lambda case: case["name"])
def test_published_cases(case, method):
    problem = Problem(case["cost"], case["margins"], case["senses"])
    found = find_paradox(problem, integer=case.get("integer", False))
    assert found.baseline.cost == case["published_optimum"]
    if "best_cost" in case:
        assert found.best.cost == case["best_cost"]


def test_the_papers_duals_with_the_misprint_corrected():
    duals = solve(EXAMPLES["paper"]().problem).duals
    assert [part.tolist() for part in duals] == [[1, 0, 0], [0, -3, 1], [0, 6, 1], [0, 0, 0]]


def test_a_fractional_optimum_is_pointed_out_and_whole_units_cost_more():
    fractional, whole = solve(FRACTIONAL), solve(FRACTIONAL, integer=True)
    assert (fractional.cost, whole.cost) == (30.5, 34)
    assert "--integer" in fractional.notes[0]
    assert "duals are those of the fractional problem" in whole.notes[0]


def test_whole_units_name_a_margin_that_is_not_whole():
    with pytest.raises(InfeasibleError, match=r"S1 \(Source\) needs 1.5"):
        solve(Problem([[1], [2]], [[1.5, 1.5], [3]]), integer=True)


def test_whole_units_can_be_impossible_where_fractions_are_not():
    routes = [(0, 0, 0), (0, 1, 1), (1, 0, 1), (1, 1, 0)]
    problem = Problem.from_routes(routes, [1] * 4, [[1, 1]] * 3)
    assert solve(problem).cost == 2
    with pytest.raises(InfeasibleError, match="though a fractional plan does"):
        solve(problem, integer=True)


def test_whole_units_on_more_routes_than_go_in_at_once():
    cost, _ = dense((13, 13, 13), "uniform")
    margins = [np.ones(13)] * 3
    solution = solve(Problem(cost, margins), integer=True)
    assert solution.optimal
    assert solution.cost == pytest.approx(full_lp(cost, margins, integer=True))


@pytest.mark.parametrize("integer", [False, True])
def test_a_time_limit_gives_a_feasible_plan_and_a_true_gap(integer):
    cost, margins = dense((30, 30, 30), "distance")
    solution = solve(Problem(cost, margins), integer, time_limit=1e-9)
    assert not solution.optimal
    assert "not proven optimal" in solution.notes[0]
    assert np.concatenate(use_of(solution, cost.shape)) == pytest.approx(np.concatenate(margins))
    assert solution.cost - solution.gap <= solve(Problem(cost, margins)).cost <= solution.cost


@pytest.mark.parametrize("scale", [1e-7, 1e7])
def test_costs_of_any_size_give_tidy_figures(scale):
    cost = np.array([[8, 6, 10, 9], [9, 12, 13, 7], [14, 9, 16, 5]]) * scale
    solution = solve(Problem(cost, [[3.5, 5, 4], [4.5, 2, 3, 3]]))
    assert solution.cost == float(f"{102 * scale:.3g}")


def test_small_differences_between_large_costs_decide_the_plan(method):
    cost = 1e9 + np.array([[8, 6, 10, 9], [9, 12, 13, 7], [14, 9, 16, 5]])
    assert solve(Problem(cost, [[35, 50, 40], [45, 20, 30, 30]])).cost == 125e9 + 1020


def test_a_huge_cost_that_must_be_paid_leaves_the_rest_optimal(method):
    cost = [[8, 6, 10, 9, 1e10], [9, 12, 13, 7, 1e10], [14, 9, 16, 5, np.inf]]
    expected = full_lp(np.where(np.equal(cost, 1e10), 0, cost), [[36, 50, 40], [45, 20, 30, 30, 1]])
    assert solve(Problem(cost, [[36, 50, 40], [45, 20, 30, 30, 1]])).cost == 1e10 + expected


def test_rounding_noise_among_the_costs_does_not_set_the_scale(method):
    noise = 0.1 + 0.2 - 0.3
    assert solve(Problem([[noise, 5.1], [4.3, noise]], [[3, 5], [4, 4]])).cost == 4.3


def test_a_tiny_margin_beside_a_huge_one_is_served(method):
    solution = solve(Problem([[1, 2], [3, 1]], [[1e9, 0.5], [0.25, 1e9 + 0.25]]))
    assert solution.amounts.tolist() == [0.25, 1e9 - 0.25, 0.5]


@pytest.mark.parametrize("spare", [(1, 1), (1.3, 1), (1, 1.3)])
@pytest.mark.parametrize("closed", [False, True])
@pytest.mark.parametrize("lean_routes", [0, 10**9])
def test_the_network_simplex_needs_no_help(spare, closed, lean_routes, monkeypatch):
    pytest.importorskip("ot")
    monkeypatch.setattr("dtp_xl.core.lp.network_simplex.LEAN_ROUTES", lean_routes)
    monkeypatch.setattr("dtp_xl.core.lp.network_simplex.ESTIMATED_ITEMS", 0)
    cost, margins = dense((110, 900), "distance")
    cost[::7, ::3] = np.inf if closed else 1
    problem = Problem(
        cost, [margin * factor for margin, factor in zip(margins, spare, strict=True)]
    )
    expected = solve(problem).cost
    monkeypatch.setattr("dtp_xl.core.lp.network_simplex.NETWORK_ITEMS", 0)
    monkeypatch.delattr("dtp_xl.core.lp.optimize.RouteLp")
    monkeypatch.setattr("dtp_xl.core.solver.suits_network", lambda _: False)  # leaves ties alone
    assert solve(problem).cost == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(("spare", "grain"), [(1, 1e-9), (1, 100), (1.3, 100)])
def test_without_pot_the_answers_are_the_same(spare, grain, monkeypatch):
    cost, (supply, demand) = dense((6, 1200), "distance")
    cost = np.ceil(cost / grain) * grain  # coarse costs tie
    problem = Problem(cost, [spare * supply, demand])

    def answers():
        found = find_paradox(problem, max_steps=5)
        plans = [found.baseline.amounts, [found.baseline.cost, found.best.cost, found.best.flow]]
        steps = [(step.rate, step.theta) for step in found.steps if grain < 1]
        return np.concatenate([*plans, np.ravel(steps), [found.break_even_flow]])

    pytest.importorskip("ot")
    with_pot = answers()
    monkeypatch.setitem(sys.modules, "ot", None)
    monkeypatch.delattr(network_simplex, "_emd")
    assert answers() == pytest.approx(with_pot, rel=1e-9)


def test_1e30_means_never_and_unlimited():
    solution = solve(Problem([[1e30, 5], [4, 2]], [[1e30, 5], [4, 4]]))
    assert solution.cost == 4 * 4 + 2 + 3 * 5
    assert any("Closed 1 route" in note for note in solution.notes)


def test_no_feasible_plan_names_the_items_and_amounts():
    with pytest.raises(InfeasibleError, match="Open more routes") as caught:
        solve(Problem([[1, np.inf], [1, 1]], [[9, 2], [5, 5]], labels=[None, ["Oslo", "Graz"]]))
    assert caught.value.shortfalls == (("Destination", "Graz", 3),)


def test_totals_that_cannot_meet_are_named():
    with pytest.raises(InfeasibleError, match="needs 10 in all, but Source allows only 8"):
        solve(Problem([[1, 2], [1, 1]], [[6, 2], [5, 5]], ["<=", ">="]))


def test_an_unbounded_problem_names_its_route():
    with pytest.raises(InputError, match="S2 → D1"):
        solve(Problem([[1, 2], [-1, 1]], [[6, 2], [5, 5]], [">=", ">="]))


def test_nothing_to_ship():
    assert solve(Problem([[1, 2]], [[0], [0, 0]])).routes == []
    assert "Nothing is shipped" in solve(Problem([[1, 2]], [[3], [2, 2]], ["<=", "<="])).notes[0]
    assert find_paradox(Problem([[np.inf]], [[0], [0]])).exists is False


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda found: replace(found, amounts=found.amounts * 1.000001), "margin is missed"),
        (lambda found: replace(found, duals=found.duals + 1e-6), "exceeds its cost"),
        (lambda found: replace(found, duals=found.duals - 1e-6), "bound differ"),
        (lambda found: replace(found, duals=found.duals * np.nan), "optimality check"),
    ],
)
def test_the_certificate_rejects_a_spoilt_answer(spoil, message):
    plan = plan_of(solve(FRACTIONAL))
    checked, decided = plan.checked, plan.decided
    with pytest.raises(SolverError, match=message):
        certify(
            decided.program, spoil(checked.optimum), decided.lower, decided.upper, checked.scales
        )


def test_the_api_imports_no_spreadsheet_library():
    code = (
        "import sys, dtp_xl; dtp_xl.find_paradox(dtp_xl.Problem([[1]], [[1], [1]]));"
        "print({'openpyxl', 'xlwings', 'ot'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"
