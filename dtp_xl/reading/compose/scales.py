"""Brings every table into the problem's units: those of the demand, and one money.

What cannot be converted for certain is left as it is, and the audit then asks.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from dtp_xl.core.arrays import Floats, numbered
from dtp_xl.reading.compose.conversions import Conversion, conversion
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.roles.assignment import Assignment
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.figures import factors_in
from dtp_xl.reading.roles.meanings import MEANINGS
from dtp_xl.reading.roles.scene import Use, units_in
from dtp_xl.reading.roles.units.exchange import Exchange, InverseExchange, worths
from dtp_xl.reading.roles.units.factor import Factor
from dtp_xl.reading.selection import Role
from dtp_xl.reading.units.kinds import Kind
from dtp_xl.reading.units.stated import Stated
from dtp_xl.reading.units.unit import Unit
from dtp_xl.sheets.values import Fault, ValueReader, quoted
from dtp_xl.sheets.view import Role as Holds
from dtp_xl.wording import number

MOST_EXAMPLES = 4  # for one table


@dataclass(eq=False)
class Scales:
    """`by_route` are the factors that differ along a dimension which the table does not have."""

    target: Unit = field(default_factory=Unit)
    factors: dict[Placed, Floats | float] = field(default_factory=dict)
    units: dict[Placed, Unit] = field(default_factory=dict)  # of those, afterwards
    by_route: list[tuple[Placed, Use, int]] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def apply_by_route(self, draft: Draft) -> None:
        for part, use, power in self.by_route:
            factors = draft.factors(use, draft.routes_from(part.table)) ** power
            further = [term for term in draft.terms[1:] if term.table is part.table]
            draft.multiply((further or draft.terms)[0], factors)


def parts_by_kind(assignment: Assignment) -> Iterator[tuple[Placed, Kind]]:
    """The demand comes first, and then the costs."""
    costs, margins = assignment.costs, list(assignment.margins.values())
    margins.sort(key=lambda use: (use.table.hint != Hint.DEMAND, use.role != Role.DEMAND))
    yield from ((part, Kind.AMOUNT) for use in margins for part in use.parts)
    is_per_truck = assignment.with_role("load") and not assignment.with_role("trip")
    if costs.hint != Hint.DISTANCE and not assignment.with_role("divisor"):
        yield from ((part, Kind.CHARGE if is_per_truck else Kind.UNIT_COST) for part in costs.parts)
    for use in assignment.uses:
        kind = MEANINGS[use.role].kind
        yield from ((part, kind) for part in use.parts if kind)


def scales_of(assignment: Assignment, reader: ValueReader) -> Scales:
    scales, uses = Scales(), [*assignment.margins.values(), *assignment.uses]
    for part in (*assignment.costs.parts, *(part for use in uses for part in use.parts)):
        if (factor := part.table.factor) is not None:
            scales.factors[part], scales.units[part] = factor, Unit()
            how = "taken as it stands" if factor == 1 else f"multiplied by {number(factor)}"
            scales.notes.append(f"As you said, {part.table} is {how}.")
    _Converter(assignment, reader, scales).convert()
    return scales


class _Converter:
    def __init__(self, assignment: Assignment, reader: ValueReader, scales: Scales) -> None:
        self._reader, self._scales = reader, scales
        self._factors = assignment.with_role(Factor.name)
        every = list(parts_by_kind(assignment))
        self._is_free = bool(every) and every[0][0] in scales.factors  # the user set the demand's
        self._tables = [
            (part, kind, units_in(part, kind != Kind.AMOUNT))
            for part, kind in every
            if part not in scales.factors
        ]
        self._worths: dict[str, float] = {}
        self._rates = assignment.with_role(Exchange.name, InverseExchange.name)
        for use in self._rates:
            values = factors_in(reader, use.parts[0])
            own = worths(use.parts[0], values, use.role == InverseExchange.name)
            shared = next((code for code in own if code in self._worths), None)
            scale = self._worths[shared] / own[shared] if shared else 1.0
            self._worths = {code: worth * scale for code, worth in own.items()} | self._worths
        scales.target = self._target()

    def _stated(self, *kinds: Kind) -> list[Unit]:
        return [one.unit for _, kind, own in self._tables if kind in kinds for one in own]

    def _target(self) -> Unit:
        amounts = [] if self._is_free else self._stated(Kind.AMOUNT)
        money = self._stated(Kind.UNIT_COST, Kind.CHARGE)
        measure = next((unit.measure for unit in amounts if unit.measure), "")
        period = next((unit.period for unit in amounts if unit.period), "")
        currencies = [unit.money for unit in money if unit.money]
        common = (
            [code for code, worth in self._worths.items() if worth == 1]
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
            ways = [self._way(part, kind, one) for one in stated]
            # Thousands of kg are tonnes, with a factor of 1.
            differs = any(
                one.unit.measure not in ("", self._scales.target.measure) for one in stated
            )
            differs = (differs and kind == Kind.AMOUNT) or any(way != Conversion() for way in ways)
            if differs and None not in ways:
                self._apply(
                    part, kind, [(one, way) for one, way in zip(stated, ways, strict=True) if way]
                )

    def _way(self, part: Placed, kind: Kind, stated: Stated) -> Conversion | None:
        unit, target = stated.unit, self._scales.target
        steps = [Conversion(unit.scale / (target.count if kind == Kind.AMOUNT else target.scale))]
        if kind == Kind.AMOUNT and self._is_free:
            return None
        pairs = [(target.period, unit.period)] if kind != Kind.UNIT_COST else []
        if kind == Kind.AMOUNT:
            pairs.append((unit.measure, target.measure))
        elif kind == Kind.UNIT_COST:
            pairs.append((target.measure, unit.per))
            if unit.count != 1 and unit.per and not target.measure:
                return None
            steps.append(Conversion(target.count / unit.count))
        if kind != Kind.AMOUNT and unit.money not in ("", target.money):
            if not self._can_exchange(part, stated):
                return None
            steps.append(Conversion(self._worths[unit.money] / self._worths[target.money]))
        way = Conversion()
        for step in (*steps, *(conversion(*pair, self._factors) for pair in pairs if all(pair))):
            if step is None:
                return None
            way *= step
        is_spanned = all(set(use.over) <= set(part.over) for use, _ in way.factors)
        return way if is_spanned or (kind == Kind.UNIT_COST and np.all(stated.where)) else None

    def _can_exchange(self, part: Placed, stated: Stated) -> bool:
        codes = stated.unit.money, self._scales.target.money
        lacking = [code for code in codes if not self._worths.get(code, 0) > 0]
        if lacking and self._rates and not self._reader.faults:
            row, column = np.argwhere(np.broadcast_to(stated.where, part.shape))[0]
            cell = stated.column.cell(row) if stated.column else part.cells.cell(row, column)
            text = (
                f"is in {lacking[0]}, for which {self._rates[0].table.area} has no rate. Add it "
                "there."
            )
            self._reader.faults.append(Fault(cell, text))
        return not lacking

    def _apply(self, part: Placed, kind: Kind, ways: Sequence[tuple[Stated, Conversion]]) -> None:
        scales, target = self._scales, self._scales.target
        after = Unit(measure=target.measure, scale=target.count, period=target.period)
        if kind != Kind.AMOUNT:
            after = Unit(money=target.money, scale=target.scale)
        if kind == Kind.UNIT_COST:
            after = replace(after, per=target.measure or ways[0][0].unit.per, count=target.count)
        if kind == Kind.CHARGE and ways[0][0].unit.period:
            after = replace(after, period=target.period or ways[0][0].unit.period)
        factors, examples = np.ones(part.shape), []
        for stated, way in ways:
            own, steps = np.full(part.shape, way.size), [_step(way.size)]
            numbers = np.where(
                stated.where & (part.cells.roles == Holds.NUMBER), part.cells.numbers, 0
            )
            place = np.unravel_index(np.argmax(numbers != 0), part.shape)
            shown = 1.0
            for use, power in way.factors:
                if set(use.over) <= set(part.over):
                    figures = self._figures(use, part)
                    own, figure = own * figures**power, float(figures[place])
                else:
                    scales.by_route.append((part, use, power))
                    figure = float(use.parts[0].numbers[0]) or 1.0
                    shown *= figure**power
                steps.append(f" {'×' if power > 0 else '÷'} {number(figure)} ({use.table.name})")
            factors = np.where(stated.where, own, factors)
            if way != Conversion() and numbers.any():
                result = numbers[place] * own[place] * shown
                examples.append(
                    f"{stated.unit.shown(numbers[place], kind)}{''.join(steps)} = "
                    f"{after.shown(result, kind)}"
                )
        scales.factors[part], scales.units[part] = factors, after
        if examples:
            scales.notes.append(
                f"{part.table} is converted: {'; '.join(examples[:MOST_EXAMPLES])}."
            )

    def _figures(self, use: Use, part: Placed) -> Floats:
        """The factor for each of a table's cells."""
        factor = use.parts[0]
        values = factors_in(self._reader, factor)
        if not use.over:
            return np.full(part.shape, np.nan_to_num(values[0], nan=1.0))
        ours, theirs = numbered(part.reduced(use.over).routes, factor.routes)
        known = np.full(max(ours.max(), theirs.max()) + 1, np.nan)
        known[theirs] = values
        lacking = np.flatnonzero(np.isnan(known[ours]) & (part.numbers != 0))
        if lacking.size and not self._reader.faults:
            cell = part.cells.cell(*divmod(int(lacking[0]), part.shape[1]))
            self._reader.faults.append(
                Fault(
                    cell,
                    f"needs a figure under {quoted(use.table.name)} in {use.table.area}. Add one.",
                )
            )
        return np.nan_to_num(known[ours], nan=1.0).reshape(part.shape)


def _step(size: float) -> str:
    if np.isclose(size, 1, 1e-12):
        return ""
    is_whole = size < 1 and np.isclose(1 / size, round(1 / size))
    return f" ÷ {number(1 / size)}" if is_whole else f" × {number(size)}"
