import errno
import os
import re
import shutil
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter

from dtp_xl.core.clock import Clock
from dtp_xl.files.source import open_source
from dtp_xl.files.write import atomic, results
from dtp_xl.pipeline import Options, answer
from dtp_xl.reading.selection import Selection
from tests.books import (
    NO_PARADOX,
    OURS,
    PARADOX,
    cli,
    convert,
    edit_parts,
    needs_libreoffice,
    run,
    save_book,
    values,
    write_parts,
)
from tests.package_check import check_package, parts_of
from tests.sheets import EXPECTED, SAMPLES, read, rows_of

MAY_CHANGE = {
    "[Content_Types].xml",
    "xl/workbook.xml",
    "xl/_rels/workbook.xml.rels",
    "xl/styles.xml",
    "docProps/app.xml",
}
# Workbooks saved by Excel (github.com/JanMarvin/openxlsx-data). They are not ours to keep here.
AUTHORED = Path(
    os.environ.get("DTP_EXCEL_AUTHORED", Path(__file__).parents[3] / "shared/excel-authored")
)
AUTHORED_FILES = sorted(AUTHORED.glob("*.xls?")) or [
    pytest.param(
        None, marks=pytest.mark.skip(reason="no Excel-authored workbooks: set DTP_EXCEL_AUTHORED")
    )
]


def add_results(path, output):
    """Graft a report into any workbook, whether or not it holds a problem."""
    source = open_source(path)
    reading = read(**{source.book.sheets[0].name: PARADOX})
    results.write_results(
        source, answer(reading, Options(), Clock()).in_detail(), Selection(), output
    )
    return output


def check_nothing_lost(path, output):
    before, after = parts_of(path), parts_of(output)
    assert {name for name in before if after.get(name) != before[name]} <= MAY_CHANGE
    for kind in ("definedName", "sheet", "xf", "font", "fill", "numFmt", "dxf"):
        part = "xl/workbook.xml" if kind in ("definedName", "sheet") else "xl/styles.xml"
        pattern = re.compile(rf"<(?:\w+:)?{kind}(?: [^>]*)?>[^<]*".encode())
        old, new = (pattern.findall(parts.get(part, b"")) for parts in (before, after))
        remaining = iter(new)
        assert all(entry in remaining for entry in old), kind
    assert check_package(output)[-len(OURS) :] == OURS


def check_stable(output, again):
    add_results(output, again)
    assert parts_of(again).keys() == parts_of(output).keys()
    third = add_results(again, again.with_stem("third"))
    assert sum(map(len, parts_of(third).values())) == sum(map(len, parts_of(again).values()))
    assert check_package(again) == check_package(output)


def rich_book(path):
    with xlsxwriter.Workbook(path) as book:
        sheet, other = book.add_worksheet("Rates & more"), book.add_worksheet("Other")
        for r, row in enumerate(rows_of(PARADOX)):
            sheet.write_row(r, 0, row, book.add_format({"num_format": "0.0 €", "italic": True}))
        other.write_formula("A1", "='Rates & more'!B2*2", None, 2)
        other.add_table("C1:D3", {"data": [["a", "b"], ["c", "d"]]})
        other.add_sparkline("F1", {"range": "'Rates & more'!B2:C2"})
        other.insert_textbox("H2", "A shape")
        other.write_comment("A1", "A comment")
        other.print_area("A1:F9")
        chart = book.add_chart({"type": "bar"})
        chart.add_series({"values": "='Rates & more'!$B$2:$C$2"})
        other.insert_chart("H12", chart)
        other.activate()
    return path


def prefixed(text):
    text = re.sub(r"<(/?)(?=[a-zA-Z]+[ />])", r"<\1x:", text)
    return (
        text.replace('xmlns="', 'xmlns:x="').replace("xmlns:r=", "xmlns:q=").replace("r:id", "q:id")
    )


def without_styles(path):
    parts = parts_of(save_book(path))
    del parts["xl/styles.xml"]
    for name in ("xl/_rels/workbook.xml.rels", "[Content_Types].xml"):
        parts[name] = re.sub(rb"<\w+ [^>]*styles[^>]*>", b"", parts[name])
    return write_parts(path, parts)


GENERATED = {
    "plain": save_book,
    "rich": rich_book,
    "prefixes": lambda path: edit_parts(
        save_book(path), workbook_xml=prefixed, styles_xml=prefixed, sheet1_xml=prefixed
    ),
    "no styles": without_styles,
    "no views": lambda path: edit_parts(
        save_book(path),
        workbook_xml=lambda text: re.sub(
            "<bookViews>.*</bookViews>|<definedNames ?/>|<calcPr[^>]*>", "", text
        ),
        sheet1_xml=lambda text: re.sub("<sheetViews>.*</sheetViews>", "", text),
    ),
}


@pytest.mark.parametrize("kind", GENERATED)
def test_generated_workbooks_lose_nothing(kind, tmp_path):
    path = GENERATED[kind](tmp_path / "book.xlsx")
    assert run(path)["cost"] == 55
    check_nothing_lost(path, tmp_path / "book.dtp.xlsx")
    check_stable(tmp_path / "book.dtp.xlsx", tmp_path / "again.xlsx")
    summary = openpyxl.load_workbook(tmp_path / "book.dtp.xlsx")["DTP Summary"]
    assert (summary["A1"].font.b, summary["B5"].value, summary["B5"].number_format) == (
        True,
        55,
        "#,##0",
    )


@pytest.mark.parametrize("path", AUTHORED_FILES, ids=lambda path: path and path.name)
def test_workbooks_saved_by_excel_lose_nothing(path, tmp_path):
    output = add_results(path, tmp_path / path.name)
    check_nothing_lost(path, output)
    check_stable(output, tmp_path / f"again{path.suffix}")


@pytest.mark.parametrize(
    "name", [n for n in EXPECTED if "cost" in EXPECTED[n] and n.endswith("xlsx")]
)
def test_a_result_file_reads_as_its_input_did(name, tmp_path):
    first = run(SAMPLES / name, "-o", tmp_path / "a.xlsx")
    second = run(tmp_path / "a.xlsx", "--in-place")
    assert first == second
    check_package(tmp_path / "a.xlsx")


@needs_libreoffice
def test_libreoffice_opens_the_results(tmp_path):
    sources = [make(tmp_path / f"{kind}.xlsx") for kind, make in GENERATED.items()]
    sources += sorted(AUTHORED.glob("*.xls?"))
    outputs = [add_results(path, tmp_path / f"r-{path.name}") for path in sources]
    for path in convert(outputs, "xlsx", tmp_path / "converted"):
        book = openpyxl.load_workbook(path)
        assert book.sheetnames[-len(OURS) :] == OURS
        assert (book["DTP Summary"]["C5"].value, len(book["DTP Summary"]._charts)) == (20, 1)


def test_a_users_sheet_of_the_same_name_is_never_replaced(tmp_path):
    path = save_book(tmp_path / "book.xlsx", **{"dtp summary": "mine", "DTP Paradox": "also mine"})
    for _ in range(2):
        run(path, "--in-place")
        sheets = values(path)
        assert (sheets["dtp summary"], sheets["DTP Paradox"]) == ([["mine"]], [["also mine"]])
        assert sheets["DTP Summary (dtp-xl)"][4][1] == 55
        assert len(check_package(path)) == 3 + len(OURS)


def edited(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)


def remove_paradox(book):
    book["Data"]["C2"] = book["Data"]["B3"] = 2


def test_a_renamed_result_is_kept_and_a_stale_one_goes(tmp_path):
    path = save_book(tmp_path / "book.xlsx")
    run(path, "--in-place")

    def change(book):
        remove_paradox(book)
        book["DTP Allocations"].title = "March"
        book.create_sheet("Last").print_area = "A1:B2"
        book.active = book["DTP Paradox"]
        for sheet in book:
            sheet.sheet_view.tabSelected = sheet.title == "DTP Paradox"

    edited(path, change)
    run(path, "--in-place")
    assert check_package(path) == ["Data", OURS[0], "March", *OURS[2:4], *OURS[5:], "Last", OURS[1]]
    assert not any("chart" in name for name in parts_of(path))


def test_formulas_that_point_to_our_sheets_keep_working(tmp_path):
    path = save_book(tmp_path / "book.xlsx")
    run(path, "--in-place")

    def change(book):
        remove_paradox(book)
        book.create_sheet("Mine").append(["='DTP Summary'!B5", "='DTP Paradox'!D5"])
        book.calculation.fullCalcOnLoad = False

    edited(path, change)
    run(path, "--in-place")
    assert check_package(path) == ["Data", *OURS, "Mine"]
    assert values(path)["DTP Summary"][4][1] == 20
    assert b'fullCalcOnLoad="1"' in parts_of(path)["xl/workbook.xml"]


def test_a_calculation_chain_never_lists_formulas_that_are_gone(tmp_path):
    path = save_book(tmp_path / "book.xlsx")
    run(path, "--in-place")
    parts = parts_of(path)
    parts["xl/calcChain.xml"] = b'<calcChain><c r="H1" i="2"/></calcChain>'
    relation = b'<Relationship Id="c" Type="http://x/calcChain" Target="calcChain.xml"/></Rel'
    parts["xl/_rels/workbook.xml.rels"] = parts["xl/_rels/workbook.xml.rels"].replace(
        b"</Rel", relation
    )
    run(write_parts(path, parts), "--in-place")
    assert "xl/calcChain.xml" not in parts_of(path)
    check_package(path)


def test_a_result_sheet_on_which_the_user_built_a_table_is_kept(tmp_path):
    path = save_book(tmp_path / "book.xlsx")
    run(path, "--in-place")
    edited(
        path,
        lambda book: book["DTP Duals"].add_table(
            openpyxl.worksheet.table.Table(displayName="T", ref="A4:G8")
        ),
    )
    run(path, "--in-place")
    assert check_package(path) == ["Data", *OURS, "DTP Duals (dtp-xl)"]


def test_a_choice_stored_by_the_second_release_still_holds(tmp_path):
    path = shutil.copy(SAMPLES.parent / "stored-result-2.xlsx", tmp_path / "old.xlsx")
    for _ in range(2):
        assert run(path, "--in-place")["cost"] == 70
        assert not [name for name in check_package(path) if "kept" in name]


def test_results_stored_by_the_first_release_are_recognised(tmp_path):
    path = shutil.copy(SAMPLES.parent / "stored-result-1.xlsx", tmp_path / "old.xlsx")
    assert run(path, "--in-place")["cost"] == 55
    assert check_package(path) == ["Problem", *OURS]


@pytest.mark.parametrize(
    ("where", "failure", "status", "message"),
    [
        ("fsync", OSError(errno.ENOSPC, "full"), 1, "the disk is full"),
        ("replace", PermissionError(), 2, "close it in Excel"),
        ("fsync", KeyboardInterrupt(), 130, "Stopped"),
    ],
)
def test_a_failed_write_leaves_the_old_file_whole(
    where, failure, status, message, tmp_path, monkeypatch
):
    path = save_book(tmp_path / "book.xlsx")
    before = path.read_bytes()

    def fail(*_):
        raise failure

    monkeypatch.setattr(atomic.os, where, fail)
    outcome = cli("run", path, "--in-place")
    assert (outcome[0], path.read_bytes(), list(tmp_path.iterdir())) == (status, before, [path])
    assert message in outcome[2]


def test_a_file_that_excel_holds_open_is_read_but_not_written(tmp_path):
    path = save_book(tmp_path / "book.xlsx")
    (tmp_path / "~$book.xlsx").touch()
    assert "only what was saved" in run(path)["notes"][0]
    assert "is open in Excel" in cli("run", path, "--in-place")[2]
    assert list(values(path)) == ["Data"]


def test_a_file_saved_by_someone_else_meanwhile_is_not_overwritten(tmp_path, monkeypatch):
    path = save_book(tmp_path / "book.xlsx")
    graft = results.graft
    monkeypatch.setattr(
        results, "graft", lambda *given: (save_book(path, NO_PARADOX, New="x"), graft(*given))
    )
    assert "meanwhile" in cli("run", path, "--in-place")[2]
    assert list(values(path)) == ["Data", "New"]


def test_a_macro_workbook_stays_one(tmp_path):
    from pyopenvba import ExcelFile

    ExcelFile.create_new(tmp_path / "blank.xlsm").close()
    book = openpyxl.load_workbook(tmp_path / "blank.xlsm", keep_vba=True)
    for row in rows_of(PARADOX):
        book.active.append(row)
    book.save(tmp_path / "book.xlsm")
    assert run(tmp_path / "book.xlsm")["output"].endswith("book.dtp.xlsm")
    check_nothing_lost(tmp_path / "book.xlsm", tmp_path / "book.dtp.xlsm")
    assert "end it in .xlsm" in cli("run", tmp_path / "book.xlsm", "-o", tmp_path / "x.xlsx")[2]
