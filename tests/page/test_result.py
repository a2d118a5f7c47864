import base64
import math

import pytest

from dtp_xl.page import blocks
from dtp_xl.page.facts import facts
from dtp_xl.report.page import Page
from tests.books import PARADOX, save_book
from tests.page.answers import EXAMPLES, FINNISH, finnish_recipe, flows_of
from tests.page.books import TABLEAU, TWO_DEMANDS, saved
from tests.page.client import area_of
from tests.page.networks import long_name, network_sheets


def points(result):
    return {place["label"]: place["point"] for place in result["network"]["places"]}


def test_the_network_has_the_flows_of_the_three_plans(client, tmp_path):
    result = client.drop(saved(tmp_path / "a.xlsx", TABLEAU))["result"]
    assert [flows_of(result, one["plan"]) for one in result["plans"]] == [
        {("Leeds", "York"): 5, ("Leeds", "Milan"): 5, ("Turin", "Milan"): 5},
        {("Leeds", "York"): 10, ("Turin", "Milan"): 10},
        {("Leeds", "York"): 5, ("Turin", "Milan"): 10},
    ]
    assert (result["network"]["isMap"], result["network"]["mapNote"]) == (False, "")
    assert [mark["point"] for mark in result["curve"]["marks"][:2]] == [[15, 55], [20, 20]]


def test_each_plan_has_its_conditions(client, tmp_path):
    path = saved(tmp_path / "a.xlsx", TABLEAU.replace("Supply", "Capacity"))
    cheapest, more, shifted = client.drop(path)["result"]["plans"]
    assert [one["total"] for one in (cheapest, more, shifted)] == ["55", "20", "15"]
    assert (cheapest["conditions"], cheapest["warnings"]) == (["The amounts as stated."], [])
    assert more["conditions"][1] == "It asks for Turin (Source) +5 and York (Destination) +5."
    assert shifted["conditions"][1] == "It asks for Leeds (Source) -5 and Turin (Source) +5."
    assert more["warnings"] == shifted["warnings"] == ["It needs more capacity: Turin (Source)."]


def test_a_hub_is_one_place_that_passes_on_what_it_gets(client):
    result = client.drop(EXAMPLES / "hubs.xlsx")["result"]
    assert [one["label"] for one in result["network"]["places"]].count("Luton") == 1
    flows = flows_of(result, 0).items()
    sent, got = (sum(own for lane, own in flows if lane[end] == "Luton") for end in (0, 1))
    assert sent == got == 170
    assert result["network"]["note"] == "Each flow is the sum over Product."


@pytest.mark.parametrize(
    ("captions", "milan", "point"),
    [
        ("X | Y", "40 | 8", [40, 8]),
        ("Latitude | Longitude", "40 | 8", [4, 40]),  # the middle latitude is 60°
        ("X | Y", " | ", None),
        ("Latitude | Longitude", "4000 | 8", None),
    ],
)
def test_coordinates_beside_given_costs_place_the_flows(client, tmp_path, captions, milan, point):
    sheets = TWO_DEMANDS | {
        "Plants": f"Plant | Supply | {captions}\nLeeds | 10 | 80 | 2\nTurin | 5 | 45 | 7",
        "Stores": f"Store | Demand | {captions}\nYork | 5 | 54 | 1\nMilan | 10 | {milan}",
    }
    result = client.drop(saved(tmp_path / "a.xlsx", **sheets))["result"]
    assert result["network"]["isMap"]
    assert points(result)["Milan"] == (point and pytest.approx(point))
    assert result["network"]["mapNote"].startswith("Milan has no coordinates") == (point is None)


@pytest.mark.parametrize("hubs", [0, 2])
def test_a_list_with_regions_is_on_the_map_too(client, tmp_path, hubs):
    path = saved(tmp_path / "a.xlsx", **network_sheets(3, 9, hubs, unplaced=1))
    lacking = [label for label, own in points(client.drop(path)["result"]).items() if not own]
    assert lacking == [long_name("Markt", 9)]


def test_a_plant_and_a_store_of_one_name_keep_their_own_coordinates(client, tmp_path):
    sheets = {
        "Rates": "Cost | A | C | D\nA | 1 | 9 | 4\nB | 9 | 1 | 4",
        "Plants": "Plant | Supply | X | Y\nA | 10 | 1 | 2\nB | 6 | 3 | 4",
        "Stores": "Store | Demand | X | Y\nA | 5 | 5 | 6\nC | 10 | 7 | 8\nD | 1 | 9 | 9",
    }
    places = client.drop(saved(tmp_path / "a.xlsx", **sheets))["result"]["network"]["places"]
    assert [one["point"] for one in places if one["label"] == "A"] == [[1, 2], [5, 6]]


def test_a_recipe_names_the_coordinates_in_any_language(client, tmp_path):
    path = saved(tmp_path / "a.xlsx", **FINNISH)
    own = points(client.drop(path, recipe=finnish_recipe(tmp_path))["result"])
    assert own["Kemi"] == pytest.approx([24 * math.cos(math.radians(60)), 64])
    assert all(own.values())


def test_coordinates_that_a_recipe_does_not_use_still_place_the_flows(client, tmp_path):
    path = saved(tmp_path / "a.xlsx", **network_sheets(2, 4))
    guessed = points(client.drop(path)["result"])
    (recipe := tmp_path / "a.toml").write_text(client.recipe(), "utf-8")
    assert points(client.drop(path, recipe=recipe)["result"]) == guessed
    assert all(guessed.values())


def test_coordinates_that_are_ignored_still_place_the_flows(client, tmp_path):
    sheets = TWO_DEMANDS | {
        "Plants": "Plant | Supply | X | Y\nLeeds | 10 | 80 | 2\nTurin | 5 | 45 | 7",
        "Stores": "Store | Demand | X | Y\nYork | 5 | 54 | 1\nMilan | 10 | 40 | 8",
    }
    client.drop(saved(tmp_path / "a.xlsx", **sheets))
    said = {"flag": "use", "value": "ignore", "area": area_of("Plants!D2:D3")}
    heard = client.ask({"text": "Ignore it", "said": [said]})
    assert "ignore" in {mark["role"] for mark in heard["reading"]["marks"]}
    assert points(heard["result"])["Leeds"] == [80, 2]


def test_a_long_table_has_all_its_rows_and_their_styles():
    page = Page.titled("Sheet", 2, "Plan", "The mark")
    rows = [[f"R{n}", None, n + 1000.5] for n in range(9000)]
    page.table(["Route", None, "Amount"], rows, changes=[2])
    page.heading("Next")
    title, table, heading = blocks.blocks_of(page)
    assert (title["kind"], heading) == ("title", {"kind": "heading", "text": "Next"})
    assert table["rows"][::9000] == [["Route", "Amount"], ["R8999", "+9,999.5"]]
    assert [table["styles"][k] for k in table["styled"][::9000]] == [
        ("bold head", "bold head"),
        ("", "figure"),
    ]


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
    tables = {own["rows"][0][0]: own["rows"] for own in blocks if own["kind"] == "table"}
    assert tables[""][1] == ["Cost", "55", "20", "-35", "15", "-40"]
    assert len(tables["Why shipping more costs less"][0]) == 4
    assert {"kind": "heading", "text": "What was read"} in blocks
    assert "dtp-xl record" not in str(blocks)
    assert "within the capacities" in client.ask(holdCapacity=True)["verdict"]["lines"][0]
