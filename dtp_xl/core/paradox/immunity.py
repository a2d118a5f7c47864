"""Whether a two-dimensional cost table could show the paradox under any margins.

It cannot exactly when c[q,r] <= c[q,t] + c[s,r] for all s != q and t != r (Deineko, Klinz and
Woeginger, 2003). So each cell is compared with the cheapest other cells of its row and column.
"""

from dataclasses import dataclass

import numpy as np

from dtp_xl.core.arrays import Floats, Ints, Route, as_routes
from dtp_xl.core.model.costs import RouteCosts
from dtp_xl.core.model.model import Model
from dtp_xl.core.paradox.pushes import Pushes

LISTED = 50


@dataclass(frozen=True)
class Immunity:
    """`routes` are up to 50 of the cells at which other margins could bring a paradox."""

    immune: bool
    routes: list[Route]


def is_judged(model: Model) -> bool:
    """The condition is known for the plain problem only."""
    plain = model.program.is_plain and model.switches is None
    return plain and len(model.space.shape) == 2 and not model.costs.has_parallel_routes


def find_immunity(costs: RouteCosts, pushes: Pushes) -> Immunity:
    ids = costs.open_ids()
    routes, values = costs.routes(ids), costs.values[ids]
    (row_least, row_other), (column_least, column_other) = (
        _cheapest(routes[:, k], values, costs.shape[k]) for k in range(2)
    )
    excess = values - row_other - column_other
    exposed = np.flatnonzero((excess > 1e-12 * np.abs(values)) | (values < 0))
    worst = exposed[np.argsort(-excess[exposed], kind="stable")[:LISTED]]
    cells = as_routes(routes[worst])
    if ids.size < costs.shape[0] * costs.shape[1]:
        cells += _exposed_closed(costs, pushes, np.concatenate([row_least, column_least]), routes)
    return Immunity(not cells, cells[:LISTED])


def _cheapest(lines: Ints, values: Floats, size: int) -> tuple[Floats, Floats]:
    """The least cost in each line, and for each cell the least cost elsewhere in its line."""
    least, second = np.full(size, np.inf), np.full(size, np.inf)
    np.minimum.at(least, lines, values)
    is_least = values == least[lines]
    np.minimum.at(second, lines[~is_least], values[~is_least])
    alone = np.bincount(lines[is_least], minlength=size) == 1
    return least, np.where(is_least & alone[lines], second[lines], least[lines])


def _exposed_closed(
    costs: RouteCosts, pushes: Pushes, least: Floats, open_routes: Ints
) -> list[Route]:
    """Closed cells whose row and column are joined by open routes, so a detour must serve them."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    items = open_routes + costs.offsets[:-1]
    links = coo_array((np.ones(len(items)), (items[:, 0], items[:, 1])), (costs.item_count,) * 2)
    groups = connected_components(links, directed=False)[1]
    rows = costs.shape[0]
    size = int(groups.max()) + 1
    cells = np.bincount(groups[:rows], minlength=size).astype(np.int64)
    cells *= np.bincount(groups[rows:], minlength=size)
    open_cells = np.bincount(groups[items[:, 0]], minlength=size)
    exposed: list[Route] = []
    for group in np.flatnonzero(cells > open_cells)[:LISTED]:
        most = int(open_cells[group]) + LISTED
        routes = pushes.lowest(least, groups == group, most, np.inf) - costs.offsets[:-1]
        exposed += as_routes(routes[costs.find(routes) < 0][:LISTED])
    return exposed
