"""Models as they are set up for Solver: costs, a plan, its sums and the amounts, in blocks."""

import random

import numpy as np

from dtp_xl.sheets.areas import Area
from tests.oracle import full_lp

PLANTS = ["Leeds", "Turin", "Lyon", "Porto"]
STORES = ["York", "Milan", "Graz", "Bern", "Ghent"]
# The costs, the plan, the sums and the amounts of the stores, and those of the plants.
CAPTIONS = [
    ("rahti", "määrä", "täytetty", "tilaus", "käytetty", "tuotanto"),
    ("Cost", "Plan", "Received", "Demand", "Shipped", "Supply"),
    ("Unit cost", "Quantity", "Total", "Required", "Total", "Capacity"),
    ("ceny", "przewozy", "dostarczono", "odbiorcy", "wysłano", "dostawcy"),
]
SHEETS = ["transport", "Sheet1", "Model", "Shipping costs", "Freight", "Supply plan"]


def worked_model(seed, has_formulas=True, has_plan=True):
    """The sheet's name, its rows, and the least cost. Without a plan, there are no sums."""
    pick, rng = random.Random(seed).choice, np.random.default_rng(seed)
    plants, stores = PLANTS[: pick([2, 3, 4])], STORES[: pick([3, 4, 5])]
    cost = rng.integers(1, 30, (len(stores), len(plants)))
    plan = rng.integers(1, 20, cost.shape) * (rng.random(cost.shape) < 0.6)
    plan[:, 0] += plan.sum(axis=1) == 0
    plan[0] += plan.sum(axis=0) == 0
    demand = plan.sum(axis=1)
    supply = plan.sum(axis=0) + rng.integers(0, 9, len(plants)) * pick([0, 1, 1])
    plan = plan * pick([1, 1, 1, 0])
    captions, is_turned = pick(CAPTIONS), pick([False, True])
    cells, height, width = {}, *cost.shape

    def summed(top, left, bottom, right, value):
        corners = (left, top, right, bottom) if is_turned else (top, left, bottom, right)
        return (f"=SUM({Area('', *corners).a1})", int(value)) if has_formulas else int(value)

    def put(top, left, rows):
        for r, row in enumerate(rows, top):
            cells.update({(r, c): cell for c, cell in enumerate(row, left)})

    left = width + 4  # of the plan's figures
    for at, caption, grid in ((1, captions[0], cost), (left - 1, captions[1], plan))[
        : 1 + has_plan
    ]:
        put(2, at, [[caption], [None, *plants]])
        put(4, at, [[store, *row] for store, row in zip(stores, grid.tolist(), strict=True)])
    received = [summed(4 + r, left, 4 + r, left + width - 1, plan[r].sum()) for r in range(height)]
    sent = [summed(4, left + c, 3 + height, left + c, plan[:, c].sum()) for c in range(width)]
    order, row = pick([1, 1, -1]), pick([2, 3])
    lists = [(captions[2], received), (captions[3], demand.tolist())][not has_plan :][::order]
    for at, (caption, figures) in zip((left + width + 1, left + width + 4), lists, strict=False):
        put(row, at + 1, [[caption]])
        put(4, at, zip(stores, figures, strict=True))
    lists, gap = (
        [(captions[4], sent), (captions[5], supply.tolist())][not has_plan :][::order],
        pick([1, 1, 3]),
    )
    for at, (caption, figures) in zip((height + 6, height + 9), lists, strict=False):
        put(at, left, [plants, figures])
        put(at + 1, left - gap, [[caption]])
    if is_turned:
        cells = {(c, r): cell for (r, c), cell in cells.items()}
    bottom, right = np.max(list(cells), axis=0) + 1
    rows = [[cells.get((r, c)) for c in range(1, right)] for r in range(1, bottom)]
    return pick(SHEETS), rows, least_cost(cost.T, supply, demand)


def least_cost(cost, supply, demand):
    return full_lp(cost, [0 * supply, demand], [supply, demand])
