"""Brings every table into the problem's units: those of the demand, and one money.

What cannot be converted for certain is left as it is, and the audit then asks.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dtp_xl import cures
from dtp_xl.core.arrays import Bools, Floats
from dtp_xl.reading.guess.conversions import Conversion, ExchangeRate, Worth, conversion
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placement
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.candidate import RoleUse, units_in
from dtp_xl.reading.roles.meanings import MEANINGS
from dtp_xl.reading.roles.units import Exchange, FactorRole, InverseExchange, rates_in
from dtp_xl.reading.selection import Role
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.reading.units.stated import StatedUnit
from dtp_xl.reading.units.unit import Unit
from dtp_xl.sheets.values import SCREENFUL, Fault, ValueReader
from dtp_xl.wording import number

MOST_EXAMPLES = 4  # for one table


# What some of a table's cells are multiplied by, and to which power.
Scaling = tuple[float | RoleUse | ExchangeRate, int, Bools | bool]


@dataclass(eq=False)
class UnitScales:
    target: Unit = field(default_factory=Unit)
    factors: dict[Placement, list[Scaling]] = field(default_factory=dict)
    units: dict[Placement, Unit] = field(default_factory=dict)  # of those, afterwards
    notes: list[str] = field(default_factory=list)
    plan_doubt: str = ""  # why the user's own plan cannot be brought into these units


def parts_by_kind(assignment: Assignment) -> Iterator[tuple[Placement, Quantity]]:
    """The demand comes first, and then the costs."""
    costs, margins = assignment.costs, list(assignment.margins.values())
    margins.sort(key=lambda use: (use.table.hint != Hint.DEMAND, use.role != Role.DEMAND))
    yield from ((part, Quantity.AMOUNT) for use in margins for part in use.parts)
    is_per_truck = assignment.with_role("load") and not assignment.with_role("trip")
    if costs.hint != Hint.DISTANCE and not assignment.with_role("divisor"):
        yield from (
            (part, Quantity.CHARGE if is_per_truck else Quantity.UNIT_COST) for part in costs.parts
        )
    for use in assignment.uses:
        kind = MEANINGS[use.role].kind
        yield from ((part, kind) for part in use.parts if kind)


def scales_of(assignment: Assignment, reader: ValueReader) -> UnitScales:
    scales, uses = UnitScales(), [*assignment.margins.values(), *assignment.uses]
    for part in (*assignment.costs.parts, *(part for use in uses for part in use.parts)):
        if (factor := part.table.factor) is not None:
            scales.factors[part], scales.units[part] = [(factor, 1, True)], Unit()
            how = "taken as it stands" if factor == 1 else f"multiplied by {number(factor)}"
            scales.notes.append(f"As you said, {part.table} is {how}.")
    _Converter(assignment, reader, scales).convert()
    return scales


class _Converter:
    def __init__(self, assignment: Assignment, reader: ValueReader, scales: UnitScales) -> None:
        self._reader, self._scales = reader, scales
        self._factors = assignment.with_role(FactorRole.name)
        every = list(parts_by_kind(assignment))
        self._is_free = bool(every) and every[0][0] in scales.factors  # the user set the demand's
        self._tables = [
            (part, kind, units_in(part, kind != Quantity.AMOUNT))
            for part, kind in every
            if part not in scales.factors
        ]
        self._plans = [part for use in assignment.with_role(Role.PLAN) for part in use.parts]
        self._worths: dict[str, Worth] = {}
        self._values: dict[RoleUse, Floats] = {}
        self._rates = assignment.with_role(Exchange.name, InverseExchange.name)
        for use in self._rates:
            self._add_rates(use)
        scales.target = self._target()

    def _add_rates(self, use: RoleUse) -> None:
        """A table with another common currency is linked by one that both have."""
        self._values[use] = factors_in(self._reader, use.parts[0])
        power = -1 if use.role == InverseExchange.name else 1
        own: dict[str, Worth] = {
            code: () if place is None else ((ExchangeRate(use, place, code), power),)
            for code, place in rates_in(use.parts[0]).items()
        }
        shared = next((code for code in own if code in self._worths), None)
        link = (*self._worths[shared], *_inverse(own[shared])) if shared else ()
        self._worths = {code: (*worth, *link) for code, worth in own.items()} | self._worths

    def _value(self, worth: Worth) -> float:
        return math.prod(float(self._values[r.use][r.place]) ** power for r, power in worth)

    def _stated(self, *kinds: Quantity) -> list[Unit]:
        return [one.unit for _, kind, own in self._tables if kind in kinds for one in own]

    def _target(self) -> Unit:
        amounts = [] if self._is_free else self._stated(Quantity.AMOUNT)
        money = self._stated(Quantity.UNIT_COST, Quantity.CHARGE)
        measure = next((unit.measure for unit in amounts if unit.measure), "")
        period = next((unit.period for unit in amounts if unit.period), "")
        currencies = [unit.money for unit in money if unit.money]
        common = (
            [code for code, worth in self._worths.items() if self._value(worth) == 1]
            if len(set(currencies)) > 1
            else []
        )
        common = [
            code for code in common if code in currencies or len(self._rates[0].parts[0].stated) > 1
        ]
        scales = {unit.scale for unit in money}
        return Unit(
            money=next(iter([*common, *currencies]), ""),
            scale=scales.pop() if len(scales) == 1 else 1.0,
            measure=measure,
            count=amounts[0].scale if amounts else 1.0,  # of the measure, in one of the amounts
            period=period,
        )

    def convert(self) -> None:
        for part, kind, stated in self._tables:
            self._convert(part, kind, stated)
        for part in (part for part in self._plans if part not in self._scales.factors):
            stated = [one for one in units_in(part, False) if one.unit]
            is_comparable = self._scales.target.measure or not any(s.unit.measure for s in stated)
            if is_comparable and not self._convert(part, Quantity.AMOUNT, stated):
                self._scales.plan_doubt = (
                    f"{part.table} is in another unit than the amounts, and nothing converts it. "
                    f"{cures.FACTOR.flags}"
                )

    def _convert(self, part: Placement, kind: Quantity, stated: Sequence[StatedUnit]) -> bool:
        """Whether each of its units is the problem's, or can be made so."""
        ways = [(one, way) for one in stated if (way := self._way(part, kind, one))]
        # Thousands of kg are tonnes, with a factor of 1.
        differs = any(one.unit.measure not in ("", self._scales.target.measure) for one in stated)
        differs = (differs and kind == Quantity.AMOUNT) or any(
            way != Conversion() for _, way in ways
        )
        if differs and len(ways) == len(stated):
            self._apply(part, kind, ways)
        return len(ways) == len(stated)

    def _way(self, part: Placement, kind: Quantity, stated: StatedUnit) -> Conversion | None:
        unit, target = stated.unit, self._scales.target
        steps = [
            Conversion(unit.scale / (target.count if kind == Quantity.AMOUNT else target.scale))
        ]
        if kind == Quantity.AMOUNT and self._is_free:
            return None
        pairs = [(target.period, unit.period)] if kind != Quantity.UNIT_COST else []
        if kind == Quantity.AMOUNT:
            pairs.append((unit.measure, target.measure))
        elif kind == Quantity.UNIT_COST:
            pairs.append((target.measure, unit.per))
            if unit.count != 1 and unit.per and not target.measure:
                return None
            steps.append(Conversion(target.count / unit.count))
        if kind != Quantity.AMOUNT and unit.money not in ("", target.money):
            if not self._can_exchange(part, stated):
                return None
            rates = (*self._worths[unit.money], *_inverse(self._worths[target.money]))
            steps.append(Conversion(rates=rates))
        way = Conversion()
        for step in (*steps, *(conversion(*pair, self._factors) for pair in pairs if all(pair))):
            if step is None:
                return None
            way *= step
        is_spanned = all(set(use.over) <= set(part.over) for use, _ in way.factors)
        return way if is_spanned or (kind == Quantity.UNIT_COST and np.all(stated.where)) else None

    def _can_exchange(self, part: Placement, stated: StatedUnit) -> bool:
        codes = stated.unit.money, self._scales.target.money
        known = {code for code, worth in self._worths.items() if self._value(worth) > 0}
        lacking = [code for code in codes if code not in known]
        if lacking and self._rates and not self._reader.faults:
            row, column = np.argwhere(np.broadcast_to(stated.where, part.shape))[0]
            cell = stated.column.cell(row) if stated.column else part.cells.cell(row, column)
            text = (
                f"is in {lacking[0]}, for which {self._rates[0].table.area} has no rate. Add it "
                "there."
            )
            self._reader.faults.append(Fault(cell, text))
        return not lacking

    def _apply(
        self, part: Placement, kind: Quantity, ways: Sequence[tuple[StatedUnit, Conversion]]
    ) -> None:
        scales, target = self._scales, self._scales.target
        after = Unit(measure=target.measure, scale=target.count, period=target.period)
        if kind != Quantity.AMOUNT:
            after = Unit(money=target.money, scale=target.scale)
        if kind == Quantity.UNIT_COST:
            after = replace(after, per=target.measure or ways[0][0].unit.per, count=target.count)
        if kind == Quantity.CHARGE and ways[0][0].unit.period:
            after = replace(after, period=target.period or ways[0][0].unit.period)
        factors, examples = list[Scaling](), []
        for stated, way in ways:
            if way.size != 1:
                factors.append((way.size, 1, stated.where))
            factors += [(rate, power, stated.where) for rate, power in way.rates]
            factors += [(use, power, stated.where) for use, power in way.factors]
            is_own = np.broadcast_to(stated.where, part.shape).ravel() & part.readable
            numbers = np.where(is_own, part.cells.numbers.ravel(), 0)
            if way != Conversion() and numbers.any():
                place = int(np.argmax(numbers != 0))
                text, factor = self._example(part, place, way)
                examples.append(
                    f"{stated.unit.shown(numbers[place], kind)}{text} = "
                    f"{after.shown(numbers[place] * factor, kind)}"
                )
        scales.factors[part], scales.units[part] = factors, after
        if examples:
            scales.notes.append(
                f"{part.table} is converted: {'; '.join(examples[:MOST_EXAMPLES])}."
            )

    def _example(self, part: Placement, place: int, way: Conversion) -> tuple[str, float]:
        """The steps for one cell, and what they multiply it by."""
        factor = way.size * self._value(way.rates)
        text = _step(factor)
        for use, power in way.factors:
            own = use.parts[0]
            is_met = np.ones(own.numbers.size, bool)
            if set(use.over) <= set(part.over):
                is_met = (own.routes == part.reduced(use.over).routes[place]).all(axis=1)
            figure = float(own.numbers[is_met.argmax()]) * (own.table.factor or 1) or 1.0
            text += f" {'×' if power > 0 else '÷'} {number(figure)} ({use.table.name})"
            factor *= figure**power
        return text, factor


def _inverse(worth: Worth) -> Worth:
    return tuple((rate, -power) for rate, power in worth)


def factors_in(reader: ValueReader, part: Placement) -> Floats:
    """One for each cell, and nan for a blank."""
    values = reader.read(part.cells, "extra").ravel()
    for place in np.flatnonzero(part.readable & (values <= 0))[:SCREENFUL].tolist():
        cell = part.cells.cell(*divmod(place, part.shape[1]))
        reader.faults.append(
            Fault(cell, f"holds {number(values[place])}, but a factor must be above 0. Type one.")
        )
    return np.where(part.readable & (values > 0), values, np.nan)


def _step(size: float) -> str:
    if np.isclose(size, 1, 1e-12):
        return ""
    is_whole = size < 1 and np.isclose(1 / size, round(1 / size))
    return f" ÷ {number(1 / size)}" if is_whole else f" × {number(size)}"
