"""The only sites, routes or products that can be used: those that are marked, or on a list."""

from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.role import Meaning, Stage
from dtp_xl.reading.roles.rules.marks import Mark, is_a_list, marks_of, says_yes_or_no
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.words import OPEN, SHUT

_WORDS = words.ALLOWED | words.split("can approved qualified capable compatible compatibility")
_BESIDE = words.split("is make makes produce ship serve supply handle use used list")


class Allowed(Meaning):
    name, source = "allowed", "Allowed"
    stage = Stage.ROUTES
    line = "Only what has a yes or a 1, or is listed there, can be used"

    def fits(self, scene: Scene, one: Placed) -> bool:
        marks = marks_of(one, OPEN, SHUT)
        return bool(one.over) and says_yes_or_no(marks) and Mark.YES in marks

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        # "Open" over 1 and 0 is more often what a model has decided.
        is_open = words.mentions(one.table.name, frozenset({"open"})) and not one.stated.any()
        return words.mentions(one.table.name, _WORDS) or is_open

    def takes(self, scene: Scene, one: Placed) -> bool:
        return super().takes(scene, one) and self.fits(scene, one)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        # An "x" can be a tick or a cross.
        is_crossed = Mark.NO in marks_of(one, no={"x"})[marks_of(one) == Mark.YES]
        return scene.says_just(one, _WORDS | _BESIDE | {"open"}) and not is_crossed

    def sentence(self, scene: Scene, one: Placed) -> str:
        how = "is listed" if is_a_list(one) else "has a yes"
        return f"Only a {scene.thing(one)} that {how} there can be used"

    def enter(self, draft: Draft, use: Use) -> None:
        marks = [marks_of(part, OPEN, SHUT) for part in use.parts]
        # Beside "No", a blank is the ordinary case. Beside "Yes" or 1, it is a no.
        is_denied = [
            own == Mark.NO if Mark.NO in own and not part.stated.any() else own != Mark.YES
            for own, part in zip(marks, use.parts, strict=True)
        ]
        unlisted = is_a_list(use.parts[0]) and (
            use.parts[0].is_on_routes or not draft.costs.is_network
        )
        draft.close(use, draft.spread(use, is_denied, unlisted))
