"""The most that the paradox may raise an amount to."""

from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.amounts.bounds import BOUNDS, is_on_a_margin, is_upper_bound
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.scene import Scene
from dtp_xl.reading.selection import Role
from dtp_xl.reading.units.kinds import Kind


class Ceiling(Meaning):
    name, hint = Role.CEILING, Hint.MOST
    kind = Kind.AMOUNT
    takes_slips = True
    line = "The most that each amount can be raised to"

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and is_on_a_margin(scene, one)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        if scene.costs.is_network or not is_on_a_margin(scene, one):
            return False
        # A capacity beside a chosen supply may be the supply that was passed over.
        is_rival = one.table.hint == Hint.CAPACITY and scene.margins[one.over[0]].table.pinned
        return is_upper_bound(scene, one) and not is_rival

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, BOUNDS)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"The most that each {scene.thing(one)} could be raised to ({scene.example(one)})"
