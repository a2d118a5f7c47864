"""Recognises a figure for each route, such as km, days or CO2, with its caps and prices."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice, DoubtError
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.routes.rivals import Loss
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.selection import Said
from dtp_xl.reading.tables.table import Table
from dtp_xl.reading.units.vocabulary import LENGTHS, MEASURES, PERIODS
from dtp_xl.sheets.values import quoted

BOUND = words.MAXIMUM | words.CAPACITY | words.split("budget allowance allowed target within")
WHOLE = words.TOTAL | words.split("budget allowance overall")
AVERAGE = words.split("average avg mean")
MONEY = words.COST | words.split("tax levy fee")
EMISSIONS = words.split("co carbon emission emissions ghg")
# The words of one line are for the same figure.
_ALIKE = (
    EMISSIONS,
    words.split("distance dist radius km kms mile miles mileage"),
    words.split("time lead leadtime transit days hours"),
)
_GENERAL = BOUND | WHOLE | AVERAGE | MONEY | words.FILLER | words.UNITS | words.LANE
_GENERAL |= words.PLACE | words.HAULAGE | words.QUANTITY | words.CAPTION - words.DISTANCE
_NO_MEASURE = words.split("month quarter year piece")  # they say what a figure is per


def _subject(text: str) -> frozenset[str]:
    said = words.words_in(text)
    return (said - _GENERAL).union(*(line for line in _ALIKE if said & line))


class Measure(Meaning):
    """It has the figures that a cap or a price has found for itself."""

    name = "measure"

    def choices(self, scene: Scene, group: Sequence[Placed]) -> Iterator[Choice]:
        """What a unit of each product takes up can be what the limits count."""
        one = group[0]
        if not (is_numeric(one) and one.over and one.over[0] > 1):
            return
        for limit in scene.with_role("most"):
            if set(limit.over).isdisjoint(one.over):
                said = [Said.use(part.table.area, self.name) for part in group]
                said += [Said.use(part.table.area, Budget.name) for part in limit.parts]
                text = f"Each unit takes up this much of {limit.table} ({scene.example(one)})"
                yield Choice(text, said, is_likely=True)

    def uses(self, scene: Scene) -> Iterator[Use]:
        yield from dict.fromkeys(
            use.measure
            for use in scene.uses
            if use.measure and use.measure.parts[0] in scene.placed
        )


def measures_for(scene: Scene, one: Placed) -> list[Placed]:
    """The figures that it could be on, those that its caption names if it names any."""
    own = [other for other in scene.placed_that(_may_be_a_measure) if other is not one]
    own += scene.costs.parts[:1] * (
        scene.costs.hint == Hint.DISTANCE and len(scene.costs.parts) == 1
    )
    own += [
        part for use in scene.uses if use.measure for part in use.measure.parts if part not in own
    ]
    subject = _subject(one.table.name)
    named = [other for other in own if subject & _subject(other.table.name)]
    given = [other for other in named or own if other.table.pinned == Measure.name]
    return given or named or own


def _may_be_a_measure(scene: Scene, one: Placed) -> bool:
    return is_numeric(one) and (one.table.pinned == Measure.name or _could_be_measured(scene, one))


def _could_be_measured(scene: Scene, one: Placed) -> bool:
    table = one.table
    is_figure = table.hint in (Hint.NONE, Hint.DISTANCE, Hint.OTHER, Hint.QUANTITY)
    is_emitted = bool(one.over) and words.mentions(table.name, EMISSIONS)
    is_plan = scene.costs.losers.get(table) in (Loss.LIKE_A_PLAN, Loss.ADDED_UP)
    is_rule = words.mentions(table.name, BOUND | MONEY)
    return ((one.is_on_routes and is_figure and not is_plan) or is_emitted) and not (
        table.pinned or is_rule
    )


class OnAMeasure(Meaning):
    is_repeatable = True
    vocabulary: ClassVar[frozenset[str]] = BOUND

    def fits(self, scene: Scene, one: Placed) -> bool:
        is_placed = not one.is_on_routes or one.table.pinned == Budget.name
        return is_numeric(one) and is_placed and bool(measures_for(scene, one))

    def names_it(self, scene: Scene, one: Placed) -> bool:
        if not (words.mentions(one.table.name, self.vocabulary) and self.fits(scene, one)):
            return False
        return bool(_subject(one.table.name) & _subject(measures_for(scene, one)[0].table.name))

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        own = measures_for(scene, one)
        said = self.vocabulary | _subject(own[0].table.name) | WHOLE | words.HAULAGE
        return len(own) == 1 and scene.says_just(one, said | MEASURES.keys() | LENGTHS.keys())

    def said_of(self, scene: Scene, one: Placed, measure: Table) -> str:
        raise NotImplementedError

    def choices(self, scene: Scene, group: Sequence[Placed]) -> Iterator[Choice]:
        one = group[0]
        for measure in measures_for(scene, one)[:3] if self.fits(scene, one) else ():
            said = [Said.use(part.table.area, self.name) for part in group]
            if measure not in scene.costs.parts:
                said.append(Said.use(measure.table.area, Measure.name))
            text = self.said_of(scene, one, measure.table)
            yield Choice(text, said, self.names_it(scene, one), is_offer=True)

    def uses(self, scene: Scene) -> Iterator[Use]:
        for use in super().uses(scene):
            measures = measures_for(scene, use.parts[0])
            if len(measures) > 1:
                choices = list(self.choices(scene, use.parts))
                raise DoubtError(f"Which figures is {use.table} for?", choices, use.table.area)
            reason = f"{quoted(use.name)} is for it"
            yield replace(use, measure=Use(Measure.name, measures, reason))


def unit_in(text: str) -> str:
    """The first that it names, as "kg" in "CO2 (kg/t)"."""
    known = MEASURES | LENGTHS | PERIODS
    found = (
        known.get(word) for word in re.findall(r"[^\W\d_]+", text.casefold().replace("co2e", ""))
    )
    return next((unit for unit in found if unit and unit not in _NO_MEASURE), "")


class Cap(OnAMeasure):
    name = "cap"

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        if not self.names_it(scene, one) or words.mentions(one.table.name, WHOLE | AVERAGE):
            return False
        is_emitted = words.mentions(one.table.name, EMISSIONS)
        return not is_emitted or one.numbers.max() <= measures_for(scene, one)[0].numbers.max()

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return super().is_plain(scene, one) and not words.mentions(one.table.name, EMISSIONS)

    def said_of(self, scene: Scene, one: Placed, measure: Table) -> str:
        return f"A route is closed if its {measure} is above this ({scene.example(one)})"


class Budget(OnAMeasure):
    name = "budget"

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return self.names_it(scene, one) and not words.mentions(one.table.name, AVERAGE)

    def said_of(self, scene: Scene, one: Placed, measure: Table) -> str:
        return f"The units times {measure} may add up to this ({scene.example(one)})"


class Average(OnAMeasure):
    name = "average"
    vocabulary = BOUND | AVERAGE

    def fits(self, scene: Scene, one: Placed) -> bool:
        return not one.over and super().fits(scene, one)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_said = all(words.mentions(one.table.name, own) for own in (BOUND, AVERAGE))
        return is_said and self.names_it(scene, one)

    def said_of(self, scene: Scene, one: Placed, measure: Table) -> str:
        return f"The average of {measure} over the units may be this ({scene.example(one)})"


class Levy(OnAMeasure):
    name = "levy"
    vocabulary = MONEY

    def fits(self, scene: Scene, one: Placed) -> bool:
        return super().fits(scene, one) and measures_for(scene, one)[0] not in scene.costs.parts

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        # A rate per km may be what the costs were worked out from.
        is_emitted = words.mentions(one.table.name, EMISSIONS)
        return not one.over and is_emitted and self.names_it(scene, one)

    def said_of(self, scene: Scene, one: Placed, measure: Table) -> str:
        return f"Each unit also costs this times {measure} ({scene.example(one)})"
