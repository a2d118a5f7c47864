"""The items of one dimension as a sheet labels them."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Ints
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Kind
from dtp_xl.sheets.values import Fault, quoted
from dtp_xl.sheets.view import Cells, Role, View


@dataclass(eq=False)
class Axis:
    """`keys` is empty when the items have no labels. `cells` holds each label's first cell."""

    size: int
    name: str = ""
    labels: list[str] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    cells: list[Area] = field(default_factory=list)

    @cached_property
    def places(self) -> dict[str, int]:
        return {key: place for place, key in enumerate(self.keys)}


def read_level(view: View, rows: Ints, column: int, fill_down: bool) -> tuple[Axis, Ints]:
    """The distinct labels in a column, and each row's item; -1 where a row has no label."""
    filled = view.roles[rows, column] != Role.BLANK
    codes = view.values[rows, column] + 1j * (view.kinds[rows, column] == Kind.NUMBER)
    if not codes.imag.any() or codes.imag.all():
        codes = codes.real
    _, first, inverse = np.unique(codes[filled], return_index=True, return_inverse=True)
    axis, item_of = Axis(0), np.empty(first.size, np.intp)
    seen: dict[str, int] = {}
    labelled = rows[filled]
    for code in np.argsort(first).tolist():
        row = int(labelled[first[code]])
        key = view.key(row, column)
        if key not in seen:
            seen[key] = len(seen)
            axis.labels.append(view.label(row, column))
            axis.cells.append(view.cell(row, column))
        item_of[code] = seen[key]
    axis.keys, axis.size = list(seen), len(seen)
    items = np.full(rows.size, -1)
    items[filled] = item_of[inverse]
    if fill_down:
        items = items[np.maximum.accumulate(np.where(filled, np.arange(rows.size), 0))]
    return axis, items


def repeats(levels: list[Ints]) -> tuple[Ints, Ints]:
    """The rows whose labels all equal an earlier row's, and that earlier row."""
    order = np.lexsort(levels[::-1])
    same = np.logical_and.reduce([np.diff(level[order]) == 0 for level in levels])
    later, earlier = order[1:][same], order[:-1][same]
    return np.sort(later), earlier[np.argsort(later)]


def label_faults(labels: list[Cells], levels: list[Ints], what: str) -> list[Fault]:
    """Rows with a label missing or unreadable, and rows that repeat another's labels."""
    faults = []
    for cells, items in zip(labels, levels, strict=True):
        for row in np.flatnonzero(items < 0)[:20]:
            faults.append(Fault(cells.cell(row), "is blank. Type the label that belongs there."))
        for row in np.flatnonzero(cells.roles == Role.FAULT)[:20]:
            faults.append(Fault(cells.cell(row), "has no usable value. Type the label there."))
    if faults:
        return faults
    later, earlier = repeats(levels)
    for row, first in zip(later[:20], earlier, strict=False):
        texts = [cells.view.label(cells.rows[row], cells.columns[0]) for cells in labels]
        text = quoted(", ".join(filter(None, texts)))
        faults.append(
            Fault(
                labels[0].cell(row),
                f"repeats the {what} {text} of {labels[0].cell(first).a1}. Rename or delete one.",
            )
        )
    return faults
