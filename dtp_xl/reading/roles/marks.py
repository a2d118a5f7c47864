"""Cells that say yes or no: words, ticks, 1 and 0, or just being on a list."""

from collections.abc import Collection
from enum import IntEnum

import numpy as np

from dtp_xl.reading.placing import Placement
from dtp_xl.sheets.text import NO, YES
from dtp_xl.sheets.view import Content


class Mark(IntEnum):
    BLANK = 0
    NO = 1
    YES = 2
    OTHER = 3


def is_a_list(one: Placement) -> bool:
    """Whether its cells are its own labels."""
    lines = [axis.line.area for axis in one.axes if axis and axis.line]
    return bool(lines) and all(line.overlap(one.table.area) for line in lines)


def marks_of(one: Placement, yes: Collection[str] = (), no: Collection[str] = ()) -> np.ndarray:
    """One for each cell. `yes` and `no` are further words for those."""
    cells = one.cells
    if is_a_list(one):
        return np.full(cells.roles.size, Mark.YES)
    roles, numbers = cells.roles.ravel(), one.numbers
    marks = np.where(roles == Content.BLANK, Mark.BLANK, Mark.OTHER)
    marks[(roles == Content.NUMBER) & (numbers == 0)] = Mark.NO
    marks[(roles == Content.NUMBER) & (numbers == 1)] = Mark.YES
    worded = np.isin(roles, (Content.TEXT, Content.MARK))
    ids, places = np.unique(cells.of(cells.view.values).ravel()[worded], return_inverse=True)
    keys = (cells.view.text_key(int(text)) for text in ids.tolist())
    meant = [
        Mark.NO
        if key in no
        else Mark.YES
        if key in yes or key in YES
        else Mark.NO
        if key in NO
        else Mark.OTHER
        for key in keys
    ]
    marks[worded] = np.array(meant, int)[places]
    return marks


def says_yes_or_no(marks: np.ndarray) -> bool:
    return bool(marks.any() and (marks != Mark.OTHER).all())
