"""Amounts, routes and limits as a planner says them: "Juice from Perth", "Ulm in Nov"."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from enum import Enum
from functools import cached_property

from dtp_xl.core.model.limits import LimitRows
from dtp_xl.core.model.margins import Family
from dtp_xl.core.model.model import Model
from dtp_xl.core.model.network import PLACE_NAMES
from dtp_xl.core.model.space import USUAL_NAMES, usual_name

Items = Mapping[int, str]  # a label for each of some dimensions


class Aspect(Enum):
    """What a dimension says about a shipment, by the names that such a dimension has."""

    GOODS = "product|good|item|sku|commodity|commoditie|article|material|grade"
    MODE = "mode|carrier|vehicle|haulier|transport"
    PERIOD = "period|month|week|year|quarter|season"


@dataclass(frozen=True, eq=False)
class Phrasing:
    """`ends` are the dimensions of the sources and of the destinations.

    `nouns` are the user's words for those, where the dimensions have names such as "From".
    """

    model: Model
    ends: tuple[int, int] = (0, 1)
    nouns: tuple[str, str] = ("", "")
    currency: str = ""
    measure: str = ""

    def money(self, figure: str) -> str:
        return f"{figure} {self.currency}".rstrip()

    def family_at(self, end: int) -> tuple[slice, Family] | None:
        """The supplies (0) or the demands (1), with their rows."""
        for rows, family in self.model.family_rows():
            if set(self.ends) & set(family.over) == {self.ends[end]}:
                return rows, family
        return None

    @cached_property
    def _aspects(self) -> dict[int, Aspect | None]:
        model, found = self.model, {}
        sides = [side[1].over for side in map(self.family_at, (0, 1)) if side]
        for k, name in enumerate(model.space.names):
            named = (one for one in Aspect if re.fullmatch(f"(?i)({one.value})s?", name))
            aspect = Aspect.PERIOD if k == model.period else next(named, None)
            # What is both supplied and asked for is goods, even under the default name "Mode".
            if aspect is Aspect.MODE and len(sides) == 2 and all(k in over for over in sides):
                aspect = Aspect.GOODS
            found[k] = None if k in self.ends else aspect
        return found

    def _labels(self, items: Items, aspect: Aspect | None) -> list[str]:
        further = (k for k in items if k not in self.ends)
        return [self._label(k, items[k]) for k in further if self._aspects[k] is aspect]

    def _label(self, k: int, label: str) -> str:
        """A bare number would be taken for an amount."""
        if not label.isdigit():
            return label
        return f"{'Place' if self.model.is_network and k in self.ends else self.noun(k)} {label}"

    def place(self, items: Items, end: int) -> str:
        return self._label(self.ends[end], items.get(self.ends[end], ""))

    def goods(self, items: Items) -> str:
        return " ".join(self._labels(items, Aspect.GOODS))

    def manner(self, items: Items) -> str:
        """Such as " by Road in Nov (Large)", to follow a place."""
        text = "".join(f" by {label}" for label in self._labels(items, Aspect.MODE))
        text += "".join(f" in {label}" for label in self._labels(items, Aspect.PERIOD))
        if others := self._labels(items, None):
            text += f" ({', '.join(others)})"
        return text

    def noun(self, k: int) -> str:
        """What the items of a dimension are."""
        name = self.model.space.names[k]
        if k not in self.ends or name.capitalize() not in (*PLACE_NAMES, *USUAL_NAMES[:2]):
            return name
        end = self.ends.index(k)
        return self.nouns[end] or usual_name(end)

    def kind_of(self, family: Family) -> str:
        """Such as "Plant × Product"."""
        return " × ".join(map(self.noun, family.over))

    def items_of_route(self, column: int) -> Items:
        return self._items(enumerate(self.model.costs.route(column)))

    def _items(self, pairs: Iterable[tuple[int, int | None]]) -> Items:
        return {k: self.model.space.labels[k][item] for k, item in pairs if item is not None}

    def route(self, route: Sequence[int | None]) -> str:
        return self.named(self._items(enumerate(route)))

    def column(self, column: int) -> str:
        if column >= self.model.route_count:
            return self.model.column_text(column)
        return self.named(self.items_of_route(column))

    def named(self, items: Items) -> str:
        """Such as "Leeds → York", "Juice from Perth to Luton by Road" or "Juice at Luton"."""
        source, destination = self.place(items, 0), self.place(items, 1)
        if goods := self.goods(items):
            lane = f"{goods} from {source} to {destination}"
        else:
            lane = f"{source} → {destination}"
        return lane + self.manner(items) if source and destination else self._at(items, "at")

    def _at(self, items: Items, preposition: str) -> str:
        place, goods = self.place(items, 0) or self.place(items, 1), self.goods(items)
        if not place:
            return ", ".join(items.values())
        return (f"{goods} {preposition} {place}" if goods else place) + self.manner(items)

    def items_of_margin(self, row: int) -> Items:
        family, place = self.model.part_of(row)
        assert isinstance(family, Family)
        return self._items(zip(family.over, family.items[place].tolist(), strict=True))

    def place_of_margin(self, row: int) -> str:
        """Without its product or period."""
        items = self.items_of_margin(row)
        return self.place(items, 0) or self.place(items, 1) or self.row(row, with_noun=False)

    def row(self, row: int, with_noun: bool = True) -> str:
        """A margin or a limit: "Koper (Depot)", "Juice from Perth", "Luton (Capacity)"."""
        part, place = self.model.part_of(row)
        if isinstance(part, LimitRows):
            return self.limit(part.name, part.label(place))
        items = self.items_of_margin(row)
        ends = [k for k in self.ends if k in items]
        if len(ends) == 2:
            return self.named(items)
        text = self._at(items, "from" if self.ends[0] in items else "to")
        if not with_noun or (ends and (self.goods(items) or items[ends[0]].isdigit())):
            return text
        return f"{text} ({self.noun(ends[0]) if ends else self.kind_of(part)})"

    def located(self, row: int) -> tuple[str, str]:
        """As `Model.locate`, with the user's word for the row's kind."""
        model = self.model
        part, (name, label) = model.part_of(row)[0], model.locate(row)
        if isinstance(part, Family) and (
            model.is_network or name == model.space.name_of(part.over)
        ):
            return self.kind_of(part), label
        return name, label

    def limit(self, name: str, label: str) -> str:
        return f"{self.label(label)} ({name})" if label and name else self.label(label) or name

    def label(self, label: str) -> str:
        """A group of items that the model knows only by its label, such as a hub's."""
        if (items := self.items_of_label(label)) is None:
            return label
        return self.named(items)

    def items_of_label(self, label: str) -> Items | None:
        """The inverse of `Space.items_text`, for a place or a lane with further items."""
        is_lane = " → " in label
        parts = label.split(" → " if is_lane else " × ")
        wanted = [[0], [1]] if is_lane else [[0, 1]]
        items: dict[int, str] = {}
        for position, part in enumerate(parts):
            choices = wanted[position] if position < len(wanted) else range(2, len(self._known))
            fitting = [k for k in choices if part in self._known[k] and k not in items]
            if not fitting or (position >= len(wanted) and len(fitting) > 1):
                return None
            items[fitting[0]] = part
        return items

    @cached_property
    def _known(self) -> list[set[str]]:
        return [set(own) for own in self.model.space.labels]
