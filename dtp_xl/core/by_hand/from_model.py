"""A solved problem worked again by hand, or the reason why it cannot be."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from dtp_xl.core.arrays import Route, is_whole
from dtp_xl.core.by_hand.pushes import Round
from dtp_xl.core.by_hand.starts import RULES
from dtp_xl.core.by_hand.tableau import (
    CLOSED,
    COLUMN,
    FREE,
    ROW,
    Amounts,
    BigM,
    Cell,
    Exact,
    Line,
    Tableau,
    cells_of,
    lines_of,
    total_in,
)
from dtp_xl.core.by_hand.working import Task, Working
from dtp_xl.core.model.columns import ColumnKind
from dtp_xl.core.model.margins import NEVER, SAME_TOTAL, Family
from dtp_xl.core.model.model import Model
from dtp_xl.core.paradox.result import Paradox, ceilings_of
from dtp_xl.core.solution import Solution, plan_of
from dtp_xl.errors import DtpError
from dtp_xl.wording import distinct, listing

OWN_PLAN = "plan"
METHODS = (*RULES, OWN_PLAN)
MOST_LINES = 10  # rows, and columns
PLAN_NOISE = 1e-6  # Excel Solver's own precision


class NotByHandError(DtpError):
    """Its text says why, and what can be done about it."""


@dataclass(frozen=True)
class ByHand:
    """`axes` are the dimensions down and across. Without `rounds`, no paradox was looked for."""

    method: str
    axes: tuple[int, int]
    working: Working
    rounds: Sequence[Round] = ()
    has_other_verdict: bool = (
        False  # than the solver's, whose equally cheap plan moves other amounts
    )

    def with_dummy(self, amounts: Amounts) -> Amounts:
        """A plan of the `rounds` with the optimum's dummy cells, whose penalties stay."""
        dummy, optimum = self.working.task.dummy, self.working.optimum
        return {**{cell: optimum[cell] for cell in optimum if dummy in lines_of(cell)}, **amounts}


def work_by_hand(
    method: str,
    baseline: Solution,
    paradox: Paradox | None,
    axes: tuple[int, int],
    own_plan: Mapping[Route, float] | None,
) -> ByHand:
    model = plan_of(baseline).model
    _check_plain(model)
    _check_size(model)
    is_in_whole_units = baseline.integer or (model.whole is not None and bool(model.whole.any()))
    if is_in_whole_units and not is_whole(model.amounts):
        raise NotByHandError("Whole units are asked for, but some amounts are not whole.")
    if not baseline.optimal:
        raise NotByHandError("The search ended before it had the optimum to check them against.")
    task = _task(model, axes)
    if method == OWN_PLAN:
        working = Working.from_plan(task, _own_amounts(task, model, axes, own_plan))
    else:
        working = Working.by_rule(task, method)
    if _differs(task.value(working.optimum), baseline):
        raise NotByHandError(
            "A tableau ships exactly the smaller of the two totals. Here the signs or the "
            "penalties lead to an optimum that ships other amounts."
        )
    if paradox is None or paradox.exists is None or model.maximize or paradox.endless_route:
        return ByHand(method, axes, working)
    rounds = working.rounds(_ceilings(paradox, axes, is_in_whole_units))
    found = ByHand(method, axes, working, [*rounds])
    last = task.value(found.with_dummy(found.rounds[-1].basis))
    return replace(found, has_other_verdict=_differs(last, paradox.best))


def exact(value: float) -> Exact:
    """The decimal that was typed, or the simple fraction that a formula gave.

    >>> exact(5.0), exact(0.1 + 0.2), exact(10 / 3)
    (5, Fraction(3, 10), Fraction(10, 3))
    """
    simple = Fraction(f"{value:.12g}"), Fraction(value).limit_denominator(1000), Fraction(value)
    found = next(one for one in simple if abs(one - value) <= 1e-14 * abs(value))
    return found.numerator if found.denominator == 1 else found


def _check_plain(model: Model) -> None:
    if (count := len(model.space.shape)) != 2:
        raise NotByHandError(
            f"A tableau has two dimensions, and this problem has {count}: "
            f"{listing(model.space.names)}."
        )
    families, kinds = model.families, {columns.kind for columns in model.columns}
    found = {
        "hubs": model.is_network,
        "limits on routes or groups": bool(model.limits) and not model.is_network,
        "fixed costs or yes/no choices": model.switches is not None,
        "whole trucks": ColumnKind.TRUCKS in kinds,
        "stock": bool(kinds - {ColumnKind.TRUCKS, ColumnKind.SHORT}),
        "selling prices": any(family.prices is not None for family in families),
        "plan cells that are not routes": bool(model.others) and not model.columns,
        "routes that are listed twice": model.costs.has_parallel_routes,
        "a least and a most for one amount": any(map(_has_floor, families)),
    }
    if extras := [name for name, is_there in found.items() if is_there]:
        raise NotByHandError(
            "A tableau holds only costs, supplies and demands, and this problem also has "
            f"{listing(extras)}."
        )
    sizes = {family.over: int((family.amounts < NEVER).sum()) for family in families}
    if len(families) != 2 or sizes != {(k,): size for k, size in enumerate(model.space.shape)}:
        raise NotByHandError("A tableau needs one amount for each row and for each column.")


def _has_floor(family: Family) -> bool:
    return bool(((family.senses == "<=") & (family.bounds()[0] > 0)).any())


def _check_size(model: Model) -> None:
    if max(model.space.shape) > MOST_LINES:
        raise NotByHandError(
            f"A tableau can have up to {MOST_LINES} rows and {MOST_LINES} columns, and this "
            "problem is {:,} × {:,}.".format(*model.space.shape)
        )


def _margins(model: Model, axes: Sequence[int]) -> dict[Line, tuple[Family, int, int]]:
    """Each line's family, its place in that, and its row in the model."""
    found = {}
    for rows, family in model.family_rows():
        for place, item in enumerate(family.items[:, 0].tolist()):
            found[axes.index(family.over[0]), item] = family, place, rows.start + place
    return dict(sorted(found.items()))


def _swapped(cell: Cell, axes: Sequence[int]) -> Cell:
    """A cell as a route of the problem, and the other way round."""
    return cell if axes[ROW] == 0 else (cell[COLUMN], cell[ROW])


def _task(model: Model, axes: tuple[int, int]) -> Task:
    def cost(value: float) -> BigM:
        return CLOSED if math.isinf(value) else BigM(0, exact(model.sign * value))

    amounts: tuple[list[Exact], list[Exact]] = [], []
    spare = {}
    for line, (family, place, _) in _margins(model, axes).items():
        amounts[line[0]].append(exact(family.amounts[place]))
        if family.senses[place] == "<=":
            spare[line] = FREE
        else:
            spare[line] = CLOSED if family.penalties is None else cost(family.penalties[place])
    rows, columns = amounts
    excess = sum(rows) - sum(columns)
    if abs(float(excess)) <= 2 * SAME_TOTAL * sum(rows):
        rows[rows.index(max(rows))] -= excess  # that is rounding, and needs no dummy
    cells = cells_of((len(rows), len(columns)))
    costs = {cell: cost(model.costs.cost_of(_swapped(cell, axes))) for cell in cells}
    return Task(Tableau(costs, amounts), model.maximize, spare, exact(model.sign * model.constant))


def _own_amounts(
    task: Task, model: Model, axes: tuple[int, int], plan: Mapping[Route, float] | None
) -> Amounts:
    """The workbook's plan, with whatever it leaves over in the dummy."""
    if not plan:
        raise NotByHandError(
            "The workbook has no plan to start from. Type one in a table that has the labels of "
            'the costs and the caption "Plan", or start by northwest, least-cost or vogel.'
        )
    amounts, noise = {}, PLAN_NOISE * min(10, max(map(abs, plan.values())))
    for route, typed in plan.items():
        amount = round(typed, 3) if abs(typed - round(typed, 3)) <= noise else typed
        if amount < 0:
            raise NotByHandError(f"Your plan is negative on {model.space.route_text(route)}.")
        if amount > 0:
            amounts[_swapped((route[0], route[1]), axes)] = exact(amount)
    leftovers = {}
    for line in task.stated.lines:
        (side, place), margin, total = line, task.stated.margin(line), total_in(line, amounts)
        if total < margin and task.dummy is not None and task.dummy[0] != side:
            cell = (place, task.dummy[1]) if side == ROW else (task.dummy[1], place)
            leftovers[cell] = margin - total
        elif total != margin:
            raise NotByHandError(
                "Your plan adds up to {1} for {0}, whose amount is {2}. Correct it, or start by "
                "northwest, least-cost or vogel.".format(
                    model.space.labels[axes[side]][place], *distinct(float(total), float(margin))
                )
            )
    return amounts | leftovers


def _differs(value: Exact | None, solved: Solution) -> bool:
    return value is None or abs(value - solved.cost) > 1e-9 * plan_of(solved).size


def _ceilings(
    paradox: Paradox, axes: tuple[int, int], is_in_whole_units: bool
) -> dict[Line, Exact]:
    plan = plan_of(paradox.baseline)
    most = ceilings_of(paradox).of(plan).tolist()
    if is_in_whole_units:
        most = [ceiling if ceiling >= NEVER else math.floor(ceiling) for ceiling in most]
    rows = {line: row for line, (_, _, row) in _margins(plan.model, axes).items()}
    return {line: exact(most[row]) for line, row in rows.items() if most[row] < NEVER}
