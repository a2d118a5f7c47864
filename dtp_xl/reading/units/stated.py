"""The units of a table's cells, from wherever the workbook states them."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Bools
from dtp_xl.reading import words
from dtp_xl.reading.hints import AMOUNTS, Hint, hint_of
from dtp_xl.reading.units.unit import Unit, is_just_a_unit, unit_of, unit_of_format
from dtp_xl.sheets.around import box_of
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.text import parse_numeral
from dtp_xl.sheets.view import Cells, Content

MOST_UNITS = 30  # in one column
FARTHEST = 12  # columns between figures and their units
LONGEST_TITLE = 12  # words
_HEADER = re.compile(
    r"(?:(?!per)\w+[ _]){0,2}(?:units?|uom|u/m|basis|currency|ccy|curr|einheit)"
    r"|per|units? of \w+",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class StatedUnit:
    """The unit of some of a table's cells. `where` broadcasts to them."""

    unit: Unit
    where: Bools | bool = True
    column: Cells | None = None  # of units, if it comes from one


def units_of(cells: Cells, caption: str, title: str, is_money: bool) -> list[StatedUnit]:
    """One for each different unit. The nearer statement holds."""
    around = title if len(title.split()) <= LONGEST_TITLE else ""
    own = _under_header(cells) | unit_of(caption)
    wider = _in_corner(cells, is_money) | _from_afar(around, caption, is_money)
    for name in cells.view.sheet.context:
        if len(name.split()) <= 4:
            is_caption = words.mentions(name, words.CAPTION)
            wider |= _from_afar(name, caption, is_money) if is_caption else Unit()
    found = [StatedUnit(Unit())]
    for more in (*_in_columns(cells, is_money), _in_texts(cells)):
        found = _crossed(found, more)
    found = [StatedUnit(one.unit | own, one.where, one.column) for one in found]
    found = _crossed(found, _in_formats(cells, only_money=any(one.unit.money for one in found)))
    return [StatedUnit(one.unit | wider, one.where, one.column) for one in found]


def unit_columns(cells: Cells, is_money: bool) -> list[Cells]:
    return [one.column for own in _in_columns(cells, is_money) for one in own[:1] if one.column]


def _crossed(found: list[StatedUnit], more: list[StatedUnit]) -> list[StatedUnit]:
    if not more:
        return found
    merged: dict[Unit, StatedUnit] = {}
    for one in found:
        for other in more:
            where, unit = one.where & other.where, one.unit | other.unit
            if np.any(where):
                where = where | merged[unit].where if unit in merged else where
                merged[unit] = StatedUnit(unit, where, one.column or other.column)
    return list(merged.values()) or found


def _from_afar(title: str, caption: str, is_money: bool) -> Unit:
    """A title's thousands are of the money or of the amounts, and of the costs that it names."""
    unit = unit_of(title)
    is_of_money = bool(unit.money) or words.mentions(title, words.COST)
    kinds = words.words_in(title) & (words.FIXED | words.COST_PART)
    is_of_others = bool(kinds) and hint_of(caption) in (Hint.COST, Hint.CHARGE)
    is_of_others &= not words.mentions(caption, kinds)
    return unit if is_of_money == is_money and not is_of_others else replace(unit, scale=1.0)


def _in_corner(cells: Cells, is_money: bool) -> Unit:
    """Above a list's labels there can be a caption for all its columns: "Capacity (t)"."""
    text = cells.view.label(int(cells.rows[0]) - 1, box_of(cells).left)
    hint = hint_of(text)
    is_own = hint == Hint.COST if is_money else hint in AMOUNTS or is_just_a_unit(text)
    return unit_of(text) if is_own and cells.columns[0] > box_of(cells).left else Unit()


def _under_header(cells: Cells) -> Unit:
    """A row of units between the headers and the figures."""
    view, row = cells.view, int(cells.rows[0]) - 1
    texts = {view.label(row, column) for column in cells.columns[:FARTHEST].tolist()}
    text = texts.pop()
    is_unit = not texts and is_just_a_unit(text) and bool(view.roles[row - 1, cells.columns[0]])
    return unit_of(f"({text})") if is_unit else Unit()


def _in_columns(cells: Cells, is_money: bool) -> Iterator[list[StatedUnit]]:
    """Columns of the same list that hold a unit for each row: the nearest of each kind."""
    view, rows, last = cells.view, cells.rows, int(cells.columns[-1])
    box = box_of(cells)
    beside = range(max(box.left, cells.columns[0] - FARTHEST), min(box.right, last + FARTHEST))
    kinds = set[bool]()
    for column in sorted(beside, key=lambda column: abs(column - last - 0.25)):
        if Content.TEXT not in view.roles[rows[:3], column]:
            continue
        header = view.label(rows[0] - 1, column)
        is_headed = bool(_HEADER.fullmatch(header)) and column > box.left
        if not (is_headed or is_just_a_unit(view.label(rows[0], column))):
            continue
        line = Cells.line(view, rows, column)
        ids = np.where(line.roles == Content.TEXT, line.of(view.values), -1)
        if len(own := np.unique(ids).tolist()) > MOST_UNITS or (line.roles == Content.NUMBER).any():
            continue
        texts = {text: view.sheet.texts[int(text)] if text >= 0 else "" for text in own}
        if column == box.left or not (
            is_headed or all(is_just_a_unit(t) for t in texts.values() if t)
        ):
            continue
        units = {text: _of_cell(shown, header, is_money) for text, shown in texts.items()}
        kind = any(unit.money for unit in units.values())
        if any(units.values()) and kind not in kinds:
            kinds.add(kind)
            yield [StatedUnit(unit, ids == text, line) for text, unit in units.items()]


def _of_cell(text: str, header: str, is_money: bool) -> Unit:
    unit = unit_of(f"({text})")
    if words.mentions(header, frozenset({"currency", "ccy", "curr"})):
        unit = unit if unit.money else Unit(money=text.upper())
    if not is_money:
        return Unit() if unit.money or unit.per else unit
    return Unit(per=unit.measure, count=unit.scale) if unit.measure and not unit.money else unit


def _in_texts(cells: Cells) -> list[StatedUnit]:
    """Numbers that are typed with their currency."""
    view = cells.view
    is_text = (cells.of(view.kinds) == CellType.TEXT) & (cells.roles == Content.NUMBER)
    if not is_text.any():
        return []
    values, signs = cells.of(view.values), dict[str, list[float]]()
    for text in np.unique(values[is_text]).tolist():
        numeral = parse_numeral(view.sheet.texts[int(text)])
        if numeral and numeral.currency:
            signs.setdefault(numeral.currency, []).append(text)
    found = [
        StatedUnit(unit_of(sign) or Unit(money=sign), is_text & np.isin(values, own))
        for sign, own in signs.items()
    ]
    return _with_the_rest(found)


def _in_formats(cells: Cells, only_money: bool) -> list[StatedUnit]:
    """With `only_money`, the currency is known already, and one that all cells show is ignored."""
    sheet, masks = cells.view.sheet, dict[Unit, Bools]()
    upright = cells.across if cells.view.swapped else cells
    rows, columns = sheet.rows[upright.rows], sheet.columns[upright.columns]
    for code, area in sheet.geometry.formats(cells.area):
        if unit := unit_of_format(code):
            mask = masks.setdefault(unit, np.zeros(upright.roles.shape, bool))
            down = slice(*rows.searchsorted([area.top, area.bottom + 1]))
            mask[down, slice(*columns.searchsorted([area.left, area.right + 1]))] = True
    found = [
        StatedUnit(unit, mask.T if cells.view.swapped else mask) for unit, mask in masks.items()
    ]
    return [] if only_money and len(found) == 1 and found[0].unit.money else _with_the_rest(found)


def _with_the_rest(found: list[StatedUnit]) -> list[StatedUnit]:
    """Cells that state nothing go with the others, if those agree."""
    if len(found) < 2:
        return [StatedUnit(one.unit) for one in found]
    return [
        *found,
        StatedUnit(Unit(), ~np.logical_or.reduce([np.asarray(one.where) for one in found])),
    ]


def is_shown_as_percent(cells: Cells) -> bool:
    """By its format or its text, so that 12% is held as 0.12."""
    view = cells.view
    row, column = np.argwhere(cells.roles == Content.NUMBER)[0]
    is_typed = view.shown(cells.rows[row], cells.columns[column]).endswith("%")
    return is_typed or any("%" in code for code, _ in view.sheet.geometry.formats(cells.area))
