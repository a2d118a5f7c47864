"""Amounts must agree with each other, a cost must be per that amount, and all in one money.

Two units that differ are a finding, even if neither is known.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

from dtp_xl.reading import words
from dtp_xl.reading.audit.case import AuditCase, named
from dtp_xl.reading.question import Choice, Finding
from dtp_xl.reading.result import Used
from dtp_xl.reading.selection import Flag, Role, Statement
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.reading.units.stated import units_of
from dtp_xl.reading.units.unit import Unit
from dtp_xl.reading.units.vocabulary import sizes
from dtp_xl.sheets.values import quoted
from dtp_xl.wording import listing, number

_UNIT = frozenset({"unit", "units"})


@dataclass(frozen=True, eq=False)
class _Figures:
    used: Used
    unit: Unit

    @property
    def is_settled(self) -> bool:
        return self.used.is_multiplied


def clashes(case: AuditCase) -> Iterator[Finding]:
    tables = []
    for used in case.reading.used:
        if used.kind is None:
            continue
        is_money = used.kind != Quantity.AMOUNT
        stated = (
            units_of(used.cells, used.caption, used.title, is_money) if used.unit is None else []
        )
        units = [one.unit for one in stated] or [used.unit or Unit()]
        if len(shown := {unit.text(used.kind) for unit in units} - {""}) > 1:
            column = next((one.column for one in stated if one.column), None)
            header = column and column.view.label(column.rows[0] - 1, column.columns[0])
            under = f", as {quoted(header)} says" if header else ""
            cure = (
                " Add a list of the currencies with their exchange rates."
                if any(u.money for u in units)
                else ""
            )
            yield _clash(used, f"It mixes {listing(sorted(shown))}{under}.{cure}", [])
        tables.append(_Figures(used, max(units, key=bool)))
    amounts = [one for one in tables if one.used.kind == Quantity.AMOUNT]
    amounts.sort(key=lambda one: one.used.role != Role.DEMAND)
    is_free = bool(amounts) and amounts[0].is_settled  # then the demand is in any unit
    amounts, money = ([one for one in own if not one.is_settled] for own in (amounts, tables))
    money = [one for one in money if one not in amounts]
    charges = [one for one in money if one.used.kind == Quantity.CHARGE]
    if not is_free:
        yield from _of_amounts(amounts)
        yield from _of_periods([*amounts, *charges])
        yield from _of_costs([one for one in money if one not in charges], amounts)
    yield from _of_money(money)


def _of_amounts(amounts: Sequence[_Figures]) -> Iterator[Finding]:
    base = next((one for one in amounts if one.unit.measure), None) or next(iter(amounts), None)
    for one in amounts:
        own, theirs = one.unit, (base or one).unit
        if base and (own.scale != theirs.scale or own.measure not in ("", theirs.measure)):
            factors = sizes(own.measure or theirs.measure, theirs.measure)
            why = (
                f"It is in {own.measure_text or 'units'}, but {named(base.used)} is in "
                f"{theirs.measure_text or 'units'}."
            )
            yield _clash(one.used, why, [factor * own.scale / theirs.scale for factor in factors])


def _of_periods(tables: Sequence[_Figures]) -> Iterator[Finding]:
    timed = [one for one in tables if one.unit.period]
    for one in timed[1:]:
        own, theirs = one.unit.period, timed[0].unit.period
        if own != theirs:
            why = f"It is per {own}, but {named(timed[0].used)} is per {theirs}."
            yield _clash(one.used, why, sizes(theirs, own))


def _of_costs(costs: Sequence[_Figures], amounts: Sequence[_Figures]) -> Iterator[Finding]:
    base = next((one for one in amounts if one.unit.measure), None)
    first = next((one for one in costs if one.unit.per), None)
    scale = amounts[0].unit.scale if amounts else 1.0
    for one in costs:
        own, per = one.unit, one.unit.per_text
        if base and own.per not in ("", base.unit.measure):
            why = f"It is {per}, but {named(base.used)} is in {base.unit.measure_text}."
            factors = sizes(base.unit.measure, own.per)
            yield _clash(one.used, why, [factor * scale / own.count for factor in factors])
        elif own.count != scale:
            size = Unit(scale=scale).measure_text
            why = (
                f"It is {per}, but the amounts "
                f"{f'count by the {size}' if size else 'state no unit'}."
            )
            yield _clash(one.used, why, [scale / own.count])
        elif not base and first and own.per not in ("", first.unit.per):
            why = f"It is {per}, but {named(first.used)} is {first.unit.per_text}."
            yield _clash(one.used, why, sizes(first.unit.per, own.per))
        elif not base and own.per in words.VEHICLE and (other := _in_units(costs, amounts)):
            why = f"It is {per}, but {named(other)} counts single units."
            yield _clash(one.used, why, [])


def _in_units(*kinds: Sequence[_Figures]) -> Used | None:
    own = (one.used for kind in kinds for one in kind if not one.unit.per)
    return next((used for used in own if words.mentions(used.name, _UNIT)), None)


def _of_money(tables: Sequence[_Figures]) -> Iterator[Finding]:
    base = next((one for one in tables if one.unit.money), None)
    plain = min(tables, key=lambda one: one.unit.scale != 1, default=None)
    for one in tables:
        own = one.unit
        if base and own.money not in ("", base.unit.money):
            why = f"It is in {own.money}, but {named(base.used)} is in {base.unit.money}."
            cure = f'Add a figure headed "{base.unit.money} per {own.money}", or give it a factor.'
            yield _clash(one.used, f"{why} {cure}", [])
        elif plain and own.scale != plain.unit.scale:
            why = f"It is in {own.money_text}, but {named(plain.used)} is not."
            yield _clash(one.used, why, [own.scale / plain.unit.scale])


def _clash(used: Used, why: str, factors: Sequence[float]) -> Finding:
    area = used.cells.area
    choices = [
        Choice(
            _conversion(factor), [Statement(Flag.TIMES, _factor_text(factor), area)], is_likely=True
        )
        for factor in dict.fromkeys(factors)
        if factor != 1
    ]
    if not choices and "factor" not in why:
        flag = Statement(Flag.TIMES, "FACTOR", area)
        why += f" Give it a factor under Multiply by, or as in {flag}."
    choices.append(Choice("Take its figures as they stand", [Statement(Flag.TIMES, "1", area)]))
    return Finding(used.name, area, why, choices, is_question=True)


def _conversion(factor: float) -> str:
    return (
        f"Multiply it by {number(factor)}" if factor > 1 else f"Divide it by {number(1 / factor)}"
    )


def _factor_text(factor: float) -> str:
    """Exact where it is a simple fraction."""
    simple = Fraction(factor).limit_denominator(1000)
    is_simple = math.isclose(simple, factor, rel_tol=1e-12) and float(f"{factor:.10g}") != factor
    return str(simple) if is_simple else f"{factor:.12g}"
