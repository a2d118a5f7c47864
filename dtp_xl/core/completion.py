"""The stock, shortages and trucks that go with shipments which a user has given."""

import numpy as np

from dtp_xl.core.arrays import Floats, Ints
from dtp_xl.core.clock import Clock
from dtp_xl.core.lp.optimize import optimize
from dtp_xl.core.lp.route_lp import Shortage
from dtp_xl.core.lp.whole.units import Amounts
from dtp_xl.core.model.decided import Decided


def completed(decided: Decided, ids: Ints, amounts: Floats, slack: float = 0.0) -> Amounts | None:
    """These routes with the rules' cheapest columns, or None if no such columns fit them.

    Rows that the routes alone decide are not checked. The others may be missed by `slack`.
    """
    model, program = decided.model, decided.program
    if not model.columns:
        return ids, amounts
    rest = program.without(np.arange(program.values.size) < model.route_count)
    is_touched = np.zeros(program.row_count, bool)
    is_touched[rest.entries(rest.costs.open_ids()).rows] = True
    use = program.use(ids, amounts)
    lower = np.where(is_touched, decided.lower - use, -np.inf)
    upper = np.where(is_touched, decided.upper - use, np.inf)
    for room in (0.0, slack):
        try:
            found = optimize(rest, lower - room, upper + room, Clock()).optimum
        except Shortage:
            continue
        added = found.amounts.copy()
        for columns in model.trucks:
            is_truck = np.isin(found.ids, columns.ids)
            added[is_truck] = np.ceil(added[is_truck] - 1e-6)
        return np.append(ids, found.ids), np.append(amounts, added)
    return None
