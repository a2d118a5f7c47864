"""Each key and role on a small workbook, with a cost that can be worked out by hand."""

import pytest

from tests.recipe.helpers import COST, DEMAND, SUPPLY, cost_of, stated

BASE = COST, SUPPLY, DEMAND  # Leeds sends 5 to York and 5 to Milan, and Turin 5 to Milan: 55
AMPLE = {"Plants": "Plant|Supply\nLeeds|20\nTurin|20"}  # then each serves its neighbour: 15
LANES = "role = cost, sheet = Lanes, column = Rate, by = {source = From, destination = To}"
ROWS = "From|To|Rate\nLeeds|York|1\nLeeds|Milan|9\nTurin|York|9\nTurin|Milan|1"
MONTHS = {
    "Stores": "Store|Jan|Feb\nYork|5|5\nMilan|10|10",
    "Plants": "Plant|Supply|Fixed|Making\nLeeds|30|100|2\nTurin|30|100|3",
}
MONTHLY = (
    'role = demand, sheet = Stores, columns = ["Jan", "Feb"], across = period, '
    "by = {destination = Store}"
)


def of_plants(role, column, more=""):
    return f"role = {role}, sheet = Plants, column = {column}, by = {{source = Plant}}{more}"


CASES = {
    "a range": (
        ['role = cost, cells = "Rates!B2:C3", by = {source = "A2:A3", destination = "B1:C1"}'],
        {},
        55,
    ),
    "whole columns, and labels from elsewhere": (
        [
            'role = cost, cells = "Bare!A:B", '
            'by = {source = "Bare!D:D", destination = "Stores!A2:A3"}'
        ],
        {"Bare": "1|9||Leeds\n9|1||Turin"},
        55,
    ),
    "labels that are written out": (
        [
            'role = cost, cells = "Rates!B2:C3", '
            'by = {source = ["Turin", "Leeds"], destination = [["Milan", "York"]]}'
        ],
        {},
        55,
    ),
    "a pattern of headers": (
        [COST.replace('"*"', '"Cost to *"')],
        {"Rates": "Plant|Cost to York|Km|Cost to Milan\nLeeds|1|7|9\nTurin|9|7|1"},
        55,
    ),
    "both ends in one cell": (
        [LANES.replace("From", "Lane").replace("To}", 'Lane}, split = " - "')],
        {"Lanes": "Lane|Rate\nLeeds - York|1\nLeeds - Milan|9\nTurin - Milan|1"},
        55,
    ),
    "labels filled down": (
        [f"{LANES}, fill_down = source"],
        {"Lanes": "From|To|Rate\nLeeds|York|1\n|Milan|9\nTurin|Milan|1"},
        55,
    ),
    "a list below a title": (
        [f'{COST}, below = "This year"'],
        {
            "Rates": "Plant|York|Milan\nLeeds|7|7\nTurin|7|7\n\nThis year\nPlant|York|Milan\n"
            "Leeds|1|9\nTurin|9|1"
        },
        55,
    ),
    "parallel routes, each with its own limit": (
        [f"{LANES}, repeats = parallel", LANES.replace("cost", "most").replace("Rate", "Max")],
        {"Lanes": ROWS.replace("Rate", "Rate|Max") + "\nLeeds|Milan|4|2"},
        55 - 2 * 5,
    ),
    "the least of repeats": (
        [f"{LANES}, repeats = least"],
        {"Lanes": ROWS + "\nLeeds|Milan|4"},
        30,
    ),
    "a piece that overrides another": (
        ['role = cost, value = 2, for = {source = "Leeds"}', COST],
        {},
        10 * 2 + 5,
    ),
    "carriers": (
        [LANES, LANES.replace("cost", "carrier").replace("Rate", "Velmo")],
        {"Lanes": "From|To|Rate|Velmo\nLeeds|York|1|2\nLeeds|Milan|9|7\nTurin|Milan|1"},
        45,
    ),
    "a currency for each row": (
        [
            LANES.replace("To}", "To, currency = Cur}"),
            "role = exchange, sheet = Fx, column = Worth, by = {currency = Code}",
        ],
        {
            "Lanes": "From|To|Rate|Cur\nLeeds|York|1|EUR\nLeeds|Milan|18|USD\nTurin|Milan|1|EUR",
            "Fx": "Code|Worth\nEUR|1\nUSD|0.5",
        },
        55,
    ),
    "bands in columns": (
        [
            LANES.replace("cost", "band-rate") + ", start = 0",
            LANES.replace("cost", "band-rate").replace("Rate", "Bulk") + ", start = 5",
        ],
        {"Lanes": "From|To|Rate|Bulk\nLeeds|York|1|1\nLeeds|Milan|9|6\nTurin|Milan|1|1"},
        40,
    ),
    "bands in rows": (
        [f"{LANES}, repeats = parallel", LANES.replace("cost", "band").replace("Rate", "Over")],
        {"Lanes": ROWS.replace("Rate", "Rate|Over") + "\nLeeds|Milan|6|5\nLeeds|Milan|2|6"},
        6 * 2 + 4 + 9 + 4,
    ),
    "a surcharge beside its label": (
        [COST, 'role = surcharge, sheet = Setup, beside = "Fuel", times = 0.01'],
        {"Setup": "Year|2026\nFuel|20"},
        66,
    ),
    "a rate in a sentence": (
        [COST, 'role = multiplier, cells = "Setup!A1", number_in_text = 2'],
        {"Setup": "In 2026 a km costs 3 euros"},
        165,
    ),
    "a levy on a measure": (
        [COST, of_plants("measure", "CO2"), "role = levy, value = 2"],
        {"Plants": "Plant|Supply|CO2\nLeeds|10|1\nTurin|5|3"},
        55 + 2 * (10 + 15),
    ),
    "distances on a plane": (
        [
            of_plants("coordinates", "A", ", part = x"),
            of_plants("coordinates", "B", ", part = y"),
            *(
                f"role = coordinates, part = {part}, value = 0, by = {{destination = Store}}, "
                "sheet = Stores"
                for part in "xy"
            ),
        ],
        {"Plants": "Plant|Supply|A|B\nLeeds|10|3|4\nTurin|5|0|2"},
        10 * 5 + 5 * 2,
    ),
}


@pytest.mark.parametrize(("entries", "sheets", "cost"), CASES.values(), ids=CASES)
def test_costs_can_be_stated_so(entries, sheets, cost):
    assert cost_of(stated(*entries, SUPPLY, DEMAND, sheets=sheets)) == pytest.approx(cost)


@pytest.mark.parametrize("caption", ['"Fixed cost per month"', '"Fixkosten pro Monat"'])
@pytest.mark.parametrize(("per", "charges"), [("horizon", 1), ("period", 2)])
def test_a_charge_has_one_meaning_under_any_caption(caption, per, charges):
    sheets = MONTHS | {"Plants": MONTHS["Plants"].replace("Fixed", caption.strip('"'))}
    charge = of_plants("charge", caption, f", per = {per}")
    reading = stated(COST, SUPPLY, MONTHLY, charge, sheets=sheets)
    assert cost_of(reading) == 2 * (5 * 9 + 10) + charges * 100  # Turin serves both


@pytest.mark.parametrize(("paid", "cost"), [("shipped", 30 + 20 + 60), ("made", 30 + 0 + 60)])
def test_opening_stock_is_free_only_where_the_cost_is_paid_on_making(paid, cost):
    entries = [
        of_plants("cost", "Making", f", name = Making, paid = {paid}"),
        'role = opening, value = 10, for = {source = "Leeds"}',
    ]
    assert (
        cost_of(stated(COST, f"{SUPPLY}, per = period", MONTHLY, *entries, sheets=MONTHS)) == cost
    )


def test_without_periods_holding_is_paid_on_what_is_left():
    entries = "role = holding, value = 2", 'role = opening, value = 8, for = {source = "Leeds"}'
    assert cost_of(stated(*BASE, *entries, sheets=AMPLE)) == 15 + 3 * 2


def test_an_amount_or_a_limit_by_a_lookups_axis_is_on_the_total():
    sheets = AMPLE | {"Sites": "Plant|Firm\nLeeds|A\nTurin|B", "Firms": "Firm|Most\nB|4"}
    lookups = ["sheet = Sites, from = {source = Plant}, to = {firm = Firm}"]
    most = "role = most, sheet = Firms, column = Most, by = {firm = Firm}"
    assert cost_of(stated(*BASE, most, sheets=sheets, lookups=lookups)) == 5 + 4 + 6 * 9
    sheets["Firms"] += "\nA|11"
    supply = most.replace("most", "supply")
    assert cost_of(stated(COST, supply, DEMAND, sheets=sheets, lookups=lookups)) == 5 + 4 + 6 * 9


def test_a_lookup_from_an_axis_to_itself_gives_other_names():
    sheets = {"Rates": "Plant|York|Milan\n007|1|9\n8|9|1", "Ids": "ID|Name\n7|Leeds\n8.0|Turin"}
    lookups = ["sheet = Ids, from = {source = ID}, to = {source = Name}"]
    reading = stated(*BASE, sheets=sheets, lookups=lookups)
    assert (cost_of(reading), reading.problem.labels[0]) == (55, ("Leeds", "Turin"))


def test_lists_side_by_side_each_have_their_own_column():
    sheets = {"Plants": "Plant|Qty||Store|Qty\nLeeds|10||York|5\nTurin|5||Milan|10"}
    demand = DEMAND.replace("Stores", "Plants").replace("Demand", "Qty")
    assert cost_of(stated(COST, SUPPLY.replace("Supply", "Qty"), demand, sheets=sheets)) == 55


def test_a_factor_converts_the_table_that_it_is_of():
    sheets = {"Stores": "Store|Demand|Per box\nYork|1|5\nMilan|5|2"}
    factor = 'role = factor, of = demand, sheet = Stores, column = "Per box"'
    assert cost_of(stated(*BASE, f"{factor}, by = {{destination = Store}}", sheets=sheets)) == 55


def test_tiers_add_up_and_one_size_is_built():
    sheets = {"Plants": "Plant|Day|Night\nLeeds|20|1\nTurin|4|5"}
    for role, from_turin in ("tier", 9), ("size", 5):
        entries = [of_plants(role, column) for column in ("Day", "Night")]
        expected = 5 + from_turin + 9 * (10 - from_turin)
        assert cost_of(stated(COST, *entries, DEMAND, sheets=sheets)) == expected


def test_an_open_site_pays_in_every_period_and_a_hub_at_either_end():
    charge, kept = of_plants("charge", "Fixed", ", per = period"), "role = open, value = 1"
    reading = stated(
        COST, SUPPLY, MONTHLY, charge, f'{kept}, for = {{source = "Leeds"}}', sheets=MONTHS
    )
    assert cost_of(reading) == 2 * (5 + 10 * 9) + 200
    sheets = {"Lanes": ROWS + "\nLeeds|Hub|50\nHub|York|50"}
    entries = (
        'role = charge, value = 7, for = {destination = "Hub"}',
        f'{kept}, for = {{source = "Hub"}}',
    )
    assert (
        cost_of(stated(LANES, SUPPLY, DEMAND, *entries, sheets=sheets, settings={"network": True}))
        == 62
    )


def test_a_rule_that_finds_no_row_this_month_is_noted_and_no_fault():
    closed = (
        'role = closed, value = 1, sheet = Plants, by = {source = Plant}, where = {Note = "Shut"}'
    )
    reading = stated(*BASE, closed, sheets={"Plants": "Plant|Supply|Note\nLeeds|10|New\nTurin|5"})
    assert cost_of(reading) == 55
    assert any("entry 4 (closed) has no effect" in note for note in reading.notes)


def test_the_audit_names_what_a_recipe_leaves_out_and_asks_nothing():
    sheets = {
        "Plants": "Plant|Supply (kg)|Fixed cost\nLeeds|10|500\nTurin|5|400",
        "Stores": "Store|Demand (t)\nYork|5\nMilan|10",
    }
    entries = SUPPLY.replace("Supply", '"Supply (kg)"'), DEMAND.replace("Demand", '"Demand (t)"')
    reading = stated(COST, *entries, sheets=sheets)
    assert cost_of(reading) == 55
    assert {finding.caption for finding in reading.left_out} == {"Supply (kg)", "Fixed cost"}


@pytest.mark.parametrize(
    ("flags", "cost"),
    [
        ("--times Rates!B2:C2=2", 105),
        ("--times Rates!B2:C3=2", 110),
        ("--use Plants!C2:C3=charge", 55 + 30),
        ("--closed Turin", 5 + 5 * 9),
        ("--ignore Rates!B2", 5 * 9 + 10 * 9),
        ("--maximize", 5 * 9 + 10 * 9),
    ],
)
def test_flags_take_effect_beside_a_recipe(flags, cost):
    sheets = {"Plants": "Plant|Supply|Huur\nLeeds|10|10\nTurin|5|20"}
    assert cost_of(stated(*BASE, sheets=sheets, flags=flags)) == cost
