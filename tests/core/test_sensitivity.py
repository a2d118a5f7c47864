"""Each range is tested at its ends, and just past them, by solving the full LP again."""

import itertools

import numpy as np
import pytest
from scipy.optimize import linprog

from dtp_xl import Limit, Problem, solve
from dtp_xl.core.sensitivity import Sensitivity
from dtp_xl.core.solution import plan_of
from tests.sheets import seeds

STEP = 1e-3


class Case:
    """Small whole numbers, so that ties and degenerate plans are the rule."""

    def __init__(self, seed):
        random = np.random.default_rng(seed)
        self.shape = tuple(random.integers(2, 4, random.integers(2, 4)))
        plan = random.integers(0, 3, self.shape) + 0.0
        plan.flat[0] += 1
        if seed % 4 > 1:  # an item with the amount 0
            np.moveaxis(plan, (seed % 8 == 2) * (plan.ndim - 1), 0)[-1] = 0
        self.cost, self.sign = random.integers(1, 7, self.shape) + 0.0, (1, -1)[seed % 5 == 0]
        axes = range(plan.ndim)
        self.margins = [plan.sum(tuple(j for j in axes if j != k)) for k in axes]
        self.margins[0] += random.integers(0, 3, self.shape[0]) * (spare := seed % 2)
        if not plan[-1].any():  # a plant that is mothballed
            self.margins[0][-1] = 0
        if seed % 7 == 1:  # a source that is too dear to be used, if it need not be
            self.cost[-1] += 20
        self.senses = [("=", "<=")[spare], *["="] * (plan.ndim - 1)]
        if seed % 6 == 1:
            self.senses[1] = ">="
        self.most = plan + random.integers(0, 2, self.shape) if seed % 3 == 0 else None
        limits = [] if self.most is None else [Limit(list(axes), self.most)]
        problem = Problem(
            self.cost, self.margins, senses=self.senses, limits=limits, maximize=self.sign < 0
        )
        self.solution = solve(problem)
        self.plan = np.zeros(self.shape)
        self.plan[tuple(np.transpose(self.solution.routes))] = self.solution.amounts
        self.found = Sensitivity(plan_of(self.solution), integer=False)

    def optimum(self, cost=None, amounts=None):
        items = np.indices(self.shape).reshape(len(self.shape), -1)
        rows = np.vstack([np.eye(size)[own].T for size, own in zip(self.shape, items, strict=True)])
        amounts = np.concatenate(self.margins) if amounts is None else amounts
        senses = np.repeat(self.senses, self.shape)
        signs, exact = np.where(senses == ">=", -1, 1), senses == "="
        most = np.full(self.shape, np.inf) if self.most is None else self.most
        bounds = [(0, top) for top in most.ravel()]
        cost = self.sign * (self.cost if cost is None else cost).ravel()
        sides = (rows * signs[:, None])[~exact], (amounts * signs)[~exact]
        return linprog(cost, *sides, rows[exact], amounts[exact], bounds).fun

    def follows_the_duals(self, rows, change):
        """Whether the optimum moves by the duals' sum when these amounts all change so."""
        amounts, duals = np.concatenate(self.margins), np.concatenate(self.solution.duals)
        amounts[list(rows)] += change
        moved, expected = (
            self.optimum(amounts=amounts),
            self.sign * duals[list(rows)].sum() * change,
        )
        return moved is not None and abs(moved - self.optimum() - expected) < 1e-7


@pytest.mark.parametrize("seed", seeds(30))
def test_the_plan_is_optimal_at_the_ends_of_a_costs_range_and_not_beyond(seed):
    case = Case(seed)

    def loss(route, value):
        cost = case.cost.copy()
        cost.flat[route] = value
        return case.sign * (cost * case.plan).sum() - case.optimum(cost)

    assert len(case.found.costs) == case.cost.size
    for one in case.found.costs:
        for end, outward in ((one.low, -1), (one.high, 1)):
            assert loss(one.route, end if np.isfinite(end) else outward * 1e3) < 1e-7
            assert np.isinf(end) or loss(one.route, end + outward * STEP) > 1e-5


@pytest.mark.parametrize("seed", seeds(60))
def test_a_margins_dual_holds_to_the_ends_of_its_range_and_not_beyond(seed):
    case = Case(seed)
    amounts = np.concatenate(case.margins)
    for one in case.found.amounts[: amounts.size]:
        assert one.low <= one.amount == amounts[one.row] <= one.high
        for end, outward in ((one.low, -1), (one.high, 1)):
            change = np.clip(end - one.amount, -1e3, 1e3)
            assert case.follows_the_duals([one.row], change)
            assert np.isinf(end) or not case.follows_the_duals([one.row], change + outward * STEP)


@pytest.mark.parametrize("seed", seeds(40))
def test_amounts_that_must_agree_move_together_to_the_ends_of_their_range_and_not_beyond(seed):
    case = Case(seed)
    found = {one.rows: one for one in case.found.joint}
    starts, duals = np.cumsum([0, *case.shape]), np.concatenate(case.solution.duals)
    exact = [range(*starts[k : k + 2]) for k, sense in enumerate(case.senses) if sense == "="]
    choices = list(itertools.product(*exact)) if len(exact) > 1 else []
    assert set(found) <= set(choices)
    for rows in choices:
        ends = (found[rows].low, found[rows].high) if rows in found else (0, 0)
        assert rows not in found or found[rows].rate == pytest.approx(duals[list(rows)].sum())
        for end, outward in zip(ends, (-1, 1), strict=True):
            assert case.follows_the_duals(rows, np.clip(end, -1e3, 1e3))
            assert np.isinf(end) or not case.follows_the_duals(rows, end + outward * STEP)


def test_a_supply_of_nothing_that_is_not_wanted_can_be_anything():
    solution = solve(Problem([[1, 2], [9, 9], [3, 1]], [[6, 0, 6], [5, 5]], ["<=", "="]))
    one = Sensitivity(plan_of(solution), integer=False).amounts[1]
    assert (solution.duals[0][1], one.low, one.high) == (0, 0, np.inf)


def test_the_ranges_of_a_textbook_case():
    problem = Problem(
        [[1, 9], [9, 1]],
        [[12, 5], [5, 10]],
        limits=[Limit([0, 1], [[4, np.inf], [np.inf, np.inf]])],
    )
    found = Sensitivity(plan_of(solve(problem)), integer=False)
    ranges = [(one.amount, one.low, one.high) for one in found.amounts]
    assert ranges == [(12, 10, np.inf), (5, 3, 11), (5, 4, 7), (10, 4, 12), (4, 0, 5)]


@pytest.mark.parametrize("seed", seeds(60))
def test_another_plan_is_reported_exactly_when_there_is_one(seed):
    case = Case(seed)
    tied = []
    for route in range(case.cost.size):
        for step in (STEP, -STEP):
            cost = case.cost.copy()
            cost.flat[route] += step
            if case.sign * (cost * case.plan).sum() - case.optimum(cost) > 1e-6:
                tied.append(route)
    named = case.found.other_plan
    assert (named is not None) == bool(tied)
    assert named is None or set(named.tolist()) <= set(tied)
