"""`run --by-hand`: the sheet, the JSON, reruns, and what is not worked by hand."""

import json
import subprocess
from dataclasses import asdict

import numpy as np
import openpyxl
import pytest

from dtp_xl import Charge, InputError, Limit, Margin, Problem
from dtp_xl.report.by_hand.lesson import lesson_of
from tests.books import OURS, PARADOX, cli, convert, needs_libreoffice, run, save_book, values
from tests.by_hand.pencil import KNOWN, worked
from tests.sheets import SAMPLES

SHEET = "DTP By hand"
TEXTBOOK = "|A|B|C|D|Supply\nP|19|30|50|10|7\nQ|70|30|40|60|9\nR|40|8|70|20|18\nDemand|5|8|7|14"
WITH_PLAN = "Cost per unit" + PARADOX + "\n\nPlan|York|Milan\nLeeds|{}|{}\nTurin|{}|{}"


def texts(path):
    return [cell for row in values(path)[SHEET] for cell in row if isinstance(cell, str)]


def test_the_json_and_the_sheet_of_the_textbook_problem(tmp_path):
    got = run(save_book(tmp_path / "b.xlsx", TEXTBOOK), "--by-hand", "vogel")
    steps = got["by_hand"]
    assert (steps["start"]["cost"], steps["cost"], steps["unique"]) == (779, 743, True)
    (pivot,) = steps["pivots"]
    assert (pivot["entering"], pivot["leaving"], pivot["theta"]) == (["Q", "B"], ["Q", "D"], 2)
    assert pivot["shipments"] == got["shipments"]
    assert steps["steps"] == got["paradox"]["steps"]
    assert list(values(got["output"])) == ["Data", OURS[0], SHEET, *OURS[1:]]
    assert {"Step 10. Pivot 1: the loop", "+θ", "2 − θ", "(−18)"} <= set(texts(got["output"]))


def test_the_terminal_says_where_the_steps_are(tmp_path):
    book = save_book(tmp_path / "b.xlsx", TEXTBOOK, **{SHEET: "Mine"})
    _, out, _ = cli("run", book, "--by-hand", "least-cost")
    assert "the plan costs 814. The optimum of 743 is reached in 2 pivots." in out
    assert 'The steps are on "DTP By hand (dtp-xl)".' in out


def test_the_steps_are_plain_data_for_the_page():
    lesson = json.loads(json.dumps(asdict(lesson_of(worked(KNOWN, "vogel")))))
    box = lesson["steps"][9]["tableau"][2][4]
    assert box == {"text": "2 − θ", "cost": "60", "marks": ["used", "minus", "leaving"]}


def test_the_tableau_lies_as_the_users_does(tmp_path):
    book = save_book(
        tmp_path / "b.xlsx", "|Leeds|Turin|Demand\nYork|1|9|5\nMilan|9|1|10\nSupply|10|7"
    )
    got = run(book, "--by-hand", "northwest")
    rows = values(got["output"])[SHEET]
    assert [None, "Leeds", "Turin", "Demand"] in [row[:4] for row in rows]
    assert any("A dummy row of 2 stands for the supply" in text for text in texts(got["output"]))
    assert any("crossed out is Leeds → York" in text for text in texts(got["output"]))
    real = [one for one in got["by_hand"]["pivots"][-1]["shipments"] if None not in one["route"]]
    assert sorted(real, key=str) == sorted(got["shipments"], key=str)


def test_labels_stay_text(tmp_path):
    rows = [["Cost", "+York", "1,000", "Supply"], ["007", 1, 9, 10], ["Dummy", 9, 1, 7]]
    got = run(save_book(tmp_path / "b.xlsx", [*rows, ["Demand", 5, 10]]), "--by-hand", "vogel")
    assert {"+York", "1,000", "007", "Dummy", "Added dummy"} <= set(texts(got["output"]))


def test_a_rerun_removes_the_sheet_and_never_reads_it(tmp_path):
    book = save_book(tmp_path / "b.xlsx", TEXTBOOK)
    for flags in (["--by-hand", "vogel"], ["--by-hand", "northwest"], []):
        got = run(book, "--in-place", "--strict", *flags)
        assert (got["cost"], got["left_out"], got["workbook_plan_cost"]) == (743, [], None)
        assert [name for name in values(book) if "hand" in name] == [SHEET] * bool(flags)
    assert got["by_hand"] is None


@pytest.mark.parametrize("is_typed_on", [True, False])
def test_a_rerun_keeps_what_the_user_did_with_it(tmp_path, is_typed_on):
    path = save_book(tmp_path / "b.xlsx", TEXTBOOK)
    run(path, "--in-place", "--by-hand", "vogel")
    book = openpyxl.load_workbook(path)
    if is_typed_on:
        book[SHEET]["J5"] = "my remark"
    else:
        book.create_sheet("Mine")["A1"] = f"='{SHEET}'!A3"
    book.save(path)
    assert run(path, "--in-place")["cost"] == 743
    if is_typed_on:
        assert values(path)[f"{SHEET} (kept)"][4][9] == "my remark"
    else:
        assert texts(path)[0] == "The latest run has no steps by hand to show."


def test_it_starts_from_the_workbooks_plan(tmp_path):
    book = save_book(tmp_path / "b.xlsx", WITH_PLAN.format(2, 8.0000001, 3, 2))
    steps = run(book, "--by-hand", "plan")["by_hand"]
    assert [one["cost"] for one in (steps["start"], *steps["pivots"])] == [103, 55]
    assert steps["pivots"][0]["entering"] is None  # the plan had that loop


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        (PARADOX, "has no plan to start from"),
        (WITH_PLAN.format(5, 4, 0, 5), "adds up to 9 for Leeds, whose amount is 10"),
        (WITH_PLAN.format(6, 4, -1, 6), "negative on Turin → York"),
    ],
)
def test_a_plan_that_is_no_start(tmp_path, rows, words):
    got = run(save_book(tmp_path / "b.xlsx", rows), "--by-hand", "plan")
    assert (got["cost"], got["by_hand"]) == (55, None)
    assert words in got["notes"][0]
    sheets = values(got["output"])
    assert SHEET not in sheets and words in str(sheets["DTP Summary"])


def test_a_solver_model_is_worked_too(tmp_path):
    got = run(SAMPLES / "solver-model.xlsx", "-o", tmp_path / "o.xlsx", "--by-hand", "vogel")
    assert got["by_hand"]["cost"] == got["cost"]


def test_what_ifs_and_scenarios_get_the_steps_of_the_problem_that_is_shown(tmp_path):
    book = save_book(tmp_path / "b.xlsx", TEXTBOOK)
    assert run(book, "--by-hand", "vogel", "--what-if", "cost +1")["by_hand"]["cost"] == 743
    rows = (
        "Cost|York|Milan\nLeeds|1|9\nTurin|9|1\n\nPlant|Supply\nLeeds|10\nTurin|5\n\n"
        "Store|Scenario|Demand\nYork|Base|5\nMilan|Base|10\nYork|Low|4\nMilan|Low|8"
    )
    got = run(save_book(tmp_path / "c.xlsx", rows), "--by-hand", "vogel", "--each", "Scenario")
    assert got["by_hand"]["cost"] == 55


COSTS, MARGINS = [[1, 9], [9, 1]], [[10, 5], [5, 10]]


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (Problem(np.ones((11, 2)), [[2] * 11, [11, 11]]), "this problem is 11 × 2"),
        (Problem(np.ones((2, 2, 2)), [[1, 1]] * 3), "has 3: Source, Destination and Mode"),
        (Problem(COSTS, MARGINS, limits=[Limit(None, 9)]), "limits on routes"),
        (Problem(COSTS, MARGINS, charges=[Charge(0, 5)]), "fixed costs"),
        (Problem(COSTS, MARGINS, charges=[Charge((0, 1), 5, per=2)]), "whole trucks"),
        (Problem(COSTS, [MARGINS[0], Margin(1, [5, 10], prices=20)]), "selling prices"),
        (Problem(COSTS, [None, [5, 10]]), "one amount for each row"),
        (Problem.from_network([(0, 1), (1, 2)], [3, 4], [[5, 0, 0], [0, 0, 5]]), "hubs"),
        (Problem.from_routes([(0, 0), (0, 0)], [1, 2], [[1], [1]]), "listed twice"),
        (Problem(COSTS, MARGINS, [">=", ">="]), "ships other amounts"),
        (Problem(COSTS, [MARGINS[0], Margin(1, [5, 10], penalties=2)]), "ships other amounts"),
    ],
)
def test_a_problem_that_fits_no_tableau_keeps_its_answer(problem, words):
    outcome = worked(problem, "vogel")
    assert lesson_of(outcome) is None and outcome.baseline.optimal
    assert outcome.warnings[0].startswith("There are no steps by hand.")
    assert words in outcome.warnings[0]


def test_whole_units_need_whole_amounts():
    assert worked(KNOWN, "vogel", integer=True).by_hand
    outcome = worked(Problem(COSTS, [[10.5, 5.5], [5, 10]]), "vogel", integer=True)
    assert "not whole" in outcome.not_by_hand


def test_an_unknown_start_is_refused():
    with pytest.raises(InputError, match="northwest, least-cost, vogel or plan"):
        worked(KNOWN, "modi")


@needs_libreoffice
@pytest.mark.parametrize("shape", ["3x4", "10x10"])
def test_no_printed_page_ends_within_a_step(tmp_path, shape):
    book = tmp_path / "b.xlsx"
    cli("new", book, "--exercise", shape, "--seed", 1, "--with", "unbalanced")
    result = tmp_path / run(book, "--by-hand", "vogel")["output"]
    sheet = openpyxl.load_workbook(result)[SHEET]
    (pdf,) = convert([result], "pdf", tmp_path)
    try:
        text = subprocess.run(["pdftotext", "-layout", pdf, "-"], capture_output=True).stdout
    except FileNotFoundError:
        pytest.skip("needs Poppler")
    tops = [page.strip().partition("\n")[0] for page in text.decode().split("\f")]
    first = tops.index("By hand, from Vogel's method")
    starts = [sheet.cell(one.id + 1, 1).value for one in sheet.row_breaks.brk]
    assert len(starts) > 3 and all(start.startswith("Step ") for start in starts)
    assert tops[first + 1 : first + 1 + len(starts)] == starts
