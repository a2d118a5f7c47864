"""Products, limits, hubs and charges as planners lay them out, small enough to solve by hand."""

import pytest

from dtp_xl import InputError
from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.selection import Selection
from tests.sheets import optimum, read, selection_of

LANES = ["Leeds|Oslo", "Leeds|Graz", "Turin|Oslo", "Turin|Graz"]


def grid(caption, first, second):
    return f"{caption}|Oslo|Graz\nLeeds|{first}\nTurin|{second}\n\n"


def routes(headers, *figures):
    rows = (f"{lane}|{own}\n" for lane, own in zip(LANES, figures, strict=True))
    return f"From|To|{headers}\n{''.join(rows)}\n"


GRID, ROUTES = grid("Cost", "1|5", "4|2"), routes("Cost", 1, 5, 4, 2)
DISTANCES = grid("Distance (km)", "10|50", "40|20")
SUPPLY, DEMAND = "Plant|Supply\nLeeds|30\nTurin|20\n\n", "Store|Demand\nOslo|20\nGraz|30\n\n"
LISTS = SUPPLY + DEMAND
PRODUCTS = (
    "Plant|Product|Supply\nLeeds|Steel|10\nLeeds|Glass|20\nTurin|Steel|20\n\n"
    "Store|Product|Demand\nOslo|Steel|20\nGraz|Steel|10\nGraz|Glass|20\n\n"
)
WIDE = (
    "Plant|Supply A|Supply B\nLeeds|10|20\nTurin|20|0\n\n"
    "Store|Demand A|Demand B\nOslo|20|0\nGraz|10|20\n\n"
)
LEGS = (
    "From|To|Cost\nLeeds|H1|1\nLeeds|H2|2\nTurin|H1|2\nTurin|H2|1\n"
    "H1|Oslo|1\nH1|Graz|3\nH2|Oslo|3\nH2|Graz|1\n\n"
)
TWO_GRIDS = "Inbound|H1|H2\nLeeds|1|2\nTurin|2|1\n\nOutbound|Oslo|Graz\nH1|1|3\nH2|3|1\n\n"
MODES = (
    "From|To|Mode|Cost\nLeeds|Oslo|Road|1\nLeeds|Graz|Road|5\nLeeds|Graz|Rail|3\n"
    "Turin|Oslo|Road|4\nTurin|Graz|Road|2\n\n"
)
SQUARE = """From \\ To|Leeds|Turin|Hub|Oslo|Graz
Leeds|0|-|1|9|9
Turin|-|0|1|9|9
Hub|-|-|0|1|2
Oslo|-|-|-|0|-
Graz|-|-|-|-|0

"""
ORDERS = "Order|Customer|Pallets\n1001|Oslo|5\n1002|Graz|30\n1003|Oslo|15"

OPTIMA = {
    "products in lists": (GRID + PRODUCTS, 170),
    "products in grids": (
        GRID
        + "Supply|Steel|Fuel\nLeeds|10|20\nTurin|20|\n\nDemand|Steel|Fuel\nOslo|20|\nGraz|10|20",
        170,
    ),
    "a column for each product": (GRID + WIDE, 170),
    "a cost for each product": (routes("Cost A|Cost B", "1|2", "5|6", "4|5", "2|3") + WIDE, 190),
    "products that share a lane": (
        routes("Cost|Lane capacity", "1|", "5|", "4|", "2|5") + PRODUCTS,
        200,
    ),
    "a cost for each plant and product": (
        GRID + PRODUCTS + "Production cost|Steel|Glass\nLeeds|1|2\nTurin|3|4",
        280,
    ),
    "weeks": (
        "From|To|Week|Cost\nLeeds|Oslo|1|1\nLeeds|Oslo|2|2\nTurin|Oslo|1|4\nTurin|Oslo|2|1\n\n"
        "Plant|Week|Supply\nLeeds|1|5\nLeeds|2|5\nTurin|1|5\nTurin|2|5\n\n"
        "Store|Week|Demand\nOslo|1|7\nOslo|2|8",
        24,
    ),
    "a free choice of mode": (MODES + LISTS, 90),
    "a column for each mode": (routes("Road|Rail", "1|2", "5|3", "4|", "2|3") + LISTS, 90),
    "a capacity for one mode": (MODES + "Mode|Capacity\nRail|4\n\n" + LISTS, 102),
    "limits in a list": (
        routes("Cost|Max load|Min load", "1|15|", "5||", "4||2", "2||") + LISTS,
        140,
    ),
    "capacities in a grid": (GRID + grid("Lane capacity", "15|", "|") + LISTS, 140),
    "minimums in a grid": (GRID + "Minimum shipment\n" + grid("", "|", "5|") + LISTS, 140),
    "one limit for every lane": (GRID + LISTS + "Max per lane|15", 140),
    "a grid of allowed routes": (GRID + grid("Allowed", "0|1", "1|1") + LISTS, 230),
    "a route that is switched off": (
        routes("Cost|Active", "1|No", "5|Yes", "4|Yes", "2|Yes") + LISTS,
        230,
    ),
    "a Min and a Max for each plant": (
        GRID + "Plant|Min|Max\nLeeds|5|40\nTurin|0|40\n\n" + DEMAND,
        80,
    ),
    "a rate under the distances": (DISTANCES + "Rate per km|0.1\n\n" + LISTS, 110),
    "a rate under a list": (routes("km", 10, 50, 40, 20) + "Freight (€/t/km)|0.1\n\n" + LISTS, 110),
    "a rate per 100 km": (DISTANCES + LISTS + "Cost per pallet per 100 km|10", 110),
    "distances in thousands": (
        "Dollars per case per thousand miles|100\n\n"
        + grid("Thousands of miles", ".01|.05", ".04|.02")
        + LISTS,
        110,
    ),
    "a rate for each lane": (
        routes("km|Rate per km", "10|.1", "50|.1", "20|.2", "10|.2") + LISTS,
        110,
    ),
    "freight and handling": (routes("Freight|Handling", "1|1", "5|1", "4|1", "2|1") + LISTS, 160),
    "times beside the costs": (
        routes("Cost|Transit days", "1|3", "5|2", "4|4", "2|1") + LISTS,
        110,
    ),
    "plants to open": (
        GRID
        + "Plant|Capacity|Production cost|Fixed cost\nLeeds|60|1|100\nTurin|60|2|10\n\n"
        + DEMAND,
        250,
    ),
    "a charge for each lane": (GRID + grid("Fixed charge", "10|10", "10|10") + LISTS, 140),
    "legs": (LEGS + LISTS, 110),
    "legs with net supplies": (
        LEGS + "Node|Net supply\nLeeds|30\nTurin|20\nH1|0\nH2|0\nOslo|-20\nGraz|-30",
        110,
    ),
    "legs with one list of sites": (
        LEGS
        + "Site|Supply|Demand|Throughput\nLeeds|30\nTurin|20\nH1|||40\nH2|||25\nOslo||20\nGraz||30",
        115,
    ),
    "legs with products": (LEGS + PRODUCTS + "Hub|Capacity\nH1|40\nH2|25", 135),
    "two grids": (TWO_GRIDS + LISTS + "Hub|Capacity|Handling cost\nH1|40|1\nH2|25|1", 165),
    "hubs to open": (
        TWO_GRIDS + PRODUCTS + "DC|Fixed cost|Max throughput\nH1|100|60\nH2|10|60",
        180,
    ),
    "a square grid": (SQUARE + LISTS, 130),
    "a tableau with a hub": (
        "|Hub|Oslo|Graz|Supply\nLeeds|1|9|9|30\nTurin|1|9|9|20\nHub||1|2\nDemand||20|30",
        130,
    ),
    "items named as amounts": (
        "|Demand 1|Demand 2|Supply\nSupply 1|1|5|30\nSupply 2|4|2|20\nDemand|20|30",
        110,
    ),
}


@pytest.mark.parametrize("name", OPTIMA)
def test_each_table_gets_its_role(name):
    sheet, cost = OPTIMA[name]
    assert optimum(sheet) == pytest.approx(cost)


@pytest.mark.parametrize(
    ("sheet", "costs"),
    [
        (GRID + grid("Tolls", "0|1", "0|0") + LISTS, [110, 10, 120, 10]),
        (GRID + SUPPLY + "Store|Demand 2025|Demand 2026\nOslo|20|30\nGraz|30|20", [110, 70]),
        (routes("Cost|Max temperature", "1|15", "5|40", "4|40", "2|40") + LISTS, [140, 110]),
    ],
)
def test_each_choice_of_a_question_gives_its_own_answer(sheet, costs):
    with pytest.raises(QuestionError) as caught:
        read(sheet)
    likely = any(one.is_likely for one in caught.value.choices)
    selections = (
        selection_of(one.flags)
        for one in caught.value.choices
        if one.is_likely or one.is_ignoring or not likely
    )
    assert [optimum(sheet, selection=selection) for selection in selections] == costs


WITHOUT_MODES = ROUTES.rstrip() + "\nLeeds|Graz|3\n\n"
SECTIONS = (
    "Dimension|Item|Amount\nPlant|Leeds|30\nPlant|Turin|20\nStore|Oslo|20\nStore|Graz|30\n"
    "Mode|Road|45\nMode|Rail|5"
)


@pytest.mark.parametrize(
    ("sheets", "cost"),
    [
        ({"Rates": WITHOUT_MODES, "Limits": SECTIONS}, 90),
        ({"Rates": ROUTES, "Limits": SECTIONS}, 110),
        ({"Rates": WITHOUT_MODES + LISTS, "Modes": "Mode|Amount\nRoad|45\nRail|5"}, 90),
        ({"Rates": WITHOUT_MODES + LISTS + "Mode|Supply\nRoad|60\nRail|5"}, 90),
    ],
)
def test_amounts_for_a_column_that_the_routes_lack_are_a_question(sheets, cost):
    with pytest.raises(QuestionError, match='"Road"\\) that no route names') as caught:
        read(**sheets)
    (choice,) = caught.value.choices
    assert optimum(**sheets, selection=selection_of(choice.flags)) == cost


def test_parallel_routes_beside_unrelated_amounts_are_no_question():
    assert optimum(WITHOUT_MODES + LISTS + "Invoice|Amount\nRent|900\nPower|120") == 90


@pytest.mark.parametrize(
    "sheet", [GRID + SUPPLY + ORDERS, DISTANCES + "Loading fee|3\nRate per km|0.1\n\n" + LISTS]
)
def test_the_flags_that_a_refusal_offers_work(sheet):
    with pytest.raises(InputError) as caught:
        read(sheet)
    flags = caught.value.choices[-1].flags
    assert optimum(sheet, selection=selection_of(flags)) == 110


def test_places_on_both_sides_pass_things_on_only_on_request():
    sheet = "From \\ To|A|B|C|Supply\nA|0|1|9|10\nB|1|0|1|1\nC|9|1|0|1\nDemand|1|1|10"
    assert any("--network" in note for note in read(sheet).notes)
    assert (optimum(sheet), optimum(sheet, selection=Selection(network=True))) == (74, 18)


def test_a_column_of_slips_is_not_taken_for_labels():
    with pytest.raises(InputError, match='C2 holds "1O"'):
        read("|York|Milan|Supply\nLeeds|1|1O|10\nTurin|9|?|5\nDemand|5|10")


def test_a_single_figure_that_is_not_used_is_named():
    (finding,) = read(GRID + LISTS + "Forklifts|5").left_out
    assert finding.name == '"Forklifts" in S!B13'


def test_a_network_without_names_is_refused():
    with pytest.raises(InputError, match="needs the places' names"):
        read("4|6|9|30\n5|3|8|30\n25|20|15", selection=Selection(network=True))


def test_a_list_of_numbered_places_goes_on_after_a_gap_below_its_first_row():
    lanes = "Plant|Store|Cost\n1|11|1\n\n1|12|5\n2|11|4\n2|12|2\n\n"
    assert optimum(lanes + "Plant|Supply\n1|30\n2|20\n\nStore|Demand\n11|20\n12|30") == 110
