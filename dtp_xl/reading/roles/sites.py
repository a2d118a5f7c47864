"""The places of a network by what they do, and by what their tables call them."""

from functools import cached_property

import numpy as np

from dtp_xl.core.arrays import Bools
from dtp_xl.reading import words
from dtp_xl.reading.roles.routes.costs import Costs
from dtp_xl.reading.tables.table import Table, TableAxis

_NO_KIND = words.FROM | words.TO | words.IDENTIFIER | {"name"}


def _kinds(text: str) -> set[str]:
    singular = (word.replace("ies", "y").removesuffix("s") for word in words.words_in(text))
    return set(singular) - _NO_KIND


def is_named_in(axis: TableAxis, text: str) -> bool:
    return bool(_kinds(axis.name) & _kinds(text))


class Sites:
    def __init__(self, costs: Costs) -> None:
        self._costs, self._places = costs, costs.dimensions[0]
        legs = np.concatenate([part.routes[part.stated][:, :2] for part in costs.parts])
        legs = legs[legs[:, 0] != legs[:, 1]]
        self.send, self.receive = (
            np.bincount(legs[:, k], minlength=self._places.size) > 0 for k in (0, 1)
        )

    @cached_property
    def hubs(self) -> Bools:
        return self.send & self.receive

    def named_by(self, table: Table) -> Bools | None:
        """The depots, for "Holding cost at depots". Its caption comes before its sheet's name."""
        for text in (table.caption, table.title, *table.cells.view.sheet.context):
            named = np.zeros(self._places.size, bool)
            for axis in (axis for axis in self._places.axes if is_named_in(axis, text)):
                named[self._places.items_of(axis)] = True
            if "hub" in _kinds(text) and not named.any():
                named = self.hubs
            if named.any():
                return named
        return None
