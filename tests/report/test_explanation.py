"""The explanation through every door, in the user's words."""

import re
from pathlib import Path

import openpyxl
import pytest

from dtp_xl.report.explanation import NOT_WORKED_OUT, topics
from tests.books import NO_PARADOX, PARADOX, cli, run, save_book, values
from tests.report.test_pages import compact, has_cells, outcome, result
from tests.sheets import PLANNER_SAMPLES

EXAMPLES = Path(__file__).parents[2] / "workbook"
STORY = (
    "Turin makes 5 more for Milan, at 1 each. So Leeds stops sending 5 to Milan at 9, and sends "
    "them to York at 1. That saves 35."
)
SPARE = (
    "Freight|York|Milan|Capacity\nLeeds|6|9|100\nTurin|9|5|40\nDemand|50|70\n\n"
    "Plan|York|Milan\nLeeds|30|50\nTurin|20|20"
)


def texts(rows):
    return [value for row in rows for value in row if isinstance(value, str)]


def test_the_terminal_the_summary_and_the_json_say_the_same(tmp_path):
    book = save_book(tmp_path / "book.xlsx", PARADOX)
    (reason,) = run(book)["paradox"]["why"]
    assert (list(reason), reason["saving"]) == (["text", "saving"], 35)
    assert reason["text"].startswith(STORY)
    table = [
        ["Turin → Milan", 5, 1, 5],
        ["Leeds → Milan", -5, 9, -45],
        ["Leeds → York", 5, 1, 5],
        ["York gets 5 more", -35],
    ]
    printed = [re.split(r"  +", line) for line in cli("run", book, "--verbose")[1].splitlines()]
    assert ["Leeds → Milan", "-5", "9", "-45"] in printed
    sheets = values(tmp_path / "book.dtp.xlsx")
    for name in ("DTP Summary", "DTP Paradox"):
        assert all(has_cells(compact(sheets[name]), row) for row in table)
    summary = compact(sheets["DTP Summary"])
    assert summary[4:6] == [
        ["Cost", 55, 20, -35, 15, -40],
        ["Flow (units shipped)", 15, 20, 5, 15, 0],
    ]


@pytest.mark.parametrize(
    "sheet",
    [
        "|Leeds|Turin|Demand\nYork|1|9|5\nMilan|9|1|10\nSupply|10|5",
        "Store|Plant|Cost|Demand|Supply\nYork|Leeds|1|5|10\nMilan|Leeds|9|10|10\n"
        "York|Turin|9|5|5\nMilan|Turin|1|10|5",
        "To|From|Cost\nYork|Leeds|1\nMilan|Leeds|9\nYork|Turin|9\nMilan|Turin|1\n\n"
        "Plant|Supply\nLeeds|10\nTurin|5\n\nStore|Demand\nYork|5\nMilan|10",
        "Store \\ Plant|Leeds|Turin|Amount\nYork|1|9|5\nMilan|9|1|10\nAmount|10|5",
        "|Leeds|Turin|Demand\nYork|1|9|5\nMilan|9|1|10\nTotal|10|5",
    ],
    ids=["turned grid", "stores first", "to before from", "told by names", "told by one caption"],
)
def test_the_sources_send_whichever_way_the_sheet_is_laid_out(sheet):
    found = outcome(sheet)
    assert found.why[0].text.startswith(STORY)
    assert not [what for what, _ in found.read if what.endswith("amounts")]
    assert not [one.text for one in found.raises if re.search(r"\((From|To)\)", one.text)]


def test_numbered_places_are_not_taken_for_amounts():
    text = outcome("Plant \\ Store|7|8|Supply\n1|1|9|10\n2|9|1|5\nDemand|5|10").why[0].text
    assert text.startswith("Plant 2 makes 5 more for Store 8, at 1 each.")


@pytest.mark.parametrize("name", ["paper", "freight", "hubs", "months"])
def test_the_examples_add_up_and_keep_our_terms_off_the_summary(name, tmp_path):
    data = run(EXAMPLES / f"{name}.xlsx", "-o", tmp_path / "out.xlsx")
    saving = data["cost"] - data["paradox"]["best"]["cost"]
    assert sum(one["saving"] for one in data["paradox"]["why"]) == saving
    summary = texts(values(tmp_path / "out.xlsx")["DTP Summary"])
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["DTP Summary"]
    corner = next(c for row in sheet for c in row if c.value == "Why shipping more costs less")
    chain, chains = 0, []
    for label, change, unit, cost in sheet.iter_rows(corner.row + 1, None, corner.column):
        if cost.value is not None and label.font.b:
            assert chain in (0, cost.value)
            chain, chains = 0, [*chains, cost.value]
        elif cost.value is not None:
            assert change.value is None or change.value * unit.value == cost.value
            chain += cost.value
        else:
            break
    assert sum(chains) == -saving
    terminal = cli("run", EXAMPLES / f"{name}.xlsx", "-o", tmp_path / "out.xlsx", "-v")[1]
    said = " ".join([*summary, terminal.rpartition("Wrote")[0]])
    assert not re.search(r"(?i)\b(margin|dual)s?\b", said)


def test_a_network_is_told_in_the_words_of_its_sheet_and_keeps_its_keys(tmp_path):
    data = run(EXAMPLES / "hubs.xlsx", "-o", tmp_path / "out.xlsx")
    assert "Perth × Juice" in data["duals"]["Source × Product"]
    assert "Source × Product amounts" in data["read"]
    sheets = values(tmp_path / "out.xlsx")
    summary = compact(sheets["DTP Summary"])
    assert has_cells(compact(sheets["DTP Paradox"]), ["Juice from Perth", 40, 45, 5])
    assert has_cells(compact(sheets["DTP Allocations"]), ["Juice at Carlisle", 110, 115, 5])
    assert ["Supply", "Problem!B6:C8, by Plant and Product"] in compact(sheets["DTP Notes"])
    assert any("is the sum of Freight and Handling cost." in text for text in texts(summary))
    assert not [text for rows in sheets.values() for text in texts(rows) if "Source ×" in text]


@pytest.mark.parametrize("path", [EXAMPLES / "hubs.xlsx", PLANNER_SAMPLES / "products-list.xlsx"])
def test_a_listed_step_shows_only_what_it_changes_and_adds_up(path, tmp_path):
    steps = run(path, "-o", tmp_path / "out.xlsx")["paradox"]["steps"]
    rows = values(tmp_path / "out.xlsx")["DTP Iterations"]
    for place, step in enumerate(steps, 1):
        moves = [row[3:8] for row in rows if row[0] == place and row[1] in ("DS+", "DS-")]
        for before, change, after, unit, paid in moves:
            assert (before + change, change * unit) == pytest.approx((after, paid))
            assert change != 0 <= after
        assert sum(move[-1] for move in moves) == pytest.approx(step["rate"] * step["theta"])
    assert steps


def test_without_a_paradox_the_cost_leads_and_advice_follows(tmp_path):
    book = save_book(tmp_path / "book.xlsx", SPARE)
    first, *lines = cli("run", book, "--verbose")[1].splitlines()
    assert first == (
        "The cheapest plan costs 770 at a flow of 120, 140 less than your plan's 910. No paradox: "
        "shipping more cannot lower that."
    )
    found = run(book)["paradox"]
    advice = [*found["cheapest_volume"], *found["limit_to_relax"]]
    assert [(one["item"], one["rate"], one["units"]) for one in advice] == [
        ("York", 6, 20),
        ("Milan", 9, 20),
        ("Turin", 4, 30),
    ]
    summary = texts(values(tmp_path / "book.dtp.xlsx")["DTP Summary"])
    assert (summary[0], found["why"]) == (first, [])
    for one in advice:
        assert one["text"] in summary
        assert one["text"] in [line[7:] for line in lines]


def test_a_balanced_problem_says_what_can_move_together(tmp_path):
    rows = compact(values(result(tmp_path, PARADOX))["DTP Duals"])
    assert ["Turin", "York", -7, 5, 5] in rows
    assert ["Source", "Turin", 5, 5, 5] not in rows
    together = run(tmp_path / "book.xlsx")["sensitivity"]["together"]
    amounts = [{"name": "Source", "item": "Turin"}, {"name": "Destination", "item": "York"}]
    assert {"amounts": amounts, "rate": -7, "low": -5, "high": 5} in together


def test_a_header_is_repeated_in_print_only_above_its_own_table(tmp_path):
    lanes = [[f"P{i}", f"C{j}", 1 + (i * j) % 7] for i in range(12) for j in range(100)]
    supplies, demands = [[f"P{i}", 25] for i in range(12)], [[f"C{j}", 3] for j in range(100)]
    sheets = {"Supply": [["Plant", "Supply"], *supplies], "Demand": [["Store", "Demand"], *demands]}
    run(save_book(tmp_path / "book.xlsx", [["Plant", "Store", "Cost"], *lanes], **sheets))
    assert openpyxl.load_workbook(tmp_path / "book.dtp.xlsx")["DTP Allocations"].print_title_rows
    run(EXAMPLES / "months.xlsx", "-o", tmp_path / "out.xlsx")
    assert not any(
        sheet.print_title_rows for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx")
    )


def test_a_choice_without_amounts_of_its_own_still_gets_its_grids(tmp_path):
    path = PLANNER_SAMPLES.with_name("field-cases-2") / "quantity-breaks-a.xlsx"
    assert run(path, "-o", tmp_path / "out.xlsx")["paradox"]["exists"]
    assert "The plan after the last step" in texts(values(tmp_path / "out.xlsx")["DTP Iterations"])


def test_solving_alone_gives_no_advice(tmp_path):
    printed = cli("run", save_book(tmp_path / "book.xlsx", NO_PARADOX), "--no-paradox", "-v")[1]
    assert (printed.startswith("The cheapest plan costs 20"), "Grow" in printed) == (True, False)


def test_advice_is_left_open_once_the_time_is_up():
    found = outcome(SPARE)
    found.clock.stop()
    assert (found.cheapest_volume, found.limit_to_relax) == (None, None)
    assert [topic.lines for topic in topics(found)] == [[NOT_WORKED_OUT]]
