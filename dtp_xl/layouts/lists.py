"""Finds a dimension's margins by its labels, wherever in the workbook they are listed."""

import math
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.layouts.axes import Axis
from dtp_xl.layouts.lines import Around, Margin, margins_beside
from dtp_xl.layouts.survey import Hits
from dtp_xl.reading import words
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import Fault, quoted
from dtp_xl.sheets.view import Cells, Role, View


@dataclass(frozen=True, eq=False)
class Run:
    """Wanted labels that stand together in one column, each once."""

    view: View
    column: int
    rows: Ints
    group: str  # in a Dimension | Item | Amount list, the dimension

    def extras(self, amounts: int, wanted: Set[str], others: Set[str]) -> list[int]:
        """The rows in or next to the run that hold another label with an amount."""
        view, rows = self.view, set(self.rows.tolist())
        first, last = int(self.rows[0]), int(self.rows[-1])
        total = float(view.numbers[self.rows, amounts].sum())

        def is_item(row: int) -> bool:
            text, value = view.label(row, self.column), float(view.numbers[row, amounts])
            if not text or view.roles[row, amounts] not in (Role.NUMBER, Role.FAULT):
                return False
            if words.is_caption(text) or words.mentions(text, words.TOTAL):
                return False
            if view.key(row, self.column) in others:
                return False
            if self.group and _group(view, row, self.column) != self.group:
                return False
            along = float(view.numbers[row, self.column + 1 : amounts].sum())
            is_total = (
                len(rows) > 1 and value and any(math.isclose(value, t) for t in (total, along))
            )
            return not (row > last and (is_total or "SUM" in view.formula(row, amounts).upper()))

        found = [row for row in range(first, last) if row not in rows and is_item(row)]
        for row, step in ((first - 1, -1), (last + 1, 1)):
            outside = []
            while is_item(row):
                outside.append(row)
                row += step
            # The same labels over again are another dimension's list, or another slice's.
            if {view.key(row, self.column) for row in outside} != wanted or len(wanted) == 1:
                found += outside
        return sorted(found)


def _group(view: View, row: int, column: int) -> str:
    """The text to the left of a label, carried down over blanks."""
    while row > 0 and view.roles[row, column] != Role.BLANK:
        if view.roles[row, column - 1] != Role.BLANK:
            return view.label(row, column - 1) if view.roles[row, column - 1] == Role.TEXT else ""
        row -= 1
    return ""


def runs(hits: Hits) -> Iterator[Run]:
    view, column = hits.view, hits.column
    grouped = bool((view.roles[hits.rows, column - 1] == Role.TEXT).any())
    groups = [_group(view, row, column) if grouped else "" for row in hits.rows.tolist()]
    if len(set(groups)) == len(groups):  # codes or descriptions, not a dimension's name
        groups = [""] * len(groups)
    current: dict[str, int] = {}
    last, group = 0, ""
    for row, its_group in zip(hits.rows.tolist(), groups, strict=True):
        key = view.key(row, column)
        apart = row > last + 1 and _is_break(view, last, row, column)
        if current and (key in current or apart or its_group != group):
            yield Run(view, column, np.array(list(current.values())), group)
            current = {}
        current[key], last, group = row, row, its_group
    if current:
        yield Run(view, column, np.array(list(current.values())), group)


def _is_break(view: View, last: int, row: int, column: int) -> bool:
    """Whether what lies between two labels is more than spacing or other items."""
    labels, beside = (view.roles[last + 1 : row, line] for line in (column, column + 1))
    header = (beside == Role.TEXT).any() and view.roles[row, column + 1] != Role.TEXT
    return bool(header or (not labels.all() and (labels.any() or labels.size > 2)))


def _outside_route_lists(hits: Hits, size: int) -> Hits:
    """Without unbroken stretches so long that they can only be a route list's column."""
    stretches = np.split(hits.rows, np.flatnonzero(np.diff(hits.rows) > 1) + 1)
    kept = [rows for rows in stretches if rows.size <= 1000 + 20 * size]
    return replace(hits, rows=np.concatenate([hits.rows[:0], *kept]))


def _joined(parts: list[Run]) -> list[Run]:
    """Undo splits at a column of regions or the like, where the labels simply go on."""
    joined = parts[:1]
    for run in parts[1:]:
        last = joined[-1]
        keys = [run.view.key(row, run.column) for row in (*last.rows, *run.rows)]
        if run.rows[0] == last.rows[-1] + 1 and len(set(keys)) == len(keys):
            joined[-1] = Run(run.view, run.column, np.concatenate([last.rows, run.rows]), "")
        else:
            joined.append(run)
    return joined


def listed_margins(
    axis: Axis, around: Around, axes: Sequence[Axis], skip: Area | None
) -> list[Margin]:
    """Every list of these labels with amounts. One that nearly matches comes with its faults.

    The labels of the other `axes` may follow in the same list.
    """
    wanted, found = set(axis.keys), []
    others = {key for other in axes if wanted.isdisjoint(other.keys) for key in other.keys}
    least = (axis.size + 1) // 2
    for hits in around.survey.hits(wanted, least, skip):
        parts = list(runs(_outside_route_lists(hits, axis.size)))
        if all(run.rows.size < axis.size for run in parts):
            parts = _joined(parts)
        for run in parts:
            # Some numbers inside a table will equal numeric labels by chance.
            inside = (run.view.owners[run.rows, run.column] >= 0).all()
            if run.rows.size >= (max(2, axis.size - 1) if inside else least):
                for margin in margins_beside(run.view, run.rows, run.column, around):
                    found.append(_matched(axis, run, margin, others))
    return found


def run_name(run: Run) -> str:
    view, top = run.view, int(run.rows[0])
    if run.group:
        return run.group
    row = top - 1 if view.roles[top - 1, run.column] else max(0, top - 2)
    heads_list = (
        view.roles[row, run.column] == Role.TEXT and view.roles[row, run.column + 1] != Role.NUMBER
    )
    return view.label(row, run.column) if heads_list else ""


def _matched(axis: Axis, run: Run, margin: Margin, others: Set[str]) -> Margin:
    view, column = run.view, run.column
    row_of = {view.key(row, column): row for row in run.rows.tolist()}
    extras = run.extras(int(margin.amounts.columns[0]), set(axis.keys), others)
    area = Cells.line(view, np.array([*run.rows, *extras]), column).area
    faults = []
    for row in extras[:20]:
        text = quoted(view.label(row, column))
        if view.key(row, column) in axis.places:
            faults.append(Fault(view.cell(row, column), f"repeats the label {text}. Delete one."))
        else:
            cure = "Add its costs, or make the spelling match, or delete it here."
            faults.append(
                Fault(view.cell(row, column), f"lists {text}, which has no costs. {cure}")
            )
    for key, label, cell in zip(axis.keys, axis.labels, axis.cells, strict=True):
        if key not in row_of:
            cure = "Add it there, or make the spelling match."
            faults.append(
                Fault(cell, f"names {quoted(label)}, which is not in the list at {area}. {cure}")
            )
    rows = run.rows if faults else np.array([row_of[key] for key in axis.keys])

    def ordered(cells: Cells | None) -> Cells | None:
        return None if cells is None else replace(cells, rows=rows)

    return replace(
        margin,
        amounts=replace(margin.amounts, rows=rows),
        signs=ordered(margin.signs),
        ceilings=ordered(margin.ceilings),
        labels=Cells.line(view, rows, column),
        name="" if margin.beside_grid else run_name(run),
        faults=faults,
    )
