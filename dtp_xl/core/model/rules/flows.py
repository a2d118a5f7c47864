"""How goods get from the supplies to the demands: directly, through hubs, or by way of stock."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats, sparse
from dtp_xl.core.model.arguments import dimensions
from dtp_xl.core.model.margins import SAME_TOTAL, UNSTATED, Family, settle_senses
from dtp_xl.core.model.network import check_network, leg_yields, network_rows, stated_places
from dtp_xl.core.model.partial import PartialModel
from dtp_xl.core.model.parts import Cost
from dtp_xl.core.model.rules.balances import Balances
from dtp_xl.core.model.rules.service import with_service_senses
from dtp_xl.core.model.rules.stock import RunOut, Store, with_stock_senses
from dtp_xl.errors import InputError


def add_direct_flows(draft: PartialModel, stores: Sequence[Store], making: Sequence[Cost]) -> None:
    """Each route goes from a source to a destination, and either may keep stock."""
    if not stores:
        _settle(draft)
        return
    space, costs = draft.builder.space, draft.builder.costs
    ends = [margin_of(draft.families, end) for end in (0, 1)]
    if ends[0] is None or ends[1] is None:
        raise InputError("A Stock needs a margin for the sources and one for the destinations.")
    run_out = _settle_with_stock(draft, ends[0], ends[1], stores)
    for end, k in enumerate((ends[0], ends[1])):
        own = [store for store in stores if end in store.over]
        if not own:
            continue
        spanned = {*draft.families[k].over, *(k for store in own for k in store.over)}
        for term in making if end == 0 else ():
            spanned.update(dimensions(term.over or (), space.names, "A Cost"))
        over = (end, *sorted(spanned - {0, 1}))
        routes, size = costs.open_ids(), int(np.prod(space.sizes(over)))
        shape = size, costs.values.size
        inflow = sparse(1.0 if end else -1.0, costs.keys(over)[routes], routes, shape)
        balances = Balances(draft, over, inflow)
        if end == 0:
            balances.add_supply(k, making)
        balances.add_stock(own, run_out)
        if end == 1:
            balances.add_demand(k)
        balances.add_rows(is_network=False)


def add_network_flows(
    draft: PartialModel, stores: Sequence[Store], making: Sequence[Cost], yields: Any
) -> Floats | None:
    """Returns the share of each leg that arrives, if any is lost."""
    space, costs = draft.builder.space, draft.builder.costs
    supply, demand = draft.families
    check_network(supply, demand)
    arriving = leg_yields(space, costs, supply, demand, yields)
    if not stores and _are_net_flows(supply, demand):
        network = network_rows(space, costs, supply, demand, arriving)
        draft.families = [network.supply, network.demand]
        draft.balances.append(network.hubs)
        draft.notes += network.notes
        _settle(draft, has_losses=arriving is not None)
        return arriving
    draft.families = list(stated_places(space, supply, demand))
    run_out = None
    if stores:
        run_out = _settle_with_stock(draft, 0, 1, stores)
    else:
        _settle(draft, has_losses=arriving is not None)
    over, legs = (0, *demand.over[1:]), costs.open_ids()
    shape = demand.size, costs.values.size
    shares = 1.0 if arriving is None else arriving[legs]
    heads = sparse(shares, costs.keys(demand.over)[legs], legs, shape)
    tails = sparse(1.0, costs.keys(over)[legs], legs, shape)
    balances = Balances(draft, over, (heads - tails).tocsc())
    balances.add_supply(0, making)
    balances.add_stock(stores, run_out)
    balances.add_demand(1)
    balances.add_rows(is_network=True)
    return arriving


def margin_of(families: Sequence[Family], end: int) -> int | None:
    """The place of the supplies (0) or of the demands (1) among the families."""
    own = (k for k, family in enumerate(families) if {0, 1} & set(family.over) == {end})
    return next(own, None)


def _are_net_flows(supply: Family, demand: Family) -> bool:
    """Whether each margin can be one place's net flow, which needs no further columns."""
    if supply.over[1:] != demand.over[1:]:
        return False
    serves_itself = bool(np.minimum(supply.amounts, demand.amounts).any())
    return not (serves_itself and (supply.is_priced or demand.is_priced))


def _settle(draft: PartialModel, has_losses: bool = False) -> None:
    families = with_service_senses(draft.families)
    if has_losses:
        supply, demand = families
        is_enough = supply.amounts.sum() * (1 + SAME_TOTAL) >= demand.amounts.sum()
        if is_enough and (supply.senses == UNSTATED).all():  # more is sent than arrives
            families = [replace(supply, senses=np.full(supply.size, "<=")), demand]
    draft.families, notes = settle_senses(draft.builder.space, families)
    draft.notes += notes


def _settle_with_stock(
    draft: PartialModel, supply: int, demand: int, stores: Sequence[Store]
) -> RunOut | None:
    space, families = draft.builder.space, with_service_senses(draft.families)
    period = stores[0].period
    if any(store.period != period for store in stores):
        raise InputError("Every Stock must have the same dimension as its period.")
    if not all(period in families[k].over for k in (supply, demand)):
        raise InputError(
            f"With a Stock, the supply and the demand must both be over {space.names[period]}."
        )
    families[supply], families[demand], run_out, notes = with_stock_senses(
        space, families[supply], families[demand], stores
    )
    draft.families = families
    draft.notes += notes
    _settle(draft)
    return run_out
