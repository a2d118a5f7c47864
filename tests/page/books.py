"""Workbooks for the page's tests, here and in web/tests."""

import random

import openpyxl

from tests.sheets import SAMPLES, rows_of

CASES = SAMPLES.with_name("field-cases-2")
TABLEAU = """
Cost   | York | Milan | Supply
Leeds  | 1    | 9     | 10
Turin  | 9    | 1     | 5
Demand | 5    | 10    |
"""
TWO_DEMANDS = {
    "Rates": "Cost | York | Milan\nLeeds | 1 | 9\nTurin | 9 | 1",
    "Plants": "Plant | Supply\nLeeds | 10\nTurin | 5",
    "Stores": "Store | Demand 2024 | Demand 2025\nYork | 5 | 7\nMilan | 10 | 8",
}


def saved(path, *first, **sheets):
    """From text with bars, or from rows."""
    book = openpyxl.Workbook(write_only=True)
    for name, rows in {**({"S": first[0]} if first else {}), **sheets}.items():
        sheet = book.create_sheet(name)
        for row in rows_of(rows) if isinstance(rows, str) else rows:
            sheet.append(row)
    book.save(path)
    return path


def cells_of(path):
    """Every sheet's values. Two solvers can differ in the last digits."""

    def rounded(value):
        return float(f"{value:.11g}") if isinstance(value, float) else value

    return {
        sheet.title: [list(map(rounded, row)) for row in sheet.values]
        for sheet in openpyxl.load_workbook(path)
    }


def edited(path, change):
    book = openpyxl.load_workbook(path)
    change(book)
    book.save(path)
    return path


def hard_to_prove():
    """A charge on each of 1,600 lanes."""
    figure, size = random.Random(1).randint, range(40)
    lanes = [[f"P{i}", f"S{j}", figure(1, 9), figure(800, 900)] for i in size for j in size]
    return {
        "Lanes": [["From", "To", "Cost", "Fixed cost"], *lanes],
        "Plants": [["Plant", "Supply"], *([f"P{n}", figure(60, 110)] for n in size)],
        "Stores": [["Store", "Demand"], *([f"S{n}", figure(50, 99)] for n in size)],
    }
