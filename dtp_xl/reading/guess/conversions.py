"""How to get from one unit to another: by their known sizes, and by the workbook's own factors."""

from collections.abc import Sequence
from dataclasses import dataclass

from dtp_xl.reading.roles.candidate import RoleUse
from dtp_xl.reading.roles.units import EACH, ends_of
from dtp_xl.reading.units.vocabulary import COUNTED, sizes

MOST_FACTORS = 3  # in a row


@dataclass(frozen=True)
class ExchangeRate:
    """One cell of a table of exchange rates."""

    use: RoleUse
    place: int
    code: str


Worth = tuple[tuple[ExchangeRate, int], ...]  # these rates multiplied, each to its power


@dataclass(frozen=True)
class Conversion:
    """`size` times each factor's figure and each exchange rate, to its power."""

    size: float = 1.0
    factors: tuple[tuple[RoleUse, int], ...] = ()
    rates: Worth = ()

    def __mul__(self, other: "Conversion | float") -> "Conversion":
        own = other if isinstance(other, Conversion) else Conversion(other)
        factors, rates = (*self.factors, *own.factors), (*self.rates, *own.rates)
        return Conversion(self.size * own.size, factors, rates)


def conversion(
    unit: str, other: str, factors: Sequence[RoleUse], depth: int = MOST_FACTORS
) -> Conversion | None:
    """How many of the other one of the unit is. None if that is unknown, or a convention."""
    if len(known := sizes(unit, other)) == 1:
        return Conversion(known[0])
    for use in factors if depth else ():
        small, large = ends_of(use.table.name) or ("", "")
        rest = [one for one in factors if one is not use]
        for near, far, power in ((large, small, 1), (small, large, -1)):
            first = [1.0] if near == EACH and unit in COUNTED else sizes(unit, near)
            far = other if far == EACH and other in COUNTED else far
            if len(first) == 1 and (then := conversion(far, other, rest, depth - 1)):
                return Conversion(first[0], ((use, power),)) * then
    return None
