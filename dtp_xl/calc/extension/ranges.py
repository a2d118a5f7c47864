"""The cells of a formula's range, with what their formats and comments say."""

from __future__ import annotations

import functools
import re
from typing import Any

from .office import (
    COMMENT,
    DATE,
    FORMULA,
    TEXT,
    VALUE,
    box_of,
    cells_at,
    items_of,
    service,
    size_of,
    struct,
)

AT_ONCE = 10_000  # cells that are read without first asking which of them are filled
MOST_FORMULAS = 500_000  # in a larger block they are not fetched
# While Calc calculates, such a cell's own text is "...".
_ERRORS = {
    503: "#NUM!",
    519: "#VALUE!",
    521: "#NULL!",
    524: "#REF!",
    525: "#NAME?",
    532: "#DIV/0!",
    32767: "#N/A",
}
_DATE_OR_TIME, _LOGICAL = 2 | 4, 1024  # NumberFormat's types
_NOT_STRUCK = 0, 3  # FontStrikeout's NONE and DONTKNOW


def filled_boxes(cells: Any, kinds: int = VALUE | DATE | TEXT | FORMULA) -> list[list[int]]:
    return [box_of(one) for one in cells.queryContentCells(kinds).RangeAddresses]


def read_range(document: Any, cells: Any) -> dict[str, Any]:
    sheet, box = cells.Spreadsheet, box_of(cells.RangeAddress)
    blocks = [box] if size_of(box) <= AT_ONCE else filled_boxes(cells)
    formulas = [one for one in filled_boxes(cells, FORMULA) if size_of(one) <= MOST_FORMULAS]
    return {
        "sheet": sheet.Name,
        "box": box,
        "values": [[block, _values(cells_at(sheet, block))] for block in blocks],
        "formulas": [[block, cells_at(sheet, block).getFormulaArray()] for block in formulas],
        "comments": _comments(cells),
        **_looks(document, cells),
    }


def _values(cells: Any) -> list[list[Any]]:
    """An error comes as nothing at all, and goes on as a list of its text."""
    rows = [list(row) for row in cells.getDataArray()]
    for down, row in enumerate(rows):
        for across in (place for place, value in enumerate(row) if value is None):
            code = cells.getCellByPosition(across, down).getError()
            row[across] = [_ERRORS.get(code, f"Err:{code}")]
    return rows


def _comments(cells: Any) -> list[Any]:
    sheet = cells.Spreadsheet
    return [
        [[row, column] * 2, sheet.getCellByPosition(column - 1, row - 1).Annotation.String]
        for box in filled_boxes(cells, COMMENT)
        for row, column in _places(box)
    ]


def _looks(document: Any, cells: Any) -> dict[str, list[Any]]:
    found: dict[str, list[Any]] = {
        kind: [] for kind in ("formats", "dates", "booleans", "struck", "merged")
    }
    sheet = cells.Spreadsheet
    for alike in items_of(cells.getUniqueCellFormatRanges()):
        boxes = [box_of(one) for one in alike.RangeAddresses]
        first = cells_at(sheet, boxes[0][:2] * 2)
        shown = document.NumberFormats.getByKey(first.NumberFormat)
        if shown.Type & _LOGICAL:
            found["booleans"] += boxes
        elif shown.Type & _DATE_OR_TIME:
            found["dates"] += boxes
        elif first.NumberFormat:
            found["formats"].append([_in_english(shown), boxes])
        if first.CharStrikeout not in _NOT_STRUCK:
            found["struck"] += boxes
        if first.getIsMerged():
            corners = (place for box in boxes for place in _places(box))
            found["merged"] += [_merged_at(sheet, row, column) for row, column in corners]
    return found


def _places(box: list[int]) -> list[tuple[int, int]]:
    top, left, bottom, right = box
    return [(row, column) for row in range(top, bottom + 1) for column in range(left, right + 1)]


def _merged_at(sheet: Any, row: int, column: int) -> list[int]:
    cursor = sheet.createCursorByRange(cells_at(sheet, [row, column] * 2))
    cursor.collapseToMergedArea()
    return box_of(cursor.RangeAddress)


def _in_english(number_format: Any) -> str:
    """Its code has the separators of its own language."""
    marks = _separators(number_format.Locale.Language, number_format.Locale.Country)
    pattern = r'"[^"]*"|\[[^\]]*\]|\\.|(?<=[#0]).'
    return re.sub(pattern, lambda match: marks.get(match[0], match[0]), number_format.FormatString)


@functools.lru_cache(maxsize=None)
def _separators(language: str, country: str) -> dict[str, str]:
    locale = struct("lang.Locale", Language=language, Country=country)
    own = service("i18n.LocaleData").getLocaleItem(locale)
    return {own.decimalSeparator: ".", own.thousandSeparator: ","}
