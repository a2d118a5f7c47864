"""A damaged workbook gets its answer or a message, and is never called a fault of dtp-xl."""

import re

import pytest
import xlsxwriter

from tests.books import PARADOX, cli, edit_parts, run, write_parts
from tests.package_check import parts_of
from tests.sheets import rows_of


@pytest.fixture
def path(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "book.xlsx") as book:
        sheet, money = book.add_worksheet("Data"), book.add_format({"num_format": "0.000"})
        for row, cells in enumerate(rows_of(PARADOX)):
            sheet.write_row(row, 0, cells, money)
        sheet.print_area("A1:D4")
        other = book.add_worksheet("Other")
        other.insert_textbox("B2", "A shape")
        other.set_first_sheet()
        other.activate()
    return tmp_path / "book.xlsx"


def test_broken_properties_are_copied_as_they_are(path):
    edit_parts(path, app_xml=lambda text: text[:-20])
    data = run(path)
    assert data["cost"] == 55
    assert parts_of(data["output"])["docProps/app.xml"] == parts_of(path)["docProps/app.xml"]


@pytest.mark.parametrize("name", ["firstSheet", "activeTab", "sheetId"])
@pytest.mark.parametrize("value", ["", "x"])
def test_a_number_that_is_missing_from_the_list_of_sheets(path, name, value):
    edit_parts(path, workbook_xml=lambda text: re.sub(f'{name}="1"', f'{name}="{value}"', text))
    assert run(path)["cost"] == 55


@pytest.mark.parametrize("is_rerun", [False, True])
def test_any_part_can_be_cut_off(path, is_rerun):
    if is_rerun:
        run(path, "--in-place")
    parts, statuses = parts_of(path), set()
    for name, content in parts.items():
        write_parts(path, parts | {name: content[:-20]})
        damaged = path.read_bytes()
        status, _, err = cli("run", path, "--in-place")
        assert status == 0 or (status == 2 and "damaged" in err), (name, err)
        assert status == 0 or path.read_bytes() == damaged
        statuses.add(status)
    assert statuses == {0, 2}
