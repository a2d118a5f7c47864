"""The three plans in the verdict, the JSON and a Summary of one screen."""

import re

import numpy as np
import openpyxl
import pytest

from benchmarks.problems import dense
from dtp_xl.wording import money
from tests.books import PARADOX, cli, run, save_book, values
from tests.report.test_explanation import EXAMPLES, texts
from tests.report.test_pages import compact, has_cells, tableau

TRUCKS = (
    "Rate per truck|York|Milan|Supply\nLeeds|10|90|10\nTurin|90|10|5\nDemand|5|10\n\n"
    "Units per truck|4"
)


def test_months_needs_capacity_and_a_shift_serves_every_order(tmp_path):
    arguments = EXAMPLES / "months.xlsx", "-o", tmp_path / "out.xlsx"
    data = run(*arguments)
    found = data["paradox"]
    assert (data["cost"], found["best"]["cost"], found["shifted"]["cost"]) == (41120, 28940, 23460)
    assert (found["shifted"]["flow"], found["shifted"]["shortages"]) == (1380, [])
    assert sum(one["amount"] for one in found["shifted"]["shipments"]) == 1380
    assert {one["item"].split()[0] for one in found["over_capacity"]} == {"Ulm", "Parma"}
    summary = compact(values(tmp_path / "out.xlsx")["DTP Summary"])
    assert "of 30%, but needs more capacity at Parma and Ulm." in summary[0][0]
    assert has_cells(summary, ["Lille (Store)", 320, 740, 420, 320, 0])
    assert has_cells(summary, ["Ghent (Plant)", 720, 720, 0, 340, -380, 720])
    assert has_cells(summary, ["Graz in Dec", 100, 60, 40])
    assert has_cells(summary, ["20 EUR each", *list(found["by_unit_cost"][1].values())[1:]])
    held = run(*arguments, "--hold-capacity")["paradox"]
    assert (held["exists"], held["shifted"], held["over_capacity"]) == (False, None, [])


@pytest.mark.parametrize(("caption", "is_capacity"), [("Supply", False), ("Capacity", True)])
def test_an_exact_amount_is_a_capacity_if_its_caption_says_so(caption, is_capacity, tmp_path):
    book = save_book(tmp_path / "book.xlsx", PARADOX.replace("Supply", caption))
    over = [{"dimension": "Source", "item": "Turin", "capacity": 5, "needed": 10}]
    assert run(book)["paradox"]["over_capacity"] == over * is_capacity
    assert run(book, "--hold-capacity")["paradox"]["exists"] != is_capacity


def test_the_terminal_keeps_to_what_may_change_the_answer(tmp_path):
    arguments = "run", EXAMPLES / "months.xlsx", "-o", tmp_path / "out.xlsx"
    plain, verbose = cli(*arguments)[1], cli(*arguments, "--verbose")[1]
    assert "160 EUR per truck ÷ 20" in plain
    for text in ("Demand may go unserved", "Read:", "Why shipping more", "just as cheap"):
        assert (text in plain, text in verbose) == (False, True)


def long_names(tmp_path):
    """A network with 200 customers, some of whom go short."""
    rng = np.random.default_rng(1)
    plants, hubs, stores = (
        {f"{kind} {n} ".ljust(40, "m"): rng.random(2) for n in range(size)}
        for kind, size in (("Plant", 9), ("Hub", 5), ("Store", 200))
    )
    legs = [
        [a, b, round(rate * np.hypot(*(starts[a] - ends[b])) + 0.1, 3)]
        for starts, ends, rate in ((plants, hubs, 90), (hubs, stores, 30))
        for a in starts
        for b in ends
    ]
    sheets = {
        "Plants": [["Plant", "Capacity"], *([name, 400] for name in plants)],
        "Stores": [["Store", "Demand"], *([name, 20] for name in stores)],
    }
    return save_book(tmp_path / "book.xlsx", [["From", "To", "Cost"], *legs], **sheets)


@pytest.mark.parametrize("name", ["paper", "freight", "hubs", "months", "tableau", "network"])
def test_it_fits_one_screen_and_today_is_never_our_plan(name, tmp_path):
    path, flags = EXAMPLES / f"{name}.xlsx", []
    if name == "tableau":
        path = save_book(tmp_path / "book.xlsx", tableau(*dense((20, 30), "distance")))
    elif name == "network":
        path, flags = long_names(tmp_path), ["--what-if", "close each Plant"]
    printed = cli("run", path, *flags, "-v", "-o", tmp_path / "out.xlsx")[1]
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["DTP Summary"]
    assert sum(sheet.row_dimensions[n + 1].height or 15 for n in range(sheet.max_row)) <= 570
    assert sum(column.width for column in sheet.column_dimensions.values()) <= 262  # 1,840 pixels
    totals = [cell.number_format for cell in sheet[5] if cell.data_type == "n" and cell.value]
    assert {re.sub(r"^\+|;.*", "", pattern) for pattern in totals} in ({"#,##0"}, {"#,##0.00"})
    said = [text for rows in values(tmp_path / "out.xlsx").values() for text in texts(rows)]
    assert not [
        text for text in (*said, printed.rpartition("Wrote")[0]) if re.search(r"(?i)\btoday", text)
    ]


@pytest.mark.parametrize(
    ("total", "text"),
    [(1234.5, "1,234.50"), (1 / 3 + 7, "7.33"), (-20, "-20"), (0.00123, "0.00123")],
)
def test_totals_have_two_decimals_or_none(total, text):
    assert money(total) == text


def test_with_whole_trucks_each_lane_has_its_trucks_and_its_cost(tmp_path):
    book = save_book(tmp_path / "book.xlsx", TRUCKS)
    data = run(book, "--use", "B6=load")
    assert (data["terms"], [note for note in data["notes"] if "dummy" in note]) == (
        {"Trucks": 220},
        [],
    )
    sheets = {name: compact(rows) for name, rows in values(tmp_path / "book.dtp.xlsx").items()}
    assert sheets["DTP Allocations"][3:8] == [
        ["Source", "Destination", "Amount", "Unit cost", "Cost", "Trucks"],
        ["Leeds", "York", 5, 4, 20, 2],
        ["Leeds", "Milan", 5, 36, 180, 2],
        ["Turin", "Milan", 5, 4, 20, 2],
        ["Total", 15, 220, 6],
    ]
    assert has_cells(sheets["DTP Summary"], ["Leeds → Milan", 2, 5, 180])
    save_book(book, TRUCKS.replace("truck|4", "truck|5"))
    assert run(book, "--use", "B6=load")["since_last_run"]["cost"] == {"before": 220, "after": 110}


def test_it_says_where_making_costs_cancel_the_paradox(tmp_path):
    sheet = PARADOX + "\n\nPlant|Production cost\nLeeds|8\nTurin|8"
    notes = run(save_book(tmp_path / "book.xlsx", sheet))["notes"]
    (note,) = (
        note
        for note in notes
        if note.startswith('Without "Production cost", shipping more would save 35.')
    )
    assert note in texts(values(tmp_path / "book.dtp.xlsx")["DTP Summary"])
