import datetime

import numpy as np
import pytest

from dtp_xl import InputError
from dtp_xl.sheets.cells import CellType, Special
from dtp_xl.sheets.text import parse_numeral
from tests.sheets import read, unit_cost, with_cell

TABLEAU = """
       | Oslo | Porto | Graz | Supply
Leeds  | 4    | 6     | 9    | 30
Turin  | 5    | 3     | 8    | 20
Lyon   | 7    | 2     | 1    | 10
Demand | 25   | 20    | 15
"""


def cost_read(value, rows=TABLEAU):
    return unit_cost(read(with_cell(rows, "C3", value)), (1, 1))


@pytest.mark.parametrize(
    "mark", ["-", "x", "X", "*", "M", "n/a", "N/A", "inf", " – ", "∞", None, " "]
)
def test_marks_and_blanks_close_a_route(mark):
    assert cost_read(mark) == np.inf


def test_blank_costs_are_listed_in_a_note():
    assert "A blank cost closes its route: S!C3." in read(with_cell(TABLEAU, "C3", None)).notes


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("12", 12),
        (" 12.5\u00a0", 12.5),
        ("12,5", 12.5),
        ("0,125", 0.125),
        ("$1,234", 1234),
        ("€ 1.234,50", 1234.5),
        ("1,234.50 USD", 1234.5),
        ("1 234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1,234,567", 1234567),
        ("1.234.567", 1234567),
        ("12,34,567", 1234567),
        ("(3)", -3),
        ("−3", -3),
        ("-$3", -3),
        ("1.5E+03", 1500),
        ("1,5E+03", 1500),
        ("007", 7),
        ("\uff11\uff12", 12),
    ],
)
def test_numbers_held_as_text_are_read(text, value):
    assert cost_read(text) == value


@pytest.mark.parametrize(
    "text", ["1O", "1,2,3", "1.2.3", "1-2", "12 t", "--3", "1_000", "nan", "²"]
)
def test_other_text_is_no_number(text):
    assert parse_numeral(text) is None


@pytest.mark.parametrize("text", ["1,234", "1.234"])
def test_an_ambiguous_number_is_refused_unless_other_cells_settle_it(text):
    with pytest.raises(InputError, match=r"C3 holds .* could be"):
        cost_read(text)
    assert cost_read(text, with_cell(TABLEAU, "B2", "4,5")) == (1.234 if "," in text else 1234)


@pytest.mark.parametrize(
    ("address", "value", "message"),
    [
        ("C3", Special(CellType.ERROR, "#DIV/0!"), "the error #DIV/0!"),
        ("B2", Special(CellType.UNSAVED, ""), "no saved value"),
        ("D4", datetime.date(2026, 1, 2), "a date"),
        ("B2", True, "holds TRUE"),
        ("E3", -20.0, "cannot be negative"),
        ("E3", None, "is blank"),
        ("D5", "-", "not a number"),
        ("A4", "leeds ", 'repeats the label "leeds" of A2'),
        ("C1", None, "is blank"),
        ("B1", None, "is blank"),
    ],
)
def test_a_bad_cell_is_named(address, value, message):
    with pytest.raises(InputError, match=f"S!{address} .*{message}") as caught:
        read(with_cell(TABLEAU, address, value))
    assert caught.value.cell == ("S", address)


def test_all_faults_come_at_once_up_to_a_screenful():
    error = Special(CellType.ERROR, "#N/A")
    rows = [[None, *"ABCDEF", "Supply"], *([f"P{i}", *[error] * 6, 1.0] for i in range(6))]
    with pytest.raises(InputError) as caught:
        read([*rows, ["Demand", *[1.0] * 6]])
    lines = str(caught.value).splitlines()
    assert (len(lines), lines[-1]) == (16, "There are 21 more such cells.")
