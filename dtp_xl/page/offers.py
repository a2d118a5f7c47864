"""What a what-if can be about, and what it can change, each in the words of a what-if.

The page joins a verb, some names and a figure. So it needs to know nothing of the grammar's marks.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.recipe.locate.labels import item_key
from dtp_xl.recipe.located import DESTINATION, SOURCE, Over, RoleTable
from dtp_xl.scenarios.grammar import CLOSE, as_one_name
from dtp_xl.scenarios.items import BOTH_ENDS
from dtp_xl.scenarios.lists import ListColumn
from dtp_xl.scenarios.variants import MOST_WHAT_IFS, VariantMaker, places_by_end

MOST_GROUPS = 500  # of one column

Part = tuple[int, int]  # a category, and one of its items


@dataclass(frozen=True, eq=False)
class Category:
    """An axis, or a column such as Region. `who` has each label as a what-if writes it.

    If it groups the items of one axis, `members` has that axis, and the group of each item or -1.
    """

    name: str
    labels: Sequence[str]
    who: Sequence[str]
    axes: Over
    each: str
    members: tuple[int, list[int]] | None = None
    columns: Sequence[ListColumn] = field(default=())

    def as_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "labels": self.labels,
            "who": self.who,
            "axes": self.axes,
            "each": self.each if 1 < len(self.labels) <= MOST_WHAT_IFS else None,
            "members": self.members,
        }


class Offers:
    """The first categories are the axes, in their order."""

    def __init__(self, maker: VariantMaker, phrasing: Phrasing) -> None:
        self.maker, self.located, self._phrasing = maker, maker.target.located, phrasing
        self._axes = range(len(self.located.axes))
        self.categories = [*map(self._of_axis, self._axes), *self._groupings()]

    def as_json(self) -> dict[str, Any]:
        close = {"word": CLOSE, "name": "Close", "by": [list(self._axes)], "places": None}
        return {
            "categories": [one.as_json() for one in self.categories],
            "verbs": [close, *map(self._verb_as_json, self.verbs)],
            "isNetwork": self.located.settings.network,
        }

    def parts(self, labels: Mapping[int, str]) -> list[Part]:
        """From a label for each of some of the problem's dimensions."""
        order, items = self.located.order, self.maker.items
        axes = {order[k]: label for k, label in labels.items() if k < len(order) and label}
        found = ((axis, items.item(axis, label)) for axis, label in sorted(axes.items()))
        return [(axis, item) for axis, item in found if item >= 0]

    @cached_property
    def verbs(self) -> dict[str, list[RoleTable]]:
        """One word for each set of tables: its role if it can be, or else its shortest name."""
        every, words = self.maker.target.verbs, dict[frozenset[RoleTable], str]()
        usual = (["profit"] if self.located.is_of_profits else []) + ["cost", "supply", "demand"]
        first = [word for word in usual if word in every]
        roles = {table.role for tables in every.values() for table in tables}
        others = sorted(every, key=lambda word: (word in roles, len(word)))
        for word in (*first, *others):
            if as_one_name(word) == word and word != CLOSE:
                words.setdefault(frozenset(every[word]), word)
        return {word: every[word] for word in words.values()}

    def verb_of(self, table: RoleTable) -> str | None:
        """The word that changes the fewest other tables with it."""
        having = [word for word, tables in self.verbs.items() if table in tables]
        return min(having, key=lambda word: len(self.verbs[word]), default=None)

    def _verb_as_json(self, word: str) -> dict[str, Any]:
        located, places = self.located, None
        by = [
            [k for k in self._axes if set(located.roots([k])) <= set(over)]
            for over in self.maker.target.axes_for(word)
        ]
        if located.settings.network:  # a place is the same at both ends
            by += [[_other_end(k) for k in own] for own in by]
            if word in ("supply", "demand"):
                end = SOURCE if word == "supply" else DESTINATION
                labels = places_by_end(self._phrasing.model).get(end, [])
                places = [self.maker.items.item(end, label) for label in labels]
        names = (table.name for table in self.verbs[word])
        name = next((own for own in names if own.casefold() == word), word)
        return {"word": word, "name": name[:1].upper() + name[1:], "by": by, "places": places}

    def _of_axis(self, k: int) -> Category:
        located, items, axis = self.located, self.maker.items, self.located.axes[k]
        name = self._phrasing.noun(located.order.index(k)) if k in located.order else axis.name
        is_place = located.settings.network and k in BOTH_ENDS
        others = [j for j in self._axes if j != k and not (is_place and j in BOTH_ENDS)]
        column = self._word_for(k, name)

        def who(label: str) -> str:
            is_shared = any(items.item(j, label) >= 0 for j in others)
            return f"{column}={as_one_name(label)}" if is_shared else as_one_name(label)

        members = None
        if (lookup := axis.lookup) and len(lookup.over) == 1:
            members = self._members(lookup.over[0], [(lookup.given[0], lookup.items)])
        labels = list(axis.labels)
        return Category(name, labels, [*map(who, labels)], (k,), f"each {column}", members)

    def _word_for(self, k: int, name: str) -> str:
        """One that no other axis goes by."""
        axis = self.located.axes[k]
        clear = (own for own in (name, axis.name) if self.maker.items.axes_called(own) == [k])
        return as_one_name(next(clear, axis.key))

    def _members(self, k: int, pairs: Iterable[tuple[Any, Any]]) -> tuple[int, list[int]]:
        groups = np.full(self.located.axes[k].size, -1)
        for items, own in pairs:
            groups[items[items >= 0]] = own[items >= 0]
        return k, groups.tolist()

    def _groupings(self) -> Iterator[Category]:
        found = defaultdict[str, dict[Over, list[ListColumn]]](lambda: defaultdict(list))
        for header, column in self.maker.lists.groupings():
            texts = column.values.texts
            pairs = column.matches(texts[0], self._axes) if len(texts) <= MOST_GROUPS else []
            # A column that tells plants from stores is no grouping of either.
            if pairs and all(side.items[0].size for side in pairs[0]):
                found[header][pairs[0][0].over].append(column)
        for header, own in found.items():
            for over, columns in own.items():
                is_shared = len(own) > 1 and not self.located.settings.network
                owner = self._word_for(over[0], self.located.axes[over[0]].name)
                yield self._of_columns(f"{owner} {header}" if is_shared else header, over, columns)

    def _of_columns(self, header: str, over: Over, columns: list[ListColumn]) -> Category:
        texts = (own.values.texts[item] for own in columns for item in own.values.in_order())
        labels = list({item_key(text): text for text in texts}.values())
        members = None
        if len(over) == 1:
            pairs = [
                (key.items[over[0]], groups_in(own, labels))
                for own in columns
                for key in [key for key in own.keys if over[0] in key.items][:1]
            ]
            members = self._members(over[0], pairs)
        word = as_one_name(header)
        who = [f"{word}={as_one_name(label)}" for label in labels]
        return Category(header, labels, who, over, f"each {word}", members, columns)


def groups_in(column: ListColumn, labels: Sequence[str]) -> np.ndarray:
    """For each of its rows, the place of its value among the labels, or -1."""
    places = {item_key(label): place for place, label in enumerate(labels)}
    known = np.array([*(places.get(key, -1) for key in column.values.keys), -1])
    groups: np.ndarray = known[column.values.items.ravel()]
    return groups


def _other_end(k: int) -> int:
    return {SOURCE: DESTINATION, DESTINATION: SOURCE}.get(k, k)
