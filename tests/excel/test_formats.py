"""Formats, comments and charts, where Excel tells less than a saved file does."""

import pytest
import xlwings as xw

from dtp_xl.core.by_hand.from_model import METHODS
from dtp_xl.excel import macros
from dtp_xl.excel.host import ExcelHost
from dtp_xl.excel.live.geometry import MOST_LOOKS
from dtp_xl.pipeline import Options
from dtp_xl.spreadsheet import commands
from tests.books import NO_PARADOX, PARADOX
from tests.excel.test_live import live
from tests.excel.test_macros import filled, today
from tests.sheets import rows_of

COSTS = [(row, column) for row in (2, 3) for column in (2, 3)]
LANES = 150


def long_list():
    lanes = [[f"P{k % 3}", f"C{k // 3}", 1 + k % 7] for k in range(LANES)]
    amounts = [[f"P{k}", 50] for k in range(3)], [[f"C{k}", 3] for k in range(LANES // 3)]
    tables = ["From", "To", "Cost"], *lanes, [], ["From", "Supply"], *amounts[0]
    return [*tables, [], ["To", "Demand"], *amounts[1]]


def summary_of(book):
    return " ".join(map(str, book._sheet("DTP Summary")._cells.values()))


@pytest.mark.parametrize(
    ("looks", "odd_one", "words"),
    [
        ("_number_formats", "0.00", "not checked for a unit or currency in their number format"),
        ("_struck", True, "not checked for strikethrough"),
    ],
)
def test_cells_that_were_not_looked_at_are_named(looks, odd_one, words, book):
    data = book._add("Data", long_list())
    getattr(data, looks).update({(row, 3): odd_one for row in range(2, LANES + 2, 2)})
    macros.solve()
    assert f"{words}: Data!" in book.app._alerts[0]
    assert f"{words}: Data!" in summary_of(book)


def test_comments_that_were_not_read_are_named(open_book, call):
    data = (book := open_book())._add("Data", long_list())
    data._comments = {(row, 3): "Seen" for row in range(2, MOST_LOOKS + 3)}
    macros.solve()
    words = f'Only the first {MOST_LOOKS} comments on "Data" were read.'
    assert words in book.app._alerts[0]
    assert any(words in row[0] for row in call("DTP_SOLVE", data.range("A:C")))


@pytest.mark.parametrize(
    ("system", "shown", "read"),
    [
        ("€", "0.00 €", "0.00 [$€]"),
        ("€", "[$$-409]0.00", "[$$-409]0.00"),
        ("€", "\\$0.00", "\\$0.00"),
        ("£", '"£"0.00', "[$£]0.00"),
        ("R$", "R$ 0.00", "[$R$] 0.00"),
        ("$", "$0.00", "$0.00"),
    ],
)
def test_a_dollar_sign_in_a_format_is_the_systems_currency(system, shown, read, book):
    data = book._add("Data", rows_of(PARADOX))
    book.app._currency, data._number_formats = system, {(2, 2): shown}
    (sheet,) = live(book).sheets
    assert [code for code, _ in sheet.geometry.formats(sheet.extent)] == [read]


def test_euros_beside_dollars_are_asked_about(book):
    data = book._add("Data", rows_of(PARADOX))
    book.app._currency = "€"
    data._number_formats = dict.fromkeys(COSTS, "0 €") | {(3, 3): "[$$-409]0"}
    macros.solve()
    assert (book._active.name, "EUR" in book.app._alerts[0]) == ("DTP Inputs", True)


@pytest.mark.parametrize("keeps_its_name", [False, True])
def test_a_copy_of_our_chart_stays(keeps_its_name, book):
    data = book._add("Data", rows_of(PARADOX))
    macros.find_paradox()
    charts = book._sheet("DTP Summary").charts
    (ours,), copy = list(charts), charts.add()
    copy._start(title=ours.title, name=ours.name if keeps_its_name else "Chart 2")
    for _ in range(2):
        macros.find_paradox()
        assert (len(charts), charts[0]) == (2, copy)
    data._cells.update(filled(rows_of(NO_PARADOX)))
    for _ in range(2):
        macros.find_paradox()
        assert (today(book), list(charts)) == (20, [copy])


def test_an_unmarked_chart_of_an_earlier_release_is_replaced_once(book):
    book._add("Data", rows_of(PARADOX))
    macros.find_paradox()
    book.names._names[:] = [one for one in book.names._names if not one.name.endswith("chart")]
    charts = book._sheet("DTP Summary").charts
    (old,), copy = list(charts), charts.add()
    old._start(name="Chart 1")
    copy._start(name="Chart 2", title=old.title)
    for _ in range(2):
        macros.find_paradox()
        assert (len(charts), charts[0]) == (2, copy)


def test_a_result_that_rests_on_formats_says_so_and_is_volatile(open_book, call):
    data = (book := open_book())._add("Data", rows_of(PARADOX))
    whole, data._number_formats = data.range("A1:D4"), dict.fromkeys(COSTS, '0 "EUR"')
    assert (call("DTP_SOLVE", whole)[-1][0], book.app._is_volatile) == ("Total", False)
    data._number_formats[3, 3] = '0 "USD"'
    assert call("DTP_COST", whole)[0][0].endswith("After changing a format, press Ctrl+Alt+F9.")
    assert book.app._is_volatile
    data._number_formats, data._struck = {}, {(3, 1): True}
    assert "Press Ctrl+Alt+F9 after such a change" in call("DTP_SOLVE", whole)[-1][0]


def test_a_comment_on_a_result_is_kept(open_book):
    (book := open_book())._add("Data", rows_of(PARADOX))
    macros.solve()
    book._sheet("DTP Duals")._comments[5, 2] = "Ask Ann"
    macros.solve()
    assert '"DTP Duals (kept)"' in book.app._alerts[0]


def test_a_tableau_has_its_lines(book):
    book._add("Data", rows_of(PARADOX))
    commands.solve(ExcelHost(xw.Book(impl=book)), Options(by_hand=METHODS[0]))
    assert {"inside_vertical", "edge_top", "edge_bottom"} < book._sheet("DTP By hand")._lines
    assert not book._sheet("DTP Duals")._lines
