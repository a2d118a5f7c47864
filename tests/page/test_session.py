import json
import shlex
import shutil

import numpy as np
import pytest

from dtp_xl import cures
from dtp_xl.cli import main
from dtp_xl.page import solving
from tests.books import save_book
from tests.page.books import CASES, TABLEAU, TWO_DEMANDS, cells_of, edited, saved
from tests.sheets import PLANNER_SAMPLES, SAMPLES

ASKED = [
    *("bylength-a.xlsx", "dated-rates-a.xlsx", "hub-typo-a.xlsx", "netsupply-a.xlsx"),
    *("payload-a.xlsx", "percent-as-money-a.xlsx", "profit-caption-a.xlsx"),
    *("scenarios-summed-a.xlsx", "zero-no-lane-a.xlsx"),
]


def use(role, sheet, top, left, bottom, right, flag="use"):
    area = {"sheet": sheet, "top": top, "left": left, "bottom": bottom, "right": right}
    return {"text": "", "said": [{"flag": flag, "value": role, "area": area}]}


def today(heard):
    table = next(one for one in heard["result"]["sheets"]["DTP Summary"] if one["kind"] == "table")
    return float(table["rows"][1][1][0].replace(",", ""))


def roles(heard):
    return {mark["range"]: mark["role"] for mark in heard["reading"]["marks"]}


@pytest.fixture
def settled(client, tmp_path):
    """A workbook whose question has been answered with the demand of 2025."""
    path = saved(tmp_path / "book.xlsx", **TWO_DEMANDS)
    heard = client.drop(path)
    assert "result" not in heard
    choices = heard["reading"]["question"]["choices"]
    assert today(client.ask(next(one for one in choices if "2025" in one["text"]))) == 39
    return path


@pytest.mark.parametrize(
    ("name", "options", "flags"),
    [
        ("hubs-two-grids.xlsx", {}, []),
        ("products-list.xlsx", {"paradox": False, "integer": True}, ["--no-paradox", "--integer"]),
        ("fixed-costs.xlsx", {"timeLimit": 600}, ["--time-limit", "600"]),
        ("solver-network.xlsx", {"fill": True}, ["--fill"]),
    ],
)
def test_the_download_has_the_cells_that_run_writes(client, tmp_path, name, options, flags):
    path = tmp_path / name
    shutil.copy(PLANNER_SAMPLES / name, path)
    client.drop(path, **options)
    assert main(["run", str(path), *flags]) == 0
    assert cells_of(client.download()) == cells_of(path.with_suffix(".dtp.xlsx"))


@pytest.mark.parametrize("name", ASKED)
def test_a_clicked_choice_does_what_its_flags_do_and_is_in_the_download(
    client, tmp_path, capsys, name
):
    def run(path, *flags):
        main(["run", str(path), "--json", "-o", str(tmp_path / "out.xlsx"), *flags])
        (tmp_path / "out.xlsx").unlink(missing_ok=True)
        return json.loads(capsys.readouterr().out)

    question = client.drop(CASES / name)["reading"]["question"]
    offered = run(CASES / name)["choices"]
    assert [one["text"] for one in question["choices"]] == [one["text"] for one in offered]
    cost = run(CASES / name, *shlex.split(offered[0]["flags"]))["cost"]
    assert today(client.ask(question["choices"][0])) == pytest.approx(cost, abs=1e-4)
    assert run(client.download())["cost"] == pytest.approx(cost)


@pytest.mark.parametrize("name", ["bad-typo.xlsx", "bad-error-cell.xlsx", "expected.json"])
def test_bad_input_gets_the_command_lines_message(client, capsys, monkeypatch, name):
    monkeypatch.chdir(SAMPLES)
    assert main(["read", name]) == 2
    heard = client.drop(SAMPLES / name)
    assert heard.get("fault", heard.get("unopened"))["text"] == capsys.readouterr().err.strip()


def test_a_fault_points_at_its_cell_on_the_sheet_that_was_sent(client, tmp_path):
    heard = client.drop(saved(tmp_path / "a.xlsx", TABLEAU.replace("| 9     |", "| 1O |")))
    area, [sheet] = heard["fault"]["area"], heard["cells"]["sheets"]
    kinds, values = heard["cells"]["buffers"]
    place = (area["top"] - 1) * len(sheet["columns"]) + area["left"] - 1
    assert (kinds[place], sheet["texts"][int(np.frombuffer(values)[place])]) == (2, "1O")
    assert (kinds[place + 1], np.frombuffer(values)[place + 1]) == (1, 10)


def test_a_fault_of_our_own_is_a_message_too(client, tmp_path, monkeypatch):
    monkeypatch.setattr(solving, "answer", lambda *_: 1 / 0)
    heard = client.drop(saved(tmp_path / "a.xlsx", TABLEAU))
    assert "a fault of its own (ZeroDivisionError" in heard["fault"]["text"]


def test_the_newer_of_two_roles_that_clash_holds(client, settled):
    heard = client.ask(use("demand", "Stores", 2, 2, 3, 2))
    assert (today(heard), roles(heard)["Stores!B2:B3"]) == (55, "demand")
    assert roles(heard)["Stores!C2:C3"] != "demand"


def test_a_factor_stays_beside_a_role_and_a_bad_one_loses_nothing(client, settled):
    assert today(client.ask(use("2", "Rates", 2, 2, 3, 3, "times"))) == 78
    heard = client.ask(use("-1", "Rates", 2, 2, 3, 3, "times"))
    assert ("is no factor" in heard["refusal"]["text"], today(heard)) == (True, 78)
    assert today(client.ask(use("cost", "Rates", 2, 2, 3, 3))) == 78


def test_a_choice_that_leads_to_a_fault_can_be_taken_back(client, tmp_path):
    client.drop(saved(tmp_path / "a.xlsx", TABLEAU))
    heard = client.ask(use("ignore", "S", 2, 2, 3, 3))
    assert "result" not in heard
    assert len(client.memory["choices"]) == 1
    client.memory["choices"] = []
    assert today(client.ask()) == 55


def test_a_new_session_goes_on_where_a_cancelled_one_was(client, settled):
    client.restart()
    assert today(client.ask()) == 39


def test_an_edited_workbook_keeps_its_choices_and_says_what_changed(client, settled):
    def change(book):
        book["Stores"].insert_rows(1, 3)
        book["Rates"]["C2"] = 5

    assert client.heard["verdict"]["changed"] is None
    heard = client.drop(edited(settled, change))
    assert (today(heard), roles(heard)["Stores!C5:C6"]) == (27, "demand")
    assert "from 39 to 27" in heard["verdict"]["changed"]


def test_another_workbook_gets_neither_the_choices_nor_the_comparison(client, settled):
    assert client.drop(shutil.copy(settled, settled.with_stem("other")))["reading"]["question"]
    assert client.drop(saved(settled.with_stem("third"), TABLEAU))["verdict"]["changed"] is None


def test_the_pages_choices_hold_until_those_in_the_file_change(client, settled):
    def double(book):
        row = next(row for row in book["DTP Inputs"].iter_rows() if row[1].value == "Rates!B2:C3")
        row[7].value = 2

    result = client.download("book.dtp (1).xlsx")
    assert client.drop(result)["result"]["name"] == "book.dtp.xlsx"
    assert today(client.ask(use("demand", "Stores", 2, 2, 3, 2))) == 55
    assert today(client.drop(result)) == 55
    assert today(client.drop(edited(result, double))) == 78


def test_a_result_beside_its_inputs_brings_its_choices(client, tmp_path):
    paths = [saved(client.scratch / f"{n}.xlsx", **{n: text}) for n, text in TWO_DEMANDS.items()]
    choices = client.drop(*paths)["reading"]["question"]["choices"]
    client.ask(next(one for one in choices if "2025" in one["text"]))
    result = client.download()
    client.memory, client.heard = None, {}
    assert today(client.drop(*paths, result)) == 39


def test_a_workbook_without_plan_cells_still_gets_its_answer(client, tmp_path):
    heard = client.drop(saved(tmp_path / "a.xlsx", TABLEAU), fill=True)
    assert heard["result"]["remarks"][0].startswith("There are no plan cells to fill.")
    assert today(heard) == 55


@pytest.mark.parametrize(("way", "cost"), [("Use instead of", 25), ("Add to", 80)])
@pytest.mark.parametrize("is_apart", [False, True])
def test_a_second_offer_replaces_the_first_or_is_added_as_the_user_says(
    client, tmp_path, way, cost, is_apart
):
    first = TWO_DEMANDS["Rates"].replace("Cost", "Offer A")
    second = first.replace("Offer A", "Offer B").replace("9", "3")
    offers = {"A": first, "B": second} if is_apart else {"A": f"{first}\n|\n{second}"}
    amounts = {"Plants": TWO_DEMANDS["Plants"], "Stores": "Store | Demand\nYork | 5\nMilan | 10"}
    question = client.drop(saved(tmp_path / "a.xlsx", **offers, **amounts))["reading"]["question"]
    heard = client.ask(next(one for one in question["choices"] if "Offer A" in one["text"]))
    assert today(heard) == 55
    other = next(mark for mark in heard["reading"]["marks"] if mark["caption"] == "Offer B")
    assert today(client.ask(next(c for c in other["asCost"] if c["text"].startswith(way)))) == cost


def test_each_table_has_one_mark_while_the_problem_is_in_doubt(client, tmp_path):
    path = saved(tmp_path / "a.xlsx", TABLEAU + "|\n|" + TABLEAU.replace("9", "3"))
    ranges = [mark["range"] for mark in client.drop(path)["reading"]["marks"]]
    assert len(ranges) == len(set(ranges)) == 6


def test_only_the_selected_cells_are_read(client, tmp_path):
    path = saved(tmp_path / "a.xlsx", TABLEAU + "|\n|" + TABLEAU.replace("9", "3"))
    assert client.drop(path)["reading"]["question"]
    within = {"sheet": "S", "top": 7, "left": 1, "bottom": 10, "right": 4}
    assert today(client.ask(within=within)) == 25


def switch(flag):
    return {"text": flag, "said": [{"flag": flag, "value": "", "area": None}]}


def test_that_costs_are_profits_holds_for_one_workbook_and_is_in_its_download(
    client, tmp_path, capsys
):
    plain = TABLEAU.replace("Cost", "")
    assert today(client.drop(saved(tmp_path / "a.xlsx", plain))) == 55
    assert today(client.ask(switch("maximize"))) == 135
    assert [one["flags"] for one in client.memory["choices"]] == [["maximize"]]
    assert main(["run", str(client.download()), "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["cost"] == 135
    assert today(client.drop(saved(tmp_path / "b.xlsx", plain))) == 55


def test_an_assumption_is_shown_with_the_reading_and_can_be_reversed(client, tmp_path):
    legs = "From | To | Cost\nLeeds | York | 1\nLeeds | Hull | 9\nYork | Hull | 2"
    amounts = {
        "Out": "Place | Supply\nLeeds | 10\nYork | 0",
        "In": "Place | Demand\nYork | 4\nHull | 6",
    }
    heard = client.drop(saved(tmp_path / "a.xlsx", legs, **amounts))
    assert today(heard) == 4 * 1 + 6 * 9
    assert any("nothing passes through" in note for note in heard["reading"]["assumed"])
    assert today(client.ask(switch("network"))) == 10 * 1 + 6 * 2


def test_another_workbook_of_the_same_name_is_told_which_choices_are_dropped(client, settled):
    heard = client.drop(saved(settled, TABLEAU.replace("York", "Hull").replace("Milan", "Rome")))
    assert today(heard) == 55
    assert any("That choice is dropped" in note for note in heard["reading"]["dropped"])
    assert client.memory["choices"] == []


def test_percentages_and_formulas_without_a_value_are_shown_as_such(client, tmp_path):
    def formatted(book):
        book["S"]["A1"].number_format, book["S"]["B1"].number_format = "0%", '0"%"'

    path = edited(saved(tmp_path / "a.xlsx", [[0.25, 25, "=A1+B1"]]), formatted)
    cells = client.drop(path)["cells"]
    kinds, values = cells["buffers"]
    assert list(kinds[:3]) == [3, 1, 2]
    assert cells["sheets"][0]["texts"][int(np.frombuffer(values)[2])] == "=A1+B1"


@pytest.mark.parametrize(
    ("rows", "cure"),
    [
        ("|York|Leeds|Supply\nLeeds|1|9|10\nYork|9|1|5\nDemand|5|10", cures.NETWORK),
        ("Name|Age\nAda|36\nBo|41", cures.EXAMPLE),
    ],
)
def test_a_cure_is_in_the_pages_words(client, tmp_path, rows, cure):
    heard = json.dumps(client.drop(save_book(tmp_path / "book.xlsx", rows))["reading"])
    assert json.dumps(cure.page)[1:-1] in heard
    assert "--" not in heard
