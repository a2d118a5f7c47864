"""Which rule leaves a problem without a plan, and by how much it would have to give."""

from dataclasses import dataclass, replace

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, sparse, times, widened
from dtp_xl.core.clock import Clock
from dtp_xl.core.model.costs import extended
from dtp_xl.core.model.model import Model
from dtp_xl.core.plan import Plan
from dtp_xl.core.rule_costs import Solve
from dtp_xl.errors import DtpError
from dtp_xl.wording import listing, number

MOST_COLUMNS, MOST_RULES, ROWS_SHOWN = 50_000, 12, 4
SECONDS = 3.0  # for each search among whole numbers


@dataclass(frozen=True, eq=False)
class _Easing:
    """A plan that breaks some rules: each of `rows` has its bound moved by one of `shifts`."""

    plan: Plan
    rows: Ints
    shifts: Floats


def rules_at_fault(model: Model, solve: Solve, clock: Clock) -> str:
    """A sentence, or nothing if there would be no plan without the rules either."""
    names = model.rules
    if not names or model.costs.values.size > MOST_COLUMNS:
        return ""
    if (together := _eased(model, names, solve, clock)) is None or not together.rows.size:
        return ""
    alone = {names[0]: together}
    if len(names) > 1:
        tried = {name: _eased(model, [name], solve, clock) for name in names[:MOST_RULES]}
        alone = {name: easing for name, easing in tried.items() if easing is not None}
    if len(alone) == 1:
        ((name, easing),) = alone.items()
        return f'The rule at fault is "{name}". There is a plan with {_told(model, easing)}.'
    if alone:
        ways = [f'"{name}", with {_told(model, easing)}' for name, easing in alone.items()]
        return f"These rules clash, and easing any one of them gives a plan: {'; '.join(ways)}."
    broken = dict.fromkeys(f'"{model.locate(row)[0]}"' for row in together.rows.tolist())
    return (
        f"The rules at fault are {listing(list(broken))}. There is a plan with "
        f"{_told(model, together, with_names=True)}."
    )


def _eased(model: Model, names: list[str], solve: Solve, clock: Clock) -> _Easing | None:
    """Minimise Σ (over + under), where least <= use - over + under <= most in the rules' rows."""
    if (seconds := min(SECONDS, clock.remaining)) <= 0:
        return None
    lower, upper = model.bounds
    is_eased = np.zeros(lower.size, bool)
    for rows, limits in model.limit_rows():
        is_eased[rows] = limits.is_rule and limits.name in names
    over, under = (np.flatnonzero(is_eased & np.isfinite(side)) for side in (upper, lower))
    eased, signs = np.append(over, under), np.repeat([1.0, -1.0], [over.size, under.size])
    try:
        plan = solve(_elastic(model, eased, signs), clock.within(seconds))
    except DtpError:
        return None
    amounts = plan.amounts_on(model.costs.values.size + np.arange(eased.size))
    return _Easing(plan, eased[amounts > 0], (signs * amounts * model.units[eased])[amounts > 0])


def _elastic(model: Model, eased: Ints, signs: Floats) -> Model:
    """Nothing has a cost, except for a new column that moves the bound of each eased row."""
    size = model.costs.values.size
    width, ids = size + eased.size, size + np.arange(eased.size)
    free = model.costs.with_values(np.where(model.costs.values < np.inf, 0.0, np.inf))
    limits = []
    for rows, block in model.limit_rows():
        own = (rows.start <= eased) & (eased < rows.stop)
        values = -(signs * model.units[eased])[own]
        added = sparse(values, eased[own] - rows.start, ids[own], (block.size, width))
        limits.append(replace(block, matrix=(widened(block.matrix, width) + added).tocsc()))
    slots = [
        slot
        if isinstance(slot, int) or slot.matrix is None
        else replace(slot, matrix=widened(slot.matrix, width))
        for slot in model.slots
    ]
    if (switches := model.switches) is not None:
        gates = widened(switches.gates, width)
        switches = replace(switches, costs=np.zeros(switches.size), gates=gates)
    return replace(
        model,
        costs=extended(free, np.ones(eased.size)),
        slots=slots,
        limits=limits,
        switches=switches,
        terms=(),
        whole=None if model.whole is None else np.pad(model.whole, (0, eased.size)),
        others=[*model.others, *["an easing"] * eased.size],
        shipping=None,
    )


def _told(model: Model, easing: _Easing, with_names: bool = False) -> str:
    lower, upper = (side * model.units for side in model.bounds)
    if model.switches is not None and model.switches.entries is not None:
        # A minimum that holds if its group is used stands in the switch's entry.
        lower = lower - times(model.switches.entries.minimum(0), easing.plan.decided.on)
    parts = []
    for place in np.argsort(-np.abs(easing.shifts), kind="stable")[:ROWS_SHOWN].tolist():
        row, shift = int(easing.rows[place]), float(easing.shifts[place])
        stated = float(upper[row] if shift > 0 else lower[row])
        label = model.row_text(row) if with_names else model.locate(row)[1]
        change = f"{number(stated + shift)} instead of {number(stated)}"
        parts.append(f"{change} for {label}" if label else change)
    return listing(parts, ROWS_SHOWN, easing.rows.size)
