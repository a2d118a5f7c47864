"""pandas frames and series as arguments. Shuffling their rows must never change the answer."""

import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

from dtp_xl import Charge, Cost, InputError, Limit, Margin, Problem, Stock, solve
from tests.mixed import mixed_case
from tests.planned import planned_case
from tests.sheets import seeds

pd = pytest.importorskip("pandas")

PLANTS, STORES = ["Leeds", "Turin"], ["York", "Milan"]
RATES = [[1, 9], [9, 1]]  # 55 with these margins, and 15 with either of them the wrong way round
COST = pd.DataFrame(RATES, PLANTS, STORES)
SUPPLY, DEMAND = pd.Series({"Turin": 5, "Leeds": 10}), pd.Series({"York": 5, "Milan": 10})
LONG = COST.rename_axis(index="Plant", columns="Store").stack()
LANES = LONG.rename("Rate").reset_index()
ROUTES = [(0, 0), (0, 1), (1, 0), (1, 1)]


class Labeller:
    """Gives a seeded case's arrays labels, and shuffles them."""

    def __init__(self, seed, shape, routes, is_network):
        self.random = np.random.default_rng(seed)
        stems = "PPXY" if is_network else "PQXY"
        self.labels = [[f"{stems[k]}{i}" for i in range(n)] for k, n in enumerate(shape)]
        columns = {k: np.array(own)[np.array(routes)[:, k]] for k, own in enumerate(self.labels)}
        self.routes = self.shuffled(pd.DataFrame(columns).set_axis(np.arange(len(routes)) + 7))

    def shuffled(self, table):
        return table.iloc[self.random.permutation(len(table))]

    def table(self, over, figures):
        if not np.ndim(figures):
            return figures
        if over is None:
            return self.shuffled(pd.Series(figures, np.arange(len(figures)) + 7))
        labels = [self.labels[k] for k in over]
        if len(over) == 2 and self.random.random() < 0.5:
            return self.shuffled(self.shuffled(pd.DataFrame(figures, *labels)).T).T
        return self.shuffled(pd.Series(np.ravel(figures), pd.MultiIndex.from_product(labels)))

    def part(self, part):
        fields = {
            Cost: ["amounts"],
            Margin: ["amounts", "ceilings", "penalties", "prices"],
            Limit: ["most", "least", "weights"],
            Charge: ["amounts", "per"],
            Stock: ["holding", "opening", "room"],
        }[type(part)]
        new = {
            field: self.table(None if field == "weights" else part.over, getattr(part, field))
            for field in fields
        }
        return replace(part, **new)


def with_tables(case, seed, monkeypatch):
    """The case's problem, with a shuffled table in place of each array that it passes."""

    def relabelled(make, is_network):
        def made(routes, costs, margins, labels=None, **options):
            own = Labeller(seed, case.shape, routes, is_network)
            for key in options.keys() & {"limits", "charges", "stocks"}:
                options[key] = [own.part(part) for part in options[key]]
            if is_network:
                options["yields"] = own.table((0,), options.get("yields"))
            if "stocks" in options:
                options["labels"] = [None, None, None, own.labels[3]]
            parts = ([own.part(part) for part in given] for given in (costs, margins))
            return make(own.routes, *parts, **options)

        return made

    monkeypatch.setattr(Problem, "from_routes", relabelled(Problem.from_routes, False))
    monkeypatch.setattr(Problem, "from_network", relabelled(Problem.from_network, True))
    return case.problem()


@pytest.mark.parametrize("seed", seeds(48))
def test_any_mix_of_parts_in_shuffled_tables(seed, monkeypatch):
    case = mixed_case(seed)
    problem = with_tables(case, seed, monkeypatch)
    assert problem.labels[0][0][0] == "P"
    assert solve(problem).cost == approx(case.optimum(case.stated_bounds()))


@pytest.mark.parametrize("seed", seeds(24))
def test_any_mix_of_rules_in_shuffled_tables(seed, monkeypatch):
    case = planned_case(seed)
    if (expected := case.optimum()) is not None:
        assert solve(with_tables(case, seed, monkeypatch)).cost == approx(expected)


def test_labels_and_names_come_from_the_tables():
    problem = Problem(COST.rename_axis("Plant"), [SUPPLY, DEMAND.rename_axis("Store")])
    assert (problem.names, problem.labels) == (("Plant", "Store"), (tuple(PLANTS), tuple(STORES)))
    assert (problem.margins[0].tolist(), solve(problem).cost) == ([10, 5], 55)


def test_senses_and_ceilings_are_matched_too():
    senses, tops = pd.Series({"Turin": "<=", "Leeds": ">="}), pd.Series({"Turin": 6, "Leeds": 11})
    for problem in (
        Problem(COST, [SUPPLY, DEMAND], [senses, "="], ceilings=[tops, None]),
        Problem(COST, [Margin(0, SUPPLY, senses, tops), DEMAND]),
    ):
        assert (problem.senses[0], problem.ceilings[0].tolist()) == ((">=", "<="), [11, 6])


TUPLES = pd.MultiIndex.from_tuples([("Leeds", 1), ("Leeds", 2)])
NUMBERED = pd.DataFrame(ROUTES, columns=["i", "j"])
AMOUNTS = [[10, 5], [5, 10]]
BY_POSITION = {
    "default indexes": lambda: Problem(pd.DataFrame(RATES), [pd.Series(a) for a in AMOUNTS]),
    "lists beside a frame": lambda: Problem(COST, AMOUNTS),
    "default series beside a frame": lambda: Problem(COST, [pd.Series(a) for a in AMOUNTS]),
    "series beside a default frame": lambda: Problem(pd.DataFrame(RATES), [SUPPLY[::-1], DEMAND]),
    "series beside lists": lambda: Problem(RATES, [SUPPLY[::-1], DEMAND]),
    "row numbers": lambda: Problem(COST, [pd.Series([10, 5], [7, 2]), pd.Series([5, 10], [3, 4])]),
    "sorted row numbers": lambda: Problem(RATES, [pd.Series([10, 5], [1, 0]), [5, 10]]),
    "new labels": lambda: Problem(
        COST, [SUPPLY[::-1], DEMAND], labels=[["Leeds", "Torino"], ["A", "B"]]
    ),
    "repeated labels": lambda: Problem(
        COST.set_axis(["A", "A"]), [pd.Series([10, 5], ["A", "A"]), DEMAND]
    ),
    "tuples as labels": lambda: Problem(
        COST.set_axis(TUPLES), [pd.Series([10, 5], TUPLES), DEMAND]
    ),
    "tuples in a Margin": lambda: Problem(
        COST.set_axis(TUPLES), [Margin(0, pd.Series([10, 5], TUPLES)), DEMAND]
    ),
    "one name for both": lambda: Problem(COST.rename_axis(index="City", columns="City"), AMOUNTS),
    "usual names swapped": lambda: Problem(
        COST.rename_axis(index="Destination", columns="Source"), AMOUNTS
    ),
    "a usual name in over": lambda: Problem(
        LONG.unstack().loc[PLANTS, STORES], [Margin("Source", [10, 5]), [5, 10]]
    ),
    "a column for all stores": lambda: Problem(
        [Cost(None, COST - 1), Cost(None, pd.DataFrame({"Fee": [1, 1]}, PLANTS))], AMOUNTS
    ),
    "nullable numbers": lambda: Problem(COST.astype("Int64"), AMOUNTS),
    "routes as indices": lambda: Problem.from_routes(NUMBERED, LANES["Rate"], AMOUNTS),
    "indices beside labels": lambda: Problem.from_routes(NUMBERED, LONG, [SUPPLY[::-1], DEMAND]),
    "indices beside grouped ones": lambda: Problem.from_routes(
        NUMBERED, LONG, [pd.Series([10, 5]).rename_axis("i"), [5, 10]]
    ),
    "a long table's values": lambda: Problem.from_routes(ROUTES, LONG, AMOUNTS),
}


@pytest.mark.parametrize("name", BY_POSITION)
def test_what_has_no_labels_to_match_keeps_its_position(name):
    assert solve(BY_POSITION[name]()).cost == 55


def test_default_indexes_keep_the_usual_labels():
    assert BY_POSITION["default indexes"]().labels == (("S1", "S2"), ("D1", "D2"))


IDS = {"Leeds": 102, "Turin": 101}
BY_LABEL = {
    "a long table": lambda: Problem(LONG[::-1], [SUPPLY, DEMAND]),
    "levels by name": lambda: Problem(LONG.swaplevel(), [SUPPLY, DEMAND], names=["Plant", "Store"]),
    "labels that reorder": lambda: Problem(COST, [[5, 10], DEMAND], labels=[PLANTS[::-1], None]),
    "labels that rename": lambda: Problem(COST, [SUPPLY, DEMAND], labels=[["A", "B"], None]),
    "whole numbers": lambda: Problem(COST.rename(IDS), [SUPPLY.rename(IDS), DEMAND]),
    "numbers as text": lambda: Problem(COST.rename(IDS).rename(str), [SUPPLY.rename(IDS), DEMAND]),
    "a list of rows": lambda: Problem(
        [COST.loc["Turin"], COST.loc["Leeds"][::-1]], [SUPPLY, DEMAND]
    ),
    "a frame of routes": lambda: Problem.from_routes(
        LANES[["Plant", "Store"]], LANES["Rate"], [SUPPLY, DEMAND]
    ),
    "an index of routes": lambda: Problem.from_routes(
        LONG.index, LONG.sort_values(), [SUPPLY, DEMAND]
    ),
    "an index of indices": lambda: Problem.from_routes(
        ROUTES, pd.DataFrame(RATES).stack().sort_values(), AMOUNTS
    ),
    "indices of labels": lambda: Problem.from_routes(
        ROUTES, LONG.sort_values(), AMOUNTS, labels=[PLANTS, STORES]
    ),
    "numbered routes": lambda: Problem.from_routes(
        NUMBERED + 1,
        LANES["Rate"],
        [pd.Series({2: 5, 1: 10}).rename_axis("i"), pd.Series({1: 5, 2: 10})],
    ),
}


@pytest.mark.parametrize("name", BY_LABEL)
def test_labels_are_matched(name):
    assert solve(BY_LABEL[name]()).cost == 55


@pytest.mark.parametrize("maximize", [False, True])
def test_absent_combinations_are_closed(maximize):
    rates = {
        ("Leeds", "York", "Rail"): 2,
        ("Leeds", "Milan", "Road"): 7,
        ("Turin", "Milan", "Rail"): 3,
    }
    solution = solve(Problem(pd.Series(rates), [SUPPLY, DEMAND, None], maximize=maximize))
    assert solution.cost == 5 * 2 + 5 * 7 + 5 * 3


def test_a_frame_with_levels_down_and_across():
    wide = pd.concat({"Rail": COST + 1, "Road": COST}, axis=1, names=["Mode", "Store"])
    margins = [SUPPLY, DEMAND, pd.Series({"Road": 11, "Rail": 4})]
    problem = Problem(wide.rename_axis("Plant"), margins, names=["Plant", "Store", "Mode"])
    assert solve(problem).cost == 55 + 4


def test_parallel_routes_and_a_limit_on_some_routes():
    lanes = pd.concat([LANES, LANES[1:2].assign(Rate=4)], ignore_index=True)
    routes = lanes[["Plant", "Store"]]
    assert solve(Problem.from_routes(routes, lanes["Rate"], [SUPPLY, DEMAND])).cost == 30
    limits = [Limit(None, pd.Series({("Leeds", "York"): 4}))]
    problem = Problem.from_routes(LONG.index, LONG, [SUPPLY, DEMAND], limits=limits)
    assert solve(problem).cost == 4 + 6 * 9 + 9 + 4


LEGS = pd.Series({("Mill", "Depot"): 1, ("Depot", "Shop"): 1, ("Mill", "Shop"): 5})


def test_a_networks_tables_have_only_their_own_places():
    margins = [pd.Series({"Mill": 6}), pd.Series({"Shop": 6})]
    limits = [Limit("To", pd.Series({"Depot": 4}))]
    solution = solve(Problem.from_network(LEGS.index, LEGS, margins, limits=limits))
    assert (solution.cost, solution.hubs[0].name) == (4 * 2 + 2 * 5, "Depot")


def with_stock(early, late, **options):
    made = pd.Series({("Mill", late): 0, ("Mill", early): 9})
    sold = pd.Series({("Shop", late): 6, ("Shop", early): 3})
    holding = pd.Series({("Mill", late): 100, ("Mill", early): 2})
    margins, stocks = [Margin((0, 2), made), Margin((1, 2), sold)], [Stock(0, 2, holding)]
    return Problem(pd.DataFrame(5, ["Mill"], ["Shop"]), margins, stocks=stocks, **options)


def test_periods_are_put_in_time_order():
    for problem in (
        with_stock(9, 10),
        with_stock(pd.Timestamp("2024-01-01"), pd.Timestamp("2024-02-01")),
        with_stock("Jan", "Feb", labels=[None, None, ["Jan", "Feb"]]),
    ):
        assert solve(problem).cost == 9 * 5 + 6 * 2


REFUSED = {
    r'"Torino" is in margins\[0\] but not in cost.*Spell it alike': lambda: Problem(
        COST, [SUPPLY.rename({"Turin": "Torino"}), DEMAND]
    ),
    r'"Leeds" is in cost but not in margins\[0\].*reindex': lambda: Problem(
        COST, [SUPPLY[:1], DEMAND]
    ),
    r'"York" is in margins\[0\]': lambda: Problem(COST, [DEMAND, SUPPLY]),
    r'"York" is in margins\[0\] but not in labels': lambda: Problem(
        LONG, [DEMAND, SUPPLY], labels=[PLANTS, STORES]
    ),
    r'"Leeds" is in cost but not in labels': lambda: Problem(
        COST, AMOUNTS, labels=[["Turin", "Graz"], None]
    ),
    r'"Leds" is in routes': lambda: Problem.from_routes(
        LONG.rename({"Leeds": "Leds"}).index, [1] * 4, [SUPPLY, DEMAND]
    ),
    r'"Shp" is in margins\[1\]': lambda: Problem.from_network(
        LEGS.index, LEGS, [pd.Series({"Mill": 6}), pd.Series({"Shp": 6})]
    ),
    r'"Graz" is in charges\[0\]': lambda: Problem(
        COST, AMOUNTS, charges=[Charge(0, pd.Series({"Leeds": 1, "Graz": 2}))]
    ),
    r'"Turin" is used twice in margins\[0\]': lambda: Problem(
        COST, [pd.concat([SUPPLY, SUPPLY[:1]]), DEMAND]
    ),
    r'"Leeds × York" is used twice in cost.*from_routes': lambda: Problem(
        pd.concat([LONG, LONG[:1]]), [SUPPLY, DEMAND]
    ),
    r'no figure for "Leeds × Milan" in cost\[1\]': lambda: Problem(
        [Cost(None, COST), Cost((0, 1), LONG[:1])], AMOUNTS
    ),
    "Leeds → Milan has the cost nan": lambda: Problem(COST.where(COST < 9), AMOUNTS),
    "Leeds → York has the cost nan": lambda: Problem(COST.astype("Int64").where(COST > 1), AMOUNTS),
    "only numbers.*set_index": lambda: Problem(COST.replace(9, "-"), AMOUNTS),
    r"margins\[0\] has no labels for Plant": lambda: Problem(LONG, AMOUNTS),
    "sort_index": lambda: Problem(pd.DataFrame(RATES), [pd.Series({1: 5, 0: 10}), [5, 10]]),
    "that of routes counts up": lambda: Problem.from_routes(
        NUMBERED, LANES["Rate"].sort_values(), AMOUNTS
    ),
    "time order": lambda: with_stock("Jan", "Feb"),
    "routes has 3 columns": lambda: Problem.from_routes(LANES, LANES["Rate"], [SUPPLY, DEMAND]),
}


@pytest.mark.parametrize("message", REFUSED)
def test_what_does_not_match_is_refused_with_its_label(message):
    with pytest.raises(InputError, match=message):
        REFUSED[message]()


@pytest.mark.skipif(sys.platform == "emscripten", reason="a browser has no processes")
def test_the_api_does_not_load_pandas():
    code = (
        "import sys, dtp_xl; dtp_xl.solve(dtp_xl.Problem([[1]], [[1], [1]]));"
        "print('pandas' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"
