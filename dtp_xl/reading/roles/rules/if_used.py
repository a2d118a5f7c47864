"""A least amount that holds only for a route or a site that is used at all."""

from dtp_xl.core.model.parts import Limit
from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.amounts.least import NO_MINIMUM
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.units.kinds import Kind

_ORDER = words.split("order orders lot batch drop consignment")
_WORDS = words.MINIMUM | _ORDER | {"moq", "size", "when"}


def _is_conditional(text: str) -> bool:
    said = words.words_in(text)
    return bool(said & words.MINIMUM and said & {"if", "when"})


class Moq(Meaning):
    name, source, kind = "moq", "Least if used", Kind.AMOUNT
    line = "The least that a route carries, if it is used at all"

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        said = words.words_in(one.table.name)
        is_lane = one.is_on_routes or not one.over
        is_order = bool(said & words.MINIMUM and said & _ORDER) and (is_lane or "order" not in said)
        return "moq" in said or is_order or (is_lane and _is_conditional(one.table.name))

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, _WORDS)

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, words.MINIMUM | {"moq"})

    def enter(self, draft: Draft, use: Use) -> None:
        lane = tuple(sorted({*draft.lane, *use.over}))
        over, least = draft.gathered(draft.per_route(use, NO_MINIMUM), lane, 0)
        draft.limits.append(Limit(over, None, least, if_used=True, name=use.name))
        draft.notes.append(f"A route carries nothing, or at least {use.table}.")


class Threshold(Meaning):
    name, source, kind = "threshold", "Least if open", Kind.AMOUNT
    line = "The least that a site handles, if it is open at all"

    def fits(self, scene: Scene, one: Placed) -> bool:
        is_site = scene.is_at_sources(one) or (scene.costs.is_network and one.over[:1] == (1,))
        return is_numeric(one) and is_site and not one.is_on_routes

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return _is_conditional(one.table.name) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return scene.says_just(one, _WORDS | words.CAPACITY | words.SUPPLY | {"opened"})

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, words.MINIMUM)

    def enter(self, draft: Draft, use: Use) -> None:
        for own in draft.grouped(use, NO_MINIMUM):
            over, least = draft.as_captioned(use, *own)
            draft.limits.append(Limit(over, None, least, if_used=True, name=use.name))
        draft.notes.append(f"A site handles nothing, or at least {use.table}.")
