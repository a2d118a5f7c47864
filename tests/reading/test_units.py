"""A problem that is restated in other units has the same plan and the same cost."""

import json
import random

import numpy as np
import pytest

from dtp_xl import InputError, solve
from tests.books import cli, run, save_book
from tests.oracle import full_lp
from tests.sheets import optimum, read, seeds, selection_of

PLANTS, STORES = ["Arden", "Brill", "Corby"], ["Dunmar", "Elsby", "Farrin", "Gorse"]
# Each unit with what one tonne, or one euro a tonne, is in it.
AMOUNTS = {"t": 1, "kg": 1000, "tonnes": 1, "000 kg": 1, "lb": 1000 / 0.45359237}
RATES = {"EUR/t": 1, "EUR/kg": 1e-3, "EUR per 100 kg": 0.1, "€ per truck": 24, "USD/t": 1.25}


def listed(header, names, figures):
    return [header, *([name, float(figure)] for name, figure in zip(names, figures, strict=True))]


@pytest.mark.parametrize("seed", seeds(100))
def test_other_units_give_the_same_plan_and_cost(seed):
    pick, rng = random.Random(seed), np.random.default_rng(seed)
    costs, making = rng.uniform(10, 90, (3, 4)), rng.uniform(5, 20, 3)
    demand = rng.integers(20, 60, 4)
    supply = np.ceil(rng.dirichlet([9] * 3) * demand.sum()) + 2
    stock, rate = pick.choice(list(AMOUNTS)), pick.choice(list(RATES))
    per, times = pick.choice([("a month", 1), ("a year", 12), ("per quarter", 3)])
    grid = (costs * RATES[rate]).tolist()
    plants = [
        [name, float(has * AMOUNTS[stock] * times), float(cost)]
        for name, has, cost in zip(PLANTS, supply, making, strict=True)
    ]
    settings = {"€ per truck": ["Tonnes per truck", 24.0], "USD/t": ["USD per EUR", 1.25]}
    reading = read(
        Rates=[
            [f"Freight ({rate})", *STORES],
            *([n, *row] for n, row in zip(PLANTS, grid, strict=True)),
        ],
        Plants=[["Plant", f"Supply ({stock} {per})", "Production cost (EUR/t)"], *plants],
        Stores=listed(["Store", "Demand (t a month)"], STORES, demand),
        Settings=[settings[rate]] if rate in settings else [["Prepared for the board"]],
    )
    found, total = solve(reading.problem), costs + making[:, None]
    in_euros = found.cost / (1.25 if reading.unit.money == "USD" else 1)
    assert in_euros == pytest.approx(full_lp(total, [[0] * 3, demand], [supply, demand]))
    paid = sum(
        total[route] * amount for route, amount in zip(found.routes, found.amounts, strict=True)
    )
    assert paid == pytest.approx(in_euros)
    assert not reading.left_out


GRID = "Cost per truck|Oslo|Graz\nArden|100|500\nBrill|400|200\n\n"
LISTS = "Plant|Supply (pallets)\nArden|30\nBrill|30\n\nStore|Demand (pallets)\nOslo|20\nGraz|30\n\n"


def test_a_conversion_is_shown_as_a_sum():
    reading = read(GRID + LISTS + "Pallets per truck|20")
    assert solve(reading.problem).cost == (20 * 100 + 30 * 200) / 20
    assert any("100 per truck ÷ 20" in note and "= 5 per pallet" in note for note in reading.notes)


@pytest.mark.parametrize("factor", ["0", "-4"])
def test_a_bad_factor_is_named_by_its_cell(factor):
    with pytest.raises(InputError, match=r"B13 holds .*must be above 0"):
        read(GRID + LISTS + f"Pallets per truck|{factor}")
    with pytest.raises(InputError, match="above 0"):
        read(GRID + LISTS, selection=selection_of(f"--times B2:C3={factor}"))


def test_a_currency_without_a_rate_is_named_by_its_cell():
    lanes = "From|To|Rate|Currency\nArden|Oslo|1|EUR\nArden|Graz|5|NOK\n"
    lanes += "Brill|Oslo|4|USD\nBrill|Graz|2|EUR"
    with pytest.raises(InputError, match=r"D3 is in NOK, for which .* has no rate"):
        read(Lanes=lanes, Lists=LISTS, FX="Currency|Rate to EUR\nEUR|1\nUSD|0.9")


def test_a_cost_per_container_beside_one_per_unit_is_a_question():
    freight = GRID.replace("Cost per truck", "Freight ($/container)")
    lists = LISTS.replace(" (pallets)", "").replace("Supply", "Supply|Production cost per unit")
    sheet = freight + lists.replace("|30\nBrill|30", "|30|2\nBrill|30|3")
    with pytest.raises(InputError, match=r"per container, but .* counts single units"):
        read(sheet)
    assert optimum(sheet, selection=selection_of("--times B2:C3=1/100")) == 20 * 3 + 30 * 5


def test_each_scenario_has_its_cost_and_verdict(tmp_path):
    demand = "Store|Scenario|Demand\nOslo|Base|20\nGraz|Base|30\nOslo|High|30\nGraz|High|30"
    rates = GRID.replace(" per truck", "") + "Plant|Supply\nArden|30\nBrill|30"
    path = save_book(tmp_path / "book.xlsx", rates, Orders=demand)
    scenarios = run(path, "--each", "Scenario")["scenarios"]
    assert [(one["name"], one["cost"]) for one in scenarios] == [("Base", 8000), ("High", 9000)]
    assert all(one["verdict"] for one in scenarios)
    assert run(path, "--only", "Scenario=High")["cost"] == 9000
    status, out, _ = cli("run", path, "--only", "Scenario=Low", "--json")
    assert (status, '"Base"' in json.loads(out)["error"]) == (2, True)
