"""Data as databases keep it: the keys that lists share decide, whatever the words are."""

import random
from itertools import product

import pytest
from scipy.optimize import linprog

from dtp_xl import InfeasibleError, InputError
from dtp_xl.reading.question import QuestionError
from dtp_xl.recipe.file import as_text
from tests.reading.settling import outcome, settle
from tests.recipe.helpers import PLANTS, STORES, cost_of, with_text
from tests.sheets import book_of, optimum, read, rows_of, seeds, selection_of

NAMES = ["Orlin", "Tessby", "Vantor", "Ystrel", "Brimhub", "Calder"]
NAMES += ["Askel", "Marrow", "Pellin", "Quorn", "Ravik", "Elmira"]
LANES = "From|To|Cost\nLeeds|York|1\nLeeds|Milan|9\nTurin|York|9\nTurin|Milan|1"


def least_cost(lanes, supply, demand):
    """`lanes` has a cost and a limit for each pair of places."""
    places = sorted({place for pair in lanes for place in pair})
    leaving = {p: [(a == p) - (b == p) for a, b in lanes] for p in places}
    others = [place for place in places if place not in supply]
    return linprog(
        [cost for cost, _ in lanes.values()],
        [leaving[place] for place in supply],
        list(supply.values()),
        [leaving[place] for place in others],
        [-demand.get(place, 0) for place in others],
        [(0, limit) for _, limit in lanes.values()],
    ).fun


def export(rng):
    """The sheets, and the least cost."""
    is_numbered, has_hubs, is_foreign = (rng.random() < share for share in (0.6, 0.4, 0.4))
    first = rng.choice([0, 1, 1001])
    ids = [first + k for k in range(12)] if is_numbered else NAMES
    plants, hubs = ids[: rng.randint(2, 4)], ids[4:6] * has_hubs
    stores = ids[6 : rng.randint(9, 12)]
    demand = {store: rng.randint(20, 90) for store in stores}
    supply = {plant: sum(demand.values()) // len(plants) + rng.randint(9, 40) for plant in plants}
    pairs = [*product(plants, hubs), *product(hubs, stores)] or list(product(plants, stores))
    has_limits = not is_foreign and rng.random() < 0.5
    lanes = {
        pair: (rng.randint(20, 300) / 10, 150 if has_limits and k % 3 == 1 else None)
        for k, pair in enumerate(pairs)
    }

    def caption(text):
        return "".join(rng.sample("bcdfgjkqvwxz", 6)) if is_foreign else text

    rows = [[*pair, cost] for pair, (cost, _) in lanes.items()]
    rows.insert(0, [*map(caption, ("ORIG_ID", "DEST_ID", "COST"))])
    if has_limits:
        limits = ["UpperBound", *(limit or -1 for _, limit in lanes.values())]
        rows = [[*row, limit] for row, limit in zip(rows, limits, strict=True)]
    if rng.random() < 0.5:
        own = [700 + 3 * k if is_numbered else f"L{k}" for k in range(len(lanes))]
        rows = [[key, *row] for key, row in zip([caption("LANE_ID"), *own], rows, strict=True)]
    sheets, shape = {"T1": rows}, rng.choice(["apart", "typed", "signed"])
    if shape == "apart":
        for name, word, amounts in (("T2", "CAPACITY", supply), ("T3", "DEMAND", demand)):
            sheets[name] = [[caption("SITE_ID"), caption(word)], *map(list, amounts.items())]
    elif shape == "typed":
        own = [[p, "P", supply[p]] for p in plants] + [[s, "S", demand[s]] for s in stores]
        rng.shuffle(own)
        sheets["T2"] = [[*map(caption, ("SITE_ID", "KIND", "QTY"))], *own]
    else:
        sign = rng.choice([1, -1])
        net = supply | dict.fromkeys(hubs, 0) | {store: -demand[store] for store in stores}
        own = ([place, sign * amount] for place, amount in net.items())
        sheets["T2"] = [[*map(caption, ("NODE_ID", "QTY"))], *own]
    return sheets, least_cost(lanes, supply, demand)


@pytest.mark.parametrize("seed", seeds(40))
def test_an_export_is_settled_and_can_be_saved(seed):
    sheets, cost = export(random.Random(seed))
    book = book_of(**sheets)
    _, reading = settle(book, cost, most=2)
    assert cost_of(with_text(book, as_text(reading.recipe()))) == pytest.approx(cost)


def test_a_site_without_lanes_ships_nothing():
    reading = read(Lanes=LANES, Plants=f"{PLANTS}\nGhent|7", Stores=STORES)
    assert cost_of(reading) == 55
    assert '"Ghent" has no lanes, so it ships nothing.' in reading.notes


@pytest.mark.parametrize("plants", [f"{PLANTS}\nTurinn|7", PLANTS.replace("Turin", "Ghent")])
def test_a_site_that_could_be_misspelt_is_not_taken_for_an_idle_one(plants):
    with pytest.raises(InputError, match="which has no costs"):
        read(Lanes=LANES, Plants=plants, Stores=STORES)


def test_a_customer_without_lanes_is_never_passed_over():
    with pytest.raises(InputError, match='"Ghent", which has no costs'):
        read(Lanes=LANES, Plants=PLANTS, Stores=f"{STORES}\nGhent|7")


def test_a_total_is_known_by_its_sum():
    assert optimum(Lanes=LANES, Plants=f"{PLANTS}\nRazem|15", Stores=f"{STORES}\nRazem|15") == 55


def test_only_minus_one_is_no_limit():
    lanes = "From|To|Cost|Max\nLeeds|York|1|4\nLeeds|Milan|9|-1\nTurin|York|9|-1\nTurin|Milan|1|{}"
    assert optimum(Lanes=lanes.format(-1), Plants=PLANTS, Stores=STORES) == 71
    with pytest.raises(InputError, match="D5 holds -2"):
        read(Lanes=lanes.format(-2), Plants=PLANTS, Stores=STORES)


TRIANGLE = "{}|Bath|Hull|York\nBath|0\nHull|23|0\nYork|22|4|0"
ENDS = {"Has": "Depot|Supply\nHull|5", "Needs": "Shop|Demand\nBath|2\nYork|3"}


def test_half_a_table_of_distances_holds_both_ways():
    book = book_of(TRIANGLE.format("Miles"), **ENDS)
    cost, _, reading = outcome(book)
    assert cost == 2 * 23 + 3 * 4
    assert cost_of(with_text(book, as_text(reading.recipe()))) == cost
    assert isinstance(outcome(book, "--set S!B2:D4 both_ways=false")[2], InfeasibleError)


def test_half_a_table_of_costs_holds_both_ways_only_if_the_user_says_so():
    book = book_of(TRIANGLE.format("Cost"), **ENDS)
    assert outcome(book)[0] is None
    assert outcome(book, "--set S!B2:D4 both_ways=true")[0] == 2 * 23 + 3 * 4


def test_each_route_has_its_own_latest_rate():
    rows = [f"{line}|2025" for line in LANES.splitlines()[1:]] + ["Leeds|Milan|3|2026"]
    lanes = "\n".join(["From|To|Cost|Year", *rows, "Turin|Milan|2|2026", "Leeds|York|7|2024"])
    book = book_of(Lanes=lanes, Plants=PLANTS, Stores=STORES)
    (choice,), reading = settle(book, 5 * 1 + 5 * 3 + 5 * 2)
    assert "latest" in choice.text
    assert cost_of(with_text(book, as_text(reading.recipe()))) == 30


def test_a_latest_column_that_is_not_there_is_refused():
    selection = selection_of("--set Lanes!C2:C5 latest=Year")
    with pytest.raises(InputError, match=r'no column of dates .* is headed "Year"'):
        read(Lanes=LANES, Plants=PLANTS, Stores=STORES, selection=selection)


@pytest.mark.parametrize(
    ("sheets", "cost"),
    [
        ({"Plants": "Plant|Supply|Xq\nLeeds|10|1.5\nTurin|5|0.8"}, 5 + 6 * 9 + 4),
        ({"Stores": "Store|Demand|Xq\nYork|5|0.8\nMilan|10|0.9"}, 4 + 4 * 9 + 5),
    ],
)
def test_a_column_of_factors_can_multiply_the_amounts(sheets, cost):
    book = book_of(**{"Lanes": LANES, "Plants": PLANTS, "Stores": STORES} | sheets)
    (choice,), reading = settle(book, cost)
    assert choice.text.startswith("It multiplies")
    assert cost_of(with_text(book, as_text(reading.recipe()))) == pytest.approx(cost)


def test_rates_by_zone_meet_customers_through_their_list():
    book = book_of(
        Rates="Plant|Zone|Rate\nLeeds|North|1\nLeeds|South|9\nTurin|North|9\nTurin|South|1",
        Plants=PLANTS,
        Orders="Customer|Demand\nAda|2\nBo|4\nCy|3\nBo|6",
        Customers="Customer|Zone\nAda|North\nBo|South\nCy|North\nDi|South",
    )
    (choice,), reading = settle(book, 55)
    assert 'the "Zone" of each "Customer" looked up in "Customers"' in choice.text
    assert cost_of(with_text(book, as_text(reading.recipe()))) == 55


@pytest.mark.parametrize("corner", ["Cost", "Xq", ""])
def test_numbers_that_label_the_rows_are_no_costs(corner):
    grid = f"{corner}|3|4|5|Capacity\n1|6||9|24\n2||8|7|31\nDemand|11|17|21"
    assert optimum(grid) == 11 * 6 + 17 * 8 + 14 * 7 + 7 * 9


WEEKS = {
    "Lanes": "From|To|Cost\nLeeds|York|1\nLeeds|Milan|2",
    "Plants": "Plant|Product|Week|Supply\nLeeds|Tea|W1|10\nLeeds|Tea|W2|0",
    "Stores": "Store|Product|Week|Demand\nYork|Tea|W1|1\nYork|Tea|W2|4\n"
    "Milan|Tea|W1|2\nMilan|Tea|W2|3",
}


@pytest.mark.parametrize(
    ("sheet", "header"), [("holding_cost", "cost_per_unit"), ("T4", "cost per unit per period")]
)
def test_a_cost_of_keeping_is_never_taken_for_freight(sheet, header):
    book = book_of(**WEEKS, **{sheet: f"Plant|{header}\nLeeds|0.5"})
    settle(book, 5 * 1 + 5 * 2 + 7 * 0.5)


@pytest.mark.parametrize("sheet", ["fixed_cost", "shortage_cost"])
def test_a_cost_that_its_sheet_qualifies_is_not_added_unasked(sheet):
    with pytest.raises(QuestionError, match="It is not clear"):
        read(Lanes=LANES, Plants=PLANTS, Stores=STORES, **{sheet: "Plant|cost\nLeeds|3\nTurin|4"})


def test_a_note_closes_only_its_own_plant():
    plants = "Plant|Supply|Notes\nLeeds|20|New dock\nTurin|5|Closed"
    (choice,), _ = settle(book_of(Lanes=LANES, Plants=plants, Stores=STORES), 5 + 90)
    assert 'the note "closed"' in choice.text


def test_a_word_for_a_closed_route_is_asked_about():
    rates = "Cost|York|Milan|Ghent\nLeeds|1|9|brak\nTurin|brak|1|2"
    settle(book_of(Rates=rates, Plants=PLANTS, Stores="Store|Demand\nYork|5\nMilan|9\nGhent|1"), 56)


def test_a_tables_own_row_numbers_are_no_key():
    reading = read(
        route="id|from_site_id|to_site_id|distance_km|carrier_id\n"
        "1|1|11|10|2\n2|1|12|90|1\n3|2|11|90|1\n4|2|12|10|1",
        supply="id|site_id|supply\n1|2|5\n2|1|10",
        demand="id|site_id|demand\n1|11|5\n2|12|10",
        carrier="id|name|eur_per_km\n1|Velmo|0.1\n2|Tarn|0.3",
    )
    assert cost_of(reading) == pytest.approx(5 * 3 + 5 * 9 + 5 * 1)


@pytest.mark.parametrize("change", ["a blank row", "the columns reversed"])
def test_the_look_of_a_list_does_not_matter(change):
    lanes = [["ORIG_ID", "DEST_ID", "FRT"], [10, 51, 1], [10, 52, 9], [20, 51, 9], [20, 52, 1]]
    sites = [["LOC_ID", "TYPE", "QTY"], [10, "P", 10], [20, "P", 5], [51, "S", 5], [52, "S", 10]]
    if change == "a blank row":
        lanes.insert(3, [])
        sites.insert(3, [])
    else:
        sites = [row[::-1] for row in sites]
    assert optimum(Lanes=lanes, Sites=sites) == 55


def lines(*rows):
    return "\n".join("|".join(map(str, row)) for row in rows)


def numbered_from_one(rng):
    """Plants and customers whose IDs both start at 1, so that only headers tell them apart."""
    supply = {k + 1: rng.randint(60, 90) for k in range(rng.randint(3, 4))}
    demand = {k + 1: rng.randint(10, 35) for k in range(rng.randint(3, 5))}
    rates = {pair: rng.randint(2, 30) for pair in product(list(supply)[:3], demand)}
    return supply, demand, rates


def apart(supply, demand, rates):
    lanes = {(("p", a), ("c", b)): (rate, None) for (a, b), rate in rates.items()}
    used = {("p", a): supply[a] for a, _ in rates}
    return least_cost(lanes, used, {("c", b): amount for b, amount in demand.items()})


@pytest.mark.parametrize("seed", seeds(24))
def test_numbered_keys_are_told_apart_by_their_headers(seed):
    rng = random.Random(seed)
    supply, demand, rates = numbered_from_one(rng)
    ids = rng.choice([("plant_id", "customer_id"), ("id", "id")])
    order = rng.choice([1, -1])
    book = book_of(
        plants=lines([ids[0], "name", "capacity"], *([k, NAMES[k], v] for k, v in supply.items())),
        customers=lines(
            [ids[1], "name", "demand"], *([k, NAMES[-k], v] for k, v in demand.items())
        ),
        lanes=lines(
            [*["plant_id", "customer_id"][::order], "cost"],
            *([*pair[::order], rate] for pair, rate in rates.items()),
        ),
    )
    settle(book, apart(supply, demand, rates))


@pytest.mark.parametrize("seed", seeds(12))
def test_rates_by_zone_meet_the_customers_zone_and_not_its_id(seed):
    rng = random.Random(seed)
    supply, demand, by_zone = numbered_from_one(rng)
    zones = rng.sample(list(demand), len(demand))
    if seed % 2:
        zones[0] = zones[1]
    zone = dict(zip(demand, zones, strict=True))
    book = book_of(
        plants=lines(["id", "name", "capacity"], *([k, NAMES[k], v] for k, v in supply.items())),
        customers=lines(
            ["id", "name", "demand", "zone_id"],
            *([k, NAMES[-k], v, zone[k]] for k, v in demand.items()),
        ),
        rates=lines(["plant_id", "zone_id", "rate"], *([*p, v] for p, v in by_zone.items())),
    )
    rates = {(a, b): by_zone[a, zone[b]] for a, b in by_zone}
    cost, _, found = outcome(book)
    assert cost is None or found.left_out or cost == pytest.approx(apart(supply, demand, rates))


def test_half_a_table_of_distances_can_be_a_list():
    pairs = "Aken|Bonn|4\nAken|Celle|9\nAken|Dover|7\nBonn|Celle|5\nBonn|Dover|11\nCelle|Dover|2"
    sheets = {
        "Distances": f"city_a|city_b|distance\n{pairs}",
        "Plants": "plant|supply\nAken|50\nDover|40",
        "Stores": "customer|demand\nBonn|10\nCelle|25",
    }
    assert outcome(book_of(**sheets))[0] == 10 * 4 + 25 * 2


def test_a_shops_sales_are_no_problem():
    orders = ([n, 1 + n % 3, 1 + n % 4, 3 + n] for n in range(12))
    book = book_of(
        products="id|name|stock\n1|Pen|50\n2|Mug|60\n3|Cap|40",
        customers="id|name|age\n1|Orlin|20\n2|Tessby|35\n3|Vantor|25\n4|Ystrel|30",
        orders=lines(["id", "product_id", "customer_id", "price"], *orders),
    )
    assert outcome(book)[0] is None


def test_a_day_from_which_a_rate_holds_is_no_source():
    old = [[a, b, 1, "2024-01-01"] for a, b in [("Leeds", "York"), ("Turin", "York")]]
    new = [[*row.split("|"), "2025-06-01"] for row in LANES.splitlines()[1:]]
    new[0][2] = 3
    book = book_of(
        plants="plant|capacity\nLeeds|10\nTurin|10",
        customers="customer|demand\nYork|5\nMilan|10",
        rates=lines(["plant", "customer", "rate", "valid_from"], *old, *new),
    )
    assert "latest" in settle(book, 25)[0][0].text


def test_unknown_columns_can_follow_a_tableaus_supply():
    sheet = "Freight|York|Milan|Supply|Zorp|Quux\nLeeds|1|9|15|5.5|6\nTurin|9|1|10|7|4\nDemand|5|10"
    cost, _, found = outcome(book_of(Plan=sheet))
    assert cost == 15
    assert found.left_out


@pytest.mark.parametrize(
    ("plants", "stores", "cost"),
    [
        ("Leeds|Tea|10\nTurin|Jam|5", "York|Jam|5\nMilan|Tea|10", 135),
        ("Leeds|Tea|10\nTurin|Jam|5\nGent|Jam|5", "York|Jam|10\nMilan|Tea|10", 155),
        ("Leeds|Tea|10\nTurin|Jam|5\nGent|Oil|5", "York|Jam|5\nMilan|Tea|10", 135),
    ],
)
def test_products_count_even_if_each_place_has_only_one(plants, stores, cost):
    book = book_of(
        Lanes=LANES + "\nGent|York|4\nGent|Milan|4" * ("Gent" in plants),
        Plants=f"Plant|Product|Supply\n{plants}",
        Stores=f"Store|Product|Demand\n{stores}",
    )
    assert outcome(book)[0] == cost
    end = plants.count("\n") + 2
    assert outcome(book, f"--ignore Plants!B2:B{end} --ignore Stores!B2:B3")[0] < cost


def test_a_cell_that_shows_a_result_is_not_left_out():
    tableau = rows_of("Cost|York|Milan|Supply\nLeeds|1|9|10\nTurin|9|1|5\nDemand|5|10")
    shown = ["Cost", ("='DTP Summary'!B5", 55)]
    assert not read([*tableau, [], shown]).left_out
    assert read([*tableau, [], ["Cost", ("='Other'!B5", 55)]]).left_out
