"""The most and the least that a site may have in stock at the end of a period."""

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.core.model.parts import Stock
from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.roles.stock.captions import AT_THE_END, ROOM, is_closing, is_room, is_safety
from dtp_xl.reading.roles.stock.keeping import Keeping, at_any
from dtp_xl.reading.units.kinds import Kind


class Room(Keeping):
    name, source, kind = "room", "Room", Kind.AMOUNT
    line = "The most that can be kept in stock"
    blank = Blank("optional", np.inf, "is no limit")

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return is_room(one.table)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        said = ROOM | words.STOCK | words.HOLDING | words.MAXIMUM | words.CAPACITY
        return scene.says_just(one, said)

    def enter(self, draft: Draft, use: Use) -> None:
        over, room = self.figures(draft, use)
        stock = Stock(over, draft.period, np.inf, room=room, name=use.name)
        self.keep(draft, use, stock, at_any(room < np.inf))


class Safety(Keeping):
    name, source, kind = "safety", "Safety stock", Kind.AMOUNT
    line = "The least that must be in stock at the end of each period"
    blank = Blank("share", 0.0, "is no minimum")

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return is_safety(one.table)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, words.STOCK | words.MINIMUM | {"safety", "buffer", "level"})

    def enter(self, draft: Draft, use: Use) -> None:
        over, least = self.figures(draft, use)
        stock = Stock(over, draft.period, np.inf, least=least, name=use.name)
        self.keep(draft, use, stock, at_any(least > 0))


class Closing(Safety):
    name, source = "closing", "Closing stock"
    line = "The least that must be in stock at the end of the last period"

    def fits(self, scene: Scene, one: Placed) -> bool:
        return super().fits(scene, one) and scene.period not in one.over

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return is_closing(one.table) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        wanted = words.MINIMUM | {"target", "required"}  # or else it may be a result
        said = wanted | AT_THE_END | words.STOCK
        return words.mentions(one.table.name, wanted) and scene.says_just(one, said)

    def figures(self, draft: Draft, use: Use) -> tuple[list[int], Floats]:
        over, least = super().figures(draft, use)
        least[..., :-1] = 0
        return over, least
