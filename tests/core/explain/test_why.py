import re

import numpy as np
import pytest
from pytest import approx

from benchmarks.problems import dense
from dtp_xl import Charge, Cost, Limit, Margin, Problem, Stock, find_paradox
from tests.core.explain.reader import FIGURE, check_figures, value
from tests.core.explain.test_chains import verdict
from tests.sheets import seeds

COST, AMOUNTS = [[1, 9], [9, 1]], [[10, 5], [5, 10]]
LABELS = [["Leeds", "Turin"], ["York", "Milan"]]


def test_the_smallest_case_in_full():
    (reason,) = find_paradox(Problem(COST, AMOUNTS, labels=LABELS)).why
    assert (reason.text, reason.saving) == (
        "Turin makes 5 more for Milan, at 1 each. So Leeds stops sending 5 to Milan at 9, and "
        "sends them to York at 1. That saves 35. York gets 5 more: each saves 7 (9 − 1 − 1), so "
        "giving them away still pays if they cost less than 7 to make.",
        35,
    )


@pytest.mark.parametrize("seed", seeds(25))
def test_doing_what_the_sentences_say_saves_what_they_promise(seed):
    random = np.random.default_rng(seed)
    cost, start = random.integers(1, 10, (4, 5)) ** 2, random.integers(1, 9, (4, 5))
    found = verdict(Problem(cost, [start.sum(1), start.sum(0)]))
    today = np.zeros(cost.shape)
    today[*np.transpose(found.baseline.routes)] = found.baseline.amounts
    for reason in (one for one in found.why if "smaller chains" not in one.text):
        plan = today.copy()
        for i, amount, j in re.findall(rf"S(\d) makes ({FIGURE}) more for D(\d)", reason.text):
            plan[int(i) - 1, int(j) - 1] += value(amount)
        diverted = rf"S(\d) stops sending ({FIGURE}) to D(\d) at \d+, and sends them to D(\d)"
        for i, amount, j, k in re.findall(diverted, reason.text):
            plan[int(i) - 1, [int(j) - 1, int(k) - 1]] += -value(amount), value(amount)
        assert plan.min() >= 0
        assert all((plan.sum(axis) >= start.sum(axis)).all() for axis in (0, 1))
        assert (cost * (today - plan)).sum() == reason.saving > 0


@pytest.mark.parametrize("shape", [(30, 40), (12, 14, 3), (20, 20, 3, 3)])
@pytest.mark.parametrize("scale", [1, 1e-7 / 3, 1e6 / 7])
def test_a_large_change_gets_its_top_few_and_a_remainder(shape, scale):
    cost, margins = dense(shape, "distance")
    found = verdict(Problem(cost * scale, margins))
    check_figures(found.why, found.baseline.cost - found.best.cost)
    assert len(found.why) == 5
    assert "smaller chains" in found.why[-1].text
    assert max(len(one.text) for one in found.why) < 1500


def test_a_long_chain_is_cut_and_still_adds_up():
    size = 20
    cost = np.full((size, size), np.inf)
    cost[range(size), range(size)], cost[range(size - 1), range(1, size)] = 1, 2.5
    found = verdict(Problem(cost, [[6] * (size - 1) + [5], [5] + [6] * (size - 1)]))
    check_figures(found.why, 27.5)
    assert "With 27 further changes" in found.why[0].text


def test_stock_and_trucks_are_told_in_their_own_terms():
    months = Problem(
        [Cost((0, 1), COST)],
        [Margin((0, 2), [[10, 0], [5, 0]]), Margin((1, 2), [[5, 0], [0, 10]])],
        labels=[*LABELS, ["Jan", "Feb"]],
        stocks=[Stock(0, 2, holding=2)],
    )
    assert "Leeds keeps 5 fewer in stock after Jan, at 2 each" in verdict(months).why[0].text
    trucks = Problem(COST, AMOUNTS, labels=LABELS, charges=[Charge((0, 1), 3, per=5)])
    (reason,) = verdict(trucks).why
    assert "Leeds → Milan needs 1 fewer truck, at 3 each." in reason.text
    assert reason.saving == 32


def test_a_cost_of_making_is_not_asked_for_twice():
    terms = [Cost(None, COST, name="Freight"), Cost(0, [2, 2], name="Production")]
    text = verdict(Problem(terms, AMOUNTS)).why[0].text
    assert text.endswith("less than 5 to make, beyond the costs counted here.")


def test_chains_that_share_a_full_limit_go_together():
    """Turin may ship more only as far as its other lane ships less."""
    cost = [[1, 9, 50], [9, 1, 2], [50, 50, 3]]
    weights = np.array([[0, 0, 0], [0, 1, 1], [0, 0, 0]])
    problem = Problem(cost, [[10, 9, 1], [5, 10, 5]], limits=[Limit((), 9, weights=weights)])
    (reason,) = verdict(problem).why
    assert reason.saving == approx(4 * (9 - 1 - 1 + 2 - 3))


@pytest.mark.parametrize(
    "problem",
    [
        Problem([[1, 2], [2, 1]], AMOUNTS),
        Problem([[1, 9], [9, -1]], AMOUNTS),
        Problem(COST, AMOUNTS, maximize=True),
    ],
    ids=["no paradox", "endless", "profits"],
)
def test_without_a_best_plan_there_is_nothing_to_explain(problem):
    assert find_paradox(problem).why == []
