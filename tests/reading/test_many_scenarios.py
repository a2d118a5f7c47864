"""--each with as many values as a planner has products."""

import numpy as np
import pytest

from dtp_xl import solve
from dtp_xl.errors import InputError
from dtp_xl.reading.selection import Selection
from dtp_xl.sheets.view import View
from tests.books import cli, run, save_book, values
from tests.oracle import full_lp
from tests.sheets import read

PLANTS, STORES = ["Leeds", "Turin"], ["York", "Milan", "Graz"]
EACH = Selection(each="Product")


def products(count, style="sorted"):
    """The sheets, and each product's least cost."""
    rng, names = np.random.default_rng(count), [f"SKU-{number}" for number in range(count)]
    cost = rng.integers(1, 30, (count, 2, 3))
    supply, demand = rng.integers(30, 50, (count, 2)), rng.integers(5, 20, (count, 3))
    lists = [
        [["Product", "From", "To", "Cost"]],
        [["Product", "Plant", "Supply"]],
        [["Product", "Store", "Demand"]],
    ]
    axes = [(PLANTS, STORES), (PLANTS,), (STORES,)]
    for rows, figures, labels in zip(lists, (cost, supply, demand), axes, strict=True):
        body = []
        for product, *items in np.ndindex(figures.shape):
            own = [line[item] for line, item in zip(labels, items, strict=True)]
            name = None if style == "outline" and any(items) else names[product]
            body += [[]] * (style == "gaps" and product > 0 and not any(items))
            body.append([name, *own, int(figures[(product, *items)])])
        rows += [body[k] for k in rng.permutation(len(body))] if style == "shuffled" else body
    sheets = dict(zip(["Lanes", "Plants", "Stores"], lists, strict=True))
    if style == "beside":
        padded = [rows + [[None] * len(rows[0])] * len(lists[0]) for rows in lists]
        sheets = {"All": [[*a, None, *b, None, *c] for a, b, c in zip(*padded, strict=False)]}
    least = [full_lp(c, [0 * s, d], [s, d]) for c, s, d in zip(cost, supply, demand, strict=True)]
    return sheets, dict(zip(names, least, strict=True))


STYLES = ["sorted", "shuffled", "outline", "gaps", "beside"]


@pytest.mark.parametrize("style", STYLES)
def test_each_product_gets_its_own_cost(style):
    sheets, least = products(15, style)
    scenarios = read(**sheets, selection=EACH).scenarios
    assert {name: solve(own.problem).cost for name, own in scenarios} == pytest.approx(least)
    assert not any(own.left_out for _, own in scenarios)


@pytest.mark.parametrize("style", STYLES)
def test_the_cells_that_are_looked_at_grow_in_step_with_the_products(style, monkeypatch):
    seen, make = [], View.__init__

    def counted(view, sheet):
        seen[-1] += sheet.kinds.size
        make(view, sheet)

    monkeypatch.setattr(View, "__init__", counted)
    for count in (20, 60):
        seen.append(0)
        read(**products(count, style)[0], selection=EACH)
    assert seen[1] < 4.5 * seen[0]  # it would be 9 times as many for whole workbooks


def test_a_slip_in_a_late_product_is_named_by_its_own_cell():
    sheets, _ = products(15)
    sheets["Lanes"][62][3] = "1O"
    with pytest.raises(InputError, match="Lanes!D63"):
        read(**sheets, selection=EACH)


def test_what_is_left_out_of_a_late_product_is_named(tmp_path):
    sheets, _ = products(15)
    sheets["Lanes"][0].append("Note")
    sheets["Lanes"][62].append("closed until May")
    data = run(save_book(tmp_path / "book.xlsx", "", **sheets), "--each", "Product")
    assert [one["range"].startswith("Lanes!E6") for one in data["left_out"]] == [True]


def test_the_results_of_many_products_stay_readable(tmp_path):
    sheets, least = products(110)
    status, out, _ = cli(
        "run", save_book(tmp_path / "book.xlsx", "", **sheets), "--each", "Product"
    )
    assert status == 0
    assert "And 90 more, listed on the Scenarios sheet." in out
    assert len(out.splitlines()) < 50
    rows = values(tmp_path / "book.dtp.xlsx")["DTP Scenarios"]
    assert len(rows[0]) < 10
    assert {row[0]: row[1] for row in rows[4:114]} == pytest.approx(least)
    start = [row[:3] for row in rows].index(["Scenario", "Route", "Amount"])
    shipped = sum(row[2] for row in rows[start + 1 :] if row[0] in least)
    assert shipped == sum(row[2] for row in sheets["Stores"][1:])
