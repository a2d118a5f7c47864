"""What a row of a result table is about, so that a what-if can start from it."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from dtp_xl.core.explain.phrasing import Items
from dtp_xl.page.offers import Offers, Part
from dtp_xl.report.outcome import Outcome
from dtp_xl.report.page import Value


class RowParts:
    """The tables hold texts, so each is looked up among those that the report has for things."""

    def __init__(self, outcome: Outcome, offers: Offers) -> None:
        self._outcome, self._offers = outcome, offers
        self._names = list(outcome.model.space.names)

    def __call__(self, header: Sequence[Value], row: Sequence[Value]) -> list[Part]:
        size = len(self._names)
        if list(header[:size]) == self._names:
            if row[1] is None:  # a total, or what is paid beside the routes
                return []
            return self._offers.parts({k: str(text) for k, text in enumerate(row[:size])})
        if items := self._by_kind.get(tuple(row[:2])):
            return self._offers.parts(items)
        for text in row[:3]:
            if isinstance(text, str) and (items := self._items_called(text)):
                return self._offers.parts(items)
        return []

    def _items_called(self, text: str) -> Items | None:
        if (meanings := self._by_text.get(text)) is None:
            return self._outcome.phrasing.items_of_label(text)
        return meanings[0] if len(meanings) == 1 else None

    @cached_property
    def _by_kind(self) -> dict[tuple[Value, ...], Items]:
        phrasing, rows = self._outcome.phrasing, range(self._outcome.model.margin_count)
        return {phrasing.located(row): phrasing.items_of_margin(row) for row in rows}

    @cached_property
    def _by_text(self) -> dict[str, list[Items]]:
        outcome, found = self._outcome, defaultdict[str, list[Items]](list)
        phrasing, space = outcome.phrasing, outcome.model.space
        for k, labels in enumerate(space.labels):
            if not (outcome.model.is_network and k == outcome.reading.ends[1]):
                for label in labels:
                    found[label].append({k: label})
                    found[f"{label} ({phrasing.noun(k)})"].append({k: label})
        named = {
            phrasing.row(row): phrasing.items_of_margin(row)
            for row in range(outcome.model.margin_count)
        }
        for route in {route for plan in outcome.plans.values() for route in plan.routes}:
            items = {k: space.labels[k][item] for k, item in enumerate(route)}
            named[phrasing.named(items)] = items
        return {text: [items] for text, items in named.items()} | found
