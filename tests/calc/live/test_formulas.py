import os
import signal

import openpyxl
import pytest

from dtp_xl.spreadsheet.catalog import ARGUMENTS_HELP, DESCRIPTIONS
from dtp_xl.spreadsheet.formulas import Dialect, evaluate
from tests.books import PARADOX
from tests.calc.live.user import children
from tests.sheets import EXPECTED, SAMPLES, rows_of

COSTS_AND_MARGINS = "=DTP_COST(B2:C3; D2:D3; B4:C4)"
THREE_WAY = "15|15\n1|13\n3|19\n17|6\n\n2|4\n4|2\n5|1"


@pytest.mark.parametrize("name", DESCRIPTIONS)
def test_each_formula_gives_what_it_gives_for_plain_values(name, data):
    expected = evaluate(name, [rows_of(PARADOX)], Dialect(", ", str, "")).value
    if name == "DTP_COST":
        assert data.enter(f"={name}(A1:D4)") == expected == 55
    else:
        assert data.table(f"={name}(A1:D4)") == expected


def test_the_plan_is_the_known_optimum_and_follows_an_edit(data):
    assert data.table("=DTP_SOLVE(A1:D4)")[1:] == [
        ["Leeds", "York", 5, 1, 5],
        ["Leeds", "Milan", 5, 9, 45],
        ["Turin", "Milan", 5, 1, 5],
        ["Total", "", 15, "", 55],
    ]
    data.enter(COSTS_AND_MARGINS)
    data.cells("B2").Value = 2
    assert (data.value("AE5"), data.value("Z1")) == (60, 60)


def test_costs_and_margins_that_are_formulas_are_up_to_date(data):
    data.enter("1", "H1")
    for address, formula in (("B2", "=H2"), ("H2", "=H1"), ("D2", "=9+H2"), ("B4", "=4+H1")):
        data.enter(formula, address)
    data.enter("=DTP_COST(A1:D4)", "Y1")
    data.enter(COSTS_AND_MARGINS)
    data.cells("H1").Value = 3
    assert (data.value("Y1"), data.value("Z1")) == (71, 71)


def test_a_formula_whose_margins_wait_for_another_formula(data):
    data.enter(COSTS_AND_MARGINS, "Y1")
    data.enter("=5+5*(Y1>0)", "H2")
    data.enter("=5+0*Y1", "H3")
    data.enter("=DTP_COST(B2:C3; H2:H3; B4:C4)")
    data.cells("B2").Value = 2
    assert (data.value("Y1"), data.value("Z1")) == (60, 60)


@pytest.mark.parametrize("name", ["pivot.xlsx", "separate-lists.xlsx", "solver-model.xlsx"])
def test_whole_columns_in_any_layout(name, opened):
    document = opened(SAMPLES / name, AsTemplate=True)
    home = document.names[0]
    assert document.enter("=DTP_COST(A:Z)", "AZ1", home) == EXPECTED[name]["cost"]


@pytest.mark.parametrize(
    ("option", "cost"),
    [
        ("", 30.5),
        ("; TRUE()", 34),
        ("; FALSE()", 30.5),
        ('; "integer"', 34),
        ("; H1", 34),
        (";", 30.5),
    ],
)
def test_whole_units_can_be_asked_for(option, cost, opened):
    document = opened().add("Data", THREE_WAY)
    document.enter("=TRUE()", "H1")
    document.set_format("H1", "BOOLEAN")
    assert document.enter(f"=DTP_COST(A1:B4; A6:B6; A7:B7; A8:B8{option})") == cost


def test_roles_what_ifs_names_and_arrays(data):
    data.add("Ann's limits", "|York|Milan\nLeeds|4|99\nTurin|99|99")
    data.model.NamedRanges.addNewByName(
        "Supply", "$Data.$D$2:$D$3", data.cells("A1").CellAddress, 0
    )
    costs = {
        "A1:D4; \"most\"; $'Ann''s limits'.A1:C3": 71,
        'A1:D4; "times 2"; B2:C3': 110,
        'A1:D4; "cost Leeds +1"': 65,
        'A1:D4; "maximize"': 135,
        'A1:D4; "what if"; H9': 55,
        "B2:C3; Supply; {5;10}": 55,
        "B2:C3; OFFSET(D1; 1; 0; 2); B4:C4": 55,
    }
    assert {given: data.enter(f"=DTP_COST({given})") for given in costs} == costs


@pytest.mark.parametrize(
    ("address", "typed", "said"),
    [
        ("C2", "1O", 'Data!C2 holds "1O"'),
        ("C2", "=NA()", "Data!C2 holds the error #N/A"),
        ("C3", "=1/0", "Data!C3 holds the error #DIV/0!"),
        ("D3", "five", 'Data!D3 holds "five"'),
    ],
)
def test_bad_input_gives_a_line_that_names_the_cell(address, typed, said, data):
    data.enter("=DTP_SOLVE(A1:D4)", "Y1")
    data.enter(COSTS_AND_MARGINS)
    data.enter(typed, address)
    assert [data.value(cell)[: len(said)] for cell in ("Y1", "Z1")] == [said] * 2


def test_an_error_in_a_further_range_is_stopped_by_calc_itself(data):
    data.enter("=NA()", "D2")
    assert data.enter(COSTS_AND_MARGINS) == "Err:504"


def test_a_date_is_no_cost(data):
    data.set_format("C2", "YYYY-MM-DD")
    assert data.enter("=DTP_COST(A1:D4)").startswith("Data!C2 holds")


def test_formats_merged_cells_and_comments_count(data):
    data["Data"].Annotations.insertNew(data.cells("B2").CellAddress, "Old rate")
    data.cells("A3").CharStrikeout = 1
    lines = "\n".join(str(row[0]) for row in data.table("=DTP_SOLVE(A1:D4)"))
    assert all(words in lines for words in ("Old rate", "A3 is struck through", "Ctrl+Shift+F9"))
    data.set_format("B2", "0.00 [$USD]")
    data.set_format("C3", "0,00 [$€-407]", "de", "DE")
    assert 'add "times 1"; $Data.B2:C3' in data.enter("=DTP_COST(A1:D4)")
    data.add("Merged", "|York|Milan|Oslo|Supply\nLeeds|1||4|10\nTurin|9|30|7|10\nDemand|5|10|5")
    data.cells("B2:C2", "Merged").merge(True)
    assert data.enter("=DTP_COST($Merged.A1:E4)") == 90


def test_labels_that_look_like_formulas_stay_text(data):
    data.cells("A2:A3").DataArray = (("=1+1",), ("007",))
    assert [row[0] for row in data.table("=DTP_SOLVE(A1:D4)")[1:4]] == ["=1+1", "=1+1", "007"]


@pytest.mark.parametrize("suffix", [".xlsx", ".ods"])
def test_a_saved_workbook_opens_with_its_formulas_working(suffix, data, opened, tmp_path):
    data.enter(COSTS_AND_MARGINS)
    data.table("=DTP_SOLVE(A1:D4)")
    again = opened(data.save(tmp_path / f"book{suffix}"))
    again.cells("B2").Value = 2
    assert (again.value("Z1"), again.value("AE5")) == (60, 60)


def test_formulas_without_saved_values_are_worked_out_on_opening(data, opened, tmp_path):
    data.enter(COSTS_AND_MARGINS)
    book = openpyxl.load_workbook(path := data.save(tmp_path / "book.xlsx"))
    book.active["B2"] = 2
    book.save(path)
    assert opened(path).value("Z1") == 60


def test_the_wizard_has_their_help(office):
    known = office.service("sheet.FunctionDescriptions")
    for name, text in DESCRIPTIONS.items():
        described = {one.Name: one.Value for one in known.getByName(name)}
        assert described["Description"].startswith(text)
        assert described["Arguments"][0].Description == ARGUMENTS_HELP


def test_one_child_serves_all_and_a_killed_one_is_replaced(data, opened, office):
    assert data.enter("=DTP_COST(A1:D4)") == 55
    (first,) = children(office)
    assert (opened().add("Data", PARADOX).enter(COSTS_AND_MARGINS), children(office)) == (
        55,
        [first],
    )
    os.kill(first, signal.SIGKILL)
    data.cells("B2").Value = 2
    assert (data.value("Z1"), len(children(office)), first in children(office)) == (60, 1, False)
