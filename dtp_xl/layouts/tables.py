"""Finds the blocks of numbers on a sheet, each with its header row and its label column."""

from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Bools, Ints
from dtp_xl.errors import InputError
from dtp_xl.reading.words import is_caption
from dtp_xl.sheets.areas import areas_in_formula
from dtp_xl.sheets.view import Cells, Role, View

REACH = 5  # blank lines that may lie between numbers and their labels or margins
MOST_TABLES = 20_000


@dataclass(frozen=True, eq=False)
class Table:
    """The body runs from top to bottom and left to right, inclusive."""

    view: View
    top: int
    left: int
    bottom: int
    right: int
    header: int | None = None
    labels: int | None = None

    @property
    def across(self) -> "Table":
        view = self.view.across
        return Table(view, self.left, self.top, self.right, self.bottom, self.labels, self.header)

    def seen_from(self, view: View) -> "Table":
        return self if view.swapped == self.view.swapped else self.across

    @property
    def body(self) -> tuple[slice, slice]:
        return slice(self.top, self.bottom + 1), slice(self.left, self.right + 1)

    @property
    def rows(self) -> Ints:
        """The rows of the body, without those that are only spacing."""
        used = self.view.roles[self.body].any(axis=1)
        if self.labels is not None:
            used |= self.view.roles[self.body[0], self.labels] != Role.BLANK
        return self.top + np.flatnonzero(used)

    @property
    def cells(self) -> Cells:
        return Cells(self.view, self.rows, self.across.rows)

    @property
    def has_numeric_header(self) -> bool:
        if self.header is None:
            return False
        roles = self.view.roles[self.header, self.body[1]]
        numbers, texts = (
            (roles == Role.NUMBER).sum(),
            self.left + np.flatnonzero(roles == Role.TEXT),
        )
        if not numbers or texts.size > numbers + 4:
            return False
        return bool(
            numbers > sum(not is_caption(self.view.shown(self.header, j)) for j in texts.tolist())
        )


def find_tables(view: View) -> list[Table]:
    """Every table, in reading order. Marks the cells of each in `view.owners`."""
    tables: list[Table] = []
    seeds = (view.roles == Role.NUMBER) | (view.roles == Role.FAULT)
    marks = view.roles == Role.MARK  # a slice can be closed throughout
    seeds[:-1, :-1] |= marks[:-1, :-1] & marks[1:, :-1] & marks[:-1, 1:] & marks[1:, 1:]
    for row in np.flatnonzero(seeds.any(axis=1)).tolist():
        while seeds[row].any():
            column = int(seeds[row].argmax())
            table = _settle(Table(view, row, column, row, column), tables)
            seeds[row, column] = False
            for side in (table, table.across):
                if side.header is not None:  # numbers among the labels start no table
                    start = side.left - (side.labels == side.left - 1)
                    own = seeds.T if side.view.swapped else seeds
                    own[side.header, start : side.right + 1] = False
            seeds[table.body] = False
            view.owners[table.body] = len(tables)
            tables.append(table)
            if len(tables) > MOST_TABLES:
                raise InputError(
                    f'The sheet "{view.sheet.name}" holds more than {MOST_TABLES:,} separate '
                    "blocks of numbers. Point to the problem with --cost and --margin."
                )
    return tables


def _settle(table: Table, earlier: list[Table]) -> Table:
    table = _grow(_empty_grid(_grow(table)))
    table = _shed_header(_shed_header(table).across).across
    for _ in range(2):  # each side's labels can lead across blank lines to the other's
        table = _find_header(_find_header(table, earlier).across, earlier).across
    table = _with_numeric_labels(table)
    while True:
        larger = _bridge(_bridge(_grow(table)).across).across
        larger = _hop(_hop(larger).across).across
        larger = _cut_at_repeat(_cut_at_repeat(larger).across).across
        grown = larger.bottom > table.bottom or larger.right > table.right
        table = larger
        if not grown:
            return table


def _empty_grid(table: Table) -> Table:
    """A row of numbers with a column of numbers just below its start labels an empty plan."""
    view, column = table.view, table.left - 1
    below = view.roles[table.top + 1 :, column] == Role.NUMBER
    height = int(below.argmin())
    free = view.owners[table.top + 1, column] < 0 and view.roles[table.top, column] != Role.NUMBER
    if table.top < table.bottom or table.left == table.right or height < 2 or not free:
        return table
    return Table(
        view, table.top + 1, table.left, table.top + height, table.right, table.top, column
    )


def _belongs(table: Table, rows: slice) -> Bools:
    """For each row, whether it holds more of a table's body than of words."""
    roles = table.view.roles[rows, table.body[1]]
    words = (roles == Role.TEXT).sum(axis=1)
    entries = (roles != Role.BLANK).sum(axis=1) - words
    fits = (entries > words) | ((entries == words) & (roles == Role.NUMBER).any(axis=1))
    free: Bools = fits & (table.view.owners[rows, table.body[1]] < 0).all(axis=1)
    return free


def _grow(table: Table) -> Table:
    while True:
        before = table.body
        table = _grow_down(_grow_down(table).across).across
        if table.body == before:
            return table


def _grow_down(table: Table) -> Table:
    bottom, top, stride = table.bottom, table.top, 4
    while (fits := _belongs(table, slice(bottom + 1, bottom + 1 + stride))).all() and fits.size:
        bottom, stride = bottom + fits.size, 4 * stride
    bottom += int(fits.argmin()) if fits.size else 0
    while table.header is None and _belongs(table, slice(top - 1, top)).any():
        top -= 1
    return replace(table, top=top, bottom=bottom)


def _shed_header(table: Table) -> Table:
    """A number among the labels can start a table in its header row: give that row back."""
    roles = table.view.roles[table.top, table.body[1]]
    words, numbers = (roles == Role.TEXT).sum(), (roles == Role.NUMBER).sum()
    above = table.view.roles[table.top - 1, table.body[1]]
    unheaded = 2 * (above == Role.TEXT).sum() < above.size or (above == Role.TEXT).sum() < 2
    if (
        table.header is None
        and table.top < table.bottom
        and (words > numbers or (words >= 2 and unheaded))
    ):
        return replace(table, top=table.top + 1, header=table.top)
    return table


def _find_header(table: Table, earlier: list[Table]) -> Table:
    if table.header is not None:
        return table
    view, columns = table.view, table.body[1]
    width = int(view.roles[table.body].any(axis=0).sum())
    top, skipped = table.top, 0
    for row in range(table.top - 1, -1, -1):
        roles = view.roles[row, columns]
        owner = int(view.owners[row, columns].max())
        if owner >= 0:  # stacked under another table, it can share that table's header
            above = earlier[owner].seen_from(view)
            aligned = above.left == table.left and 0 <= above.right - table.right <= 3 and width > 1
            return replace(table, header=above.header) if aligned else table
        filled = int((roles != Role.BLANK).sum())
        if 2 * (roles == Role.NUMBER).sum() > filled and view.roles[row - 1, columns].any():
            break  # the edge of a table that is still to be found
        enough = filled >= min(2, width) and (2 * filled >= width or filled > 2)
        if enough and (roles == Role.TEXT).any():
            return replace(table, top=top, header=row)
        if not filled and table.labels is not None and view.roles[row, table.labels] >= Role.MARK:
            top = row  # a labelled row with nothing in it: closed routes, or an empty plan
        elif (skipped := skipped + 1) > REACH:
            break
    return table


def could_be_header(table: Table) -> bool:
    """Whether the first row is distinct whole numbers, as numeric labels are."""
    view, columns = table.view, table.body[1]
    numbers = view.numbers[table.top, columns][view.roles[table.top, columns] == Role.NUMBER]
    distinct = numbers.size == np.unique(numbers).size > 1
    whole = bool((numbers == np.rint(numbers)).all() and (numbers >= 0).all())
    return table.header is None and table.top < table.bottom and distinct and whole


def with_first_row_as_header(table: Table) -> Table:
    return replace(table, top=table.top + 1, header=table.top)


def _with_numeric_labels(table: Table) -> Table:
    view, corner = table.view, (table.top, table.left)
    open_corner = view.roles[corner] in (Role.BLANK, Role.TEXT) and not _is_typo(view, *corner)
    if open_corner and could_be_header(table) and could_be_header(table.across):
        return with_first_row_as_header(with_first_row_as_header(table).across).across
    for _ in range(4):
        if could_be_header(table) and _reads_as_header(table):
            table = with_first_row_as_header(table)
        table = table.across
    return table


def _is_typo(view: View, row: int, column: int) -> bool:
    return any(character.isdigit() for character in view.shown(row, column))


def _reads_as_header(table: Table) -> bool:
    view, top, columns = table.view, table.top, table.body[1]
    roles = view.roles[top, columns]
    if table.labels is not None:
        corner = view.label(top, table.labels)
        if not corner or "\\" in corner:
            return True
    if any(
        view.roles[top, j] == Role.TEXT and not _is_typo(view, top, j)
        for j in (table.left, table.right)
    ):
        return True
    numbers = view.numbers[top, columns][roles == Role.NUMBER]
    return bool(numbers.size > 2 and (np.diff(numbers) == 1).all())


def _bridge(table: Table) -> Table:
    """Carry on past blank rows, if the row after them continues the same labels."""
    view, column = table.view, table.labels
    if column is None:
        return table
    row, skipped = table.bottom + 1, 0
    while row < view.height - 1 and not view.roles[row, table.body[1]].any():
        skipped += view.roles[row, column] == Role.BLANK
        if skipped > 2:
            return table
        row += 1
    if row == table.bottom + 1 or not _belongs(table, slice(row, row + 1)).any():
        return table
    filled = (view.roles[row, table.body[1]] != Role.BLANK).sum()
    nested = (view.roles[table.body[0], column - 1] >= Role.MARK).any()
    if view.roles[row, column] == Role.BLANK or (table.header is None and not nested):
        return table
    if "\\" in view.shown(row, column):  # the corner of another grid
        return table
    if table.top == table.bottom and table.has_numeric_header:  # a list, and the next list
        return table
    if skipped and (
        2 * filled <= view.roles[table.body].any(axis=0).sum() - 1
        or is_caption(view.shown(row, column))
        or _draws_on(table, row)
        or (view.roles[row, column] == Role.NUMBER) != table.across.has_numeric_header
    ):
        return table
    if not nested and view.key(row, column) in {view.key(i, column) for i in table.rows}:
        return table
    return replace(table, bottom=row)


def _draws_on(table: Table, row: int) -> bool:
    """Whether a row is worked out from the table, as a row of results is."""
    view = table.view
    body = view.area(table.top, table.left, table.bottom, table.right)
    return any(map(body.overlap, areas_in_formula(view.formula(row, table.right), body.sheet)))


def _hop(table: Table) -> Table:
    """Carry on past a labelled row that is mostly typing slips, so that they can be named."""
    view, row = table.view, table.bottom + 1
    if table.labels is None or table.header is None or row >= view.height - 2:
        return table
    labelled = (view.roles[row : row + 2, table.labels] == Role.TEXT).all()
    roles = view.roles[row, table.body[1]]
    slips = (roles == Role.NUMBER).any() and (view.owners[row, table.body[1]] < 0).all()
    continues = labelled and slips and _belongs(table, slice(row + 1, row + 2)).all()
    return replace(table, bottom=row + 1) if continues else table


def _cut_at_repeat(table: Table) -> Table:
    """End before a row that repeats a numeric header: it heads the next table."""
    if table.header is None or not table.has_numeric_header:
        return table
    view, columns = table.view, table.body[1]
    labelled = view.roles[table.header, columns] == Role.NUMBER
    same = view.numbers[table.body][:, labelled] == view.numbers[table.header, columns][labelled]
    repeats = same.all(axis=1)
    if table.labels is not None:  # costs can equal the labels by chance, but then have a label
        repeats &= view.roles[table.body[0], table.labels] != Role.NUMBER
        if not table.across.has_numeric_header:
            corner = view.values[table.header, table.labels]
            own = view.roles[table.body[0], table.labels] == Role.BLANK
            repeats &= own | (view.values[table.body[0], table.labels] == corner)
    if not repeats[1:].any():
        return table
    bottom = table.top + int(repeats[1:].argmax())
    while bottom > table.top and not view.roles[bottom, columns].any():
        bottom -= 1
    return replace(table, bottom=bottom)
