"""The Inputs sheet: what was read, and the roles that a user chooses there."""

import json
import shlex
import shutil

import openpyxl
import pytest

from dtp_xl.excel import macros
from tests.books import cli, convert, needs_libreoffice, run, save_book
from tests.reading.test_roles import DEMAND, DISTANCES, GRID, LISTS, SUPPLY, routes
from tests.sheets import FIELD_CASES, SAMPLES

TWO_DEMANDS = GRID + SUPPLY + "Store|Demand last year|Forecast\nOslo|20|30\nGraz|30|20"
# Each question, with the cells and the role that answer it, and the cost that follows.
QUESTIONS = [
    ("cost-last-year.xlsx", "Rates!C2:C13", "cost", 985),
    ("cost-last-year.xlsx", "Rates!D2:D13", "cost", 1515),
    ("forecast-ignored.xlsx", "Demand!B2:B5", "demand", 1725),
    ("forecast-ignored.xlsx", "Demand!C2:C5", "demand", 1515),
    ("two-year-headers.xlsx", "Rates!D2:D13", "cost", 1515),
    ("two-demand-rows.xlsx", "B6:E6", "demand", 1515),
]


def table(path):
    header, *rows = openpyxl.load_workbook(path)["DTP Inputs"].iter_rows(
        min_row=5, values_only=True
    )
    return [dict(zip(header, row, strict=True)) for row in rows if row[-1]]


def choose(path, cells, role, edit=None):
    book = openpyxl.load_workbook(path)
    (row,) = (row for row in book["DTP Inputs"].iter_rows() if str(row[1].value).endswith(cells))
    row[6].value = role
    if edit:
        edit(book)
    book.save(path)


@pytest.fixture
def asking(tmp_path):
    path = save_book(tmp_path / "book.xlsx", TWO_DEMANDS)
    assert cli("read", path, "--in-place")[0] == 2
    return path


@pytest.mark.parametrize(("name", "cells", "role", "cost"), QUESTIONS)
def test_a_question_is_answered_by_its_flags_and_on_the_sheet(name, cells, role, cost, tmp_path):
    path = shutil.copyfile(FIELD_CASES / name, tmp_path / name)
    status, output, _ = cli("read", path, "--json", "-o", tmp_path / "asked.xlsx")
    (flags,) = (one["flags"] for one in json.loads(output)["choices"] if cells in one["flags"])
    assert (status, run(path, *shlex.split(flags))["cost"]) == (2, cost)
    choose(tmp_path / "asked.xlsx", cells, role)
    assert run(tmp_path / "asked.xlsx")["cost"] == cost


@pytest.mark.parametrize(("name", "cells", "role", "cost"), QUESTIONS)
def test_the_button_asks_on_the_sheet_and_obeys_the_answer(name, cells, role, cost, book):
    book._load(FIELD_CASES / name)
    macros.solve()
    sheet, (alert,) = book._active, book.app._alerts
    selected = book.app.selection
    assert (sheet.name, "--" in alert, "Change to" in alert) == ("DTP Inputs", False, True)
    assert (sheet._cells[selected.row, 6], selected.column, sheet._drop_downs) == ("?", 7, 1)
    (row,) = (r for (r, c), value in sheet._cells.items() if c == 2 and value.endswith(cells))
    sheet._cells[row, 7] = role
    for _ in range(2):
        macros.solve()
        assert book._sheet("DTP Summary")._cells[5, 2] == cost
    # The table that was not chosen is named, and nothing is asked again.
    assert all(alert.count("Left out") == 1 for alert in book.app._alerts[1:])


def test_each_table_has_a_row_with_its_role_and_a_link(tmp_path):
    path = save_book(
        tmp_path / "book.xlsx", routes("Cost|Days", "1|3", "5|2", "4|4", "2|1") + LISTS
    )
    output = run(path)["output"]
    assert [
        (row["Table"], row["Dimensions"], row["Total"], row["Role"]) for row in table(output)
    ] == [
        ("Cost", "From × To", 12, "cost"),
        ("Supply", "From", 50, "supply"),
        ("Demand", "To", 50, "demand"),
        ("Days", "From × To", 10, "left out"),
    ]
    sheet = openpyxl.load_workbook(output)["DTP Inputs"]
    (rule,) = sheet.data_validations.dataValidation
    assert (sheet["B6"].hyperlink.location, str(rule.sqref)) == (sheet["B6"].value, "G6:G12")
    assert [cell.value for (cell,) in sheet[rule.formula1]][:10:9] == ["cost", "ignore"]
    printed = json.loads(cli("read", path, "--json")[1])["tables"]
    assert [row["range"] for row in printed] == [row["Cells"] for row in table(output)]


def test_a_choice_survives_reruns_and_rows_added_above_and_inside(asking):
    def grow(book):
        sheet = book.worksheets[0]
        sheet.insert_rows(1, 3)
        sheet.insert_rows(13)
        sheet["A13"], sheet["B13"], sheet["C13"] = "Riga", 0, 0
        sheet["D4"], sheet["D5"], sheet["D6"] = "Riga", 7, 7

    choose(asking, "C10:C11", "demand", grow)
    assert [run(asking, "--in-place")["cost"] for _ in range(2)] == [70, 70]
    assert [(row["Table"], row["Change to"]) for row in table(asking) if row["Change to"]] == [
        ("Forecast", "demand")
    ]


def test_a_newer_choice_and_a_flag_each_outrank_an_older_choice(asking):
    choose(asking, "C10:C11", "demand")
    run(asking, "--in-place")
    assert run(asking, "--use", "B10:B11=demand")["cost"] == 110
    choose(asking, "B10:B11", "demand")
    assert run(asking, "--in-place")["cost"] == 110


def test_a_choice_whose_table_is_gone_gets_a_note(asking):
    def delete_forecast(book):
        for row in (9, 10, 11):
            book.worksheets[0].cell(row, 3).value = None

    choose(asking, "C10:C11", "demand", delete_forecast)
    result = run(asking)
    assert (result["cost"], '"Forecast", which is no longer there' in result["notes"][0]) == (
        110,
        True,
    )


def test_choices_in_the_result_file_count_when_its_source_is_run_again(tmp_path):
    path = tmp_path / "book.csv"
    path.write_text(
        routes("Cost|Max load", "1|15", "5|", "4|", "2|").replace("|", ",")
        + LISTS.replace("|", ",")
    )
    assert run(path)["cost"] == 140
    choose(tmp_path / "book.dtp.xlsx", "D2:D5", "ignore")
    assert [run(path)["cost"] for _ in range(2)] == [110, 110]


def test_a_word_that_is_no_role_is_refused_by_its_cell(asking):
    choose(asking, "C10:C11", "this")
    status, _, error = cli("run", asking)
    assert (status, error.startswith("'DTP Inputs'!G9 holds \"this\"")) == (2, True)


@needs_libreoffice
def test_the_drop_down_and_a_choice_survive_libreoffice(asking, tmp_path):
    choose(asking, "C10:C11", "demand")
    (tmp_path / "saved").mkdir()
    convert([asking], "xlsx", tmp_path / "saved")
    saved = tmp_path / "saved" / asking.name
    assert len(openpyxl.load_workbook(saved)["DTP Inputs"].data_validations.dataValidation) == 1
    assert [run(saved, "--in-place")["cost"] for _ in range(2)] == [70, 70]


def test_one_of_several_problems_is_picked_on_the_sheet(tmp_path):
    path = save_book(
        tmp_path / "book.xlsx", GRID + LISTS, Other=GRID + SUPPLY + DEMAND.replace("20", "10")
    )
    cli("read", path, "--in-place")
    choose(path, "Other!B2:C3", "cost")
    assert run(path, "--in-place")["cost"] == 100
    assert run(path, "--sheet", openpyxl.load_workbook(path).sheetnames[0])["cost"] == 110


@pytest.mark.parametrize(
    ("extra", "today", "optimum"), [("", 170, 110), ("Leeds|Graz|6|10\n", 230, 160)]
)
def test_the_totals_of_real_shipments_can_be_the_amounts(extra, today, optimum, tmp_path):
    sheet = routes("Rate|Pallets", "1|10", "5|20", "4|10", "2|10").rstrip() + "\n" + extra
    path = save_book(tmp_path / "book.xlsx", sheet)
    status, output, _ = cli("run", path, "--json")
    result = run(path, *shlex.split(json.loads(output)["choices"][0]["flags"]))
    assert (status, result["workbook_plan_cost"], result["cost"]) == (2, today, optimum)


@pytest.mark.parametrize(
    ("sheet", "cell", "costs"),
    [
        (DISTANCES + LISTS + "Rate per km|0.1\nTrucks|4", "B13", [110, 1100]),
        (GRID + LISTS + "Max per lane|15\nTrucks|4", "B13", [140, 110]),
    ],
)
def test_a_single_figure_can_be_ignored(sheet, cell, costs, tmp_path):
    path = save_book(tmp_path / "book.xlsx", sheet)
    assert run(path, "--in-place")["cost"] == costs[0]
    choose(path, cell, "ignore")
    assert [run(path, "--in-place")["cost"] for _ in range(2)] == [costs[1]] * 2


def test_a_solver_model_can_be_ignored(tmp_path):
    path = shutil.copyfile(SAMPLES / "solver-model.xlsx", tmp_path / "book.xlsx")
    first = run(path, "--in-place")
    book = openpyxl.load_workbook(path)
    book["DTP Inputs"]["G6"] = "ignore"
    book.save(path)
    for _ in range(2):
        assert run(path, "--in-place")["cost"] == first["cost"]
        assert [row["Role"] for row in table(path) if "model" in str(row["Table"])] == ["ignore"]
