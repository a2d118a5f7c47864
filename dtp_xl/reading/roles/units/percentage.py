"""A percentage multiplies the term that it names. It is never added as money."""

from typing import ClassVar

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.draft import Draft, Term
from dtp_xl.reading.roles.figures import Blank
from dtp_xl.reading.roles.role import Meaning, Stage, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use, units_in
from dtp_xl.reading.selection import Role
from dtp_xl.reading.units.stated import is_shown_as_percent
from dtp_xl.wording import listing, number

_NONE = Blank("extra", 0.0, "adds nothing")
_ON_FREIGHT = words.split("fuel baf bunker diesel") | words.HAULAGE
_ON_GOODS = words.split("duty duties customs tariff tariffs import")
_INCLUDED = words.split("incl including inclusive inc all total fuel surcharge landed")
_OFF = words.split("discount rebate")


def _is_said_to_be_one(one: Placed) -> bool:
    return is_shown_as_percent(one.cells) or any(own.unit.is_share for own in units_in(one, True))


def share_factor(one: Placed) -> float:
    """What turns its figures into shares: 12 under "%" is 0.12."""
    is_points = np.abs(one.numbers).max() > 1 and not is_shown_as_percent(one.cells)
    return (0.01 if is_points else 1.0) * (-1 if words.mentions(one.table.name, _OFF) else 1)


class _Percentage(Meaning):
    is_repeatable, stage = True, Stage.SHARES
    named: ClassVar[frozenset[str]]

    def base(self, terms: list[Term]) -> list[Term]:
        raise NotImplementedError

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and np.abs(one.numbers).max() <= (
            100 if _is_said_to_be_one(one) else 1
        )

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        name = one.table.name
        if not (
            words.mentions(name, words.LEVIES | _ON_FREIGHT - words.HAULAGE | _OFF | {"tariff"})
            and self.fits(scene, one)
        ):
            return False
        unit = units_in(one, True)[0].unit
        is_money = (unit.money or unit.per or "unit" in words.words_in(name)) and not unit.is_share
        is_small = _is_said_to_be_one(one) or scene.times_the_freight(one) < 0.2
        is_others = words.mentions(name, (_ON_FREIGHT | _ON_GOODS) - self.named)
        return is_small and not is_money and (words.mentions(name, self.named) or not is_others)

    def takes(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and (one.table.pinned == self.name or super().takes(scene, one))

    def sentence(self, scene: Scene, one: Placed) -> str:
        share = one.numbers[np.argmax(one.numbers != 0)] * share_factor(one)
        return f"{self.line}, such as {number(100 * share)}%"

    def enter(self, draft: Draft, use: Use) -> None:
        shares = draft.per_route(use, _NONE) * share_factor(use.parts[0])
        terms = self.base([term for term in draft.terms if not term.base])
        base = sum(
            (np.where(draft.is_open, term.values, 0) for term in terms), np.zeros(draft.size)
        )
        base = np.where(base < 1e20, base, 0)
        draft.terms.append(Term(use.name, use.table, base * shares, base=terms))
        first = int(np.argmax(base * shares != 0))
        example = (
            f"{number(base[first])} × {number(100 * shares[first])}% = "
            f"{number(base[first] * shares[first])}"
        )
        draft.notes.append(
            f"{use.table} is a percentage of {listing([str(term.table) for term in terms])}, as in "
            f"{example}."
        )


def _has_further_costs(scene: Scene, one: Placed) -> bool:
    """Whether or not they have their role yet."""
    others = (other for other in scene.placed if other is not one and other.over)
    return bool(scene.with_role(Role.COST)) or any(
        other.table.hint == Hint.COST for other in others
    )


class Surcharge(_Percentage):
    name, source, named = "surcharge", "Surcharge", _ON_FREIGHT
    line = "A percentage of the freight"

    def base(self, terms: list[Term]) -> list[Term]:
        return terms[:1]

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_sole = words.mentions(one.table.name, _ON_GOODS) and not _has_further_costs(scene, one)
        return super().is_likely(scene, one) or (
            is_sole and self.fits(scene, one) and _is_said_to_be_one(one)
        )

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        said = _ON_FREIGHT | _OFF | words.LEVIES | words.split("rate percent pct adjustment")
        is_in_already = words.mentions(scene.costs.table.name, _INCLUDED)
        is_named = words.mentions(one.table.name, _ON_FREIGHT) and scene.says_just(one, said)
        return _is_said_to_be_one(one) and is_named and not is_in_already


class Duty(_Percentage):
    name, source, named = "duty", "Duty", _ON_GOODS
    line = "A percentage of the costs other than freight"

    def base(self, terms: list[Term]) -> list[Term]:
        return terms[1:]

    def fits(self, scene: Scene, one: Placed) -> bool:
        return super().fits(scene, one) and _has_further_costs(scene, one)


class Markup(_Percentage):
    name, source, named = "markup", "Markup", _ON_GOODS
    line = "A percentage of all the costs per unit"

    def base(self, terms: list[Term]) -> list[Term]:
        return terms

    def fits(self, scene: Scene, one: Placed) -> bool:
        return super().fits(scene, one) and _has_further_costs(scene, one)
