"""The steps as they are shown, against the full LP."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from dtp_xl import InfeasibleError, Margin, Problem
from dtp_xl.core.by_hand import modi
from dtp_xl.report.by_hand.lesson import by_hand_as_json, lesson_of
from tests.by_hand.pencil import KNOWN, M, check_sums, follow, worked
from tests.oracle import full_lp
from tests.sheets import seeds

RULES = "northwest", "least-cost", "vogel"


def drawn_problem(seed):
    """Few different amounts and costs, so that ties and degenerate plans are common."""
    rng = np.random.default_rng(seed)
    shape = rng.integers(1 if seed % 11 == 0 else 2, 6, 2)
    cost = rng.integers(0, rng.choice([4, 10, 40]), shape) / rng.choice([1, 1, 10])
    cost[rng.random(shape) < rng.choice([0, 0, 0.25])] = np.inf
    supply = rng.integers(seed % 7 > 0, rng.choice([3, 12]), shape[0])
    supply[0] += 1
    total = supply.sum() + rng.choice([0, 0, 0, -1, 3]) * (supply.sum() > 1)
    demand = rng.multinomial(total, np.ones(shape[1]) / shape[1])
    scale = rng.choice([1, 1, 0.1])
    return cost, [supply * scale, demand * scale], seed % 5 == 0


def bounds_of(margins):
    flow = min(map(sum, margins))
    return [own * (own.sum() < flow + 1e-9) for own in margins], margins


def any_plan(cost, margins, seed):
    """The mean of two corners, which usually has loops."""
    rng, plan = np.random.default_rng(seed), np.zeros(cost.shape)
    for _ in range(2):
        left = [own.astype(float) for own in margins]
        for i, j in rng.permutation(list(np.ndindex(cost.shape))):
            amount = min(left[0][i], left[1][j])
            plan[i, j] += amount / 2
            left[0][i] -= amount
            left[1][j] -= amount
    return {cell: plan[cell] for cell in np.ndindex(cost.shape) if plan[cell] > 1e-9}


def has_one_optimum(costs, plan):
    """No plan of that cost puts anything into the cells that this one leaves empty."""
    rows, columns = costs.shape
    sums = np.vstack([np.kron(np.eye(rows), np.ones(columns)), np.tile(np.eye(columns), rows)])
    prices = np.where(costs > M / 2, 0, costs).ravel()
    found = linprog(
        -1.0 * (plan == 0).ravel(),
        A_eq=np.vstack([sums, prices]),
        b_eq=[*plan.sum(1), *plan.sum(0), prices @ plan.ravel()],
        bounds=[(0, 0 if cost > M / 2 else None) for cost in costs.ravel()],
    )
    return found.fun > -1e-6


@pytest.mark.parametrize("seed", seeds(60))
def test_each_tableau_is_feasible_the_cost_never_rises_and_the_last_is_the_optimum(seed):
    cost, margins, maximize = drawn_problem(seed)
    sign = -1 if maximize else 1
    optimum = full_lp(np.where(np.isinf(cost), np.inf, sign * cost), *bounds_of(margins))
    problem = Problem(cost, margins, maximize=maximize)
    if optimum is None:
        with pytest.raises(InfeasibleError):
            worked(problem, "vogel")
        return
    for method in (*RULES, "plan"):
        axes = (1, 0) if seed % 4 == 1 else (0, 1)
        outcome = worked(problem, method, any_plan(cost, margins, seed), axes)
        tableaux, data = follow(lesson_of(outcome)), by_hand_as_json(outcome)
        totals = [one["cost"] for one in (data["start"], *data["pivots"])]
        totals = [np.inf if total is None else sign * total for total in totals]
        assert totals == sorted(totals, reverse=True)
        assert totals[-1] == sign * data["cost"] == pytest.approx(optimum)

        last = tableaux["The optimum"]
        assert data["unique"] == has_one_optimum(last.costs, last.after)
        assert data["unique"] == ("Another optimum" not in tableaux)
        plan = (last.after if axes == (0, 1) else last.after.T)[: len(cost), : len(cost.T)]
        assert cost[plan > 0] @ plan[plan > 0] == pytest.approx(sign * optimum)
        if maximize:
            assert data["steps"] is None
            continue
        floors = [plan.sum(1), plan.sum(0)]
        best = full_lp(cost, floors, [own + np.inf for own in floors])
        assert [optimum, *(step["cost"] for step in data["steps"])][-1] == pytest.approx(best)
        assert outcome.by_hand.has_other_verdict == (abs(best - outcome.paradox.best.cost) > 1e-6)


@pytest.mark.parametrize("seed", seeds(25))
def test_the_papers_steps_keep_under_the_ceilings_and_end_at_the_best_plan(seed):
    rng = np.random.default_rng(seed)
    cost = rng.integers(1, 8, (4, 5)) ** 2 - (seed % 5 == 0) * 3
    margins = [rng.multinomial(20, np.ones(size) / size) for size in cost.shape]
    ceilings = [own + rng.integers(0, 4, own.size) for own in margins]
    outcome = worked(Problem(cost, margins, ceilings=ceilings), "least-cost")
    *_, last = follow(lesson_of(outcome)).values()
    assert (last.costs * last.after).sum() == pytest.approx(full_lp(cost, margins, ceilings))
    assert all((last.after.sum(1 - k) <= ceilings[k]).all() for k in (0, 1))
    assert last.after.sum() == pytest.approx(outcome.paradox.best.flow)


@pytest.mark.parametrize(("method", "first"), [*zip(RULES, (1015, 814, 779), strict=True)])
def test_the_textbook_problem(method, first):
    outcome = worked(KNOWN, method)
    data = by_hand_as_json(outcome)
    assert (data["start"]["method"], data["start"]["cost"]) == (method, first)
    assert data["pivots"][-1]["cost"] == 743
    assert sum(check_sums(step.sentence) for step in lesson_of(outcome).steps) >= 8


def test_vogels_penalties_and_the_pivot_of_the_textbook_problem():
    tableaux = follow(lesson_of(worked(KNOWN, "vogel")))
    assert tableaux["Allocation 1"].edges["Penalty", "Penalty"] == ([9, 10, 12], [21, 22, 10, 10])
    assert tableaux["Pivot 1: the entering cell"].brackets[1, 1] == -18
    loop = tableaux["Pivot 1: the loop"]
    assert [loop.marked(mark) for mark in ("entering", "leaving", "plus", "minus")] == [
        [(1, 1)],
        [(1, 3)],
        [(1, 1), (2, 3)],
        [(1, 3), (2, 1)],
    ]


def test_the_pencil_finds_a_wrong_sum():
    assert check_sums("v(D1) = 19 − (−2) = 21; 2 × (M − 3) = 2M − 6, so min(4, ε) = ε.") == 3
    with pytest.raises(AssertionError):
        check_sums("The cost falls by 2 × 18 = 38, from 779 to 743.")


@pytest.mark.parametrize(
    ("method", "cost", "margins", "chosen"),
    [
        ("least-cost", [[1, 5], [5, 1]], [[3, 7], [4, 6]], (1, 1)),  # it takes more
        ("least-cost", [[5, 1], [1, 5]], [[5, 5], [5, 5]], (0, 1)),  # it comes first
        ("vogel", [[3, 7, 6], [1, 5, 5]], [[5, 5], [4, 3, 3]], (1, 0)),
        ("vogel", [[4, 8], [5, 1], [8, 5]], [[2, 2, 6], [5, 5]], (1, 1)),  # the least cost
    ],
)
def test_ties_are_broken_as_the_sheet_says(method, cost, margins, chosen):
    tableaux = follow(lesson_of(worked(Problem(cost, margins), method)))
    assert tableaux["Allocation 1"].marked("chosen") == [chosen]


@pytest.mark.parametrize("patience", [0, modi.PATIENCE])
def test_an_assignment_never_comes_back_to_a_basis(patience, monkeypatch):
    monkeypatch.setattr(modi, "PATIENCE", patience)
    by_bland = 0
    for seed in range(4):
        cost = np.random.default_rng(seed).integers(1, 30, (10, 10))
        outcome = worked(Problem(cost, [[1] * 10] * 2), "northwest", paradox=False)
        pivots = outcome.by_hand.working.pivots
        assert len({frozenset(pivot.before) for pivot in pivots}) == len(pivots)
        last = follow(lesson_of(outcome))["The optimum"]
        assert (last.costs * last.after).sum() == full_lp(cost, [[1] * 10] * 2)
        by_bland += sum(pivot.by_bland for pivot in pivots)
    assert by_bland


def test_a_negative_sum_behind_an_epsilon_is_no_paradox():
    outcome = worked(Problem([[1, 9], [9, 1]], [[5, 5], [5, 5]]), "northwest")
    end = lesson_of(outcome).steps[-1]
    assert follow(lesson_of(outcome))["No paradox"].brackets == {(1, 0): -7}
    assert end.arithmetic[-1].endswith("the sum is 9 at S2 → D1.")


def test_the_seeds_reach_every_kind_of_step():
    titles = set()
    for seed in (0, 1, 2, 7):
        cost, margins, maximize = drawn_problem(seed)
        for method in ("northwest", "plan"):
            problem, plan = Problem(cost, margins, maximize=maximize), any_plan(cost, margins, seed)
            titles |= {
                s.title.split(": ")[-1] for s in lesson_of(worked(problem, method, plan)).steps
            }
    rare = "Open a loop", "move an ε", "Another optimum", "Leave out the dummy", "A degenerate plan"
    assert titles >= {*rare, "From profits to losses", "the loop", "the path"}


def test_the_sheet_says_so_if_an_equally_cheap_plan_has_another_paradox():
    problem = Problem([[1, 9], [9, 1], [10, 9]], [[10, 5, 5], [5, 10]])
    ends = {}
    for plan in ({(0, 0): 5, (0, 1): 5, (1, 1): 5}, {(0, 0): 5, (2, 1): 5, (1, 1): 5}):
        outcome = worked(problem, "plan", plan)
        best = full_lp([[1, 9], [9, 1], [10, 9]], *floors_of(plan))
        ends[best] = "The Summary has other" in lesson_of(outcome).steps[-1].arithmetic[-1]
    assert ends == {cost: cost != outcome.paradox.best.cost for cost in (20, 55)}


def floors_of(plan):
    sums = [np.bincount([cell[k] for cell in plan], [*plan.values()], 3 - k) for k in (0, 1)]
    return sums, [own + np.inf for own in sums]


def test_a_closed_route_in_the_first_plan_costs_m():
    outcome = worked(Problem([[np.inf, 2], [3, 4]], [[5, 5], [4, 6]]), "northwest")
    assert (
        "costs 4M + 22, where M stands for a closed route. The optimum of 26"
        in lesson_of(outcome).summary
    )
    assert by_hand_as_json(outcome)["start"]["cost"] is None


def test_a_maximisation_is_worked_in_losses_and_told_in_profits():
    lesson = lesson_of(worked(Problem([[1, 9], [8, 2]], [[5, 5], [4, 6]], maximize=True), RULES[0]))
    assert follow(lesson)["From profits to losses"].costs.tolist() == [[8, 0], [1, 7]]
    assert "earns 23. The optimum of 79" in lesson.summary


def test_penalties_are_the_costs_of_the_dummy_row():
    demand = Margin(1, [6, 6, 6], penalties=[20, np.inf, 12])
    outcome = worked(Problem([[4, 7, 9], [8, 3, 5]], [[8, 5], demand], constant=100), "vogel")
    assert follow(lesson_of(outcome))["Add a dummy"].costs[2].tolist() == [20, M, 12]
    with_dummy = [[4, 7, 9], [8, 3, 5], [20, np.inf, 12]]
    assert by_hand_as_json(outcome)["cost"] == 100 + full_lp(with_dummy, [[8, 5, 5], [6, 6, 6]])


@pytest.mark.parametrize("senses", [["<=", ">="], [["=", "<="], "="]])
def test_signs_that_a_dummy_can_stand_for(senses):
    outcome = worked(Problem([[5, 6], [1, 2]], [[4, 9], [5, 5]], senses), "northwest")
    follow(lesson_of(outcome))
    assert by_hand_as_json(outcome)["cost"] == (19 if senses[0] == "<=" else 31)


def test_thirds_and_totals_that_differ_by_rounding_need_no_dummy():
    for margins in ([[10 / 3, 20 / 3], [5, 5]], [[2**0.5, 10 - 2**0.5], [5, 5 + 1e-13]]):
        outcome = worked(Problem([[4, 1], [2, 7]], margins), "northwest")
        assert outcome.by_hand.working.task.dummy is None
        assert by_hand_as_json(outcome)["cost"] == pytest.approx(outcome.baseline.cost)


def test_thousands_are_not_confused_with_a_list():
    lesson = lesson_of(worked(Problem([[4, 1], [2, 7]], [[1500, 500], [1200, 800]]), "northwest"))
    assert "min(1,500; 1,200) = 1,200" in lesson.steps[1].sentence
    follow(lesson)


@pytest.mark.parametrize(("integer", "best"), [(False, 44.5), (True, 48)])
def test_a_ceiling_is_whole_where_the_units_are(integer, best):
    problem = Problem([[1, 9], [9, 1]], [[10, 5], [5, 10]])
    outcome = worked(problem, "vogel", integer=integer, max_extra=0.3)
    assert by_hand_as_json(outcome)["steps"][-1]["cost"] == outcome.paradox.best.cost == best


def test_an_endless_saving_has_no_steps_of_the_paper():
    data = by_hand_as_json(worked(Problem([[-1, 3], [2, 1]], [[2, 2], [2, 2]]), "vogel"))
    assert (data["cost"], data["steps"]) == (0, None)


def test_all_small_tables_of_ties():
    """Every 2 × 3 table of the costs 1 and 3, with amounts that are degenerate."""
    for figures in itertools.product((1, 3), repeat=6):
        cost, margins = np.reshape(figures, (2, 3)), [[2, 2], [1, 1, 2]]
        last = follow(lesson_of(worked(Problem(cost, margins), "northwest")))["The optimum"]
        assert (last.costs * last.after).sum() == full_lp(cost, margins)
