"""How a what-if is written, who it is for, and what is said when it names nothing."""

import re

import numpy as np
import pytest

from dtp_xl import solve
from dtp_xl.core.clock import Clock
from dtp_xl.core.model.problem import model_of
from dtp_xl.errors import InputError
from dtp_xl.scenarios.grammar import WhatIf
from dtp_xl.scenarios.variants import variants
from tests.books import PARADOX
from tests.oracle import full_lp
from tests.reading.test_solver_model import COST, DEMAND, MODEL, SUPPLY, names
from tests.recipe import helpers
from tests.scenarios.test_oracle import costs_of
from tests.sheets import read, selection_of

REGIONS = "Store|Region|Tier\nMilan|South|1\nYork|North|2"
NETWORK = (
    "From|To|Cost\nLeeds|Hub|1\nTurin|Hub|2\nHub|York|3\nHub|Milan|4\nLeeds|York|9\nTurin|Milan|9"
    "\n\nPlant|Supply|Region\nLeeds|20|North\nTurin|20|South"
    "\n\nStore|Demand|Region\nYork|5|North\nMilan|10|South"
)


def made(reading, *texts):
    return variants(reading, [*map(WhatIf, texts)], Clock())


def amounts(reading, text):
    (one,) = made(reading, text)
    return [own.tolist() for own in one.reading.problem.margins]


@pytest.mark.parametrize(
    ("text", "demand"),
    [
        ("demand York +10%", [5.5, 10]),
        ("DEMAND  york+10 %", [5.5, 10]),
        ("demand York -1", [4, 10]),
        ("demand York − 1,5", [3.5, 10]),
        ("demand York=1,000", [1000, 10]),
        ("demand +1", [6, 11]),
        ('demand "York" = 0', [0, 10]),
        ("demand Destination=Milan -100%", [5, 0]),
        ("demand Region=north +1", [6, 10]),
        ("demand Tier=1 +1", [5, 11]),
        ("Demand up: demand York +1; demand York +100%;", [12, 10]),
        ("close York; demand +1", [0, 11]),
    ],
)
def test_ways_to_write_one(text, demand):
    assert amounts(read(PARADOX, Stores=REGIONS), text)[1] == demand


@pytest.mark.parametrize(
    "label", ["Leeds, West", "DC-1", "A=B", "Dock: 4", "each way", 'Bay 7"', "Plant 12"]
)
def test_a_label_may_hold_signs(label):
    reading = read(PARADOX.replace("Leeds", label))
    assert amounts(reading, f"supply {label} -1")[0] == [9, 5]
    assert costs_of(reading, f"close {label}, York") == [135]


def test_a_list_may_run_across_and_be_by_order_lines():
    across = "Store|York|Milan\nRegion|North|South"
    assert amounts(read(PARADOX, More=across), "demand Region=South +1")[1] == [5, 11]
    orders = "Plant|Store|Region\nLeeds|York|North\nLeeds|Milan|South\nTurin|York|North"
    reading = helpers.stated(helpers.COST, helpers.SUPPLY, helpers.DEMAND, sheets={"O": orders})
    assert amounts(reading, "demand Region=North +1")[1] == [6, 10]
    with pytest.raises(InputError, match="does not single out"):
        made(reading, "supply Region=North +1")


def test_a_column_of_a_list_of_lanes_picks_lanes():
    lanes = (
        "From|To|Haulier\nLeeds|York|Velmo\nLeeds|Milan|Tarn\nTurin|York|Tarn\nTurin|Milan|Velmo"
    )
    reading = helpers.stated(helpers.COST, helpers.SUPPLY, helpers.DEMAND, sheets={"L": lanes})
    assert costs_of(reading, "cost Haulier=Velmo +1", "close Haulier=Velmo") == [65, 135]


def test_numbered_plants_are_not_taken_for_numbered_stores():
    sheet = "Plant \\ Store|1|2|3|Supply\n1|1|9|4|10\n2|9|1|4|8\nDemand|5|10|3"
    reading = read(sheet, Plants="Plant|Region\n1|North\n2|South")
    assert amounts(reading, "supply Region=North +1")[0] == [11, 8]
    assert amounts(reading, "close Store=2") == [[10, 8], [5, 0, 3]]
    with pytest.raises(InputError, match="does not single out"):
        made(reading, "demand Region=North +1")
    with pytest.raises(InputError, match='Write "Plant=2" or "Store=2"'):
        made(reading, "close 2")


def test_other_spellings_hold_in_the_lists_too():
    sheets = {"R": "Store|Region\nYorck|North\nMilan|South"}
    entries = helpers.COST, helpers.SUPPLY, helpers.DEMAND
    stated = helpers.stated(*entries, sheets=sheets, same={"Yorck": "York"})
    guessed = read(PARADOX, selection=selection_of("--same Yorck=York"), **sheets)
    for reading in (stated, guessed):
        assert amounts(reading, "demand Region=North +1")[1] == [6, 10]


def test_in_a_network():
    reading = read(NETWORK)
    for kind in ("Plant", "Source"):
        found = made(reading, f"close each {kind}")
        assert [one.name for one in found] == ["close Leeds", "close Turin"]
    what_ifs = {
        "close Hub": 5 * 9 + 10 * 9,
        "close Leeds": 5 * 5 + 10 * 6,
        "close Hub, York": 5 * 9 + 10 * 5,
        "close Hub -> Milan": 5 * 4 + 10 * 9,
        "cost Hub +1": 5 * 6 + 10 * 7,
        "demand +1": 6 * 4 + 11 * 5,
        "demand Region=North +100%": 10 * 4 + 10 * 5,
        "supply Hub = 15": 5 * 3 + 10 * 4,
        "close Region=North": 10 * 6,
        "close Store Region=North": 10 * 5,
    }
    assert costs_of(reading, *what_ifs) == list(what_ifs.values())


def test_costs_by_their_names():
    sheet = "Freight|York|Milan\nLeeds|1|9\nTurin|9|1\n\nPlant|Supply|Making cost\nLeeds|10|2\n"
    reading = read(sheet + "Turin|5|4\n\nStore|Demand\nYork|5\nMilan|10")
    what_ifs = {
        "cost +100%": 2 * 95,
        "Freight +100%": 95 + 55,
        "making cost Turin = 0": 95 - 20,
        "cost +1": 95 + 15,
        "cost York +100%": 95 + 5,
    }
    assert costs_of(reading, *what_ifs) == list(what_ifs.values())
    with pytest.raises(InputError, match='write "Freight" or "Making cost"'):
        made(reading, "cost Leeds = 3")


def test_a_figure_is_added_to_the_cost_of_a_unit_and_a_surcharge_follows():
    rules = "role = multiplier, value = 10", "role = surcharge, value = 0.5"
    reading = helpers.stated(helpers.COST, helpers.SUPPLY, helpers.DEMAND, *rules)
    assert costs_of(reading, "cost +2", "surcharge = 20%") == [1.5 * (550 + 30), 660]


def test_one_capacity_for_every_month_can_change_in_one():
    sheets = {"Stores": "Store|Month|Demand\nYork|Jan|5\nYork|Feb|5\nMilan|Jan|5\nMilan|Feb|5"}
    demand = helpers.DEMAND.replace("}", ", period = Month}")
    reading = helpers.stated(helpers.COST, f"{helpers.SUPPLY}, per = period", demand, sheets=sheets)
    assert amounts(reading, "supply Turin, Feb = 0")[0] == [[10, 10], [5, 0]]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("close Leds", 'Nothing is called "Leds". The nearest name is "Leeds"'),
        ("close Zzz", "The nearest name is"),
        ("demnad York +1", 'Did you mean "demand"?'),
        ("Dear: cots +8%", 'Did you mean "cost"?'),
        ("demand Regoin=North +1", 'a column "Regoin". The nearest name is "Region"'),
        ("demand Region=Nort +1", 'No Region is "Nort". The nearest name is "North"'),
        ("close each Sorce", 'The nearest name is "Source"'),
        ("demand York", "does not say by how much"),
        ("demand York 10%", "does not say by how much"),
        ("demand York +1.2.3", "is no change"),
        ("demand York = 10%", "cannot be set to a percentage"),
        ("demand York -120%", "more than 100%"),
        ("demand Leeds +1", "not by Source"),
        ("close Leeds, Turin", 'write "close Leeds; close Turin"'),
        ("close Leeds,", "Nothing is called"),
        ("close", "what to close"),
        ("", "no change"),
        ("penalty +1", "nothing that this problem has"),
        ("Base: close York", '"Base" is taken'),
        ("cost each Source, each Destination +1", "two columns"),
    ],
)
def test_a_slip_is_named_with_its_cure(text, said):
    with pytest.raises(InputError, match=re.escape(said)):
        made(read(PARADOX, Stores=REGIONS), "close Milan", text)


def test_lists_that_disagree_or_could_both_be_meant_are_refused():
    reading = read(PARADOX, Stores=REGIONS, Old="Store|Region\nMilan|North\nYork|South")
    with pytest.raises(InputError, match="disagree on Region"):
        made(reading, "demand Region=North +1")
    reading = read(PARADOX, Stores=REGIONS, Plants="Plant|Region\nLeeds|North\nTurin|South")
    with pytest.raises(InputError, match='"Source Region=North" or "Destination Region=North"'):
        made(reading, "close Region=North")
    assert amounts(reading, "close Source Region=North") == [[0, 5], [5, 10]]


def test_each_skips_the_values_that_those_figures_do_not_have():
    reading = read(PARADOX, Stores=REGIONS, Plants="Plant|Region\nLeeds|East\nTurin|South")
    found = made(reading, "Up: demand each Region +1")
    assert [one.name for one in found] == ["Up: South", "Up: North"]


def test_it_says_what_it_changed_and_an_amount_below_0_has_no_plan():
    reading = read(PARADOX, Stores="Store|Region\nYork|North\nMilan|")
    first, second = made(reading, "demand Region=North +10%; cost +1", "supply Turin -6")
    assert first.changes == (
        "Demand: York from 5 to 5.5. Freight: 4 figures, such as Leeds → York from 1 to 2. "
        "Region is blank in 1 row of Stores!B2:B3."
    )
    assert (second.reading, second.fault) == (None, "The amount of Turin would be -1, below 0.")


def test_a_closed_lane_with_a_minimum_has_no_plan_until_that_is_lifted():
    least = "role = least, sheet = L, column = Least, by = {source = From, destination = To}"
    entries = helpers.COST, helpers.SUPPLY, helpers.DEMAND, least
    reading = helpers.stated(*entries, sheets={"L": "From|To|Least\nLeeds|York|2"})
    assert made(reading, "close Leeds, York")[0].fault.endswith("a minimum on a closed route.")
    assert costs_of(reading, "close Leeds, York; least Leeds, York = 0") == [135]


def test_on_a_solver_model():
    reading, cost = read(MODEL, names=names()), np.array(COST, float)
    before = model_of(reading.problem).costs.values.copy()

    def optimum(cost=cost, supply=SUPPLY, demand=DEMAND):
        return full_lp(cost, [[0, 0], demand], [supply, demand])

    what_ifs = {
        "cost Turin +50%": optimum(cost * [[1], [1.5]]),
        "close Turin, Porto": optimum(cost + np.array([[0, 0, 0], [0, np.inf, 0]])),
        "close Graz": optimum(demand=[25, 20, 0]),
        "close Leeds": None,
        "demand +10%; supply Turin = 50": optimum(supply=[40, 50], demand=1.1 * np.array(DEMAND)),
    }
    assert costs_of(reading, *what_ifs) == [own and pytest.approx(own) for own in what_ifs.values()]
    assert (model_of(reading.problem).costs.values == before).all()


def test_a_figure_that_stands_for_no_limit_does_so_in_a_what_if_too():
    reading = read(
        "From|To|Cost|UpperBound\nLeeds|York|1|2\nLeeds|Milan|9|-1\nTurin|York|9|-1\n"
        "Turin|Milan|1|-1\n\nPlant|Supply\nLeeds|20\nTurin|20\n\nStore|Demand\nYork|5\nMilan|10"
    )
    (freed,) = made(reading, "UpperBound Leeds, York = -1")
    assert (solve(reading.problem).cost, solve(freed.reading.problem).cost) == (39, 15)
