"""The rows of a network: net flows for the supplies and demands, and a balance for each hub."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Sparse, sparse, tidy
from dtp_xl.core.model.arguments import figures
from dtp_xl.core.model.build import RouteBuilder
from dtp_xl.core.model.costs import RouteCosts
from dtp_xl.core.model.limits import LimitRows
from dtp_xl.core.model.margins import Family
from dtp_xl.core.model.space import USUAL_NAMES, Space
from dtp_xl.errors import InputError
from dtp_xl.wording import listing

PLACE_NAMES = ("From", "To")
HUB = "Hub"


@dataclass(frozen=True, eq=False)
class NetworkRows:
    supply: Family
    demand: Family
    hubs: LimitRows
    notes: list[str]


def check_network(supply: Family, demand: Family) -> None:
    is_nested = set(supply.over[1:]) <= set(demand.over[1:]) - {0, 1}
    if (supply.over[0], demand.over[0]) != (0, 1) or 0 in demand.over or not is_nested:
        raise InputError(
            "A network's supply is over dimension 0 and its demand over dimension 1, each followed "
            "by the same further dimensions, such as (0, 2) and (1, 2). The supply may leave out "
            "those that share its capacity."
        )


def without_loops(builder: RouteBuilder) -> tuple[RouteBuilder, list[str]]:
    """A leg from a place to itself moves nothing. A table's diagonal of zeros needs no note."""
    costs = builder.costs
    is_loop = (costs.keys([0]) == costs.keys([1])) & (costs.values < np.inf)
    priced = np.flatnonzero(is_loop & (costs.values != 0))
    legs = [builder.space.route_text(route) for route in costs.routes(priced[:8]).tolist()]
    note = (
        "A leg from a place to itself moves nothing, so it is left out with its cost and its "
        f"limits: {listing(legs, total=priced.size)}."
    )
    closed = costs.with_values(np.where(is_loop, np.inf, costs.values))
    return replace(builder, costs=closed), [note] if legs else []


def leg_yields(
    space: Space, costs: RouteCosts, supply: Family, demand: Family, yields: Any
) -> Floats | None:
    """The share of each leg's amount that is left once it has arrived; None if nothing is lost."""
    if yields is None:
        return None
    shares = figures(yields, space.shape[:1], "yields")
    shares[np.isnan(shares)] = 1
    if not ((shares > 0) & (shares <= 1)).all():
        raise InputError("yields must be above 0 and at most 1, such as 0.98 for a loss of 2%.")
    if not np.ndim(yields):  # one number is meant for the hubs
        for family in (supply, demand):
            shares[family.items[family.amounts > 0, 0]] = 1
    return None if (shares == 1).all() else shares[costs.keys([1])]


def stated_places(space: Space, supply: Family, demand: Family) -> tuple[Family, Family]:
    """The margins with an amount, under their usual names."""
    sources, destinations = (
        replace(given.only(given.amounts > 0), name=_family_name(space, given))
        for given in (supply, demand)
    )
    if not sources.size or not destinations.size:
        raise InputError("A network needs a place that supplies and another that demands.")
    return sources, destinations


def _family_name(space: Space, given: Family) -> str:
    return " × ".join([USUAL_NAMES[given.over[0]], *(space.names[k] for k in given.over[1:])])


def network_rows(
    space: Space, costs: RouteCosts, supply: Family, demand: Family, yields: Floats | None
) -> NetworkRows:
    """The families have an amount for every place, or for every place and product."""
    legs = costs.open_ids()
    tails, heads = costs.keys(supply.over)[legs], costs.keys(demand.over)[legs]

    def inflows(chosen: Bools, sign: float) -> Sparse:
        rows = np.cumsum(chosen) - 1
        shape = int(chosen.sum()), costs.values.size
        shares = np.ones(legs.size) if yields is None else yields[legs]
        arriving, leaving = (
            sparse(sign * weights[kept], rows[ends[kept]], legs[kept], shape)
            for ends, weights in ((heads, shares), (tails, np.ones(legs.size)))
            for kept in [chosen[ends]]
        )
        return (arriving - leaving).tocsc()

    own = np.minimum(supply.amounts, demand.amounts)

    def net(given: Family) -> Family:
        amounts = np.where(own > 0, tidy(given.amounts - own), given.amounts)
        return replace(given, amounts=amounts, ceilings=given.ceilings - own)

    touched = np.bincount(np.concatenate([heads, tails]), minlength=supply.size) > 0
    is_hub = touched & (supply.amounts == demand.amounts)
    items, zeros = supply.items[is_hub], np.zeros(int(is_hub.sum()))
    hubs = LimitRows(
        HUB,
        lambda row: space.items_text(supply.over, items[row]),
        inflows(is_hub, 1),
        zeros,
        zeros,
        are_hubs=True,
    )
    both = [space.items_text(supply.over, line) for line in supply.items[own > 0]]
    note = (
        "A place with both a supply and a demand serves itself first, and only the difference is "
        f"its amount and counts as flow: {listing(both)}."
    )
    supply, demand = net(supply), net(demand)
    sources, destinations = stated_places(space, supply, demand)
    sources = replace(sources, matrix=inflows(supply.amounts > 0, -1))
    destinations = replace(destinations, matrix=inflows(demand.amounts > 0, 1))
    return NetworkRows(sources, destinations, hubs, [note] if both else [])
