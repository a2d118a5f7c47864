"""The formulas through xlwings' real decorators and `call_udf`, with only pywin32 replaced."""

import io
import re
from types import SimpleNamespace

import pytest

from dtp_xl import pipeline
from dtp_xl.core.paradox import search
from dtp_xl.excel.addin import vba
from dtp_xl.spreadsheet import answers
from dtp_xl.spreadsheet.catalog import DESCRIPTIONS
from tests.books import PARADOX
from tests.excel.fake_excel import Error
from tests.sheets import EXPECTED, SAMPLES, rows_of, with_cell

MODULE = "dtp_xl.excel.udfs"


@pytest.fixture
def data(open_book):
    return open_book()._add("Data", rows_of(PARADOX))


def test_the_wrappers_agree_with_xlwings_generator(server):
    text = io.StringIO()
    server.generate_vba_wrapper(
        MODULE, server.get_udf_module(MODULE, None), text, SimpleNamespace(Name="x.xlsm")
    )
    generated = re.sub(r"#If.*?\n|#Else.*?#End If", "", text.getvalue(), flags=re.DOTALL)

    def functions(source):
        bodies = re.findall(r"^Function .*?^End Function", source, flags=re.DOTALL | re.MULTILINE)
        ours_only = ("Attribute", "Dim k", "If IsObject", "Set argsArray", "Else", "End If")
        lines = ([line.strip() for line in body.splitlines()] for body in bodies)
        return sorted(
            [line for line in body if line and not line.startswith(ours_only)] for body in lines
        )

    assert functions(vba.modules()["DtpFormulas"]) == functions(generated)
    assert len(functions(generated)) == 5
    for name, description in DESCRIPTIONS.items():
        described = getattr(server.get_udf_module(MODULE, None), name).__xlfunc__
        assert described["ret"]["doc"] == description
        assert all(0 < len(argument["doc"]) <= 255 for argument in described["args"])


@pytest.mark.parametrize("name", DESCRIPTIONS)
def test_each_formula_gives_a_rectangle(name, call, data):
    table = call(name, data.range("A1:D4"))
    assert len({len(row) for row in table}) == 1
    assert {type(value) for row in table for value in row} <= {str, float, int}
    assert any(55 in row or -7 in row or 9 in row for row in table)


@pytest.mark.parametrize(
    "name",
    [
        "pivot.xlsx",
        "slices-4d.xlsx",
        "separate-lists.xlsx",
        "route-list-repeated-margins.xlsx",
        "solver-model.xlsx",
        "tableau-gaps.xlsx",
    ],
)
def test_one_range_in_any_layout(name, call, open_book):
    book = open_book()
    book._load(SAMPLES / name)
    assert call("DTP_COST", book._sheets[0].range("A:Z")) == [[EXPECTED[name]["cost"]]]


def test_costs_then_margins_as_ranges_or_arrays(call, data):
    ranges = [data.range(address) for address in ("B2:C3", "D2:D3", "B4:C4")]
    arrays = [((1.0, 9.0), (9.0, 1.0)), ((10.0,), (5.0,)), (5.0, 10.0)]
    assert call("DTP_COST", *ranges) == call("DTP_COST", *arrays) == [[55]]
    assert call("DTP_COST", *ranges, "maximize") == [[135]]
    assert call("DTP_SOLVE", *ranges)[-1] == ["Total", "", 15, "", 55]


@pytest.mark.parametrize(
    ("option", "cost"), [(True, 34), ("Integer", 34), (False, 30.5), (-2147352572, 30.5)]
)
def test_whole_units_can_be_asked_for(option, cost, call, data):
    costs = (15.0, 15.0), (1.0, 13.0), (3.0, 19.0), (17.0, 6.0)
    assert call("DTP_COST", costs, (2.0, 4.0), (4.0, 2.0), (5.0, 1.0), option) == [[cost]]


def test_assumptions_are_shown_below_the_table(call, open_book):
    sheet = open_book()._add("Data", with_cell(PARADOX, "D2", 12.0))
    assert call("DTP_SOLVE", sheet.range("A1:D4"))[-1][0].startswith("Note: There is 2 left")


@pytest.mark.parametrize("value", ["1O", Error("#N/A"), Error("#SPILL!")])
def test_bad_input_gives_one_short_line_that_names_the_cell(value, call, open_book):
    rows = [[], *([None, *row] for row in with_cell(with_cell(PARADOX, "C2", value), "C3", "?"))]
    ((line,),) = call("DTP_SOLVE", open_book()._add("Rates", rows).range("B2:E5"))
    assert (line.startswith("Rates!D3 holds"), "\n" in line, len(line) < 255) == (True, False, True)


@pytest.mark.parametrize(
    ("name", "worked_out"),
    [("DTP_SOLVE", []), ("DTP_PARADOX", ["best plan"]), ("DTP_STEPS", ["best plan", "walk"])],
)
def test_a_formula_works_out_only_what_it_returns(name, worked_out, call, data, monkeypatch):
    reports = []
    monkeypatch.setattr(answers, "_remembered", {})
    monkeypatch.setattr(answers.Clock, "report", lambda _, activity: reports.append(activity))
    for _ in range(2):
        call(name, data.range("A1:D4"))
    assert [
        one.partition(" the ")[2] for one in reports if " the " in one and "problem" not in one
    ] == worked_out


def test_the_formulas_share_one_solve_until_a_cell_changes(call, data, monkeypatch):
    solves = []
    for module in (pipeline, search):
        solve = module.solve_within
        monkeypatch.setattr(
            module, "solve_within", lambda *given, solve=solve: solves.append(1) or solve(*given)
        )
    monkeypatch.setattr(answers, "_remembered", {})
    for name in DESCRIPTIONS:
        call(name, data.range("A1:D4"))
    assert len(solves) == 1
    data._cells[2, 2] = 2.0
    assert (call("DTP_COST", data.range("A1:D4")), len(solves)) == ([[60]], 2)


@pytest.mark.parametrize(
    ("arguments", "cost"),
    [
        (["B2:C3", "D2:D3", "B4:C4", "most", "B7:C8"], 140),
        (["A1:D4", "most", "A6:C8"], 140),
        (["A1:D4", "most", 15.0], 140),
        (["A1:D4", "charge", "A10:B11"], 122),
        (["A1:C3", "supply", "A13:C15", "demand", "A17:C19"], 170),
    ],
)
def test_a_role_is_followed_by_its_range(arguments, cost, call, open_book):
    text = (
        "|Oslo|Graz|Supply\nLeeds|1|5|30\nTurin|4|2|20\nDemand|20|30\n\n"
        "|Oslo|Graz\nLeeds|15|99\nTurin|99|99\n\nLeeds|5\nTurin|7\n\n"
        "|Tea|Jam\nLeeds|10|20\nTurin|20|0\n\n|Tea|Jam\nOslo|20|0\nGraz|10|20"
    )
    sheet = open_book()._add("Data", rows_of(text))
    given = (sheet.range(one) if ":" in str(one) else one for one in arguments)
    assert call("DTP_COST", *given) == [[cost]]


def test_formulas_name_what_they_left_out_and_say_how_to_answer(open_book, call):
    sheet = open_book()._add("Data", rows_of(PARADOX + "\nZorp|4|7"))
    sheet._comments[2, 2] = "Old rate"
    whole = sheet.range("A1:D5")
    left_out = [row[0] for row in call("DTP_SOLVE", whole) if str(row[0]).startswith("Left out")]
    assert (len(left_out), call("DTP_COST", whole)) == (2, [[55]])
    sheet._number_formats |= {(2, 2): '0 "USD"', (3, 3): '0 "EUR"'}
    assert 'add "times 1", Data!B2:C3' in call("DTP_COST", whole)[0][0]
    assert call("DTP_COST", whole, "times 2", sheet.range("B2:C3")) == [[110]]


def test_the_explanation_follows_all_else(call, data):
    table = call("DTP_PARADOX", data.range("A1:D4"))
    assert table[1:6] == [
        ["Cost", "", 55, 20, -35],
        ["Flow", "", 15, 20, 5],
        ["Dimension", "Item", "Cheapest", "Ship more", "Raise by"],
        ["Source", "Turin", 5, 10, 5],
        ["Destination", "York", 5, 10, 5],
    ]
    assert table[7][0] == "Why shipping more costs less"
    assert table[8][0].startswith("Turin makes 5 more for Milan, at 1 each.")
    data._cells[2, 3] = 1.5
    lines = [row[0] for row in call("DTP_PARADOX", data.range("A1:D4"))]
    assert lines[0].startswith("The cheapest plan costs 17.5")
    assert lines[-3].startswith("Each extra unit for York costs 0.5, for at least the first 5.")
