"""Sheets that hold costs, a plan, its sums and the amounts, each in a block of its own."""

import pytest

from dtp_xl.reading.question import QuestionError
from tests.reading.answering import is_reached
from tests.reading.worked_models import worked_model
from tests.sheets import optimum, read, seeds

COSTS = "|York|Milan\nLeeds|1|9\nTurin|9|1\n\n"


@pytest.mark.parametrize("seed", seeds(60))
def test_the_amounts_are_told_from_the_sums_of_the_plan(seed):
    name, rows, cost = worked_model(seed)
    assert is_reached(cost, {name: rows})
    try:
        assert not read(**{name: rows}).left_out
    except QuestionError as question:  # random costs can rise with the plan by chance
        subject = question.subject
    else:
        return
    assert "what was paid" in subject


@pytest.mark.parametrize("seed", seeds(20))
def test_a_model_without_a_plan_is_read_or_confirmed(seed):
    name, rows, cost = worked_model(seed, has_plan=False)
    assert is_reached(cost, {name: rows})


@pytest.mark.parametrize("name", ["Transport", "Freight", "Shipping costs", "Sheet1"])
def test_the_name_of_the_sheet_does_not_make_costs_of_the_amounts(name):
    lists = "|tuotanto\nLeeds|10\nTurin|5\n\n\n|tilaus\nYork|5\nMilan|10"
    assert optimum(**{name: COSTS + lists}) == 55


def test_a_row_under_the_same_headers_is_no_further_source():
    assert optimum(COSTS + "|York|Milan\ntilaus|5|10\n\n\nPlant|Supply\nLeeds|10\nTurin|5") == 55


@pytest.mark.parametrize(
    "sheet",
    [
        "|York|Milan|Total Available\nLeeds|1|9|12\nTurin|9|1|5\nDemand|5|10",
        "|York|Milan|Total Available\nLeeds|1|9|10\nTurin|9|1|5\nTotal|5|10|15",
        "|Leeds|Turin|Total Required\nYork|1|9|5\nMilan|9|1|10\nTotal Available|12|5",
        COSTS + "Plant|Total Available\nLeeds|12\nTurin|5\n\nStore|Demand\nYork|5\nMilan|10",
        COSTS
        + "Plan|York|Milan|Total|Total Available\nLeeds|5|5|10|12\nTurin|0|5|5|5\nDemand|5|10",
    ],
)
def test_a_total_available_that_is_no_sum_is_the_supply(sheet):
    assert optimum(sheet) == 55
