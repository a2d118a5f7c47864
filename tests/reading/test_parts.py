"""Roles, factors and --ignore on a part of a table, and places that are closed by name."""

import pytest

from dtp_xl import InputError
from dtp_xl.recipe.file import as_text
from tests.books import run, save_book, values
from tests.recipe.helpers import cost_of, fingerprint, with_text
from tests.sheets import book_of, optimum, read, selection_of

TABLEAU = "Cost|York|Milan|Supply\nLeeds|1|9|10\nTurin|9|1|5\nGhent|4|4|5\nDemand|5|10"
LIST = (
    "From|To|Cost\nLeeds|York|1\nLeeds|Milan|9\nTurin|York|9\nTurin|Milan|1\n\n"
    "Plant|Supply\nLeeds|10\nTurin|5\n\nStore|Demand\nYork|5\nMilan|10"
)
FOREIGN = (
    "Rahti|York|Milan\nLeeds|1|9\nTurin|9|1\n\nTehdas|Tuotantokyky|Henkilöstö\nLeeds|10|40\n"
    "Turin|5|25\n\nKauppa|Tilaus\nYork|5\nMilan|10"
)
INSIDE = "Rahti|York|Kyky|Milan\nLeeds|1|10|9\nTurin|9|5|1\n\nKauppa|Tilaus\nYork|5\nMilan|10"
ONE_LIST = (
    "Rahti|York|Milan\nLeeds|1|9\nTurin|9|1\n\nNimi|Määrä\nLeeds|10\nTurin|5\nYork|5\nMilan|10"
)
ROLES = "--use B2:C3=cost --use B6:B7=supply"
PARTS = [
    (TABLEAU, "--times B4:C4=2", 5 + 5 + 5 * 8),
    (TABLEAU, "--times C2:C4=2", 5 + 10 + 5 * 8),
    (TABLEAU, "--times D3=2", 15),
    (TABLEAU, "--times B2=3 --times B2:C4=2", 2 * (15 + 5 + 20)),
    (TABLEAU, "--ignore B4:C4", 55),
    (TABLEAU, "--ignore A4:D4", 55),
    (TABLEAU, "--ignore D4", 55),
    (TABLEAU, "--ignore C4", 55),
    (TABLEAU, "--ignore C1:C5", 5),
    (TABLEAU, "--cost B2:C4 --margin D2:D4 --margin B5:C5 --times B4:C4=2", 50),
    (TABLEAU, "--cost B2:C4 --margin D2:D4 --margin B5:C5 --ignore C4", 55),
    (TABLEAU, "--closed ghent", 55),
    (TABLEAU, "--use Ghent=closed", 55),
    (TABLEAU, "--closed 'Ghent -> Milan'", 55),
    (LIST, "--ignore C2", 5 * 9 + 10 * 9),
    (LIST, "--ignore A2:C2", 5 * 9 + 10 * 9),
    (LIST, "--times C2:C3=2", 105),
    (LIST, "--closed Turin", 5 + 5 * 9),
    (FOREIGN, f"{ROLES} --use B10:B11=demand --ignore C6:C7", 55),
    (FOREIGN, f"{ROLES} --use B10:B11=demand --use C6:C7=charge", 55 + 65),
    (INSIDE, "--use C2:C3=supply --use B6:B7=demand", 55),
    (ONE_LIST, f"{ROLES} --use B8:B9=demand", 55),
]


@pytest.mark.parametrize(("book", "flags", "cost"), PARTS, ids=[flags for _, flags, _ in PARTS])
def test_it_takes_effect_and_can_be_saved(book, flags, cost):
    reading = read(book, selection=selection_of(flags))
    assert cost_of(reading) == cost
    saved = with_text(book_of(book), as_text(reading.recipe()))
    assert fingerprint(saved) == fingerprint(reading)


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--closed Gent", 'Did you mean "Ghent"?'),
        ("--times H1:H2=2", "has no effect, since S!H1:H2 is no part of the problem"),
        ("--set D2:D3 sense=<=", "options are for all of"),
        ("--set D2:D4 per=period", "the demand has no periods"),
    ],
)
def test_what_cannot_take_effect_is_refused_with_its_cure(flags, message):
    with pytest.raises(InputError) as refused:
        read(TABLEAU, selection=selection_of(flags))
    assert message in str(refused.value)


@pytest.mark.parametrize(("cells", "name"), [("A3", '"Turin" in S!A3'), ("A3:A4", "S!A3:A4")])
def test_a_closed_place_is_called_by_its_own_name(cells, name):
    book = TABLEAU.replace("|10\nTurin", "|20\nTurin")
    notes = read(book, selection=selection_of(f"--use {cells}=closed")).notes
    assert notes[0].startswith(f"{name} closes")


def test_a_carrier_is_shown_as_one():
    book = LIST.replace("Cost\n", "Rate|Velmo\n").replace("Milan|9", "Milan|9|7")
    reading = read(book, selection=selection_of("--use D2:D5=carrier"))
    assert [row.role for row in reading.inputs] == ["cost", "carrier", "supply", "demand"]
    flags = " ".join(f"--use {row.area}={row.role}" for row in reading.inputs)
    assert optimum(book, selection=selection_of(flags)) == 45


@pytest.mark.parametrize(("capacity", "short"), [(30, []), (4, ["Milan"])])
def test_where_the_customers_come_first_it_is_they_who_go_short(capacity, short, tmp_path):
    lanes = "cost|customer|plant\n1|York|Leeds\n9|Milan|Leeds\n9|York|Turin\n1|Milan|Turin"
    plants, stores = (
        f"plant|capacity\nLeeds|{capacity + 1}\nTurin|5",
        "customer|demand\nYork|5\nMilan|10",
    )
    rows = read(lanes, P=plants, C=stores).inputs
    assert {row.caption: row.role for row in rows}["demand"] == "demand"
    got = run(save_book(tmp_path / "book.xlsx", lanes, P=plants, C=stores))
    assert [one["item"] for one in got["shortages"]] == short


IN_TONNES = "Cost (EUR per t)|York|Milan|Supply (t)\nLeeds|1|9|10\nTurin|9|1|5\nDemand (t)|5|10"


@pytest.mark.parametrize(
    ("unit", "flags", "size"), [("kg", [], 1000), ("pallets", ["--times", "Mine!B2:C3=0.5"], 2)]
)
def test_a_plan_is_compared_and_filled_in_its_own_unit(unit, flags, size, tmp_path):
    plan = f"Plan ({unit})|York|Milan\nLeeds|0|{10 * size}\nTurin|{5 * size}|0"
    path = save_book(tmp_path / "book.xlsx", IN_TONNES, Mine=plan)
    assert run(path, "--in-place", "--fill", *flags)["workbook_plan_cost"] == 135
    assert [row[1:] for row in values(path)["Mine"][1:]] == [[5 * size] * 2, [0, 5 * size]]


def test_a_plan_in_a_unit_that_nothing_converts_is_left_alone():
    reading = read(IN_TONNES, Mine="Plan (pallets)|York|Milan\nLeeds|0|10\nTurin|5|0")
    assert (reading.plan, any("another unit" in note for note in reading.notes)) == (None, True)
    with pytest.raises(InputError, match="Nothing was filled in"):
        assert reading.plan_cells
