"""The button reads what `run` reads, and fetches no more than it needs."""

import shutil
from dataclasses import replace

import openpyxl
import pytest
import xlwings as xw

from dtp_xl import DtpError, solve
from dtp_xl.excel import macros
from dtp_xl.excel.live.book import Outline
from dtp_xl.files.source import open_source
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.geometry import KnownGeometry
from tests.books import PARADOX, convert, save_book
from tests.excel.test_macros import today
from tests.reading.test_solver_model import MODEL, expected, names
from tests.sheets import FIELD_CASES, PLANNER_SAMPLES, SAMPLES, rows_of, with_cell

FOLDERS = SAMPLES, PLANNER_SAMPLES, FIELD_CASES
PATHS = sorted(path for folder in FOLDERS for path in folder.glob("*.[xo]*"))
MERGED = "|York|Milan|Oslo|Supply\nLeeds|1||4|10\nTurin|9|3|7|10\nDemand|5|10|5"


def described(book):
    try:
        reading = read_problem(book, Selection())
        cost = solve(reading.problem).cost
    except DtpError as error:
        return str(error)
    own = reading.layout, reading.sources, reading.notes, reading.inputs, reading.plan
    return cost, reading.problem.labels, *own


def live(book):
    return Outline.of(xw.Book(impl=book)).read(Selection())


def needs_saving(path):
    """The stand-in opens only .xlsx, and works out no formulas."""
    sheets = open_source(path).book.sheets if path.suffix == ".xlsx" else None
    return sheets is None or any((sheet.kinds == CellType.UNSAVED).any() for sheet in sheets)


@pytest.fixture(scope="module")
def saved_again(tmp_path_factory):
    paths, folder = list(filter(needs_saving, PATHS)), tmp_path_factory.mktemp("saved")
    copies = convert(paths, "xlsx", folder) if shutil.which("soffice") else [None] * len(paths)
    return dict(zip(paths, copies, strict=True))


@pytest.mark.parametrize("path", PATHS, ids=lambda path: path.name)
def test_each_sample_is_read_alike_also_with_cells_hidden_and_merged(path, book, saved_again):
    if (path := saved_again.get(path, path)) is None:
        pytest.skip("needs LibreOffice")
    saved = open_source(path).book
    book._load(path)
    assert described(live(book)) == described(saved)

    sheets = []
    for sheet in saved.sheets:
        # Each number with a blank to its right is merged with it.
        cells, kinds = book._sheet(sheet.name), sheet.kinds.copy()
        extent = sheet.extent
        pairs = [
            replace(cell, right=cell.left + 1)
            for cell in replace(extent, bottom=min(extent.bottom, 40)).cells()
            if (cell.top + 3 * cell.left) % 7 == 0
            and all(type(cells._cells.get((cell.top, cell.left + k))) is float for k in (0, 1))
            and (cell.top, cell.left + 1) not in sheet.formulas
        ]
        for pair in pairs:
            del cells._cells[pair.top, pair.right]
            kinds[sheet.place(pair.top, pair.right)] = CellType.BLANK
        cells._merged = [(pair.top, pair.left, pair.bottom, pair.right) for pair in pairs]
        cells._heights, cells._widths = {2: 31.5, 3: 0, 6: 0}, {2: 75, 3: 0}
        sheets.append(replace(sheet, kinds=kinds, geometry=KnownGeometry(pairs, {3, 6}, {3})))
    assert described(live(book)) == described(replace(saved, sheets=sheets))


@pytest.mark.parametrize("is_protected", [False, True])
def test_merged_and_hidden_costs_from_a_saved_file(is_protected, book, tmp_path):
    edited = openpyxl.load_workbook(path := save_book(tmp_path / "book.xlsx", MERGED))
    edited.active.merge_cells("B2:C2")
    edited.active.row_dimensions[3].hidden = edited.active.column_dimensions["D"].hidden = True
    edited.save(path)
    book._load(path)
    book._sheet("Data")._protected = is_protected
    found = described(live(book))
    assert (found, found[0]) == (described(open_source(path).book), 55)
    assert found[4] == [
        "A merged cost counts for every route that it covers: Data!B2.",
        "Costs in hidden rows or columns are included: Data!D2, B3, C3 and D3.",
    ]


def test_a_formula_sees_merged_costs_too(call, open_book):
    data = open_book()._add("Data", rows_of(MERGED))
    data._merged.append((2, 2, 2, 3))
    data._cells[3, 3] = 30.0
    assert call("DTP_COST", data.range("A1:E4")) == [[90]]
    data._merged.clear()
    assert call("DTP_COST", data.range("A1:E4")) == [[325]]


@pytest.mark.parametrize("hidden", [(), range(2, 3000, 2)])
def test_a_long_list_with_uneven_or_filtered_rows_takes_few_calls(hidden, book):
    routes = [[f"a{k // 60}", f"b{k % 60}", 1.0 + k % 7, 60.0, 50.0] for k in range(3000)]
    data = book._add("Data", [["From", "To", "Cost", "Supply", "Demand"], *routes])
    data._heights = dict.fromkeys(range(1, 3000, 3), 30) | dict.fromkeys(hidden, 0)
    notes = read_problem(live(book), Selection()).notes
    assert book.app._ranges < 2000
    assert [note.endswith("C22, C24 and more.") for note in notes] == [True] * bool(hidden)


def add_model(book, rows=MODEL, **changes):
    sheet = book._add("S", rows_of(rows) if isinstance(rows, str) else rows)
    for name, text in names(**changes).items():
        book.names.add(f"S!{name}", f"={text}")
    return sheet


def add_ledger(book):
    return book._add("Ledger", [[f"Entry {k}", ("=ROW()", float(k))] for k in range(2000)])


def test_a_selection_spares_the_other_sheets_also_when_run_again(book):
    data, ledger = book._add("Data", rows_of(PARADOX)), add_ledger(book)
    data.range("A1:D4").select()
    for _ in range(2):
        macros.solve()
    assert (today(book), ledger._cells_read <= 2) == (55, True)


def test_formulas_are_fetched_only_where_they_are_asked_for(book):
    add_model(book)
    ledger = add_ledger(book)
    report = book._add("Answer", [["Microsoft Excel 16.0 Answer Report"], *[[1.0] * 9] * 99])
    macros.solve()
    assert (today(book), ledger._formulas_read < 200, report._cells_read < 9) == (expected(), 1, 1)


def test_a_selected_model_is_followed_to_other_sheets(book):
    objective = ("=SUMPRODUCT(Rates!A1:C2,B6:D7)", 345.0)
    model = add_model(book, with_cell(MODEL, "B11", objective))
    book._add("Rates", [[8, 12, 18], [10, 6, 16]])
    model.range("A1:G11").select()
    macros.solve()
    assert today(book) == 2 * expected()


def hide_formulas(sheet, places=None):
    sheet._protected, sheet._hidden_formulas = True, set(places or sheet._formulas)


def notes_of(book):
    return " ".join(read_problem(live(book), Selection()).notes)


def test_hidden_formulas_do_not_end_the_run(book):
    hide_formulas(book._add("Data", with_cell(PARADOX, "C2", ("=3*3", 9.0))))
    hide_formulas(add_ledger(book))
    macros.find_paradox()
    assert today(book) == 55


def test_a_model_with_hidden_formulas_is_told_by_its_values(book):
    hide_formulas(add_model(book))
    macros.solve()
    assert (today(book), "Formulas are hidden" in notes_of(book)) == (expected(), True)


def test_a_hidden_constraint_is_not_taken_for_a_constant(book):
    hide_formulas(add_model(book), [(6, 5)])
    macros.solve()
    assert "S!E6, whose formula is hidden. Unprotect" in book.app._alerts[0]


def test_hidden_rates_on_another_sheet_are_data(book):
    add_model(book, with_cell(MODEL, "B11", ("=SUMPRODUCT(Rates!A1:C2,B6:D7)", 345.0)))
    hide_formulas(book._add("Rates", [[("=2*2", 4.0), 6, 9], [5, 3, 8]]))
    macros.solve()
    assert (today(book), "Rates!A1 are hidden" in notes_of(book)) == (expected(), True)


@pytest.mark.parametrize(
    ("mac", "kind"), [(False, "_arrays"), (True, "_arrays"), (False, "_spills")]
)
def test_one_formula_for_several_totals(mac, kind, open_book):
    model = add_model(book := open_book(mac))
    getattr(model, kind).append((8, 2, 8, 4))
    model._formulas |= {(8, column): "=B6:D6+B7:D7" for column in (2, 3, 4)}
    if kind == "_spills":
        del model._formulas[8, 3], model._formulas[8, 4]
    reading = read_problem(live(book), Selection())
    assert reading.layout.startswith("Excel Solver")
    assert (solve(reading.problem).cost, "depend" in notes_of(book)) == (expected(), False)


def test_manual_calculation_is_noted(book):
    add_model(book)
    book.app.calculation = "manual"
    assert "set to manual" in notes_of(book)
