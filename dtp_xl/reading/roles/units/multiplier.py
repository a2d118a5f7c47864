"""What the routes' figures are multiplied by, such as the rate per km for distances."""

import re
from collections.abc import Iterator

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.selection import Role
from dtp_xl.reading.tables.table import Table
from dtp_xl.reading.units.kinds import Kind
from dtp_xl.reading.units.unit import unit_of
from dtp_xl.reading.units.vocabulary import sizes
from dtp_xl.sheets.text import parse_numeral
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import number

_IN_TEXT = re.compile(
    r"(\d[\d.,]*) ?(?:[€$£]|eur|usd|gbp|euros?|dollars?)? ?(?:per\b|/)", re.IGNORECASE
)
_NO_MONEY = frozenset({"co", "emissions", "litres", "liters", "speed", "minutes"})


class Multiplier(Meaning):
    name, source = "multiplier", "Rate"
    kind = Kind.UNIT_COST
    line = "What the routes' figures are multiplied by, such as a rate per km"

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) or _figure_in_text(one) is not None

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        text = one.table.name
        if scene.costs.hint != Hint.DISTANCE or words.mentions(text, _NO_MONEY):
            return False
        is_haulage = words.is_only(text, words.HAULAGE | {"rate", "mileage"})
        is_haulage &= "rate" in text.casefold() and words.mentions(
            text, words.HAULAGE | {"mileage"}
        )
        return Hint.RATE in (one.table.hint, hint_of(text)) or (is_haulage and not one.over)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return not scene.is_qualified(one.table.name)

    def takes(self, scene: Scene, one: Placed) -> bool:
        if one.table.pinned == Role.COST:  # a rate that is pointed to as a cost is still a rate
            return self.is_likely(scene, one)
        return super().takes(scene, one)

    def version_of(self, one: Placed) -> object:
        return None

    def uses(self, scene: Scene) -> Iterator[Use]:
        for use in super().uses(scene):
            yield (
                use
                if use.table.pinned
                else Use(use.role, use.parts, "it is the rate for the distances")
            )

    def sentence(self, scene: Scene, one: Placed) -> str:
        figure = _figure_in_text(one)
        example = scene.example(one) if figure is None else number(figure)
        return f"It multiplies {scene.costs.table} ({example})"

    def enter(self, draft: Draft, use: Use) -> None:
        table, distances = use.table, draft.costs.table
        factors = np.ones(draft.size)
        if (figure := _figure_in_text(use.parts[0])) is None:
            factors = draft.factors(use, draft.is_open)
        else:
            factors *= figure * np.mean(draft.reader.factors.get(use.parts[0], 1.0))
        length, remark = _lengths(table, distances)
        first = int(draft.is_open.argmax())
        before = float(draft.terms[0].values[first])
        draft.multiply(draft.terms[0], factors * length)
        what = "the distances" if draft.costs.hint == Hint.DISTANCE else str(distances)
        by = (
            f"the rates {table}"
            if use.over
            else f"{number(factors[first])}: {quoted(table.name)} in {table.area}"
        )
        example = (
            f"{number(before)}{remark} × {number(factors[first])} = "
            f"{number(draft.terms[0].values[first])}"
        )
        draft.notes.append(f"The unit costs are {what} times {by}, as in {example}.")


def _figure_in_text(one: Placed) -> float | None:
    """Of "Freight is 0.12 per km"."""
    if one.over or is_numeric(one):
        return None
    match = _IN_TEXT.search(one.cells.view.label(one.cells.rows[0], one.cells.columns[0]))
    numeral = match and parse_numeral(match[1].rstrip(".,"))
    return numeral.value() if numeral else None


def _lengths(rate: Table, distances: Table) -> tuple[float, str]:
    """How many of the lengths that the rate is per make one of the distances, and that as text."""
    per, own = (unit_of(table.caption) | unit_of(table.title) for table in (rate, distances))
    factor = own.scale / per.length_count
    if own.length and per.per_length:
        factor *= sizes(own.length, per.per_length)[0]
    if factor == 1:
        return factor, ""
    return factor, f" × {number(factor)}" if factor > 1 else f" ÷ {number(1 / factor)}"
