"""A problem seen as sites that deliver to demands."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from dtp_xl.core.arrays import Bools, Floats, Ints, Sparse, numbered, sparse, sums_by
from dtp_xl.core.lp.whole.formulation import Formulation

FEWEST_ROUTES = 1000  # with fewer, HiGHS is quick
ROUTES_PER_SWITCH = 10
MOST_UPSTREAM = 12  # switches without deliveries: each choice of those needs an LP


@dataclass(frozen=True, eq=False)
class Deliveries:
    """The columns that end in a demand. All others are upstream, such as the legs to a hub.

    Attributes:
        sites: each delivery's switch, or the number after the last if it has none.
        bins: each delivery's bin, which is some deliveries of one site that share a `room`.
        is_upstream: the rows in which an upstream column has an entry.
        is_implied: the rows that the bins and `most` keep by themselves.
        forced: the switches that are on in every plan.
    """

    ids: Ints
    upstream: Ints
    most: Floats
    sites: Ints
    bins: Ints
    room: Floats
    demands: Ints
    is_upstream: Bools
    is_implied: Bools
    forced: Bools

    @classmethod
    def of(cls, statement: Formulation) -> Self | None:
        problem, switches, ids = statement.problem, statement.switches, statement.ids
        program = problem.program
        if ids.size < max(FEWEST_ROUTES, ROUTES_PER_SWITCH * switches.size):
            return None
        lower, upper = switches.loosest(problem.lower, problem.upper)
        is_needy = (lower > 0) & ~program.signed
        families = [rows for rows in program.kinds if rows.stop <= program.margin_count]
        family = max(families, key=lambda rows: np.count_nonzero(is_needy[rows]))
        is_needy[family] |= (upper[family] == 0) & ~program.signed[family]
        demands = family.start + np.flatnonzero(is_needy[family])
        matrix: Any = program.columns(ids).tocsr()
        is_delivery = matrix[demands].sum(axis=0) > 0
        own = np.flatnonzero(is_delivery & (statement.most > 0))
        if not own.size or not np.isfinite(statement.most[own]).all():
            return None

        hubs = matrix[np.flatnonzero(program.signed & (lower == 0) & (upper == 0))]
        gates, forced = statement.gating.gates[:, own], statement.gating.forced
        sites = _first_rows(gates, np.lexsort([-gates.sum(axis=1), forced]))
        is_idle = np.bincount(sites, minlength=switches.size + 1)[:-1] == 0
        upstream = np.count_nonzero(is_idle & ~forced & (switches.costs > 0))
        if is_idle.all() or upstream > MOST_UPSTREAM:
            return None

        is_cap = ~program.signed & (upper < np.inf)
        is_cap[family] = is_cap[program.caps] = False
        caps = np.flatnonzero(is_cap)
        sums = _through_hubs((matrix[caps] >= 1).astype(float), hubs)[:, own]
        kept = _first_rows(sums, _of_one_site_first(sums, sites))
        bins = numbered(np.column_stack([sites, kept]))[0]
        room = np.zeros(bins.max() + 1)
        room[bins] = np.append(upper[caps], np.inf)[kept]
        room = np.minimum(room, sums_by(bins, statement.most[own], room.size))

        is_upstream = abs(matrix) @ (~is_delivery * 1.0) > 0
        is_implied = np.zeros(lower.size, bool)
        is_implied[program.caps] = True
        if switches.entries is None:
            is_implied[caps] = _are_bins(matrix[caps][:, own], kept, bins)
        is_implied &= problem.lower <= 0
        parts = sites, bins, room, demands, is_upstream, is_implied, forced
        return cls(ids[own], ids[~is_delivery], statement.most[own], *parts)

    def capacities(self, count: int) -> Floats:
        """The most that each of the sites can deliver; and last, those without a switch."""
        owners = np.zeros(self.room.size, np.intp)
        owners[self.bins] = self.sites
        return sums_by(owners, self.room, count + 1)


def _through_hubs(groups: Any, hubs: Any) -> Any:
    """A group of columns that has all that reaches a hub also stands for all that leaves it."""
    entries, is_plain = hubs.tocoo(), np.ones(hubs.shape[0], bool)  # nothing grows on the way
    is_plain[entries.row[(entries.data > 1) | ((entries.data < 0) & (entries.data > -1))]] = False
    hubs = hubs[np.flatnonzero(is_plain)]
    arriving, leaving = (hubs > 0).astype(float), (hubs < 0).astype(float)
    met = (groups @ arriving.T).tocoo()
    is_all = met.data == arriving.sum(axis=1)[met.col]
    covered = sparse(1.0, met.row[is_all], met.col[is_all], met.shape)
    # A group that has both would count an amount twice.
    is_lifted = (covered.sum(axis=1) > 0)[:, None]
    return ((covered @ leaving + groups.multiply(~is_lifted)) > 0).astype(float).tocsr()


def _of_one_site_first(sums: Any, sites: Ints) -> Ints:
    """The rows whose columns all belong to one site, the longest first; and then the others."""
    entries, count = sums.tocoo(), sums.shape[0]
    first, last = np.full(count, sites.max()), np.zeros(count, sites.dtype)
    np.minimum.at(first, entries.row, sites[entries.col])
    np.maximum.at(last, entries.row, sites[entries.col])
    return np.lexsort([-sums.sum(axis=1), first != last])


def _first_rows(matrix: Any, order: Ints) -> Ints:
    """Each column's first row in this order, or the number after the last if it has none."""
    entries, ranks = matrix[order].tocoo(), np.full(matrix.shape[1], order.size)
    np.minimum.at(ranks, entries.col, entries.row)
    rows: Ints = np.append(order, order.size)[ranks]
    return rows


def _are_bins(rows: Sparse, kept: Ints, bins: Ints) -> Bools:
    """Whether each row adds up just the columns of one bin that has its room."""
    entries, members = rows.tocoo(), np.bincount(bins)
    sizes = np.bincount(entries.row, minlength=rows.shape[0])
    fits = (kept[entries.col] == entries.row) & (entries.data == 1)
    fits &= members[bins[entries.col]] == sizes[entries.row]
    are_bins: Bools = np.bincount(entries.row[~fits], minlength=sizes.size) == 0
    return are_bins
