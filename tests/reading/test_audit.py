"""Whatever is tied to the problem is used, excused by its structure, or named."""

import json
import shlex
from dataclasses import replace

import openpyxl
import pytest
from openpyxl.comments import Comment
from openpyxl.styles import Font

from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.selection import Selection
from dtp_xl.reading.units.unit import Unit, unit_of, unit_of_format
from tests.books import cli, convert, needs_libreoffice, run, save_book, values
from tests.excel.test_corrections import choose
from tests.reading.test_roles import DEMAND, GRID, LEGS, LISTS, ROUTES, SUPPLY, grid, routes
from tests.sheets import optimum, read, selection_of

TIDY = GRID + LISTS
PLANTS = "Plant|Supply|{}\nLeeds|30|{}\nTurin|20|{}\n\n"

NAMED = {
    "a column of figures": ({"S": GRID + PLANTS.format("Zorp", 7, 9) + DEMAND}, "Zorp"),
    "a column of yes and no": ({"S": GRID + PLANTS.format("Zorp", "Yes", "No") + DEMAND}, "Zorp"),
    "a column in another language": (
        {"S": GRID + PLANTS.format("Stand", "Offen", "Zu") + DEMAND},
        "Stand",
    ),
    "one mark in a column": ({"S": routes("Cost|Zorp", "1|", "5|X", "4|", "2|") + LISTS}, "Zorp"),
    "a row under a tableau": (
        {"S": "|A|B|Supply\nX|1|5|30\nY|4|2|20\nDemand|20|30\nZorp|3|8"},
        "Zorp",
    ),
    "a grid on another sheet": ({"S": TIDY, "T": grid("Zorp", "Y|N", "N|Y")}, "Zorp"),
    "a list on another sheet": ({"S": TIDY, "T": "Site|Zorp\nLeeds|4"}, "Zorp"),
    "a bare list of lanes": ({"S": TIDY, "T": "Zorp\nFrom|To\nLeeds|Oslo"}, "Zorp"),
    "a bare name": ({"S": TIDY, "T": "Zorp\nTurin"}, "Zorp"),
    "a figure": ({"S": TIDY, "T": "Parameter|Value\nZorp|4"}, "Zorp"),
    "a figure under its caption": ({"S": TIDY, "T": "Zorp\n4"}, "Zorp"),
    "a figure that equals a sum": ({"S": TIDY + "Zorp|5"}, "Zorp"),
    "a switch": ({"S": TIDY, "T": "Zorp|Yes"}, "Zorp"),
    "a word as a setting": ({"S": TIDY, "Settings": "Zorp|Strict\nBlip|Fast\nQuux|None"}, "Zorp"),
    "a sentence": ({"S": TIDY + "Turin cannot ship in winter"}, "Turin cannot ship in winter"),
}
EXCUSED = {
    "a total": GRID + "Plant|Supply\nLeeds|30\nTurin|20\nTotal|50\n\n" + DEMAND,
    "a formula on used cells": GRID + PLANTS.format("Zorp", "=B6*3→90", "=B7*3→60") + DEMAND,
    "what a formula draws on": GRID
    + "Plant|Zorp|Supply\nLeeds|10|=B6*3→30\nTurin|7|=B7*3-1→20\n\n"
    + DEMAND,
    "a copy": TIDY + "Plant|Zorp\nTurin|20\nLeeds|30",
    "an ID": routes("Cost|Lane", "1|LO", "5|LG", "4|TO", "2|TG") + LISTS,
    "the parts of the costs": routes(
        "Freight|Tolls|Total cost", "0.5|0.5|1", "4|1|5", "1|3|4", "2|0|2"
    )
    + LISTS,
    "coordinates": GRID
    + "Plant|Supply|Latitude|Longitude\nLeeds|30|53.8|-1.5\nTurin|20|45.1|7.7\n\n"
    + DEMAND,
    "a plan with its cost": routes("Cost|Shipped|Paid", "1|20|20", "5|10|50", "4|0|0", "2|20|40")
    + LISTS,
    "a title and a date": "Distribution plan 2026\n\n" + TIDY,
}
ASKED = {
    "units that nobody knows": GRID
    + SUPPLY.replace("Supply", "Supply (ferns)")
    + DEMAND.replace("Demand", "Demand (bales)"),
    "a cost for something else": grid("Cost per drum", "1|5", "4|2")
    + SUPPLY
    + DEMAND.replace("Demand", "Demand (t)"),
    "a week against a month": GRID
    + SUPPLY.replace("Supply", "Weekly supply")
    + DEMAND.replace("Demand", "Demand per month"),
    "two currencies": grid("Cost (EUR)", "1|5", "4|2")
    + PLANTS.format("Fixed cost (USD)", 70, 90)
    + DEMAND,
    "typed currencies": grid("Cost", "€1|€5", "$4|$2") + LISTS,
    "little of the demand": GRID + "Plant|Supply\nLeeds|3\nTurin|2\n\n" + DEMAND,
    "a hub that nothing leaves": LEGS.rstrip() + "\nLeeds|Dover|1\n\n" + LISTS,
    "a cost that dwarfs the freight": GRID + PLANTS.format("Cost", 7000, 9000) + DEMAND,
    "a choice among years": routes("Year|Cost", "2025|1", "2025|5", "2025|4", "2025|2").rstrip()
    + routes("", "2026|2", "2026|6", "2026|5", "2026|3")[8:]
    + LISTS,
}


@pytest.mark.parametrize("name", NAMED)
def test_what_is_not_used_is_named_and_can_be_ignored(name):
    sheets, caption = NAMED[name]
    finding = read(**sheets).left_out[0]
    assert finding.caption == caption
    after = read(**sheets, selection=selection_of(finding.choices[-1].flags))
    assert caption not in [one.caption for one in after.left_out]
    assert optimum(**sheets) == optimum(**sheets, selection=selection_of(finding.choices[-1].flags))


@pytest.mark.parametrize("name", EXCUSED)
def test_structure_excuses(name):
    assert [finding.name for finding in read(EXCUSED[name]).left_out] == []


@pytest.mark.parametrize("name", ASKED)
def test_a_probably_wrong_number_is_a_question_whose_choices_work(name):
    with pytest.raises(QuestionError) as caught:
        read(ASKED[name])
    for choice in caught.value.choices:
        try:
            assert read(ASKED[name], selection=selection_of(choice.flags)).problem.shape
        except QuestionError as further:
            assert further.subject != caught.value.subject


def test_given_ranges_are_audited_too():
    sheet = GRID + PLANTS.format("Zorp", 7, 9) + DEMAND
    reading = read(sheet, selection=Selection(costs=["B2:C3"], margins=["B6:B7", "B10:B11"]))
    assert [finding.caption for finding in reading.left_out] == ["Zorp"]


@pytest.mark.parametrize(
    ("sheet", "cost", "doubt"),
    [
        (TIDY.replace("Leeds|30", "Leeds|3").replace("Turin|20", "Turin|2"), 7, "covers only 5 of"),
        (TIDY.replace("Supply", "Supply (pallets)").replace("Demand", "Demand (kg)"), 110, "kg"),
    ],
    ids=["little is served", "units differ"],
)
def test_a_doubt_about_given_ranges_is_named_and_asked_only_if_strict(sheet, cost, doubt):
    given = selection_of("--cost B2:C3 --margin B6:B7 --margin B10:B11")
    assert optimum(sheet, selection=given) == cost
    assert doubt in read(sheet, selection=given).left_out[0].why
    for selection in (Selection(), replace(given, strict=True)):
        with pytest.raises(QuestionError, match=doubt):
            read(sheet, selection=selection)


def test_another_problem_is_no_finding():
    other = GRID + SUPPLY + DEMAND.replace("20", "10") + "Zorp|4"
    assert read(S=TIDY, T=other, selection=Selection("S")).left_out == []


def test_a_likely_role_that_changes_nothing_is_named_and_not_asked():
    sheet = routes("Cost|Max temperature", "1|90", "5|90", "4|80", "2|90") + LISTS
    assert [finding.caption for finding in read(sheet).left_out] == ["Max temperature"]


def test_a_file_that_contributes_nothing_is_named(tmp_path):
    (tmp_path / "problem.csv").write_text(TIDY.replace("|", ","))
    (tmp_path / "extra.csv").write_text("a,b,c\n1,2,3\n4,5,6\n")
    (finding,) = run(tmp_path / "problem.csv", tmp_path / "extra.csv")["left_out"]
    assert (finding["caption"], finding["range"]) == ("extra", "extra!A1:C3")


@pytest.fixture
def marked(tmp_path):
    path = save_book(tmp_path / "book.xlsx", TIDY)
    book = openpyxl.load_workbook(path)
    book["Data"]["A7"].font = Font(strike=True)
    book["Data"]["B2"].comment = Comment("Old rate", "")
    book.save(path)
    return path


def test_strikes_and_comments_on_used_cells_are_named_until_ignored(marked):
    result = run(marked, "--in-place")
    assert [one["range"] for one in result["left_out"]] == ["Data!A7", "Data!B2"]
    for cell in ("A7", "B2"):
        choose(marked, f"!{cell}", "ignore")
    for _ in range(2):
        result = run(marked, "--in-place")
        assert (result["cost"], result["left_out"]) == (110, [])


@needs_libreoffice
@pytest.mark.parametrize("kind", ["ods", "xls"])
def test_other_formats_show_them_too(kind, marked, tmp_path):
    (path,) = convert([marked], kind, tmp_path / "other")
    assert [one["range"] for one in run(path)["left_out"]] == ["Data!A7", "Data!B2"]


def test_number_formats_state_units(tmp_path):
    path = save_book(tmp_path / "book.xlsx", TIDY)
    book = openpyxl.load_workbook(path)
    for cell, code in {
        "B2": "[$€-x-euro2] 0",
        "C2": "[$€-x-euro2] 0",
        "B3": '"£"0',
        "C3": '"£"0',
    }.items():
        book["Data"][cell].number_format = code
    book.save(path)
    status, _, error = cli("run", path)
    assert (status, "mixes EUR and GBP" in error) == (2, True)


def test_left_out_stands_under_the_verdict_and_strict_asks(tmp_path):
    path = save_book(tmp_path / "book.xlsx", TIDY, Rules="Zorp|4")
    lines = cli("run", path)[1].splitlines()
    assert lines[1].startswith('Left out: "Zorp" in Rules!B1')
    summary = values(tmp_path / "book.dtp.xlsx")["DTP Summary"]
    assert (summary[2][0].startswith(lines[1]), summary[4][1]) == (True, 110)
    status, output, _ = cli("run", path, "--strict", "--json")
    flags = shlex.split(json.loads(output)["choices"][-1]["flags"])
    assert (status, run(path, "--strict", *flags)["left_out"]) == (2, [])


@pytest.mark.parametrize(
    ("sheet", "cells"),
    [
        (ROUTES + LISTS + "Zorp|Yes", "B15"),
        (GRID + PLANTS.format("Zorp", "A", "B") + DEMAND, "C6:C7"),
    ],
)
def test_ignore_on_the_sheet_follows_cells_that_move(sheet, cells, tmp_path):
    path = save_book(tmp_path / "book.xlsx", sheet)
    assert len(run(path, "--in-place")["left_out"]) == 1
    choose(path, cells, "ignore", lambda book: book.worksheets[0].insert_rows(1, 3))
    assert [run(path, "--in-place")["left_out"] for _ in range(2)] == [[], []]


def test_demand_that_is_not_served_is_in_the_verdict(tmp_path):
    path = save_book(tmp_path / "book.xlsx", GRID + SUPPLY + DEMAND.replace("30", "40"))
    assert cli("run", path)[1].splitlines()[0].endswith("10 of the demand of 60 is not served.")


@pytest.mark.parametrize(
    ("text", "unit"),
    [
        ("Stock (kg)", Unit(measure="kg")),
        ("capacity_t", Unit(measure="t")),
        ("Supply T", Unit()),
        ("Plant/Store", Unit()),
        ("Supply (at most)", Unit()),
        ("Annual capacity ('000 cases)", Unit(scale=1000, measure="case", period="year")),
        ("Fixed cost ($000)", Unit(money="USD", scale=1000)),
        ("kEUR a month", Unit(money="EUR", scale=1000, period="month")),
        ("Rate (EUR/100 kg)", Unit(money="EUR", per="kg", count=100)),
        ("Price_Per_Ton", Unit(per="ton")),
        ("€/tonne-km", Unit(money="EUR", per="t", per_length="km")),
        ("Cost per pallet per 100 km", Unit(per="pallet", per_length="km", length_count=100)),
        ("Cost per lane", Unit()),
        ("Duty %", Unit(is_share=True)),
    ],
)
def test_the_unit_of_a_caption(text, unit):
    assert unit_of(text) == unit


def test_the_unit_of_a_format():
    codes = ['#,##0 "kg"', "0.0%", "[$$-409]#,##0.00", '$#,##0,"k"']
    assert [*map(unit_of_format, codes)] == [
        Unit(measure="kg"),
        Unit(is_share=True),
        *[Unit(money="USD")] * 2,
    ]
