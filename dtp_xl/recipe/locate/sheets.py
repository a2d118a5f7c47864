"""The sheets and ranges that a recipe names. They can only be in the files that were given."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fnmatch import fnmatchcase

import numpy as np

from dtp_xl.recipe.recipe import Entry, nearest
from dtp_xl.sheets.areas import Area, parse_area, split_list
from dtp_xl.sheets.cells import Book, Sheet
from dtp_xl.sheets.values import quoted
from dtp_xl.sheets.view import Cells, View
from dtp_xl.wording import listing

Lines = tuple[np.ndarray, np.ndarray]  # the numbers of some rows, and of some columns


class Sheets:
    """`views` are those that have been made already."""

    def __init__(self, book: Book, views: Mapping[str, View] | None = None) -> None:
        self.book, self.views = book, dict(views or {})

    def matching(self, name: str) -> list[Sheet]:
        """By its own name; failing that, by its file's; failing that, by both."""
        pattern = name.strip().casefold().replace("[", "[[]").replace("?", "[?]")
        sheets = self.book.sheets

        def fits(*texts: str) -> bool:
            return any(fnmatchcase(text.strip().casefold(), pattern) for text in texts)

        firsts = [first for file, first in self.book.files.items() if fits(file)]
        return (
            [sheet for sheet in sheets if fits(sheet.name, _name_in_its_file(sheet))]
            or [sheet for sheet in sheets if sheet.name in firsts]
            or [sheet for sheet in sheets if fits(f"{sheet.file} {sheet.name}")]
        )

    def view(self, entry: Entry, name: str) -> View:
        if len(found := self.matching(name)) > 1:
            names = listing([quoted(self.name_for(sheet)) for sheet in found])
            entry.refuse(f"the sheet {quoted(name)} could be {names}. Name one, or give one file.")
        if not found:
            names = listing([quoted(sheet.name) for sheet in self.book.sheets], 12)
            entry.refuse(
                f"no sheet or file that was given is named {quoted(name)}. There are {names}. Give "
                "its file too, or correct the name: a * in it stands for any text."
            )
        return self.view_of(found[0])

    def view_of(self, sheet: Sheet) -> View:
        if sheet.name not in self.views:
            self.views[sheet.name] = View(sheet)
        return self.views[sheet.name]

    def name_for(self, sheet: Sheet) -> str:
        """One that matches it alone."""
        return sheet.name if len(self.matching(sheet.name)) == 1 else f"{sheet.file} {sheet.name}"

    def areas(self, entry: Entry, text: str, home: str = "") -> list[Area]:
        """Of a range or a defined name. One that names no sheet is on `home`."""
        found: list[Area] = []
        for part in split_list(text):
            home = found[0].sheet if found else home
            if (area := parse_area(part, "")) is None:
                found += self._named(entry, part.strip(), home)
                continue
            if not (area.sheet or home or len(self.book.sheets) == 1):
                entry.refuse(f"{quoted(text)} does not say its sheet. Write it as Sheet!{part}.")
            sheet = self.view(entry, area.sheet).sheet.name if area.sheet else home
            found.append(replace(area, sheet=sheet or self.book.sheets[0].name))
        if len({area.sheet for area in found}) != 1:
            entry.refuse(f"{quoted(text)} is not on one sheet. Make an entry for each sheet.")
        return found

    def _named(self, entry: Entry, name: str, home: str) -> list[Area]:
        for scope in (home, *(sheet.name for sheet in self.book.sheets)):
            if areas := self.book.areas(name, scope):
                return areas
        names = [one.name for one in self.book.names if not one.name.startswith(("_", "solver_"))]
        entry.refuse(
            f"{quoted(name)} is not a range such as Rates!B2:E4, or a defined name for one. "
            f"{nearest(name, names)}".rstrip()
        )

    def lines(self, entry: Entry, areas: Sequence[Area]) -> Lines:
        """Several areas must make a grid between them."""
        rows = np.unique(np.concatenate([np.arange(a.top, a.bottom + 1) for a in areas]))
        columns = np.unique(np.concatenate([np.arange(a.left, a.right + 1) for a in areas]))
        if rows.size * columns.size != sum(area.size for area in areas):
            entry.refuse("its ranges do not make one list or grid. Make an entry for each.")
        return rows, columns

    def cells(self, name: str, lines: Lines) -> Cells:
        sheet, (rows, columns) = self.book.sheet(name), lines
        assert sheet is not None
        view = self.view_of(sheet)
        if not (
            np.isin(rows, sheet.rows[:-1]).all() and np.isin(columns, sheet.columns[:-1]).all()
        ):
            whole = Area(name, *map(int, (rows[0], columns[0], rows[-1], columns[-1])))
            view = View(sheet.opened([whole]))
        return Cells(
            view, view.sheet.rows.searchsorted(rows), view.sheet.columns.searchsorted(columns)
        )


def _name_in_its_file(sheet: Sheet) -> str:
    """Where two files have a sheet of one name, the second is known by both."""
    return sheet.name.removeprefix(f"{sheet.file} ") if sheet.file else sheet.name
