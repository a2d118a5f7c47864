"""Workbooks for tests, in memory."""

import json
import os
import shlex
import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import pytest

from dtp_xl import solve
from dtp_xl.core.model.problem import model_of
from dtp_xl.reading.corrections.flags import given_factors, given_roles
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import SWITCHES, Selection
from dtp_xl.sheets.areas import parse_area
from dtp_xl.sheets.cells import Book, Name, SheetBuilder
from dtp_xl.sheets.text import label_key

SAMPLES = Path(__file__).parent / "data/samples"
EXPECTED = json.loads((SAMPLES / "expected.json").read_text())
PLANNER_SAMPLES = SAMPLES.with_name("planner-samples")
FIELD_CASES = SAMPLES.with_name("field-cases")


needs_threads = pytest.mark.skipif(sys.platform == "emscripten", reason="a browser has no threads")


def seeds(default):
    return range(int(os.environ.get("DTP_SEEDS", default)))


def rows_of(text):
    """Cells between bars. "=SUM(A1:A2)→3" is a formula with its value; 'x is the text x."""

    def value(cell):
        if cell.startswith("=") and "→" in cell:
            formula, _, saved = cell.partition("→")
            return formula, value(saved)
        try:
            return float(cell) if cell.lower() not in ("inf", "nan") else cell
        except ValueError:
            return cell.removeprefix("'") or None

    lines = text.strip("\n").rstrip().split("\n")
    return [[value(cell.strip()) for cell in line.split("|")] for line in lines]


def book_of(*first, names=None, **sheets):
    """Sheets from text or rows. Names that start with "solver_" belong to the first sheet."""
    built = []
    for name, rows in {**({"S": first[0]} if first else {}), **sheets}.items():
        builder = SheetBuilder(name)
        for r, row in enumerate(rows_of(rows) if isinstance(rows, str) else rows, 1):
            for c, cell in enumerate(row, 1):
                if isinstance(cell, tuple):
                    builder.formulas[r, c], cell = cell[0][1:], cell[1]
                builder.add(r, c, cell)
        built.append(builder.build())
    scope = built[0].name
    defined = [
        Name(name, scope if name.startswith("solver_") else None, str(text))
        for name, text in (names or {}).items()
    ]
    return Book(built, defined)


def read(*first, selection=None, **rest):
    return read_problem(book_of(*first, **rest), selection or Selection())


def selection_of(flags):
    """What the flags of a choice say."""
    words, given = iter(shlex.split(flags)), defaultdict(list)
    for flag in words:
        value = flag[2:] in SWITCHES or next(words)
        given[flag[2:]].append((value, next(words)) if flag == "--set" else value)
    return Selection(
        next(iter(given["sheet"]), None),
        costs=given["cost"],
        margins=given["margin"],
        roles=given_roles(given["use"], given["ignore"]),
        times=given_factors(given["times"]),
        options=given["set"],
        only=given["only"],
        each=next(iter(given["each"]), None),
        same=given["same"],
        closed=given["closed"],
        **{switch.value: bool(given[switch]) for switch in SWITCHES},
    )


def optimum(*first, **rest):
    reading = read(*first, **rest)
    return solve(reading.problem, reading.integer).cost


def with_cell(text, address, value):
    rows, cell = rows_of(text) if isinstance(text, str) else text, parse_area(address, "")
    rows += [[] for _ in range(cell.top - len(rows))]
    row = rows[cell.top - 1]
    row += [None] * (cell.left - len(row))
    row[cell.left - 1] = value
    return rows


def unit_cost(reading, route):
    return model_of(reading.problem).costs.cost_of(route)


def arrays(problem, labels):
    """The costs and margins with the dimensions and items in the order of `labels`."""
    keys = [[label_key(label) for label in own] for own in problem.labels]
    wanted = [[label_key(str(label)) for label in own] for own in labels]
    order = []
    for own in wanted:
        order.append(
            next(k for k, got in enumerate(keys) if set(got) == set(own) and k not in order)
        )
    assert len(order) == len(keys)
    costs, dense = model_of(problem).costs, np.full(problem.shape, np.inf)
    dense[tuple(costs.routes(costs.open_ids()).T)] = costs.values[costs.open_ids()]
    picks = [[keys[k].index(key) for key in own] for k, own in zip(order, wanted, strict=True)]
    margins = [problem.margins[k][pick] for k, pick in zip(order, picks, strict=True)]
    return dense.transpose(order)[np.ix_(*picks)], margins
