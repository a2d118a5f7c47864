"""Columns that are unlikely to change the answer. They are still named, but last and together."""

import re

import numpy as np

from dtp_xl.reading.audit.case import AuditCase
from dtp_xl.reading.audit.ledger.excuses import is_telling
from dtp_xl.reading.audit.ledger.leftovers import Leftover, Relation
from dtp_xl.reading.audit.ledger.tally import ProblemLabels
from dtp_xl.reading.question import MOST_VALUES
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.view import Content

SAMPLE = 200  # of a column's different values
FAR_LARGER = 1000  # times any figure that is used
_CONTACT = re.compile(r"\S+@\S+\.\w+|(?:https?://|www\.)\S+|[+(0](?:[ ()./-]*\d){7,15}")
_GROUPED_DIGITS = re.compile(r"\d{3,5}[ -]\d{3,4}[ -]\d{4}")
_DIGIT = re.compile(r"\d")


def looks_harmless(case: AuditCase, leftover: Leftover, names: ProblemLabels) -> bool:
    """By its cells alone. A status has few values that repeat, and names and remarks have many."""
    cells, view = leftover.cells, leftover.cells.view
    if (
        leftover.relation not in (Relation.BESIDE, Relation.LABELS)
        or cells.columns.size > 1
        or cells.rows.size < 2
    ):
        return False
    column, rows = int(cells.columns[0]), cells.rows[cells.roles[:, 0] != Content.BLANK]
    firsts = rows[np.unique(view.values[rows, column], return_index=True)[1]]
    keys = [view.key(row, column) for row in firsts[:SAMPLE].tolist()]
    if CellType.DATE in view.kinds[rows, column] or any(is_telling(key, names) for key in keys):
        return False
    if all(_CONTACT.fullmatch(key) or _GROUPED_DIGITS.fullmatch(key) for key in keys):
        return True
    if (view.roles[rows, column] == Content.NUMBER).all():
        return _are_codes(case, cells.numbers[cells.roles == Content.NUMBER])
    is_varied = firsts.size > MOST_VALUES or (firsts.size > 2 and 3 * firsts.size > 2 * rows.size)
    return is_varied and 2 * sum(bool(_DIGIT.search(key)) for key in keys) < len(keys)


def _are_codes(case: AuditCase, numbers: np.ndarray) -> bool:
    """Long whole numbers that are not round, as a budget or a "no limit" would be."""
    largest = max(np.abs(used.cells.numbers).max(initial=0) for used in case.reading.used)
    is_long = numbers.min() >= max(1e7, FAR_LARGER * largest) and not (numbers % 1).any()
    return bool(is_long and (numbers % 1000).any() and np.ptp(numbers))
