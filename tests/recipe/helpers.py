"""Recipes on workbooks in memory."""

import numpy as np
import openpyxl

from dtp_xl import solve
from dtp_xl.core.model.problem import model_of
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection
from dtp_xl.recipe.file import keys_in, parsed
from dtp_xl.recipe.recipe import Recipe
from tests.sheets import book_of, selection_of

RATES = "Plant|York|Milan\nLeeds|1|9\nTurin|9|1"
PLANTS = "Plant|Supply\nLeeds|10\nTurin|5"
STORES = "Store|Demand\nYork|5\nMilan|10"
SHEETS = {"Rates": RATES, "Plants": PLANTS, "Stores": STORES}
COST = 'role = cost, sheet = Rates, columns = "*", across = destination, by = {source = Plant}'
SUPPLY = "role = supply, sheet = Plants, column = Supply, by = {source = Plant}"
DEMAND = "role = demand, sheet = Stores, column = Demand, by = {destination = Store}"


def recipe_of(*entries, lookups=(), **rest):
    """Each entry on one line, as the Inputs sheet has it."""
    figures, lookups = ([keys_in(line, "A line") for line in own] for own in (entries, lookups))
    return Recipe.of({"recipe": 1, "figures": figures, "lookups": lookups, **rest}, "plan.toml")


def stated(*entries, sheets=None, flags="", names=None, **rest):
    selection = Selection(**vars(selection_of(flags)) | {"recipe": recipe_of(*entries, **rest)})
    return read_problem(book_of(**SHEETS | (sheets or {}), names=names), selection)


def cost_of(reading):
    return solve(reading.problem, reading.integer).cost


def with_text(book, text):
    return read_problem(book, Selection(recipe=parsed(text, "saved.toml")))


def fingerprint(reading):
    """All that the solver is given, with the names of the items."""
    model = model_of(reading.problem)
    ids = model.costs.open_ids()
    own = [model.costs.routes(ids), model.costs.values[ids], *model.bounds]
    own += [limits.matrix.toarray() for limits in model.limits]
    own += [] if model.switches is None else [model.switches.costs, model.switches.gates.toarray()]
    figures = [np.round(np.asarray(one, float), 8).tolist() for one in own]
    return model.space.names, model.space.labels, model.maximize, figures


def inputs_rows(path):
    """Each row of the Inputs sheet's table as its cells by header, and the workbook."""
    book = openpyxl.load_workbook(path)
    headers, *rows = book["DTP Inputs"].iter_rows(min_row=5)
    end = next(k for k, row in enumerate(rows) if row[0].value == "The roles")
    return [
        {h.value: cell for h, cell in zip(headers, row, strict=True)} for row in rows[:end]
    ], book


def edit_inputs(path, cells=None, **typed):
    """Types in the row for these cells, or else in the first empty one."""
    rows, book = inputs_rows(path)
    row = next(
        row for row in rows if row["Cells"].value == cells and (cells or not row["Why"].value)
    )
    for header, text in typed.items():
        row[header.replace("_", " ")].value = text
    book.save(path)
