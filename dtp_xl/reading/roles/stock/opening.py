"""The stock that is there before the first period."""

import numpy as np

from dtp_xl.core.model.parts import Stock
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.roles.stock.captions import is_of_stock, is_opening
from dtp_xl.reading.roles.stock.keeping import Keeping, at_any
from dtp_xl.reading.units.kinds import Kind


class Opening(Keeping):
    name, source, kind = "opening", "Opening stock", Kind.AMOUNT
    line = "The stock at the start of the first period"
    blank = Blank("share", 0.0, "is no stock")

    def fits(self, scene: Scene, one: Placed) -> bool:
        return super().fits(scene, one) and scene.period not in one.over

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_stock = one.table.hint == Hint.SUPPLY and words.mentions(one.table.name, words.STOCK)
        return is_opening(one.table) or (is_stock and not is_of_stock(one.table))

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        said = words.AT_THE_START | words.STOCK | {"level"}
        return is_opening(one.table) and scene.says_just(one, said)

    def enter(self, draft: Draft, use: Use) -> None:
        scene, (over, figures) = draft.scene, self.figures(draft, use)
        amounts, variants = figures[..., 0], draft.costs.variants
        margin = draft.margins[1 if draft.costs.is_network else over[0]]
        for k in sorted(set(np.ravel(margin.over)[1:].tolist()) - {*over, scene.period}):
            if k == variants:  # it belongs to no tier, so any will do
                amounts = amounts[..., None] * (np.arange(draft.sizes([k])[0]) == 0)
                over.append(k)
            else:
                name = draft.costs.dimensions[k].name
                draft.refuse(use.table.area, f"needs a figure for each {name}. Add that column.")
        stock = Stock(over, draft.period, np.inf, opening=amounts, name=use.name)
        self.keep(draft, use, stock, at_any(amounts > 0))
