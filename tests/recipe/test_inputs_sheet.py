"""The Inputs sheet shows the recipe, and the user changes it there."""

import pytest

from dtp_xl.recipe.file import as_text
from tests.books import cli, run, save_book, values
from tests.recipe.helpers import COST, DEMAND, SHEETS, SUPPLY, edit_inputs, inputs_rows, recipe_of

MONTHS = {
    "Plants": "Plant|Supply|Fixed cost per month\nLeeds|30|100\nTurin|30|100",
    "Stores": "Demand|Jan|Feb\nYork|5|5\nMilan|10|10",
}
TURIN_ALONE = 2 * (5 * 9 + 10)


def solved(path, *flags):
    """The cost. A change on the Inputs sheet is no reason to keep a copy of that sheet."""
    cost = run(path, "--in-place", *flags)["cost"]
    assert not [name for name in values(path) if "kept" in name]
    return cost


def book_with(tmp_path, **sheets):
    return save_book(tmp_path / "book.xlsx", "Notes", **SHEETS | sheets)


def test_an_option_that_a_caption_proposed_is_shown_and_can_be_changed(tmp_path):
    path = book_with(tmp_path, **MONTHS)
    assert solved(path, "--use", "Plants!B2:B3=supply") == TURIN_ALONE + 200
    [row] = [row for row in inputs_rows(path)[0] if row["Role"].value == "charge"]
    assert row["Options"].value == 'per = "period"'
    edit_inputs(path, "Plants!B2:B3", Change_to="supply")
    for typed, charges in [("per=horizon", 1), ('per = "period"', 2), (None, 1)]:
        edit_inputs(path, "Plants!C2:C3", Options=typed)
        assert [solved(path), solved(path)] == [TURIN_ALONE + 100 * charges] * 2


def test_a_flag_sets_an_option(tmp_path):
    flags = "--use", "Plants!B2:B3=supply", "--set", "Plants!C2:C3", "per=horizon"
    assert solved(book_with(tmp_path, **MONTHS), *flags) == TURIN_ALONE + 100


@pytest.mark.parametrize(
    ("typed", "cost"),
    [
        ({"Cells": "Rates!B2:C2", "Multiply_by": 2}, 105),
        ({"Cells": "Turin", "Change_to": "closed"}, 5 + 5 * 9),
        ({"Cells": "Rates!B2", "Change_to": "ignore"}, 5 * 9 + 10 * 9),
        (
            {"Cells": "Far!D9:D10", "Role": "charge", "Options": 'by = {source = "Plants!A2:A3"}'},
            85,
        ),
        ({"Change_to": "charge", "Options": 'value = 4, for = {destination = "York"}'}, 59),
    ],
)
def test_a_row_can_be_added_and_is_kept(typed, cost, tmp_path):
    path = book_with(tmp_path, Far="Memo" + "\n" * 8 + "|||10\n|||20")
    assert solved(path) == 55
    edit_inputs(path, **typed)
    assert [solved(path), solved(path)] == [cost, cost]


def test_a_recipe_is_kept_on_the_sheet_and_can_be_changed_there(tmp_path):
    path = book_with(tmp_path, Plants="Plant|Supply|Next year\nLeeds|10|5\nTurin|5|10")
    recipe = tmp_path / "plan.toml"
    recipe.write_text(as_text(recipe_of(COST, SUPPLY, DEMAND)))
    assert [solved(path, "--recipe", recipe), solved(path)] == [55, 55]
    options = inputs_rows(path)[0][1]["Options"].value
    edit_inputs(path, "Plants!B2:B3", Options=options.replace('"Supply"', '"Next year"'))
    assert solved(path) == 15
    edit_inputs(path, "Rates!B2:C3", Multiply_by=3)
    assert [solved(path), solved(path)] == [45, 45]
    edit_inputs(path, "Plants!C2:C3", Change_to="ignore")
    edit_inputs(path, "Rates!B2:C3", Change_to="cost")
    assert (
        "There are no supplies, so the sources have no limit." in run(path, "--in-place")["notes"]
    )
    got = run(path, "--in-place", "--recipe", recipe)
    assert got["cost"] == 55
    assert any("plan.toml replaces what you chose" in note for note in got["notes"])


@pytest.mark.parametrize(
    ("cells", "typed", "message"),
    [
        ("Plants!B2:B3", {"Options": "sense"}, "cannot be read. Write options as in"),
        ("Plants!B2:B3", {"Options": "paid = made"}, "has no option paid"),
        ("Plants!B2:B3", {"Options": "sence = 1"}, 'Did you mean "sense"?'),
        (None, {"Cells": "Nowhere!A1", "Change_to": "most"}, 'no sheet of data named "Nowhere"'),
        (None, {"Change_to": "most"}, "names no cells"),
    ],
)
def test_a_faulty_row_is_named_and_the_file_is_unchanged(cells, typed, message, tmp_path):
    path = book_with(tmp_path)
    solved(path)
    edit_inputs(path, cells, **typed)
    before = path.read_bytes()
    status, _, error = cli("run", path, "--in-place")
    assert (status, message in error, path.read_bytes()) == (2, True, before)
    assert error.startswith("Row ")
