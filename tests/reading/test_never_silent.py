"""Seeded changes to sound workbooks: a name changes nothing, and an addition is always named."""

import random

import pytest

from dtp_xl import InputError, solve
from tests.reading.renaming import renamed_problem
from tests.reading.test_clutter import Cluttered
from tests.reading.writers import flipped
from tests.sheets import optimum, read, seeds


@pytest.mark.parametrize("seed", seeds(300))
def test_renaming_changes_nothing_or_at_worst_asks(seed):
    sheets, renamed, change = renamed_problem(seed)
    cost = optimum(**sheets)
    try:
        reading = read(**renamed)
    except InputError as error:
        assert getattr(error, "choices", None), (change, str(error))
        return
    if solve(reading.problem).cost != pytest.approx(cost):
        # Only where that name alone said what a column is, and the column is then named.
        assert change.partition(" to ")[0] in ("Road", "Rail") and reading.left_out, change


def made_up(pick):
    word = "".join(pick.choice("bdfgklmnprstvz") + pick.choice("aeiou") for _ in range(4))
    return pick.choice([word.capitalize(), f"{word.capitalize()} {word[::-1]}", word.upper()])


def entries(pick, count):
    kind = pick.choice(["figures", "shares", "constant", "flags", "marks", "words"])
    own = {
        "figures": [float(pick.randint(101, 999)) for _ in range(count)],
        "shares": [pick.randint(1, 99) / 100 for _ in range(count)],
        "constant": [pick.choice([7.0, "Yes"])] * count,
        "flags": [pick.choice(["Yes", "No"]) for _ in range(count)],
        "marks": ["X", *(pick.choice(["X", None]) for _ in range(count - 1))],
        "words": ["Alfa", "Alfa", *(pick.choice(["Alfa", "Bravo"]) for _ in range(count - 2))],
    }
    return own[kind]


@pytest.mark.parametrize("seed", seeds(300))
def test_a_column_flag_or_setting_with_a_made_up_caption_is_always_named(seed):
    problem = Cluttered(seed)
    problem.sometimes, problem.most = lambda: False, None
    pick, caption = random.Random(seed), made_up(random.Random(seed))
    costs = problem.route_list()[0] if seed % 2 else problem.grids()[0]
    blocks = [
        costs,
        problem.amounts(["Plant", "Supply"], problem.plants, problem.supply),
        problem.amounts(["Store", "Demand"], problem.stores, problem.demand),
    ]
    way = pick.choice(["column", "column", "table", "setting"])
    if way == "column":
        block, place = pick.choice(blocks[1 - seed % 2 :]), pick.choice([1, 9])
        for row, entry in zip(block, [caption, *entries(pick, len(block) - 1)], strict=True):
            row.insert(len(row) - place + 1 if place == 1 else len(row) - 1, entry)
    elif way == "table":
        labels = pick.choice([problem.plants, problem.stores])
        rows = [["Name", caption], *zip(labels, entries(pick, len(labels)), strict=True)]
        blocks.append(flipped(rows) if pick.random() < 0.3 else rows)
    else:
        rows = [[caption, pick.choice([12.0, 0.15, "Yes", True, 4500.0])]]
        blocks.append(pick.choice([rows, flipped(rows), [["Parameter", "Value"], *rows]]))
    sheets = {}
    for block in blocks:
        sheets.setdefault(pick.choice(["Data", "Sheet2"]), []).extend([*block, [], []])
    try:
        said = [finding.caption for finding in read(**sheets).left_out]
    except InputError as error:
        said = [str(error), *(choice.text for choice in getattr(error, "choices", ()))]
    assert any(caption in text for text in said), (way, said, sheets)
