"""The text around a model's cells, from which its routes and constraints get their names."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np

from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.view import Content, View

LONGEST, FAR = 60, 1 << 20


class Surroundings:
    def __init__(self, views: dict[str, View], plan: Iterable[Area]) -> None:
        self._views, self._plan = views, set(plan)
        self._texts, self._run_starts = cache(self._text_places), cache(self._starts_of_runs)

    def left(self, cell: Area, reach: int = FAR) -> str:
        return self._nearest(cell, False, reach)

    def above(self, cell: Area, reach: int = FAR) -> str:
        return self._nearest(cell, True, reach)

    def heading(self, cell: Area) -> str:
        """The nearest text above, and never a number."""
        return self._nearest(cell, True, FAR, numbered=False)

    def beside(self, cell: Area) -> str:
        """The nearest text to the left, and never a number."""
        return self._nearest(cell, False, FAR, numbered=False)

    def series(self, cells: Sequence[Area]) -> list[str]:
        """The nearest line of names, dates or counted numbers that tells a line's cells apart."""
        places = [self._place(cell, cells[0].top == cells[-1].top) for cell in cells]
        view, _, start = places[0]
        rows = [row for own, row, _ in places if row is not None and own is view]
        for column in range(min(start, view.width) - 1, -1, -1) if len(rows) == len(cells) else ():
            labels = [view.label(row, column) for row in rows]
            figures = (view.roles[rows, column] == Content.NUMBER).any()
            counted = (np.diff(view.values[rows, column]) == 1).all()
            planned = view.cell(rows[0], column) in self._plan
            if are_distinct(labels) and not planned and (counted or not figures):
                return labels
        return []

    def header(self, cell: Area) -> str:
        """The first text of the run of cells that this one is in, going up."""
        view, column, row = self._place(cell, True)
        if column is None:
            return ""
        return view.label(column, self._run_starts(cell.sheet, column)[min(row, view.width - 1)])

    def _starts_of_runs(self, sheet: str, column: int) -> list[int]:
        blank = self._views[sheet].roles[:, column] == Content.BLANK
        places = np.arange(blank.size)
        starts: list[int] = (
            np.maximum.accumulate(np.where(blank, places + 1, 0)).clip(max=places).tolist()
        )
        return starts

    def fields(self, cell: Area) -> dict[int, str]:
        """The labels of a list's row, by their column: the nearest run of them to the left."""
        view, row, column = self._place(cell, False)
        if row is None:
            return {}
        texts = self._texts(cell.sheet, False, row)
        places = texts[texts < column].tolist()[::-1]
        places = [place for k, place in enumerate(places) if places[0] - place == k]
        if not places:  # numbered places
            filled = np.flatnonzero(view.roles[row, :column] == Content.NUMBER).tolist()
            places = [p for p in filled[:2] if view.cell(row, p) not in self._plan][::-1]
        return {int(view.sheet.columns[p]): view.label(row, p) for p in places[::-1]}

    def title(self, cell: Area) -> str:
        """What heads the block that a cell is in: its corner, or the line above its header."""
        view, row, column = self._place(cell, False)
        if row is None:
            return ""
        texts, heads = self._texts(cell.sheet, False, row), self._texts(cell.sheet, True, column)
        lefts, tops = texts[texts < column], heads[heads < row]
        if not tops.size:
            return ""
        left, top = int(lefts[-1]) if lefts.size else column, int(tops[-1])
        for line in range(top, max(top - 3, 0), -1):
            own = self._texts(cell.sheet, False, line)
            own = own[(own >= left - 1) & (own <= (left if line == top else column))]
            if own.size and (line < top or lefts.size):
                return view.label(line, int(own[0]))
        return ""

    def line_labels(self, cells: Sequence[Area]) -> list[str]:
        """For cells in a row, what is above each; in a column, to its left; in a grid, both."""
        rows, columns = {cell.top for cell in cells}, {cell.left for cell in cells}
        ways = [[self.left(cell) for cell in cells]] if len(rows) > 1 or len(columns) == 1 else []
        if len(columns) > 1:
            ways.append([self.above(cell) for cell in cells])
        elif len(set(ways[0])) < len(cells):
            ways = [[", ".join(self.fields(cell).values()) for cell in cells]]
        return [", ".join(filter(None, parts)) for parts in zip(*ways, strict=True)]

    def caption(self, cells: Sequence[Area]) -> str:
        """What some cells are called together."""
        first = min(cells)
        if len({cell.top for cell in cells}) == 1:
            return (self.left(first) or self.above(first))[:LONGEST]
        if len({cell.left for cell in cells}) == 1:
            return self.above(first)[:LONGEST]
        return self.title(first)[:LONGEST]

    def _text_places(self, sheet: str, across: bool, line: int) -> np.ndarray:
        view = self._views[sheet].across if across else self._views[sheet]
        if line >= view.height:
            return np.empty(0, np.intp)
        places = np.flatnonzero(np.isin(view.roles[line], (Content.TEXT, Content.MARK)))
        return places[[bool(view.label(line, p).strip("-–—− ")) for p in places.tolist()]]

    def _place(self, cell: Area, across: bool) -> tuple[View, int | None, int]:
        view = self._views[cell.sheet].across if across else self._views[cell.sheet]
        lines = (
            (view.sheet.columns, view.sheet.rows)
            if across
            else (view.sheet.rows, view.sheet.columns)
        )
        here = (cell.left, cell.top) if across else (cell.top, cell.left)
        row, column = (int(line.searchsorted(at)) for line, at in zip(lines, here, strict=True))
        return view, row if row < view.height and lines[0][row] == here[0] else None, column

    def _nearest(self, cell: Area, across: bool, reach: int, numbered: bool = True) -> str:
        """The nearest text; for a plan cell, a number before it if no text is within reach."""
        view, row, column = self._place(cell, across)
        if row is None:
            return ""
        texts = self._texts(cell.sheet, across, row)
        before = int(texts.searchsorted(column))
        text = int(texts[before - 1]) if before else 0
        if numbered and cell in self._plan and (not before or column - text > reach):
            for other in range(min(column, view.width) - 1, text, -1):
                if (
                    view.roles[row, other] == Content.NUMBER
                    and view.cell(row, other) not in self._plan
                ):
                    return view.label(row, other)
        return view.label(row, text) if before else ""


def are_distinct(labels: Sequence[str]) -> bool:
    return all(labels) and len(set(labels)) == len(labels)


def told_apart(labels: Sequence[str], cells: Sequence[Area], *hints: Sequence[str]) -> list[str]:
    """The labels, with a hint or else their cell added where they are missing or the same."""
    for hint in hints:
        longer = [", ".join(filter(None, pair)) for pair in zip(labels, hint, strict=True)]
        if not are_distinct(labels) and are_distinct(longer):
            return longer
    counts, sheets = Counter(labels), len({cell.sheet for cell in cells}) > 1
    found = [
        label
        if label and counts[label] == 1
        else f"{label or 'Cell'} {cell if sheets else cell.a1}"
        for label, cell in zip(labels, cells, strict=True)
    ]
    return found if are_distinct(found) else [f"{text} #{n}" for n, text in enumerate(found, 1)]
