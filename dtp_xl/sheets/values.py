"""Turns cells into costs and amounts, collecting every fault and every assumption on the way."""

import itertools
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints
from dtp_xl.errors import InputError
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.text import NO, SENSES, UNLIMITED, YES, Numeral, clean, label_key, parse_numeral
from dtp_xl.sheets.view import Cells, Content
from dtp_xl.wording import Aside, count, listing, number

SCREENFUL = 15

Purpose = Literal[
    "cost", "amount", "ceiling", "figure", "limit", "share", "extra", "optional", "mark"
]
_CURES: dict[Purpose, str] = {
    "cost": 'Type a cost, or "-" for a closed route.',
    "amount": "Type an amount, 0 or more.",
    "ceiling": "Type the most that it can handle, or leave it blank.",
    "figure": "Type a number.",
    "limit": "Type the most that can be shipped, or leave it blank for no limit.",
    "share": "Type a number, 0 or more, or leave it blank.",
    "optional": "Type a number, 0 or more, or leave it blank where there is none.",
    "extra": "Type a number, or leave it blank.",
    "mark": "Type yes or no, or leave it blank.",
}
# What a blank or a dash stands for, where it is allowed.
_NOTHING: dict[Purpose, float] = {
    "cost": np.inf,
    "ceiling": np.inf,
    "limit": np.inf,
    "optional": np.inf,
    "share": 0,
    "extra": 0,
    "mark": 0,
}
_NO_ROUTE = frozenset({"x", "xx", "xxx", "×", "closed"})


@dataclass(frozen=True)
class Fault:
    """`text` completes a sentence that starts with the cell's address."""

    cell: Area
    text: str
    unmatched: str = ""  # a label that no other table has
    entry: str = ""  # of the recipe that reads the cell

    def __str__(self) -> str:
        return f"{self.entry}{': ' if self.entry else ''}{self.cell} {self.text}"


class FaultError(InputError):
    def __init__(self, faults: Sequence[Fault], unlisted: int = 0) -> None:
        self.faults = list(dict.fromkeys(faults))
        lines = [str(fault) for fault in self.faults[:SCREENFUL]]
        if (rest := len(self.faults) + unlisted - len(lines)) > 0:
            lines.append(
                f"There are {rest:,} more such cells." if rest > 1 else "There is one more."
            )
        super().__init__("\n".join(lines), (faults[0].cell.sheet, faults[0].cell.a1))


def quoted(text: str) -> str:
    text = "".join(c if c.isprintable() else " " for c in text)
    return f'"{text if len(text) <= 40 else text[:37] + "..."}"'


def cell_list(cells: Sequence[Area], total: int | None = None) -> str:
    """`Rates!B2, C3 and 4 more`: the sheet is named only when it changes."""
    parts = [
        cell.a1 if place and cell.sheet == cells[place - 1].sheet else str(cell)
        for place, cell in enumerate(cells[:12])
    ]
    return listing(parts, 12, total or len(cells))


def holding(cells: Cells, wanted: Sequence[float | str]) -> Bools:
    """The cells that hold any of these numbers or labels. The label "" is a blank."""
    view, roles = cells.view, cells.roles
    keys = {label_key(one) for one in wanted if isinstance(one, str)}
    numbers = [one for one in wanted if not isinstance(one, str)]
    numbers += [numeral.value() for key in keys if (numeral := parse_numeral(key))]
    found = (roles == Content.BLANK) & ("" in keys)
    if numbers:
        found |= (roles == Content.NUMBER) & np.isin(cells.numbers, numbers)
    if (is_text := roles > Content.NUMBER).any() and keys:
        texts = cells.of(view.values)[is_text]
        own = [text for text in np.unique(texts).tolist() if view.text_key(int(text)) in keys]
        found[is_text] = np.isin(texts, own)
    return np.asarray(found)


def marks_in(cells: Cells) -> list[str]:
    """The dashes, crosses and the like that stand among them."""
    texts = np.unique(cells.of(cells.view.values)[cells.roles == Content.MARK])
    return [cells.view.text_key(int(text)) for text in texts.tolist()]


def usual_meanings(cells: Cells, purpose: Purpose) -> dict[str, float]:
    """Of their marks, those that are more than a blank: "unlimited", or "x" for no route."""
    meanings = {}
    for mark in marks_in(cells) if purpose not in ("cost", "ceiling") else ():
        if mark in UNLIMITED:
            meanings[mark] = np.inf
        elif mark in _NO_ROUTE and purpose in ("limit", "extra"):
            meanings[mark] = 0.0 if purpose == "limit" else np.inf
    return meanings


def _first_of(found: Iterator[int], lines: Ints) -> np.ndarray:
    """Marks the first few of `lines` that are found: one more than a note lists."""
    return np.isin(lines, list(itertools.islice((line for line in found if line in lines), 13)))


class ValueReader:
    """`everything` is all the cells of the problem: together they settle the decimal mark."""

    def __init__(self, everything: Iterable[Cells], decimal_mark: str | None) -> None:
        self.faults: list[Fault] = []
        self._unlisted = 0
        self._listed: dict[str, list[Area]] = {"blank": [], "merged": [], "hidden": [], "mark": []}
        self._counts = dict.fromkeys(["blank", "merged", "hidden", "mark"], 0)
        self._numerals: dict[str, Numeral | None] = {}
        self._assumed: tuple[Area, str, float] | None = None
        for cells in everything:
            ids = cells.of(cells.view.values)[cells.of(cells.view.kinds) == CellType.TEXT]
            for text in (cells.view.sheet.texts[int(i)] for i in np.unique(ids).tolist()):
                self._numeral(text)
        numerals = [numeral for numeral in self._numerals.values() if numeral]
        marks = {"," for numeral in numerals if numeral.with_point is None}
        marks |= {"." for numeral in numerals if numeral.with_comma is None}
        self._mark = decimal_mark if not marks else marks.pop() if len(marks) == 1 else None
        self._currencies = sorted({numeral.currency for numeral in numerals} - {"", "%"})

    def read(self, cells: Cells, purpose: Purpose) -> Floats:
        return self.figures(cells, purpose)[0]

    def figures(
        self,
        cells: Cells,
        purpose: Purpose,
        none: Sequence[float | str] = (),
        means: Mapping[str, float] | None = None,
        skipped: Bools | None = None,
        entry: str = "",
    ) -> tuple[Floats, Bools]:
        """The values, and which cells give one.

        `none` are taken for blanks, and `means` has texts that stand for figures. For a recipe's
        `entry`, no other text means anything.
        """
        view = cells.view
        roles, kinds, values = cells.roles, cells.of(view.kinds), cells.numbers
        good = roles == Content.NUMBER
        self._read_texts(cells, kinds == CellType.TEXT, values, good)
        if purpose == "cost":
            self._spread_merged(cells, roles, values, good)
            self._note_hidden(cells)
        is_none = np.zeros(roles.shape, bool) if skipped is None else skipped.copy()
        if none:
            is_none |= holding(cells, none)
        meanings = {} if entry else usual_meanings(cells, purpose)
        if purpose == "mark":
            good &= (values == 0) | (values == 1)
            meanings = dict.fromkeys(NO, 0.0) | dict.fromkeys(YES, 1.0)
        meanings |= {label_key(text): value for text, value in (means or {}).items()}
        for value in set(meanings.values()):
            own = holding(cells, [text for text in meanings if meanings[text] == value])
            values[own], good[own] = value, True
        empty = (roles == Content.BLANK) & ~good
        if not entry:
            empty |= (roles == Content.MARK) & ~good
        if purpose == "cost":
            self._remember("mark", cells, (roles == Content.MARK) & (empty | is_none))
            self._remember("blank", cells, empty & (roles == Content.BLANK) & ~is_none)
        if purpose in _NOTHING:
            is_none |= empty
        values[is_none] = _NOTHING.get(purpose, np.nan)
        is_wrong = ~good if purpose in ("cost", "figure", "extra") else ~good | (values < 0)
        wrong = np.argwhere(is_wrong & ~is_none)
        for i, j in wrong[:SCREENFUL]:
            self.faults.append(self._fault(cells, i, j, purpose, entry))
        self._unlisted += max(0, len(wrong) - SCREENFUL)
        return values, ~is_none

    def senses(self, amounts: Cells, signs: Cells | None) -> list[str | None]:
        """Each item's sense, from its sign cell or from an amount typed as `<= 40`."""
        found: list[str | None] = [None] * amounts.rows.size
        view, column = amounts.view, amounts.columns[0]
        for place in np.flatnonzero(amounts.of(view.kinds) == CellType.TEXT).tolist():
            numeral = self._numerals.get(view.shown(amounts.rows[place], column))
            found[place] = numeral.sense if numeral else None
        if signs is None:
            return found
        for place in np.flatnonzero(signs.roles).tolist():
            text = signs.view.shown(signs.rows[place], signs.columns[0])
            found[place] = SENSES.get(clean(text).casefold().strip("'"))
            if found[place] is None:
                cure = "which is not a sign. Type <=, >= or = as text."
                self.faults.append(Fault(signs.cell(place), f"holds {quoted(text)}, {cure}"))
        return found

    def finish(self) -> list[str]:
        """The assumptions made. Raises if any cell was at fault."""
        if self.faults:
            raise FaultError(self.faults, self._unlisted)
        notes = []
        places = {
            kind: cell_list(cells, self._counts[kind]) for kind, cells in self._listed.items()
        }
        if self._counts["blank"]:
            notes.append(f"A blank cost closes its route: {places['blank']}.")
        if self._counts["mark"]:
            notes.append(
                Aside(f"{count(self._counts['mark'], 'route')} marked as closed: {places['mark']}.")
            )
        if self._counts["merged"]:
            notes.append(
                f"A merged cost counts for every route that it covers: {places['merged']}."
            )
        if self._counts["hidden"]:
            hidden = re.sub(r"[\d,]+ more$", "more", places["hidden"])  # not all were looked for
            notes.append(f"Costs in hidden rows or columns are included: {hidden}.")
        if self._assumed is not None:
            cell, text, value = self._assumed
            mark = "comma" if self._mark == "," else "point"
            notes.append(
                f"Numbers are read with a decimal {mark}: "
                f"{quoted(text)} in {cell} is {number(value)}."
            )
        if len(self._currencies) > 1:
            notes.append(f"The cells mix {listing(self._currencies)}. Nothing was converted.")
        return notes

    def _numeral(self, text: str) -> Numeral | None:
        if text not in self._numerals:
            self._numerals[text] = parse_numeral(text)
        return self._numerals[text]

    def _read_texts(
        self, cells: Cells, is_text: np.ndarray, values: Floats, good: np.ndarray
    ) -> None:
        if not is_text.any():
            return
        ids, first, inverse = np.unique(
            cells.of(cells.view.values)[is_text], return_index=True, return_inverse=True
        )
        read = np.full(ids.size, np.nan)
        for place, text in enumerate(cells.view.sheet.texts[int(i)] for i in ids.tolist()):
            numeral = self._numeral(text)
            if numeral is None or (numeral.ambiguous and self._mark is None):
                continue
            read[place] = numeral.value(self._mark or ".")
            doubtful = numeral.ambiguous and ("," in text or self._mark == ",")
            if self._assumed is None and (doubtful or numeral.with_point is None):
                self._assumed = cells.cell(*np.argwhere(is_text)[first[place]]), text, read[place]
        values[is_text], good[is_text] = read[inverse], ~np.isnan(read[inverse])

    def _spread_merged(
        self, cells: Cells, roles: np.ndarray, values: Floats, good: np.ndarray
    ) -> None:
        sheet = cells.view.sheet
        if cells.view.swapped or not (roles == Content.BLANK).any():
            return
        for area in sheet.geometry.merged(cells.area):
            inside = cells.within(area)
            if inside.sum() > 1 and (inside & good).sum() == 1:
                self._remember("merged", cells, inside & good)
                values[inside], good[inside] = values[inside & good], True

    def _note_hidden(self, cells: Cells) -> None:
        sheet = cells.view.sheet
        if not cells.view.swapped and cells.rows.size and cells.columns.size:
            area, geometry = cells.area, sheet.geometry
            rows = _first_of(geometry.hidden_rows(area), sheet.rows[cells.rows])
            columns = _first_of(geometry.hidden_columns(area), sheet.columns[cells.columns])
            if rows.any() or columns.any():
                self._remember("hidden", cells, rows[:, None] | columns)

    def _remember(self, kind: str, cells: Cells, chosen: np.ndarray) -> None:
        places = np.flatnonzero(chosen)
        self._counts[kind] += places.size
        for place in places[: max(0, 12 - len(self._listed[kind]))].tolist():
            self._listed[kind].append(cells.cell(*divmod(place, chosen.shape[1])))

    def _fault(self, cells: Cells, i: int, j: int, purpose: Purpose, entry: str) -> Fault:
        view, place, cure = cells.view, (cells.rows[i], cells.columns[j]), _CURES[purpose]
        kind, shown = CellType(view.kinds[place]), view.shown(*place)
        if entry and purpose == "cost":
            cure = "Type a cost, or leave it blank for a closed route."
        if entry and view.roles[place] != Content.BLANK and kind != CellType.UNSAVED:
            cure += f" If it stands for a blank, add none = [{quoted(shown)}] to the entry."
        numeral = self._numerals.get(shown) if kind == CellType.TEXT else None
        if numeral is not None and numeral.ambiguous and self._mark is None:
            either = f"{numeral.value('.'):.15g} or {numeral.value(','):.15g}"
            text = f"holds {quoted(shown)}, which could be {either}. Retype it as a plain number."
        elif view.roles[place] == Content.BLANK:
            text = f"is blank. {cure}"
        elif purpose == "mark" and kind != CellType.UNSAVED:
            text = f"holds {quoted(shown)}, which is neither a yes nor a no. {cure}"
        elif view.roles[place] == Content.NUMBER:
            text = f"holds {shown}, but an amount cannot be negative. {cure}"
        elif kind == CellType.ERROR:
            text = f"holds the error {shown}. Mend its formula, or {cure[0].lower()}{cure[1:]}"
        elif kind == CellType.UNSAVED:
            text = "holds a formula with no saved value. Open the workbook in Excel and save it."
        elif kind == CellType.DATE or re.fullmatch(r"\d+:\d\d(:\d\d)?", shown):
            text = f"holds a date or time ({shown}). Format the cell as General. {cure}"
        else:
            shown = quoted(shown) if kind == CellType.TEXT else shown
            text = f"holds {shown}, which is not a number. {cure}"
        return Fault(cells.cell(i, j), text, entry=entry)
