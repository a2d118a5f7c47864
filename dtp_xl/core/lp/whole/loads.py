"""Rows that count the trucks which a demand needs at the least.

The fractional problem serves a demand of 1.2 loads with 1.2 trucks. HiGHS is slow to see that it
takes two, since they may be on any of its lanes. For a demand D, trucks that hold at most L, and
an amount s that comes by other means, mixed-integer rounding gives

    Σ trucks + s / rest >= ceil(D / L),   where rest = D - L (ceil(D / L) - 1).
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from dtp_xl.core.arrays import Floats, sparse, stacked, sums_by
from dtp_xl.core.lp.whole.milp import Milp
from dtp_xl.core.model.program import Program

LEAST_REST = 1e-3  # of a load. A smaller one may be a rounding error, and would scale badly


def with_load_counts(problem: Milp, program: Program) -> Milp:
    """The problem's first rows are the program's."""
    matrix: Any = problem.matrix.tocsr()
    parts = [
        _counts(matrix[rows], problem.lower[rows], *fleet)
        for fleet in _fleets(problem, matrix, program)
        for rows in program.kinds
        if rows.stop <= program.margin_count and (problem.lower[rows] > 0).any()
    ]
    if not parts:
        return problem
    lower = np.concatenate([problem.lower, *(least for _, least in parts)])
    return replace(
        problem,
        matrix=stacked([problem.matrix, *(rows.tocsc() for rows, _ in parts)]),
        lower=lower,
        upper=np.append(problem.upper, np.full(lower.size - problem.upper.size, np.inf)),
    )


def _fleets(problem: Milp, matrix: Any, program: Program) -> Iterator[tuple[Any, Any, Floats]]:
    """For each limit with rows of the form cargo <= load × trucks: the two sides, and the loads."""
    for rows in program.kinds:
        if rows.start < program.place_count or not program.signed[rows].any():
            continue
        own = matrix[rows]
        cargo, trucks = (own > 0).astype(float), (own < 0).astype(float)
        has_one = (trucks.sum(axis=1) == 1) & (trucks @ problem.whole == 1)
        kept = np.flatnonzero(has_one & (problem.upper[rows] <= 0) & (cargo.sum(axis=1) > 0))
        if kept.size:
            entries, lightest = own[kept].tocoo(), np.full(kept.size, np.inf)
            np.minimum.at(lightest, entries.row, np.where(entries.data > 0, entries.data, np.inf))
            yield cargo[kept], trucks[kept], -own[kept].minimum(0).sum(axis=1) / lightest


def _counts(
    family: Any, lower: Floats, cargo: Any, trucks: Any, loads: Floats
) -> tuple[Any, Floats]:
    """The rows, and their lower bounds. Demands that share a truck are added up."""
    from scipy.sparse.csgraph import connected_components

    needy = np.flatnonzero(lower > 0)
    arriving = family[needy].maximum(0)
    met, size = (arriving @ cargo.T).tocoo(), needy.size + loads.size
    links = sparse(1.0, met.row, needy.size + met.col, (size, size))
    count, groups = connected_components(links, directed=False)
    of_demands, of_trucks = np.split(groups.astype(np.intp), [needy.size])
    arriving = sparse(1.0, of_demands, np.arange(needy.size), (count, needy.size)) @ arriving
    fleet = sparse(1.0, of_trucks, np.arange(loads.size), (count, loads.size)) @ trucks
    largest = np.zeros(count)
    np.maximum.at(largest, of_trucks, loads)
    largest *= arriving.max(axis=1).toarray()  # in the demands' own unit
    kept = np.flatnonzero(largest > 0)
    needed = sums_by(of_demands, lower[needy], count)[kept] / largest[kept]
    rests = needed % 1
    is_cut = (rests > LEAST_REST) & (needed < 1 / LEAST_REST**2)
    kept, needed, rests = kept[is_cut], needed[is_cut], rests[is_cut]
    others = arriving[kept].multiply(cargo.sum(axis=0) == 0)
    rows = (fleet[kept] + others.multiply(1 / (rests * largest[kept])[:, None])).tocsr()
    rows.eliminate_zeros()
    return rows, np.ceil(needed)
