"""Shortages, stock, trucks and the cost of each rule in the terminal, the JSON and the sheets."""

import json
import re

from dtp_xl import Charge, Cost, Limit, Margin, Problem, Stock
from dtp_xl.core.clock import Clock
from dtp_xl.pipeline import Options, answer
from dtp_xl.reading.result import Reading
from dtp_xl.report import names
from dtp_xl.report.sheets.pages import report_pages
from dtp_xl.report.text import as_json, terminal_lines
from tests.report.test_pages import compact, has_cells

PLAN = {(0, 0, 0): 4, (0, 0, 1): 6, (0, 1, 0): 5, (0, 1, 1): 5, (1, 1, 0): 5, (1, 1, 1): 5}


def outcome_of(plan=None, prices=None):
    demand = Margin((1, 2), [[4, 6], [10, 14]], penalties=[[50, 50], [50, 30]], prices=prices)
    problem = Problem(
        [Cost((0, 1), [[1, 9], [9, 1]], name="Freight")],
        [Margin((0, 2), [[12, 8], [5, 5]]), demand],
        names=["Plant", "Store", "Month"],
        labels=[["Arden", "Brill"], ["Pike", "Quay"], ["Jan", "Feb"]],
        stocks=[Stock(0, 2, 0.5)],
        charges=[Charge((0, 1), 3, per=4, name="Trucks")],
        limits=[Limit((0, 1), least=2, if_used=True, name="Minimum")],
    )
    return answer(Reading(problem, "a test", [], [], plan=plan), Options(), Clock()).in_detail()


def sheets(outcome):
    pages = report_pages(outcome, {title: title for title in names.TITLES})
    return {page.name: compact(page.rows) for page in pages}


def test_the_terminal_answers_a_planners_questions():
    lines = terminal_lines(outcome_of(), verbose=True)
    assert "Split: Freight 110, Holding 1.50, Penalties 120 and Trucks 27" in lines
    tables = [re.split(r"  +", line) for line in lines]
    assert ["Quay in Feb", "14", "10", "4"] in tables
    assert ["Arden → Pike", "3", "10", "9"] in tables
    assert "Stock: Arden after Jan: 3" in lines
    assert "Rules: Minimum costs 0." in lines
    assert not [line for line in lines if line.startswith(("Open", "Shut", "Other", "Hubs"))]


def test_the_json_has_them_for_both_plans():
    result = json.loads(json.dumps(as_json(outcome_of())))
    (short,) = result["shortages"]
    assert (short["item"], short["delivered"], short["short"]) == ("Quay × Feb", 10, 4)
    assert result["stock"] == [{"name": "Stock", "item": "Arden", "period": "Jan", "amount": 3}]
    assert result["rule_costs"] == {"Minimum": 0}
    best = result["paradox"]["best_plan"]
    assert best["terms"]["Penalties"] == 120
    assert sum(one["cost"] for one in best["trucks"]) == best["terms"]["Trucks"]


def test_the_sheets_have_a_table_for_each():
    pages = sheets(outcome_of())
    assert has_cells(pages[names.SUMMARY], ["Quay in Feb", 14, 10, 4])
    assert has_cells(pages[names.SUMMARY], ["Brill → Quay", 3, 10, 9])
    starts = [row[:3] for row in pages[names.ALLOCATIONS]]
    for row in (
        ["Quay in Feb", 14, 10],
        ["Arden", "Jan", 3],
        ["Brill → Quay", 4, 3],
        ["Minimum", 0],
    ):
        assert row in starts


def test_with_prices_the_saving_lifts_the_profit():
    outcome = outcome_of(prices=20)
    today, best = outcome.baseline.cost, outcome.best.cost
    assert today == 600 - 258.5 < best
    assert f"at the same revenue lifts the profit from 341.50 to {best:g}" in outcome.verdict
    assert ["Profit", today, best, best - today] == sheets(outcome)[names.SUMMARY][4][:4]


def test_the_workbooks_own_plan_is_priced_with_its_stock_shortages_and_trucks():
    assert outcome_of(PLAN).own_plan[0] == 258.5
    cost, remark = outcome_of(PLAN | {(1, 1, 0): 9, (0, 1, 0): 1}).own_plan
    assert (cost, "the stock do not allow" in remark) == (None, True)
