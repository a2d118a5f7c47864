"""Whole trucks: what one holds, and what each one that is started costs."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import Floats
from dtp_xl.core.model.parts import Charge
from dtp_xl.reading import words
from dtp_xl.reading.hints import Hint
from dtp_xl.reading.placing import Placed
from dtp_xl.reading.question import Choice
from dtp_xl.reading.roles.draft import Draft
from dtp_xl.reading.roles.money.charge import NO_CHARGE
from dtp_xl.reading.roles.role import Meaning, Stage, is_numeric
from dtp_xl.reading.roles.scene import Scene, Use
from dtp_xl.reading.roles.units.factor import ends_of
from dtp_xl.reading.selection import Said
from dtp_xl.reading.tables.table import Table
from dtp_xl.reading.units.kinds import Kind
from dtp_xl.wording import listing


def _is_a_load(one: Placed) -> bool:
    ends = ends_of(one.table.name)
    return ends is not None and ends[1] in words.VEHICLE and is_numeric(one)


def _loads(scene: Scene) -> list[Placed]:
    given = [one for one in scene.placed if one.table.pinned == Load.name]
    return given or [one for one in scene.placed if _is_a_load(one) and not one.table.pinned]


def pro_rata_load(scene: Scene) -> Table | None:
    """The truck's load, if it only turns the routes' rates into rates per unit."""
    is_per_truck = any(unit.per in words.VEHICLE for unit in scene.cost_units)
    uses = (use for use in scene.uses if use.role in ("factor", "divisor"))
    return next((use.table for use in uses if is_per_truck and _is_a_load(use.parts[0])), None)


class Trip(Meaning):
    name, source, kind = "trip", "Costs per truck", Kind.CHARGE
    line = 'The cost of each truck that is started, beside the costs per unit. It needs a "load"'

    def fits(self, scene: Scene, one: Placed) -> bool:
        return is_numeric(one) and any(load is not one for load in _loads(scene))

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        is_said = words.mentions(one.table.name, words.VEHICLE) and self.fits(scene, one)
        is_money = one.table.hint in (Hint.COST, Hint.CHARGE)
        # With nothing on the routes, it may be a handling cost to be converted.
        return is_said and is_money and (one.is_on_routes or one.table.hint == Hint.CHARGE)

    def choices(self, scene: Scene, group: Sequence[Placed]) -> Iterator[Choice]:
        for choice in super().choices(scene, group):
            load = next(one.table for one in _loads(scene) if one is not group[0])
            text = f"Paid for each truck that is started, which holds {load}"
            yield replace(choice, text=text, said=[*choice.said, Said.use(load.area, Load.name)])


class Load(Meaning):
    name, source, kind, stage = "load", "Loads", Kind.AMOUNT, Stage.RULES
    line = 'What a truck holds. Whole trucks are paid for, at the routes\' costs or at a "trip"'

    def is_offered(self, scene: Scene, one: Placed) -> bool:
        is_per_truck = any(unit.per in words.VEHICLE for unit in scene.cost_units)
        return _is_a_load(one) or (is_per_truck and len(one.over) != 1)

    def is_likely(self, scene: Scene, one: Placed) -> bool:
        return _is_a_load(one) and bool(scene.with_role(Trip.name))

    def is_plain(self, scene: Scene, one: Placed) -> bool:
        return True

    def version_of(self, one: Placed) -> object:
        return None

    def sentence(self, scene: Scene, one: Placed) -> str:
        return (
            f"What a truck holds, and each truck that is started is paid for ({scene.example(one)})"
        )

    def enter(self, draft: Draft, use: Use) -> None:
        trips = draft.scene.with_role(Trip.name)
        rates = [(trip.name, draft.per_route(trip, NO_CHARGE)) for trip in trips]
        lane = tuple(sorted({*draft.lane, *(k for own in (use, *trips) for k in own.over)}))
        loads = draft.gathered(draft.factors(use, draft.is_open), lane, np.nan)[1]
        for name, values in rates or [("Trucks", _freight_taken_off(draft, use))]:
            draft.charges.append(Charge(*draft.gathered(values, lane, 0), per=loads, name=name))
        paid = listing([str(trip.table) for trip in trips]) or str(draft.costs.table)
        draft.notes.append(f"{paid} is paid for each truck that is started. One holds {use.table}.")


def _freight_taken_off(draft: Draft, use: Use) -> Floats:
    """With its surcharges. The units then travel for nothing."""
    freight = draft.terms[0]
    shares = [term for term in draft.terms if freight in term.base]
    for term in (term for term in shares if len(term.base) > 1):
        text = f"is on costs both per truck and per unit. Give it another role, or {use.table}."
        draft.refuse(term.table.area, text)
    total = np.where(draft.is_open, freight.values + sum(term.values for term in shares), 0)
    draft.terms = [term for term in draft.terms if term not in shares]
    freight.values = np.zeros(draft.size)
    return total
