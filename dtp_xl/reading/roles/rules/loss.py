"""What is lost at a hub, or what is left."""

from typing import ClassVar

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice, DoubtError
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use, units_in
from dtp_xl.reading.roles.units.percentage import share_factor
from dtp_xl.wording import number

_NOTHING = Blank("optional", np.inf, "")


class Loss(Meaning):
    name, hint, source = "loss", Hint.YIELD, "Losses"
    line = "The share of what arrives at a hub that is lost"
    is_lost: ClassVar[bool] = True

    def fits(self, scene: Scene, one: Placed) -> bool:
        is_placed = scene.costs.is_network and one.over in ((), (0,), (1,))
        return is_placed and is_numeric(one) and 0 <= one.numbers.min() <= one.numbers.max() <= 100

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        said = words.words_in(one.table.name) & (words.YIELD | {"waste", "wastage"})
        is_money = words.mentions(one.table.name, words.COST - {"rate"})
        is_own = bool(said) and said.isdisjoint({"yield", "yields"}) == self.is_lost
        return is_own and not is_money and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        is_share = one.numbers.max() < 1 or any(own.unit.is_share for own in units_in(one, True))
        said = words.YIELD | words.split("waste wastage rate percent pct hub hubs")
        return (is_share or not self.is_lost) and scene.says_just(one, said)

    def sentence(self, scene: Scene, one: Placed) -> str:
        share = one.numbers[np.argmax(one.numbers != 0)] * share_factor(one)
        return f"{self.line}, such as {number(100 * share)}%"

    def enter(self, draft: Draft, use: Use) -> None:
        shares = draft.on_items(use, _NOTHING) * share_factor(use.parts[0])
        if not use.over:
            sites = draft.sites
            named = sites.named_by(use.table)
            shares = np.where(sites.hubs if named is None else named, shares, np.inf)
        left = np.where(shares < np.inf, 1 - shares if self.is_lost else shares, 1.0)
        if not ((left > 0) & (left <= 1)).all():
            draft.refuse(use.table.area, "must leave more than 0% and at most 100%. Correct it.")
        draft.yields = left if draft.yields is None else draft.yields * left
        site = int(left.argmin())
        example = (
            f"of 100 that arrive at {draft.labels[0][site]}, {number(100 * left[site])} are left"
        )
        draft.notes.append(f"By {use.table}, {example}.")


class Yield(Loss):
    name, source, is_lost = "yield", "Yields", False
    line = "The share of what arrives at a hub that is left"


def refuse_other_yields(scene: Scene) -> None:
    for one in scene.placed:
        if one.table.hint == Hint.YIELD and scene.is_at_home(one.table):
            raise DoubtError(
                f"{one.table} looks like yields. Tables can state them only for the hubs of a "
                "network, and a Solver model for anything.",
                [Choice.ignoring(one.table.area)],
            )
