"""Caps and prices on a measure."""

import numpy as np

from dtp_xl.core.model.parts import Limit
from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.role import Stage
from dtp_xl.reading.roles.rules.measure import (
    AVERAGE,
    BOUND,
    EMISSIONS,
    MONEY,
    NO_FIGURE,
    WHOLE,
    OnAMeasure,
    measures_for,
)
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.tables.table import Table

_NO_CAP = Blank("optional", np.inf, "is no limit")


class Cap(OnAMeasure):
    name, source, stage = "cap", "Caps on each route", Stage.ROUTES
    line = 'The most that a route\'s "measure" may be. A route above it is closed'

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        if not self.names_it(scene, one) or words.mentions(one.table.name, WHOLE | AVERAGE):
            return False
        is_emitted = words.mentions(one.table.name, EMISSIONS)
        return not is_emitted or one.numbers.max() <= measures_for(scene, one)[0].numbers.max()

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return super().is_plain(scene, one) and not words.mentions(one.table.name, EMISSIONS)

    def said_of(self, scene: Scene, one: Placed, measure: Table) -> str:
        return f"A route is closed if its {measure} is above this ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        values, _ = self.figures(draft, use)
        closed = values > draft.per_route(use, _NO_CAP) * (1 + 1e-12)
        draft.close(use, closed, (0, 1))
        if not closed.any():
            draft.notes.append(f"No route is above {use.table}.")


class Budget(OnAMeasure):
    name, source, stage = "budget", "Caps on the total", Stage.RULES
    line = 'The most that a "measure" may add up to, over all the units that are shipped'

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return self.names_it(scene, one) and not words.mentions(one.table.name, AVERAGE)

    def said_of(self, scene: Scene, one: Placed, measure: Table) -> str:
        return f"The units times {measure} may add up to this ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        weights, table = self.figures(draft, use)
        own = draft.grouped(use, _NO_CAP) if use.over else [((), draft.on_items(use, _NO_CAP))]
        for over, values in own:
            limit = Limit(*draft.as_captioned(use, over, values), weights=weights, name=use.name)
            draft.limits.append(limit)
        draft.notes.append(f"The units times {table} may add up to {use.table}.")


class Average(OnAMeasure):
    name, source, stage = "average", "Caps on the average", Stage.RULES
    line = 'The most that a "measure" may be on average, over all the units that are shipped'
    vocabulary = BOUND | AVERAGE

    def fits(self, scene: Scene, one: Placed) -> bool:
        return not one.over and super().fits(scene, one)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_said = all(words.mentions(one.table.name, own) for own in (BOUND, AVERAGE))
        return is_said and self.names_it(scene, one)

    def said_of(self, scene: Scene, one: Placed, measure: Table) -> str:
        return f"The average of {measure} over the units may be this ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        values, table = self.figures(draft, use)
        weights = values - draft.on_items(use, _NO_CAP)
        draft.limits.append(Limit((), 0, weights=weights, name=use.name))
        draft.notes.append(f"The average of {table} over the units may be {use.table}.")


class Levy(OnAMeasure):
    name, source = "levy", "Prices of a measure"
    line = 'The price of a "measure", such as a tonne of CO2. It is added to the costs'
    vocabulary = MONEY

    def fits(self, scene: Scene, one: Placed) -> bool:
        return super().fits(scene, one) and measures_for(scene, one)[0] not in scene.costs.parts

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        # A rate per km may be what the costs were worked out from.
        is_emitted = words.mentions(one.table.name, EMISSIONS)
        return not one.over and is_emitted and self.names_it(scene, one)

    def said_of(self, scene: Scene, one: Placed, measure: Table) -> str:
        return f"Each unit also costs this times {measure} ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        values, table = self.figures(draft, use)
        draft.add_term(use, values * draft.per_route(use, NO_FIGURE))
        draft.notes.append(f"Each unit also costs {table} times {use.table}.")
