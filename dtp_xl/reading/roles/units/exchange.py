"""Exchange rates: a list by currency, or one figure such as "EUR per USD".

`compose/scales.py` converts with them.
"""

import re
from typing import ClassVar

from dtp_xl.core.arrays import Floats
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.role import Meaning, is_numeric
from dtp_xl.reading.roles.scene import Scene
from dtp_xl.reading.tables.table import LOOSE, Table
from dtp_xl.reading.units.unit import unit_of
from dtp_xl.reading.units.vocabulary import MONEY
from dtp_xl.wording import number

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


def worths(one: Placed, values: Floats, is_inverse: bool) -> dict[str, float]:
    """What one of each currency is worth in the common one."""
    table, values = one.table, 1 / values if is_inverse else values
    named = _currencies_in(table.name)
    if lists_currencies(table):
        axis = table.axes[0]
        codes = (
            unit_of(axis.labels[item]).money or axis.labels[item]
            for item in axis.items.ravel().tolist()
        )
        return dict.fromkeys(named[:1], 1.0) | dict(zip(codes, values.tolist(), strict=True))
    if len(named) == 2 and not _is_per(table.name):
        named.reverse()
    return {named[0]: 1.0, named[1]: float(values[0])} if len(named) == 2 else {}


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
    name, source = "exchange", "Exchange rates"
    line = "Exchange rates: what one of each currency is worth"
    is_inverse: ClassVar[bool] = False
    is_repeatable = True

    def fits(self, scene: Scene, one: Placed) -> bool:
        is_pair = not one.over and is_numeric(one) and len(_currencies_in(one.table.name)) == 2
        return is_pair or lists_currencies(one.table)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        if not self.fits(scene, one) or len({unit.money for unit in scene.cost_units} - {""}) < 2:
            return False
        return _direction(one.table) in (None, self.is_inverse)

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return _direction(one.table) is not None

    def sentence(self, scene: Scene, one: Placed) -> str:
        rates = worths(one, one.numbers + (one.numbers == 0), self.is_inverse)
        common = next((code for code, worth in rates.items() if worth == 1), "")
        code = next((code for code in rates if code != common), common)
        return f"Exchange rates, with 1 {code} = {number(rates[code])} {common}".rstrip()


class InverseExchange(Exchange):
    name, source, is_inverse = "inverse-exchange", "Inverse exchange rates", True
    line = "Exchange rates the other way round: how much of each currency one buys"
