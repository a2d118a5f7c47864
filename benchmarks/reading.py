"""How long it takes to find the problem in a workbook, beside openpyxl's time to load it."""

import random
import tempfile
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any
from unittest import mock

import openpyxl

from dtp_xl.files.source import open_source
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection

Sheets = dict[str, list[Any]]
MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
TABLEAU: Sheets = {
    "Freight": [
        [None, "York", "Milan", "Supply"],
        ["Leeds", 1, 9, 10],
        ["Turin", 9, 1, 5],
        ["Demand", 5, 10],
    ]
}
_figure = random.Random(1).randint


def unrelated_sheets(count: int, corner: str = "Account") -> Sheets:
    sheets = dict(TABLEAU)
    for branch in range(count):
        rows = sheets[f"Branch {branch}"] = [[corner, *MONTHS]]
        for n in range(20):
            rows.append([f"Account {n}", *(_figure(1, 999) for _ in MONTHS)])
    return sheets


def sheets_of_amounts(count: int) -> Sheets:
    """Their captions do not rule them out."""
    return unrelated_sheets(count, "Amount")


def unrelated_rows(count: int) -> Sheets:
    staff: list[Any] = [["Name", "Team", "Age", "Salary", "Hours"]]
    for n in range(count):
        staff.append(
            [f"Person {n}", f"Team {n % 12}", _figure(18, 65), _figure(900, 9000), _figure(9, 40)]
        )
    return TABLEAU | {"Staff": staff, "Staff, copied": staff}


def route_list(count: int) -> Sheets:
    plants, stores = [f"P{n}" for n in range(50)], [f"S{n}" for n in range(count // 50)]
    routes: list[Any] = [[a, b, _figure(1, 999)] for a in plants for b in stores]
    return {
        "Rates": [["From", "To", "Cost"], *routes],
        "Plants": [["Plant", "Supply"], *([plant, len(stores)] for plant in plants)],
        "Stores": [["Store", "Demand"], *([store, len(plants)] for store in stores)],
    }


def wide_route_list(count: int) -> Sheets:
    """With columns and a setting that are left out."""
    sheets = route_list(count)
    header, *routes = sheets["Rates"]
    rows = [[*route, _figure(10, 900), f"Haulier {_figure(1, 5)}"] for route in routes]
    return sheets | {"Rates": [[*header, "Km", "Remark"], *rows], "Setup": [["Margin call", 7]]}


CASES: list[tuple[Callable[[int], Sheets], int]] = [
    (unrelated_sheets, 40),
    (sheets_of_amounts, 40),
    (unrelated_rows, 2000),
    (route_list, 5000),
    (wide_route_list, 5000),
]


def _least_time(work: Callable[[], object]) -> float:
    def once() -> float:
        started = time.perf_counter()
        work()
        return time.perf_counter() - started

    return min(once() for _ in range(3))


def _times(sheets: Sheets, path: Path) -> tuple[float, ...]:
    """Of finding the problem without and with the audit, of loading, and of openpyxl's loading."""
    written = openpyxl.Workbook(write_only=True)
    for name, rows in sheets.items():
        sheet = written.create_sheet(name)
        for row in rows:
            sheet.append(row)
    written.save(path)
    book = open_source(path).book
    with mock.patch("dtp_xl.reading.read.audit", return_value=[]):
        unaudited = _least_time(lambda: read_problem(book, Selection()))
    return (
        unaudited,
        _least_time(lambda: read_problem(book, Selection())),
        _least_time(lambda: open_source(path)),
        _least_time(lambda: openpyxl.load_workbook(path)),
    )


def reading() -> Iterator[list[str]]:
    yield [
        "Workbook",
        "Cells",
        "Finding",
        "Growth",
        "Loading",
        "openpyxl",
        "Finding / openpyxl",
        "Audit",
    ]
    with tempfile.TemporaryDirectory() as folder:
        for make, count in CASES:
            before = 0.0
            for size in (count, 10 * count):
                sheets = make(size)
                unaudited, finding, loading, theirs = _times(sheets, Path(folder) / "book.xlsx")
                yield [
                    f"{make.__name__.replace('_', ' ')}: {size:,}",
                    f"{sum(len(row) for rows in sheets.values() for row in rows):,}",
                    f"{finding:.2g} s",
                    f"{finding / before:.2g}×" if before else "",
                    *(f"{seconds:.2g} s" for seconds in (loading, theirs)),
                    f"{finding / theirs:.2g}×",
                    f"{(finding - unaudited) / (loading + unaudited):+.0%}",
                ]
                before = finding
