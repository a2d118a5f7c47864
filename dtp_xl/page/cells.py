"""The user's sheets, and what each table on them was taken for."""

import re
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.errors import InputError
from dtp_xl.page.choices import choice_as_json
from dtp_xl.reading.corrections.listing import NOT_USED
from dtp_xl.reading.inputs import InputRow
from dtp_xl.reading.question import Choice, Finding, QuestionError, shown_and_others
from dtp_xl.reading.selection import Role, Statement
from dtp_xl.sheets.areas import Area, parse_area
from dtp_xl.sheets.cells import Book, CellType, Sheet
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import number

PERCENTAGE = 3  # as in web/src/sheet/cells.ts
_LITERALS = re.compile(r'"[^"]*"|\\.')  # in a number format
MOST_TABLES = 500  # beyond these, a table is marked only if it is used or named


def sheets_of(book: Book) -> tuple[list[dict[str, Any]], list[bytes]]:
    """Each sheet, and two buffers for it: the kinds and the values of its cells, row by row."""
    sheets, buffers = [], []
    for sheet in book.sheets:
        rows, columns = sheet.rows > 0, sheet.columns > 0
        kinds, values, texts = _as_shown(sheet)
        lines = {"rows": sheet.rows[rows].tolist(), "columns": sheet.columns[columns].tolist()}
        sheets.append({"name": sheet.name, "texts": texts, **lines})
        buffers += [part[np.ix_(rows, columns)].tobytes() for part in (kinds, values)]
    return sheets, buffers


def _as_shown(sheet: Sheet) -> tuple[np.ndarray, Floats, list[str]]:
    """Each cell is blank, a number, a text or a percentage. A formula without a value is text."""
    kinds, values, texts = np.minimum(sheet.kinds, CellType.TEXT), sheet.values, list(sheet.texts)
    for code, area in sheet.geometry.formats(sheet.extent):
        if "%" in _LITERALS.sub("", code):
            own = kinds[sheet.span(area)]
            own[own == CellType.NUMBER] = PERCENTAGE
    if unsaved := np.argwhere(sheet.kinds == CellType.UNSAVED).tolist():
        values = values.copy()
        for i, j in unsaved:
            values[i, j] = len(texts)
            texts.append(f"={sheet.formulas.get((sheet.rows[i], sheet.columns[j]), '')}")
    return kinds.astype(np.uint8), values, texts


def marks_of(rows: Sequence[InputRow]) -> list[dict[str, Any]]:
    """A table that one possible problem uses is not also marked as unused by another."""
    costs = [row for row in rows if row.role == Role.COST]
    named = {row.area for row in rows if _state(row) != "idle"}
    rows = [row for row in rows if _state(row) != "idle" or row.area not in named]
    return [
        {
            "area": asdict(row.area),
            "range": str(row.area),
            "caption": row.caption,
            "role": row.role,
            "state": _state(row),
            "why": row.reason,
            "factor": row.factor,
            "shape": _shape(row),
            "roles": _fitting_roles(row),
            "asCost": [choice_as_json(choice) for choice in _as_cost(row, costs)],
        }
        for place, row in enumerate(rows)
        if row.area and (place < MOST_TABLES or _state(row) != "idle")
    ]


def _fitting_roles(row: InputRow) -> list[str]:
    """The few that are offered first, by the number of the table's dimensions."""
    usual = ["cost", "most", "charge"] if "×" in row.dimensions else ["supply", "demand", "cost"]
    if row.area and row.area.size == 1:
        usual = ["multiplier", "surcharge", "sites"]
    return [role for role in (*usual, Role.IGNORE) if role != row.role]


def _as_cost(row: InputRow, costs: Sequence[InputRow]) -> list[Choice]:
    """A table of the costs' own size could replace them or add to them, so the user must say."""
    alike = [one for one in costs if one.size == row.size]
    if len(alike) != 1 or row.role == Role.COST or not (row.area and (old := alike[0].area)):
        return []
    new, name = Statement.use(row.area, Role.COST), quoted(alike[0].caption or str(old))
    return [
        Choice(f"Use instead of {name}", [new, Statement.use(old, Role.IGNORE)]),
        Choice(f"Add to {name}", [Statement.use(old, Role.COST), new]),
    ]


def _state(row: InputRow) -> str:
    if row.asked:
        return "asked"
    if row.is_left_out:
        return "left-out"
    return "idle" if row.role in (NOT_USED, Role.IGNORE, Role.CHECKED) else "used"


def _shape(row: InputRow) -> str:
    total = "" if row.total is None else f"total {number(row.total)}"
    return " · ".join(filter(None, [row.dimensions, row.size, total]))


def finding_of(finding: Finding) -> dict[str, Any]:
    return {"text": str(finding), "area": asdict(finding.area)} | _choices(finding.choices)


def _choices(choices: Sequence[Choice]) -> dict[str, Any]:
    shown, others = ([*map(choice_as_json, own)] for own in shown_and_others(choices))
    return {"choices": shown, "others": others}


def question_of(question: QuestionError) -> dict[str, Any]:
    offered = (said.area for choice in question.choices for said in choice.said if said.area)
    area = question.area if question.area != question.home else next(offered, question.area)
    return {"text": question.subject, "area": area and asdict(area)} | _choices(question.choices)


def cell_at_fault(error: Exception) -> Area | None:
    cell = error.cell if isinstance(error, InputError) else None
    return parse_area(cell[1], cell[0]) if cell else None
