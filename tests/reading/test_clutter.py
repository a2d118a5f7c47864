"""Clutter leaves the answer alone or raises a question, and other kinds of workbook get none."""

import random

import numpy as np
import pytest
from scipy.optimize import linprog

from dtp_xl import InputError
from dtp_xl.reading.question import QuestionError
from tests.sheets import optimum, read, seeds

PLANTS = ["Leeds", "Turin", "Lyon", "Köln", "Gdansk", "Fixed Point"]
STORES = ["Oslo", "Graz", "Porto", "Riga", "Stockport", "Summerton"]
REMARKS = ["check", "Total agreed", "see demand", "Fixed", "max", "Available", "cost TBC", "plan"]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun"]
PEOPLE = ["Ann", "Ben", "Cem", "Dia", "Eli", "Max"]


class Cluttered:
    """A problem as blocks of rows, perhaps with lane capacities, and what can be added to them."""

    def __init__(self, seed):
        self.random = pick = random.Random(seed)
        self.plants, self.stores = (
            pick.sample(own, pick.randint(3, 6)) for own in (PLANTS, STORES)
        )
        shape = len(self.plants), len(self.stores)
        numbers = np.random.default_rng(seed)
        self.cost, plan = numbers.integers(3, 90, shape) / 2, numbers.integers(1, 20, shape) * 1.0
        self.most = plan + numbers.integers(1, 9, shape) if pick.random() < 0.3 else None
        self.supply, self.demand = plan.sum(axis=1), plan.sum(axis=0)

    @property
    def optimum(self):
        rows, columns = self.cost.shape
        sums = np.vstack([np.repeat(np.eye(rows), columns, 1), np.tile(np.eye(columns), rows)])
        bounds = (0, None) if self.most is None else [(0, most) for most in self.most.ravel()]
        amounts = [*self.supply, *self.demand]
        return linprog(self.cost.ravel(), A_eq=sums, b_eq=amounts, bounds=bounds).fun

    def sometimes(self):
        return self.random.random() < 0.35

    def figures(self, count):
        return [float(self.random.randint(1, 99)) for _ in range(count)]

    def with_columns(self, block):
        if self.sometimes():
            header = self.random.choice(["Notes", "Status", "Type", "Contact"])
            sparse = header == "Notes"
            texts = [
                None if sparse and not self.sometimes() else self.random.choice(REMARKS)
                for _ in block
            ]
            block = [[*row, text] for row, text in zip(block, [header, *texts[1:]], strict=True)]
        if self.sometimes():
            header = self.random.choice(["Staff", "Latitude", "CO2", "Rating", "Transit days"])
            figures = [header, *self.figures(len(block) - 1)]
            block = [[*row, figure] for row, figure in zip(block, figures, strict=True)]
        return block

    def route_list(self):
        header = ["From", "To", "Unit cost", *["Lane capacity"] * (self.most is not None)]
        rows = [
            [plant, store, *(own[i, j] for own in (self.cost, self.most) if own is not None)]
            for i, plant in enumerate(self.plants)
            for j, store in enumerate(self.stores)
        ]
        header, *rows = self.with_columns([header, *rows])
        block, subtotals, size = [header], self.sometimes(), len(self.stores)
        for start in range(0, len(rows), size):
            group = rows[start : start + size]
            block += group
            if subtotals:
                block.append([f"{group[0][0]} Total", None, sum(row[2] for row in group)])
            if self.sometimes() and start + size < len(rows):
                block += [[]] * self.random.randint(0, 4) + [header] * self.sometimes()
        return [block]

    def grids(self):
        blocks = []
        for caption, figures in (("Cost per pallet", self.cost), ("Lane capacity", self.most)):
            if figures is not None:
                rows = ([plant, *own] for plant, own in zip(self.plants, figures, strict=True))
                blocks.append([[caption], [None, *self.stores], *rows])
        return blocks

    def amounts(self, header, labels, amounts):
        rows = [[label, amount] for label, amount in zip(labels, amounts, strict=True)]
        self.random.shuffle(rows)
        block = self.with_columns([header, *rows])
        return block + [["Total", amounts.sum()]] * self.sometimes()

    def sheets(self):
        blocks = self.route_list() if self.random.random() < 0.6 else self.grids()
        blocks.append(self.amounts(["Plant", "Supply"], self.plants, self.supply))
        blocks.append(self.amounts(["Store", "Demand"], self.stores, self.demand))
        sheets = {}
        for block in blocks:
            rows = sheets.setdefault(self.random.choice(["Data", "Sheet2", "Inputs"]), [])
            if self.sometimes():
                rows += [[f"Ask Ann: {self.random.choice(REMARKS)} before we send this"], []]
            rows += [*block, *[[]] * self.random.randint(1, 3)]
        for number in range(self.random.randint(0, 3)):
            sheets[f"Other {number}"] = self.random.choice(OTHERS)(self.random)
        if self.sometimes():  # other figures for the same places
            rows = ([store, *self.figures(6)] for store in self.stores)
            sheets["Visits"] = [["Store", *MONTHS], *rows]
        if self.sometimes():
            rows = ([plant, *self.figures(len(self.stores))] for plant in self.plants)
            sheets["Transit"] = [["Transit days", *self.stores], *rows]
        return sheets


def _figures(pick, rows, columns):
    return np.array([[float(pick.randint(5, 95)) for _ in range(columns)] for _ in range(rows)])


def _table(corner, labels, headers, figures, side, foot):
    """`side` and `foot` are each a caption with its figures."""
    rows = zip(labels, figures.tolist(), side[1], strict=True)
    body = ([label, *own, float(last)] for label, own, last in rows)
    return [[corner, *headers, side[0]], *body, [foot[0], *map(float, foot[1])]]


def budget(pick):
    lines = pick.sample(["Rent", "Wages", "Travel", "Power", "Supplies", "Adverts"], 4)
    spent = _figures(pick, 4, pick.randint(3, 6))
    side = pick.choice(
        [("Total", spent.sum(1)), ("Budget", spent.sum(1) + 40), ("Average", spent.mean(1))]
    )
    foot = pick.choice(
        [("Total", spent.sum(0)), ("Income", spent.sum(0) + 7), ("Target", spent[0] * 4)]
    )
    return _table(
        pick.choice(["Item", "Costs", None]), lines, MONTHS[: spent.shape[1]], spent, side, foot
    )


def gradebook(pick):
    people, marks = pick.sample(PEOPLE, 5), _figures(pick, 5, 4)
    side = pick.choice(
        [("Rank", range(1, 6)), ("Total", marks.sum(1)), ("Absences", [0, 3, 1, 2, 0])]
    )
    foot = pick.choice(
        [("Average", marks.mean(0)), ("Out of", [100] * 4), ("Weight", [1, 1, 2, 3])]
    )
    return _table("Student", people, [f"Test {n}" for n in range(1, 5)], marks, side, foot)


def invoice(pick):
    lines = _figures(pick, pick.randint(2, 5), 2).tolist()
    total = sum(count * price for count, price in lines)
    header = ["Item", pick.choice(["Qty", "Ordered", "Units"]), "Unit price", "Amount"]
    rows = [[f"Part {n}", *line, line[0] * line[1]] for n, line in enumerate(lines, 1)]
    ends = ("Subtotal", total), ("Shipping", 12.0), ("Total", total + 12)
    return [
        ["Invoice", 1041.0],
        [],
        header,
        *rows,
        *([text, None, None, sum_] for text, sum_ in ends),
    ]


def product_mix(pick):
    uses = _figures(pick, 3, 3)
    side, foot = (
        ("Available", uses.sum(1) * 9),
        (pick.choice(["Profit", "Contribution"]), uses[0] + 3),
    )
    return _table(
        "Resource", ["Wood", "Glue", "Paint"], ["Chairs", "Desks", "Beds"], uses, side, foot
    )


OTHERS = [budget, gradebook, invoice, product_mix]


@pytest.mark.parametrize("seed", seeds(200))
def test_clutter_never_changes_the_answer(seed):
    problem = Cluttered(seed)
    assert optimum(**problem.sheets()) == pytest.approx(problem.optimum)


@pytest.mark.parametrize("seed", seeds(40))
def test_a_look_alike_sheet_gives_the_same_answer_or_a_question(seed):
    problem = Cluttered(seed)
    sheets = problem.sheets()
    caption = problem.random.choice(["Demand last year", "Orders", "Forecast", "Sales", "2025"])
    figures = np.array(problem.figures(len(problem.stores)))
    sheets["Old"] = problem.amounts(["Store", caption], problem.stores, figures)
    try:
        assert optimum(**sheets) == pytest.approx(problem.optimum)
    except QuestionError as question:
        assert any("Old!" in choice.flags for choice in question.choices)


@pytest.mark.parametrize("kind", OTHERS)
@pytest.mark.parametrize("seed", seeds(30))
def test_other_kinds_of_workbook_are_refused(kind, seed):
    with pytest.raises(InputError, match=r"No transportation problem|no amounts"):
        read(kind(random.Random(seed)))
