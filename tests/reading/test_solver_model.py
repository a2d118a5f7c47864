from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp

from dtp_xl import InputError, find_paradox, solve
from dtp_xl.core.solution import plan_of
from dtp_xl.reading.read import read_problem
from dtp_xl.reading.selection import Selection
from tests.oracle import full_lp
from tests.reading.solver_writer import solver_names
from tests.sheets import book_of, optimum, read, with_cell

COST, SUPPLY, DEMAND = np.array([[4, 6, 9], [5, 3, 8]]), [40, 30], [25, 20, 15]
MODEL = """
         | Oslo | Porto | Graz
Leeds    | 4    | 6     | 9
Turin    | 5    | 3     | 8

         | Oslo | Porto | Graz | Shipped        | | Supply
Leeds    | 20   | 20    | 0    | =SUM(B6:D6)→40 | | 40
Turin    | 5    | 0     | 15   | =B7+C7+D7→20   | | 30
Received | =SUM(B6:B7)→25 | =SUM(C6:C7)→20 | =SUM(D6:D7)→15
Demand   | 25   | 20    | 15

Cost     | =SUMPRODUCT(B2:D3,B6:D7)→345
"""


def expected(cost=COST, supply=SUPPLY):
    return full_lp(cost, [[0, 0], DEMAND], [supply, DEMAND])


def names(*more, only=False, **changes):
    constraints = [
        *([] if only else [("S!$E$6:$E$7", 1, "S!$G$6:$G$7"), ("S!$B$8:$D$8", 2, "S!$B$9:$D$9")]),
        *more,
    ]
    return solver_names("S!$B$6:$D$7", "S!$B$11", constraints, **changes)


def test_the_model_gives_senses_labels_and_the_plan():
    reading = read(MODEL, names=names())
    assert reading.problem.senses == (("<=", "<="), ("=", "=", "="))
    assert reading.problem.labels == (("Leeds", "Turin"), ("Oslo", "Porto", "Graz"))
    assert reading.plan == {(0, 0): 20, (0, 1): 20, (1, 0): 5, (1, 2): 15}
    assert solve(reading.problem).cost == expected()


ONE_PER_CELL = [(f"S!{c}8", 2, f"S!{c}9") for c in "DBC"] + [("S!E6", 1, 40), ("S!E7", 1, "S!G7")]
SAME_MODEL = {
    "stale names": names(solver_lhs3="S!#REF!", solver_rel3=1, solver_rhs3="S!#REF!"),
    "one constraint per cell": names(*ONE_PER_CELL, only=True),
    "data on the left": names(("S!G6:G7", 3, "S!E6:E7"), ("S!B9:D9", 2, "S!B8:D8"), only=True),
    "defined names": names(solver_rhs1="Room", solver_adj="Plan", Room="S!G6:G7", Plan="S!B6:D7"),
    "plan cells in parts": names(solver_adj="S!$B$6:$D$6,S!$B$7:$D$7"),
    "non-negative amounts": names(("S!B6:D7", 3, 0)),
    "limits that the margins imply": names(("S!B6:D7", 1, 1000)),
}


@pytest.mark.parametrize("case", SAME_MODEL)
def test_other_ways_to_state_the_same_model(case):
    reading = read(MODEL, names=SAME_MODEL[case])
    assert reading.layout.startswith("Excel Solver")
    assert solve(reading.problem).cost == expected()


@pytest.mark.parametrize("word", ['"integer"', "Ganzzahlig", '"entier"'])
def test_whole_units_in_any_language(word):
    assert read(MODEL, names=names(("S!B6:D7", 4, word))).integer


@pytest.mark.parametrize(
    ("formula", "cost"),
    [
        ("=SUMPRODUCT(B2:D3*B6:D7)", COST),
        ("=SUMPRODUCT(B6:D6,B2:D2)+SUMPRODUCT(B3:D3,B7:D7)", COST),
        ("=SUMPRODUCT(B2:D3,B6:D7)*G7/1000", COST * 0.03),
        ("=SUMPRODUCT(B2:D3,B6:D7)+2*E6-E7", COST + np.array([[2], [-1]])),
        ("=IFERROR(SUMPRODUCT(B2:D3,B6:D7),0)", COST),
        (
            '=SUMPRODUCT(B2:D3,B6:D7)+IF(A6="Leeds",VLOOKUP(A7,A2:B3,2,FALSE),1)*E6',
            COST + np.array([[5], [0]]),
        ),
        ("=SUMPRODUCT(B2:D3,OFFSET(B2:D3,4,0))", COST),
        ('=SUMPRODUCT(B2:D3,B6:D7)+SUMIF(B2:D3,">5",B6:D7)', COST + (COST > 5)),
        ('=SUMPRODUCT(B2:D3,B6:D7)+SUMIF(A6:A7,"T*",E6:E7)', COST + np.array([[0], [1]])),
        ("=B2*B6+C2*C6+D2*D6+B3*B7+C3*C7+D3*D7", COST),
    ],
)
def test_the_costs_follow_the_objectives_formula(formula, cost):
    reading = read(with_cell(MODEL, "B11", (formula, 0.0)), names=names())
    assert solve(reading.problem).cost == pytest.approx(expected(cost))
    assert any("worked out" in note for note in reading.notes) == (cost is not COST)


def test_subtotal_counts_only_as_a_sum():
    assert (
        optimum(with_cell(MODEL, "B8", ("=SUBTOTAL(109,B6:B7)", 25.0)), names=names()) == expected()
    )
    with pytest.raises(InputError, match="SUBTOTAL"):
        read(with_cell(MODEL, "B8", ("=SUBTOTAL(1,B6:B7)", 12.5)), names=names())


def test_a_margin_may_be_any_formula_of_the_data():
    rows = with_cell(MODEL, "G6", ("=ROUND(VLOOKUP(A6,A2:B3,2,0)*8.7,0)", 35.0))
    assert optimum(rows, names=names()) == expected(supply=[35, 30])


@pytest.mark.parametrize("objective", ["S!$A$11", "S!$E$6", "S!#REF!", "S!$K$40"])
@pytest.mark.parametrize("has_total", [True, False])
def test_an_objective_that_points_astray(objective, has_total):
    rows = MODEL if has_total else with_cell(MODEL, "B11", None)
    reading = read(rows, names=names(solver_opt=objective))
    assert solve(reading.problem).cost == expected()
    assert "Solver's objective" in reading.notes[0]


@pytest.mark.parametrize(
    "stale", [{"solver_adj": "S!#REF!"}, {"solver_lhs2": "S!#REF!"}, {"solver_num": 0}]
)
def test_unusable_names_fall_back_on_the_layout_but_keep_the_direction(stale):
    reading = read(MODEL, names=names(solver_typ=1, **stale))
    assert "read from the layout" in reading.notes[0]
    assert solve(reading.problem).cost == -expected(-COST)


@pytest.mark.parametrize(
    ("formula", "message"),
    [
        ("=IF(E6>0,100,0)", "compares the plan's amounts"),
        ("=SUMPRODUCT(B2:D3,B6:D7,B6:D7)", "by each other"),
        ("=MAX(E6:E7)", "uses MAX on"),
        ("=CEILING(E6,10)", "uses CEILING on"),
        ("=100/E6", "divides by"),
    ],
)
@pytest.mark.parametrize("within", ["objective", "constraint"])
def test_what_is_not_linear_is_refused_by_its_own_cell(formula, message, within):
    rows = with_cell(with_cell(MODEL, "J2", (formula, 0.0)), "J1", ("=B11+J2", 0.0))
    defined = names(solver_opt="S!J1") if within == "objective" else names(("S!J1", 1, 900))
    with pytest.raises(
        InputError, match=f"{within} in S!J1 is not linear at S!J2: it.* {message}"
    ) as caught:
        read(rows, names=defined)
    assert caught.value.cell == ("S", "J2")
    assert "remov" not in str(caught.value).lower()


def plain_model(rows=(), most=np.inf, least=0, whole=False):
    """MODEL's optimum with more rows, as (weights on B6:D7, least, most)."""
    table = [(np.kron(np.eye(2)[i], np.ones(3)), 0, SUPPLY[i]) for i in range(2)]
    table += [(np.tile(np.eye(3)[j], 2), DEMAND[j], DEMAND[j]) for j in range(3)]
    constraints = LinearConstraint(*map(np.array, zip(*table, *rows, strict=True)))
    bounds = Bounds(least, most)
    return milp(COST.ravel(), constraints=constraints, bounds=bounds, integrality=whole).fun


@pytest.mark.parametrize(
    ("formula", "constraint", "limit", "plain"),
    [
        ("=B6+2*C7", ("S!J1", 1, 45), "Side", {"rows": [([1, 0, 0, 0, 2, 0], 0, 45)]}),
        ("=B6+C7", ("S!J1", 1, 30), "Side", {"rows": [([1, 0, 0, 0, 1, 0], 0, 30)]}),
        ("=B6-C7", ("S!J1", 2, 0), "Side", {"rows": [([1, 0, 0, 0, -1, 0], 0, 0)]}),
        (
            "=E7-0.45*SUM(E6:E7)",
            ("S!J1", 1, 0),
            "Side",
            {"rows": [([-0.45] * 3 + [0.55] * 3, -99, 0)]},
        ),
        ("=1", ("S!B6", 1, 20), "Limit on B6", {"most": [20, *[99] * 5]}),
        ("=1", ("S!C6", 3, 10), "Limit on C6", {"least": [0, 10, 0, 0, 0, 0]}),
    ],
)
def test_side_constraints_are_limits(formula, constraint, limit, plain):
    rows = with_cell(with_cell(MODEL, "J1", (formula, 0.0)), "I1", "Side")
    reading = read(rows, names=names(constraint))
    solution = solve(reading.problem)
    assert solution.cost == pytest.approx(plain_model(**plain))
    assert solution.cost > expected()
    assert reading.problem.labels == (("Leeds", "Turin"), ("Oslo", "Porto", "Graz"))
    assert [(one.name, one.slack) for one in solution.limits] == [(limit, 0)]


def test_some_cells_can_be_whole_beside_fractional_ones():
    rows = with_cell(MODEL, "J1", ("=2*B6+3*C7", 0.0))
    reading = read(rows, names=names(("S!J1", 1, 77.5), ("S!B6:D6", 4, "integer")))
    side = [([2, 0, 0, 0, 3, 0], 0, 77.5)]
    cost = solve(reading.problem, reading.integer).cost
    assert cost == pytest.approx(plain_model(side, whole=[1, 1, 1, 0, 0, 0]))
    assert cost > plain_model(side)


def test_a_constant_is_part_of_every_cost():
    rows = with_cell(MODEL, "B11", ("=SUMPRODUCT(B2:D3,B6:D7)+500", 0.0))
    assert optimum(rows, names=names()) == expected() + 500


@pytest.mark.parametrize("big", [40, 1e5, 1e9, 1e13])
def test_nothing_leaks_through_a_shut_site_however_big_its_m(big):
    rows = with_cell(MODEL, "B11", ("=SUMPRODUCT(B2:D3,B6:D7)+1000*H6", 0.0))
    rows = with_cell(with_cell(rows, "G6", (f"={big}*H6", 0.0)), "G7", 59.99)
    defined = names(("S!H6", 5, "binary"), solver_adj="S!B6:D7,S!H6")
    solution = solve(read(rows, names=defined).problem)
    assert solution.cost == pytest.approx(1000 + expected(supply=[big, 59.99]))
    assert [(one.name, one.amount, one.open) for one in solution.charges] == [("Leeds", 1000, True)]


def test_trucks_are_whole_cells_that_are_no_routes():
    rows = with_cell(MODEL, "B11", ("=SUMPRODUCT(B2:D3,B6:D7)+50*SUM(I6:I7)", 0.0))
    for cell, value in {"I5": "Trucks", "J6": ("=E6-25*I6", 0.0), "J7": ("=E7-25*I7", 0.0)}.items():
        rows = with_cell(rows, cell, value)
    defined = names(("S!I6:I7", 4, "integer"), ("S!J6:J7", 1, 0), solver_adj="S!B6:D7,S!I6:I7")
    reading = read(rows, names=defined)
    solution = solve(reading.problem, reading.integer)
    loads = [(min(40, 25 * a), min(30, 25 * b), a + b) for a, b in ((2, 1), (2, 2))]
    assert solution.cost == min(expected(supply=own) + 50 * trucks for *own, trucks in loads)
    assert plan_of(solution).others() == [("Leeds (Trucks)", 2), ("Turin (Trucks)", 1)]


@pytest.mark.parametrize(("bounded", "saved"), [("S!J1", 7), ("S!J2", 0)])
def test_only_a_bound_on_the_cell_itself_lets_it_go_below_zero(bounded, saved):
    rows = with_cell(MODEL, "B11", ("=SUMPRODUCT(B2:D3,B6:D7)+J1", 0.0))
    defined = names((bounded, 3, -7), solver_adj="S!B6:D7,S!J1")
    assert optimum(with_cell(rows, "J2", ("=J1", 0.0)), names=defined) == expected() - saved


YIELDS = """
From  | To    | Cost | Flow | | Place | Net                                       | Amount
Mine  | Mill  | 2    | 0    | | Mine  | =SUMIF(A2:A5,F2,D2:D5)→0                  | 100
Mine  | Kiln  | 1    | 0    | | Mill  | =0.8*SUMIF(B2:B5,F3,D2:D5)-SUMIF(A2:A5,F3,D2:D5)→0 | 0
Mill  | Port  | 1    | 0    | | Kiln  | =0.5*SUMIF(B2:B5,F4,D2:D5)-SUMIF(A2:A5,F4,D2:D5)→0 | 0
Kiln  | Port  | 1    | 0    | | Port  | =SUMIF(B2:B5,F5,D2:D5)→0                  | 65
|||||=SUMPRODUCT(C2:C5,D2:D5)→0"""


@pytest.mark.parametrize(("sense", "demand"), [(1, 65), (2, 80)])
def test_hubs_with_yields(sense, demand):
    constraints = ("S!G2", sense, "S!H2"), ("S!G3:G5", 2, "S!H3:H5")
    defined = names(*constraints, only=True, solver_adj="S!D2:D5", solver_opt="S!F6")
    found = find_paradox(read(with_cell(YIELDS, "H5", float(demand)), names=defined).problem)
    mill = (demand - 50) / 0.3  # the mine's 100 are all needed
    assert found.baseline.cost == pytest.approx(2.8 * mill + 1.5 * (100 - mill))
    assert found.baseline.flow == demand
    assert {hub.name: hub.throughput for hub in found.baseline.hubs}["Mill"] == pytest.approx(mill)
    # With more ore, all of it can go through the kiln, at 3 for each unit delivered.
    assert (found.best.cost, found.best.flow) == (3 * demand, demand)
    assert found.curve[0] == (demand, 3 * demand)


def test_without_plain_totals_on_one_side_it_is_solved_and_says_why_there_is_no_verdict():
    rows = with_cell(with_cell(MODEL, "E6", ("=2*B6+C6+D6", 0.0)), "E7", ("=2*B7+C7+D7", 0.0))
    found = find_paradox(read(with_cell(rows, "G7", 60.0), names=names()).problem)
    assert (found.exists, found.baseline.cost) == (None, 4 * 20 + 5 * 5 + 3 * 20 + 8 * 15)
    assert "no constraint is a plain total of what the sources send" in found.stop


def test_a_second_at_most_on_a_margin_is_its_ceiling():
    problem = read(MODEL, names=names(("S!E6:E7", 1, 44))).problem
    assert (problem.margins[0].tolist(), problem.ceilings[0].tolist()) == ([40, 30], [44, 44])


def test_a_lost_constraint_beside_limits_is_not_answered_from_the_layout():
    with pytest.raises(InputError, match="its constraint 4 points to cells that no longer exist"):
        read(MODEL, names=names(("S!B6", 1, 20), ("S!#REF!", 1, 5)))


def test_an_objective_that_prices_the_supplies_is_pointed_out():
    rows = with_cell(with_cell(MODEL, "E2", 40.0), "E3", 30.0)
    rows = with_cell(rows, "B11", ("=SUMPRODUCT(C2:E3,B6:D7)", 0.0))
    with pytest.raises(InputError, match="takes S!E2:E3 for costs"):
        read(rows, names=names(solver_rhs1="S!E2:E3"))


def test_a_chain_of_formulas_can_be_long_and_a_loop_is_named():
    rows = with_cell(MODEL, "K1", ("=B11", 0.0))
    for row in range(2, 3001):
        rows = with_cell(rows, f"K{row}", (f"=K{row - 1}+0", 0.0))
    assert optimum(rows, names=names(solver_opt="S!K3000")) == expected()
    with pytest.raises(InputError, match="refers to itself"):
        read(with_cell(rows, "K1", ("=B11+K200", 0.0)), names=names(solver_opt="S!K3000"))


def test_a_product_mix_is_not_ours():
    mix = "Chairs|Tables\n0|0\n=3*A2+5*B2→0|=A2+2*B2→0|=3*A2+2*B2→0|=A2+B2→0"
    constraints = ("S!B3", 1, 14), ("S!C3", 1, 18), ("S!D3", 1, 9)
    with pytest.raises(InputError, match="only models that ship something"):
        read(
            mix,
            names=names(
                *constraints, only=True, solver_adj="S!A2:B2", solver_opt="S!A3", solver_typ=1
            ),
        )


@pytest.mark.parametrize("closing", [{"cell": "x"}, {"cell": None}, {"constraint": ("S!C7", 2, 0)}])
def test_closed_routes(closing):
    rows = with_cell(MODEL, "C3", closing.get("cell", 3.0))
    defined = names(*filter(None, [closing.get("constraint")]))
    assert optimum(rows, names=defined) == expected(np.where(COST == 3, np.inf, COST))


@pytest.mark.parametrize(("cell", "value"), [("C3", "1O"), ("G7", "many"), ("C9", None)])
def test_bad_data_is_named(cell, value):
    with pytest.raises(InputError, match=f"S!{cell} "):
        read(with_cell(MODEL, cell, value), names=names())


def test_a_route_list_summed_by_sumif():
    sheet = """
        From | To | Cost | Flow | | Node | Total                     | Limit
        A    | X  | 1    | 0    | | A    | =SUMIF(A:A,F2,D:D)→0      | 5
        A    | Y  | 3    | 0    | | B    | =SUMIF(A2:A5,F3,D2:D5)→0  | 9
        B    | X  | 9    | 0    | | X    | =SUMIFS(D2:D5,B2:B5,F4)→0 | 4
        B    | Y  | 4    | 0    | | Y    | =SUMIF(B2:B5,"Y",D2:D5)→0 | 6
        |||||=SUMPRODUCT(C2:C5,D2:D5)→0"""
    constraints = ("S!G2:G3", 1, "S!H2:H3"), ("S!G4:G5", 3, "S!H4:H5")
    reading = read(
        sheet, names=names(*constraints, only=True, solver_adj="S!D2:D5", solver_opt="S!F6")
    )
    assert reading.problem.labels == (("A", "B"), ("X", "Y"))
    assert solve(reading.problem).cost == 4 + 3 + 20


def test_an_assignment_with_binary_cells():
    rows = with_cell(MODEL, "G6", 1.0)
    constraints = ("S!E6:E7", 2, 1), ("S!B8:D8", 1, 1), ("S!B6:D7", 5, "binary")
    assert optimum(rows, names=names(*constraints, only=True)) == 4 + 3


def test_a_model_of_something_else_does_not_hide_the_problem():
    other = "2|3\n0|0\n=SUMPRODUCT(A1:B1,A2:B2)→0|=A2+5*B2→0"
    defined = {"solver_adj": "S!A2:B2", "solver_opt": "S!A3", "solver_num": 1}
    defined |= {"solver_lhs1": "S!B3", "solver_rel1": 1, "solver_rhs1": 9}
    reading = read(other, Freight=MODEL, names=defined)
    assert solve(reading.problem).cost == expected()
    assert "The model on S is not a transportation problem." in reading.notes


def without_formulas(rows, defined):
    book = book_of(rows, names=defined)
    sheets = [replace(sheet, formulas={}) for sheet in book.sheets]
    return read_problem(replace(book, sheets=sheets, has_formulas=False), Selection())


def test_a_format_without_formulas_still_gives_the_senses():
    reading = without_formulas(MODEL, names(solver_rel2=3))
    assert reading.problem.senses == (("<=", "<="), (">=", ">=", ">="))
    assert solve(reading.problem).cost == expected()


def test_without_formulas_what_is_not_a_plain_total_is_refused():
    with pytest.raises(InputError, match=r"S!B11.*Save the workbook as \.xlsx"):
        without_formulas(with_cell(MODEL, "B11", 845.0), names())
    with pytest.raises(InputError, match=r"S!J1.*Save the workbook as \.xlsx"):
        without_formulas(with_cell(MODEL, "J1", 60.0), names(("S!J1", 1, 70)))


def test_of_two_models_with_the_same_labels_the_sheets_own_is_taken():
    book = book_of(MODEL, names=names(), T=with_cell(MODEL, "G6", 35.0))
    copies = [replace(n, scope="T", refers_to=n.refers_to.replace("S!", "T!")) for n in book.names]
    book = replace(book, names=[*book.names, *copies])
    costs = [solve(read_problem(book, Selection(sheet)).problem).cost for sheet in "ST"]
    assert costs == [expected(), expected(supply=[35, 30])]
