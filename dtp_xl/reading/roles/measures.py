"""Recognises a figure for each route, such as km, days or CO2, with its caps and prices."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import ClassVar

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import Choice, DoubtError
from dtp_xl.reading.roles.candidate import Candidate, RoleUse
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.routes.rivals import Rejection
from dtp_xl.reading.selection import Statement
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

    def choices(self, candidate: Candidate, group: Sequence[Placement]) -> Iterator[Choice]:
        """What a unit of each product takes up can be what the limits count."""
        one = group[0]
        if not (is_numeric(one) and one.over and one.over[0] > 1):
            return
        for limit in candidate.with_role("most"):
            if set(limit.over).isdisjoint(one.over):
                said = [Statement.use(part.table.area, self.name) for part in group]
                said += [Statement.use(part.table.area, Budget.name) for part in limit.parts]
                text = f"Each unit takes up this much of {limit.table} ({candidate.example(one)})"
                yield Choice(text, said, is_likely=True)

    def uses(self, candidate: Candidate) -> Iterator[RoleUse]:
        yield from dict.fromkeys(
            use.measure
            for use in candidate.uses
            if use.measure and use.measure.parts[0] in candidate.placed
        )


def measures_for(candidate: Candidate, one: Placement) -> list[Placement]:
    """The figures that it could be on, those that its caption names if it names any."""
    own = [other for other in candidate.placed_that(_may_be_a_measure) if other is not one]
    own += candidate.costs.parts[:1] * (
        candidate.costs.hint == Hint.DISTANCE and len(candidate.costs.parts) == 1
    )
    own += [
        part
        for use in candidate.uses
        if use.measure
        for part in use.measure.parts
        if part not in own
    ]
    subject = _subject(one.table.name)
    named = [other for other in own if subject & _subject(other.table.name)]
    given = [other for other in named or own if other.table.pinned == Measure.name]
    return given or named or own


def _may_be_a_measure(candidate: Candidate, one: Placement) -> bool:
    return is_numeric(one) and (
        one.table.pinned == Measure.name or _could_be_measured(candidate, one)
    )


def _could_be_measured(candidate: Candidate, one: Placement) -> bool:
    table = one.table
    is_figure = table.hint in (Hint.NONE, Hint.DISTANCE, Hint.OTHER, Hint.QUANTITY)
    is_emitted = bool(one.over) and words.mentions(table.name, EMISSIONS)
    is_plan = candidate.costs.losers.get(table) in (Rejection.LIKE_A_PLAN, Rejection.ADDED_UP)
    is_rule = words.mentions(table.name, BOUND | MONEY)
    return ((one.is_on_routes and is_figure and not is_plan) or is_emitted) and not (
        table.pinned or is_rule
    )


class OnAMeasure(Meaning):
    is_repeatable = True
    vocabulary: ClassVar[frozenset[str]] = BOUND

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        is_placed = not one.is_on_routes or one.table.pinned == Budget.name
        return is_numeric(one) and is_placed and bool(measures_for(candidate, one))

    def names_it(self, candidate: Candidate, one: Placement) -> bool:
        if not (words.mentions(one.table.name, self.vocabulary) and self.fits(candidate, one)):
            return False
        return bool(_subject(one.table.name) & _subject(measures_for(candidate, one)[0].table.name))

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        own = measures_for(candidate, one)
        said = self.vocabulary | _subject(own[0].table.name) | WHOLE | words.HAULAGE
        return len(own) == 1 and candidate.says_just(one, said | MEASURES.keys() | LENGTHS.keys())

    def said_of(self, candidate: Candidate, one: Placement, measure: Table) -> str:
        raise NotImplementedError

    def choices(self, candidate: Candidate, group: Sequence[Placement]) -> Iterator[Choice]:
        one = group[0]
        for measure in measures_for(candidate, one)[:3] if self.fits(candidate, one) else ():
            said = [Statement.use(part.table.area, self.name) for part in group]
            if measure not in candidate.costs.parts:
                said.append(Statement.use(measure.table.area, Measure.name))
            text = self.said_of(candidate, one, measure.table)
            yield Choice(text, said, self.names_it(candidate, one), is_offer=True)

    def uses(self, candidate: Candidate) -> Iterator[RoleUse]:
        for use in super().uses(candidate):
            measures = measures_for(candidate, use.parts[0])
            if len(measures) > 1:
                choices = list(self.choices(candidate, use.parts))
                raise DoubtError(f"Which figures is {use.table} for?", choices, use.table.area)
            reason = f"{quoted(use.name)} is for it"
            yield replace(use, measure=RoleUse(Measure.name, measures, reason))


def unit_in(text: str) -> str:
    """The first that it names, as "kg" in "CO2 (kg/t)"."""
    known = MEASURES | LENGTHS | PERIODS
    found = (
        known.get(word) for word in re.findall(r"[^\W\d_]+", text.casefold().replace("co2e", ""))
    )
    return next((unit for unit in found if unit and unit not in _NO_MEASURE), "")


class Cap(OnAMeasure):
    name = "cap"

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        if not self.names_it(candidate, one) or words.mentions(one.table.name, WHOLE | AVERAGE):
            return False
        is_emitted = words.mentions(one.table.name, EMISSIONS)
        return not is_emitted or one.numbers.max() <= measures_for(candidate, one)[0].numbers.max()

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return super().is_plain(candidate, one) and not words.mentions(one.table.name, EMISSIONS)

    def said_of(self, candidate: Candidate, one: Placement, measure: Table) -> str:
        return f"A route is closed if its {measure} is above this ({candidate.example(one)})"


class Budget(OnAMeasure):
    name = "budget"

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        return self.names_it(candidate, one) and not words.mentions(one.table.name, AVERAGE)

    def said_of(self, candidate: Candidate, one: Placement, measure: Table) -> str:
        return f"The units times {measure} may add up to this ({candidate.example(one)})"


class Average(OnAMeasure):
    name = "average"
    vocabulary = BOUND | AVERAGE

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return not one.over and super().fits(candidate, one)

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        is_said = all(words.mentions(one.table.name, own) for own in (BOUND, AVERAGE))
        return is_said and self.names_it(candidate, one)

    def said_of(self, candidate: Candidate, one: Placement, measure: Table) -> str:
        return f"The average of {measure} over the units may be this ({candidate.example(one)})"


class Levy(OnAMeasure):
    name = "levy"
    vocabulary = MONEY

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return (
            super().fits(candidate, one)
            and measures_for(candidate, one)[0] not in candidate.costs.parts
        )

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        # A rate per km may be what the costs were worked out from.
        is_emitted = words.mentions(one.table.name, EMISSIONS)
        return not one.over and is_emitted and self.names_it(candidate, one)

    def said_of(self, candidate: Candidate, one: Placement, measure: Table) -> str:
        return f"Each unit also costs this times {measure} ({candidate.example(one)})"
