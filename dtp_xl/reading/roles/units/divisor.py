"""What the routes' figures are divided by: the units in a truck, or the volume behind a spend."""

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.role import Meaning
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.roles.units.factor import ends_of
from dtp_xl.wording import number

_NO_VOLUME = Blank("share", 0.0, "")


class Divisor(Meaning):
    name, source = "divisor", "Divisor"
    line = (
        "What the routes' figures are divided by, such as the units in a truck or a lane's volume"
    )

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        """A truck's load beside rates per truck, if the amounts do not say what they are in."""
        ends = ends_of(one.table.name)
        own = (unit.per for unit in scene.cost_units)
        return ends is not None and ends[1] in own and not any(scene.measures)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return words.mentions(one.table.name, frozenset({"unit", "units"}))

    def sentence(self, scene: Scene, one: Placed) -> str:
        return f"Each figure of {scene.costs.table} is for this many units ({scene.example(one)})"

    def enter(self, draft: Draft, use: Use) -> None:
        term, needed = draft.terms[0], draft.is_open
        if use.parts[0].is_on_routes:  # a lane that carried nothing has no known rate
            draft.close(use, draft.per_route(use, _NO_VOLUME) == 0)
            divisors = np.where(draft.is_open, draft.per_route(use, _NO_VOLUME), 1.0)
        else:
            divisors = draft.factors(use, needed)
        first = int(draft.is_open.argmax())
        before = float(term.values[first])
        draft.multiply(term, 1 / divisors)
        example = f"{number(before)} ÷ {number(divisors[first])} = {number(term.values[first])}"
        draft.notes.append(
            f"{draft.costs.table} is divided by {use.table}, as in {example} for each unit."
        )
