"""Reads the tables' cells, and gives their figures for routes or for items."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, sums_by
from dtp_xl.core.model.margins import NEVER
from dtp_xl.errors import InputError
from dtp_xl.recipe.catalogue import FACTOR, Blank
from dtp_xl.recipe.compile.edits import Edit
from dtp_xl.recipe.compile.lines import Lines, has_repeats
from dtp_xl.recipe.located import Factor, Located, Over, Piece, RoleTable
from dtp_xl.recipe.options import ADD, LEAST
from dtp_xl.recipe.times import times_of
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.text import parse_numeral
from dtp_xl.sheets.values import SCREENFUL, Fault, ValueReader, quoted
from dtp_xl.sheets.view import Cells, Content
from dtp_xl.wording import number

NUMERAL = re.compile(r"\d[\d.,]*")


@dataclass(frozen=True, eq=False)
class FoundFigures:
    """A figure for each cell or line. Where none is `given`, it is the role's blank."""

    values: Floats
    given: Bools
    is_number: Bools  # and not a mark that stands for one


@dataclass(frozen=True, eq=False)
class Listed:
    """The figures of some pieces, one for each combination of items."""

    over: Over
    lines: Lines
    values: Floats
    is_number: Bools


class Figures:
    """Faults are collected in `reader`, so that the user hears of them all at once."""

    def __init__(self, located: Located, reader: ValueReader, edits: Sequence[Edit] = ()) -> None:
        self._located, self.reader, self._edits = located, reader, edits
        self.overruled: dict[Piece, bool] = {}  # by an earlier piece; and whether it ever counts
        self.counted_once: dict[Piece, str] = {}  # each with an item that has several equal rows

    def record(self, group: Sequence[Piece], has_figure: Bools, counts: Bools) -> None:
        """For pieces by the same axes: the lines that they have a figure for, and that take it."""
        if (has_figure & ~counts).any():
            self.overruled[group[0]] = bool(counts.any())

    def refuse(self, piece: Piece, text: str, cell: Area | None = None) -> None:
        """`text` completes a sentence that starts with the cell, or else with the piece."""
        if (cell := cell or piece.area) is None:
            self.reader.finish()
            raise InputError(f"{piece.entry or piece.title} {text}")
        self.reader.faults.append(Fault(cell, text, entry=piece.entry))

    def read(
        self, piece: Piece, blank: Blank, stands_for: FoundFigures | None = None
    ) -> FoundFigures:
        """One for each cell, with the factors that the piece's own labels decide."""
        found = stands_for or self.as_written(piece, blank)
        values = found.values
        for factor in piece.factors:
            if not self._is_late(piece, factor):
                needed = found.given & (values != 0) & (np.abs(values) < NEVER)
                needed &= np.broadcast_to(factor.where, piece.shape).ravel()
                values = _scaled(values, self._factors(piece, factor, needed), factor, needed)
        return replace(found, values=values)

    def as_written(self, piece: Piece, blank: Blank) -> FoundFigures:
        options = piece.options
        if piece.value is not None or piece.cells is None:
            values = np.full(piece.size, piece.value, float)
            given = is_number = np.ones(piece.size, bool)
        elif options.number_in_text:
            values = self._numbers_in_texts(piece, piece.cells)
            given = is_number = ~np.isnan(values)
        else:
            values, given, is_number = self._cells(piece, piece.cells, blank)
        if options.sign:
            values = values if options.sign == "positive" else -values
            given = given & (values > 0)
        if piece.skipped is not None:
            given = given & ~piece.skipped.ravel()
        if not given.all():
            values = np.where(given, values, blank.value)
        return FoundFigures(values, given, is_number)

    def _cells(self, piece: Piece, cells: Cells, blank: Blank) -> tuple[Floats, Bools, Bools]:
        options, purpose = piece.options, blank.purpose
        if options.sign:
            purpose = "extra"
        elif piece.refuses_blanks:
            purpose = "amount"
        values, given = self.reader.figures(
            cells, purpose, options.none, options.means, piece.skipped, piece.entry
        )
        return values.ravel(), given.ravel(), (cells.roles == Content.NUMBER).ravel()

    def _numbers_in_texts(self, piece: Piece, cells: Cells) -> Floats:
        values, nth = np.full(piece.size, np.nan), piece.options.number_in_text
        for place in np.flatnonzero(cells.roles).tolist():
            row, column = divmod(place, piece.shape[1])
            text = cells.view.label(cells.rows[row], cells.columns[column])
            numerals = NUMERAL.findall(text)[nth - 1 : nth]
            if numeral := numerals and parse_numeral(numerals[0].rstrip(".,")):
                values[place] = numeral.value()
            else:
                cure = "Type one, or change number_in_text."
                self.refuse(piece, f"has no number {nth} in its text. {cure}", piece.cell(place))
        return values

    def _is_late(self, piece: Piece, factor: Factor) -> bool:
        """Whether it differs along an axis that the piece does not have."""
        if not isinstance(factor.by, RoleTable):
            return False
        lines = Lines(self._located, dict.fromkeys(piece.over, np.empty(0, np.intp)), 0)
        return not all(map(lines.has, factor.by.over))

    def axes_of(self, table: RoleTable) -> Over:
        """Its own, and those along which its factors differ."""
        late = (f.by for p in table.pieces for f in p.factors if self._is_late(p, f))
        more = (k for by in late if isinstance(by, RoleTable) for k in by.over)
        return tuple(sorted({*table.over, *more}))

    def _factors(self, piece: Piece, factor: Factor, needed: Bools) -> Floats | float:
        if isinstance(factor.by, RoleTable):
            values = self.factors(factor.by, Lines.of_piece(self._located, piece))
            if (lacking := np.flatnonzero(np.isnan(values) & needed)).size:
                where = factor.by.pieces[0].area or factor.by
                text = f"needs a figure under {quoted(factor.by.name)} in {where}. Add one."
                if not self.reader.faults:
                    self.refuse(piece, text, piece.cell(int(lacking[0])))
            return np.nan_to_num(values, nan=1.0)
        if isinstance(factor.by, Cells):
            return self._factors_in_cells(piece, factor.by, factor.power, needed)
        return factor.by

    def _factors_in_cells(self, piece: Piece, cells: Cells, power: int, needed: Bools) -> Floats:
        is_read = needed.reshape(piece.shape)
        for axis, size in enumerate(cells.roles.shape):
            is_read = np.asarray(is_read.any(axis, keepdims=True)) if size == 1 else is_read
        values = self.reader.figures(cells, "figure", (), {}, ~is_read, piece.entry)[0]
        for row, column in np.argwhere(is_read & (values == 0) & (power < 0))[:SCREENFUL]:
            text = "holds 0, which nothing can be divided by. Type another number."
            self.refuse(piece, text, cells.cell(row, column))
        is_usable = is_read & ((values != 0) | (power > 0))
        return np.broadcast_to(np.where(is_usable, values, 1.0), piece.shape).ravel()

    def with_late_factors(self, piece: Piece, lines: Lines, values: Floats, own: Bools) -> Floats:
        """`own` are the lines whose figures come from this piece."""
        for factor in piece.factors:
            if isinstance(table := factor.by, RoleTable) and self._is_late(piece, factor):
                if not all(map(lines.has, table.over)):
                    text = f"cannot be converted by {table}, which has an axis that it lacks."
                    self.refuse(piece, f"{text} Give it a figure for each of those items.")
                    continue
                if piece.entry and not np.all(factor.where):
                    text = f"is in several currencies, and {table} has an axis that it lacks."
                    self.refuse(piece, f"{text} Make an entry for each currency, with where.")
                    continue
                needed = own & (np.abs(values) < NEVER)
                factors = self.checked(table, lines, self.factors(table, lines), needed)
                values = _scaled(values, factors, factor, needed)
        return values

    def factors(self, table: RoleTable, lines: Lines) -> Floats:
        """Above 0, and nan where there is none."""
        self.check_positive(table)
        values = self.on(table, lines, FACTOR).values
        return np.where(values > 0, values, np.nan)

    def check_positive(self, table: RoleTable) -> None:
        for piece in table.pieces:
            found = self.as_written(piece, FACTOR)
            for place in np.flatnonzero(found.given & (found.values <= 0))[:SCREENFUL].tolist():
                text = f"holds {number(found.values[place])}, but a factor must be above 0."
                self.refuse(piece, f"{text} Type one.", piece.cell(place))

    def checked(self, table: RoleTable, lines: Lines, factors: Floats, needed: Bools) -> Floats:
        """One for each line that needs it, and 1 for the others."""
        if (lacking := np.flatnonzero(np.isnan(factors) & needed)).size:
            items = lines.text(table.over, int(lacking[0]))
            text = f"has no figure for {quoted(items)}" if items else "has no figure"
            self.refuse(table.pieces[0], f"{text}. Add one.")
        return np.where((factors > 0) & needed, factors, 1.0)

    def on(
        self, table: RoleTable, lines: Lines, blank: Blank, pieces: Sequence[Piece] | None = None
    ) -> FoundFigures:
        """For each line. Of pieces by different axes, the first that has a figure counts."""
        values = np.full(lines.size, blank.value)
        given, is_number = np.zeros((2, lines.size), bool)
        for group in in_groups(table.pieces if pieces is None else pieces):
            listed = self.listed(group, blank)
            places = lines.places_in(listed.over, listed.lines.of(listed.over), listed.lines.size)
            is_new = (places >= 0) & ~given
            self.record(group, places >= 0, is_new)
            values[is_new] = listed.values[places[is_new]]
            is_number[is_new] = listed.is_number[places[is_new]]
            values = self.with_late_factors(group[0], lines, values, is_new)
            given |= is_new
        found = FoundFigures(values, given, is_number)
        return self.edited(table, lines, found, blank) if pieces is None else found

    def edited(
        self, table: RoleTable, lines: Lines, found: FoundFigures, blank: Blank
    ) -> FoundFigures:
        """With what a what-if does to this table."""
        for edit in (edit for edit in self._edits if edit.table is table):
            is_there = found.given & (np.abs(found.values) < NEVER)
            values, named = edit.applied(table, lines, found.values, is_there, fills=True)
            given = found.given | named
            if edit.operation.sets and edit.operation.plus in table.options.none:
                given = found.given & ~named  # as if it were typed into the cells
                values = np.where(named, blank.value, values)
            found = FoundFigures(values, given, (found.is_number | named) & given)
        return found

    def listed(
        self, pieces: Sequence[Piece], blank: Blank, read: Sequence[FoundFigures] | None = None
    ) -> Listed:
        """For pieces by the same axes. Figures for the same items are made one."""
        over, read = pieces[0].over, read or [self.read(piece, blank) for piece in pieces]
        kept = [self.latest(p, found.given) for p, found in zip(pieces, read, strict=True)]

        def joined(arrays: Sequence[np.ndarray]) -> np.ndarray:
            return np.concatenate([own[cells] for own, cells in zip(arrays, kept, strict=True)])

        values, is_number = joined([f.values for f in read]), joined([f.is_number for f in read])
        columns = {k: joined([piece.column(k) for piece in pieces]) for k in over}
        lines = Lines(self._located, columns, values.size)
        if not has_repeats(keys := lines.keys(over)):
            return Listed(over, lines, values, is_number)
        _, firsts, groups = np.unique(keys, return_index=True, return_inverse=True)
        how = {piece.options.repeats for piece in pieces}
        if how == {ADD}:
            merged = sums_by(groups, values, firsts.size)
        elif how == {LEAST}:
            merged = values[firsts]
            np.minimum.at(merged, groups, values)
        else:
            merged = values[firsts]
            is_named = self.reader.faults and not pieces[0].entry  # as a repeated label
            if not (is_named or np.array_equal(merged[groups], values, equal_nan=True)):
                cells = [(p, cell) for p, own in zip(pieces, kept, strict=True) for cell in own]
                self._refuse_differences(cells, lines, groups, values)
            elif over and merged.any():
                line = firsts[np.argmax((np.bincount(groups) > 1) * (1 + (merged != 0)))]
                self.counted_once[pieces[0]] = lines.text(over, int(line))
        return Listed(over, lines.taken(firsts), merged, is_number[firsts])

    def latest(self, piece: Piece, given: Bools) -> Ints:
        """The cells that have a figure, without those that a later row replaces."""
        cells = np.flatnonzero(given)
        if piece.latest is None:
            return cells
        times = np.broadcast_to(times_of(piece.latest), piece.shape).ravel()[cells]
        for place in np.flatnonzero(np.isnan(times))[:SCREENFUL].tolist():
            text = "holds no date or number, so its row cannot be put in order. Type a date."
            self.refuse(piece, text, piece.latest.cell(int(cells[place]) // piece.shape[1]))
        keys = Lines.of_piece(self._located, piece).keys(piece.over)[cells]
        groups = np.unique(keys, return_inverse=True)[1]
        last = np.full(cells.size, -np.inf)
        np.fmax.at(last, groups, times)
        return np.asarray(cells[times == last[groups]])

    def _refuse_differences(
        self, cells: Sequence[tuple[Piece, int]], lines: Lines, groups: Ints, values: Floats
    ) -> None:
        """Names the rows that differ from their items' most common figure."""
        is_known = np.flatnonzero(np.isfinite(values))
        pairs, firsts, counts = np.unique(
            groups[is_known] + 1j * values[is_known], return_index=True, return_counts=True
        )
        usual = np.zeros(groups.max() + 1, np.intp)
        for pair in np.lexsort([-firsts, counts]).tolist():
            usual[int(pairs[pair].real)] = is_known[firsts[pair]]
        odd = np.flatnonzero((values != values[usual[groups]]) & ~np.isnan(values))
        for line in odd[:SCREENFUL].tolist():
            piece, cell = cells[line]
            items = quoted(lines.text(piece.over, line)) if piece.over else "this table"
            cure = "Make them the same."
            if piece.entry:
                cure = 'Make them the same, or say what is meant, as with repeats = "add".'
            text = (
                f"holds {number(values[line])}, but the other rows of {items} have "
                f"{number(values[usual[groups[line]]])}. {cure}"
            )
            self.refuse(piece, text, piece.cell(int(cell)))


def in_groups(pieces: Sequence[Piece]) -> list[list[Piece]]:
    """Those that can be listed together, with the ways back after the others by their axes."""
    groups, axes = defaultdict(list), [piece.over for piece in pieces]
    for piece in sorted(pieces, key=lambda piece: (axes.index(piece.over), piece.is_mirror)):
        tables = [(f.by, f.power) for f in piece.factors if isinstance(f.by, RoleTable)]
        late = tuple((by, power) for by, power in tables if not set(by.over) <= set(piece.over))
        groups[piece.over, piece.is_mirror, late].append(piece)
    return list(groups.values())


def _scaled(values: Floats, by: Floats | float, factor: Factor, needed: Bools) -> Floats:
    return np.where(needed, values * by if factor.power > 0 else values / by, values)
