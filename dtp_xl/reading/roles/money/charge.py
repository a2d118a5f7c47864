"""A cost that is paid once, if its site or route is used at all."""

from dtp_xl.core.model import parts
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.role import Meaning
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.units.kinds import Kind

LARGE = 30  # a cost of this many times the freight is more likely paid once than for each unit
NO_CHARGE = Blank("share", 0.0, "is no charge")
_WORDS = words.FIXED | words.COST | {"charge", "charges", "fee", "set", "up", "operating"}
_SURE = frozenset({"fixed", "opening", "setup"})


class Charge(Meaning):
    name, hint, source = "charge", Hint.CHARGE, "Charges"
    kind = Kind.CHARGE
    takes_slips = True
    line = "A cost that is paid once, if its route or place is used"

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_placed = bool(one.over) or words.mentions(one.table.name, words.LANE)
        return one.table.hint == Hint.CHARGE and is_placed

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        is_sure = scene.is_at_home(one.table) or words.mentions(one.table.meaning, _SURE)
        return is_sure and scene.says_just(one, _WORDS)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        is_large = one.table.hint == Hint.COST and scene.times_the_freight(one) > LARGE
        is_per_truck = words.mentions(one.table.name, words.VEHICLE)
        return (is_large or self.is_likely(scene, one)) and not is_per_truck

    def version_of(self, one: Placed) -> object:
        return one.over, words.words_in(one.table.name) & (words.COST_PART | words.FIXED)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"Paid once for each {scene.thing(one)} that is used ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        has_stock = bool(draft.scene.with_role("opening"))  # a hub can then send without receiving
        for over, values in draft.grouped(use, NO_CHARGE, is_on_leaving=has_stock):
            draft.charges.append(
                parts.Charge(*draft.as_captioned(use, over, values), name=use.name)
            )
