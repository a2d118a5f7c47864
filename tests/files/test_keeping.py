"""A run replaces only what we wrote and nobody has changed since."""

import os
import shutil
import sys

import openpyxl
import pytest
from openpyxl.chart import BarChart, Reference
from openpyxl.comments import Comment

from dtp_xl.cli import main
from tests.books import OURS, PARADOX, convert, needs_libreoffice, run, save_book, values
from tests.files.test_graft import check_package, edited
from tests.sheets import FIELD_CASES, SAMPLES, with_cell

posix = pytest.mark.skipif(sys.platform == "win32", reason="needs file modes")


def put(sheet, cell, value):
    def change(book):
        book[sheet][cell] = value

    return change


def rename(book):
    book["DTP Allocations"].title = "March"


def add_note(sheet):
    def change(book):
        book[sheet]["A1"].comment = Comment("Ask Ann", "Me")

    return change


CHANGES = {
    "a sheet added": lambda book: book.create_sheet("Mine").append(["mine"]),
    "a result renamed": rename,
    "a remark typed": put("DTP Duals", "K9", "Ask Ann"),
    "a figure overtyped": put("DTP Summary", "B5", 56),
    "a formula typed": put("DTP Summary", "B5", "=55"),
    "the data changed": put("Data", "B2", 1.5),
    "a note on the data": add_note("Data"),
    "a note on a result": add_note("DTP Duals"),
}


def files(folder):
    return sorted(path.name for path in folder.glob("*.xlsx"))


@pytest.fixture
def book(tmp_path):
    return save_book(tmp_path / "book.xlsx")


@pytest.mark.parametrize("change", CHANGES)
def test_a_changed_result_file_is_kept_once(change, book, tmp_path):
    edited(result := tmp_path / run(book)["output"], CHANGES[change])
    changed = result.read_bytes()
    notes = [run(book)["notes"] for _ in range(2)]
    assert files(tmp_path) == ["book.dtp (kept).xlsx", "book.dtp.xlsx", "book.xlsx"]
    assert (tmp_path / "book.dtp (kept).xlsx").read_bytes() == changed
    assert ["(kept)" in "".join(own) for own in notes] == [True, False]


def test_an_unrelated_file_at_the_output_is_kept(book, tmp_path):
    other = save_book(tmp_path / "other.xlsx", "my|work")
    run(book, "-o", other)
    assert values(tmp_path / "other (kept).xlsx") == {"Data": [["my", "work"]]}


def test_reruns_after_changes_to_the_source_leave_no_copies(book, tmp_path):
    for cost in (9.0, 8.0, 7.0):
        run(save_book(book, with_cell(PARADOX, "C2", cost)))
    assert files(tmp_path) == ["book.dtp.xlsx", "book.xlsx"]


@needs_libreoffice
@pytest.mark.parametrize("name", ["solver-model.xlsx", "slices-4d.xlsx"])
def test_saving_in_libreoffice_is_no_change(name, tmp_path):
    source = shutil.copyfile(SAMPLES / name, tmp_path / "book.xlsx")
    edited(source, lambda book: book.create_sheet("Digits").append([2.0**-40, 128 - 2e-14]))
    result = tmp_path / run(source)["output"]
    (saved,) = convert([result], "xlsx", tmp_path / "saved")
    shutil.copyfile(saved, result)
    run(source)
    run(saved, "--in-place")
    assert files(tmp_path) == ["book.dtp.xlsx", "book.xlsx"]
    assert not any("kept" in sheet for sheet in check_package(saved))


def test_a_changed_sheet_is_kept_once_in_place_and_formulas_go_to_the_new(book):
    run(book, "--in-place")
    edited(book, put("DTP Allocations", "H5", "Ask Ann"))
    edited(book, put("Data", "G1", "='DTP Allocations'!C5"))
    for _ in range(2):
        run(book, "--in-place")
        assert sorted(check_package(book)) == sorted(["Data", *OURS, "DTP Allocations (kept)"])
    saved = openpyxl.load_workbook(book)
    assert (saved["DTP Allocations (kept)"]["H5"].value, saved["DTP Allocations"]["H5"].value) == (
        "Ask Ann",
        None,
    )
    assert saved["Data"]["G1"].value == "='DTP Allocations'!C5"


def test_remarks_on_results_of_the_first_release_are_kept(tmp_path):
    path = shutil.copyfile(FIELD_CASES / "typed-notes.xlsx", tmp_path / "book.xlsx")
    before = values(path)
    run(path, "--in-place")
    kept = {
        name.removesuffix(" (kept)"): rows for name, rows in values(path).items() if "kept" in name
    }
    assert kept == {name: before[name] for name in ("DTP Summary", "DTP Allocations")}


@posix
def test_the_copy_of_a_private_file_is_private(book, tmp_path):
    result = tmp_path / run(book)["output"]
    book.chmod(0o600)
    for _ in range(2):
        run(book)
        assert result.stat().st_mode & 0o777 == 0o600
        result.unlink()


@pytest.mark.skipif(not hasattr(os, "setxattr"), reason="needs extended attributes")
def test_in_place_keeps_the_mode_the_owner_and_the_attributes(book):
    try:
        os.setxattr(book, "user.label", b"secret")
    except OSError:
        pytest.skip("this drive has no extended attributes")
    if os.geteuid() == 0:
        os.chown(book, 1234, 5678)
    book.chmod(0o640)
    before = book.stat()
    run(book, "--in-place")
    after = book.stat()
    assert (after.st_mode, after.st_uid, after.st_gid) == (
        before.st_mode,
        before.st_uid,
        before.st_gid,
    )
    assert os.getxattr(book, "user.label") == b"secret"


def test_a_users_own_chart_on_a_summary_without_ours_is_kept(tmp_path):
    rows = [
        [None, "York", "Hull", "Supply"],
        ["Leeds", 2, 2, 5],
        ["Derby", 2, 2, 5],
        ["Demand", 5, 5],
    ]
    plain = openpyxl.Workbook()
    for row in rows:
        plain.active.append(row)
    plain.save(path := tmp_path / "book.xlsx")
    assert main(["run", str(path), "--in-place"]) == 0
    book, chart = openpyxl.load_workbook(path), BarChart()
    summary = book["DTP Summary"]
    assert not summary._charts
    chart.add_data(Reference(summary, 2, 5, 2, 6))
    summary.add_chart(chart, "H2")
    book.save(path)
    assert main(["run", str(path), "--in-place"]) == 0
    assert sum(len(sheet._charts) for sheet in openpyxl.load_workbook(path)) == 1
