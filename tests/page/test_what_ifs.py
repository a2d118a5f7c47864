import shutil

import openpyxl
import pytest

from tests.page.answers import EXAMPLES, flows_of, offered_cells, who, with_recipe
from tests.page.books import TABLEAU, edited, saved
from tests.page.networks import network_sheets
from tests.sheets import PLANNER_SAMPLES, SAMPLES


def tried(client, *texts, withdrawn=(), **options):
    return client.ask(trials={"whatIfs": texts, "withdrawn": withdrawn}, **options)["result"]


def costs(result):
    return [one["cost"] for one in result["scenarios"]]


def test_scenarios_stand_beside_the_base(client, tmp_path):
    client.drop(saved(tmp_path / "a.xlsx", TABLEAU))
    result = tried(client, "close Leeds, York", "close Leeds, Milan", "demand York +5")
    base, closed, short = result["scenarios"]
    assert (base["total"], closed["total"], closed["difference"]) == ("55", "135", "+80")
    assert flows_of(result, closed["plan"]) == {("Leeds", "Milan"): 10, ("Turin", "York"): 5}
    assert (short["difference"], short["warning"]) == ("-40", "5 not served")
    assert result["whatIfs"][1]["lines"][0].startswith("close Leeds, Milan: No plan")


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("close Leds", 'The nearest name is "Leeds".'),
        ("demand York", "It does not say by how much."),
        ("Base: cost +1", 'The name "Base" is taken.'),
        ("holding +1", "is nothing that this problem has."),
    ],
)
def test_a_refused_one_is_named_and_the_others_are_solved(client, tmp_path, text, why):
    client.drop(saved(tmp_path / "a.xlsx", TABLEAU))
    result = tried(client, text, "cost +1")
    refused, _ = result["whatIfs"]
    assert why in refused["refusal"]
    assert result["remarks"] == [refused["refusal"]]
    assert costs(result) == [55, 70]
    assert [one["text"] for one in client.drop(client.download())["result"]["whatIfs"]] == [
        "cost +1"
    ]


def test_one_that_passes_the_limit_leaves_none_of_its_scenarios(client, tmp_path):
    client.drop(saved(tmp_path / "a.xlsx", **network_sheets(2, 101)))
    result = tried(client, "close each Store", "cost +1", paradox=False)
    assert "up to 100 what-ifs" in result["whatIfs"][0]["refusal"]
    assert len(result["scenarios"]) == 2


def test_a_slip_on_the_sheet_takes_no_answer_away_and_can_be_removed(client, tmp_path):
    sheets = {"DTP What-ifs": [["close Leds"], ["cost +1"]]}
    result = client.drop(saved(tmp_path / "a.xlsx", TABLEAU, **sheets))["result"]
    assert [one["origin"] for one in result["whatIfs"]] == ["DTP What-ifs!A1", "DTP What-ifs!A2"]
    assert costs(result) == [55, 70]
    result = tried(client, withdrawn=["close Leds"])
    assert (result["remarks"], costs(result)) == ([], [55, 70])
    assert [one["isOff"] for one in result["whatIfs"]] == [True, False]


def test_they_come_back_with_the_download_until_they_are_removed(client, tmp_path):
    client.drop(saved(tmp_path / "a.xlsx", TABLEAU))
    texts = f'"{"Dear " * 60}; too": cost +1', "close Leeds, York"
    tried(client, *texts)
    result = client.drop(client.download())["result"]
    assert (tuple(one["text"] for one in result["whatIfs"]), costs(result)) == (
        texts,
        [55, 70, 135],
    )
    assert costs(tried(client, "cost +2", withdrawn=texts[:1])) == [55, 135, 85]
    assert costs(client.drop(client.download("b.xlsx"))["result"]) == [55, 135, 85]


def test_they_come_back_with_a_download_that_stands_beside_its_files(client):
    names = (f"three-files-{name}.csv" for name in ("lanes", "supply", "demand"))
    paths = [client.scratch / name for name in names]
    for path in paths:
        shutil.copy(PLANNER_SAMPLES / path.name, path)
    client.drop(*paths)
    base, dearer = costs(tried(client, "cost +100%"))
    assert dearer == pytest.approx(2 * base)
    assert costs(client.drop(*paths, client.download())["result"]) == [base, dearer]


def test_the_verdict_has_only_the_last_few(client, tmp_path):
    client.drop(saved(tmp_path / "a.xlsx", TABLEAU))
    tried(client, *(f"cost +{n}" for n in range(1, 9)))
    *_, last, rest = lines = client.heard["verdict"]["lines"]
    assert (len(lines), rest) == (5, "The tab What-ifs has 5 more.")
    assert last == "What if cost +8: cost 175 (120 more)."


def test_any_label_can_be_named(client, tmp_path):
    plants = ["A; B", "x=1", "each one", 'Pipe 3"', "Smith, Jones", "St: close", "A -> B", "Both"]
    rows = [[name, 10 + n, 10 + n, 1] for n, name in enumerate(plants)]
    grid = [["Cost", "Both", "Lot -5", "Supply"], *rows, ["Demand", 4, 4]]
    result = client.drop(saved(tmp_path / "a.xlsx", grid), paradox=False)["result"]
    texts = [f"cost {who(result, [(0, n)])} +{n + 1}" for n in range(len(plants))]
    texts += [f"cost {who(result, [(1, n)])} +10" for n in range(2)]
    base, *others = costs(tried(client, *texts, paradox=False))
    assert [cost - base for cost in others] == [*range(1, len(plants) + 1), 40, 40]


def test_groups_are_offered_with_their_members(client, tmp_path):
    sheets = network_sheets(3, 9)
    result = client.drop(path := saved(tmp_path / "a.xlsx", **sheets))["result"]
    region = result["offers"]["categories"][2]
    assert region["who"] == ["Region=North", "Region=South", "Region=East"]
    assert (region["members"], region["each"]) == ([1, [0, 1, 2] * 3], "each Region")
    assert offered_cells(result)["Stores", 3, 2] == (None, [(2, 1)])
    _, halved = costs(tried(client, "demand Region=South -50%"))
    for row in sheets["Stores"][2::3]:
        row[2] /= 2
    typed = client.drop(saved(path, **sheets))["result"]["plans"][0]["total"]
    assert halved == pytest.approx(float(typed.replace(",", "")), abs=0.005)


def test_plants_and_stores_can_both_have_regions(client, tmp_path):
    sheets = {
        "Rates": "Cost | X | Y | Z\nA | 1 | 1 | 1\nB | 1 | 1 | 1\nC | 1 | 1 | 1",
        "Plants": "Plant | Region | Supply\nA | N | 1\nB | N | 2\nC | S | 7",
        "Stores": "Store | Region | Demand\nX | N | 5\nY | S | 4\nZ | S | 1",
    }
    result = client.drop(saved(tmp_path / "a.xlsx", **sheets))["result"]
    names = [one["who"][0] for one in result["offers"]["categories"][2:]]
    assert names == ["Plant Region=N", "Store Region=N"]
    assert costs(tried(client, *(f"cost {name} +1" for name in names))) == [10, 13, 15]


def by_recipe(folder):
    sheets = {"Hinnat": "x | York | Milan\nLeeds | 1 | 9\nTurin | 9 | 1"}
    sheets["Tehtaat"] = "Nimi | Määrä\nLeeds | 10\nTurin | 5"
    sheets["Kaupat"] = "Nimi | Määrä\nYork | 5\nMilan | 10"
    entries = """
        [[figures]]
        role = "cost"
        sheet = "Hinnat"
        columns = "*"
        across = "destination"
        by = { source = "x" }
        [[figures]]
        role = "supply"
        sheet = "Tehtaat"
        column = "Määrä"
        by = { source = "Nimi" }
        [[figures]]
        role = "demand"
        sheet = "Kaupat"
        column = "Määrä"
        by = { destination = "Nimi" }
    """
    return with_recipe(saved(folder / "stated.xlsx", **sheets), entries)


@pytest.mark.parametrize("name", ["freight", "hubs", "months", "recipe"])
def test_a_what_if_from_a_cell_gives_what_editing_that_cell_gives(client, tmp_path, name):
    path = by_recipe(tmp_path) if name == "recipe" else EXAMPLES / f"{name}.xlsx"
    result, book = client.drop(path, paradox=False)["result"], openpyxl.load_workbook(path)
    figures = [
        (cell, verb, parts)
        for cell, (verb, parts) in offered_cells(result).items()
        if verb and isinstance(book[cell[0]].cell(*cell[1:]).value, int | float)
    ]
    picked = list({verb: (cell, verb, parts) for cell, verb, parts in figures}.values())
    texts = [f"{verb} {who(result, parts)} +50%" for _, verb, parts in picked]
    base, *expected = costs(tried(client, *texts, paradox=False))
    assert len(picked) >= 3
    assert set(expected) != {base}
    for n, (((sheet, *place), _, _), cost) in enumerate(zip(picked, expected, strict=True)):

        def change(own, sheet=sheet, place=place):
            own[sheet].cell(*place).value *= 1.5

        shutil.copy(path, copy := tmp_path / f"edited{n}.xlsx")
        typed = client.drop(edited(copy, change), paradox=False)["result"]["plans"][0]["total"]
        assert float(typed.split()[0].replace(",", "")) == pytest.approx(cost, abs=0.005), texts[n]


def test_the_labels_of_a_solver_model_are_offered(client):
    path = next(SAMPLES.glob("solver*.xlsx"))
    result, book = client.drop(path)["result"], openpyxl.load_workbook(path)
    cells = offered_cells(result)
    assert {parts[0][0] for _, parts in cells.values()} == {0, 1}
    for (sheet, *place), (_, parts) in cells.items():
        assert book[sheet].cell(*place).value == who(result, parts)


def test_rows_of_the_tables_know_what_they_are_about(client):
    result = client.drop(EXAMPLES / "hubs.xlsx")["result"]
    about = {}
    for block in (own for blocks in result["sheets"].values() for own in blocks):
        for row, parts in zip(block.get("rows", []), block.get("parts") or [], strict=False):
            about[tuple(row[:2])] = who(result, parts)
    assert about["Dover", "Luton"] in ("Dover, Luton, Juice", "Dover, Luton, Soup")
    assert about["Store × Product", "Glasgow × Soup"] == "Glasgow, Soup"
    assert about["Hub", "Luton × Juice"] == "Luton, Juice"
    assert about["Juice from Perth", "40"] == "Perth, Juice"
    assert about["Total delivered", ""] == ""
