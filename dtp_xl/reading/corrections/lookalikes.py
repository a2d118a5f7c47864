"""Tells apart the tables, or the cells, that have the same caption and labels.

Each has a sheet, a title and figures. A key records which of those set it apart when it was
stored, and only they can find it again.
"""

import hashlib
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from dtp_xl.core.arrays import Floats
from dtp_xl.reading.corrections.blocks import Region
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.around import cells_in
from dtp_xl.sheets.view import Cells, Content

# Digests are stored in workbooks, so neither their size nor their formulas can change.
_MODULUS = 1 << 48

# The surest first. "others" is the figures of all the rest, which finds one that was edited.
# Keys store the names of those that they pass.
_TESTS = (
    "sheet title",
    "sheet title figures",
    "sheet title others",
    "title figures",
    "title",
    "sheet figures",
    "figures",
    "sheet",
    "count",
)


@dataclass(frozen=True, eq=False)
class Lookalike:
    areas: Sequence[Area]
    headings: Sequence[str]  # the nearest first
    digest: Callable[[], int]  # of its figures; a large table's takes time

    @property
    def sheet(self) -> str:
        return self.areas[0].sheet


@dataclass(frozen=True)
class Traits:
    """The digests are 0 for one that had no lookalike."""

    title: str
    tests: tuple[str, ...]  # those that it alone passed
    count: int  # of the lookalikes in the workbook, with itself
    place: int  # among those
    all_titled: bool  # each on its sheet had a title of its own
    figures: int
    others: int

    @classmethod
    def from_json(cls, given: Mapping[str, Any]) -> Self:
        return cls(
            str(given["title"]),
            tuple(map(str, given["tests"])),
            int(given["count"]),
            int(given["place"]),
            bool(given["all_titled"]),
            int(given["figures"]),
            int(given["others"]),
        )


class Lookalikes:
    def __init__(self, candidates: Sequence[Lookalike]) -> None:
        self._all = candidates
        self._places = {one.areas[0]: place for place, one in enumerate(candidates)}
        seen = Counter((one.sheet, text) for one in candidates for text in set(one.headings))
        self._titles = {
            one: next((text for text in one.headings if seen[one.sheet, text] == 1), "")
            for one in candidates
        }
        self._with_untitled = {one.sheet for one in candidates if not self._titles[one]}
        self._passing: dict[str, dict[tuple[object, ...], list[Lookalike]]] = {}

    def traits_of(self, area: Area) -> Traits | None:
        """None if it is not among them."""
        if (place := self._places.get(area)) is None:
            return None
        one, count = self._all[place], len(self._all)
        title = self._titles[one]
        figures, others = self._digests[one] if count > 1 else (0, 0)
        tests = tuple(
            test
            for test in _TESTS
            if (count > 1 or not _needs_figures(test))
            and len(self._passed(test, one.sheet, title, figures, others)) == 1
        )
        all_titled = one.sheet not in self._with_untitled
        return Traits(title, tests, count, place, all_titled, figures, others)

    def find(self, sheet: str, traits: Traits, is_sheet_gone: bool) -> Sequence[Area]:
        """Empty unless one of them is surely the same."""
        for test in _TESTS:
            if test in traits.tests and self._applies(test, traits, is_sheet_gone):
                found = self._passed(test, sheet, traits.title, traits.figures, traits.others)
                if len(found) == 1:
                    return () if self._is_in_doubt(found[0], test, traits) else found[0].areas
        if len(self._all) == traits.count > traits.place >= 0:
            # Exact copies have only their order, which holds until one of them changes.
            one = self._all[traits.place]
            is_unchanged = self._digests[one] == (traits.figures, traits.others)
            if is_unchanged and one.sheet == sheet and self._titles[one] == traits.title:
                return one.areas
        return ()

    def is_retitled(self, area: Area, traits: Traits) -> bool:
        """Whether the one that was found has lost its title, and no figures vouch for it."""
        one = self._all[self._places[area]]
        is_same = traits.count > 1 and self._digests[one][0] == traits.figures
        return not is_same and traits.title not in (*one.headings, "")

    def _applies(self, test: str, traits: Traits, is_sheet_gone: bool) -> bool:
        if test == "title":
            return bool(traits.title) and (is_sheet_gone or traits.count > 1)
        if test == "count":
            return is_sheet_gone
        return True

    def _is_in_doubt(self, one: Lookalike, test: str, traits: Traits) -> bool:
        if traits.count > 1 and self._digests[one][0] == traits.figures:
            return False
        heirs = self._passed("figures", "", "", traits.figures, 0) if traits.count > 1 else []
        if any(self._digests[heir][1] == traits.others for heir in heirs):
            return True  # nothing was edited, yet its name and its figures have parted
        if "others" in test and self._places[one.areas[0]] != traits.place:
            return True  # it may have been deleted, and another added
        if "title" not in test:
            is_title_elsewhere = any(traits.title in other.headings for other in self._all)
            return len(self._all) < traits.count or is_title_elsewhere
        if traits.all_titled and one.sheet not in self._with_untitled:
            return False
        # What seems its title may be the sheet's, which stays at the top whatever is moved there.
        beside = [other for other in self._all if other.sheet == one.sheet and other is not one]
        if not beside:
            return len(self._all) < traits.count and bool(traits.title)
        return len(self._all) != traits.count or any(other in heirs for other in beside)

    def _passed(
        self, test: str, sheet: str, title: str, figures: int, others: int
    ) -> list[Lookalike]:
        if test not in self._passing:
            index = self._passing[test] = {}
            for one in self._all:
                digests = self._digests[one] if _needs_figures(test) else (0, 0)
                titles = {*one.headings, self._titles[one]}
                for own in {_tested(test, one.sheet, text, *digests) for text in titles}:
                    index.setdefault(own, []).append(one)
        return self._passing[test].get(_tested(test, sheet, title, figures, others), [])

    @cached_property
    def _digests(self) -> dict[Lookalike, tuple[int, int]]:
        """Of each one's figures, and of the others'."""
        own = {one: one.digest() for one in self._all}
        total = sum(own.values())
        return {one: (digest, (total - digest) % _MODULUS) for one, digest in own.items()}


def _needs_figures(test: str) -> bool:
    return "figures" in test or "others" in test


def _tested(test: str, sheet: str, title: str, figures: int, others: int) -> tuple[object, ...]:
    traits = {"sheet": sheet, "title": title, "figures": figures, "others": others}
    return tuple(value for name, value in traits.items() if name in test)


def digest_of(texts: Iterable[str]) -> int:
    data = "\t".join(texts).encode(errors="replace")
    return int.from_bytes(hashlib.blake2b(data, digest_size=6).digest())


def digest_of_table(table: Table) -> int:
    """Each figure is weighted by its labels, so a sort changes nothing."""
    terms = _bits(table.cells.numbers) + np.uint64(1)
    for number, axis in enumerate(table.axes):
        labels = axis.keys or [str(place) for place in range(axis.items.size)]
        terms = terms * _weights([str(number), label] for label in (*labels, ""))[axis.items]
    return digest_of([str(terms.sum())])


def digest_of_rows(block: Region, areas: Sequence[Area]) -> int:
    """Of all that is in the areas' rows. Each cell is weighted by its column's headers."""
    view = block.view
    rows = np.unique(np.concatenate([cells_in(view, area).rows for area in areas]))
    cells = Cells(view, rows, np.array(block.columns))
    terms, is_word = _bits(cells.numbers), cells.roles == Content.TEXT
    texts, places = np.unique(cells.of(view.values)[is_word], return_inverse=True)
    terms[is_word] = _weights([view.text_key(int(text))] for text in texts.tolist())[places]
    terms *= _weights(block.headers(column, int(rows[0])) for column in block.columns)
    return digest_of(map(str, sorted(terms.sum(axis=1).tolist())))


def _bits(numbers: Floats) -> NDArray[np.uint64]:
    """In single precision, since a program that saves the workbook may round the last digit."""
    return numbers.astype(np.float32).view(np.uint32).astype(np.uint64)


def _weights(names: Iterable[Iterable[str]]) -> NDArray[np.uint64]:
    """They are odd, so that no product wraps round to 0."""
    return np.array([digest_of(texts) | 1 for texts in names], np.uint64)
