"""What-ifs as flags, in a recipe, and on a sheet, and the sheet that compares them."""

import json

import openpyxl
import pytest

from tests.books import PARADOX, cli, run, save_book, values
from tests.package_check import check_package
from tests.report.test_pages import compact, has_cells
from tests.sheets import PLANNER_SAMPLES, with_cell

NO_LANE = with_cell(PARADOX, "B3", "x")
WHAT_IFS = ["close Leeds, York", "close Turin", "Dear: cost Leeds +100%"]
COSTS = [("Base", 55), ("close Leeds, York", None), ("close Turin", 50), ("Dear", 105)]


def flags(texts):
    return [word for text in texts for word in ("--what-if", text)]


def costs(data):
    return [(one["name"], one["cost"]) for one in data["scenarios"]]


def test_each_is_compared_with_the_base_and_one_without_a_plan_says_why(tmp_path):
    book = save_book(tmp_path / "book.xlsx", NO_LANE)
    data = run(book, *flags(WHAT_IFS))
    assert (data["cost"], data["paradox"]["best"]["cost"], costs(data)) == (55, 20, COSTS)
    _, lacking, short, dear = data["scenarios"]
    assert "York" in lacking["verdict"].partition("No plan meets the amounts.")[2]
    assert [(one["item"], one["short"]) for one in short["shortages"]] == [("Milan", 5)]
    assert [(one["route"], one["after"]) for one in short["routes"]] == [(["Turin", "Milan"], 0)]
    assert (short["difference"], dear["difference"], dear["routes"]) == (-5, 50, [])

    assert check_package(tmp_path / "book.dtp.xlsx")[1:3] == ["DTP Summary", "DTP Scenarios"]
    sheets = {name: compact(rows) for name, rows in values(tmp_path / "book.dtp.xlsx").items()}
    rows = sheets["DTP Scenarios"]
    assert rows[0] == [
        'Base costs least, 55, and "Dear" most, 105. "close Turin" leaves demand unserved. '
        '"close Leeds, York" has no plan.'
    ]
    for row in (
        ["close Turin (demand unserved)", 50, 10, 5, -5, 5],
        ["Milan", 10, 5, 5],
        ["Turin → Milan", 5, 0, -5],
    ):
        assert row in rows
    assert [lacking["verdict"]] in rows
    assert has_cells(sheets["DTP Summary"], ["close Turin", 50, -5, 5])
    printed = cli("run", book, *flags(WHAT_IFS))[1]
    assert "What if close Turin: cost 50 (5 less), with 5 of the demand not served." in printed


def test_one_that_falls_back_on_a_placeholder_cost_is_noted(tmp_path):
    book = save_book(tmp_path / "book.xlsx", with_cell(PARADOX, "B3", 999.0))
    base, other = run(book, "--what-if", "close Leeds, York")["scenarios"]
    assert (base["notes"], "looks like a placeholder" in other["notes"][0]) == ([], True)


def test_after_a_slip_nothing_is_written(tmp_path):
    book = save_book(tmp_path / "book.xlsx")
    more = "--save-recipe", tmp_path / "a.toml", "--export", tmp_path / "a.lp", "--json"
    status, out, _ = cli("run", book, *flags(["close York", "close Turni"]), *more)
    assert (status, list(tmp_path.iterdir())) == (2, [book])
    assert json.loads(out)["error"].endswith('The nearest name is "Turin".')


def test_they_are_solved_even_if_the_base_has_no_plan(tmp_path):
    book = save_book(tmp_path / "book.xlsx", with_cell(PARADOX, "C2", "x"))
    status, out, error = cli("run", book, "--what-if", "supply Turin +5", "--json")
    assert (status, costs(json.loads(out))) == (3, [("Base", None), ("supply Turin +5", 15)])
    assert "What if supply Turin +5: cost 15." in error


def test_a_recipe_keeps_them_and_so_does_its_result(tmp_path):
    book, recipe = save_book(tmp_path / "book.xlsx", NO_LANE), tmp_path / "plan.toml"
    run(book, *flags(WHAT_IFS), "--save-recipe", recipe, "-o", tmp_path / "first.xlsx")
    assert recipe.read_text().count("\nwhat_if = [") == 1
    assert costs(run(book, "--recipe", recipe)) == COSTS
    assert costs(run(book, "--what-if", "close Turin", "--what-if", "close York")) == [
        *COSTS,
        ("close York", 50),
    ]
    recipe.write_text(recipe.read_text() + 'what_if = ["close York"]\n')
    assert "Move that line to the top" in cli("run", book, "--recipe", recipe)[2]


@pytest.mark.parametrize("header", [[], [["Mine"], ["What if", "Remark"]]])
def test_a_sheet_of_them_is_read_and_left_alone(header, tmp_path):
    rows = [*header, *([text, "ask York"] for text in WHAT_IFS), [], ["# close York"]]
    book = save_book(tmp_path / "book.xlsx", NO_LANE, **{"DTP What-ifs": rows})
    before = values(book)["DTP What-ifs"]
    for more in ([], [], ["--in-place"], ["--in-place"]):
        data = run(book, *more)
        assert (costs(data), data["left_out"]) == (COSTS, [])
    assert values(book)["DTP What-ifs"] == before
    assert not [name for name in (*values(book), *map(str, tmp_path.iterdir())) if "kept" in name]


def test_a_column_that_one_uses_is_not_left_out(tmp_path):
    stores = "Store|Region|Demand\nYork|North|5\nMilan|South|10"
    rates = "Cost|York|Milan|Supply\nLeeds|1|9|10\nTurin|9|1|5"
    book = save_book(tmp_path / "book.xlsx", rates, Stores=stores)
    assert run(book, "--what-if", "demand Region=North -1")["left_out"] == []


def test_their_names_stay_text(tmp_path):
    names = ["=1+1", "007", "1-2"]
    run(save_book(tmp_path / "book.xlsx"), *flags(f"{name}: close York" for name in names))
    cells = [
        row[0]
        for row in openpyxl.load_workbook(tmp_path / "book.dtp.xlsx")["DTP Scenarios"]["A6:A8"]
    ]
    assert [(cell.data_type, cell.value) for cell in cells] == [("s", name) for name in names]


def test_a_solver_model_with_sites_gives_what_typing_in_its_cells_does(tmp_path):
    path = PLANNER_SAMPLES / "solver-opening.xlsx"
    typed = {
        "supply Split +100%": ("H3", 258),
        "close Vigo": ("H4", 0),
        "demand Cork = 60": ("C5", 60),
    }
    got = costs(run(path, *flags(typed), "-o", tmp_path / "out.xlsx"))[1:]
    for (_, cost), (cell, figure) in zip(got, typed.values(), strict=True):
        book = openpyxl.load_workbook(path)
        book["Model"][cell] = figure
        book.save(tmp_path / "typed.xlsx")
        assert cost == pytest.approx(run(tmp_path / "typed.xlsx", "--no-paradox")["cost"])
    assert (
        "by a percentage"
        in cli("run", path, "--what-if", "supply Split +5", "-o", tmp_path / "out.xlsx")[2]
    )
