"""Writes the Solver model of the guide in this folder: python workbook/guides/make_solver.py"""

from pathlib import Path

import xlsxwriter

STORES = ["York", "Hull", "Derby", "Oxford"]
RATES = {"Leeds": [12, 18, 24, 46], "Bristol": [51, 55, 38, 22], "Luton": [49, 45, 27, 15]}
CAPACITIES, DEMANDS = [90, 80, 70], [50, 40, 60, 65]
PLAN = [[50, 40, 0, 0], [0, 0, 0, 65], [0, 0, 60, 0]]  # as Solver left it last year
SOLVER = {
    "adj": "Model!$B$9:$E$11",
    "opt": "Model!$B$16",
    "typ": 2,  # minimise
    "neg": 1,
    "num": 2,
    "lhs1": "Model!$F$9:$F$11",
    "rel1": 1,  # at most
    "rhs1": "Model!$H$9:$H$11",
    "lhs2": "Model!$B$12:$E$12",
    "rel2": 3,  # at least
    "rhs2": "Model!$B$14:$E$14",
}

with xlsxwriter.Workbook(Path(__file__).with_name("solver.xlsx")) as book:
    sheet, bold = book.add_worksheet("Model"), book.add_format({"bold": True})
    sheet.set_column(0, 7, 14)
    sheet.write("A1", "Weekly deliveries", bold)
    sheet.write_row("A3", ["Cost per pallet", *STORES], bold)
    sheet.write_row("A8", ["Pallets", *STORES, "Sent", None, "Capacity"], bold)
    for k, (plant, rates) in enumerate(RATES.items()):
        sheet.write_row(f"A{4 + k}", [plant, *rates])
        sheet.write_row(f"A{9 + k}", [plant, *PLAN[k], None, "<=", CAPACITIES[k]])
        sheet.write_formula(f"F{9 + k}", f"=SUM(B{9 + k}:E{9 + k})", None, sum(PLAN[k]))
    sheet.write_column("A12", ["Received", None, "Demand", None, "Total cost"], bold)
    for k, column in enumerate("BCDE"):
        received = sum(row[k] for row in PLAN)
        sheet.write_formula(f"{column}12", f"=SUM({column}9:{column}11)", None, received)
        sheet.write_column(f"{column}13", [">=", DEMANDS[k]])
    rows = zip(RATES.values(), PLAN, strict=True)
    total = sum(rate * amount for row in rows for rate, amount in zip(*row, strict=True))
    sheet.write_formula("B16", "=SUMPRODUCT(B4:E6,B9:E11)", None, total)
    for name, value in SOLVER.items():
        book.define_name(f"Model!solver_{name}", f"={value}")
