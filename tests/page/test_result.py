import base64
from pathlib import Path

import pytest

from dtp_xl.page import blocks, flows
from dtp_xl.page.facts import facts
from dtp_xl.report.page import Page
from tests.books import PARADOX, save_book
from tests.page.books import TABLEAU, TWO_DEMANDS, saved

EXAMPLES = Path(__file__).parents[2] / "workbook"


def amounts(diagram):
    return {link["tip"].rpartition(": ")[0]: link["amounts"] for link in diagram["links"]}


def test_the_diagram_has_both_plans_and_marks_what_changes(client, tmp_path):
    result = client.drop(saved(tmp_path / "a.xlsx", TABLEAU))["result"]
    diagram = result["diagram"]
    expected = {"Leeds → York": [5, 10], "Leeds → Milan": [5, 0], "Turin → Milan": [5, 10]}
    assert amounts(diagram) == expected
    assert [link["change"] for link in diagram["links"]] == [1, -1, 1]
    assert [link["labels"] for link in diagram["links"][:2]] == [
        ["5", "10 (+5)"],
        ["5 (stops)", "0 (-5)"],
    ]
    assert (diagram["isMap"], diagram["notes"]) == (False, [])
    assert [mark["point"] for mark in result["curve"]["marks"][:2]] == [[15, 55], [20, 20]]


@pytest.mark.parametrize("name", ["paper", "freight", "hubs"])
def test_each_step_starts_where_the_one_before_ended(client, name):
    result = client.drop(EXAMPLES / f"{name}.xlsx")["result"]

    def plan(diagram, side):
        return {name: own[side] for name, own in amounts(diagram).items() if own[side]}

    assert result["walk"]
    before = plan(result["diagram"], 0)
    for step in result["walk"]:
        assert plan(step["diagram"], 0) == pytest.approx(before)
        before = plan(step["diagram"], 1)


def test_a_large_plan_shows_its_largest_flows_and_says_so(client, tmp_path, monkeypatch):
    monkeypatch.setattr(flows, "MOST_FLOWS", 2)
    diagram = client.drop(saved(tmp_path / "a.xlsx", TABLEAU))["result"]["diagram"]
    assert set(amounts(diagram)) == {"Leeds → York", "Turin → Milan"}
    assert diagram["notes"] == [
        "Only 2 of 3 flows are drawn: the largest. They carry 67% of the first plan and 100% of "
        "the second."
    ]


def test_a_hub_is_one_place_unless_flows_go_round(client, monkeypatch):
    def hubs():
        nodes = client.drop(EXAMPLES / "hubs.xlsx")["result"]["diagram"]["nodes"]
        return [node["label"] for node in nodes].count("Luton")

    assert flows._has_round_trip([(0, 1), (1, 2), (2, 0)])
    assert hubs() == 1
    monkeypatch.setattr(flows, "_has_round_trip", lambda _: True)
    assert hubs() == 2


@pytest.mark.parametrize(
    ("captions", "milan", "point"),
    [
        ("X | Y", "Milan | 10 | 40 | 8", [40, 8]),
        ("Latitude | Longitude", "Milan | 10 | 40 | 8", [4, 40]),  # the middle latitude is 60°
        ("X | Y", "Milan | 10 | | ", None),
    ],
)
def test_coordinates_beside_given_costs_place_the_flows(client, tmp_path, captions, milan, point):
    sheets = TWO_DEMANDS | {
        "Plants": f"Plant | Supply | {captions}\nLeeds | 10 | 80 | 2\nTurin | 5 | 45 | 7",
        "Stores": f"Store | Demand | {captions}\nYork | 5 | 54 | 1\n{milan}",
    }
    diagram = client.drop(saved(tmp_path / "a.xlsx", **sheets))["result"]["diagram"]
    own = next(node["point"] for node in diagram["nodes"] if node["label"] == "Milan")
    assert (diagram["isMap"], own) == (point is not None, point and pytest.approx(point))


def test_a_long_table_keeps_its_total_and_says_that_it_is_cut(monkeypatch):
    monkeypatch.setattr(blocks, "MOST_ROWS", 3)
    page = Page.titled("Sheet", 2, "Plan", "The mark")
    page.table(["Route", "Amount"], [*([f"R{n}", 1000.5] for n in range(9)), ["Total", 9004.5]])
    page.heading("Next")
    title, table, remark, heading = blocks.blocks_of(page)
    assert (title["kind"], heading) == ("title", {"kind": "heading", "text": "Next"})
    assert [[text for text, _ in row] for row in table["rows"]] == [
        ["Route", "Amount"],
        ["R0", "1,000.5"],
        ["R1", "1,000.5"],
        ["Total", "9,004.5"],
    ]
    assert remark["text"].startswith("These are the first 2 of 10 rows, and the last.")


def test_each_example_is_answered_with_nothing_left_out(client, tmp_path):
    examples = facts()["examples"]
    assert examples
    for example in examples:
        (path := tmp_path / example["name"]).write_bytes(base64.b64decode(example["data"]))
        heard = client.drop(path)
        assert (heard["reading"]["leftOut"], "result" in heard) == ([], True)


def test_the_answer_has_the_three_plans_the_what_ifs_and_the_notes(client, tmp_path):
    sheets = {"DTP What-ifs": [["close Leeds, York"]]}
    path = save_book(tmp_path / "book.xlsx", PARADOX.replace("Supply", "Capacity"), **sheets)
    heard = client.drop(path)
    first, second = heard["verdict"]["lines"]
    assert "needs more capacity at Turin" in first
    assert second == "What if close Leeds, York: cost 135 (80 more)."
    blocks = heard["result"]["sheets"]["DTP Summary"]
    tables = {own["rows"][0][0][0]: own["rows"] for own in blocks if own["kind"] == "table"}
    assert [text for text, _ in tables[""][1] if text] == ["Cost", "55", "20", "-35", "15", "-40"]
    assert len(tables["Why shipping more costs less"][0]) == 4
    assert {"kind": "heading", "text": "What was read"} in blocks
    assert "dtp-xl record" not in str(blocks)
    assert "within the capacities" in client.ask(holdCapacity=True)["verdict"]["lines"][0]
