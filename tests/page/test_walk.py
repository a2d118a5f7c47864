from collections import Counter

import pytest

from dtp_xl import find_paradox
from dtp_xl.files.source import open_source
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection
from tests.page.answers import EXAMPLES, flows_of
from tests.page.books import TABLEAU, saved
from tests.page.networks import network_sheets


def steered(client, *routes, **options):
    return client.ask(trials={"routes": routes}, **options)["result"]


def costs(result):
    return [result["walk"][0]["costs"][0], *(step["costs"][1] for step in result["walk"])]


@pytest.mark.parametrize("name", ["paper", "freight", "hubs", "months", "large"])
def test_each_step_is_drawn_with_the_plan_that_the_walk_has_there(client, tmp_path, name):
    path = EXAMPLES / f"{name}.xlsx"
    if name == "large":
        path = saved(tmp_path / "a.xlsx", **network_sheets(8, 300))
    result, problem = (
        client.drop(path)["result"],
        read_problem(open_source(path).book, Selection()).problem,
    )
    steps = find_paradox(problem).steps
    assert steps
    assert flows_of(result, result["walk"][0]["plans"][0]) == pytest.approx(flows_of(result, 0))
    for shown, step in zip(result["walk"], steps, strict=True):
        expected = Counter()
        for route, amount in zip(step.routes, step.amounts, strict=True):
            expected[problem.labels[0][route[0]], problem.labels[1][route[1]]] += amount
        assert flows_of(result, shown["plans"][1]) == pytest.approx(expected)


def test_the_paper_is_replayed(client):
    result = client.drop(EXAMPLES / "paper.xlsx")["result"]
    assert costs(result) == ["150", "129"]
    assert costs(steered(client, *result["steering"]["paper"])) == ["150", "142", "133"]
    assert "from 150 to 129" in client.heard["verdict"]["lines"][0]
    assert client.drop(EXAMPLES / "freight.xlsx")["result"]["steering"]["paper"] is None


def test_a_suggested_route_saves_what_it_says(client):
    result = client.drop(EXAMPLES / "freight.xlsx")["result"]
    first = result["steering"]["suggested"][0]
    assert first["text"] == "Koper → Brussels by Road: saves 300"
    assert costs(steered(client, first["labels"]))[-1] == f"{29_210 - 300:,}"


def test_after_a_step_the_suggestions_have_the_dual_sums_of_the_next(client):
    first = client.drop(EXAMPLES / "paper.xlsx")["result"]["steering"]["paper"][0]
    following = steered(client, first)["steering"]["suggested"][0]
    figures = dict(steered(client, first, following["labels"])["walk"][-1]["figures"])
    assert following["text"].endswith(f"dual sum {figures['Dual sum']}")
    assert float(figures["Dual sum"]) < 0


def test_labels_with_commas_and_a_dimension_without_amounts(client, tmp_path):
    rates = {
        ("Leeds, UK", "York"): 1,
        ("Leeds, UK", "Milan"): 9,
        ("Turin", "York"): 9,
        ("Turin", "Milan"): 1,
    }
    lanes = [
        [*lane, mode, cost + n]
        for lane, cost in rates.items()
        for n, mode in enumerate(["Road", "Rail"])
    ]
    sheets = {
        "Lanes": [["From", "To", "Mode", "Cost"], *lanes],
        "Plants": "Plant | Supply\nLeeds, UK | 10\nTurin | 5",
        "Stores": "Store | Demand\nYork | 5\nMilan | 10",
    }
    steering = client.drop(saved(tmp_path / "a.xlsx", **sheets))["result"]["steering"]
    assert (steering["size"], [one["place"] for one in steering["dimensions"]]) == (3, [0, 1])
    result = steered(client, ["Leeds, UK", "York", None], ["Turin", "York", None])
    assert costs(result) == ["55", "55", "20"]


@pytest.mark.parametrize(
    ("route", "why"),
    [
        (["Perth", "Paris", "Soup"], 'The problem has no "Paris".'),
        (["Perth", "Norwich"], "other dimensions"),
        (["Luton", "Norwich", "Soup"], "name a place that supplies"),
    ],
)
def test_a_refused_route_is_named_and_the_others_are_pushed(client, route, why):
    client.drop(EXAMPLES / "hubs.xlsx")
    result = steered(client, route, ["Perth", "Norwich", "Juice"])
    refusal = result["routes"][0]["refusal"]
    assert why in refusal
    assert (result["remarks"], costs(result)) == ([refusal], ["7,920", "7,795"])


def test_without_the_paradox_the_routes_wait(client, tmp_path):
    client.drop(saved(tmp_path / "a.xlsx", TABLEAU))
    result = steered(client, ["Turin", "York"], paradox=False)
    assert (result["walk"], result["steering"], len(result["routes"])) == ([], None, 1)
