"""An entry's cells with their labels, before the labels are made the items of the axes."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from dtp_xl.core.arrays import Bools, Ints
from dtp_xl.errors import InputError
from dtp_xl.recipe.catalogue import COSTS
from dtp_xl.recipe.locate.labels import Labels, cells_among
from dtp_xl.recipe.recipe import Entry, as_list, text_of
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.cells import Kind
from dtp_xl.sheets.values import SCREENFUL, Fault, FaultError, holding, quoted
from dtp_xl.sheets.view import Cells, Role


class EmptyEntryError(InputError):
    """`finding` says what the entry found. For most rules, that is no fault."""

    def __init__(self, entry: Entry, finding: str, cell: Area | None) -> None:
        cure = "Check what it names, or take the entry out."
        super().__init__(
            f"{entry.label}: {finding}. {cure}", (cell.sheet, cell.a1) if cell else None
        )
        self.finding = finding


@dataclass(frozen=True, eq=False)
class Block:
    """`beside` has the further cells that the entry names, such as `latest`, by that name.

    All broadcast to `shape`. `passed` are cells that it has looked at and does not need.
    """

    entry: Entry
    cells: Cells | None
    shape: tuple[int, int]
    labels: dict[str, Labels]
    beside: dict[str, Cells] = field(default_factory=dict)
    header: str = ""
    passed: Sequence[Cells] = ()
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
        found = (cells.roles != Role.BLANK) | ("" in options.means)
        if self.entry.role in COSTS and found.size and not found.all():
            for area in cells.view.sheet.geometry.merged(cells.area):
                found |= cells.within(area)  # a merged cost is for each route that it covers
        if options.none:
            found &= ~holding(cells, options.none)
        if options.sign:
            signed = cells.numbers if options.sign == "positive" else -cells.numbers
            found &= (cells.roles != Role.NUMBER) | (signed > 0)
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
                    labels.cells.of(labels.cells.view.kinds), (Kind.ERROR, Kind.UNSAVED)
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
