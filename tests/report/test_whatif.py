"""A rerun says what changed, and scenarios stand side by side."""

import shutil
from pathlib import Path

import openpyxl
import pytest

from dtp_xl.core.clock import Clock
from dtp_xl.files.source import open_source
from dtp_xl.pipeline import Options, answer
from dtp_xl.report.whatif import record
from dtp_xl.report.whatif.changes import Changes
from tests.books import PARADOX, cli, convert, needs_libreoffice, run, save_book, values
from tests.package_check import check_package
from tests.report.test_pages import compact, has_cells
from tests.sheets import read, with_cell

MORE_FROM_TURIN = "|York|Milan|Supply\nLeeds|2|9|7\nTurin|9|1|8\nDemand|5|10"
SCENARIOS = (
    "Cost|York|Milan\nLeeds|1|9\nTurin|9|1\n\nPlant|Supply||Store|Scenario|Demand\n"
    "Leeds|10||York|Base|5\nTurin|5||Milan|Base|10\n|||York|'007|4\n|||Milan|'007|5\n"
    "|||York|Boom|10\n|||Milan|Boom|5"
)


def rerun(tmp_path, rows, *flags, first=PARADOX):
    run(save_book(tmp_path / "book.xlsx", first))
    return run(save_book(tmp_path / "book.xlsx", rows), *flags)["since_last_run"]


def test_a_rerun_gives_the_cost_before_and_after_and_what_moved(tmp_path):
    since = rerun(tmp_path, MORE_FROM_TURIN)
    assert since["cost"] == {"before": 55, "after": 36}
    assert [(one["route"], one["before"], one["after"]) for one in since["routes"]] == [
        (["Leeds", "Milan"], 5, 2),
        (["Turin", "Milan"], 5, 8),
    ]
    assert since["text"] == (
        "The cost fell by 19 (35%), from 55 to 36. 2 routes moved. You changed Freight "
        "(Leeds, York: 1 to 2) and Supply (Leeds: 10 to 7 and Turin: 5 to 8)."
    )
    summary = compact(values(tmp_path / "book.dtp.xlsx")["DTP Summary"])
    assert [f"Since the last run: {since['text']}"] in summary
    assert has_cells(summary, ["Leeds → Milan", 5, 2, -3])
    assert summary[4][:2] == ["Cost", 36]
    printed = cli("run", save_book(tmp_path / "book.xlsx", PARADOX))[1]
    assert "Rerun: The cost rose by 19 (53%), from 36 to 55." in printed


SITES = (
    "Plant|York|Milan|Supply\nLeeds|1|9|10\nTurin|9|1|8\nDemand|5|10\n\n"
    "Plant|Fixed cost\nLeeds|7\nTurin|3"
)


@pytest.mark.parametrize(
    ("rows", "flags", "expected"),
    [
        (with_cell(SITES, "B3", 12.0), [], [("Freight", "Turin, York: 9 to 12")]),
        (with_cell(SITES, "B3", "x"), [], [("Freight", "Turin, York: 9 to none")]),
        (with_cell(SITES, "B8", 4.0), [], [("Fixed cost", "Turin: 3 to 4")]),
        (SITES, ["--ignore", "B7:B8"], [("Fixed cost", "no longer used")]),
        (SITES, ["--times", "B7:B8=2"], [("Fixed cost", "Leeds: 7 to 14 and Turin: 3 to 6")]),
        (SITES, ["--set", "D2:D3", "sense=<="], [("Supply", "its signs or options")]),
        (SITES, ["--integer"], [("Whole units", "was off, now on")]),
        (SITES, ["--max-extra", "5%"], [("Most extra", "was off, now 5%")]),
    ],
)
def test_a_rerun_names_the_inputs_and_options_even_if_the_plan_stays(
    rows, flags, expected, tmp_path
):
    since = rerun(tmp_path, rows, *flags, first=SITES)
    assert [(one["name"], one["text"]) for one in since["inputs"]] == expected


def test_a_table_that_is_too_large_to_keep_is_still_named(tmp_path, monkeypatch):
    monkeypatch.setattr(record, "MOST_FIGURES", 3)
    since = rerun(tmp_path, with_cell(PARADOX, "B3", 9.001))
    assert since["inputs"] == [{"name": "Freight", "text": "some of its 4 figures"}]
    assert rerun(tmp_path, "|Milan|York|Supply\nTurin|1|9|5\nLeeds|9|1|10\nDemand|10|5") is None


def test_a_damaged_record_costs_only_the_names_of_the_inputs(tmp_path):
    run(path := save_book(tmp_path / "book.xlsx", PARADOX), "--in-place")
    book = openpyxl.load_workbook(path)
    book["DTP Notes"]["F1"], book["Data"]["B2"] = book["DTP Notes"]["F1"].value[:60], 2
    book.save(path)
    since = run(path, "--in-place")["since_last_run"]
    assert since["text"].endswith("The unit cost changed on Leeds → York (1 to 2).")


def test_a_source_that_has_gone_is_still_named(tmp_path):
    first = "|York|Milan|Supply\nLeeds|1|9|6\nTotal S.A.|2|8|4\nTurin|9|1|5\nDemand|5|10"
    moved = rerun(tmp_path, PARADOX, first=first)["routes"]
    assert {
        "route": ["Total S.A.", "Milan"],
        "text": "Total S.A. → Milan",
        "before": 4,
        "after": 0,
    } in moved


@pytest.mark.parametrize(
    ("rows", "flags"),
    [
        (PARADOX, []),
        ("|Leeds|Turin|Demand\nMilan|9|1|10\nYork|1|9|5\nSupply|10|5", []),
        ("|Oslo|Graz|Supply\nLyon|1|9|11\nBonn|9|1|4\nDemand|5|10", []),
        (MORE_FROM_TURIN, ["--maximize"]),
    ],
    ids=["the same", "turned round", "another problem", "profits"],
)
def test_nothing_is_compared_that_is_the_same_or_not_alike(rows, flags, tmp_path):
    assert rerun(tmp_path, rows, *flags) is None


@pytest.mark.parametrize(("cell", "is_compared"), [("C5", False), ("E8", False), ("H5", True)])
def test_figures_that_were_typed_over_are_not_passed_off_as_the_last_run(
    cell, is_compared, tmp_path
):
    run(path := save_book(tmp_path / "book.xlsx", PARADOX), "--in-place")
    book = openpyxl.load_workbook(path)
    book["DTP Allocations"][cell], book["Data"]["B2"] = 77, 2
    book.save(path)
    assert (run(path, "--in-place")["since_last_run"] is not None) == is_compared


@needs_libreoffice
def test_a_result_that_another_program_saved_is_compared_all_the_same(tmp_path):
    thirds = with_cell(PARADOX, "B2", 1 / 3)
    run(save_book(tmp_path / "book.xlsx", thirds))
    (saved,) = convert([tmp_path / "book.dtp.xlsx"], "xlsx", tmp_path / "saved")
    assert run(saved)["since_last_run"] is None
    since = run(save_book(tmp_path / "book.xlsx", with_cell(thirds, "C3", 2.0)), "-o", saved)
    assert [one["route"] for one in since["since_last_run"]["unit_costs"]] == [["Turin", "Milan"]]


@pytest.mark.parametrize("number", [1, 2])
def test_the_results_of_earlier_releases_are_compared_too(number, tmp_path):
    stored = Path(__file__).parents[1] / f"data/stored-result-{number}.xlsx"
    path = Path(shutil.copy(stored, tmp_path))
    before = values(path)["DTP Summary"][4][1]
    data = run(path, "--times", f"{run(path)['read']['Costs'][0]}=2", "--in-place")
    assert data["since_last_run"]["cost"] == {"before": before, "after": data["cost"]}


def test_the_comparison_needs_no_command_line(tmp_path):
    run(save_book(tmp_path / "book.xlsx", PARADOX))
    sheets = open_source(tmp_path / "book.dtp.xlsx").result_sheets
    outcome = answer(read(MORE_FROM_TURIN), Options(), Clock()).after(sheets).outcome
    assert Changes.of(outcome).sentence.startswith("The cost fell by 19")


def test_scenarios_stand_side_by_side_with_a_chart(tmp_path):
    data = run(save_book(tmp_path / "book.xlsx", SCENARIOS), "--each", "Scenario")
    assert [[why["saving"] for why in one["paradox"]["why"]] for one in data["scenarios"]] == [
        [35],
        [],
        [],
    ]
    path = tmp_path / "book.dtp.xlsx"
    assert check_package(path)[1:3] == ["DTP Summary", "DTP Scenarios"]
    rows = compact(values(path)["DTP Scenarios"])
    assert rows[0] == ["007 costs least, 9, and Base most, 55."]
    assert [row[:4] + row[5:] for row in rows[4:7]] == [
        ["Base", 55, 20, 15, 0],
        ["007", 9, 9, 9, -46],
        ["Boom", 15, 15, 15, -40],
    ]
    routes = rows[rows.index(["Route", "Base", "007", "Boom"]) + 1 :][:3]
    assert routes == [
        ["Leeds → York", 5, 4, 10],
        ["Leeds → Milan", 5, 0, 0],
        ["Turin → Milan", 5, 5, 5],
    ]
    sheet = openpyxl.load_workbook(path)["DTP Scenarios"]

    def cells(reference):
        return [row[0].value for row in sheet[reference.f.partition("!")[2].replace("$", "")]]

    (chart,) = sheet._charts
    assert [(one.tx.v, cells(one.cat.strRef), cells(one.val.numRef)) for one in chart.series] == [
        ("Cost", ["Base", "007", "Boom"], [55, 9, 15]),
        ("Ship more", ["Base", "007", "Boom"], [20, 9, 15]),
    ]


def test_a_scenario_without_a_plan_gets_no_bar(tmp_path):
    sheet = (
        SCENARIOS.replace("Leeds|1|9", "Leeds|1|x")
        .replace("Base|10", "Base|5")
        .replace("Base|5", "Base|10", 1)
    )
    sheet = sheet.replace("Boom|10", "Boom|5").replace("Milan|Boom|5", "Milan|Boom|10")
    run(save_book(tmp_path / "book.xlsx", sheet), "--each", "Scenario")
    rows = compact(values(tmp_path / "book.dtp.xlsx")["DTP Scenarios"])
    assert rows[0][0].endswith("Boom has no plan.")
    assert rows[6] == ["Boom (no plan)"]


def test_the_scenarios_sheet_is_replaced_and_goes_when_it_is_not_asked_for(tmp_path):
    path = save_book(tmp_path / "book.xlsx", SCENARIOS)
    for flags in (["--each", "Scenario"], ["--each", "Scenario"], ["--only", "Scenario=Boom"]):
        run(path, *flags)
        run(path, *flags, "--in-place")
        own = [name for name in check_package(path) if "Scenarios" in name or "kept" in name]
        assert own == ["DTP Scenarios"] * ("--each" in flags)
    assert sorted(one.name for one in tmp_path.iterdir()) == ["book.dtp.xlsx", "book.xlsx"]


def test_the_names_of_scenarios_stay_text(tmp_path):
    names = ["=1+1", "1-2", "bell\x07 <&>"]
    lines = [
        f"{store},{name},{amount}" for name in names for store, amount in (("A", 5), ("B", 10))
    ]
    (tmp_path / "demand.csv").write_text("\n".join(["Store,Scenario,Demand", *lines]))
    (tmp_path / "cost.csv").write_text("Cost,A,B,Supply\nLeeds,1,9,10\nTurin,9,1,5")
    run(tmp_path / "cost.csv", tmp_path / "demand.csv", "--each", "Scenario")
    check_package(tmp_path / "cost.dtp.xlsx")
    cells = [
        row[0]
        for row in openpyxl.load_workbook(tmp_path / "cost.dtp.xlsx")["DTP Scenarios"]["A5:A7"]
    ]
    assert [(cell.data_type, cell.value[:4]) for cell in cells] == [("s", n[:4]) for n in names]
