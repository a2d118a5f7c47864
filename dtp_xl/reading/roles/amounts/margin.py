"""The supplies, the demands and the amounts of a further dimension, as roles to be chosen."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.selection import Role, Said
from dtp_xl.reading.units.kinds import Kind


class _Margin(Meaning):
    """`roles/margins.py` finds them, before any other role is looked for."""

    kind = Kind.AMOUNT
    end: ClassVar[int]
    verb: ClassVar[str]

    def fits(self, scene: Scene, one: Placed) -> bool:
        if not one.over or one.is_on_routes or not is_numeric(one):
            return False
        end = min(one.over[0], 2)
        return end == self.end or (scene.costs.is_network and max(end, self.end) < 2)

    def sentence(self, scene: Scene, one: Placed) -> str:
        own = scene.margins.get(one.over[0] if self.end > 1 else self.end)
        instead = f", instead of {own.table}" if own else ""
        return f"What each {scene.thing(one)} {self.verb} ({scene.example(one)}){instead}"

    def choices(self, scene: Scene, group: Sequence[Placed]) -> Iterator[Choice]:
        for choice in super().choices(scene, group):
            own = scene.margins.get(group[0].over[0] if self.end > 1 else self.end)
            replaced = (
                [Said.use(p.table.area, Role.IGNORE) for p in own.parts]
                if own and not own.is_summed
                else []
            )
            yield replace(choice, said=[*choice.said, *replaced])

    def uses(self, scene: Scene) -> Iterator[Use]:
        yield from ()


class Supply(_Margin):
    name, hint, end, verb = Role.SUPPLY, Hint.SUPPLY, 0, "has"
    line = "What each source has"


class Demand(_Margin):
    name, hint, end, verb = Role.DEMAND, Hint.DEMAND, 1, "needs"
    line = "What each destination needs"


class Amount(_Margin):
    name, hint, end, verb = Role.AMOUNT, Hint.AMOUNT, 2, "must carry"
    line = "The amounts of a further dimension, such as modes"
