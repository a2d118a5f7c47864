"""Stock that is spoken for, or already on its way: it is taken off the supply or the demand."""

from dataclasses import replace

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.amounts.bounds import is_on_a_margin
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.units.kinds import Kind
from dtp_xl.wording import listing, number

_NOTHING = Blank("share", 0.0, "takes nothing off")
_ON_ITS_WAY = words.split("transit intransit incoming pipeline")
_STOCK = words.SUPPLY | {"on", "hand"}


class Reserved(Meaning):
    name, source, kind = "reserved", "Reserved", Kind.AMOUNT
    line = "Taken off the supply or the demand, as reserved stock or stock in transit is"
    is_repeatable = True

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and is_on_a_margin(scene, one) and one.over[0] < 2

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        name = one.table.name
        is_held = (
            scene.is_at_destinations(one)
            and words.is_only(name, _STOCK - {"supply"})
            and not scene.costs.is_network
        )
        is_said = words.mentions(name, words.SPOKEN_FOR | _ON_ITS_WAY) and not words.mentions(
            name, words.DISTANCE | words.COST
        )
        return (is_said or is_held) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        # Safety stock at a store would add to its demand, and so would stock on its way to a plant.
        own = words.SPOKEN_FOR if scene.is_at_sources(one) else _ON_ITS_WAY
        is_said = words.mentions(one.table.name, own) and scene.says_just(one, own | _STOCK)
        return is_said and not scene.costs.is_network

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"It is taken off {scene.margins[one.over[0]].table} ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        taken = draft.on_items(use, _NOTHING)
        for k in (0, 1) if draft.costs.is_network else use.over[:1]:
            margin = draft.margins[k]
            before = np.asarray(margin.amounts)
            after = np.maximum(before - taken, 0)
            draft.margins[k] = replace(margin, amounts=after)
            if (changed := np.argwhere(after != before)).size:
                place = tuple(changed[0])
                example = (
                    f"{number(before[place])} − {number(taken[place])} = {number(after[place])}"
                )
                where = listing(
                    [draft.labels[j][item] for j, item in zip(use.over, place, strict=True)]
                )
                draft.notes.append(
                    f"{use.table} is taken off the amounts, as in {example} at {where}."
                )
