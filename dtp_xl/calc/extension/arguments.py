"""A formula's arguments, as the child takes them.

Calc hands over the first as a range. An optional argument can only be had as values: without an
address, a date or a format, and with 1 for TRUE. Nor does Calc say which cell is calculated. So
the further ranges are looked up in the formulas that use the first, and count if they hold just
the values that were passed.
"""

from __future__ import annotations

import re
from typing import Any, Iterator, Sequence

from .office import DATE, FORMULA, TEXT, VALUE, box_of, cells_at
from .ranges import filled_boxes, read_range

MOST_CALLS = 200  # that are compared with the arguments
_PIECES = re.compile(r"""\"[^"]*"|'[^']*'|[(){};]|[^"'(){};]+""")
_CELLS = r"\$?[A-Z]*\$?\d*(?::\$?[A-Z]*\$?\d*)?"
_REFERENCE = re.compile(rf"(?:\$?(?:'((?:[^']|'')+)'|([^.']+))\.)?({_CELLS})")


def described(document: Any, name: str, first: Any, more: Sequence[Any]) -> list[Any]:
    needs_cells = any(isinstance(value, (tuple, float)) for value in more)
    calls = _calls_like(document, name, first, more) if needs_cells else []
    arguments: list[Any] = [read_range(document, first)]
    for place, value in enumerate(more):
        cells = _source([call[place] for call in calls], value)
        if cells is not None:
            arguments.append(read_range(document, cells))
        else:
            arguments.append(value if value is None else _as_rows(value))
    return arguments


def _as_rows(value: Any) -> Any:
    return value if isinstance(value, tuple) else ((value,),)


def _source(candidates: list[Any], value: Any) -> Any:
    """To read another formula's cells could calculate them, and they may be waiting for ours."""
    ranges = [cells for cells in candidates if cells is not None]
    if not ranges or value is None or isinstance(value, str):
        return None
    if len({cells and cells.AbsoluteName for cells in candidates}) > 1:
        ranges = [cells for cells in ranges if not filled_boxes(cells, FORMULA)]
    held = [_as_rows(value), _as_rows(value or "")]  # a single blank cell is passed as 0
    return next((cells for cells in ranges if cells.getDataArray() in held), None)


def _calls_like(document: Any, name: str, first: Any, more: Sequence[Any]) -> list[list[Any]]:
    """For each call that this one could be, the range of each further argument, or None."""
    calls, seen = [], set()
    for sheet, formula in _formulas_using(document, first):
        for texts in calls_in(formula, name):
            if len(texts) != 1 + len(more) or (sheet.Name, *texts) in seen:
                continue
            seen.add((sheet.Name, *texts))
            own, *ranges = (_range_named(document, sheet, text) for text in texts)
            is_same = own is None or own.AbsoluteName == first.AbsoluteName
            if is_same and all(map(_could_give, texts[1:], ranges, more)):
                calls.append(ranges)
            if len(seen) > MOST_CALLS:
                return []
    return calls


def _formulas_using(document: Any, cells: Any) -> Iterator[tuple[Any, str]]:
    for address in cells.getCellByPosition(0, 0).queryDependents(False).RangeAddresses:
        sheet = document.Sheets.getByIndex(address.Sheet)
        rows = cells_at(sheet, box_of(address)).getFormulaArray()
        for formula in dict.fromkeys(formula for row in rows for formula in row):
            yield sheet, formula


def calls_in(formula: str, name: str) -> Iterator[list[str]]:
    """The texts of the arguments, for each call of this function."""
    opened: list[tuple[bool, list[str]]] = []  # whether it is such a call, and its arguments
    before = ""
    for piece in _PIECES.findall(formula):
        if piece in ")}" and opened:
            is_ours, texts = opened.pop()
            if is_ours:
                yield [text.strip() for text in texts]
        if piece == ";" and opened:
            opened[-1][1].append("")
        elif opened:
            opened[-1][1][-1] += piece
        if piece in "({":
            opened.append((before.upper().rstrip().endswith(name), [""]))
        before = piece


def _range_named(document: Any, sheet: Any, text: str) -> Any:
    """None for whatever is not a plain reference or a name for one."""
    for names in (sheet.NamedRanges, document.NamedRanges):
        if names.hasByName(text):
            return names.getByName(text).getReferredCells()
    match = _REFERENCE.fullmatch(text)
    if match is None or not re.search(r"[A-Z]\$?\d|:", match[3]):
        return None
    home = match[1].replace("''", "'") if match[1] else match[2] or sheet.Name
    try:
        return document.Sheets.getByName(home).getCellRangeByName(match[3])
    except Exception:  # it only looks like one, as a table called RATES2024 does
        return None


def _could_give(text: str, cells: Any, value: Any) -> bool:
    """Judged by the shape and the constants, so that nothing is calculated."""
    if cells is None:
        is_literal = re.fullmatch(r'"[^"]*"', text) is not None
        return not is_literal or text[1:-1] == value
    rows = _as_rows("" if value is None else value)
    top, left, bottom, right = box_of(cells.RangeAddress)
    if (bottom - top + 1, right - left + 1) != (len(rows), len(rows[0])):
        return False
    for box in filled_boxes(cells, VALUE | DATE | TEXT):
        passed = rows[box[0] - top : box[2] - top + 1]
        own = tuple(row[box[1] - left : box[3] - left + 1] for row in passed)
        if cells_at(cells.Spreadsheet, box).getDataArray() != own:
            return False
    return True
