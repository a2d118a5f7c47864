"""A lower limit on shipments."""

from dtp_xl.core.model.parts import Limit
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.amounts.bounds import BOUNDS
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.role import Meaning
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.units.kinds import Kind

NO_MINIMUM = Blank("share", 0.0, "is no minimum")


class Least(Meaning):
    name, hint, source = "least", Hint.LEAST, "Lower limits"
    kind = Kind.AMOUNT
    takes_slips = True
    line = "A lower limit on shipments"

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        table = one.table
        if not one.over:
            return table.hint == Hint.LEAST and words.mentions(table.name, words.LANE)
        is_amount = table.hint in (Hint.SUPPLY, Hint.DEMAND)
        return table.hint == Hint.LEAST or (
            is_amount and words.mentions(table.caption, words.MINIMUM)
        )

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        # "Min order" is the least on a route that is used, and does not make anyone use it.
        return scene.says_just(one, BOUNDS - words.DEMAND if one.is_on_routes else BOUNDS)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"The least that each {scene.thing(one)} must carry ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        for over, values in draft.grouped(use, NO_MINIMUM):
            if over is None and use.over and values[~draft.is_open].any():
                text = "asks for a minimum on a closed route. Give the route a cost, or delete it."
                draft.refuse(use.table.area, text)
            wider, least = draft.as_captioned(use, over, values)
            draft.limits.append(Limit(wider, None, least, name=use.name))
