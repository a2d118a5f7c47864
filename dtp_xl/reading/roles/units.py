"""Recognises what other figures are multiplied by: factors, rates and percentages."""

import re
from collections.abc import Iterator, Sequence
from typing import ClassVar

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint, hint_of
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.candidate import Candidate, RoleUse, units_in
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.routes.coordinates import COORDINATES, pair_among
from dtp_xl.reading.selection import Role
from dtp_xl.reading.tables.table import LOOSE, Table
from dtp_xl.reading.units import vocabulary as known
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.reading.units.stated import is_shown_as_percent
from dtp_xl.reading.units.unit import unit_of
from dtp_xl.reading.units.vocabulary import MONEY, sizes
from dtp_xl.recipe.compile.figures import NUMERAL
from dtp_xl.sheets.text import parse_numeral
from dtp_xl.wording import number

EACH = "unit"  # stands for whatever the amounts are counted in
_SIZE = words.split("capacity cap payload load size weight holds fill")
_PER = re.compile(
    r"(?<![^\W\d_])"  # from the start of a word only, or a long one takes quadratic time
    r"([^\W\d_]+)[\s_]*(?:per\b|per_|/|in an?\b|on an?\b)[\s_]*([^\W\d_]+)",
    re.IGNORECASE,
)


def ends_of(caption: str) -> tuple[str, str] | None:
    """Its figure is how many of the first unit are in one of the second."""
    unit, said = unit_of(caption), words.words_in(caption)
    if unit.money or said & words.COST:
        return None
    match = _PER.search(caption)
    first, second = (match[1].casefold(), match[2].casefold()) if match else ("", "")
    if first in known.PERIODS and second in known.PERIODS:
        return known.PERIODS[first], known.PERIODS[second]
    if unit.per:
        counted = (
            first.removesuffix("s") if first.endswith("s") and first not in known.ANY else EACH
        )
        is_sized = bool(said & (_SIZE | known.ANY)) or counted != EACH
        return (unit.measure or counted, unit.per) if unit.measure or is_sized else None
    holders = [
        known.COUNTED[word] for word in sorted(said) if word in known.COUNTED and word[-1] != "s"
    ]
    holders = [one for one in holders if one != unit.measure] or (
        ["truck"] if "payload" in said else []
    )
    if holders and said & _SIZE:
        return unit.measure or EACH, holders[0]
    return (
        (unit.measure, EACH)
        if unit.measure and (said & {"weight"} or second in known.ANY)
        else None
    )


def multiplied_by(candidate: Candidate, one: Placement) -> RoleUse | None:
    """The amounts that a factor without units is for, as an uptime is for a capacity."""
    if not one.over or one.is_on_routes or ends_of(one.table.name) is not None:
        return None
    own = [candidate.margins.get(end) for end in reversed(candidate.ends)]
    own.sort(key=lambda use: use is None or use.table.block is not one.table.block)
    kept = {max(k, 1) if candidate.costs.is_network else k for k in one.over}
    for use in filter(None, own):
        if kept <= {max(k, 1) if candidate.costs.is_network else k for k in use.over}:
            return use
    return None


class FactorRole(Meaning):
    name = "factor"
    is_repeatable = True

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        is_of_units = ends_of(one.table.name) is not None
        return is_numeric(one) and (is_of_units or multiplied_by(candidate, one) is not None)

    def is_offered(self, candidate: Candidate, one: Placement) -> bool:
        return ends_of(one.table.name) is not None or self.is_in_range(candidate, one)

    def is_in_range(self, candidate: Candidate, one: Placement) -> bool:
        own = one.numbers[one.stated]
        return bool(own.size and own.min() > 0.2 and own.max() < 2 and (own % 1).any())

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        """Whether it links units that the problem's tables are in, perhaps with another factor."""
        ends = ends_of(one.table.name)
        if ends is None or not candidate.measures | _periods(candidate):
            return False
        in_play = (
            candidate.measures | {unit.per for unit in candidate.cost_units} | _periods(candidate)
        )
        in_play -= {""}
        others = (ends_of(other.table.name) for other in candidate.placed if other is not one)
        linked = {end for other in others for end in other or ()}
        met = [
            any(sizes(end, unit) for unit in in_play) or (end == EACH and bool(candidate.measures))
            for end in ends
        ]
        is_clash = any(len(sizes(first, second)) != 1 for first in in_play for second in in_play)
        return (
            is_clash
            and any(met)
            and all(own or end in linked for own, end in zip(met, ends, strict=True))
        )

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return not candidate.is_qualified(one.table.name)

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        if margin := multiplied_by(candidate, one):
            return f"It multiplies {margin.table} ({candidate.example(one)})"
        small, large = ends_of(one.table.name) or ("", "")
        return f"It converts between {small} and {large} ({candidate.example(one)})"


def _periods(candidate: Candidate) -> set[str]:
    return {unit.period for unit in candidate.units[Quantity.AMOUNT]} - {""}


_WORD = re.compile(r"[^\W\d_]+|[$€£¥₹/=]")


def lists_currencies(table: Table) -> bool:
    if table.shape == LOOSE or len(table.axes) > 1 or table.cells.columns.size > 1:
        return False
    labels = table.axes[0].labels
    codes = [label for label in labels if unit_of(label).money or re.fullmatch("[A-Z]{3}", label)]
    return len(codes) == len(labels) > 1 and any(unit_of(label).money for label in labels)


def _currencies_in(text: str) -> list[str]:
    return list(
        dict.fromkeys(MONEY[word] for word in _WORD.findall(text.casefold()) if word in MONEY)
    )


def rates_in(one: Placement) -> dict[str, int | None]:
    """For each currency, the cell that says what one is worth; None for the common one."""
    table, named = one.table, _currencies_in(one.table.name)
    if lists_currencies(table):
        axis = table.axes[0]
        labels = (axis.labels[item] for item in axis.items.ravel().tolist())
        listed = {unit_of(label).money or label: place for place, label in enumerate(labels)}
        return dict.fromkeys(named[:1]) | listed
    if len(named) == 2 and not _is_per(table.name):
        named.reverse()
    return {named[0]: None, named[1]: 0} if len(named) == 2 else {}


def _is_per(text: str) -> bool:
    return not {"per", "/"}.isdisjoint(_WORD.findall(text.casefold()))


def _direction(table: Table) -> bool | None:
    """Whether its figures are the inverse of what each currency is worth, if that is said."""
    said = _WORD.findall(table.name.casefold())
    places = [place for place, word in enumerate(said) if word in MONEY]
    if not places or "/" in said:  # markets and physics read "EUR/USD" in opposite ways
        return None
    if not lists_currencies(table):
        return False if {"per", "to", "in", "="} & set(said) else None
    before, after = said[: places[0]][-1:], said[places[0] + 1 :][:1]
    if before == ["per"] or after == ["="]:
        return True
    return False if before in (["to"], ["in"]) or after in (["per"], ["value"]) else None


class Exchange(Meaning):
    name = "exchange"
    is_inverse: ClassVar[bool] = False
    is_repeatable = True

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        is_pair = not one.over and is_numeric(one) and len(_currencies_in(one.table.name)) == 2
        return is_pair or lists_currencies(one.table)

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        if (
            not self.fits(candidate, one)
            or len({unit.money for unit in candidate.cost_units} - {""}) < 2
        ):
            return False
        return _direction(one.table) in (None, self.is_inverse)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return _direction(one.table) is not None

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        worths = (one.numbers + (one.numbers == 0)) ** (-1 if self.is_inverse else 1)
        rates = {code: 1.0 if k is None else float(worths[k]) for code, k in rates_in(one).items()}
        common = next((code for code, worth in rates.items() if worth == 1), "")
        code = next((code for code in rates if code != common), common)
        return f"Exchange rates, with 1 {code} = {number(rates[code])} {common}".rstrip()


class InverseExchange(Exchange):
    name, is_inverse = "inverse-exchange", True


_IN_TEXT = re.compile(
    r"(\d[\d.,]*) ?(?:[€$£]|eur|usd|gbp|euros?|dollars?)? ?(?:per\b|/)", re.IGNORECASE
)
_NO_MONEY = frozenset({"co", "emissions", "litres", "liters", "speed", "minutes"})


class Multiplier(Meaning):
    name = "multiplier"
    kind = Quantity.UNIT_COST

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return is_numeric(one) or _figure_in_text(one) is not None

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        text = one.table.name
        if candidate.costs.hint != Hint.DISTANCE or words.mentions(text, _NO_MONEY):
            return False
        is_haulage = words.is_only(text, words.HAULAGE | {"rate", "mileage"})
        is_haulage &= "rate" in text.casefold() and words.mentions(
            text, words.HAULAGE | {"mileage"}
        )
        return Hint.RATE in (one.table.hint, hint_of(text)) or (is_haulage and not one.over)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return not candidate.is_qualified(one.table.name)

    def is_in_range(self, candidate: Candidate, one: Placement) -> bool:
        is_rate = not one.over and is_numeric(one) and candidate.costs.hint != Hint.COST
        return is_rate and candidate.times_the_freight(one) < 0.5

    def takes(self, candidate: Candidate, one: Placement) -> bool:
        if one.table.pinned == Role.COST:  # a rate that is pointed to as a cost is still a rate
            return self.is_likely(candidate, one)
        return super().takes(candidate, one)

    def version_of(self, one: Placement) -> object:
        return None

    def uses(self, candidate: Candidate) -> Iterator[RoleUse]:
        for use in super().uses(candidate):
            yield (
                use
                if use.table.pinned
                else RoleUse(use.role, use.parts, "it is the rate for the distances")
            )

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        figure = _figure_in_text(one)
        example = candidate.example(one) if figure is None else number(figure)
        return f"It multiplies {candidate.costs.table} ({example})"


def _figure_in_text(one: Placement) -> float | None:
    """Of "Freight is 0.12 per km"."""
    if one.over or is_numeric(one):
        return None
    match = _IN_TEXT.search(one.cells.view.label(one.cells.rows[0], one.cells.columns[0]))
    numeral = match and parse_numeral(match[1].rstrip(".,"))
    return numeral.value() if numeral else None


def number_in_text(one: Placement) -> int:
    """Which of the numbers in its text is the rate, counted from 1; 0 if it is no text."""
    if _figure_in_text(one) is None:
        return 0
    text = one.cells.view.label(one.cells.rows[0], one.cells.columns[0])
    match = _IN_TEXT.search(text)
    return len(NUMERAL.findall(text[: match.end(1)])) if match else 0


def lengths_per_distance(rate: Table, distances: Table) -> float:
    """How many of the lengths that the rate is per make one of the distances."""
    per, own = (unit_of(table.caption) | unit_of(table.title) for table in (rate, distances))
    factor = own.scale / per.length_count
    if own.length and per.per_length:
        factor *= sizes(own.length, per.per_length)[0]
    return factor


class Divisor(Meaning):
    name = "divisor"

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        """A truck's load beside rates per truck, if the amounts do not say what they are in."""
        ends = ends_of(one.table.name)
        own = (unit.per for unit in candidate.cost_units)
        return ends is not None and ends[1] in own and not any(candidate.measures)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return words.mentions(one.table.name, frozenset({"unit", "units"}))

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        example = candidate.example(one)
        return f"Each figure of {candidate.costs.table} is for this many units ({example})"


_ON_FREIGHT = words.split("fuel baf bunker diesel") | words.HAULAGE
_ON_GOODS = words.split("duty duties customs tariff tariffs import")
_INCLUDED = words.split("incl including inclusive inc all total fuel surcharge landed")
_OFF = words.split("discount rebate")


def _is_said_to_be_one(one: Placement) -> bool:
    return is_shown_as_percent(one.cells) or any(own.unit.is_share for own in units_in(one, True))


def share_factor(one: Placement) -> float:
    """What turns its figures into shares: 12 under "%" is 0.12."""
    is_points = np.abs(one.numbers).max() > 1 and not is_shown_as_percent(one.cells)
    return (0.01 if is_points else 1.0) * (-1 if words.mentions(one.table.name, _OFF) else 1)


class _Percentage(Meaning):
    is_repeatable = True
    named: ClassVar[frozenset[str]]

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return is_numeric(one) and np.abs(one.numbers).max() <= (
            100 if _is_said_to_be_one(one) else 1
        )

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        name = one.table.name
        if not (
            words.mentions(name, words.LEVIES | _ON_FREIGHT - words.HAULAGE | _OFF | {"tariff"})
            and self.fits(candidate, one)
        ):
            return False
        unit = units_in(one, True)[0].unit
        is_money = (unit.money or unit.per or "unit" in words.words_in(name)) and not unit.is_share
        is_small = _is_said_to_be_one(one) or candidate.times_the_freight(one) < 0.2
        is_others = words.mentions(name, (_ON_FREIGHT | _ON_GOODS) - self.named)
        return is_small and not is_money and (words.mentions(name, self.named) or not is_others)

    def takes(self, candidate: Candidate, one: Placement) -> bool:
        return is_numeric(one) and (one.table.pinned == self.name or super().takes(candidate, one))

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        share = one.numbers[np.argmax(one.numbers != 0)] * share_factor(one)
        return f"{self.line}, such as {number(100 * share)}%"


def _has_further_costs(candidate: Candidate, one: Placement) -> bool:
    """Whether or not they have their role yet."""
    others = (other for other in candidate.placed if other is not one and other.over)
    return bool(candidate.with_role(Role.COST)) or any(
        other.table.hint == Hint.COST for other in others
    )


class Surcharge(_Percentage):
    name, named = "surcharge", _ON_FREIGHT

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        is_sole = words.mentions(one.table.name, _ON_GOODS) and not _has_further_costs(
            candidate, one
        )
        return super().is_likely(candidate, one) or (
            is_sole and self.fits(candidate, one) and _is_said_to_be_one(one)
        )

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        said = _ON_FREIGHT | _OFF | words.LEVIES | words.split("rate percent pct adjustment")
        is_in_already = words.mentions(candidate.costs.table.name, _INCLUDED)
        is_named = words.mentions(one.table.name, _ON_FREIGHT) and candidate.says_just(one, said)
        return _is_said_to_be_one(one) and is_named and not is_in_already


class Duty(_Percentage):
    name, named = "duty", _ON_GOODS

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return super().fits(candidate, one) and _has_further_costs(candidate, one)


class Markup(_Percentage):
    name, named = "markup", _ON_GOODS

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return super().fits(candidate, one) and _has_further_costs(candidate, one)


class Coordinates(Meaning):
    name = COORDINATES

    def choices(self, candidate: Candidate, group: Sequence[Placement]) -> Iterator[Choice]:
        yield from ()

    def uses(self, candidate: Candidate) -> Iterator[RoleUse]:
        if candidate.costs.table.shape != COORDINATES:
            return
        parts = []
        for k in (0, 1):
            own = {
                one.table: one for one in candidate.placed if one.over == (k,) and one.stated.any()
            }
            pairs = (
                pair_among([t for t in own if t.block is block]) for block in {t.block for t in own}
            )
            parts += [own[table] for table in next(filter(None, pairs), ())]
        if len(parts) == 4:
            yield RoleUse(self.name, parts, "the distances are worked out from it")
