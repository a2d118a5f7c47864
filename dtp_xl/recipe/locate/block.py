"""An entry's cells with their labels, before the labels are made the items of the axes."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from dtp_xl.core.arrays import Bools, Ints
from dtp_xl.errors import InputError
from dtp_xl.recipe.catalogue import COSTS, ROLES
from dtp_xl.recipe.locate.labels import Labels, cells_among, item_key
from dtp_xl.recipe.recipe import Entry, as_list, text_of
from dtp_xl.recipe.times import times_of
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import CellType
from dtp_xl.sheets.values import SCREENFUL, Fault, FaultError, cell_list, holding, quoted
from dtp_xl.sheets.view import Cells, Content, View


class EmptyEntryError(InputError):
    """`finding` says what the entry found. For most rules, that is no fault."""

    def __init__(self, entry: Entry, finding: str, cell: Area | None) -> None:
        cure = "Check what it names, or take the entry out."
        super().__init__(
            f"{entry.label}: {finding}. {cure}", (cell.sheet, cell.a1) if cell else None
        )
        self.finding = finding


@dataclass(frozen=True, eq=False)
class Extent:
    """The whole list that an entry reads a part of. Its headers are in the row above `rows`."""

    view: View
    rows: Ints
    is_kept: Bools  # by where and unless
    span: Ints  # all its columns
    columns: Ints  # those that the entry names
    figures: Ints
    conditions: Sequence[Cells]  # the columns of where, and then of unless


@dataclass(frozen=True, eq=False)
class Block:
    """`beside` has the further cells that the entry names, such as `latest`, by that name.

    All broadcast to `shape`. `notes` say where a key has not done what it seems to.
    """

    entry: Entry
    cells: Cells | None
    shape: tuple[int, int]
    labels: dict[str, Labels]
    beside: dict[str, Cells] = field(default_factory=dict)
    header: str = ""
    extent: Extent | None = None
    notes: Sequence[str] = ()
    is_mirror: bool = False

    @property
    def title(self) -> str:
        name = self.header or self.entry.keys.get("name", "")
        if self.cells is None or "value" in self.entry.keys:
            return self.entry.label
        return f"{quoted(name)} in {self.cells.area}" if name else str(self.cells.area)

    def taken(self, rows: Ints, columns: Ints) -> Self:
        if (rows.size, columns.size) == self.shape:
            return self
        return replace(
            self,
            cells=self.cells and cells_among(self.cells, rows, columns),
            shape=(rows.size, columns.size),
            labels={axis: own.taken(rows, columns) for axis, own in self.labels.items()},
            beside={key: cells_among(own, rows, columns) for key, own in self.beside.items()},
        )

    def has_figure(self) -> Bools:
        options, cells = self.entry.options, self.cells
        if cells is None or "value" in self.entry.keys or self.entry.role == "plan":
            return np.ones(self.shape, bool)
        found = (cells.roles != Content.BLANK) | ("" in options.means)
        if self.entry.role in COSTS and found.size and not found.all():
            for area in cells.view.sheet.geometry.merged(cells.area):
                found |= cells.within(area)  # a merged cost is for each route that it covers
        if options.none:
            found &= ~holding(cells, options.none)
        if options.sign:
            signed = cells.numbers if options.sign == "positive" else -cells.numbers
            found &= (cells.roles != Content.NUMBER) | (signed > 0)
        return np.asarray(found)

    def finished(self) -> Self:
        """With its labels as the entry changes them, and only the lines that have a figure."""
        block = replace(self, labels=self._filled_labels())
        has_figure = block.has_figure()
        rows, columns = (np.flatnonzero(has_figure.any(axis=k)) for k in (1, 0))
        block = block.taken(rows, columns)
        if not rows.size:
            return block
        block._check_labels()
        labels = block._split_labels()
        for axis, prefix in self.entry.by_axis("prefix").items():
            labels[axis] = block._of(axis, "prefix", labels).changed(prefix.__add__)
        for axis, item in self.entry.by_axis("for").items():
            if not text_of(item).strip():
                self.entry.refuse(f"for gives {axis} no item. Name one.")
            labels[axis] = Labels.of_texts([text_of(item)], (1, 1))
        return replace(block, labels=labels)

    def outdated(self, spelling: Callable[[str, str], str]) -> Iterator[str]:
        """Before it is finished: a newest row without a figure lets an older one count."""
        if "latest" not in self.entry.keys or self.cells is None:
            return
        if (has_figure := self.has_figure().ravel()).all():
            return
        times = times_of(self.beside[text_of(self.entry.keys["latest"])])
        times, groups = np.broadcast_to(times, self.shape).ravel(), np.zeros(has_figure.size, int)
        for axis, labels in self._filled_labels().items():
            keys = [*(item_key(spelling(axis, text)) for text in labels.texts), ""]
            items = np.unique(keys, return_inverse=True)[1][labels.items]
            groups = groups * len(keys) + np.broadcast_to(items, self.shape).ravel()
            groups = np.unique(groups, return_inverse=True)[1]
        counting = np.full(groups.size, np.nan)
        np.fmax.at(counting, groups[has_figure], times[has_figure])
        if (newer := np.flatnonzero(times > counting[groups])).size:
            cells = [
                self.cells.cell(*divmod(place, self.shape[1])) for place in newer[:12].tolist()
            ]
            row, column = divmod(int(newer[0]), self.shape[1])
            text = self.cells.view.label(self.cells.rows[row], self.cells.columns[column])
            is_endless = ROLES[self.entry.role].blank.value == np.inf
            ended = "inf" if is_endless and "missing" not in self.entry.keys else "0"
            cure = f"write means = {{ {quoted(text)} = {ended} }}"
            if text:
                cure += ", and do not drop it with none or sign"
            yield (
                f"{self.entry.label}: a newer row has no figure in {cell_list(cells, newer.size)}, "
                f"so latest takes an older one. If such a row ends the older figure, {cure}."
            )

    def _of(self, axis: str, key: str, labels: dict[str, Labels]) -> Labels:
        if axis not in labels:
            self.entry.refuse(f"{key} names {quoted(axis)}, which is none of its axes. Correct it.")
        return labels[axis]

    def _filled_labels(self) -> dict[str, Labels]:
        axes = [axis.casefold() for axis in as_list(self.entry.keys.get("fill_down"))]
        return self.labels | {a: self._of(a, "fill_down", self.labels).filled_down() for a in axes}

    def _check_labels(self) -> None:
        faults = []
        for axis, labels in self.labels.items():
            is_wrong = labels.items < 0
            if labels.cells is not None and labels.places is not None:
                is_wrong |= np.isin(
                    labels.cells.of(labels.cells.view.kinds), (CellType.ERROR, CellType.UNSAVED)
                ).ravel()[labels.places]
            for place in np.flatnonzero(is_wrong)[:SCREENFUL].tolist():
                if (cell := labels.cell(place)) is None:
                    self.entry.refuse(f"one of its labels for {axis} is blank. Name each item.")
                text = f"has no usable value. Type the {axis} there."
                if labels.items.ravel()[place] < 0:
                    text = (
                        f"is blank, but has a figure beside it. Type its {axis}, or add "
                        f'fill_down = "{axis}" if a blank repeats the label before it.'
                    )
                faults.append(Fault(cell, text, entry=self.entry.label))
        if faults:
            raise FaultError(faults)

    def _split_labels(self) -> dict[str, Labels]:
        """The axes that share their cells each take a part of the text, in the order of `by`."""
        if (link := self.entry.keys.get("split")) is None:
            return dict(self.labels)
        by = self.entry.by_axis("by")
        axes = [axis for axis in by if list(by.values()).count(by[axis]) > 1]
        if not axes:
            self.entry.refuse("split needs two axes with the same header under by. Add them.")
        whole = self.labels[axes[0]]
        parts = [text.split(link) for text in whole.texts]
        for item in whole.in_order():
            if len(parts[item]) != len(axes) or not all(map(str.strip, parts[item])):
                cell, text = whole.cell_of(item), quoted(whole.texts[item])
                self.entry.refuse(
                    f"{cell} holds {text}, which {quoted(link)} does not split into {len(axes)} "
                    "labels. Retype it, or drop its row with unless.",
                    cell,
                )
        return self.labels | {
            axis: replace(whole, texts=[own[k % len(own)].strip() for own in parts], header="")
            for k, axis in enumerate(axes)
        }
