import datetime

import numpy as np
import pytest

from dtp_xl import DtpError
from dtp_xl.sheets.cells import CellType, Special
from tests.reading.writers import LAYOUTS
from tests.sheets import arrays, read, seeds


def check_same(reading, writer):
    cost, margins = arrays(reading.problem, writer.labels)
    assert cost.tolist() == writer.cost.tolist()
    assert [m.tolist() for m in margins] == [m.tolist() for m in writer.margins]


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("seed", seeds(70))
def test_a_problem_reads_back_the_same(layout, seed):
    writer = layout(seed)
    check_same(read(**writer.rows()), writer)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("seed", seeds(70))
def test_a_spoilt_number_is_refused_unless_it_was_not_needed(layout, seed):
    writer = layout(seed)
    cells = writer.sheets[writer.pick(list(writer.sheets))]
    numbers = [place for place, value in cells.items() if isinstance(value, float)]
    spoilt = ["1O", "tbd", Special(CellType.ERROR, "#N/A"), True, datetime.date(2026, 1, 2)]
    cells[writer.pick(numbers)] = writer.pick(spoilt)
    try:
        reading = read(**writer.rows())
    except DtpError as error:
        assert "!" in str(error)
    else:
        check_same(reading, writer)


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("seed", seeds(40))
def test_any_damage_gives_a_reading_or_a_dtp_error(layout, seed):
    writer = layout(seed)
    for cells in writer.sheets.values():
        junk = [None, None, 0.0, -1.0, 1e300, "x", "<=", "Total", " ", *cells.values()]
        for _ in range(writer.pick([1, 3, 10, 40])):
            row, column = np.add(writer.pick(list(cells)), writer.random.integers(0, 2, 2))
            cells[row, column] = writer.pick(junk[: writer.pick([9, None])])
    try:
        outcome = read(**writer.rows()).problem.shape
    except DtpError as error:
        outcome = str(error)
    assert len(outcome) > 1
