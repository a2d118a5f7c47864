"""What-ifs and held capacities at the buttons and in the formulas."""

import pytest

from dtp_xl.excel import macros
from tests.books import PARADOX, run, save_book
from tests.excel.test_macros import names, today
from tests.sheets import rows_of, with_cell

SPARE = with_cell(PARADOX, "D2", 12.0)


def compared(book):
    return [row[:2] for row in book._sheet("DTP Scenarios")._rows()[4:7]]


def test_the_button_reads_the_rows_of_the_sheet_that_it_adds(book):
    book._add("Data", rows_of(PARADOX))
    macros.what_ifs()
    sheet = book._sheet("DTP What-ifs")
    assert (book._active, book.app.selection.address) == (sheet, "$A$6")
    macros.solve()
    assert "DTP Scenarios" not in names(book)
    sheet._cells |= {(6, 1): "close Leeds, York", (8, 1): "Dear: cost +100%"}
    typed = dict(sheet._cells)
    for press in (macros.solve, macros.find_paradox):
        macros.what_ifs()
        press()
        assert (today(book), sheet._cells) == (55, typed)
        assert compared(book) == [["Base", 55], ["close Leeds, York", 135], ["Dear", 110]]


def test_a_slip_selects_its_cell_and_nothing_is_written(book):
    data = book._add("Data", rows_of(PARADOX))
    book._add("DTP What-ifs", [["close York"], ["close Leds"]])
    book._active = data
    macros.find_paradox()
    (alert,) = book.app._alerts
    assert alert.endswith('The nearest name is "Leeds".')
    assert (names(book), book.app.selection.address) == (["Data", "DTP What-ifs"], "$A$2")


def test_the_button_repeats_those_of_a_run_however_long(book, tmp_path):
    long = 'Long: cost "Leeds" +1' + "; cost York +0" * 30
    run(save_book(tmp_path / "book.xlsx"), "--what-if", "close Leeds, York", "--what-if", long)
    book._load(tmp_path / "book.dtp.xlsx")
    book._active = book._sheet("DTP Summary")
    macros.solve()
    assert compared(book) == [["Base", 55], ["close Leeds, York", 135], ["Long", 65]]


@pytest.mark.parametrize(
    "more",
    [
        ["close Leeds, York"],
        ["what-if close Leeds, York"],
        ["What if", "close Leeds, York"],
        ["F1"],
        ["what-if", "F1:F2"],
    ],
)
def test_a_formula_answers_for_a_single_one(more, call, open_book):
    data = open_book()._add("Data", with_cell(PARADOX, "F1", "close Leeds, York"))
    given = data.range("A1:D4"), *(data.range(one) if one[0] == "F" else one for one in more)
    assert call("DTP_COST", *given) == [[135]]
    assert call("DTP_SOLVE", *given)[-1][0].startswith("Note: What if close Leeds, York.")
    assert call("DTP_COST", data.range("A1:D4")) == [[55]]


def test_a_formula_compares_several_and_names_a_slip(call, open_book):
    whole = open_book()._add("Data", rows_of(PARADOX)).range("A1:D4")
    for name in ("DTP_COST", "DTP_PARADOX", "DTP_STEPS"):
        assert call(name, whole, "close each Source") == [
            ["Scenario", "Cost", "Difference", "Not served"],
            ["Base", 55, 0, ""],
            ["close Leeds", 5, -50, 10],
            ["close Turin", 50, -5, 5],
        ]
    assert call("DTP_COST", whole, "cost +100%") == [[110]]
    assert call("DTP_COST", whole, "close Leds")[0][0].endswith('The nearest name is "Leeds".')


def test_capacities_can_be_held(call, open_book):
    book = open_book()
    whole = book._add("Data", SPARE).range("A1:D4")
    table = call("DTP_PARADOX", whole)
    assert "but needs more capacity at Turin." in table[0][0]
    assert (table[1][:4], ["Shift", 15, 15] in [row[:3] for row in table]) == (
        ["Cost", "", 55, 20],
        True,
    )
    assert "No paradox within the capacities" in call("DTP_PARADOX", whole, "hold capacity")[0][0]
    macros.find_paradox(hold_capacity=True)
    assert "No paradox within the capacities" in book._sheet("DTP Summary")._cells[1, 1]
