"""Demand that may go unserved at a penalty, and demand that earns a price."""

from dataclasses import replace
from functools import partial

import numpy as np

from dtp_xl.core.arrays import Floats, sparse, times
from dtp_xl.core.model.columns import ColumnKind, on_columns
from dtp_xl.core.model.margins import NEVER, UNSTATED, Family
from dtp_xl.core.model.model import ObjectiveTerm
from dtp_xl.core.model.partial import PartialModel
from dtp_xl.core.model.space import Space
from dtp_xl.errors import InputError


def with_service_senses(families: list[Family]) -> list[Family]:
    """Where money decides how much is shipped, no total does."""
    if not any(family.is_priced for family in families):
        return families
    settled = []
    for family in families:
        senses = np.where(family.senses == UNSTATED, "<=", family.senses)
        if family.penalties is not None:
            # What is delivered and what is short add up to the demand.
            is_firm = (family.senses == UNSTATED) | (family.penalties < np.inf)
            senses = np.where(is_firm & (senses == "<=") & (family.amounts < NEVER), "=", senses)
        settled.append(replace(family, senses=senses))
    return settled


def add_revenue(draft: PartialModel) -> Floats | None:
    """What each column earns: the price of each margin, times what it adds to that margin."""
    priced = [(family, family.prices) for family in draft.families if family.prices is not None]
    if not priced:
        return None
    earned = np.zeros(draft.width)
    for family, prices in priced:
        earned += times(draft.matrix_of(family).T.tocsc(), prices)
    draft.terms.insert(0, ObjectiveTerm("Revenue", on_columns(0, earned), is_held=True))
    return earned


def add_shortages(draft: PartialModel) -> None:
    """delivered + short = demand, with a column `short` for each margin that has a penalty."""
    start, space = 0, draft.builder.space
    for k, family in enumerate(draft.families):
        if family.penalties is not None:
            places = np.flatnonzero((family.penalties < np.inf) & (family.amounts > 0))
            label = partial(_label, space, family.only(places))
            if (endless := np.flatnonzero(family.amounts[places] >= NEVER)).size:
                raise InputError(
                    f"{label(int(endless[0]))} ({family.name}): a demand with penalties cannot be "
                    "unlimited."
                )
            costs = family.penalties[places]
            ids = draft.add_columns(
                ColumnKind.SHORT, family.name, label, costs, rows=start + places
            )
            draft.add_term("Penalties", ids, costs, is_held=True)
            if ids.size:
                short = sparse(1.0, places, ids, (family.size, draft.width))
                matrix = (draft.matrix_of(family) + short).tocsc()
                draft.families[k] = replace(family, matrix=matrix)
        start += family.size


def _label(space: Space, family: Family, place: int) -> str:
    return space.items_text(family.over, family.items[place])
