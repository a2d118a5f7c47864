"""Reads a margin's amounts, signs and ceilings."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, sums_by
from dtp_xl.core.model.margins import NEVER
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.labels import MOST_NAMED, blank_labels, repeated_labels
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.figures import FigureReader
from dtp_xl.reading.roles.scene import Use
from dtp_xl.reading.selection import Said
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.text import OPPOSITE, label_key
from dtp_xl.sheets.values import Fault, cell_list, quoted
from dtp_xl.sheets.view import Cells, Role
from dtp_xl.wording import listing, number

_POTENTIAL = words.MAXIMUM | {"up", "potential"}


@dataclass(frozen=True, eq=False)
class Amounts:
    """Each array has an axis for each of the use's dimensions."""

    values: Floats
    senses: np.ndarray | None
    ceilings: Floats | None
    notes: list[str]


class AmountReader:
    def __init__(self, assignment: Assignment, figures: FigureReader, use: Use) -> None:
        self._costs, self._use = assignment.costs, use
        self._figures, self._reader = figures, figures.cells
        self._assignment, self._dimensions = assignment, assignment.costs.dimensions
        self._shape = tuple(self._dimensions[k].size for k in use.over)
        self._size = int(np.prod(self._shape))
        self._notes: list[str] = []
        self._is_added_up = False

    def read(self, ceilings: Use | None) -> Amounts:
        values, senses = np.zeros(self._size), np.full(self._size, "", object)
        given = np.zeros(self._size, bool)
        sources: list[tuple[Placed, np.ndarray]] = []
        for part in self._use.parts:
            self._reader.faults += [*blank_labels(part), *self._strangers(part)]
            keys, own, stated = part.keys(self._dimensions), *self._numbers(part)
            if self._is_repeated(part):
                self._check_repeats(part, keys, own, stated & np.isfinite(own))
                values[keys[stated]] = own[stated]
            else:
                values += sums_by(keys[stated], own[stated], self._size)
                senses[keys] = np.where(stated, self._senses(part), senses[keys])
            given[keys[stated] if self._is_repeated(part) or len(self._use.parts) > 1 else keys] = (
                True
            )
            sources.append((part, keys))
            if part.by_position:
                self._notes.append(f"{part.table.area} is matched to the costs by position.")
        self._check_all_given(given)
        settled = self._settled(senses, given)
        for part, keys in sources:
            unlimited = (values >= NEVER) & (settled != "<=") if settled is not None else values < 0
            for place in np.flatnonzero(unlimited[keys])[:MOST_NAMED].tolist():
                text = (
                    'is unlimited, which only an "at most" amount can be. Type an amount, or "<=".'
                )
                self._reader.faults.append(Fault(_cell(part, place), text))
        tops = (
            None
            if ceilings is None
            else self._ceilings(ceilings, values, sources).reshape(self._shape)
        )
        return Amounts(
            values.reshape(self._shape),
            None if settled is None else settled.reshape(self._shape),
            tops,
            self._notes,
        )

    def _is_repeated(self, part: Placed) -> bool:
        return (
            not self._use.is_summed
            and part.table.shape == "route list"
            and len(part.table.axes) > len(part.over)
            and any(part.table.block is t.block for t in self._costs.tables)
        )

    def _numbers(self, part: Placed) -> tuple[Floats, np.ndarray]:
        """The numbers, and which cells state one. In a plain list, a blank is a slip."""
        blank = (part.cells.roles == Role.BLANK).ravel()
        lenient = (
            self._costs.is_network
            or len(part.over) > 1
            or self._is_repeated(part)
            or len(self._use.parts) > 1
        )
        if self._use.is_summed:
            side = ("sends", "receives")[part.over[0]]
            self._notes.append(f"Each place {side} its total in {part.table}.")
            return self._figures.read(part, "share").ravel(), ~blank
        if part.sign:
            return np.maximum(part.sign * self._figures.read(part, "extra").ravel(), 0), ~blank
        own = self._figures.read(part, "share" if lenient else "amount").ravel()
        if not self._is_repeated(part):
            repeated = list(
                repeated_labels(
                    part,
                    "Rename or delete one, or add them up with "
                    f"{Said.use(part.table.area, self._use.role)}.",
                )
            )
            if repeated and part.table.pinned:
                self._is_added_up = True
                self._notes.append(f"The rows of {part.table} are added up for each item.")
            else:
                self._reader.faults += repeated
        return own, ~blank

    def _check_repeats(
        self, part: Placed, keys: np.ndarray, own: Floats, stated: np.ndarray
    ) -> None:
        pairs, inverse, counts = np.unique(
            keys[stated] + 1j * own[stated], return_inverse=True, return_counts=True
        )
        if pairs.size == np.unique(keys[stated]).size:
            return
        order = np.lexsort([-counts, pairs.real])
        usual = dict(zip(pairs.real[order][::-1].tolist(), order[::-1].tolist(), strict=True))
        odd = inverse != np.array([usual[key] for key in keys[stated].tolist()])
        for place in np.flatnonzero(stated)[odd][:MOST_NAMED].tolist():
            item = self._text(int(keys[place]))
            amount = number(pairs[usual[keys[place]]].imag)
            text = (
                f"holds {number(own[place])}, but the other rows of {item} have {amount}. Make "
                "them the same."
            )
            self._reader.faults.append(Fault(_cell(part, place), text))

    def _text(self, key: int) -> str:
        items = np.unravel_index(key, self._shape)
        labels = (
            self._dimensions[k].labels[i]
            for k, i in zip(self._use.over, items, strict=True)
            if self._dimensions[k].keys
        )
        return quoted(", ".join(labels))

    def _strangers(self, part: Placed) -> Iterator[Fault]:
        """Labels that have an amount but no costs."""
        table = part.table
        for axis, item in part.strangers[:200]:
            cell, lines = (
                axis.cell_of(item),
                np.broadcast_to(axis.items == item, table.cells.roles.shape),
            )
            apart = axis.runs_down and (table.cells.rows[lines.any(axis=1)] >= table.loose).all()
            served = any(d.places.get(axis.keys[item]) is not None for d in self._dimensions)
            if cell is None or served:
                continue
            if apart or not (table.cells.roles[lines] == Role.NUMBER).any():
                continue  # the audit names it
            if part.over[0] > 1 and len(self._costs.stacks[0].axes[0]) > len(
                self._costs.table.axes
            ):
                yield Fault(
                    cell,
                    f"calls for a slice of costs for {quoted(axis.labels[item])}, which is "
                    "missing. Add it, or delete this row.",
                )
            elif table.cells.numbers[lines].any() or not self._costs.is_network:
                yield Fault(
                    cell,
                    f"lists {quoted(axis.labels[item])}, which has no costs. Make the spelling "
                    "match, or add its costs.",
                    axis.labels[item],
                )

    def _check_all_given(self, given: np.ndarray) -> None:
        if self._costs.is_network or self._use.is_summed or given.all():
            return
        area, first = (
            cell_list([part.table.area for part in self._use.parts]),
            self._dimensions[self._use.over[0]],
        )
        lacking = np.flatnonzero(~given.reshape(self._shape[0], -1).any(axis=1))
        is_partial = self._is_added_up or any(part.table.is_filtered for part in self._use.parts)
        for item in [] if is_partial else lacking[:MOST_NAMED].tolist():
            if first.keys and (cell := first.cell_of(item) or self._costs.table.area):
                text = (
                    f"names {quoted(first.labels[item])}, which is not in the amounts in {area}. "
                    "Add it there, or make the spelling match."
                )
                self._reader.faults.append(Fault(cell, text, first.labels[item]))
        missing = np.flatnonzero(~given)
        names = listing([self._text(key) for key in missing[:4].tolist()], total=missing.size)
        self._notes.append(f"{area} has no amount for {names}, so that is 0.")

    def _senses(self, part: Placed) -> list[str]:
        table, size = part.table, part.shape[0] * part.shape[1]
        own: list[str | None] = [None] * size
        if part.shape[1] == 1:
            signs = table.signs and Cells(table.signs.view, part.cells.rows, table.signs.columns)
            own = self._reader.senses(part.cells, signs)
            own = [sense and OPPOSITE[sense] for sense in own] if table.signs_reversed else own
        usual = _sense_in(table.caption, table.hint)
        assignment = self._assignment
        if (
            assignment.said.maximize or assignment.with_role("price")
        ) and table.hint == Hint.DEMAND:
            usual = usual or "<=" * words.mentions(table.caption, _POTENTIAL)
        if usual and not all(own):
            phrase = "at most" if usual == "<=" else "at least"
            self._notes.append(
                f'The amounts headed {quoted(table.caption)} are read as "{phrase}".'
            )
        elif any(own) and not all(own):
            self._notes.append(
                f"The amounts in {table.area} that have no sign must be met exactly."
            )
        return [sense or usual for sense in own]

    def _settled(self, senses: np.ndarray, given: np.ndarray) -> np.ndarray | None:
        return np.where(senses == "", "=", senses) if (senses[given] != "").any() else None

    def _ceilings(
        self, use: Use, amounts: Floats, sources: list[tuple[Placed, np.ndarray]]
    ) -> Floats:
        tops = np.full(self._size, np.inf)
        for part in use.parts:
            keys, own = (
                part.keys(self._dimensions),
                self._figures.read(part, "ceiling").ravel(),
            )
            np.minimum.at(tops, keys, own)
            for place in np.flatnonzero(own < amounts[keys])[:MOST_NAMED].tolist():
                amount = next(
                    _cell(one, int((theirs == keys[place]).argmax()))
                    for one, theirs in sources
                    if keys[place] in theirs
                )
                text = (
                    f"is below the amount in {amount.a1}. A Max is the most that the item could "
                    "handle in all, not the extra."
                )
                self._reader.faults.append(Fault(_cell(part, place), text))
        return tops


def _cell(part: Placed, place: int) -> Area:
    return part.cells.cell(*divmod(place, part.shape[1]))


def _sense_in(caption: str, hint: Hint) -> str:
    key = label_key(caption)
    if any(sign in key for sign in ("<=", "≤", "at most")) or hint == Hint.MOST:
        return "<="
    if any(sign in key for sign in (">=", "≥", "at least")) or hint == Hint.LEAST:
        return ">="
    return ">=" * (words.mentions(caption, words.MINIMUM) and words.is_only(caption, words.CAPTION))
