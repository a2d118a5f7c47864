"""A column or a grid of rates for each carrier. `routes/slices.py` makes them a dimension."""

from collections.abc import Iterator, Sequence

from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.selection import Role
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing

LIKE_THE_FREIGHT = 3  # another carrier's rates are within this many times ours


class Carrier(Meaning):
    name, hint = Role.CARRIER, Hint.COST
    line = "Another carrier's rates for the same routes. Any carrier can be used"

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and one.is_on_routes and one.table in scene.costs.losers

    def is_offered_first(self, scene: Scene, one: Placed) -> bool:
        is_alike = 1 / LIKE_THE_FREIGHT < scene.times_the_freight(one) < LIKE_THE_FREIGHT
        return is_alike and hint_of(one.table.name) in (Hint.NONE, Hint.COST)

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"Another carrier's rates for the same routes ({scene.example(one)})"

    def choices(self, scene: Scene, group: Sequence[Placed]) -> Iterator[Choice]:
        alike = [
            one.table
            for one in scene.placed
            if self.fits(scene, one) and self.is_offered_first(scene, one)
        ]
        if len(alike) > 1 and group[0].table in alike:
            names = listing([quoted(table.name) for table in alike])
            areas = (table.area for table in alike)
            yield Choice.of_roles(f"{names} are other carriers' rates", areas, self.name, True)
        yield from super().choices(scene, group)

    def uses(self, scene: Scene) -> Iterator[Use]:
        yield from ()
