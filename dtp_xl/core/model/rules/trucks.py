"""Charges that are paid for each started load."""

from dataclasses import replace

import numpy as np

from dtp_xl.core.arrays import sparse
from dtp_xl.core.model.columns import ColumnKind
from dtp_xl.core.model.limits import LimitRows
from dtp_xl.core.model.margins import NEVER
from dtp_xl.core.model.partial import PartialModel
from dtp_xl.core.model.parts import Charge
from dtp_xl.errors import InputError


def add_trucks(draft: PartialModel, charge: Charge, name: str) -> Charge | None:
    """shipped - load × trucks <= 0 for each group, where `trucks` is a whole column.

    Returns what is left of the charge: the groups without a load, which pay it once.
    """
    builder = draft.builder
    groups, amounts = builder.charged(charge, name)
    loads = groups.read(charge.per, f"per in {name}")
    routes = builder.costs.open_ids()
    routes = routes[amounts[groups.keys[routes]] > 0]
    keys = groups.keys[routes]
    if (wrong := keys[loads[keys] <= 0]).size:
        label = f"{groups.label(int(wrong[0]))} ({name})".lstrip()
        raise InputError(f"{label}: per, the size of a load, must be above 0.")
    has_load = loads[keys] < NEVER
    kept, rows = np.unique(keys[has_load], return_inverse=True)

    def label_of(row: int) -> str:
        return groups.label(int(kept[row]))

    ids = draft.add_columns(ColumnKind.TRUCKS, name, label_of, amounts[kept], loads=loads[kept])
    draft.add_term(name, ids, amounts[kept])
    shape = kept.size, draft.width
    shipped = sparse(1.0, rows, routes[has_load], shape)
    matrix = (shipped - sparse(loads[kept], np.arange(kept.size), ids, shape)).tocsc()
    least, most = np.full(kept.size, -np.inf), np.zeros(kept.size)
    draft.limits.append(LimitRows(name, label_of, matrix, least, most, is_inner=True))
    if has_load.all():
        return None
    once = np.where(np.asarray(charge.per, float) < NEVER, 0.0, charge.amounts)
    return replace(charge, amounts=once, per=None)
