"""Recognises figures about stock, and what is lost at a hub."""

from typing import ClassVar

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.question import Choice, DoubtError
from dtp_xl.reading.roles.candidate import Candidate, units_in
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.units import share_factor
from dtp_xl.reading.tables.table import Table
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.wording import number

AT_THE_END = words.split("closing ending end final")
ROOM = words.split("storage room space silo tank")


def _said(table: Table) -> frozenset[str]:
    return words.words_in(table.meaning)


def is_opening(table: Table) -> bool:
    return bool(_said(table) & words.AT_THE_START and _said(table) & words.STOCK)


def is_room(table: Table) -> bool:
    said = _said(table)
    is_bound = bool(said & (words.MAXIMUM | words.CAPACITY))
    is_kept = bool(said & (ROOM | words.STOCK | words.HOLDING))
    return (bool(said & {"room", "space"}) or (is_bound and is_kept)) and not said & words.COST


def is_safety(table: Table) -> bool:
    said = _said(table)
    is_least = bool(said & ({"safety", "buffer"} | words.MINIMUM) and said & words.STOCK)
    return is_least and not is_closing(table)


def is_closing(table: Table) -> bool:
    return bool(_said(table) & AT_THE_END and _said(table) & words.STOCK)


def is_of_stock(table: Table) -> bool:
    return is_opening(table) or is_room(table) or is_safety(table) or is_closing(table)


class Keeping(Meaning):
    """A figure that names no site is for the sources, and in a network for the hubs too."""

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return is_numeric(one) and candidate.period is not None and not one.is_on_routes

    def takes(self, candidate: Candidate, one: Placement) -> bool:
        return (
            candidate.period is not None and not one.is_on_routes and super().takes(candidate, one)
        )

    def version_of(self, one: Placement) -> object:
        return one.over, one.over[:1] not in ((0,), (1,)) and one.table


_OF_HOLDING = words.HOLDING | words.COST | words.STOCK | {"carry", "over", "charge", "fee"}


class Holding(Keeping):
    name, kind = "holding", Quantity.UNIT_COST

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        said = words.words_in(one.table.meaning) | words.words_in(one.table.qualifier)
        is_priced = one.table.hint == Hint.COST or bool(said & {"holding", "carrying"})
        is_kept = bool(said & (words.HOLDING | words.STOCK | {"carry"}))
        is_kept |= candidate.is_for_each_period(one.table) and "unit" in said
        return is_kept and is_priced and not said & (words.CAPACITY | words.MAXIMUM)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        texts = one.table.meaning, one.table.qualifier
        is_named = any(words.mentions(text, _OF_HOLDING - words.COST) for text in texts)
        return is_named and candidate.says_just(one, _OF_HOLDING)

    def is_in_range(self, candidate: Candidate, one: Placement) -> bool:
        return candidate.times_the_freight(one) < 1

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        return (
            f"The cost of keeping a unit for a {candidate.period_length} ({candidate.example(one)})"
        )


class Opening(Keeping):
    name, kind = "opening", Quantity.AMOUNT

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return super().fits(candidate, one) and candidate.period not in one.over

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        is_stock = one.table.hint == Hint.SUPPLY and words.mentions(one.table.name, words.STOCK)
        return is_opening(one.table) or (is_stock and not is_of_stock(one.table))

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        said = words.AT_THE_START | words.STOCK | {"level"}
        return is_opening(one.table) and candidate.says_just(one, said)


class Room(Keeping):
    name, kind = "room", Quantity.AMOUNT

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        return is_room(one.table)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        said = ROOM | words.STOCK | words.HOLDING | words.MAXIMUM | words.CAPACITY
        return candidate.says_just(one, said)


class Safety(Keeping):
    name, kind = "safety", Quantity.AMOUNT

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        return is_safety(one.table)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        return candidate.says_just(one, words.STOCK | words.MINIMUM | {"safety", "buffer", "level"})


class Closing(Safety):
    name = "closing"

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        return super().fits(candidate, one) and candidate.period not in one.over

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        return is_closing(one.table) and self.fits(candidate, one)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        wanted = words.MINIMUM | {"target", "required"}  # or else it may be a result
        said = wanted | AT_THE_END | words.STOCK
        return words.mentions(one.table.name, wanted) and candidate.says_just(one, said)


class LossRole(Meaning):
    name, hint = "loss", Hint.YIELD
    is_lost: ClassVar[bool] = True

    def fits(self, candidate: Candidate, one: Placement) -> bool:
        is_placed = candidate.costs.is_network and one.over in ((), (0,), (1,))
        return is_placed and is_numeric(one) and 0 <= one.numbers.min() <= one.numbers.max() <= 100

    def is_likely(self, candidate: Candidate, one: Placement) -> bool:
        said = words.words_in(one.table.name) & (words.YIELD | {"waste", "wastage"})
        is_money = words.mentions(one.table.name, words.COST - {"rate"})
        is_own = bool(said) and said.isdisjoint({"yield", "yields"}) == self.is_lost
        return is_own and not is_money and self.fits(candidate, one)

    def is_plain(self, candidate: Candidate, one: Placement) -> bool:
        is_share = one.numbers.max() < 1 or any(own.unit.is_share for own in units_in(one, True))
        said = words.YIELD | words.split("waste wastage rate percent pct hub hubs")
        return (is_share or not self.is_lost) and candidate.says_just(one, said)

    def sentence(self, candidate: Candidate, one: Placement) -> str:
        share = one.numbers[np.argmax(one.numbers != 0)] * share_factor(one)
        return f"{self.line}, such as {number(100 * share)}%"


class Yield(LossRole):
    name, is_lost = "yield", False


def refuse_other_yields(candidate: Candidate) -> None:
    for one in candidate.placed:
        if one.table.hint == Hint.YIELD and candidate.is_at_home(one.table):
            raise DoubtError(
                f"{one.table} looks like yields. Tables can state them only for the hubs of a "
                "network, and a Solver model for anything.",
                [Choice.ignoring(one.table.area)],
            )
