"""Planners' rules, typed as tables, against a plain MILP that knows nothing of the reader."""

import random
from itertools import product

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from dtp_xl import InfeasibleError, InputError, solve
from dtp_xl.reading.question import QuestionError
from tests.sheets import optimum, read, seeds, selection_of

PLANTS, STORES = ["Arden", "Brill", "Corby"], ["Dunmar", "Elsby", "Farrin"]
MONTHS = ["Nov", "Dec", "Jan"]
# Each rule's caption, its list, and the range of its figures.
RULES = {
    "making": ("Production cost", "plants", (2, 9)),
    "holding": ("Holding cost", "plants", (1, 3)),
    "opening": ("Opening stock", "plants", (0, 15)),
    "room": ("Storage capacity", "plants", (10, 25)),
    "safety": ("Safety stock", "plants", (0, 5)),
    "fixed": ("Fixed cost", "plants", (50, 400)),
    "penalty": ("Shortage penalty", "stores", (15, 60)),
    "single": ("Single source", "stores", (0, 2)),
    "days": ("Max lead time (days)", "stores", (3, 6)),
    "moq": ("MOQ", "lanes", (5, 20)),
    "sites": ("Max plants open", "settings", (2, 4)),
    "carbon": ("CO2 cap (kg)", "settings", (900, 1500)),
}
SHAPES = {"plants": 3, "stores": 3, "lanes": (3, 3), "settings": ()}


class Planned:
    def __init__(self, seed):
        rng = np.random.default_rng(seed)
        self.cost, self.days, self.carbon = (rng.integers(1, top, (3, 3)) for top in (30, 6, 9))
        self.supply, self.demand = rng.integers(30, 60, (3, 3)), rng.integers(10, 45, (3, 3))
        names = random.Random(seed).sample(list(RULES), 4)
        self.rules = {n: rng.integers(*RULES[n][2], SHAPES[RULES[n][1]]) for n in names}
        self.supply[:, 0] += 20
        self.supply += max(0, (self.demand.sum(axis=0) - self.supply.sum(axis=0)).max())

    def columns(self, where):
        return {RULES[n][0]: own for n, own in self.rules.items() if RULES[n][1] == where}

    def sheets(self):
        lanes = {"Cost": self.cost} | self.columns("lanes")
        lanes |= {"Lead time (days)": self.days} if "days" in self.rules else {}
        lanes |= {"CO2 (kg/unit)": self.carbon} if "carbon" in self.rules else {}
        rows = [
            [PLANTS[i], STORES[j], *(float(own[i, j]) for own in lanes.values())]
            for i, j in product(range(3), repeat=2)
        ]
        sheets = {"Lanes": [["From", "To", *lanes], *rows]}
        for caption, names, grid in (
            ("Capacity", PLANTS, self.supply),
            ("Demand", STORES, self.demand),
        ):
            lines = ([name, *map(float, row)] for name, row in zip(names, grid, strict=True))
            sheets[caption] = [[caption, *MONTHS], *lines]
        for where, header, names in (("plants", "Plant", PLANTS), ("stores", "Store", STORES)):
            if own := self.columns(where):
                lines = ([n, *(typed(c, own[c][k]) for c in own)] for k, n in enumerate(names))
                sheets[where.title()] = [[header, *own], *lines]
        if own := self.columns("settings"):
            sheets["Rules"] = [[caption, float(figure)] for caption, figure in own.items()]
        return sheets

    def optimum(self):
        rule, zeros, model = self.rules.get, np.zeros(3), PlainModel()
        has_stock = not {"holding", "opening", "room", "safety"}.isdisjoint(self.rules)
        is_open = self.days <= rule("days", np.inf)
        ship = model.add((3, 3, 3), self.cost[..., None], np.where(is_open, 999, 0)[..., None])
        make = model.add((3, 3), rule("making", zeros)[:, None], self.supply)
        room = rule("room", zeros + 999 * has_stock)[:, None]
        keep = model.add((3, 3), rule("holding", zeros)[:, None], room)
        short = model.add((3, 3), rule("penalty", zeros)[:, None], 999 * ("penalty" in self.rules))
        used, lane, site = (
            model.add(shape, cost, 1, whole=True)
            for shape, cost in (((3, 3, 3), 0), ((3, 3), 0), ((3,), rule("fixed", 0)))
        )
        for i, t in product(range(3), repeat=2):
            start, before = rule("opening", zeros)[i] * (t == 0), keep[i, :t][-1:]
            model.row(
                [(keep[i, t], 1), (ship[i, :, t], 1), (make[i, t], -1), (before, -1)], start, start
            )
            model.row([(keep[i, t], 1)], rule("safety", zeros)[i], np.inf)
            model.row([(ship[:, i, t], 1), (short[i, t], 1)], self.demand[i, t], self.demand[i, t])
        for i, j, t in product(range(3), repeat=3):
            for switch in (used[i, j, t], lane[i, j], site[i]):
                model.row([(ship[i, j, t], 1), (switch, -99)], -np.inf, 0)
            model.row(
                [(ship[i, j, t], 1), (used[i, j, t], -rule("moq", np.zeros((3, 3)))[i, j])],
                0,
                np.inf,
            )
        for j in np.flatnonzero(rule("single", zeros)):
            model.row([(lane[:, j], 1)], 0, 1)
        model.row([(site, 1)], 0, rule("sites", 3))
        model.row([(ship, self.carbon[..., None])], 0, rule("carbon", np.inf))
        return model.optimum()


def typed(caption, figure):
    return ("No", "Yes")[figure] if caption == "Single source" else float(figure)


class PlainModel:
    def __init__(self):
        self.costs, self.tops, self.whole, self.rows = [], [], [], []

    def add(self, shape, cost, top, whole=False):
        ids = len(self.costs) + np.arange(np.prod(shape)).reshape(shape)
        for own, figures in ((self.costs, cost), (self.tops, top), (self.whole, whole)):
            own.extend(np.broadcast_to(figures, shape).ravel())
        return ids

    def row(self, terms, least, most):
        self.rows.append((terms, least, most))

    def optimum(self):
        matrix = np.zeros((len(self.rows), len(self.costs)))
        for line, (terms, _, _) in zip(matrix, self.rows, strict=True):
            for ids, figure in terms:
                line[ids] = figure
        _, least, most = zip(*self.rows, strict=True)
        rows = LinearConstraint(matrix, np.array(least, float), np.array(most, float))
        options = {"mip_rel_gap": 0}
        bounds = Bounds(0, self.tops)
        return milp(
            self.costs, constraints=rows, integrality=self.whole, bounds=bounds, options=options
        ).fun


@pytest.mark.parametrize("seed", seeds(60))
def test_a_mix_of_rules_is_read_unasked_and_agrees_with_the_plain_model(seed):
    planned = Planned(seed)
    reading = read(**planned.sheets())
    assert not reading.left_out
    if (best := planned.optimum()) is None:
        with pytest.raises(InfeasibleError):
            solve(reading.problem)
    else:
        assert solve(reading.problem).cost == pytest.approx(best, rel=1e-6), list(planned.rules)


GRID = "Freight|Oslo|Graz\nArden|1|5\nBrill|4|2\n\n"
SUPPLY, DEMAND = "Plant|Supply\nArden|30\nBrill|30\n\n", "Store|Demand\nOslo|20\nGraz|30\n\n"
BY_MONTH = "Demand|Jan|Feb\nOslo|10|20\nGraz|10|40\n\n"
LANES = "From|To|Cost|{}\nArden|Oslo|1|{}\nArden|Graz|5|{}\nBrill|Oslo|4|{}\nBrill|Graz|2|{}\n\n"
LEGS = "From|To|Cost\nArden|Hub|1\nBrill|Hub|2\nHub|Oslo|1\nHub|Graz|1\n\n"
PRICES = "Store|Demand|Price\nOslo|20|10\nGraz|30|1\n\n"
# Each sheet, its flags, and its optimum as worked out by hand.
WORKED = {
    "one capacity for each month": (GRID + SUPPLY + BY_MONTH, "--use B6:B7=periodic", 30 + 130),
    "one capacity for all months": (
        GRID + SUPPLY.replace("30", "50") + BY_MONTH,
        "--use B6:B7=supply",
        130,
    ),
    "a yearly holding cost": (
        GRID
        + SUPPLY.replace("Supply", "Capacity per month")
        + BY_MONTH
        + "Holding cost per year|12",
        "",
        30 + 100 + 10,
    ),
    "months in any order": (
        GRID
        + "Plant|Month|Capacity\nArden|Mar|0\nArden|Feb|0\nArden|Apr|0\n"
        + "Arden|Jan|30\nBrill|Jan|0\n\n"
        "Store|Month|Demand\nOslo|April|10\nOslo|March|10\nOslo|January|0\n"
        "Oslo|February|0\nGraz|March|0\n\nHolding cost|1",
        "",
        20 + 30 + 20,
    ),
    "no supplies": (GRID + DEMAND, "--unlimited", 80),
    "all demand at a price": (GRID + SUPPLY + PRICES, "--maximize", 230 - 80),
    "only the demand that pays": (GRID + SUPPLY + PRICES, "--use C10:C11=sale", 180),
    "costs come off profits": (
        GRID.replace("Freight", "Profit")
        + "Plant|Supply|Production cost\nArden|30|1\nBrill|20|1\n\n"
        + DEMAND,
        "--maximize",
        150 + 80 - 50,
    ),
    "overtime beside a plain cost": (
        GRID
        + "Plant|Capacity|Cost|Overtime capacity|Overtime cost\n"
        + "Arden|15|10|20|12\nBrill|30|10|0|12\n\n"
        + DEMAND,
        "--use B6:B7=tier --use D6:D7=tier",
        80 + 450 + 60,
    ),
    "sizes in rows": (
        GRID
        + "Plant|Size|Capacity|Fixed cost\nArden|Small|20|10\nArden|Large|50|100\n"
        + "Brill|Small|20|10\nBrill|Large|40|30\n\n"
        + DEMAND,
        "--use C6:C9=size",
        80 + 40,
    ),
    "whole trucks at the routes' rates": (
        GRID.replace("Freight", "Cost per truck") + SUPPLY + DEMAND + "Units per truck|20",
        "--use B13=load",
        1 + 2 * 2,
    ),
    "a price on carbon": (
        LANES.format("CO2 (kg/unit)", 500, 100, 100, 100)
        + SUPPLY
        + DEMAND
        + "Carbon price (per t)|20",
        "",
        20 * 11 + 30 * 4 - 20 * 2,
    ),
    "a cap in other units": (
        LANES.format("Distance (km)", 170, 100, 100, 100)
        + SUPPLY
        + DEMAND
        + "Max distance (miles)|100",
        "",
        20 * 4 + 10 * 2 + 20 * 5,
    ),
    "a cap on the average": (
        LANES.format("Distance (km)", 200, 100, 100, 100)
        + SUPPLY
        + DEMAND
        + "Max average distance (km)|120",
        "",
        10 * 1 + 10 * 4 + 20 * 2 + 10 * 5,
    ),
    "loss at a hub": (
        LEGS + SUPPLY.replace("30", "60") + DEMAND + "Hub|Loss %\nHub|20",
        "",
        60 + 5 + 50,
    ),
    "a least if open": (
        GRID + "Plant|Supply|Minimum if open\nArden|50|25\nBrill|50|0\n\n" + DEMAND,
        "",
        20 + 25 + 50,
    ),
    "a fill rate": (
        GRID + SUPPLY + "Store|Demand|Shortage penalty|Service\nOslo|20|9|0\nGraz|30|1|0.5",
        "--use D10:D11=fill-rate",
        20 + 15 * 2 + 15,
    ),
    "a closing stock": (
        GRID + "Plant|Capacity per month|Holding cost|Target closing stock\n"
        "Arden|50|1|5\nBrill|50|1|0\n\n" + BY_MONTH,
        "",
        130 + 5,
    ),
    "stock on hand beside a capacity": (
        GRID + "Plant|Capacity per month|On hand\nArden|15|0\nBrill|20|10\n\n" + BY_MONTH,
        "--use C6:C7=opening",
        130,
    ),
    "bands in columns": (
        LANES.replace("Cost", "Rate 0-24").format("Rate 25+", 0.5, 4, 3, 1) + SUPPLY + DEMAND,
        "--use C2:C5=band-rate --use D2:D5=band-rate",
        20 + 30,
    ),
    "a rebate": (
        LANES.format("Zorp", 0, 4, 0, 0) + SUPPLY + DEMAND,
        "--use C2:C5=cost --use D2:D5=credit",
        70,
    ),
    "a least and a most of sites": (
        GRID
        + "Plant|Supply|Fixed cost\nArden|50|100\nBrill|50|100\n\n"
        + DEMAND
        + "Min sites open|2\nMax sites open|2",
        "",
        280,
    ),
    "no split deliveries": (
        GRID + "Plant|Supply\nArden|50\nBrill|25\n\n" + DEMAND + "Split deliveries allowed|No",
        "",
        170,
    ),
    "a maximum demand": (GRID + SUPPLY + PRICES.replace("Demand", "Max demand"), "--maximize", 180),
    "thousands in a title": (
        GRID
        + "Sites (fixed costs in $000)\nPlant|Capacity|Fixed cost\nArden|30|0.1\nBrill|30|0.2\n\n"
        + DEMAND,
        "",
        380,
    ),
    "pounds that are no lower bound": (
        GRID + SUPPLY.replace("Supply", "Supply (lb)") + DEMAND.replace("Demand", "Demand (lb)"),
        "",
        80,
    ),
    "products that only captions name": (
        GRID
        + "Plant|Supply|Makes Tea\nArden|30|No\nBrill|30|Yes\n\n"
        + "Demand|Tea|Jam\nOslo|10|10\nGraz|0|10",
        "--use B10:C11=demand --use C6:C7=allowed",
        40 + 10 + 20,
    ),
    "one list for places at both ends": (
        "Cost|Oslo|Graz\nOslo|1|5\nGraz|4|2\n\nCity|Supply|Fixed cost\nOslo|30|10\nGraz|30|20\n\n"
        + DEMAND,
        "",
        80 + 30,
    ),
}


@pytest.mark.parametrize("name", WORKED)
def test_a_rule_gives_the_optimum_that_was_worked_out(name):
    sheet, flags, best = WORKED[name]
    assert optimum(sheet, selection=selection_of(flags)) == pytest.approx(best)


def test_one_capacity_beside_months_is_a_question():
    with pytest.raises(QuestionError, match="demand is by month, but") as caught:
        read(GRID + SUPPLY.replace("30", "45") + BY_MONTH)
    assert [one.said[0].value for one in caught.value.choices[:2]] == ["periodic", "supply"]


def test_a_cost_that_is_maximised_is_named():
    (finding,) = read(GRID + SUPPLY + DEMAND, selection=selection_of("--maximize")).left_out
    assert "headed as a cost" in finding.why


def test_two_holding_costs_for_one_site_are_not_taken_for_a_choice():
    sheet = GRID + SUPPLY.replace("Supply", "Capacity per month") + BY_MONTH
    with pytest.raises(InputError, match="Add them into one"):
        read(sheet + "Holding cost|1\nStorage cost|2")


@pytest.mark.parametrize(
    ("sheet", "asked"),
    [
        (GRID + SUPPLY + DEMAND + "Fuel surcharge (%)|0.8", "a fraction, or a number of per cent"),
        (GRID + SUPPLY + DEMAND + "Fuel surcharge % (Arden only)|12", "not clear"),
        (
            GRID.replace("Freight", "Rate incl. fuel") + SUPPLY + DEMAND + "Fuel surcharge %|12",
            "not clear",
        ),
        ((GRID + SUPPLY + DEMAND).replace("Brill", "Brill (closed)"), "name says"),
        (GRID + SUPPLY.replace("Supply", "Capacity Jan-Feb") + BY_MONTH, "demand is by month"),
    ],
)
def test_a_qualifier_is_a_question(sheet, asked):
    with pytest.raises(QuestionError, match=asked):
        read(sheet)


PRODUCTS = "Store|Product|Demand\nOslo|Tea|10\nOslo|Jam|10\nGraz|Tea|15\nGraz|Jam|15\n\n"
MONTHLY = "Plant|Capacity per month|Holding cost\nArden|30|1\nBrill|30|1\n\n"
BANDS = (
    "From|To|From qty|Rate\nArden|Oslo|0|2\nArden|Oslo|20|1\nBrill|Graz|0|3\nBrill|Graz|40|1\n\n"
)
TURNED = "Freight|Arden|Brill\nOslo|1|4\nGraz|5|2\n\n"
HUBS = (
    "From|To|Cost\nArden|H1|1\nArden|H2|3\nBrill|H1|3\nBrill|H2|1\n"
    "H1|Oslo|1\nH1|Graz|5\nH2|Oslo|5\nH2|Graz|1\n\n"
)
SIZES = "Hub|Small capacity|Large capacity|Small fixed cost|Large fixed cost\n"
COMBINED = {
    "bands that products share": (BANDS + SUPPLY + PRODUCTS, "", 20 + 90),
    "a price under two months": (GRID + MONTHLY + BY_MONTH + "Selling price|10", "--maximize", 660),
    "stock with the costs turned": (TURNED + MONTHLY + BY_MONTH, "", 140),
    "tiers that are too few": (
        GRID + "Plant|Capacity|Overtime capacity\nArden|10|5\nBrill|20|5\n\n" + DEMAND,
        "--use B6:B7=tier --use C6:C7=tier",
        15 + 50,
    ),
    "one hub of two": (HUBS + SUPPLY + DEMAND + "Max hubs open|1", "", 90 + 130),
    "a capacity that products share": (HUBS + SUPPLY + PRODUCTS, "", 100),
    "room that products share": (
        GRID + "Plant|Capacity per month|Storage capacity\nArden|20|10\nBrill|20|20\n\n"
        "Store|Product|Month|Demand\nOslo|Tea|Jan|0\nOslo|Tea|Feb|25\n"
        "Oslo|Jam|Feb|25\nGraz|Jam|Jan|0\n\n"
        "Product|Holding cost\nTea|1\nJam|2",
        "",
        30 + 80 + 10,
    ),
    "hubs with sizes": (
        HUBS + SUPPLY + DEMAND + SIZES + "H1|20|60|10|50\nH2|20|60|10|50",
        "--use B20:B21=size --use C20:C21=size",
        100 + 60,
    ),
    "stock at hubs": (
        HUBS
        + SUPPLY.replace("Supply", "Capacity per month")
        + BY_MONTH
        + "Hub|Holding cost|Opening stock\nH1|1|5\nH2|1|0",
        "",
        160 - 5 + 10,
    ),
}


@pytest.mark.parametrize("name", COMBINED)
def test_rules_combine(name):
    sheet, flags, best = COMBINED[name]
    assert optimum(sheet, selection=selection_of(flags)) == pytest.approx(best)


def test_a_second_penalty_does_not_replace_the_first():
    sheet = GRID + SUPPLY + "Store|Demand|Lost|Late\nOslo|20|9|2\nGraz|30|1|3"
    with pytest.raises(InputError, match="second table of penalties"):
        read(sheet, selection=selection_of("--use C10:C11=penalty --use D10:D11=penalty"))
