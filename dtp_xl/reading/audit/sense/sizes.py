"""Figures whose size does not suit the role that they were given."""

from collections.abc import Iterator

import numpy as np

from dtp_xl.reading import words
from dtp_xl.reading.audit.case import AuditCase, named
from dtp_xl.reading.question import Choice, Finding
from dtp_xl.reading.result import Used
from dtp_xl.reading.selection import Flag, Role, Statement
from dtp_xl.reading.units.kinds import Quantity
from dtp_xl.reading.units.stated import is_shown_as_percent, units_of
from dtp_xl.reading.units.unit import unit_of
from dtp_xl.wording import number

# Making a thing can cost many times its freight. Only its caption can make more than that likely.
MOST_TIMES, MOST_TIMES_PER_UNIT = 30, 10_000
LEAST_CORRELATION = 0.6  # of a lane's figure with its volume. A good plan makes that negative
_PER_UNIT = words.split("per unit rate rates price prices tariff variable")


def _usual(used: Used) -> float:
    sizes = np.abs(used.cells.numbers[:2000, :2000])
    sizes = sizes[(sizes > 0) & (sizes < 1e20)]
    return float(np.median(sizes)) if sizes.size else 0.0


def _further_costs(case: AuditCase) -> list[Used]:
    costs = case.with_role(Role.COST)
    own = (used for used in costs if used.over != costs[0].over or len(costs[0].over) < 3)
    return [
        used for used in own if used is not costs[0] and not used.is_given and used.unit is None
    ]


def shares_as_money(case: AuditCase) -> Iterator[Finding]:
    """A percentage is never added as money."""
    for used in _further_costs(case):
        unit = units_of(used.cells, used.caption, "", True)[0].unit
        is_a_rate = words.mentions(used.name, words.LEVIES) and not (unit.money or unit.per)
        is_small = 0 < used.cells.numbers.max() <= 1 < _usual(case.reading.used[0])
        if unit.is_share or (
            is_a_rate and is_small and not words.mentions(used.name, frozenset({"unit"}))
        ):
            area = used.cells.area
            why = (
                f"It looks like a percentage, but {number(_usual(used))} would be added to each "
                "unit as money."
            )
            yield Finding(used.name, area, why, is_question=True, is_unused=True)


def outsized_terms(case: AuditCase) -> Iterator[Finding]:
    """A part of the unit cost that dwarfs the freight, or a charge below the cost of one unit."""
    costs = case.reading.used[0]
    freight = _usual(costs) if costs.unit is None and not case.with_role("multiplier") else 0.0
    for used in (one for one in _further_costs(case) if len(one.over) < 2):
        is_per_unit = words.mentions(used.name, _PER_UNIT | words.COST_PART) or "/" in used.name
        if _usual(used) > freight * (MOST_TIMES_PER_UNIT if is_per_unit else MOST_TIMES) > 0:
            why = (
                f"At {number(_usual(used))} a unit, it would dwarf the {number(freight)} of "
                f"{named(costs)}."
            )
            yield Finding(used.name, used.cells.area, why, is_question=True, is_unused=True)
    for used in (one for one in case.reading.used if one.kind == Quantity.CHARGE):
        if not used.is_given and used.unit is None and 0 < 3 * used.cells.numbers.max() < freight:
            why = (
                f"At {number(_usual(used))}, it is far less than the {number(freight)} that one "
                "unit "
                "costs to ship. Is it paid once, and in the same money?"
            )
            yield Finding(used.name, used.cells.area, why, is_question=True, is_unused=True)


def spend_as_rate(case: AuditCase) -> Iterator[Finding]:
    """What was paid for a lane's whole volume rises with that volume, as no rate does."""
    costs, plans = case.reading.used[0], case.with_role(Role.PLAN)
    if (
        not plans
        or plans[0].cells.roles.shape != costs.cells.roles.shape
        or case.with_role("divisor")
    ):
        return
    paid, volume = costs.cells.numbers.ravel(), plans[0].cells.numbers.ravel()
    both = (paid > 0) & (paid < 1e20) & (volume > 0)
    is_called = words.mentions(costs.name, words.SPEND)
    if (
        words.mentions(costs.name, _PER_UNIT)
        or "/" in costs.name
        or 2 * both.sum() <= (paid > 0).sum()
    ):
        return
    logs = np.log([paid[both], volume[both]])
    is_spread = both.sum() > 3 and np.ptp(logs, axis=1).all()
    if is_called or (is_spread and np.corrcoef(logs)[0, 1] > LEAST_CORRELATION):
        area, other = costs.cells.area, plans[0]
        why = f"It could be what was paid for all of {named(other)}, and not for each unit."
        divided = [Statement.use(other.cells.area, "divisor")]
        choices = [Choice("It is the spend, so divide it by that volume", divided, is_likely=True)]
        choices.append(Choice.checking(area, "It is the cost of one unit"))
        yield Finding(costs.name, area, why, choices, is_question=True)


def points_or_fractions(case: AuditCase) -> Iterator[Finding]:
    """Under "%", 0.5 can be a half or half a per cent."""
    for used in case.with_role("surcharge", "duty", "markup", "loss"):
        top, area = float(np.abs(used.cells.numbers).max()), used.cells.area
        if not 0 < top <= 1 or used.is_multiplied or is_shown_as_percent(used.cells):
            continue
        if unit_of(used.caption).is_share or unit_of(used.title).is_share:
            choices = [
                Choice(f"It is {number(top * size)}%", [Statement(Flag.TIMES, factor, area)])
                for size, factor in ((100, "1"), (1, "1/100"))
            ]
            why = f"Is {number(top)} there a fraction, or a number of per cent?"
            yield Finding(used.name, area, why, choices, is_question=True)
