"""Turns cells into costs and amounts, collecting every fault and every assumption on the way."""

import itertools
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.errors import InputError
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Kind
from dtp_xl.sheets.text import SENSES, UNLIMITED, Numeral, clean, parse_numeral
from dtp_xl.sheets.view import Cells, Role
from dtp_xl.wording import count, listing, number

SCREENFUL = 15

Purpose = Literal["cost", "amount", "ceiling", "figure", "limit", "share", "extra", "optional"]
_CURES: dict[Purpose, str] = {
    "cost": 'Type a cost, or "-" for a closed route.',
    "amount": "Type an amount, 0 or more.",
    "ceiling": "Type the most that it can handle, or leave it blank.",
    "figure": "Type a number.",
    "limit": "Type the most that can be shipped, or leave it blank for no limit.",
    "share": "Type a number, 0 or more, or leave it blank.",
    "optional": "Type a number, 0 or more, or leave it blank where there is none.",
    "extra": "Type a number, or leave it blank.",
}
# What a blank or a dash stands for, where it is allowed.
_NOTHING: dict[Purpose, float] = {
    "cost": np.inf,
    "ceiling": np.inf,
    "limit": np.inf,
    "optional": np.inf,
    "share": 0,
    "extra": 0,
}
_NO_ROUTE = frozenset({"x", "xx", "xxx", "×", "closed"})


@dataclass(frozen=True)
class Fault:
    """`text` completes a sentence that starts with the cell's address."""

    cell: Area
    text: str
    unmatched: str = ""  # a label that no other table has

    def __str__(self) -> str:
        return f"{self.cell} {self.text}"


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
            ids = cells.of(cells.view.values)[cells.of(cells.view.kinds) == Kind.TEXT]
            for text in (cells.view.sheet.texts[int(i)] for i in np.unique(ids).tolist()):
                self._numeral(text)
        numerals = [numeral for numeral in self._numerals.values() if numeral]
        marks = {"," for numeral in numerals if numeral.with_point is None}
        marks |= {"." for numeral in numerals if numeral.with_comma is None}
        self._mark = decimal_mark if not marks else marks.pop() if len(marks) == 1 else None
        self._currencies = sorted({numeral.currency for numeral in numerals} - {"", "%"})

    def read(self, cells: Cells, purpose: Purpose) -> Floats:
        view = cells.view
        roles, kinds, values = cells.roles, cells.of(view.kinds), cells.numbers
        good = roles == Role.NUMBER
        self._read_texts(cells, kinds == Kind.TEXT, values, good)
        if purpose == "cost":
            self._spread_merged(cells, roles, values, good)
            self._note_hidden(cells)
        if purpose in _NOTHING:
            empty = ((roles == Role.BLANK) | (roles == Role.MARK)) & ~good
            values[empty], good = _NOTHING[purpose], good | empty
        if purpose == "cost":
            self._remember("mark", cells, roles == Role.MARK)
            self._remember("blank", cells, empty & (roles == Role.BLANK))
        for i, j in np.argwhere(roles == Role.MARK) if purpose not in ("cost", "ceiling") else ():
            key = view.key(cells.rows[i], cells.columns[j])
            if key in UNLIMITED:
                values[i, j], good[i, j] = np.inf, True
            elif key in _NO_ROUTE and purpose in ("limit", "extra"):
                values[i, j] = 0 if purpose == "limit" else np.inf
        wrong = np.argwhere(
            ~good if purpose in ("cost", "figure", "extra") else ~good | (values < 0)
        )
        for i, j in wrong[:SCREENFUL]:
            self.faults.append(self._fault(cells, i, j, purpose))
        self._unlisted += max(0, len(wrong) - SCREENFUL)
        return values

    def senses(self, amounts: Cells, signs: Cells | None) -> list[str | None]:
        """Each item's sense, from its sign cell or from an amount typed as `<= 40`."""
        found: list[str | None] = [None] * amounts.rows.size
        view, column = amounts.view, amounts.columns[0]
        for place in np.flatnonzero(amounts.of(view.kinds) == Kind.TEXT).tolist():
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
                f"{count(self._counts['mark'], 'route')} marked as closed: {places['mark']}."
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
        if cells.view.swapped or not (roles == Role.BLANK).any():
            return
        rows, columns = sheet.rows[cells.rows], sheet.columns[cells.columns]
        for area in sheet.geometry.merged(cells.area):
            inside = np.outer(
                (area.top <= rows) & (rows <= area.bottom),
                (area.left <= columns) & (columns <= area.right),
            )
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

    def _fault(self, cells: Cells, i: int, j: int, purpose: Purpose) -> Fault:
        view, place, cure = cells.view, (cells.rows[i], cells.columns[j]), _CURES[purpose]
        kind, shown = Kind(view.kinds[place]), view.shown(*place)
        numeral = self._numerals.get(shown) if kind == Kind.TEXT else None
        if numeral is not None and numeral.ambiguous and self._mark is None:
            either = f"{numeral.value('.'):.15g} or {numeral.value(','):.15g}"
            text = f"holds {quoted(shown)}, which could be {either}. Retype it as a plain number."
        elif view.roles[place] == Role.BLANK:
            text = f"is blank. {cure}"
        elif view.roles[place] == Role.NUMBER:
            text = f"holds {shown}, but an amount cannot be negative. {cure}"
        elif kind == Kind.ERROR:
            text = f"holds the error {shown}. Mend its formula, or {cure[0].lower()}{cure[1:]}"
        elif kind == Kind.UNSAVED:
            text = "holds a formula with no saved value. Open the workbook in Excel and save it."
        elif kind == Kind.DATE or re.fullmatch(r"\d+:\d\d(:\d\d)?", shown):
            text = f"holds a date or time ({shown}). Format the cell as General. {cure}"
        else:
            shown = quoted(shown) if kind == Kind.TEXT else shown
            text = f"holds {shown}, which is not a number. {cure}"
        return Fault(cells.cell(i, j), text)
