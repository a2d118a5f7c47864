"""`new --exercise`: each wish is checked here with the full LP."""

import itertools
import re

import numpy as np
import pytest
from scipy.optimize import linprog

from dtp_xl import InputError
from dtp_xl.core.by_hand import exercises as drawing
from dtp_xl.core.by_hand.exercises import exercises
from dtp_xl.core.model.problem import model_of
from dtp_xl.reading.selection import Selection
from dtp_xl.report.sheets.exercise_pages import exercise_page
from tests.books import cli, run, values
from tests.oracle import full_lp
from tests.sheets import read

WISHES = [
    [*filter(None, wishes)]
    for wishes in itertools.product(
        (None, "paradox", "no-paradox"), (None, "degenerate"), (None, "unbalanced")
    )
]


def figures(problem):
    cost = model_of(problem).costs.values.reshape(problem.shape)
    return cost, *problem.margins


def optimum_with_dummy(cost, supply, demand):
    rows, columns = cost.shape
    sums = np.vstack([np.kron(np.eye(rows), np.ones(columns)), np.tile(np.eye(columns), rows)])
    flow, amounts = min(supply.sum(), demand.sum()), [*supply, *demand]
    plan = linprog(cost.ravel(), sums, amounts, np.ones((1, cost.size)), [flow]).x
    return plan.reshape(cost.shape), amounts - sums @ plan


@pytest.mark.parametrize("wishes", WISHES, ids="+".join)
@pytest.mark.parametrize("shape", [(2, 3), (3, 4), (6, 4)], ids=str)
def test_each_exercise_is_as_wished(shape, wishes):
    for problem in exercises(shape, 5, wishes, 3):
        cost, supply, demand = figures(problem)
        numbers = np.concatenate([cost.ravel(), supply, demand])
        assert cost.shape == shape and set(numbers) <= set(range(1, 100))
        is_unbalanced = supply.sum() != demand.sum()
        assert is_unbalanced == ("unbalanced" in wishes)
        plan, spare = optimum_with_dummy(cost, supply, demand)
        if "degenerate" in wishes:
            assert (plan > 1e-6).sum() + (spare > 1e-6).sum() < sum(shape) - 1 + is_unbalanced
        floors = [plan.sum(1), plan.sum(0)]
        saves = full_lp(cost, floors, [own + np.inf for own in floors]) < (cost * plan).sum() - 0.5
        assert ("no-paradox" if saves else "paradox") not in wishes


@pytest.mark.parametrize("shape", [(2, 2), (3, 4), (4, 4)], ids=str)
def test_an_exercises_sheet_is_read_without_a_question(shape):
    for problem in exercises(shape, 3, [], 4) + exercises(shape, 3, ["unbalanced"], 4):
        rows = exercise_page(problem, 1, "vogel").rows
        cost, *margins = figures(read(rows, selection=Selection(strict=True)).problem)
        assert all(map(np.array_equal, (cost, *margins), figures(problem)))


def test_a_seed_gives_the_same_exercise_for_ever():
    cost, supply, demand = figures(exercises((3, 4), 7, ["paradox"], 2)[0])
    assert (cost.tolist(), supply.tolist(), demand.tolist()) == (
        [[8, 20, 1, 18], [6, 3, 3, 7], [17, 4, 12, 13]],
        [9, 13, 9],
        [10, 13, 4, 4],
    )
    first, second = (figures(one)[0] for one in exercises((3, 4), 7, ["paradox"], 2))
    assert (first == figures(*exercises((3, 4), 7, ["paradox"]))[0]).all()
    assert (first != second).any()


def test_the_exercises_can_be_run_and_agree_with_their_key(tmp_path):
    book, key = tmp_path / "week 3.xlsx", tmp_path / "week 3.key.xlsx"
    flags = "--exercise 3x4 --with unbalanced --with paradox --count 2 --by-hand vogel"
    status, out, _ = cli("new", book, *flags.split())
    assert status == 0 and "2 exercises" in out
    assert list(values(book)) == ["Exercise 1", "Exercise 2"]
    answers = values(key)
    assert list(answers) == ["Answers", "Key 1", "Key 2"]
    for count in (1, 2):
        name = f"Exercise {count}"
        runs = [
            run(book, "--sheet", name, "--strict", "--by-hand", method)
            for method in ("northwest", "least-cost", "vogel")
        ]
        got, best = runs[-1], runs[-1]["paradox"]["best"]
        starts = [one["by_hand"]["start"]["cost"] for one in runs]
        row = [name, *starts, got["cost"], got["flow"], "yes", best["cost"], best["flow"]]
        assert row in answers["Answers"] and starts[0] > got["cost"]
        assert answers[f"Key {count}"][2:] == values(got["output"])["DTP By hand"][2:]

    again = re.search(r"dtp-xl new BOOK (.*)", answers["Answers"][2][0])[1]
    assert f"--seed {out.split()[-1][:-1]} " in again
    cli("new", tmp_path / "again.xlsx", *again.split())
    assert values(tmp_path / "again.xlsx") == values(book)
    assert cli("run", key)[0] == 2


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--exercise 3x4 --with paradox --with no-paradox", "leave out one"),
        ("--exercise 2x2 --with paradox --with degenerate", "2x3 or more"),
        ("--exercise 1x4", "from 2 to 10 sources"),
        ("--exercise 3x11", "from 2 to 10 sources"),
        ("--exercise 3x4x2", "give two sizes"),
        ("--exercise 3x4 --count 0", "from 1 to 100"),
        ("--exercise 3x4 --count 101", "from 1 to 100"),
        ("--exercise 3x4 --seed -1", "whole number"),
        ("--exercise 3x4 --with luck", "no-paradox"),
        ("--exercise 3x4 --shape 3x4", "not allowed"),
        ("--seed 0", "add --exercise"),
    ],
)
def test_what_cannot_be_made_is_refused_and_nothing_is_written(tmp_path, flags, words):
    status, _, err = cli("new", tmp_path / "b.xlsx", *flags.split())
    assert status == 2 and words in err
    assert not list(tmp_path.iterdir())


def test_the_draws_come_to_an_end(monkeypatch):
    monkeypatch.setattr(drawing, "MOST_DRAWS", 1)
    with pytest.raises(InputError, match="with degenerate and paradox"):
        exercises((2, 3), 1, ["paradox", "degenerate"])


def test_a_key_is_never_overwritten(tmp_path):
    (key := tmp_path / "b.key.xlsx").write_text("mine")
    assert cli("new", tmp_path / "b.xlsx", "--exercise", "3x4")[0] == 2
    assert list(tmp_path.iterdir()) == [key] and key.read_text() == "mine"
