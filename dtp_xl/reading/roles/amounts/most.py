"""An upper limit on shipments."""

import numpy as np

from dtp_xl.core.model.parts import Limit
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.amounts.bounds import BOUNDS, is_on_a_margin, is_upper_bound
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.role import Meaning
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.units.kinds import Kind

NO_LIMIT = Blank("limit", np.inf, "is no limit")


class Most(Meaning):
    name, hint, source = "most", Hint.MOST, "Upper limits"
    kind = Kind.AMOUNT
    takes_slips = True
    line = "An upper limit on shipments"

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_ceiling = is_on_a_margin(scene, one) and not scene.costs.is_network
        return is_upper_bound(scene, one) and not is_ceiling

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        is_clear = not scene.lacks_the_period(one) or words.mentions(one.table.name, words.TOTAL)
        return scene.says_just(one, BOUNDS) and is_clear

    def sentence(self, scene: Scene, one: Placed) -> str:
        span = f" in all the {scene.period_length}s together" * scene.lacks_the_period(one)
        return f"The most that each {scene.thing(one)} can carry{span} ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        for over, values in draft.grouped(use, NO_LIMIT):
            draft.limits.append(Limit(over, values, name=use.name))


class Throughput(Most):
    name, source = "throughput", "Limits in each period"
    line = "An upper limit on the shipments of each period"
    takes_slips = False

    def fits(self, scene: Scene, one: Placed) -> bool:
        return super().fits(scene, one) and scene.lacks_the_period(one)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return super().is_likely(scene, one) and scene.is_for_each_period(one.table)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, BOUNDS)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return super().is_likely(scene, one)

    def sentence(self, scene: Scene, one: Placed) -> str:
        each = scene.period_length
        return f"The most that each {scene.thing(one)} can carry in a {each} ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        for over, values in draft.grouped(use, NO_LIMIT):
            draft.limits.append(Limit(*draft.in_each_period(over, values), name=use.name))
        draft.notes.append(f"{use.table} holds for each {draft.scene.period_length}.")
