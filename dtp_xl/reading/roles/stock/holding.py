"""The cost of keeping a unit for one period."""

import numpy as np

from dtp_xl.core.model.parts import Stock
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.scene import Scene, Use, units_in
from dtp_xl.reading.roles.stock.keeping import Keeping, at_any
from dtp_xl.reading.units.kinds import Kind
from dtp_xl.reading.units.vocabulary import sizes
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import number

_WORDS = words.HOLDING | words.COST | words.STOCK | {"carry", "over", "charge", "fee"}


class Holding(Keeping):
    name, source, kind = "holding", "Holding costs", Kind.UNIT_COST
    line = "The cost of keeping a unit until the next period"
    blank = Blank("optional", np.inf, "keeps no stock")

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        said = words.words_in(one.table.meaning)
        is_priced = one.table.hint == Hint.COST or bool(said & {"holding", "carrying"})
        is_kept = bool(said & (words.HOLDING | words.STOCK | {"carry"}))
        return is_kept and is_priced and not said & (words.CAPACITY | words.MAXIMUM)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, _WORDS)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"The cost of keeping a unit for a {scene.period_length} ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        over, costs = self.figures(draft, use)
        if any(own.unit.is_share for own in units_in(use.parts[0], True)):
            text = "is a percentage. Type what it costs to keep one unit for one period."
            draft.refuse(use.table.area, text)
        for other in (own for own in draft.stocks if np.ravel(own.over)[0] == over[0]):
            if (
                np.ndim(other.holding)
                and (at_any(np.isfinite(other.holding)) & at_any(costs < np.inf)).any()
            ):
                text = (
                    f"is for sites that {quoted(other.name or '')} is for too. Add them into one."
                )
                draft.refuse(use.table.area, text)
        stock = Stock(over, draft.period, costs * _per_period(draft, use), name=use.name)
        self.keep(draft, use, stock, at_any(costs < np.inf))


def _per_period(draft: Draft, use: Use) -> float:
    stated, own = units_in(use.parts[0], True)[0].unit.period, draft.scene.period_length
    if stated in ("", own) or use.table.factor is not None:
        return 1.0
    if len(factors := sizes(own, stated)) != 1:
        text = (
            f"is per {stated}, but stock is kept by the {own}. Give it a factor: --times, or "
            "Multiply by."
        )
        draft.refuse(use.table.area, text)
        return 1.0
    draft.notes.append(
        f"{use.table} is per {stated}, so a {own} costs {number(factors[0])} times that."
    )
    return factors[0]
