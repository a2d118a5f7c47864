import os
import shutil
import signal

import numpy as np
import pytest

from dtp_xl.calc.extension.office import named_values, struct
from dtp_xl.sheets.cells import MANUAL_NOTE
from dtp_xl.spreadsheet.catalog import COMMANDS
from tests.books import NO_PARADOX, OURS, PARADOX, run, save_book, values
from tests.calc.live.user import children
from tests.sheets import PLANNER_SAMPLES, SAMPLES, rows_of

LABELS = [[None, "007", "1-2", "Supply"], ["=1+1", 1, 9, 10], ["'@x", 9, 1, 5], ["Demand", 5, 10]]
WORKBOOKS = [SAMPLES / name for name in ("pivot.xlsx", "slices-4d.xlsx", "solver-model.xlsx")]
WORKBOOKS += sorted(PLANNER_SAMPLES.glob("*.xlsx"))[::3]
TWO_DEMANDS = (
    "|York|Milan|Supply\nLeeds|1|9|10\nTurin|9|1|5\n\nCity|Orders|Forecast\nYork|5|10\nMilan|10|5"
)


@pytest.fixture
def in_germany(office):
    settings = office.service("configuration.ConfigurationProvider").createInstanceWithArguments(
        "com.sun.star.configuration.ConfigurationUpdateAccess",
        named_values(nodepath="/org.openoffice.Setup/L10N"),
    )

    def set_locale(locale):
        settings.setPropertyValue("ooSetupSystemLocale", locale)
        settings.commitChanges()

    set_locale("de-DE")
    yield
    set_locale("")


def today(document):
    return document.value("B5", "DTP Summary")


def by_run(path):
    return values(run(path, "-o", path.with_name("by run.xlsx"))["output"])


def assert_same(document, written):
    def rounded(cells):
        return {at: v if isinstance(v, str) else float(f"{v:.14g}") for at, v in cells.items()}

    assert document.names == list(written)
    for name in (name for name in written if name.startswith("DTP")):
        rows = enumerate(written[name], 1)
        cells = {(r, c): v for r, row in rows for c, v in enumerate(row, 1) if v is not None}
        assert rounded(document.filled(name)) == rounded(cells), name


def retype(document, text):
    rows = [["" if value is None else value for value in [*row, None][:4]] for row in rows_of(text)]
    document.cells("A1:D4").DataArray = rows


@pytest.mark.parametrize("path", WORKBOOKS, ids=lambda path: path.name)
def test_the_button_gives_the_cells_of_run_and_knows_them_again(path, opened, tmp_path):
    written = by_run(path := shutil.copyfile(path, tmp_path / path.name))
    document = opened(path)
    assert document.press() == []
    assert_same(document, written)
    names = document.names
    assert (document.press(), document.names) == ([], names)


def test_labels_that_look_like_formulas_stay_text(opened, tmp_path):
    document = opened().add("Data", LABELS)
    saved = document.save(tmp_path / "book.xlsx")
    assert document.press() == []
    assert [document.value(f"B{row}", "DTP Duals") for row in range(5, 9)] == [
        "=1+1",
        "'@x",
        "007",
        "1-2",
    ]
    assert_same(document, by_run(saved))
    assert (document.press(), document.names) == ([], ["Data", *OURS])


def test_a_second_press_refills_the_sheets_so_that_references_hold(data):
    assert (data.press(), data.view.ActiveSheet.Name, today(data)) == ([], "DTP Summary", 55)
    data.add("Mine", [[""]]).enter("=$'DTP Summary'.B5", "B1", "Mine")
    data.cells("C2").Value = 8
    assert (data.press(), data.names) == ([], ["Data", *OURS, "Mine"])
    assert (data.value("B1", "Mine"), len(data.drawings())) == (50, 1)
    said = " ".join(map(str, data.filled("DTP Summary").values()))
    assert "The cost fell by 5 (9.1%), from 55 to 50." in said


def test_the_chart_follows_the_curves_cells(data):
    data.press()
    (chart,) = data["DTP Summary"].Charts
    (kind,) = chart.EmbeddedObject.FirstDiagram.CoordinateSystems[0].ChartTypes
    drawn = [
        list(zip(*(part.Values.Data for part in series.DataSequences), strict=True))
        for series in kind.DataSeries
    ]
    assert kind.ChartType.endswith("ScatterChartType")
    assert (drawn[0][:2], drawn[1:]) == ([(15, 55), (20, 20)], [[(15, 55)], [(20, 20)], [(55, 55)]])


@pytest.mark.parametrize("suffix", [".ods", ".xlsx"])
def test_results_are_known_again_after_saving(suffix, data, opened, tmp_path):
    data.press()
    again = opened(data.save(tmp_path / f"book{suffix}"))
    assert (again.press(), again.names, len(again.drawings())) == ([], ["Data", *OURS], 1)


def test_the_button_and_run_take_over_each_others_results(opened, tmp_path):
    document = opened(tmp_path / run(save_book(tmp_path / "book.xlsx"))["output"])
    assert (document.press(), document.names, len(document.drawings())) == ([], ["Data", *OURS], 1)
    run(saved := document.save(tmp_path / "saved.xlsx"), "--in-place")
    assert list(values(saved)) == ["Data", *OURS]


def test_a_copy_of_our_chart_stays_and_a_stale_sheet_goes(data):
    data.press()
    data.view.select(data["DTP Summary"].DrawPage[0])
    copied = data.view.getTransferable()
    data.view.select(data.cells("A60", "DTP Summary"))
    data.view.insertTransferable(copied)
    _, copy = data["DTP Summary"].Charts.ElementNames
    assert (data.press(), len(data.drawings())) == ([], 2)
    retype(data, NO_PARADOX)
    assert (data.press(), data["DTP Summary"].Charts.ElementNames) == ([], (copy,))
    assert "DTP Paradox" not in data.names


def test_a_result_that_was_typed_or_commented_on_is_kept(data):
    data.press()
    data.cells("K9", "DTP Duals").String = "Ask Ann"
    data["DTP Notes"].Annotations.insertNew(data.cells("A1", "DTP Notes").CellAddress, "Why?")
    (said,) = data.press()
    assert '"DTP Duals (kept)" and "DTP Notes (kept)"' in said
    assert [data.value("K9", name) for name in ("DTP Duals", "DTP Duals (kept)")] == ["", "Ask Ann"]
    assert (data["DTP Notes (kept)"].Annotations.Count, data.press()) == (1, [])


def test_a_question_is_a_dialog_whose_answer_is_remembered(opened):
    document, offered = opened().add("Data", TWO_DEMANDS), []

    def answer(dialog):
        offered.extend(dialog.choices)
        dialog.click("Forecast")
        dialog.click("Go on")

    question, *_ = document.press("solve", answer)
    assert ("amounts of the destinations" in question, "--" in question, today(document)) == (
        True,
        False,
        15,
    )
    assert [("Orders" in text, "Forecast" in text) for text in offered[:2]] == [
        (True, False),
        (False, True),
    ]
    document.cells("B2").Value = 2
    document.press("solve", lambda _: pytest.fail("asked again"))
    assert today(document) == 25


def test_a_cancelled_question_can_be_answered_on_the_sheet(opened):
    document = opened().add("Data", TWO_DEMANDS)
    document.press("solve", lambda dialog: dialog.click("Cancel"))
    assert (document.names, document.place) == (["Data", "DTP Inputs"], "'DTP Inputs'.G6")
    assert document.cells("G6", "DTP Inputs").Validation.Type.value == "LIST"
    document.cells("G6", "DTP Inputs").String = "yes"
    document.press("solve")
    assert today(document) == 55


@pytest.mark.parametrize("typed", ["1O", "=1/0"])
def test_a_cell_at_fault_is_named_and_selected(typed, data):
    data.enter(typed, "C2")
    (said,) = data.press()
    assert (said.startswith("Data!C2 holds"), data.place, data.names) == (True, "Data.C2", ["Data"])


def test_the_selection_chooses_the_problem(opened):
    document = opened().add("Data", f"{PARADOX}\n\n\n{NO_PARADOX}")
    document.view.select(document.cells("A7:D10"))
    for _ in range(2):
        assert (document.press("solve"), today(document)) == ([], 20)


def test_one_cell_on_grouped_sheets_is_no_selection(data):
    data.add("Other", [[""]]).view.select(data.cells("B2"))
    data.calcs_own("TableSelectAll")
    assert (data.press("solve"), today(data), data.filled("Other")) == ([], 55, {})


def test_a_sheet_name_that_excel_would_refuse(opened):
    name = "The rates of Ann's carriers, 2.5% up, for the year"
    document = opened().add(name, PARADOX + "\n\nPlan|York|Milan\nLeeds||\nTurin||")
    for _ in range(2):
        assert (document.press("solve"), today(document)) == ([], 55)
    document.press("fill_plan")
    assert document.cells("B7:C8", name).DataArray == ((5, 5), ("", 5))


def test_a_switch_shows_its_state_and_is_obeyed(opened):
    text = "M1|a|b\nx|15|15\ny|1|13\n\nM2|a|b\nx|3|19\ny|17|6\n\nx|2||a|4||M1|5\ny|4||b|2||M2|1"
    document, found = opened().add("Data", text), []
    with document.control("integer") as switch:
        for _ in range(2):
            switch.use()
            document.press("solve")
            found.append((switch.state, today(document)))
    assert found == [(True, 34), (False, 30.5)]


def test_the_steps_by_hand_are_those_of_run(opened, tmp_path):
    path = save_book(tmp_path / "lesson.xlsx", Data=PARADOX)
    written = run(path, "--by-hand", "vogel", "-o", tmp_path / "by run.xlsx")["output"]
    document = opened(path)
    assert document.press("by_hand_vogel") == []
    assert_same(document, values(written))
    assert "DTP By hand" in document.names
    assert "There are no steps by hand" in str(document.press("by_hand_plan"))


def test_new_problem_and_what_ifs(opened):
    document = opened()
    assert document.press("new_problem") + document.press("what_ifs") == []
    assert document.place == "'DTP What-ifs'.A6"
    document.cells("A6", "DTP What-ifs").String = "cost +100%"
    for _ in range(2):
        assert (document.press("solve"), today(document)) == ([], 29_210)
    (chart,) = document["DTP Scenarios"].Charts
    assert chart.EmbeddedObject.Data.Data == ((29_210,), (58_420,))


def test_fill_plan_copies_what_it_overwrites(opened):
    document = opened().add("Data", PARADOX + "\n\nPlan|York|Milan\nLeeds||\nTurin|3|")
    (said,) = document.press("fill_plan")
    assert ("4 of your plan cells" in said, document.view.ActiveSheet.Name) == (True, "Data")
    assert document.cells("B7:C8").DataArray == ((5, 5), (0, 5))
    assert document.cells("A5:C5", "DTP Overwritten").DataArray == (("Data!B8", 3, 0),)


def test_filling_blank_cells_can_be_undone_but_a_run_cannot_be_half_undone(opened):
    document = opened().add("Data", PARADOX + "\n\nPlan|York|Milan\nLeeds||\nTurin||")
    document.press("fill_plan")
    assert document.value("B7") == 5
    document.calcs_own("Undo")
    assert document.cells("B7:C8").DataArray == (("", ""), ("", ""))
    document.press()
    assert not document.model.UndoManager.isUndoPossible()


def test_a_long_plan_has_a_filter_that_hides_nothing_after_a_rerun(opened):
    document = opened().add("Data", tableau(12))
    document.press("solve")
    sheet = document["DTP Allocations"]
    own = document.model.getPropertyValue("UnnamedDatabaseRanges").getByTable(2)
    assert own.AutoFilter
    rule = own.ReferredCells.createFilterDescriptor(True)
    rule.ContainsHeader = True
    rule.FilterFields = (struct("sheet.TableFilterField", Operator=2, StringValue="S3"),)
    own.ReferredCells.filter(rule)
    assert not all(sheet.Rows[row].IsVisible for row in range(30))
    assert document.press("solve") == []
    assert all(sheet.Rows[row].IsVisible for row in range(30))


def test_numbers_are_shown_with_the_users_own_separators(in_germany, opened):
    document = opened().add("Data", PARADOX)
    document.cells("B2").Value = 1000.25
    document.cells("C3").Value = 1000
    document.cells("C2").Value = document.cells("B3").Value = 2000
    for _ in range(2):
        assert (document.press("solve"), document.names) == ([], ["Data", *OURS[:4], *OURS[5:]])
    assert document.cells("B5", "DTP Summary").String == "20.001,25"
    assert document.enter("=DTP_COST(B2:C3; D2:D3; B4:C4)") == 20_001.25


def test_manual_calculation_is_noted_and_stays_on(data):
    data.enter("=DTP_COST(A1:D4)", "H1")
    data.model.enableAutomaticCalculation(False)
    data.cells("B2").Value = 2
    data.press("solve")
    assert (today(data), data.model.isAutomaticCalculationEnabled()) == (60, False)
    assert MANUAL_NOTE in " ".join(map(str, data.filled("DTP Notes").values()))


def test_protection_and_read_only_get_a_plain_message(data, opened, tmp_path):
    (said,) = opened(data.save(tmp_path / "book.ods"), ReadOnly=True).press()
    assert "Edit > Edit Mode" in said
    data.model.protect("")
    (said,) = data.press()
    assert ("Tools > Protect Spreadsheet Structure" in said, data.names) == (True, ["Data"])


def test_a_document_with_a_password(data, opened, tmp_path):
    document = opened(data.save(tmp_path / "book.ods", Password="secret"), Password="secret")
    assert (document.press("solve"), today(document)) == ([], 55)


def test_long_work_shows_progress_and_can_be_stopped(data, office):
    """A paused child is as slow as need be."""
    assert data.enter("=DTP_COST(A1:D4)") == 55
    data.cells("Z1").Formula = ""
    (child,) = children(office)
    os.kill(child, signal.SIGSTOP)
    assert (data.press(meanwhile=lambda dialog: dialog.click("Stop")), data.names) == ([], ["Data"])
    assert (data.press(), today(data), child in children(office)) == ([], 55, False)


def test_a_child_that_is_killed_at_work_is_replaced(data, office):
    data.press("solve")
    waiting = children(office)
    os.kill(waiting[0], signal.SIGSTOP)
    said = data.press(meanwhile=lambda _: os.kill(waiting.pop(), signal.SIGKILL))
    assert (said, waiting, data.names[-1]) == ([], [], "DTP Paradox")


def test_the_menu_has_every_command_and_the_toolbar_the_usual_ones(data):
    labels = [command.label for command in COMMANDS]
    layout = data.view.Frame.LayoutManager
    toolbar = layout.getElement("private:resource/toolbar/addon_org.dtpxl.calc").RealInterface
    assert shown(toolbar.AccessibleContext) == [one.label for one in COMMANDS if not one.start]
    window = data.view.Frame.ContainerWindow.AccessibleContext
    bar = next(
        part
        for part in parts(window.AccessibleParent.AccessibleContext) + parts(window)
        if "DTP" in shown(part)
    )
    menu = next(part for part in parts(bar) if part.AccessibleName == "DTP")
    assert shown(menu) == labels


def parts(context):
    places = range(min(context.AccessibleChildCount, 50))
    return [context.getAccessibleChild(place).AccessibleContext for place in places]


def shown(context):
    return [part.AccessibleName for part in parts(context) if part.AccessibleName]


def tableau(size):
    costs = np.random.default_rng(0).integers(1, 99, (size, size)).tolist()
    rows = [[f"S{k}", *row, 10 + k] for k, row in enumerate(costs)]
    demands = [10 + k for k in reversed(range(size))]
    return [[None, *(f"D{k}" for k in range(size)), "Supply"], *rows, ["Demand", *demands]]
