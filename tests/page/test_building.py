"""A recipe is built from what the user points at, whatever the words are."""

import json
import random
import re
import shutil
from itertools import product

import pytest

from dtp_xl import read, solve
from tests.oracle import full_lp
from tests.page.books import TABLEAU, saved
from tests.page.pointed import FOLDER, STEPS, Point, Set, cells_in, files_and_cost, plain
from tests.sheets import seeds

LISTS = {
    "Lanes": "Aa|Bb|Cc\nLeeds|York|1\nLeeds|Milan|9\nTurin|York|9\nTurin|Milan|1",
    "Plants": "Dd | Ee\nLeeds | 10\nTurin | 7",
    "Stores": "Ff | Gg\nYork | 5\nMilan | 10",
}
IN_LISTS = plain("Lanes!C1", "Plants!B1", "Stores!B1")


def follow(client, steps, case=""):
    for step in steps:
        if isinstance(step, Point):
            client.point("'{}'!{}".format(*cells_in(case, step.cells)), step.role)
        else:
            client.set(*step)
    return client.heard


def built(client, path, steps):
    client.drop(path)
    client.start()
    return follow(client, steps)


def saved_cost(client, folder, *files):
    (path := folder / "saved.toml").write_text(client.recipe(), "utf-8")
    return solve(read(*files, recipe=path)).cost


def steps_in(heard):
    return [step["text"] for step in heard["building"]["steps"]]


@pytest.mark.parametrize("case", STEPS)
def test_pointing_reaches_the_cost_of_each_field_case(client, tmp_path, case):
    files, cost = files_and_cost(case)
    client.drop(*files)
    client.start()
    assert "verdict" in follow(client, STEPS[case], case)
    assert saved_cost(client, tmp_path, *files) == pytest.approx(cost)


def test_no_field_case_is_missing():
    assert {path.stem for path in FOLDER.glob("*.toml")} == STEPS.keys()


@pytest.mark.parametrize("seed", seeds(12))
def test_a_built_recipe_holds_when_the_lists_are_sorted_and_grow(client, tmp_path, seed):
    rng = random.Random(seed)
    is_grid, order = rng.random() < 0.5, rng.choice([1, -1])

    def month(name, plants, stores):
        cost = [[rng.randint(1, 40) for _ in range(stores)] for _ in range(plants)]
        margins = [rng.randint(60, 90) for _ in cost], [rng.randint(5, 30) for _ in cost[0]]
        rows = [[f"P{i}", f"S{j}", cost[i][j]] for i, j in product(range(plants), range(stores))]
        lanes = [["Zorp", "Quux", "Frob"], *rng.sample(rows, len(rows))]
        if is_grid:
            lanes = [["Zorp", *(f"S{j}" for j in range(stores))]]
            lanes += [[f"P{i}", *row] for i, row in enumerate(cost)]
        lists = {
            side: [
                ["Wug", "Dax"][::order],
                *([f"{side}{n}", own][::order] for n, own in enumerate(amounts)),
            ]
            for side, amounts in zip("PS", margins, strict=True)
        }
        return saved(tmp_path / name, L=lanes, **lists), full_lp(
            cost, [[0] * plants, margins[1]], margins
        )

    (first, _), (second, cost) = month("a.xlsx", 3, 4), month("b.xlsx", 4, 6)
    column = "B1" if order == 1 else "A1"
    steps = plain("L!A1:E4" if is_grid else "L!C5", f"P!{column}", f"S!{column}")
    if is_grid:
        steps.insert(1, Set("new ones too"))
    built(client, first, steps)
    assert saved_cost(client, tmp_path, second) == pytest.approx(cost)


def test_each_step_says_what_it_has_found_and_nothing_is_solved_before_the_last(client, tmp_path):
    heard = built(client, saved(tmp_path / "a.xlsx", **LISTS), IN_LISTS[:2])
    assert "reading" not in heard
    assert steps_in(heard)[:3] == [
        "4 figures from 1 to 9",
        "2 sources and 2 destinations",
        "2 sources, 17 in all",
    ]
    assert "what each destination needs" in steps_in(heard)[3]
    (column, _) = client.offers("Stores!B2")
    assert (column["text"], column["roles"][0]) == ('"Gg" in B2:B3: 2 rows', "demand")


def test_a_label_without_costs_can_be_another_spelling_or_be_left_out(client, tmp_path):
    stores = "Ff | Gg\nYork | 5\nMilano | 10\nAll | 99"
    heard = built(client, saved(tmp_path / "a.xlsx", **LISTS | {"Stores": stores}), IN_LISTS)
    assert "Milano" in heard["fault"]["text"]
    assert "[same]" not in heard["fault"]["text"]
    heard = follow(client, [Set('"Milano"', 'as "Milan"'), Set('"All"', "no part")])
    assert "39" in heard["verdict"]["lines"][0]


def test_rows_that_repeat_are_never_made_one_in_silence(client, tmp_path):
    stores = "Ff | Gg\nYork | 5\nMilan | 4\nMilan | 6"
    heard = built(client, saved(tmp_path / "a.xlsx", **LISTS | {"Stores": stores}), IN_LISTS)
    entry = heard["building"]["entries"][2]
    assert "In 1 row, the labels are those of an earlier row" in entry["doubt"]
    assert 'under "Rows with the same labels"' in entry["fault"]
    assert "39" in client.set("Rows with the same labels", "added")["verdict"]["lines"][0]


def test_a_refused_edit_changes_nothing(client, tmp_path):
    built(client, saved(tmp_path / "a.xlsx", **LISTS), IN_LISTS)
    before = client.draft
    for label, value in ("Multiply by a number", "abc"), ("Multiply by other", "selected"):
        heard = client.set(label, value)
        assert (client.draft, "refusal" in heard, "verdict" in heard) == (before, True, True)


@pytest.mark.parametrize("case", ["order-lines-a", "closed-in-note-a", "column-in-grid-a"])
def test_no_control_is_a_fault_of_our_own(client, case):
    """Whatever is picked, the user gets an answer or a message, and the form stays."""
    files, _ = files_and_cost(case)
    rng = random.Random(case)
    client.drop(*files, recipe=FOLDER / f"{case}.toml")
    draft, entries = client.draft, client.heard["building"]["entries"]
    controls = [(place, one) for place, entry in enumerate(entries) for one in entry["fields"]]
    for place, field in rng.sample(controls, 25):
        values = [value for value, _ in field["choices"]]
        value = {
            "pick": lambda: rng.choice(values),  # noqa: B023
            "ticks": lambda: rng.sample(values, len(values) // 2),  # noqa: B023
            "text": lambda: rng.choice(["", "2", "=x"]),
        }.get(field["kind"], lambda: True)()
        client.draft = draft
        edit = {"kind": "set", "entry": place, "field": field["id"], "value": value}
        heard = client.send({"paradox": False}, edit=edit | {"selected": None})
        said = json.dumps([heard.get(kind, {}).get("text") for kind in ("fault", "refusal")])
        assert "building" in heard, edit
        assert not re.search(r"fault of its own|--[a-z]", said), (edit, said)


def test_a_guess_becomes_entries_and_its_choices_wait(client, tmp_path):
    client.drop(saved(tmp_path / "a.xlsx", TABLEAU))
    maximize = {"text": "Profits", "said": [{"flag": "maximize", "value": "", "area": None}]}
    verdict = client.ask(maximize)["verdict"]["lines"]
    heard = client.start(is_afresh=False)
    assert [one["role"] for one in heard["building"]["entries"]] == ["cost", "supply", "demand"]
    assert heard["verdict"]["lines"] == verdict
    assert client.set("are profits", False)["verdict"]["lines"] != verdict
    client.draft = None
    assert client.ask()["verdict"]["lines"] == verdict


def test_a_download_brings_its_recipe_and_its_options_back(client, tmp_path):
    built(client, saved(tmp_path / "a.xlsx", **LISTS), IN_LISTS)
    entries, _ = json.loads(client.draft)["entries"], client.ask(integer=True)
    download = shutil.copy(client.download(), tmp_path)
    client.runs, client.memory = [], None
    heard = client.drop(tmp_path / download)
    assert json.loads(client.draft)["entries"] == entries
    assert heard["options"]["options"]["integer"]
    assert "39" in heard["verdict"]["lines"][0]


def test_a_free_choice_and_an_idle_lookup_are_pointed_out(client):
    files, _ = files_and_cost("order-lines-a")
    client.drop(*files)
    client.start()
    heard = follow(client, STEPS["order-lines-a"][:-1], "order-lines-a")
    doubts = [entry["doubt"] for entry in heard["building"]["entries"]]
    assert 'A route can use any "zone"' in doubts[3]
    assert 'No other entry is labelled by "region"' in doubts[5]
    heard = follow(client, STEPS["order-lines-a"][-1:])
    assert '"zone"' not in str([entry["doubt"] for entry in heard["building"]["entries"]])


def test_a_recipe_that_was_changed_in_the_workbook_replaces_the_pages(client, tmp_path):
    built(client, saved(tmp_path / "a.xlsx", **LISTS), IN_LISTS)
    first = shutil.copy(client.download(), tmp_path / "first.xlsx")
    client.set("Multiply by a number", "0.5")
    second = shutil.copy(client.download(), tmp_path / "second.xlsx")
    client.drop(first)
    client.heard["building"]["current"] = 0
    client.set("Multiply by a number", "10")
    assert "390" in client.send(isFresh=True)["verdict"]["lines"][0]
    client.paths, client.drops = [second], client.drops + 1
    client.send(isFresh=True)
    assert [keys.get("times") for keys in json.loads(client.draft)["entries"]] == [None, None, 0.5]
