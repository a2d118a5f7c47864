"""Which columns are keys, and which headers are items: those that another list has too."""

from collections import Counter, defaultdict
from collections.abc import Collection, Sequence
from itertools import takewhile

import numpy as np

from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.tables.keyed.lists import Column, Listing
from dtp_xl.sheets.text import label_key

FEWEST_SHARED_HEADERS = 3  # two lists can well have two captions in common
MOST_HOLDERS = 50  # of one key, that are looked at
MOST_NUMBERED_KEYS = 6
_OF_NO_FIGURE = Hint.NONE, Hint.IDENTIFIER, Hint.DATED


class Links:
    def __init__(self, lists: Sequence[Listing]) -> None:
        self._homes = {column: one for one in lists for column in one.columns}
        self._holders: dict[str, list[Column]] = defaultdict(list)
        self._headed: dict[str, set[Listing]] = defaultdict(set)
        self._numbered = {column for one in lists for column in _numbered_keys(one)}
        for column, home in self._homes.items():
            if column.has_figures and column.header:
                self._headed[label_key(column.header)].add(home)
            if not column.has_figures or column in self._numbered:
                for key in column.axis.keys:
                    self._holders[key].append(column)

    def is_known(self, key: str, own: Listing) -> bool:
        """Whether some other list has it as a header, or as a label that could be no total's."""
        holders = self._holders.get(key, ())[:MOST_HOLDERS]
        is_held = any(
            self._homes[column] is not own
            and not _ends_with_the_total(column, key, self._homes[column])
            for column in holders
        )
        return is_held or bool(self._headed.get(key, set()) - {own})

    def is_key(self, column: Column) -> bool:
        if column.has_figures and column not in self._numbered:
            return False
        home, keys = self._homes[column], column.axis.keys
        met = Counter(other for key in keys for other in self._holders[key][:MOST_HOLDERS])
        if column.has_figures:
            others = (other for other in met if self._homes[other] is not home)
            return any(self._share_numbers(column, other, met[other]) for other in others)
        headed = sum(bool(self._headed.get(key)) for key in keys)
        return _is_much(headed, len(keys), len(keys)) or any(
            other is not column and _is_much(count, len(keys), other.axis.size)
            for other, count in met.items()
        )

    def _share_numbers(self, ours: Column, theirs: Column, count: int) -> bool:
        """Small numbers meet by chance, as do those that only count the rows of two lists."""
        if count < max(2, 0.8 * min(map(self._count_without_hubs, (ours, theirs)))):
            return False
        if ours.is_unique and theirs.is_unique:
            named = (
                any(not other.has_figures for other in self._homes[column].columns)
                for column in (ours, theirs)
            )
            return not (_counts_rows(ours) and _counts_rows(theirs) and any(named))
        is_same = label_key(ours.header) == label_key(theirs.header)
        return is_same or ours.is_unique or theirs.is_unique

    def _count_without_hubs(self, column: Column) -> int:
        """Places that are at both ends of some lanes need be in no list."""
        beside = (other for other in self._homes[column].columns if other in self._numbered)
        ends = [other for other in beside if abs(other.place - column.place) == 1]
        own = (column.axis.key_set - other.axis.key_set for other in ends if not other.is_unique)
        return min(map(len, own), default=0) or column.axis.size

    def items_across(self, listing: Listing) -> list[Column]:
        """The columns that make a grid."""
        own = [column for column in listing.columns[1:] if column.header]
        own = [column for column in own if column.has_figures or _is_among_figures(column, own)]
        keys = {column: label_key(column.header) for column in own}
        listed = [column for column in own if keys[column] in self._holders]
        if len(listed) > 1:
            return listed
        shared = [
            column
            for column in own
            if len(self._headed.get(keys[column], ())) > 1 and not hint_of(column.header)
        ]
        return shared if len(shared) >= FEWEST_SHARED_HEADERS else []


def _ends_with_the_total(column: Column, key: str, home: Listing) -> bool:
    if column.axis.keys[-1] != key or home.rows.size < 3:
        return False
    lines = (other.cells.numbers for other in home.columns if other.has_figures)
    return any(own[-1] and np.isclose(own[:-1].sum(), own[-1]) for own in lines)


def _is_much(shared: int, size: int, other: int) -> bool:
    return shared > 0 and 2 * shared >= min(size, other)


def _is_among_figures(column: Column, columns: Collection[Column]) -> bool:
    """As a column of a grid is, most of whose routes are closed in words."""
    beside = (other for other in columns if abs(other.place - column.place) == 1)
    return bool(column.cells.numbers.any()) and any(other.has_figures for other in beside)


def _numbered_keys(listing: Listing) -> list[Column]:
    """Keys stand before the figures, and leave a column for those; or else are headed as IDs."""
    figures = [column for column in listing.columns if column.has_figures]
    room = len(figures) - (len(figures) == len(listing.columns))
    leading = takewhile(
        lambda one: one.is_whole and hint_of(one.header) in _OF_NO_FIGURE, figures[:room]
    )
    headed = (one for one in figures if hint_of(one.header) == Hint.IDENTIFIER and one.is_whole)
    return list(dict.fromkeys([*leading, *headed]))[:MOST_NUMBERED_KEYS]


def _counts_rows(column: Column) -> bool:
    numbers = column.cells.numbers[column.axis.items >= 0]
    return bool(numbers[0] <= 1 and (np.diff(numbers) == 1).all())


def is_identifier(column: Column, listing: Listing) -> bool:
    """A number for each row, which joins nothing and is no figure."""
    if not column.is_whole or column is not listing.columns[0]:
        return hint_of(column.header) == Hint.IDENTIFIER
    is_rising = bool((np.diff(column.cells.numbers[column.axis.items >= 0]) > 0).all())
    is_before_labels = len(listing.columns) > 2 and not listing.columns[1].has_figures
    return is_rising and (is_before_labels or hint_of(column.header) in _OF_NO_FIGURE)
