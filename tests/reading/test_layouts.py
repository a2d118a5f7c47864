"""Layouts and traps that the random writers do not produce."""

import re

import pytest

from dtp_xl import InputError, solve
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Book, SheetBuilder
from tests.oracle import full_lp
from tests.reading.test_values import TABLEAU
from tests.sheets import optimum, read, rows_of, selection_of, unit_cost, with_cell

COST, MARGINS = [[4, 6, 9], [5, 3, 8], [7, 2, 1]], [[30, 20, 10], [25, 20, 15]]
BEST = full_lp(COST, MARGINS)
GRID = """
      | Oslo | Porto | Graz
Leeds | 4    | 6     | 9
Turin | 5    | 3     | 8
Lyon  | 7    | 2     | 1
"""
LISTS = """
Plant | Supply | | Store | Demand
Lyon  | 10     | | Oslo  | 25
Leeds | 30     | | Porto | 20
Turin | 20     | | Graz  | 15
"""

SAME_PROBLEM = {
    "labels a few cells away": """
        | | | Oslo | Porto | Graz | Supply

        Leeds  | | | 4  | 6  | 9  | 30
        Turin  | | | 5  | 3  | 8  | 20
        Lyon   | | | 7  | 2  | 1  | 10
        Demand | | | 25 | 20 | 15""",
    "from and to captions, and a row of units": """
             |        | To
             |        | Oslo | Porto | Graz | Supply
             |        | €/t  | €/t   | €/t  | t
        From | Leeds  | 4    | 6     | 9    | 30
             | Turin  | 5    | 3     | 8    | 20
             | Lyon   | 7    | 2     | 1    | 10
             | Demand | 25   | 20    | 15""",
    "a blank row among the costs": """
               | Oslo | Porto | Graz | Supply
        Leeds  | 4    | 6     | 9    | 30

        Turin  | 5    | 3     | 8    | 20
        Lyon   | 7    | 2     | 1    | 10
        Demand | 25   | 20    | 15""",
    "margins captioned Total": """
              | Oslo | Porto | Graz | Total
        Leeds | 4    | 6     | 9    | 30
        Turin | 5    | 3     | 8    | 20
        Lyon  | 7    | 2     | 1    | 10
        Total | 25   | 20    | 15   | 60""",
    "totals of the costs beside the margins": """
               | Oslo | Porto | Graz | Total | Supply
        Leeds  | 4    | 6     | 9    | 19    | 30
        Turin  | 5    | 3     | 8    | 16    | 20
        Lyon   | 7    | 2     | 1    | 10    | 10
        Total  | 16   | 11    | 18
        Demand | 25   | 20    | 15""",
    "bare numbers": "4|6|9|30\n5|3|8|20\n7|2|1|10\n25|20|15",
    "bare numbers, margins first": "|25|20|15\n30|4|6|9\n20|5|3|8\n10|7|2|1",
    "labels that are also marks and codes": """
               | X  | M  | '007 | Supply
        '=1+1  | 4  | 6  | 9    | 30
        '1-2   | 5  | 3  | 8    | 20
        12     | 7  | 2  | 1    | 10
        Demand | 25 | 20 | 15""",
    "store numbers": """
        Plant  | 310 | 105 | 207 | Supply
        Leeds  | 4   | 6   | 9   | 30
        Turin  | 5   | 3   | 8   | 20
        Lyon   | 7   | 2   | 1   | 10
        Demand | 25  | 20  | 15""",
    "one list for both": GRID
    + "\n\nName|Amount\nLeeds|30\nTurin|20\nLyon|10\nOslo|25\nPorto|20\nGraz|15",
    "lists with descriptions and other figures": GRID
    + """

        Plant | Country | Floor area | Capacity
        Leeds | UK      | 900        | 30
        Turin | Italy   | 800        | 20
        Lyon  | France  | 700        | 10

        Store | Latitude | Orders
        Oslo  | 59.9     | 25
        Porto | 41.1     | 20
        Graz  | 47.1     | 15""",
    "unlabelled lists": "Costs\n4|6|9\n5|3|8\n7|2|1\n\n\nSupply\n30\n20\n10\n\nDemand|25|20|15",
    "the same labels on both sides": """
        From \\ To | A | B | C | | To | Amount | | From | Amount
        A          | 4 | 6 | 9 | | C  | 15     | | B    | 20
        B          | 5 | 3 | 8 | | B  | 20     | | A    | 30
        C          | 7 | 2 | 1 | | A  | 25     | | C    | 10""",
    "a plan beside the costs, sharing their labels": """
              | Oslo | Porto | Graz | | Oslo | Porto | Graz | Sent           | Supply
        Leeds | 4    | 6     | 9    | | 25   | 0     | 5    | =SUM(F2:H2)→30 | 30
        Turin | 5    | 3     | 8    | | 0    | 20    | 0    | =SUM(F3:H3)→20 | 20
        Lyon  | 7    | 2     | 1    | | 0    | 0     | 10   | =SUM(F4:H4)→10 | 10
              |      |       |      | Demand | 25 | 20 | 15""",
    "a plan with a caption that says cost": """
        Transport cost plan
               | Oslo | Porto | Graz | Supply
        Leeds  | 20   | 5     | 5    | 30
        Turin  | 4    | 14    | 2    | 20
        Lyon   | 1    | 1     | 8    | 10
        Demand | 25   | 20    | 15

        Data"""
    + GRID,
    "distances beside the costs": "Distance (km)"
    + GRID.replace("4", "40")
    + "\nCost per ton"
    + GRID
    + "\n"
    + LISTS,
    "a route list with a plan and its cost": """
        From  | To    | Flow | Rate | Total cost | Supply | Demand
        Leeds | Oslo  | 25   | 4    | 100        | 30     | 25
        Leeds | Porto | 0    | 6    | 0          |        | 20
        Leeds | Graz  | 5    | 9    | 45         |        | 15
        Turin | Oslo  | 0    | 5    | 0          | 20
        Turin | Porto | 20   | 3    | 60
        Turin | Graz  | 0    | 8    | 0
        Lyon  | Oslo  | 0    | 7    | 0          | 10
        Lyon  | Porto | 0    | 2    | 0
        Lyon  | Graz  | 10   | 1    | 10
        Total |       | 60   |      | 215""",
    "an empty plan of zeros with spaced signs": """
        Unit cost | Oslo | Porto | Graz
        Leeds     | 4    | 6     | 9
        Turin     | 5    | 3     | 8
        Lyon      | 7    | 2     | 1

        Shipments | Oslo | Porto | Graz | | Total out      |    | Supply
        Leeds     | 0    | 0     | 0    | | =SUM(B7:D7)→0 | '= | 30
        Turin     | 0    | 0     | 0    | | =SUM(B8:D8)→0 | '= | 20
        Lyon      | 0    | 0     | 0    | | =SUM(B9:D9)→0 | '= | 10

        Total in  | =SUM(B7:B9)→0 | =SUM(C7:C9)→0 | =SUM(D7:D9)→0
                  | '=   | '=    | '=
        Demand    | 25   | 20    | 15""",
    "a plan and costs without labels": """
        4  | 6  | 9
        5  | 3  | 8
        7  | 2  | 1

        0  | 0  | 0 | =SUM(A5:C5)→0 | 30
        0  | 0  | 0 | =SUM(A6:C6)→0 | 20
        0  | 0  | 0 | =SUM(A7:C7)→0 | 10
        =SUM(A5:A7)→0 | =SUM(B5:B7)→0 | =SUM(C5:C7)→0
        25 | 20 | 15""",
    "costs under a title, in line with the plan's columns": """
        Plants | Total         | Oslo | Porto | Graz
        Leeds  | =SUM(C2:E2)→3 | 1    | 1     | 1
        Turin  | =SUM(C3:E3)→3 | 1    | 1     | 1
        Lyon   | =SUM(C4:E4)→3 | 1    | 1     | 1
        Totals |               | =SUM(C2:C4)→3 | =SUM(D2:D4)→3 | =SUM(E2:E4)→3

               | Demands       | 25   | 20    | 15
        Plants | Supply        | Shipping costs from plant to store
        Leeds  | 30            | 4    | 6     | 9
        Turin  | 20            | 5    | 3     | 8
        Lyon   | 10            | 7    | 2     | 1

        Result | =SUM(C13:E13)→45 | =C2*C9→16 | =D2*D9→11 | =E2*E9→18""",
    "items named like captions": TABLEAU.replace("Leeds", "Stock").replace("Graz", "Surplus"),
    "other figures beside the supply": """
               | Oslo | Porto | Graz | Supply | Staff
        Leeds  | 4    | 6     | 9    | 30     | 2
        Turin  | 5    | 3     | 8    | 20     | 3
        Lyon   | 7    | 2     | 1    | 10     | 4
        Demand | 25   | 20    | 15""",
    "a second row of headers, and a column of remarks": """
        Details | Values
        Cost    | Oslo | Porto | Graz | Supply | Staff | Checked
        Leeds   | 4    | 6     | 9    | 30     | 2     | yes
        Turin   | 5    | 3     | 8    | 20     | 3     | yes
        Lyon    | 7    | 2     | 1    | 10     | 4     | yes
        Demand  | 25   | 20    | 15   |        |       | yes""",
    "one row of totals under tables of different lengths": """
              | Oslo | Porto | Graz | | Plant | Amount | | Store | Amount
        Leeds | 4    | 6     | 9    | | Leeds | 30     | | Oslo  | 25
        Turin | 5    | 3     | 8    | | Turin | 20     | | Porto | 20
        Lyon  | 7    | 2     | 1    | | Lyon  | 10     | | Graz  | 15

        Total | 16   | 11    | 18   | |       | 60     | |       | 60""",
    "a flattened linear program": """
               | x11 | x12 | x13 | x21 | x22 | x23 | x31 | x32 | x33
        Amount | 0   | 0   | 0   | 0   | 0   | 0   | 0   | 0   | 0
        Cost   | 4   | 6   | 9   | 5   | 3   | 8   | 7   | 2   | 1
        Leeds  | 1   | 1   | 1   |     |     |     |     |     |   | 0 | <= | 30
        Turin  |     |     |     | 1   | 1   | 1   |     |     |   | 0 | <= | 20
        Lyon   |     |     |     |     |     |     | 1   | 1   | 1 | 0 | <= | 10
        Oslo   | 1   |     |     | 1   |     |     | 1   |     |   | 0 | >= | 25
        Porto  |     | 1   |     |     | 1   |     |     | 1   |   | 0 | >= | 20
        Graz   |     |     | 1   |     |     | 1   |     |     | 1 | 0 | >= | 15""",
}


@pytest.mark.parametrize("name", SAME_PROBLEM)
def test_one_problem_in_many_layouts(name):
    problem = read(SAME_PROBLEM[name]).problem
    assert [margin.tolist() for margin in problem.margins] == MARGINS
    assert solve(problem).cost == BEST


def test_numbers_that_are_left_out_are_named():
    reading = read(SAME_PROBLEM["other figures beside the supply"])
    assert [finding.name for finding in reading.left_out] == ['"Staff" in S!F2:F4']


def test_a_single_source():
    assert optimum("|Oslo|Porto|Supply\nLeeds|4|6|30\nDemand|10|20") == 160


def test_signs_and_max_columns():
    problem = read("""
               | Oslo | Porto |     | Supply | Max
        Leeds  | 4    | 6     | ≤   | 30     | 35
        Turin  | 5    | 3     | '=  | 20
               | >=   | ≥
        Demand | 25   | 20
        Max    | 26   | 40""").problem
    assert problem.senses == (("<=", "="), (">=", ">="))
    assert [top.tolist() for top in problem.ceilings] == [[35, float("inf")], [26, 40]]


def test_a_sign_is_read_from_the_side_that_the_plan_is_on():
    plan = """
              | Oslo | Porto | Graz | Capacity |    | Shipped
        Leeds | 0    | 0     | 0    | 30       | >= | =SUM(B8:D8)→0
        Turin | 0    | 0     | 0    | 20       | >= | =SUM(B9:D9)→0
        Lyon  | 0    | 0     | 0    | 10       | >= | =SUM(B10:D10)→0
        Demand| 25   | 20    | 15"""
    assert read(GRID + "\n" + plan).problem.senses[0] == ("<=",) * 3


def test_a_max_below_its_amount_is_refused():
    with pytest.raises(InputError, match="F3 is below the amount in E3"):
        read(with_cell(with_cell(TABLEAU, "F1", "Max"), "F3", 5.0))


def test_a_profit_caption_is_a_question_and_maximize_is_obeyed():
    with pytest.raises(InputError, match="profits or costs") as caught:
        read("Profit per unit" + TABLEAU)
    told = (
        read("Profit per unit" + TABLEAU, selection=selection_of(one.flags))
        for one in caught.value.choices
    )
    assert [reading.problem.maximize for reading in told] == [True, False]
    assert read("Maximize the profit" + TABLEAU).problem.maximize


def test_defined_names_tie_scattered_ranges_together():
    sheets = {"A": "4|6|9\n5|3|8\n7|2|1", "B": "30\n20\n10", "C": "25|20|15"}
    names = {"UnitCost": "A!$A$1:$C$3", "Supply": "B!$A$1:$A$3", "Demand": "C!$A$1:$C$1"}
    assert optimum(names=names, **sheets) == BEST


def test_solvers_reports_are_passed_over():
    assert optimum(TABLEAU, Report="Microsoft Excel 16.0 Answer Report" + TABLEAU) == BEST


def test_a_stray_cell_in_the_far_corner_takes_no_room():
    builder = SheetBuilder("S")
    builder.add_rows(rows_of(TABLEAU))
    builder.add(1_048_576, 16_384, 7.0)
    book = Book([builder.build()])
    assert book.sheets[0].kinds.size < 500
    assert solve(read_problem(book, Selection()).problem).cost == BEST
    whole_columns = Selection(costs=["B2:D4"], margins=["E:E", "5:5"])
    assert solve(read_problem(book, whole_columns).problem).cost == BEST


def test_a_merged_cost_covers_its_routes():
    builder = SheetBuilder("S")
    builder.add_rows(with_cell(TABLEAU, "C2", None))
    builder.merged.append(Area("S", 2, 2, 2, 3))
    reading = read_problem(Book([builder.build()]), Selection())
    assert unit_cost(reading, (0, 1)) == 4
    assert "merged" in reading.notes[0]


SLICES = f"Road{GRID}\nRail{GRID}\n{LISTS}\nMode|Amount\nRoad|40\nRail|20"


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        (GRID + "\n" + LISTS.replace("Turin", "Torino"), r'A3 names "Turin", which is not in'),
        (GRID + "\n" + LISTS + "Paris | 5", r'lists "Paris", which has no costs'),
        (GRID + "\n" + LISTS + "Leeds | 5", r'repeats the label "Leeds"'),
        (SLICES + "\nSea|5", r'slice of costs for "Sea", which is missing'),
        (SLICES.replace("Rail" + GRID, ""), r'slice of costs for "Rail", which is missing'),
        (SLICES.replace("Lyon  | 7", "Lille | 7", 1), r'A5 names "Lille", which is not in'),
        (GRID, r"costs in S!B2:D4, but no amounts for its rows \(\"Leeds\""),
        ("Nothing here", "No transportation problem was found"),
    ],
)
def test_what_is_wrong_or_missing_is_named(sheet, message):
    with pytest.raises(InputError, match=message):
        read(sheet)


@pytest.mark.parametrize("entry", ["-", "0"])
def test_a_slice_may_be_closed_or_free_throughout(entry):
    rail = re.sub(r"\d", entry, GRID)
    assert optimum(f"Road{GRID}\nRail{rail}\n{LISTS}\nMode|Amount\nRoad|60\nRail|0") == BEST


def selections_offered(**sheets):
    with pytest.raises(InputError, match=r"There are 2 problems|more than one table") as caught:
        read(**sheets)
    for line in str(caught.value).splitlines()[1:3]:
        yield selection_of(line.partition(": ")[2])


DEARER = TABLEAU.replace("| 4 ", "| 5 ")
TWO_RATES = """
From | To | Old  | New  | Supply | Demand
A    | X  | 1.5  | 2.5  | 5      | 4
A    | Y  | 3.5  | 4.5  | 5      | 6
B    | X  | 9.5  | 8.5  | 5      | 4
B    | Y  | 1.25 | 2.25 | 5      | 6"""


@pytest.mark.parametrize(
    ("sheets", "costs"),
    [
        ({"Q 1": TABLEAU, "Q2": DEARER}, [BEST, BEST + 25]),
        ({"S": TABLEAU + "\n" + DEARER}, [BEST, BEST + 25]),
        ({"S": GRID + "\n" + GRID.replace("| 4 ", "| 5 ") + "\n" + LISTS}, [BEST, BEST + 25]),
        ({"S": TWO_RATES}, [15.75, 25.75]),
    ],
)
def test_two_readings_are_listed_with_flags_that_select_them(sheets, costs):
    assert [optimum(selection=one, **sheets) for one in selections_offered(**sheets)] == costs


def test_the_active_sheet_and_the_selected_cells_choose_a_problem():
    assert optimum(A=TABLEAU, B=DEARER, selection=Selection(active_sheet="B")) == BEST + 25
    lower = Selection(within=[Area("S", 7, 1, 20, 9)])
    assert optimum(TABLEAU + "\n" + DEARER, selection=lower) == BEST + 25


@pytest.mark.parametrize(
    ("costs", "margins"),
    [
        (["B2:D4"], ["L!B2:B4", "L!E2:E4"]),
        (["S!$A$1:$D$4"], ["L!A1:B4", "L!D2:E4"]),
        (["Rates"], ["L!B:B", "L!E:E"]),
        (["B2:D4"], []),
    ],
)
def test_given_ranges_are_matched_by_their_labels(costs, margins):
    selection = Selection("S", costs=costs, margins=margins)
    assert optimum(GRID, L=LISTS, names={"Rates": "S!B2:D4"}, selection=selection) == BEST


def test_given_slices_come_last_dimension_fastest_or_in_one_tall_range():
    sheet = "1|2\n3|4\n5|6\n7|8\n9|10\n11|12\n13|14\n15|16\n\n1|1\n1|1\n2|0\n0|2"
    margins = ["A10:B10", "A11:B11", "A12:B12", "A13:B13"]
    for costs in (["A1:B8"], ["A1:B2", "A3:B4", "A5:B6", "A7:B8"]):
        assert optimum(sheet, selection=Selection(costs=costs, margins=margins)) == 13


@pytest.mark.parametrize(
    ("costs", "margins", "message"),
    [
        (["B2:D3"], ["E2:E4", "B5:D5"], "is 2 × 3 cells, but"),
        (["B2:D4"], ["B5:D5", "E2:E4"], "margin of the rows first"),
        (["B2:D4"], ["E2:E4"], "at least two"),
        (["B2:D4"], ["B2:D4", "B5:D5"], "one row or one column"),
        (["Nope!B2:D4"], [], 'no sheet of data named "Nope"'),
        (["costs"], [], "not a range"),
        (["B2:D4"], ["K2:K4", "B5:D5"], "is empty"),
        ([], ["E2:E4"], "needs --cost"),
    ],
)
def test_wrong_ranges_are_explained(costs, margins, message):
    with pytest.raises(InputError, match=message):
        read(TABLEAU, selection=Selection(costs=costs, margins=margins))


def test_numbered_rows_and_columns_are_not_taken_for_amounts():
    with pytest.raises(InputError):
        read("From \\ To | 1 | 2 | 3\n1 | 4 | 6 | 9\n2 | 5 | 3 | 8\n3 | 7 | 2 | 1")


@pytest.mark.parametrize(
    "lists",
    [
        "Supply | 35 | 25\n\nDemand | 25 | 20 | 15",
        "Supply\n35 | 25\n\nDemand\n25 | 20 | 15",
        "Demand\n25 | 20 | 15\n\nSupply\n35\n25",
    ],
)
def test_captioned_lists_without_labels_are_matched_by_length(lists):
    reading = read("Costs\n4 | 6 | 9\n5 | 3 | 8\n\n" + lists)
    assert solve(reading.problem).cost == full_lp(COST[:2], [[35, 25], MARGINS[1]])
    assert sum("by position" in note for note in reading.notes) == 2


def test_supply_and_demand_rows_in_one_block():
    costs = "Costs\n4 | 6 | 9\n5 | 3 | 8\n7 | 2 | 1\n\n"
    assert optimum(costs + "Demand | 25 | 20 | 15\nSupply | 30 | 20 | 10") == BEST


def test_bare_numbers_with_a_ragged_edge_are_not_guessed_at():
    with pytest.raises(InputError, match="no amounts"):
        read("3 | 3\n30 | 20 | 10\n25 | 20 | 15\n4 | 6 | 9\n5 | 3 | 8\n7 | 2 | 1")


def test_amounts_typed_with_their_unit_are_named():
    with pytest.raises(InputError, match='S!D2 holds "30 t"'):
        read("| A | B | Supply\nX | 4 | 6 | 30 t\nY | 5 | 3 | 20 t\nDemand | 25 t | 25 t")


def test_distances_taken_for_costs_get_a_note():
    assert any("no rate" in note for note in read("Distance (km)" + GRID + LISTS).notes)
    assert not read("Cost per km" + GRID + LISTS).notes


def test_a_tableau_written_from_right_to_left():
    sheet = "Supply | A | B |\n40 | 4 | 6 | X\n20 | 5 | 3 | Y\n | 25 | 25 | Demand"
    assert optimum(sheet) == full_lp([[4, 6], [5, 3]], [[0, 0], [25, 25]], [[40, 20], [25, 25]])


def test_a_slip_in_a_linear_programs_column_is_named():
    with pytest.raises(InputError, match="F4:F9 is no column of a route"):
        read(with_cell(SAME_PROBLEM["a flattened linear program"], "F5", 7.0))
