"""A question shows few choices, and where nothing fits, what is known is handed over."""

import json

import pytest

from tests.books import cli, run, save_book
from tests.recipe.helpers import PLANTS, RATES, STORES, edit_inputs, inputs_rows

# Its labels are in another order than any list could be matched by, and spelt differently.
UNMATCHED = {"Data": RATES, "Plants": PLANTS, "Other": "Xq|Zv\nYk|5\nMl|10\nGh|0"}


def asked(*arguments):
    status, out, _ = cli("run", *arguments, "--json")
    assert status == 2
    return json.loads(out)


def test_three_roles_are_shown_and_the_rest_are_behind_something_else(tmp_path):
    plants = "Plant|Supply|Xq\nLeeds|10|3\nTurin|5|2"
    book = save_book(tmp_path / "b.xlsx", RATES, Plants=plants, Stores=STORES)
    question = asked(book, "--strict")
    *roles, last = question["choices"]
    assert len(roles) == 3
    assert last["flags"].startswith("--ignore")
    assert len(question["other_choices"]) > 2
    lines = question["error"].splitlines()
    assert len(lines) == 6
    assert lines[-1].startswith("  Something else:")


def test_a_partial_recipe_has_what_is_known_and_is_refused_until_it_is_finished(tmp_path):
    book, recipe = save_book(tmp_path / "b.xlsx", RATES, **UNMATCHED), tmp_path / "plan.toml"
    assert "Saved what is known" in asked(book, "--save-recipe", recipe)["error"]
    text = recipe.read_text()
    assert "# MISSING: what each destination needs." in text
    assert '# column = "Zv"' in text
    assert "entry 3 (demand)" in asked(book, "--recipe", recipe)["error"]
    text = text.replace('\ncells = "?"', '\ncells = "Other!B2:B3"')
    recipe.write_text(text.replace('destination = "?"', 'destination = ["York", "Milan"]'))
    assert run(book, "--recipe", recipe)["cost"] == 55


def test_a_partial_recipe_never_replaces_a_file(tmp_path):
    book, recipe = save_book(tmp_path / "b.xlsx", RATES, **UNMATCHED), tmp_path / "plan.toml"
    recipe.write_text("mine")
    assert "is left as it is" in asked(book, "--save-recipe", recipe)["error"]
    assert recipe.read_text() == "mine"


def test_the_tables_that_were_seen_can_be_given_their_roles_on_the_sheet(tmp_path):
    lanes = "Xa|Xb|Xc\n1|7|1\n1|8|9\n2|7|9\n2|8|1"
    book = save_book(tmp_path / "b.xlsx", lanes, P="Xd|Xe\n1|1000\n2|5", S="Xf|Xg\n7|5\n8|10")
    assert cli("read", book, "--in-place")[0] == 2
    roles = {"Data!C2:C5": "cost", "P!B2:B3": "supply", "S!B2:B3": "demand"}
    assert {row["Cells"].value for row in inputs_rows(book)[0]} >= roles.keys()
    for cells, role in roles.items():
        edit_inputs(book, cells, Change_to=role)
    for _ in range(2):
        assert run(book, "--in-place")["cost"] == pytest.approx(55)
