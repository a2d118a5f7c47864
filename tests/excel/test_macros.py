import ast
import datetime
import subprocess
import sys

import pytest

from dtp_xl.excel import macros, process, writer
from tests.books import NO_PARADOX, OURS, PARADOX, cli, run, save_book, values
from tests.excel import fake_excel
from tests.excel.fake_excel import Currency, Error
from tests.reading.test_layouts import DEARER
from tests.reading.test_values import TABLEAU
from tests.report.test_whatif import SCENARIOS
from tests.sheets import EXPECTED, PLANNER_SAMPLES, SAMPLES, rows_of, with_cell


def names(book):
    return [sheet.name for sheet in book._sheets]


def today(book, sheet="DTP Summary"):
    assert book.app._alerts == []
    return book._sheet(sheet)._cells[5, 2]


def filled(rows):
    return {
        (r, c): v for r, row in enumerate(rows, 1) for c, v in enumerate(row, 1) if v is not None
    }


WORKBOOKS = [SAMPLES / name for name in EXPECTED if name.endswith(".xlsx")]
WORKBOOKS += sorted(PLANNER_SAMPLES.glob("*.xlsx"))


@pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: path.name)
def test_the_button_gives_the_same_cells_as_run(path, book, tmp_path):
    book._load(path)
    own = names(book)
    macros.find_paradox()
    status, _, error = cli("run", path, "-o", tmp_path / "out.xlsx")
    if status:
        assert (book.app._alerts, names(book)) == ([error.strip()], own)
        assert book.app.selection.address.replace("$", "") == EXPECTED[path.name]["refused_naming"]
        return
    written = values(tmp_path / "out.xlsx")
    assert (book.app._alerts, names(book)) == ([], list(written))
    for sheet in book._sheets[len(own) :]:
        saved = {
            place: v if isinstance(v, str) else float(f"{v:.16g}")
            for place, v in sheet._cells.items()
        }
        assert saved == filled(written[sheet.name])
        assert sheet._writes == 1
    assert book._active.name == "DTP Summary"


@pytest.mark.parametrize("name", [name for name in EXPECTED if name.endswith(".csv")])
def test_the_button_gives_the_same_plan_on_an_opened_csv_file(name, book, tmp_path):
    lines = (SAMPLES / name).read_bytes().decode("cp1252" if "semi" in name else "utf-8")
    book._add(
        "S",
        rows_of(
            lines.replace(",", ".").replace(";", "|") if ";" in lines else lines.replace(",", "|")
        ),
    )
    macros.find_paradox()
    run(SAMPLES / name, "-o", tmp_path / "out.xlsx")
    assert book._sheet("DTP Allocations")._cells == filled(
        values(tmp_path / "out.xlsx")["DTP Allocations"]
    )


def test_a_second_press_replaces_our_sheets_and_draws_one_chart(book):
    book._add("Data", rows_of(PARADOX))
    book._add("DTP Duals", [["mine"]])
    for _ in range(2):
        macros.find_paradox()
    assert names(book) == ["Data", "DTP Duals", *OURS[:2], "DTP Duals (dtp-xl)", *OURS[3:]]
    assert book._sheet("DTP Duals")._rows() == [["mine"]]
    (chart,) = book._sheet("DTP Summary").charts
    assert [*chart._x.raw_value[0], *chart._source.raw_value[1][:2]] == [15, 55, 55]
    assert chart._x.shape == (chart._source.shape[0] - 1, 1)
    assert [series._settings["marker_style"] for series in chart.series] == [
        "none",
        "circle",
        "diamond",
        "square",
    ]
    assert len(book.names) == 2 + len(OURS)


@pytest.mark.parametrize("referred_to", [False, True])
def test_a_stale_paradox_sheet_goes_unless_a_formula_needs_it(referred_to, book):
    data = book._add("Data", rows_of(PARADOX))
    book._add("Mine", [[("='DTP Paradox'!D5" if referred_to else "=1", 1.0)]])
    macros.find_paradox()
    data._cells.update(filled(rows_of(NO_PARADOX)))
    macros.find_paradox()
    assert (today(book), "DTP Paradox" in names(book)) == (20, referred_to)
    assert not book._sheet("DTP Summary").charts


@pytest.mark.parametrize("title", [None, "My routes"])
@pytest.mark.parametrize("name", ["DTP Summary", "DTP Allocations", "DTP Paradox"])
def test_a_users_chart_on_a_result_sheet_stays(name, title, book):
    data = book._add("Data", rows_of(PARADOX))
    macros.find_paradox()
    mine = book._sheet(name).charts.add()
    mine.title = title
    data._cells.update(filled(rows_of(NO_PARADOX)))
    macros.find_paradox()
    assert (today(book), list(book._sheet(name).charts)) == (20, [mine])


def test_the_selection_chooses_and_a_result_sheet_remembers(book):
    book._add("Other", rows_of(PARADOX))
    data = book._add("Data", rows_of(TABLEAU + "\n" + DEARER))
    data.activate()
    macros.solve()
    assert "more than one table of costs" in book.app._alerts.pop()
    data.activate()
    data.range("A7:H20").select()
    macros.solve()
    first = today(book)
    data._cells[9, 2] += 1
    book._sheet("DTP Duals").activate()
    macros.solve()
    assert first < today(book) <= first + 25


def test_a_result_whose_problem_was_deleted_says_so(book):
    book._add("Data", rows_of(PARADOX))
    macros.solve()
    book.names._names[0]._start(refers_to="=#REF!$B$2:$C$3")
    macros.solve()
    assert "no longer exist" in book.app._alerts[0]


def test_whole_units(book):
    book._add(
        "S",
        rows_of(
            "M1|a|b\nx|15|15\ny|1|13\n\nM2|a|b\nx|3|19\ny|17|6\n\nx|2||a|4||M1|5\ny|4||b|2||M2|1"
        ),
    )
    macros.solve()
    assert today(book) == 30.5
    macros.solve(integer=True)
    assert today(book) == 34


def test_labels_stay_text(book):
    book._add(
        "S",
        [[None, "007", "1-2", "Supply"], ["=1+1", 1, 9, 10], ["@x", 9, 1, 5], ["Demand", 5, 10]],
    )
    macros.find_paradox()
    assert [row[1] for row in book._sheet("DTP Duals")._rows()[4:8]] == ["=1+1", "@x", "007", "1-2"]


@pytest.mark.parametrize(
    "value", [Error("#N/A"), Error("#SPILL!"), datetime.datetime(2026, 1, 2), True]
)
def test_a_cell_at_fault_is_named_and_selected(value, book):
    book._add("Notes", [["Nothing here"]])
    book._add("Data", with_cell(PARADOX, "C2", value))
    macros.find_paradox()
    assert book.app._alerts[0].startswith("Data!C2 holds")
    assert (book._active.name, book.app.selection.address) == ("Data", "$C$2")


def test_currency_cells_keep_all_their_digits(book):
    book._add("Data", with_cell(PARADOX, "B2", Currency(1.00004)))
    macros.solve()
    assert today(book) == 55.0002


def test_a_stray_cell_far_away_is_not_read_through(book):
    book._add("Data", rows_of(PARADOX))._cells[1_048_576, 16_384] = 1.0
    macros.solve()
    assert (today(book), book.app._cells_read < 200_000) == (55, True)


def test_protection_gets_a_plain_message(book):
    book._add("Data", rows_of(PARADOX))
    macros.solve()
    book._sheet("DTP Duals")._protected = True
    macros.solve()
    book._protected = True
    macros.solve()
    macros.new_problem()
    assert ["is protected" in message for message in book.app._alerts] == [True] * 3


def test_excels_settings_are_restored_whatever_happens(book, monkeypatch):
    book._add("Data", rows_of(PARADOX))
    book.app.calculation = "semiautomatic"
    during = []

    def fail(*_):
        during.append((book.app.screen_updating, book.app.calculation))
        raise OSError("Excel is busy")

    monkeypatch.setattr(writer, "draw_chart", fail)
    macros.find_paradox()
    assert during == [(False, "manual")]
    assert (book.app.screen_updating, book.app.calculation) == (True, "semiautomatic")
    assert (book.app._statuses[0], book.app.status_bar) == ("dtp-xl: Reading...", False)
    assert "from 55 to 20, a saving of 64%. Working out the walk" in "".join(
        book.app._statuses[:-1]
    )
    assert "Excel is busy" in book.app._alerts[0]


def test_new_problem_adds_a_sheet_that_solves(book):
    book._add("Problem", [["mine"]])
    macros.new_problem()
    assert book._active.name == "Problem 2"
    macros.find_paradox()
    assert today(book) == 29_210


def test_grouped_tabs_and_a_hidden_last_sheet_do_not_get_in_the_way(book):
    book._add("Data", rows_of(PARADOX))
    book._add("Hidden", [["notes"]])._start(visible=False if book.app._mac else 2)
    book._grouped = True
    macros.find_paradox()
    assert (book.app._alerts, names(book)) == ([], ["Data", *OURS, "Hidden"])


def test_chart_sheets_neither_stop_the_button_nor_move_the_users_sheets(book):
    book._add("Chart", [])._is_chart = True
    book._add("Data", rows_of(PARADOX))
    book._add("Hidden", [["notes"]])._start(visible=False)
    macros.find_paradox()
    assert (today(book), names(book)) == (55, ["Chart", "Data", *OURS, "Hidden"])


@pytest.mark.parametrize("separators", [".,", ",.", ",\xa0"])
@pytest.mark.parametrize("as_tuple", [False, True])
def test_number_formats_have_excels_own_separators(separators, as_tuple, book):
    book._add("Data", with_cell(PARADOX, "B2", 1.25))
    book.app._separators = decimal, thousands = separators
    if as_tuple and not book.app._mac:
        book.app.api.International = (49, 49, decimal, thousands, ";")
    macros.solve()
    assert f"#{thousands}##0{decimal}00" in book._sheet("DTP Summary")._formats


@pytest.mark.parametrize("macro", [macros.find_paradox, macros.new_problem])
def test_a_workbook_that_cannot_be_reached_gives_a_sentence(macro, monkeypatch):
    monkeypatch.setattr(macros.xw.Book, "caller", lambda: {}["book1"])
    with pytest.raises(SystemExit, match=r"could not reach the workbook.*addin status"):
        macro()


def test_a_fault_is_still_told_when_excel_no_longer_answers(book, monkeypatch):
    book._add("Data", with_cell(PARADOX, "C2", "1O"))
    monkeypatch.setattr(macros.native, "alert", lambda *_, **__: 1 / 0)
    with pytest.raises(SystemExit, match="Data!C2 holds"):
        macros.solve()


@pytest.mark.skipif(sys.platform == "win32", reason="there Excel waits for Python")
def test_a_press_during_another_changes_nothing(book):
    book._add("Data", rows_of(PARADOX))
    with process.only_run():
        macros.find_paradox()
    assert ("still working" in book.app._alerts.pop(), names(book)) == (True, ["Data"])
    macros.find_paradox()
    assert today(book) == 55


EXIT = """
import atexit, sys, types, xlwings
app = types.SimpleNamespace(xl=types.SimpleNamespace(run_VB_macro=print))
for name in ("xlwings._xlwindows", "xlwings._xlmac"):
    hook = atexit.register(lambda: print("stock hook"))
    back_end = types.SimpleNamespace(cleanup=hook, Apps=lambda: [app], is_excel_running=lambda: 1)
    sys.modules[name] = back_end
import dtp_xl.excel.{}
"""


@pytest.mark.parametrize("module", ["macros", "udfs"])
def test_at_exit_no_excel_is_killed_and_only_our_macro_is_run(module):
    done = subprocess.run(
        [sys.executable, "-c", EXIT.format(module)], capture_output=True, text=True, check=True
    )
    assert done.stdout.split() == ["dtp_xl.xlam!CleanUp"]
    for file in ("_xlwindows.py", "_xlmac.py"):
        hooks = [n.name for n in fake_excel.back_end(file).body if "@atexit" in ast.unparse(n)]
        assert hooks == ["cleanup"]


def members(file):
    found = set()
    classes = {
        node.name: node for node in fake_excel.back_end(file).body if isinstance(node, ast.ClassDef)
    }
    inherited = {
        node.name: node
        for node in fake_excel.back_end("base_classes.py").body
        if isinstance(node, ast.ClassDef)
    }
    for name, node in classes.items():
        working = [
            m
            for m in getattr(inherited.get(name), "body", [])
            if "NotImplemented" not in ast.unparse(m)
        ]
        for member in [*node.body, *working]:
            if isinstance(member, ast.Assign):
                found.add((name, ast.unparse(member.targets[0]), False))
            elif isinstance(member, ast.FunctionDef):
                is_setter = any("setter" in ast.unparse(one) for one in member.decorator_list)
                found.add((name, member.name, is_setter))
        found |= {
            (name, attribute, False)
            for attribute in ("sheet",)
            if f"self.{attribute} =" in ast.unparse(node)
        }
    return found


def test_every_call_exists_in_xlwings_windows_and_macos_back_ends(open_book):
    for mac, file in ((False, "_xlwindows.py"), (True, "_xlmac.py")):
        fake_excel.USED.clear()
        book = open_book(mac)
        book._add("Data", [["far apart"]])._cells[900_000, 9000] = 1.0
        macros.new_problem()
        problem = book._active
        row, column = 24, 2
        del problem._cells[row, column + 1]
        problem._merged, problem._heights = [(row, column, row, column + 1)], {row + 1: 0}
        problem._formulas[row, column], problem._arrays = "=1", [(row, column, row, column)]
        macros.find_paradox()
        macros.find_paradox()
        book._sheet("DTP Duals")._cells[1, 9] = "kept"
        macros.solve()
        assert {("Range", "merge_area", False), ("Range", "height", False)} < fake_excel.USED
        assert fake_excel.USED - members(file) == set()
    dictionary = (fake_excel.SOURCE / "mac_dict.py").read_text()
    dictionary += '"informational" "critical"'  # terms of macOS itself
    assert {"freeze_panes", "value2", "evaluate", "page_orientation"} <= fake_excel.MAC_TERMS
    assert [term for term in fake_excel.MAC_TERMS if f'"{term}"' not in dictionary] == []


def test_a_result_sheet_that_was_typed_on_is_kept_once(book):
    book._add("Data", rows_of(PARADOX))
    macros.find_paradox()
    book._sheet("DTP Duals")._cells[9, 11] = "Ask Ann"
    for _ in range(2):
        macros.find_paradox()
    assert names(book) == ["Data", *OURS[:3], "DTP Duals (kept)", *OURS[3:]]
    assert (len(book.app._alerts), "DTP Duals (kept)" in book.app._alerts[0]) == (1, True)
    assert [book._sheet(n)._cells.get((9, 11)) for n in names(book)[3:5]] == [None, "Ask Ann"]


def test_fill_plan_writes_the_amounts_into_the_plan_cells(book):
    data = book._add("Data", rows_of(PARADOX + "\n\nPlan|York|Milan\nLeeds||\nTurin|3|"))
    before = dict(data._cells)
    macros.fill_plan()
    assert data._cells == before | {(7, 2): 5, (7, 3): 5, (8, 2): 0, (8, 3): 5}
    assert (book._active.name, "4 of your plan cells" in book.app._alerts[0]) == ("Data", True)
    copy = book._sheet("DTP Overwritten")._cells
    assert [copy[5, column] for column in (1, 2, 3)] == ["Data!B8", 3, 0]


def test_fill_plan_leaves_figures_that_only_look_like_a_plan(book):
    data = book._add("Data", rows_of(PARADOX + "\n\nBooked|York|Milan\nLeeds|5|5\nTurin|0|5"))
    before = dict(data._cells)
    macros.fill_plan()
    assert (data._cells, "Data!B7:C8" in book.app._alerts[0]) == (before, True)


def test_the_button_names_what_it_left_out(book):
    data = book._add("Data", rows_of(PARADOX + "\n\n\nZorp|4"))
    data._struck[3, 1] = True
    macros.find_paradox()
    (alert,) = book.app._alerts
    assert alert.startswith("Shipping 5 more")
    assert [line.partition(": ")[2][:10] for line in alert.splitlines()[1:3]] == [
        '"Struck th',
        '"Zorp" in ',
    ]


def test_a_second_press_says_what_changed(book):
    data = book._add("Data", rows_of(PARADOX))
    macros.find_paradox()
    data._cells[2, 3] = 8.0
    macros.find_paradox()
    said = book._sheet("DTP Summary")._cells.values()
    assert any(str(text).count("The cost fell by 5 (9.1%), from 55 to 50.") for text in said)
    assert (today(book), names(book)) == (50, ["Data", *OURS])


def test_the_button_draws_the_scenarios_of_a_result_again(book, tmp_path):
    run(save_book(tmp_path / "book.xlsx", SCENARIOS), "--each", "Scenario")
    book._load(tmp_path / "book.dtp.xlsx")
    book._active = book._sheet("DTP Summary")
    for _ in range(2):
        macros.find_paradox()
    sheet = book._sheet("DTP Scenarios")
    (chart,) = sheet.charts
    assert (book.app._alerts, chart.chart_type) == ([], "column_clustered")
    assert [row[0] for row in chart._x.raw_value] == ["Base", "007", "Boom"]
    assert [list(row) for row in chart._source.raw_value[1:]] == [[55, 20], [9, 9], [15, 15]]
    assert len(book._sheet("DTP Summary").charts) == 1
