"""A role that the user gives either does what it says, or the user is told."""

from dtp_xl.reading.question import QuestionError
from tests.reading.test_roles import LISTS, routes
from tests.sheets import optimum, read, selection_of

BOOK = routes("Cost|Distance (km)", "1|10", "5|50", "4|40", "2|20") + LISTS


def test_ignoring_a_part_and_the_whole_ignores_the_whole():
    flags = "--ignore C2:C3 --ignore C2:C5"
    assert optimum(BOOK, selection=selection_of(flags)) == 20 * 10 + 10 * 50 + 20 * 20


def test_ignoring_a_part_of_an_unused_table_is_no_question():
    assert optimum(BOOK, selection=selection_of("--ignore D2:D3")) == 20 * 1 + 10 * 5 + 20 * 2


def test_every_choice_for_what_is_left_out_settles_it():
    book = BOOK.replace("Distance (km)", "Transit days").replace("Cost", "Rate")
    [finding] = read(book).left_out
    assert len(finding.choices) > 2
    for choice in finding.choices:
        try:
            left_out = read(book, selection=selection_of(choice.flags)).left_out
        except QuestionError:
            continue
        assert str(finding) not in map(str, left_out), choice.text


def test_an_amount_at_the_other_end_says_why_it_has_another_role():
    rows = read(BOOK, selection=selection_of("--use B8:B9=demand")).inputs
    [row] = [row for row in rows if row.caption == "Supply"]
    assert (row.role, row.reason.partition(",")[0]) == ("supply", "You chose demand")
