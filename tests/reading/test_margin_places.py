"""Amounts on any side of a tableau, and captions that are not where the figures are."""

import pytest

from dtp_xl import InfeasibleError
from dtp_xl.reading.question import QuestionError
from tests.reading.writers import flipped
from tests.sheets import optimum, read, rows_of, selection_of

TABLEAUS = {
    "bare, after the labels and below": "Cost||Pike|Quay/Arden|45|4|9/Brill|25|8|3/||30|40",
    "bare, above and on the right": "|30|40/|Pike|Quay|/Arden|4|9|45/Brill|8|3|25",
    "a total at the top left": "70|Demand|30|40/Supply|Cost|Pike|Quay/45|Arden|4|9/25|Brill|8|3",
    "a total at the top right": "Demand|30|40|70/Cost|Pike|Quay|Supply/Arden|4|9|45/Brill|8|3|25",
    "bare, far left and above": "||||30|40/||||Pike|Mile End/45|||Arden|4|9/25|||Brill|8|3",
    "a gap, and Key": "|Supply||Pike|Key West/Arden|45||4|9/Brill|25||8|3/Demand|||30|40",
    "four pieces": "From|Supply||Pike|Quay/Demand|70||30|40//Arden|45||4|9/Brill|25||8|3",
    "far left, under a title": (
        "Cost per unit/Supply||||Pike|Quay/45|||Arden|4|9/25|||Brill|8|3/|||Demand|30|40"
    ),
    "far left and above, with a name like a caption": (
        "|||Demand|30|40/Supply||||Pike|Quay/45|||Mile End|4|9/25|||Brill|8|3"
    ),
}


@pytest.mark.parametrize("turn", [list, flipped])
@pytest.mark.parametrize("case", TABLEAUS)
def test_the_amounts_can_stand_on_any_side(case, turn):
    rows = rows_of(TABLEAUS[case].replace("/", "\n"))
    rows = [row + [None] * (max(map(len, rows)) - len(row)) for row in rows]
    assert optimum(turn(rows)) == 330


NAMED_LIKE_CAPTIONS = {
    "above two such": "|Demand|30|40//Supply||Key West|Cost Cutter/45|Arden|4|9/25|Brill|8|3",
    "bare, before a name like a caption": "70||30|40/||Pike|Min/45|Arden|4|9/25|Stock|8|3",
    "bare, under the header": "From|Pike|Total Wine/|30|40//Arden|4|9||45/Brill|8|3||25",
}


@pytest.mark.parametrize("case", NAMED_LIKE_CAPTIONS)
def test_a_line_with_an_amount_is_an_item_wherever_the_amount_is(case):
    assert optimum(NAMED_LIKE_CAPTIONS[case].replace("/", "\n")) == 330


# The plan is not the cheapest, so its sums would give 390 if they were taken for the supplies.
SUMS_BETWEEN = """
{0} | | | | {1} | | | | | {2} | | | {3}
{4} | | | | {4} | | | | | {5} | | | {6}
      | Pike | Quay | |       | Pike | Quay
Arden | 4    | 9    | | Arden | 30   | 25 | | Arden | 55 | | Arden | 60
Brill | 8    | 3    | | Brill | 0    | 15 | | Brill | 15 | | Brill | 25

| | {2} | | | Pike | Quay
| | {7} | | | 30   | 40

| | {3} | | | Pike | Quay
| | {8} | | | 30   | 40
"""
CAPTIONS = {
    "English": "Unit cost,Plan,Used,Full,by lane,capacity,capacity,so far,demand",
    "Dutch": "Kosten,Aantal,benutte,volle,per rit,ruimte,ruimte,vraag,vraag",
    "made up": "Bafo,Keli,Muna,Roda,si tane,Velu,Velu,Zopi,Zopi",
}


def costs_offered(sheet, flags="", questions=3):
    try:
        return {optimum(sheet, selection=selection_of(flags))}
    except InfeasibleError:
        return set()
    except QuestionError as question:
        more = [f"{flags} {choice.flags}" for choice in question.choices if questions]
        return {cost for own in more for cost in costs_offered(sheet, own, questions - 1)}


@pytest.mark.parametrize("language", CAPTIONS)
def test_the_sums_of_a_plan_do_not_displace_the_amounts_beyond_them(language):
    assert 330 in costs_offered(SUMS_BETWEEN.format(*CAPTIONS[language].split(",")))


def test_a_caption_on_two_lines_is_one_caption():
    sheet = SUMS_BETWEEN.format(*CAPTIONS["made up"].split(","))
    reading = read(sheet, selection=selection_of("--use S!M4:M5=supply --use S!F8:G8=demand"))
    assert {"Bafo si tane", "Roda Velu", "Muna Zopi"} <= {used.name for used in reading.used}
