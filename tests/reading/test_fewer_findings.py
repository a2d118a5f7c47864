"""What looks harmless shares a line, and one answer dismisses what belongs together."""

from dataclasses import replace

import openpyxl
import pytest

from dtp_xl.reading.question import QuestionError
from dtp_xl.reading.selection import Selection
from tests.books import cli, run, save_book
from tests.sheets import optimum, read, selection_of

TABLEAU = "Cost|York|Milan|Supply\nLeeds|1|9|10\nTurin|9|1|5\nDemand|5|10\n\n"
RATES = (
    "Cost|York|Milan|Oslo|Graz\nLeeds|1|9|2|3\nTurin|9|1|4|4\n\nPlant|Supply\nLeeds|30\nTurin|20"
)
CUSTOMERS = (
    "Store|Phone|Fax|Contact|Mail|Demand|Status\n"
    "York|441904551550|+44 1904 551 551|Ann Lee|ann@example.org|5|open\n"
    "Milan|390288451234||||5|cancelled\n"
    "Oslo|4721802180||Bo Ek|bo@example.org|5|open\n"
    "Graz|433168720|0316 872 0|Cy Ott|cy@example.org|5|open"
)
SETTINGS = "Setting|Value\nHandling cost|8\nFuel surcharge diesel|12\nZorp|3\nBlip|Yes"
SIDE_TABLE = "Site|Max staff|Cost centre|Min temperature\nLeeds|4|700|3\nTurin|3|800|2"


def test_harmless_columns_share_the_last_line(tmp_path):
    path = save_book(tmp_path / "book.xlsx", RATES, Customers=CUSTOMERS)
    first, last = (line for line in cli("run", path)[1].splitlines() if line.startswith("Left out"))
    assert first.startswith('Left out: "Status"')
    assert all(f'"{caption}"' in last for caption in ("Phone", "Fax", "Contact", "Mail"))
    left_out = run(path)["left_out"]
    assert [one["caption"] for one in left_out] == ["Status", "Phone", "Fax", "Contact", "Mail"]
    assert all(
        list(one) == ["caption", "range", "why", "choices", "other_choices"] for one in left_out
    )


def test_dismissing_harmless_columns_leaves_the_others():
    flags = read(RATES, Customers=CUSTOMERS).left_out[-1].choices[-1].flags
    after = read(RATES, Customers=CUSTOMERS, selection=selection_of(flags))
    assert [one.caption for one in after.left_out] == ["Status"]


@pytest.mark.parametrize(
    "cells",
    [
        ["Offen", "Zu", "Offen", "Offen"],
        [4, 7, 2, 9],
        [20_000_000, 35_000_000, 10_000_000, 15_000_000],
        ["call first", "", "Leeds only", "side gate"],
        ["3 pallets a day", "", "5 pallets a day", "2 pallets a day"],
    ],
)
def test_a_caption_does_not_make_a_column_harmless(cells):
    rows = zip(["York", "Milan", "Oslo", "Graz"], cells, strict=True)
    customers = "Store|Demand|Phone\n" + "\n".join(f"{store}|5|{cell}" for store, cell in rows)
    assert [one.is_harmless for one in read(RATES, Customers=customers).left_out] == [False]


@pytest.mark.parametrize("strict", [False, True])
@pytest.mark.parametrize(
    "sheets",
    [
        {"S": TABLEAU, "T": SETTINGS},
        {"S": TABLEAU + "\n" + SETTINGS},
        {"S": TABLEAU, "T": SIDE_TABLE},
        {"S": TABLEAU, "T": f"{SIDE_TABLE}\n\n\n{SETTINGS}"},
    ],
    ids=["a sheet of settings", "a list below", "a side table", "a sheet with both"],
)
def test_one_answer_dismisses_them_all(sheets, strict):
    with pytest.raises(QuestionError) as caught:
        read(**sheets, selection=Selection(strict=strict))
    answer = replace(selection_of(caught.value.choices[-1].flags), strict=True)
    assert optimum(**sheets, selection=answer) == 55


def test_a_setting_that_is_used_is_not_dismissed_with_the_others():
    settings = "Zorp|3\nFuel surcharge (%)|20\nBlip|4"
    flags = read(TABLEAU, T=settings).left_out[0].choices[-1].flags
    assert optimum(TABLEAU, T=settings, selection=replace(selection_of(flags), strict=True)) == 66


def test_the_answer_holds_on_the_sheet_but_not_for_a_new_setting(tmp_path):
    path = save_book(tmp_path / "book.xlsx", TABLEAU, Settings=SETTINGS)
    assert cli("read", path, "--in-place")[0] == 2
    book = openpyxl.load_workbook(path)
    (row,) = (r for r in book["DTP Inputs"].iter_rows() if str(r[0].value).startswith("None of"))
    row[6].value = "yes"
    book["Settings"].append(["Quux", 9])
    book.save(path)
    for _ in range(2):
        assert [one["caption"] for one in run(path, "--in-place")["left_out"]] == ["Quux"]
