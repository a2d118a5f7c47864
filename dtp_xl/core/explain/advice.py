"""What is worth knowing where there is no paradox: where to grow, and which limit to relax."""

import math
from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, tidy
from dtp_xl.core.clock import Clock, OutOfTimeError
from dtp_xl.core.explain.directions import Direction, Directions
from dtp_xl.core.explain.phrasing import Phrasing
from dtp_xl.core.paradox.ceilings import Ceilings
from dtp_xl.core.paradox.shipping import Shipping
from dtp_xl.core.plan import Plan
from dtp_xl.core.solution import Solution, plan_of
from dtp_xl.errors import SolverError
from dtp_xl.wording import listing, number

MOST_PLACES = 3
MOST_LIMITS_TRIED = 25


@dataclass(frozen=True)
class Advice:
    """`name` and `item` say which amount or limit it is about.

    `rate` is what each unit costs, or gains. It holds for at least `units` of them.
    """

    text: str
    name: str
    item: str
    rate: float
    units: float


def cheapest_volume(
    solution: Solution, phrasing: Phrasing, ceilings: Ceilings, clock: Clock
) -> list[Advice] | None:
    """The demands at which one more unit costs least; None if that was not worked out.

    Nobody handles less, and what is "at most" stays so, unless that leaves no room at all.
    """
    side = phrasing.family_at(1)
    if side is None or not solution.optimal or not solution.routes:
        return None
    demands = np.arange(side[0].start, side[0].stop)
    try:
        plan = Shipping.of(plan_of(solution), clock).today
        use, tops = plan.margin_use, ceilings.of(plan)
        is_capped = plan.model.senses == "<="
        is_capped[demands] = False
        stated = np.where(is_capped, np.minimum(plan.decided.amounts, tops), tops)
        found = _cheapest_demands(plan, np.maximum(stated, use), demands, clock)
        if not found and is_capped.any():
            found = _cheapest_demands(plan, np.maximum(tops, use), demands, clock)
    except (SolverError, OutOfTimeError):
        return None
    if not all(_is_possible(direction, solution) for _, direction in found):
        return None
    return [_on_volume(plan, phrasing, row, direction) for row, direction in found]


def _is_possible(direction: Direction, solution: Solution) -> bool:
    """Where amounts must be whole, a rate holds only if a whole unit can go that way."""
    model = plan_of(solution).model
    has_whole = solution.integer or (model.whole is not None and not model.columns)
    return not has_whole or (direction.is_whole and direction.reach >= 1)


def _cheapest_demands(
    plan: Plan, most: Floats, demands: Ints, clock: Clock
) -> list[tuple[int, Direction]]:
    directions = Directions(plan, *plan.decided.with_margins(plan.margin_use, most), clock)
    found: list[tuple[int, Direction]] = []
    served = np.empty(0, np.intp)
    while len(found) < MOST_PLACES and (direction := directions.raising(demands, served)):
        rows = demands[direction.gains[demands] > 0]
        found.append((int(rows[direction.gains[rows].argmax()]), direction))
        served = np.append(served, rows)
    return found


def _on_volume(plan: Plan, phrasing: Phrasing, row: int, direction: Direction) -> Advice:
    wanted = []
    for items in map(phrasing.items_of_margin, _raised(phrasing, direction, 1)):
        goods = f"of {goods} " if (goods := phrasing.goods(items)) else ""
        wanted.append(f"{goods}for {phrasing.place(items, 1)}{phrasing.manner(items)}")
    text = (
        f"Each extra unit {listing(wanted, 3)}{', shared,' if len(wanted) > 1 else ''} costs "
        f"{phrasing.money(number(direction.rate))}{_for_the_first(direction.reach)}."
    )
    if supplies := _raised(phrasing, direction, 0):
        makers = [
            phrasing.place(items, 0) + phrasing.manner(items)
            for items in map(phrasing.items_of_margin, supplies)
        ]
        has_room = (plan.margin_use < plan.decided.amounts)[supplies].all()
        how = "uses spare capacity" if has_room else "needs more supply"
        text += f" That {how} at {listing(makers, 3)}."
    return Advice(text, *plan.model.locate(row), direction.rate, direction.reach)


def _raised(phrasing: Phrasing, direction: Direction, end: int) -> list[int]:
    if (side := phrasing.family_at(end)) is None:
        return []
    return [side[0].start + int(k) for k in np.flatnonzero(direction.gains[side[0]] > 0)]


def limit_to_relax(
    solution: Solution, phrasing: Phrasing, ceilings: Ceilings, clock: Clock
) -> list[Advice] | None:
    """The limit or capacity of which one unit is worth most, if any is worth something.

    A capacity may rise to its ceiling, even if it is held. None if that was not worked out.
    """
    plan = plan_of(solution)
    if not solution.optimal or not solution.routes:
        return None
    model, decided = plan.model, plan.decided
    directions = Directions(plan, decided.lower, decided.upper, clock)
    worth = np.abs(plan.duals) / model.units  # a dual is the most that a row can be worth
    if model.trucks:  # but not one that pays for trucks pro rata
        worth[:] = np.inf
    room = np.full(worth.size, np.inf)
    capped = np.flatnonzero((model.senses == "<=") & (decided.amounts < np.inf))
    tops = replace(ceilings, hold_capacity=False).of(plan)[capped]
    room[capped] = tidy(tops - decided.amounts[capped], plan.flow)
    worth[room <= 0] = 0
    best: tuple[float, int, float, float] | None = None
    try:
        if plan.relaxed:
            directions.check()
        for tried, (row, step) in enumerate(_tight(plan, phrasing, directions, worth)):
            if best is not None and worth[row] <= best[0] * (1 + 1e-9):
                break
            if tried == MOST_LIMITS_TRIED:
                return None
            direction = directions.relaxing(row, step / model.units[row])
            if direction is None:
                return None
            direction = replace(direction, reach=min(direction.reach, float(room[row])))
            if not _is_possible(direction, solution):
                return None
            if -direction.rate > (best[0] if best else 0):
                best = -direction.rate, row, step, direction.reach
    except SolverError:
        return None
    return [] if best is None else [_on_limit(plan, phrasing, *best)]


def _tight(
    plan: Plan, phrasing: Phrasing, directions: Directions, worth: Floats
) -> list[tuple[int, float]]:
    """The rows that a planner could relax, the most promising first, each with its way out."""
    model, count = plan.model, plan.model.margin_count
    can_rise, can_fall = np.zeros((2, worth.size), bool)
    can_rise[:count] = model.senses == "<="
    if (demands := phrasing.family_at(1)) is not None:
        can_rise[demands[0]] = False
    can_rise[plan.limit_rows] = can_fall[plan.limit_rows] = True
    if model.switches is not None:  # a bound of 0 can be that of a site that is shut
        can_rise &= plan.decided.upper != 0
    found = [
        (row, step)
        for step, able in (
            (1.0, can_rise & directions.at_upper),
            (-1.0, can_fall & directions.at_lower),
        )
        for row in np.flatnonzero(able & (worth > 0)).tolist()
        if worth[row] == np.inf or step * plan.duals[row] < 0
    ]
    return sorted(found, key=lambda pair: -worth[pair[0]])


def _on_limit(
    plan: Plan, phrasing: Phrasing, gain: float, row: int, step: float, reach: float
) -> Advice:
    model = plan.model
    bound = (plan.decided.upper if step > 0 else plan.decided.lower)[row] * model.units[row]
    text = (
        f"{phrasing.row(row)} is at its {'limit' if step > 0 else 'minimum'} of {number(bound)}. "
        f"Each unit {'more' if step > 0 else 'less'} {'earns' if model.maximize else 'saves'} "
        f"{phrasing.money(number(gain))}"
    )
    return Advice(f"{text}{_for_the_first(reach)}.", *model.locate(row), gain, reach)


def _for_the_first(units: float) -> str:
    return "" if math.isinf(units) else f", for at least the first {number(units)}"
