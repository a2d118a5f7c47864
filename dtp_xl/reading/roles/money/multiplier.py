"""What the routes' figures are multiplied by, such as the rate per km for distances."""

import re
from collections.abc import Iterator

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.role import Meaning, Scene, Use, is_numeric
from dtp_xl.reading.selection import Role
from dtp_xl.reading.tables.table import Table
from dtp_xl.sheets.text import parse_numeral
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import number

_LACKING = Blank("extra", np.nan, "")
_PER_MANY = re.compile(r"(?:per|/) ?(10+|1,000|hundred|thousand) ?(?:km|kilom|mi)", re.IGNORECASE)
_IN_TEXT = re.compile(
    r"(\d[\d.,]*) ?(?:[€$£]|eur|usd|gbp|euros?|dollars?)? ?(?:per\b|/)", re.IGNORECASE
)
_MILES = frozenset({"mile", "miles", "mi", "mileage"})
_NO_MONEY = frozenset({"co", "emissions", "litres", "liters", "speed", "minutes"})


class Multiplier(Meaning):
    name, source = "multiplier", "Rate"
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
        return True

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
        figure = _figure_in_text(use.parts[0])
        factors = draft.per_route(use, _LACKING) if figure is None else np.full(draft.size, figure)
        if np.isnan(factors[draft.is_open]).any() and use.over:
            draft.refuse(table.area, "lacks the rate for some of the routes. Give a rate for each.")
        units = [
            words.words_in(f"{t.caption} {t.title}") & words.LENGTH for t in (distances, table)
        ]
        if all(units) and bool(units[0] & _MILES) != bool(units[1] & _MILES):
            draft.refuse(table.area, f"and {distances.area} are in different units. Convert one.")
        factors = np.nan_to_num(factors, nan=1.0) / _divisor(table.name, distances)
        draft.multiply(draft.terms[0], factors)
        what = "the distances" if draft.costs.hint == Hint.DISTANCE else str(distances)
        by = f"the rates {table}"
        if not use.over:
            by = f"{number(float(factors[0]))}: {quoted(table.name)} in {table.area}"
        draft.notes.append(f"The unit costs are {what} times {by}.")


def _figure_in_text(one: Placed) -> float | None:
    """Of "Freight is 0.12 per km"."""
    if one.over or is_numeric(one):
        return None
    match = _IN_TEXT.search(one.cells.view.label(one.cells.rows[0], one.cells.columns[0]))
    numeral = match and parse_numeral(match[1].rstrip(".,"))
    return numeral.value() if numeral else None


def _divisor(rate: str, distances: Table) -> float:
    """100 for a rate "per 100 km", unless the distances are in hundreds too."""
    match = _PER_MANY.search(rate)
    count = match[1].casefold().replace(",", "") if match else "1"
    size = float({"hundred": 100, "thousand": 1000}.get(count, count))
    caption = f"{distances.caption} {distances.title}".casefold().replace(",", "")
    return size / (1000 if re.search(r"thousand|\b1000\b", caption) else 1)
