"""No feasible plan: the message names the cause, and what was assumed on the way."""

import pytest
from numpy import inf

from dtp_xl import InfeasibleError, Limit, Margin, Problem, solve

LABELS = [["Arden", "Brill", "Corve"], ["Pike", "Quay", "Rook"]]
OPEN = [[4, 5, 6], [5, 4, 6], [6, 2, 3]]
MARGINS = [[30, 25, 45], [40, 35, 25]]


def message(*arguments, integer=False, **options):
    with pytest.raises(InfeasibleError) as caught:
        solve(Problem(*arguments, **{"labels": LABELS, **options}), integer)
    return str(caught.value)


def test_sources_that_reach_too_little():
    text = message([[4, inf, inf], [5, inf, inf], OPEN[2]], MARGINS)
    assert "Arden and Brill hold 55 and reach only Pike, which takes 40." in text
    assert "(Source) is left with 15" in text


def test_destinations_that_too_little_reaches():
    text = message([[4, inf, inf], [5, inf, inf], OPEN[2]], MARGINS, ["<=", "="])
    assert "Quay and Rook need 60 and are reached only by Corve, which allows 45." in text


def test_an_item_without_routes():
    text = message([[4, 5, inf], [5, 4, inf], [6, 2, inf]], MARGINS, ["<=", "="])
    assert "Rook needs 25, but no open route reaches it." in text


def test_the_limits_at_fault():
    text = message(OPEN, MARGINS, limits=[Limit(None, most=[[99, 99, 5]] * 3, name="Max load")])
    assert "Rook needs 25, but can get at most 15: Arden → Rook (Max load) allows 5, " in text


def test_minimums_that_ask_too_much():
    text = message(OPEN, MARGINS, limits=[Limit(None, least=[[0, 0, 10]] * 3, name="Promise")])
    assert "Corve → Rook (Promise) require 30, but" in text
    assert "Rook (Destination) allows 25" in text


def test_weighted_limits_are_listed_with_their_bounds():
    text = message(OPEN, MARGINS, limits=[Limit(1, most=[999, 999, 30], weights=OPEN, name="Fuel")])
    assert (
        "These cannot all hold: Rook (Destination) at least 25 and Rook (Fuel) at most 30" in text
    )


def test_one_product_that_is_short():
    margins = [Margin((0, 2), [[50, 1]] * 3, "<="), Margin((1, 2), [[9, 2]] * 3, "=")]
    text = message(OPEN, margins, labels=[*LABELS, ["Steel", "Wood"]])
    assert "Rook × Wood need 6 and are reached only by" in text
    assert "Steel" not in text


def test_a_hub_that_is_too_small():
    limit = Limit(1, most=[None, 4, None], name="Throughput")
    problem = Problem.from_network(
        [(0, 1), (1, 2)], [1, 1], [[9, 0, 0], [0, 0, 6]], labels=[LABELS[0], None], limits=[limit]
    )
    with pytest.raises(InfeasibleError, match=r"Corve needs 6, but can get at most 4: Brill \(Thr"):
        solve(problem)


def test_costs_read_as_closed_are_mentioned():
    assert "Closed 4 routes with a cost of 1e20" in message(
        [[4, 1e32, 1e32], [5, 1e32, 1e32], OPEN[2]], MARGINS
    )


def test_rounding_to_whole_units_is_mentioned():
    text = message(OPEN, [[10.6, 20.7, 9.5], [15, 15, 10]], integer=True)
    assert "whole units rounds the Source amounts down, from 40.8 in all to 39" in text


@pytest.mark.parametrize("lack", ["0.0000001", "0.000000001"])
def test_totals_that_differ_look_different(lack):
    text = message(OPEN, [[30, 25, 45 - float(lack)], MARGINS[1]], ["<=", ">="])
    assert f"needs 100 in all, but Source allows only 99.{'9' * (len(lack) - 2)}." in text
    assert '"<="' not in text
