"""Where a recipe could mean something else, it gives the right figure, a note or a refusal."""

import pytest

from dtp_xl import InputError
from dtp_xl.recipe.file import as_text
from tests.recipe.helpers import COST, DEMAND, SUPPLY, cost_of, fingerprint, stated, with_text
from tests.recipe.test_keys import AMPLE, BASE, LANES, ROWS, of_plants
from tests.sheets import book_of, read, selection_of

CARD = (
    "role = cost, sheet = Card, column = Rate, by = {source = From}, "
    "shipment = {from = Start, minimum = Least}"
)
BANDS = "From|Start|Rate|Least\nLeeds|0|5|100\nLeeds|50|2|100"
NETWORK = {"network": True}
HUBS = {
    "Lanes": "From|To|Rate\nLeeds|Ash|1\nTurin|Ash|1\nLeeds|Elm|2\nTurin|Elm|3\n"
    "Ash|York|1\nAsh|Milan|1\nElm|York|1\nElm|Milan|1"
}  # all 15 go through Ash: 30
TABLEAU = "|York|Milan|Supply\nLeeds|1|9|20\nTurin|9|1|20\nDemand|5|10|40"


def says(reading, *parts):
    return any(all(part in note for part in parts) for note in reading.notes)


def listed(role, axis, more=""):
    return f"role = {role}, sheet = List, column = Figure, by = {{{axis} = Item}}{more}"


def saved(**sheets):
    return as_text(read(**sheets).recipe())


@pytest.mark.parametrize("place", [2, 3, 4])
def test_a_column_that_is_added_to_a_saved_tableau_is_named(place):
    text, rows = saved(Plan=TABLEAU), [line.split("|") for line in TABLEAU.splitlines()]
    assert not says(with_text(book_of(Plan=TABLEAU), text), "leaves out")
    for row, cell in zip(rows, ["Wick", "2", "2", "10"], strict=True):
        row.insert(place, cell)
    book = book_of(Plan="\n".join(map("|".join, rows)))
    reading = with_text(book, text)
    assert says(reading, "(demand) leaves out", '"Wick"', "add it to columns")
    assert "Wick" in [finding.caption for finding in reading.left_out]
    assert cost_of(with_text(book, text.replace('"York",', '"York", "Wick",'))) == 15 + 20


@pytest.mark.parametrize(
    ("before", "after"),
    [
        (
            {"Lanes": ROWS, "Stores": "|York|Milan\nDemand|5|10"},
            {"Lanes": ROWS + "\nLeeds|Wick|2", "Stores": "|York|Wick|Milan\nDemand|5|10|10"},
        ),
        (
            {
                "Lanes": "Plant|Cost to York|Cost to Milan\nLeeds|1|9\nTurin|9|1",
                "Stores": "Store|Demand\nYork|5\nMilan|10",
            },
            {
                "Lanes": "Plant|Cost to York|Cost to Milan|Cost to Wick\nLeeds|1|9|2\nTurin|9|1|2",
                "Stores": "Store|Demand\nYork|5\nMilan|10\nWick|10",
            },
        ),
    ],
)
def test_a_saved_grid_grows_with_the_list_that_has_its_items(before, after):
    assert cost_of(with_text(book_of(**after, **AMPLE), saved(**before, **AMPLE))) == 15 + 20


def test_a_list_that_two_entries_share_still_has_its_other_columns_named():
    sites = "Site|Kind|Qty|Fixed cost\nLeeds|P|10|70\nTurin|P|5|80\nYork|S|5|9\nMilan|S|10|8"
    entries = [
        f"role = {role}, sheet = Sites, column = Qty, by = {{{end} = Site}}, where = {{Kind = {k}}}"
        for role, end, k in (("supply", "source", "P"), ("demand", "destination", "S"))
    ]
    reading = stated(COST, *entries, sheets={"Sites": sites, "Plants": "x", "Stores": "x"})
    assert "Fixed cost" in [finding.caption for finding in reading.left_out]


def test_a_row_is_named_that_a_list_of_labels_under_where_lacks():
    demand = f'{DEMAND}, where = {{Store = ["York", "Milan"]}}'
    assert not says(stated(COST, SUPPLY, demand), "leaves out")
    sheets = {"Stores": "Store|Demand\nYork|5\nWick|3\nMilan|10"}
    assert says(stated(COST, SUPPLY, demand, sheets=sheets), 'leaves out the rows of "Wick"')


def test_a_header_that_a_star_passes_over_is_named_until_it_is_ignored():
    most = COST.replace("cost", "most").replace("Rates", "Caps")
    sheets = {"Caps": "Plant|York|Millan\nTurin|5|1"}
    assert says(stated(*BASE, most, sheets=sheets), '"Millan" in Caps!C1', 'mean "Milan"?')
    assert not says(stated(*BASE, most, sheets=sheets, flags="--ignore Caps!C2"), "Millan")


@pytest.mark.parametrize(
    ("card", "entry", "figures", "cost"),
    [
        (', for = {currency = "SEK"}', listed("exchange", "currency"), "SEK|0.1", 10),
        (', for = {currency = "SEK"}', listed("inverse-exchange", "currency"), "SEK|10", 10),
        ("", listed("exchange", "source", ", of = Cost"), "Leeds|0.1", 10),
        ("", listed("exchange", "destination", ", of = Cost"), "York|0.1", 10),
        ("", listed("multiplier", "destination"), "York|0.1", 10),
        ("", listed("factor", "destination", ", of = Cost"), "York|0.1", 100),
        ("", listed("factor", "destination", ", of = Cost"), "York|3", 150),
    ],
)
def test_a_cards_minimum_is_exchanged_with_its_rate_but_has_no_unit(card, entry, figures, cost):
    sheets = {"Card": BANDS, "Stores": "Store|Demand\nYork|10", "List": f"Item|Figure\n{figures}"}
    reading = stated(CARD + card, DEMAND, entry, sheets=sheets)
    assert cost_of(reading) == pytest.approx(cost)
    assert says(reading, "not their minimums") == ("factor" in entry)


def test_rates_that_differ_by_another_axis_are_not_all_applied_to_every_currency():
    sheets = {
        "Making": "Plant|Cur|Cost\nLeeds|GBP|1\nTurin|CHF|1",
        "Fx": "Cur|Store|Worth\nGBP|York|2\nGBP|Milan|2\nCHF|York|3\nCHF|Milan|3",
    }
    making = "role = cost, sheet = Making, column = Cost, by = {source = Plant, currency = Cur}"
    fx = "role = exchange, sheet = Fx, column = Worth, by = {currency = Cur, destination = Store}"
    with pytest.raises(InputError, match="Make an entry for each currency"):
        stated(making, fx, SUPPLY, DEMAND, sheets=sheets)
    apart = [f'{making}, where = {{Cur = "{code}"}}' for code in ("GBP", "CHF")]
    assert cost_of(stated(*apart, fx, SUPPLY, DEMAND, sheets=sheets)) == 10 * 2 + 5 * 3


@pytest.mark.parametrize(("reserved", "cost"), [(5, 55 * 2), (20, 40 * 5), (50, 100)])
def test_what_is_left_after_reserved_picks_the_band(reserved, cost):
    sheets = {"Card": BANDS, "Stores": "Store|Demand\nYork|60"}
    entry = f'role = reserved, value = {reserved}, for = {{destination = "York"}}'
    assert cost_of(stated(CARD, DEMAND, entry, sheets=sheets)) == pytest.approx(cost)


@pytest.mark.parametrize(
    ("axis", "each", "cost", "note"),
    [
        ("product", "", 50 * 2 + 100, 'give the card each = "destination"'),
        ("product", ", each = destination", 60 * 2, "the total over product"),
        ("product", ", each = product", 50 * 2 + 100, "one shipment for each product"),
        ("period", "", 50 * 2 + 100, "one shipment for each period"),
    ],
)
def test_a_destinations_products_are_banded_apart_or_together(axis, each, cost, note):
    sheets = {"Card": BANDS, "Stores": "Store|Of|Demand\nYork|A|50\nYork|B|10"}
    reading = stated(CARD + each, DEMAND.replace("Store}", f"Store, {axis} = Of}}"), sheets=sheets)
    assert cost_of(reading) == pytest.approx(cost)
    assert says(reading, note)


@pytest.mark.parametrize(
    "first",
    [
        [COST],
        [LANES],
        [f"{LANES}, repeats = parallel"],
        [f"{COST}, name = Freight", of_plants("cost", "Supply")],
        [CARD],
    ],
)
@pytest.mark.parametrize("more", ["", ", missing = 0"])
def test_a_second_cost_that_would_not_be_added_is_refused(first, more):
    entries = *first, SUPPLY, DEMAND, f"role = cost, value = 1{more}"
    sheets = {"Lanes": ROWS, "Card": BANDS + "\nTurin|0|1|0"}
    with pytest.raises(InputError, match=r"\(cost\).* a name of its own"):
        stated(*entries, sheets=sheets)
    named = stated(*entries[:-1], f"{entries[-1]}, name = Packing", sheets=sheets)
    assert cost_of(named) == pytest.approx(cost_of(stated(*entries[:-1], sheets=sheets)) + 15)


def test_a_rate_to_fall_back_on_is_noted():
    idle = stated(*BASE, "role = cost, name = Cost, value = 2")
    assert cost_of(idle) == 55
    assert says(idle, "entry 4 (cost)", "no effect this time")
    sheets = {"Rates": "Plant|York|Milan\nLeeds|1|\nTurin|9|1"}
    used = stated(*BASE, "role = cost, value = 2", sheets=sheets)
    assert cost_of(used) == 5 + 5 * 2 + 5
    assert says(used, "entry 4 (cost)", "counts only where")


def test_the_way_back_outranks_a_rate_to_fall_back_on():
    sheets = {"Lanes": "From|To|Rate\nYork|Leeds|1\nMilan|Turin|1"} | AMPLE
    entries = f"{LANES}, both_ways = true", "role = cost, value = 7", SUPPLY, DEMAND
    assert cost_of(stated(*entries, sheets=sheets)) == 15


@pytest.mark.parametrize(("sense", "left"), [("", 0), (', sense = "<="', 0), (', sense = "="', 25)])
def test_holding_is_paid_on_spare_supply_only_if_that_is_exact(sense, left):
    reading = stated(COST, SUPPLY + sense, DEMAND, "role = holding, value = 2", sheets=AMPLE)
    assert cost_of(reading) == 15 + 2 * left
    assert says(reading, "is never made", 'sense = "="') == (not left)


@pytest.mark.parametrize(
    ("entries", "profit", "note"),
    [
        (["role = credit, value = 1"], 95 + 15, "added to the profit"),
        (["role = credit, value = 1, subtract = true"], 95 - 15, "taken off the profits"),
        (["role = cost, name = Tax, value = 1"], 95 + 15, "give it subtract = true"),
        (["role = cost, name = Tax, value = 1, subtract = true"], 95 - 15, "taken off the profits"),
        (["role = credit, value = 1", "role = price, value = 20"], 300 - 55 + 15, "off the cost"),
        (
            ["role = cost, name = Tax, value = 1, subtract = true", "role = price, value = 20"],
            300 - 55 - 15,
            "subtract has no effect",
        ),
    ],
)
def test_what_a_term_does_to_a_profit(entries, profit, note):
    sheets = {"Rates": "Plant|York|Milan\nLeeds|1|9\nTurin|1|1"}  # from 55 to 95
    reading = stated(*BASE, *entries, sheets=sheets, settings={"maximize": True})
    assert cost_of(reading) == profit
    assert says(reading, note)


@pytest.mark.parametrize(
    ("share", "added"),
    [("duty", 10), ('duty, of = ["Making", "Rebate"]', 6), ("markup", 6 + 55 / 15)],
)
def test_a_duty_is_not_on_a_credit(share, added):
    entries = "role = cost, name = Making, value = 10", "role = credit, name = Rebate, value = 4"
    reading = stated(*BASE, *entries, f"role = {share}, value = 0.2")
    assert cost_of(reading) == pytest.approx(55 + 15 * (6 + 0.2 * added))


@pytest.mark.parametrize(
    ("headers", "flags", "cost"),
    [
        ("Profit|Making|Rebate|Duty", "--maximize --ignore D2:D5 --ignore F2:F5", 135 - 15 * 4),
        ("Profit|Making|Cost refund|Duty", "--maximize --ignore D2:D5 --ignore F2:F5", 135 + 60),
        ("Cost|Making|Rebate|Duty", "--use D2:D5=cost --use F2:F5=duty", 55 + 15 * 6 * 1.2),
        ("Cost|Making||Duty", "--use D2:D5=cost --use F2:F5=duty", 55 + 15 * 6 * 1.2),
    ],
)
def test_a_guessed_credit_keeps_its_meaning_and_is_saved_with_it(headers, flags, cost):
    rows = "".join(f"\n{row}|10|4|20%" for row in ROWS.splitlines()[1:])
    text = f"From|To|{headers}{rows}\n\nPlant|Supply\nLeeds|10\nTurin|5\n\n"
    text += "Store|Demand\nYork|5\nMilan|10"
    reading = read(text, selection=selection_of(f"--use C2:C5=cost --use E2:E5=credit {flags}"))
    assert cost_of(reading) == pytest.approx(cost)
    assert fingerprint(with_text(book_of(text), as_text(reading.recipe()))) == fingerprint(reading)


@pytest.mark.parametrize(
    ("keys", "note"),
    [
        ('unless = {State = "Canceled"}', 'Did you mean "Cancelled"?'),
        ('where = {State = ["Open", "Canceled"]}', 'no row has "Canceled" in Stores!C2:C3'),
        ('unless = {State = "Open", Store = "Milan"}', "no row meets all the conditions"),
        ('unless = {State = "cancelled"}', None),
    ],
)
def test_a_condition_that_no_row_meets_is_noted(keys, note):
    sheets = {"Stores": "Store|Demand|State\nYork|5|Open\nMilan|10|Cancelled"}
    reading = stated(COST, SUPPLY, f"{DEMAND}, {keys}", sheets=sheets)
    assert says(reading, note) if note else not says(reading, "no row")


def test_a_spelling_that_no_label_has_is_noted():
    assert says(stated(*BASE, same={"Leds": "Hull"}), '[same]: no label is "Leds"', '"Leeds"?')
    sheets = {"Plants": "Plant|Supply\nLeds|10\nTurin|5"}
    for said in ({"same": {"leds": "Leeds"}}, {"flags": "--same Leds=Leeds"}):
        assert not says(stated(*BASE, sheets=sheets, **said), "[same]")


@pytest.mark.parametrize(
    ("mark", "keys", "cost"),
    [
        ("", "", 15),
        ("n/a", ', none = ["n/a"]', 15),
        ("", ', means = { "" = inf }', 5 + 10 * 9),
        ("n/a", ', means = { "n/a" = inf }', 5 + 10 * 9),
    ],
)
def test_an_older_rate_counts_under_a_blank_one_only_with_a_note(mark, keys, cost):
    rows = "".join(f"\n{row}|2" for row in ROWS.splitlines()[1:])
    lanes = f"From|To|Rate|Week{rows}\nLeeds|York|{mark}|1\nturin|Milan|{mark}|3"
    reading = stated(
        f"{LANES}, latest = Week{keys}", SUPPLY, DEMAND, sheets={"Lanes": lanes} | AMPLE
    )
    assert cost_of(reading) == cost
    assert says(reading, "no figure in Lanes!C7, so", f'{{ "{mark}" = inf }}') == (cost == 15)


@pytest.mark.parametrize("end", ["source", "destination"])
@pytest.mark.parametrize(
    ("role", "figures", "cost"),
    [("most", "Own|11", 34), ("least", "Hired|4", 34), ("charge", "Own|100", 30 + 10 + 5 * 2)],
)
def test_a_rule_by_a_lookups_axis_holds_in_a_network(end, role, figures, cost):
    sheets = HUBS | {"Hubs": "Hub|Owner\nAsh|Own\nElm|Hired", "List": f"Item|Figure\n{figures}"}
    lookups = [f"sheet = Hubs, from = {{{end} = Hub}}, to = {{owner = Owner}}"]
    entries = LANES, SUPPLY, DEMAND, listed(role, "owner")
    assert cost_of(stated(*entries, sheets=sheets, lookups=lookups, settings=NETWORK)) == cost
    with pytest.raises(InputError, match="Drop on"):
        handled = f"{entries[-1]}, on = handled"
        stated(*entries[:-1], handled, sheets=sheets, lookups=lookups, settings=NETWORK)


def test_a_yes_or_a_no_is_read_in_a_network():
    sheets = HUBS | {"List": "Item|Figure\nElm|yes\nAsh|no"}
    entries = LANES, SUPPLY, DEMAND, 'role = charge, value = 7, for = {source = "Elm"}'
    kept = stated(*entries, listed("open", "source"), sheets=sheets, settings=NETWORK)
    assert cost_of(kept) == 30 + 7
    sheets["List"] = "Item|Figure\nAsh|yes\nYork|no"
    single = stated(*entries[:3], listed("single", "destination"), sheets=sheets, settings=NETWORK)
    assert cost_of(single) == 30 + 10


@pytest.mark.parametrize(("at", "cost"), [("", 40), (", at = customers", 30)])
def test_single_says_that_it_binds_hubs(at, cost):
    single = f"role = single, value = 1{at}"
    reading = stated(LANES, SUPPLY, DEMAND, single, sheets=HUBS, settings=NETWORK)
    assert cost_of(reading) == cost
    assert says(reading, "gives 4 destinations", "Ash and Elm", 'at = "customers"') == (not at)


@pytest.mark.parametrize("role", ["most", "charge", "cost, name = Tax", "closed"])
def test_a_place_that_a_lookup_lacks_is_named(role):
    lookups = ["sheet = Sites, from = {source = Plant}, to = {region = Region}"]
    sheets = AMPLE | {"List": "Item|Figure\nNorth|1"}
    for rows in ("Leeds|North", "Leeds|North\nTurin|South"):
        sheets["Sites"] = f"Plant|Region\n{rows}"
        reading = stated(*BASE, listed(role, "region"), sheets=sheets, lookups=lookups)
        assert says(reading, 'has no region for "Turin"') == ("Turin" not in rows)
        assert not reading.left_out


def test_a_limit_on_a_group_that_nothing_is_in_is_named():
    lookups = ["sheet = Sites, from = {source = Plant}, to = {region = Region}"]
    sheets = {"Sites": "Plant|Region\nLeeds|North\nTurin|South", "List": "Item|Figure\nNrth|1"}
    reading = stated(*BASE, listed("most", "region"), sheets=sheets, lookups=lookups)
    assert says(reading, '"Nrth"', "no route has such a region")


def test_only_a_rate_card_among_costs_takes_each():
    with pytest.raises(InputError, match="only as a rate card"):
        stated(f"{COST}, each = source", SUPPLY, DEMAND)
