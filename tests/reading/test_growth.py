"""The work of reading grows in step with the workbook. It is counted, and never timed."""

import cProfile
import pstats
from contextlib import suppress

import pytest

from dtp_xl.reading.question import QuestionError
from tests.books import PARADOX
from tests.sheets import optimum, read, rows_of


def remark(number):
    return [[f"Leeds must not send more than {number} to York in week {number}"], []]


def small_list(number):
    caption = f"Figure {chr(97 + number % 26)}{chr(97 + number // 26)}"
    return [["Plant", caption], ["Leeds", number + 30], ["Turin", 2 * number + 1], []]


def calls(block, count):
    rows = [*rows_of(PARADOX), [], *(row for number in range(count) for row in block(number))]
    with cProfile.Profile() as profile, suppress(QuestionError):
        read(rows)
    return pstats.Stats(profile).total_calls


@pytest.mark.parametrize("block", [remark, small_list])
def test_each_unused_block_costs_the_same(block):
    calls(block, 1)  # fills the caches
    assert calls(block, 160) < 4.2 * calls(block, 40)


@pytest.mark.parametrize("piece", ["L", "(", "a["])
def test_a_caption_can_fill_its_cell_without_a_space(piece):
    rows = rows_of(PARADOX)
    for row, cell in zip(rows, [piece * (32_767 // len(piece)), 3, 77], strict=False):
        row.append(cell)
    assert optimum(rows) == 55
    assert [str(one.area) for one in read(rows).left_out] == ["S!E2:E3"]
