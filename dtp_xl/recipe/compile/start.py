"""Makes the routes, with the terms of the cost that decide which there are."""

from collections.abc import Sequence

import numpy as np

from dtp_xl.core.arrays import Bools, Floats
from dtp_xl.recipe.catalogue import CLOSES
from dtp_xl.recipe.compile.amounts import Amounts, take_off_reserved
from dtp_xl.recipe.compile.cards import rates_of_shipments, reserved_first, shipments
from dtp_xl.recipe.compile.costs import distances
from dtp_xl.recipe.compile.figures import Figures, FoundFigures
from dtp_xl.recipe.compile.gaps import note_lookups_gaps
from dtp_xl.recipe.compile.lines import Lines
from dtp_xl.recipe.compile.routes import Join, Routes
from dtp_xl.recipe.compile.work import CostTerm, Work
from dtp_xl.recipe.located import DESTINATION, SOURCE, Located, RoleTable
from dtp_xl.sheets.values import SCREENFUL, quoted
from dtp_xl.wording import count, number


def started(
    located: Located,
    figures: Figures,
    stated: Amounts,
    tables: Sequence[RoleTable],
    leading: RoleTable | None,
    read: Sequence[FoundFigures],
    notes: list[str],
) -> Work:
    """`tables` are the costs without which there is no route. `read` has the leading one's."""
    routes = Join(located, figures, tables).routes(leading, read)
    candidates = Work(located, figures, routes, stated.margins, notes)
    note_lookups_gaps(candidates)
    for table in reserved_first(located):
        take_off_reserved(candidates, table)
    others = {table: _costs(candidates, table) for table in tables if table is not leading}
    is_route = np.logical_and.reduce([own < np.inf for own in others.values()], initial=True)
    if others:
        _note_gaps(candidates, others)
        routes = routes.taken(is_route)
    if DESTINATION in stated.tables:
        _check_demands_have_routes(candidates, stated.tables[DESTINATION], routes.lines, tables)
    routes = _with_groups(located, routes)
    work = Work(located, figures, routes, stated.margins, notes)
    work.terms = [CostTerm(leading, routes.costs)] if leading else []
    work.terms += [CostTerm(table, values[is_route]) for table, values in others.items()]
    if coordinates := located.with_role("coordinates"):
        work.terms.append(distances(work, coordinates))
    if not work.terms:
        work.terms = [CostTerm(RoleTable("cost", "Cost", ()), np.zeros(work.routes.size))]
    # The first term is the freight, which a rate or a surcharge is on unless it names another.
    work.terms.sort(key=lambda term: not _is_on_lanes(located, term.table))
    return work


def _note_gaps(work: Work, costs: dict[RoleTable, Floats]) -> None:
    """A gap in costs by plant or by product takes many routes with it, which may not be meant."""
    for table, values in costs.items():
        lacking = np.flatnonzero(work.is_open & (values == np.inf))
        if lacking.size and not _is_on_lanes(work.located, table):
            example = quoted(work.routes.text(work.located.roots(table.over), int(lacking[0])))
            work.notes.append(
                f"{table} has no figure for {count(lacking.size, 'route')}, such as those of "
                f"{example}, so they cannot be used. To count a gap as 0, give it missing = 0."
            )


def _is_on_lanes(located: Located, table: RoleTable) -> bool:
    return table.role == "coordinates" or {SOURCE, DESTINATION} <= set(located.roots(table.over))


def _costs(work: Work, table: RoleTable) -> Floats:
    if not any(piece.card for piece in table.pieces):
        return work.on_routes(table, CLOSES).values
    return rates_of_shipments(work, table)


def _with_groups(located: Located, routes: Routes) -> Routes:
    """A route that a lookup has no item for is in the last group, which is kept for them."""
    looked_up = [k for k in range(located.dimensions) if k not in located.base]
    lines = routes.lines
    more = {k: np.where(lines[k] < 0, located.axes[k].size - 1, lines[k]) for k in looked_up}
    return routes.taken(np.arange(lines.size), more) if more else routes


def _check_demands_have_routes(
    work: Work, demands: RoleTable, routes: Lines, costs: Sequence[RoleTable]
) -> None:
    """Without any, its name is most likely misspelt, or is missing from a lookup."""
    size = work.located.axes[DESTINATION].size
    ends = (SOURCE, DESTINATION) if work.is_network else (DESTINATION,)
    is_known = np.logical_or.reduce([np.bincount(routes[k], minlength=size) > 0 for k in ends])
    lacking: Bools = work.has_amount(DESTINATION) & ~is_known
    if not lacking.any():
        return
    if work.located.with_role("penalty", "sale") or demands.options.sense == "<=":
        work.notes.append(f"No route leads to {work.named(DESTINATION, lacking)}.")
        return
    for item in np.flatnonzero(lacking)[:SCREENFUL].tolist():
        label = quoted(work.located.axes[DESTINATION].labels[item])
        for piece in (piece for piece in demands.pieces if DESTINATION in piece.over):
            if (own := np.flatnonzero(piece.column(DESTINATION) == item)).size:
                text = f"is the demand of {label}, which has no route. {_why(work, item, costs)}"
                work.figures.refuse(piece, text, piece.cell(int(own[0])))
                break


def _why(work: Work, destination: int, costs: Sequence[RoleTable]) -> str:
    located = work.located
    lines = Lines.of_every_item(located, [SOURCE])
    items = {DESTINATION: np.full(lines.size, destination)}
    lines = lines.taken(np.arange(lines.size), items)
    for k, axis in enumerate(located.axes):
        if axis.lookup is None or not lines.has(k) or (lines[k] >= 0).any():
            continue
        if all((lines[j] >= 0).any() for j in axis.lookup.over):
            known = quoted(lines.text([j for j in axis.lookup.over if j != SOURCE], 0))
            return f"{axis.lookup.title} has no {axis.key} for {known}. Add it there."
    if card := next((table for table in costs if table.pieces[0].card), None):
        amount = number(float(shipments(work, card)[1][destination].max()))
        return f"Check that {card} has a rate for it, in a band that holds {amount}."
    return "Add its costs, or make the spelling match, as with [same]."
