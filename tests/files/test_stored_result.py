"""The choices in stored-result-3.xlsx, which 6c93027 wrote, keep their meaning.

Oslo needs 10, 20 and 10 in three months, and Graz 10, 40 and 10: their figures times 10. Corby is
closed, and "Brilll" is Brill. At the contract rates and with handling, a unit for Oslo or Graz
costs 2 or 6 from Arden, and 7 or 5 from Brill. Each can make 30 a month, and a month's work costs
100 at Arden and 40 at Brill. So Brill serves January and March alone, for 160 each, and both serve
February, for 390.
"""

import shutil

import openpyxl
import pytest

from tests.books import run
from tests.excel.test_corrections import table
from tests.package_check import check_package
from tests.sheets import SAMPLES

COST = 160 + 390 + 160
CHOICES = {
    "Data!B4:C6": "ignore",
    "Data!B12:C14": "cost",
    "Plants!B2:B4": "periodic",
    "Plants!C2:C4": "charge",
    "Plants!D2:D4": "cost",
    "Plants!E2:E4": "ignore",
    "Plants!F2:F4": "closed",
    "Settings!B2": "holding",
    "Settings!B3": "ignore",
    'Yes, "Brilll" is "Brill"': "yes",
}


@pytest.fixture
def path(tmp_path):
    return shutil.copy(SAMPLES.parent / "stored-result-3.xlsx", tmp_path / "old.xlsx")


def test_every_choice_holds_and_is_stored_again(path):
    for _ in range(2):
        result = run(path, "--in-place")
        assert (result["cost"], result["left_out"]) == (COST, [])
        rows = {row["Cells"] or row["Table"]: row for row in table(path)}
        assert {name: row["Change to"] for name, row in rows.items() if row["Change to"]} == CHOICES
        assert float(rows["Orders!B2:D3"]["Multiply by"]) == 10
        assert not [name for name in check_package(path) if "kept" in name]


def test_a_storage_fee_per_year_is_still_paid_by_the_month(path):
    book = openpyxl.load_workbook(path)
    book["Orders"]["C3"] = 5  # 10 more for Graz in February, which Brill must make in January
    book.save(path)
    assert [run(path, "--in-place")["cost"] for _ in range(2)] == [COST + 10 * (5 + 24 / 12)] * 2


def test_once_they_are_stored_again_they_follow_their_labels(path):
    run(path, "--in-place")
    book = openpyxl.load_workbook(path)
    book["Data"].move_range("A1:C6", rows=16)
    book["Plants"].move_range("A2:F2", rows=3)
    book["Plants"].delete_rows(2)
    book["Settings"].insert_cols(2)
    book["Settings"]["B1"], book["Settings"]["B2"] = "Last year", 0
    book.save(path)
    result = run(path, "--in-place")
    assert (result["cost"], result["read"]["Costs"]) == (COST, ["Data!B12:C14"])
    assert [row["Cells"] for row in table(path) if row["Change to"] == "holding"] == ["Settings!C2"]
