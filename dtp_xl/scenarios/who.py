"""Who a change is for: labels and COLUMN=VALUE between commas, all of which must hold."""

import difflib
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from dtp_xl.errors import InputError
from dtp_xl.recipe.compile.edits import Condition, Match
from dtp_xl.recipe.locate.labels import item_key
from dtp_xl.recipe.located import DESTINATION, SOURCE
from dtp_xl.scenarios.grammar import split, unquoted
from dtp_xl.scenarios.items import BOTH_ENDS, Items
from dtp_xl.scenarios.lists import ListColumn, Lists, overlap
from dtp_xl.sheets.areas import Area
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import count, either, listing

_EACH = re.compile(r"each (.+)", re.IGNORECASE)
_LINK = r",|->|→"
MOST_COMPARED = 20_000


class OtherAxesError(InputError):
    """The name is known, but the figures are not by its axis."""


@dataclass(frozen=True)
class NamedItem:
    """A label, or a value of a column. Without a `value` it stands for each of the column's."""

    value: str | None
    column: str = ""

    def __str__(self) -> str:
        return f"{self.column}={self.value}" if self.column else str(self.value)


class Who:
    """It collects the `columns` of lists that were used, and `remarks` on them."""

    def __init__(self, items: Items, lists: Lists) -> None:
        self._items, self._lists, self._located = items, lists, items.located
        self._every_axis = range(len(self._located.axes))
        self.remarks: list[str] = []
        self.columns: list[Area] = []

    def names(self, text: str) -> list[NamedItem]:
        """A label may hold commas and other signs itself, so the longest known one is taken."""
        parts, found = split(text, f"({_LINK})") if text else [], []
        while parts:
            longer = (n for n in range(len(parts), 1, -2) if self._is_known("".join(parts[:n])))
            size = next(longer, 1)
            found.append(self._name("".join(parts[:size]).strip()))
            parts = parts[size + 1 :]
        return found

    def _is_known(self, text: str) -> bool:
        name = self._name(text.strip())
        lists = self._lists.columns(name.column) if name.column and name.value else []
        value = name.value or ""
        return self._is_label(value) or any(column.rows_with(value).any() for column in lists)

    def _is_label(self, text: str) -> bool:
        return any(self._items.item(k, text) >= 0 for k in self._every_axis)

    def _name(self, text: str) -> NamedItem:
        if self._is_label(text):
            return NamedItem(text)
        if each := _EACH.fullmatch(text):
            return NamedItem(None, unquoted(each[1]))
        column, *value = split(text, "=")
        return (
            NamedItem(unquoted("=".join(value)), unquoted(column))
            if value
            else NamedItem(unquoted(text))
        )

    def values(self, column: str, places: Mapping[int, list[str]]) -> list[str]:
        """What `each COLUMN` stands for. `places` has a network's sources and its destinations."""
        axes, lists = self._items.axes_called(column), self._columns(column, self._every_axis)[0]
        if axes and axes[0] not in places:
            return [label for label in self._located.axes[axes[0]].labels if label]
        if axes and not lists:
            return places[axes[0]]
        if not lists:
            raise self._no_column(column)
        texts = (own.values.texts[item] for own in lists for item in own.values.in_order())
        return list({item_key(text): text for text in texts}.values())

    def conditions(self, names: Sequence[NamedItem], axes: Collection[int]) -> list[Condition]:
        """For figures that are by these axes, and by whatever is looked up from them."""
        roots = self._located.roots
        known = [k for k in self._every_axis if set(roots([k])) <= set(axes)]
        found = [self._condition(name, known) for name in names]
        ends = [n for n, own in enumerate(found) if _axes_of(own) <= set(BOTH_ENDS)]
        if len(ends) == 2 and set(BOTH_ENDS) <= set(known):  # a lane
            first, second = (_axes_of(found[n]) for n in ends)
            order = BOTH_ENDS if SOURCE in first and DESTINATION in second else BOTH_ENDS[::-1]
            for n, end in zip(ends, order, strict=True):
                found[n] = [match for match in found[n] if match.over == (end,)] or found[n]
        for name, own in zip(names, found, strict=True):
            self._check_clear(name, own)
        return found

    def _check_clear(self, name: NamedItem, condition: Condition) -> None:
        overs = sorted({match.over for match in condition})
        is_place = self._located.settings.network and _axes_of(condition) <= set(BOTH_ENDS)
        if len(overs) < 2 or is_place:
            return
        kinds = dict.fromkeys(self._located.axes[over[0]].name for over in overs)
        ways = [quoted(f"{kind}{' ' if name.column else '='}{name}") for kind in kinds]
        raise InputError(f"{quoted(str(name))} can mean several things. Write {either(ways)}.")

    def _condition(self, name: NamedItem, known: Collection[int]) -> Condition:
        assert name.value is not None
        axes = self._items.axes_called(name.column) if name.column else self._every_axis
        items = {k: item for k in axes if (item := self._items.item(k, name.value)) >= 0}
        if self._located.settings.network and items.keys() & BOTH_ENDS:
            items |= dict.fromkeys(BOTH_ENDS, items[min(items)])
        if own := [Match((k,), (np.array([item]),)) for k, item in items.items() if k in known]:
            return own
        if name.column and (own := self._from_lists(name.column, name.value, known)):
            return own
        if items:
            kind = self._located.axes[min(items)].name
            raise OtherAxesError(f"Those figures are not by {kind}, as {quoted(name.value)} is.")
        if name.column and not axes:
            raise self._no_column(name.column)
        labels = [label for k in axes for label in self._located.axes[k].labels]
        raise InputError(f"Nothing is called {quoted(name.value)}. {_nearest(name.value, labels)}")

    def _columns(
        self, header: str, known: Collection[int]
    ) -> tuple[list[ListColumn], Collection[int]]:
        """With the axes that they may be about: "Store Region" is the Region of the stores."""
        if found := self._lists.columns(header):
            return found, known
        for gap in re.finditer(" ", header):
            if axes := self._items.axes_called(header[: gap.start()]):
                lists = self._lists.columns(header[gap.end() :])
                return [own for own in lists if own.is_about(axes)], set(axes) & set(known)
        return [], known

    def _from_lists(self, header: str, value: str, known: Collection[int]) -> list[Match]:
        lists, known = self._columns(header, known)
        if not (having := [column for column in lists if column.rows_with(value).any()]):
            if not lists or self._items.axes_called(header):
                return []
            values = [text for column in lists for text in column.values.texts]
            raise InputError(f"No {header} is {quoted(value)}. {_nearest(value, values)}")
        pairs = [pair for column in having for pair in column.matches(value, known)]
        places = listing([str(column.area) for column in having], 3)
        if not pairs:
            raise OtherAxesError(
                f"{header} in {places} does not single out any of those figures, since they are by "
                "other labels than its rows."
            )
        if any(overlap(inside, outside) for inside, _ in pairs for _, outside in pairs):
            raise InputError(f"The lists in {places} disagree on {header}. Rename one's header.")
        self.remarks += _on_blanks(header, having)
        self.columns += [column.area for column in having]
        return [inside for inside, _ in pairs]

    def _no_column(self, header: str) -> InputError:
        names = [*(axis.name for axis in self._located.axes), *self._lists.headers()]
        return InputError(
            f"No list with the problem's labels has a column {quoted(header)}. "
            f"{_nearest(header, [name for name in names if name.casefold() != header.casefold()])}"
        )


def _axes_of(condition: Condition) -> set[int]:
    """With -1 for a match that is by several."""
    return {match.over[0] if len(match.over) == 1 else -1 for match in condition}


def _on_blanks(header: str, lists: Sequence[ListColumn]) -> Iterator[str]:
    for column in lists:
        if blanks := int(column.is_blank.sum()):
            yield f"{header} is blank in {count(blanks, 'row')} of {column.area}."


def _nearest(name: str, names: Sequence[str]) -> str:
    by_key = {own.casefold(): own for own in names[:MOST_COMPARED] if own}
    longer = [key for key in by_key if name and name.casefold() in key]
    close = difflib.get_close_matches(name.casefold(), by_key, 1, 0.7) or longer
    close = close or difflib.get_close_matches(name.casefold(), by_key, 1, 0)
    return f"The nearest name is {quoted(by_key[close[0]])}." if close else ""
