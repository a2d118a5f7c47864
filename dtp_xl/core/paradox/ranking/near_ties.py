"""A push's optimum from duals that are nearly right: only the near ties are left to an LP.

A customer with one choice far ahead of its others takes all from that, and needs no row. Choices
that the LP's duals then show to be cheaper go in, until there are none.
"""

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, sums_by
from dtp_xl.core.lp.growing import TOLERANCE, TOLERANCES
from dtp_xl.core.lp.highs import Highs, Status
from dtp_xl.core.lp.route_lp import Optimum
from dtp_xl.core.model.program import Entries
from dtp_xl.core.paradox.ranking.table import ReducedCosts
from dtp_xl.core.paradox.setting import Setting

TIES_PER_ITEM, CUSTOMERS_PER_TIE, MOST_ROUNDS = 6, 30, 6


def pushed_optimum(
    setting: Setting, table: ReducedCosts, push: Ints, room: float, toll: float, duals: Floats
) -> Optimum | None:
    """None if the duals were too far off. The caller checks the rest."""
    if not np.isfinite(shifts := duals - table.duals).all():
        return None
    lags = _lags(table, shifts[table.others])
    is_in = (lags == 0) & (table.ids >= 0)
    order = np.where(table.ids >= 0, lags, np.inf).ravel()
    wanted = TIES_PER_ITEM * table.others.size + table.needs.size // CUSTOMERS_PER_TIE
    noise = setting.scales.rate_noise(table.duals) / 8
    is_cheaper = np.zeros_like(is_in)
    for _ in range(MOST_ROUNDS):
        rank = min(table.needs.size + wanted, order.size - 1)
        is_in |= is_cheaper | (order < np.partition(order, rank)[rank]).reshape(is_in.shape)
        if (found := _solved(setting, table, shifts, is_in, push, room, toll)) is None:
            wanted *= 3
            continue
        lags = _lags(table, (found.duals - table.duals)[table.others])
        is_cheaper = (lags == 0) & (np.where(is_in, lags, np.inf).min(axis=0) > noise)
        is_cheaper &= table.ids >= 0
        if not is_cheaper.any():
            return found
        if np.count_nonzero(is_cheaper) > wanted:  # the LP had too little choice, and went far
            wanted, is_cheaper = 3 * wanted, np.zeros_like(is_in)
    return None


def _lags(table: ReducedCosts, shifts: Floats) -> Floats:
    """By how much each choice is dearer than its customer's cheapest."""
    reduced: Floats = table.reduced - table.per_choice(shifts[None]).T
    reduced -= reduced.min(axis=0)
    return reduced


def _solved(
    setting: Setting,
    table: ReducedCosts,
    shifts: Floats,
    is_in: Bools,
    push: Ints,
    room: float,
    toll: float,
) -> Optimum | None:
    (customer, own), scales, height = table.parts_of(push), setting.scales, table.others.size
    is_free = is_in.sum(axis=0) != 1
    is_free[customer] = True
    choices, customers = np.divmod(np.flatnonzero(is_in), is_free.size)
    amounts = np.where(is_free[customers], 0, table.needs[customers])
    items, free = table.items_of(choices), np.flatnonzero(is_free[customers])
    left = table.amounts - sums_by(items.ravel(), np.tile(amounts, len(items)), height)
    places = height + is_free.cumsum() - 1
    rows = np.append(
        np.vstack([items[:, free], places[customers[free]]]).T, [*own, places[customer]]
    )
    columns = np.repeat(np.arange(free.size + 1), len(items) + 1)
    wanted = np.append(left, table.needs[is_free]) / scales.amount_unit
    entries = Entries(columns, rows, np.where(columns < free.size, 1.0, -1.0))
    costs = np.append(table.reduced[choices[free], customers[free]], table.duals[push].sum() + toll)
    # Reduced by the nearly right duals, the cheapest columns are nearly an optimal basis.
    shifts = np.append(shifts[table.others], shifts[table.customers][is_free])
    costs -= sums_by(columns, entries.values * shifts[rows], costs.size)
    bounds = np.zeros(costs.size), np.append(np.full(free.size, np.inf), room / scales.amount_unit)
    highs = Highs(presolve="off", **TOLERANCES)
    highs.add_rows(wanted, wanted)
    highs.add_columns(costs / scales.cost_unit, bounds, entries)
    highs.set_basis(costs.argsort().argsort() < wanted.size, np.zeros(wanted.size, bool))
    if highs.run(setting.clock) is not Status.OPTIMAL:
        return None
    solution = highs.solution
    values = solution.values()
    amounts[free] = np.where(values > TOLERANCE, values * scales.amount_unit, 0)[:-1]
    shifts += solution.duals() * scales.cost_unit
    duals = table.feasible_duals(shifts[None, :height])[0]
    ids, amounts = table.ids[choices, customers][amounts > 0], amounts[amounts > 0]
    order = ids.argsort()
    return Optimum(ids[order], amounts[order], duals, pushed=float(values[-1]) * scales.amount_unit)
