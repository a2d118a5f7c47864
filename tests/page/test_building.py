"""A recipe is built from what the user points at, whatever the words are."""

import json
import random
import re
import shutil
import tomllib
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
    entries, _ = json.loads(client.draft)["entries"], client.ask(integer=True, paradox=False)
    download = shutil.copy(client.download(), tmp_path)
    client.runs, client.memory = [], None
    heard = client.drop(tmp_path / download)
    assert json.loads(client.draft)["entries"] == entries
    assert heard["options"]["options"] == {"paradox": False, "integer": True, "holdCapacity": False}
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
    (warning,) = heard["building"]["warnings"]
    assert 'any "carrier"' in warning
    heard["building"]["current"] = 3
    assert client.set("right as it is")["building"]["warnings"] == []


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


RATES = "Leeds|1|9\nTurin|9|1"
AMOUNTS = {name: LISTS[name] for name in ("Plants", "Stores")}
TO_THE_AMOUNTS = IN_LISTS[1:]
AWKWARD = {
    "costs whose rows are the destinations": (
        {"L": "|Leeds|Turin\nYork|1|9\nMilan|9|1"},
        [Point("L!B2:C3", "cost"), *TO_THE_AMOUNTS],
    ),
    "a pivot's blank labels": (
        {"L": "Aa|Bb|Cc\nLeeds|York|1\n|Milan|9\nTurin|York|9\n|Milan|1"},
        [Point("L!C1", "cost"), *TO_THE_AMOUNTS],
    ),
    "merged headers over two figures": (
        {"L": "|York||Milan|\nAa|Days|EUR|Days|EUR\nLeeds|4|1|2|9\nTurin|3|9|7|1"},
        [Point("L!B3:E4", "cost"), Set("only the columns", "EUR"), *TO_THE_AMOUNTS],
    ),
    "costs by zone": (
        {"L": f"Aa|Z1|Z2\n{RATES}", "Z": "Bb|Cc\nYork|Z1\nMilan|Z2"},
        [Point("L!B2:C3", "cost"), *TO_THE_AMOUNTS, Point("Z!B1", "lookup")],
    ),
    "a lookup before the demands": (
        {"L": f"Aa|Z1|Z2\n{RATES}", "Z": "Bb|Cc\nYork|Z1\nMilan|Z2"},
        [Point("L!B2:C3", "cost"), Point("Z!B1", "lookup"), *TO_THE_AMOUNTS],
    ),
    "numbered lists side by side": (
        {"L": "|11|12||Aa|Bb||Aa|Bb\n51|1|9||12|7||52|10\n52|9|1||11|10||51|5"},
        plain("L!B2:C3", "L!F2:F3", "L!I2:I3"),
    ),
    "a whole column under a title": (
        {"L": f"||March\n\n{LISTS['Lanes']}"},
        [Point("L!C1:C9", "cost"), *TO_THE_AMOUNTS],
    ),
    "a factor that is corrected": (
        {"L": LISTS["Lanes"]},
        [
            Point("L!C1", "cost"),
            *(Set("Multiply by a number", factor) for factor in ("2", "1")),
            *TO_THE_AMOUNTS,
        ],
    ),
}


@pytest.mark.parametrize("case", AWKWARD)
def test_awkward_tables_can_be_pointed_out(client, tmp_path, case):
    sheets, steps = AWKWARD[case]
    path = saved(tmp_path / "a.xlsx", **sheets | AMOUNTS)
    built(client, path, steps)
    assert saved_cost(client, tmp_path, path) == pytest.approx(5 * 1 + 3 * 9 + 7 * 1)


def test_a_routes_rows_can_be_its_bands(client, tmp_path):
    rows = "Leeds|York|0|4\nLeeds|York|4|3\nLeeds|Milan|0|9\nTurin|York|0|9\nTurin|Milan|0|1"
    path = saved(tmp_path / "a.xlsx", L=f"Aa|Bb|Cc|Dd\n{rows}", **AMOUNTS)
    built(client, path, [Point("L!D1", "cost"), *TO_THE_AMOUNTS, Point("L!C1", "band")])
    assert saved_cost(client, tmp_path, path) == pytest.approx(5 * 3 + 3 * 9 + 7 * 1)


def next_month(client, folder, **sheets):
    grid = {"L": f"Aa|York|Milan\n{RATES}"} | AMOUNTS
    built(client, saved(folder / "a.xlsx", **grid), [Point("L!B2:C3", "cost"), *TO_THE_AMOUNTS])
    (recipe := folder / "a.toml").write_text(client.recipe(), "utf-8")
    return client.drop(saved(folder / "b.xlsx", **grid | sheets), recipe=recipe)


@pytest.mark.parametrize(
    ("sheets", "warning"),
    [
        ({"Stores": "Ff|Gg\nYork|5\nMilan|5\nMilan|5"}, "labels are those of an earlier row"),
        ({"Plants": "Dd|Ee\nLeeds|20\nTurin DC|7"}, '"Turin DC" has an amount, but no cost'),
    ],
)
def test_what_next_months_files_may_have_broken_stands_beside_the_answer(
    client, tmp_path, sheets, warning
):
    heard = next_month(client, tmp_path, **sheets)
    assert "verdict" in heard
    assert warning in heard["building"]["warnings"][0]


def test_equal_order_lines_are_named_wherever_a_recipe_is_used(client, tmp_path):
    heard = next_month(client, tmp_path, Stores="Ff|Gg\nYork|5\nMilan|5\nMilan|5")
    assert any('"Milan" has several rows' in note for note in heard["reading"]["assumed"])


@pytest.mark.parametrize(
    ("sheets", "cure", "cost"),
    [
        ({"Stores": "Ff|Qty\nYork|5\nMilan|10"}, '"Qty" in place of "Gg"', 39),
        (
            {
                "L": "Aa|York|Milan|Graz\nLeeds|1|9|2\nTurin|9|1|8",
                "Stores": "Ff|Gg\nYork|5\nMilan|10\nGraz|2",
            },
            '"Graz" as a further destination',
            43,
        ),
    ],
)
def test_a_renamed_or_a_new_column_is_taken_with_one_click(client, tmp_path, sheets, cure, cost):
    assert "fault" in next_month(client, tmp_path, **sheets)
    assert f"{cost}" in client.set(cure)["verdict"]["lines"][0]


def test_a_saved_recipe_has_the_what_ifs_that_were_clicked(client, tmp_path):
    client.drop(saved(tmp_path / "a.xlsx", TABLEAU))
    trials = {"whatIfs": ["close Leeds", "close Turin"], "withdrawn": ["close Turin"]}
    assert tomllib.loads(client.recipe(trials=trials))["what_if"] == ["close Leeds"]


def test_what_a_recipe_leaves_out_can_be_dismissed(client, tmp_path):
    plants = "Dd|Ee|Staff\nLeeds|10|40\nTurin|7|25"
    heard = built(client, saved(tmp_path / "a.xlsx", **LISTS | {"Plants": plants}), IN_LISTS)
    (finding,) = heard["reading"]["leftOut"]
    client.ask(finding["choices"][-1])
    assert client.ask()["reading"]["leftOut"] == []
    assert "39" in client.heard["verdict"]["lines"][0]
