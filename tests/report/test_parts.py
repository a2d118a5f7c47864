"""Limits, hubs, charges and terms in the terminal, the JSON and the sheets."""

import pytest

from tests.books import cli, run, save_book, values
from tests.report.test_pages import compact, has_cells
from tests.sheets import PLANNER_SAMPLES


def outputs(name, tmp_path):
    arguments = PLANNER_SAMPLES / name, "-o", tmp_path / "out.xlsx"
    text, result = cli("run", *arguments, "--verbose")[1], run(*arguments)
    return text, result, {k: compact(rows) for k, rows in values(tmp_path / "out.xlsx").items()}


def test_a_networks_hubs_and_limits(tmp_path):
    text, result, sheets = outputs("solver-network.xlsx", tmp_path)
    into = {}
    for shipment in result["shipments"]:
        into[shipment["route"][1]] = into.get(shipment["route"][1], 0) + shipment["amount"]
    hubs = {hub["name"]: hub["throughput"] for hub in result["hubs"]}
    assert hubs == {name: into.get(name, 0) for name in ("Essen", "Sofia", "Malmo")}
    assert result["flow"] == 93 + 104 + 102 < sum(into.values())
    (lane,) = (one for one in result["limits"] if one["item"] == "Bari → Sofia")
    assert (lane["name"], lane["most"], lane["use"], lane["slack"]) == ("Max load", 53, 53, 0)
    assert ["Max load", "Bari → Sofia", "at most", 53, 53, 0, lane["dual"]] in sheets["DTP Duals"]
    assert result["paradox"]["stopped_by"][0]["item"] == "Bari → Sofia"
    assert "A larger saving is stopped by Bari → Sofia (Max load)" in text
    assert f"Sofia: {hubs['Sofia']}" in text
    for sheet in ("DTP Summary", "DTP Allocations"):
        assert has_cells(sheets[sheet], ["Sofia", hubs["Sofia"]])
    for sheet in ("DTP Summary", "DTP Paradox"):
        assert has_cells(sheets[sheet], ["Bari → Sofia (Max load)", "at most", 53])


def test_the_sites_opened_and_the_cost_by_its_terms(tmp_path):
    text, result, sheets = outputs("solver-opening.xlsx", tmp_path)
    assert {one["name"]: one["open"] for one in result["charges"]} == {
        "Bergen": False,
        "Split": True,
        "Vigo": True,
    }
    assert result["terms"] == {"Cost": pytest.approx(3629.91 - 1300), "Fixed cost": 900 + 400}
    assert "Open:  Split and Vigo\nShut:  Bergen" in text
    assert has_cells(sheets["DTP Summary"], ["Bergen", "shut", 1400, 0])
    assert ["Charges", 1300] in sheets["DTP Allocations"]
    assert ["Bergen", *["shut"] * 6] in sheets["DTP Allocations"]
    assert sheets["DTP Summary"][4][:3] == ["Cost", 3629.91, 3478.34]


def test_a_hidden_saving_qualifies_the_verdict(tmp_path):
    rows = "|Pike|Quay|Supply\nArden|1|2|10\nBrill|2|1|5\nShortfall|1e13|1e13|2\nDemand|5|12"
    verdict = cli("run", save_book(tmp_path / "book.xlsx", rows))[1].splitlines()[0]
    assert verdict.endswith("but one of under 42 could be lost in rounding.")


def test_no_feasible_plan_lists_what_was_assumed_about_the_cells(tmp_path):
    rows = "|Pike|Quay|Supply\nArden|3||10\nBrill|4|4|5\nDemand|9|6"
    status, _, error = cli("run", save_book(tmp_path / "book.xlsx", rows))
    assert (status, "A blank cost closes its route: Data!C2." in error) == (3, True)
